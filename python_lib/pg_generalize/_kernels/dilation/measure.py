"""The largest dilation (§2) of any candidate. It is 1 if there are none."""

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.dilation.candidates import CandidateEdges
from pg_generalize._kernels.dilation.diagonals import Diagonals
from pg_generalize._kernels.dilation.graph import AugmentedGraph
from pg_generalize._kernels.dilation.tour import EulerTour
from pg_generalize._kernels.geometry.arrays import full_floats, new_flags, new_floats
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work

# A Python global, so that tests can reach it with small input.
_MAX_WORK = 500_000_000


@cython.cfunc
def dilation_along(tour: EulerTour, cuts: Flags) -> float:
    """Counts only the paths that the tour holds, so it is an upper bound unless that is exact."""
    ratios = _ratios(tour, cuts)
    largest: float = 1.0
    for candidate in range(tour.candidates.count):
        largest = max(largest, ratios[candidate])
    return largest


@cython.cfunc
def dilation_of(candidates: CandidateEdges, lines: Diagonals, numbers: Ints) -> float:
    """With `lines` as cuts. `numbers` tells which candidate each is, if any."""
    cuts = new_flags(candidates.count + 1)
    bridge_costs = full_floats(candidates.count, INFINITY)
    are_all_candidates: cython.bint = True
    for line in range(lines.count):
        if numbers[line] == NONE:
            are_all_candidates = False
        else:
            cuts[numbers[line]] = True
            bridge_costs[numbers[line]] = candidates.lengths[numbers[line]]
    tour = EulerTour(candidates, bridge_costs)
    if tour.is_exact and are_all_candidates:
        return dilation_along(tour, cuts)

    bounds = _ratios(tour, cuts)
    worst_first = MinHeap()
    for candidate in range(candidates.count):
        poll()
        worst_first.push(candidate, -bounds[candidate])
    work = Work(
        _MAX_WORK,
        "measuring the dilation needs more than {} steps",
        "Pass fewer candidates, or measure the parts one by one.",
    )
    graph = AugmentedGraph(candidates.region, lines.starts, lines.ends, work)
    largest: float = 1.0
    while not worst_first.is_empty():
        candidate = worst_first.pop()
        if bounds[candidate] <= largest:
            break
        length = candidates.lengths[candidate]
        start, end = candidates.start(candidate), candidates.end(candidate)
        largest = max(largest, graph.find_path(start, end, largest * length, INFINITY) / length)
        work.check(work.spent)
    return largest


@cython.cfunc
def _ratios(tour: EulerTour, cuts: Flags) -> Floats:
    """Goes forward for each candidate's path inside, then back for its path outside.

    Lengths are only ever added, so a short path beside a long one keeps its precision.
    """
    count = tour.candidates.count
    lengths = tour.candidates.lengths
    inside = new_floats(count + 1)
    before = new_floats(count + 1)  # The path along its outer face, up to the candidate.
    path = new_floats(tour.depth + 1)
    face = 0
    for index in range(tour.size):
        poll()
        path[face] += tour.walls[index]
        step = tour.steps[index]
        if step >= 0:
            before[step] = path[face]
            face += 1
            path[face] = 0
        else:
            inside[~step] = lengths[~step] if cuts[~step] else path[face]
            face -= 1
            path[face] += inside[~step]

    ratios = new_floats(count)
    for candidate in range(count):
        ratios[candidate] = 1 if tour.bridges[candidate] else INFINITY
    for index in range(tour.size - 1, -1, -1):
        poll()
        step = tour.steps[index]
        if step >= 0:
            face -= 1
            path[face] += inside[step]
        else:
            outside = 0.0
            if ~step != count:
                outside = lengths[~step] if cuts[~step] else before[~step] + path[face]
                ratios[~step] = min(inside[~step], outside) / lengths[~step]
            face += 1
            path[face] = outside
        path[face] += tour.walls[index]
    return ratios
