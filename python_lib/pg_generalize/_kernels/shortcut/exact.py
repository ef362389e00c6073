"""The optimum over all shortcuts, for a connected input.

Each cove is solved alone, as a shortest path along its shore (§3 of the paper). With holes, the
weight of a dam also counts the lakes behind it (§5), which `Spans` finds among the few shortcuts
that plain prices leave. Other prices leave them all, and there the triangles' tables are faster.
The shortcuts of the optimum then go into the mesh, so that its cheapest filling is the optimum.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._errors import OutOfWorkError
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.constraints import Constrainer
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.sorting import sort_by_key
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.shortcut.candidates import DAM, LAKE_EDGE, CandidateShortcuts
from pg_generalize._kernels.shortcut.pocket import Pocket
from pg_generalize._kernels.shortcut.spans import FILLED, OPEN, Spans
from pg_generalize._kernels.shortcut.triangle_costs import TriangleCosts
from pg_generalize._kernels.shortcut.waters import Waters

# Which holes the program considers.
NO_HOLES: Final = 0
INPUT_HOLES: Final = 1
ANY_HOLES: Final = 2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pg_generalize._kernels.shortcut.pocket_memory import PocketMemory

# A pocket may take so many steps for each of its vertices, and more from the call's one reserve.
_STEPS_PER_VERTEX: Final[cython.longlong] = 100
_UNPRUNED_STEPS: Final[cython.longlong] = 200
_RESERVE: Final[cython.longlong] = 20_000_000
_MAX_SPANS: Final = 1 << 21
_EXACT_RESERVE: Final[cython.longlong] = 1_000_000_000
_EXACT_MAX_SPANS: Final = 1 << 23
# So many steps of the triangles' tables take as long as one of the path.
_TRIANGLE_STEPS: Final[cython.longlong] = 8
# Those tables hold an edge for so many spans of the path's.
_SPANS_PER_EDGE: Final = 4
# A pocket with fewer triangles is solved faster than it is recalled.
_WORTH_REMEMBERING: Final = 16


@cython.cfunc
def insert_optimal_shortcuts(
    waters: Waters, holes: cython.int, must_finish: cython.bint, memory: PocketMemory | None
) -> cython.bint:
    """False if a pocket was over budget and stays as it was. `must_finish` raises instead."""
    mesh = waters.mesh
    program: _PocketSolver | None = None
    reached = new_flags(mesh.triangle_count)
    triangles = IntList()
    for seed in range(mesh.triangle_count):
        if reached[seed] or not waters.is_water[seed]:
            continue
        waters.flood(seed, waters.is_water, reached, triangles)
        if triangles.size == 1:
            continue
        if program is None:
            program = _PocketSolver(waters, holes, must_finish)
        own_memory = memory if triangles.size >= _WORTH_REMEMBERING else None
        lam = waters.prices.per_length
        known = None if own_memory is None else own_memory.recall(seed, lam)
        if known is not None:
            program.insert(memoryview(bytearray(known[1])).cast("i"))
        elif program.solve(triangles):
            program.insert(program.shortcuts.view())
            if own_memory is not None:
                own_memory.remember(seed, lam, (program.is_dammed != 0, _packed(program.shortcuts)))
    return program is None or program.solved_all


@cython.cfunc
def _packed(shortcuts: IntList) -> bytes:
    """Sorted by their first vertex, so that equal solutions compare equal."""
    count = shortcuts.size // 2
    starts, ends = new_ints(count), new_ints(count)
    for index in range(count):
        starts[index], ends[index] = shortcuts.items[2 * index], shortcuts.items[2 * index + 1]
    sort_by_key(ends, starts)
    pairs = new_ints(2 * count)
    for index in range(count):
        pairs[2 * index], pairs[2 * index + 1] = starts[index], ends[index]
    return bytes(pairs)


@cython.final
@cython.no_gc
@cython.cclass
class _PocketSolver:
    pocket: Pocket
    holes: cython.int  # NO_HOLES, INPUT_HOLES or ANY_HOLES.
    must_finish: cython.bint  # Running out of work is an error.
    reserve: cython.longlong  # The steps that are left for all pockets, beyond their own.
    work: Work
    max_entries: cython.int  # Of a pocket's tables.
    solved_all: cython.bint
    shortcuts: IntList  # Of the last pocket: their vertices, two by two.
    constrainer: Constrainer
    candidates: CandidateShortcuts
    spans: Spans  # None until a cove of the pocket needs it.
    has_lakes: cython.bint  # Whether the cove may have any.
    path_cost: Floats  # Of the cheapest path that bounds open water from here to the cove's end.
    path_next: Ints
    is_dammed: cython.bint  # Whether the water at the base is filled.

    def __init__(self, waters: Waters, holes: cython.int, must_finish: cython.bint) -> None:
        self.pocket = pocket = Pocket(waters)
        self.holes = holes
        self.must_finish = must_finish
        self.reserve = _EXACT_RESERVE if must_finish else _RESERVE
        self.work = Work(0)
        self.max_entries = _EXACT_MAX_SPANS if must_finish else _MAX_SPANS
        self.solved_all = True
        self.shortcuts = IntList()
        self.constrainer = Constrainer(waters.mesh)
        self.candidates = CandidateShortcuts(pocket, waters.prices.is_plain(), False)
        self.path_cost = new_floats(len(pocket.vertex))
        self.path_next = new_ints(len(pocket.vertex))

    @cython.cfunc
    def insert(self, shortcuts: Ints) -> cython.void:
        """They need no step to stay, since none crosses another."""
        for index in range(0, len(shortcuts), 2):
            self.constrainer.insert(shortcuts[index], shortcuts[index + 1], 0)

    @cython.cfunc
    def solve(self, triangles: IntList) -> cython.bint:
        """Whether there are shortcuts to insert."""
        pocket = self.pocket
        pocket.load(triangles)
        if self.holes == NO_HOLES and not pocket.has_lid:
            return False
        has_lakes: cython.bint = self.holes == ANY_HOLES and pocket.next_wide[1] < pocket.last
        if pocket.waters.prices.is_plain() or not has_lakes:
            return self.solve_as_path(has_lakes)
        # Delaunay edges seldom suit such prices, so a path without lakes is the better fallback.
        return self.solve_by_triangles() or self.solve_as_path(False)

    @cython.cfunc
    def solve_as_path(self, has_lakes: cython.bint) -> cython.bint:
        pocket = self.pocket
        self.work.allow(self.allowance())
        self.spans = cython.cast(Spans, None)
        self.shortcuts.size = 0
        self.is_dammed = False
        last = pocket.last
        while last > 0 and not self.work.is_over():
            poll()
            first = pocket.cove_start[last]
            if last > first + 1:
                self.has_lakes = has_lakes and pocket.has_room_for_lake(first, last, 0)
                self.solve_cove(first, last)
            last = first
        for index in range(self.shortcuts.size):
            self.shortcuts.items[index] = pocket.vertex[self.shortcuts.items[index]]
        return self.account(self.work.left())

    @cython.cfunc
    def solve_by_triangles(self) -> cython.bint:
        self.work.allow(_TRIANGLE_STEPS * self.allowance())
        costs = TriangleCosts(self.pocket, self.work, self.max_entries // _SPANS_PER_EDGE)
        if not self.account(-1 if self.work.is_over() else self.work.left() // _TRIANGLE_STEPS):
            return False
        self.shortcuts = costs.shortcuts()
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def allowance(self) -> cython.longlong:
        per_vertex = _STEPS_PER_VERTEX if self.pocket.waters.prices.is_plain() else _UNPRUNED_STEPS
        return self.reserve + per_vertex * self.pocket.last

    @cython.cfunc
    def account(self, work_left: cython.longlong) -> cython.bint:
        """Whether the work was within the allowance."""
        self.reserve = max(0, min(self.reserve, work_left))
        if work_left < 0 and self.must_finish:
            raise OutOfWorkError(
                f"method 'exact' is past its work limit, on {self.pocket.last + 1} vertices",
                "Use method 'auto' or 'delaunay'.",
            )
        self.solved_all = self.solved_all and work_left >= 0
        return work_left >= 0

    @cython.cfunc
    def solve_cove(self, first: cython.int, last: cython.int) -> cython.void:
        """Adds its shortcuts, as positions."""
        pocket = self.pocket
        if self.has_lakes:
            if self.spans is None:
                self.spans = Spans(pocket, self.work, self.max_entries)
            self.spans.begin_cove(last)
        self.sweep(first, last)
        if self.work.is_over():
            return
        if last - first == pocket.last:
            base = pocket.price(first, last)
            left_open = self.path_cost[first] - pocket.area_cost(first, last)
            dammed = self.filled_cost(first, last) + (base if pocket.has_lid else -base)
            self.is_dammed = dammed < left_open
        # Tracing is not charged, or a cove that was solved in time could fail.
        left = self.work.left()
        if left >= 0:
            self.trace_path(first, last)
            self.work.allow(left)

    @cython.cfunc
    def sweep(self, first: cython.int, last: cython.int) -> cython.void:
        """The shortest path of Theorem 1, from the last position back."""
        pocket = self.pocket
        candidates = self.candidates
        self.path_cost[last] = 0
        for start in range(last - 1, first - 1, -1):
            poll()
            self.path_cost[start] = INFINITY
            self.offer(start, start + 1, pocket.price(start, start + 1))
            if self.has_lakes:
                self.spans.begin(start)
            looks_for_lakes: cython.bint = self.has_lakes and pocket.next_wide[start + 1] < last
            self.work.add(candidates.find(start, last, DAM | LAKE_EDGE * looks_for_lakes))
            for index in range(candidates.ends.size):
                poll()
                end = candidates.ends.items[index]
                if self.has_lakes:
                    self.weigh(start, end, candidates.roles.items[index])
                elif pocket.waters.prices.style is None or not self.is_futile(start, end):
                    self.offer(start, end, pocket.price(start, end) + pocket.area_cost(start, end))
            if self.work.is_over():
                return

    @cython.cfunc
    def weigh(self, start: cython.int, end: cython.int, roles: cython.int) -> cython.void:
        """Puts a shortcut to the use that it has, if any. It cannot serve in both roles."""
        pocket = self.pocket
        spans = self.spans
        price = pocket.price(start, end)
        may_bound_lake: cython.bint = roles & LAKE_EDGE != 0 and pocket.has_room_for_lake(
            start, end, price
        )
        if not (may_bound_lake or roles & DAM) or self.work.is_over():
            return
        area = pocket.area_cost(start, end)
        filled_behind = spans.cost(FILLED, start, end)
        open_behind = spans.cost(OPEN, start, end) if may_bound_lake else INFINITY
        as_lake_edge = price - area + open_behind
        as_dam = price + area + filled_behind
        if as_lake_edge < filled_behind:
            spans.add_shortcut(FILLED, start, end, as_lake_edge, True)
        elif roles & DAM and as_dam < open_behind:
            self.offer(start, end, as_dam)
            spans.add_shortcut(OPEN, start, end, as_dam, may_bound_lake)

    @cython.cfunc
    def filled_cost(self, start: cython.int, end: cython.int) -> float:
        return self.spans.cost(FILLED, start, end) if self.has_lakes else 0

    @cython.cfunc
    def is_futile(self, start: cython.int, end: cython.int) -> cython.bint:
        """Whether a dam loses even at its plain length, which is much quicker to price."""
        pocket = self.pocket
        length = pocket.waters.mesh.points.distance(pocket.vertex[start], pocket.vertex[end])
        least = pocket.waters.prices.per_length * length + pocket.area_cost(start, end)
        return least + self.path_cost[end] >= self.path_cost[start]

    @cython.cfunc
    @cython.inline
    def offer(self, start: cython.int, end: cython.int, weight: float) -> cython.void:
        if weight + self.path_cost[end] < self.path_cost[start]:
            self.path_cost[start] = weight + self.path_cost[end]
            self.path_next[start] = end

    @cython.cfunc
    def trace_path(self, start: cython.int, last: cython.int) -> cython.void:
        while start < last:
            end = last if self.is_dammed else self.path_next[start]
            if end > start + 1 and not self.is_dammed:
                self.shortcuts.push(start)
                self.shortcuts.push(end)
            if end > start + 1 and self.has_lakes:
                self.spans.trace(FILLED, start, end, self.shortcuts)
            start = end
