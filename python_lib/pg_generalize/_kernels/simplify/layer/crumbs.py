"""Where two corners cross, closing their overlap cuts the tip off one. A neighbour gets it."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.simplify.layer.covers import UNCOVERED
from pg_generalize._kernels.simplify.layer.members import OWN
from pg_generalize._kernels.simplify.layer.overlay import LayerOverlay
from pg_generalize._kernels.simplify.layer.seams import NearnessTest


@cython.final
@cython.cclass
class CrumbSweeper:
    overlay: LayerOverlay
    test: NearnessTest  # Of the given rings.
    given_covers: Ints
    is_changed: Flags  # For each member.
    _stays: Flags  # For each triangle, whether the part at hand keeps it.
    _reached: Flags
    _triangles: IntList  # Those that the part has or had.
    _crumbs: IntList
    _takers: IntList  # The part that gets each of `_crumbs`.

    def __init__(self, test: NearnessTest, given_covers: Ints, is_changed: Flags) -> None:
        self.overlay, self.test = test.overlay, test
        self.given_covers, self.is_changed = given_covers, is_changed
        self._stays, self._reached = new_flags(len(given_covers)), new_flags(len(given_covers))
        self._triangles, self._crumbs, self._takers = IntList(), IntList(), IntList()

    @cython.cfunc
    def sweep(self, part: cython.int) -> cython.void:
        overlay, covers = self.overlay, self.overlay.covers
        self._list_triangles(part)
        self._find_crumbs(part)
        if self._crumbs.size > 0 and self._keeps_enough():
            for rank in range(self._crumbs.size):
                triangle, taker = self._crumbs.items[rank], self._takers.items[rank]
                cover = covers.toggled(overlay.cover_of[triangle], part)
                if not covers.has(cover, taker):
                    cover = covers.toggled(cover, taker)
                overlay.cover_of[triangle] = cover
                self.is_changed[overlay.layer.member_of[taker]] = True
        self._crumbs.size = self._takers.size = 0
        while self._triangles.size > 0:
            triangle = self._triangles.pop()
            self._stays[triangle] = self._reached[triangle] = False

    @cython.cfunc
    def _list_triangles(self, part: cython.int) -> cython.void:
        overlay, triangles = self.overlay, self._triangles
        first, end = overlay.pieces_of(part)
        for piece in range(first, end):
            self._reach(triangle_of(overlay.edges.items[piece]), part)
        done = 0
        while done < triangles.size:
            poll()
            for edge in range(3 * triangles.items[done], 3 * triangles.items[done] + 3):
                self._reach(overlay.mesh.neighbour(edge), part)
            done += 1
        for rank in range(triangles.size):
            self._reached[triangles.items[rank]] = False

    @cython.cfunc
    def _reach(self, triangle: cython.int, part: cython.int) -> cython.void:
        if not self._reached[triangle]:
            self._stays[triangle] = self.overlay.is_left_of(part, 3 * triangle)
            if self._stays[triangle] or self.overlay.covers.has(self.given_covers[triangle], part):
                self._reached[triangle] = True
                self._triangles.push(triangle)

    @cython.cfunc
    def _find_crumbs(self, part: cython.int) -> cython.void:
        mesh, fragment = self.overlay.mesh, IntList()
        for rank in range(self._triangles.size):
            seed = self._triangles.items[rank]
            if not self._stays[seed] or self._reached[seed]:
                continue
            mesh.flood(seed, self._stays, True, self._reached, fragment)
            area: float = 0.0
            for index in range(fragment.size):
                area += mesh.area(fragment.items[index])
            if area >= min(self.test.reach * self.test.reach, self.overlay.areas[part] / 4):
                continue
            taker = self._taker(fragment, part)
            if taker != NONE:
                for index in range(fragment.size):
                    self._stays[fragment.items[index]] = False
                    self._crumbs.push(fragment.items[index])
                    self._takers.push(taker)

    @cython.cfunc
    @cython.exceptval(-2)
    def _taker(self, fragment: IntList, part: cython.int) -> cython.int:
        """The largest OWN part beside a fragment whose given rings are near all of it, or NONE."""
        overlay = self.overlay
        beside: set[int] = set()
        for rank in range(fragment.size):
            if not self.test.is_near(fragment.items[rank], part):
                return NONE
            for edge in range(3 * fragment.items[rank], 3 * fragment.items[rank] + 3):
                cover = overlay.cover_of[overlay.mesh.neighbour(edge)]
                if cover not in (UNCOVERED, part + 1) and not overlay.covers.is_overlap(cover):
                    beside.add(cover - 1)
        taker = NONE
        other: cython.int
        for other in sorted(beside):
            fits: cython.bint = overlay.layer.role_of(other) == OWN
            for rank in range(fragment.size):
                fits = fits and self.test.is_near(fragment.items[rank], other)
            if fits and (taker == NONE or overlay.areas[other] > overlay.areas[taker]):
                taker = other
        return taker

    @cython.cfunc
    @cython.exceptval(-1)
    def _keeps_enough(self) -> cython.bint:
        """Whether all that the part loses is near what it keeps."""
        mesh, triangles = self.overlay.mesh, self._triangles
        outline = Linework(0, 0)
        outline.points = mesh.points
        for rank in range(triangles.size):
            for edge in range(3 * triangles.items[rank], 3 * triangles.items[rank] + 3):
                if self._stays[triangles.items[rank]] > self._stays[mesh.neighbour(edge)]:
                    outline.add_segment(mesh.origin[edge], mesh.target(edge))
        kept = NearnessTest(self.overlay, outline, self.test.reach)
        for rank in range(triangles.size):
            triangle = triangles.items[rank]
            if not self._stays[triangle] and not kept.is_near(triangle, NONE):
                return False
        return True
