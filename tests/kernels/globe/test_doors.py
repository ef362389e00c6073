"""The twins in SQL, GeoPandas and SQLAlchemy. tests/sql/ has what holds for every function."""

import geopandas
import pytest
import shapely
import sqlalchemy
from geoalchemy2 import Geography

import pg_generalize
import pg_generalize.sqlalchemy
from pg_generalize._operations._declarations import BY_NAME, PYTHON_NAMES
from tests.support.contract import BOTH_TYPES, for_each_function, same_result
from tests.support.database import literal
from tests.support.shapes import DUMBBELL

# Its middle vertex is on the parallel, 8.5 km from the great circle.
PARALLEL = "LINESTRING(0 60,4.5 60,9 60)"


@for_each_function(lambda function: function.form, twins=BOTH_TYPES)
def test_python_gives_what_sql_gives(db, function):
    declared = BY_NAME[function.name.lower()]
    shape = (function.from_polygon or "{}").format(literal(DUMBBELL))
    given = db.value(f"{function.placed(shape)}::geometry")
    values = {
        PYTHON_NAMES.get(name, name): db.value(f"({value})::{declared.arguments[name].sql}")
        for name, value in function.required.items()
    }
    edges = "great_circle" if function.form == "geography" else "straight"
    twin = getattr(pg_generalize, declared.twin)
    found = twin([given] if function.takes_array else given, **values, edges=edges)
    if function.takes_array:
        found = (
            shapely.MultiPolygon([row.geom for row in found]) if declared.returns_set else found[0]
        )
    assert same_result(db.value(function.result(literal(DUMBBELL))), found)


@pytest.mark.parametrize(
    ("given", "returned", "points"),
    [
        (f"'{PARALLEL}'", "geometry", 2),
        (f"'{PARALLEL}'::text", "geometry", 2),
        (f"'{PARALLEL}'::geometry", "geometry", 2),
        (f"'{PARALLEL}'::geography", "geography", 3),
        ("NULL", "geometry", None),
    ],
)
def test_the_type_says_what_an_edge_is(db, given, returned, points):
    for call in (
        f"ST_MinLinkSimplifyGeo({given}, 1000)",
        f"(ST_SimplifyLayerGeo(ARRAY[{given}], 1000))[1]",
    ):
        found = db.row(f"SELECT pg_typeof({call})::text, ST_NPoints({call}::geometry)")
        assert found == (returned, points)


def test_a_bare_array_keeps_its_subscripts(db):
    assert (
        db.value(f"""ST_NPoints((ST_SimplifyLayerGeo('[3:3]={{"{PARALLEL}"}}', 1000))[3])""") == 2
    )
    array = f"""'[3:3]={{"{PARALLEL}"}}'::geography[]"""
    assert db.value(f"ST_NPoints((ST_SimplifyLayerGeo({array}, 1000))[3]::geometry)") == 3
    assert db.value("ST_SimplifyLayerGeo(NULL, 1000)") is None


def test_an_untyped_parameter_is_geometry(db):
    assert db.value("ST_NPoints(ST_MinLinkSimplifyGeo(%s, %s))", PARALLEL, 1000) == 2


def test_curves_are_linearized(db):
    circle = literal("CURVEPOLYGON(CIRCULARSTRING(10 50,11 50,10 50))")
    assert db.value(f"ST_Covers(ST_GeofenceGeo({circle}, 9), ST_CurveToLine({circle}))")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("ST_GeofenceGeo('POINT(500000 20)', 5)", "geom must be in degrees of"),
        ("ST_MinLinkSimplifyGeo('POINT(60 120)', 5)", "got POINT(60 120)"),
        ("ST_MinLinkSimplifyGeo('LINESTRING(-100 0,300 0)', 5)", "must keep to 360 degrees"),
        (
            "ST_SimplifyLayerGeo(ARRAY['POINT(1 2)', 'POINT(1 91)'], 5)",
            "geoms[2] must be in degrees",
        ),
        (
            "ST_SimplifyLayerGeo(ARRAY['POINT(1 2)'], 5, barriers => 'POINT(0 99)')",
            "barriers must be",
        ),
        ("ST_GeofenceGeo(ST_MakePoint('NaN', 1), 5)", "geom must have finite coordinates"),
    ],
)
def test_coordinates_must_be_degrees(db, call, message):
    assert message in db.error(call).message_primary


def test_a_warning_gets_through(db):
    notices = []
    db.connection.add_notice_handler(handler := lambda n: notices.append(n.message_primary))
    db.value(f"ST_HausdorffCoreGeo(ST_Scale({literal(DUMBBELL)}, 0.1, 0.1), 1e-14)")
    db.connection.remove_notice_handler(handler)
    assert [notice.startswith("the core is proved only") for notice in notices] == [True]


def test_a_window_of_a_layer_has_a_twin(db):
    members = f"ARRAY[ST_AsEWKB({literal(PARALLEL)})]"
    rest = "'{0}', 'simplify', 1000, 'both', NULL, false, NULL, 0, true, 0, 1, 1"
    steps = [f"(_pgg.layer_step_geo({flag}, {members}, {rest})).geoms[1]" for flag in (False, True)]
    assert db.row(f"SELECT ST_NPoints(ST_GeomFromEWKB({steps[0]})), {steps[1]}") == (2, None)


def test_sqlalchemy_follows_the_type():
    table = sqlalchemy.table("places", sqlalchemy.column("geog", Geography()))
    twin = sqlalchemy.func.ST_MinLinkSimplifyGeo
    assert isinstance(twin(table.c.geog, 5).type, Geography)
    assert isinstance(twin(tolerance=5, geom=table.c.geog).type, Geography)
    assert not isinstance(twin(shapely.Point(1, 2), 5).type, Geography)
    pieces = sqlalchemy.func.ST_SplitAtNecksGeo(table.c.geog).table_valued()
    assert isinstance(pieces.c.geom.type, Geography)


def test_sqlalchemy_runs_both_types(cluster):
    engine = sqlalchemy.create_engine("postgresql+psycopg://", creator=cluster.connect)
    geography = sqlalchemy.func.ST_GeogFromText(PARALLEL)
    calls = [sqlalchemy.func.ST_MinLinkSimplifyGeo(given, 1000) for given in (PARALLEL, geography)]
    calls += [sqlalchemy.func.ST_SimplifyLayerGeo([given], 1000) for given in (PARALLEL, geography)]
    with engine.connect() as connection:
        first, second, (third,), (fourth,) = connection.execute(sqlalchemy.select(*calls)).one()
    engine.dispose()
    shapes = shapely.from_wkb([found.desc for found in (first, second, third, fourth)])
    assert shapely.get_num_coordinates(shapes).tolist() == [2, 3, 2, 3]


def test_a_geoseries_in_degrees():
    lines = geopandas.GeoSeries.from_wkt([PARALLEL], index=["a"], crs=4326)
    result = pg_generalize.min_link_simplify_geo(lines, 1000, edges="Great_Circle")
    assert (result.crs, len(result["a"].coords)) == (lines.crs, 3)
    pg_generalize.min_link_simplify(lines, 9.9)
    pg_generalize.min_link_simplify(lines.to_crs(3857), 500)
    with pytest.warns(
        RuntimeWarning, match="tolerance is 500 degrees.*min_link_simplify_geo"
    ) as seen:
        pg_generalize.min_link_simplify(lines, 500)
    assert [warning.filename for warning in seen] == [__file__]
    with pytest.raises(ValueError, match="takes degrees of longitude and latitude"):
        pg_generalize.min_link_simplify_geo(lines.to_crs(3857), 500)


def test_edges_is_checked():
    with pytest.raises(ValueError, match="edges must be 'straight' or 'great_circle', got 'arc'"):
        pg_generalize.geofence_geo(shapely.Point(1, 2), 5, edges="arc")
