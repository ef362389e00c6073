"""Fits a one-sided draft to its guide. The area between the two is all on the links' right.

Of the lines that stay left of a stretch, the one that leaves the least area under a link is the
edge of the stretch's convex hull that spans the link's middle. So each link is lowered onto that.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.close_fit.guard import Guard
from pg_generalize._kernels.simplify.close_fit.move import (
    BOTH_ENDS,
    END,
    START,
    Move,
    link_length,
    yardstick,
)
from pg_generalize._kernels.simplify.draft import BorderDraft
from pg_generalize._kernels.simplify.one_sided.guide import Guide
from pg_generalize._kernels.simplify.one_sided.obstacles import GuideObstacles
from pg_generalize._kernels.simplify.one_sided.track import Track

_SWEEPS: Final = 2
_TRIES: Final = 2
_BACKING_OFF: Final = 0.4
# What a step must promise, in yardsticks.
_LEAST_GAIN: Final = 0.3
# An end comes down by at most this share of its height, since a neighbour has to follow it.
_DEEPEST: Final = 0.99
_MAX_PIVOTS: Final = 8
# Counted in steps of the search for obstacles. The fit ends there.
_BASE_WORK: Final[cython.longlong] = 1_000_000
_WORK_PER_VERTEX: Final[cython.longlong] = 300


@cython.cfunc
def fit_one_side(obstacles: GuideObstacles, draft: BorderDraft) -> cython.void:
    """A vertex on a station stays. Rings start anew for each sweep, so that their starts move."""
    guide = obstacles.track.guide
    if not _has_loose_vertex(guide, draft):
        return
    obstacles.walls.rewind(obstacles.walls.built)  # The guard keeps the links apart.
    for sweep in range(_SWEEPS):
        if sweep > 0 and guide.is_area:
            draft.chain = _from_the_middles(draft)
        fitter = _GuideFitter(obstacles, draft)
        for path in range(draft.starts.size - 1):
            poll()
            fitter.sweep(path)
        del fitter


@cython.cfunc
def _has_loose_vertex(guide: Guide, draft: BorderDraft) -> cython.bint:
    chain = draft.chain
    for vertex in range(chain.count):
        poll()
        point = guide.stations.items[vertex_at_or_before(chain.position[vertex])]
        if chain.x[vertex] != guide.points.x[point] or chain.y[vertex] != guide.points.y[point]:
            return True
    return False


@cython.cfunc
def _from_the_middles(draft: BorderDraft) -> Chain:
    chain = Chain(draft.chain.count)
    for ring in range(draft.starts.size - 1):
        first, count = draft.first(ring), draft.last(ring) - draft.first(ring)
        for step in range(count + 1):
            poll()
            chain.add_copy(draft.chain, first + (count // 2 + step) % count)
    return chain


@cython.final
@cython.cclass
class _GuideFitter:
    obstacles: GuideObstacles
    track: Track
    draft: BorderDraft
    move: Move
    guard: Guard
    floor: Points  # What a link must stay above: x is a share of its length, and y an offset.
    work: Work

    def __init__(self, obstacles: GuideObstacles, draft: BorderDraft) -> None:
        self.obstacles = obstacles
        track = self.track = obstacles.track
        self.draft = draft
        self.guard = Guard(draft)
        self.move = self.guard.move
        self.move.follow(track.x, track.y, track.radius)
        self.move.frames = track.frames
        self.floor = Points(16, 0)
        self.work = Work(_BASE_WORK + _WORK_PER_VERTEX * track.guide.points.count)

    @cython.cfunc
    def sweep(self, path: cython.int) -> cython.void:
        track, chain, guard = self.track, self.draft.chain, self.guard
        first, last = self.draft.first(path), self.draft.last(path)
        if last - first < 2:
            return
        self.load(path)
        for vertex in range(first + 1, last):
            guard.is_fixed[vertex] |= track.is_pinned(chain, vertex)
        for link in range(last - 1, first - 1, -1):
            poll()
            if self.work.is_over() or guard.work.is_over():
                break
            if guard.free_ends(link):
                self.lower(link, guard.free_ends(link))
        for vertex in range(first, last + 1):
            index = vertex_at_or_before(chain.position[vertex])
            station = track.station(index) if track.guide.is_area else track.first + index
            chain.position[vertex] = station + (chain.position[vertex] - index)

    @cython.cfunc
    def load(self, path: cython.int) -> cython.void:
        """Lays the track from the path's start, and counts the positions along it."""
        track, chain = self.track, self.draft.chain
        first, last = self.draft.first(path), self.draft.last(path)
        origin = vertex_at_or_before(chain.position[first])
        track.load(path, origin - track.guide.starts.items[path])
        self.move.radius = track.radius
        lap = 0
        before = chain.position[first]
        for vertex in range(first, last + 1):
            poll()
            position = chain.position[vertex]
            if track.guide.is_area and (position < before or vertex == last):
                lap = track.edges
            before = position
            position = min(position - origin + lap, track.edges + 1 - 1e-6)
            chain.position[vertex] = self.move.trial.position[vertex] = position

    @cython.cfunc
    def lower(self, link: cython.int, ends: cython.int) -> cython.void:
        move = self.move
        length = link_length(move.chain, link)
        least_gain = _LEAST_GAIN * yardstick(move.radius, length, self.survey(link, ends, length))
        start, end = self.spanning_edge(ends)
        share = self.share_in_band(start, end)
        for _ in range(_TRIES):
            if not -0.5 * share * (start + end) * length > least_gain:
                break
            move.slide(link, ends, share * start, share * end)
            if move.area_to_left() > 0 and self.is_sound(link):
                move.keep()
                break
            move.take_back()
            share *= _BACKING_OFF

    @cython.cfunc
    def survey(self, link: cython.int, ends: cython.int, length: float) -> float:
        """Lists the stations under the link and a point for each end. Estimates the residual."""
        track, chain, floor = self.track, self.move.chain, self.floor
        x, y = chain.x[link], chain.y[link]
        ray_x, ray_y = (chain.x[link + 1] - x) / length, (chain.y[link + 1] - y) / length
        floor.count = 0
        floor.add(0, -_DEEPEST * self.move.distance(link) if ends & START else 0)
        first = vertex_at_or_before(chain.position[link]) + 1
        for index in range(first, vertex_at_or_after(chain.position[link + 1])):
            poll()
            dx, dy = track.x[index] - x, track.y[index] - y
            along, across = dx * ray_x + dy * ray_y, dy * ray_x - dx * ray_y
            if 0 < along < length:
                floor.add(along / length, min(across + 2 * track.clearance, 0.0))
        floor.add(1, -_DEEPEST * self.move.distance(link + 1) if ends & END else 0)
        depth = 0.0
        for point in range(floor.count):
            depth -= floor.y[point]
        return length * depth / floor.count

    @cython.cfunc
    def spanning_edge(self, ends: cython.int) -> tuple[cython.double, cython.double]:
        """Its offsets. A line pivots on the left and the right in turn, until it rests on both."""
        floor = self.floor
        middle = 0.5 if ends == BOTH_ENDS else 1e-9 if ends == END else 1 - 1e-9
        left, right = 0, floor.count - 1
        start = slope = excess = 0.0
        for _ in range(_MAX_PIVOTS):
            poll()
            slope = (floor.y[right] - floor.y[left]) / (floor.x[right] - floor.x[left])
            start = floor.y[left] - slope * floor.x[left]
            highest, excess = left, 0.0
            for point in range(floor.count):
                if floor.y[point] - start - slope * floor.x[point] > excess:
                    highest, excess = point, floor.y[point] - start - slope * floor.x[point]
            if highest in (left, right):
                break
            if floor.x[highest] < middle:
                left = highest
            else:
                right = highest
        start += excess  # If the pivots ran out.
        return start if ends & START else 0.0, start + slope if ends & END else 0.0

    @cython.cfunc
    def share_in_band(self, start: float, end: float) -> float:
        """How much of these offsets leaves the stations within the radius. An end may go up."""
        floor = self.floor
        share = 1.0
        if max(start, end) > 0:
            for point in range(floor.count):
                rise = start + floor.x[point] * (end - start)
                if share * rise > self.track.inner_radius + floor.y[point] and rise > 0:
                    share = max((self.track.inner_radius + floor.y[point]) / rise, 0.0)
        return share

    @cython.cfunc
    def is_sound(self, link: cython.int) -> cython.bint:
        move, track, obstacles = self.move, self.track, self.obstacles
        for changed in range(move.first - 1, move.last + 1):
            if not track.keeps_bound(move.trial, changed, changed + 1):
                return False
        for step in range(move.last - move.first + 2):
            changed = link + step if link + step <= move.last else link - 1  # The likeliest first.
            # The search's own limit of work must not end a call that has its result.
            obstacles.walls.visits = track.guide.witnesses.visits = 0
            is_admitted: cython.bint = obstacles.admits(move.trial, changed, changed + 1)
            self.work.add(obstacles.walls.visits + track.guide.witnesses.visits)
            if not is_admitted:
                return False
        for vertex in range(move.first - 1, move.last + 2):
            if track.is_pinned(move.chain, vertex):
                break
        else:
            # Links that touch no station could pass over the whole of a small ring.
            index = vertex_at_or_after(move.chain.position[link])
            if self.guard.sweeps(track.x[index], track.y[index]):
                return False
        return self.guard.allows()
