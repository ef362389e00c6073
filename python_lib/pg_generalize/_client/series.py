"""Lets a GeoSeries go through a function with its index, CRS and name."""

import functools
import importlib
import inspect
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from pg_generalize._operations._declarations import PYTHON_NAMES, Function

# No one means a length of so many degrees.
_SUSPECT_DEGREES = 10


def public_twin(declared: Function) -> Callable[..., Any]:
    module = importlib.import_module(f"{__package__}.{declared.family}")
    function = getattr(module, declared.twin.removesuffix("_geo"))
    if declared.is_geo:
        from pg_generalize._client.globe import geo_twin

        function = geo_twin(function, declared)

    @functools.wraps(function)
    def public(*arguments: Any, **named: Any) -> Any:
        # Whoever has a GeoSeries has imported geopandas.
        geopandas = sys.modules.get("geopandas")
        given = [*arguments, *named.values()] if geopandas else []
        if not geopandas or not any(isinstance(value, geopandas.GeoSeries) for value in given):
            return function(*arguments, **named)
        call = inspect.signature(function).bind(*arguments, **named)
        rows = _unwrap(call, declared)
        _check_units(call, rows.crs, declared)
        return _wrap(function(*call.args, **call.kwargs), rows, declared)

    public.__module__ = "pg_generalize"  # Where pickle finds it.
    return public


def _unwrap(call: inspect.BoundArguments, declared: Function) -> Any:
    """Replaces each series by its array, and returns the first GeoSeries."""
    from geopandas import GeoSeries
    from pandas import Series

    first, rows = next(item for item in call.arguments.items() if isinstance(item[1], GeoSeries))
    types = dict(zip(call.signature.parameters, declared.arguments.values(), strict=False))
    for name, value in call.arguments.items():
        # A list of numbers, such as `weights`, is one value for all rows. A layer's has one each.
        is_list = name in types and types[name].sql == "float8[]"
        if not isinstance(value, Series) or (is_list and not declared.takes_array):
            continue
        if not value.index.equals(rows.index):
            raise ValueError(
                f"{name} must have the index of {first}. Align them, or pass {name}.to_numpy() "
                "to pair them by position"
            )
        if isinstance(value, GeoSeries) and value.crs != rows.crs:
            raise ValueError(f"{name} must have the CRS of {first}, {rows.crs}, got {value.crs}")
        call.arguments[name] = value.to_numpy()
    return rows


def _check_units(call: inspect.BoundArguments, crs: Any, declared: Function) -> None:
    if crs is None:
        return
    if declared.is_geo and not (crs.is_geographic and crs.axis_info[0].unit_name == "degree"):
        raise ValueError(
            f"{declared.twin} takes degrees of longitude and latitude, got the CRS {crs.name}. "
            f"Call {declared.twin.removesuffix('_geo')}, or convert it with to_crs(4326)"
        )
    if declared.is_geo or not crs.is_geographic:
        return
    for name, kind in declared.arguments.items():
        given = call.arguments.get(PYTHON_NAMES.get(name, name)) if kind.unit == "length" else None
        values = np.ravel(np.asarray(given, dtype=object)).tolist()
        if any(map(_is_suspect, values)):
            advice = f"call {declared.twin}_geo" if declared.globe else "project with to_crs first"
            warnings.warn(
                f"{name} is {max(filter(_is_suspect, values)):g} degrees, since the GeoSeries is "
                f"in longitude and latitude. For metres, {advice}",
                RuntimeWarning,
                stacklevel=3,
            )
            return


def _is_suspect(length: object) -> bool:
    return isinstance(length, int | float) and _SUSPECT_DEGREES <= length < np.inf


def _wrap(result: Any, rows: Any, declared: Function) -> Any:
    if not declared.returns_rows:
        return _series(result, declared.columns[""].sql, rows, rows.name)
    if declared.returns_set and declared.takes_array:
        return _merged_frame(result, rows, declared)
    if declared.returns_set:
        return _frame(_series(result, "", rows, None), rows, declared)
    return result._make(
        values  # It is about the whole layer.
        if declared.takes_array and kind.sql != "geometry[]"
        else _series(values, kind.sql, rows, rows.name if column in ("geom", "geoms") else column)
        for values, (column, kind) in zip(result, declared.columns.items(), strict=True)
    )


def _series(values: Any, sql_type: str, rows: Any, name: object) -> Any:
    from geopandas import GeoSeries
    from pandas import Series

    if np.shape(values) != rows.shape:
        raise ValueError(
            f"the arguments broadcast to the shape {np.shape(values)}, but the GeoSeries has "
            f"{rows.shape}. Pass its to_numpy() to get an array"
        )
    if sql_type.startswith("geometry"):
        return GeoSeries(values, index=rows.index, crs=rows.crs, name=name)
    return Series(values, index=rows.index, name=name)


def _frame(sets: Any, rows: Any, declared: Function) -> Any:
    """All rows of all sets, each under the label of its input."""
    members = [member for found in sets for member in found or ()]
    index = rows.index.repeat([len(found or ()) for found in sets])
    return _as_frame(members, index, rows, declared)


def _merged_frame(found: Any, rows: Any, declared: Function) -> Any:
    """Rows that are each made of several inputs, whose labels go in `members`."""
    labels = rows.index.tolist()
    found = [row._replace(members=[labels[member] for member in row.members]) for row in found]
    return _as_frame(found, None, rows, declared)


def _as_frame(found: Any, index: Any, rows: Any, declared: Function) -> Any:
    from geopandas import GeoDataFrame, GeoSeries

    columns = {name: [row[at] for row in found] for at, name in enumerate(declared.columns)}
    geometry = "geom" if rows.name is None or rows.name in columns else rows.name
    shapes = GeoSeries(columns["geom"], crs=rows.crs).array
    named = {geometry if name == "geom" else name: values for name, values in columns.items()}
    return GeoDataFrame(named | {geometry: shapes}, index=index, geometry=geometry)
