"""Halves pieces along diagonals until they are small enough. That can go on down to triangles."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh


@cython.final
@cython.no_gc
@cython.cclass
class Bisector:
    triangles: IntList  # Piece i is `triangles[starts[i]:starts[i + 1]]`.
    starts: IntList
    _mesh: Mesh
    _most: cython.int  # The points of a piece, with the closing one of each ring.
    _stamp: cython.int  # Of the piece at hand.
    _triangle_stamps: Ints
    _vertex_stamps: Ints

    def __init__(self, mesh: Mesh, most: cython.int) -> None:
        self._mesh, self._most, self._stamp = mesh, most, 0
        self.triangles, self.starts = IntList(), IntList()
        self.starts.push(0)
        self._triangle_stamps = new_ints(mesh.triangle_count)
        self._vertex_stamps = new_ints(mesh.points.count)

    @cython.cfunc
    def add(self, whole: IntList) -> cython.void:
        """Takes triangles that edges join."""
        pending = [whole]
        while pending:
            piece: IntList = pending.pop()
            if self._point_count(piece) > self._most:
                first, second = IntList(), IntList()
                self._halve(piece, first, second)
                pending += [first, second]
            else:
                for rank in range(piece.size):
                    self.triangles.push(piece.items[rank])
                self.starts.push(self.triangles.size)

    @cython.cfunc
    def _point_count(self, piece: IntList) -> cython.int:
        """It also stamps the piece. Euler's formula gives the holes."""
        mesh = self._mesh
        self._stamp += 1
        for rank in range(piece.size):
            self._triangle_stamps[piece.items[rank]] = self._stamp
        vertices: cython.int = 0
        sides: cython.int = 0
        for rank in range(piece.size):
            poll()
            for edge in range(3 * piece.items[rank], 3 * piece.items[rank] + 3):
                sides += self._triangle_stamps[mesh.neighbour(edge)] != self._stamp
                vertices += self._vertex_stamps[mesh.origin[edge]] != self._stamp
                self._vertex_stamps[mesh.origin[edge]] = self._stamp
        holes = 1 - (vertices - (3 * piece.size + sides) // 2 + piece.size)
        return sides + 1 + holes

    @cython.cfunc
    def _halve(self, piece: IntList, first: IntList, second: IntList) -> cython.void:
        """At the shortest edge of a spanning tree that leaves a quarter on each side.

        No triangle has more than three neighbours, so there is one.
        """
        count = piece.size
        entries, parents = new_ints(count), new_ints(count)
        self._span(piece.items[0], entries, parents)
        behind = new_ints(count)
        chosen, shortest = NONE, INFINITY
        for rank in range(count - 1, 0, -1):
            poll()
            behind[rank] += 1
            behind[parents[rank]] += behind[rank]
            is_even: cython.bint = min(behind[rank], count - behind[rank]) >= count // 4
            if is_even and self._mesh.length(entries[rank]) < shortest:
                chosen, shortest = rank, self._mesh.length(entries[rank])
        is_behind = new_flags(count)
        for rank in range(count):
            is_behind[rank] = rank == chosen or is_behind[parents[rank]]
            half = second if is_behind[rank] else first
            half.push(triangle_of(entries[rank]))

    @cython.cfunc
    def _span(self, root: cython.int, entries: Ints, parents: Ints) -> cython.void:
        """The stamped triangles, breadth first: the edge into each, and its parent's rank."""
        mesh = self._mesh
        entries[0] = 3 * root
        self._triangle_stamps[root] = 0
        found = 1
        for rank in range(len(entries)):
            poll()
            triangle = triangle_of(entries[rank])
            for edge in range(3 * triangle, 3 * triangle + 3):
                if self._triangle_stamps[mesh.neighbour(edge)] == self._stamp:
                    self._triangle_stamps[mesh.neighbour(edge)] = 0
                    entries[found], parents[found] = mesh.twin[edge], rank
                    found += 1
