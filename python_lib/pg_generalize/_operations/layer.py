"""The operations on whole layers, and on windows of them.

`geoms` is the flattened array. Errors number its members from `first_position`.
"""

import cython

from pg_generalize._arguments import flat_array, option, same_srid, within
from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POINT, POLYGON, Geometry
from pg_generalize._kernels.simplify.budget import ToleranceLadder
from pg_generalize._kernels.simplify.layer.assembly import (
    has_lost_vertices,
    release_points,
    write_members,
)
from pg_generalize._kernels.simplify.layer.barriers import barriers_near
from pg_generalize._kernels.simplify.layer.engine import LayerSimplifier
from pg_generalize._kernels.simplify.layer.gaps import close_gaps
from pg_generalize._kernels.simplify.layer.matching import coverage_network, layer_network
from pg_generalize._kernels.simplify.layer.members import (
    FINISHED,
    OWN,
    Members,
    is_same_member,
    read_coverage,
    read_members,
)
from pg_generalize._kernels.simplify.layer.small_parts import absorb_small_parts
from pg_generalize._kernels.simplify.metric import metric_of
from pg_generalize._kernels.simplify.one_sided.shapes import BOTH, LEFT, RIGHT

_Encoded = list[bytes | None]
_Tolerances = list[float | None]

_SIDES = {"both": BOTH, "left": LEFT, "right": RIGHT}
_SNAP, _MIN_AREA, _SIMPLIFY = range(3)
_STEPS = {"snap": _SNAP, "min_area": _MIN_AREA, "simplify": _SIMPLIFY}
_BUDGET_HINT = (
    "Nodes, points, rings and what the other arguments hold in place all stay. "
    "min_area drops small parts."
)


@cython.final
@cython.cclass
class _LayerOptions:
    """The checked arguments that the function and its steps have in common."""

    tolerance: float
    side: cython.int
    tolerances: _Tolerances | None
    keep_boundary: cython.bint
    barriers: bytes | None
    min_area: float

    def __init__(
        self,
        tolerance: float,
        side: str,
        tolerances: _Tolerances | None,
        keep_boundary: cython.bint,
        barriers: bytes | None,
        min_area: float,
        snap: float,
    ) -> None:
        self.tolerance = within("tolerance", tolerance, 0)
        self.side = option("side", side, _SIDES)
        self.tolerances, self.barriers = tolerances, barriers
        self.keep_boundary = keep_boundary
        self.min_area = within("min_area", min_area, 0)
        within("snap", snap, 0)

    @cython.cfunc
    def read(self, geoms: _Encoded, dimensions: cython.int, first_position: cython.int) -> Members:
        flat_array("geoms", dimensions)
        if self.tolerances is not None:
            _require_one_each("tolerances", self.tolerances, geoms)
            for own in self.tolerances:
                poll()
                if own is not None and not own >= 0:
                    within("tolerances", own, 0)
        members = read_members(geoms, first_position)
        if self.side != BOTH and members.is_area:
            _refuse_polygons(members)
        return members

    @cython.cfunc
    def simplifier(self, members: Members, geoms: _Encoded) -> LayerSimplifier:
        simplifier = LayerSimplifier(layer_network(members, self.read_barriers(members, geoms)))
        if self.tolerances is not None:
            simplifier.set_tolerances(self.tolerances)
        if self.keep_boundary:
            simplifier.keep_boundary()
        if self.side != BOTH:
            simplifier.keep_to_side(self.side == RIGHT)
        if self.min_area > 0:
            simplifier.keep_areas(self.min_area)
        return simplifier

    @cython.cfunc
    def read_barriers(self, members: Members, geoms: _Encoded) -> Geometry | None:
        if self.barriers is None:
            return None
        barriers = read_ewkb(self.barriers, "barriers")
        barriers.require_kinds(POINT, POLYGON, "barriers", "made of points, lines and polygons")
        if geoms.count(None) < len(geoms):
            same_srid("barriers", barriers.srid, "geoms", members.shapes.srid)
        widest = self.tolerance
        for own in self.tolerances or ():
            widest = widest if own is None else max(widest, own)
        return barriers_near(barriers, members, widest)


def simplify(
    geoms: _Encoded,
    tolerance: float,
    side: str,
    tolerances: _Tolerances | None,
    max_points: int | None,
    keep_boundary: cython.bint,
    barriers: bytes | None,
    min_area: float,
    keep_members: cython.bint,
    snap: float,
    dimensions: int,
    first_position: int,
    chart: object = None,
) -> tuple[_Encoded, float]:
    """The members, and the tolerance that was used."""
    options = _LayerOptions(tolerance, side, tolerances, keep_boundary, barriers, min_area, snap)
    if max_points is not None:
        within("max_points", max_points, 1)
    members = options.read(geoms, dimensions, first_position)
    members.metric = metric_of(chart)
    members = close_gaps(members, snap)
    members = absorb_small_parts(members, min_area, keep_members)
    west, south, east, north = members.box()
    extent = (east - west) + (north - south)
    surplus = 0 if max_points is None else _seam_points(members)
    simplifier = options.simplifier(members, geoms)
    del members
    release_points(simplifier.network)
    if max_points is not None:
        tolerance = _tolerance_for(simplifier, max_points, tolerance, extent, surplus)
    return write_members(simplifier.network, simplifier.finished_draft(tolerance), geoms), tolerance


def simplify_coverage(
    geoms: _Encoded, tolerance: float, dimensions: int, first_position: int
) -> tuple[_Encoded]:
    within("tolerance", tolerance, 0)
    flat_array("geoms", dimensions)
    network = coverage_network(read_coverage(geoms, first_position))
    release_points(network)
    return (write_members(network, LayerSimplifier(network).finished_draft(tolerance), geoms),)


def take_step(
    geoms: _Encoded,
    roles: list[int],
    step: str,
    tolerance: float,
    side: str,
    tolerances: _Tolerances | None,
    keep_boundary: cython.bint,
    barriers: bytes | None,
    min_area: float,
    keep_members: cython.bint,
    snap: float,
    dimensions: int,
    first_position: int,
    chart: object = None,
) -> tuple[_Encoded]:
    """One pass over one window. A member that stays as it is comes back as None."""
    options = _LayerOptions(tolerance, side, tolerances, keep_boundary, barriers, min_area, snap)
    chosen = option("step", step, _STEPS)
    given = options.read(geoms, dimensions, first_position)
    given.metric = metric_of(chart)
    _require_one_each("roles", roles, geoms)
    for role in roles:
        if role is None:
            raise InvalidInputError("roles must be between 0 and 2, got NULL")
        within("roles", role, OWN, FINISHED)
        given.roles.push(role)
    if chosen == _SIMPLIFY:
        return (_simplified_window(given, options, geoms),)
    if chosen == _SNAP:
        members = close_gaps(given, snap)
    else:
        members = absorb_small_parts(given, min_area, keep_members)
    results: _Encoded = [None] * len(geoms)
    for member in range(len(geoms)):
        if not is_same_member(given, members, member):
            results[member] = write_ewkb(members.shape(member))
    return (results,)


@cython.cfunc
def _simplified_window(given: Members, options: _LayerOptions, geoms: _Encoded) -> _Encoded:
    simplifier = options.simplifier(given, geoms)
    network, draft = simplifier.network, simplifier.finished_draft(options.tolerance)
    results = write_members(network, draft, geoms)
    for member in range(len(geoms)):
        poll()
        if results[member] == geoms[member] or (
            given.role(member) != OWN
            and not has_lost_vertices(network, draft, member)
            and is_same_member(given, network.members, member)
        ):
            results[member] = None
    return results


@cython.cfunc
def _seam_points(members: Members) -> cython.int:
    """Those that a metric's chart is sure to take out, when it glues its sheets together."""
    surplus = 0
    if members.metric is not None and members.metric.surplus > 0:
        for member in range(members.count):
            shape = members.shape(member)
            surplus += shape.points.count - members.metric.chart.count_points(shape, True)
    return surplus


def _tolerance_for(
    simplifier: LayerSimplifier, max_points: int, least: float, extent: float, surplus: int
) -> float:
    """The ladder ends at `least` instead of 0."""
    borders = simplifier.network.borders
    rounding = borders.rounding()
    top = max(extent, 16 * rounding)
    counts: dict[float, int] = {}

    def count(tolerance: float) -> int:
        tolerance = max(tolerance, least)
        if tolerance not in counts:
            counts[tolerance] = simplifier.count(tolerance) - surplus
        return counts[tolerance]

    def bound(tolerance: float) -> int:
        return max(simplifier.bound(max(tolerance, least)) - surplus, 0)

    simplifier.max_points = max_points + surplus
    bottom, size = min(max(least, rounding), top), borders.points.count
    ladder = ToleranceLadder(count, bound, top, bottom, bound(top), size, _BUDGET_HINT)
    return max(ladder.tolerance_for(max_points), least)


def _require_one_each(name: str, values: _Tolerances | list[int], geoms: _Encoded) -> None:
    if values and isinstance(values[0], list):
        raise InvalidInputError(f"{name} must be an array of one dimension, got more")
    if len(values) != len(geoms):
        raise InvalidInputError(
            f"{name} must have one value for each of the {len(geoms)} members, got {len(values)}"
        )


@cython.cfunc
def _refuse_polygons(members: Members) -> cython.void:
    for path in range(members.area_sides.size):
        if members.area_sides.items[path] != 0:
            raise InvalidInputError(
                f"{members.name(members.member_of.items[path])} must be made of lines and points "
                "for side 'left' or 'right', got a Polygon",
                "Pass side 'both', or the rings as lines: ST_Boundary(geom).",
            )
