"""Decides between caps that exclude each other: exactly, or greedily."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_floats
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.sorting import sort_by_key
from pg_generalize._kernels.subsuming.capped_boundary import CappedBoundary
from pg_generalize._kernels.subsuming.caps import Caps
from pg_generalize._kernels.subsuming.independent_set import IndependentSetSearch, Span

_CapList = list[int]
_Outcome = tuple["list[int] | None", int]


@cython.cfunc
def choose(
    caps: Caps, candidates: IntList, heeds_collisions: cython.bint, work: cython.longlong
) -> _Outcome:
    """The best of the candidates, or None if `work` is not enough; and the work spent."""
    boundary = caps.boundary
    count = candidates.size
    spans: dict[int, list[Span]] = {}
    savings, areas = [], []
    run: cython.int
    at: cython.int
    for index in range(count):
        poll()
        cap = candidates.items[index]
        run = caps.runs.items[cap]
        start = boundary.run_first.items[run]
        span = (caps.firsts.items[cap] - start, caps.lasts.items[cap] - start, index)
        spans.setdefault(run, []).append(span)
        savings.append(caps.saving(cap))
        areas.append(caps.areas[cap])
    runs = []
    for run, own in spans.items():
        runs.append((boundary.run_last.items[run] - boundary.run_first.items[run], own))
    conflicts = _conflict_graph(caps, candidates) if heeds_collisions else [0] * count
    search = IndependentSetSearch(runs, savings, areas, conflicts)
    chosen = search.solve(work)
    spent = search.spent() + count + (count * count // 16 if heeds_collisions else 0)
    if chosen is None:
        return None, spent
    best = []
    for at in chosen:
        best.append(candidates.items[at])
    return best, spent


@cython.cfunc
def pick_losers(capped: CappedBoundary) -> _CapList:
    """Caps without which no listed collision is left, those in the way of the most others first."""
    caps = capped.caps
    colliding, other_caps = IntList(), IntList()
    _list_conflicts(capped, colliding, other_caps)
    starts = IntList()
    for index in range(colliding.size):
        if index == 0 or colliding.items[index] != colliding.items[index - 1]:
            starts.push(index)
    starts.push(colliding.size)
    areas, ratios = [], []
    for index in range(starts.size - 1):
        poll()
        cap = colliding.items[starts.items[index]]
        areas.append(caps.areas[cap])
        ratios.append((starts.items[index + 1] - starts.items[index]) // caps.saving(cap))
    ranking = sorted(range(starts.size - 1), key=areas.__getitem__)
    ranking.sort(key=ratios.__getitem__)
    del areas, ratios

    # Keeping one of these would only uncover its next few collisions, round after round.
    truncated = {capped.truncated.items[index] for index in range(capped.truncated.size)}
    losers: list[int] = []
    lost: set[int] = set()
    at: cython.int
    for at in reversed(ranking):
        poll()
        loser: int = colliding.items[starts.items[at]]
        loses: cython.bint = loser in truncated
        for index in range(starts.items[at], starts.items[at + 1]):
            loses |= other_caps.items[index] not in lost
        if loses:
            losers.append(loser)
            lost.add(loser)
    return losers


@cython.cfunc
def _list_conflicts(capped: CappedBoundary, caps: IntList, other_caps: IntList) -> cython.void:
    """Takes out the collisions of caps that are still in use: sorted, each once either way."""
    pairs = capped.collisions
    for index in range(0, pairs.size, 2):
        poll()
        cap, other_cap = pairs.items[index], pairs.items[index + 1]
        if capped.has(cap) and capped.has(other_cap):
            caps.push(min(cap, other_cap))
            other_caps.push(max(cap, other_cap))
    capped.collisions = pairs = IntList(0)  # The sorts need its memory.
    _sort_distinct(caps, other_caps)
    count = caps.size
    for index in range(count):
        caps.push(other_caps.items[index])
        other_caps.push(caps.items[index])
    _sort_distinct(caps, other_caps)


@cython.cfunc
def _sort_distinct(caps: IntList, other_caps: IntList) -> cython.void:
    sort_by_key(caps.view(), other_caps.view())
    sort_by_key(other_caps.view(), caps.view())
    count = caps.size
    caps.size = other_caps.size = 0
    cap: cython.int = NONE
    other_cap: cython.int = NONE
    for index in range(count):
        if caps.items[index] != cap or other_caps.items[index] != other_cap:
            cap, other_cap = caps.items[index], other_caps.items[index]
            caps.push(cap)
            other_caps.push(other_cap)


@cython.cfunc
def _conflict_graph(caps: Caps, candidates: IntList) -> list[int]:
    """For each candidate, the set of those that it collides with."""
    points = caps.points
    count = candidates.size
    west, south = new_floats(count), new_floats(count)
    east, north = new_floats(count), new_floats(count)
    for index in range(count):
        cap = candidates.items[index]
        west[index] = east[index] = points.x[caps.vertex(cap, 0)]
        south[index] = north[index] = points.y[caps.vertex(cap, 0)]
        for at in range(1, caps.sizes.items[cap] + 2):
            x, y = points.x[caps.vertex(cap, at)], points.y[caps.vertex(cap, at)]
            west[index], east[index] = min(west[index], x), max(east[index], x)
            south[index], north[index] = min(south[index], y), max(north[index], y)

    width = (count + 7) >> 3
    rows = bytearray(count * width)
    for index in range(count):
        cap = candidates.items[index]
        for other in range(index):
            if west[index] > east[other] or west[other] > east[index]:
                continue
            if south[index] > north[other] or south[other] > north[index]:
                continue
            poll()
            other_cap = candidates.items[other]
            if not _share_a_corner(caps, cap, other_cap) and caps.collide(cap, other_cap):
                rows[index * width + (other >> 3)] |= 1 << (other & 7)
                rows[other * width + (index >> 3)] |= 1 << (index & 7)
    return [int.from_bytes(rows[at * width : (at + 1) * width], "little") for at in range(count)]


@cython.cfunc
def _share_a_corner(caps: Caps, cap: cython.int, other: cython.int) -> cython.bint:
    """Whether their stretches overlap, which the schedule of their run rules out already."""
    run = caps.runs.items[cap]
    if run != caps.runs.items[other]:
        return False
    if caps.firsts.items[cap] > caps.firsts.items[other]:
        cap, other = other, cap
    lap = caps.boundary.run_lap.items[run]
    return caps.lasts.items[cap] > caps.firsts.items[other] or (
        lap > 0 and caps.lasts.items[other] - lap > caps.firsts.items[cap]
    )
