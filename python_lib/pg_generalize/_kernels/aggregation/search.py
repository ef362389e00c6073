"""The schedule: a greedy merge, then rounds of annealing, each crossed with the best so far.

A round does not depend on how many follow, so more effort never gives a dearer result.
"""

from typing import Final

import cython

from pg_generalize._kernels.aggregation.adjacency import PieceGraph
from pg_generalize._kernels.aggregation.annealing import Annealer
from pg_generalize._kernels.aggregation.crossover import cross
from pg_generalize._kernels.aggregation.labelling import Labelling
from pg_generalize._kernels.aggregation.merging import RegionMerger
from pg_generalize._kernels.geometry.arrays import new_ints

# Rounds at an effort of 1. A small input gets more, up to so many rounds times pieces.
_ROUNDS: Final = 6
_MOST_ROUNDS: Final = 100
_SMALL_WORK: Final = 4000

# The schedule of a round, in the units of `scales`. It was tuned on real land cover.
_STAGES: Final = 10
_SWEEPS_PER_STAGE: Final = 10
_TEMPERATURE: Final = 0.12
_COOLING: Final = 0.975
_PRESSURE: Final = 0.12
_PRESSING: Final = 1.027
# Then the pressure doubles with each sweep, until even a huge piece gives way to a short region.
_QUENCH_SWEEPS: Final = 10
# At the end no move may make a region short.
_POLISH_SWEEPS: Final = 8
_FORBIDDING: Final = 1e30


@cython.cfunc
def cheapest_labelling(graph: PieceGraph, effort: float) -> Labelling:
    """Its regions are numbered from 0."""
    labelling = Labelling(graph)
    merger = RegionMerger(labelling)
    labelling.assign(graph.classes)
    merger.merge_short_regions()
    best = new_ints(graph.count)
    for piece in range(graph.count):
        best[piece] = labelling.labels[piece]
    annealer = Annealer(labelling)
    rounds = effort * max(_ROUNDS, min(_MOST_ROUNDS, _SMALL_WORK // graph.count))
    done = 0
    while done < rounds and len(graph.neighbours) > 0:
        # Fresh starts find other regions, and a start from the best differs from it in few places.
        labelling.assign(best if done % 3 == 2 else graph.classes)
        _anneal(annealer, done >= _ROUNDS)
        _finish(annealer, merger)
        cross(graph, best, labelling.labels)
        done += 1
    labelling.assign(best)
    return labelling


@cython.cfunc
def _anneal(annealer: Annealer, is_varied: cython.bint) -> cython.void:
    annealer.temperature, annealer.pressure = _TEMPERATURE, _PRESSURE
    if is_varied:
        annealer.temperature *= (1 << annealer.random_below(6)) / 2.0
        annealer.pressure *= (1 << annealer.random_below(6)) / 4.0
    for _ in range(_STAGES):
        annealer.run(_SWEEPS_PER_STAGE, _COOLING, _PRESSING)
    annealer.run(_QUENCH_SWEEPS, 0.5, 2)


@cython.cfunc
def _finish(annealer: Annealer, merger: RegionMerger) -> cython.void:
    merger.merge_short_regions()
    merger.reclass_regions()
    annealer.temperature, annealer.pressure = 0, _FORBIDDING
    annealer.run(_POLISH_SWEEPS, 1, 1)
    merger.merge_short_regions()  # Rounding may have let a region slip below its least area.
