"""The guarantees of ST_SimplifyLayer, for any members and any combination of options."""

import math
import random
import re

import pytest
import shapely
from hypothesis import example, given, settings
from shapely import affinity

from pg_generalize import min_link_coverage, simplify_layer, simplify_layer_detail
from pg_generalize._operations import layer
from tests.kernels.simplify.layer.layer_checks import check_layer, parts
from tests.kernels.simplify.layer.shapes import (
    any_barriers,
    any_coverage,
    any_layer,
    any_lines,
    any_points,
    cut_out,
)
from tests.support.shapes import seeded

OWN, PENDING, FINISHED = range(3)
TOLERANCES = [0, 0.1, 0.3, 0.7, 1.5, 4, 50]

fewer = settings(max_examples=settings().max_examples // 3)
few = settings(max_examples=settings().max_examples // 10)


def any_call(rng):
    """Members, a tolerance, and options other than those that clean the layer or set a budget."""
    options = {}
    if rng.random() < 0.25:
        geoms = any_lines(rng)
        geoms += any_points(rng, geoms)[: rng.randrange(3)]
        options["side"] = rng.choice(["left", "right"])
    else:
        geoms = any_layer(rng)
    if rng.random() < 0.3:
        options["tolerances"] = [rng.choice([None, None, math.inf, *TOLERANCES]) for _ in geoms]
    if rng.random() < 0.3:
        options["keep_boundary"] = True
    if rng.random() < 0.3:
        options["barriers"] = any_barriers(rng, geoms)
    return geoms, rng.choice(TOLERANCES), options


def step(window, roles, name, tolerance, options):
    barriers = options.get("barriers")
    (results,) = layer.take_step(
        [geom.wkb for geom in window],
        roles,
        name,
        tolerance,
        options.get("side", "both"),
        options.get("tolerances"),
        options.get("keep_boundary", False),
        None if barriers is None else barriers.wkb,
        options.get("min_area", 0),
        options.get("keep_members", True),
        options.get("snap", 0),
        1,
        0,
    )
    return [result and shapely.from_wkb(result) for result in results]


def one_pass(geoms, batches, name, tolerance, options):
    """Each window has only the rows that it must have."""
    state, own = list(geoms), options.get("tolerances")
    widest = max(limit or 0 for limit in [tolerance, *(own or [])])
    reach = {"snap": options.get("snap", 0), "min_area": 0, "simplify": widest}[name]
    for batch in sorted({*batches}):
        mine = [geom for geom, its in zip(state, batches, strict=True) if its == batch]
        mine = shapely.envelope(mine) if name == "min_area" else mine  # For islands in holes.
        is_near = [(shapely.distance(geom, mine) <= reach + 1e-7).any() for geom in state]
        rows = [row for row in range(len(state)) if is_near[row]]
        roles = [
            OWN if batches[row] == batch else PENDING if batches[row] > batch else FINISHED
            for row in rows
        ]
        cut = options | {"tolerances": own and [own[row] for row in rows]}
        results = step([state[row] for row in rows], roles, name, tolerance, cut)
        for row, result in zip(rows, results, strict=True):
            state[row] = state[row] if result is None else result
    return state


@given(seeded)
def test_any_layer_under_any_options(rng):
    geoms, tolerance, options = any_call(rng)
    check_layer(simplify_layer(geoms, tolerance, **options), geoms, tolerance, **options)


@fewer
@given(seeded)
def test_steps_keep_the_guarantees(rng):
    geoms, tolerance, options = any_call(rng)
    batches = [rng.randrange(4) for _ in geoms]
    check_layer(
        one_pass(geoms, batches, "simplify", tolerance, options), geoms, tolerance, **options
    )


def any_cleaning(rng):
    options = {"snap": rng.choice([0, 0.02, 0.3]), "min_area": rng.choice([0, 0.4, 1.5, 6.1])}
    return options | {"keep_members": rng.random() < 0.5}


def cleaned(geoms, batches, options):
    for name in ("snap", "min_area"):
        geoms = one_pass(geoms, batches, name, 0, options)
    return geoms


def check_small_parts(results, options):
    """With `keep_members`, one polygon of each member may be small."""
    for result in results:
        small = [part for part in parts(result) if 0 < part.area < options["min_area"] * (1 - 1e-9)]
        assert len(small) <= options["keep_members"]


@fewer
@given(seeded)
def test_the_guarantees_refer_to_what_cleaning_has_left(rng):
    geoms, tolerance, options = any_call(rng)
    options |= any_cleaning(rng)
    results = simplify_layer(geoms, tolerance, **options)
    check_layer(results, cleaned(geoms, [0] * len(geoms), options), tolerance, **options)
    check_small_parts(results, options)


@fewer
@given(seeded)
def test_three_passes_keep_the_guarantees(rng):
    geoms, tolerance, options = any_call(rng)
    options |= any_cleaning(rng)
    batches = [rng.randrange(4) for _ in geoms]
    left = cleaned(geoms, batches, options)
    results = one_pass(left, batches, "simplify", tolerance, options)
    check_layer(results, left, tolerance, **options)
    check_small_parts(results, options)


@fewer
@given(seeded)
def test_the_order_of_the_members_does_not_matter(rng):
    geoms, tolerance, options = any_call(rng)
    results = simplify_layer(geoms, tolerance, **options)
    if "tolerances" in options:
        options["tolerances"].reverse()
    assert list(simplify_layer(geoms[::-1], tolerance, **options)) == list(results[::-1])


@example(random.Random(68453))
@given(seeded)
def test_a_coverage_comes_back_as_from_the_strict_function(rng):
    geoms = rng.choice([any_coverage, any_lines, lambda rng: cut_out(rng)[1]])(rng)
    tolerance = rng.choice(TOLERANCES)
    assert list(simplify_layer(geoms, tolerance)) == list(min_link_coverage(geoms, tolerance))


@few
@given(seeded)
def test_a_budget_is_met_by_the_tolerance_that_the_detail_gives(rng):
    geoms, _, options = any_call(rng)
    options |= any_cleaning(rng)
    least = rng.choice([0, 0.05])
    points = shapely.get_num_coordinates(simplify_layer(geoms, least, **options)).sum()
    budget = int(points * rng.uniform(0.75, 1.05)) + 1
    try:
        results, used = simplify_layer_detail(geoms, least, max_points=budget, **options)
    except ValueError as error:
        budget = int(re.search(r"Pass (\d+) as max_points", str(error))[1])
        results, used = simplify_layer_detail(geoms, least, max_points=budget, **options)
    assert shapely.get_num_coordinates(results).sum() <= budget
    assert list(results) == list(simplify_layer(geoms, used, **options))
    if used > least:
        finer = simplify_layer(geoms, max(used / 1.01, least), **options)
        assert shapely.get_num_coordinates(finer).sum() > budget or used < 1e-9


@pytest.mark.parametrize("kept", [slice(2, None), slice(None, -2), slice(None, None, 3)])
def test_far_members_do_not_change_a_result(kept):
    notched = shapely.from_wkt("POLYGON((0 0,9 0,9 9,5 9,5 1,4 1,4 9,0 9,0 0))")
    row = [affinity.translate(notched, 20 * index) for index in range(30)]
    assert list(simplify_layer(row[kept], 2.388)) == list(simplify_layer(row, 2.388)[kept])


def test_a_patch_between_close_nodes_is_not_flattened():
    patch = shapely.Polygon([(0, 0), (30, 0), (30, 29.9), (30, 30), (0, 30)])
    east = shapely.Polygon([(30, 29.9), (200, 29.9), (200, 200), (30, 30)])
    south = shapely.Polygon([(0, 0), (-200, -200), (200, 29.9), (30, 29.9), (30, 0)])
    assert simplify_layer([patch, east, south], 30)[0].area > 200
