"""Each option of ST_SimplifyLayer does what it is for and no more, and its errors lead on."""

import re

import geopandas
import numpy as np
import pytest
import shapely
from shapely import affinity

from pg_generalize import min_link_coverage, simplify_layer, simplify_layer_detail
from tests.kernels.simplify.layer.test_arrays import EAST, SIMPLE_WEST, WEST, array, starting_at
from tests.kernels.simplify.layer.test_layers import FINISHED, OWN, PENDING, one_pass, step

BOW_TIE = "POLYGON((0 0,4 4,4 0,0 4,0 0))"


def wave(y=0.0, height=0.2):
    xs = np.linspace(0, 10, 41)
    return shapely.LineString(np.column_stack([xs, y + height * np.sin(3 * xs)]))


def band(south, north):
    return shapely.Polygon([*south.coords, *north.coords[::-1]])


def bands():
    return [band(wave(y), wave(y + 3)) for y in (0, 3, 6)]


def points(geoms):
    return shapely.get_num_coordinates(geoms).tolist()


def test_a_border_takes_the_least_tolerance_of_its_members():
    assert points(simplify_layer(bands(), 1, tolerances=[0, None, np.nan])) == [83, 44, 5]
    assert points(simplify_layer(bands(), 0, tolerances=[1, 1, None])) == [5, 44, 83]


def test_a_budget_raises_only_the_common_tolerance():
    results, used = simplify_layer_detail(bands(), 0, tolerances=[0, None, None], max_points=132)
    assert points(results) == [83, 44, 5]
    assert 0.15 < used < 0.45
    assert simplify_layer_detail(bands(), 0.01, max_points=999).tolerance == 0.01


def test_only_the_outline_of_the_union_is_kept():
    inside = shapely.Point(5, 1.5).buffer(1).segmentize(0.05)
    results = simplify_layer([*bands(), inside], 0.5, keep_boundary=True)
    assert points(results)[:3] == [44, 5, 44]
    assert points(results)[3] < 7


def test_a_stretch_on_a_barrier_stays_and_the_rest_does_not():
    river = shapely.LineString(wave(3).coords[10:20]).segmentize(0.1)
    south, *_ = simplify_layer(bands(), 1, barriers=river)
    assert shapely.distance(shapely.points(river.coords), south.boundary).max() < 1e-12
    assert points(south) < 20


def test_a_barrier_off_the_globe_does_not_lift_its_limits():
    cape = affinity.translate(shapely.Point(0, 0).buffer(5), 175, 0)
    (result,) = simplify_layer([cape], 1, barriers=shapely.LineString([(-300, 9), (300, 9)]))
    assert result.bounds[2] <= 180


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_stretch_that_lines_follow_both_ways_has_no_free_side(side):
    assert points(simplify_layer([wave(), wave().reverse()], 1, side)) == [41, 41]
    assert max(points(simplify_layer([wave(), wave()], 1, side))) < 6


def test_a_road_across_borders_adds_no_vertex():
    road = affinity.rotate(wave(4.5), 90)
    assert points(simplify_layer([*bands(), road], 1))[1] == 5


def test_a_road_that_clips_a_corner_still_does():
    road = shapely.LineString([(9, 3.6), (10.2, 2.6), (11, 1.6), (12, 9), (11, 1.5), (9.9, -2)])
    field = shapely.Polygon([(0, 0), (10, 0), (10.3, 3), (10, 6), (0, 6)])
    assert shapely.intersects(*simplify_layer([field, road], 1))


def test_a_hair_thin_overlap_stays_that_thin():
    line = np.array(wave(3, 1).coords)
    line[1:-1, 1] -= 2e-7
    geoms = [band(wave(0), wave(3, 1)), band(shapely.LineString(line), wave(6))]
    with pytest.raises(ValueError, match="overlap"):
        min_link_coverage(geoms, 0.5)
    south, north = simplify_layer(geoms, 0.5)
    assert (south & north).area < 3e-6
    assert (south | north).interiors[:] == []


def test_no_part_shrinks_below_the_least_area():
    disc = shapely.Point(0, 0).buffer(1)
    assert simplify_layer([disc], 1)[0].area < 3.1
    (result,) = simplify_layer([disc], 1, min_area=3.1)
    assert result.area >= 3.1
    assert points(result) < 20


def test_a_step_leaves_the_borders_of_other_batches_as_they_are():
    geoms = [geom.segmentize(1) for geom in bands()]
    assert step(geoms, [PENDING, FINISHED, PENDING], "simplify", 1, {}) == [None] * 3
    south, middle, north = step(geoms, [OWN, PENDING, PENDING], "simplify", 1, {})
    assert (points(south), points(middle), north) == (5, 48, None)
    south, middle, north = step(geoms, [FINISHED, OWN, PENDING], "simplify", 1, {})
    assert (south, points(middle), points(north)) == (None, 44, 48)


@pytest.mark.parametrize("edge", [180, 20_037_508.342789244])
def test_steps_keep_the_antimeridian(edge):
    unit = edge / 180
    half = shapely.Point(0, 0).buffer(3 * unit) & shapely.box(0, -9 * unit, 9 * unit, 9 * unit)
    halves = [
        affinity.translate(half, -edge),
        affinity.translate(affinity.scale(half, -1, origin=(0, 0)), edge),
    ]
    halves = [
        geom - shapely.box(-edge - unit, -9 * unit, edge + unit, -2.9 * unit) for geom in halves
    ]
    results = one_pass(halves, [0, 1], "simplify", unit, {})
    cuts = [[y for x, y in geom.exterior.coords if abs(x) >= edge] for geom in results]
    assert {*cuts[0]} == {*cuts[1]} == {-2.9 * unit, 3 * unit}
    assert max(points(results)) < 9


def test_the_steps_in_sql(db):
    call = f"""(_pgg.checked(_pgg.layer_step(_pgg.members_ewkb({array(WEST, EAST, None)}, 1),
        '{{{{{{}}}}}}', 'simplify', 0.2, 'both', NULL, false, NULL, 0, true, 0, 1, 1))).geoms"""
    texts = f"ARRAY(SELECT ST_AsText(ST_GeomFromEWKB(unnest({call.format('0,2,1')}))))"
    assert db.value(texts) == [None] * 3
    assert db.value(texts.replace("0,2,1", "0,1,1"))[0] == SIMPLE_WEST
    for roles in ("0,1", "0,1,3", "0,1,NULL"):
        assert db.error(call.format(roles)).message_primary.startswith("roles must")


@pytest.mark.parametrize(
    ("function", "other"),
    [
        ("ST_SimplifyLayer", f"GEOMETRYCOLLECTION({BOW_TIE},POINT(1 2))"),
        ("ST_MinLinkCoverage", BOW_TIE),
        ("ST_MinLinkCoverage", WEST),
        ("ST_MinLinkCoverage", "POINT(1 2)"),
        ("ST_MinLinkCoverage", "LINESTRING(0 0,1 1)"),
        ("ST_MinLinkCoverage", "POLYGON((1 1,4 1,3 1.000000001,1 1))"),
    ],
)
def test_a_hint_spells_out_a_call_that_works(db, function, other):
    geoms = array(WEST, None, other)
    hint = db.error(f"{function}({geoms}, 1)").message_hint
    call = re.search(r"ST_SimplifyLayer\(.*tolerance\)", hint)[0]
    given = f"(SELECT {geoms}, 1) given (geoms, tolerance)"
    assert db.value(f"(SELECT ST_IsValid(({call})[3]) FROM {given})")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("tolerances => '{1}'", "tolerances must have one value for each of the 2 members, got 1"),
        ("tolerances => '{{1},{2}}'", "tolerances must be an array of one dimension"),
        ("tolerances => '{1,-2}'", "tolerances must be at least 0, got -2"),
        ("tolerances => '{NULL,NaN}'", "tolerances must be at least 0, got NaN"),
        ("side => 'left'", "geoms[2] must be made of lines and points for side 'left' or 'right'"),
        ("side => 'outer'", "side must be 'both', 'left' or 'right', got 'outer'"),
        ("barriers => 'TIN(((0 0,0 1,1 0,0 0)))'", "barriers must be made of points, lines and"),
        ("barriers => 'CIRCULARSTRING(0 0,NaN 1,2 0)'", "barriers must have finite coordinates"),
        ("max_points => 3", "max_points must be at least 4"),
    ],
)
def test_a_bad_argument_is_named(db, arguments, expected):
    error = db.error(f"ST_SimplifyLayer({array(None, WEST)}, 1, {arguments})")
    assert error.message_primary.startswith(expected)


def test_subscripts_nulls_and_empty_arrays(db):
    detail = "SELECT array_dims(geoms), tolerance FROM ST_SimplifyLayerDetail({}, 0.2, {})"
    options = "max_points => 99, keep_boundary => true, barriers => 'POINT(1 1)', min_area => 1"
    assert db.row(detail.format(starting_at(-7, None, WEST), options)) == ("[-7:-6]", 0.2)
    assert db.row(detail.format(array(), options + ", snap => 1")) == (None, 0.2)
    assert db.row(detail.format(array(None), "side => 'left'")) == ("[1:1]", 0.2)
    assert db.row(detail.format("NULL", options)) == (None, None)


def test_z_and_m_follow_a_line_on_one_side():
    line = wave().segmentize(0.05)
    xy = shapely.get_coordinates(line)
    line = shapely.LineString(np.column_stack([xy, xy[:, 0]]))
    for side in ("left", "right"):
        xyz = np.array(simplify_layer([line], 0.1, side)[0].coords)
        assert 2 < len(xyz) < 30
        assert np.abs(xyz[:, 0] - xyz[:, 2]).max() <= 0.1


def test_a_series_of_tolerances_must_be_aligned():
    frame = geopandas.GeoDataFrame({"own": [0, None, None]}, geometry=bands())
    assert points(simplify_layer(frame.geometry, 1, tolerances=frame.own)) == [83, 44, 5]
    with pytest.raises(ValueError, match="tolerances must have the index of geoms"):
        simplify_layer(frame.geometry, 1, tolerances=frame.own[::-1])
