"""Takes back cuts until no piece that has one is too small."""

import cython

from pg_generalize._kernels.dilation.candidates import CandidateEdges
from pg_generalize._kernels.dilation.pieces import Pieces
from pg_generalize._kernels.geometry.arrays import IntList, new_floats
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll


@cython.cfunc
def merge_small_pieces(candidates: CandidateEdges, cuts: Flags, min_area: float) -> Ints:
    """For each triangle, its piece from 1, or 0 outside.

    The smallest piece goes first, across its longest cut. So a peninsula counts with its headlands.
    """
    mesh = candidates.region.mesh
    pieces = Pieces(candidates, cuts)
    piece_of = pieces.number_of
    if min_area == 0:
        return piece_of
    areas = new_floats(pieces.count + 1)
    for triangle in range(mesh.triangle_count):
        if piece_of[triangle]:
            areas[piece_of[triangle]] += mesh.area(triangle)
    merger = _NeckPieceMerger(candidates, cuts, piece_of, pieces.count)
    smallest, queued_areas = MinHeap(), new_floats(pieces.count + 1)
    for piece in range(1, pieces.count + 1):
        queued_areas[piece] = areas[piece]
        smallest.push(piece, areas[piece])
    while not smallest.is_empty():
        poll()
        piece = smallest.pop()
        if merger.groups.find(piece) != piece or areas[piece] >= min_area:
            continue
        if areas[piece] == queued_areas[piece]:
            other = merger.merge_with_neighbour(piece)
            if other == NONE:
                continue
            areas[min(piece, other)] = areas[piece] + areas[other]
        queued_areas[piece] = areas[piece]
        smallest.push(piece, areas[piece])
    for triangle in range(mesh.triangle_count):
        piece_of[triangle] = merger.groups.find(piece_of[triangle])
    return piece_of


@cython.final
@cython.no_gc
@cython.cclass
class _NeckPieceMerger:
    """Keeps the half-edges along each group's cuts in a circular list, which starts at its root."""

    groups: Groups
    candidates: CandidateEdges
    piece_of: Ints
    edges: IntList  # For each link. The first links are the pieces' own, and have NONE.
    links: IntList

    def __init__(
        self, candidates: CandidateEdges, cuts: Flags, piece_of: Ints, count: cython.int
    ) -> None:
        self.groups, self.candidates, self.piece_of = Groups(count + 1), candidates, piece_of
        self.edges, self.links = IntList(), IntList()
        for piece in range(count + 1):
            self.edges.push(NONE)
            self.links.push(piece)
        for candidate in range(candidates.count):
            edge = candidates.edge(candidate)
            for _ in range(2 if cuts[candidate] else 0):
                poll()
                piece = piece_of[triangle_of(edge)]
                self.edges.push(edge)
                link = self.links.push(self.links.items[piece])
                self.links.items[piece] = link
                edge = candidates.region.mesh.twin[edge]

    @cython.cfunc
    def merge_with_neighbour(self, piece: cython.int) -> cython.int:
        """Returns the group across its longest cut, or NONE if it has no cut."""
        mesh, links = self.candidates.region.mesh, self.links.items
        chosen, longest = NONE, -1.0
        link = links[piece]
        while link != piece:
            poll()
            edge = self.edges.items[link]
            if edge != NONE:
                other = self.groups.find(self.piece_of[mesh.neighbour(edge)])
                if other != piece and mesh.length(edge) > longest:
                    chosen, longest = other, mesh.length(edge)
            link = links[link]
        if chosen != NONE:
            self.groups.join(piece, chosen)
            links[piece], links[chosen] = links[chosen], links[piece]
        return chosen
