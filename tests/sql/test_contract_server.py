"""Every public function is a good citizen of the server."""

import re
import subprocess
import threading
import time

import psycopg
import pytest

from tests.support.contract import (
    BOTH_TYPES,
    GEOGRAPHY,
    GEOMETRY,
    for_each_function,
    functions,
    one_twin_of_each_method,
    same_result,
    takes_polygons,
)
from tests.support.database import Database, literal, only_workers_scan
from tests.support.shapes import DUMBBELL, coast_sql

SHAPE = literal(DUMBBELL)
# How late a cancel may end a call on a million vertices.
CANCEL_SECONDS = 1

MEMBERS = """
    FROM pg_proc p JOIN pg_depend d ON d.objid = p.oid AND d.classid = 'pg_proc'::regclass
    JOIN pg_extension e ON e.oid = d.refobjid AND d.deptype = 'e'
    WHERE e.extname = 'pg_generalize'"""
PUBLIC = f"{MEMBERS} AND p.pronamespace = e.extnamespace"


def test_the_suite_knows_every_public_function(db):
    installed = {name for (name,) in db.run(f"SELECT p.proname {PUBLIC} AND prokind <> 'p'")}
    assert installed == {function.name.lower() for function in functions(twins=GEOMETRY)}


def test_the_public_procedures(db):
    """Their own tests are in tests/sql/tables."""
    labels = db.run(
        f"""SELECT p.proname, obj_description(p.oid, 'pg_proc') IS NOT NULL
        {PUBLIC} AND prokind = 'p'"""
    )
    assert dict(labels.fetchall()) == {
        f"generalize_{what}": True for what in ("table", "tiles", "pyramid")
    }


def test_everything_runs_with_the_callers_rights(db):
    assert db.value(f"bool_or(prosecdef) {MEMBERS}") is False


@for_each_function(twins=GEOMETRY)
def test_labels(db, function):
    labels = db.row(
        f"""SELECT DISTINCT provolatile, proparallel, procost >= 100, prosecdef,
            obj_description(p.oid, 'pg_proc') IS NOT NULL {PUBLIC} AND p.proname = lower(%s)""",
        function.name,
    )
    assert labels == ("i", "s", True, False, True)


@pytest.fixture(scope="module")
def tables(db):
    db.run(f"CREATE TABLE shapes AS SELECT {SHAPE} geom FROM generate_series(1, 20)")
    db.run("CREATE TABLE coast (geom geometry) WITH (parallel_workers = 2)")
    db.run("ALTER TABLE coast ALTER geom SET STORAGE EXTERNAL")
    db.run(f"INSERT INTO coast SELECT {coast_sql(1_000_000)}")
    yield
    db.run("DROP TABLE shapes, coast")


def reading_a_column(function, **arguments):
    """A call that the planner cannot fold into a constant."""
    if not function.geometry:
        name, value = next(iter(function.required.items()))
        arguments[name] = f"CASE WHEN geom IS NOT NULL THEN {value} END"
    return function.call("geom", **arguments)


@for_each_function(twins=GEOGRAPHY)
def test_parallel_workers_give_the_same_result(new_db, tables, function):
    query = f"SELECT {reading_a_column(function)}::text FROM shapes"
    if function.returns_set:
        query = f"SELECT r::text FROM shapes, {reading_a_column(function)} r"
    serial = sorted(new_db.run(query))
    only_workers_scan(new_db)
    ((plan,),) = new_db.row(f"EXPLAIN (ANALYZE, VERBOSE, FORMAT JSON) {query}")
    assert plan["Plan"]["Workers Launched"] > 0
    assert sorted(new_db.run(query)) == serial


def seconds_until_cancelled(db, query):
    start = time.monotonic()
    with pytest.raises(psycopg.errors.QueryCanceled) as caught:
        db.run(query)
    elapsed = time.monotonic() - start
    assert "Traceback" not in str(caught.value)
    return elapsed


@pytest.mark.parametrize(
    ("function", "in_worker"),
    [
        pytest.param(function, in_worker, id=f"{in_worker}-{function.label}")
        for function in functions(one_twin_of_each_method, GEOGRAPHY)
        for in_worker in ([False] if function.form else [False, True])
        if takes_polygons(function) or function.slow
    ],
)
def test_statement_timeout(new_db, tables, function, in_worker):
    query = f"SELECT {reading_a_column(function, **function.slow)} FROM coast"
    if in_worker:
        only_workers_scan(new_db)
        ((plan,),) = new_db.row(f"EXPLAIN (VERBOSE, FORMAT JSON) {query}")
        assert plan["Plan"]["Node Type"] == "Gather"
        assert re.search(f"_pgg|{function.name.lower()}", str(plan["Plan"]["Plans"]))
    new_db.run("SET statement_timeout = 300")
    assert seconds_until_cancelled(new_db, query) < 0.3 + CANCEL_SECONDS
    new_db.run("RESET statement_timeout")
    assert new_db.value(function.result(SHAPE)) is not None


ENDLESS = """SELECT ST_ShortcutHull(
    ST_Buffer(ST_Point(0, 0), 1, 10000), 0.9, side => 'inner', method => 'exact')"""


def test_cancel_request(new_db):
    threading.Timer(0.5, new_db.connection.cancel_safe).start()
    assert seconds_until_cancelled(new_db, ENDLESS) < 0.5 + CANCEL_SECONDS
    assert new_db.value("ST_ShortcutLambda(1)") == 0.5


def test_terminate_request(db, new_db):
    pid = new_db.value("pg_backend_pid()")
    threading.Timer(0.5, db.value, ["pg_terminate_backend(%s)", pid]).start()
    start = time.monotonic()
    with pytest.raises(psycopg.errors.AdminShutdown):
        new_db.run(ENDLESS)
    assert time.monotonic() - start < 0.5 + CANCEL_SECONDS


def store_results(db, function):
    """Every kind of object that keeps a call: a view, a generated column and an index."""
    table = f"stored.{function.label}"
    call = reading_a_column(function)
    db.run(f"CREATE TABLE {table} (geom geometry)")
    if not function.returns_set:
        has_row = function.column and not function.takes_array
        value = f"({call}).{function.column}" if has_row else call
        kind = (function.form or "geometry") if function.returns_geometry else "float8"
        db.run(f"ALTER TABLE {table} ADD kept {kind} GENERATED ALWAYS AS ({value}) STORED")
        method = "gist" if function.returns_geometry else "btree"
        db.run(f"CREATE INDEX ON {table} USING {method} (({value}))")
    db.run(f"INSERT INTO {table} VALUES ({SHAPE})")
    result = function.result("geom")
    db.run(f"CREATE MATERIALIZED VIEW {table}_view AS SELECT {result} kept FROM {table}")


@pytest.fixture(scope="module")
def restored(cluster):
    """Stored by an ordinary role, with each extension in a schema of its own, then restored."""
    with cluster.create_database("original") as connection:
        connection.execute("""
            CREATE SCHEMA "Post GIS"; CREATE EXTENSION postgis SCHEMA "Post GIS";
            CREATE SCHEMA gen; CREATE EXTENSION pg_generalize SCHEMA gen CASCADE;
            CREATE ROLE mapper LOGIN; GRANT USAGE ON SCHEMA gen, "Post GIS" TO mapper;
            CREATE SCHEMA stored AUTHORIZATION mapper;
            ALTER ROLE mapper SET search_path = gen, "Post GIS"
        """)
    with cluster.connect("original", "mapper") as connection:
        for function in functions(twins=GEOGRAPHY):
            store_results(Database(connection), function)
    cluster.create_database("restored").close()
    dump = subprocess.check_output(
        [cluster.program("pg_dump"), "-Fc", cluster.conninfo("original")]
    )
    restore = [cluster.program("pg_restore"), "--exit-on-error", "-d", cluster.conninfo("restored")]
    subprocess.run(restore, input=dump, check=True)
    with cluster.connect("restored", "mapper") as connection:
        database = Database(connection)
        database.run("SET search_path = ''")
        yield database


@for_each_function(twins=GEOGRAPHY)
def test_stored_calls_survive_dump_and_restore(db, restored, function):
    table = f"stored.{function.label}"
    expected = db.value(function.result(SHAPE))
    restored.run(f"REFRESH MATERIALIZED VIEW {table}_view")
    assert same_result(restored.value(f"kept FROM {table}_view"), expected)
    if not function.returns_set:
        cast = '::"Post GIS".geometry' if function.returns_geometry else ""
        restored.run(f"UPDATE {table} SET geom = geom")
        restored.run(f"REINDEX TABLE {table}")
        assert same_result(restored.value(f"kept{cast} FROM {table}"), expected)


def test_a_backend_loads_no_heavy_library_and_starts_no_thread(new_db):
    new_db.run("""
        CREATE FUNCTION pg_temp.python_state(OUT modules text[], OUT path text[], OUT threads int)
        LANGUAGE plpython3u AS $$
            import os, sys
            return list(sys.modules), sys.path, len(os.listdir("/proc/self/task"))
        $$""")
    _, path_before, _ = new_db.row("SELECT * FROM pg_temp.python_state()")
    for function in functions(twins=BOTH_TYPES):
        new_db.value(function.result(SHAPE))
    modules, path, threads = new_db.row("SELECT * FROM pg_temp.python_state()")
    assert "pg_generalize._backend" in modules
    assert "pg_generalize._operations._declarations" not in modules
    assert not {"numpy", "shapely", "scipy", "psycopg", "sqlalchemy"} & set(modules)
    assert (path, threads) == (path_before, 1)
