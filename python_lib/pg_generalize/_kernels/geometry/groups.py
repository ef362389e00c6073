"""Disjoint sets of integers: union-find with path halving. A set's root is its least member."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.sorting import identity


@cython.final
@cython.cclass
class Groups:
    _parent: Ints

    def __init__(self, count: cython.int) -> None:
        self._parent = identity(count)

    @cython.cfunc
    def find(self, item: cython.int) -> cython.int:
        while self._parent[item] != item:
            self._parent[item] = self._parent[self._parent[item]]
            item = self._parent[item]
        return item

    @cython.cfunc
    def join(self, a: cython.int, b: cython.int) -> cython.bint:
        """False if they were in one group already."""
        a, b = self.find(a), self.find(b)
        self._parent[max(a, b)] = min(a, b)
        return a != b
