"""What is skipped for speed changes nothing: the triangulation of plain rings, and the search."""

import math
import random

import numpy as np
import pytest
import shapely
from hypothesis import given

from pg_generalize import min_link_coverage, min_link_simplify, min_link_simplify_detail
from tests.kernels.simplify.checks import any_tolerance, checked, spiral
from tests.kernels.simplify.frechet import fewest_sampled_links, xy
from tests.support.shapes import any_polygons, seeded


def grid_ring(rng, x, y, radius):
    """A star on whole numbers. Rounding and a stray vertex may make it touch or cross itself."""
    count = rng.choice([3, 4, 8, 9, 17, 25, 40])
    count = min(count, 2 * radius + 1)
    points = []
    for step in range(count):
        angle, reach = 2 * math.pi * step / count, radius * rng.uniform(0.7, 1)
        points.append((round(x + reach * math.cos(angle)), round(y + reach * math.sin(angle))))
    if rng.random() < 0.2:
        (ax, ay), (bx, by) = points[rng.randrange(count) - 1], rng.choice(points)
        points[rng.randrange(count)] = rng.choice([(ax, ay), ((ax + bx) / 2, (ay + by) / 2)])
    start = rng.randrange(count)
    return (points[start:] + points[:start])[:: rng.choice([1, -1])]


def grid_polygons(rng):
    """Rings of each part, which may be nested in any way, touch or cross."""
    radii = sorted(rng.sample([2, 5, 12, 30, 70], rng.randint(1, 4)), reverse=rng.random() < 0.8)
    parts = []
    for radius in radii:
        ring = grid_ring(rng, rng.choice([0, 0, 3, 9, 90]), rng.randint(-1, 1), radius)
        if parts and rng.random() < 0.6:
            rng.choice(parts).append(ring)
        else:
            parts.append([ring])
    return parts


def outcome(call, parts):
    shape = shapely.MultiPolygon([(shell, holes) for shell, *holes in parts])
    try:
        result = call(shape)
    except ValueError as error:
        assert not shape.is_valid
        return str(error)
    assert result.is_valid
    return result.normalize().wkb


@given(seeded)
def test_plain_polygons_are_read_as_a_triangulation_reads_them(rng):
    """A repeated point is not plain."""
    for _ in range(4):
        parts, tolerance = grid_polygons(rng), rng.choice([0, 0.1, 2, 9])
        repeated = [[ring[:2] + ring[1:] for ring in part] for part in parts]
        for call in (
            lambda shape, tolerance=tolerance: min_link_simplify(shape, tolerance),
            lambda shape: min_link_coverage([shape], 0)[0],
        ):
            assert outcome(call, parts) == outcome(call, repeated)


def test_a_crossing_is_found_where_boxes_pile_up():
    coil = np.array(xy(spiral(300, 8)))
    ring = np.r_[coil, (coil * (1 - 0.3 / np.hypot(*coil.T))[:, None])[::-1]]
    assert min_link_simplify(shapely.Polygon(ring), 0).equals(shapely.Polygon(ring))
    ring[len(coil) - 3] *= 0.99
    with pytest.raises(ValueError, match="a ring crosses itself"):
        min_link_simplify(shapely.Polygon(ring), 0)


@given(seeded)
def test_a_settled_polygon_is_what_the_whole_simplifier_returns(rng):
    shape, tolerance = any_polygons(rng), any_tolerance(rng) / rng.choice([1, 30])
    assert min_link_simplify(shape, tolerance).wkb == checked(shape, tolerance).wkb


def test_a_straight_vertex_goes_although_rounding_gives_it_a_gap():
    for step in range(1, 40):
        shape = shapely.Polygon([(0, 0), (step, 3 * step), (41, 123), (-7, 90)])
        assert len(xy(min_link_simplify(shape, 0))) == 4


def walls(rng, count):
    """Long walls at right angles, with steps and slight bends between them."""
    points, heading = [(0.0, 0.0)], 0.0
    while len(points) < count:
        heading += rng.choice([math.pi / 2, -math.pi / 2, rng.gauss(0, 0.3)])
        length = rng.choice([rng.uniform(0.3, 3), rng.uniform(6, 12), rng.uniform(6, 12)])
        x, y = points[-1]
        points.append((x + length * math.cos(heading), y + length * math.sin(heading)))
    return points


def test_walls_take_no_more_links_than_a_dense_search():
    rng = random.Random(1)
    for _ in range(20):
        points = walls(rng, 10)
        found = min_link_simplify_detail(shapely.LineString(points), 1, preserve_topology=False)
        assert found.lower_bound <= found.links <= fewest_sampled_links(points, 1)


def test_firm_corners_stay_while_the_rest_of_their_line_is_simplified():
    stairs = [(20 * ((step + 1) // 2), 20 * (step // 2)) for step in range(12)]
    wiggle = [(120 + 2 * step, 100 + 0.8 * (-1) ** step) for step in range(1, 30)]
    result = xy(checked(shapely.LineString(stairs + wiggle), 1))
    assert np.array_equal(result[:10], stairs[:10])
    assert len(result) <= 13
