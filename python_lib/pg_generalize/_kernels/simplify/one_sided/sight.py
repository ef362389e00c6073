"""The directions in which one link can follow the track from a vertex.

Stations bound them on the right, and the far sides of their discs on the left. Where the two
bounds meet, the track turns out of sight, and the bound on the inside of that turn is the window
(§3.1), which every longer path must cross. All of this is rounded, and only makes proposals.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.one_sided.track import Track

# Angles are measured along a diamond, 4 to the turn, counter-clockwise from the link before.
_SHARPEST: Final = 1.98
_SLACK: Final = 1e-12


@cython.final
@cython.cclass
class VisibilityWedge:
    """`stand` sets the apex, and `look` the rest."""

    track: Track
    x: float
    y: float
    right: float  # The angles from `right` to `left` serve the stations before `stop`.
    left: float
    right_distance: float  # To where that bound is grazed, or 0.
    left_distance: float
    score: float  # A higher one sees farther.
    _heading_x: float  # The unit direction of angle 0.
    _heading_y: float
    right_station: cython.int  # The one on the right bound.
    stop: cython.int
    turn: cython.int  # 1 if the track goes on to the left, else -1.
    work: cython.longlong  # Stations looked at.

    def __init__(self, track: Track) -> None:
        self.track = track

    @cython.cfunc
    def stand(self, chain: Chain, before: cython.int, vertex: cython.int) -> cython.void:
        """Faces away from the vertex `before`, or along the track at a station or without one."""
        track = self.track
        self.x, self.y = chain.x[vertex], chain.y[vertex]
        if before == NONE or track.is_pinned(chain, vertex):
            index = min(vertex_at_or_before(chain.position[vertex]), track.edges - 1)
            dx, dy = track.x[index + 1] - track.x[index], track.y[index + 1] - track.y[index]
        else:
            dx, dy = self.x - chain.x[before], self.y - chain.y[before]
        length = sqrt(dx * dx + dy * dy)
        self._heading_x, self._heading_y = (dx / length, dy / length) if length > 0 else (1.0, 0.0)

    @cython.cfunc
    def look(
        self, chain: Chain, vertex: cython.int, goal: cython.int, horizon: cython.int
    ) -> cython.bint:
        """Follows at most `horizon` stations. Returns whether the goal is in sight."""
        track, radius, frames = self.track, self.track.inner_radius, self.track.frames
        first = vertex_at_or_after(chain.position[vertex]) + track.is_pinned(chain, vertex)
        end = vertex_at_or_before(chain.position[goal]) + 1 - track.is_pinned(chain, goal)
        passed = track.passed(self.x, self.y, chain.position[vertex])
        self.right, self.left = -_SHARPEST, _SHARPEST
        self.right_distance = self.left_distance = 0.0
        self.right_station = first
        is_curved: cython.bint = not frames.is_flat
        grazing = -2.0
        angle = -0.4
        reached = 0.0
        for index in range(first, min(end, first + horizon)):
            if index & 15 == 0:
                poll()
            self.work += 1
            dx, dy = track.x[index] - self.x, track.y[index] - self.y
            distance = sqrt(dx * dx + dy * dy)
            if distance == 0:
                return self._close(index, -1, radius)
            angle = self._angle(dx, dy, angle)
            span, reach = distance, track.reach[index]
            if is_curved:
                span = frames.curved_length(index, dx, dy)
                reach *= distance / span
            limit, limit_distance = _SHARPEST, 0.0
            if index > passed and track.is_gap[index - 1]:
                if span > radius or not track.in_disc(self.x, self.y, index - 1):
                    dx, dy = track.cusp_x[index - 1] - self.x, track.cusp_y[index - 1] - self.y
                    limit, limit_distance = self._angle(dx, dy, angle), sqrt(dx * dx + dy * dy)
            elif index > passed and span > radius:
                limit_distance = sqrt((span - radius) * (span + radius))
                along, aside = limit_distance / span, radius / span
                if is_curved:
                    dx, dy = frames.local(index, dx, dy)
                dx, dy = dx * along - dy * aside, dy * along + dx * aside
                if is_curved:
                    dx, dy = frames.in_plane(index, dx, dy)
                    limit_distance = along * sqrt(dx * dx + dy * dy)
                limit = self._angle(dx, dy, angle)
                if track.reach[index] > track.radius:
                    dx, dy = track.cusp_x[index] - self.x, track.cusp_y[index] - self.y
                    to_cusp = sqrt(dx * dx + dy * dy) + track.clearance
                    cusp = self._angle(dx, dy, angle) - track.clearance / to_cusp
                    if cusp > limit:
                        limit, limit_distance = cusp, to_cusp
            clear = angle + track.clearance / distance
            if limit < self.right:
                return self._close(index, -1, (self.right - limit) * distance)
            if clear > self.left:
                return self._close(index, 1, (clear - self.left) * distance)
            if (step_back := reached - distance - reach) > 0:
                return self._close(index, 1 if angle > grazing else -1, step_back)
            reached = max(reached, distance - reach)
            if limit < self.left:
                self.left, self.left_distance = limit, limit_distance
            if angle >= grazing - _SLACK:
                grazing, self.right_station, self.right_distance = (
                    max(angle, grazing),
                    index,
                    distance,
                )
            self.right = max(self.right, clear)
        if first + horizon < end:
            return self._close(first + horizon, -1, 0)
        dx, dy = chain.x[goal] - self.x, chain.y[goal] - self.y
        distance = sqrt(dx * dx + dy * dy)
        if distance == 0:
            return self._close(end, -1, radius)
        angle = self._angle(dx, dy, angle)
        if angle > self.left + _SLACK:
            return self._close(end, 1, (angle - self.left) * distance)
        self._close(end, -1, max(grazing - angle, 0.0) * distance)
        return angle >= grazing - _SLACK

    @cython.cfunc
    @cython.exceptval(check=False)
    def _angle(self, dx: float, dy: float, near: float) -> float:
        """That of a direction, within half a turn of `near`."""
        ahead = dx * self._heading_x + dy * self._heading_y
        aside = dy * self._heading_x - dx * self._heading_y
        size = max(ahead, -ahead) + max(aside, -aside)
        if not size > 0:
            return near
        angle = aside / size if ahead >= 0 else 2 - aside / size
        turns = (near - angle) / 4
        return angle + 4 * cython.cast(cython.int, turns + (0.5 if turns > 0 else -0.5))

    @cython.cfunc
    def _close(self, index: cython.int, turn: cython.int, miss: float) -> cython.bint:
        self.stop, self.turn = index, turn
        self.score = index + 1 / (1 + miss / self.track.radius)
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def ray(self, t: float) -> tuple[cython.double, cython.double]:
        """The unit direction at t, from 0 at the right bound to 1 at the left."""
        angle = self.right + t * (self.left - self.right)
        ahead = 1 - max(angle, -angle)
        aside = angle if ahead >= 0 else (2 - angle if angle > 0 else -2 - angle)
        length = sqrt(ahead * ahead + aside * aside)
        return (
            (ahead * self._heading_x - aside * self._heading_y) / length,
            (ahead * self._heading_y + aside * self._heading_x) / length,
        )
