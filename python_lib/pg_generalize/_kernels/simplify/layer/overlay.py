"""One triangulation of all polygons of a layer, in which each triangle knows who covers it.

Cleaning hands triangles from one part to another. Any set of triangles is a valid polygon, and
neighbours in one mesh have the same vertices, so no such choice can fail.
"""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.model import POLYGON
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.simplify.layer.covers import UNCOVERED, Covers
from pg_generalize._kernels.simplify.layer.ring_noding import RingNoder
from pg_generalize._kernels.simplify.layer.segment_index import LayerSegments


@cython.final
@cython.cclass
class LayerOverlay:
    """A piece is one mesh edge of one ring. Pieces are numbered in the order of the rings."""

    layer: LayerSegments
    mesh: Mesh
    rounding: float  # About how far noding has bent an edge.
    vertex_of: Ints  # For each vertex of the members, that of the mesh.
    edges: IntList  # For each piece, the half-edge that has its polygon on the left.
    sources: IntList  # The members' segment that it lies on.
    _earlier: IntList  # Another piece with the same half-edge, or NONE.
    first_pieces: Ints  # For each path, and one more.
    covers: Covers
    cover_of: Ints  # For each triangle.
    areas: Floats  # For each part.
    parts: IntList  # The polygons, in an order that does not depend on the members'.

    def __init__(self, layer: LayerSegments, reach: float) -> None:
        self.layer = layer
        noder = RingNoder(layer, reach)
        linework, sources, self.rounding = noder.linework, noder.sources, noder.rounding
        del noder
        linework.line_numbers = IntList(sources.size)
        for _ in range(sources.size):
            linework.line_numbers.push(1)  # As lines, the two sides of a border do not cancel.
        triangulation = Triangulation(linework)
        assert triangulation.crossing is None
        self.mesh, self.vertex_of = triangulation.mesh, triangulation.vertex_of
        linework.points, linework.line_numbers = self.mesh.points, IntList()  # Frees them.
        self._find_pieces(linework, sources)
        del linework, sources
        self._find_covers()
        self._measure_parts()

    @cython.cfunc
    def _find_pieces(self, linework: Linework, sources: IntList) -> cython.void:
        """From here on, a half-edge's step is 1 + its last piece."""
        mesh, members = self.mesh, self.layer.members
        for edge in range(3 * mesh.triangle_count):
            mesh.step[edge] = 0
        self.edges, self.sources = IntList(sources.size), IntList(sources.size)
        self._earlier = IntList(sources.size)
        self.first_pieces = new_ints(members.shapes.path_count() + 1)
        segment = 0
        for path in range(members.shapes.path_count()):
            path_stop = members.shapes.path_stop(path)
            while segment < sources.size and sources.items[segment] < path_stop:
                start = self.vertex_of[linework.starts.items[segment]]
                end = self.vertex_of[linework.ends.items[segment]]
                while start != end and mesh.triangle_count > 0:
                    edge = mesh.find_edge(start, end)
                    if edge == NONE:
                        edge = mesh.edge_towards(start, end)
                    start = mesh.target(edge)
                    if members.area_sides.items[path] < 0:
                        edge = mesh.twin[edge]
                    self._earlier.push(mesh.step[edge] - 1)
                    self.sources.push(sources.items[segment])
                    mesh.step[edge] = self.edges.push(edge) + 1
                segment += 1
            self.first_pieces[path + 1] = self.edges.size

    @cython.cfunc
    def _find_covers(self) -> cython.void:
        mesh = self.mesh
        self.covers = Covers(len(self.layer.member_of))
        self.cover_of = new_ints(mesh.triangle_count)
        reached, pending = new_flags(mesh.triangle_count), IntList()
        for triangle in range(mesh.triangle_count):
            if mesh.is_ghost(triangle):
                reached[triangle] = True
                pending.push(triangle)
        while pending.size > 0:
            poll()
            triangle = pending.pop()
            for edge in range(3 * triangle, 3 * triangle + 3):
                other = mesh.neighbour(edge)
                if not reached[other]:
                    reached[other] = True
                    cover = self._toggled(self.cover_of[triangle], edge)
                    self.cover_of[other] = self._toggled(cover, mesh.twin[edge])
                    pending.push(other)

    @cython.cfunc
    def _toggled(self, cover: cython.int, edge: cython.int) -> cython.int:
        piece = self.first_piece(edge)
        while piece != NONE:
            cover = self.covers.toggled(cover, self.part_of(piece))
            piece = self.next_piece(piece)
        return cover

    @cython.cfunc
    def area_of(self, triangle: cython.int) -> float:
        metric, origin, edge = self.layer.members.metric, self.mesh.origin, 3 * triangle
        if metric is None:
            return self.mesh.area(triangle)
        return metric.signed_area(
            self.mesh.points, origin[edge], origin[edge + 1], origin[edge + 2]
        )

    @cython.cfunc
    def _measure_parts(self) -> cython.void:
        kinds = self.layer.members.shapes.part_kinds
        self.areas, self.parts = new_floats(kinds.size), IntList()
        is_listed = new_flags(kinds.size)
        for triangle in range(self.mesh.triangle_count):
            cover = self.cover_of[triangle]
            while cover != UNCOVERED:
                self.layer.work.spend(1)
                part, cover = self.covers.firsts.items[cover], self.covers.rests.items[cover]
                self.areas[part] += self.area_of(triangle)
                if not is_listed[part]:
                    is_listed[part] = True
                    self.parts.push(part)
        for part in range(kinds.size):
            if kinds.items[part] == POLYGON and not is_listed[part]:
                self.parts.push(part)  # It is thinner than rounding.

    @cython.cfunc
    def first_piece(self, edge: cython.int) -> cython.int:
        """One of the pieces with this half-edge, or NONE."""
        return self.mesh.step[edge] - 1

    @cython.cfunc
    def next_piece(self, piece: cython.int) -> cython.int:
        return self._earlier.items[piece]

    @cython.cfunc
    def part_of(self, piece: cython.int) -> cython.int:
        return self.layer.part_of[self.sources.items[piece]]

    @cython.cfunc
    def pieces_of(self, part: cython.int) -> tuple[cython.int, cython.int]:
        """The first, and the one after the last."""
        shapes = self.layer.members.shapes
        return self.first_pieces[shapes.part_start(part)], self.first_pieces[shapes.part_stop(part)]

    @cython.cfunc
    def is_left_of(self, part: cython.int, edge: cython.int) -> cython.bint:
        """Whether the part now covers the half-edge's triangle."""
        return self.covers.has(self.cover_of[triangle_of(edge)], part)
