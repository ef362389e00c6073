"""Vertices of a result, each with the position on the input that it stands for."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import fabs

from pg_generalize._kernels.geometry.arrays import grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats

# A double has room for so many steps of t beside any vertex index.
_STEPS: Final = 268_435_456.0
# In radii. On a longer segment those steps would be too coarse.
_LONGEST_STEPPED: Final = 65_536.0


@cython.final
@cython.cclass
class Chain:
    """A growing table. Link v runs from vertex v to vertex v + 1, if both are on one border."""

    x: Floats
    y: Floats
    position: Floats  # A vertex index of the input, plus the parameter t along the next segment.
    count: cython.int

    def __init__(self, capacity: cython.int) -> None:
        self.x = new_floats(capacity)
        self.y = new_floats(capacity)
        self.position = new_floats(capacity)
        self.count = 0

    @cython.cfunc
    @cython.inline
    def add(self, x: float, y: float, position: float) -> cython.int:
        if self.count == len(self.x):
            self._grow()
        self.x[self.count], self.y[self.count], self.position[self.count] = x, y, position
        self.count += 1
        return self.count - 1

    @cython.cfunc
    def add_copy(self, source: Chain, vertex: cython.int) -> cython.int:
        return self.add(source.x[vertex], source.y[vertex], source.position[vertex])

    @cython.cfunc
    @cython.inline
    def move(self, vertex: cython.int, x: float, y: float, position: float) -> cython.void:
        self.x[vertex] = x
        self.y[vertex] = y
        self.position[vertex] = position

    @cython.cfunc
    def _grow(self) -> cython.void:
        capacity = 2 * self.count + 16
        self.x = grown_floats(self.x, capacity)
        self.y = grown_floats(self.y, capacity)
        self.position = grown_floats(self.position, capacity)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def vertex_at_or_before(position: float) -> cython.int:
    """Positions are never negative, so a cast rounds them down."""
    return cython.cast(cython.int, position)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def vertex_at_or_after(position: float) -> cython.int:
    return cython.cast(cython.int, position) + (cython.cast(cython.int, position) < position)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def position_on(vertex: cython.int, t: float, length: float, radius: float) -> float:
    """Rounded down alike for every index, so that a border does not depend on those before it."""
    if length <= _LONGEST_STEPPED * radius:
        return vertex + cython.cast(cython.int, t * _STEPS) / _STEPS
    position = vertex + t
    return position if position - vertex <= t else position * (1 - DBL_EPSILON)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def roughly_clamped(value: float, low: float, high: float) -> float:
    """Up to rounding. `min` and `max` with a constant become branches, which are mispredicted."""
    return 0.5 * (low + high + (fabs(value - low) - fabs(value - high)))
