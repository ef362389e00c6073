"""Makes the layer to write from the operation's replies, with the rows that a table would have."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from pg_generalize._cli.files.layer import Column, Layer, free_name, new_column, objects, warn
from pg_generalize._operations._declarations import Function


@dataclass
class Results:
    parts: list[list[bytes | None]]  # For each row.
    failures: dict[int, str]
    hints: set[str] = field(default_factory=set)
    merged: dict[str, list[Any]] | None = None  # The columns of results that are made of rows.
    figures: dict[str, Any] = field(default_factory=dict)  # About the whole layer.


def result_layer(source: Layer, function: Function, results: Results) -> Layer:
    if results.merged is not None:
        return _merged(source, function, results.merged)
    kept = [(row, parts) for row, parts in enumerate(results.parts) if row not in results.failures]
    shapes = shapely.from_wkb(objects(part for _, parts in kept for part in parts))
    rows = [row for row, parts in kept for _ in parts]
    had_points = shapely.get_num_coordinates(source.shapes)[rows] > 0
    if len(gone := np.flatnonzero(had_points & (shapely.get_num_coordinates(shapes) == 0))):
        warn(f"nothing is left of {len(gone):,} geometries, such as {source.label(rows[gone[0]])}")
    layer = replace(source, shapes=shapes, unread={})
    if function.returns_set or results.failures:
        layer = _with_rows(layer, rows)
    if function.returns_set:
        layer = _with_parts(layer, [n for _, parts in kept for n in range(1, len(parts) + 1)])
    return layer


def _with_rows(layer: Layer, rows: list[int]) -> Layer:
    places = pa.array(rows, pa.int64())

    def taken(column: Column) -> Column:
        return Column(column.field, column.values.take(places))

    return replace(
        layer,
        columns=[taken(column) for column in layer.columns],
        ids=layer.ids and taken(layer.ids),
        features=layer.features and [layer.features[row] for row in rows],
    )


def _with_parts(layer: Layer, numbers: list[int]) -> Layer:
    """The ids repeat now, so they become a column."""
    names = [column.name for column in layer.columns]
    added = [new_column(free_name("part", names), numbers, pa.int32())]
    if layer.ids:
        added.insert(0, layer.ids.named(free_name(f"source_{layer.ids.name}", names)))
    features = None
    if layer.features is not None:
        features = [
            {key: value for key, value in feature.items() if key != "id"}
            | {
                "properties": (feature.get("properties") or {})
                | {column.name: column.values[row].as_py() for column in added}
            }
            for row, feature in enumerate(layer.features)
        ]
    return replace(layer, columns=layer.columns + added, ids=None, features=features)


def _merged(source: Layer, function: Function, found: dict[str, list[Any]]) -> Layer:
    """`members` has the ids of the source's rows, or without those their numbers."""
    shapes = shapely.from_wkb(objects(found.pop("geom")))
    numbers = pa.array(range(1, len(source.shapes) + 1), pa.int64())
    has_ids = source.ids is not None and source.ids.values.null_count == 0
    keys = source.ids.values if source.ids and has_ids else numbers
    listed = keys.to_pylist()
    found["members"] = [
        [listed[int(number) - 1] for number in text.strip("{}").split(",") if number]
        for text in found["members"]
    ]
    types = {"text": pa.string(), "float8": pa.float64(), "int": pa.int32(), "boolean": pa.bool_()}
    columns = [new_column("id", range(1, len(shapes) + 1), pa.int32())]
    for name, values in found.items():
        kind = pa.list_(keys.type) if name == "members" else types[function.columns[name].sql]
        columns.append(new_column(name, values, kind))
    return Layer(shapes, columns, source.system, source.name, delimiter=source.delimiter)
