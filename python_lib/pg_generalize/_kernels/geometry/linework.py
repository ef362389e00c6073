"""Directed segments in no order: the input of a triangulation."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points

_Coordinates = tuple[list[float], list[float]]


@cython.final
@cython.no_gc
@cython.cclass
class Linework:
    """Segment i runs from point `starts[i]` to point `ends[i]`. Points may repeat.

    A segment bounds an area on its left, unless it is part of a line.
    """

    points: Points
    starts: IntList
    ends: IntList
    line_numbers: IntList  # From 1. Segments of areas have 0, or lie past the end of this list.

    def __init__(self, capacity: cython.int, extra_count: cython.int) -> None:
        self.points = Points(capacity, extra_count)
        self.starts = IntList(capacity)
        self.ends = IntList(capacity)
        self.line_numbers = IntList(0)

    @cython.cfunc
    def add_segment(self, start: cython.int, end: cython.int) -> cython.void:
        """A segment without length is left out."""
        poll()
        if not self.points.coincide(start, end):
            self.starts.push(start)
            self.ends.push(end)

    @cython.cfunc
    @cython.inline
    def add_box(self, corner: cython.int, opposite: cython.int) -> cython.void:
        """For an index: a box as its diagonal, which may have no length."""
        self.starts.push(corner)
        self.ends.push(opposite)

    @cython.cfunc
    def add_line_segment(
        self, start: cython.int, end: cython.int, line_number: cython.int
    ) -> cython.void:
        while self.line_numbers.size < self.starts.size:
            self.line_numbers.push(0)
        self.add_segment(start, end)
        if self.line_numbers.size < self.starts.size:
            self.line_numbers.push(line_number)

    @cython.cfunc
    def line_number(self, segment: cython.int) -> cython.int:
        return self.line_numbers.items[segment] if segment < self.line_numbers.size else 0

    @cython.cfunc
    def add_ring(
        self, source: Points, first: cython.int, end: cython.int, direction: cython.int
    ) -> cython.void:
        """Adds the ring `first:end`, counter-clockwise for direction 1 and clockwise for -1."""
        if end - first > 1 and source.coincide(first, end - 1):
            end -= 1
        reverse: cython.bint = source.ring_direction(first, end) * direction < 0
        offset = self.points.count
        for index in range(first, end):
            self.points.add_copy(source, index)
        previous = self.points.count - 1
        for index in range(offset, self.points.count):
            if reverse:
                self.add_segment(index, previous)
            else:
                self.add_segment(previous, index)
            previous = index

    @cython.cfunc
    def end_coordinates(self, first: cython.int, second: cython.int) -> _Coordinates:
        """The x and the y of two segments' four ends, as `rational` takes them."""
        a, b = self.starts.items[first], self.ends.items[first]
        c, d = self.starts.items[second], self.ends.items[second]
        x, y = self.points.x, self.points.y
        return [x[a], x[b], x[c], x[d]], [y[a], y[b], y[c], y[d]]
