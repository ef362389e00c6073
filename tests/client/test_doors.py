"""SQL, shapely, GeoPandas and SQLAlchemy have the same functions, with the same results.

Each door must agree with the declarations. A family's contract.py says how to make a call.
"""

import importlib
import inspect
import re
from dataclasses import dataclass

import geopandas
import numpy as np
import pytest
import shapely
import sqlalchemy
from geoalchemy2 import WKBElement
from psycopg.types import TypeInfo

import pg_generalize
import pg_generalize.sqlalchemy
from pg_generalize._operations._declarations import (
    BY_NAME,
    FUNCTIONS,
    GEO_FUNCTIONS,
    PUBLIC_FUNCTIONS,
    PYTHON_NAMES,
    Function,
)
from tests.support.contract import for_each_function
from tests.support.database import Database, literal
from tests.support.shapes import DUMBBELL
from tools.cluster import ROOT

CATALOG = """
    SELECT proname, pg_get_function_arguments(p.oid), pg_get_function_result(p.oid), procost
    FROM pg_proc p JOIN pg_depend d ON d.objid = p.oid AND d.classid = 'pg_proc'::regclass
    JOIN pg_extension e ON e.oid = d.refobjid AND d.deptype = 'e'
    WHERE e.extname = 'pg_generalize' AND prokind = 'f' AND pronamespace = e.extnamespace"""


@pytest.fixture(scope="module")
def sql(cluster):
    with cluster.connect() as connection:
        TypeInfo.fetch(connection, "geometry").register(connection)  # For geometry[].
        yield Database(connection)


def spelled(function):
    """Its row of CATALOG, without the casts of the defaults."""
    arguments = [
        f"{name} {t.sql}" + ("" if t.default is ... else f" DEFAULT {t.default!r}")
        for name, t in function.arguments.items()
    ]
    arguments += [f"OUT {name} {t.sql}" for name, t in function.columns.items() if name]
    result = "record" if function.returns_rows else function.columns[""].sql
    text = f"{function.name.lower()}({', '.join(arguments)}) {'SETOF ' * function.returns_set}"
    words = dict(float8="double precision", int="integer")
    words |= {"None": "NULL", "True": "true", "False": "false"}
    return re.sub(r"\w+", lambda word: words.get(word[0], word[0]), text + result), function.cost


def forms(twin):
    """Its overloads, each as a declaration."""

    def for_geography(types):
        return {n: t._replace(sql=t.sql.replace("geometry", "geography")) for n, t in types.items()}

    yield twin
    yield twin._replace(
        arguments=for_geography(twin.arguments), columns=for_geography(twin.columns)
    )
    name, first = next(iter(twin.arguments.items()))
    for literal_type in {"text", first.sql.replace("geometry", "text")}:
        yield twin._replace(arguments=twin.arguments | {name: first._replace(sql=literal_type)})


def test_the_catalog_is_as_declared(sql):
    installed = [
        (re.sub(r"::[^,)]+", "", f"{name}({arguments}) {result}"), cost)
        for name, arguments, result, cost in sql.run(CATALOG)
    ]
    twins = [form for twin in GEO_FUNCTIONS for form in forms(twin)]
    assert sorted(installed) == sorted(map(spelled, FUNCTIONS + twins))


@pytest.mark.parametrize("declared", PUBLIC_FUNCTIONS, ids=lambda declared: declared.name)
def test_the_twin_is_as_declared(declared):
    parameters = inspect.signature(getattr(pg_generalize, declared.twin)).parameters.values()
    assert [(p.name, ... if p.default is p.empty else p.default) for p in parameters] == [
        (PYTHON_NAMES.get(name, name), t.default) for name, t in declared.arguments.items()
    ] + [("edges", "straight")] * declared.is_geo


def test_type_checkers_see_the_public_names():
    modules = re.findall(r"from (\S+) import \*", inspect.getsource(pg_generalize))
    seen = [name for module in modules for name in importlib.import_module(module).__all__]
    twins = [twin.twin for twin in GEO_FUNCTIONS]  # They see those through `__getattr__`.
    assert sorted(seen + twins) == pg_generalize.__all__


# Tiles have a default operation, and a layer goes through a table in its own way.
CHOOSE_AN_OPERATION = {
    "sql/tables/00_geometry.sql",
    "sql/tables/38_request.sql",
    "sql/tables/90_procedures.sql",
    "python_lib/pg_generalize/_cli/tables.py",
}


def test_a_function_is_named_only_in_the_files_of_the_recipe():
    """Comments, examples and messages may mention it. A kernel has names of its own."""
    recipe = re.findall(r"(?m)^\d\. `(\S+)`:", (ROOT / "docs/architecture.md").read_text())
    assert len(recipe) == 4
    sources = {
        str(path.relative_to(ROOT)): re.sub(r"(#|--|>>>) .*", "", path.read_text())
        for pattern in ("sql/**/*.sql", "python_lib/**/*.py", "tools/**/*.py", "extension/*.py")
        for path in ROOT.glob(pattern)
        if "_kernels" not in path.parts
    }
    for function in FUNCTIONS:
        name, twin, (family, operation) = (
            function.name,
            function.twin,
            function.operation.split("."),
        )
        naming = rf"""(?i)["']{name}["']|@extschema@\.{name}\(|\b{twin}\("""
        naming += rf"""|["']{twin}["']""" * (twin != family)
        found = {path for path, text in sources.items() if re.search(naming, text)}
        found -= CHOOSE_AN_OPERATION
        body, *others = (path.replace("<family>", family) for path in recipe)
        assert f"def {operation}(" in sources[body]
        assert found - {body} == set(others), name


def exact(value):
    """Plain values that are equal only if the results are, bit for bit."""
    if isinstance(value, WKBElement):
        value = shapely.from_wkb(value.desc)
    if isinstance(value, shapely.Geometry):
        return shapely.to_wkb(value, hex=True, include_srid=True)
    if isinstance(value, list | tuple | np.ndarray | sqlalchemy.Row):
        return [exact(member) for member in value]
    return value


def python_rows(result, declared):
    if "members" in declared.columns:  # SQL counts them from 1.
        return [row._replace(members=[member + 1 for member in row.members]) for row in result]
    if not declared.returns_set:
        return [result if declared.returns_rows else [result]]
    return result if declared.returns_rows else [[part] for part in shapely.get_parts(result)]


@dataclass
class Case:
    name: str
    declared: Function
    values: dict[str, object]
    rows: list

    def call_python(self, **replaced):
        function = getattr(pg_generalize, self.declared.twin)
        values = self.values | replaced
        return function(**{PYTHON_NAMES.get(name, name): value for name, value in values.items()})


@pytest.fixture(params=["defaults", "options"])
def case(request, sql, function):
    """A call's arguments as Python values, and the rows that it gives in SQL."""
    declared = BY_NAME[function.name.lower()]
    arguments = dict(function.required)
    if function.geometry:
        shape = (function.from_polygon or "{}").format(literal(DUMBBELL))
        arguments[function.geometry] = f"ARRAY[{shape}]" if declared.takes_array else shape
    others = function.other_geometries
    if request.param == "options":
        arguments |= {name: f"'{value}'" for name, value in function.options.items()}
        # Optional geometries need not suit these, so they are tried with the defaults.
        others = {n: wkt for n, wkt in others.items() if declared.arguments[n].default is ...}
    arguments |= {name: literal(wkt) for name, wkt in others.items()}
    values = {n: sql.value(f"({v})::{declared.arguments[n].sql}") for n, v in arguments.items()}
    named = ", ".join(f"{name} => {text}" for name, text in arguments.items())
    rows = sql.run(f"SELECT * FROM {function.name}({named})").fetchall()
    assert rows
    assert rows[0][0] is not None
    return Case(function.name, declared, values, exact(rows))


@for_each_function()
def test_python_gives_what_sql_gives(case):
    result = case.call_python()
    assert exact(python_rows(result, case.declared)) == case.rows
    if case.declared.returns_rows:
        fields = python_rows(result, case.declared)[0]._fields
        assert [name.removesuffix("_") for name in fields] == list(case.declared.columns)


@for_each_function()
def test_sqlalchemy_gives_what_sql_gives(case, alchemy):
    call = getattr(sqlalchemy.func, case.name)(**case.values)
    assert isinstance(call, getattr(pg_generalize.sqlalchemy, case.name))
    columns = [getattr(call, column) for column in case.declared.columns if column] or [call]
    for query in sqlalchemy.select(*columns), sqlalchemy.select(call.table_valued()):
        assert exact(alchemy.execute(query).all()) == case.rows


@for_each_function(lambda function: function.geometry)
def test_geopandas_gives_what_sql_gives(case, function):
    given = case.values[function.geometry]
    is_array = isinstance(given, list)
    shapes = geopandas.GeoSeries(given if is_array else [given], crs=3057, name="shape")
    shapes.index += 7
    result = case.call_python(**{function.geometry: shapes})

    if isinstance(result, geopandas.GeoDataFrame):
        if "members" in result:  # They are labels, where SQL counts from 1.
            result["members"] = [[label - 6 for label in labels] for labels in result["members"]]
        else:
            assert result.index.tolist() == [7] * len(case.rows)
        assert (result.crs, result.geometry.name) == (shapes.crs, "shape")
        assert exact(list(result.itertuples(index=False))) == case.rows
        return
    columns = result if case.declared.returns_rows else [result]
    if is_array and case.declared.returns_rows:  # The other columns are about the whole layer.
        assert exact(columns[1:]) == case.rows[0][1:]
        columns, case.rows = columns[:1], [case.rows[0][:1]]
    for column in columns:
        assert column.index.equals(shapes.index)
        if isinstance(column[7], shapely.Geometry):
            assert column.crs == shapes.crs
    values = [column.tolist() if is_array else column[7] for column in columns]
    found = python_rows(values if case.declared.returns_rows else values[0], case.declared)
    assert exact(found) == case.rows
