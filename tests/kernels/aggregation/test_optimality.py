"""The search against the exact optimum, and on maps whose best answer is plain."""

import itertools
import math
import random

import numpy as np
import pytest
import shapely

from pg_generalize import aggregate_areas
from tests.kernels.aggregation.brute_force import Problem, least_cost
from tests.kernels.aggregation.shapes import small_problem


def strips(*widths):
    edges = itertools.pairwise(itertools.accumulate(widths, initial=0))
    return [shapely.box(west, 0, east, 1) for west, east in edges]


def summary(rows):
    return sorted((row.members, row.class_, row.class_change) for row in rows)


@pytest.mark.parametrize("seed", range(80))
def test_up_to_12_pieces_get_the_exact_optimum(seed):
    problem = small_problem(random.Random(seed))
    assert problem.cost(problem.solve()) == pytest.approx(least_cost(problem), rel=1e-9)


def test_small_areas_join_across_a_gap_that_the_greedy_merge_loses_them_in():
    geoms, classes = strips(20, 4, 1, 5, 20), ["wood", "town", "field", "town", "wood"]
    assert summary(aggregate_areas(geoms, classes, 10, 0)) == [
        ([0], "wood", 0),
        ([1, 2, 3], "town", 1),
        ([4], "wood", 0),
    ]


def test_a_cut_lets_a_region_take_only_a_bay_of_its_neighbour():
    bay = shapely.from_wkt("POLYGON ((2 2, 8 2, 8 4.5, 10 4.5, 10 5.5, 8 5.5, 8 8, 2 8, 2 2))")
    town, wood = shapely.box(0, 0, 10, 10) - bay, shapely.box(10, 0, 40, 10) | bay
    whole = aggregate_areas([town, wood], ["town", "wood"], 90, tau=math.inf)
    assert summary(whole) == [([0, 1], "wood", 62)]
    cut = aggregate_areas([town, wood], ["town", "wood"], 90)
    assert summary(cut) == [([0, 1], "town", 36), ([1], "wood", 0)]


def test_distances_go_from_the_old_class_to_the_new():
    geoms, classes = strips(10, 1, 10), ["wood", "scrub", "field"]
    for new, members in ("wood", [0, 1]), ("field", [1, 2]):
        table = {"scrub": {new: 0.25}, "wood": {"scrub": 0.5}, "absent": {"wood": 0}}
        assert (members, new, 0.25) in summary(aggregate_areas(geoms, classes, 5, 0, table))


def land_cover(seed, side):
    cells = [shapely.box(x, y, x + 1, y + 1) for x in range(side) for y in range(side)]
    return cells, np.random.default_rng(seed).choice(list("abcd"), len(cells)).tolist()


def test_a_class_with_huge_distances_grows_instead_of_vanishing():
    cells, classes = land_cover(1, 30)
    ponds = range(95, len(cells), 137)
    for pond in ponds:
        classes[pond] = "water"
    rows = aggregate_areas(
        cells, classes, 25, class_distances={"water": dict.fromkeys("abcd", 1e9)}
    )
    assert {member for row in rows if row.class_ == "water" for member in row.members} >= {*ponds}


def test_more_effort_never_costs_more_and_beats_the_greedy_merge():
    problem = Problem(*land_cover(2, 30), min_area=15, compactness=0.06)
    costs = [problem.cost(problem.solve(effort=effort)) for effort in (0, 0.1, 1, 2)]
    assert costs == sorted(costs, reverse=True)
    assert costs[2] < 0.95 * costs[0]
