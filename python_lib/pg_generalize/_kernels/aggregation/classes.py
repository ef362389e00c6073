"""The distances between classes and their least areas. Classes are numbered from 0."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll


@cython.final
@cython.cclass
class ClassTable:
    """It is sparse, since each member may have a class of its own. What it leaves out is 1."""

    count: cython.int
    min_areas: Floats
    starts: Ints  # The entries of class c are `starts[c]:starts[c + 1]`. One is for c itself.
    targets: Ints  # For each entry, the new class, in rising order.
    distances: Floats

    def __init__(self, min_areas: list[float], rows: dict[int, dict[int, float]]) -> None:
        self.count = len(min_areas)
        self.min_areas = new_floats(self.count)
        self.starts = new_ints(self.count + 1)
        self.distances = new_floats(self.count + sum([len(row) for row in rows.values()]))
        targets = IntList()
        for old in range(self.count):
            self.min_areas[old] = min_areas[old]
            for new, distance in sorted(({old: 0.0} | rows.get(old, {})).items()):
                poll()
                self.distances[targets.push(new)] = distance
            self.starts[old + 1] = targets.size
        self.targets = targets.view()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def distance(self, old: cython.int, new: cython.int) -> float:
        low: cython.int = self.starts[old]
        high: cython.int = self.starts[old + 1]
        while high - low > 1:
            middle: cython.int = (low + high) >> 1
            if self.targets[middle] <= new:
                low = middle
            else:
                high = middle
        return self.distances[low] if self.targets[low] == new else 1.0
