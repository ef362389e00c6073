"""A hull within a count of edges or bends: the optimum if that is affordable, else a good one.

Past the work budget, a price for each edge trades cost against count. With all shortcuts allowed,
it thins the hull in rounds, each on a new triangulation, until the exact program can finish it.
"""

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError, OutOfWorkError
from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.shortcut.budget_program import BudgetProgram
from pg_generalize._kernels.shortcut.drawing import draw
from pg_generalize._kernels.shortcut.ears import insert_cheap_ears
from pg_generalize._kernels.shortcut.exact import INPUT_HOLES, NO_HOLES, insert_optimal_shortcuts
from pg_generalize._kernels.shortcut.hull import Hull
from pg_generalize._kernels.shortcut.prices import Prices
from pg_generalize._kernels.shortcut.problem import AUTO, DELAUNAY, EXACT, HullProblem
from pg_generalize._kernels.shortcut.waters import Waters

_WORK: Final[cython.longlong] = 20_000_000
_EXACT_WORK: Final[cython.longlong] = 4_000_000_000
# About the least work for each edge and unit of budget, so that hopeless tries are not made.
_LEAST_WORK: Final[cython.longlong] = 600
_SHARE_KEPT: Final = 0.7
# A hull of up to so many times the budget, and so many edges, is thinned with all shortcuts.
_NEAR: Final[cython.longlong] = 8
_SMALL: Final[cython.longlong] = 20_000
_MAX_PRICE_PROBES: Final = 40


@cython.cfunc
def hull_within(
    problem: HullProblem,
    prices: Prices,
    geometry: Geometry,
    budget: cython.int,
    counts_bends: cython.bint,
    argument: str,
) -> Hull:
    """`argument` is the name that an error gives the budget. It uses up the problem."""
    problem.is_reused = True
    search = _BudgetSearch(problem, prices, budget, counts_bends)
    unlimited = problem.solve(prices)
    if search.count(unlimited) <= budget:
        return unlimited

    fewest = search.fewest(problem)
    if search.count(fewest) > budget and not prices.is_restricted():
        raise _too_few(argument, search.count(fewest), budget)
    program = search.solve_exactly(problem, prices, budget, unlimited.edge_count)
    if program is not None and program.least_count != NONE:
        hull = program.hull()
        hull.is_optimal = problem.method != DELAUNAY and not problem.hard_case
        return hull
    if counts_bends and search.count(fewest) > budget:
        # The fewest edges need not make the fewest bends.
        free = Prices(0, 0, 0, prices.style)
        program = search.solve_exactly(problem, free, search.count(fewest), 0)
        if program is not None and program.least_count > budget:
            raise _too_few(argument, program.least_count, budget)
        fewest = fewest if program is None else program.hull()
    if search.count(fewest) > budget:
        raise _too_few(argument, search.count(fewest), budget)

    del program
    if prices.is_restricted() or problem.method == DELAUNAY:
        _, hull = search.by_edge_price(problem, unlimited, fewest, budget, 1)
    else:
        search.start_round(unlimited, geometry)
        search.best_cost = fewest.cost(prices)
        del unlimited, fewest
        hull = search.in_rounds(geometry)
    hull.is_optimal = False
    return hull


@cython.cfunc
def _too_few(argument: str, least: cython.int, budget: cython.int) -> InvalidInputError:
    return InvalidInputError(f"{argument} must be at least {least} for this geom, got {budget}")


@cython.final
@cython.no_gc
@cython.cclass
class _BudgetSearch:
    problem: HullProblem
    prices: Prices
    budget: cython.int
    counts_bends: cython.bint
    affordable: cython.longlong  # The most edges on which the exact program is worth a try.
    drawn: Geometry | None  # The input of the next round.
    removed: float  # On the inner side, the area that the rounds before it have removed.
    best: Hull | None  # Of the rounds, if it is cheaper than the hull with the fewest edges.
    best_cost: float

    def __init__(
        self, problem: HullProblem, prices: Prices, budget: cython.int, counts_bends: cython.bint
    ) -> None:
        self.problem = problem
        self.prices = prices
        self.budget = budget
        self.counts_bends = counts_bends
        self.affordable = _WORK // (_LEAST_WORK * max(budget, 1))

    @cython.cfunc
    def count(self, hull: Hull) -> cython.int:
        return hull.bend_count() if self.counts_bends else hull.edge_count

    @cython.cfunc
    def fewest(self, problem: HullProblem) -> Hull:
        """The hull with the fewest edges."""
        if self.prices.is_restricted():
            return problem.solve(Prices(0, 0, 1, self.prices.style))
        waters = problem.fixed_waters(self.prices)
        return Hull(waters, waters.is_water)

    @cython.cfunc
    def solve_exactly(
        self, problem: HullProblem, prices: Prices, budget: cython.int, size: cython.longlong
    ) -> BudgetProgram | None:
        """The finished exact program, or None."""
        must_finish: cython.bint = problem.method == EXACT
        is_sparse: cython.bint = problem.method == DELAUNAY or problem.has_every_shortcut
        if not problem.has_simple_waters or (
            size > self.affordable and not (must_finish or is_sparse)
        ):
            return None
        work = _EXACT_WORK if must_finish else _WORK
        program = BudgetProgram(problem, prices, budget, self.counts_bends, work)
        if program.is_solved:
            return program
        if must_finish:
            raise OutOfWorkError(
                "method 'exact' is past its work limit for a count of edges or bends",
                "Use method 'auto' or 'delaunay'.",
            )
        self.affordable = min(self.affordable, size // 2)
        return None

    @cython.cfunc
    def by_edge_price(
        self, problem: HullProblem, over: Hull, within: Hull, target: cython.int, enough: float
    ) -> tuple[Hull, Hull]:
        """Lagrangian relaxation: brackets `target`, until `within` has the share `enough` of it."""
        prices = self.prices
        size = over.edge_count
        meshes = self.meshes(problem)
        for _ in range(_MAX_PRICE_PROBES):
            saved = over.edge_count - within.edge_count
            if saved <= 1 or self.count(within) >= enough * target:
                break
            price = max(within.cost(prices) - over.cost(prices), 0.0) / saved
            probe = Prices(prices.per_length, prices.per_area, price, prices.style)
            hull = self.probe(problem, probe, meshes, size)
            if not within.edge_count < hull.edge_count < over.edge_count:
                break
            if self.count(hull) <= target:
                within = hull
            else:
                over = hull
        return over, within

    @cython.cfunc
    def meshes(self, problem: HullProblem) -> list[Mesh]:
        """Triangulations to thin a hull on."""
        if self.prices.is_restricted() or problem.method == DELAUNAY:
            return [problem.source.mesh]
        with_ears = problem.waters(self.prices)
        insert_cheap_ears(with_ears)
        return [problem.source.mesh, with_ears.mesh]

    @cython.cfunc
    def probe(
        self, problem: HullProblem, prices: Prices, meshes: list[Mesh], size: cython.longlong
    ) -> Hull:
        """All shortcuts are tried only near the budget."""
        if prices.is_restricted():
            return problem.solve(prices)
        is_near: cython.bint = size <= min(_NEAR * self.budget, _SMALL)
        if is_near and problem.has_simple_waters and problem.method != DELAUNAY:
            waters = problem.waters(prices)
            holes = INPUT_HOLES if problem.allow_holes else NO_HOLES
            insert_optimal_shortcuts(waters, holes, False, None)
            meshes = [*meshes, waters.mesh]
        best: Hull | None = None
        for mesh in meshes:
            hull = problem.solve_on(Waters(mesh, problem.source, problem.is_outer, prices))
            if best is None or hull.cost(prices) < best.cost(prices):
                best = hull
        assert best is not None
        return best

    @cython.cfunc
    def start_round(self, hull: Hull, geometry: Geometry) -> cython.void:
        """Only the drawing is kept, so that the hull's mesh is freed before the next is built."""
        # On the inner side, each round measures only what it removes itself.
        self.removed += 0.0 if self.problem.is_outer else hull.area
        self.drawn = draw(hull, geometry, self.counts_bends)

    @cython.cfunc
    def in_rounds(self, geometry: Geometry) -> Hull:
        """Each round takes the hull of the round before as its input."""
        first = self.problem
        first.forget_source()
        while self.drawn is not None:
            problem = HullProblem(self.drawn, first.is_outer, first.allow_holes, AUTO, 0)
            problem.forget_parts()
            self.drawn = None
            self.run_round(problem, geometry)
            del problem
        if self.best is not None:
            return self.best
        return self.fewest(
            HullProblem(geometry, first.is_outer, first.allow_holes, AUTO, first.fill_width)
        )

    @cython.cfunc
    def run_round(self, problem: HullProblem, geometry: Geometry) -> cython.void:
        """Starts another round if that may find a better hull."""
        problem.is_reused = True
        waters = problem.fixed_waters(self.prices)
        untouched = Hull(waters, new_flags(waters.mesh.triangle_count))
        size = self.count(untouched)
        program = self.solve_exactly(problem, self.prices, self.budget, untouched.edge_count)
        if program is not None and program.least_count != NONE:
            self.offer(program.hull())
            return

        target = max(self.budget, cython.cast(cython.int, _SHARE_KEPT * size))
        enough = 0.9 if target > self.budget else 1.0
        over, within = self.by_edge_price(problem, untouched, self.fewest(problem), target, enough)
        if self.count(within) <= self.budget:
            self.offer(within)
            if over is untouched or self.count(within) == self.budget:
                return
            within = over
        elif self.count(within) < _SHARE_KEPT * target and over is not untouched:
            within = over  # A leap would lose vertices that later rounds want.
        if within.edge_count < untouched.edge_count:
            self.start_round(within, geometry)

    @cython.cfunc
    def offer(self, hull: Hull) -> cython.void:
        hull.area += self.removed
        if hull.cost(self.prices) < self.best_cost:
            self.best, self.best_cost = hull, hull.cost(self.prices)
