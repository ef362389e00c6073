"""A role that may create objects beside the extension cannot get them run by its users."""

import psycopg
import pytest

from pg_generalize import __version__
from tests.support.contract import BOTH_TYPES, functions
from tests.support.database import Database, literal
from tests.support.planting import TRAP, Traps
from tests.support.shapes import BAY, DUMBBELL
from tools.build_extension import install_script
from tools.cluster import ROOT

SOURCES = install_script(__version__) + "".join(
    path.read_text() for path in ROOT.glob("python_lib/pg_generalize/_cli/*.py")
)
# What the procedures call by a name from the catalog, and what the careless statements call.
SOURCES += "ST_ShortcutHull( ST_DilationPartition( ST_SimplifyLayer( ST_ShortcutLambda("
SOURCES += "array_lower("
# Curves take a way of their own through the wrappers.
SHAPES = [literal(DUMBBELL), f"ST_ForceCurve({literal(DUMBBELL)})"]
# Each procedure in each of its ways. The types are exact, or the call itself would be trapped.
TABLE = """CALL gen.generalize_table(
    'data.parcels'::pg_catalog.regclass, 'data.{}'::pg_catalog.text, '{}'::pg_catalog.text,
    '{}'::pg_catalog.jsonb)"""
PYRAMID = """CALL gen.generalize_pyramid(
    'data.parcels'::pg_catalog.regclass, 'data.levels'::pg_catalog.text, 14, 16)"""
CALLS = {
    "hulls": TABLE.format("hulls", "ST_ShortcutHull", '{"lambda": 0.7}'),
    "pieces": TABLE.format("pieces", "ST_DilationPartition", '{"tau": 2}'),
    "levels": PYRAMID,
    "layer": TABLE.format(
        "layer", "ST_SimplifyLayer", '{"tolerance": 1, "barriers": {"table": "data.parcels"}}'
    ),
    "tiles": PYRAMID.replace("generalize_pyramid", "generalize_tiles").replace("levels", "tiles"),
}


@pytest.fixture(scope="module")
def traps(cluster):
    """Traps are in both extensions' schemas during the install, then ahead of pg_catalog too."""
    with cluster.create_database("trapped") as connection:
        connection.execute("""
            CREATE SCHEMA gis; CREATE SCHEMA gen; CREATE SCHEMA ahead; CREATE SCHEMA data;
            CREATE EXTENSION postgis SCHEMA gis; SET search_path = data, gen, gis""")
        traps = Traps(connection, SOURCES)
        traps.plant("gen", "gis")
        connection.execute("CREATE EXTENSION pg_generalize SCHEMA gen CASCADE")
        traps.remove()

        for number, function in enumerate(functions(twins=BOTH_TYPES)):
            shapes = (
                [SHAPES[0]] * 2 if function.form == "geography" else SHAPES
            )  # It has no curves.
            results = ", ".join(f"{function.result(shape)}::text" for shape in shapes)
            connection.execute(f"CREATE VIEW view_{number} (plain, curved) AS SELECT {results}")
        connection.execute(
            "CREATE TABLE parcels (id int PRIMARY KEY, geom geometry(Geometry, 3857))"
        )
        for key, wkt in enumerate([BAY, DUMBBELL, "POLYGON((0 0,90 90,90 0,0 90,0 0))", None]):
            connection.execute("INSERT INTO parcels VALUES (%s, %s)", [key, wkt])
        traps.plant("ahead", "gen", "gis")
        yield traps


@pytest.fixture
def trapped(cluster, traps):
    with cluster.connect("trapped") as connection:
        connection.execute("SET search_path = ahead, gen, gis, pg_catalog")
        yield connection


@pytest.mark.parametrize(
    "careless",
    [
        "pg_catalog.length(''), length('')",
        "1 + 1",
        "''::text",
        "FROM pg_class",
        "gis.ST_Expand('POINT(0 0)'::gis.geometry, 1)",
        "gis.ST_AsEWKB('POINT(0 0)'::gis.geometry, 'NDR'::pg_catalog.name)",
        "array_lower(ARRAY['POINT(0 0)'::gis.geometry], 1)",
        "gen.ST_ShortcutLambda(1)",
    ],
)
def test_the_traps_catch_careless_sql(trapped, careless):
    with pytest.raises(psycopg.errors.RaiseException, match=TRAP):
        trapped.execute(f"SELECT {careless}")


def test_no_function_runs_a_trap(db, trapped):
    for number, function in enumerate(functions(twins=BOTH_TYPES)):
        expected = db.row(f"SELECT {function.result(SHAPES[0])}::text")
        assert trapped.execute(f"SELECT plain FROM data.view_{number}").fetchone() == expected
        assert trapped.execute(f"SELECT curved FROM data.view_{number}").fetchone() == expected


def test_no_procedure_runs_a_trap(db, traps, trapped):
    procedures = db.run("SELECT proname FROM pg_proc WHERE prokind = 'p' AND proname ~ '^gen'")
    assert all(f"gen.{name}(" in "".join(CALLS.values()) for (name,) in procedures)
    # ST_AsMVT takes any row, so a rival in its own schema can only be refused.
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        trapped.execute(PYRAMID)
    traps.remove('gis."st_asmvt"')
    for change in ["SELECT", "UPDATE data.parcels SET geom = gis.ST_Reverse(geom)"]:
        trapped.execute(change)
        for target, call in CALLS.items():
            trapped.execute(call)
            assert {key for (key,) in trapped.execute(f"SELECT id FROM data.{target}")} >= {0, 1}
            errors = trapped.execute(f"SELECT id, message FROM data.{target}_errors")
            assert not [key for key, message in errors if key != 2 or TRAP in message]
    (tile,) = trapped.execute("SELECT data.levels_tile(16, 32768, 32767)").fetchone()
    assert tile


def test_nobody_else_can_create_or_call_anything_private(cluster):
    with cluster.create_database("generous") as connection:
        connection.execute("""
            ALTER DEFAULT PRIVILEGES GRANT ALL ON SCHEMAS TO PUBLIC, pg_monitor;
            CREATE EXTENSION pg_generalize CASCADE; SET ROLE pg_monitor""")
        for statement in [
            "CREATE TABLE _pgg.mine ()",
            "CREATE TABLE _pgg_tables.mine ()",
            "SELECT _pgg.has_curves('', 'geom')",
        ]:
            with pytest.raises(psycopg.errors.InsufficientPrivilege):
                connection.execute(statement)
        assert Database(connection).value("ST_ShortcutLambda(1)") == 0.5


def test_an_install_that_would_bind_a_strangers_function_is_refused(cluster):
    script = cluster.extensions / f"pg_generalize--{__version__}.sql"
    original = script.read_text()
    with cluster.create_database("careless") as connection:
        connection.execute("""
            CREATE EXTENSION postgis;
            CREATE FUNCTION array_lower(geometry[], int) RETURNS int IMMUTABLE RETURN 1""")
        script.write_text(original.replace("pg_catalog.array_lower(geoms", "array_lower(geoms"))
        try:
            with pytest.raises(psycopg.errors.InsufficientPrivilege, match="array_lower"):
                connection.execute("CREATE EXTENSION pg_generalize CASCADE")
        finally:
            script.write_text(original)
        connection.execute("CREATE EXTENSION pg_generalize CASCADE")
