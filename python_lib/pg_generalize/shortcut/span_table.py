"""A hash table from a state and a span of positions to a cost and a choice."""

import cython
from cython.cimports.pg_generalize.geometry.arrays import new_floats, new_ints, new_longs
from cython.cimports.pg_generalize.geometry.half_edges import NONE
from cython.cimports.pg_generalize.geometry.interrupts import poll

_GOLDEN_RATIO_BITS = cython.declare(cython.ulonglong, 0x9E3779B97F4A7C15)


@cython.cfunc
@cython.exceptval(check=False)
def _key(state: cython.longlong, start: cython.longlong, end: cython.longlong) -> cython.longlong:
    """Never zero, which marks a free slot, because `end` is not."""
    return state << 62 | start << 31 | end


@cython.final
@cython.no_gc
@cython.cclass
class SpanTable:
    def __init__(self) -> None:
        self.size = 0
        self._allocate(6)

    @cython.cfunc
    def _allocate(self, bits: cython.int) -> cython.void:
        self._bits = bits
        self._keys = new_longs(1 << bits)
        self.cost = new_floats(1 << bits)
        self.choice = new_ints(1 << bits)

    @cython.cfunc
    @cython.exceptval(-1)
    def _slot(self, key: cython.longlong) -> cython.int:
        slot = cython.cast(cython.int, (key * _GOLDEN_RATIO_BITS) >> (64 - self._bits))
        while self._keys[slot] != key and self._keys[slot] != 0:
            slot = (slot + 1) & ((1 << self._bits) - 1)
        return slot

    @cython.cfunc
    @cython.exceptval(-2)
    def find(self, state: cython.int, start: cython.int, end: cython.int) -> cython.int:
        """The index into `cost` and `choice`, which holds until the next `store`, or NONE."""
        slot = self._slot(_key(state, start, end))
        return slot if self._keys[slot] != 0 else NONE

    @cython.cfunc
    def store(
        self, state: cython.int, start: cython.int, end: cython.int, cost: float, choice: cython.int
    ) -> cython.void:
        if 2 * self.size >= len(self._keys):
            old_keys, old_cost, old_choice = self._keys, self.cost, self.choice
            self._allocate(self._bits + 1)
            for old in range(len(old_keys)):
                if old_keys[old] != 0:
                    poll()
                    slot = self._slot(old_keys[old])
                    self._keys[slot] = old_keys[old]
                    self.cost[slot] = old_cost[old]
                    self.choice[slot] = old_choice[old]
        key = _key(state, start, end)
        slot = self._slot(key)
        self.size += self._keys[slot] == 0
        self._keys[slot] = key
        self.cost[slot] = cost
        self.choice[slot] = choice
