"""The dynamic program for weights (§4.4), in one pass over a tour.

A closed candidate has two fronts of options for its inside. Unsatisfied options (ROOT) leave it to
the outside, and their length is minus their allowance, so that the same sums apply. Satisfied ones
(LEAF and SELF) have the paper's front-length: the path between the candidate's ends. An unsatisfied
option is kept only if it is cheaper than all of those. Costs count from the cheapest option.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.dilation.corridor import Corridor
from pg_generalize._kernels.dilation.cut_sets import NO_CUTS, CutSets
from pg_generalize._kernels.dilation.fronts import FrontAdder, ParetoFronts
from pg_generalize._kernels.dilation.tour import EulerTour
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll

# The budget of all runs together.
_BASE_WORK: Final[cython.longlong] = 2_000_000_000
_WORK_PER_CANDIDATE: Final[cython.longlong] = 20_000
# Less than 1 by more than rounding can explain.
_CLEARLY: Final = 1 - 1e-6
# After this many faces a corridor's fronts go to the stack, which keeps their memory small.
_LONGEST_CORRIDOR: Final = 1 << 17


@cython.final
@cython.cclass
class FrontStack:
    """Each entry is the two fronts of one candidate."""

    options: ParetoFronts
    # Entry i is unsatisfied from `bounds[2i]`, and satisfied from `bounds[2i + 1]`.
    bounds: IntList

    def __init__(self) -> None:
        self.options = ParetoFronts()
        self.bounds = IntList()
        self.bounds.push(0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def count(self) -> cython.int:
        return self.bounds.size // 2

    @cython.cfunc
    def truncate(self, count: cython.int) -> cython.void:
        self.bounds.size = 2 * count + 1
        self.options.size = self.bounds.items[2 * count]

    @cython.cfunc
    def end_front(self) -> cython.void:
        self.bounds.push(self.options.size)

    @cython.cfunc
    def add_blank(self) -> cython.void:
        """An entry that changes no sum."""
        self.end_front()
        self.options.add(0, 0, NO_CUTS, NO_CUTS)
        self.end_front()

    @cython.cfunc
    def copy_entry(self, source: FrontStack, entry: cython.int) -> cython.void:
        for front in range(2 * entry, 2 * entry + 2):
            first, end = source.bounds.items[front], source.bounds.items[front + 1]
            self.options.add_shifted(source.options, first, end, 0, 0)
            self.end_front()


@cython.final
@cython.cclass
class WeightedProgram:
    adder: FrontAdder
    cuts: Flags
    _tour: EulerTour
    _weights: Floats
    # The path along each candidate's inside, or infinite if it needs a cut.
    _inside_lengths: Floats
    _ends: Ints  # By candidate: the step after the one that closes it.
    _tau: float
    _upper_bound: float
    _total: float  # The least costs so far, from which those of the options count.
    _is_optimistic: cython.bint
    _sets: CutSets
    _stack: FrontStack  # The closed candidates of the faces that are still open.
    _face: FrontStack  # The sum of one face's entries, as it is built.
    _spare: FrontStack  # Takes turns with `_face`.
    _corridor: Corridor
    _faces_in_corridor: cython.int  # 0 if the corridor holds no fronts.

    def __init__(self, tour: EulerTour, weights: Floats, tau: float) -> None:
        self._tour = tour
        self._weights = weights
        self._tau = tau
        self.adder = FrontAdder(_BASE_WORK + _WORK_PER_CANDIDATE * tour.candidates.count)
        self._stack = FrontStack()
        self._face = FrontStack()
        self._spare = FrontStack()
        self._corridor = Corridor()
        self._measure_insides()

    @cython.cfunc
    def _measure_insides(self) -> cython.void:
        tour = self._tour
        self._inside_lengths = new_floats(tour.candidates.count + 1)
        self._ends = new_ints(tour.candidates.count + 1)
        path = new_floats(tour.depth + 1)
        face = 0
        for index in range(tour.size):
            poll()
            path[face] += tour.walls[index]
            if tour.steps[index] >= 0:
                face += 1
                path[face] = 0
                continue
            candidate = ~tour.steps[index]
            if not path[face] <= self._tau * tour.candidates.lengths[candidate]:
                path[face] = INFINITY
            self._inside_lengths[candidate], self._ends[candidate] = path[face], index + 1
            face -= 1
            path[face] += path[face + 1]

    @cython.cfunc
    def run(self, resolution: cython.int, is_optimistic: cython.bint, upper_bound: float) -> float:
        """The cost of `cuts`, or a lower bound if optimistic. Some solution costs `upper_bound`."""
        tour = self._tour
        self.adder.configure(resolution, is_optimistic)
        self.cuts = new_flags(tour.candidates.count + 1)
        self._is_optimistic = is_optimistic
        self._upper_bound = upper_bound
        self._total = 0.0
        self._sets = CutSets()
        walls = new_floats(tour.depth + 1)
        first_entry = new_ints(tour.depth + 1)
        face = index = self._faces_in_corridor = 0
        while index < tour.size:
            poll()
            walls[face] += tour.walls[index]
            step = tour.steps[index]
            index += 1
            if step < 0:
                self._leave_face(~step, first_entry[face], walls[face])
                face -= 1
            elif self._is_flat(step):
                walls[face] += (
                    tour.candidates.lengths[step] if is_optimistic else self._inside_lengths[step]
                )
                index = self._ends[step]
            else:
                self._push()
                face += 1
                walls[face] = 0
                first_entry[face] = self._stack.count()
        return self._total

    @cython.cfunc
    def _is_flat(self, candidate: cython.int) -> cython.bint:
        """Whether a run that is inexact anyway takes the candidate and its inside for a wall.

        Rounded coordinates put thousands of these along a straight wall. Cutting one gains next to
        nothing, but its sum would be thinned, and the errors of so many thinnings add up.
        """
        if not self.adder.has_thinned:
            return False
        length = self._tour.candidates.lengths[candidate]
        return (self._inside_lengths[candidate] - length) * self.adder.resolution < length

    @cython.cfunc
    def _leave_face(self, candidate: cython.int, first: cython.int, wall: float) -> cython.void:
        """Gives the corridor a candidate's options. Its face has the entries from `first`."""
        corridor = self._corridor
        if first < self._stack.count():
            self._push()
        if self._faces_in_corridor == 0:
            self._gather(first, candidate, wall)
            self._stack.truncate(first)
        length = self._tour.candidates.lengths[candidate]
        self._total += corridor.enter(length, wall)
        if candidate == self._tour.candidates.count:
            self._sets.mark(corridor.cheapest_cuts, self.cuts)
            self._faces_in_corridor = 0
            return

        cuts: cython.int = NO_CUTS
        if not self._is_optimistic:
            cuts = self._sets.unite(corridor.cheapest_cuts, ~candidate)
        is_moved = corridor.close(length, self._tau * length, self._weights[candidate], cuts)
        self.adder.work.spend(corridor.size() if is_moved or self._faces_in_corridor == 0 else 1)
        self._faces_in_corridor += 1
        if (is_moved and self._is_large()) or self._faces_in_corridor == _LONGEST_CORRIDOR:
            self._push()

    @cython.cfunc
    def _gather(self, first: cython.int, candidate: cython.int, wall: float) -> cython.void:
        """Loads the corridor with the sum of the stack's entries from `first`."""
        source = self._stack
        if source.count() == first:
            source.add_blank()
        elif source.count() > first + 1:
            self._sum(first, candidate, wall)
            source, first = self._face, 0
        bounds = source.bounds.items
        self._corridor.load(
            source.options, bounds[2 * first], bounds[2 * first + 1], bounds[2 * first + 2]
        )

    @cython.cfunc
    def _sum(self, first: cython.int, candidate: cython.int, wall: float) -> cython.void:
        """Sums the stack's entries from `first` into the one entry of `_face`, in pairs."""
        source = self._stack
        length = self._tour.candidates.lengths[candidate]
        self._cut_forced(first, length + wall)

        # A shorter path is worth no more than the cut that it saves: this one, or one inside.
        weight: float = min(self._weights[candidate], self._upper_bound)
        max_saving = weight
        for entry in range(first, source.count()):
            max_saving = max(max_saving, source.options.cost[source.bounds.items[2 * entry + 1]])
        while source.count() - first > 1:
            is_last: cython.bint = source.count() - first == 2
            self._face, self._spare = self._spare, self._face
            self._face.truncate(0)
            for entry in range(first, source.count() - 1, 2):
                self._combine(
                    source,
                    entry,
                    self._face,
                    weight if is_last else max_saving,
                    self._tau * length - wall if is_last else INFINITY,
                    length + wall,
                )
            if (source.count() - first) % 2 == 1:
                self._face.copy_entry(source, source.count() - 1)
            source, first = self._face, 0

    @cython.cfunc
    def _cut_forced(self, first: cython.int, min_allowance: float) -> cython.void:
        """Makes the cuts of each entry that has no choice, so that no sum has to carry them."""
        options, bounds = self._stack.options, self._stack.bounds
        least_perimeter = min_allowance
        for entry in range(first, self._stack.count()):
            least_perimeter += options.length[bounds.items[2 * entry + 2] - 1]
        for entry in range(first, self._stack.count()):
            poll()
            satisfied = bounds.items[2 * entry + 1]
            if bounds.items[2 * entry + 2] > satisfied + 1:
                continue
            allowance = -options.length[satisfied - 1] if bounds.items[2 * entry] < satisfied else 0
            if allowance + options.length[satisfied] < _CLEARLY * least_perimeter:
                self._sets.mark(options.cuts[satisfied], self.cuts)
                options.cuts[satisfied] = NO_CUTS

    @cython.cfunc
    def _combine(
        self,
        source: FrontStack,
        entry: cython.int,
        target: FrontStack,
        max_extra: float,
        longest: float,
        min_allowance: float,
    ) -> cython.void:
        """Sums `entry` and the next. At most one may be unsatisfied (Lemma 1)."""
        options, adder = source.options, self.adder
        a_unsatisfied, a = source.bounds.items[2 * entry], source.bounds.items[2 * entry + 1]
        b_unsatisfied, b = source.bounds.items[2 * entry + 2], source.bounds.items[2 * entry + 3]
        end = source.bounds.items[2 * entry + 4]
        cheapest = options.cost[a] + options.cost[b]

        adder.begin(cheapest, -min_allowance)
        adder.add(options, a_unsatisfied, a, b, end)
        adder.add(options, b_unsatisfied, b, a, b_unsatisfied)
        while adder.sums.size > 0 and adder.sums.cost[adder.sums.size - 1] == cheapest:
            adder.sums.size -= 1
        least = cheapest
        if adder.sums.size > 0 and longest < INFINITY:
            least = adder.sums.cost[0]
        self._append_sums(target)

        # The cheapest satisfied option, however long, serves if the candidate is SELF or ROOT.
        length = options.length[a] + options.length[b]
        if length > longest or least + max_extra < cheapest:
            cuts = self._sets.unite(options.cuts[a], options.cuts[b])
            target.options.add(cheapest, length, cuts, NO_CUTS)
        adder.begin(least + max_extra, longest)
        adder.add(options, a, b_unsatisfied, b, end)
        self._append_sums(target)

    @cython.cfunc
    def _append_sums(self, target: FrontStack) -> cython.void:
        sums = self.adder.sums
        for index in range(sums.size):
            cuts = self._sets.unite(sums.cuts[index], sums.more_cuts[index])
            target.options.add(sums.cost[index], sums.length[index], cuts, NO_CUTS)
        target.end_front()

    @cython.cfunc
    def _is_large(self) -> cython.bint:
        return 0 < 4 * self.adder.resolution < self._corridor.size()

    @cython.cfunc
    def _push(self) -> cython.void:
        """Makes the corridor's fronts, if it has any, the next entry of the stack."""
        if self._faces_in_corridor == 0:
            return
        self._faces_in_corridor = 0
        stack = self._stack
        entry = stack.count()
        stack.bounds.push(self._corridor.store(stack.options))
        stack.end_front()
        if self._is_large():
            stack.add_blank()  # Only a sum is thinned.
            self._face.truncate(0)
            self._combine(stack, entry, self._face, INFINITY, INFINITY, 0)
            stack.truncate(entry)
            stack.copy_entry(self._face, 0)
        self._sets.keep_only(stack.options.cuts, stack.options.size)
