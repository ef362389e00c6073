"""Remembers where each place in the plane came from, so a kept vertex comes back bit for bit."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy

from pg_generalize._kernels.geometry.arrays import new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.globe.sphere import vector_of
from pg_generalize._kernels.globe.survey import SLACK

_MIXER: Final[cython.ulonglong] = 0x9E3779B97F4A7C15


@cython.final
@cython.cclass
class Origins:
    """A hash table with linear probing. The first origin of a place stands."""

    lonlat: Points  # For each entry.
    _places: Points
    _slots: Ints  # 1 + an entry, or 0. Their number is a power of two.

    def __init__(self, capacity: cython.int) -> None:
        self.lonlat = Points(capacity, 0)
        self._places = Points(capacity, 0)
        size = 16
        while size < 2 * capacity:
            size *= 2
        self._slots = new_ints(size)

    @cython.cfunc
    def add(self, x: float, y: float, lon: float, lat: float) -> cython.void:
        """At most `capacity` different places may be added."""
        slot = self._slot(x, y)
        if self._slots[slot] == 0:
            self._slots[slot] = 1 + self._places.add(x, y)
            self.lonlat.add(lon, lat)

    @cython.cfunc
    def find(self, x: float, y: float) -> cython.int:
        """The entry, or NONE."""
        entry = self._slots[self._slot(x, y)]
        return entry - 1 if entry else NONE

    @cython.cfunc
    def _slot(self, x: float, y: float) -> cython.int:
        mask: cython.int = len(self._slots) - 1
        mixed: cython.ulonglong = _mixed(_mixed(0, x), y)
        slot = cython.cast(cython.int, mixed >> 34) & mask
        while True:
            poll()
            entry = self._slots[slot] - 1
            if entry < 0 or (self._places.x[entry] == x and self._places.y[entry] == y):
                return slot
            slot = (slot + 1) & mask


@cython.cfunc
@cython.exceptval(check=False)
def _mixed(seed: cython.ulonglong, value: float) -> cython.ulonglong:
    bits: cython.ulonglong = 0
    if value != 0:  # Zero has two spellings.
        memcpy(cython.address(bits), cython.address(value), 8)
    bits = (bits ^ seed) * _MIXER
    return (bits ^ (bits >> 32)) * _MIXER


@cython.cfunc
def has_other_spellings(geometry: Geometry) -> cython.bint:
    for vertex in range(geometry.points.count):
        if _is_ambiguous(geometry.points, vertex):
            return True
    return False


@cython.cfunc
def respell(result: Geometry, source: Geometry) -> cython.void:
    """Gives a member back its own longitudes, where a neighbour has others for the same place."""
    spellings: dict[object, list[float]] = {}
    for vertex in range(source.points.count):
        poll()
        if _is_ambiguous(source.points, vertex):
            spellings.setdefault(_place(source.points, vertex), []).append(source.points.x[vertex])
    for vertex in range(result.points.count):
        poll()
        if _is_ambiguous(result.points, vertex):
            own = spellings.get(_place(result.points, vertex))
            if own is not None and result.points.x[vertex] not in own:
                result.points.x[vertex] = own[0]


@cython.cfunc
def _is_ambiguous(lonlat: Points, vertex: cython.int) -> cython.bint:
    lon: float = fabs(lonlat.x[vertex])
    return lon == 0 or lon == 360 or 180 <= lon <= 180 + SLACK or fabs(lonlat.y[vertex]) >= 90


@cython.cfunc
def _place(lonlat: Points, vertex: cython.int) -> object:
    x, y, z = vector_of(lonlat.x[vertex], lonlat.y[vertex])
    return x, y, z
