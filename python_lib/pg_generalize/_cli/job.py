"""A prepared run, and how far it is."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import psycopg

from pg_generalize._cli.connections import Connection
from pg_generalize._cli.progress import Meter

# How often the progress is read.
POLL_SECONDS = 0.25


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


class Progress(Meter):
    """Reads the counts from the server."""

    def __init__(self, connection: Connection, job: Job, quiet: bool) -> None:
        self._connection = connection
        self._job = job
        super().__init__(job.target, self.counts().rows, quiet)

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
        self.show(counts.rows_done, counts.rows, notes)
