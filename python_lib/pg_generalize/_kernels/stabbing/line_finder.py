"""The line that visits the most objects in order (Theorems 7 and 11).

Few objects ever bind. So beyond the first few, the beam sees only those that a trial line failed.
Each trial halves the lines that are left, and costs one walk along the objects.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.stabbing.beam import Beam
from pg_generalize._kernels.stabbing.constants import (
    BY_BOTH,
    BY_ENTRY,
    BY_EXIT,
    BY_POINTS,
    ENTRY,
    EXIT,
    FREE,
)
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.plane import TIE
from pg_generalize._kernels.stabbing.window import TurnWindow

_FIRST_FEW: Final = 8


@cython.final
@cython.cclass
class LineFinder:
    objects: Objects
    beam: Beam
    direction: Vector  # With `offset`, the line that was found.
    offset: float
    _binding: IntList  # The items that the beam sees, in order.
    _anywhere: TurnWindow
    _blocker: cython.int  # The item that the failure of the last `walk` conflicts with.

    def __init__(self, objects: Objects, order: cython.int) -> None:
        self.objects = objects
        self.beam = Beam(objects, order)
        self.direction = vector(1, 0)
        self.offset = 0.0
        self._binding = IntList()
        self._anywhere = TurnWindow(FREE, 0)
        self._blocker = -1

    @cython.cfunc
    def find(self, first: cython.int, end: cython.int) -> cython.int:
        """Stabs `first:end`, and returns the first object that no line reaches, or `end`."""
        binding = self._binding
        binding.size = 0
        self._anywhere.item = first
        for item in range(first, min(first + _FIRST_FEW, end)):
            binding.push(item)
        while True:
            self.beam.start(self._anywhere)
            for index in range(binding.size):
                item = binding.items[index]
                if item >= end or not self.beam.visit(item):
                    end = min(end, item)
                    break
            self.beam.lines.pick_middle()
            self.direction, self.offset = self.beam.lines.direction, self.beam.lines.offset
            if end <= first + _FIRST_FEW:
                return end
            failed = self.walk(first, end, self.direction, self.offset, -INFINITY)
            if failed == end:
                return end
            known = binding.size
            self._bind(self._blocker)
            self._bind(failed)
            if binding.size == known:
                return failed  # The lines that are left are too few to tell from rounding.

    @cython.cfunc
    def _bind(self, item: cython.int) -> cython.void:
        binding = self._binding
        at: cython.int = binding.size
        while at > 0 and binding.items[at - 1] > item:
            at -= 1
        if at > 0 and binding.items[at - 1] == item:
            return
        for moved in range(binding.push(item), at, -1):
            binding.items[moved] = binding.items[moved - 1]
        binding.items[at] = item

    @cython.cfunc
    def walk(
        self, first: cython.int, end: cython.int, direction: Vector, offset: float, start: float
    ) -> cython.int:
        """The first object that a line fails to visit from the position `start` on, or `end`."""
        objects = self.objects
        order = self.beam.order
        entered = exited = start
        latest = first
        for item in range(first, end):
            poll()
            self._blocker = item
            if not objects.meets(item, direction, offset):
                return item
            self._blocker = latest
            entry = objects.crossing(item, ENTRY, direction, offset)
            leaving = objects.crossing(item, EXIT, direction, offset)
            if (
                (order in (BY_ENTRY, BY_BOTH) and entry < entered - TIE)
                or (order in (BY_EXIT, BY_BOTH) and leaving < exited - TIE)
                or (order == BY_POINTS and leaving < entered - TIE)
            ):
                return item
            if order != BY_POINTS or entry > entered:
                entered, exited, latest = entry, leaving, item
        return end
