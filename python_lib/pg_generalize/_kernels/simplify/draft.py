"""A chain for every border, as of one round of repair."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.simplify.chain import Chain


@cython.final
@cython.no_gc
@cython.cclass
class BorderDraft:
    chain: Chain
    starts: IntList  # Border i has the vertices `starts[i]:starts[i + 1]` of `chain`.
    is_new: IntList  # For each vertex, whether the link that ends there was made in this round.

    def __init__(self, capacity: cython.int) -> None:
        self.chain = Chain(capacity)
        self.is_new = IntList(capacity)
        self.starts = IntList()
        self.starts.push(0)

    @cython.cfunc
    def mark(self, is_new: cython.bint) -> cython.void:
        """Sets `is_new` for the vertices that were added since the last call."""
        while self.is_new.size < self.chain.count:
            self.is_new.push(is_new)

    @cython.cfunc
    def end_border(self) -> cython.void:
        self.starts.push(self.chain.count)

    @cython.cfunc
    def copy(self, source: BorderDraft, first: cython.int, end: cython.int) -> cython.void:
        for vertex in range(first, end):
            self.chain.add_copy(source.chain, vertex)
        self.mark(False)

    @cython.cfunc
    @cython.inline
    def first(self, border: cython.int) -> cython.int:
        return self.starts.items[border]

    @cython.cfunc
    @cython.inline
    def last(self, border: cython.int) -> cython.int:
        return self.starts.items[border + 1] - 1

    @cython.cfunc
    def has_changed(self, border: cython.int) -> cython.bint:
        for vertex in range(self.first(border) + 1, self.last(border) + 1):
            if self.is_new.items[vertex]:
                return True
        return False


@cython.cfunc
@cython.exceptval(check=False)
def undirected(border: cython.int) -> cython.int:
    """In a list of borders, ~i is border i backwards."""
    return border if border >= 0 else ~border
