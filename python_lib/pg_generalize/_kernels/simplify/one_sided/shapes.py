"""A geometry, read once, that can be simplified on one side at any tolerance."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.model import (
    COLLECTION,
    KIND_NAMES,
    LINE_STRING,
    POINT,
    POLYGON,
    Geometry,
)
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_polygon_parts
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.simplify.assembly import assemble
from pg_generalize._kernels.simplify.metric import Metric
from pg_generalize._kernels.simplify.one_sided.areas import (
    add_as_given,
    count_corners,
    simplified_rings,
    straight_touches,
    trace_rings,
)
from pg_generalize._kernels.simplify.one_sided.guide import Guide
from pg_generalize._kernels.simplify.one_sided.lines import add_lines
from pg_generalize._kernels.simplify.one_sided.rings import add_guide_rings
from pg_generalize._kernels.simplify.paths import Paths
from pg_generalize._kernels.simplify.simplifier import simplify_borders

BOTH: Final = 0
OUTER: Final = 1
INNER: Final = 2
LEFT: Final = 3
RIGHT: Final = 4

# A larger geometry is read again for each tolerance, which leaves its memory to the search.
MAX_KEPT_VERTICES = 500_000


@cython.final
@cython.cclass
class SidedShape:
    """Points pass through on every side."""

    given: Geometry
    _plain: Geometry | None  # The input less its needless points, once it has been made.
    _region: Region | None  # The input's area, unless it is too large to keep.
    _side: cython.int
    _corners: cython.int  # The turns of its boundary.
    _point_count: cython.int  # Of the parts that are points.
    _preserve_topology: cython.bint
    _touches: Points  # Where one ring touches a straight run of another.
    _is_fitted: cython.bint  # False while only the count of points is wanted.
    _metric: Metric | None

    def __init__(
        self,
        given: Geometry,
        side: cython.int,
        preserve_topology: cython.bint,
        metric: Metric | None,
    ) -> None:
        self._metric = metric
        self.given = given
        self._side = side
        self._preserve_topology = preserve_topology
        self._is_fitted = True
        self._plain = None
        self._region = None
        self._corners = self._point_count = 0
        self._touches = Points(0, 0)
        for part in range(given.part_kinds.size):
            _require_side(given, given.part_kinds.items[part], side)
            self._point_count += given.part_kinds.items[part] == POINT
        if side in (OUTER, INNER):
            self._region = read_polygon_parts(given, "geom")
            self._corners = count_corners(self._region)
            self._touches = straight_touches(self._region)

    @cython.cfunc
    def simplified(self, tolerance: float) -> Geometry:
        if self._side in (OUTER, INNER):
            return self._simplified_area(tolerance)
        given = self.given
        result = given.blank(given.kind, 16)
        count = given.part_kinds.size
        step = count if self._preserve_topology else 1
        first = 0
        while first < count:
            add_lines(
                result,
                given,
                first,
                first + step,
                self._side == RIGHT,
                tolerance,
                self._is_fitted,
                self._metric,
            )
            first += step
        return result

    @cython.cfunc
    def count_points(self, tolerance: float) -> cython.int:
        """The close fit changes the count only by moving an edge onto a touch, or off it."""
        self._is_fitted = self._touches.count > 0
        count = self.simplified(tolerance).points.count
        self._is_fitted = True
        return count

    @cython.cfunc
    def _simplified_area(self, tolerance: float) -> Geometry:
        """The input, less its needless points, unless the search gives fewer."""
        result = self._searched_area(tolerance)
        if result is None:
            return self._plain_area()
        count = result.points.count
        if count - self._point_count < self._corners:
            return result
        if self.given.points.count > MAX_KEPT_VERTICES:
            result = None
        plain = self._plain_area()
        if plain.points.count <= count:
            return plain
        del plain
        if result is None:
            result = self._searched_area(tolerance)
        assert result is not None
        return result

    @cython.cfunc
    def _searched_area(self, tolerance: float) -> Geometry | None:
        given = self.given
        result = given.blank(given.kind if given.kind <= COLLECTION else POLYGON, 16)
        if self._corners == 0 or not self._add_area(result, tolerance):
            return None
        for part in range(given.part_kinds.size):
            if given.part_kinds.items[part] == POINT:
                result.add_part_copy(given, part)
        return result

    @cython.cfunc
    def _plain_area(self) -> Geometry:
        if self._plain is not None:
            return self._plain
        paths = Paths(self.given, True)
        plain = assemble(paths, simplify_borders(paths.borders, 0, True))
        if self.given.points.count <= MAX_KEPT_VERTICES:
            self._plain = plain
        return plain

    @cython.cfunc
    def _add_area(self, result: Geometry, tolerance: float) -> cython.bint:
        """False if rounding leaves no room. Each step frees what the one before it made."""
        given = self.given
        is_inner: cython.bint = self._side == INNER
        region = read_polygon_parts(given, "geom") if self._region is None else self._region
        if given.points.count > MAX_KEPT_VERTICES:
            self._region = None
        guide = Guide(
            region.mesh.points, 0, region.mesh.points.count, tolerance, True, self._metric
        )
        if guide.radius == 0:
            return False
        add_guide_rings(guide, region, is_inner)
        del region
        if guide.stations.size == 0:
            return True
        rings = simplified_rings(guide, is_inner, self._is_fitted)
        del guide
        traced = given.blank(POLYGON, rings.points.count)
        trace_rings(traced, rings, self._touches)
        del rings
        add_as_given(result, traced, given)
        return True


@cython.cfunc
def _require_side(given: Geometry, kind: cython.int, side: cython.int) -> cython.void:
    is_for_lines: cython.bint = side in (LEFT, RIGHT)
    if kind == POINT or kind == (LINE_STRING if is_for_lines else POLYGON):
        return
    name = KIND_NAMES[given.kind] + (f" with a {KIND_NAMES[kind]}" if given.is_multi() else "")
    wanted = (
        "lines for side 'left' or 'right'"
        if is_for_lines
        else "polygons for side 'outer' or 'inner'"
    )
    raise InvalidInputError(f"geom must be made of {wanted}, got {name}", _side_hint(given))


@cython.cfunc
def _side_hint(given: Geometry) -> str:
    kinds = {given.part_kinds.items[part] for part in range(given.part_kinds.size)} - {POINT}
    if kinds == {POLYGON}:
        return "The sides of a polygon are 'outer' and 'inner'."
    if kinds == {LINE_STRING}:
        return "The sides of a line are 'left' and 'right'."
    if kinds == {POLYGON, LINE_STRING}:
        return (
            "Pass ST_CollectionExtract(geom, 3) with 'outer' or 'inner', "
            "and ST_CollectionExtract(geom, 2) with 'left' or 'right'."
        )
    return "Convert it with ST_ForceSFS. The sides of a polygon are 'outer' and 'inner'."
