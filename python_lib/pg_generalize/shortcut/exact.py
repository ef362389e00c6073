"""The optimum over all shortcuts, for one polygon.

Each pocket is solved alone, as a shortest path along its shore (§3 of the paper). With holes, the
weight of a dam also counts the lakes behind it (§5), which `Spans` finds. The shortcuts of the
optimum then go into the mesh, so that the cheapest filling of the mesh is the optimal hull.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_flags, new_floats, new_ints
from cython.cimports.pg_generalize.geometry.c_types import Floats, Ints
from cython.cimports.pg_generalize.geometry.constraints import Constrainer
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.shortcut.candidates import DAM, LAKE_EDGE, Candidates
from cython.cimports.pg_generalize.shortcut.pocket import Pocket
from cython.cimports.pg_generalize.shortcut.spans import FILLED, OPEN, Spans
from cython.cimports.pg_generalize.shortcut.terrain import Terrain

from pg_generalize._errors import LimitError

# A pocket may take so many steps for each of its vertices, and more from the call's one reserve.
_STEPS_PER_VERTEX = cython.declare(cython.longlong, 100)
_RESERVE = cython.declare(cython.longlong, 20_000_000)
_MAX_SPANS = cython.declare(cython.int, 1 << 21)
_INSISTING_RESERVE = cython.declare(cython.longlong, 1_000_000_000)
_INSISTING_MAX_SPANS = cython.declare(cython.int, 1 << 23)


@cython.cfunc
@cython.exceptval(-1)
def insert_optimal_shortcuts(
    terrain: Terrain, allow_holes: cython.bint, insist: cython.bint
) -> cython.bint:
    """False if a pocket was over budget and stays as it was. `insist` raises instead, later."""
    mesh = terrain.mesh
    if terrain.water.triangle_count() < 2:
        return True
    pocket = Pocket(terrain)
    program = _Program(pocket, allow_holes)
    constrainer = Constrainer(mesh)
    reserve = _INSISTING_RESERVE if insist else _RESERVE
    max_spans = _INSISTING_MAX_SPANS if insist else _MAX_SPANS
    solved_all = True
    reached = new_flags(mesh.triangle_count)
    triangles = IntList()
    for seed in range(mesh.triangle_count):
        if reached[seed] or not terrain.water.inside[seed]:
            continue
        terrain.water.flood(seed, reached, triangles)
        if triangles.size == 1:
            continue
        pocket.load(triangles)
        if not (pocket.has_lid or allow_holes):
            continue
        spans = Spans(pocket, reserve + _STEPS_PER_VERTEX * pocket.last, max_spans)
        if program.solve(spans):
            program.insert_shortcuts(constrainer)
        elif insist:
            raise LimitError(
                f"method 'exact' is past its work limit, on {pocket.last + 1} vertices of geom",
                "Use method 'auto' or 'delaunay', or a smaller lambda.",
            )
        else:
            solved_all = False
        reserve = max(0, min(reserve, spans.work_left))
    return solved_all


@cython.final
@cython.cclass
class _Program:
    pocket: Pocket
    allow_holes: cython.bint
    candidates: Candidates
    spans: Spans
    path_cost: Floats  # Of the cheapest path that bounds open water from here to the last position.
    path_next: Ints
    is_dammed: cython.bint  # Whether the water is filled where the first and last position meet.

    def __init__(self, pocket: Pocket, allow_holes: cython.bint) -> None:
        self.pocket = pocket
        self.allow_holes = allow_holes
        self.candidates = Candidates(pocket)
        self.path_cost = new_floats(len(pocket.vertex))
        self.path_next = new_ints(len(pocket.vertex))

    @cython.cfunc
    @cython.exceptval(-1)
    def solve(self, spans: Spans) -> cython.bint:
        pocket = self.pocket
        last = pocket.last
        self.spans = spans
        has_lakes: cython.bint = self.allow_holes and pocket.next_wide[1] < last
        self.path_cost[last] = 0
        for start in range(last - 1, -1, -1):
            spans.begin(start)
            self.path_cost[start] = INFINITY
            self.offer(start, start + 1, pocket.radius * pocket.length(start, start + 1))
            looks_for_lakes: cython.bint = has_lakes and pocket.next_wide[start + 1] < last
            spans.work_left -= self.candidates.find(start, DAM | LAKE_EDGE * looks_for_lakes)
            for index in range(self.candidates.ends.size):
                end = self.candidates.ends.items[index]
                self.weigh(start, end, self.candidates.roles.items[index], has_lakes)
            if spans.work_left < 0:
                return False

        base = pocket.radius * pocket.length(0, last)
        left_open = self.path_cost[0] - pocket.area_behind(0, last)
        dammed = spans.cost(FILLED, 0, last) + (base if pocket.has_lid else -base)
        self.is_dammed = dammed < left_open
        return spans.work_left >= 0

    @cython.cfunc
    def weigh(
        self, start: cython.int, end: cython.int, roles: cython.int, has_lakes: cython.bint
    ) -> cython.void:
        """Puts a shortcut to the use that it has, if any. It cannot serve in both roles."""
        poll()
        pocket = self.pocket
        spans = self.spans
        may_bound_lake: cython.bint = roles & LAKE_EDGE != 0 and pocket.has_room_for_lake(
            start, end
        )
        if not (may_bound_lake or roles & DAM) or spans.work_left < 0:
            return
        length = pocket.radius * pocket.length(start, end)
        area = pocket.area_behind(start, end)
        filled_behind = spans.cost(FILLED, start, end)
        open_behind = spans.cost(OPEN, start, end) if may_bound_lake else INFINITY
        as_lake_edge = length - area + open_behind
        as_dam = length + area + filled_behind
        if as_lake_edge < filled_behind:
            spans.add_shortcut(FILLED, start, end, as_lake_edge, True)
        elif roles & DAM and as_dam < open_behind:
            self.offer(start, end, as_dam)
            if has_lakes:
                spans.add_shortcut(OPEN, start, end, as_dam, may_bound_lake)

    @cython.cfunc
    def offer(self, start: cython.int, end: cython.int, weight: float) -> cython.void:
        if weight + self.path_cost[end] < self.path_cost[start]:
            self.path_cost[start] = weight + self.path_cost[end]
            self.path_next[start] = end

    @cython.cfunc
    def insert_shortcuts(self, constrainer: Constrainer) -> cython.void:
        pocket = self.pocket
        shortcuts = IntList()
        if self.is_dammed:
            self.spans.trace(FILLED, 0, pocket.last, shortcuts)
        else:
            start = 0
            while start < pocket.last:
                end = self.path_next[start]
                if end > start + 1:
                    shortcuts.push(start)
                    shortcuts.push(end)
                    self.spans.trace(FILLED, start, end, shortcuts)
                start = end
        while shortcuts.size > 0:
            if not constrainer.insert(
                pocket.vertex[shortcuts.pop()], pocket.vertex[shortcuts.pop()], 1
            ):
                raise AssertionError("the shortcuts of one hull cross")
