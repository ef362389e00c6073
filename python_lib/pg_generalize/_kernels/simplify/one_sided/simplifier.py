"""Simplifies the paths of a guide one after another. Each keeps clear of those before it."""

from typing import Final

import cython

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.strip_tree import StripTree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.segments import is_on_segment, ray_crossing
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.close_fit.one_side import fit_one_side
from pg_generalize._kernels.simplify.draft import BorderDraft
from pg_generalize._kernels.simplify.one_sided.guide import Guide
from pg_generalize._kernels.simplify.one_sided.obstacles import GuideObstacles
from pg_generalize._kernels.simplify.one_sided.search import GreedySearch
from pg_generalize._kernels.simplify.one_sided.sight import VisibilityWedge
from pg_generalize._kernels.simplify.one_sided.track import Track

# A ring's first lap starts at a station, which may cost a link. That matters in a short ring.
_SHORT_RING: Final = 64
_MORE_LAPS: Final = 4
_MAX_POLISHES: Final = 4
_MAX_DROPS_IN_A_ROW: Final = 8
_STATIONS_TESTED: Final = 8


@cython.cfunc
def simplify_guide(guide: Guide, is_fitted: cython.bint) -> BorderDraft:
    """Each path of the draft has positions among all stations. A closed one repeats its start.

    The guide's walls and witnesses are used up.
    """
    simplifier = _GuideSimplifier(guide)
    draft = BorderDraft(16)
    for path in range(guide.starts.size - 1):
        chain = simplifier.simplified(path)
        track = simplifier.track
        for vertex in range(chain.count):
            poll()
            index = vertex_at_or_before(chain.position[vertex])
            station = track.station(index) if guide.is_area else track.first + index
            draft.chain.add(
                chain.x[vertex], chain.y[vertex], station + (chain.position[vertex] - index)
            )
        draft.end_border()
        del chain
    if is_fitted:
        fit_one_side(simplifier.obstacles, draft)
    guide.walls = guide.witnesses = StripTree(0)
    return draft


@cython.final
@cython.cclass
class _GuideSimplifier:
    guide: Guide
    track: Track
    obstacles: GuideObstacles
    search: GreedySearch
    sight: VisibilityWedge
    committed: cython.int  # The walls, and the links of the paths before this one.
    latest: Chain | None  # Hands a chain to `settled`, which can then free it.

    def __init__(self, guide: Guide) -> None:
        self.guide = guide
        self.track = Track(guide)
        self.obstacles = GuideObstacles(self.track)
        self.search = GreedySearch(self.obstacles)
        self.sight = VisibilityWedge(self.track)

    @cython.cfunc
    def simplified(self, path: cython.int) -> Chain:
        """Its positions are those of the track as this leaves it."""
        track = self.track
        track.load(path, 0)
        self.committed = self.obstacles.walls.count
        if track.radius > 0 and track.edges > (3 if track.is_closed else 1):
            seam = track.next_seam(0)
            has_seam: cython.bint = seam < track.edges
            if has_seam and self.guide.is_area:
                track.load(path, seam)
            chain = self.lap(track.x[0], track.y[0], 0)
            if chain is not None and self.guide.is_area and not has_seam:
                chain = self.restarted(path, chain)
            if chain is not None:
                self.latest, chain = chain, None
                chain = self.settled(path)
                if chain.count <= track.edges:
                    self.commit(chain)
                    return chain
        track.load(path, 0)
        chain = Chain(track.edges + 1)
        for index in range(track.edges + 1):
            chain.add(track.x[index], track.y[index], index)
        self.commit(chain)
        return chain

    @cython.cfunc
    def commit(self, chain: Chain) -> cython.void:
        """Makes these the links of the current path."""
        self.obstacles.walls.rewind(self.committed)
        for vertex in range(chain.count - 1):
            self.obstacles.commit(chain, vertex, vertex + 1)

    @cython.cfunc
    def lap(self, x: float, y: float, position: float) -> Chain | None:
        track = self.track
        self.obstacles.walls.rewind(self.committed)
        chain = Chain(16)
        chain.add(x, y, position)
        seam = track.next_seam(1)
        while seam < track.edges:
            if not self.search.connect(chain, track.x[seam], track.y[seam], seam):
                return None
            seam = track.next_seam(seam + 1)
        if not track.is_closed:
            x, y = track.x[track.edges], track.y[track.edges]
        if self.search.connect(chain, x, y, position + track.edges) and self.is_sound(chain):
            return chain
        return None

    @cython.cfunc
    def restarted(self, path: cython.int, best: Chain) -> Chain:
        """Goes round again from a vertex of the last lap, where the search has settled.

        A late one has settled best, but may have been chosen for the way to that lap's end.
        """
        track = self.track
        chain: Chain = best
        offset = 0
        for done in range(_MORE_LAPS):
            if not 4 < best.count <= _SHORT_RING:
                break
            vertex = chain.count // 2 if done % 2 else chain.count - 3
            index = vertex_at_or_before(chain.position[vertex])
            track.load(path, (track.offset + index) % track.edges)
            # Rounded as it will be a lap later, so that both ends have one position.
            t = (chain.position[vertex] - index + track.edges) - track.edges
            if t >= 1:
                break
            again = self.lap(chain.x[vertex], chain.y[vertex], t)
            if again is None:
                break
            chain = again
            if chain.count < best.count:
                best, offset = chain, track.offset
        if track.offset != offset:
            track.load(path, offset)
        return best

    @cython.cfunc
    def settled(self, path: cython.int) -> Chain:
        """Polishes again and again, since a vertex may only move once the next one has."""
        chain, self.latest = self.latest, None
        assert chain is not None
        for done in range(_MAX_POLISHES):
            is_loose: cython.bint = not self.track.is_pinned(chain, 0)
            if done > 0 and is_loose:
                chain = self.rotated(path, chain)
            old: Chain = chain
            chain = self.polished(old)
            if chain is old and (done > 0 or not is_loose):
                break
            del old
        return chain

    @cython.cfunc
    def rotated(self, path: cython.int, old: Chain) -> Chain:
        """The same ring from its middle, so that its start can be polished too."""
        track = self.track
        middle = old.count // 2
        shift = vertex_at_or_before(old.position[middle])
        track.load(path, (track.offset + shift) % track.edges)
        chain = Chain(old.count)
        for vertex in range(middle, old.count - 1):
            chain.add(old.x[vertex], old.y[vertex], old.position[vertex] - shift)
        for vertex in range(middle + 1):
            chain.add(old.x[vertex], old.y[vertex], old.position[vertex] - shift + track.edges)
        return chain

    @cython.cfunc
    def polished(self, old: Chain) -> Chain:
        """Drops each vertex that is not needed, or else moves it onto a station if it can.

        Returns `old` itself if nothing changes.
        """
        track, obstacles, metric = self.track, self.obstacles, self.guide.metric
        self.commit(old)
        chain = Chain(old.count + 1)
        chain.add_copy(old, 0)
        obstacles.hidden_start = self.committed
        drops = pins = 0
        for vertex in range(1, old.count - 1):
            poll()
            # The old links up to the next vertex give way to those committed anew.
            obstacles.hidden_end = self.committed + vertex + 1
            here = chain.add_copy(old, vertex)
            after = chain.add_copy(old, vertex + 1)
            if (
                drops < _MAX_DROPS_IN_A_ROW
                and (metric is None or not metric.is_on_seam(chain.x[here], chain.y[here]))
                and self.joins(chain, here - 2, here - 1, after)
            ):
                drops += 1
                chain.count = here
                continue
            drops = 0
            if not track.is_pinned(chain, here):
                if self.pin(chain, here):
                    pins += 1
                else:
                    chain.move(here, old.x[vertex], old.y[vertex], old.position[vertex])
            obstacles.commit(chain, here - 1, here)
            chain.count = after
        chain.add_copy(old, old.count - 1)
        obstacles.hidden_end = 0
        return chain if (pins > 0 or chain.count < old.count) and self.is_sound(chain) else old

    @cython.cfunc
    def pin(self, chain: Chain, vertex: cython.int) -> cython.bint:
        track, walls = self.track, self.obstacles.walls
        index = vertex_at_or_before(chain.position[vertex] + 0.5)
        if not chain.position[vertex - 1] < index < chain.position[vertex + 1]:
            return False
        chain.move(vertex, track.x[index], track.y[index], index)
        if not self.joins(chain, vertex - 2, vertex - 1, vertex):
            return False
        self.obstacles.commit(chain, vertex - 1, vertex)
        is_joined: cython.bint = self.joins(chain, vertex - 1, vertex, vertex + 1)
        walls.rewind(walls.count - 1)
        return is_joined

    @cython.cfunc
    def joins(
        self, chain: Chain, before: cython.int, start: cython.int, end: cython.int
    ) -> cython.bint:
        self.sight.stand(chain, max(before, NONE), start)
        return self.sight.look(chain, start, end, self.track.edges + 2) and self.obstacles.admits(
            chain, start, end
        )

    @cython.cfunc
    def is_sound(self, chain: Chain) -> cython.bint:
        """Whether a ring runs the way its track does, and round it if the free side is outside.

        It does not cross the track, so one station that is not on it settles the second.
        """
        track = self.track
        if not track.is_closed:
            return True
        if chain.count < 4:
            return False
        ring = Points(chain.count, 0)
        for vertex in range(chain.count):
            ring.add(chain.x[vertex], chain.y[vertex])
        stations = self.guide.stations
        direction = self.guide.points.ring_direction(
            stations.items[track.first], stations.items[track.first + track.edges] + 1
        )
        if ring.ring_direction(0, ring.count) != direction:
            return False
        if direction >= 0:
            return True
        for index in range(0, track.edges, track.edges // _STATIONS_TESTED + 1):
            x, y = track.x[index], track.y[index]
            winding = 0
            for vertex in range(ring.count - 1):
                poll()
                ax, ay, bx, by = (
                    ring.x[vertex],
                    ring.y[vertex],
                    ring.x[vertex + 1],
                    ring.y[vertex + 1],
                )
                if is_on_segment(ax, ay, bx, by, x, y):
                    break
                winding += ray_crossing(ax, ay, bx, by, x, y)
            else:
                return winding != 0
        return True
