"""The chart for great circles at any extent: six gnomonic sheets, the faces of a cube.

An operation keeps each vertex on its sheet and holds those on seams in place. So the sheets cannot
come to overlap, and the result costs one vertex more wherever it crosses a seam.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.globe.cutting import SeamCutter
from pg_generalize._kernels.globe.faces import (
    HALF,
    PITCH,
    component,
    cube_vector,
    on_face,
    sheet_of,
)
from pg_generalize._kernels.globe.gluing import SeamGluer
from pg_generalize._kernels.globe.gnomonic import TangentPlane
from pg_generalize._kernels.globe.insertion import noded_on_graticule
from pg_generalize._kernels.globe.origins import Origins
from pg_generalize._kernels.globe.sphere import GREATEST_RADIUS, vector_of
from pg_generalize._kernels.globe.survey import Survey

# The cube is turned until every vertex is this share of a face from the seams: about 6 mm.
_CLEARANCE: Final = 1e-9
_MAX_TURNS: Final = 64


@cython.final
@cython.cclass
class CubeChart:
    _axes: TangentPlane
    _faces: list[TangentPlane]
    _map_west: float
    _origins: Origins
    _surplus: cython.int  # No fewer than the points that cutting has added.

    def __init__(self, survey: Survey) -> None:
        for turn in range(_MAX_TURNS):
            x, y, z = vector_of(23.4567 + 1.2345 * turn, 44.321 - 0.4321 * turn)
            self._axes = TangentPlane(x, y, z)
            if _is_clear(self._axes, survey.points):
                break
        self._faces = [_face_plane(self._axes, face) for face in range(6)]
        self._map_west = 0 if survey.map_west() == 0 else -180
        survey.release()
        self._origins = Origins(survey.count)

    def to_plane(self, geometry: Geometry) -> Geometry:
        cutter = SeamCutter(noded_on_graticule(geometry), self._axes, self._origins)
        self._surplus += 4 * cutter.cut_count
        return cutter.result

    def to_globe(self, result: Geometry, kind: cython.int) -> Geometry:
        """`kind` is the input's type. In pieces, a single geometry had become multi."""
        return SeamGluer(result, self._in_degrees(result.points), kind or result.kind, False).result

    def count_points(self, result: Geometry, keeps_cuts: cython.bint) -> int:
        gluer = SeamGluer(result, self._in_degrees(result.points), result.kind, keeps_cuts)
        return gluer.result.points.count

    @cython.cfunc
    def _in_degrees(self, points: Points) -> Points:
        lonlat = Points(points.count, points.extra_count)
        for vertex in range(points.count):
            poll()
            lonlat.add_copy(points, vertex)
            lonlat.x[vertex], lonlat.y[vertex] = self._lonlat(points.x[vertex], points.y[vertex])
        return lonlat

    @cython.cfunc
    def _lonlat(self, x: float, y: float) -> tuple[cython.double, cython.double]:
        entry = self._origins.find(x, y)
        if entry != NONE:
            return self._origins.lonlat.x[entry], self._origins.lonlat.y[entry]
        u, v, depth = cube_vector(x, y)
        return self._axes.lonlat(u, v, depth, self._map_west)

    def lonlat(self, x: float, y: float) -> tuple[float, float]:
        lon, lat = self._lonlat(x, y)
        return lon, lat

    def metric_unit(self) -> float:
        return 1

    def sheet(self) -> tuple[float, float, float, float]:
        return -HALF, -HALF, HALF, HALF

    def seams(self) -> tuple[float, float, float, int]:
        return 0, PITCH, 0.3 * HALF, self._surplus

    def frame(
        self, ax: float, ay: float, bx: float, by: float, cx: float, cy: float, radius: float
    ) -> tuple[float, float, float]:
        face = sheet_of(bx, by)
        if sheet_of(ax, ay) != face or sheet_of(cx, cy) != face:
            return GREATEST_RADIUS / HALF, 0, GREATEST_RADIUS / HALF
        plane: TangentPlane = self._faces[face]
        ax, ay = on_face(face, ax, ay)
        bx, by = on_face(face, bx, by)
        cx, cy = on_face(face, cx, cy)
        xx, xy, yy = plane.frame(ax, ay, bx, by, cx, cy, radius)
        return xx / HALF, xy / HALF, yy / HALF

    def area_scale(self, x: float, y: float) -> float:
        plane: TangentPlane = self._faces[sheet_of(x, y)]
        u, v = on_face(sheet_of(x, y), x, y)
        return plane.area_scale(u, v) / (HALF * HALF)


@cython.cfunc
def _is_clear(axes: TangentPlane, lonlat: Points) -> cython.bint:
    for point in range(lonlat.count):
        poll()
        x, y, z = vector_of(lonlat.x[point], lonlat.y[point])
        x, y, z = axes.local(x, y, z)
        x, y, z = fabs(x), fabs(y), fabs(z)
        if max(min(x, y), min(y, z), min(z, x)) > max(x, y, z) * (1 - _CLEARANCE):
            return False
    return True


@cython.cfunc
def _face_plane(axes: TangentPlane, face: cython.int) -> TangentPlane:
    sign = 1.0 if face < 3 else -1.0
    plane = TangentPlane(0, 0, 1)
    plane.aim(
        sign * component(axes.ux, axes.vx, axes.zx, face),
        sign * component(axes.uy, axes.vy, axes.zy, face),
        sign * component(axes.uz, axes.vz, axes.zz, face),
        sign * component(axes.ux, axes.vx, axes.zx, face + 1),
        sign * component(axes.uy, axes.vy, axes.zy, face + 1),
        sign * component(axes.uz, axes.vz, axes.zz, face + 1),
    )
    return plane
