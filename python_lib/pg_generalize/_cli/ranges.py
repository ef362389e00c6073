"""What a Dask worker does: it reads ranges, computes their rows, and stores the results."""

import json
import re
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple

import psycopg

from pg_generalize import __version__, _backend
from pg_generalize._cli.calls import ROW_FAILURES, Failure, call, parts_of
from pg_generalize._cli.connections import Connection, Login, explain
from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.job import Job
from pg_generalize._operations._declarations import BY_NAME

_TEXTS, _BYTES = "%s::pg_catalog.text[]", "%b::pg_catalog.bytea[]"


@dataclass(frozen=True)
class Assignment:
    login: Login
    job: Job = field(repr=False)
    # The backend of the command. Once that is gone, no further range is begun.
    leader: int
    version: str = __version__


class _Row(NamedTuple):
    ticket: str
    ewkb: bytes | None
    message: str | None  # Why the server could not project or linearize it.
    extra: str | None


class _Part(NamedTuple):
    ticket: str | None
    number: int
    ewkb: bytes | None
    message: str | None = None
    zoom: int | None = None
    extra: str | None = None


def work_on(assignment: Assignment, ranges: list[int]) -> list[str]:
    """Returns the warnings. Storing a range twice changes nothing, so Dask may repeat this."""
    if assignment.version != __version__:
        raise CommandError(f"it has pg-generalize {__version__}, not {assignment.version}")
    try:
        with assignment.login.connect() as connection:
            worker = _Worker(connection, assignment.job)
            for range_id in ranges:
                alive = "SELECT pid FROM pg_catalog.pg_stat_get_activity(%s::int)"
                if not connection.execute(alive, [assignment.leader]).fetchall():
                    break
                worker.work_on(range_id)
    except psycopg.Error as error:
        raise CommandError(explain(error)) from None
    return worker.warnings


def stub_arguments(
    connection: Connection, job: Job, zoom: int | None, extra: object
) -> list[object]:
    """The server reads the values and fills in the defaults, as it would for its own call."""
    ((literals,),) = job.step(connection, "SELECT (%s::_pgg_tables.table_job).arguments")
    types = [argument.sql for argument in BY_NAME[job.operation].arguments.values()][1:]
    spellings = {"geometry": "_pgg_tables.ewkb({})", "jsonb": "({})::pg_catalog.text"}
    values = [
        spellings.get(sql_type, "{}").format(literal.replace("%", "%%"))
        for literal, sql_type in zip(literals, types, strict=True)
    ]
    query = f"""SELECT {", ".join(values)} FROM (
        SELECT _pgg_tables.pixel(%s::int), %s::pg_catalog.text{"[]" * job.whole}
    ) input (pixel, extra)"""
    (row,) = connection.execute(query, [zoom, extra], binary=True)
    return list(row)


class _Worker:
    def __init__(self, connection: Connection, job: Job) -> None:
        self._connection, self._job = connection, job
        self._function = BY_NAME[job.operation]
        self._arguments = cache(partial(stub_arguments, connection, job))
        self.warnings: list[str] = []
        connection.add_notice_handler(self._note)

    def _note(self, notice: psycopg.errors.Diagnostic) -> None:
        if notice.severity_nonlocalized == "WARNING":
            self.warnings.append(str(notice.message_primary))

    def work_on(self, range_id: int) -> None:
        if self._job.in_cells:
            self._work_on_cell(range_id)
            return
        read = self._job.step(
            self._connection, "SELECT * FROM _pgg_tables.table_read(%s, %s)", range_id
        )
        rows = [_Row(*row) for row in read]
        if self._job.whole:
            parts = [part for zoom in self._job.zooms for part in self._whole(rows, zoom)]
        else:
            parts = [part for zoom in self._job.zooms for r in rows for part in self._row(r, zoom)]
        columns = [[getattr(part, column) for part in parts] for column in _Part._fields]
        if "members" in self._function.columns:
            columns[0] = [row.ticket for row in rows]
        self._job.step(
            self._connection,
            f"SELECT _pgg_tables.table_store(%s, %s, {_TEXTS}, %s::int[], {_BYTES}, {_TEXTS}, "
            f"%s::int[], {_TEXTS})",
            range_id,
            *columns,
        )

    def _work_on_cell(self, range_id: int) -> None:
        read = "SELECT * FROM _pgg_tables.cell_read(%s, %s)"
        for signature, *given in self._connection.execute(
            read, [self._job.handle, range_id], binary=True
        ).fetchall():
            reply: Any = _backend.call("batches.simplify_cell", given, Failure)
            if isinstance(reply, Failure):
                raise _fatal(reply)
            _, *results, warning = reply
            self.warnings += [warning] if warning else []
            self._job.step(
                self._connection,
                f"SELECT _pgg_tables.cell_store(%s, %s, %s, {_TEXTS}, {_BYTES}, {_TEXTS}, "
                "%s::int[], %b)",
                range_id,
                signature,
                *results,
            )

    def _call(self, *arguments: object) -> dict[str, Any] | Failure:
        return call(self._function, *arguments, great_circles=self._job.is_geography)

    def _row(self, row: _Row, zoom: int | None) -> list[_Part]:
        ticket, ewkb, message, extra = row
        if message is not None or ewkb is None:
            return [_Part(ticket, 1, None, message, zoom)]
        try:
            reply = self._call(ewkb, *self._arguments(zoom, extra))
        except (psycopg.DataError, psycopg.InternalError) as error:
            return [_Part(ticket, 1, None, error.diag.message_primary, zoom)]
        if isinstance(reply, Failure):
            if reply.sqlstate not in ROW_FAILURES:
                raise _fatal(reply)
            return [_Part(ticket, 1, None, reply.message, zoom)]
        self.warnings += [reply["warning"]] if reply.get("warning") else []
        return [_Part(ticket, n, part, None, zoom) for n, part in enumerate(parts_of(reply), 1)]

    def _whole(self, rows: list[_Row], zoom: int | None) -> list[_Part]:
        def key(row: _Row) -> str:
            # A ticket is the key, and then a hash.
            return f"({self._job.key})={row.ticket.rpartition(',')[0]})"

        for row in rows:
            if row.message is not None:
                raise CommandError(f"{row.message}\ngeom is the row {key(row)}.")
        if not rows:
            return []
        arguments = stub_arguments(self._connection, self._job, zoom, [row.extra for row in rows])
        dimensions = first_position = 1
        reply = self._call([row.ewkb for row in rows], *arguments, dimensions, first_position)
        if isinstance(reply, Failure):
            places = set(map(int, re.findall(r"geoms\[(\d+)\]", f"{reply.message} {reply.hint}")))
            keys = [f"geoms[{at}] is the row {key(rows[at - 1])}." for at in sorted(places)]
            raise _fatal(reply, " ".join(keys))
        if "members" in self._function.columns:
            return _merged(reply, zoom)
        results = zip(rows, reply["geoms"], strict=True)
        return [_Part(row.ticket, 1, ewkb, None, zoom) for row, ewkb in results]


def _merged(reply: dict[str, Any], zoom: int | None) -> list[_Part]:
    results = [
        dict(zip(reply, values, strict=True)) for values in zip(*reply.values(), strict=True)
    ]
    return [
        _Part(None, number, result.pop("geom"), None, zoom, json.dumps(result))
        for number, result in enumerate(results, 1)
    ]


def _fatal(failure: Failure, detail: str = "") -> CommandError:
    return CommandError("\n".join(filter(None, [failure.message, detail, failure.hint])))
