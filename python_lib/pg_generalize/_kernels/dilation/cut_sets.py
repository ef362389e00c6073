"""Sets of cuts that share their parts, so that a union takes constant time and room."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import LimitError
from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.interrupts import poll

NO_CUTS: Final = 0

_FIRST_COLLECTION: Final = 1 << 19
_MAX_HALVES: Final = 32_000_000


@cython.final
@cython.cclass
class CutSets:
    """A set is NO_CUTS, `~candidate` for one cut, or the index of a union's two halves."""

    _halves: IntList
    _next_collection: cython.int  # The size of `_halves` at which `keep_only` next frees them.

    def __init__(self) -> None:
        self._halves = IntList()
        self._halves.size = 2
        self._next_collection = _FIRST_COLLECTION

    @cython.cfunc
    def unite(self, first: cython.int, second: cython.int) -> cython.int:
        if first == NO_CUTS or second == NO_CUTS:
            return first + second
        if self._halves.size >= _MAX_HALVES:
            raise LimitError(f"needs more than {_MAX_HALVES // 2} partial solutions")
        self._halves.push(first)
        return self._halves.push(second) - 1

    @cython.cfunc
    def mark(self, cut_set: cython.int, cuts: Flags) -> cython.void:
        pending = IntList()
        pending.push(cut_set)
        while pending.size > 0:
            poll()
            cut_set = pending.pop()
            if cut_set < 0:
                cuts[~cut_set] = True
            elif cut_set != NO_CUTS:
                pending.push(self._halves.items[cut_set])
                pending.push(self._halves.items[cut_set + 1])

    @cython.cfunc
    def keep_only(self, cut_sets: Ints, count: cython.int) -> cython.void:
        """Now and then frees what `cut_sets[:count]` do not need, and renumbers those."""
        size = self._halves.size
        if size < self._next_collection:
            return
        halves = self._halves.items
        moved_to = new_ints(size // 2)
        for index in range(count):
            moved_to[max(cut_sets[index], 0) // 2] = 1
        for index in range(size - 1, 1, -1):
            if moved_to[index // 2]:
                poll()
                moved_to[max(halves[index], 0) // 2] = 1
        kept = 2
        for pair in range(1, size // 2):
            if moved_to[pair]:
                poll()
                moved_to[pair] = kept
                for index in range(2 * pair, 2 * pair + 2):
                    half = halves[index]
                    halves[kept] = moved_to[half // 2] if half > 0 else half
                    kept += 1
        for index in range(count):
            if cut_sets[index] > 0:
                cut_sets[index] = moved_to[cut_sets[index] // 2]
        self._halves.size = kept
        self._next_collection = kept + max(min(kept + count, _MAX_HALVES // 8), _FIRST_COLLECTION)
