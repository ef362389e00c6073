"""The rows of a file, in memory."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pg_generalize._cli.files.systems import System

Shapes = NDArray[np.object_]


class Notice(UserWarning):
    """Worth knowing, and no cause for doubt. `--quiet` hides it."""


def warn(message: str, kind: type[Warning] = UserWarning) -> None:
    """The command prints these, as it does GDAL's."""
    warnings.warn(message, kind, stacklevel=2)


class Column(NamedTuple):
    field: Any  # Arrow's, which also has GDAL's width and type.
    values: Any

    @property
    def name(self) -> str:
        return str(self.field.name)

    def named(self, name: str) -> "Column":
        return Column(self.field.with_name(name), self.values)

    def noted(self, key: bytes, value: str) -> "Column":
        notes = (self.field.metadata or {}) | {key: value.encode()}
        return Column(self.field.with_metadata(notes), self.values)

    @property
    def is_date_time(self) -> bool:
        """Those are text here, which keeps each value's own time zone."""
        return (self.field.metadata or {}).get(b"GDAL:OGR:type") == b"DateTime"


def new_column(name: str, values: Any, kind: Any = None) -> Column:
    array = pa.array(values, kind)
    return Column(pa.field(name, array.type), array)


@dataclass
class Layer:
    shapes: Shapes
    columns: list[Column]
    system: System | None
    name: str | None = None  # Only where the format stores one.
    ids: Column | None = None  # A GeoPackage's FIDs, or GeoJSON's ids.
    unread: dict[int, str] = field(default_factory=dict)  # Why a row's geometry is missing.
    size: int = 0  # Of its files, in bytes.
    # What only the same format can take back.
    features: list[dict[str, Any]] | None = None
    foreign_members: dict[str, Any] = field(default_factory=dict)
    delimiter: str = ","
    geometry_name: str | None = None
    geometry_place: int = 0

    def label(self, row: int) -> str:
        """Its number, and a value to find it by."""
        for column in filter(None, [self.ids, *self.columns[:1]]):
            if (value := column.values[row].as_py()) not in (None, ""):
                return f"row {row + 1} ({column.name} {value!r:.60})"
        return f"row {row + 1}"

    def with_ids(self) -> list[Column]:
        """For a format that has no place for ids but a column."""
        if self.ids is None:
            return self.columns
        name = free_name(self.ids.name, (column.name for column in self.columns))
        return [self.ids.named(name), *self.columns]


def free_name(wanted: str, names: Iterable[str]) -> str:
    """Most formats ignore letter case."""
    taken, name, number = {name.lower() for name in names}, wanted, 1
    while name.lower() in taken:
        number += 1
        name = f"{wanted}_{number}"
    return name


def distinctly_named(columns: list[Column]) -> list[Column]:
    names, seen, found = [column.name for column in columns], set(), []
    for column in columns:
        if column.name.lower() in seen or not column.name:
            names.append(free_name(column.name or "field", names))
            warn(f"the column {column.name!r} is written as {names[-1]!r}, since names must differ")
            column = column.named(names[-1])
        seen.add(column.name.lower())
        found.append(column)
    return found


def objects(values: Iterable[object]) -> Shapes:
    return np.fromiter(values, dtype=object)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
