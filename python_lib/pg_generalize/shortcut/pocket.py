"""One body of water of a single polygon. It is a simple polygon with at most one lid."""

import cython
from cython.cimports.libc.math import M_PI
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_floats, new_ints
from cython.cimports.pg_generalize.geometry.half_edges import NONE, following
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.shortcut.terrain import Terrain


@cython.final
@cython.cclass
class Pocket:
    """Its vertices have the positions 0 to `last`, counter-clockwise from the lid, if it has one.

    - `vertex[position]` and `position[vertex]` translate to and from the mesh.
    - `shore[position]`: the half-edge to the next position.
    - `reach[position]`: the greatest position that a mesh edge joins it to.
    - `next_wide[position]`: the first corner from there on of a triangle that a lake could use.

    The arrays serve one pocket after another.
    """

    def __init__(self, terrain: Terrain) -> None:
        capacity = terrain.mesh.points.count
        self.terrain = terrain
        self.radius = terrain.lam / (1 - terrain.lam)
        self.position = new_ints(capacity)
        self.vertex = new_ints(capacity)
        self.shore = new_ints(capacity)
        self.reach = new_ints(capacity)
        self.next_wide = new_ints(capacity)
        self._swept = new_floats(capacity)

    @cython.cfunc
    def load(self, triangles: IntList) -> cython.void:
        base = NONE
        self.has_lid = False
        for index in range(3 * triangles.size):
            edge = 3 * triangles.items[index // 3] + index % 3
            if self.terrain.water.is_boundary(edge):
                base = edge
                if self.terrain.is_lid(edge):
                    self.has_lid = True
                    break
        self.last = triangles.size + 1
        self._walk_shore(base)
        self._read_triangles(triangles)

    @cython.cfunc
    def _walk_shore(self, base: cython.int) -> cython.void:
        mesh = self.terrain.mesh
        first = mesh.target(base)
        swept = 0.0
        edge = base
        for position in range(self.last + 1):
            poll()
            edge = following(edge)
            while not self.terrain.water.is_boundary(edge):
                edge = following(mesh.twin[edge])
            self.position[mesh.origin[edge]] = position
            self.vertex[position] = mesh.origin[edge]
            self.shore[position] = edge
            self.reach[position] = position
            self.next_wide[position] = self.last
            self._swept[position] = swept
            swept += mesh.points.signed_area(first, mesh.origin[edge], mesh.target(edge))

    @cython.cfunc
    def _read_triangles(self, triangles: IntList) -> cython.void:
        mesh = self.terrain.mesh
        # A lake holds a disc of the radius, whose center is in a triangle with an edge this long.
        wide = 1.7 * self.radius
        for index in range(triangles.size):
            poll()
            first = 3 * triangles.items[index]
            greatest = 0
            is_wide: cython.bint = False
            for edge in range(first, first + 3):
                greatest = max(greatest, self.position[mesh.origin[edge]])
                is_wide = is_wide or mesh.length(edge) > wide
            for edge in range(first, first + 3):
                corner = self.position[mesh.origin[edge]]
                self.reach[corner] = max(self.reach[corner], greatest)
                if is_wide:
                    self.next_wide[corner] = corner
        for position in range(self.last - 1, -1, -1):
            self.next_wide[position] = min(self.next_wide[position], self.next_wide[position + 1])

    @cython.cfunc
    @cython.exceptval(-1)
    def length(self, start: cython.int, end: cython.int) -> float:
        return self.terrain.mesh.points.distance(self.vertex[start], self.vertex[end])

    @cython.cfunc
    @cython.exceptval(-1)
    def area_behind(self, start: cython.int, end: cython.int) -> float:
        """The area between a shortcut and the shore that it skips."""
        points = self.terrain.mesh.points
        closing = points.signed_area(self.vertex[0], self.vertex[end], self.vertex[start])
        return max(self._swept[end] - self._swept[start] + closing, 0.0)

    @cython.cfunc
    @cython.exceptval(-1)
    def has_room_for_lake(self, start: cython.int, end: cython.int) -> cython.bint:
        """False if no lake behind this shortcut, with it as an edge, can save its own perimeter."""
        if self.next_wide[start + 1] >= end:
            return False
        least_perimeter = max(4 * M_PI * self.radius, 2 * self.length(start, end))
        return self.area_behind(start, end) > 0.999 * self.radius * least_perimeter
