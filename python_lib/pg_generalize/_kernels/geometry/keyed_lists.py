"""A linked list of numbers for each key."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll


@cython.final
@cython.cclass
class KeyedLists:
    """An entry is an index of `values`. Entry 0 ends a list."""

    latest: Ints  # For each key, its last entry.
    values: IntList
    earlier: IntList  # For each entry, the one before it in its list.

    def __init__(self, key_count: cython.int) -> None:
        self.latest = new_ints(key_count)
        self.values, self.earlier = IntList(), IntList()
        self.values.push(0)
        self.earlier.push(0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def count(self) -> cython.int:
        return self.values.size - 1

    @cython.cfunc
    @cython.inline
    def add(self, key: cython.int, value: cython.int) -> cython.void:
        self.earlier.push(self.latest[key])
        self.latest[key] = self.values.push(value)

    @cython.cfunc
    @cython.inline
    def has(self, key: cython.int, value: cython.int) -> cython.bint:
        entry: cython.int = self.latest[key]
        while entry != 0 and self.values.items[entry] != value:
            entry = self.earlier.items[entry]
        return entry != 0

    @cython.cfunc
    def read(self, key: cython.int, found: IntList) -> cython.void:
        """Sets `found` to the key's values, from the last to the first."""
        found.size = 0
        entry = self.latest[key]
        while entry != 0:
            poll()
            found.push(self.values.items[entry])
            entry = self.earlier.items[entry]
