"""Decides, exactly, whether a move keeps the topology.

It does if the links that change meet others only at their joints, before and after, and nothing
lies between their two courses. Links that do meet another stay as they are, and so do their
crossings. The guard also refuses new spikes, and keeps straight joints straight and others bent.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.segments import meet, overlap_from, ray_crossing
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.chain import Chain
from pg_generalize._kernels.simplify.close_fit.move import END, START, Move
from pg_generalize._kernels.simplify.close_fit.rooms import Rooms
from pg_generalize._kernels.simplify.draft import BorderDraft

# So few vertices need no index.
_FEW: Final = 24
# Counted in links that the index returns. The fit ends there, as in a star of fine spikes.
_BASE_WORK: Final[cython.longlong] = 100_000
_WORK_PER_VERTEX: Final[cython.longlong] = 500
# A spike is sharper than 30°.
_SPIKE_COSINE: Final = 0.866


@cython.final
@cython.cclass
class Guard:
    """Only the links that start at `first:end` are obstacles. A lone point is a link to itself."""

    move: Move
    is_fixed: Flags  # The vertices that are not free. The caller may add to them.
    first: cython.int
    end: cython.int
    work: Work
    _is_node: Flags
    _is_point: Flags
    _is_clear: Flags  # The links that are known to meet no other. No move changes that.
    _rooms: Rooms | None
    _nearby: IntList  # Without rooms, all links.

    def __init__(self, draft: BorderDraft) -> None:
        count = draft.chain.count
        self._rooms = Rooms(draft) if count > _FEW else None
        self.move = Move(draft.chain)
        self.first, self.end = 0, count
        self.work = Work(_BASE_WORK + _WORK_PER_VERTEX * count)
        self.is_fixed = new_flags(count)
        self._is_node = new_flags(count)
        self._is_point = new_flags(count)
        self._is_clear = new_flags(count)
        self._nearby = IntList()
        for border in range(draft.starts.size - 1):
            poll()
            first, last = draft.first(border), draft.last(border)
            self._is_node[first] = self._is_node[last] = True
            self.is_fixed[first] = self.is_fixed[last] = True
            self._is_point[first] = first == last
            if self._rooms is None:
                for link in range(first, max(last, first + 1)):
                    self._nearby.push(link)

    @cython.cfunc
    @cython.inline
    def free_ends(self, link: cython.int) -> cython.int:
        return (0 if self.is_fixed[link] else START) | (0 if self.is_fixed[link + 1] else END)

    @cython.cfunc
    def allows(self) -> cython.bint:
        move, old, new = self.move, self.move.chain, self.move.trial
        start, stop = move.first - 1, move.last + 1
        west = east = old.x[start]
        south = north = old.y[start]
        for vertex in range(start + 1, stop + 1):
            west, east = (
                min(west, old.x[vertex], new.x[vertex]),
                max(east, old.x[vertex], new.x[vertex]),
            )
            south, north = (
                min(south, old.y[vertex], new.y[vertex]),
                max(north, old.y[vertex], new.y[vertex]),
            )
        if not self._find_nearby(west, south, east, north):
            return False
        is_allowed: cython.bint = True
        for rank in range(self._nearby.size):
            poll()
            a = self._nearby.items[rank]
            b = a if self._is_point[a] else a + 1
            if _is_outside(old, a, b, west, south, east, north) or not self.first <= a < self.end:
                continue
            # It goes on after a refusal, so that one search fixes much of a tangle.
            for link in range(a + 1 if start <= a < stop else start, stop):
                is_allowed &= self._keeps_apart(link, a, b)
            if is_allowed and not start <= a < stop:
                is_allowed = self._is_left_alone(a, b)
        for link in range(start, stop):
            self._is_clear[link] |= is_allowed
        return is_allowed and (not _coincide(old, start, stop) or self._keeps_direction())

    @cython.cfunc
    def is_alone(self, first: cython.int) -> cython.bint:
        """Whether no other border has a vertex where this triangle starts."""
        chain, rooms = self.move.chain, self._rooms
        if rooms is not None:
            rooms.find(chain.x[first], chain.y[first], chain.x[first], chain.y[first], self._nearby)
            self.work.add(self._nearby.size)
        for rank in range(self._nearby.size):
            poll()
            a = self._nearby.items[rank]
            b = a if self._is_point[a] else a + 1
            is_other: cython.bint = self.first <= a < self.end and not first <= a < first + 3
            if is_other and (_coincide(chain, a, first) or _coincide(chain, b, first)):
                return False
        return True

    @cython.cfunc
    def allows_anchor(self) -> cython.bint:
        """For the ends of a triangle that is alone. Started elsewhere, it moves an inner vertex.

        Its links share one room, so they may change places.
        """
        move, first = self.move, self.move.first
        _restart_triangle(move, first, 2)
        move.first = move.last = first + 1
        self._forget(first)  # The links have other numbers now.
        is_allowed = self.allows()
        self._forget(first)
        _restart_triangle(move, first, 1)
        move.first, move.last = first, first + 3
        return is_allowed

    @cython.cfunc
    def _forget(self, first: cython.int) -> cython.void:
        for link in range(first, first + 3):
            self._is_clear[link] = False

    @cython.cfunc
    def _find_nearby(self, west: float, south: float, east: float, north: float) -> cython.bint:
        """False if a vertex has left its room."""
        rooms, new = self._rooms, self.move.trial
        if rooms is None:
            return True
        for vertex in range(self.move.first, self.move.last + 1):
            x, y = new.x[vertex], new.y[vertex]
            if not (rooms.holds(vertex - 1, x, y) and rooms.holds(vertex, x, y)):
                return False
        rooms.find(west, south, east, north, self._nearby)
        self.work.add(self._nearby.size)
        return True

    @cython.cfunc
    def _keeps_apart(self, link: cython.int, a: cython.int, b: cython.int) -> cython.bint:
        """Whether a changed link meets ab only at a joint. Fixes both if they met elsewhere."""
        old, new = self.move.chain, self.move.trial
        if (link <= b and a <= link + 1) or self._is_node[a] | self._is_node[b]:
            for end in range(link, link + 2):
                for other in range(a, b + 1):
                    if self._is_joint(end, other):
                        return a == b or self._keeps_joint(end, 2 * link + 1 - end, a + b - other)
        if not self._is_clear[link] and _links_meet(old, link, a, b):
            self.is_fixed[link] = self.is_fixed[link + 1] = True
            self.is_fixed[a] = self.is_fixed[b] = True
            return False
        return not _links_meet(new, link, a, b)

    @cython.cfunc
    @cython.inline
    def _is_joint(self, vertex: cython.int, other: cython.int) -> cython.bint:
        return vertex == other or (
            self._is_node[vertex] & self._is_node[other] != 0
            and _coincide(self.move.chain, vertex, other)
        )

    @cython.cfunc
    def _keeps_joint(self, joint: cython.int, a: cython.int, b: cython.int) -> cython.bint:
        """The links from the joint lead to a and b."""
        old, new = self.move.chain, self.move.trial
        if _turn(old, a, joint, b) == 0:
            return _turn(new, a, joint, b) == 0 and not (
                _folds(old, joint, a, b) or _folds(new, joint, a, b)
            )
        return _turn(new, a, joint, b) != 0 and (
            not _is_spike(new, joint, a, b) or _is_spike(old, joint, a, b)
        )

    @cython.cfunc
    def _is_left_alone(self, a: cython.int, b: cython.int) -> cython.bint:
        """Whether ab, which meets neither course, lies outside what is between them."""
        old, start, stop = self.move.chain, self.move.first - 1, self.move.last + 1
        for end in range(a, b + 1):
            if not self._is_joint(end, start) and not self._is_joint(end, stop):
                return not self.sweeps(old.x[end], old.y[end])
        return a == b or self._keeps_direction()

    @cython.cfunc
    def sweeps(self, x: float, y: float) -> cython.bint:
        """Whether a point is between the old course and the new."""
        old, new = self.move.chain, self.move.trial
        winding: cython.int = 0
        for a in range(self.move.first - 1, self.move.last + 1):
            winding += ray_crossing(new.x[a], new.y[a], new.x[a + 1], new.y[a + 1], x, y)
            winding -= ray_crossing(old.x[a], old.y[a], old.x[a + 1], old.y[a + 1], x, y)
        return winding != 0

    @cython.cfunc
    def _keeps_direction(self) -> cython.bint:
        """For links that are a ring, alone or with one more. Most of its corners turn its way."""
        old, new = self.move.chain, self.move.trial
        start, stop = self.move.first - 1, self.move.last + 1
        count = stop - start + (0 if _coincide(old, start, stop) else 1)
        before: cython.int = 0
        after: cython.int = 0
        for corner in range(count):
            a, b, c = start + corner, start + (corner + 1) % count, start + (corner + 2) % count
            before += _turn(old, a, b, c)
            after += _turn(new, a, b, c)
        return before * after > 0


@cython.cfunc
def _restart_triangle(move: Move, first: cython.int, corner: cython.int) -> cython.void:
    for _ in range(corner):
        _start_at_next(move.chain, first)
        _start_at_next(move.trial, first)


@cython.cfunc
def _start_at_next(chain: Chain, first: cython.int) -> cython.void:
    for vertex in range(first, first + 3):
        chain.x[vertex], chain.y[vertex] = chain.x[vertex + 1], chain.y[vertex + 1]
    chain.x[first + 3], chain.y[first + 3] = chain.x[first], chain.y[first]


@cython.cfunc
@cython.inline
def _coincide(chain: Chain, a: cython.int, b: cython.int) -> cython.bint:
    return chain.x[a] == chain.x[b] and chain.y[a] == chain.y[b]


@cython.cfunc
@cython.inline
def _turn(chain: Chain, a: cython.int, b: cython.int, c: cython.int) -> cython.int:
    return orientation(chain.x[a], chain.y[a], chain.x[b], chain.y[b], chain.x[c], chain.y[c])


@cython.cfunc
@cython.inline
def _links_meet(chain: Chain, link: cython.int, c: cython.int, d: cython.int) -> cython.bint:
    ax, ay, bx, by = chain.x[link], chain.y[link], chain.x[link + 1], chain.y[link + 1]
    if _is_outside(chain, c, d, min(ax, bx), min(ay, by), max(ax, bx), max(ay, by)):
        return False
    return meet(ax, ay, bx, by, chain.x[c], chain.y[c], chain.x[d], chain.y[d])


@cython.cfunc
@cython.inline
def _is_outside(
    chain: Chain, a: cython.int, b: cython.int, west: float, south: float, east: float, north: float
) -> cython.bint:
    """Whether the box of ab misses this one. One branch is mispredicted less often than four."""
    ax, ay, bx, by = chain.x[a], chain.y[a], chain.x[b], chain.y[b]
    apart_x = max(min(ax, bx) - east, west - max(ax, bx))
    apart_y = max(min(ay, by) - north, south - max(ay, by))
    return max(apart_x, apart_y) > 0


@cython.cfunc
def _folds(chain: Chain, joint: cython.int, a: cython.int, b: cython.int) -> cython.bint:
    x, y = chain.x[joint], chain.y[joint]
    return overlap_from(x, y, chain.x[a], chain.y[a], x, y, chain.x[b], chain.y[b])


@cython.cfunc
def _is_spike(chain: Chain, joint: cython.int, a: cython.int, b: cython.int) -> cython.bint:
    ax, ay = chain.x[a] - chain.x[joint], chain.y[a] - chain.y[joint]
    bx, by = chain.x[b] - chain.x[joint], chain.y[b] - chain.y[joint]
    along = ax * bx + ay * by
    return along > _SPIKE_COSINE * norm(ax, ay) * norm(bx, by)
