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
    x, y, z, cosine = survey.cap()
    if cosine < _ONE_SHEET:
        return CubeChart(survey)
    return GnomonicChart(survey, TangentPlane(x, y, z), cosine, False)


@cython.cfunc
def fitted_chart(
    survey: Survey, on_great_circles: cython.bint, side: cython.int, attempt: cython.int, name: str
) -> object:
    """Each attempt is surer than the one before, and the later ones fit worse. Then None.

    `side` is 1 if the result covers the first geometry, -1 if it lies in it, and otherwise 0.
    """
    if on_great_circles:
        return _gnomonic(survey, name) if attempt == 0 else None
    if attempt < 2:
        return FittedChart(
            survey, survey.widest_gap() if attempt == 0 else -INFINITY, attempt, side
        )
    return ExactChart(survey, attempt == 2) if attempt < 4 else None


@cython.cfunc
@cython.exceptval(-1)
def is_rounded(chart: object) -> cython.bint:
    """Whether an exact chart is still to come."""
    return isinstance(chart, FittedChart)


@cython.cfunc
def _gnomonic(survey: Survey, name: str) -> GnomonicChart:
    x, y, z, cosine = survey.cap()
    if cosine < _HORIZON:
        raise InvalidInputError(
            f"{name} must lie within 85 degrees of arc of one point, got a wider shape",
            "Pass its parts one by one, as ST_Dump gives them.",
        )
    return GnomonicChart(survey, TangentPlane(x, y, z), cosine, True)
