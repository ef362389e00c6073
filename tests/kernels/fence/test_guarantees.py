import math
import random

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

from pg_generalize import geofence
from tests.kernels.fence.checks import checked_fence, sharpest_corner
from tests.support.shapes import BAY, any_polygons, regular_polygon, seeded, simple_polygon


def any_budget(rng):
    return rng.choice([4, 5, 6, rng.randint(7, 20), rng.randint(7, 60), 5000])


def any_part(rng):
    draw = rng.choice([rng.uniform, rng.randint])
    places = [(draw(0, 10), draw(0, 10)) for _ in range(rng.randint(2, 12))]
    line = shapely.LineString([(-1, 0), *places])
    return rng.choice([shapely.MultiPoint(places), line, any_polygons(rng)])


@given(seeded)
def test_polygons_are_covered(rng):
    checked_fence(any_polygons(rng), any_budget(rng))


@settings(max_examples=settings().max_examples // 3)
@given(seeded)
def test_collections_are_covered(rng):
    spread, offset = rng.choice([0, 5, 30, 1e5]), rng.choice([0, 1e7])
    parts = [
        shapely.transform(
            any_part(rng),
            lambda xy: xy + offset + spread * rng.random() * np.array([1, rng.random()]),
        )
        for _ in range(rng.randint(1, 3))
    ]
    checked_fence(shapely.GeometryCollection(parts), any_budget(rng))


@given(seeded)
def test_overlapping_polygons_are_covered_in_spite_of_rounded_crossings(rng):
    parts = [simple_polygon(rng, 6) for _ in range(3)]
    checked_fence(shapely.GeometryCollection(parts), rng.choice([12, 1000]))


@pytest.mark.parametrize("max_points", [4, 5, 50, 2**31 - 1])
@pytest.mark.parametrize(
    "wkt",
    [
        "POINT (0 0)",
        "POINT (500000 6000000)",
        "POINT (180 90)",
        "POINT (1e100 -1e100)",
        "MULTIPOINT (3 4, 3 4)",
        "MULTIPOINT (0 0, 1e-200 1e-200)",
        "MULTIPOINT (1 1, 1.0000000000000002 1)",
        "LINESTRING (0 0, 1000 0)",
        "LINESTRING (0 0, 1 3, 2 6, 1 3)",
        "LINESTRING (-180 -90, -180 90)",
        "LINESTRING (-1e30 -1e30, 1e30 1e29)",
        "POLYGON ((-180 -90, 180 -90, 180 90, 0 0, -180 90, -180 -90))",
    ],
)
def test_degenerate_input(wkt, max_points):
    shape = shapely.from_wkt(wkt)
    fence = checked_fence(shape, max_points)
    world = shapely.box(-180, -90, 180, 90)
    assert world.covers(fence) or not world.covers(shape) or max_points == 4


def test_a_straight_line_gets_a_strip_with_room_on_both_sides():
    line = shapely.LineString([(0, 0), (1000, 70)])
    fence = checked_fence(line, 500)
    assert len(fence.exterior.coords) < 12
    assert fence.contains_properly(line)
    assert 0.2 < fence.area / line.length < 4


def test_a_polygon_that_fits_only_loses_its_holes():
    bay = shapely.from_wkt(BAY)
    holed = bay.difference(shapely.box(2, 2, 4, 4)).segmentize(4)
    assert geofence(shapely.from_wkt(BAY), 13).equals(bay)
    assert geofence(holed, 1000).equals(shapely.Polygon(holed.exterior))


def test_a_corridor_between_far_parts_has_width():
    parts = shapely.MultiPolygon([shapely.box(0, 0, 100, 100), shapely.box(900, 700, 1000, 800)])
    fence = checked_fence(parts, 50)
    width = math.sqrt(parts.convex_hull.area) / 200
    assert fence.buffer(-0.3 * width).geom_type == "Polygon"
    assert fence.area < 1.2 * parts.area


def test_a_tapering_cape_gets_no_needle():
    body = regular_polygon(40, 300)
    cape = shapely.Polygon([(0, -30), (900, -1), (900, 1), (0, 30)])
    assert sharpest_corner(checked_fence(body.union(cape), 12)) > 15


def test_a_tangle_of_lines():
    rng = random.Random(1)
    checked_fence(shapely.LineString([(rng.random(), rng.random()) for _ in range(3000)]), 20)


def test_thousands_of_parts():
    centres = shapely.points(np.random.default_rng(1).uniform(0, [3000, 300], (2200, 2)))
    parts = shapely.GeometryCollection(list(shapely.buffer(centres, 0.5, quad_segs=1)))
    assert checked_fence(parts, 12).area < 1.01 * parts.convex_hull.area


def test_z_comes_from_the_nearest_vertex():
    chipped = shapely.Polygon([(0, 0, 1), (9, 0, 2), (9, 8.5, 3), (8, 9, 4), (0, 9, 5)])
    heights = shapely.get_coordinates(geofence(chipped, 5), include_z=True)[:, 2]
    assert heights.tolist() == [1, 2, 3, 5, 1]
