"""The two private operations with which the table procedures simplify a layer cell by cell."""

import json
import math
import re
from collections.abc import Callable
from functools import cache, partial
from itertools import compress
from typing import Any

from pg_generalize._arguments import within
from pg_generalize._errors import HintedError, InvalidInputError, LimitError
from pg_generalize._kernels.batches.cells import cell_of
from pg_generalize._kernels.batches.junctions import widest_gap, with_junctions
from pg_generalize._kernels.batches.options import Options, ZoomLevel, read_options
from pg_generalize._kernels.batches.passes import FINISHED, Surroundings, advance, reach
from pg_generalize._kernels.batches.rows import Row, read_seam, weight, write_seam
from pg_generalize._kernels.batches.tangles import find_tangled
from pg_generalize._kernels.batches.zones import Zones
from pg_generalize._operations.layer import take_step
from pg_generalize._operations.simplify import simplify

_WIDE_HINT = (
    "Cut the longest rows into pieces with ST_Subdivide, or lower tolerance and snap. "
    "Rows that are all near each other have to be in memory together."
)
_APART = "some rows are too large or too tangled to simplify together, so their borders may part"
_Results = tuple[
    list[str], list[bytes | None], list[str | None], list[int | None], bytes, str | None
]


def place(
    geom: bytes | None, extra: str | None, options: str
) -> tuple[str | None, str | None, float | None, str | None]:
    """A row's cell, the box of its zone and its tolerance, or why it fails. Cell 0 is no cell."""
    chosen = read_options(options)
    zones = Zones(chosen.edges, math.inf, 0.0)
    try:
        tolerance = _own_tolerance(extra, chosen.tolerance)
        if geom is None or zones.is_empty(zones.add(geom)):
            return "0", None, None, None
    except (InvalidInputError, LimitError) as error:
        return None, None, None, error.message
    size = zones.size(0)
    margin = reach(tolerance * chosen.pixels[0], size) + widest_gap(2 * size, chosen.junction_gap)
    box = zones.box(0, margin)
    return cell_of(*box), "{!r},{!r},{!r},{!r}".format(*box), tolerance, None


def _own_tolerance(extra: str | None, common: float) -> float:
    (text,) = json.loads(extra) if extra else [None]
    try:
        tolerance = common if text is None else float(text)
    except ValueError:
        raise InvalidInputError(f"tolerances must be numbers, got {text!r}") from None
    return within("tolerances", tolerance, 0)


def simplify_cell(
    options: str,
    region: list[float] | None,
    widest: float,
    seams: list[bytes],
    tickets: list[str | None],
    geoms: list[bytes],
    tolerances: list[float],
    intruders: list[bytes],
    intruder_tolerances: list[float],
) -> _Results:
    """An entry for each level of each row that the cell finishes, its own seam, and a warning."""
    chosen = read_options(options)
    entering = _new_rows(chosen, tickets, geoms, tolerances)
    from_below = [row for seam in seams for row in read_seam(seam)]
    others = _new_rows(chosen, [None] * len(intruders), intruders, intruder_tolerances)
    joining = _finish_tangled(chosen, entering, from_below + others)
    work = _CellWork(chosen, widest, is_whole=region is None and not seams)
    seam = work.advance(joining + from_below, region, others)
    if weight(seam) > chosen.seam_bytes:
        if not chosen.may_part:
            raise LimitError(
                f"the rows along one seam of the layer take more than {chosen.seam_bytes >> 20} MB",
                _WIDE_HINT,
            )
        seam, work.warning = work.advance(seam, None, []), _APART
    unfinished = set(seam)
    entries = [
        (row.ticket, None if row.failure else shape, row.failure, zoom)
        for row in entering + from_below
        if row.ticket is not None and row not in unfinished
        for shape, zoom in zip(row.shapes, chosen.zooms, strict=True)
    ]
    return (
        [entry[0] for entry in entries],
        [entry[1] for entry in entries],
        [entry[2] for entry in entries],
        [entry[3] for entry in entries],
        write_seam(seam),
        work.warning,
    )


def _new_rows(
    options: Options, tickets: list[str | None], geoms: list[bytes], tolerances: list[float]
) -> list[Row]:
    zones, levels = Zones(options.edges, math.inf, 0.0), len(options.zooms)
    return [
        Row(ticket, tolerance, zones.size(zones.add(geom)), [geom] * levels, [0] * levels)
        for ticket, geom, tolerance in zip(tickets, geoms, tolerances, strict=True)
    ]


def _finish_tangled(options: Options, rows: list[Row], others: list[Row]) -> list[Row]:
    """Simplifies those alone, where that is allowed. Returns the rest."""
    if not (options.may_part and rows):
        return rows
    last = len(options.zooms) - 1
    shapes, nearby = [row.shapes[last] for row in rows], [row.shapes[last] for row in others]
    verdicts = find_tangled(shapes, nearby, options.junction_gap)
    for row in compress(rows, verdicts):
        for at, pixel in enumerate(options.pixels):
            if row.failure is None:
                shape = row.shapes[at]
                row.shapes[at] = _alone(row, shape, row.tolerance * pixel) or shape
    return [row for row, is_tangled in zip(rows, verdicts, strict=True) if not is_tangled]


class _CellWork:
    def __init__(self, options: Options, widest: float, is_whole: bool) -> None:
        self._options, self._widest, self._is_whole = options, widest, is_whole
        self.warning: str | None = None

    def advance(self, rows: list[Row], region: list[float] | None, others: list[Row]) -> list[Row]:
        """Returns the seam, in the order of the rows."""
        options = self._options
        sizes = sorted(row.size for row in rows if row.size > 0)
        side = 4 * sizes[len(sizes) // 2] if sizes else math.inf
        # A small hole is closed only if nothing lies in it.
        zones = Zones(options.edges, side, 16 * options.min_area * options.pixels[0] ** 2)
        box = (region[0], region[1], region[2], region[3]) if region else None
        around = Surroundings(zones, box, others)
        if options.junction_gap > 0:
            self._mend_junctions([row for row in rows if row.ticket is not None])
        needed: set[Row] = set()
        for number, pixel in enumerate(options.pixels):
            level = ZoomLevel(
                number,
                pixel,
                options.snap * pixel,
                options.min_area * pixel * pixel,
                self._widest * pixel,
                options.junction_gap,
                self._is_whole,
            )
            needed.update(advance(rows, level, around, self._step))
        return [row for row in rows if row in needed and row.failure is None]

    def _mend_junctions(self, rows: list[Row]) -> None:
        given, mended = None, []
        for at in range(len(self._options.zooms)):
            state = [row.shapes[at] for row in rows], [row.passes_done[at] > 0 for row in rows]
            if state != given:  # In a leaf the levels are all alike.
                given, mended = state, with_junctions(*state, self._options.junction_gap)
            for row, shape in zip(rows, mended, strict=True):
                row.shapes[at] = shape

    def _step(
        self,
        level: ZoomLevel,
        name: str,
        rows: list[Row],
        shapes: list[bytes],
        roles: list[int],
        tolerances: list[float],
        barriers: list[bytes],
    ) -> list[bytes | None] | None:
        options = self._options
        try:
            return self._take_step(level, name, shapes, roles, tolerances, _collection(barriers))
        except (InvalidInputError, LimitError) as error:
            # Checking every row beforehand would add a quarter to the time of a sound layer.
            for row, shape in zip(rows, shapes, strict=True):
                row.failure = self._fault(level, shape)
            if any(row.failure for row in rows):
                return None
            if not options.may_part:
                raise self._with_keys(error, rows) from None
            self.warning = _APART
            return [
                None if role else _alone(row, shape, tolerance)
                for row, shape, role, tolerance in zip(rows, shapes, roles, tolerances, strict=True)
            ]

    def _take_step(
        self,
        level: ZoomLevel,
        name: str,
        shapes: list[bytes],
        roles: list[int],
        tolerances: list[float],
        barriers: bytes | None,
    ) -> list[bytes | None]:
        options = self._options
        borders = 0.0, options.side, tolerances, options.keep_boundary, barriers
        cleaning = level.min_area, options.keep_members, level.snap
        dimensions, first_position = 1, 0
        reply = _step_for(options.edges)(
            shapes, roles, name, *borders, *cleaning, dimensions, first_position
        )
        return list(reply[0])

    def _fault(self, level: ZoomLevel, shape: bytes) -> str | None:
        try:
            self._take_step(level, "simplify", [shape], [FINISHED], [0.0], None)
        except (InvalidInputError, LimitError) as error:
            if isinstance(error, LimitError) and self._options.may_part:
                return None  # It may pass alone.
            return error.message.replace("geoms[0]", "geom")
        return None

    def _with_keys(self, error: HintedError, rows: list[Row]) -> HintedError:
        def key(member: re.Match[str]) -> str:
            values = str(rows[int(member[1])].ticket).rpartition(",")[0]
            return f"the row ({self._options.key})={values})"

        hint = _WIDE_HINT if isinstance(error, LimitError) else error.hint
        return type(error)(re.sub(r"geoms\[(\d+)\]", key, error.message), hint)


@cache
def _step_for(edges: str | None) -> Callable[..., Any]:
    if edges is None:
        return take_step
    from pg_generalize._operations._declarations import LAYER_STEP
    from pg_generalize._operations.globe import GeoTwin

    twin = GeoTwin(take_step, LAYER_STEP.geo.operation.partition(" ")[2])
    return partial(twin, edges == "great_circle")


def _alone(row: Row, shape: bytes, tolerance: float) -> bytes | None:
    try:
        return simplify(shape, tolerance, "both", True)[0]
    except (InvalidInputError, LimitError) as error:
        row.failure = error.message
        return None


def _collection(members: list[bytes]) -> bytes | None:
    """They are flat, and all have one SRID or none."""
    if not members:
        return None
    has_srid = members[0][4] & 0x20
    head = bytes([1, 7, 0, 0, has_srid]) + (members[0][5:9] if has_srid else b"")
    return b"".join([head, len(members).to_bytes(4, "little"), *members])
