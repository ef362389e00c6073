"""Where two corners cross, closing their overlap cuts the tip off one. A neighbour gets it.

That is done before the part leaves the overlap, or it would keep a long spur to hold on to its tip.
"""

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
    is_split: Flags  # For each part, whether it may have come apart.
    _stays: Flags  # For each triangle, whether the part at hand keeps it.
    _reached: Flags
    _triangles: IntList  # Those that the part has or had.
    _crumbs: IntList
    _starts: IntList  # Crumb i is the triangles `_crumbs[_starts[i]:_starts[i + 1]]`.
    _takers: IntList  # The part that gets each crumb, or NONE.

    def __init__(self, test: NearnessTest, given_covers: Ints, is_changed: Flags) -> None:
        self.overlay, self.test = test.overlay, test
        self.given_covers, self.is_changed = given_covers, is_changed
        self.is_split = new_flags(len(self.overlay.areas))
        self._stays, self._reached = new_flags(len(given_covers)), new_flags(len(given_covers))
        self._triangles, self._crumbs = IntList(), IntList()
        self._starts, self._takers = IntList(), IntList()
        self._starts.push(0)

    @cython.cfunc
    def sweep(self, part: cython.int, leaving: IntList) -> cython.void:
        """Gives away the crumbs that the part has, or would have without some triangles."""
        self._list_triangles(part)
        for rank in range(leaving.size):
            self._stays[leaving.items[rank]] = False
        self._find_crumbs(part)
        if self._takers.size > 0:
            kept = self._kept()
            if self._keep_far_crumbs(kept):
                kept = self._kept()
            if self._is_near_all_lost(kept, part):
                self._hand_over(part)
        self._crumbs.size, self._starts.size, self._takers.size = 0, 1, 0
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
                area += self.overlay.area_of(fragment.items[index])
            taker = self._taker(fragment, part) if area < self.overlay.areas[part] / 4 else NONE
            if taker != NONE:
                for index in range(fragment.size):
                    self._stays[fragment.items[index]] = False
                    self._crumbs.push(fragment.items[index])
                self._starts.push(self._crumbs.size)
                self._takers.push(taker)

    @cython.cfunc
    def _taker(self, fragment: IntList, part: cython.int) -> cython.int:
        """The largest OWN part beside a fragment whose given rings are near all of it, or NONE."""
        overlay = self.overlay
        beside: set[int] = set()
        for rank in range(fragment.size):
            if not self.test.is_near(fragment.items[rank], part):
                return NONE
            for edge in range(3 * fragment.items[rank], 3 * fragment.items[rank] + 3):
                cover = overlay.cover_of[overlay.mesh.neighbour(edge)]
                if overlay.covers.has(cover, part):
                    cover = overlay.covers.toggled(cover, part)
                if cover != UNCOVERED and not overlay.covers.is_overlap(cover):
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
    def _kept(self) -> NearnessTest:
        mesh, triangles = self.overlay.mesh, self._triangles
        outline = Linework(0, 0)
        outline.points = mesh.points
        for rank in range(triangles.size):
            for edge in range(3 * triangles.items[rank], 3 * triangles.items[rank] + 3):
                if self._stays[triangles.items[rank]] > self._stays[mesh.neighbour(edge)]:
                    outline.add_segment(mesh.origin[edge], mesh.target(edge))
        return NearnessTest(self.overlay, outline, self.test.reach)

    @cython.cfunc
    def _keep_far_crumbs(self, kept: NearnessTest) -> cython.bint:
        """Whether there were any that are not near what the part keeps."""
        has_kept: cython.bint = False
        for crumb in range(self._takers.size):
            first, end = self._starts.items[crumb], self._starts.items[crumb + 1]
            rank = first
            while rank < end and kept.is_near(self._crumbs.items[rank], NONE):
                rank += 1
            if rank < end:
                self._takers.items[crumb], has_kept = NONE, True
                for rank in range(first, end):
                    self._stays[self._crumbs.items[rank]] = True
        return has_kept

    @cython.cfunc
    def _is_near_all_lost(self, kept: NearnessTest, part: cython.int) -> cython.bint:
        """A crumb may have been all that was near a triangle which the part gave up earlier."""
        for rank in range(self._triangles.size):
            triangle = self._triangles.items[rank]
            if not self.overlay.is_left_of(part, 3 * triangle) and not kept.is_near(triangle, NONE):
                return False
        return True

    @cython.cfunc
    def _hand_over(self, part: cython.int) -> cython.void:
        overlay, covers = self.overlay, self.overlay.covers
        for crumb in range(self._takers.size):
            taker = self._takers.items[crumb]
            if taker == NONE:
                continue
            for rank in range(self._starts.items[crumb], self._starts.items[crumb + 1]):
                triangle = self._crumbs.items[rank]
                cover = covers.toggled(overlay.cover_of[triangle], part)
                if not covers.has(cover, taker):
                    cover = covers.toggled(cover, taker)
                overlay.cover_of[triangle] = cover
            self.is_changed[overlay.layer.member_of[part]] = True
            self.is_changed[overlay.layer.member_of[taker]] = True
            self.is_split[part] = self.is_split[taker] = True
