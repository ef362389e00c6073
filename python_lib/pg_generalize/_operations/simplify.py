"""The operations of minimum-link simplification."""

import cython

from pg_generalize._arguments import option, within
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.simplify.assembly import assemble, count_points
from pg_generalize._kernels.simplify.budget import ToleranceLadder
from pg_generalize._kernels.simplify.close_fit.both_sides import fit_closely
from pg_generalize._kernels.simplify.metric import Metric, metric_of
from pg_generalize._kernels.simplify.one_sided.shapes import (
    BOTH,
    INNER,
    LEFT,
    MAX_KEPT_VERTICES,
    OUTER,
    RIGHT,
    SidedShape,
)
from pg_generalize._kernels.simplify.paths import Paths
from pg_generalize._kernels.simplify.sections import is_settled
from pg_generalize._kernels.simplify.simplifier import simplify_borders

_SIDES = {"both": BOTH, "outer": OUTER, "inner": INNER, "left": LEFT, "right": RIGHT}
_KEPT_HINT = "No line, ring or Point is dropped."
_AREA_HINT = (
    "No Point is dropped. A ring has at least 4 points, "
    "and more where it must stay within ±180 and ±90."
)
_LINE_HINT = (
    "No line or Point is dropped. A line keeps its ends, "
    "and needs turns to stay on one side of its original."
)


def simplify(
    geom: bytes, tolerance: float, side: str, preserve_topology: cython.bint, chart: object = None
) -> tuple[bytes]:
    within("tolerance", tolerance, 0)
    chosen = option("side", side, _SIDES)
    given = read_ewkb(geom, "geom")
    if given.points.count == 0:
        return (geom,)
    metric = metric_of(chart)
    if chosen != BOTH:
        result = SidedShape(given, chosen, preserve_topology, metric).simplified(tolerance)
        return (write_ewkb(result),)
    if metric is None and is_settled(given, tolerance):
        return (write_ewkb(given),)
    paths = Paths(given, preserve_topology, metric)
    return (write_ewkb(_simplified(paths, tolerance, preserve_topology)),)


def simplify_detail(
    geom: bytes, tolerance: float, side: str, preserve_topology: cython.bint
) -> tuple[bytes, int, int | None]:
    """The result, its number of links, and for both sides a lower bound on that number."""
    within("tolerance", tolerance, 0)
    chosen = option("side", side, _SIDES)
    given = read_ewkb(geom, "geom")
    if given.points.count == 0:
        return geom, 0, 0 if chosen == BOTH else None
    if chosen != BOTH:
        result = SidedShape(given, chosen, preserve_topology, None).simplified(tolerance)
        return write_ewkb(result), _links(result), None
    paths = Paths(given, preserve_topology)
    result = _simplified(paths, tolerance, preserve_topology)
    return write_ewkb(result), _links(result), paths.lower_bound(tolerance)


@cython.cfunc
def _simplified(paths: Paths, tolerance: float, preserve_topology: cython.bint) -> Geometry:
    draft = simplify_borders(paths.borders, tolerance, preserve_topology)
    polygon_borders = paths.border_starts.items[paths.ring_count]
    fit_closely(paths.borders, draft, tolerance, preserve_topology, polygon_borders)
    return assemble(paths, draft)


def tolerance_for_budget(
    geom: bytes, max_points: int, side: str, preserve_topology: cython.bint, chart: object = None
) -> tuple[float]:
    within("max_points", max_points, 1)
    chosen = option("side", side, _SIDES)
    given = read_ewkb(geom, "geom")
    counter = _Counter(given, chosen, preserve_topology, metric_of(chart))
    borders = counter.paths().borders
    if borders.count == 0:
        return (0.0,)
    # A tolerance near the rounding changes nothing, even where it spans the whole geometry.
    rounding = borders.rounding()
    extent = max(borders.extent(), 16 * rounding)
    del borders
    if counter.metric is not None:
        extent = min(extent, counter.metric.max_radius)
    hint = _KEPT_HINT if chosen == BOTH else _AREA_HINT if chosen in (OUTER, INNER) else _LINE_HINT
    floor = counter.floor(extent)
    ladder = ToleranceLadder(
        counter.count, counter.bound, extent, rounding, floor, given.points.count, hint
    )
    return (ladder.tolerance_for(max_points),)


@cython.final
@cython.cclass
class _Counter:
    """The points of a geometry's result, and bounds on them, at any tolerance."""

    given: Geometry
    side: cython.int
    preserve_topology: cython.bint
    shape: SidedShape | None
    kept_paths: Paths | None
    metric: Metric | None
    surplus: cython.int  # Of the metric. If there is one, only a whole result gives the count.

    def __init__(
        self,
        given: Geometry,
        side: cython.int,
        preserve_topology: cython.bint,
        metric: Metric | None,
    ) -> None:
        self.metric = metric
        self.surplus = 0 if metric is None else metric.surplus
        self.given = given
        self.side = side
        self.preserve_topology = preserve_topology
        self.shape = None if side == BOTH else SidedShape(given, side, preserve_topology, metric)
        self.kept_paths = None

    @cython.cfunc
    def paths(self) -> Paths:
        if self.kept_paths is None:
            self.kept_paths = Paths(self.given, self.preserve_topology, self.metric)
        return self.kept_paths

    def count(self, tolerance: float) -> int:
        if self.metric is not None and self.surplus > 0:
            if self.shape is None:
                result = _simplified(self.paths(), tolerance, self.preserve_topology)
            else:
                result = self.shape.simplified(tolerance)
            return int(self.metric.chart.count_points(result, False))
        if self.shape is None:
            paths = self.paths()
            draft = simplify_borders(paths.borders, tolerance, self.preserve_topology)
            return count_points(paths, draft)
        if self.given.points.count > MAX_KEPT_VERTICES:
            self.kept_paths = None
        return self.shape.count_points(tolerance)

    def bound(self, tolerance: float) -> int:
        paths = self.paths()
        return max(paths.lower_bound(tolerance) + paths.tidy.path_count() - self.surplus, 1)

    def floor(self, extent: float) -> int:
        """No result has fewer points. On one side, rings may merge or go."""
        if self.side not in (OUTER, INNER):
            return self.bound(extent)
        paths = self.paths()
        return paths.given_parts.size + (4 if self.side == OUTER and paths.ring_count > 0 else 0)


@cython.cfunc
def _links(result: Geometry) -> cython.int:
    return result.points.count - result.path_count()
