"""The directed lines on which a result may lie, and where two of them meet."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import hypot

from pg_generalize._kernels.buildings.footprint import Footprint
from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import norm

_FIELDS: Final = 6
# Below this sine, two directions may differ by rounding alone.
_PARALLEL: Final = 1e-14
# The square of a shorter length loses digits.
_TINY: Final = 1e-140


@cython.final
@cython.no_gc
@cython.cclass
class Walls:
    """Those of the rings `first_ring:ring_stop`, each ring's in the order of their positions.

    A wall's anchor starts at (x, y) and runs `length` along the unit vector (dx, dy).
    """

    footprint: Footprint
    is_own: cython.bint
    first_ring: cython.int
    ring_stop: cython.int
    count: cython.int
    successors: IntList  # The next wall of the backbone, or NONE for a wall outside it.
    _ring_starts: IntList
    _table: Floats
    leave: float  # Set by `meet`: how far along the first wall the corner is from its (x, y).
    join: float  # The same for the second wall.

    def __init__(
        self,
        footprint: Footprint,
        is_own: cython.bint,
        first_ring: cython.int,
        capacity: cython.int,
    ) -> None:
        self.footprint, self.is_own = footprint, is_own
        self.first_ring = self.ring_stop = first_ring
        self.successors = IntList(capacity)
        self._table = new_floats(_FIELDS * capacity)
        self._ring_starts = IntList(4)
        self._ring_starts.push(0)

    @cython.cfunc
    def add(
        self, position: float, x: float, y: float, dx: float, dy: float, length: float
    ) -> cython.int:
        poll()
        at: cython.Py_ssize_t = _FIELDS * self.count
        if at == len(self._table):
            self._table = grown_floats(self._table, _FIELDS * (self.count + self.count // 2 + 16))
        self._table[at], self._table[at + 1], self._table[at + 2] = x, y, dx
        self._table[at + 3], self._table[at + 4], self._table[at + 5] = dy, length, position
        self.count += 1
        return self.successors.push(NONE)

    @cython.cfunc
    def add_copy(self, source: Walls, wall: cython.int) -> cython.int:
        x, y, dx, dy = source.x(wall), source.y(wall), source.dx(wall), source.dy(wall)
        return self.add(source.position(wall), x, y, dx, dy, source.length(wall))

    @cython.cfunc
    def drop_last(self) -> cython.void:
        self.count -= 1
        self.successors.size -= 1

    @cython.cfunc
    def end_ring(self) -> cython.void:
        self._ring_starts.push(self.count)
        self.ring_stop += 1

    @cython.cfunc
    def end_backbone(self) -> cython.void:
        """Ends a ring whose walls are all in the backbone."""
        first = self.start(self.ring_stop)
        for wall in range(first, self.count):
            self.successors.items[wall] = wall + 1 if wall + 1 < self.count else first
        self.end_ring()

    @cython.cfunc
    @cython.inline
    def start(self, ring: cython.int) -> cython.int:
        return self._ring_starts.items[ring - self.first_ring]

    @cython.cfunc
    @cython.inline
    def stop(self, ring: cython.int) -> cython.int:
        return self._ring_starts.items[ring - self.first_ring + 1]

    @cython.cfunc
    @cython.inline
    def x(self, wall: cython.int) -> float:
        return self._table[_FIELDS * wall]

    @cython.cfunc
    @cython.inline
    def y(self, wall: cython.int) -> float:
        return self._table[_FIELDS * wall + 1]

    @cython.cfunc
    @cython.inline
    def dx(self, wall: cython.int) -> float:
        return self._table[_FIELDS * wall + 2]

    @cython.cfunc
    @cython.inline
    def dy(self, wall: cython.int) -> float:
        return self._table[_FIELDS * wall + 3]

    @cython.cfunc
    @cython.inline
    def length(self, wall: cython.int) -> float:
        return self._table[_FIELDS * wall + 4]

    @cython.cfunc
    @cython.inline
    def position(self, wall: cython.int) -> float:
        return self._table[_FIELDS * wall + 5]

    @cython.cfunc
    @cython.inline
    def edge(self, wall: cython.int) -> cython.int:
        return cython.cast(cython.int, self.position(wall))

    @cython.cfunc
    @cython.inline
    def share_vertex(self, ring: cython.int, a: cython.int, b: cython.int) -> cython.bint:
        """Whether they are own walls whose edges follow each other."""
        if not self.is_own:
            return False
        gap = self.position(b) - self.position(a)
        return gap == 1 or (gap < 0 and gap + self.footprint.edge_count(ring) == 1)

    @cython.cfunc
    def meet(self, ring: cython.int, a: cython.int, b: cython.int) -> cython.bint:
        """Sets `leave` and `join`, unless the walls are parallel."""
        if self.share_vertex(ring, a, b):
            self.leave, self.join = self.length(a), 0
            return True
        adx, ady, bdx, bdy = self.dx(a), self.dy(a), self.dx(b), self.dy(b)
        sine: float = adx * bdy - ady * bdx
        if abs(sine) < _PARALLEL:
            return False
        gap_x, gap_y = self.x(b) - self.x(a), self.y(b) - self.y(a)
        self.leave = (gap_x * bdy - gap_y * bdx) / sine
        # A projection, so that both name one point however flat the corner is.
        self.join = (self.leave * adx - gap_x) * bdx + (self.leave * ady - gap_y) * bdy
        return True

    @cython.cfunc
    def corner(
        self, ring: cython.int, a: cython.int, b: cython.int
    ) -> tuple[cython.double, cython.double]:
        """Where two walls that are not parallel meet. A wall along an axis stays exactly on it."""
        if self.share_vertex(ring, a, b):
            return self.x(b), self.y(b)
        self.meet(ring, a, b)
        x = self.x(b) if self.dx(b) == 0 else self.x(a) + self.leave * self.dx(a)
        y = self.y(b) if self.dy(b) == 0 else self.y(a) + self.leave * self.dy(a)
        return x, y


@cython.cfunc
def own_walls(footprint: Footprint) -> Walls:
    """One for each edge. The input is the backbone."""
    points = footprint.points
    walls = Walls(footprint, True, 0, points.count)
    for ring in range(footprint.rings.path_count()):
        for edge in range(footprint.first_edge(ring), footprint.edge_stop(ring)):
            dx, dy = points.x[edge + 1] - points.x[edge], points.y[edge + 1] - points.y[edge]
            length = norm(dx, dy)
            if length < _TINY:
                length = hypot(dx, dy)
            walls.add(edge, points.x[edge], points.y[edge], dx / length, dy / length, length)
        walls.end_backbone()
    return walls


@cython.cfunc
def merged(backbone: Walls, others: Walls) -> Walls:
    """The walls of a backbone, with others of the same rings between them."""
    walls = Walls(backbone.footprint, False, backbone.first_ring, backbone.count + others.count)
    for ring in range(backbone.first_ring, backbone.ring_stop):
        other = others.start(ring)
        first = previous = NONE
        for wall in range(backbone.start(ring), backbone.stop(ring)):
            while other < others.stop(ring) and others.position(other) < backbone.position(wall):
                walls.add_copy(others, other)
                other += 1
            added = walls.add_copy(backbone, wall)
            if previous == NONE:
                first = added
            else:
                walls.successors.items[previous] = added
            previous = added
        walls.successors.items[previous] = first
        for wall in range(other, others.stop(ring)):
            walls.add_copy(others, wall)
        walls.end_ring()
    return walls
