"""The shortcut graph: every pair of walls that may meet, with the area that it moves."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.buildings.stretch import Stretch
from pg_generalize._kernels.buildings.walls import Walls
from pg_generalize._kernels.geometry.arrays import (
    IntList,
    grown_floats,
    new_flags,
    new_floats,
    new_ints,
)
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points

# However small the budget, a wall is tried with so many of those that follow it.
_LEAST_REACH: Final = 6
# What a shortcut counts for in the budget, which so bounds the memory.
_STEPS_TO_STORE: Final = 16
LEAST_CORNERS: Final = 4
_STRAIGHT_SINE: Final = 1e-6


@cython.final
@cython.no_gc
@cython.cclass
class Graph:
    """The shortcuts from wall i are `starts[i]:starts[i + 1]`, the nearest first."""

    walls: Walls
    stretch: Stretch
    starts: Ints
    targets: IntList
    areas: Floats
    banned: Flags
    is_complete: cython.bint  # False if the budget left some pairs untried.
    _is_idle: Flags  # For each wall, whether it is kept out of all but the backbone.
    _loop: Points

    def __init__(self, walls: Walls, budget: cython.longlong) -> None:
        self.walls, self.stretch = walls, Stretch(walls)
        self.starts = new_ints(walls.count + 1)
        self.targets = IntList(2 * walls.count)
        self.areas = new_floats(2 * walls.count)
        self.is_complete = True
        self._is_idle = _idle_walls(walls)
        # Each wall has an equal share, and may use some of what the others have saved.
        saved: cython.longlong = budget // 2
        share: cython.longlong = saved // max(walls.count, 1)
        for ring in range(walls.first_ring, walls.ring_stop):
            for wall in range(walls.start(ring), walls.stop(ring)):
                before = self.stretch.steps
                self._add_shortcuts(ring, wall, before + share + saved // 8)
                self.starts[wall + 1] = self.targets.size
                saved = max(saved + share - (self.stretch.steps - before), 0)
        self.banned = new_flags(self.targets.size)
        if self.stretch.gave_up:
            self.is_complete = False

    @cython.cfunc
    def _add_shortcuts(
        self, ring: cython.int, wall: cython.int, step_limit: cython.longlong
    ) -> cython.void:
        walls, stretch = self.walls, self.stretch
        first, stop = walls.start(ring), walls.stop(ring)
        successor = walls.successors.items[wall]
        stretch.open(ring, wall, 0)
        other = wall
        for reach in range(stop - first - LEAST_CORNERS + 1):
            poll()
            if reach >= _LEAST_REACH and stretch.steps > step_limit:
                self.is_complete = False
                break
            other = other + 1 if other + 1 < stop else first
            stretch.extend(other)
            if other == successor:
                self._add_backbone(ring, wall, other)
                successor = NONE
            elif stretch.is_too_wide or self._is_idle[wall]:
                break
            elif (
                not self._is_idle[other]
                and walls.meet(ring, wall, other)
                and walls.leave > 0
                and walls.join < walls.length(other)
            ):
                stretch.bend(other, walls.length(other))
                if stretch.fits() and not self._covers_barrier(ring, wall, other):
                    self._add(other, stretch.area())
        if successor != NONE:
            stretch.extend(successor)
            self._add_backbone(ring, wall, successor)

    @cython.cfunc
    def _covers_barrier(self, ring: cython.int, wall: cython.int, other: cython.int) -> cython.bint:
        """What a shortcut adds is enclosed by its corner and the edges that it skips, reversed."""
        footprint = self.walls.footprint
        if footprint.barriers is None:
            return False
        if self._loop is None:
            self._loop = Points(16, 0)
        self._loop.count = 0
        x, y = self.walls.corner(ring, wall, other)
        self._loop.add(x, y)
        edge = self.walls.edge(other)
        while edge != self.walls.edge(wall):
            self._loop.add(footprint.points.x[edge], footprint.points.y[edge])
            edge = footprint.edge_before(ring, edge)
        self.stretch.steps += self._loop.count
        return footprint.barriers.enter(self._loop)

    @cython.cfunc
    def _add_backbone(self, ring: cython.int, wall: cython.int, other: cython.int) -> cython.void:
        if self.walls.share_vertex(ring, wall, other):
            self._add(other, 0)
        else:
            self.walls.meet(ring, wall, other)
            self.stretch.bend(other, self.walls.length(other))
            self._add(other, self.stretch.area())

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _add(self, target: cython.int, area: float) -> cython.int:
        shortcut = self.targets.push(target)
        if shortcut == len(self.areas):
            self.areas = grown_floats(self.areas, shortcut + shortcut // 2 + 16)
        self.areas[shortcut] = area
        self.stretch.steps += _STEPS_TO_STORE
        return 0

    @cython.cfunc
    def between(self, wall: cython.int, target: cython.int) -> cython.int:
        """The shortcut, which must exist."""
        shortcut = self.starts[wall]
        while self.targets.items[shortcut] != target:
            shortcut += 1
        return shortcut

    @cython.cfunc
    @cython.inline
    def span(self, wall: cython.int, shortcut: cython.int, ring_size: cython.int) -> cython.int:
        """How many walls further round the ring it ends."""
        span = self.targets.items[shortcut] - wall
        return span if span > 0 else span + ring_size


@cython.cfunc
def _idle_walls(walls: Walls) -> Flags:
    """A block's wall comes in pieces where it was prolonged. The longest stands for them all."""
    is_idle = new_flags(walls.count)
    if walls.footprint.clearance == 0:
        return is_idle
    for ring in range(walls.first_ring, walls.ring_stop):
        longest = walls.start(ring)
        for wall in range(longest + 1, walls.stop(ring)):
            poll()
            sine: float = walls.dx(longest) * walls.dy(wall) - walls.dy(longest) * walls.dx(wall)
            cosine = walls.dx(longest) * walls.dx(wall) + walls.dy(longest) * walls.dy(wall)
            if abs(sine) > _STRAIGHT_SINE or cosine < 0:
                longest = wall
            elif walls.length(wall) > walls.length(longest):
                is_idle[longest], longest = True, wall
            else:
                is_idle[wall] = True
    return is_idle
