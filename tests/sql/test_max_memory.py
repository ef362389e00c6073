"""pg_generalize.max_memory ends a call cleanly, and only a superuser can change it."""

import psycopg
import pytest

from tests.support.contract import for_each_function
from tests.support.database import Database, only_workers_scan
from tests.support.shapes import coast_sql

SETTING = "pg_generalize.max_memory"
HUNGRY = "ST_NPoints(ST_ShortcutHull(geom, 0.5, method => 'delaunay')) FROM long_coast"


@pytest.fixture(scope="module", autouse=True)
def coast(db):
    db.run(f"""
        CREATE TABLE long_coast WITH (parallel_workers = 2) AS SELECT {coast_sql(50_000)} geom;
        CREATE ROLE limited LOGIN; GRANT SELECT ON long_coast TO limited;
        ALTER ROLE limited SET {SETTING} = '2MB'""")
    yield
    db.run("DROP TABLE long_coast; DROP ROLE limited")


@pytest.fixture
def limited(cluster):
    with cluster.connect(user="limited") as connection:
        yield Database(connection)


def is_stopped(db):
    return db.error(HUNGRY, "53200").message_primary.endswith(f"{SETTING}, 2MB")


def is_refused(db):
    return "reconnect" in db.error(HUNGRY, "55000").message_hint


def test_it_is_off_by_default_and_for_superusers(new_db):
    assert new_db.value(HUNGRY) > 0
    described = new_db.row(
        "SELECT setting, unit, context FROM pg_settings WHERE name = %s", SETTING
    )
    assert described == ("0", "kB", "superuser")


@for_each_function(lambda function: function.geometry is not None)
def test_a_call_past_it_fails_and_the_next_one_works(new_db, function):
    small = f"{function.result(coast_sql(50))}::text"
    before = new_db.value(small)
    new_db.run(f"SET {SETTING} = '1MB'")
    error = new_db.error(function.result("(SELECT geom FROM long_coast)"), "53200")
    assert f"{SETTING}, 1MB" in error.message_primary
    new_db.run(f"SET {SETTING} = '64MB'")
    assert new_db.value(small) == before


def test_it_counts_each_call_alone_and_only_what_that_holds(new_db):
    expected = new_db.value(HUNGRY)
    new_db.run(f"SET {SETTING} = '20MB'")
    assert [new_db.value(HUNGRY) for _ in range(5)] == [expected] * 5


def peak_megabytes(db):
    status = db.value("pg_read_file('/proc/self/status')")
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


@pytest.mark.parametrize(
    "call",
    [
        "ST_ShortcutHull(ST_Segmentize(ST_MakeEnvelope(0, 0, 1, 1), 1e-5), 0.9)",
        # Mostly small Python objects.
        "count(*) FROM ST_ShortcutClusters("
        "ST_GeneratePoints(ST_Buffer('POINT(0 0)', 1), 99999, 1), 0)",
    ],
)
def test_the_backend_grows_by_little_more_than_the_limit(new_db, call):
    new_db.value("ST_ShortcutHull(ST_Buffer(ST_Point(0, 0), 1), 0.9)")
    before = peak_megabytes(new_db)
    new_db.run(f"SET {SETTING} = '10MB'")
    new_db.error(call, "53200")
    assert peak_megabytes(new_db) - before < 10 + 50  # PostGIS builds and copies the argument.


@pytest.mark.parametrize("loaded", [False, True])
def test_it_holds_in_parallel_workers(limited, loaded):
    if loaded:
        limited.value("ST_ShortcutLambda(1)")
    only_workers_scan(limited)
    error = limited.error(HUNGRY, "53200")
    assert error.message_primary.endswith("2MB")
    assert "parallel worker" in error.context


def test_it_holds_when_the_first_call_is_in_the_leader_of_a_parallel_query(limited):
    only_workers_scan(limited)
    limited.run("SET max_parallel_workers = 0")
    assert is_stopped(limited)
    assert limited.value("current_setting(%s)", SETTING) == "2MB"


def test_a_role_cannot_set_it(limited):
    limited.value("ST_ShortcutLambda(1)")
    for statement in (
        f"SET {SETTING} = 0",
        f"RESET {SETTING}",
        f"ALTER ROLE limited RESET {SETTING}",
    ):
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            limited.run(statement)
    assert is_stopped(limited)


def test_what_a_role_sets_before_the_first_call_is_dropped(limited):
    warnings = []
    limited.connection.add_notice_handler(lambda notice: warnings.append(notice.message_primary))
    limited.run(f"SET {SETTING} = 0")
    assert is_stopped(limited)
    assert warnings == [f'permission denied to set parameter "{SETTING}"']


def test_a_role_cannot_hide_the_limit_from_parallel_workers(limited):
    limited.run(f"SET {SETTING} = 0")
    only_workers_scan(limited)
    assert is_refused(limited)


def test_a_role_cannot_hide_the_limit_with_a_connection_option(cluster):
    with psycopg.connect(
        cluster.conninfo(user="limited"), options=f"-c {SETTING}=0", autocommit=True
    ) as connection:
        limited = Database(connection)
        assert is_refused(limited)
        limited.run("RESET ALL")
        assert is_refused(limited)
        only_workers_scan(limited)
        assert is_refused(limited)


def test_a_row_past_it_is_listed_and_a_mistyped_value_loses_no_row(cluster, new_db):
    new_db.run(f"""
        CREATE SCHEMA capped; CREATE TABLE capped.source (id int PRIMARY KEY, geom geometry);
        INSERT INTO capped.source
        SELECT 1, geom FROM long_coast UNION ALL SELECT 2, {coast_sql(50)};
        SET {SETTING} = '2MB'""")
    call = """CALL generalize_table(
        'capped.source', 'capped.hulls', 'ST_ShortcutHull', '{"lambda": 0.5}')"""
    new_db.run(call)
    assert new_db.value("id FROM capped.hulls") == 2
    assert SETTING in new_db.value("message FROM capped.hulls_errors WHERE id = 1")
    new_db.run("UPDATE capped.source SET geom = ST_Reverse(geom)")
    with (
        psycopg.connect(
            cluster.conninfo(), options=f"-c {SETTING}=500mb", autocommit=True
        ) as other,
        pytest.raises(psycopg.errors.ObjectNotInPrerequisiteState, match=SETTING),
    ):
        other.execute(call)
    assert new_db.value("id FROM capped.hulls") == 2
    new_db.run("DROP SCHEMA capped CASCADE")
