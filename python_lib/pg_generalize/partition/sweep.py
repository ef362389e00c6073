"""One pass of the weighted program (§4.4) over a tour.

A closed candidate has two fronts of options for its inside. Needy options leave it to the outside,
and their length is minus their allowance, so that the same sums apply. Settled options satisfy the
whole inside, and their length is the way between the candidate's ends. A needy option is kept only
if it is cheaper than every settled one. Costs count from the candidate's cheapest option.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_flags, new_floats, new_ints
from cython.cimports.pg_generalize.geometry.c_types import Floats
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.partition.cut_sets import NO_CUTS, CutSets
from cython.cimports.pg_generalize.partition.fronts import FrontAdder, Options
from cython.cimports.pg_generalize.partition.tour import Tour

# The budget of all runs together.
_BASE_WORK = cython.declare(cython.longlong, 2_000_000_000)
_WORK_PER_CANDIDATE = cython.declare(cython.longlong, 20_000)
# Less than 1 by more than rounding can explain.
_CLEARLY = cython.declare(cython.double, 1 - 1e-6)


@cython.final
@cython.cclass
class Shelf:
    """Entry i has the needy front `bounds[2i]:bounds[2i + 1]`, and then its settled front."""

    def __init__(self) -> None:
        self.options = Options()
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
    def copy_entry(self, source: Shelf, entry: cython.int) -> cython.void:
        for front in range(2 * entry, 2 * entry + 2):
            first, end = source.bounds.items[front], source.bounds.items[front + 1]
            self.options.add_shifted(source.options, first, end, 0, 0)
            self.end_front()


@cython.final
@cython.cclass
class Sweep:
    def __init__(self, tour: Tour, weights: Floats, tau: float) -> None:
        self._tour = tour
        self._weights = weights
        self._tau = tau
        self.adder = FrontAdder(_BASE_WORK + _WORK_PER_CANDIDATE * tour.candidates.count)
        self._stack = Shelf()
        self._face = Shelf()
        self._spare = Shelf()

    @cython.cfunc
    @cython.exceptval(-1)
    def run(self, resolution: cython.int, is_optimistic: cython.bint, ceiling: float) -> float:
        """The cost of `cuts`, or a lower bound if optimistic. Some solution costs `ceiling`."""
        tour = self._tour
        self.adder.configure(resolution, is_optimistic)
        self.cuts = new_flags(tour.candidates.count + 1)
        self._is_optimistic = is_optimistic
        self._ceiling = ceiling
        self._total = 0.0
        self._sets = CutSets()
        walls = new_floats(tour.depth + 1)
        first_entry = new_ints(tour.depth + 1)
        face = 0
        for index in range(tour.size):
            poll()
            walls[face] += tour.walls[index]
            if tour.steps[index] >= 0:
                face += 1
                walls[face] = 0
                first_entry[face] = self._stack.count()
            else:
                self._gather(first_entry[face], ~tour.steps[index], walls[face])
                self._stack.truncate(first_entry[face])
                self._close(~tour.steps[index], walls[face])
                self._sets.keep_only(self._stack.options.cuts, self._stack.options.size)
                face -= 1
        return self._total

    @cython.cfunc
    def _gather(self, first: cython.int, candidate: cython.int, wall: float) -> cython.void:
        """Sums the stack's entries from `first` into the one entry of `_face`, in pairs."""
        source = self._stack
        self._face.truncate(0)
        if source.count() == first:
            self._face.add_blank()
            return
        if source.count() == first + 1:
            size = source.options.size - source.bounds.items[2 * first]
            if not 0 < 4 * self.adder.resolution < size:
                self._face.copy_entry(source, first)
                return
            source.add_blank()  # Only a sum is thinned.
        length = self._tour.candidates.lengths[candidate]
        self._settle_forced(first, length + wall)

        # A shorter way is worth no more than the cut that it saves: this one, or a needy one.
        weight: float = min(self._weights[candidate], self._ceiling)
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
    def _settle_forced(self, first: cython.int, need: float) -> cython.void:
        """Makes the cuts of each entry that has no choice, so that no sum has to carry them."""
        options, bounds = self._stack.options, self._stack.bounds
        least_round = need
        for entry in range(first, self._stack.count()):
            least_round += options.length[bounds.items[2 * entry + 2] - 1]
        for entry in range(first, self._stack.count()):
            poll()
            settled = bounds.items[2 * entry + 1]
            if bounds.items[2 * entry + 2] > settled + 1:
                continue
            allowance = -options.length[settled - 1] if bounds.items[2 * entry] < settled else 0
            if allowance + options.length[settled] < _CLEARLY * least_round:
                self._sets.mark(options.cuts[settled], self.cuts)
                options.cuts[settled] = NO_CUTS

    @cython.cfunc
    def _combine(
        self,
        source: Shelf,
        entry: cython.int,
        target: Shelf,
        max_extra: float,
        longest: float,
        need: float,
    ) -> cython.void:
        """Sums `entry` and the next. Two needy options cannot go together (Lemma 1)."""
        options, adder = source.options, self.adder
        a_needy, a = source.bounds.items[2 * entry], source.bounds.items[2 * entry + 1]
        b_needy, b = source.bounds.items[2 * entry + 2], source.bounds.items[2 * entry + 3]
        end = source.bounds.items[2 * entry + 4]
        cheapest = options.cost[a] + options.cost[b]

        adder.begin(cheapest, -need)
        adder.add(options, a_needy, a, b, end)
        adder.add(options, b_needy, b, a, b_needy)
        while adder.sums.size > 0 and adder.sums.cost[adder.sums.size - 1] == cheapest:
            adder.sums.size -= 1
        least = cheapest
        if adder.sums.size > 0 and longest < INFINITY:
            least = adder.sums.cost[0]
        self._append_sums(target)

        # However long it is, the cheapest settled option serves if the candidate is cut or needy.
        length = options.length[a] + options.length[b]
        if length > longest or least + max_extra < cheapest:
            cuts = self._sets.unite(options.cuts[a], options.cuts[b])
            target.options.add(cheapest, length, cuts, NO_CUTS)
        adder.begin(least + max_extra, longest)
        adder.add(options, a, b_needy, b, end)
        self._append_sums(target)

    @cython.cfunc
    def _append_sums(self, target: Shelf) -> cython.void:
        sums = self.adder.sums
        for index in range(sums.size):
            cuts = self._sets.unite(sums.cuts[index], sums.more_cuts[index])
            target.options.add(sums.cost[index], sums.length[index], cuts, NO_CUTS)
        target.end_front()

    @cython.cfunc
    def _close(self, candidate: cython.int, wall: float) -> cython.void:
        """Pushes the candidate's options, given those of the face behind it."""
        face, stack = self._face.options, self._stack.options
        length = self._tour.candidates.lengths[candidate]
        longest = self._tau * length
        settled = self._face.bounds.items[1]
        self.adder.spend(face.size)

        cheapest = 0
        while cheapest < settled and face.length[cheapest] + wall > -length:
            cheapest += 1
        base = face.cost[cheapest]
        self._total += base
        if candidate == self._tour.candidates.count:
            self._sets.mark(face.cuts[cheapest], self.cuts)
            return

        weight = self._weights[candidate]
        short = settled
        while short < face.size and face.length[short] + wall > longest:
            short += 1
        to_settle = weight
        if short < face.size:
            to_settle = min(weight, face.cost[short] - base)

        for index in range(cheapest, settled + 1):
            if face.cost[index] - base >= to_settle:
                break
            allowance = longest
            if index < settled:
                allowance = min(longest, -(face.length[index] + wall))
            stack.add(face.cost[index] - base, -allowance, face.cuts[index], NO_CUTS)
            if allowance == longest:
                break
        self._stack.end_front()

        end = face.size
        while end > short and face.cost[end - 1] - base >= weight:
            end -= 1
        stack.add_shifted(face, short, end, -base, wall)
        cuts: cython.int = NO_CUTS
        if not self._is_optimistic:
            cuts = self._sets.unite(face.cuts[cheapest], ~candidate)
        stack.add(weight, length, cuts, NO_CUTS)
        self._stack.end_front()
