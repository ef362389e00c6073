"""Runs `pg-generalize` against the tests' cluster, in a schema of its own."""

import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from io import StringIO
from unittest import mock

from pg_generalize._cli.main import main
from tests.support.database import Database, literal
from tests.support.shapes import BAY, DUMBBELL

COMMAND = [sys.executable, "-m", "pg_generalize._cli"]
SECONDS = 120
BOW_TIE = "POLYGON((0 0,2 2,2 0,0 2,0 0))"


def run(*words, status=0, variables=None):
    """In this process, since a new one takes longer to start than most runs take."""
    with (
        mock.patch.dict(os.environ, variables or {}),
        mock.patch.multiple(sys, argv=["pg-generalize", *map(str, words)], stdin=StringIO()),
        redirect_stdout(StringIO()) as output,
        redirect_stderr(StringIO()) as errors,
    ):
        handler = signal.getsignal(signal.SIGTERM)
        try:
            found = main()
        except SystemExit as refusal:
            found = refusal.code
        finally:
            signal.signal(signal.SIGTERM, handler)
            logging.disable(logging.NOTSET)
    assert found == status, errors.getvalue()
    return output.getvalue(), errors.getvalue()


class Workshop:
    def __init__(self, cluster, db):
        self.cluster = cluster
        self.db = db
        self.environment = os.environ | {
            "PGHOST": str(cluster.directory),
            "PGUSER": "postgres",
            "PGOPTIONS": "-c search_path=commands,public",
        }

    @contextmanager
    def started(self, *words, variables=None, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
        environment = self.environment | (variables or {})
        line = [*COMMAND, *map(str, words)]
        with subprocess.Popen(line, env=environment, text=True, **pipes | options) as process:
            try:
                yield process
            finally:
                process.kill()

    def run(self, *words, status=0, variables=None):
        return run(*words, status=status, variables=self.environment | (variables or {}))

    def make_source(self, name, count):
        """Row 3 crosses itself, row 4 is NULL, and row 5 is empty."""
        self.db.run(
            f"""CREATE TABLE {name} AS SELECT id, 'lake ' || id AS name, ST_SetSRID(CASE
                WHEN id = 3 THEN {literal(BOW_TIE)} WHEN id = 4 THEN NULL
                WHEN id = 5 THEN 'POLYGON EMPTY'
                WHEN mod(id, 2) = 0 THEN ST_Translate({literal(BAY)}, id, 0)
                ELSE ST_Translate({literal(DUMBBELL)}, 0, id) END, 3857) AS geom
            FROM generate_series(1, {count}) id;
            ALTER TABLE {name} ADD PRIMARY KEY (id)"""
        )

    def contents(self, target):
        """The rows of a target and of its errors table, bit for bit."""
        return [
            self.db.run(f"SELECT t::text FROM {table} t ORDER BY 1").fetchall()
            for table in (target, f"{target}_errors")
        ]

    def connections(self, condition="true"):
        return self.db.value(
            "count(*) FROM pg_stat_activity "
            f"WHERE application_name = 'pg-generalize' AND {condition}"
        )

    @contextmanager
    def blocking(self, target, *ids):
        """Holds a run at the batches of these keys, by deleting their results in a transaction.

        The target must exist, and its rows must be stale.
        """
        with self.cluster.connect() as holder, holder.transaction(force_rollback=True):
            Database(holder).run(f"DELETE FROM commands.{target} WHERE id = ANY(%s)", list(ids))
            yield

    def wait_until_blocked(self, count):
        wait_until(lambda: self.connections("wait_event = 'transactionid'") >= count)


def ended(process, status):
    output, errors = process.communicate(timeout=SECONDS)
    assert process.returncode == status, errors
    assert "Traceback" not in (errors or ""), errors
    return output, errors


def wait_until(condition):
    deadline = time.monotonic() + SECONDS
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
