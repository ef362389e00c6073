"""Decides between caps that exclude each other: exactly through `Packing`, or greedily."""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_floats
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.subsuming.caps import Caps
from cython.cimports.pg_generalize.subsuming.draft import Draft

from pg_generalize.subsuming.packing import Packing, Span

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
    rivals = _find_rivals(caps, candidates) if heeds_collisions else [0] * count
    packing = Packing(runs, savings, areas, rivals)
    chosen = packing.solve(work)
    spent = packing.work + count + (count * count // 16 if heeds_collisions else 0)
    if chosen is None:
        return None, spent
    best = []
    for at in chosen:
        best.append(candidates.items[at])
    return best, spent


@cython.cfunc
def pick_losers(draft: Draft) -> _CapList:
    """Caps without which no listed collision is left, those in the way of the most others first."""
    caps, pairs = draft.caps, draft.collisions
    cap: cython.int
    rivals: dict[int, set[int]] = {}
    for index in range(pairs.size):
        poll()
        cap, rival = pairs.items[index], pairs.items[index ^ 1]
        if draft.has(cap) and draft.has(rival):
            rivals.setdefault(cap, set()).add(rival)
    ranking = []
    for cap in rivals:
        poll()
        ranking.append((len(rivals[cap]) / caps.saving(cap), caps.areas[cap], cap))
    # Keeping one of these would only uncover its next few collisions, round after round.
    crowded = {draft.crowded.items[index] for index in range(draft.crowded.size)}
    losers: list[int] = []
    lost: set[int] = set()
    for _, _, cap in sorted(ranking, reverse=True):
        poll()
        if cap in crowded or not rivals[cap] <= lost:
            losers.append(cap)
            lost.add(cap)
    return losers


@cython.cfunc
def _find_rivals(caps: Caps, candidates: IntList) -> list[int]:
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
            rival = candidates.items[other]
            if not _share_a_corner(caps, cap, rival) and caps.collide(cap, rival):
                rows[index * width + (other >> 3)] |= 1 << (other & 7)
                rows[other * width + (index >> 3)] |= 1 << (index & 7)
    return [int.from_bytes(rows[at * width : (at + 1) * width], "little") for at in range(count)]


@cython.cfunc
@cython.exceptval(-1)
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
