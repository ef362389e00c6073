"""Cuts the members at their necks, and finds the pieces on one mesh of the whole coverage.

The mesh depends only on the set of edges. The pieces take their numbers from it, so nothing that
follows depends on the order of the members.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import isinf

from pg_generalize._kernels.dilation.candidates import CandidateEdges
from pg_generalize._kernels.dilation.problem import SIZE, PartitionProblem
from pg_generalize._kernels.geometry.arrays import IntList, full_ints, new_flags
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE, preceding, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.polygon_reader import read_region
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.simplify.layer.graph import LayerGraph
from pg_generalize._kernels.simplify.layer.members import Members


@cython.final
@cython.cclass
class Subdivision:
    """Pieces are numbered in spatial order, so that neighbours are close in memory."""

    members: Members
    mesh: Mesh
    count: cython.int
    triangles: IntList  # Piece i is `triangles[starts[i]:starts[i + 1]]`.
    starts: IntList
    piece_of: Ints  # For each triangle, or NONE.
    member_of: IntList  # For each piece.
    sources: Ints  # For each half-edge, its origin among the points of the member on its left.

    def __init__(self, given: Members, matched: Members, tau: float) -> None:
        """`given` is the members as they were before matching. Their cuts hold if nothing moved."""
        self.members = matched
        graph = LayerGraph(matched)
        triangulation = _triangulate(graph, given if matched.moved == 0 else matched, tau)
        if triangulation.crossing is not None:
            # An edge has bent by less than its rounding, and across a cut.
            triangulation = _triangulate(graph, matched, tau)
        assert triangulation.crossing is None
        self.mesh = triangulation.mesh
        self._find_sources(graph, triangulation.vertex_of)
        self._find_pieces(graph)

    @cython.cfunc
    def _find_sources(self, graph: LayerGraph, vertex_of: Ints) -> cython.void:
        """Leaves NONE outside the members."""
        mesh = self.mesh
        self.sources = full_ints(3 * mesh.triangle_count, NONE)
        is_border = new_flags(3 * mesh.triangle_count)
        for segment in range(len(graph.edge_of)):
            if graph.edge_of[segment] != NONE:
                is_backward: cython.bint = self.members.area_sides.items[graph.path_of[segment]] < 0
                start, end = segment + is_backward, segment + 1 - is_backward
                edge = mesh.find_edge(
                    vertex_of[graph.place_of[start]], vertex_of[graph.place_of[end]]
                )
                self.sources[edge] = start
                is_border[edge] = is_border[mesh.twin[edge]] = True
        for edge in range(3 * mesh.triangle_count):
            if is_border[edge] and self.sources[edge] != NONE:
                inner = mesh.twin[preceding(edge)]
                while not is_border[inner]:
                    poll()
                    self.sources[inner] = self.sources[edge]
                    inner = mesh.twin[preceding(inner)]

    @cython.cfunc
    def _find_pieces(self, graph: LayerGraph) -> cython.void:
        mesh = self.mesh
        self.triangles, self.starts, self.member_of = IntList(), IntList(), IntList()
        self.piece_of = full_ints(mesh.triangle_count, NONE)
        self.count = self.starts.push(0)
        for vertex in range(mesh.points.count):
            edge = mesh.leaving[vertex]
            while True:
                poll()
                source = self.sources[edge]
                if source != NONE and self.piece_of[triangle_of(edge)] == NONE:
                    self.member_of.push(self.members.member_of.items[graph.path_of[source]])
                    self._add_piece(triangle_of(edge))
                edge = mesh.twin[preceding(edge)]
                if edge == mesh.leaving[vertex]:
                    break

    @cython.cfunc
    def _add_piece(self, seed: cython.int) -> cython.void:
        mesh = self.mesh
        self.piece_of[seed] = self.count
        done = self.triangles.push(seed)
        while done < self.triangles.size:
            poll()
            triangle = self.triangles.items[done]
            done += 1
            for edge in range(3 * triangle, 3 * triangle + 3):
                other = mesh.neighbour(edge)
                if mesh.step[edge] == 0 and self.piece_of[other] == NONE:
                    self.piece_of[other] = self.count
                    self.triangles.push(other)
        self.count = self.starts.push(done)


@cython.cfunc
def _triangulate(graph: LayerGraph, to_cut: Members, tau: float) -> Triangulation:
    """Borders go in as lines, since the two sides of an area's edge would cancel."""
    linework = Linework(graph.places.count, 0)
    for place in range(graph.places.count):
        linework.points.add_copy(graph.places, place)
    for edge in range(graph.lows.size):
        linework.add_line_segment(graph.lows.items[edge], graph.highs.items[edge], 1)
    if not isinf(tau):
        for member in range(to_cut.count):
            if to_cut.first_part(member) < to_cut.first_part(member + 1):
                _add_cuts(linework, read_region(to_cut.shape(member), "geoms"), tau)
    return Triangulation(linework)


@cython.cfunc
def _add_cuts(linework: Linework, region: Region, tau: float) -> cython.void:
    candidates = CandidateEdges(region)
    candidates.add_all()
    problem = PartitionProblem(candidates, SIZE, candidates.lengths, 0)
    problem.solve(tau)
    points = region.mesh.points
    for candidate in range(candidates.count):
        if problem.cuts[candidate]:
            start = linework.points.add_copy(points, candidates.start(candidate))
            end = linework.points.add_copy(points, candidates.end(candidate))
            linework.add_line_segment(start, end, 1)
