"""The cheapest hull within a count of edges or bends, for a connected input (§6 of the paper).

Each edge of a pocket gets two fronts: what can lie behind it as seen from open water, and from
filled water. They come from the triangles behind it. Pockets share the budget, so their fronts are
joined in turn, around the convex hull.
"""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_flags, new_ints
from cython.cimports.pg_generalize.geometry.c_types import Flags
from cython.cimports.pg_generalize.geometry.constraints import Constrainer
from cython.cimports.pg_generalize.geometry.half_edges import NONE, triangle_of
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.shortcut.candidates import DAM, Candidates
from cython.cimports.pg_generalize.shortcut.fronts import Fronts
from cython.cimports.pg_generalize.shortcut.hull import Hull
from cython.cimports.pg_generalize.shortcut.mesh_walks import (
    count_corners,
    edge_after_corner,
    meets_vertex,
    next_on_convex_hull,
)
from cython.cimports.pg_generalize.shortcut.pocket import Pocket
from cython.cimports.pg_generalize.shortcut.prices import Prices
from cython.cimports.pg_generalize.shortcut.problem import DELAUNAY, Problem
from cython.cimports.pg_generalize.shortcut.terrain import Terrain

_MAX_ENTRIES = cython.declare(cython.int, 4_000_000)
# A step that no edge of the input can cancel.
_MARK = cython.declare(cython.int, 1 << 28)


@cython.final
@cython.cclass
class CountedProgram:
    """Runs when made. If `is_solved`, `least_count` is NONE where no hull is within the budget."""

    def __init__(
        self,
        problem: Problem,
        prices: Prices,
        budget: cython.int,
        counts_bends: cython.bint,
        work: cython.longlong,
    ) -> None:
        self._terrain = terrain = problem.terrain(prices)
        self._allow_holes = problem.allow_holes
        self._counts_bends = counts_bends
        self._budget = budget
        self._pocket = Pocket(terrain)
        mesh_only: cython.bint = problem.method == DELAUNAY or problem.has_every_shortcut
        self._candidates = Candidates(self._pocket, False, mesh_only)
        self._seeds = IntList()  # Pairs of vertices, with filled water on their left.
        self._ends = IntList()
        # Closing a ring can take one run off its path.
        self._fronts = fronts = Fronts(terrain.mesh.points, budget + 1, work, _MAX_ENTRIES)
        fronts.offer(0, 0, NONE, NONE, NONE, NONE)
        self._root = self._nothing = fronts.close()

        reached = new_flags(terrain.mesh.triangle_count)
        pocket_cap = budget + 1
        if terrain.is_outer and terrain.mesh.triangle_count > 0:
            pocket_cap = max(pocket_cap - count_corners(terrain.mesh) + 1, 0)
            self._add_sea(reached, pocket_cap)
        self._add_closed_waters(reached, pocket_cap)
        self.is_solved = fronts.work_left >= 0
        self.least_count = NONE
        first = fronts.starts.items[self._root]
        if first < fronts.starts.items[self._root + 1] and fronts.counts.items[first] <= budget:
            self.least_count = fronts.counts.items[first]

    @cython.cfunc
    def _add_sea(self, reached: Flags, pocket_cap: cython.int) -> cython.void:
        mesh = self._terrain.mesh
        fronts = self._fronts
        first = edge = edge_after_corner(mesh)
        while fronts.work_left >= 0:
            start, end = mesh.origin[edge], mesh.target(edge)
            if mesh.step[edge] != 0:
                head = end if self._counts_bends else NONE
                tail = start if self._counts_bends else NONE
                fronts.offer(1, self._terrain.price(edge), head, tail, NONE, NONE)
                self._join(fronts.close(), start)
            else:
                base = self._solve_pocket(mesh.neighbour(edge), reached, pocket_cap)
                self._join(self._from_open[base], start)
            edge = next_on_convex_hull(mesh, edge)
            if edge == first:
                return

    @cython.cfunc
    def _add_closed_waters(self, reached: Flags, pocket_cap: cython.int) -> cython.void:
        for seed in range(self._terrain.mesh.triangle_count):
            if self._terrain.water[seed] and not reached[seed] and self._fronts.work_left >= 0:
                base = self._solve_pocket(seed, reached, pocket_cap)
                self._join(self._from_filled[base], NONE)

    @cython.cfunc
    def _join(self, front: cython.int, vertex: cython.int) -> cython.void:
        self._fronts.cap = self._budget + 1
        self._fronts.offer_joined(self._root, front, vertex, 0)
        self._root = self._fronts.close()

    @cython.cfunc
    @cython.exceptval(-1)
    def _solve_pocket(self, seed: cython.int, reached: Flags, cap: cython.int) -> cython.int:
        """Returns the edge from its first to its last position."""
        triangles = IntList()
        self._terrain.flood(seed, self._terrain.water, reached, triangles)
        self._pocket.load(triangles)
        self._list_edges()
        self._from_open = new_ints(self._ends.size)
        self._from_filled = new_ints(self._ends.size)
        self._fronts.cap = cap
        for start in range(self._pocket.last - 1, -1, -1):
            for edge in range(self._first[start + 1], self._first[start]):
                if self._fronts.work_left < 0:
                    return 0
                self._solve_edge(start, edge)
        return self._ends.size - 1

    @cython.cfunc
    def _list_edges(self) -> cython.void:
        """The edges from `start` are `_first[start + 1]:_first[start]`, by rising end."""
        last = self._pocket.last
        self._ends.size = 0
        self._first = new_ints(last + 1)
        for start in range(last - 1, -1, -1):
            self._ends.push(start + 1)
            if self._fronts.work_left >= 0:
                self._fronts.work_left -= 20 * self._candidates.find(start, DAM)
                for index in range(self._candidates.ends.size):
                    self._ends.push(self._candidates.ends.items[index])
            if start == 0:
                self._ends.push(last)
            self._first[start] = self._ends.size
            if self._ends.size > _MAX_ENTRIES:
                self._fronts.work_left = -1

    @cython.cfunc
    def _solve_edge(self, start: cython.int, edge: cython.int) -> cython.void:
        pocket = self._pocket
        fronts = self._fronts
        end = self._ends.items[edge]
        a, b = pocket.vertex[start], pocket.vertex[end]
        price = pocket.price(start, end)
        head, tail = self._if_continued(start, b), self._if_continued(end, a)
        if end == start + 1:
            fronts.offer(1, price, head, tail, NONE, NONE)
            self._from_open[edge] = fronts.close()
            self._from_filled[edge] = self._nothing
            return

        filled, is_open = self._behind(start, edge, True), self._behind(start, edge, False)
        fronts.offer_all(is_open)
        fronts.offer_behind(filled, 1, price, head, tail, self._seed(b, a))
        self._from_open[edge] = fronts.close()
        if end - start == pocket.last:
            # Filled water at the base may have no shortcut to be found by.
            fronts.offer_behind(filled, 0, 0, NONE, NONE, self._seed(b, a))
        else:
            fronts.offer_all(filled)
        if self._allow_holes:
            lake_edge = NONE if end - start == pocket.last else self._seed(a, b)
            fronts.offer_ringed(is_open, price, a, b, lake_edge)
        self._from_filled[edge] = fronts.close()

    @cython.cfunc
    @cython.exceptval(-1)
    def _behind(self, start: cython.int, edge: cython.int, filled: cython.bint) -> cython.int:
        """The front over all triangles behind an edge, all filled or all open."""
        pocket = self._pocket
        end = self._ends.items[edge]
        sides = self._from_filled if filled else self._from_open
        self._fronts.work_left -= 2 * (edge - self._first[start + 1])
        for left in range(self._first[start + 1], edge):
            apex = self._ends.items[left]
            right = self._find(apex, end)
            if right != NONE:
                a, b, c = pocket.vertex[start], pocket.vertex[apex], pocket.vertex[end]
                area = abs(self._terrain.mesh.points.signed_area(a, b, c)) if filled else 0.0
                cost = self._terrain.prices.per_area * area
                self._fronts.offer_joined(sides[left], sides[right], b, cost)
        return self._fronts.close()

    @cython.cfunc
    @cython.exceptval(-2)
    def _find(self, start: cython.int, end: cython.int) -> cython.int:
        low, high = self._first[start + 1], self._first[start]
        while high - low > 1:
            middle = (low + high) // 2
            if self._ends.items[middle] <= end:
                low = middle
            else:
                high = middle
        return low if self._ends.items[low] == end else NONE

    @cython.cfunc
    @cython.exceptval(-2)
    def _if_continued(self, corner: cython.int, other: cython.int) -> cython.int:
        """`other`, if the line from that vertex through this position meets another vertex."""
        if not self._counts_bends:
            return NONE
        self._fronts.work_left -= 20
        return (
            other if meets_vertex(self._terrain.mesh, other, self._pocket.vertex[corner]) else NONE
        )

    @cython.cfunc
    @cython.exceptval(-1)
    def _seed(self, start: cython.int, end: cython.int) -> cython.int:
        self._seeds.push(start)
        return self._seeds.push(end) // 2

    @cython.cfunc
    def hull(self) -> Hull:
        """The cheapest, and of those the one with the least count."""
        fronts = self._fronts
        best = fronts.starts.items[self._root]
        for entry in range(best, fronts.starts.items[self._root + 1]):
            if (
                fronts.counts.items[entry] <= self._budget
                and fronts.costs[entry] < fronts.costs[best]
            ):
                best = entry
        chosen = IntList()
        pending = IntList()
        pending.push(best)
        while pending.size > 0:
            poll()
            entry = pending.pop()
            if entry < NONE:
                chosen.push(self._seeds.items[2 * (~entry - 1)])
                chosen.push(self._seeds.items[2 * (~entry - 1) + 1])
            elif entry != NONE:
                pending.push(fronts.lefts.items[entry])
                pending.push(fronts.rights.items[entry])
        return Hull(self._terrain, _fill_left_of(self._terrain, chosen))


@cython.cfunc
def _fill_left_of(terrain: Terrain, ends: IntList) -> Flags:
    """Puts the segments into the mesh, and fills the water from their left up to the others."""
    mesh = terrain.mesh
    constrainer = Constrainer(mesh)
    for index in range(0, ends.size, 2):
        constrainer.insert(ends.items[index], ends.items[index + 1], _MARK)
    filled = new_flags(mesh.triangle_count)
    triangles = IntList()
    for index in range(0, ends.size, 2):
        edge = mesh.find_edge(ends.items[index], ends.items[index + 1])
        if not filled[triangle_of(edge)]:
            terrain.flood(triangle_of(edge), terrain.water, filled, triangles)
    for index in range(0, ends.size, 2):
        constrainer.insert(ends.items[index], ends.items[index + 1], -_MARK)
    return filled
