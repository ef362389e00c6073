"""From polygons to their pieces."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import LimitError
from pg_generalize._kernels.dilation.candidates import CandidateEdges
from pg_generalize._kernels.dilation.necks.bisection import Bisector
from pg_generalize._kernels.dilation.necks.feet import FootedRegion
from pg_generalize._kernels.dilation.necks.merging import merge_small_pieces
from pg_generalize._kernels.dilation.necks.slicing import Slicer
from pg_generalize._kernels.dilation.problem import LENGTH, PartitionProblem
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.polygon_reader import read_region, triangulate_crossing
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.sorting import sort_by_key

# The cuts are within 1 + eps of the shortest. Proving 1% takes most of the time on a long coast.
_MANY_VERTICES: Final = 50_000
_EPS: Final = 0.01
_EPS_FOR_MANY: Final = 0.2


@cython.final
@cython.no_gc
@cython.cclass
class NeckPieces:
    region: Region
    triangles: IntList  # Piece i is `triangles[starts[i]:starts[i + 1]]`.
    starts: IntList

    def __init__(
        self, geometry: Geometry, tau: float, min_area: float, max_vertices: cython.int
    ) -> None:
        borders = _borders(geometry, tau, min_area, max_vertices)
        triangulation = triangulate_crossing(borders, "geom")
        del borders
        mesh, winding = triangulation.mesh, triangulation.winding_numbers()
        inside = new_flags(len(winding))
        for triangle in range(len(winding)):
            inside[triangle] = winding[triangle] & 1
        self.region = Region(mesh, inside)
        bisector = Bisector(mesh, max_vertices)
        reached, piece = new_flags(len(inside)), IntList()
        for seed in range(len(inside)):
            if inside[seed] and not reached[seed]:
                mesh.flood(seed, inside, False, reached, piece)
                bisector.add(piece)
        self.triangles, self.starts = bisector.triangles, bisector.starts


@cython.cfunc
def _borders(geometry: Geometry, tau: float, min_area: float, max_vertices: cython.int) -> Linework:
    """The walls, with the cuts and the slices as lines."""
    footed = FootedRegion(read_region(geometry, "geom"))
    candidates = CandidateEdges(footed.region)
    candidates.add_all()
    piece_of = merge_small_pieces(candidates, _shortest_cuts(candidates, tau), min_area)
    borders = _PieceBorders(footed.region.mesh, piece_of, footed.is_foot)
    del footed, candidates
    borders.slice_pieces(max_vertices)
    return borders.linework


@cython.cfunc
def _shortest_cuts(candidates: CandidateEdges, tau: float) -> Flags:
    eps = _EPS if candidates.region.mesh.points.count <= _MANY_VERTICES else _EPS_FOR_MANY
    problem = PartitionProblem(candidates, LENGTH, candidates.lengths, eps)
    try:
        problem.solve(tau)
    except LimitError as error:
        hint = "Remove noise from the boundary with ST_Simplify, or set tau to 'Infinity'."
        raise LimitError(error.message, hint) from None
    return problem.cuts


@cython.final
@cython.no_gc
@cython.cclass
class _PieceBorders:
    """The borders of all pieces, without the feet at which no cut ends."""

    linework: Linework
    segments: IntList  # A cut is listed twice.
    pieces: IntList  # The piece beside each of those.

    def __init__(self, mesh: Mesh, piece_of: Ints, is_foot: Flags) -> None:
        self.linework = linework = Linework(mesh.points.count, mesh.points.extra_count)
        self.segments, self.pieces = IntList(mesh.points.count), IntList(mesh.points.count)
        point_of, onward = new_ints(mesh.points.count), new_ints(mesh.points.count)
        borders_from = new_ints(mesh.points.count)
        for edge in range(3 * mesh.triangle_count):
            if 0 < piece_of[triangle_of(edge)] != piece_of[mesh.neighbour(edge)]:
                borders_from[mesh.origin[edge]] += 1
                onward[mesh.origin[edge]] = mesh.target(edge)
        for vertex in range(mesh.points.count):
            poll()
            is_spare: cython.bint = is_foot[vertex] != 0 and borders_from[vertex] == 1
            point_of[vertex] = NONE if is_spare else linework.points.add_copy(mesh.points, vertex)
        for edge in range(3 * mesh.triangle_count):
            own, other = piece_of[triangle_of(edge)], piece_of[mesh.neighbour(edge)]
            if own > other and point_of[mesh.origin[edge]] != NONE:
                end = mesh.target(edge)
                while point_of[end] == NONE:
                    end = onward[end]
                self._add(point_of[mesh.origin[edge]], point_of[end], own, other)

    @cython.cfunc
    def _add(
        self, start: cython.int, end: cython.int, own: cython.int, other: cython.int
    ) -> cython.void:
        self.segments.push(self.linework.starts.size)
        self.pieces.push(own)
        if other == 0:
            self.linework.add_segment(start, end)
        else:
            self.segments.push(self.linework.starts.size)
            self.pieces.push(other)
            self.linework.add_line_segment(start, end, 1)

    @cython.cfunc
    def slice_pieces(self, max_vertices: cython.int) -> cython.void:
        segments, pieces = self.segments.view(), self.pieces.view()
        sort_by_key(segments, pieces)
        slicer = Slicer(self.linework, max_vertices)
        first = 0
        for end in range(1, len(pieces) + 1):
            if end == len(pieces) or pieces[end] != pieces[first]:
                if end - first >= max_vertices:
                    slicer.slice_piece(segments[first:end])
                first = end
        slicer.finish()
