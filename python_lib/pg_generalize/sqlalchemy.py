"""Importing this registers every function with SQLAlchemy and GeoAlchemy2.

Each is then `func.ST_Name(...)`, `column.ST_Name(...)`, and a class of that name in this module.
"""

import operator
from typing import Any, ClassVar

import shapely

from pg_generalize._operations._declarations import FUNCTIONS, PYTHON_NAMES, Function

try:
    import sqlalchemy as sa
    from geoalchemy2 import Geometry, WKBElement, WKTElement
    from geoalchemy2.functions import GenericFunction
    from geoalchemy2.types import CompositeType
    from sqlalchemy.dialects.postgresql import ARRAY, DOUBLE_PRECISION, array
    from sqlalchemy.ext.compiler import compiles
    from sqlalchemy.sql.compiler import SQLCompiler
    from sqlalchemy.sql.visitors import InternalTraversal
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"pg_generalize.sqlalchemy needs {error.name}. Install pg-generalize again with its extra "
        "\"sqlalchemy\", as in: pip install '.[sqlalchemy]'",
        name=error.name,
    ) from None

__all__ = [declared.name for declared in FUNCTIONS]


class _Geometries(sa.TypeDecorator[Any]):
    """A `geometry[]`. Drivers do not know its delimiter, so it is selected as text."""

    impl = ARRAY(Geometry(geometry_type=None))
    cache_ok = True

    def coerce_compared_value(self, op: Any, value: Any) -> Any:
        return self.impl_instance.coerce_compared_value(op, value)

    def column_expression(self, column: Any) -> Any:
        return sa.type_coerce(sa.cast(column, ARRAY(sa.Text)), self)

    def result_processor(self, dialect: Any, coltype: Any) -> Any:
        return lambda texts: texts and [text and WKBElement(text, extended=True) for text in texts]


_TYPES: dict[str, Any] = {
    "boolean": sa.Boolean(),
    "float8": DOUBLE_PRECISION(),
    "float8[]": ARRAY(DOUBLE_PRECISION()),
    "geometry": Geometry(),
    "geometry[]": _Geometries(),
    "int": sa.Integer(),
    "int[]": ARRAY(sa.Integer()),
    "text": sa.Text(),
}


class _Named(sa.ColumnElement[Any]):
    """The argument `name => value`."""

    inherit_cache = True
    _traverse_internals = [  # noqa: RUF012
        ("argument", InternalTraversal.dp_string),
        ("value", InternalTraversal.dp_clauseelement),
    ]

    def __init__(self, argument: str, value: sa.ColumnElement[Any]) -> None:
        self.argument = argument
        self.value = value

    @property
    def _from_objects(self) -> list[sa.FromClause]:
        return self.value._from_objects


@compiles(_Named)
def _compile_named(named: _Named, compiler: SQLCompiler, **options: Any) -> str:
    return f"{named.argument} => {compiler.process(named.value, **options)}"


def _expression(value: Any, sql_type: str) -> Any:
    """SQL for an argument. A plain value is not cast, so 2.5 is no count and "no" is no flag."""
    if isinstance(value, shapely.Geometry):
        value = WKBElement(shapely.to_wkb(value, include_srid=True), extended=True)
    if isinstance(value, WKBElement | WKTElement):
        if value.extended:
            return getattr(sa.func, value.geom_from_extended_version)(_data(value))
        return getattr(sa.func, value.geom_from)(_data(value), max(value.srid, 0))
    if isinstance(value, sa.Select):
        return value.scalar_subquery()
    if hasattr(value, "__clause_element__"):
        return value.__clause_element__()
    if hasattr(value, "tolist"):  # NumPy and pandas.
        value = value.tolist()
    if sql_type.endswith("[]") and isinstance(value, list | tuple):
        members = [_expression(member, sql_type.removesuffix("[]")) for member in value]
        return sa.cast(array(members), _TYPES[sql_type])
    if sql_type == "geometry" and isinstance(value, str):
        return sa.func.ST_GeomFromEWKT(value)
    return sa.null() if value is None else sa.literal(value)


def _data(element: WKBElement | WKTElement) -> Any:
    return bytes.fromhex(element.desc) if isinstance(element, WKBElement) else element.data


class _Function(GenericFunction):
    _register = False
    inherit_cache = True
    _declared: ClassVar[Function]

    def __init__(self, *values: Any, **named: Any) -> None:
        types = {name: argument.sql for name, argument in self._declared.arguments.items()}
        if (column := named.pop("expr", None)) is not None:  # From `column.ST_Name(...)`.
            values = (column, *values)
        if len(values) > len(types):
            raise TypeError(f"{self.name} takes at most {len(types)} arguments, got {len(values)}")
        arguments = list(map(_expression, values, types.values()))
        options = {"type_": named.pop("type_")} if "type_" in named else {}
        sql_names = {PYTHON_NAMES.get(name, name): name for name in types}
        for given, value in named.items():
            if (name := sql_names.get(given, given)) not in types:
                raise TypeError(f"{self.name} has no argument {given!r}, only {', '.join(types)}")
            arguments.append(_Named(name, _expression(value, types[name])))
        super().__init__(*arguments, **options)

    def self_group(self, against: Any = None) -> Any:
        """PostgreSQL subscripts a call only in parentheses."""
        return sa.Grouping(self) if against is operator.getitem else super().self_group(against)

    def table_valued(self, *columns: Any, **options: Any) -> Any:
        """Without `columns`, it has all of the result's, with their types."""
        types = {name: column.sql for name, column in self._declared.columns.items()}
        if self._declared.returns_rows:
            names = columns or types
        else:
            (sql_type,) = types.values()
            names = columns or ("geom" if sql_type == "geometry" else "value",)
            types = {names[0]: sql_type}
        typed = [
            sa.column(name, _TYPES[types[name]])
            if isinstance(name, str) and name in types
            else name
            for name in names
        ]
        table = super().table_valued(*typed, **options)
        # Only an alias can name the one column of a plain result.
        return table if self._declared.returns_rows else table.render_derived(options.get("name"))


def _register(declared: Function) -> type:
    types = {name: _TYPES[column.sql] for name, column in declared.columns.items()}
    if declared.returns_rows:
        row = {"typemap": types, "cache_ok": True, "__module__": __name__}
        types = {"": type(f"{declared.name}Row", (CompositeType,), row)()}
    members = {
        "name": declared.name,
        "type": types[""],
        "inherit_cache": True,
        "_declared": declared,
        "__doc__": f"{declared.name}({', '.join(declared.arguments)})",
        "__module__": __name__,
    }
    return type(declared.name, (_Function,), members)


_CLASSES = {declared.name: _register(declared) for declared in FUNCTIONS}


def __getattr__(name: str) -> Any:
    if name not in _CLASSES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _CLASSES[name]


def __dir__() -> list[str]:
    return __all__
