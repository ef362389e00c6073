"""The operations of the shortcut family."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, hypot, isinf

from pg_generalize._arguments import finite_numbers, option, same_srid, within
from pg_generalize._errors import InvalidInputError, LimitError
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb, write_parts
from pg_generalize._kernels.geometry.model import COLLECTION, Geometry
from pg_generalize._kernels.geometry.outline import add_polygons
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.shortcut.budget import hull_within
from pg_generalize._kernels.shortcut.convex import as_convex_polygon, ring_cost
from pg_generalize._kernels.shortcut.drawing import draw
from pg_generalize._kernels.shortcut.given import restrict_to
from pg_generalize._kernels.shortcut.hull import Hull
from pg_generalize._kernels.shortcut.prices import EdgeStyle, Prices
from pg_generalize._kernels.shortcut.problem import AUTO, DELAUNAY, EXACT, HullProblem
from pg_generalize._kernels.shortcut.small_ring import small_ring_hull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_IS_OUTER: dict[str, int] = {"outer": True, "inner": False}
_METHODS: dict[str, int] = {"auto": AUTO, "exact": EXACT, "delaunay": DELAUNAY}
# Any more, and a weighted length could overflow.
_MAX_PENALTY = 1e100
# The hulls of a series, at most, times the vertices of its input.
_MAX_SERIES_WORK = 50_000_000
_MAX_SERIES_BYTES = 250_000_000
# Up to this budget, tangled lines lose the holes that are unlikely to be worth their edges.
_SMALL_BUDGET = 2_000
_WIDTHS_PER_EDGE = 4
_LAMBDA_HINT = "To give a radius instead, pass it through ST_ShortcutLambda."


@cython.final
@cython.no_gc
@cython.cclass
class _Options:
    is_outer: cython.bint
    allow_holes: cython.bint
    method: cython.int

    def __init__(self, side: str, allow_holes: cython.bint, method: str) -> None:
        self.is_outer = option("side", side, _IS_OUTER)
        self.allow_holes = allow_holes
        self.method = option("method", method, _METHODS)
        if not self.is_outer and not allow_holes:
            raise InvalidInputError("allow_holes must be true when side is 'inner', got false")

    @cython.cfunc
    def problem(self, geometry: Geometry, fill_width: float) -> HullProblem:
        problem = HullProblem(geometry, self.is_outer, self.allow_holes, self.method, fill_width)
        problem.forget_parts()
        return problem


@cython.cfunc
def _least_hole_width(lam: float, allow_holes: cython.bint) -> float:
    """A narrower hole never pays: its area is under half its width times its perimeter."""
    return 2 * lam / (1 - lam) if allow_holes and lam < 1 else INFINITY


@cython.cfunc
def _width_worth_edges(points: Points, budget: float) -> float:
    """A guess: the edges of a narrower hole save more area elsewhere."""
    if budget > _SMALL_BUDGET:
        return 0
    west, south, east, north = bounding_box(points, 0, points.count)
    return hypot(east - west, north - south) / (_WIDTHS_PER_EDGE * max(budget, 1.0))


def hull(
    geom: bytes,
    lam: float,
    side: str,
    allow_holes: cython.bint,
    method: str,
    max_edges: int | None,
    max_bends: int | None,
    shortcuts: bytes | None,
    orientations: list[object] | None,
    penalty: float,
    tolerance: float,
) -> tuple[bytes, float, bool]:
    """The hull, its cost, and whether it is proved optimal."""
    within("lambda", lam, 0, 1, _LAMBDA_HINT)
    options = _Options(side, allow_holes, method)
    budgets = []
    if max_edges is not None:
        budgets.append((within("max_edges", max_edges, 0), "max_edges"))
    if max_bends is not None:
        budgets.append((within("max_bends", max_bends, 0), "max_bends"))
    if penalty != INFINITY:
        within("orientation_penalty", penalty, 0, _MAX_PENALTY)
    within("orientation_tolerance", tolerance, 0, 90)
    style: EdgeStyle | None = None
    if orientations is not None or shortcuts is not None:
        angles = [] if orientations is None else finite_numbers("orientations", orientations)
        style = EdgeStyle(angles, penalty, tolerance)

    geometry = read_ewkb(geom, "geom")
    if geometry.points.count == 0:
        return geom, 0.0, True
    if options.is_outer and style is None and not budgets:
        simple = as_convex_polygon(geometry)
        if simple is None and options.method != DELAUNAY:
            simple = small_ring_hull(geometry, lam)
        if simple is not None:
            return write_ewkb(simple), ring_cost(simple.points, lam), options.method != DELAUNAY
    # A given shortcut may end at any crossing, so all must be there.
    proved_width = width = _least_hole_width(lam, allow_holes) if shortcuts is None else 0.0
    if budgets and shortcuts is None and options.method != EXACT:
        width = max(width, _width_worth_edges(geometry.points, min(budgets)[0]))
    problem = options.problem(geometry, width)
    is_tangled: cython.bint = problem.graph is not None and problem.graph.is_tangled
    if shortcuts is not None and style is not None:
        given = read_ewkb(shortcuts, "shortcuts")
        same_srid("shortcuts", given.srid, "geom", geometry.srid)
        restrict_to(problem, given, style)

    prices = Prices(lam, 1 - lam, 0, style)
    counts_bends: cython.bint = max_bends is not None
    if budgets:
        budget, argument = min(budgets)
        found = hull_within(
            problem, prices, geometry, min(int(budget), 2**31 - 2), counts_bends, argument
        )
    else:
        found = problem.solve(prices)
    if is_tangled and width > proved_width:
        found.is_optimal = False
    return (
        write_ewkb(draw(found, geometry, counts_bends)),
        found.cost(prices),
        found.is_optimal != 0,
    )


def hull_geometry(*arguments: Any) -> tuple[bytes]:
    """The hull alone, since PL/Python hands a number back as text, which is slow."""
    return (hull(*arguments)[0],)


def lambda_for_radius(radius: float) -> tuple[float]:
    within("radius", radius, 0)
    return (1.0 if isinf(radius) else radius / (1 + radius),)


def series(
    geom: bytes,
    side: str,
    allow_holes: cython.bint,
    method: str,
    lambda_from: float,
    lambda_to: float,
    max_hulls: int | None,
) -> tuple[list[float], list[float], list[bytes]]:
    """Where each hull's range starts, where it ends, and the hull."""
    from pg_generalize._kernels.shortcut.pocket_memory import PocketMemory
    from pg_generalize._kernels.shortcut.series import LowerEnvelope

    options = _Options(side, allow_holes, method)
    within("lambda_from", lambda_from, 0, 1)
    within("lambda_to", lambda_to, lambda_from, 1)
    if max_hulls is not None:
        within("max_hulls", max_hulls, 1)
    geometry = read_ewkb(geom, "geom")
    problem = options.problem(geometry, _least_hole_width(lambda_from, allow_holes))
    if problem.source.mesh.points.count == 0:
        return [], [], []
    problem.is_reused = True
    problem.memory = PocketMemory()

    hulls = _SeriesHulls(problem, geometry)
    # With `max_hulls`, few of the hulls that are found are returned.
    envelope = LowerEnvelope(
        hulls.measure, lambda_from, lambda_to, hulls.keep if max_hulls is None else None
    )

    # A step of the series changes the count of edges by one or more.
    steps = abs(hulls.edge_counts[lambda_from] - hulls.edge_counts[lambda_to])
    most_hulls: cython.longlong = min(steps, max_hulls or steps)
    if most_hulls * geometry.points.count > _MAX_SERIES_WORK:
        raise _long_series(f"up to {most_hulls} hulls of {geometry.points.count} vertices")

    ranges = envelope.ranges(max_hulls)
    drawings = []
    size = 0
    for _, _, lam in ranges:
        drawings.append(hulls.drawing(lam))
        size += len(drawings[len(drawings) - 1])
        if size > _MAX_SERIES_BYTES:
            raise _long_series(f"more than {_MAX_SERIES_BYTES} bytes")
    return [start for start, _, _ in ranges], [end for _, end, _ in ranges], drawings


@cython.final
@cython.cclass
class _SeriesHulls:
    """Solves at one lambda after another, and keeps drawings so as not to solve again."""

    edge_counts: dict[float, int]
    _problem: HullProblem
    _geometry: Geometry
    _latest: Hull | None
    _latest_lambda: float
    _drawings: dict[float, bytes]
    _size: cython.longlong

    def __init__(self, problem: HullProblem, geometry: Geometry) -> None:
        self._problem, self._geometry = problem, geometry
        self.edge_counts, self._drawings = {}, {}

    def measure(self, lam: float) -> tuple[float, float]:
        found = self._hull(lam)
        self.edge_counts[lam] = found.edge_count
        return found.length, found.area

    def keep(self, lam: float) -> None:
        if self._size <= _MAX_SERIES_BYTES:
            self._drawings[lam] = self.drawing(lam)
            self._size += len(self._drawings[lam])

    def drawing(self, lam: float) -> bytes:
        return self._drawings.get(lam) or write_ewkb(draw(self._hull(lam), self._geometry, False))

    @cython.cfunc
    def _hull(self, lam: float) -> Hull:
        if self._latest is None or lam != self._latest_lambda:
            self._latest = None  # Its mesh would add to the peak of memory.
            self._latest, self._latest_lambda = _solve(self._problem, lam), lam
        return self._latest


@cython.cfunc
def _solve(problem: HullProblem, lam: float) -> Hull:
    return problem.solve(Prices(lam, 1 - lam, 0, None))


@cython.cfunc
def _long_series(size: str) -> LimitError:
    return LimitError(
        f"the series is too long: {size}", "Set max_hulls, or narrow lambda_from and lambda_to."
    )


def clusters(geom: bytes, lam: float) -> tuple[list[bytes]]:
    return (write_parts(_clusters(geom, lam)),)


def cluster_collection(geom: bytes, lam: float) -> tuple[bytes]:
    return (write_ewkb(_clusters(geom, lam)),)


@cython.cfunc
def _clusters(geom: bytes, lam: float) -> Geometry:
    """The hull's polygons, then the points and lines that lie in none of them."""
    within("lambda", lam, 0, 1, _LAMBDA_HINT)
    geometry = read_ewkb(geom, "geom")
    problem = HullProblem(geometry, True, True, AUTO, _least_hole_width(lam, True))
    found = _solve(problem, lam)
    parts = geometry.blank(COLLECTION, 0)
    add_polygons(parts, found.region)
    if problem.graph is not None:
        is_within = problem.graph.parts_within(found.region)
        for part in range(geometry.part_kinds.size):
            if not is_within[part]:
                parts.add_part_copy(geometry, part)
    return parts
