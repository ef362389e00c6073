"""Decides, exactly, whether a link may join the result so far.

A link starts on the free side and crosses no wall, so it stays there. It touches only the stretch
that it replaces, which leaves every other edge of the guide free to be a link itself.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs, sqrt

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.strip_tree import StripTree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.segments import (
    crossing_t,
    is_on_segment,
    meet,
    overlap_from,
    ray_crossing,
)
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.one_sided.track import Track

BASE_WORK = 100_000_000
WORK_PER_VERTEX = 2000
# After this much work, no link is sought from an edge that so many others cross.
_PATIENCE: Final[cython.longlong] = 300_000
_TANGLE: Final = 3


@cython.final
@cython.cclass
class GuideObstacles:
    track: Track
    walls: StripTree  # The guide's, and after them the links committed.
    _witnesses: StripTree
    hidden_start: cython.int  # The walls `hidden_start:hidden_end` do not count.
    hidden_end: cython.int
    hit_is_own: cython.bint  # After `free_until`: nothing but the link's own stretch is in the way.
    _work: Work

    def __init__(self, track: Track) -> None:
        self.track = track
        self.walls = track.guide.walls
        self._witnesses = track.guide.witnesses
        self.walls.build()
        self._witnesses.build()
        self._work = Work(
            BASE_WORK + WORK_PER_VERTEX * track.guide.points.count,
            "geom is too tangled to simplify on one side within the work limit",
            "Cut it into pieces with ST_Subdivide, and simplify each.",
        )

    @cython.cfunc
    def commit(self, chain: Chain, start: cython.int, end: cython.int) -> cython.void:
        track = self.track
        station = track.station(vertex_at_or_before(chain.position[start]))
        wall = track.guide.wall_of.items[min(station, track.first + track.edges - 1)]
        self.walls.add_beside(wall, chain.x[start], chain.y[start], chain.x[end], chain.y[end])

    @cython.cfunc
    def admits(self, chain: Chain, start: cython.int, end: cython.int) -> cython.bint:
        track = self.track
        x, y = chain.x[end], chain.y[end]
        if not (fabs(x) <= track.guide.max_x and fabs(y) <= track.guide.max_y):
            return False
        if x < track.guide.west_cut or x > track.guide.east_cut:
            return False
        metric, second = track.guide.metric, vertex_at_or_before(chain.position[start]) + 1
        if metric is not None and (
            not metric.allows(x, y)
            or (
                second < chain.position[end]
                and metric.flattens(chain, start, end, track.x[second], track.y[second])
            )
        ):
            return False
        # Positions move on from a station, so that the result never comes back to it.
        leaves, arrives = chain.position[start], chain.position[end]
        if track.is_pinned(chain, start) and not (
            arrives > leaves and track.opens_to(vertex_at_or_before(leaves), x, y)
        ):
            return False
        if track.is_pinned(chain, end) and not (
            arrives > 0
            and track.opens_to(vertex_at_or_before(arrives), chain.x[start], chain.y[start])
        ):
            return False
        return (
            track.keeps_bound(chain, start, end)
            and (track.guide.is_area or track.lies_left(chain, start, end))
            and not self._meets(chain, start, end)
            and not self._sweeps_witness(chain, start, end)
        )

    @cython.cfunc
    def is_tangled(self, index: cython.int) -> cython.bint:
        """Whether to keep the edge from a station. A link would hardly miss all that crosses it."""
        track, walls = self.track, self.walls
        if track.guide.is_area or walls.visits < _PATIENCE:
            return False
        ax, ay, bx, by = track.x[index], track.y[index], track.x[index + 1], track.y[index + 1]
        own = track.guide.wall_of.items[track.station(index)]
        crossings: cython.int = 0
        self._seek(ax, ay, bx, by)
        while crossings < _TANGLE and (wall := walls.next_found()) != NONE:
            cx, cy = walls.ends[4 * wall], walls.ends[4 * wall + 1]
            dx, dy = walls.ends[4 * wall + 2], walls.ends[4 * wall + 3]
            if wall < walls.built and wall != own and meet(ax, ay, bx, by, cx, cy, dx, dy):
                crossings += not (
                    _is_joint(ax, ay, bx, by, cx, cy, dx, dy)
                    or _is_joint(bx, by, ax, ay, cx, cy, dx, dy)
                )
        return crossings == _TANGLE

    @cython.cfunc
    def _is_own(self, owner: cython.int, first: cython.int, last: cython.int) -> cython.bint:
        """Whether a wall is part of the track between these two indices."""
        index = self.track.index_of(~owner if owner < 0 else owner)
        return index != NONE and (
            first <= index < last or (self.track.is_closed and index + self.track.edges < last)
        )

    @cython.cfunc
    def _seek(self, ax: float, ay: float, bx: float, by: float) -> cython.void:
        self.walls.seek(ax, ay, bx, by, 4 * self.track.guide.rounding)
        self._work.check(self.walls.visits + self._witnesses.visits)

    @cython.cfunc
    def _meets(self, chain: Chain, start: cython.int, end: cython.int) -> cython.bint:
        walls = self.walls
        ax, ay, bx, by = chain.x[start], chain.y[start], chain.x[end], chain.y[end]
        first = vertex_at_or_before(chain.position[start])
        last = vertex_at_or_after(chain.position[end])
        a_is_pinned: cython.bint = self.track.is_pinned(chain, start)
        b_is_pinned: cython.bint = self.track.is_pinned(chain, end)
        self._seek(ax, ay, bx, by)
        while (wall := walls.next_found()) != NONE:
            cx, cy = walls.ends[4 * wall], walls.ends[4 * wall + 1]
            dx, dy = walls.ends[4 * wall + 2], walls.ends[4 * wall + 3]
            if self.hidden_start <= wall < self.hidden_end or not meet(
                ax, ay, bx, by, cx, cy, dx, dy
            ):
                continue
            is_link: cython.bint = wall >= walls.built
            if not is_link and self._is_own(walls.owners.items[wall], first, last):
                if walls.owners.items[wall] < 0:
                    continue
                if (
                    orientation(ax, ay, bx, by, cx, cy) <= 0
                    and orientation(ax, ay, bx, by, dx, dy) <= 0
                    and (a_is_pinned or not is_on_segment(cx, cy, dx, dy, ax, ay))
                    and (b_is_pinned or not is_on_segment(cx, cy, dx, dy, bx, by))
                ):
                    continue
            if not (
                ((is_link or a_is_pinned) and _is_joint(ax, ay, bx, by, cx, cy, dx, dy))
                or ((is_link or b_is_pinned) and _is_joint(bx, by, ax, ay, cx, cy, dx, dy))
            ):
                return True
        return False

    @cython.cfunc
    def _sweeps_witness(self, chain: Chain, start: cython.int, end: cython.int) -> cython.bint:
        """Whether another path, or an end of this one, lies between the link and its stretch."""
        track, witnesses = self.track, self._witnesses
        ax, ay, bx, by = chain.x[start], chain.y[start], chain.x[end], chain.y[end]
        first = vertex_at_or_before(chain.position[start])
        last = vertex_at_or_after(chain.position[end])
        rounding = track.guide.rounding
        reach = self._sweep_width(chain, start, end) + 4 * rounding
        witnesses.seek(ax, ay, bx, by, reach)
        while (witness := witnesses.next_found()) != NONE:
            x, y = witnesses.ends[4 * witness], witnesses.ends[4 * witness + 1]
            index = track.index_of(witnesses.owners.items[witness])
            if (
                (index != NONE and (track.is_closed or 0 < index < track.edges))
                or (x == ax and y == ay)
                or (x == bx and y == by)
                or squared_gap(x - ax, y - ay, bx - ax, by - ay) > reach * reach
            ):
                continue
            witnesses.visits += last - first
            # What ends on a line, to within rounding, holds it there. Rings may part.
            holds: cython.bint = index == NONE and not track.guide.is_area
            winding: cython.int = ray_crossing(ax, ay, bx, by, x, y)
            winding += self._leash_winding(chain, end, x, y)
            winding -= self._leash_winding(chain, start, x, y)
            for edge in range(first, last):
                poll()
                cx, cy, dx, dy = track.x[edge], track.y[edge], track.x[edge + 1], track.y[edge + 1]
                if holds and squared_gap(x - cx, y - cy, dx - cx, dy - cy) <= rounding * rounding:
                    return True
                if is_on_segment(cx, cy, dx, dy, x, y):
                    winding = 0
                    break
                if edge + 1 <= chain.position[end]:
                    winding -= ray_crossing(cx, cy, dx, dy, x, y)
            if winding != 0:
                return True
        return False

    @cython.cfunc
    def _sweep_width(self, chain: Chain, start: cython.int, end: cython.int) -> float:
        """How far the stretch strays from its link, and so all that lies between the two."""
        track = self.track
        ax, ay = chain.x[start], chain.y[start]
        dx, dy = chain.x[end] - ax, chain.y[end] - ay
        x, y = track.foot(chain.position[start])
        widest = squared_gap(x - ax, y - ay, dx, dy)
        x, y = track.foot(chain.position[end])
        widest = max(widest, squared_gap(x - ax, y - ay, dx, dy))
        first = vertex_at_or_after(chain.position[start])
        for index in range(first, vertex_at_or_after(chain.position[end])):
            widest = max(widest, squared_gap(track.x[index] - ax, track.y[index] - ay, dx, dy))
        return sqrt(widest)

    @cython.cfunc
    def _leash_winding(self, chain: Chain, vertex: cython.int, x: float, y: float) -> cython.int:
        """The crossings from a vertex to its position, and on back to the station before."""
        track = self.track
        index = vertex_at_or_before(chain.position[vertex])
        foot_x, foot_y = track.foot(chain.position[vertex])
        return ray_crossing(chain.x[vertex], chain.y[vertex], foot_x, foot_y, x, y) + ray_crossing(
            foot_x, foot_y, track.x[index], track.y[index], x, y
        )

    @cython.cfunc
    def free_until(
        self, ax: float, ay: float, bx: float, by: float, first: cython.int, last: cython.int
    ) -> float:
        """About how much of ab lies before its first obstacle. Sets `hit_is_own`."""
        walls = self.walls
        t = 1.0
        self.hit_is_own = True
        self._seek(ax, ay, bx, by)
        while (wall := walls.next_found()) != NONE:
            cx, cy = walls.ends[4 * wall], walls.ends[4 * wall + 1]
            dx, dy = walls.ends[4 * wall + 2], walls.ends[4 * wall + 3]
            if (cx == ax and cy == ay) or (dx == ax and dy == ay):
                continue
            owner = walls.owners.items[wall]
            is_own: cython.bint = wall < walls.built and self._is_own(owner, first, last)
            if not (is_own and owner < 0) and meet(ax, ay, bx, by, cx, cy, dx, dy):
                hit = crossing_t(ax, ay, bx, by, cx, cy, dx, dy)
                if hit < t:
                    t, self.hit_is_own = hit, is_own
                    walls.shorten(ax + t * (bx - ax), ay + t * (by - ay))
        return t


@cython.cfunc
def _is_joint(
    ax: float, ay: float, bx: float, by: float, cx: float, cy: float, dx: float, dy: float
) -> cython.bint:
    """Whether a is an end of cd, and all that ab has in common with it."""
    is_c: cython.bint = ax == cx and ay == cy
    is_d: cython.bint = ax == dx and ay == dy
    if is_c == is_d:
        return is_c
    return not overlap_from(ax, ay, bx, by, cx, cy, dx, dy)
