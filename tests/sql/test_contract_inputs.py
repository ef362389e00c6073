"""What any input gets, from every public function."""

import random

import pytest
import shapely

from tests.support.contract import (
    BOTH_TYPES,
    GEOMETRY,
    for_each_function,
    maps_polygons,
    same_result,
    takes_polygons,
)
from tests.support.database import literal
from tests.support.shapes import BAY, DUMBBELL, any_polygons, cell_polygons, rewritten

SHAPE = literal(DUMBBELL)


@for_each_function(twins=BOTH_TYPES)
def test_null_gives_null(db, function):
    assert db.value(function.result(SHAPE)) is not None
    for argument in [*function.required, *function.options]:
        assert db.value(function.result(SHAPE, **{argument: "NULL"})) is None
    if function.geometry:
        assert db.value(function.result("NULL")) is None


@for_each_function(maps_polygons, twins=GEOMETRY)
@pytest.mark.parametrize(
    "empty",
    [
        "SRID=4326;POLYGON EMPTY",
        "MULTIPOLYGON Z EMPTY",
        "POINT EMPTY",
        "CURVEPOLYGON EMPTY",
        "GEOMETRYCOLLECTION(POINT EMPTY,MULTIPOLYGON EMPTY)",
    ],
)
def test_empty_gives_the_same_empty(db, function, empty):
    expected = None if function.returns_set else db.value(f"ST_AsEWKT({literal(empty)})")
    assert db.value(f"ST_AsEWKT({function.result(literal(empty))})") == expected


@for_each_function(takes_polygons, twins=BOTH_TYPES)
def test_the_way_a_shape_is_written_does_not_matter(db, function):
    rng = random.Random(1)
    for _ in range(4 if function.form else 20):
        shape = any_polygons(rng)
        first = db.value(function.result(literal(shape)))
        assert same_result(first, db.value(function.result(literal(rewritten(rng, shape))))), shape


@for_each_function(maps_polygons)
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (30, 1e7), (1e-3, 60.1), (0.1, 1e7)])
def test_results_are_valid_on_grids_at_any_scale(db, function, scale, offset):
    rng = random.Random(2)
    for _ in range(5):
        shape = shapely.transform(cell_polygons(rng, 7), lambda xy: xy * scale + offset)
        result = function.result(literal(shape))
        valid = f"(SELECT bool_and(ST_IsValid(geom)) FROM ST_Dump({result}))"
        assert db.value(valid if function.returns_set else f"ST_IsValid({result})") is not False


UNTIDY = {
    "inverted hole": (
        "POLYGON((0 0,20 0,20 20,10 20,14 10,6 10,10 20,0 20,0 0))",
        "POLYGON((0 0,20 0,20 20,10 20,0 20,0 0),(10 20,14 10,6 10,10 20))",
    ),
    "ring pinched in two": (
        "MULTIPOLYGON(((0 0,10 10,20 0,20 20,10 10,0 20,0 0)))",
        "MULTIPOLYGON(((0 0,10 10,0 20,0 0)),((10 10,20 0,20 20,10 10)))",
    ),
    "spike": (
        "POLYGON((0 0,20 0,30 -9,20 0,20 20,9 4,0 20,0 0))",
        "POLYGON((0 0,20 0,20 20,9 4,0 20,0 0))",
    ),
    "hole without area": (
        "POLYGON((0 0,20 0,20 20,9 4,0 20,0 0),(1 1,2 2,3 3,1 1))",
        "POLYGON((0 0,20 0,20 20,9 4,0 20,0 0))",
    ),
    "part without area": (
        "MULTIPOLYGON(((0 0,20 0,9 20,0 0)),((30 0,40 0,50 0,30 0)))",
        "MULTIPOLYGON(((0 0,20 0,9 20,0 0)))",
    ),
    "hole along the shell": (
        "POLYGON((0 0,20 0,20 20,0 20,0 0),(5 0,9 0,7 9,5 0))",
        "POLYGON((0 0,5 0,7 9,9 0,20 0,20 20,0 20,0 0))",
    ),
    "shared edge": (
        "MULTIPOLYGON(((0 0,10 0,10 10,0 10,0 0)),((10 0,20 0,20 5,10 5,10 0)))",
        "MULTIPOLYGON(((0 0,10 0,20 0,20 5,10 5,10 10,0 10,0 0)))",
    ),
    "overlap": (
        "MULTIPOLYGON(((0 0,10 0,10 10,0 10,0 0)),((5 5,20 5,20 20,5 20,5 5)))",
        "MULTIPOLYGON(((0 0,10 0,10 5,20 5,20 20,5 20,5 10,0 10,0 0)))",
    ),
    "part twice, and one inside it": (
        "MULTIPOLYGON(((0 0,20 0,9 20,0 0)),((0 0,20 0,9 20,0 0)),((8 2,9 2,9 3,8 2)))",
        "MULTIPOLYGON(((0 0,20 0,9 20,0 0)))",
    ),
    "nested collection": (
        "GEOMETRYCOLLECTION(POINT EMPTY,TRIANGLE((0 0,9 0,0 9,0 0)),"
        "GEOMETRYCOLLECTION(MULTIPOLYGON(((10 0,20 0,20 9,10 0)))))",
        "MULTIPOLYGON(((0 0,9 0,0 9,0 0)),((10 0,20 0,20 9,10 0)))",
    ),
}


@for_each_function(takes_polygons)
@pytest.mark.parametrize("case", UNTIDY)
def test_untidy_input_is_read_as_its_area(db, function, case):
    untidy, tidy = (db.value(function.result(literal(wkt))) for wkt in UNTIDY[case])
    assert same_result(untidy, tidy)


@for_each_function(maps_polygons, twins=GEOMETRY)
@pytest.mark.parametrize("wkt", ["POLYGON((0 0,1 1,2 2,0 0))", "POLYGON((1 1,1 1,1 1,1 1))"])
def test_no_area_gives_nothing(db, function, wkt):
    assert db.value(f"ST_IsEmpty({function.result(literal(wkt))})") is not False


SQUARE = "(0 0,9 0,9 9,0 9,0 0)"
INVALID = {
    "POLYGON((0 0,4 4,4 0,0 4,0 0))": "a ring crosses itself at POINT(2 2)",
    "POLYGON((0 0,2 2,5 4,4 0,2 2,0 4,0 0))": "a ring crosses itself at POINT(2 2)",
    "POLYGON((0 0,4 0,0 4,0 0,4 0,0 4,0 0))": "a ring crosses itself at POINT(",
    f"POLYGON({SQUARE},(1 1,4 4,4 1,1 4,1 1))": "a ring crosses itself at POINT(2.5 2.5)",
    f"POLYGON({SQUARE},(20 20,21 20,20 21,20 20))": "a hole lies outside its shell at POINT(2",
    f"POLYGON({SQUARE},(5 5,12 5,5 6,5 5))": "a hole lies outside its shell at POINT(9 5",
    f"POLYGON({SQUARE},(1 1,8 1,1 8,1 1),(2 2,3 2,2 3,2 2))": "two holes overlap at POINT(",
    f"MULTIPOLYGON(({SQUARE}),((20 0,29 0,29 9,20 0),(1 1,2 1,1 2,1 1)))": "outside its shell",
}


@for_each_function(takes_polygons)
@pytest.mark.parametrize("wkt", INVALID)
def test_invalid_input_is_located(db, function, wkt):
    error = db.error(function.result(literal(wkt)))
    assert INVALID[wkt] in error.message_primary
    assert "ST_MakeValid" in error.message_hint


@for_each_function(takes_polygons)
@pytest.mark.parametrize("value", ["NaN", "Infinity", "-Infinity", "1e+200"])
@pytest.mark.parametrize("point", ["{}, 5, 0", "5, 5, {}"])
def test_coordinates_must_be_finite(db, function, value, point):
    bad = f"ST_MakePoint({point.format(repr(value) + '::float8')})"
    ring = f"ST_SetPoint('LINESTRING(0 0 0,9 0 0,9 9 0,0 0 0)', 2, {bad})"
    message = db.error(function.result(f"ST_MakePolygon({ring})")).message_primary
    assert message.startswith(f"{function.geometry_in_errors} must have finite coordinates")
    assert message.endswith(f"got {value}")


@for_each_function(twins=BOTH_TYPES)
def test_arguments_out_of_range_are_named(db, function):
    for argument, values in function.out_of_range.items():
        for value in values:
            message = db.error(function.result(SHAPE, **{argument: value})).message_primary
            assert message.startswith(f"{argument} must be ")
            assert message.endswith(f"got {value.strip(chr(39))}")


@for_each_function(lambda function: function.other_geometries, twins=GEOMETRY)
def test_mixed_srids_are_refused(db, function):
    def call(argument, wkt, srid, other_srid):
        other = {argument: literal(f"SRID={other_srid};{wkt}")}
        return function.result(f"ST_SetSRID({SHAPE}, {srid})", **other)

    for argument, wkt in function.other_geometries.items():
        assert db.value(call(argument, wkt, 32633, 32633)) is not None
        for srid, other_srid in [(32633, 3857), (32633, 0), (0, 3857)]:
            message = db.error(call(argument, wkt, srid, other_srid)).message_primary
            assert message == (
                f"{argument} must have the SRID of {function.geometry}, {srid}, got {other_srid}"
            )


@for_each_function(lambda function: function.options, twins=GEOMETRY)
def test_options_ignore_case_and_are_checked(db, function):
    for argument, value in function.options.items():
        lower, upper = (
            db.value(function.result(SHAPE, **{argument: repr(spelling)}))
            for spelling in (value, value.upper())
        )
        assert same_result(lower, upper)
        message = db.error(function.result(SHAPE, **{argument: "'bogus'"})).message_primary
        assert message.startswith(f"{argument} must be ")
        assert repr(value) in message
        assert message.endswith("got 'bogus'")


@for_each_function(takes_polygons, twins=GEOMETRY)
def test_a_meaningless_type_is_named(db, function):
    for wkt in [*function.refuses, "TIN(((0 0,0 1,1 0,0 0)))"]:
        for given in (wkt, f"GEOMETRYCOLLECTION({DUMBBELL},{wkt})"):
            message = db.error(function.result(literal(given))).message_primary
            assert wkt.split("(")[0] in message.upper()


@for_each_function(
    lambda function: maps_polygons(function) and function.keeps_type, twins=BOTH_TYPES
)
def test_multi_in_multi_out(db, function):
    assert db.value(function.result(SHAPE)).geom_type == "Polygon"
    assert db.value(function.result(f"ST_Multi({SHAPE})")).geom_type == "MultiPolygon"


@for_each_function(takes_polygons)
@pytest.mark.parametrize(
    "curve",
    [
        "CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,5 4,10 0),(10 0,10 9,0 9,0 0)))",
        "CURVEPOLYGON((0 0,9 0,5 3,9 9,0 0))",
        "GEOMETRYCOLLECTION(MULTISURFACE(CURVEPOLYGON(CIRCULARSTRING(0 0,20 0,0 0))))",
    ],
)
def test_curves_are_linearized(db, function, curve):
    linear = db.value(function.result(f"ST_CurveToLine({literal(curve)})"))
    assert same_result(db.value(function.result(literal(curve))), linear)


@for_each_function(takes_polygons)
def test_a_curve_is_checked_before_it_is_linearized(db, function):
    curve = literal("CURVEPOLYGON(CIRCULARSTRING(0 0,NaN 4,10 0,5 -4,0 0))")
    assert "got NaN" in db.error(function.result(curve)).message_primary
    circles = "'CIRCULARSTRING(0 0' || repeat(',9 0,0 0', 50000) || ')'"
    assert (
        "vertices" in db.error(function.result(f"({circles})::geometry"), "54000").message_primary
    )


@for_each_function(maps_polygons, twins=BOTH_TYPES)
@pytest.mark.parametrize(
    "force", ["ST_Force3DZ(%s, 7)", "ST_Force3DM(%s, 8)", "ST_Force4D(%s, 7, 8)"]
)
def test_srid_z_and_m_are_kept(db, function, force):
    source = f"ST_SetSRID({force % literal(BAY)}, {4258 if function.form else 32633})"
    facts = "SELECT DISTINCT ST_SRID(geom), ST_Z(geom), ST_M(geom) FROM ST_DumpPoints({})"
    assert db.row(facts.format(function.result(source))) == db.row(facts.format(source))


@for_each_function(maps_polygons)
@pytest.mark.parametrize(("srid", "east"), [(4326, 180), (0, 180), (4326, 180.00000000000006)])
def test_longitude_and_latitude_stay_in_range(db, function, srid, east):
    arc = f"172 60,177 61,179 64,{east} 70,179.5 84,178 88,175 90"
    corner = f"SRID={srid};POLYGON((150 60,{arc},160 89,165 70,150 85,150 60))"
    globe = shapely.box(-east, -90, east, 90)
    bounds = {"region": f"ST_MakeEnvelope({-east}, -90, {east}, 90, {srid})"}
    region = bounds if "region" in function.derived else {}
    assert globe.covers(db.value(function.result(literal(corner), **region)))


@for_each_function(takes_polygons, twins=GEOMETRY)
def test_deep_nesting_is_refused(db, function):
    nested = literal("GEOMETRYCOLLECTION(" * 101 + DUMBBELL + ")" * 101)
    error = db.error(function.result(nested), "54000")
    assert "more than 100 deep" in error.message_primary
    assert error.message_hint


@pytest.fixture(scope="module")
def too_large(db):
    db.run("CREATE TEMP TABLE too_large (geom geometry)")
    db.run("ALTER TABLE too_large ALTER geom SET STORAGE EXTERNAL")
    db.run("INSERT INTO too_large SELECT ST_Segmentize(ST_MakeEnvelope(0, 0, 1, 1), 4 / 6.1e6)")
    yield "(SELECT geom FROM too_large)"
    db.run("DROP TABLE too_large")


@for_each_function(takes_polygons)
def test_too_many_vertices_are_refused(db, function, too_large):
    error = db.error(function.result(too_large), "54000")
    assert "more than 6000000 vertices" in error.message_primary
    assert error.message_hint
