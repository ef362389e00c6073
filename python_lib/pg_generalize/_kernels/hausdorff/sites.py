"""The corners of the convex hull, and which of them is farthest from a convex set.

The distance to a convex set is a convex function, so over the whole shape it peaks at a site
(Corollary 2).
"""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.convex_hull import hull_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import segment_distance
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.hausdorff.convex import distance_to_convex
from pg_generalize._kernels.hausdorff.shape import Shape


@cython.final
@cython.cclass
class HullSites:
    """A binary tree over runs of sites holds how far each run bulges from its chord.

    No site of a run is farther from a convex set than the farther end plus that bulge.
    """

    x: Floats
    y: Floats
    _bulges: Floats  # Node i has the children 2i and 2i + 1.
    count: cython.int
    farthest: cython.int  # The site that the last query found.
    _distance: float  # Of `farthest`.
    _point: Points  # The query of `distance_to_point`.

    def __init__(self, shape: Shape) -> None:
        hull = shape.localized(hull_of(shape.outermost()))
        self.x, self.y, self.count = hull.x, hull.y, hull.count
        self._bulges = new_floats(2 * self.count)
        self._measure_bulges(1, 0, self.count - 1)
        self._point = Points(1, 0)
        self._point.add(0, 0)
        self.farthest = 0
        self._distance = 0.0

    @cython.cfunc
    def _measure_bulges(self, node: cython.int, first: cython.int, last: cython.int) -> cython.void:
        if last - first < 2:
            return
        ax, ay, bx, by = self.x[first], self.y[first], self.x[last], self.y[last]
        for site in range(first + 1, last):
            poll()
            bulge = segment_distance(ax, ay, bx, by, self.x[site], self.y[site])
            self._bulges[node] = max(self._bulges[node], bulge)
        self._measure_bulges(2 * node, first, (first + last) // 2)
        self._measure_bulges(2 * node + 1, (first + last) // 2, last)

    @cython.cfunc
    def distance_to(self, convex: Points) -> float:
        """The Hausdorff distance of a convex subset. Sets `farthest` to the site that has it."""
        self._distance = -1
        self._try(convex, self.farthest)  # Queries come in runs with nearly the same answer.
        last = self.count - 1
        at_first = self._try(convex, 0)
        self._descend(convex, 1, 0, last, at_first, self._try(convex, last))
        return self._distance

    @cython.cfunc
    def distance_to_point(self, x: float, y: float) -> float:
        self._point.x[0], self._point.y[0] = x, y
        return self.distance_to(self._point)

    @cython.cfunc
    def _try(self, convex: Points, site: cython.int) -> float:
        poll()
        distance = distance_to_convex(convex, self.x[site], self.y[site])
        if distance > self._distance:
            self._distance, self.farthest = distance, site
        return distance

    @cython.cfunc
    def _descend(
        self,
        convex: Points,
        node: cython.int,
        first: cython.int,
        last: cython.int,
        at_first: float,
        at_last: float,
    ) -> cython.void:
        if last - first < 2 or max(at_first, at_last) + self._bulges[node] <= self._distance:
            return
        middle: cython.int = (first + last) // 2
        at_middle = self._try(convex, middle)
        if at_first >= at_last:
            self._descend(convex, 2 * node, first, middle, at_first, at_middle)
        self._descend(convex, 2 * node + 1, middle, last, at_middle, at_last)
        if at_first < at_last:
            self._descend(convex, 2 * node, first, middle, at_first, at_middle)
