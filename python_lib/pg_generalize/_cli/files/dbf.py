"""Keeps the widths and decimals of the numbers in a .dbf, which GDAL does not pass through Arrow.

A .dbf holds its numbers as text. So reals are spelled here and written as text, and the header
then gets their type back.
"""

import struct
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from pg_generalize._cli.files.layer import Column

_NOTE = b"pg_generalize:dbf"
_HEAD = 32  # Bytes before the first field's description, and of each.
_FIELD = struct.Struct("<11xc4xBB14x")
_TYPE_AT, _DECIMALS_AT = 11, 17
_WIDEST_TEXT = 254


class _Format(NamedTuple):
    letter: bytes  # N or F.
    width: int
    decimals: int


def with_formats(columns: list[Column], shapefile: Path) -> list[Column]:
    """The columns that were read from it, each numeric one with a note of its format."""
    if not columns:
        return columns
    with shapefile.with_suffix(".dbf").open("rb") as file:
        (size,) = struct.unpack("<8xH22x", file.read(_HEAD))
        head = file.read(size - _HEAD)
    starts = takewhile(lambda at: head[at] != 0x0D, range(0, len(head) - _HEAD + 1, _HEAD))
    fields = [head[at : at + _HEAD] for at in starts]
    if len(fields) != len(columns):
        return columns
    return [
        column.noted(_NOTE, field.hex()) if field[_TYPE_AT] in b"NF" else column
        for column, field in zip(columns, fields, strict=True)
    ]


def _format(column: Column) -> _Format | None:
    note = (column.field.metadata or {}).get(_NOTE)
    found = note and _Format(*_FIELD.unpack(bytes.fromhex(note.decode())))
    return found if found and found.width <= _WIDEST_TEXT else None


def may_be_rounded(column: Column) -> bool:
    """Whether it was read as reals, and has whole numbers too long for those."""
    form = _format(column)
    if form is None or form.decimals or not pa.types.is_floating(column.field.type):
        return False
    return any(abs(number or 0) >= 2**53 for number in column.values.to_pylist())


def formatted(column: Column) -> Column:
    """As GDAL has to get it. `restore_types` must follow."""
    if (form := _format(column)) is None:
        return column
    width = form.width
    if pa.types.is_floating(column.field.type):
        texts = [None if x is None else _spelled(x, form) for x in column.values.to_pylist()]
        width = max(width, max(map(len, filter(None, texts)), default=0))
        values = pa.array([text and text.rjust(width) for text in texts], pa.string())
        column = Column(pa.field(column.name, values.type), values)
    return column.noted(b"GDAL:OGR:width", str(width))


def _spelled(number: float, form: _Format) -> str:
    """Exactly. ArcGIS writes an exponent, and others drop the decimals that do not fit."""
    for style in "fe":
        text = f"{number:.{form.decimals}{style}}"
        if len(text) <= form.width and float(text) == number:
            return text
    return repr(number).removesuffix(".0")


def restore_types(columns: list[Column], shapefile: Path) -> None:
    with shapefile.with_suffix(".dbf").open("rb+") as file:
        for place, column in enumerate(columns, 1):
            if form := _format(column):
                for at, byte in (_TYPE_AT, form.letter), (_DECIMALS_AT, bytes([form.decimals])):
                    file.seek(_HEAD * place + at)
                    file.write(byte)
