"""The operation and its arguments, read by the declaration and bound to a layer."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import shapely

from pg_generalize._cli.arguments import as_json, find_function, read_flag
from pg_generalize._cli.errors import CommandError, CommandLineError
from pg_generalize._cli.files import geometries, systems
from pg_generalize._cli.files.layer import Layer, Shapes
from pg_generalize._cli.files.units import Quantity, Ruler, read_quantity, read_unit
from pg_generalize._operations._declarations import FUNCTIONS, Function, Type

_MAX_INTEGER = 2**31 - 1
# Reads a file, or with None the input, and of that one layer.
LayerReader = Callable[[str | None, str | None], Layer]


class _FromColumn(NamedTuple):
    name: str
    unit: str


class _FromLayer(NamedTuple):
    path: str | None
    layer: str | None


class _Literal(NamedTuple):
    shape: Any
    srid: str | None


@dataclass
class Request:
    function: Function
    values: dict[str, Any]  # Every argument after the first, in order. None where rows have theirs.
    own_values: dict[str, list[Any]]  # For each row.
    failures: dict[int, str]  # The rows that cannot be computed.


def is_operation(function: Function) -> bool:
    return any(column.kind for column in function.columns.values())


def find_operation(name: str) -> Function:
    function = find_function(name.replace("-", "_"))
    if function and is_operation(function):
        return function
    import difflib

    names = [function.twin for function in FUNCTIONS if is_operation(function)]
    near = difflib.get_close_matches(name.lower(), names, 1)
    raise CommandLineError(
        f"OPERATION must name a function that returns geometry, got {name!r}."
        + "".join(f" Did you mean {one}?" for one in near)
        + f"\nThe operations are: {', '.join(sorted(names))}."
    )


def read_arguments(function: Function, words: list[str]) -> dict[str, Any]:
    """All that can be checked before a file is opened."""
    _, *declared = function.arguments.items()
    types, given = dict(declared), json.loads(as_json(function, words))
    hint = f"Its arguments are: {', '.join(types) or 'none'}."
    for name in given:
        if name not in types:
            raise CommandLineError(f"{function.twin} takes no argument {name!r}.\n{hint}")
    for name, kind in declared:
        if name not in given and kind.default is ...:
            raise CommandLineError(f"{function.twin} needs the argument {name}.\n{hint}")
    try:
        found = {name: _argument(name, value, types[name]) for name, value in given.items()}
    except ValueError as error:
        raise CommandLineError(str(error)) from None
    for name, value in found.items():
        if isinstance(value, _FromColumn) and function.takes_array and "[]" not in types[name].sql:
            plural = f" For each row's own, add {name}s=column:{value.name}." * (
                f"{name}s" in types
            )
            raise CommandLineError(
                f"{name} is one value for the whole layer, and cannot come from a column.{plural}"
            )
    return found


def _argument(name: str, value: Any, kind: Type) -> object:
    origin = value if isinstance(value, dict) and len(value) == 1 else {}
    if isinstance(text := origin.get("column"), str):
        column, colon, unit = text.rpartition(":")
        if colon and kind.unit:
            return _FromColumn(column, read_unit(name, unit, kind.unit))
        return _FromColumn(text, "")
    if kind.sql == "geometry" and isinstance(origin.get("table"), str):
        return _FromLayer(None, origin["table"])
    if kind.sql == "geometry" and isinstance(value, str):
        prefix, _, rest = value.partition(":")
        if prefix.lower() in ("file", "layer"):
            return _FromLayer(rest, None) if prefix.lower() == "file" else _FromLayer(None, rest)
    return _typed(name, value, kind)


def _typed(name: str, value: Any, kind: Type) -> object:
    """From the command line or from a cell. Numbers become quantities."""
    if value is None:
        if kind.default is not None:
            raise ValueError(f"{name} must not be null")
        return None
    if kind.sql.endswith("[]"):
        if kind.sql == "float8[]" and isinstance(value, str):
            value = value.strip("[]{} ").split(",")
        if not isinstance(value, list):
            raise ValueError(f"{name} must name a column, as in {name}=column:NAME")
        return [_typed(name, one, _member(kind)) for one in value]
    if kind.sql == "float8":
        return read_quantity(name, value, kind.unit)
    if kind.sql == "int":
        number = read_quantity(name, value, None).number
        if not (number.is_integer() and abs(number) <= _MAX_INTEGER):
            raise ValueError(f"{name} must be a whole number up to {_MAX_INTEGER}, got {value}")
        return int(number)
    if kind.sql == "boolean":
        if (flag := read_flag(str(value))) is None:
            raise ValueError(f"{name} must be true or false, got {value!r:.40}")
        return flag
    if kind.sql == "geometry":
        return _Literal(*geometries.read_literal(name, value))
    if kind.sql == "jsonb":
        if not isinstance(value, dict) and value != "{}":
            raise ValueError(f"{name} must be a JSON object, in single quotes, got {value!r:.40}")
        entries = value.items() if isinstance(value, dict) else ()
        return {k: read_quantity(name, v, kind.unit) if kind.unit else v for k, v in entries}
    # As SQL spells them, since the keys of a JSON argument may refer to these.
    return json.dumps(value).removesuffix(".0") if isinstance(value, bool | float) else str(value)


def _member(kind: Type) -> Type:
    return kind._replace(sql=kind.sql.removesuffix("[]"), default=None)


def _has_degrees(value: object) -> bool:
    if isinstance(value, Quantity | _FromColumn):
        return value.unit.startswith("deg")
    members = value.values() if isinstance(value, dict) else value if type(value) is list else ()
    return any(map(_has_degrees, members))


def bind(named: Function, given: dict[str, Any], layer: Layer, read: LayerReader) -> Request:
    try:
        return _Binder(named, given, layer, read).request
    except ValueError as error:
        raise CommandError(str(error)) from None


class _Binder:
    def __init__(
        self, named: Function, given: dict[str, Any], layer: Layer, read: LayerReader
    ) -> None:
        self._layer, self._read = layer, read
        may_be_degrees = layer.system is None and geometries.fit_the_globe(layer.shapes)
        self._ruler = Ruler(named, layer.system, may_be_degrees, _has_degrees(given))
        self.request = Request(self._ruler.function, {}, {}, dict(layer.unread))
        _, *declared = named.arguments.items()
        for name, kind in declared:
            value, plain = given.get(name), None
            if name not in given:
                is_number = kind.sql == "float8" and isinstance(kind.default, int)
                plain = float(str(kind.default)) if is_number else kind.default
            elif isinstance(value, _FromColumn):
                self.request.own_values[name] = self._cells(name, value, kind)
            elif isinstance(value, _FromLayer):
                plain = self._gathered(name, value)
            elif named.takes_array and isinstance(value, list):
                if len(value) != len(layer.shapes):
                    raise ValueError(f"{name} must name a column, as in {name}=column:NAME")
                self.request.own_values[name] = self._plain(name, value, kind)
            else:
                plain = self._plain(name, value, kind)
            self.request.values[name] = plain

    def _plain(self, name: str, value: Any, kind: Type) -> Any:
        """As the operation takes it."""
        if isinstance(value, Quantity):
            return self._ruler.convert(name, value, kind.unit)
        if isinstance(value, _Literal):
            if value.srid:
                self._expect_system(name, systems.named(value.srid, f"the SRID of {name}"))
            return geometries.to_ewkb(value.shape)
        if isinstance(value, list):
            return [self._plain(name, one, kind) for one in value]
        if isinstance(value, dict) and kind.unit:
            value = {key: self._plain(name, one, kind) for key, one in value.items()}
        return json.dumps(value) if isinstance(value, dict) else value

    def _cells(self, name: str, origin: _FromColumn, kind: Type) -> list[Any]:
        if self.request.function.takes_array:
            kind = _member(kind)
        cells = _find_column(name, origin.name, self._layer)
        if origin.unit or any(isinstance(cell, int | float) for cell in cells):
            self._plain(name, Quantity(0.5, origin.unit), kind)  # Once, and not for every row.
        found = []
        for row, cell in enumerate(cells):
            is_blank = kind.sql != "text" and isinstance(cell, str) and not cell.strip()
            try:
                value = _typed(name, None if is_blank else cell, kind)
                if isinstance(value, Quantity) and not value.unit:
                    value = Quantity(value.number, origin.unit)
                found.append(self._plain(name, value, kind))
            except ValueError as error:
                found.append(None)
                if self._layer.shapes[row] is not None:
                    self.request.failures.setdefault(row, str(error))
        return found

    def _gathered(self, name: str, origin: _FromLayer) -> bytes:
        other = self._read(*origin)
        for row, message in other.unread.items():
            raise ValueError(f"{name}, {other.label(row)}: {message}")
        self._expect_system(name, other.system)
        return bytes(geometries.to_ewkb(_collected(other.shapes)))

    def _expect_system(self, name: str, other: systems.System | None) -> None:
        own = self._layer.system
        if own and other and own.definition != other.definition:
            raise ValueError(
                f"{name} is in {other.name}, and the input in {own.name}. Nothing is reprojected. "
                "If these are two names for one system, pass it as --crs"
            )


def _find_column(argument: str, name: str, layer: Layer) -> list[Any]:
    columns = layer.with_ids()
    found = [column for column in columns if column.name == name]
    found = found or [column for column in columns if column.name.lower() == name.lower()]
    if len(found) != 1:
        names = ", ".join(column.name for column in columns) or "none"
        raise ValueError(
            f"{argument} must name one column, got {name!r}.\nThe columns are: {names}."
        )
    return list(found[0].values.to_pylist())


def _collected(shapes: Shapes) -> Any:
    """As ST_Collect does with the flat parts."""
    parts = shapely.force_2d(geometries.simple_parts(shapes)[0])
    kinds = set(shapely.get_type_id(parts).tolist())
    multis = {0: shapely.multipoints, 1: shapely.multilinestrings, 3: shapely.multipolygons}
    if len(kinds) == 1:
        return multis[kinds.pop()](parts)
    return shapely.GeometryCollection(list(parts))
