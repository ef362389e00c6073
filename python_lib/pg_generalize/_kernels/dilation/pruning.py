"""Drops cuts, the heaviest first, until each that is left is needed by some candidate.

A tour does not see the paths across a bridge or round the back of a hole, so it cuts too much.
Dropping a cut only makes paths longer. A cut found to be needed stays so, and one pass will do.
"""

import cython
from cython.cimports.libc.math import INFINITY, isinf

from pg_generalize._kernels.dilation.candidates import CandidateEdges
from pg_generalize._kernels.dilation.graph import AugmentedGraph
from pg_generalize._kernels.dilation.pieces import Pieces
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work

# Past either limit the remaining cuts stay, which keeps every candidate satisfied.
# These are Python globals, so that tests can reach them with small input.
_MAX_WORK = 500_000_000
_MAX_USES = 16_000_000


@cython.cfunc
def drop_needless_cuts(
    candidates: CandidateEdges, cuts: Flags, weights: Floats, tau: float
) -> cython.void:
    pruner = _Pruner(candidates, cuts, tau)
    heaviest = MinHeap()
    for cut in range(len(pruner.candidate_of)):
        if pruner.has_given_up():
            return
        if pruner.remove(cut):
            pruner.is_doubtful[cut] = True
            heaviest.push(cut, -weights[pruner.candidate_of[cut]])
        pruner.graph.is_removed[cut] = False
    if heaviest.is_empty():
        return

    for candidate in range(candidates.count):
        if pruner.has_given_up():
            return
        if not cuts[candidate]:
            pruner.find_path(candidate, INFINITY)
            pruner.record_uses(candidate)
    while not heaviest.is_empty() and not pruner.has_given_up():
        cut = heaviest.pop()
        if pruner.drop(cut):
            cuts[pruner.candidate_of[cut]] = False


@cython.final
@cython.cclass
class _Pruner:
    candidates: CandidateEdges
    tau: float
    max_uses: cython.int
    candidate_of: Ints  # By the graph's cut.
    graph: AugmentedGraph
    piece_of: Ints  # By triangle, before any cut is dropped.
    merged_pieces: Groups
    is_doubtful: Flags  # Neither dropped yet, nor known to be needed.
    # For each doubtful cut, a linked list of the paths that take it or once did. A path is a run of
    # links in `uses`, one for each of its cuts, and then `~candidate`. 0 ends a list.
    last_use: Ints
    uses: IntList
    use_count: cython.int
    checked_for: Ints  # One more than the last cut for which a candidate was checked.

    def __init__(self, candidates: CandidateEdges, cuts: Flags, tau: float) -> None:
        self.candidates = candidates
        self.tau = tau
        self.max_uses = _MAX_USES
        numbers, starts, ends = IntList(), IntList(), IntList()
        for candidate in range(candidates.count):
            if cuts[candidate]:
                poll()
                numbers.push(candidate)
                starts.push(candidates.start(candidate))
                ends.push(candidates.end(candidate))
        self.candidate_of = numbers.view()
        self.graph = AugmentedGraph(candidates.region, starts.view(), ends.view(), Work(_MAX_WORK))
        pieces = Pieces(candidates, cuts)
        self.piece_of = pieces.number_of
        self.merged_pieces = Groups(pieces.count + 1)
        self.is_doubtful = new_flags(numbers.size)
        self.last_use = new_ints(numbers.size)
        self.uses = IntList()
        self.use_count = self.uses.push(0)
        self.checked_for = new_ints(candidates.count)

    @cython.cfunc
    def has_given_up(self) -> cython.bint:
        poll()
        return self.graph.work.is_over() or self.use_count > self.max_uses

    @cython.cfunc
    def piece_beside(self, cut: cython.int, on_left: cython.bint) -> cython.int:
        edge = self.candidates.edge(self.candidate_of[cut])
        if not on_left:
            edge = self.candidates.region.mesh.twin[edge]
        return self.merged_pieces.find(self.piece_of[triangle_of(edge)])

    @cython.cfunc
    def find_path(self, candidate: cython.int, limit: float) -> cython.bint:
        """Whether its ends are joined within `limit` times its length."""
        start, end = self.candidates.start(candidate), self.candidates.end(candidate)
        length = self.candidates.lengths[candidate]
        return not isinf(self.graph.find_path(start, end, self.tau * length, limit * length))

    @cython.cfunc
    def remove(self, cut: cython.int) -> cython.bint:
        """Whether the cut's own ends do without it. With one piece on both sides, they cannot."""
        self.graph.is_removed[cut] = True
        if self.piece_beside(cut, True) == self.piece_beside(cut, False):
            return False
        return self.find_path(self.candidate_of[cut], self.tau)

    @cython.cfunc
    def record_uses(self, candidate: cython.int) -> cython.void:
        """Notes the cuts on the path just found."""
        first = self.uses.size
        for index in range(self.graph.cuts_taken.size):
            cut = self.graph.cuts_taken.items[index]
            if self.is_doubtful[cut]:
                self.last_use[cut] = self.uses.push(self.last_use[cut])
        if self.uses.size > first:
            self.use_count += self.uses.size - first
            self.uses.push(~candidate)

    @cython.cfunc
    def user(self, use: cython.int) -> cython.int:
        poll()
        while self.uses.items[use] >= 0:
            use += 1
        return ~self.uses.items[use]

    @cython.cfunc
    def drop(self, cut: cython.int) -> cython.bint:
        """Leaves the cut removed if all who use it find another path."""
        self.is_doubtful[cut] = False
        is_needless = self.remove(cut)
        if is_needless:
            self.record_uses(self.candidate_of[cut])
        use = self.last_use[cut]
        while is_needless and use != 0:
            candidate = self.user(use)
            if self.checked_for[candidate] != cut + 1:
                self.checked_for[candidate] = cut + 1
                is_needless = not self.has_given_up() and self.find_path(candidate, self.tau)
                if is_needless:
                    self.record_uses(candidate)
            use = self.uses.items[use]
        self.graph.is_removed[cut] = is_needless
        if is_needless:
            self.merged_pieces.join(self.piece_beside(cut, True), self.piece_beside(cut, False))
        return is_needless
