"""The places proposed for one level of the search, of which it takes the farthest of each kind.

A proposal stands for the position where the input leaves its disc. The bearing of that exit tells
where in the tube the proposal lies, so those with bearings in one sector are alike.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import copysign, fabs

from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.tube import Tube

_SECTORS: Final = 24
_REFUSED: Final = -1


@cython.final
@cython.cclass
class Proposals:
    places: Chain
    parents: IntList  # For each, the state that it was seen from.
    front: float  # All stand for positions beyond this one.
    _tube: Tube
    _sectors: IntList  # For each.
    _leaders: Ints  # For each sector, its farthest proposal.
    _reaches: Floats  # And the position of that, or else `front`.
    _ranking: IntList  # The sectors that are still to be taken, the farthest last.

    def __init__(self, tube: Tube) -> None:
        self._tube = tube
        self.places = Chain(96)
        self.parents, self._sectors, self._ranking = IntList(96), IntList(96), IntList(_SECTORS)
        self._leaders = new_ints(_SECTORS)
        self._reaches = new_floats(_SECTORS)

    @cython.cfunc
    def start_level(self, front: float) -> cython.void:
        self.places.count = self.parents.size = self._sectors.size = self._ranking.size = 0
        self.front = front
        for sector in range(_SECTORS):
            self._reaches[sector] = front

    @cython.cfunc
    @cython.inline
    def add(self, x: float, y: float, position: float, parent: cython.int) -> cython.void:
        tube = self._tube
        dx, dy = tube.x_from(x, position), tube.y_from(y, position)
        dx, dy = tube.frames.local(vertex_at_or_before(position), dx, dy)
        sector = _sector(dx, dy)
        self.places.add(x, y, position)
        self.parents.push(parent)
        self._enter(self._sectors.push(sector), sector, position)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _enter(self, proposal: cython.int, sector: cython.int, position: float) -> cython.int:
        """Without a branch, since none could be predicted."""
        is_ahead: cython.int = position > self._reaches[sector]
        self._leaders[sector] += is_ahead * (proposal - self._leaders[sector])
        self._reaches[sector] = max(self._reaches[sector], position)
        return 0

    @cython.cfunc
    def rank(self) -> cython.void:
        """Ends the adding."""
        for sector in range(_SECTORS):
            if self._reaches[sector] > self.front:
                self._rank(sector)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _rank(self, sector: cython.int) -> cython.int:
        ranking = self._ranking
        slot = ranking.push(sector)
        while slot > 0 and self._reaches[ranking.items[slot - 1]] > self._reaches[sector]:
            ranking.items[slot] = ranking.items[slot - 1]
            slot -= 1
        ranking.items[slot] = sector
        return 0

    @cython.cfunc
    @cython.exceptval(-2)
    def take(self) -> cython.int:
        """The farthest proposal that is unlike those taken, or -1."""
        return self._leaders[self._ranking.pop()] if self._ranking.size > 0 else -1

    @cython.cfunc
    def refuse(self, proposal: cython.int) -> cython.void:
        """Lets the next in its sector stand in for one that was taken."""
        poll()
        sector = self._sectors.items[proposal]
        self._sectors.items[proposal] = _REFUSED
        self._reaches[sector] = self.front
        for other in range(self._sectors.size):
            if self._sectors.items[other] == sector:
                self._enter(other, sector, self.places.position[other])
        if self._reaches[sector] > self.front:
            self._rank(sector)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _sector(dx: float, dy: float) -> cython.int:
    """By the way round a diamond, from 0 to 4, which stands in for the angle."""
    way = 2 + copysign(1 + dx / (fabs(dx) + fabs(dy) + 1e-300), dy)
    return min(cython.cast(cython.int, way * (0.25 * _SECTORS)), _SECTORS - 1)
