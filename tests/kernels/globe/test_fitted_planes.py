"""The twins that work in one plane: their guarantees after the way back, and their units."""

import random

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Transformer

import pg_generalize as pgg
from tests.kernels.globe import checks, shapes
from tests.kernels.globe.checks import EDGES, WGS84, covers, farthest, is_valid
from tests.support import exact
from tests.support.shapes import DUMBBELL, cell_polygons

SEEDS = st.integers(0, 2**32)
FEW = settings(max_examples=settings().max_examples // 10)
points_in = shapely.get_num_coordinates


def vertices(geometry):
    return set(map(tuple, shapely.get_coordinates(geometry)))


def on_ground(shape, lat=70):
    """A shape in metres, as it lies at this latitude."""
    plane = f"+proj=stere +lat_0={lat} +lon_0=25 +ellps=WGS84"
    to_degrees = Transformer.from_crs(plane, 4326, always_xy=True).transform
    return shapely.transform(shape, to_degrees, interleaved=False)


def area_of(geometry):
    return abs(WGS84.geometry_area_perimeter(shapely.orient_polygons(geometry))[0])


def assert_nested(shape, size, edges):
    lam = pgg.shortcut_lambda(size / 10)
    covering = [
        pgg.shortcut_hull_geo(shape, lam, edges=edges),
        shapely.MultiPolygon(list(pgg.shortcut_clusters_geo(shape, lam, edges=edges).geoms)),
        pgg.subsuming_polygon_geo(shape, size / 10, edges=edges),
        pgg.geofence_geo(shape, 20, edges=edges),
    ]
    inside = [
        pgg.shortcut_hull_geo(shape, lam, "inner", edges=edges),
        pgg.hausdorff_core_geo(shape, 0.2, edges=edges),
    ]
    assert all(is_valid(result, edges) for result in covering + inside)
    assert [covers(result, shape, edges) for result in covering] == [True] * len(covering)
    assert [covers(shape, result, edges) for result in inside] == [True] * len(inside)
    hull, _, subsuming, fence = covering
    assert all(abs(lon) == 180 for lon, _ in vertices(hull) - vertices(shape))
    assert farthest(subsuming, shape, size / 20, edges) <= size / 10 * (1 + 1e-6)
    assert points_in(fence) <= 20
    return covering + inside


@pytest.mark.filterwarnings("ignore:the core is proved only")
@pytest.mark.parametrize("edges", EDGES)
@FEW
@given(SEEDS)
def test_islands_anywhere(edges, seed):
    rng = random.Random(seed)
    radius = rng.choice([30, 3e4, 1e6])
    island = shapes.island(rng, edges, radius)
    results = assert_nested(island, radius, edges)
    if edges == "straight":
        for result in results:
            east, west = (checks.latitudes_at(result, lon) for lon in (180, -180))
            assert east.length == west.length == 0 or east.equals(west)
            assert result.area < 10 * island.area  # It does not go the long way round.


@pytest.mark.filterwarnings("ignore:the core is proved only")
@FEW
@given(SEEDS)
def test_covering_is_exact_on_grids(seed):
    """Their diagonals pass within rounding of many vertices."""
    rng = random.Random(seed)
    cell, corner = rng.choice([0.1, 1 / 1200, 0.25]), [rng.choice([-0.3, 17.1, 170]), 55.7]
    grid = shapely.transform(cell_polygons(rng, 7), lambda xy: xy * cell + corner)
    if not grid.is_empty and grid.is_valid:
        assert_nested(grid, cell * 1e6, "straight")
        assert shapely.is_valid(pgg.dilation_partition_geo(grid, 1.5).geoms).all()


@pytest.mark.parametrize("edges", EDGES)
@FEW
@given(SEEDS)
def test_pieces_tile_their_shape(edges, seed):
    island = shapes.island(random.Random(seed), edges, 3e4)
    centre = checks.centre_of(island)
    partition = pgg.dilation_partition_geo(island, 1.5, edges=edges)
    small = pgg.split_at_necks_geo(island, 2, max_vertices=12, edges=edges)
    assert points_in(small.geoms).max() <= 12
    for pieces in (partition, small):
        read, whole = (checks.as_read(each, centre, edges) for each in (pieces, island))
        assert shapely.is_valid(read.geoms).all()
        assert read.area == pytest.approx(whole.area, rel=1e-6)
        assert shapely.union_all(read.geoms).area == pytest.approx(whole.area, rel=1e-6)


def test_a_fence_across_the_antimeridian_comes_in_two_parts():
    places = shapely.MultiPoint([(178, -17), (179, -19), (-179, -18), (-178.5, -16)])
    fence = pgg.geofence_geo(places, 10)
    assert (len(fence.geoms), fence.covers(places)) == (2, True)
    assert points_in(fence) <= 10
    assert fence.area < 10
    assert pgg.geofence_geo(places, 10, edges="great_circle").geom_type == "Polygon"


def test_what_is_not_cut_stays_on_the_map():
    house = shapely.Polygon([(179, 0), (179.9, 0.4), (179.9, 0.6), (179, 1)])
    for result in (pgg.geofence_geo(house, 4), pgg.subsuming_polygon_geo(house, 1e6)):
        assert result.geom_type == "Polygon"
        assert result.covers(house)
        assert result.bounds[2] <= 180


@pytest.mark.parametrize("edges", EDGES)
def test_right_angles_are_those_on_the_ground(edges):
    notched = shapely.box(0, 0, 30, 20) - shapely.box(10, 19, 14, 20)
    house = on_ground(shapely.affinity.rotate(notched, 30))
    assert points_in(pgg.simplify_building_geo(house, [0.4, 1.01], edges=edges)).tolist() == [9, 5]
    ring = shapely.get_coordinates(pgg.simplify_building_geo(house, 2, "square", edges=edges))
    bearings = WGS84.inv(*ring[:-1].T, *ring[1:].T)[0]
    assert abs(np.diff(bearings) % 180 - 90).max() < 0.01


@pytest.mark.parametrize("edges", EDGES)
def test_a_radius_is_in_metres(edges):
    bay = shapely.box(0, 0, 900, 900) - shapely.box(400, 300, 500, 900)
    for radius in (50, 60):  # The bay closes at 600 · 100 / 1,200.
        lam = pgg.shortcut_lambda(radius * 0.98)
        hull = pgg.shortcut_hull_geo(on_ground(bay), lam, edges=edges)
        assert area_of(hull) == pytest.approx(pgg.shortcut_hull(bay, lam).area, rel=1e-3)


@pytest.mark.parametrize("edges", EDGES)
def test_the_least_area_of_a_piece_is_in_square_metres(edges):
    dumbbell = shapely.from_wkt(DUMBBELL)
    limits = [0.3 * dumbbell.area, 0.51 * dumbbell.area]
    pieces = pgg.split_at_necks_geo(on_ground(dumbbell), 4, limits, edges=edges)
    assert shapely.get_num_geometries(pieces).tolist() == [2, 1]


@pytest.mark.parametrize("edges", EDGES)
def test_blocks_and_their_barriers(edges):
    houses = on_ground([shapely.box(x, 0, x + 10, 10) for x in (0, 14, 30, 44)])
    road = on_ground(shapely.LineString([(42, -50), (42, 50)]))
    blocks = pgg.building_blocks_geo(houses, 5, barriers=road, edges=edges)
    assert sorted(block.members for block in blocks) == [[0, 1], [2], [3]]


@pytest.mark.parametrize("edges", EDGES)
def test_all_areas_of_an_aggregation_are_square_metres(edges):
    strips = on_ground([shapely.box(a, 0, b, 50) for a, b in [(0, 90), (90, 100), (100, 200)]])
    classes = ["wood", "road", "wood"]
    (region,) = pgg.aggregate_areas_geo(strips, classes, 510, edges=edges)
    assert region.class_change == pytest.approx(500, rel=1e-3)
    for least, count in [(490, 3), (510, 1)]:
        own = {"road": least}
        assert (
            len(pgg.aggregate_areas_geo(strips, classes, 2000, class_min_areas=own, edges=edges))
            == count
        )


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("function", [pgg.subsuming_polygon_geo, pgg.min_link_simplify_geo])
def test_a_fault_is_located_in_degrees(function, edges):
    bow = shapely.Polygon([(20, 70), (21, 71), (21, 70), (20, 71)])
    with pytest.raises(ValueError, match=r"crosses itself at POINT\(20\.(5|4999)\d* 70\.5\d*\)"):
        function(bow, 10, edges=edges)


def test_only_great_circles_limit_the_extent():
    places = shapely.MultiPoint([(0, 0), (120, 5), (-120, -5)])
    assert pgg.geofence_geo(places, 12).covers(places)
    with pytest.raises(ValueError, match="geom must lie within 85 degrees of arc of one point"):
        pgg.geofence_geo(places, 12, edges="great_circle")
    wide = shapely.MultiPoint([(-75, 0), (75, 0), (70, 1), (71, 20), (72, -20)])
    assert covers(pgg.geofence_geo(wide, 6, edges="great_circle"), wide, "great_circle")


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize("place", [(0, 0), (24.9, 60.2), (-150.3, -17), (300, 10), (10, 85)])
def test_a_lone_point_gets_a_fence_that_single_precision_keeps(place, edges):
    point = shapely.Point(place)
    fence = pgg.geofence_geo(point, 10, edges=edges)
    ring = shapely.get_coordinates(fence)
    sides = checks.metres(ring[:-1], ring[1:])
    assert 9.99 < sides.min() <= sides.max() < (19 if edges == "straight" else 10.01)
    assert shapely.Polygon(ring.astype(np.float32)).contains(point)


@pytest.mark.parametrize("edges", EDGES)
def test_far_barriers_do_not_change_the_metres(edges):
    houses = [shapely.box(x, 0, x + 10, 10) for x in (0, 14.9, 30)]
    houses = on_ground([shapely.affinity.rotate(house, 45, (0, 0)) for house in houses])
    road = shapely.LineString([(-5, 6), (-6, 7)])
    blocks = pgg.building_blocks_geo(houses, 5, barriers=road, edges=edges)
    assert sorted(block.members for block in blocks) == [[0, 1], [2]]
    assert sorted(area_of(block.geom) for block in blocks) == pytest.approx([100, 249], rel=1e-3)


def test_barriers_beyond_the_horizon_are_named():
    houses, far = [shapely.box(10, 50, 10.001, 50.001)], shapely.Point(-170, -50)
    with pytest.raises(ValueError, match=r"geoms and barriers must lie.*only the barriers near"):
        pgg.building_blocks_geo(houses, 5, barriers=far, edges="great_circle")
    hidden = shapely.Point(10, -45)
    assert len(pgg.building_blocks_geo(houses, 5, barriers=hidden, edges="great_circle")) == 1


@pytest.mark.parametrize("west", [-180, 0])
def test_a_fence_round_the_world_stays_on_its_map(west):
    coast = [(west + lon, -70 + lon % 7 - abs(lon - 180) / 20) for lon in range(0, 361, 10)]
    land = shapely.Polygon([*coast, (west + 360, -85), (west + 180, -89), (west, -85)])
    for most in (5, 6, 8, 12):
        fence = pgg.geofence_geo(land, most)
        assert fence.covers(land)
        assert shapely.box(west, -90, west + 360, 90).covers(fence)
    with pytest.raises(RuntimeError, match=f"from {west} to {west + 360} .*Raise max_points"):
        pgg.geofence_geo(land, 4)


def test_a_hairline_that_the_plane_would_close_is_covered():
    hair = [(np.nextafter(0.1, 1), 51), (0.1, 52), (0.1, 51)]
    shape = shapely.Polygon([(-9, 50), (1, 50), (1, 51), *hair, (-9, 51)])
    assert pgg.geofence_geo(shape, 20).covers(shape)
    assert pgg.subsuming_polygon_geo(shape, 10).covers(shape)
    assert pgg.shortcut_hull_geo(shape, 0.5).covers(shape)


@pytest.mark.filterwarnings("ignore:the core is proved only")
@pytest.mark.parametrize("length", [3e-12, 1e-5])
def test_a_core_that_is_narrower_than_a_nudge_stays_inside(length):
    corners = np.array([(0, 0), (4, 0), (4, 1), (2, 1), (2, 3), (1, 3), (1, 4), (0, 4)]) / 4
    for angle in range(0, 90, 10):
        thin = shapely.affinity.rotate(shapely.Polygon(corners * [length, 3e-12]), angle)
        shape = shapely.affinity.translate(thin, 38.1, 38.1)
        assert shape.covers(pgg.hausdorff_core_geo(shape))


@pytest.mark.filterwarnings("ignore:the core is proved only")
def test_a_thin_core_does_not_take_the_vertices_beyond_it():
    shape = shapely.Polygon(
        [
            (-38.146964564055686, -38.146964564054485),
            (-38.146961866657385, -38.14696186665618),
            (-38.14696186665693, -38.14696186665663),
            (-38.14695647186017, -38.14695647186017),
            (-38.14695916925848, -38.14695916925848),
            (-38.14697265625015, -38.14697265624985),
            (-38.146969958852296, -38.146969958851095),
            (-38.1469699588526, -38.14696995885079),
            (-38.14696726145429, -38.14696726145249),
            (-38.14696456405539, -38.146964564054784),
        ]
    )
    assert exact.covers(shape, pgg.hausdorff_core_geo(shape))
