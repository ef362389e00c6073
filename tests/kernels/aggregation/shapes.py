"""Random coverages with classes, and arguments that suit them."""

import itertools
import math

import shapely

from tests.kernels.aggregation.brute_force import Problem
from tests.kernels.simplify.layer.shapes import any_coverage, raster


def bricks(rng):
    """Rows of boxes with gaps, whose corners lie on their neighbours' edges."""
    rows = itertools.pairwise(sorted(rng.sample(range(12), rng.randint(2, 5))))
    found = [
        shapely.box(west, south, east, north)
        for south, north in rows
        for west, east in itertools.pairwise([0, *sorted(rng.sample(range(1, 14), 3)), 14])
    ]
    return [brick for brick in found if rng.random() < 0.9] or found


def traced_raster(rng):
    """Without vertices on straight runs."""
    return list(shapely.simplify(raster(rng), 0))


def problem_for(rng, geoms):
    names = "abcde"[: rng.randint(2, 5)]
    total = sum(shapely.area(geoms))
    problem = Problem(
        geoms,
        [rng.choice(names) for _ in geoms],
        min_area=total * rng.choice([0, 0.05, 0.1, 0.2, 0.3, 0.5, 2]) * rng.uniform(0.7, 1),
        compactness=math.sqrt(total) * rng.choice([0, 0.003, 0.02, 0.1]),
        tau=rng.choice([1.2, 2, 4, math.inf]),
    )
    if rng.random() < 0.5:
        for old, new in itertools.permutations(names, 2):
            if rng.random() < 0.6:
                distance = rng.choice([0, 0.1, 0.3, 0.7, 2, 1000])
                problem.class_distances.setdefault(old, {})[new] = distance
    if rng.random() < 0.4:
        problem.class_min_areas = {rng.choice(names): total * rng.uniform(0, 0.5)}
    return problem


def any_problem(rng):
    return problem_for(rng, rng.choice([any_coverage, any_coverage, bricks, traced_raster])(rng))


def small_problem(rng):
    """With 5 to 12 pieces."""
    while True:
        problem = any_problem(rng)
        if 5 <= len(problem.pieces()[0]) <= 12:
            return problem
