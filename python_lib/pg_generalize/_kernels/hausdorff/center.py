"""The constrained 1-center (§2.3): the point of a shape whose farthest site is nearest.

That distance is a convex function of the point. So the answer is the center of the smallest
enclosing circle if the shape holds it, and otherwise lies on the boundary.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE, following, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import lerp, nearest_t, norm, segment_distance
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.hausdorff.shape import Shape
from pg_generalize._kernels.hausdorff.sites import HullSites

# Local distances that differ by less than this are equal but for rounding.
_TIE: Final = 1e-14
# Both iterations end after a few steps. This only keeps rounding from making them cycle.
_MOST_STEPS: Final = 200


@cython.final
@cython.cclass
class OneCenter:
    """In local coordinates."""

    _shape: Shape
    _sites: HullSites
    x: float
    y: float
    radius: float  # The distance to the farthest site.
    circle_x: float  # The smallest enclosing circle.
    circle_y: float
    circle_radius: float
    triangle: cython.int  # One that holds the center.
    supports: IntList  # The two or three sites that fix the circle.

    def __init__(self, shape: Shape, sites: HullSites) -> None:
        self._shape = shape
        self._sites = sites
        self.circle_x = self.circle_y = self.circle_radius = 0.0
        self._find_enclosing_circle()
        self.x, self.y = self.circle_x, self.circle_y
        x, y = shape.origin_x + self.x * shape.unit, shape.origin_y + self.y * shape.unit
        for triangle in range(shape.triangle_count):
            if self._holds(triangle, x, y):
                self.triangle = triangle
                self.radius = sites.distance_to_point(self.x, self.y)
                return
        self._search_boundary()

    @cython.cfunc
    def _find_enclosing_circle(self) -> cython.void:
        self.supports = IntList()
        self.supports.push(0)
        self.circle_x, self.circle_y = self._sites.x[0], self._sites.y[0]
        for _ in range(_MOST_STEPS):
            distance = self._sites.distance_to_point(self.circle_x, self.circle_y)
            if distance <= self.circle_radius + _TIE or not self._enclose(self._sites.farthest):
                return

    @cython.cfunc
    def _enclose(self, site: cython.int) -> cython.bint:
        """Widens the circle to a site outside it, which is then on the circle."""
        sites, supports = self._sites, self.supports
        least: float = INFINITY
        kept = also_kept = NONE
        for first in range(supports.size):
            for second in range(first + 1):
                a, b = supports.items[first], supports.items[second]
                ax, ay = sites.x[a] - sites.x[site], sites.y[a] - sites.y[site]
                bx, by = sites.x[b] - sites.x[site], sites.y[b] - sites.y[site]
                x, y = ax / 2, ay / 2
                if a != b:
                    scale = 2 * (ax * by - ay * bx)
                    if scale == 0:
                        continue
                    x = (by * (ax * ax + ay * ay) - ay * (bx * bx + by * by)) / scale
                    y = (ax * (bx * bx + by * by) - bx * (ax * ax + ay * ay)) / scale
                x, y = x + sites.x[site], y + sites.y[site]
                radius = self._covering_radius(x, y, site)
                if radius < least:
                    least, self.circle_x, self.circle_y, kept, also_kept = radius, x, y, a, b
        supports.size = 0
        supports.push(site)
        supports.push(kept)
        if also_kept != kept:
            supports.push(also_kept)
        has_grown: cython.bint = least >= self.circle_radius - _TIE
        self.circle_radius = least
        return has_grown

    @cython.cfunc
    def _covering_radius(self, x: float, y: float, site: cython.int) -> float:
        radius = norm(self._sites.x[site] - x, self._sites.y[site] - y)
        for index in range(self.supports.size):
            support = self.supports.items[index]
            radius = max(radius, norm(self._sites.x[support] - x, self._sites.y[support] - y))
        return radius

    @cython.cfunc
    def _holds(self, triangle: cython.int, x: float, y: float) -> cython.bint:
        """Exact, for a world point."""
        poll()
        world = self._shape.world
        for edge in range(3 * triangle, 3 * triangle + 3):
            a, b = self._shape.corner[edge], self._shape.corner[following(edge)]
            if orientation(world.x[a], world.y[a], world.x[b], world.y[b], x, y) < 0:
                return False
        return True

    @cython.cfunc
    def _search_boundary(self) -> cython.void:
        shape, sites = self._shape, self._sites
        self.radius = INFINITY
        for index in range(shape.boundary.size):
            poll()
            edge = shape.boundary.items[index]
            ax, ay, bx, by = shape.ends(edge)
            # Two cheap lower bounds. A step from the circle's center leads away from a support.
            step = segment_distance(ax, ay, bx, by, self.circle_x, self.circle_y)
            site = sites.farthest
            if (
                norm(step, self.circle_radius) < self.radius
                and segment_distance(ax, ay, bx, by, sites.x[site], sites.y[site]) < self.radius
            ):
                self._search_edge(edge)

    @cython.cfunc
    def _search_edge(self, edge: cython.int) -> cython.void:
        """Keeps the farthest site ahead and the one behind, and goes where those two are best."""
        sites = self._sites
        ax, ay, bx, by = self._shape.ends(edge)
        low, high = 0.0, 1.0
        ahead = behind = NONE
        t = nearest_t(self.circle_x - ax, self.circle_y - ay, bx - ax, by - ay)
        for _ in range(_MOST_STEPS):
            self._probe(edge, t)
            site = sites.farthest
            x, y = sites.x[site], sites.y[site]
            if site in (ahead, behind) or segment_distance(ax, ay, bx, by, x, y) >= self.radius:
                return
            foot = nearest_t(x - ax, y - ay, bx - ax, by - ay)
            if foot > t:
                ahead, low = site, t
            else:
                behind, high = site, t
            t = foot
            if NONE not in (ahead, behind):
                px, py, qx, qy = sites.x[ahead], sites.y[ahead], sites.x[behind], sites.y[behind]
                slope = (px - qx) * (bx - ax) + (py - qy) * (by - ay)
                if slope <= 0:
                    return
                t = ((px - qx) * ((px + qx) / 2 - ax) + (py - qy) * ((py + qy) / 2 - ay)) / slope
                t = min(t, nearest_t(px - ax, py - ay, bx - ax, by - ay))
                t = max(t, nearest_t(qx - ax, qy - ay, bx - ax, by - ay))
            t = min(max(t, low), high)

    @cython.cfunc
    def _probe(self, edge: cython.int, t: float) -> cython.void:
        ax, ay, bx, by = self._shape.ends(edge)
        x, y = lerp(ax, bx, t), lerp(ay, by, t)
        radius = self._sites.distance_to_point(x, y)
        if radius < self.radius:
            self.x, self.y, self.radius, self.triangle = x, y, radius, triangle_of(edge)

    @cython.cfunc
    def in_world(self) -> tuple[cython.double, cython.double, cython.double]:
        """A point with world coordinates that the shape covers, and that point's own radius."""
        shape, sites = self._shape, self._sites
        x, y = self._rounded()
        radius = sites.distance_to_point(
            (x - shape.origin_x) / shape.unit, (y - shape.origin_y) / shape.unit
        )
        # A sliver may hold no such point for a long way. Then a vertex can be better.
        if radius > self.radius * (1 + 1e-9):
            for vertex in range(shape.world.count):
                poll()
                step = norm(shape.x[vertex] - self.circle_x, shape.y[vertex] - self.circle_y)
                if norm(step, self.circle_radius) < radius:
                    reach = sites.distance_to_point(shape.x[vertex], shape.y[vertex])
                    if reach < radius:
                        x, y, radius = shape.world.x[vertex], shape.world.y[vertex], reach
        return x, y, radius * shape.unit

    @cython.cfunc
    def _rounded(self) -> tuple[cython.double, cython.double]:
        """The center, moved into its triangle as far as rounding makes that necessary."""
        shape = self._shape
        middle_x = middle_y = 0.0
        least: float = INFINITY
        nearest = 0
        for edge in range(3 * self.triangle, 3 * self.triangle + 3):
            vertex = shape.corner[edge]
            middle_x += shape.x[vertex] / 3
            middle_y += shape.y[vertex] / 3
            distance = norm(shape.x[vertex] - self.x, shape.y[vertex] - self.y)
            if distance < least:
                least, nearest = distance, vertex
        t = 0.0
        while least > 0 and t <= 1:
            x = shape.origin_x + lerp(self.x, middle_x, t) * shape.unit
            y = shape.origin_y + lerp(self.y, middle_y, t) * shape.unit
            if self._holds(self.triangle, x, y):
                return x, y
            t = max(2 * t, 2.0**-53)
        return shape.world.x[nearest], shape.world.y[nearest]
