"""Describes the public SQL functions to the suite in tests/sql/test_contract_*.py.

Each family lists its functions as `FUNCTIONS` in tests/kernels/<family>/contract.py. The entries
of the Geo twins follow from those.
"""

import importlib
from dataclasses import dataclass, field, replace
from pathlib import Path

import pytest
import shapely

from pg_generalize._operations._declarations import BY_NAME, GEO_FUNCTIONS

# Makes a unit about a metre, and rounds nothing.
_TO_DEGREES = f"ST_Affine({{}}, {2**-17}, 0, 0, 0, {2**-17}, 0, 0, 0, 1, 64, 4, 0)"


@dataclass(frozen=True)
class Function:
    """Argument values are SQL, and suit shapes 10 to 100 units wide."""

    name: str
    required: dict[str, str]
    out_of_range: dict[str, list[str]]
    # A valid value of each text argument, other than its default.
    options: dict[str, str] = field(default_factory=dict)
    # The argument that takes polygons, if there is one.
    geometry: str | None = "geom"
    # Whether that argument and the result are arrays. The suite then uses arrays of one member.
    takes_array: bool = False
    # Other geometry arguments, each with WKT that suits `DUMBBELL`.
    other_geometries: dict[str, str] = field(default_factory=dict)
    # Further arguments that depend on the geometry, as SQL with {0} in its place.
    derived: dict[str, str] = field(default_factory=dict)
    # For a function that takes no area: the SQL that makes its input of a polygon. Its family
    # then tests the rules for geometry itself.
    from_polygon: str | None = None
    # The column to look at, if rows have several.
    column: str | None = None
    returns_geometry: bool = True
    returns_set: bool = False
    # Whether a Polygon gives a Polygon and a MultiPolygon a MultiPolygon.
    keeps_type: bool = True
    # EWKT of the types that it has no meaning for.
    refuses: tuple[str, ...] = ("POINT(1 2)", "LINESTRING(0 0,1 1)")
    # Arguments with which the call takes seconds on `coast_sql(1_000_000)`.
    slow: dict[str, str] = field(default_factory=dict)
    # Tells apart the entries of a function that is listed again for a mode with its own kernel.
    variant: str = ""
    # For a Geo twin, the type that it is given. Its input is first moved to the globe.
    form: str | None = None

    @property
    def label(self):
        return f"{self.name}_{self.variant}" if self.variant else self.name

    @property
    def geometry_in_errors(self):
        return f"{self.geometry}[1]" if self.takes_array else self.geometry

    def placed(self, geometry):
        return f"{_TO_DEGREES.format(geometry)}::{self.form}" if self.form else geometry

    def call(self, geometry=None, **arguments):
        if self.geometry:
            given = self.placed((self.from_polygon or "{}").format(geometry))
            array = f"ARRAY[{given}]::{self.form or 'geometry'}[]"
            arguments[self.geometry] = array if self.takes_array else given
        arguments |= {k: self.placed(v) for k, v in arguments.items() if k in self.other_geometries}
        arguments = {k: v.format(geometry) for k, v in self.derived.items()} | arguments
        named = ", ".join(f"{k} => {v}" for k, v in (self.required | arguments).items())
        call = f"{self.name}({named})"
        if self.takes_array and not self.returns_set:
            return f"({call}).{self.column}[1]" if self.column else f"({call})[1]"
        return call

    def result(self, geometry=None, **arguments):
        """One SQL value for the whole result. The rows of a set are collected."""
        call = self.call(geometry, **arguments)
        has_row = self.column and (self.returns_set or not self.takes_array)
        value = f"({call}).{self.column}" if has_row else call
        if self.form == "geography" and self.returns_geometry:
            value += "::geometry"
        return f"(SELECT ST_Collect(v) FROM (SELECT {value} v) s)" if self.returns_set else value


def _module_name(path):
    return ".".join(path.relative_to(Path(__file__).parents[2]).with_suffix("").parts)


def _all_functions():
    families = sorted(Path(__file__).parents[1].glob("kernels/**/contract.py"))
    return [
        function
        for path in families
        for function in importlib.import_module(_module_name(path)).FUNCTIONS
    ]


def _twins(forms):
    """Of the first entry of each function that has one."""
    planar = {function.name: function for function in reversed(_all_functions())}
    return [
        replace(planar[twin.name.removesuffix("Geo")], name=twin.name, form=form, variant=form)
        for twin in GEO_FUNCTIONS
        for form in forms
    ]


GEOMETRY, GEOGRAPHY, BOTH_TYPES = ["geometry"], ["geography"], ["geometry", "geography"]


def functions(where=lambda function: True, twins=()):
    """`twins` are the types for which the Geo twins are listed too."""
    return [function for function in [*_all_functions(), *_twins(twins)] if where(function)]


def for_each_function(where=lambda function: True, twins=()):
    return pytest.mark.parametrize("function", functions(where, twins), ids=lambda each: each.label)


def one_twin_of_each_method(function):
    """For a slow test. All twins of one method run the same code around their operations."""
    methods = {twin.operation.split()[1]: twin.name for twin in reversed(GEO_FUNCTIONS)}
    return not BY_NAME[function.name.lower()].is_geo or function.name in methods.values()


def takes_polygons(function):
    return function.geometry is not None and function.from_polygon is None


def maps_polygons(function):
    return takes_polygons(function) and function.returns_geometry


def same_result(a, b):
    """Equal numbers, the same shapes in any order, or no rows twice."""
    if a is None or b is None:
        return a is b
    if not isinstance(a, shapely.Geometry) or not isinstance(b, shapely.Geometry):
        return a == pytest.approx(b, rel=1e-12)
    parts, others = shapely.get_parts(a), shapely.get_parts(b)
    return len(parts) == len(others) and all(shapely.equals(part, others).any() for part in parts)
