"""Aggregation of a coverage of shapely polygons."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import shapely

from pg_generalize._client.broadcast import Geometries, geometries, number, wrapped
from pg_generalize._operations import aggregation

__all__ = ["aggregate_areas"]


class AggregatedArea(NamedTuple):
    geom: Any
    class_: Any
    members: list[int]
    class_change: float


def aggregate_areas(
    geoms: Geometries,
    classes: Iterable[Any],
    min_area: float,
    compactness: float | None = None,
    class_distances: Mapping[Any, Mapping[Any, float]] | None = None,
    class_min_areas: Mapping[Any, float] | None = None,
    tau: float = 4,
    effort: float = 1,
) -> list[AggregatedArea]:
    """Merges a coverage into regions, each one polygon of one class with at least `min_area`.

    `geoms` is a sequence of polygons, and `classes` has a string or a code for each. The result is
    a list of named tuples `(geom, class_, members, class_change)`, where `members` are positions
    in `geoms`, from 0. The search seeks the least total of `class_change + compactness *
    perimeter`, and `effort` scales its work. `compactness` is by default `sqrt(min_area) / 60`.

    `class_distances[old][new]` is the cost of changing a unit of area, by default 1.
    `class_min_areas` replaces `min_area` for some classes. Members are first cut at their necks,
    as `dilation_partition` does with `tau`.

    Raises ValueError for bad input, such as two polygons that overlap, and RuntimeError past a
    limit of size or work.

    >>> strips = [shapely.box(0, 0, 9, 5), shapely.box(9, 0, 10, 5), shapely.box(10, 0, 20, 5)]
    >>> [row[1:] for row in aggregate_areas(strips, ["wood", "road", "wood"], 20)]
    [('wood', [0, 1, 2], 5.0)]
    """
    members = geometries(geoms)
    if members.ndim == 0:
        raise TypeError(
            f"geoms must be a sequence of geometries, such as shapely.get_parts gives, "
            f"got {geoms!r:.80}"
        )
    if isinstance(classes, str) or not isinstance(classes, Iterable):
        raise TypeError(f"classes must be a sequence, got {classes!r:.80}")
    given = list(classes.tolist() if hasattr(classes, "tolist") else classes)
    names: list[object] = [_name(value) for value in given]
    polygons, labels, subscripts, changes = wrapped(aggregation.aggregate)(
        members.ravel().tolist(),
        names,
        number("min_area", min_area),
        None if compactness is None else number("compactness", compactness),
        _as_json("class_distances", class_distances),
        _as_json("class_min_areas", class_min_areas),
        number("tau", tau),
        number("effort", effort),
        members.ndim,
        0,
    )
    values = dict(zip(names, given, strict=True))
    rows = zip(shapely.from_wkb(polygons), labels, subscripts, changes, strict=True)
    return [
        AggregatedArea(polygon, values[label], list(map(int, spelled[1:-1].split(","))), change)
        for polygon, label, spelled, change in rows
    ]


def _name(value: object) -> str | None:
    """None for a missing value. pandas turns the codes of a column with a gap into floats."""
    if isinstance(value, float):
        return None if value != value else str(value).removesuffix(".0")
    return None if value is None or type(value).__name__ == "NAType" else str(value)


def _as_json(name: str, table: Mapping[Any, Any] | None) -> str | None:
    def plain(value: Any) -> object:
        if isinstance(value, Mapping):
            return {_name(key): plain(item) for key, item in value.items()}
        return number(f"each value of {name}", value)

    if table is not None and not isinstance(table, Mapping):
        raise TypeError(f"{name} must be a dict or None, got {table!r:.80}")
    return None if table is None else json.dumps(plain(table))
