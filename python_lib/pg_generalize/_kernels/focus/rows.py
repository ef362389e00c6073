"""Affine functions of a few unknowns each: a sparse matrix by rows, with a constant for each."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll


@cython.final
@cython.cclass
class SparseRows:
    """Row r has the terms `starts[r]:starts[r + 1]`. `add` and `shift` write the open row."""

    count: cython.int
    starts: IntList
    unknowns: IntList  # For each term.
    factors: Floats
    constants: Floats  # For each row, and the open one.

    def __init__(self, rows: cython.int, terms: cython.int) -> None:
        """With room for so many."""
        self.starts, self.unknowns = IntList(rows + 1), IntList(terms)
        self.factors, self.constants = new_floats(terms), new_floats(rows + 1)
        self.starts.push(0)

    @cython.cfunc
    def add(self, unknown: cython.int, factor: float) -> cython.void:
        for term in range(self.starts.items[self.count], self.unknowns.size):
            if self.unknowns.items[term] == unknown:
                self.factors[term] += factor
                return
        added = self.unknowns.push(unknown)
        if added == len(self.factors):
            self.factors = grown_floats(self.factors, 2 * added + 16)
        self.factors[added] = factor

    @cython.cfunc
    def shift(self, constant: float) -> cython.void:
        self.constants[self.count] += constant

    @cython.cfunc
    def end_row(self) -> cython.void:
        poll()
        self.count = self.starts.push(self.unknowns.size)
        if self.count == len(self.constants):
            self.constants = grown_floats(self.constants, 2 * self.count)

    @cython.cfunc
    @cython.inline
    def slope(self, row: cython.int, direction: Floats) -> float:
        total: float = 0.0
        for term in range(self.starts.items[row], self.starts.items[row + 1]):
            total += self.factors[term] * direction[self.unknowns.items[term]]
        return total

    @cython.cfunc
    @cython.inline
    def add_multiple(self, row: cython.int, multiple: float, target: Floats) -> cython.void:
        for term in range(self.starts.items[row], self.starts.items[row + 1]):
            target[self.unknowns.items[term]] += multiple * self.factors[term]

    @cython.cfunc
    def squared_norm(self, row: cython.int) -> float:
        total: float = 0.0
        for term in range(self.starts.items[row], self.starts.items[row + 1]):
            total += self.factors[term] * self.factors[term]
        return total
