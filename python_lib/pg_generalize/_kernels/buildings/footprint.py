"""The input of a search: tidy rings, and how far a result may be from them."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.geometry.ewkb import MAX_COORDINATE
from pg_generalize._kernels.geometry.index.vertex_sequence import VertexSequencePackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.lonlat import coordinate_limits
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POLYGON, Geometry
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.points import Points, bounding_box

# Squares of shorter lengths underflow.
_LEAST_TOLERANCE: Final = 1e-140
# No tolerance needs to be more than so many times the input's width.
_WIDEST: Final = 1000.0


@cython.final
@cython.no_gc
@cython.cclass
class Footprint:
    """Rings have the polygon on their left. Edge i runs from point i to point i + 1."""

    outline: Geometry  # With every vertex, and its Z and M.
    rings: Geometry  # The same without the vertices that are no corners.
    points: Points  # Those of `rings`.
    tolerance: float
    x_limit: float  # No corner may have a larger absolute x.
    y_limit: float
    barriers: Barriers | None  # What own walls may not come to enclose.
    clearance: float  # Opposite own walls stay so far apart, or about as far as their edges were.
    _tree: VertexSequencePackedRtree

    def __init__(self, outline: Geometry, tolerance: float) -> None:
        self.outline = outline
        self.rings = _corners_only(outline) if has_straight_vertex(outline) else outline
        self.points = self.rings.points
        west, south, east, north = bounding_box(self.points, 0, self.points.count)
        x_limit, y_limit = coordinate_limits(max(-west, east), max(-south, north))
        self.x_limit, self.y_limit = min(x_limit, MAX_COORDINATE), min(y_limit, MAX_COORDINATE)
        tolerance = min(tolerance, _WIDEST * max(east - west, north - south))
        self.tolerance = tolerance if tolerance >= _LEAST_TOLERANCE else 0

    @cython.cfunc
    @cython.inline
    def first_edge(self, ring: cython.int) -> cython.int:
        return self.rings.path_start(ring)

    @cython.cfunc
    @cython.inline
    def edge_stop(self, ring: cython.int) -> cython.int:
        return self.rings.path_stop(ring) - 1

    @cython.cfunc
    @cython.inline
    def edge_count(self, ring: cython.int) -> cython.int:
        return self.edge_stop(ring) - self.first_edge(ring)

    @cython.cfunc
    @cython.inline
    def edge_after(self, ring: cython.int, edge: cython.int) -> cython.int:
        return edge + 1 if edge + 1 < self.edge_stop(ring) else self.first_edge(ring)

    @cython.cfunc
    @cython.inline
    def edge_before(self, ring: cython.int, edge: cython.int) -> cython.int:
        return edge - 1 if edge > self.first_edge(ring) else self.edge_stop(ring) - 1

    @cython.cfunc
    def place(self, ring: cython.int, position: float) -> tuple[cython.double, cython.double]:
        edge: cython.int = min(cython.cast(cython.int, position), self.edge_stop(ring) - 1)
        points = self.points
        return (
            lerp(points.x[edge], points.x[edge + 1], position - edge),
            lerp(points.y[edge], points.y[edge + 1], position - edge),
        )

    @cython.cfunc
    def tree(self) -> VertexSequencePackedRtree:
        """Over `points`, so it also holds a false edge from each ring to the next."""
        if self._tree is None:
            self._tree = VertexSequencePackedRtree(self.points)
        return self._tree

    @cython.cfunc
    def ring_of(self, point: cython.int) -> cython.int:
        low, high = 0, self.rings.path_count()
        while high - low > 1:
            middle = (low + high) // 2
            if self.first_edge(middle) <= point:
                low = middle
            else:
                high = middle
        return low


@cython.cfunc
def is_corner(outline: Geometry, ring: cython.int, vertex: cython.int) -> cython.bint:
    """A ring starts and ends at its least vertex, which always is one."""
    poll()
    if vertex == outline.path_start(ring) or vertex == outline.path_stop(ring) - 1:
        return True
    return outline.points.turn(vertex - 1, vertex, vertex + 1) != 0


@cython.cfunc
def has_straight_vertex(outline: Geometry) -> cython.bint:
    for ring in range(outline.path_count()):
        for vertex in range(outline.path_start(ring), outline.path_stop(ring)):
            if not is_corner(outline, ring, vertex):
                return True
    return False


@cython.cfunc
def _corners_only(outline: Geometry) -> Geometry:
    rings = Geometry(MULTI_POLYGON, 0, False, False, outline.points.count)
    for part in range(outline.part_kinds.size):
        for ring in range(outline.part_start(part), outline.part_stop(part)):
            for vertex in range(outline.path_start(ring), outline.path_stop(ring)):
                if is_corner(outline, ring, vertex):
                    rings.points.add(outline.points.x[vertex], outline.points.y[vertex])
            rings.end_path()
        rings.end_part(POLYGON)
    return rings
