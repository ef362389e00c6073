"""How near the fewest links the results are, the lower bound, and budgets of points."""

import math
import random
import re

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

from pg_generalize import min_link_simplify, min_link_simplify_detail, min_link_tolerance
from tests.kernels.simplify.checks import any_line, checked, walk
from tests.kernels.simplify.frechet import fewest_sampled_links, xy
from tests.support.shapes import any_polygons, regular_polygon, seeded


def test_no_more_links_than_a_dense_search():
    rng = random.Random(1)
    for _ in range(40):
        points, tolerance = walk(rng, 9), rng.uniform(0.2, 1)
        found = min_link_simplify_detail(
            shapely.LineString(points), tolerance, preserve_topology=False
        )
        assert found.lower_bound <= found.links <= fewest_sampled_links(points, tolerance)


def test_sharp_turns_take_no_more_links_than_a_dense_search():
    """After one, the best link may start on the near side of a disc, off every window."""
    rng = random.Random(3)
    for _ in range(15):
        bearings = np.cumsum([rng.choice([-1, 1]) * rng.uniform(1.3, 2.8) for _ in range(7)])
        places = np.cumsum([rng.uniform(1.5, 4) * np.exp(1j * bearing) for bearing in bearings])
        points = np.c_[places.real, places.imag].tolist()
        found = min_link_simplify_detail(shapely.LineString(points), 1, preserve_topology=False)
        assert found.links <= fewest_sampled_links(points, 1)


@given(seeded)
def test_the_lower_bound_admits_a_planted_path(rng):
    planted = shapely.LineString(walk(rng, rng.randint(2, 12)))
    points = xy(planted.segmentize(0.5) if planted.is_valid else planted)
    tolerance = 10 ** rng.uniform(-3, 0)
    angles = np.array([rng.uniform(0, 2 * math.pi) for _ in points])
    noisy = shapely.LineString(points + tolerance * np.c_[np.cos(angles), np.sin(angles)])
    assert min_link_simplify_detail(noisy, tolerance).lower_bound <= len(planted.coords) - 1


@pytest.mark.parametrize("tolerance", [0.1, 1, 10])
def test_a_circle_takes_at_most_one_link_more_than_the_fewest(tolerance):
    fewest = math.ceil(math.pi / math.acos((1000 - tolerance) / (1000 + tolerance)))
    _, links, lower_bound = min_link_simplify_detail(regular_polygon(20_000, 1000), tolerance)
    assert 0.9 * fewest <= lower_bound <= fewest <= links <= fewest + 1


def test_a_zigzag_within_the_tolerance_of_a_line_needs_no_turn_of_its_own():
    zigzag = shapely.LineString([(3 * x, 0.9 * (-1) ** x) for x in range(100)])
    assert len(checked(zigzag, 1).coords) <= 4
    assert len(zigzag.simplify(1).coords) > 50


def test_a_search_longer_than_its_memory():
    rng = random.Random(2)
    line = shapely.LineString([(x, rng.uniform(0, 9)) for x in range(40_000)])
    assert len(checked(line, 0.5).coords) < 32_000


def count(geometry, tolerance, preserve_topology=True):
    result = min_link_simplify(geometry, tolerance, preserve_topology=preserve_topology)
    return shapely.get_num_coordinates(result)


@settings(max_examples=settings().max_examples // 2)
@given(seeded)
def test_a_budget_is_met_within_one_percent_or_the_least_is_named(rng):
    shape, topology = rng.choice([any_line, any_polygons])(rng), rng.random() < 0.7
    budget = rng.randint(1, shapely.get_num_coordinates(shape))
    try:
        tolerance = min_link_tolerance(shape, budget, preserve_topology=topology)
    except ValueError as error:
        least = int(re.search(r"Pass (\d+) as max_points", str(error))[1])
        assert least > budget
        budget = least
        tolerance = min_link_tolerance(shape, budget, preserve_topology=topology)
    assert count(shape, tolerance, topology) <= budget
    assert tolerance == 0 or count(shape, tolerance / 1.01, topology) > budget


HOLED = shapely.from_wkt("POLYGON((0 0,0 40,40 40,40 0,0 0),(8 32,36 32,20 8,8 32))")


def test_a_budget_that_few_tolerances_meet_is_found():
    assert count(HOLED, min_link_tolerance(HOLED, 8)) == 8
    with pytest.raises(ValueError, match="must be at least 8 for this geometry, got 7"):
        min_link_tolerance(HOLED, 7)


def test_a_count_is_called_the_least_only_if_that_is_proved():
    loop = shapely.LineString([(0, 0), (9, 0), (9, 9), (0, 9), (0, 0)])
    with pytest.raises(ValueError, match="no tolerance for max_points 3: the fewest found is 4"):
        min_link_tolerance(loop, 3)


def test_budgets_at_the_extremes():
    circle = regular_polygon(64)
    assert min_link_tolerance(circle, 65) == 0
    assert min_link_tolerance(circle, 64) > 0
    assert min_link_tolerance(shapely.Polygon(), 1) == 0
    assert min_link_tolerance(shapely.Point(1, 1), 1) == 0
    with pytest.raises(ValueError, match="at least 4 for this geometry, got 3"):
        min_link_tolerance(circle, 3)
    with pytest.raises(ValueError, match="at least 2 for this geometry, got 1"):
        min_link_tolerance(shapely.MultiPoint([(0, 0), (0, 0)]), 1)
    with pytest.raises(TypeError, match="max_points must be one or more integers"):
        min_link_tolerance(circle, 9.5)


def test_arrays_are_broadcast():
    lines = [shapely.LineString([(0, 0), (10, 0), (2, 0), (12, 0)]), None]
    found = min_link_simplify_detail(lines, [[1], [4.5]])
    assert found.links.tolist() == found.lower_bound.tolist() == [[3, 0], [1, 0]]
    assert found.geom[0, 1] is None
    np.testing.assert_allclose(min_link_tolerance(lines, [2, 2]), [4, np.nan], rtol=0.01)


def test_a_budget_is_met_by_a_line_smaller_than_its_rounding_margin():
    zigzag = shapely.LineString([(2**52 + i, 2**52 + i % 2) for i in range(9)])
    assert len(min_link_simplify(zigzag, min_link_tolerance(zigzag, 2)).coords) == 2
