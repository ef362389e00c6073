"""The operations of the dilation family. A None in a required argument gives None."""

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._arguments import option, same_srid, within
from pg_generalize._errors import InvalidInputError, LimitError, describe
from pg_generalize._kernels.dilation.candidates import CandidateEdges
from pg_generalize._kernels.dilation.diagonals import Diagonals
from pg_generalize._kernels.dilation.measure import dilation_of
from pg_generalize._kernels.dilation.necks.splitter import NeckPieces
from pg_generalize._kernels.dilation.pieces import Pieces, add_cuts
from pg_generalize._kernels.dilation.problem import LENGTH, SIZE, WEIGHT, PartitionProblem
from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb, write_parts
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import COLLECTION, MULTI_LINE_STRING, Geometry
from pg_generalize._kernels.geometry.outline import add_pieces
from pg_generalize._kernels.geometry.polygon_reader import read_region

_OBJECTIVES: dict[str, int] = {"size": SIZE, "length": LENGTH, "weight": WEIGHT}
# Sums of weights stay finite below this.
_MAX_WEIGHT = 1e100
# The server copies a reply about eight times.
_MAX_RESULT_BYTES = 300_000_000
_ANY_VERTICES = 2**31 - 1


def pieces(
    geom: bytes | None,
    tau: float | None,
    objective: str | None,
    candidates: bytes | None,
    weights: list[object] | None,
    eps: float | None,
) -> tuple[list[bytes]]:
    if geom is None or tau is None or objective is None or eps is None:
        return ([],)
    found = _Partition(geom, tau, objective, candidates, weights, eps).pieces(False)
    return (write_parts(found),)


def cuts(
    geom: bytes | None,
    tau: float | None,
    objective: str | None,
    candidates: bytes | None,
    weights: list[object] | None,
    eps: float | None,
) -> tuple[list[bytes]]:
    if geom is None or tau is None or objective is None or eps is None:
        return ([],)
    return (write_parts(_Partition(geom, tau, objective, candidates, weights, eps).lines()),)


def collected_pieces(
    geom: bytes,
    tau: float,
    objective: str,
    candidates: bytes | None,
    weights: list[object] | None,
    eps: float,
) -> tuple[bytes]:
    partition = _Partition(geom, tau, objective, candidates, weights, eps)
    if partition.is_empty:
        return (geom,)
    found = partition.pieces(False)
    del partition
    return (write_ewkb(found),)


def collected_cuts(
    geom: bytes,
    tau: float,
    objective: str,
    candidates: bytes | None,
    weights: list[object] | None,
    eps: float,
) -> tuple[bytes]:
    return (write_ewkb(_Partition(geom, tau, objective, candidates, weights, eps).lines()),)


def detail(
    geom: bytes | None,
    tau: float | None,
    objective: str | None,
    candidates: bytes | None,
    weights: list[object] | None,
    eps: float | None,
) -> tuple[object, ...]:
    """The pieces, the cuts, their cost, and whether it is proved optimal."""
    if geom is None or tau is None or objective is None or eps is None:
        return None, None, None, None
    partition = _Partition(geom, tau, objective, candidates, weights, eps)
    found, lines = partition.pieces(True), partition.lines()
    is_empty, cost, is_optimal = partition.is_empty, partition.cost, partition.is_optimal
    del partition  # Each stage leaves its memory to the next.
    cut_data = write_ewkb(lines)
    del lines
    return geom if is_empty else write_ewkb(found), cut_data, cost, is_optimal


def tau_for_budget(
    geom: bytes | None,
    budget: float | None,
    objective: str | None,
    candidates: bytes | None,
    weights: list[object] | None,
    eps: float | None,
) -> tuple[object]:
    if geom is None or budget is None or objective is None or eps is None:
        return (None,)
    within("budget", budget, 0)
    return (_Request(geom, objective, candidates, weights, eps).problem.least_tau(budget),)


def measure(geom: bytes | None, cuts: bytes | None, candidates: bytes | None) -> tuple[object]:
    if geom is None:
        return (None,)
    geometry = read_ewkb(geom, "geom")
    cut_lines = geometry.blank(MULTI_LINE_STRING, 0)
    if cuts is not None:
        cut_lines = _read_lines(cuts, "cuts", geometry)
    offered = _Offer(geometry, candidates).candidates
    if geometry.points.count == 0:
        return (1.0,)
    # As a candidate, a cut changes nothing: its ratio is 1.
    lines = Diagonals(cut_lines, offered.region, "cuts")
    numbers = offered.add_lines(lines)
    for line in range(lines.count):
        if numbers[line] == NONE:
            # Cuts may cross candidates, so these are checked on a mesh of their own.
            Diagonals(cut_lines, read_region(geometry, "geom"), "cuts").insert()
            break
    return (dilation_of(offered, lines, numbers),)


def neck_pieces(
    geom: bytes | None, tau: float | None, min_area: float | None, max_vertices: int | None
) -> tuple[list[bytes]]:
    if geom is None or tau is None or min_area is None:
        return ([],)
    return (write_parts(_split_at_necks(read_ewkb(geom, "geom"), tau, min_area, max_vertices)),)


def collected_neck_pieces(
    geom: bytes, tau: float, min_area: float, max_vertices: int | None
) -> tuple[bytes]:
    geometry = read_ewkb(geom, "geom")
    found = _split_at_necks(geometry, tau, min_area, max_vertices)
    return (geom if geometry.points.count == 0 else write_ewkb(found),)


@cython.cfunc
def _split_at_necks(
    geometry: Geometry, tau: float, min_area: float, max_vertices: int | None
) -> Geometry:
    within("tau", tau, 1)
    within("min_area", min_area, 0)
    most = _ANY_VERTICES if max_vertices is None else max_vertices
    within("max_vertices", most, 4)
    found = NeckPieces(geometry, tau, min_area, min(most, _ANY_VERTICES))
    count = found.starts.size - 1
    vertices = found.triangles.size + 3 * count
    vertex_bytes: cython.longlong = 8 * (2 + geometry.points.extra_count)
    if vertex_bytes * vertices + 24 * count > _MAX_RESULT_BYTES:
        raise LimitError(
            f"the {count} pieces would take more than {_MAX_RESULT_BYTES} bytes",
            "Use a larger tau or max_vertices, or drop Z and M with ST_Force2D.",
        )
    result = geometry.blank(COLLECTION, vertices)
    add_pieces(result, found.region, found.triangles.view(), found.starts.view())
    return result


@cython.final
@cython.cclass
class _Offer:
    candidates: CandidateEdges
    numbers: Ints  # The candidate that each given line is.

    def __init__(self, geometry: Geometry, given: bytes | None) -> None:
        lines: Geometry | None = None
        if given is not None:
            lines = _read_lines(given, "candidates", geometry)
        region = read_region(geometry, "geom")
        self.candidates = CandidateEdges(region)
        if lines is None or geometry.points.count == 0:
            self.candidates.add_all()
        else:
            diagonals = Diagonals(lines, region, "candidates")
            diagonals.insert()
            self.numbers = self.candidates.add_lines(diagonals)


@cython.final
@cython.cclass
class _Request:
    template: Geometry  # The input without its points, which the mesh has.
    is_empty: cython.bint
    problem: PartitionProblem

    def __init__(
        self,
        geom: bytes,
        objective: str,
        candidates: bytes | None,
        weights: list[object] | None,
        eps: float,
    ) -> None:
        goal: cython.int = option("objective", objective, _OBJECTIVES)
        within("eps", eps, 0)
        if goal == WEIGHT and (candidates is None or weights is None):
            missing = "candidates" if candidates is None else "weights"
            raise InvalidInputError(f"{missing} must be given when objective is 'weight', got none")
        if goal != WEIGHT and weights is not None:
            raise InvalidInputError(
                f"objective must be 'weight' when weights are given, got {objective!r}"
            )

        geometry = read_ewkb(geom, "geom")
        offer = _Offer(geometry, candidates)
        self.template, self.is_empty = geometry.blank(COLLECTION, 0), geometry.points.count == 0
        del geometry
        costs = offer.candidates.lengths
        if weights is not None and not self.is_empty:
            costs = _read_weights(weights, offer.numbers, offer.candidates.count)
            if _are_integers(costs):
                eps = 0
        self.problem = PartitionProblem(offer.candidates, goal, costs, eps)


@cython.final
@cython.cclass
class _Partition:
    """A solved request, without what only solving needs."""

    template: Geometry
    is_empty: cython.bint
    candidates: CandidateEdges
    cuts: Flags
    cut_count: cython.int
    cost: float
    is_optimal: cython.bint

    def __init__(
        self,
        geom: bytes,
        tau: float,
        objective: str,
        candidates: bytes | None,
        weights: list[object] | None,
        eps: float,
    ) -> None:
        within("tau", tau, 1)
        request = _Request(geom, objective, candidates, weights, eps)
        problem = request.problem
        problem.solve(tau)
        self.template, self.is_empty = request.template, request.is_empty
        self.candidates, self.cuts = problem.candidates, problem.cuts
        self.cost, self.is_optimal = problem.cost, problem.is_optimal
        self.cut_count = 0
        for candidate in range(self.candidates.count):
            self.cut_count += self.cuts[candidate]

    @cython.cfunc
    def pieces(self, with_cuts: cython.bint) -> Geometry:
        """`with_cuts`: the cuts go in the same row, and so share the limit of size."""
        found = Pieces(self.candidates, self.cuts)
        vertices = found.triangles.size + 3 * found.count
        cut_count: cython.int = self.cut_count if with_cuts else 0
        vertex_bytes: cython.longlong = 8 * (2 + self.template.points.extra_count)
        size = vertex_bytes * (vertices + 2 * cut_count) + 24 * found.count + 9 * cut_count
        if size > _MAX_RESULT_BYTES:
            raise LimitError(
                f"the {found.count} pieces{' and their cuts' if with_cuts else ''} would take more "
                f"than {_MAX_RESULT_BYTES} bytes",
                "Use a larger tau, or drop Z and M with ST_Force2D.",
            )
        result = self.template.blank(COLLECTION, vertices)
        add_pieces(result, self.candidates.region, found.triangles.view(), found.starts.view())
        return result

    @cython.cfunc
    def lines(self) -> Geometry:
        result = self.template.blank(MULTI_LINE_STRING, 2 * self.cut_count)
        add_cuts(result, self.candidates, self.cuts)
        return result


@cython.cfunc
def _read_lines(data: bytes, argument: str, geometry: Geometry) -> Geometry:
    lines = read_ewkb(data, argument)
    same_srid(argument, lines.srid, "geom", geometry.srid)
    return lines


@cython.cfunc
def _read_weights(weights: list[object], numbers: Ints, count: cython.int) -> Floats:
    """By candidate. One that is given twice has the lesser weight."""
    if weights and isinstance(weights[0], list):
        raise InvalidInputError("weights must have one dimension, got a nested array")
    if len(weights) != len(numbers):
        raise InvalidInputError(
            f"weights must have one value for each of the {len(numbers)} candidates, "
            f"got {len(weights)}"
        )
    costs = new_floats(count + 1)
    for candidate in range(count):
        costs[candidate] = INFINITY
    for line in range(len(numbers)):
        poll()
        weight = weights[line]
        if not isinstance(weight, float) or not 0 <= weight <= _MAX_WEIGHT:
            raise InvalidInputError(
                f"weights must be between 0 and {_MAX_WEIGHT}, but number {line + 1} is "
                f"{describe(weight) if isinstance(weight, float) else 'NULL'}"
            )
        costs[numbers[line]] = min(costs[numbers[line]], weight)
    return costs


@cython.cfunc
def _are_integers(weights: Floats) -> cython.bint:
    for index in range(len(weights)):
        if weights[index] % 1 != 0:
            return False
    return True
