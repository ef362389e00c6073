"""Sets of polygons, each known by one number, so that a triangle can say who covers it."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll

UNCOVERED: Final = 0


@cython.final
@cython.cclass
class Covers:
    """Sorted lists that share their tails. Part p alone is cover p + 1."""

    firsts: IntList  # For each cover, its least part.
    rests: IntList  # The cover without that part.
    _known: dict[int, int]
    _skipped: IntList

    def __init__(self, part_count: cython.int) -> None:
        self.firsts, self.rests = IntList(part_count + 1), IntList(part_count + 1)
        self._known = {}
        self._skipped = IntList()
        for part in range(-1, part_count):
            self.firsts.push(part)
            self.rests.push(UNCOVERED)

    @cython.cfunc
    def has(self, cover: cython.int, part: cython.int) -> cython.bint:
        while cover != UNCOVERED and self.firsts.items[cover] < part:
            cover = self.rests.items[cover]
        return self.firsts.items[cover] == part

    @cython.cfunc
    def is_overlap(self, cover: cython.int) -> cython.bint:
        return self.rests.items[cover] != UNCOVERED

    @cython.cfunc
    def toggled(self, cover: cython.int, part: cython.int) -> cython.int:
        """The cover with the part if it lacks it, and else without."""
        while cover != UNCOVERED and self.firsts.items[cover] < part:
            self._skipped.push(self.firsts.items[cover])
            cover = self.rests.items[cover]
        if self.firsts.items[cover] == part:
            cover = self.rests.items[cover]
        else:
            cover = self._prefixed(part, cover)
        while self._skipped.size > 0:
            cover = self._prefixed(self._skipped.pop(), cover)
        return cover

    @cython.cfunc
    def _prefixed(self, part: cython.int, rest: cython.int) -> cython.int:
        if rest == UNCOVERED:
            return part + 1
        poll()
        key: cython.longlong = cython.cast(cython.longlong, rest) * 0x7FFFFFFF + part
        cover: cython.int = self._known.setdefault(key, self.firsts.size)
        if cover == self.firsts.size:
            self.firsts.push(part)
            self.rests.push(rest)
        return cover
