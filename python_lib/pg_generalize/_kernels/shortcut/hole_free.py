"""The cheapest choice of filled triangles in one triangulation that leaves no lake.

It is exact for one polygon, whose waters are trees, and wherever the minimum cut has no lake.
Otherwise it is a connected-subgraph problem. A search over spanning forests then finds a good
choice, and branch and bound improves it within a budget, which settles small cases.
"""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_flags
from pg_generalize._kernels.geometry.c_types import Flags, Floats
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.shortcut.hull import Hull
from pg_generalize._kernels.shortcut.min_cut import cheapest_filling
from pg_generalize._kernels.shortcut.waters import Waters, forced

_FOREST_ROUNDS: Final = 4
# In triangles, summed over the branches. It also keeps the recursion under 600 levels.
_BRANCH_BUDGET: Final = 300_000


@cython.cfunc
def cheapest_hole_free_filling(waters: Waters) -> Flags:
    return _HoleFreeSearch(waters).run()


@cython.final
@cython.no_gc
@cython.cclass
class _HoleFreeSearch:
    waters: Waters
    fill_costs: Floats  # ±`forced()` where a triangle is forced.
    best: Flags  # The cheapest filling so far that leaves no lake.
    best_cost: float
    budget: cython.int  # What is left of `_BRANCH_BUDGET`.

    def __init__(self, waters: Waters) -> None:
        self.waters = waters
        self.fill_costs = waters.fill_costs()
        self.best_cost = INFINITY
        self.budget = _BRANCH_BUDGET
        enclosed = self.lakes(new_flags(waters.mesh.triangle_count))
        for triangle in range(waters.mesh.triangle_count):
            if enclosed.inside[triangle]:
                self.fill_costs[triangle] = -forced()

    @cython.cfunc
    def run(self) -> Flags:
        relaxed = cheapest_filling(self.waters, self.copy_costs())
        lakes = self.lakes(relaxed)
        if lakes.triangle_count() == 0:
            return relaxed
        forest = _SpanningForest(self.waters, relaxed)
        filled = forest.cheapest_filling(self.copy_costs())
        if forest.is_whole_graph:
            return filled

        self.offer(filled)
        for triangle in range(len(relaxed)):
            relaxed[triangle] |= lakes.inside[triangle]
        self.offer(relaxed)
        for _ in range(_FOREST_ROUNDS):
            if not self.offer(
                _SpanningForest(self.waters, self.best).cheapest_filling(self.copy_costs())
            ):
                break
        self.branch()
        return self.best

    @cython.cfunc
    def copy_costs(self) -> Floats:
        return grown_floats(self.fill_costs, len(self.fill_costs))

    @cython.cfunc
    def offer(self, filled: Flags) -> cython.bint:
        cost = Hull(self.waters, filled).cost(self.waters.prices)
        if cost >= self.best_cost:
            return False
        self.best = filled
        self.best_cost = cost
        return True

    @cython.cfunc
    def lakes(self, filled: Flags) -> Region:
        waters = self.waters
        count = waters.mesh.triangle_count
        is_open = new_flags(count)
        for triangle in range(count):
            is_open[triangle] = waters.is_water[triangle] and not filled[triangle]
        meets_lid = new_flags(count)
        triangles = IntList()
        for edge in range(3 * count):
            triangle = triangle_of(edge)
            if is_open[triangle] and not meets_lid[triangle] and waters.is_lid(edge):
                waters.flood(triangle, is_open, meets_lid, triangles)
        for triangle in range(count):
            is_open[triangle] ^= meets_lid[triangle]
        return Region(waters.mesh, is_open)

    @cython.cfunc
    def branch(self) -> cython.void:
        self.budget -= self.waters.mesh.triangle_count
        if self.budget < 0:
            return
        filled = cheapest_filling(self.waters, self.copy_costs())
        if Hull(self.waters, filled).cost(self.waters.prices) >= self.best_cost:
            return
        lakes = self.lakes(filled)
        if lakes.triangle_count() == 0:
            self.offer(filled)
            return
        triangle = self.undecided_triangle(lakes)
        if triangle != NONE:
            cost = self.fill_costs[triangle]
            self.fill_costs[triangle] = forced()
            self.branch()
            self.fill_costs[triangle] = -forced()
            self.branch()
            self.fill_costs[triangle] = cost

    @cython.cfunc
    def undecided_triangle(self, lakes: Region) -> cython.int:
        """A way out for a lake that must stay open, or NONE if it has none. Else one of a lake."""
        mesh = lakes.mesh
        seed = NONE
        for triangle in range(mesh.triangle_count):
            if lakes.inside[triangle] and (
                seed == NONE or self.fill_costs[triangle] > self.fill_costs[seed]
            ):
                seed = triangle
        if self.fill_costs[seed] < forced():
            return seed
        lake = IntList()
        self.waters.flood(seed, lakes.inside, new_flags(mesh.triangle_count), lake)
        for index in range(3 * lake.size):
            edge = 3 * lake.items[index // 3] + index % 3
            other = mesh.neighbour(edge)
            is_filled: cython.bint = self.waters.is_diagonal(edge) and not lakes.inside[other]
            if is_filled and self.fill_costs[other] > -forced():
                return other
        return NONE


@cython.final
@cython.no_gc
@cython.cclass
class _SpanningForest:
    """Ways from the lids to all water: through the open water of `guide`, then the widest gaps."""

    waters: Waters
    guide: Flags  # A filling to stay close to.
    entries: IntList  # For each triangle, parents first, its edge towards a lid.
    is_entry: Flags  # For each half-edge, whether it is in `entries`.
    is_whole_graph: cython.bint  # The dual graph has no other edge, so the result is exact.

    def __init__(self, waters: Waters, guide: Flags) -> None:
        mesh = waters.mesh
        self.waters = waters
        self.guide = guide
        self.entries = IntList()
        self.is_entry = new_flags(3 * mesh.triangle_count)
        self.is_whole_graph = True
        reached = new_flags(mesh.triangle_count)
        frontier = MinHeap()
        for edge in range(3 * mesh.triangle_count):
            if waters.is_water[triangle_of(edge)] and waters.is_lid(edge):
                frontier.push(edge, self.rank(edge))
        while not frontier.is_empty():
            poll()
            entry = frontier.pop()
            triangle = triangle_of(entry)
            if reached[triangle]:
                self.is_whole_graph = False
                continue
            reached[triangle] = self.is_entry[entry] = True
            self.entries.push(entry)
            for edge in range(3 * triangle, 3 * triangle + 3):
                if waters.is_diagonal(edge) and not reached[mesh.neighbour(edge)]:
                    frontier.push(mesh.twin[edge], self.rank(edge))

    @cython.cfunc
    def rank(self, edge: cython.int) -> float:
        mesh = self.waters.mesh
        if self.guide[triangle_of(edge)] or self.guide[mesh.neighbour(edge)]:
            return 1 / mesh.length(edge)
        return -mesh.length(edge)

    @cython.cfunc
    def cheapest_filling(self, fill_costs: Floats) -> Flags:
        """The optimum where a triangle may be open only if its parent is."""
        waters = self.waters
        mesh = waters.mesh
        for index in range(self.entries.size - 1, -1, -1):
            poll()
            entry = self.entries.items[index]
            triangle = triangle_of(entry)
            fill_costs[triangle] += self.cost_off_forest(triangle)
            if not waters.is_lid(entry):
                border = waters.price(entry)
                fill_costs[mesh.neighbour(entry)] += max(fill_costs[triangle], -border)

        filled = new_flags(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            filled[triangle] = waters.is_water[triangle]
        for index in range(self.entries.size):
            poll()
            entry = self.entries.items[index]
            if not filled[mesh.neighbour(entry)]:
                border = 0.0 if waters.is_lid(entry) else waters.price(entry)
                filled[triangle_of(entry)] = fill_costs[triangle_of(entry)] < -border
        return filled

    @cython.cfunc
    def cost_off_forest(self, triangle: cython.int) -> float:
        """Prices the other edges at an upper bound that is tight at the guide."""
        mesh = self.waters.mesh
        price = 0.0
        for edge in range(3 * triangle, 3 * triangle + 3):
            other = mesh.neighbour(edge)
            if self.is_entry[edge] or self.is_entry[mesh.twin[edge]]:
                continue
            if self.waters.is_diagonal(edge) and self.guide[other] == self.guide[triangle]:
                price += min(self.waters.price(edge), forced())
        return -price if self.guide[triangle] else price
