"""Runs an operation over shapely geometries and numbers, broadcast as shapely 2 does."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from pg_generalize._errors import HintedError

# A geometry, None, or anything that NumPy makes an array of those from.
Geometries = Any
# What a column of each type holds where the input geometry is None.
_MISSING: dict[type, object] = {
    shapely.Geometry: None,
    float: np.nan,
    bool: False,
    int: 0,
    object: None,
}
_Operation = TypeVar("_Operation", bound=Callable[..., Any])
# Set while a `_geo` twin runs its planar function.
WRAPPER: ContextVar[Callable[[Any], Any] | None] = ContextVar("wrapper", default=None)


def wrapped(operation: _Operation) -> _Operation:
    """The operation, or its Geo twin if that was called. `apply` does this by itself."""
    wrapper = WRAPPER.get()
    return operation if wrapper is None else wrapper(operation)


def geometries(values: Geometries) -> NDArray[np.object_]:
    try:
        ewkb = shapely.to_wkb(values, byte_order=1, include_srid=True, flavor="extended")
    except TypeError:
        raise TypeError("geometry must be a shapely geometry, None, or an array of them") from None
    return np.asarray(ewkb, dtype=object)


def numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"{name} must be a number or an array of numbers, got {values!r:.80}")
    return array.astype(np.float64)


def integers(name: str, values: ArrayLike) -> NDArray[Any]:
    array = np.asarray(values)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name} must be one or more integers, got {values!r:.80}")
    return array


def number(name: str, value: ArrayLike) -> float:
    array = numbers(name, value)
    if array.ndim != 0:
        raise TypeError(f"{name} must be one number, got {value!r:.80}")
    return float(array)


def optional_numbers(name: str, values: ArrayLike | None) -> list[float] | None:
    if values is None:
        return None
    array = numbers(name, values)
    if array.ndim != 1:
        raise TypeError(f"{name} must be a sequence of numbers, got {values!r:.80}")
    return list(array.tolist())


def optional_count(name: str, value: object) -> int | None:
    return None if value is None else integer(name, value)


def optional_geometry(name: str, value: object) -> object:
    if value is not None and not isinstance(value, shapely.Geometry):
        raise TypeError(f"{name} must be one shapely geometry or None, got {value!r:.80}")
    return geometries(value).item()


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, got {value!r}")
    return str(value)


def integer(name: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    return int(value)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def apply(
    operation: Callable[..., Sequence[object]],
    arrays: Sequence[NDArray[Any]],
    options: Sequence[object],
    column_types: Sequence[type],
) -> list[Any]:
    """One array for each column of `operation(*elements, *options)`, or one scalar each."""
    shape = np.broadcast_shapes(*(array.shape for array in arrays))
    missing = [_MISSING[column_type] for column_type in column_types]
    rows = []
    operation = wrapped(operation)
    for elements in zip(*(np.broadcast_to(a, shape).ravel().tolist() for a in arrays), strict=True):
        try:
            rows.append(missing if None in elements else operation(*elements, *options))
        except HintedError as error:
            if shape:
                error.add_note(f"At index {list(map(int, np.unravel_index(len(rows), shape)))}.")
            raise
    return [
        _column([row[column] for row in rows], column_type, shape)
        for column, column_type in enumerate(column_types)
    ]


def _column(values: list[object], column_type: type, shape: tuple[int, ...]) -> Any:
    if column_type is shapely.Geometry:
        column = shapely.from_wkb(np.array(values, dtype=object))
    elif column_type is object:
        column = np.fromiter(values, dtype=object, count=len(values))
    else:
        column = np.array(values, dtype=column_type)
    return column.reshape(shape) if shape else column.item()
