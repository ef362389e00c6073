"""A prepared run, and how far it is."""

import sys
import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import psycopg
from tqdm import tqdm

from pg_generalize._cli.connections import Connection

# How often the progress is read, and how often a log gets a line about it.
POLL_SECONDS = 0.25
_LOG_SECONDS = 30


@dataclass(frozen=True)
class Job:
    """The fields of `_pgg_tables.table_job` that a client needs. `handle` is all of it, as text."""

    handle: str
    operation: str
    whole: bool
    in_cells: bool
    is_geography: bool
    zooms: list[int | None]
    target: str
    errors: str
    key: str

    def step(
        self, connection: Connection, statement: str, *more: object
    ) -> psycopg.Cursor[tuple[Any, ...]]:
        """Runs a statement whose first parameter is the job."""
        return connection.execute(statement, [self.handle, *more])


def prepare(connection: Connection, call: str, values: list[object]) -> Job:
    query = f"""SELECT j::pg_catalog.text, operation, whole, layer IS NOT NULL,
        is_geography, _pgg_tables.zooms(j),
        target::pg_catalog.regclass::pg_catalog.text, errors::pg_catalog.regclass::pg_catalog.text,
        _pgg_tables.each(keys, '%%1$I') FROM {call} j"""
    (row,) = connection.execute(query, values)
    return Job(*row)


class Counts(NamedTuple):
    rows: int
    rows_read: int
    rows_done: int
    written: int
    failed: int
    removed: int


class Progress:
    """A bar on a terminal, and a line now and then anywhere else."""

    def __init__(self, connection: Connection, job: Job, quiet: bool) -> None:
        self._connection = connection
        self._job = job
        self._logs = not quiet and not sys.stderr.isatty()
        self._logged = time.monotonic()
        self._bar = tqdm(
            desc=job.target,
            total=self.counts().rows,
            unit=" rows",
            dynamic_ncols=True,
            miniters=0,
            smoothing=0,
            leave=False,
            disable=quiet or self._logs,
        )

    def counts(self) -> Counts:
        query = f"SELECT {', '.join(Counts._fields)} FROM _pgg_tables.table_progress(%s)"
        (row,) = self._job.step(self._connection, query)
        return Counts(*row)

    def refresh(self) -> None:
        counts = self.counts()
        notes = [f"{counts.failed:,} failed"] if counts.failed else []
        if counts.rows_done == counts.rows:
            notes.append("indexing")
        elif counts.rows_read and not counts.rows_done:  # A layer is read before any row is done.
            notes.append(f"{counts.rows_read:,} read")
        self._bar.total = counts.rows
        self._bar.set_postfix_str(", ".join(notes), refresh=False)
        self._bar.update(counts.rows_done - self._bar.n)
        if self._logs and time.monotonic() > self._logged + _LOG_SECONDS:
            self._logged = time.monotonic()
            done = f"{counts.rows_done:,} of {counts.rows:,} rows"
            self.say(f"{self._job.target}: {', '.join([done, *notes])}")

    def say(self, message: str) -> None:
        tqdm.write(message, file=sys.stderr)

    def close(self) -> None:
        self._bar.close()
