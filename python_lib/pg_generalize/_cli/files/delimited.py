"""Reads and writes CSV with a column of WKT. A cell stays text, unless a .csvt gives it a type.

GDAL's writer rounds coordinates and respells dates, and its reader drops the cells of a long row.
"""

import csv
import json
import re
from collections.abc import Callable, Iterator
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import shapely

from pg_generalize._cli.arguments import read_flag
from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.files import geometries, systems
from pg_generalize._cli.files.layer import (
    Column,
    Layer,
    Notice,
    counted,
    free_name,
    new_column,
    warn,
)

SUFFIXES = ".csv", ".tsv"
_GEOMETRY_NAMES = {"wkt", "geometry", "geom", "the_geom", "wkb_geometry", "wkt_geom", "shape"}
_MISSING = {"", "null", "none", "na", "n/a", "#n/a", "nan", "\\n", "-"}
_GEOMETRY = re.compile(
    r"(SRID=\d+;\s*)?(MULTI|POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION|CIRCULAR|COMPOUND|CURVE)"
    r"[A-Z\s]*(EMPTY|\([-+\w\s.,()]*\))|(\\x|0x)?0[01][0-9A-F]{16,}",
    re.IGNORECASE,
)
_START_OF_WKT = re.compile(r"(point|string|polygon)[zm\s]*\(", re.IGNORECASE)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_ROWS_TO_SEARCH = 1000
_EXCEL_CELL = range(32_758, 32_768)  # The lengths at which Excel cuts a cell.


def _flag(text: str) -> bool:
    if (flag := read_flag(text)) is None:
        raise ValueError(text)
    return flag


# By the names in a .csvt.
_TYPES: dict[str, tuple[Any, Callable[[str], object]]] = {
    "Integer(Boolean)": (pa.bool_(), _flag),
    "Integer64": (pa.int64(), int),
    "Integer": (pa.int32(), int),
    "Real": (pa.float64(), float),
    "Date": (pa.date32(), lambda text: date.fromisoformat(text.replace("/", "-"))),
}


class _Layout(NamedTuple):
    delimiter: str
    skips_spaces: bool
    header: int  # The number of rows above it.
    geometry: int


def read(path: Path, text: str, wanted: str | None, has_system: bool) -> Layer:
    csv.field_size_limit(2**31 - 1)
    layout = _find_layout(text, wanted)
    _, header = next(islice(_rows(text, layout.delimiter, False), layout.header, None))
    if all(name.startswith(" ") for name in header[1:]):  # The spaces belong to the delimiter.
        layout = layout._replace(skips_spaces=True)
    rows = _rows(text, layout.delimiter, layout.skips_spaces)
    titles = [cells for _, cells in islice(rows, layout.header) if not cells[0].startswith("sep=")]
    if titles:
        warn(f"left out {counted(len(titles), 'row')} above the header of {path.name}", Notice)
    names = [name.strip() for name in next(rows)[1]]
    table = [_fitted(line, cells, len(names), layout) for line, cells in rows]
    cells = [[row[place] for row in table] for place in range(len(names))]
    texts = (cell.strip() for cell in cells[layout.geometry])
    shapes, unread, srids = geometries.from_text([None if _is_missing(t) else t for t in texts])
    for row in unread:
        if len(cells[layout.geometry][row]) in _EXCEL_CELL:
            unread[row] = "the geometry is cut short, as Excel does at 32,767 characters"
    types = _sidecar_types(path, len(names))
    columns = [
        _column(name or f"field_{place + 1}", cells[place], types[place])
        for place, name in enumerate(names)
        if place != layout.geometry and (name or any(map(str.strip, cells[place])))
    ]
    layer = Layer(shapes, columns, None if has_system else _system(path, srids), unread=unread)
    layer.delimiter, layer.geometry_name = layout.delimiter, names[layout.geometry]
    layer.geometry_place = sum(map(bool, names[: layout.geometry]))
    return layer


def _is_missing(text: str) -> bool:
    return len(text) < 5 and text.lower() in _MISSING


def _rows(text: str, delimiter: str, skips_spaces: bool) -> Iterator[tuple[int, list[str]]]:
    """Those that are not blank, each with its line."""
    lines = (found[0] for found in _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=skips_spaces)
    line = 1
    for cells in reader:
        if any(map(str.strip, cells)):
            yield line, cells
        line = reader.line_num + 1


def _find_layout(text: str, wanted: str | None) -> _Layout:
    """The delimiter is the one that leaves a whole geometry in a cell."""
    names = {wanted.strip().lower()} if wanted else _GEOMETRY_NAMES
    by_name_alone = None
    for skips_spaces in False, True:
        for delimiter in ",;\t|":
            rows: list[list[str]] = []
            places: list[int] = []
            for _, cells in islice(_rows(text, delimiter, skips_spaces), _ROWS_TO_SEARCH):
                places = [at for at, cell in enumerate(cells) if _GEOMETRY.fullmatch(cell.strip())]
                if places:
                    break
                rows.append([cell.strip().lower() for cell in cells])
            named = (
                _Layout(delimiter, skips_spaces, number, place)
                for number, row in enumerate(rows)
                for place, cell in enumerate(row)
                if cell in names
            )
            candidates = sorted(named, key=lambda one: one.geometry not in places)
            if places and candidates and (wanted or candidates[0].geometry in places):
                return candidates[0]
            if places:
                return _Layout(delimiter, skips_spaces, _header(rows, places[0], wanted), places[0])
            by_name_alone = by_name_alone or next(iter(candidates), None)
    if by_name_alone is None:
        raise CommandError(
            "no column holds WKT, such as POLYGON ((0 0, 1 0, 0 1, 0 0)). Where commas part the "
            "cells, WKT must be in double quotes"
        )
    return by_name_alone


def _header(rows: list[list[str]], place: int, wanted: str | None) -> int:
    """The last row above the first geometry that has a word in its column."""
    found = [n for n, row in enumerate(rows) if place < len(row) and not _is_missing(row[place])]
    found = [n for n in found if not _START_OF_WKT.search(rows[n][place])]  # A damaged geometry.
    if not found:
        raise CommandError("its first row must name the columns")
    if wanted:
        raise CommandError(f"it has no column {wanted!r}, only {', '.join(rows[found[-1]])}")
    return found[-1]


def _expect_one_row(line: int, cells: list[str], delimiter: str) -> None:
    """A quotation mark that is not closed would take the rows below into its cell."""
    for cell in cells:
        _, end_of_line, rest = cell.partition("\n")
        if end_of_line and delimiter in rest and _START_OF_WKT.search(rest):
            raise CommandError(f"a quotation mark in line {line} is not closed")


def _fitted(line: int, cells: list[str], count: int, layout: _Layout) -> list[str]:
    if len(cells) < count or "\n" in cells[-1]:
        _expect_one_row(line, cells, layout.delimiter)
    if any(map(str.strip, cells[count:])):
        raise CommandError(
            f"line {line} has {len(cells)} cells, and the header has {count}. A cell that holds "
            "the delimiter must be in double quotes"
        )
    return cells + [""] * (count - len(cells))


def _sidecar(path: Path, suffix: str) -> str | None:
    found = [path.with_suffix(s) for s in (suffix, suffix.upper()) if path.with_suffix(s).is_file()]
    return found[0].read_text("utf-8-sig", "replace").strip() if found else None


def _sidecar_types(path: Path, count: int) -> list[str]:
    if (text := _sidecar(path, ".csvt")) is None:
        return [""] * count
    types = [re.sub(r'[\s"]|\([\d.]+\)', "", name).lower() for name in re.split("[,;\t]", text)]
    if len(types) != count:
        raise CommandError(f"it has {count} columns, and its .csvt has {len(types)}")
    return types


def _column(name: str, cells: list[str], declared: str) -> Column:
    for spelled, (kind, parse) in _TYPES.items():
        if declared == spelled.lower():
            try:
                return new_column(name, [parse(c) if c.strip() else None for c in cells], kind)
            except (ValueError, OverflowError):
                warn(f"the column {name} stays text, since not all its cells are {spelled}")
    if declared == "datetime":
        column = new_column(name, [cell or None for cell in cells], pa.string())
        return column.noted(b"GDAL:OGR:type", "DateTime")
    return new_column(name, cells, pa.string())


def _system(path: Path, srids: set[str]) -> systems.System | None:
    if len(srids) > 1:
        raise CommandError(f"its rows have several SRIDs: {', '.join(sorted(srids))}")
    if srids:
        return systems.named(srids.pop(), "its SRID")
    text = _sidecar(path, ".prj")
    return systems.named(text, "its .prj") if text else None


def write(path: Path, layer: Layer, has_prj: bool) -> None:
    columns = layer.with_ids()
    names = [column.name for column in columns]
    types = [_type_name(column) for column in columns]
    cells = [map(_spelled, column.values.to_pylist()) for column in columns]
    # With this many places, GEOS writes the shortest digits that give the same number.
    texts = shapely.to_wkt(layer.shapes, rounding_precision=30)
    is_from_csv = layer.geometry_name and not layer.name
    place = layer.geometry_place
    names.insert(place, free_name(str(layer.geometry_name) if is_from_csv else "WKT", names))
    types.insert(place, "WKT")
    cells.insert(place, map(_spelled, texts))
    is_tabbed = path.suffix.lower() == ".tsv"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t" if is_tabbed else layer.delimiter.strip() or ",")
        writer.writerow(names)
        writer.writerows(zip(*cells, strict=True))
    if set(types) - {"WKT", "String"}:
        path.with_suffix(".csvt").write_text(",".join(types) + "\n")
    if layer.system and has_prj:
        from pg_generalize._cli.files import gdal

        path.with_suffix(".prj").write_text(gdal.as_wkt(layer.system), "utf-8")
    elif layer.system:
        warn(f"{path.stem}.prj belongs to a shapefile, and is left as it is", Notice)


def _type_name(column: Column) -> str:
    kind = column.field.type
    if column.is_date_time:
        return "DateTime"
    wider = {pa.int16(): pa.int32(), pa.float32(): pa.float64()}
    kind = next((wide for narrow, wide in wider.items() if narrow == kind), kind)
    return next((name for name, (known, _) in _TYPES.items() if known == kind), "String")


def _spelled(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    return value.hex() if isinstance(value, bytes) else str(value)
