"""The part of a ray on which a link may end, and the positions that its points stand for."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.one_sided.obstacles import GuideObstacles
from pg_generalize._kernels.simplify.one_sided.track import Track

# How far a ray stops short of its own stretch, and of anything else, as shares of the radius.
_OWN_ROOM: Final = 0.002
_ROOM: Final = 0.1


@cython.final
@cython.cclass
class WindowRay:
    track: Track
    obstacles: GuideObstacles
    length: float  # How far the ray is free.
    _x: float
    _y: float
    _ray_x: float
    _ray_y: float
    _start: float  # The positions of the ray's origin and of the goal.
    _end: float
    last: cython.int  # The ray passes the discs from `_first` to this one.
    _first: cython.int
    is_blocked: cython.bint  # By something other than its own stretch.
    _enters: Floats  # For each disc, how far along the ray it is first visited in order.
    _leaves: Floats  # And where the ray leaves it.

    def __init__(self, obstacles: GuideObstacles) -> None:
        self.obstacles = obstacles
        self.track = obstacles.track
        self._enters = new_floats(len(self.track.x))
        self._leaves = new_floats(len(self.track.x))

    @cython.cfunc
    def cast(
        self,
        chain: Chain,
        vertex: cython.int,
        goal: cython.int,
        ray_x: float,
        ray_y: float,
        stop: cython.int,
    ) -> cython.void:
        track = self.track
        radius = track.radius - track.clearance
        self._x, self._y, self._ray_x, self._ray_y = chain.x[vertex], chain.y[vertex], ray_x, ray_y
        self._start, self._end = chain.position[vertex], chain.position[goal]
        self._first = self.last = vertex_at_or_before(self._start)
        passed = track.passed(self._x, self._y, self._start)
        self.length = near = 0.0
        deadline = INFINITY
        for index in range(self._first, min(stop, vertex_at_or_before(self._end)) + 1):
            if index & 15 == 0:
                poll()
            enters, far = track.chord(index, self._x, self._y, ray_x, ray_y, radius)
            if index > passed:
                near = max(near, enters)
                if near > min(far, deadline):
                    break
            deadline = far if track.is_gap[index] else INFINITY
            self._enters[index], self._leaves[index], self.last = near, far, index
            self.length = max(self.length, far)
        if self.last < self._end and not track.is_gap[self.last]:
            self.length = max(self.length, self._leaves_strip(self.last))
        self._clip()

    @cython.cfunc
    def _leaves_strip(self, edge: cython.int) -> float:
        """Where the ray leaves the rectangle around an edge, or 0 if it misses it."""
        track = self.track
        dx, dy = track.x[edge + 1] - track.x[edge], track.y[edge + 1] - track.y[edge]
        dx, dy = track.frames.local(edge, dx, dy)
        x, y = track.frames.local(edge, self._x - track.x[edge], self._y - track.y[edge])
        ray_x, ray_y = track.frames.local(edge, self._ray_x, self._ray_y)
        squared = dx * dx + dy * dy
        width = track.inner_radius * sqrt(squared)
        aside, drift = dx * y - dy * x, dx * ray_y - dy * ray_x
        ahead, speed = dx * x + dy * y, dx * ray_x + dy * ray_y
        leaves = INFINITY
        if drift != 0:
            leaves = ((width if drift > 0 else -width) - aside) / drift
        if speed > 0:
            leaves = min(leaves, (squared - ahead) / speed)
        return leaves if 0 < leaves < INFINITY and ahead + leaves * speed >= 0 else 0.0

    @cython.cfunc
    def _clip(self) -> cython.void:
        """Ends the ray at the first obstacle, and at the edge of the globe."""
        track = self.track
        if track.guide.max_x < INFINITY:
            if self._ray_x != 0:
                edge = track.guide.max_x if self._ray_x > 0 else -track.guide.max_x
                self.length = min(self.length, (edge - self._x) / self._ray_x - track.clearance)
            if self._ray_y != 0:
                edge = track.guide.max_y if self._ray_y > 0 else -track.guide.max_y
                self.length = min(self.length, (edge - self._y) / self._ray_y - track.clearance)
        elif track.guide.metric is not None:
            room = track.guide.metric.room(self._x, self._y, self._ray_x, self._ray_y)
            self.length = min(self.length, room - track.clearance)
        self.is_blocked = True
        if self.length > 0:
            t = self.obstacles.free_until(
                self._x,
                self._y,
                self._x + self.length * self._ray_x,
                self._y + self.length * self._ray_y,
                self._first,
                min(self.last + 2, vertex_at_or_after(self._end)),
            )
            self.is_blocked = not self.obstacles.hit_is_own
            if t < 1:
                room = (_ROOM if self.is_blocked else _OWN_ROOM) * track.radius
                self.length = max(t * self.length - room, 0.8 * t * self.length)

    @cython.cfunc
    def add_point(self, along: float, chain: Chain) -> cython.bint:
        """Adds a point of the ray, at the nearest position that it can stand for, if any."""
        track = self.track
        x, y = self._x + along * self._ray_x, self._y + along * self._ray_y
        position = -1.0
        least = INFINITY
        for index in range(self._first, self.last + 1):
            if index & 15 == 0:
                poll()
            if self._enters[index] > along:
                break
            if index < self.last and along > max(self._leaves[index], self._leaves[index + 1]):
                continue
            from_x, from_y = x - track.x[index], y - track.y[index]
            t = dx = dy = 0.0
            if index < self._end:
                dx, dy = track.x[index + 1] - track.x[index], track.y[index + 1] - track.y[index]
                t = track.frames.nearest(index, from_x, from_y, dx, dy)
            if 0 < t < 1 and not track.is_gap[index] and dx * from_y < dy * from_x:
                continue
            # What is all on the left of the ray has not been passed, however near it is.
            aside = self._ray_x * from_y - self._ray_y * from_x
            if aside < 0 and aside < self._ray_x * dy - self._ray_y * dx:
                continue
            from_x, from_y = from_x - t * dx, from_y - t * dy
            gap = track.frames.squared(index, from_x, from_y)
            if gap < least:
                here = min(max(index + t, self._start), self._end)
                passed = track.passed(x, y, here)
                if passed != NONE and passed <= self.last and self._enters[passed] <= along:
                    position, least = here, gap
        if position < 0:
            return False
        chain.add(x, y, position)
        return True
