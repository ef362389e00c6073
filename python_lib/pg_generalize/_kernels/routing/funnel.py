"""The shortest path from a walker to the end of its route, corner by corner (Lee, Preparata)."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.steps import CROSS, kind_of
from pg_generalize._kernels.routing.walker import Walker

# Portals are read this many at a time, and this many stay at hand. The second is a power of two.
_BATCH: Final = 32
_RECENT: Final = 256


@cython.final
@cython.no_gc
@cython.cclass
class FunnelChain:
    """The convex chain `vertices[head:]` on one side of a funnel."""

    vertices: IntList
    positions: IntList  # As in `Funnel`.
    side: cython.int  # 1 on the left, and -1 on the right.
    head: cython.int
    newest: cython.int  # The vertex added last, which may have moved on to be the apex.

    def __init__(self, side: cython.int) -> None:
        self.side = side
        self.vertices = IntList()
        self.positions = IntList()

    @cython.cfunc
    def clear(self) -> cython.void:
        self.vertices.size = self.positions.size = self.head = 0
        self.newest = NONE


@cython.final
@cython.no_gc
@cython.cclass
class Funnel:
    """A position is an index into the route, or -1 - d for depth d of the detour."""

    vertices: IntList  # The corners found so far. The path turns at each, and the goal comes last.
    sides: IntList  # 1 for a corner on the left, -1 on the right, and 0 for the goal.
    positions: IntList  # Of a step that touches the corner.
    _route: IntList
    _detour: IntList
    _space: FreeSpace
    _left: FunnelChain
    _right: FunnelChain
    _skipped: Flags  # Portals that hold the path's next forced point, and would fake a turn there.
    # The left and right ends of the portals `_first_read:_end_read`, in a ring buffer.
    _portals: Ints
    _first_read: cython.int
    _end_read: cython.int
    _goal: cython.int
    _depth: cython.int  # The steps `_detour[_floor:_depth]` are still to be undone.
    _floor: cython.int
    _join: cython.int  # Where the detour leaves the route.
    _position: cython.int  # The next step of the route.
    _apex: cython.int
    _behind: cython.int  # A point that the path has just gone through, or NONE.

    def __init__(self, space: FreeSpace, route: IntList, goal: cython.int) -> None:
        self._space = space
        self._route = route
        self._goal = goal
        self.forget()
        self._portals = new_ints(2 * min(route.size, _RECENT))
        self._first_read = self._end_read = 0
        self._skipped = new_flags(route.size)
        ahead = goal
        for position in range(route.size - 1, -1, -1):
            space.work.spend(1)
            step = route.items[position]
            if ahead != NONE and space.holds(step, ahead):
                self._skipped[position] = True
            else:
                ahead = NONE if kind_of(step) == CROSS else space.left(step)

    @cython.cfunc
    def forget(self) -> cython.void:
        """Lets go of the corners and their memory."""
        self._left = FunnelChain(1)
        self._right = FunnelChain(-1)
        self.vertices = IntList()
        self.sides = IntList()
        self.positions = IntList()

    @cython.cfunc
    def start(self, walker: Walker) -> cython.void:
        """The walker must stay where it is while corners are asked for."""
        self._detour = walker.detour
        self._depth = walker.detour.size
        self._position = self._join = walker.join
        self._apex = self._behind = walker.point
        self._left.clear()
        self._right.clear()
        self.vertices.size = self.sides.size = self.positions.size = 0
        self._floor = 0
        ahead = self._forced_point()
        while (
            ahead != NONE
            and self._floor < self._depth
            and self._space.holds(self._detour.items[self._floor], ahead)
        ):
            self._floor += 1

    @cython.cfunc
    def _forced_point(self) -> cython.int:
        """The point of the joined triangle through which the route goes on, or NONE."""
        position = self._join
        while position < self._route.size and self._skipped[position]:
            self._space.work.spend(1)
            position += 1
        if position == self._route.size:
            return self._goal
        step = self._route.items[position]
        return NONE if kind_of(step) == CROSS else self._space.left(step)

    @cython.cfunc
    def reach(self, corner: cython.int) -> cython.bint:
        """Goes on until this corner is known. False if the goal comes before it."""
        space = self._space
        while self.vertices.size <= corner:
            space.work.spend(1)
            if self._depth > self._floor:
                self._depth -= 1
                step = space.inverse(self._detour.items[self._depth])
                self._pass(step, space.left(step), space.right(step), -1 - self._depth)
            elif self._position < self._route.size:
                if not self._skipped[self._position]:
                    at = self._portal(self._position)
                    step = self._route.items[self._position]
                    self._pass(step, self._portals[at], self._portals[at + 1], self._position)
                self._position += 1
            elif self._position == self._route.size:
                self._add(self._left, self._right, self._goal, self._position)
                while self._left.head < self._left.vertices.size:
                    self._advance_apex(self._left)
                self.sides.items[self.sides.size - 1] = 0
                self._position += 1
            else:
                return False
        return True

    @cython.cfunc
    def route_position(self, corner: cython.int) -> cython.int:
        """A step of the route that touches the corner, or NONE if only the detour does."""
        position = self.positions.items[corner]
        if position >= 0:
            return position
        vertex = self.vertices.items[corner]
        for depth in range(-position):
            if not self._space.touches(self._detour.items[depth], vertex):
                return NONE
        return self._join

    @cython.cfunc
    @cython.inline
    def touches(self, position: cython.int, vertex: cython.int) -> cython.bint:
        """Whether this step of the route does. It is quick for rising positions."""
        at = self._portal(position)
        return self._portals[at] == vertex or self._portals[at + 1] == vertex

    @cython.cfunc
    @cython.inline
    def _portal(self, position: cython.int) -> cython.int:
        """Its index in `_portals`."""
        if not self._first_read <= position < self._end_read:
            self._read_portals(position)
        return 2 * (position & (_RECENT - 1))

    @cython.cfunc
    def _read_portals(self, first: cython.int) -> cython.void:
        """A route jumps about in the mesh. In a loop of their own, the cache misses overlap."""
        space = self._space
        end: cython.int = min(first + _BATCH, self._route.size)
        for position in range(first, end):
            step, at = self._route.items[position], 2 * (position & (_RECENT - 1))
            self._portals[at], self._portals[at + 1] = space.left(step), space.right(step)
        goes_on: cython.bint = first == self._end_read
        self._first_read = max(self._first_read, end - _RECENT) if goes_on else first
        self._end_read = end

    @cython.cfunc
    @cython.inline
    def _pass(
        self, step: cython.int, left: cython.int, right: cython.int, position: cython.int
    ) -> cython.void:
        if self._behind != NONE and self._space.holds(step, self._behind):
            return
        self._behind = NONE if kind_of(step) == CROSS else left
        if left != self._left.newest:
            self._add(self._left, self._right, left, position)
        if right != self._right.newest:
            self._add(self._right, self._left, right, position)

    @cython.cfunc
    def _add(
        self, own: FunnelChain, other: FunnelChain, vertex: cython.int, position: cython.int
    ) -> cython.void:
        points = self._space.points
        size = own.vertices.size
        while size > own.head:
            before = own.vertices.items[size - 2] if size - 1 > own.head else self._apex
            if points.turn(before, own.vertices.items[size - 1], vertex) == own.side:
                break
            size -= 1
        own.vertices.size = own.positions.size = size
        while (
            size == own.head
            and other.head < other.vertices.size
            and points.turn(self._apex, other.vertices.items[other.head], vertex) == other.side
        ):
            self._advance_apex(other)
        own.vertices.push(vertex)
        own.positions.push(position)
        own.newest = vertex

    @cython.cfunc
    def _advance_apex(self, chain: FunnelChain) -> cython.void:
        self._apex = chain.vertices.items[chain.head]
        self.vertices.push(self._apex)
        self.sides.push(chain.side)
        self.positions.push(chain.positions.items[chain.head])
        chain.head += 1
