"""Cuts lines and polygons along the seams of the cube. No vertex may lie on one."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs, floor, sqrt

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import LINE_STRING, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_polygons
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.globe.faces import HALF, PITCH, depth_in, face_of, on_face, place_on
from pg_generalize._kernels.globe.gnomonic import TangentPlane
from pg_generalize._kernels.globe.origins import Origins
from pg_generalize._kernels.globe.sphere import ring_area, vector_of
from pg_generalize._kernels.globe.trig import RADIANS, bearing_of

# A cut is rounded to one of so many steps of a face, which the plane holds exactly: 0.4 µm.
_STEPS: Final = 17592186044416.0
_MAX_CUTS: Final = 6


@cython.final
@cython.cclass
class SeamCutter:
    result: Geometry
    cut_count: cython.int
    _given: Geometry
    _vectors: Floats  # Three for each given point.
    _faces: Ints
    _places: Points  # The given points in the plane.
    _cuts: Points  # Those of one edge: each on the face that it leaves, then on the next.
    _cut_faces: Ints  # For each of `_cuts`.

    def __init__(self, given: Geometry, axes: TangentPlane, origins: Origins) -> None:
        points = given.points
        self._given = given
        self._vectors = new_floats(3 * points.count)
        self._faces = new_ints(points.count)
        self._places = Points(points.count, points.extra_count)
        self._cuts = Points(2 * _MAX_CUTS, points.extra_count)
        self._cut_faces = new_ints(2 * _MAX_CUTS)
        for vertex in range(points.count):
            x, y, z = vector_of(points.x[vertex], points.y[vertex])
            x, y, z = axes.local(x, y, z)
            at = 3 * self._places.add_copy(points, vertex)
            self._vectors[at], self._vectors[at + 1], self._vectors[at + 2] = x, y, z
            self._faces[vertex] = face_of(x, y, z)
            x, y = place_on(self._faces[vertex], x, y, z)
            self._places.x[vertex], self._places.y[vertex] = x, y
            origins.add(x, y, points.x[vertex], points.y[vertex])
        self.result = given.blank(given.kind, points.count)
        for part in range(given.part_kinds.size):
            if given.part_kinds.items[part] == POLYGON and not self._is_on_one_face(part):
                self._add_pieces(part)
            else:
                self._add_paths(part)

    @cython.cfunc
    def _is_on_one_face(self, part: cython.int) -> cython.bint:
        first = self._given.first_point(part)
        for vertex in range(first, self._given.first_point(part + 1)):
            if self._faces[vertex] != self._faces[first]:
                return False
        return True

    @cython.cfunc
    def _add_paths(self, part: cython.int) -> cython.void:
        """A line becomes one part for each stay on a face."""
        given, result = self._given, self.result
        for path in range(given.part_start(part), given.part_stop(part)):
            for vertex in range(given.path_start(path), given.path_stop(path)):
                self._cut(max(vertex - 1, given.path_start(path)), vertex)
                for cut in range(self._cuts.count):
                    result.points.add_copy(self._cuts, cut)
                    if cut % 2 == 0:
                        result.end_path()
                        result.end_part(LINE_STRING)
                result.points.add_copy(self._places, vertex)
            result.end_path()
        result.end_part(given.part_kinds.items[part])

    @cython.cfunc
    def _cut(self, start: cython.int, end: cython.int) -> cython.void:
        """Sets `_cuts`. They are the same in either direction, so that neighbours agree."""
        poll()
        self._cuts.count = 0
        if self._faces[start] == self._faces[end]:
            return
        if self._faces[start] < self._faces[end]:
            self._walk(start, end)
            return
        self._walk(end, start)
        cuts, faces, count = self._cuts, self._cut_faces, self._cuts.count
        self._cuts, self._cut_faces = Points(2 * _MAX_CUTS, cuts.extra_count), new_ints(len(faces))
        for cut in range(count - 1, -1, -1):
            self._cut_faces[self._cuts.add_copy(cuts, cut)] = faces[cut]

    @cython.cfunc
    def _walk(self, start: cython.int, end: cython.int) -> cython.void:
        at, vectors = 3 * start, self._vectors
        ax, ay, az = vectors[at], vectors[at + 1], vectors[at + 2]
        bx, by, bz = vectors[3 * end], vectors[3 * end + 1], vectors[3 * end + 2]
        whole = _angle(ax, ay, az, bx, by, bz)
        if whole > 180 * RADIANS - 1e-8:
            raise antipodal_edge(self._given.points, min(start, end), max(start, end))
        face = self._faces[start]
        while face != self._faces[end] and self._cuts.count < 2 * _MAX_CUTS:
            ahead, least = self._faces[end], 1.0
            for other in range(6):
                before = depth_in(face, ax, ay, az) - depth_in(other, ax, ay, az)
                after = depth_in(face, bx, by, bz) - depth_in(other, bx, by, bz)
                if other % 3 != face % 3 and after < 0 and before < least * (before - after):
                    ahead, least = other, before / (before - after)
            x, y, z = ax + least * (bx - ax), ay + least * (by - ay), az + least * (bz - az)
            t = min(_angle(ax, ay, az, x, y, z) / whole, 1.0)
            x, y, z = _on_seam(face, ahead, x, y, z)
            for side in range(2):
                place_x, place_y = place_on(ahead if side else face, x, y, z)
                cut = self._cuts.add(place_x, place_y)
                self._cuts.interpolate_extras(cut, self._places, start, end, t)
                self._cut_faces[cut] = ahead if side else face
            self.cut_count += 1
            face = ahead

    @cython.cfunc
    def _add_pieces(self, part: cython.int) -> cython.void:
        """A ring encloses its smaller side. The pieces run the way the shell did."""
        given = self._given
        sheets = [_SheetRings(face, given.points.extra_count) for face in range(6)]
        shell = given.part_start(part)
        is_clockwise: cython.bint = False
        for path in range(shell, given.part_stop(part)):
            first, end = given.path_start(path), given.path_stop(path)
            is_negative: cython.bint = ring_area(given.points, first, end) < 0
            is_clockwise = is_negative if path == shell else is_clockwise
            self._trace(first, end, is_negative == (path == shell), sheets)
        sheet: _SheetRings
        for sheet in sheets:
            pieces = given.blank(POLYGON, 16)
            sheet.add_to(pieces)
            for piece in range(pieces.part_kinds.size):
                for path in range(pieces.part_start(piece), pieces.part_stop(piece)):
                    first, last = pieces.path_start(path), pieces.path_stop(path) - 1
                    for step in range(last - first + 1):
                        poll()
                        vertex = last - step if is_clockwise else first + step
                        self.result.points.add_copy(pieces.points, vertex)
                    self.result.end_path()
                self.result.end_part(POLYGON)

    @cython.cfunc
    def _trace(
        self,
        first: cython.int,
        end: cython.int,
        is_reversed: cython.bint,
        sheets: list[_SheetRings],
    ) -> cython.void:
        count = end - first
        before = end - 1 if is_reversed else first
        sheet: _SheetRings
        for step in range(count + 1):
            vertex = end - 1 - step % count if is_reversed else first + step % count
            self._cut(before, vertex)
            for cut in range(self._cuts.count):
                sheet = sheets[self._cut_faces[cut]]
                sheet.add(self._cuts, cut, cut % 2)
            sheet = sheets[self._faces[vertex]]
            sheet.add(self._places, vertex, False)
            before = vertex
        for sheet in sheets:
            sheet.end_ring()


@cython.final
@cython.cclass
class _SheetRings:
    """A polygon's rings on one face, each closed along the face's rim.

    Either way round the rim will do, since the two differ by one winding round the whole face.
    """

    face: cython.int
    linework: Linework
    first: cython.int  # Of the current ring, or NONE.
    latest: cython.int

    def __init__(self, face: cython.int, extra_count: cython.int) -> None:
        self.face = face
        self.linework = Linework(16, extra_count)
        self.first = self.latest = NONE
        for corner in range(4):  # Counter-clockwise from the south-west.
            x = PITCH * (face % 3) + (HALF if corner in (1, 2) else -HALF)
            self.linework.points.add(x, PITCH * (face // 3) + (HALF if corner > 1 else -HALF))

    @cython.cfunc
    def add(self, source: Points, vertex: cython.int, is_entry: cython.bint) -> cython.void:
        added = self.linework.points.add_copy(source, vertex)
        if self.first == NONE:
            self.first = added
        elif is_entry:
            self.follow_rim(self.latest, added)
        else:
            self.linework.add_segment(self.latest, added)
        self.latest = added

    @cython.cfunc
    def end_ring(self) -> cython.void:
        if self.first != NONE and not self.linework.points.coincide(self.latest, self.first):
            self.follow_rim(self.latest, self.first)
        self.first = NONE

    @cython.cfunc
    def follow_rim(self, start: cython.int, end: cython.int) -> cython.void:
        side, last_side = self.side_of(start), self.side_of(end)
        while side != last_side:
            side = (side + 1) % 4
            self.linework.add_segment(start, side)
            start = side
        self.linework.add_segment(start, end)

    @cython.cfunc
    def side_of(self, point: cython.int) -> cython.int:
        """The corner at which its side of the rim starts."""
        u, v = on_face(self.face, self.linework.points.x[point], self.linework.points.y[point])
        return 0 if v == -1 else 1 if u == 1 else 2 if v == 1 else 3

    @cython.cfunc
    def add_to(self, pieces: Geometry) -> cython.void:
        """A face without any boundary is left out, since it has nothing to simplify."""
        if self.linework.starts.size == 0:
            return
        triangulation = Triangulation(self.linework)
        mesh = triangulation.mesh
        if triangulation.crossing is not None:
            raise _invalid(triangulation.crossing[0], triangulation.crossing[1])
        winding = triangulation.winding_numbers()
        least = 1 << 30
        for triangle in range(mesh.triangle_count):
            if not mesh.is_ghost(triangle):
                least = min(least, winding[triangle])
        inside = new_flags(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            if not mesh.is_ghost(triangle):
                inside[triangle] = winding[triangle] > least
                if winding[triangle] > least + 1:
                    vertex = mesh.origin[3 * triangle]
                    raise _invalid(mesh.points.x[vertex], mesh.points.y[vertex])
        add_polygons(pieces, Region(mesh, inside))


@cython.cfunc
def _invalid(x: float, y: float) -> InvalidInputError:
    """The caller names the geometry, and takes the place back to degrees."""
    return InvalidInputError(
        f"geom is invalid: its rings cross or overlap at POINT({describe(x)} {describe(y)})",
        "Repair it with ST_MakeValid(ST_ForceSFS(geom), 'method=structure').",
    )


@cython.cfunc
def antipodal_edge(lonlat: Points, a: cython.int, b: cython.int) -> InvalidInputError:
    return InvalidInputError(
        "geom is invalid: no one great circle joins the antipodes "
        f"({describe(lonlat.x[a])} {describe(lonlat.y[a])}) and "
        f"({describe(lonlat.x[b])} {describe(lonlat.y[b])})",
        "Put a vertex between them.",
    )


@cython.cfunc
@cython.exceptval(check=False)
def _angle(ax: float, ay: float, az: float, bx: float, by: float, bz: float) -> float:
    x, y, z = ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
    return RADIANS * bearing_of(sqrt(x * x + y * y + z * z), ax * bx + ay * by + az * bz)


@cython.cfunc
@cython.exceptval(check=False)
def _on_seam(
    face: cython.int, other: cython.int, x: float, y: float, z: float
) -> tuple[cython.double, cython.double, cython.double]:
    depth = max(fabs(x), fabs(y), fabs(z))
    return (
        _rounded(face, other, 0, x / depth),
        _rounded(face, other, 1, y / depth),
        _rounded(face, other, 2, z / depth),
    )


@cython.cfunc
@cython.exceptval(check=False)
def _rounded(face: cython.int, other: cython.int, axis: cython.int, value: float) -> float:
    if axis in (face % 3, other % 3):
        return 1 if value > 0 else -1
    return max(1 - _STEPS, min(floor(value * _STEPS + 0.5), _STEPS - 1)) / _STEPS
