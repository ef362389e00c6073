"""The twins that simplify, at any place and extent, measured with pyproj."""

import random
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer

import pg_generalize
from examples.tracks import ewkb
from pg_generalize import (
    min_link_simplify_geo,
    min_link_tolerance_geo,
    simplify_layer_geo,
    simplify_track_geo,
)
from tests.kernels.globe import checks, shapes
from tests.kernels.globe.checks import EDGES, WGS84, farthest
from tests.support.compiled import patched

SEEDS = st.integers(0, 2**32)
FEW = settings(max_examples=settings().max_examples // 10)
SLACK = 1 + 1e-6
points_in = shapely.get_num_coordinates


def assert_within(result, given, tolerance, side, edges):
    """Where parts merge or go, only the result's own lines are sure to be near."""
    if not result.is_empty:
        assert farthest(result, given, tolerance / 2, edges) <= tolerance * SLACK
    if side == "both":
        assert farthest(given, result, tolerance / 2, edges) <= tolerance * SLACK


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("side", ["both", "outer", "inner"])
@FEW
@given(SEEDS)
def test_islands_anywhere(edges, side, seed):
    rng = random.Random(seed)
    radius = rng.choice([30, 3e4, 1.5e6])
    island, tolerance = shapes.island(rng, edges, radius), radius * rng.choice([0.03, 0.1, 0.3])
    result = min_link_simplify_geo(island, tolerance, side, edges=edges)
    assert checks.is_valid(result, edges)
    assert points_in(result) < points_in(island)
    assert_within(result, island, tolerance, side, edges)
    if side != "both":
        assert checks.covers(*((result, island) if side == "outer" else (island, result)), edges)
    if edges == "straight":
        assert result.is_empty or shapely.box(-180, -90, 180, 90).covers(result)
        for longitude in (-180, 180):
            met = checks.latitudes_at(island, longitude)
            assert met.is_empty or checks.latitudes_at(result, longitude).equals(met)


@pytest.mark.parametrize("edges", EDGES)
@settings(max_examples=settings().max_examples // 20)
@given(SEEDS)
def test_inner_keeps_and_outer_leaves_all_that_is_deep(edges, seed):
    rng = random.Random(seed)
    island, tolerance = shapes.island(rng, edges, 5e5), rng.choice([4e4, 1e5])
    around = checks.samples(min_link_simplify_geo(island, 3e5, "outer", edges=edges), 1e5, edges)
    own = checks.samples(island, 1e5, edges)
    ends = [np.array(rng.choices(points, k=300)) for points in (own, np.vstack([own, around]))]
    probes = checks.between(*ends, np.array([rng.random() for _ in range(300)]), edges)
    deep = shapely.points(probes[checks.distances(probes, island, 2e4, edges) > tolerance * 1.001])
    centre = checks.centre_of(island)
    held = checks.as_read(island, centre, edges).contains(checks.as_read(deep, centre, edges))
    for side in ("outer", "inner"):
        result = checks.as_read(
            min_link_simplify_geo(island, tolerance, side, edges=edges), centre, edges
        )
        assert (result.contains(checks.as_read(deep, centre, edges)) == held).all()


@pytest.mark.parametrize("side", ["both", "outer", "inner"])
@settings(max_examples=settings().max_examples // 50)
@given(SEEDS)
def test_polygons_that_no_hemisphere_holds(side, seed):
    rng = random.Random(seed)
    land, tolerance = shapes.continents(rng), rng.choice([1e5, 3e5])
    result = min_link_simplify_geo(land, tolerance, side, edges="great_circle")
    assert points_in(result) < 0.8 * points_in(land)
    assert_within(result, land, tolerance, side, "great_circle")
    assert len(result.geoms) == len(land.geoms) or side == "inner"
    for part in result.geoms:
        centre = checks.centre_of(part)
        source = max(land.geoms, key=lambda other: checks.centre_of(other) @ centre)
        assert checks.is_valid(part, "great_circle")
        if side != "both":
            pair = (part, source) if side == "outer" else (source, part)
            assert checks.covers(*pair, "great_circle")


def test_a_polygon_round_a_whole_face_of_the_cube_stays_one():
    rng = random.Random(1)
    ring = [
        WGS84.fwd(23, 44, bearing, rng.uniform(8.4e6, 8.5e6))[:2] for bearing in range(0, 360, 2)
    ]
    cap = shapely.Polygon(ring, [shapes.blob(rng, -150, 80, 3e5).exterior])
    result = min_link_simplify_geo(cap, 1e5, edges="great_circle")
    assert (result.geom_type, len(result.interiors)) == ("Polygon", 1)
    assert points_in(result) < 40
    assert_within(result, cap, 1e5, "both", "great_circle")


@pytest.mark.parametrize("side", ["both", "left", "right"])
@pytest.mark.parametrize("edges", EDGES)
@settings(max_examples=settings().max_examples // 30)
@given(SEEDS)
def test_lines_round_the_world(edges, side, seed):
    rng = random.Random(seed)
    line = shapely.LineString(shapes.route(rng, edges, 3e5, 200)[:, :3])
    result = min_link_simplify_geo(line, 1e5, side, edges=edges)
    assert result.geom_type == "LineString"
    assert (result.coords[0], result.coords[-1]) == (line.coords[0], line.coords[-1])
    assert points_in(result) < points_in(line)
    assert_within(result, line, 1e5, "both", edges)


@pytest.mark.parametrize("edges", EDGES)
def test_what_needs_no_change_comes_back_bit_for_bit(edges):
    line = shapely.LineString([(-170.1, 3.3), (-60.7, 50.9), (70.3, -40.1), (179.9, 10.7)])
    triangle = shapely.Polygon([(10.1, 50.3), (10.7, 50.1), (10.3, 50.9)])
    for shape in (
        line,
        triangle,
        shapely.GeometryCollection([triangle, line, shapely.Point(0.1, 0.2)]),
    ):
        assert min_link_simplify_geo(shape, 10, edges=edges).wkb == shape.wkb


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("lat", [0, 45, 80])
def test_it_keeps_as_few_points_as_a_local_projection(edges, lat):
    coast = shapes.blob(random.Random(lat), 20, lat, 2e5, 1500)
    local = Transformer.from_crs(
        4326, f"+proj=stere +lat_0={lat} +lon_0=20 +ellps=WGS84", always_xy=True
    )
    planar = shapely.transform(coast, local.transform, interleaved=False)
    expected = points_in(pg_generalize.min_link_simplify(planar, 4000))
    assert points_in(min_link_simplify_geo(coast, 4000, edges=edges)) <= 1.05 * expected


def test_the_halves_of_a_cut_merge_on_great_circles():
    """They have different vertices along the cut."""
    east = shapely.Polygon([(179, 60), (180, 60), (180, 60.3), (180, 61), (179, 61)])
    west = shapely.Polygon([(-180, 60), (-179, 60), (-179, 61), (-180, 61), (-180, 60.7)])
    result = min_link_simplify_geo(shapely.MultiPolygon([east, west]), 5000, edges="great_circle")
    assert (len(result.geoms), points_in(result)) == (1, 5)


@pytest.mark.parametrize("edges", EDGES)
def test_longitudes_may_run_to_360(edges):
    island = shapes.blob(random.Random(3), 180, -17, 1e5)
    result = min_link_simplify_geo(island, 1e4, "outer", edges=edges)
    assert result.geom_type == "Polygon"
    assert 178 < result.bounds[0] < 180 < result.bounds[2] < 182
    assert checks.covers(result, island, edges)


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("side", ["both", "outer"])
def test_a_budget_of_points(edges, side):
    rng = random.Random(4)
    land = shapes.continents(rng) if edges == "great_circle" else shapes.island(rng, edges, 1e6)
    budget = int(points_in(land) * 0.4)
    tolerance = min_link_tolerance_geo(land, budget, side, edges=edges)
    fits, fails = (
        min_link_simplify_geo(land, tolerance / by, side, edges=edges) for by in (1, 1.01)
    )
    assert points_in(fits) <= budget < points_in(fails)


def area_of(geometry):
    return abs(WGS84.geometry_area_perimeter(shapely.orient_polygons(geometry))[0])


@pytest.mark.parametrize("edges", EDGES)
def test_a_world_map_stays_a_coverage(edges):
    countries = shapes.world_map(random.Random(5))
    results = simplify_layer_geo(countries, 2e5, edges=edges)
    assert points_in(results).sum() < 0.5 * points_in(countries).sum()
    for result, country in zip(results, countries, strict=True):
        assert result.geom_type == "Polygon"
        assert checks.is_valid(result, edges)
        assert_within(result, country, 2e5, "both", edges)
    assert (shapely.bounds(results)[:, 0] == -180).sum() == 4  # Each has its own spelling.
    if edges == "straight":
        assert shapely.coverage_is_valid(results)
        whole = shapely.union_all(results)
        assert checks.latitudes_at(whole, 180).equals(checks.latitudes_at(whole, -180))
        return
    rings = [result.exterior.coords for result in results]
    rings = [[(abs(x) if abs(x) == 180 else x, y) for x, y in ring] for ring in rings]
    sides = {edge for ring in rings for edge in pairwise(ring)}
    assert all(min(abs(a[1]), abs(b[1])) > 75 for a, b in sides if (b, a) not in sides)


@pytest.mark.parametrize("edges", EDGES)
def test_a_layer_fits_its_budget(edges):
    results = simplify_layer_geo(shapes.world_map(random.Random(6)), 0, max_points=900, edges=edges)
    assert 850 < points_in(results).sum() <= 900


@pytest.mark.parametrize("edges", EDGES)
def test_areas_of_a_layer_are_square_metres_at_every_latitude(edges):
    rng = random.Random(7)
    islets = [shapes.blob(rng, rng.uniform(-170, 170), lat, 2e4) for lat in range(-80, 81, 8)]
    areas = np.array([area_of(islet) for islet in islets])
    least = 0.5 * (np.sort(areas)[9] + np.sort(areas)[10])
    results = simplify_layer_geo(islets, 5000, min_area=least, keep_members=False, edges=edges)
    assert (shapely.is_empty(results) == (areas < least)).all()
    assert all(result.is_empty or area_of(result) > 0.9999 * least for result in results)


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize(("gap", "closes"), [(9, True), (11, False)])
def test_snap_is_in_metres_at_every_latitude(edges, gap, closes):
    layer = []
    for lat in (0, 50, 75):
        east = WGS84.fwd(20, lat, 90, gap)[0]
        layer += [
            shapely.box(19.99, lat, 20, lat + 0.01),
            shapely.box(east, lat, 20.02, lat + 0.01),
        ]
    results = simplify_layer_geo(layer, 0, snap=10, edges=edges)
    assert shapely.intersects(results[::2], results[1::2]).tolist() == [closes] * 3


def track_of(fixes):
    header = np.array([0xC0000002, len(fixes)], "<u4")
    return shapely.from_wkb(b"\x01" + header.tobytes() + fixes.astype("<f8").tobytes())


def fixes_of(track):
    return shapely.get_coordinates(track, include_z=True, include_m=True)


def places_at(fixes, times, edges):
    edge = np.clip(np.searchsorted(fixes[:, 3], times, "right") - 1, 0, len(fixes) - 2)
    t = (times - fixes[edge, 3]) / (fixes[edge + 1, 3] - fixes[edge, 3])
    return checks.between(fixes[edge, :2], fixes[edge + 1, :2], t, edges)


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("measure", ["time", "xy", "xyz"])
@FEW
@given(SEEDS)
def test_tracks_of_any_length(edges, measure, seed):
    rng = random.Random(seed)
    step = rng.choice([10, 5e3, 2e5])
    fixes, tolerance = shapes.route(rng, edges, step, 200), step * rng.choice([0.3, 1])
    result = simplify_track_geo(track_of(fixes), tolerance, measure, edges=edges)
    kept = fixes_of(result)
    assert (kept == fixes[kept[:, 3].astype(int)]).all()
    assert (kept[0, 3], kept[-1, 3]) == (0, 199)
    assert len(kept) < 150
    assert_within(result, track_of(fixes), tolerance, "both", edges)
    if measure == "time":
        times = np.arange(0, 199, 0.25)
        lags = checks.metres(places_at(fixes, times, edges), places_at(kept, times, edges))
        assert lags.max() <= tolerance * SLACK


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("points", [1, 40])
def test_a_track_too_long_for_one_call_goes_in_several(edges, points):
    track = track_of(shapes.route(random.Random(1), edges, 2e5, 200))
    whole = simplify_track_geo(track, 2e5, edges=edges)
    with patched("globe.tracks", _POINTS_IN_A_CALL=points):
        assert simplify_track_geo(track, 2e5, edges=edges) == whole
    assert 2 < points_in(whole) < 150


@pytest.mark.parametrize("edges", EDGES)
def test_an_even_flight_keeps_only_its_ends(edges):
    t = np.linspace(0, 1, 300)
    places = checks.between(np.array([[-40.0, 40]]), np.array([[10.0, 62]]), t, edges)
    flight = track_of(np.column_stack([places, 0 * t, t]))
    assert points_in(simplify_track_geo(flight, 100, edges=edges)) == 2


@pytest.mark.parametrize("edges", EDGES)
def test_heights_count_in_metres(edges):
    hill = shapely.LineString([(10, 60, 0), (10.01, 60, 20), (10.02, 60, 0)])
    assert points_in(simplify_track_geo(hill, [19, 21], "xyz", edges=edges)).tolist() == [3, 2]


@pytest.mark.parametrize("edges", EDGES)
def test_a_time_that_falls_is_located_in_degrees(edges):
    track = shapely.from_wkb(ewkb(np.array([10 + 50j, 11 + 51j, 12.5 + 52j]), np.array([0, 2, 1])))
    with pytest.raises(ValueError, match=r"at vertex 3, POINT\(12.5 52\)"):
        simplify_track_geo(track, 10, edges=edges)


@pytest.mark.parametrize("function", [min_link_simplify_geo, simplify_track_geo])
def test_antipodes_are_no_edge(function):
    line = shapely.from_wkt("LINESTRING M (10 20 0, -170 -20 1)")
    with pytest.raises(ValueError, match=r"antipodes \(10 20\) and \(-170 -20\)"):
        function(line, 10, edges="great_circle")
