"""Chooses the caps of a whole geometry.

Each run first gets its own best caps. Runs whose caps collide are then solved together, and the
groups grow until nothing collides. Every step is exact for a problem with fewer constraints, so
the end is optimal. Where a group is past the budget, or rounding spoils a cap, the choice is
greedy instead: one by one, each run takes the best caps that fit around what is already there.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.subsuming.boundary import Boundary
from pg_generalize._kernels.subsuming.capped_boundary import CappedBoundary
from pg_generalize._kernels.subsuming.caps import Caps
from pg_generalize._kernels.subsuming.conflicts import choose, pick_losers
from pg_generalize._kernels.subsuming.long_caps import LongCaps
from pg_generalize._kernels.subsuming.ring_finder import RingFinder
from pg_generalize._kernels.subsuming.short_caps import ShortCaps

_RunSet = set[int]
_Numbers = list[int]

# In the unit of `IndependentSetSearch.work`: for one group, and for all of them.
_GROUP_WORK: Final[cython.longlong] = 3_000_000
_ALL_GROUPS_WORK: Final[cython.longlong] = 8_000_000
_ALL_GROUPS_WORK_PER_SIDE: Final[cython.longlong] = 20
_GROUP_WORK_PER_CANDIDATE: Final[cython.longlong] = 16
_MOST_CANDIDATES: Final = 4000
# In the unit of `LongCaps.work`: for the first caps, and as much again for those that collide.
_LONG_WORK: Final[cython.longlong] = 400_000_000
_LONG_WORK_PER_SIDE: Final[cython.longlong] = 500
_LONG_WORK_PER_CANDIDATE: Final[cython.longlong] = 500
_LONG_WORK_PER_STEP: Final[cython.longlong] = 20
# After this many caps of a run have failed, a failed cap is dropped and not replaced.
_MOST_FORBIDDEN: Final = 16


@cython.cfunc
def solve(caps: Caps, max_chain: cython.int, through_vertices: cython.bint) -> CappedBoundary:
    """The budget may end a search among long caps and not one among short caps alone."""
    capped = CapSolver(caps, max_chain, through_vertices).capped
    if max_chain == 2 or capped.is_optimal:
        return capped
    # Two results would take too much memory, so only the caps of the first are kept.
    saving, chosen = capped.saving, capped.all_caps()
    del capped
    caps.keep_only(0, caps.boundary.slot_count, chosen)
    simpler = CapSolver(caps, 2, False).capped
    simpler.is_optimal = False
    if simpler.saving <= saving:
        simpler.set_all_caps(chosen)
    return simpler


@cython.final
@cython.cclass
class CapSolver:
    caps: Caps
    boundary: Boundary
    capped: CappedBoundary  # The result.
    _sides: RefittableBvh  # The sides of the input, as obstacles to long caps.
    _short: ShortCaps
    _long: LongCaps  # None if `max_chain` is 2.
    _chosen: IntList  # Scratch.
    _long_work: cython.longlong  # The limit of `_long.work` while collisions are resolved.
    _group_work: Work
    _bound: cython.int  # The proved best saving, once only rounding is left to mend. Else NONE.
    _groups: dict[int, list[int]]  # By run: the runs that are solved with it.
    _candidates: dict[int, IntList]  # By run: all its caps, once it is in a group.
    _forbidden: dict[int, list[int]]  # By run: the caps that it may not take again.
    _is_greedy: Flags  # By run: it joins no more groups.
    _has_lost: Flags  # By run: a greedy choice has taken caps from it before.

    def __init__(self, caps: Caps, max_chain: cython.int, through_vertices: cython.bint) -> None:
        boundary = caps.boundary
        rings = RingFinder(boundary)
        self.caps = caps
        self.boundary = boundary
        self.capped = CappedBoundary(caps, rings)
        self._short = ShortCaps(caps)
        self._chosen = IntList()
        self._group_work = Work(_ALL_GROUPS_WORK + _ALL_GROUPS_WORK_PER_SIDE * boundary.slot_count)
        self._bound = NONE

        unchecked = IntList()
        self._solve_runs(unchecked)
        if max_chain > 2:
            self._long = LongCaps(caps, rings, max_chain, through_vertices)
            self._sides = boundary.index_sides()
            self._lengthen_all(unchecked)
        self.capped.is_optimal &= self._short.is_complete
        while unchecked.size > 0:
            unchecked = self._resolve(unchecked)
        self.capped.is_optimal &= self.capped.saving >= self._bound

    @cython.cfunc
    def _solve_runs(self, changed: IntList) -> cython.void:
        """Gives each run its best short caps, whatever the other runs do."""
        boundary = self.boundary
        for run in range(boundary.run_first.size):
            poll()
            size = boundary.run_last.items[run] - boundary.run_first.items[run]
            # There are no caps yet, so the edges are the sides.
            if size > 0 and self._short.find_reach(run, self.capped.edges):
                changed.push(run)
        for index in range(changed.size):
            self._chosen.size = 0
            self._short.add_best(changed.items[index], self._chosen)
            self.capped.set_caps(changed.items[index], self._chosen)

    @cython.cfunc
    def _lengthen_all(self, changed: IntList) -> cython.void:
        """Long caps go first to the runs where they may save a corner, then where only area."""
        budget = _LONG_WORK + _LONG_WORK_PER_SIDE * self.boundary.slot_count
        may_save, area_only = IntList(), IntList()
        for run in range(self.boundary.run_first.size):
            size = self.boundary.run_last.items[run] - self.boundary.run_first.items[run]
            if self._surplus(run) > 0:
                may_save.push(run)
            elif self._surplus(run) == 0 and size > 2:
                area_only.push(run)
        runs: IntList
        for runs in (may_save, area_only):
            for index in range(runs.size):
                run, waiting = runs.items[index], runs.size - index
                # Most runs need far less than an even share, so the others may take more.
                share = (budget - self._long.work.spent) * min(waiting, 3) // (waiting + 1)
                had_caps: cython.bint = self.capped.savings[run] > 0
                if not self._lengthen(run, self._sides, share) and self._surplus(run) > 0:
                    self.capped.is_optimal = False
                if self.capped.savings[run] > 0 and not had_caps:
                    changed.push(run)
        self._long_work = self._long.work.spent + budget

    @cython.cfunc
    def _surplus(self, run: cython.int) -> cython.int:
        """The corners of a run beyond the fewest that a long cap could leave."""
        size = self.boundary.run_last.items[run] - self.boundary.run_first.items[run]
        return size - self.capped.savings[run] - (3 if self.boundary.run_lap.items[run] else 2)

    @cython.cfunc
    def _lengthen(
        self, run: cython.int, obstacles: RefittableBvh, work: cython.longlong
    ) -> cython.bint:
        """Gives a run of known reach its best caps of any length. False if that is unproved."""
        caps, found = self.caps, IntList()
        first_cap, first_point = caps.runs.size, caps.points.count
        is_complete = self._long.add(run, self._short.reach, obstacles, False, work, found)
        if found.size == 0:
            return is_complete
        self._short.add_all(run, found)
        chosen, spent = choose(caps, found, False, _ALL_GROUPS_WORK)
        self._long.work.add(_LONG_WORK_PER_CANDIDATE * found.size + _LONG_WORK_PER_STEP * spent)
        found.size = 0
        for cap in chosen or []:
            found.push(cap)
        caps.keep_only(first_cap, first_point, found)
        if chosen is None:
            return False
        self.capped.set_caps(run, found)
        return is_complete

    @cython.cfunc
    def _resolve(self, unchecked: IntList) -> IntList:
        """Checks runs, mends what is wrong with them, and returns the runs to check next."""
        capped = self.capped
        capped.collisions.size = capped.rejected.size = capped.truncated.size = 0
        faulty = IntList()
        for index in range(unchecked.size):
            if not capped.check(unchecked.items[index]):
                faulty.push(unchecked.items[index])
        if faulty.size == 0:
            return faulty
        if self._groups is None:
            self._groups = {}
            self._candidates = {}
            self._forbidden = {}
            self._is_greedy = new_flags(self.boundary.run_first.size)
            self._has_lost = new_flags(self.boundary.run_first.size)

        changed = {faulty.items[index] for index in range(faulty.size)}
        if capped.collisions.size > 0:
            self._resolve_collisions(changed)
        else:
            if self._bound == NONE:
                self._bound = capped.saving
            rejected = {capped.rejected.items[index] for index in range(capped.rejected.size)}
            self._choose_greedily(sorted(rejected), True, changed)
        faulty.size = 0
        for run in sorted(changed):
            faulty.push(run)
        return faulty

    @cython.cfunc
    def _resolve_collisions(self, changed: _RunSet) -> cython.void:
        caps = self.caps
        run: cython.int
        for leader in self._colliding_groups() if self._bound == NONE else []:
            group = self._groups[leader]
            first_cap, first_point = caps.runs.size, caps.points.count
            if self._solve_group(group):
                changed.update(group)
                continue
            self.capped.is_optimal = False
            caps.keep_only(first_cap, first_point, IntList(0))
            for run in group:
                self._is_greedy[run] = True
                self._candidates.pop(run, None)
                del self._groups[run]

        losers = pick_losers(self.capped)
        if losers and self._bound == NONE:
            self.capped.is_optimal = False
        self._choose_greedily(losers, False, changed)

    @cython.cfunc
    def _colliding_groups(self) -> _Numbers:
        """Merges the groups that collide, and returns a run of each, the smallest group first."""
        runs, pairs = self.caps.runs, self.capped.collisions
        colliding = IntList()
        for index in range(0, pairs.size, 2):
            poll()
            run, other = runs.items[pairs.items[index]], runs.items[pairs.items[index + 1]]
            if not self._is_greedy[run] and not self._is_greedy[other]:
                self._merge(run, other)
                colliding.push(run)
        leaders = {self._groups[colliding.items[index]][0] for index in range(colliding.size)}
        return [leader for _, leader in sorted([(len(self._groups[one]), one) for one in leaders])]

    @cython.cfunc
    def _merge(self, run: cython.int, other: cython.int) -> cython.void:
        small, large = self._groups.setdefault(run, [run]), self._groups.setdefault(other, [other])
        if small is not large:
            if len(small) > len(large):
                small, large = large, small
            large += small
            for member in small:
                self._groups[member] = large

    @cython.cfunc
    def _solve_group(self, runs: _Numbers) -> cython.bint:
        """Gives the runs their best caps together. False, with no change, if that is too hard."""
        if self._group_work.left() <= 0 or len(runs) > _MOST_CANDIDATES:
            return False
        candidates = IntList()
        run: cython.int
        cap: cython.int
        for run in sorted(runs):
            if run not in self._candidates:
                if self._short.count_all(run) > _MOST_CANDIDATES:
                    return False
                self._candidates[run] = self._list_candidates(run)
            own: IntList = self._candidates[run]
            for index in range(own.size):
                candidates.push(own.items[index])
            if candidates.size > _MOST_CANDIDATES:
                return False
        chosen, spent = choose(
            self.caps, candidates, True, min(_GROUP_WORK, self._group_work.left())
        )
        self._group_work.add(spent)
        if chosen is None:
            return False
        by_run: dict[int, list[int]] = {member: [] for member in runs}
        for cap in chosen:
            by_run[self.caps.runs.items[cap]].append(cap)
        for run, own_caps in by_run.items():
            self._chosen.size = 0
            for cap in own_caps:
                self._chosen.push(cap)
            self.capped.set_caps(run, self._chosen)
        return True

    @cython.cfunc
    def _list_candidates(self, run: cython.int) -> IntList:
        found = IntList()
        self._short.add_all(run, found)
        if self._long is not None:
            share = (self._long_work - self._long.work.spent) // 8
            if not self._long.add(run, self._short.reach, self._sides, True, share, found):
                self.capped.is_optimal = False
        self._group_work.add(_GROUP_WORK_PER_CANDIDATE * found.size)
        return found

    @cython.cfunc
    def _choose_greedily(
        self, losers: _Numbers, forbids: cython.bint, changed: _RunSet
    ) -> cython.void:
        """Takes the caps off the runs of these caps, then fits each run in again."""
        caps, chosen = self.caps, self._chosen
        by_run: dict[int, list[int]] = {}
        cap: cython.int
        run: cython.int
        for cap in losers:
            by_run.setdefault(caps.runs.items[cap], []).append(cap)
        cleared = []
        for run, lost in by_run.items():
            poll()
            changed.add(run)
            self._is_greedy[run] = True
            # A run that loses again may be in its own way, as a spiral can be.
            if forbids or self._has_lost[run]:
                self._forbidden.setdefault(run, []).extend(lost)
            self._has_lost[run] = True
            chosen.size = 0
            if len(self._forbidden.get(run, ())) <= _MOST_FORBIDDEN:
                cleared.append(run)
            else:
                present, dropped = IntList(), set(lost)
                self.capped.get_caps(run, present)
                for index in range(present.size):
                    if present.items[index] not in dropped:
                        chosen.push(present.items[index])
            self.capped.set_caps(run, chosen)
        for run in reversed(cleared):
            self._refit(run)

    @cython.cfunc
    def _refit(self, run: cython.int) -> cython.void:
        """Gives a run without caps the best ones that keep clear of all other edges."""
        caps, capped = self.caps, self.capped
        self._short.find_reach(run, capped.edges)
        cap: cython.int
        forbidden = self._forbidden.get(run, [])
        for cap in forbidden:
            if caps.sizes.items[cap] == 1:
                self._short.forbid(run, caps.firsts.items[cap], caps.lasts.items[cap])
        if self._long is not None and not forbidden:
            self._lengthen(run, capped.edges, (self._long_work - self._long.work.spent) // 64)
            if capped.savings[run] > 0:
                return
        self._chosen.size = 0
        self._short.add_best(run, self._chosen)
        capped.set_caps(run, self._chosen)
