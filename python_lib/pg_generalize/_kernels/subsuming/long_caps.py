"""Caps of three and four edges on one run (Lemma 5), listed within a budget of work."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, M_PI, atan2, sqrt

from pg_generalize._kernels.geometry.arrays import IntList, full_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.subsuming.boundary import Boundary
from pg_generalize._kernels.subsuming.candidate_lines import CandidateLines
from pg_generalize._kernels.subsuming.caps import Caps
from pg_generalize._kernels.subsuming.clearance import is_clear, is_convex
from pg_generalize._kernels.subsuming.dominance import CornerList, prune_dominated
from pg_generalize._kernels.subsuming.lines import add_corner, cross, direction_turn, dot
from pg_generalize._kernels.subsuming.ring_finder import RingFinder

_LONGEST_RUN: Final = 256
_MOST_KEPT: Final = 20_000
_MOST_JOINTS: Final = 500_000
# In the unit in which `CandidateLines` counts.
_JOINT_WORK: Final = 40
_TRIAL_WORK: Final = 8


@cython.final
@cython.cclass
class LongCaps:
    """The corners of the cap on trial are the last points of the table."""

    caps: Caps
    boundary: Boundary
    points: Points
    _rings: RingFinder
    _lines: CandidateLines
    _obstacles: RefittableBvh
    _reach: Ints  # That of `ShortCaps`.
    _max_chain: cython.int
    _run: cython.int
    _start: cython.int  # The run's first side.
    _size: cython.int  # Its number of corners.
    _lap: cython.int
    _kept_count: cython.int
    _keeps_all: cython.bint
    work: Work
    _headings: Floats  # The angle through which the run has turned at each side.
    _least_areas: Floats  # By first side, number of sides and size: that of the best cap so far.
    _joints: IntList  # The points where a line meets the extension of a side.
    _joint_sides: IntList  # That side, for each joint.
    _joint_starts: IntList  # Line i's are from [2i] before its pivot, and from [2i + 1] after it.
    _kept: dict[tuple[int, int, int], list[CornerList]]  # By first side, last side and size.

    def __init__(
        self, caps: Caps, rings: RingFinder, max_chain: cython.int, through_vertices: cython.bint
    ) -> None:
        self.caps = caps
        self.boundary = caps.boundary
        self.points = caps.points
        self._rings = rings
        self.work = Work(0)
        self._lines = CandidateLines(caps, through_vertices, self.work)
        self._max_chain = max_chain
        self._joints = IntList()
        self._joint_sides = IntList()
        self._joint_starts = IntList()

    @cython.cfunc
    def add(
        self,
        run: cython.int,
        reach: Ints,
        obstacles: RefittableBvh,
        keeps_all: cython.bint,
        work: cython.longlong,
        found: IntList,
    ) -> cython.bint:
        """Appends the caps worth having if no other cap is in the way, or with `keeps_all` every
        cap that contains no other. False if `work` was not enough to be sure of them.
        """
        self._run, self._reach, self._obstacles, self._keeps_all = run, reach, obstacles, keeps_all
        self._start = self.boundary.run_first.items[run]
        self._size = self.boundary.run_last.items[run] - self._start
        self._lap = self.boundary.run_lap.items[run]
        if self._size < 3:
            return True
        if self._size > _LONGEST_RUN or work <= 0:
            return False
        self.work.allow(work)
        most = min(work // (4 * _JOINT_WORK), _MOST_JOINTS // self._size) + 1
        if self._max_chain == 4:
            most = min(most, cython.cast(cython.int, sqrt(work / (2.0 * _JOINT_WORK))) + 1)
        is_complete = self._lines.collect(run, work // 2, most)

        self._kept = {}
        self._kept_count = 0
        count = self.points.count
        is_complete &= self._search()
        self.points.count = count
        for key, chains in self._kept.items():
            for chain in chains:
                poll()
                corner = self.points.count
                for x, y in chain:
                    self.points.add(x, y)
                found.push(self.caps.add(run, key[0], key[1], corner, len(chain)))
        return is_complete

    @cython.cfunc
    def _search(self) -> cython.bint:
        count = self._lines.tails.size
        self._find_headings()
        self._least_areas = full_floats(2 * (self._size + 1) * (self._size + 1), INFINITY)
        self.work.add(self._size * self._size)
        self._joints.size = self._joint_sides.size = self._joint_starts.size = 0
        self._joint_starts.push(0)
        for line in range(count):
            self._find_joints(line, -1)
            self._find_joints(line, 1)
            self._join(line, line)
            if self.work.is_over() or self._kept_count > _MOST_KEPT:
                return False
        for line in range(count if self._max_chain == 4 else 0):
            if self._joint_starts.items[2 * line] < self._joint_starts.items[2 * line + 1]:
                for other in range(count):
                    if other != line:
                        self._join(line, other)
                    if self.work.is_over() or self._kept_count > _MOST_KEPT:
                        return False
        return True

    @cython.cfunc
    def _find_headings(self) -> cython.void:
        self._headings = new_floats(self._size + 2 * self._lap + 1)
        for index in range(1, len(self._headings)):
            if self._lap and index > self._lap:
                self._headings[index] = self._headings[index - self._lap] + 2 * M_PI
            else:
                at = self._start + index
                sine = abs(cross(self.points, at - 1, at, at, at + 1))
                turn = atan2(sine, dot(self.points, at - 1, at, at, at + 1))
                self._headings[index] = self._headings[index - 1] + turn

    @cython.cfunc
    def _find_joints(self, line: cython.int, step: cython.int) -> cython.void:
        """Walks away from the pivot, while the sides are within a half turn and meet in bounds."""
        points, lines = self.points, self._lines
        tail, head, pivot = (
            lines.tails.items[line],
            lines.heads.items[line],
            lines.pivots.items[line],
        )
        end = self._start + self._size
        for offset in range(self._size):
            poll()
            side = pivot - 1 - offset if step < 0 else pivot + offset
            if not self._lap and not self._start <= side <= end:
                break
            at = side + self._lap if side < self._start else side
            turn = direction_turn(points, tail, head, at, at + 1)
            if turn == 0 and offset == 0:
                continue
            if turn != step:
                break
            if step < 0:
                joint = self._add_joint(at, at + 1, tail, head)
            else:
                joint = self._add_joint(tail, head, at, at + 1)
            if joint != NONE:
                self._joints.push(joint)
                self._joint_sides.push(side)
        self._joint_starts.push(self._joints.size)

    @cython.cfunc
    def _add_joint(self, a: cython.int, b: cython.int, c: cython.int, d: cython.int) -> cython.int:
        """Where two lines meet, if that is within bounds of some part of the run."""
        points = self.points
        self.work.add(_JOINT_WORK + self._size)
        if points.turn(c, d, b) == 0:
            joint = points.add(points.x[b], points.y[b])
        elif points.turn(a, b, c) == 0:
            joint = points.add(points.x[c], points.y[c])
        else:
            joint = add_corner(points, a, b, c, d)
        if joint == NONE:
            return NONE
        end = self._start + self._size + (1 if self._lap else 0)
        if self.caps.is_in_range(joint) and self.caps.is_near(joint, self._start, end):
            return joint
        points.count -= 1
        return NONE

    @cython.cfunc
    def _join(self, line: cython.int, other: cython.int) -> cython.void:
        """Tries the caps that come in on one line and leave on the other, which may be the same."""
        poll()
        self.work.add(2)
        points, lines, starts = self.points, self._lines, self._joint_starts
        if starts.items[2 * other + 1] == starts.items[2 * other + 2]:
            return
        count = points.count
        middle = NONE
        shift = 0
        if other != line:
            a, b = lines.tails.items[line], lines.heads.items[line]
            c, d = lines.tails.items[other], lines.heads.items[other]
            pivot, next_pivot = lines.pivots.items[line], lines.pivots.items[other]
            shift = self._lap if next_pivot < pivot else 0
            if next_pivot + shift < pivot or direction_turn(points, a, b, c, d) <= 0:
                return
            # Two lines that turn left by less than a half turn, and not by a full turn more.
            passed = self._headings[next_pivot + shift - 1 - self._start]
            if passed - self._headings[pivot - self._start] > M_PI:
                return
            middle = self._add_joint(a, b, c, d)
            if middle == NONE:
                return
        corner = points.count
        for entry in range(starts.items[2 * line], starts.items[2 * line + 1]):
            first = self._joint_sides.items[entry]
            lift = self._lap if first < self._start else 0
            for leaving in range(starts.items[2 * other + 1], starts.items[2 * other + 2]):
                last = self._joint_sides.items[leaving] + shift
                if last - first <= self._size:
                    points.add_copy(points, self._joints.items[entry])
                    if middle != NONE:
                        points.add_copy(points, middle)
                    points.add_copy(points, self._joints.items[leaving])
                    self._try(first + lift, last + lift, line, other, points.count - corner)
                    points.count = corner
        points.count = count

    @cython.cfunc
    def _try(
        self,
        first: cython.int,
        last: cython.int,
        line: cython.int,
        other: cython.int,
        size: cython.int,
    ) -> cython.void:
        poll()
        self.work.add(_TRIAL_WORK)
        if last - first <= size:
            return
        corner = self.points.count - size
        cell = 2 * ((first - self._start) * (self._size + 1) + last - first) + size - 2
        area = 0.0
        if not self._keeps_all:
            hop = self._reach[first]
            if hop >= last or (
                size == 3 and (self._reach[hop] >= last or self._least_areas[cell - 1] < INFINITY)
            ):
                return  # Shorter caps do it with fewer corners.
            area = self.caps.area(self._run, first, last, corner, size)
            if area >= self._least_areas[cell]:
                return
        self.work.add(_JOINT_WORK + last - first)
        points, tails, heads = self.points, self._lines.tails, self._lines.heads
        end = corner + size - 1
        if (
            dot(points, tails.items[line], heads.items[line], corner, corner + 1) <= 0
            or dot(points, tails.items[other], heads.items[other], end - 1, end) <= 0
            or not is_convex(points, first, last, size)
        ):
            return
        for point in range(corner, corner + size):
            if not self.caps.is_near(point, first, last):
                return
        searched = self._obstacles.visits + self._rings.work
        fits = is_clear(self._obstacles, self._rings, self._run, first, last, size)
        self.work.add(3 * (self._obstacles.visits + self._rings.work - searched))
        if not fits:
            return

        chain = []
        for point in range(corner, corner + size):
            chain.append((self.points.x[point], self.points.y[point]))
        key = (first, last, size)
        if not self._keeps_all:
            self._least_areas[cell] = area
            self._kept[key] = [chain]
            return
        chains: list[CornerList] = self._kept.setdefault(key, [])
        self._kept_count -= len(chains)
        self.work.add(_JOINT_WORK * len(chains))
        # In a spiral, a chain inside the lines of another need not lie inside its cap.
        turned = self._headings[last - self._start] - self._headings[first - self._start]
        if (not self._lap and turned >= 2 * M_PI) or prune_dominated(chains, chain):
            chains.append(chain)
        self._kept_count += len(chains)
