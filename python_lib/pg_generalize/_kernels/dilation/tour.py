"""The tree of §4.1, flattened to the order in which a walk along the walls meets the candidates.

A loop over it with a stack replaces recursion. Edges of the mesh that are no candidates do not
appear, so any non-crossing set of candidates works alike (§4.2).
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import isinf

from pg_generalize._kernels.dilation.candidates import CandidateEdges, distance
from pg_generalize._kernels.geometry.arrays import new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE, following
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll


@cython.final
@cython.cclass
class EulerTour:
    """Each whole walk is bracketed by the number `candidates.count`."""

    candidates: CandidateEdges
    bridges: Flags  # The cheapest candidates that join the rings.
    # The boundary encloses only polygons, so the tour holds every short path.
    is_exact: cython.bint
    size: cython.int  # The number of steps.
    depth: cython.int  # The most brackets open at once.
    steps: Ints  # A candidate that opens, or `~candidate` where it closes.
    walls: Floats  # The length of wall since the step before.
    _rings: Groups  # The vertices that walls connect.

    def __init__(self, candidates: CandidateEdges, costs: Floats) -> None:
        """`costs` choose the bridges. A candidate of infinite cost is never one."""
        region = candidates.region
        mesh = region.mesh
        self.candidates = candidates
        self.bridges = new_flags(candidates.count + 1)
        self._rings = Groups(mesh.points.count)
        loops = self._join_boundary()
        self.is_exact = loops <= 1 or loops == region.part_count()
        left_out = self.bridges if self.is_exact else self._build_bridges(costs)

        self.steps = new_ints(2 * (candidates.count + 2 * loops))
        self.walls = new_floats(len(self.steps))
        self.size = self.depth = 0
        walked = new_flags(3 * mesh.triangle_count)
        for edge in range(3 * mesh.triangle_count):
            if not walked[edge] and region.is_boundary(edge):
                self._walk(edge, left_out, walked)

    @cython.cfunc
    def _join_boundary(self) -> cython.int:
        """Returns the number of areas that the boundary encloses."""
        region = self.candidates.region
        mesh = region.mesh
        loops = 0
        for triangle in range(mesh.triangle_count):
            if region.inside[triangle]:
                poll()
                for edge in range(3 * triangle, 3 * triangle + 3):
                    if region.is_boundary(edge):
                        loops += 1 - self._rings.join(mesh.origin[edge], mesh.target(edge))
        return loops

    @cython.cfunc
    def _build_bridges(self, costs: Floats) -> Flags:
        """The spanning tree of §4.3. Returns the candidates between rings that stay apart."""
        candidates = self.candidates
        rings = self._rings
        cheapest = MinHeap()
        for candidate in range(candidates.count):
            poll()
            start, end = candidates.start(candidate), candidates.end(candidate)
            if not isinf(costs[candidate]) and rings.find(start) != rings.find(end):
                cheapest.push(candidate, costs[candidate])
        while not cheapest.is_empty():
            poll()
            candidate = cheapest.pop()
            start, end = candidates.start(candidate), candidates.end(candidate)
            self.bridges[candidate] = rings.join(start, end)
        left_out = new_flags(candidates.count)
        for candidate in range(candidates.count):
            poll()
            start, end = candidates.start(candidate), candidates.end(candidate)
            left_out[candidate] = rings.find(start) != rings.find(end)
        return left_out

    @cython.cfunc
    def _walk(self, first: cython.int, left_out: Flags, walked: Flags) -> cython.void:
        candidates = self.candidates
        mesh = candidates.region.mesh
        self._add_step(candidates.count, 0)
        depth = 1
        wall = 0.0
        edge = first
        while not walked[edge]:
            poll()
            walked[edge] = True
            candidate = candidates.at(edge)
            if (
                candidates.region.is_boundary(edge)
                if candidate == NONE
                else self.bridges[candidate]
            ):
                wall += distance(mesh.points, mesh.origin[edge], mesh.target(edge))
                edge = following(edge)
                continue
            if candidate != NONE and not left_out[candidate]:
                closes = walked[mesh.twin[edge]]
                self._add_step(~candidate if closes else candidate, wall)
                wall = 0.0
                depth += -1 if closes else 1
                self.depth = max(self.depth, depth)
            edge = following(mesh.twin[edge])
        self._add_step(~candidates.count, wall)
        self.depth = max(self.depth, 1)

    @cython.cfunc
    def _add_step(self, step: cython.int, wall: float) -> cython.void:
        self.steps[self.size] = step
        self.walls[self.size] = wall
        self.size += 1
