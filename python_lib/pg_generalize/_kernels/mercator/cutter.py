"""Cuts a transformed shape at the antimeridian, and off at the north and south of the square."""

from __future__ import annotations

import cython

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.lonlat import EDGE_SLACK
from pg_generalize._kernels.geometry.model import (
    MULTI_POINT,
    POINT,
    POLYGON,
    TRIANGLE,
    Geometry,
)
from pg_generalize._kernels.geometry.outline import add_polygons
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.polygon_reader import read_polygon_parts, triangulate_crossing
from pg_generalize._kernels.geometry.region import new_region
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.mercator.chains import Chains
from pg_generalize._kernels.mercator.rings import inside_in_the_plane, inside_on_the_sphere
from pg_generalize._kernels.mercator.square import HALF_SIDE, MERCATOR_SRID
from pg_generalize._kernels.mercator.strips import SplitPath, UnrolledPath


@cython.final
@cython.no_gc
@cython.cclass
class _SquareCutter:
    shape: Geometry
    source: Geometry  # It has the same paths.
    great_circles: cython.bint
    slack: float
    result: Geometry

    def __init__(
        self, shape: Geometry, source: Geometry, great_circles: cython.bint, error: float
    ) -> None:
        self.shape = shape
        self.source = source
        self.great_circles = great_circles
        self.slack = min(error, EDGE_SLACK * 2 * HALF_SIDE)
        self.result = shape.blank(POLYGON if shape.kind == TRIANGLE else shape.kind, 0)

    @cython.cfunc
    def _unrolled(self, path: cython.int) -> UnrolledPath:
        return UnrolledPath(self.shape, path, self.source.srid != MERCATOR_SRID, self.slack)

    @cython.cfunc
    def add_point_or_line(self, part: cython.int) -> cython.void:
        path = self._unrolled(self.shape.part_start(part))
        chains = Chains(Points(path.count, path.source.extra_count))
        chains.add_path(SplitPath(path, False, False))
        for chain in range(chains.starts.size):
            first, end = chains.starts.items[chain], chains.stop(chain)
            west, south, east, north = bounding_box(chains.points, first, end)
            # A line that only touches a side leaves nothing there.
            if west < east or south < north or not chains.gates:
                for point in range(first, end):
                    self.result.points.add_copy(chains.points, point)
                self.result.end_path()
                self.result.end_part(self.shape.part_kinds.items[part])

    @cython.cfunc
    def add_all_polygons(self) -> cython.void:
        """As one area, since parts that were cut apart at another meridian meet again."""
        linework = Linework(self.shape.points.count, self.shape.points.extra_count)
        is_cut = self._add_boundary(linework)
        triangulation = Triangulation(linework)
        if triangulation.crossing is not None or not _winds_once(triangulation.winding_numbers()):
            del triangulation
            # If the source can be read, chords have crossed where the images were close.
            try:
                read_polygon_parts(self.source, "geom")
            except InvalidInputError:
                if is_cut:
                    raise
                self._copy_polygons()
                return
            triangulation = triangulate_crossing(linework, "geom")
        winding = triangulation.winding_numbers()
        inside = new_flags(len(winding))
        for triangle in range(len(winding)):
            inside[triangle] = winding[triangle] > 0
        add_polygons(self.result, new_region(triangulation.mesh, inside))

    @cython.cfunc
    def _add_boundary(self, linework: Linework) -> cython.bint:
        """Whether that takes more than the rings as they are."""
        shape, source = self.shape, self.source
        chains = Chains(linework.points)
        is_cut: cython.bint = False
        for part in range(shape.part_kinds.size):
            if shape.part_kinds.items[part] != POLYGON:
                continue
            for path in range(shape.part_start(part), shape.part_stop(part)):
                ring = self._unrolled(path)
                if self.great_circles:
                    direction, holds_pole = inside_on_the_sphere(ring)
                else:
                    direction, holds_pole = inside_in_the_plane(
                        ring, source.points, source.path_start(path), source.path_stop(path)
                    )
                role: cython.int = 1 if path == shape.part_start(part) else -1
                chains.add_path(SplitPath(ring, True, direction != role))
                chains.corner_winding += role * holds_pole
                is_cut |= _leaves_its_strip(ring) or ring.passes_north_or_south()
        chains.close(linework, shape.points)
        return is_cut

    @cython.cfunc
    def _copy_polygons(self) -> cython.void:
        for part in range(self.shape.part_kinds.size):
            if self.shape.part_kinds.items[part] == POLYGON:
                self.result.add_part_copy(self.shape, part)


@cython.cfunc
def _leaves_its_strip(ring: UnrolledPath) -> cython.bint:
    for vertex in range(ring.count):
        if ring.strip[vertex] != 0:
            return True
    return False


@cython.cfunc
def _winds_once(winding: Ints) -> cython.bint:
    for triangle in range(len(winding)):
        if not 0 <= winding[triangle] <= 1:
            return False
    return True


@cython.cfunc
def cut_to_square(
    shape: Geometry, source: Geometry, great_circles: cython.bint, error: float
) -> Geometry:
    """`shape` is `source` in Web Mercator, densified to within `error`.

    Polygons come out valid. One that is invalid in the source stays so, for its next reader to
    report, and is refused here only if it has to be cut.
    """
    cutter = _SquareCutter(shape, source, great_circles, error)
    has_polygons: cython.bint = False
    for part in range(shape.part_kinds.size):
        if shape.part_kinds.items[part] == POLYGON:
            has_polygons = True
        else:
            cutter.add_point_or_line(part)
    if has_polygons:
        cutter.add_all_polygons()
    if cutter.result.kind == POINT and cutter.result.points.count == 0:
        cutter.result.kind = MULTI_POINT
    return cutter.result
