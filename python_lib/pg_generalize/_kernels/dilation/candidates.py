"""The edges of a region's mesh that may be cut."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.dilation.diagonals import Diagonals
from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region

_TINY: Final = 2.0**-480
_MAGNIFIER: Final = 2.0**600


@cython.final
@cython.cclass
class CandidateEdges:
    """Numbered from 0 as they are added, which must be after the mesh's last change.

    Arrays over them have one more place: number `count` stands for the start of a tour, and has
    no length.
    """

    region: Region
    count: cython.int
    lengths: Floats
    _edges: IntList  # A half-edge along each candidate.
    _numbers: Ints  # By half-edge: one more than its candidate, or 0.

    def __init__(self, region: Region) -> None:
        most = 3 * region.triangle_count() // 2
        self.region = region
        self.count = 0
        self.lengths = new_floats(most + 1)
        self._edges = IntList(most)
        self._numbers = new_ints(3 * region.mesh.triangle_count)

    @cython.cfunc
    def add_all(self) -> cython.void:
        mesh = self.region.mesh
        for triangle in range(mesh.triangle_count):
            if self.region.inside[triangle]:
                poll()
                for edge in range(3 * triangle, 3 * triangle + 3):
                    twin = mesh.twin[edge]
                    if edge < twin and self.region.inside[triangle_of(twin)]:
                        self._add(edge)

    @cython.cfunc
    def add_lines(self, lines: Diagonals) -> Ints:
        """The candidate that each line is, or NONE if it is no inner edge of the mesh."""
        mesh = self.region.mesh
        inside = self.region.inside
        numbers = new_ints(lines.count)
        for rank in range(lines.count):
            line = lines.order[rank]
            edge = mesh.find_edge(lines.starts[line], lines.ends[line])
            numbers[line] = NONE
            if edge != NONE and inside[triangle_of(edge)] and inside[mesh.neighbour(edge)]:
                numbers[line] = self._add(edge)
        return numbers

    @cython.cfunc
    def _add(self, edge: cython.int) -> cython.int:
        mesh = self.region.mesh
        if self._numbers[edge] == 0:
            self.lengths[self.count] = distance(mesh.points, mesh.origin[edge], mesh.target(edge))
            self.count = self._edges.push(edge) + 1
            self._numbers[edge] = self._numbers[mesh.twin[edge]] = self.count
        return self._numbers[edge] - 1

    @cython.cfunc
    def at(self, edge: cython.int) -> cython.int:
        """The candidate along a half-edge, or NONE."""
        return self._numbers[edge] - 1

    @cython.cfunc
    def edge(self, candidate: cython.int) -> cython.int:
        return self._edges.items[candidate]

    @cython.cfunc
    def start(self, candidate: cython.int) -> cython.int:
        return self.region.mesh.origin[self.edge(candidate)]

    @cython.cfunc
    def end(self, candidate: cython.int) -> cython.int:
        return self.region.mesh.target(self.edge(candidate))


@cython.cfunc
def distance(points: Points, a: cython.int, b: cython.int) -> float:
    """Precise even where the squares underflow, because ratios of distances are taken."""
    plain = points.distance(a, b)
    if plain > _TINY:
        return plain
    dx = (points.x[b] - points.x[a]) * _MAGNIFIER
    dy = (points.y[b] - points.y[a]) * _MAGNIFIER
    return sqrt(dx * dx + dy * dy) / _MAGNIFIER
