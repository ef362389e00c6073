"""A geometry, read once, that can be simplified on one side at any tolerance."""

import cython
from cython.cimports.pg_generalize.geometry.model import (
    COLLECTION,
    LINE_STRING,
    POINT,
    POLYGON,
    Geometry,
)
from cython.cimports.pg_generalize.geometry.polygon_reader import read_polygon_parts
from cython.cimports.pg_generalize.geometry.region import Region
from cython.cimports.pg_generalize.minlink.assembly import assemble
from cython.cimports.pg_generalize.minlink.paths import Paths
from cython.cimports.pg_generalize.minlink.sided.areas import add_area, count_corners
from cython.cimports.pg_generalize.minlink.sided.lines import add_lines
from cython.cimports.pg_generalize.minlink.sided.shapes import INNER, LEFT, OUTER, RIGHT
from cython.cimports.pg_generalize.minlink.simplifier import simplify_borders

from pg_generalize._errors import InvalidInputError
from pg_generalize.geometry.model import KIND_NAMES


@cython.final
@cython.cclass
class SidedShape:
    """Points pass through on every side."""

    def __init__(self, given: Geometry, side: cython.int, preserve_topology: cython.bint) -> None:
        self.given = given
        self._side = side
        self._preserve_topology = preserve_topology
        self._plain: Geometry | None = None
        self._region: Region | None = None
        self._corners = 0
        for part in range(given.part_kinds.size):
            _require_side(given, given.part_kinds.items[part], side)
        if side in (OUTER, INNER):
            self._region = read_polygon_parts(given, "geom")
            self._corners = count_corners(self._region)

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
            add_lines(result, given, first, first + step, self._side == RIGHT, tolerance)
            first += step
        return result

    @cython.cfunc
    def _simplified_area(self, tolerance: float) -> Geometry:
        given, region = self.given, self._region
        assert region is not None
        result = given.blank(given.kind if given.kind <= COLLECTION else POLYGON, 16)
        is_tried: cython.bint = self._corners > 0 and add_area(
            result, given, region, self._side == INNER, tolerance
        )
        has_gained: cython.bint = is_tried and result.points.count < self._corners
        for part in range(given.part_kinds.size):
            if given.part_kinds.items[part] == POINT:
                result.add_part_copy(given, part)
        if has_gained:
            return result
        if self._plain is None:
            paths = Paths(given, True)
            self._plain = assemble(paths, simplify_borders(paths.borders, 0, True))
        is_better: cython.bint = is_tried and result.points.count < self._plain.points.count
        return result if is_better else self._plain


@cython.cfunc
def _require_side(given: Geometry, kind: cython.int, side: cython.int) -> cython.void:
    is_for_lines: cython.bint = side in (LEFT, RIGHT)
    if kind == POINT or kind == (LINE_STRING if is_for_lines else POLYGON):
        return
    name = KIND_NAMES[given.kind] + (f" with a {KIND_NAMES[kind]}" if given.is_multi() else "")
    if is_for_lines:
        raise InvalidInputError(
            f"geom must be made of lines for side 'left' or 'right', got {name}",
            "The sides of a polygon are 'outer' and 'inner'.",
        )
    raise InvalidInputError(
        f"geom must be made of polygons for side 'outer' or 'inner', got {name}",
        "The sides of a line are 'left' and 'right'.",
    )
