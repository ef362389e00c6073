"""Chooses the chart for a call. All charts have the same Python methods.

- `to_plane(geometry)` may use the geometry up. Its errors give places in the plane.
- `to_globe(result, kind)` gives None if the next chart has to be tried.
- `lonlat(x, y)` takes one place back.

A fitted chart has `units(reach)`: the metres in a unit of length, at most, within `reach` metres of
the input, and typically; then the square metres in a unit of area, at least and typically.

A metric chart has `metric_unit()` for lengths. In that unit, `frame` gives the frame for a triangle
and a radius round it, and `area_scale` the true area of a small unit square. `sheet()` gives the
box of the first sheet. `seams()` gives how nearly a vertex must lie on one, the pitch of the
sheets, the largest radius, and the surplus of points. With a surplus it has `count_points`.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.globe.affine import ExactChart, FittedChart
from pg_generalize._kernels.globe.cube import CubeChart
from pg_generalize._kernels.globe.gnomonic import GnomonicChart, TangentPlane
from pg_generalize._kernels.globe.survey import Survey

# Cosines of a cap's radius. Beyond 70°, a cube serves a search better. 85° is nearly the horizon.
_ONE_SHEET: Final = 0.342
_HORIZON: Final = 0.087


@cython.cfunc
def metric_chart(survey: Survey, on_great_circles: cython.bint) -> object:
    if not on_great_circles:
        return ExactChart(survey, True)
    x, y, z, cosine = survey.cap(survey.count)
    if cosine < _ONE_SHEET:
        return CubeChart(survey)
    return GnomonicChart(survey, TangentPlane(x, y, z), cosine, False)


@cython.cfunc
def fitted_chart(
    survey: Survey,
    on_great_circles: cython.bint,
    side: cython.int,
    attempt: cython.int,
    names: list[str],
) -> object:
    """Each attempt is surer than the one before, and the later ones fit worse. Then None.

    `side` is 1 if the result covers the first geometry, -1 if it lies in it, and otherwise 0.
    `names` are those of the geometries given.
    """
    if on_great_circles:
        return _gnomonic(survey, names) if attempt == 0 else None
    if attempt < 2:
        gap = survey.widest_gap() if attempt == 0 else -INFINITY
        return FittedChart(survey, gap, attempt == 1, True, side)
    if attempt < 4:
        return ExactChart(survey, attempt == 2)
    # An operation keeps within ±180 by itself, so any other map is moved there.
    if attempt == 4 and survey.map_west() != -180:
        return FittedChart(survey, -INFINITY, True, False, side)
    return None


@cython.cfunc
def is_rounded(chart: object) -> cython.bint:
    """Whether its rounding can make a valid input invalid."""
    return isinstance(chart, FittedChart)


@cython.cfunc
def _gnomonic(survey: Survey, names: list[str]) -> GnomonicChart:
    x, y, z, cosine = survey.cap(survey.subject_count)
    name, hint = names[0], "Pass its parts one by one, as ST_Dump gives them."
    if cosine >= _HORIZON and survey.least_cosine(x, y, z) < _HORIZON:
        x, y, z, cosine = survey.cap(survey.count)
        name = " and ".join(names)
        hint = f"Pass only the {names[len(names) - 1]} near {names[0]}, as ST_DWithin finds them."
    if cosine < _HORIZON:
        raise InvalidInputError(
            f"{name} must lie within 85 degrees of arc of one point, got a wider shape", hint
        )
    return GnomonicChart(survey, TangentPlane(x, y, z), cosine, True)
