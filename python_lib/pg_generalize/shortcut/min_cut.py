"""The cheapest choice of filled triangles in one triangulation, lakes allowed.

The choice is a minimum cut. The trees of the dual graph are folded up leaf by leaf, which is the
paper's linear program, and for a single polygon nothing else is left. Cycles go to push-relabel.
Of equally cheap choices, the one that fills least wins.
"""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_flags, new_floats, new_ints
from cython.cimports.pg_generalize.geometry.c_types import Flags, Floats, Ints
from cython.cimports.pg_generalize.geometry.half_edges import NONE, triangle_of
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.geometry.mesh import Mesh
from cython.cimports.pg_generalize.shortcut.terrain import Terrain

_SEVERAL = cython.declare(cython.int, -2)


@cython.cfunc
def cheapest_filling(terrain: Terrain, fill_costs: Floats) -> Flags:
    """Overwrites `fill_costs`. `forced()` keeps a triangle open, and its negative fills it."""
    mesh = terrain.mesh
    remaining = new_flags(mesh.triangle_count)
    for triangle in range(mesh.triangle_count):
        remaining[triangle] = terrain.water[triangle]
    stems = _fold_trees(terrain, fill_costs, remaining)

    filled = new_flags(mesh.triangle_count)
    core = IntList()
    for triangle in range(mesh.triangle_count):
        if not remaining[triangle]:
            continue
        if _only_link(mesh, triangle, remaining) == NONE:
            filled[triangle] = fill_costs[triangle] < 0
        else:
            core.push(triangle)
    if core.size > 0:
        _Flow(terrain, core.view(), remaining, fill_costs).mark_sink_side(filled)

    while stems.size > 0:
        poll()
        stem = stems.pop()
        border = terrain.price(stem)
        limit = border if filled[mesh.neighbour(stem)] else -border
        filled[triangle_of(stem)] = fill_costs[triangle_of(stem)] < limit
    return filled


@cython.cfunc
def _fold_trees(terrain: Terrain, fill_costs: Floats, remaining: Flags) -> IntList:
    """Moves each leaf's cost into its one neighbour. Returns the edges that led there, in order."""
    mesh = terrain.mesh
    stems = IntList()
    for start in range(mesh.triangle_count):
        leaf = start
        while remaining[leaf]:
            poll()
            stem = _only_link(mesh, leaf, remaining)
            if stem < 0:
                break
            stems.push(stem)
            remaining[leaf] = False
            border = terrain.price(stem)
            fill_costs[mesh.neighbour(stem)] += max(-border, min(fill_costs[leaf], border))
            leaf = mesh.neighbour(stem)
    return stems


@cython.cfunc
@cython.exceptval(-3)
def _only_link(mesh: Mesh, triangle: cython.int, remaining: Flags) -> cython.int:
    """The edge to the triangle's one remaining neighbour. Otherwise NONE or _SEVERAL."""
    link = NONE
    for edge in range(3 * triangle, 3 * triangle + 3):
        if remaining[triangle_of(mesh.twin[edge])] and mesh.step[edge] == 0:
            if link != NONE:
                return _SEVERAL
            link = edge
    return link


@cython.final
@cython.no_gc
@cython.cclass
class _Flow:
    """Pushes the costs of filling towards its gains. Node i is the triangle `core[i]`."""

    core: Ints
    excess: Floats
    twin: Ints  # Three arcs to a node, as in the mesh. NONE leads out of the core.
    room: Floats
    height: Ints
    active: IntList

    def __init__(self, terrain: Terrain, core: Ints, is_core: Flags, fill_costs: Floats) -> None:
        mesh = terrain.mesh
        count = len(core)
        self.core = core
        self.excess = new_floats(count)
        self.twin = new_ints(3 * count)
        self.room = new_floats(3 * count)
        self.height = new_ints(count)
        self.active = IntList()
        node_of = new_ints(mesh.triangle_count)
        for node in range(count):
            node_of[core[node]] = node
            self.excess[node] = fill_costs[core[node]]
        for arc in range(3 * count):
            poll()
            edge = mesh.twin[3 * core[arc // 3] + arc % 3]
            self.twin[arc] = NONE
            if is_core[triangle_of(edge)] and mesh.step[edge] == 0:
                self.twin[arc] = 3 * node_of[triangle_of(edge)] + edge % 3
                self.room[arc] = terrain.price(edge)

    @cython.cfunc
    def mark_sink_side(self, filled: Flags) -> cython.void:
        count = len(self.core)
        self.measure_heights()
        while self.active.size > 0:
            done = 0
            # Heights drift from the true distances, so they are measured again now and then.
            while done < self.active.size and done < 2 * count:
                self.discharge(self.active.items[done])
                done += 1
            self.measure_heights()
        for node in range(count):
            filled[self.core[node]] = self.height[node] < count

    @cython.cfunc
    def measure_heights(self) -> cython.void:
        """Sets each height to the distance from an unused gain, and lists the nodes with excess."""
        count = len(self.core)
        reached = IntList(count)
        self.active.size = 0
        for node in range(count):
            self.height[node] = count
            if self.excess[node] < 0:
                self.height[node] = 0
                reached.push(node)
        done = 0
        while done < reached.size:
            poll()
            node = reached.items[done]
            done += 1
            for arc in range(3 * node, 3 * node + 3):
                back = self.twin[arc]
                if back != NONE and self.room[back] > 0 and self.height[triangle_of(back)] == count:
                    self.height[triangle_of(back)] = self.height[node] + 1
                    reached.push(triangle_of(back))
        for rank in range(reached.size - 1, -1, -1):
            if self.excess[reached.items[rank]] > 0:
                self.active.push(reached.items[rank])

    @cython.cfunc
    def discharge(self, node: cython.int) -> cython.void:
        count = len(self.core)
        while self.height[node] < count:
            poll()
            lowest = count
            for arc in range(3 * node, 3 * node + 3):
                if self.room[arc] == 0:
                    continue
                other = triangle_of(self.twin[arc])
                if self.height[other] >= self.height[node]:
                    lowest = min(lowest, self.height[other])
                    continue
                amount = min(self.excess[node], self.room[arc])
                if self.excess[other] <= 0 < self.excess[other] + amount:
                    self.active.push(other)
                self.excess[other] += amount
                self.excess[node] -= amount
                self.room[arc] -= amount
                self.room[self.twin[arc]] += amount
                if self.excess[node] == 0:
                    return
            self.height[node] = min(lowest + 1, count)
