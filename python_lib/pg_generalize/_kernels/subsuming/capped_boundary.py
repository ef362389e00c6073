"""The result as it stands, and the exact check of its rounded edges.

Caps are found one at a time, and as if their ends continued the sides exactly. Nothing is returned
until `check` has passed it, so validity rests on this module alone.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import sort_by_key
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.subsuming.boundary import Boundary
from pg_generalize._kernels.subsuming.caps import Caps
from pg_generalize._kernels.subsuming.lines import dot
from pg_generalize._kernels.subsuming.ring_finder import RingFinder

# Listing every collision could take quadratic space. The rest show up in a later check.
_CONTACTS_PER_EDGE: Final = 8
# Well above what the search for caps may use, so that its caps get checked.
_CHECK_WORK: Final[cython.longlong] = 400_000_000
_CHECK_WORK_PER_SIDE: Final[cython.longlong] = 1600


@cython.final
@cython.cclass
class CappedBoundary:
    caps: Caps
    boundary: Boundary
    points: Points
    rings: RingFinder
    edges: RefittableBvh  # A kept side stays in its slot, and a cap's middle edges take the next.
    start_caps: Ints  # By slot: the cap that the edge's start is a corner of, or NONE.
    end_caps: Ints  # Likewise for its end.
    savings: Ints  # By run: the corners saved.
    saving: cython.int  # Their sum.
    collisions: IntList  # Pairs of caps that `check` found to collide.
    rejected: IntList  # Caps that it found to fail only through rounding, or had no work left for.
    truncated: IntList  # Caps that may have more collisions than are listed.
    _work: Work
    is_optimal: cython.bint  # The solver has proved that no choice of caps saves more.

    def __init__(self, caps: Caps, rings: RingFinder) -> None:
        boundary = caps.boundary
        self.caps = caps
        self.boundary = boundary
        self.points = boundary.points
        self.rings = rings
        self.edges = boundary.index_sides()
        self.start_caps = new_ints(boundary.slot_count)
        self.end_caps = new_ints(boundary.slot_count)
        for slot in range(boundary.slot_count):
            self.start_caps[slot] = self.end_caps[slot] = NONE
        self.savings = new_ints(boundary.run_first.size)
        self.saving = 0
        self.is_optimal = True
        self.collisions = IntList(0)
        self.rejected = IntList(0)
        self.truncated = IntList(0)
        self._work = Work(_CHECK_WORK + _CHECK_WORK_PER_SIDE * boundary.slot_count)

    @cython.cfunc
    def set_caps(self, run: cython.int, chosen: IntList) -> cython.void:
        """Replaces a run's caps."""
        boundary, caps, edges = self.boundary, self.caps, self.edges
        start = boundary.run_first.items[run]
        end = boundary.run_last.items[run]
        if not boundary.run_lap.items[run]:
            end += 1
        for slot in range(start, end):
            edges.starts[slot], edges.ends[slot] = slot, slot + 1
            self.start_caps[slot] = self.end_caps[slot] = NONE
        self.saving -= self.savings[run]
        self.savings[run] = 0
        for index in range(chosen.size):
            poll()
            cap = chosen.items[index]
            first, last = caps.firsts.items[cap], caps.lasts.items[cap]
            corner, size = caps.corners.items[cap], caps.sizes.items[cap]
            for side in range(first + 1, last):
                edges.starts[boundary.slot(run, side)] = NONE
            for step in range(size):
                slot = boundary.slot(run, first + step)
                edges.ends[slot], self.end_caps[slot] = corner + step, cap
                slot = boundary.slot(run, first + step + 1 if step + 1 < size else last)
                edges.starts[slot], self.start_caps[slot] = corner + step, cap
            self.savings[run] += caps.saving(cap)
        self.saving += self.savings[run]
        edges.refit(start, end - 1)

    @cython.cfunc
    def get_caps(self, run: cython.int, chosen: IntList) -> cython.void:
        chosen.size = 0
        for slot in range(self.boundary.run_first.items[run], self.boundary.run_last.items[run]):
            cap = self.end_caps[slot]
            if cap != NONE and self.caps.firsts.items[cap] == slot:
                chosen.push(cap)

    @cython.cfunc
    def all_caps(self) -> IntList:
        """In rising order."""
        chosen = IntList()
        for cap in range(self.caps.runs.size):
            if self.has(cap):
                chosen.push(cap)
        return chosen

    @cython.cfunc
    def set_all_caps(self, chosen: IntList) -> cython.void:
        runs = new_ints(chosen.size)
        for index in range(chosen.size):
            runs[index] = self.caps.runs.items[chosen.items[index]]
        sort_by_key(chosen.view(), runs)
        own = IntList()
        index = 0
        for run in range(len(self.savings)):
            own.size = 0
            while index < chosen.size and runs[index] == run:
                own.push(chosen.items[index])
                index += 1
            if own.size > 0 or self.savings[run] > 0:
                self.set_caps(run, own)

    @cython.cfunc
    def has(self, cap: cython.int) -> cython.bint:
        return self.end_caps[self.caps.firsts.items[cap]] == cap

    @cython.cfunc
    def _neighbour(self, run: cython.int, slot: cython.int, step: cython.int) -> cython.int:
        """The slot of the next edge round the ring, forward for step 1 and backward for -1."""
        ring = self.boundary.run_ring.items[run]
        first, size = self.boundary.ring_first[ring], self.boundary.ring_size[ring]
        while True:
            slot += step
            if not first <= slot < first + size:
                slot -= step * size
            if self.edges.starts[slot] != NONE:
                return slot

    @cython.cfunc
    def check(self, run: cython.int) -> cython.bint:
        """Whether a run's new edges are sound. If not, `collisions` or `rejected` says why."""
        boundary, caps, edges = self.boundary, self.caps, self.edges
        faults = self.collisions.size + self.rejected.size
        for slot in range(boundary.run_first.items[run], boundary.run_last.items[run] + 1):
            poll()
            cap = self.end_caps[slot]
            if cap == NONE and self.start_caps[slot] == NONE:
                continue
            if self._work.is_over():
                self.rejected.push(self._larger(cap, self.start_caps[slot]))
                continue
            spent = edges.visits + self.rings.work
            before, after = self._neighbour(run, slot, -1), self._neighbour(run, slot, 1)
            if not self._fits(slot, before, after):
                self.rejected.push(self._larger(cap, self.start_caps[slot]))
            if cap != NONE and caps.firsts.items[cap] == slot:
                last = caps.lasts.items[cap]
                corner, size = caps.corners.items[cap], caps.sizes.items[cap]
                start, end = edges.starts[slot], edges.ends[boundary.slot(run, last)]
                if last == slot + boundary.run_lap.items[run]:
                    end = last + 1  # The cap goes all the way round, and has but one side.
                if self.rings.is_any_under(run, slot, last, corner, size, start, end):
                    self.rejected.push(cap)

            edges.begin(edges.starts[slot], edges.ends[slot], edges.ends[slot])
            lap = boundary.run_lap.items[run]
            edges.skip(min(before, slot), max(after, slot), boundary.run_first.items[run], lap)
            contacts = 0
            while contacts < _CONTACTS_PER_EDGE:
                other = edges.next_hit()
                if other == NONE:
                    break
                if other != before and other != after and not self._touch_as_before(slot, other):
                    self._report_contact(slot, other)
                    contacts += 1
            self._work.add(edges.visits + self.rings.work - spent)
            if contacts == _CONTACTS_PER_EDGE:
                self.truncated.push(self._larger(cap, self.start_caps[slot]))
        return faults == self.collisions.size + self.rejected.size

    @cython.cfunc
    def _fits(self, slot: cython.int, before: cython.int, after: cython.int) -> cython.bint:
        """Whether an edge turns the right way at both ends, and covers the side that it extends."""
        points, edges, turns = self.points, self.edges, self.boundary.turns
        start, end = edges.starts[slot], edges.ends[slot]
        # Slots inside a run begin at convex corners, so this holds for a cap's corners too.
        if (
            points.turn(edges.starts[before], start, end) != turns.items[slot]
            or points.turn(start, end, edges.ends[after]) != turns.items[after]
        ):
            return False
        cap = self.end_caps[slot]
        if cap != NONE and self.caps.firsts.items[cap] != slot:
            return True
        return points.turn(start, end, slot) >= 0 and points.turn(start, end, slot + 1) >= 0

    @cython.cfunc
    def _touch_as_before(self, slot: cython.int, other: cython.int) -> cython.bint:
        """Whether two edges meet only where their sides did, and in the same order round it."""
        points, edges = self.points, self.edges
        for end in range(2):
            touch = slot + end
            if not self.boundary.is_touch[touch]:
                continue
            far = edges.starts[slot] if end else edges.ends[slot]
            for other_end in range(2):
                if points.coincide(touch, other + other_end):
                    other_far = edges.starts[other] if other_end else edges.ends[other]
                    turn = points.turn(touch, slot + 1 - end, other + 1 - other_end)
                    return (
                        points.turn(touch, far, other_far) == turn
                        or dot(points, touch, far, touch, other_far) < 0
                    )
        return False

    @cython.cfunc
    def _report_contact(self, slot: cython.int, other: cython.int) -> cython.void:
        culprit = NONE
        for end in range(2):
            cap = self.end_caps[slot] if end else self.start_caps[slot]
            for other_end in range(2):
                other_cap = self.end_caps[other] if other_end else self.start_caps[other]
                if (
                    cap != NONE
                    and other_cap != NONE
                    and cap != other_cap
                    and self.caps.collide(cap, other_cap)
                ):
                    self.collisions.push(cap)
                    self.collisions.push(other_cap)
                    return
                culprit = self._larger(culprit, self._larger(cap, other_cap))
        self.rejected.push(culprit)

    @cython.cfunc
    def _larger(self, cap: cython.int, other: cython.int) -> cython.int:
        if cap == NONE or (other != NONE and self.caps.areas[other] > self.caps.areas[cap]):
            return other
        return cap
