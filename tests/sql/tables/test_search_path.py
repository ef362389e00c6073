"""Our statements pick up no stranger's name, and users' own code gets the caller's search_path."""

import re

import psycopg
import pytest

from tests.sql.tables.workspace import BOWTIE, ROWS, Workspace, plant_traps

TRAP = "LANGUAGE plpgsql AS $$ BEGIN RAISE 'trapped'; END $$"


def test_names_in_the_search_path_are_not_picked_up(space):
    own = space.user
    space.run("""CREATE TYPE pair AS (a int, b text); CREATE DOMAIN label AS text NOT NULL;
        CREATE VIEW paired AS SELECT (id, name)::pair id, geom FROM source""")
    space.run(f"UPDATE source SET geom = {BOWTIE} WHERE id = 30")
    plant_traps(space, own)
    space.run(f"""CREATE TEMP TABLE pg_class (); CREATE TEMP TABLE geometry ();
        CREATE TEMP TABLE target (); SET search_path = pg_temp, {own}, pg_catalog""")
    for trapped in ["1 = 1", "length('')", "''::text"]:
        with pytest.raises(psycopg.Error, match="trapped"):
            space.value(trapped)

    calls = [
        lambda: space.generalize(target=f"{own}.target"),
        lambda: space.generalize("ST_DilationCuts", {"tau": 1.5}, target=f"{own}.cuts"),
        lambda: space.pyramid(15, 16, target=f"{own}.levels"),
    ]
    assert [call() for call in calls] == [(ROWS - 1, 1, 0)] * 3
    space.run("""ALTER TABLE source ADD note label DEFAULT 'new', ALTER name SET NOT NULL;
        ALTER TABLE source RENAME TO old; ALTER TABLE cuts_errors RENAME TO astray;
        CREATE TABLE source AS SELECT id::bigint, name::varchar(9), geom, note FROM old;
        ALTER TABLE source ADD PRIMARY KEY (id); UPDATE source SET geom =
            public.ST_SetSRID(geom, 32635)""")
    assert [call() for call in calls] == [(ROWS - 1, 1, 0)] * 3
    assert space.generalize(source="paired", key_column="id", target=f"{own}.pairs")[1] == 1
    assert space.generalize(arguments={"lambda": 0}, target=f"{own}.target") == (ROWS - 1, 1, 0)
    space.run("ALTER TABLE source ALTER name TYPE varchar(20)")
    assert [call() for call in calls[1:]] == [(0, 1, 0)] * 2
    space.run("DELETE FROM source WHERE id OPERATOR(pg_catalog.=) 30")
    coverage = "ST_MinLinkCoverage", {"tolerance": 1}
    assert space.generalize(*coverage, target=f"{own}.cuts") == (ROWS - 1, 0, 0)
    assert space.value("levels_tile(0, 0, 0)") is not None


def test_no_schema_to_create_in(space):
    space.run("SET search_path = ''")
    with pytest.raises(psycopg.errors.InvalidSchemaName, match="no schema to create"):
        space.generalize(source=f"{space.user}.source")


@pytest.fixture
def stranger(cluster, db):
    """A role that may create in the schema of both extensions."""
    db.run("CREATE ROLE intruder LOGIN; GRANT CREATE ON SCHEMA public TO intruder")
    with Workspace(cluster, user="intruder") as workspace:
        yield workspace
    db.run("DROP OWNED BY intruder CASCADE; DROP ROLE intruder")


def test_better_matches_beside_postgis_are_not_picked_up(db, space, stranger):
    space.run("CREATE DOMAIN shape AS geometry; ALTER TABLE source ALTER geom TYPE shape")
    shape = f"{space.user}.shape"
    db.run(f"GRANT USAGE ON SCHEMA {space.user} TO intruder")
    for signature in [
        *(f"{name}({shape})" for name in ["ST_SRID", "ST_GeometryType", "ST_Zmflag", "ST_IsEmpty"]),
        f"ST_ShortcutHull(geom {shape}, lambda float8)",
        "ST_ShortcutHull(geom geometry, lambda float8)",
        "ST_TileEnvelope(int, int, int)",
        "ST_Expand(geometry, numeric)",
        "ST_AsMVTGeom(geometry, box2d, int, int)",
        "unnest(geometry[])",
        "array_agg(geometry)",
    ]:
        stranger.run(f"CREATE FUNCTION {signature} RETURNS geometry {TRAP}")
    assert space.generalize() == space.pyramid(15, 16, target="levels") == (ROWS, 0, 0)
    assert space.value("levels_tile(16, 32768, 32767)")

    # No call of ST_AsMVT is an exact match, so all that can be done is to refuse.
    stranger.run(f"CREATE FUNCTION ST_AsMVT(pg_am, text, int, text, text) RETURNS bytea {TRAP}")
    error = space.refused("42501", "is ambiguous", lambda: space.pyramid(15, 16))
    assert "st_asmvt" in error.message_detail
    stranger.run(f"""
        CREATE FUNCTION step(bytea, record, text, int, text, text) RETURNS bytea {TRAP};
        CREATE AGGREGATE ST_AsMVT(record, text, int, text, text) (SFUNC = step, STYPE = bytea)""")
    space.refused("42501", r"would call public.st_asmvt\(record", lambda: space.pyramid(15, 16))


def test_users_code_runs_under_the_callers_path(space):
    space.run("""
        CREATE TABLE log (what text);
        CREATE FUNCTION kind(g geometry) RETURNS text LANGUAGE sql IMMUTABLE
            AS 'select ST_GeometryType(g)';
        CREATE FUNCTION is_small(n int) RETURNS boolean LANGUAGE sql
            AS 'select n < (select count(*) + 99 from source)';
        CREATE DOMAIN small AS int CHECK (is_small(VALUE));
        CREATE VIEW kinds AS SELECT id::small, kind(geom), geom FROM source
            WHERE kind(geom) = 'ST_Polygon';
        CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN INSERT INTO log VALUES (TG_OP); RETURN NULL; END'""")
    view = {"source": "kinds", "key_column": "id"}
    assert space.generalize(**view) == (ROWS, 0, 0)
    space.run("""
        CREATE TRIGGER rows AFTER INSERT OR DELETE ON target FOR EACH ROW EXECUTE FUNCTION note();
        CREATE TRIGGER whole AFTER TRUNCATE ON target EXECUTE FUNCTION note()""")
    assert space.generalize(arguments={"lambda": 0}, **view) == (ROWS, 0, 0)
    space.run("UPDATE source SET geom = ST_SetSRID(geom, 32635)")
    assert space.generalize(**view) == (ROWS, 0, 0)
    logged = space.run("SELECT what, count(*) FROM log GROUP BY 1").fetchall()
    assert dict(logged) == {"DELETE": ROWS, "INSERT": 2 * ROWS, "TRUNCATE": 1}


def test_an_event_trigger_runs_under_the_callers_path(db, space):
    space.run("""CREATE TABLE log (tag text); CREATE FUNCTION note() RETURNS event_trigger
        LANGUAGE plpgsql AS 'BEGIN INSERT INTO log VALUES (TG_TAG); END'""")
    db.run(f"CREATE EVENT TRIGGER audit ON ddl_command_end EXECUTE FUNCTION {space.user}.note()")
    try:
        assert space.pyramid(15, 15) == (ROWS, 0, 0)
    finally:
        db.run("DROP EVENT TRIGGER audit")
    assert {("CREATE TABLE",), ("CREATE FUNCTION",)} < set(space.run("TABLE log"))


def test_an_error_of_a_users_trigger_says_where_it_was(space):
    space.generalize()
    space.run(f"""CREATE FUNCTION veto() RETURNS trigger {TRAP};
        CREATE TRIGGER veto BEFORE INSERT ON target EXECUTE FUNCTION veto()""")
    error = space.refused("P0001", "trapped", arguments={"lambda": 0})
    assert re.fullmatch(r"PL/pgSQL function veto\(\) line 1 at RAISE", error.message_detail)
