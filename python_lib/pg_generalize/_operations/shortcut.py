"""The operations of the shortcut family."""

import cython
from cython.cimports.libc.math import isinf
from cython.cimports.pg_generalize.geometry.ewkb import read_ewkb, write_ewkb
from cython.cimports.pg_generalize.geometry.model import MULTI_POLYGON, POLYGON
from cython.cimports.pg_generalize.geometry.outline import add_polygons
from cython.cimports.pg_generalize.geometry.polygon_reader import read_region
from cython.cimports.pg_generalize.shortcut.hull import AUTO, DELAUNAY, EXACT, Hull

from pg_generalize._arguments import option, within
from pg_generalize._errors import InvalidInputError

_IS_OUTER: dict[str, int] = {"outer": True, "inner": False}
_METHODS: dict[str, int] = {"auto": AUTO, "exact": EXACT, "delaunay": DELAUNAY}


def hull(
    geom: bytes, lam: float, side: str, allow_holes: cython.bint, method: str
) -> tuple[bytes, float, bool]:
    """The hull, its cost, and whether it is proved optimal."""
    within("lambda", lam, 0, 1)
    is_outer: cython.bint = option("side", side, _IS_OUTER) != 0
    method_number = option("method", method, _METHODS)
    if not is_outer and not allow_holes:
        raise InvalidInputError("allow_holes must be true when side is 'inner', got false")

    geometry = read_ewkb(geom, "geom")
    if geometry.points.count == 0:
        return geom, 0.0, True
    found = Hull(read_region(geometry, "geom"), lam, is_outer, allow_holes, method_number)
    result = geometry.blank(MULTI_POLYGON if geometry.is_multi() else POLYGON, 0)
    add_polygons(result, found.region)
    return write_ewkb(result), found.cost, found.is_optimal


def lambda_for_radius(radius: float) -> tuple[float]:
    within("radius", radius, 0)
    return (1.0 if isinf(radius) else radius / (1 + radius),)
