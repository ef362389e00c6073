"""The places proposed for one level of the search, of which it takes the farthest of each kind.

A proposal stands for the position where the input leaves its disc. The bearing of that exit tells
where in the tube the proposal lies, so those with bearings in one sector are alike.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import copysign, fabs, sqrt

from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.chain import Chain, position_on, vertex_at_or_before
from pg_generalize._kernels.simplify.tube import Tube

_SECTORS: Final = 24
_NONE: Final = -1


@cython.final
@cython.cclass
class Proposals:
    places: Chain  # Until `rank`, a position is only the last vertex near the place.
    parents: IntList  # For each, the state that it was seen from.
    front: float  # Only those count that stand for positions beyond this one.
    _end: float  # None stands for a position beyond this one.
    _tube: Tube
    _sectors: IntList  # For each.
    _leaders: Ints  # For each sector, its farthest proposal.
    _reaches: Floats  # And the position of that, or else `front`.
    _latest: Ints  # For each sector, the start of a list of its proposals.
    _earlier: IntList  # For each proposal, the next in that list.
    _ranking: IntList  # The sectors that are still to be taken, the farthest last.

    def __init__(self, tube: Tube) -> None:
        self._tube = tube
        self.places = Chain(96)
        self.parents, self._sectors, self._earlier = IntList(96), IntList(96), IntList(96)
        self._leaders, self._latest = new_ints(_SECTORS), new_ints(_SECTORS)
        self._reaches = new_floats(_SECTORS)
        self._ranking = IntList(_SECTORS)

    @cython.cfunc
    def start_level(self, front: float, end: float) -> cython.void:
        self.places.count = self.parents.size = 0
        self.front, self._end = front, end

    @cython.cfunc
    @cython.inline
    def add(self, x: float, y: float, vertex: cython.int, parent: cython.int) -> cython.void:
        """For a place near the segment from `vertex`. It goes on while the input stays near."""
        tube = self._tube
        while vertex + 1 < self._end:
            dx, dy = tube.x[vertex + 1] - x, tube.y[vertex + 1] - y
            radius = tube.radius[vertex + 1] - 0.5 * tube.rounding
            if tube.frames.squared(vertex + 1, dx, dy) > radius * radius:
                break
            vertex += 1
            poll()
        if vertex + 1 > self.front:
            self.places.add(x, y, vertex)
            self.parents.push(parent)

    @cython.cfunc
    def rank(self) -> cython.void:
        """Ends the adding. In separate loops, the roots of many proposals are taken at once."""
        self._sectors.size = self._earlier.size = self._ranking.size = 0
        for proposal in range(self.places.count):
            self._find_exit(proposal)
        for sector in range(_SECTORS):
            self._reaches[sector], self._latest[sector] = self.front, _NONE
        for proposal in range(self.places.count):
            sector = self._sectors.items[proposal]
            self._latest[sector] = self._earlier.push(self._latest[sector])
            self._compete(proposal, sector)
        for sector in range(_SECTORS):
            if self._reaches[sector] > self.front:
                self._rank(sector)

    @cython.cfunc
    @cython.inline
    def _find_exit(self, proposal: cython.int) -> cython.void:
        """Sets the proposal's position and sector. It remains to ask if the tube holds it."""
        tube, places = self._tube, self.places
        vertex = vertex_at_or_before(places.position[proposal])
        dx, dy = tube.x[vertex + 1] - tube.x[vertex], tube.y[vertex + 1] - tube.y[vertex]
        dx, dy = tube.frames.local(vertex, dx, dy)
        x, y = places.x[proposal] - tube.x[vertex], places.y[proposal] - tube.y[vertex]
        x, y = tube.frames.local(vertex, x, y)
        squared = dx * dx + dy * dy
        t = 0.0
        if squared > 1e-300:
            scale = 1 / squared
            along, across = (x * dx + y * dy) * scale, (y * dx - x * dy) * scale
            radius = tube.radius[vertex] - 0.5 * tube.rounding
            t = along + sqrt(fabs(radius * radius * scale - across * across))
            t = max(t, 0.0) if t < 1 else 1 - DBL_EPSILON
            position = min(position_on(vertex, t, sqrt(squared), radius), self._end)
            places.position[proposal] = max(places.position[proposal], position)
        self._sectors.push(_sector(t * dx - x, t * dy - y))

    @cython.cfunc
    @cython.inline
    def _compete(self, proposal: cython.int, sector: cython.int) -> cython.void:
        """Without a branch, since none could be predicted."""
        position = self.places.position[proposal]
        is_ahead: cython.int = position > self._reaches[sector]
        self._leaders[sector] += is_ahead * (proposal - self._leaders[sector])
        self._reaches[sector] = max(self._reaches[sector], position)

    @cython.cfunc
    @cython.inline
    def _rank(self, sector: cython.int) -> cython.void:
        ranking = self._ranking
        slot = ranking.push(sector)
        while slot > 0 and self._reaches[ranking.items[slot - 1]] > self._reaches[sector]:
            ranking.items[slot] = ranking.items[slot - 1]
            slot -= 1
        ranking.items[slot] = sector

    @cython.cfunc
    def take(self) -> cython.int:
        """The farthest proposal that is unlike those taken, or -1."""
        return self._leaders[self._ranking.pop()] if self._ranking.size > 0 else -1

    @cython.cfunc
    def refuse(self, proposal: cython.int) -> cython.void:
        """Lets the next in its sector stand in for one that was taken."""
        poll()
        sector = self._sectors.items[proposal]
        self._reaches[sector] = self.places.position[proposal] = self.front
        other = self._latest[sector]
        while other != _NONE:
            self._compete(other, sector)
            other = self._earlier.items[other]
        if self._reaches[sector] > self.front:
            self._rank(sector)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _sector(dx: float, dy: float) -> cython.int:
    """By the way round a diamond, from 0 to 4, which stands in for the angle."""
    way = 2 + copysign(1 + dx / (fabs(dx) + fabs(dy) + 1e-300), dy)
    return cython.cast(cython.int, way * (0.25 * _SECTORS - 1e-9))
