"""Calls the operation as `generalize_table` would: row by row, on a layer, or on all rows."""

import re
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pg_generalize._cli.calls import ROW_FAILURES, Failure, call
from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.files import cells, geometries
from pg_generalize._cli.files.hints import without_sql
from pg_generalize._cli.files.layer import Layer, Notice, warn
from pg_generalize._cli.files.request import Request
from pg_generalize._cli.files.results import Results
from pg_generalize._cli.files.workers import Workers, call_each
from pg_generalize._cli.progress import Meter
from pg_generalize._operations._declarations import BY_NAME

_NOTHING = bytes([1, 7, 0, 0, 0, 0, 0, 0, 0])  # An empty collection.
_BATCH_ROWS, _BATCH_BYTES = 1000, 1 << 18
_FLAT_FROM_ONE = 1, 1  # An array's number of dimensions, and its first subscript.


class Computation:
    def __init__(self, layer: Layer, request: Request, workers: Workers, meter: Meter) -> None:
        self._layer, self._request, self._workers, self._meter = layer, request, workers, meter
        self._function = request.function
        self._shapes: list[bytes | None] = geometries.to_ewkb(layer.shapes).tolist()
        self._results = Results([[None]] * len(self._shapes), dict(request.failures))
        for row in request.failures:
            self._shapes[row] = None

    def run(self) -> Results:
        self._try_arguments()
        if merging := self._function.for_tables:
            warn(
                f"{self._function.twin} merges only within each row. "
                f"{BY_NAME[merging.lower()].twin} merges the shapes of different rows",
                Notice,
            )
        if not self._function.takes_array:
            self._row_by_row()
        elif not cells.is_for_layers(self._request):
            self._all_rows()
        elif geometries.count_points(self._layer.shapes) > cells.MOST_POINTS_AT_ONCE:
            self._cell_by_cell()
        else:
            self._layer_at_once()
        return self._results

    def _arguments(self, shapes: object, own: dict[str, Any]) -> list[object]:
        extent = _FLAT_FROM_ONE if self._function.takes_array else ()
        return [shapes, *(self._request.values | own).values(), *extent]

    def _try_arguments(self) -> None:
        """What no row could pass is refused now, not once for every row."""
        own = self._request.own_values
        if self._function.takes_array:
            arguments = self._arguments([_NOTHING], {name: [None] for name in own})
        elif not own:
            arguments = self._arguments(_NOTHING, {})
        else:
            return
        if isinstance(reply := call(self._function, *arguments), Failure):
            raise self._fatal(reply)

    def _row_by_row(self) -> None:
        own, batches = self._request.own_values, list(self._batches())
        tasks = [
            (
                self._function,
                [self._arguments(self._shapes[r], {n: own[n][r] for n in own}) for r in rows],
            )
            for rows in batches
        ]
        for rows, replies in zip(batches, self._workers.map(call_each, tasks), strict=True):
            for row, reply in zip(rows, replies, strict=True):
                if isinstance(reply, Failure):
                    self._fail(row, reply)
                    continue
                self._results.parts[row], warning = reply
                if warning:
                    warn(f"{self._layer.label(row)}: {without_sql(warning)}")
            self._show(rows[-1] + 1)

    def _batches(self) -> Iterator[list[int]]:
        most = min(_BATCH_ROWS, len(self._shapes) // (16 * self._workers.jobs))
        rows: list[int] = []
        size = 0
        for row, shape in enumerate(self._shapes):
            if shape is not None:
                rows.append(row)
                size += len(shape)
                if len(rows) >= most or size > _BATCH_BYTES:
                    yield rows
                    rows, size = [], 0
        if rows:
            yield rows

    def _all_rows(self) -> None:
        """One row at fault ends the run, since every result depends on all rows."""
        for row, message in self._results.failures.items():
            raise CommandError(f"{self._layer.label(row)}: {message}")
        self._take(self._call_on_all())

    def _layer_at_once(self) -> None:
        reply = self._call_on_all()
        if isinstance(reply, Failure):
            # Checking every row beforehand would double the time of a sound layer.
            own = self._request.own_values
            for row, shape in enumerate(self._shapes):
                alone = {name: [values[row]] for name, values in own.items()} | {"barriers": None}
                found = call(self._function, *self._arguments([shape], alone))
                if isinstance(found, Failure):
                    self._fail(row, found._replace(message=found.message.replace("s[1]", "")))
                    self._shapes[row] = None
                    for values in own.values():
                        values[row] = None
                self._show(0, "looking for the rows at fault")
            reply = self._call_on_all()
        self._take(reply)

    def _cell_by_cell(self) -> None:
        box = geometries.extent(self._layer.shapes)
        run = cells.CellRun(self._request, self._workers, self._results, self._show)
        if failure := run.simplify(self._shapes, box):
            raise self._fatal(failure)

    def _call_on_all(self) -> dict[str, Any] | Failure:
        with self._ticking():
            return call(self._function, *self._arguments(self._shapes, self._request.own_values))

    def _take(self, reply: dict[str, Any] | Failure) -> None:
        if isinstance(reply, Failure):
            raise self._fatal(reply)
        if warning := reply.pop("warning", None):
            warn(self._with_labels(without_sql(warning)))
        if "members" in self._function.columns:
            self._results.merged = reply
        else:
            self._results.parts = [[shape] for shape in reply.pop("geoms")]
            self._results.figures = reply

    @contextmanager
    def _ticking(self) -> Iterator[None]:
        """Keeps the clock going through one long call, which answers signals."""
        handler = signal.signal(signal.SIGALRM, lambda *_: self._show(0, "all in one call"))
        signal.setitimer(signal.ITIMER_REAL, 0.5, 0.5)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, handler)

    def _show(self, done: int, *notes: str) -> None:
        failed = len(self._results.failures)
        self._meter.show(done, len(self._shapes), [f"{failed:,} failed"] * bool(failed) + [*notes])

    def _fail(self, row: int, failure: Failure) -> None:
        if failure.sqlstate not in ROW_FAILURES:
            raise self._fatal(failure)
        self._results.failures[row] = failure.message
        self._results.hints.add(failure.hint)

    def _fatal(self, failure: Failure) -> CommandError:
        lines = filter(None, [failure.message, without_sql(failure.hint)])
        return CommandError(self._with_labels("\n".join(lines)))

    def _with_labels(self, text: str) -> str:
        return re.sub(r"geoms\[(\d+)\]", lambda at: self._layer.label(int(at[1]) - 1), text)
