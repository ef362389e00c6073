"""One path of the guide, and the distance bound along it.

A vertex at position i + t lies within the radius of edge i or, if that is a gap, of one of its
ends. A link passes the discs of the stations between its positions in order. So the result and the
guide run through the same sequence of convex sets inside the band, and all between them is in it.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.geometry.arrays import new_flags, new_floats
from pg_generalize._kernels.geometry.c_types import Flags, Floats
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.frames import FLAT, MISSED, Frames
from pg_generalize._kernels.simplify.one_sided.guide import Guide

# How far the search keeps inside the band, in radii, so that tangents survive rounding.
_CLEARANCE: Final = 1e-6
_LONGEST_MITRE: Final = 16.0


@cython.final
@cython.cclass
class Track:
    """A closed path goes on for one edge past a lap.

    A gap's cusp is where the circles around its ends meet on the free side. In a corner of an area,
    the strips along both edges share a mitre, which widens the station's disc up to a cusp too.
    """

    guide: Guide
    x: Floats
    y: Floats
    cusp_x: Floats
    cusp_y: Floats
    reach: Floats  # From each station to its mitre's cusp, or else the radius.
    is_gap: Flags  # For the edge from each station.
    frames: Frames  # For each station. Its disc, its mitre and its strip are measured there.
    _guide_frames: Frames
    first: cython.int  # The path's first station in the guide.
    edges: cython.int  # How many it has.
    offset: cython.int  # Index 0 is this station of the path.
    is_closed: cython.bint
    radius: float
    inner_radius: float  # The radius less twice the clearance, for proposals.
    clearance: float  # How far proposals keep inside the band.

    def __init__(self, guide: Guide) -> None:
        longest = 0
        for path in range(guide.starts.size - 1):
            longest = max(longest, guide.starts.items[path + 1] - guide.starts.items[path])
        self.guide = guide
        self.x = new_floats(longest + 1)
        self.y = new_floats(longest + 1)
        self.cusp_x = new_floats(longest + 1 if guide.is_area else 0)
        self.cusp_y = new_floats(longest + 1 if guide.is_area else 0)
        self.reach = new_floats(longest + 1)
        self.is_gap = new_flags(longest + 1)
        self._guide_frames = guide.frames()
        self.frames = FLAT if self._guide_frames.is_flat else Frames(longest + 1)

    @cython.cfunc
    def load(self, path: cython.int, offset: cython.int) -> cython.void:
        guide = self.guide
        self.radius = guide.radius_of(path)
        self.clearance = _CLEARANCE * self.radius + guide.rounding
        self.inner_radius = self.radius - 2 * self.clearance
        self.first, self.offset = guide.starts.items[path], offset
        self.edges = guide.starts.items[path + 1] - 1 - self.first
        self.is_closed = self.edges > 0 and guide.points.coincide(
            guide.stations.items[self.first], guide.stations.items[self.first + self.edges]
        )
        for index in range(self.edges + 1 + self.is_closed):
            poll()
            station = self.station(index)
            point = guide.stations.items[station]
            self.x[index], self.y[index] = guide.points.x[point], guide.points.y[point]
            self.is_gap[index] = guide.is_gap.items[station]
            self.reach[index] = self.radius
            if not self.frames.is_flat:
                self.frames.copy(index, self._guide_frames, station)
            if index > 0 and self.is_gap[index - 1]:
                self._add_cusp(index - 1, self.inner_radius)
                if not self.frames.is_flat:
                    self._lower_cusp(index - 1)
        if guide.is_area:
            for index in range(1, self.edges + 1):
                poll()
                if not self.is_gap[index - 1] and not self.is_gap[index]:
                    self._add_mitre(index)

    @cython.cfunc
    def _add_cusp(self, gap: cython.int, radius: float) -> cython.void:
        dx, dy = self.x[gap + 1] - self.x[gap], self.y[gap + 1] - self.y[gap]
        local_x, local_y = self.frames.local(gap, dx, dy)
        rise = sqrt(max(radius * radius / (local_x * local_x + local_y * local_y) - 0.25, 0.0))
        left_x, left_y = self.frames.in_plane(gap, -local_y, local_x)
        self.cusp_x[gap] = self.x[gap + 1] - 0.5 * dx + rise * left_x
        self.cusp_y[gap] = self.y[gap + 1] - 0.5 * dy + rise * left_y

    @cython.cfunc
    def _lower_cusp(self, gap: cython.int) -> cython.void:
        """Into the disc at the gap's end, which has another frame."""
        dx, dy = self.cusp_x[gap] - self.x[gap + 1], self.cusp_y[gap] - self.y[gap + 1]
        excess = self.frames.squared(gap + 1, dx, dy) / (self.inner_radius * self.inner_radius)
        if excess > 1:
            self._add_cusp(gap, self.inner_radius / excess)

    @cython.cfunc
    def _add_mitre(self, index: cython.int) -> cython.void:
        x, y, radius = self.x[index], self.y[index], self.inner_radius
        ax, ay = self.frames.local(index, self.x[index - 1] - x, self.y[index - 1] - y)
        bx, by = self.frames.local(index, self.x[index + 1] - x, self.y[index + 1] - y)
        if not bx * ay > by * ax:
            return
        a, b = sqrt(ax * ax + ay * ay), sqrt(bx * bx + by * by)
        middle_x, middle_y = ax / a + bx / b, ay / a + by / b
        cosine = 0.5 * sqrt(middle_x * middle_x + middle_y * middle_y)
        if not cosine > 0.01:
            return
        sine = sqrt(max(1 - cosine * cosine, 0.0))
        rise = min(a, b) * sine
        reach = radius / sine if rise > radius * cosine else INFINITY
        if reach == INFINITY:  # The shorter edge ends first.
            reach = min(a, b) * cosine + sqrt(radius * radius - rise * rise)
        reach = min(reach, _LONGEST_MITRE * radius)
        dx, dy = 0.5 * reach * middle_x / cosine, 0.5 * reach * middle_y / cosine
        limit = self.radius - self.guide.rounding
        gap = max(squared_gap(dx, dy, ax, ay), squared_gap(dx, dy, bx, by))
        if reach > self.radius and gap <= limit * limit:
            dx, dy = self.frames.in_plane(index, dx, dy)
            self.cusp_x[index], self.cusp_y[index], self.reach[index] = x + dx, y + dy, reach

    @cython.cfunc
    def station(self, index: cython.int) -> cython.int:
        return self.first + ((index + self.offset) % self.edges if self.is_closed else index)

    @cython.cfunc
    def index_of(self, station: cython.int) -> cython.int:
        """In the first lap. NONE for a station of another path."""
        if not self.first <= station <= self.first + self.edges:
            return NONE
        index = station - self.first - self.offset
        return index + self.edges if index < 0 else index

    @cython.cfunc
    def is_pinned(self, chain: Chain, vertex: cython.int) -> cython.bint:
        """Whether a vertex is the station that it stands for."""
        index = vertex_at_or_before(chain.position[vertex])
        return (
            index == chain.position[vertex]
            and chain.x[vertex] == self.x[index]
            and chain.y[vertex] == self.y[index]
        )

    @cython.cfunc
    def next_seam(self, index: cython.int) -> cython.int:
        """The first station from this one on that lies on a seam, or else the path's end."""
        metric = self.guide.metric
        if metric is None:
            return self.edges
        while index < self.edges and not metric.is_on_seam(self.x[index], self.y[index]):
            poll()
            index += 1
        return index

    @cython.cfunc
    def in_disc(self, x: float, y: float, index: cython.int) -> cython.bint:
        dx, dy = x - self.x[index], y - self.y[index]
        return self.frames.squared(index, dx, dy) <= self.radius * self.radius

    @cython.cfunc
    def passed(self, x: float, y: float, position: float) -> cython.int:
        """The last disc that a path to this vertex must pass. NONE if it is too far off."""
        index = vertex_at_or_before(position)
        if position > index and not self.is_gap[index]:
            ax, ay = self.x[index], self.y[index]
            dx, dy = self.x[index + 1] - ax, self.y[index + 1] - ay
            gap = self.frames.gap(index, x - ax, y - ay, dx, dy)
            return index if gap <= self.radius * self.radius else NONE
        if position > index and self.in_disc(x, y, index + 1):
            return index + 1
        return index if self.in_disc(x, y, index) else NONE

    @cython.cfunc
    def chord(
        self, index: cython.int, x: float, y: float, ray_x: float, ray_y: float, radius: float
    ) -> tuple[cython.double, cython.double]:
        """From where to where a line is in a station's disc or mitre. Backwards if nowhere."""
        dx, dy = self.x[index] - x, self.y[index] - y
        along, half_chord = self.frames.chord(index, dx, dy, ray_x, ray_y, radius)
        enters, leaves = INFINITY, -INFINITY
        if half_chord != MISSED:
            enters, leaves = along - half_chord, along + half_chord
        if self.reach[index] > self.radius:
            along, across = dx * ray_x + dy * ray_y, dy * ray_x - dx * ray_y
            dx, dy = self.cusp_x[index] - x, self.cusp_y[index] - y
            cusp_across = dy * ray_x - dx * ray_y
            if across < 0 <= cusp_across:
                along += across / (across - cusp_across) * (dx * ray_x + dy * ray_y - along)
                enters, leaves = min(enters, along), max(leaves, along)
        return enters, leaves

    @cython.cfunc
    def keeps_bound(self, chain: Chain, start: cython.int, end: cython.int) -> cython.bint:
        x, y = chain.x[start], chain.y[start]
        first = self.passed(x, y, chain.position[start])
        last = self.passed(chain.x[end], chain.y[end], chain.position[end])
        ray_x, ray_y = chain.x[end] - x, chain.y[end] - y
        length = sqrt(ray_x * ray_x + ray_y * ray_y)
        if first == NONE or last < first or not length > self.guide.rounding:
            return False
        if chain.position[end] < chain.position[start]:
            return False
        ray_x, ray_y = ray_x / length, ray_y / length
        near = 0.0
        deadline = INFINITY
        for index in range(first + (not self.is_gap[first]), last + 1):
            if index & 15 == 0:
                poll()
            enters, leaves = self.chord(index, x, y, ray_x, ray_y, self.radius)
            near = max(near, enters)
            if near > min(leaves, length, deadline):
                return False
            deadline = leaves if self.is_gap[index] else INFINITY
        return True

    @cython.cfunc
    def foot(self, position: float) -> tuple[cython.double, cython.double]:
        index = vertex_at_or_before(position)
        x, y = self.x[index], self.y[index]
        if position > index:
            x += (position - index) * (self.x[index + 1] - x)
            y += (position - index) * (self.y[index + 1] - y)
        return x, y

    @cython.cfunc
    def lies_left(self, chain: Chain, start: cython.int, end: cython.int) -> cython.bint:
        """Whether a link and its stretch go round what is between them clockwise.

        A link that crosses nothing can still pass a curled line the wrong way round.
        """
        origin_x, origin_y = chain.x[start], chain.y[start]
        first = vertex_at_or_before(chain.position[start])
        last = vertex_at_or_before(chain.position[end])
        x, y = self.foot(chain.position[start])
        area = size = 0.0
        for index in range(first + 1, last + 3):
            if index & 15 == 0:
                poll()
            ax, ay = x - origin_x, y - origin_y
            if index <= last:
                x, y = self.x[index], self.y[index]
            elif index == last + 1:
                x, y = self.foot(chain.position[end])
            else:
                x, y = chain.x[end], chain.y[end]
            area += ax * (y - origin_y) - ay * (x - origin_x)
            size += max(ax, -ax) + max(ay, -ay)
        return area >= -size * self.guide.rounding

    @cython.cfunc
    def opens_to(self, index: cython.int, x: float, y: float) -> cython.bint:
        """Whether the direction from a station to a point is on the free side. Exact."""
        bx, by = self.x[index], self.y[index]
        if index == self.edges and not self.is_closed:
            return orientation(self.x[index - 1], self.y[index - 1], bx, by, x, y) >= 0
        cx, cy = self.x[index + 1], self.y[index + 1]
        is_left_ahead: cython.bint = orientation(bx, by, cx, cy, x, y) >= 0
        if index == 0 and not self.is_closed:
            return is_left_ahead
        before = index - 1 if index > 0 else self.edges - 1
        ax, ay = self.x[before], self.y[before]
        is_left_behind: cython.bint = orientation(ax, ay, bx, by, x, y) >= 0
        if orientation(ax, ay, bx, by, cx, cy) < 0:
            return is_left_ahead or is_left_behind
        return is_left_ahead and is_left_behind
