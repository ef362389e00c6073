"""Zero-filled typed arrays, without NumPy.

Small arrays are slices of a shared block, which is freed with its last slice. A buffer object
for each would cost more than all the geometry of a building.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.memory import mapped_zeros

_BLOCK: Final = 8192
_SMALL: Final = 512
_LARGE_BYTES: Final = 1 << 21


@cython.final
@cython.no_gc
@cython.cclass
class _Blocks:
    """The current block of each type, and how much of it is given out."""

    flags: Flags
    ints: Ints
    floats: Floats
    flags_used: cython.Py_ssize_t
    ints_used: cython.Py_ssize_t
    floats_used: cython.Py_ssize_t

    def __init__(self) -> None:
        self.flags = _allocate_flags(_BLOCK)
        self.ints = _allocate_ints(_BLOCK)
        self.floats = _allocate_floats(_BLOCK)


@cython.cfunc
def _zeros(size: cython.Py_ssize_t) -> memoryview:
    return memoryview(bytearray(size)) if size < _LARGE_BYTES else mapped_zeros(size)


@cython.cfunc
def _allocate_flags(count: cython.Py_ssize_t) -> Flags:
    return _zeros(count)


@cython.cfunc
def _allocate_ints(count: cython.Py_ssize_t) -> Ints:
    return _zeros(4 * count).cast("i")


@cython.cfunc
def _allocate_floats(count: cython.Py_ssize_t) -> Floats:
    return _zeros(8 * count).cast("d")


_blocks = cython.declare(_Blocks, _Blocks())
# glibc keeps twice as much free heap as the largest block that it has freed. Without this one, it
# gives each row's arrays back to the system, and the next row spends a tenth of its time on faults.
bytes(_LARGE_BYTES)


@cython.cfunc
def new_flags(count: cython.Py_ssize_t) -> Flags:
    if not 0 <= count <= _SMALL:
        return _allocate_flags(count)
    if _blocks.flags_used + count >= _BLOCK:
        _blocks.flags = _allocate_flags(_BLOCK)
        _blocks.flags_used = 0
    _blocks.flags_used += count
    return _blocks.flags[_blocks.flags_used - count : _blocks.flags_used]


@cython.cfunc
def new_ints(count: cython.Py_ssize_t) -> Ints:
    if not 0 <= count <= _SMALL:
        return _allocate_ints(count)
    if _blocks.ints_used + count >= _BLOCK:
        _blocks.ints = _allocate_ints(_BLOCK)
        _blocks.ints_used = 0
    _blocks.ints_used += count
    return _blocks.ints[_blocks.ints_used - count : _blocks.ints_used]


@cython.cfunc
def new_floats(count: cython.Py_ssize_t) -> Floats:
    if not 0 <= count <= _SMALL:
        return _allocate_floats(count)
    if _blocks.floats_used + count >= _BLOCK:
        _blocks.floats = _allocate_floats(_BLOCK)
        _blocks.floats_used = 0
    _blocks.floats_used += count
    return _blocks.floats[_blocks.floats_used - count : _blocks.floats_used]


@cython.cfunc
def full_ints(count: cython.Py_ssize_t, value: cython.int) -> Ints:
    items = new_ints(count)
    for index in range(count):
        items[index] = value
    return items


@cython.cfunc
def full_floats(count: cython.Py_ssize_t, value: float) -> Floats:
    items = new_floats(count)
    for index in range(count):
        items[index] = value
    return items


@cython.cfunc
def grown_floats(old: Floats, count: cython.Py_ssize_t) -> Floats:
    """A longer array that starts with `old`."""
    new = new_floats(count)
    for index in range(len(old)):
        new[index] = old[index]
    return new


@cython.final
@cython.no_gc
@cython.freelist(32)
@cython.cclass
class IntList:
    """A growing list or stack. Its content is `items[:size]`."""

    items: Ints
    size: cython.int

    def __init__(self, capacity: cython.int = 16) -> None:
        self.items = new_ints(capacity)
        self.size = 0

    @cython.cfunc
    def view(self) -> Ints:
        return self.items[: self.size]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _grow(self) -> cython.int:
        longer = new_ints(2 * self.size + 16)
        for index in range(self.size):
            longer[index] = self.items[index]
        self.items = longer
        return 0

    @cython.cfunc
    @cython.inline
    def push(self, item: cython.int) -> cython.int:
        """Appends `item` and returns its index."""
        if self.size == len(self.items):
            self._grow()
        self.items[self.size] = item
        self.size += 1
        return self.size - 1

    @cython.cfunc
    @cython.inline
    def pop(self) -> cython.int:
        self.size -= 1
        return self.items[self.size]
