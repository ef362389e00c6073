"""Finds the triangles of an overlay that are in a narrow gap or overlap between neighbours."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import length, scaled
from pg_generalize._kernels.simplify.layer.covers import UNCOVERED
from pg_generalize._kernels.simplify.layer.overlay import LayerOverlay
from pg_generalize._kernels.simplify.layer.segment_index import NearSegments

# A triangle that is not shown to be near in so many halvings counts as far.
_MAX_HALVINGS: Final = 200
# A dead end is a corner of something wide, unless its sides are so many times its mouth.
_MIN_SIDES_PER_MOUTH: Final = 3.0


@cython.final
@cython.cclass
class NearnessTest:
    """Whether every point of a triangle is within the reach of some segments.

    The points near one segment are convex, so the corners decide. A triangle that needs several
    segments is halved.
    """

    overlay: LayerOverlay
    index: NearSegments
    reach: float
    _part: cython.int  # Only its segments count, unless it is NONE.
    _cover: cython.int  # Only its parts' segments count, unless it is UNCOVERED.
    _needs_two: cython.bint  # Each point must be near two members.
    _halvings: cython.int
    _near: IntList

    def __init__(self, overlay: LayerOverlay, linework: Linework, reach: float) -> None:
        self.overlay, self.reach = overlay, reach
        self.index = NearSegments(linework, overlay.layer.work)
        self._near = IntList()

    @cython.cfunc
    def is_near(self, triangle: cython.int, part: cython.int) -> cython.bint:
        """To the rings of a part, or with NONE to any segment."""
        self._part, self._cover, self._needs_two = part, UNCOVERED, False
        return self._test(triangle)

    @cython.cfunc
    def is_between(self, triangle: cython.int) -> cython.bint:
        """Near the rings of two members. In an overlap, they must be among those that cover it."""
        self._part, self._cover, self._needs_two = NONE, self.overlay.cover_of[triangle], True
        return self._test(triangle)

    @cython.cfunc
    def _test(self, triangle: cython.int) -> cython.bint:
        self._halvings = 0
        edge = 3 * triangle
        return self._holds(self._corner(edge), self._corner(edge + 1), self._corner(edge + 2))

    @cython.cfunc
    def _corner(self, edge: cython.int) -> Vector:
        mesh = self.overlay.mesh
        return vector(mesh.points.x[mesh.origin[edge]], mesh.points.y[mesh.origin[edge]])

    @cython.cfunc
    def _holds(self, a: Vector, b: Vector, c: Vector) -> cython.bint:
        centre: Vector = a + scaled((b - a) + (c - a), 1.0 / 3.0)
        self.index.aim(self.overlay.layer.members.metric, a, b, c, self.reach)
        self.index.find(centre.real, centre.imag, self.reach, self._near)
        if self._suffice(a, b, c):
            return True
        self._halvings += 1
        if self._halvings > _MAX_HALVINGS or not self._suffice(centre, centre, centre):
            return False
        for _ in range(2):
            if length(b - a) < max(length(c - b), length(a - c)):
                a, b, c = b, c, a
        middle: Vector = a + scaled(b - a, 0.5)
        return self._holds(a, middle, c) and self._holds(middle, b, c)

    @cython.cfunc
    def _suffice(self, a: Vector, b: Vector, c: Vector) -> cython.bint:
        """Whether the segments found are enough for three points."""
        index, layer = self.index, self.overlay.layer
        limit: float = self.reach * self.reach
        seen = member = NONE
        for rank in range(self._near.size):
            segment = self._near.items[rank]
            if self._needs_two or self._part != NONE:
                part = layer.part_of[index.linework.starts.items[segment]]
                member = layer.member_of[part]
                if member == seen or (self._part != NONE and part != self._part):
                    continue
                if self._cover != UNCOVERED and not self.overlay.covers.has(self._cover, part):
                    continue
            if (
                index.gap(segment, a.real, a.imag) < limit
                and index.gap(segment, b.real, b.imag) < limit
                and index.gap(segment, c.real, c.imag) < limit
            ):
                if seen != NONE or not self._needs_two:
                    return True
                seen = member
        return False


@cython.cfunc
def find_seams(overlay: LayerOverlay, test: NearnessTest) -> Flags:
    """For each triangle, whether it is in a seam."""
    mesh = overlay.mesh
    in_seam = new_flags(mesh.triangle_count)
    for triangle in range(mesh.triangle_count):
        cover = overlay.cover_of[triangle]
        if (cover == UNCOVERED or overlay.covers.is_overlap(cover)) and not mesh.is_ghost(triangle):
            in_seam[triangle] = test.is_between(triangle)
    reached, strip = new_flags(mesh.triangle_count), IntList()
    for triangle in range(mesh.triangle_count):
        if (
            in_seam[triangle]
            and not reached[triangle]
            and not _is_seam(overlay, triangle, in_seam, reached, strip)
        ):
            for rank in range(strip.size):
                in_seam[strip.items[rank]] = False
    return in_seam


@cython.cfunc
def _is_seam(
    overlay: LayerOverlay, seed: cython.int, is_narrow: Flags, reached: Flags, strip: IntList
) -> cython.bint:
    """Sets `strip` to the narrow triangles around `seed`, which must part different neighbours."""
    mesh = overlay.mesh
    strip.size = done = mouth_count = 0
    strip.push(seed)
    reached[seed] = True
    sides = mouths = 0.0
    beside = NONE
    parts_neighbours: cython.bint = False
    while done < strip.size:
        poll()
        for edge in range(3 * strip.items[done], 3 * strip.items[done] + 3):
            other = mesh.neighbour(edge)
            if overlay.cover_of[other] != overlay.cover_of[seed]:
                sides += mesh.length(edge)
                label = _label(overlay, overlay.cover_of[other])
                parts_neighbours = parts_neighbours or (beside != NONE and label != beside)
                beside = label
            elif not is_narrow[other]:
                mouths += mesh.length(edge)
                mouth_count += 1
            elif not reached[other]:
                reached[other] = True
                strip.push(other)
        done += 1
    return parts_neighbours and (mouth_count != 1 or sides >= _MIN_SIDES_PER_MOUTH * mouths)


@cython.cfunc
def _label(overlay: LayerOverlay, cover: cython.int) -> cython.int:
    """The same for all parts of a member."""
    if cover == UNCOVERED or overlay.covers.is_overlap(cover):
        return cover
    return 1 + overlay.layer.members.first_part(overlay.layer.member_of[cover - 1])
