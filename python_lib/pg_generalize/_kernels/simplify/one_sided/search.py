"""Takes, link by link, the place on the window that sees farthest along the track.

With every point of the window to choose from, that gives the fewest links (§3.1). Here a few are
sampled. Each link is final once taken, and becomes an obstacle. A place is taken only if one more
link could get from it back to a station, from where the guide's own edges always lead on.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.one_sided.obstacles import GuideObstacles
from pg_generalize._kernels.simplify.one_sided.sight import VisibilityWedge
from pg_generalize._kernels.simplify.one_sided.track import Track
from pg_generalize._kernels.simplify.one_sided.window import WindowRay

# The first places: the goal, the vertex before the current one, and the current one.
_GOAL: Final = 0
_BEFORE: Final = 1
_HERE: Final = 2

_SAMPLES: Final = 6
_REFINEMENTS: Final = 3
_MAX_TRIES: Final = 24
# After this many links that pass no station, the search goes back to the guide.
_MAX_STALLS: Final = 3
# Wedges that far outrun their links would take quadratic time. Past this work they are cut short.
_LOOKS_PER_STATION: Final[cython.longlong] = 300
_FINISHES: Final = 1e9


@cython.final
@cython.cclass
class GreedySearch:
    track: Track
    obstacles: GuideObstacles
    _sight: VisibilityWedge  # From the current vertex.
    _ahead: VisibilityWedge  # From a place that is being ranked.
    _window: WindowRay
    _places: Chain  # `_GOAL`, `_BEFORE`, `_HERE`, and then the proposals.
    _ranking: MinHeap  # The proposals, by how far they see.
    _horizon: cython.int  # How many stations a look may follow.
    _escape: cython.int  # A station that one link can reach from the place chosen, or NONE.

    def __init__(self, obstacles: GuideObstacles) -> None:
        self.obstacles = obstacles
        self.track = obstacles.track
        self._sight = VisibilityWedge(self.track)
        self._ahead = VisibilityWedge(self.track)
        self._window = WindowRay(obstacles)
        self._places = Chain(64)
        self._ranking = MinHeap()

    @cython.cfunc
    def connect(self, chain: Chain, x: float, y: float, end: float) -> cython.bint:
        """Continues a chain to the goal. Between two stations it cannot fail."""
        track, places, sight = self.track, self._places, self._sight
        sight.work = self._ahead.work = 0
        stalls = stride = 0
        escape = NONE
        while True:
            poll()
            vertex = chain.count - 1
            index = vertex_at_or_before(chain.position[vertex])
            places.count = 0
            places.add(x, y, end)
            places.add_copy(chain, max(vertex - 1, 0))
            places.add_copy(chain, vertex)
            before = _BEFORE if vertex > 0 else NONE
            self._horizon = track.edges + 2
            if sight.work + self._ahead.work > _LOOKS_PER_STATION * (track.edges // 4 + index + 64):
                self._horizon = 16 + 2 * stride
            sight.stand(places, before, _HERE)
            if sight.look(places, _HERE, _GOAL, self._horizon) and self.obstacles.admits(
                places, _HERE, _GOAL
            ):
                self.obstacles.commit(places, _HERE, _GOAL)
                chain.add(x, y, end)
                return True
            is_tangled: cython.bint = False
            if track.is_pinned(places, _HERE):
                escape = index + 1 if index + 1 <= end else NONE
                is_tangled = escape != NONE and self.obstacles.is_tangled(index)
            place = NONE
            if stalls < _MAX_STALLS and not is_tangled:
                self._propose()
                place = self._choose()
            if place == NONE:
                if escape == NONE:
                    return False
                place = places.add(track.x[escape], track.y[escape], escape)
                self.obstacles.commit(places, _HERE, place)
            escape = self._escape
            chain.add_copy(places, place)
            if places.position[place] == end and track.is_pinned(places, place):
                return places.x[place] == x and places.y[place] == y
            stride = vertex_at_or_before(places.position[place]) - index
            stalls = 0 if stride > 0 else stalls + 1

    @cython.cfunc
    def _propose(self) -> cython.void:
        """Ranks places on the window and, if something is in its way, on other rays too."""
        track, places, sight = self.track, self._places, self._sight
        self._ranking.clear()
        if sight.right_station < places.position[_GOAL]:
            self._offer(
                places.add(
                    track.x[sight.right_station], track.y[sight.right_station], sight.right_station
                )
            )
        if sight.turn > 0:
            is_clear: cython.bint = self._try_ray(1, sight.left_distance)
        else:
            is_clear = self._try_ray(0, sight.right_distance)
        if is_clear:
            return
        reached = self._window.last - vertex_at_or_before(places.position[_HERE])
        self._try_ray(0.5, 0)
        self._try_ray(0 if sight.turn > 0 else 1, 0)
        for _ in range(2):
            sight.look(places, _HERE, _GOAL, max(reached, 1))
            self._try_ray(0, 0)
            self._try_ray(0.5, 0)
            if reached < 2:
                break
            reached //= 2

    @cython.cfunc
    def _try_ray(self, t: float, grazes: float) -> cython.bint:
        """Offers points beyond where the ray grazes the band's side. False if it is cut short."""
        window, sight = self._window, self._sight
        ray_x, ray_y = sight.ray(t)
        window.cast(self._places, _HERE, _GOAL, ray_x, ray_y, sight.stop)
        if not window.length > 0:
            return False
        is_window: cython.bint = 0 < grazes < window.length
        near = grazes if is_window else 0.0
        step = (window.length - near) / _SAMPLES
        best, best_score = window.length, -1.0
        for sample in range(_SAMPLES):
            score = self._offer_point(window.length - sample * step)
            if score > best_score:
                best, best_score = window.length - sample * step, score
        for _ in range(_REFINEMENTS):
            step *= 0.5
            middle = best
            for side in range(-1, 2, 2):
                if middle + side * step < window.length:
                    score = self._offer_point(middle + side * step)
                    if score > best_score:
                        best, best_score = middle + side * step, score
        return is_window and not window.is_blocked and window.last >= sight.stop - 1

    @cython.cfunc
    def _offer_point(self, along: float) -> float:
        if not self._window.add_point(along, self._places):
            return -1
        return self._offer(self._places.count - 1)

    @cython.cfunc
    def _offer(self, place: cython.int) -> float:
        """Ranks a place by how far it sees, and returns that."""
        ahead, places = self._ahead, self._places
        ahead.stand(places, _HERE, place)
        sees_goal: cython.bint = ahead.look(places, place, _GOAL, self._horizon)
        score = ahead.score
        if sees_goal and self.track.keeps_bound(places, place, _GOAL):
            score = _FINISHES - place
        self._ranking.push(place, -score)
        return score

    @cython.cfunc
    def _choose(self) -> cython.int:
        """Commits the link to the best place that works, and sets `_escape` for it."""
        obstacles, places = self.obstacles, self._places
        committed = obstacles.walls.count
        for _ in range(_MAX_TRIES):
            if self._ranking.is_empty():
                break
            place = self._ranking.pop()
            if obstacles.admits(places, _HERE, place):
                obstacles.commit(places, _HERE, place)
                self._escape = NONE
                if self.track.is_pinned(places, place):
                    return place
                self._escape = self._find_escape(place)
                # A lap that ends off the guide may fail, and needs no way back.
                if self._escape != NONE or not self.track.is_pinned(places, _GOAL):
                    return place
                obstacles.walls.rewind(committed)
        return NONE

    @cython.cfunc
    def _find_escape(self, place: cython.int) -> cython.int:
        """A station that one link can reach from the place."""
        track, places = self.track, self._places
        first = vertex_at_or_after(places.position[place])
        for index in range(first, min(first + 2, vertex_at_or_before(places.position[_GOAL]) + 1)):
            station = places.add(track.x[index], track.y[index], index)
            if self.obstacles.admits(places, place, station):
                return index
        return NONE
