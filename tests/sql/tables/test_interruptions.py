"""Interrupted runs, runs that share a target, and the steps of a client that computes."""

import re
from contextlib import contextmanager

import psycopg
import pytest
import shapely

import pg_generalize
from pg_generalize._errors import InvalidInputError
from tests.sql.tables.workspace import BOWTIE, OUR_CONTEXT, ROWS, Workspace
from tests.support.database import job_sql
from tools.cluster import throwaway_cluster


@contextmanager
def stuck(space):
    """A run that has committed two batches and waits in the middle of writing its third.

    Gives its connection, its future, and the connection whose ROLLBACK lets it go on.
    """
    space.prepare()
    with space.another() as worker, space.another() as obstacle:
        obstacle.run("BEGIN; INSERT INTO target (id) VALUES (18)")
        run = worker.start()
        space.wait_until_blocked(worker)
        yield worker, run, obstacle


def spoil_two_rows(space):
    space.run(f"UPDATE source SET geom = {BOWTIE} WHERE id IN (3, 25)")


def assert_as_if_undisturbed(space):
    space.generalize(target="undisturbed")
    assert space.rows("TABLE target") == space.rows("TABLE undisturbed")
    assert space.rows("TABLE target_errors") == space.rows("TABLE undisturbed_errors") != []
    assert space.value("to_regclass('target_geom_idx')")


def assert_carries_on(space):
    kept = space.rows("SELECT xmin, id FROM target")
    assert len(kept) == 13
    assert space.generalize() == (ROWS - 2 - 13, 2, 0)
    assert space.rows("SELECT xmin, id FROM target WHERE id <= 14") == kept
    assert_as_if_undisturbed(space)


def test_cancel(space):
    spoil_two_rows(space)
    with stuck(space) as (worker, run, obstacle):
        worker.connection.cancel_safe()
        assert isinstance(run.exception(), psycopg.errors.QueryCanceled)
        assert re.fullmatch(OUR_CONTEXT, run.exception().diag.context)
        obstacle.run("ROLLBACK")
        assert_carries_on(worker)


def test_a_timeout_in_the_operation_is_no_failed_row(space):
    space.run("UPDATE source SET geom = ST_Buffer(ST_Centroid(geom), 1, 10000) WHERE id = 1")
    arguments = '{"lambda": 0.9, "side": "inner", "method": "exact"}'
    job = space.value(job_sql("source", "target") + "::text", "ST_ShortcutHull", arguments)
    space.run("SET statement_timeout = 200")
    ((sqlstate, *_),) = space.row("CALL _pgg_tables.table_work(NULL, %s)", job)
    space.run("RESET statement_timeout")
    assert sqlstate == "57014"
    assert space.rows("TABLE target_errors") == []


def test_a_killed_connection(space):
    spoil_two_rows(space)
    with stuck(space) as (worker, run, obstacle):
        space.value("pg_terminate_backend(%s)", worker.pid)
        assert isinstance(run.exception(), psycopg.errors.AdminShutdown)
        obstacle.run("ROLLBACK")
    assert_carries_on(space)


def test_a_server_crash():
    with throwaway_cluster() as cluster:
        with Workspace(cluster) as space:
            space.create_source()
            spoil_two_rows(space)
            with stuck(space) as (_, run, _):
                space.run("CREATE TABLE flushes_the_log ()")
                cluster.crash()
                assert isinstance(run.exception(), psycopg.OperationalError)
        assert "automatic recovery in progress" in cluster.log.read_text()
        with Workspace(cluster) as space:
            assert_carries_on(space)
            # What a call has finished is on disk, although its batches did not wait for that.
            space.generalize(arguments={"lambda": 0})
            finished = space.rows("TABLE target")
            cluster.crash()
        with Workspace(cluster) as space:
            assert space.rows("TABLE target") == finished


@pytest.mark.parametrize("first_survives", [True, False])
def test_a_second_connection_works_around_the_first(space, first_survives):
    spoil_two_rows(space)
    with stuck(space) as (first, first_run, obstacle), space.another() as second:
        space.run("UPDATE source SET name = 'changed after its batch' WHERE id = 1")
        second_run = second.start()
        space.wait_until_blocked(second)
        assert space.rows("SELECT count(*) FROM target WHERE id > 21") == ["(8)"]
        if not first_survives:
            first.connection.cancel_safe()
            assert isinstance(first_run.exception(), psycopg.errors.QueryCanceled)
        obstacle.run("ROLLBACK")
        second_run.result()
        assert_as_if_undisturbed(space)
        assert first_survives == (first_run.exception() is None)


@pytest.mark.parametrize("isolation", ["read committed", "serializable"])
def test_connections_that_start_together(space, isolation):
    spoil_two_rows(space)
    with space.another() as a, space.another() as b, space.another() as c:
        for worker in (a, b, c):
            worker.run(f"SET default_transaction_isolation = '{isolation}'")
        for run in [worker.start(batch_size=2) for worker in (a, b, c)]:
            run.result()
    assert_as_if_undisturbed(space)
    assert space.rows("SELECT count(*) FROM pg_index WHERE indrelid = 'target'::regclass") == [
        "(2)"
    ]


def test_building_the_index_does_not_deadlock_with_a_later_batch(space):
    job = space.prepare()
    while space.value("_pgg_tables.table_batch(%s)", job):
        pass
    with space.another() as first, space.another() as later:
        later.run("BEGIN; SELECT FROM target_pgg_run FOR UPDATE")
        finish = first.submit(first.value, "_pgg_tables.table_finish(%s)", job)
        space.wait_until_blocked(first)
        later.run("DELETE FROM target WHERE false; COMMIT")
        finish.result()
    assert space.value("to_regclass('target_geom_idx')")


def test_a_call_with_other_arguments_takes_over(space):
    with stuck(space) as (_, first_run, obstacle), space.another() as second:
        second_run = second.start(arguments={"lambda": 0})
        space.wait_until_blocked(second)
        obstacle.run("ROLLBACK")
        assert "a later call has taken over" in str(first_run.exception())
        assert second_run.result() == (ROWS, 0, 0)
    space.assert_up_to_date(result="ST_Multi(ST_ShortcutHull(geom, 0))")


def test_a_table_dropped_during_the_run(space):
    job = space.prepare()
    space.run("DROP TABLE source")
    ((sqlstate, message, *_),) = space.row("CALL _pgg_tables.table_work(NULL, %s)", job)
    assert sqlstate == "42P01"
    assert "dropped during the run" in message


def computed(ticket, ewkb, *_):
    try:
        return ticket, 1, pg_generalize.shortcut_hull(shapely.from_wkb(ewkb), 0.9).wkb, None
    except InvalidInputError as error:
        return ticket, 1, None, error.message


def test_a_client_that_computes_gets_the_same_table(space):
    spoil_two_rows(space)
    job = space.prepare()
    store = "_pgg_tables.table_store(%s, %s, %s::text[], %s::int[], %s::bytea[], %s::text[])"
    for (range_id,) in space.run("SELECT * FROM _pgg_tables.table_ranges(%s)", job).fetchall():
        rows = space.run("SELECT * FROM _pgg_tables.table_read(%s, %s)", job, range_id)
        columns = [list(column) for column in zip(*(computed(*row) for row in rows), strict=True)]
        assert [space.value(store, job, range_id, *columns) for _ in range(2)] == [True, False]
    space.value("_pgg_tables.table_finish(%s)", job)
    counts = "ranges, ranges_done, rows, rows_done, written, failed, removed"
    progress = space.row(f"SELECT {counts} FROM _pgg_tables.table_progress(%s)", job)
    assert progress == (5, 5, 30, 30, 28, 2, 0)
    assert_as_if_undisturbed(space)
    assert space.generalize() == (0, 2, 0)
