"""Takes a large layer through the tree of cells of `_kernels/batches`, as `sql/tables/` does."""

import json
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, groupby
from typing import NamedTuple

import shapely

from pg_generalize._cli.calls import Failure
from pg_generalize._cli.files import geometries
from pg_generalize._cli.files.hints import without_sql
from pg_generalize._cli.files.layer import objects, warn
from pg_generalize._cli.files.request import Request
from pg_generalize._cli.files.results import Results
from pg_generalize._cli.files.workers import Workers, call_private
from pg_generalize._kernels.batches.cells import box_of
from pg_generalize._kernels.batches.options import Options
from pg_generalize._operations._declarations import LAYER_STEP

# A smaller layer is quicker in one call, and gets the function's own result.
MOST_POINTS_AT_ONCE = 2_000_000
_LEAF_ROWS, _LEAF_BYTES, _SEAM_BYTES = 4000, 4 << 20, 128 << 20
_PLACED_AT_ONCE = 5000
_Box = tuple[float, float, float, float]


class _Placed(NamedTuple):
    cell: str
    row: int  # Barriers come after the rows.
    ticket: str | None  # None for a barrier.
    ewkb: bytes
    tolerance: float
    zone: list[float]


@dataclass
class _Cell:
    path: str
    own: list[_Placed]
    intruders: list[_Placed]
    children: list["_Cell"] = field(default_factory=list)
    height: int = 0
    seam: bytes = b""


def is_for_layers(request: Request) -> bool:
    """Whether a step of a layer takes every argument that is set, so that cells can do the job."""
    steps = set(LAYER_STEP.arguments) - {"geoms", "roles", "step"}
    others = (value for name, value in request.values.items() if name not in steps)
    return steps <= set(request.values) and all(value is None for value in others)


def _common_cell(one: str, other: str) -> str:
    return next(one[:size] for size in range(len(one), 0, -1) if other.startswith(one[:size]))


class CellRun:
    def __init__(
        self, request: Request, workers: Workers, results: Results, show: Callable[..., None]
    ) -> None:
        self._request, self._workers, self._results, self._show = request, workers, results, show
        options = {name: request.values[name] for name in Options._fields if name in request.values}
        options |= {"zooms": [None], "pixels": [1], "junction_gap": 0, "may_part": False}
        options |= {"edges": "straight" if request.function.is_geo else None}
        self._options = json.dumps(options | {"seam_bytes": _SEAM_BYTES, "key": "row"})
        self._placed: list[_Placed] = []
        self._cells: list[_Cell] = []

    def simplify(self, shapes: list[bytes | None], extent: _Box | None) -> Failure | None:
        """Fills in the results."""
        if failure := self._place(shapes, self._barriers(extent)):
            return failure
        self._placed.sort()
        self._paths = [placed.cell for placed in self._placed]
        self._bytes = [0, *accumulate(len(placed.ewkb) for placed in self._placed)]
        self._plan("1", [])
        self._cells.sort(key=lambda cell: cell.height)
        widest = max((placed.tolerance for placed in self._placed), default=0.0)
        done = 0
        for _, alike in groupby(self._cells, lambda cell: cell.height):
            cells = list(alike)
            tasks = [("batches.simplify_cell", [self._input(cell, widest)]) for cell in cells]
            for cell, (reply,) in zip(cells, self._workers.map(call_private, tasks), strict=True):
                if isinstance(reply, Failure):
                    message = re.sub(r"the row \(row\)=\((\d+)\)", r"geoms[\1]", reply.message)
                    return reply._replace(message=message)
                tickets, found, messages, _, cell.seam, warning = reply
                self._store(tickets, found, messages, warning)
                done += len(tickets)
                self._show(done)
        return None

    def _barriers(self, extent: _Box | None) -> list[bytes]:
        given = shapely.from_wkb(objects([self._request.values["barriers"]]))
        parts = list(shapely.force_2d(geometries.simple_parts(given)[0]))
        west, south, east, north = extent or (0, 0, 0, 0)
        # No cell sees both edges of a world map, and only those at ±180 are known by themselves.
        is_world = abs(east - west - 360) < 1e-6 and max(-south, north) < 90 + 1e-6
        if is_world and abs(east - 180) > 1e-6:
            parts += [shapely.LineString([(x, south), (x, north)]) for x in (west, east)]
        return list(geometries.to_ewkb(objects(parts)))

    def _place(self, shapes: list[bytes | None], barriers: list[bytes]) -> Failure | None:
        own = self._request.own_values.get("tolerances") or [None] * len(shapes)
        extras = [None if tolerance is None else f'["{tolerance!r}"]' for tolerance in own]
        calls: list[list[object]] = [
            [shape, extra, self._options] for shape, extra in zip(shapes, extras, strict=True)
        ]
        calls += [[barrier, '["0"]', self._options] for barrier in barriers]
        starts = range(0, len(calls), _PLACED_AT_ONCE)
        tasks = [("batches.place", calls[start : start + _PLACED_AT_ONCE]) for start in starts]
        everything = [*shapes, *barriers]
        for start, replies in zip(starts, self._workers.map(call_private, tasks), strict=True):
            for row, reply in enumerate(replies, start):
                if isinstance(reply, Failure):
                    return reply
                cell, zone, tolerance, message = reply
                ticket, ewkb = f"({row + 1},0)" if row < len(shapes) else None, everything[row]
                if message and not ticket:
                    return Failure("22023", message.replace("geom", "barriers", 1), "")
                if zone and ewkb:
                    box = list(map(float, zone.split(",")))
                    self._placed.append(_Placed(cell, row, ticket, ewkb, tolerance, box))
                elif ticket:
                    self._store([ticket], [ewkb], [message], None)
            self._show(0, f"{min(start + len(replies), len(shapes)):,} placed")
        return None

    def _plan(self, path: str, above: list[_Placed]) -> _Cell | None:
        """The depth is at most the length of a path."""
        first, end = bisect_left(self._paths, path), bisect_left(self._paths, path + "2")
        if first == end:
            return None
        west, south, east, north = box_of(path)
        intruders = [
            one
            for one in above
            if (z := one.zone)[0] <= east and z[2] >= west and z[1] <= north and z[3] >= south
        ]
        is_heavy = end - first > 1 and self._bytes[end] - self._bytes[first] > _LEAF_BYTES
        if end - first > _LEAF_ROWS or is_heavy:
            fork = _common_cell(self._paths[first], self._paths[end - 1])
            cell = _Cell(path, self._placed[first : bisect_right(self._paths, fork)], intruders)
            halves = (self._plan(fork + half, intruders + cell.own) for half in "01")
            cell.children = [half for half in halves if half]
            cell.height = 1 + max((half.height for half in cell.children), default=-1)
        else:
            cell = _Cell(path, self._placed[first:end], intruders)
        self._cells.append(cell)
        return cell

    def _input(self, cell: _Cell, widest: float) -> list[object]:
        own = sorted(cell.own, key=lambda placed: placed.row)
        return [
            self._options,
            None if cell.path == "1" else list(box_of(cell.path)),
            widest,
            [child.seam for child in cell.children],
            [placed.ticket for placed in own],
            [placed.ewkb for placed in own],
            [placed.tolerance for placed in own],
            [placed.ewkb for placed in cell.intruders],
            [placed.tolerance for placed in cell.intruders],
        ]

    def _store(
        self,
        tickets: list[str],
        shapes: list[bytes | None],
        messages: list[str | None],
        warning: str | None,
    ) -> None:
        for ticket, shape, message in zip(tickets, shapes, messages, strict=True):
            row = int(ticket[1:].partition(",")[0]) - 1
            self._results.parts[row] = [shape]
            if message:
                self._results.failures[row] = message
        if warning:
            warn(without_sql(warning))
