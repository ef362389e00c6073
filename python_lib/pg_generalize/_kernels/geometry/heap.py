"""A priority queue of integers."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats


@cython.final
@cython.no_gc
@cython.cclass
class MinHeap:
    _items: IntList
    _keys: Floats

    def __init__(self) -> None:
        self._items = IntList()
        self._keys = new_floats(16)

    @cython.cfunc
    @cython.inline
    def is_empty(self) -> cython.bint:
        return self._items.size == 0

    @cython.cfunc
    def clear(self) -> cython.void:
        self._items.size = 0

    @cython.cfunc
    def push(self, item: cython.int, key: float) -> cython.void:
        slot = self._items.push(item)
        if slot == len(self._keys):
            self._keys = grown_floats(self._keys, 2 * slot)
        while slot > 0 and self._keys[(slot - 1) // 2] > key:
            self._items.items[slot] = self._items.items[(slot - 1) // 2]
            self._keys[slot] = self._keys[(slot - 1) // 2]
            slot = (slot - 1) // 2
        self._items.items[slot] = item
        self._keys[slot] = key

    @cython.cfunc
    def pop(self) -> cython.int:
        """Removes the item with the least key."""
        least = self._items.items[0]
        item = self._items.pop()
        size = self._items.size
        key = self._keys[size]
        slot = 0
        while 2 * slot + 1 < size:
            child = 2 * slot + 1
            if child + 1 < size:
                # Added, not branched on: no processor can predict it.
                child += cython.cast(cython.int, self._keys[child + 1] < self._keys[child])
            if self._keys[child] >= key:
                break
            self._items.items[slot] = self._items.items[child]
            self._keys[slot] = self._keys[child]
            slot = child
        self._items.items[slot] = item
        self._keys[slot] = key
        return least
