"""Simplifies many borders at once, and repairs the topology where that broke it.

The first draft ignores topology. Each round then finds the faulty links, and searches again in a
window around each, with all other links as obstacles. Where a fault comes back the discs under it
shrink, in the end to points. The input has no faults, so the rounds end; discs only shrink, so
the distance bound holds throughout; and links outside the windows are never touched. In a
tangle that takes too much work, the discs under a fault shrink to points at once.
"""

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.contacts import Contacts
from pg_generalize._kernels.simplify.draft import BorderDraft
from pg_generalize._kernels.simplify.faults import Faults
from pg_generalize._kernels.simplify.fitting import close_with_triangle, fit
from pg_generalize._kernels.simplify.link_index import LinkIndex
from pg_generalize._kernels.simplify.lower_bound import ForcedTurns
from pg_generalize._kernels.simplify.nodes import Nodes
from pg_generalize._kernels.simplify.search import BeamSearch
from pg_generalize._kernels.simplify.sections import add_shortcuts, is_firm
from pg_generalize._kernels.simplify.tube import Tube

_NO_LIMIT: Final = 1 << 30
# In links. On a longer section, shortcuts are hardly ever as few as the lower bound.
import os
_SHORT_SECTION = cython.declare(cython.int, int(os.environ.get("KS", 16)))
_KW = cython.declare(cython.int, int(os.environ.get("KW", 12)))
_KL = cython.declare(cython.int, int(os.environ.get("KL", 16)))
# What share of its deviation a link may keep, by the number of times that it was blamed before.
_SHRINKING = (1.0, 0.85, 0.85, 0.8, 0.7, 0.7, 0.6, 0.5, 0.5, 0.4, 0.3, 0.2, 0.1, 0.1, 0.01, 0.0)


@cython.cfunc
def simplify_borders(
    borders: Borders, tolerance: float, preserve_topology: cython.bint
) -> BorderDraft:
    """Even without `preserve_topology`, rings keep their direction and links have a length."""
    simplifier = _BorderSimplifier(borders, tolerance)
    draft = simplifier.first_draft()
    contacts = Contacts(borders, min(tolerance, borders.knot_reach))
    nodes: Nodes | None = None
    link_index: LinkIndex | None = None
    while simplifier.has_changed:
        contacts.work.spend(draft.chain.count)
        faults = Faults(simplifier.tube, draft, simplifier.blame_counts)
        faults.find_collapses(contacts)
        if borders.floors is not None:
            faults.find_shrinkage(borders.floors)
        if preserve_topology:
            # In a tangle, the few links that still differ are quicker to check than the new ones.
            checks_all: cython.bint = nodes is None or simplifier.has_given_up
            if nodes is None:
                nodes = Nodes(contacts)
            link_index = None  # Frees it, and the draft before.
            links = _links(draft)
            link_index = LinkIndex(draft, links, contacts, nodes)
            faults.find_twists(nodes)
            faults.find_crossings(link_index, links, checks_all)
            if borders.count > 1:
                faults.find_jumps(nodes)
        if faults.count == 0:
            break
        draft = simplifier.repaired(faults, link_index)
    return draft


@cython.cfunc
def _links(draft: BorderDraft) -> IntList:
    links = IntList(draft.chain.count)
    for border in range(draft.starts.size - 1):
        for link in range(draft.first(border), draft.last(border)):
            links.push(link)
    return links


@cython.final
@cython.no_gc
@cython.cclass
class _BorderSimplifier:
    borders: Borders
    tolerance: float
    tube: Tube
    turns: ForcedTurns
    _search: BeamSearch | None
    blame_counts: Flags  # For each vertex of the input, over all rounds.
    corners: IntList  # The vertices of the current border that are not on a straight run.
    corner_counts: IntList  # For each border.
    has_changed: cython.bint  # If not, the first draft is the input.
    has_given_up: cython.bint  # On some links, in the latest round.

    def __init__(self, borders: Borders, tolerance: float) -> None:
        self.borders = borders
        self.tolerance = tolerance
        self.tube = Tube(borders, tolerance)
        self.turns = ForcedTurns(borders)
        self._search = None
        self.blame_counts = new_flags(borders.points.count)
        self.corners, self.corner_counts = IntList(), IntList(borders.count)
        self.has_changed = self.has_given_up = False

    @cython.cfunc
    def first_draft(self) -> BorderDraft:
        draft = BorderDraft(16)
        for border in range(self.borders.count):
            self.list_corners(border)
            self.corner_counts.push(self.corners.size)
            if self.corners.size > 2 and self.tube.radius[self.borders.first(border)] > 0:
                self.add_sections(draft.chain, border)
            else:
                self.add_corners(draft.chain, 0, self.corners.size)
            self.has_changed |= draft.chain.count - draft.first(border) < self.corners.size
            draft.mark(True)
            draft.end_border()
        return draft

    @cython.cfunc
    def list_corners(self, border: cython.int) -> cython.void:
        borders, corners = self.borders, self.corners
        first, last = borders.first(border), borders.last(border)
        is_fixed = borders.is_fixed(border)
        corners.size = 0
        for vertex in range(first, last + 1):
            poll()
            if is_fixed or vertex in (first, last) or not borders.is_straight(vertex):
                corners.push(vertex)

    @cython.cfunc
    def add_corners(self, chain: Chain, first: cython.int, end: cython.int) -> cython.void:
        for rank in range(first, end):
            poll()
            vertex = self.corners.items[rank]
            chain.add(self.tube.x[vertex], self.tube.y[vertex], vertex)

    @cython.cfunc
    def add_sections(self, chain: Chain, border: cython.int) -> cython.void:
        tube, corners, last = self.tube, self.corners.items, self.corners.size - 1
        self.add_corners(chain, 0, 1)
        start = 0
        streak = 1  # Of firm corners. The ends count as such.
        for rank in range(1, last + 1):
            poll()
            if rank < last and not is_firm(
                tube, corners[rank - 1], corners[rank], corners[rank + 1]
            ):
                streak = 0
                continue
            streak += 1
            if streak > 2:
                self.add_section(chain, border, start, rank - 1)
                start = rank - 1
        self.add_section(chain, border, start, last)

    @cython.cfunc
    def add_section(
        self, chain: Chain, border: cython.int, first: cython.int, last: cython.int
    ) -> cython.void:
        """Takes the cheapest of the input, shortcuts and the search that has the fewest links."""
        tube, start, links = self.tube, chain.count - 1, last - first
        head, tail = self.corners.items[first], self.corners.items[last]
        is_short: cython.bint = links <= _SHORT_SECTION
        least = self.least_links(border, head, tail, 0 if is_short else links) if links > 1 else 1
        if links <= least:
            self.add_corners(chain, first + 1, last + 1)
            return
        is_loop: cython.bint = links == self.corners.size - 1 and self.is_closed(border)
        if is_loop and links > 3 >= least and close_with_triangle(tube, chain, border):
            return
        if is_short:
            add_shortcuts(tube, chain, self.corners, first, last)
            links = chain.count - 1 - start
        if links > least and self.finds_fewer(chain, start, tail, links):
            fit(tube, chain, start, None)
        elif not is_short:
            self.add_corners(chain, first + 1, last + 1)
        elif links < last - first:
            fit(tube, chain, start, None)

    @cython.cfunc
    @cython.exceptval(-1)
    def is_closed(self, border: cython.int) -> cython.bint:
        return self.borders.points.coincide(self.borders.first(border), self.borders.last(border))

    @cython.cfunc
    @cython.exceptval(-1)
    def least_links(
        self, border: cython.int, head: cython.int, tail: cython.int, wanted: cython.int
    ) -> cython.int:
        """A lower bound between two vertices. It is a weak one if it is below `wanted`."""
        borders = self.borders
        tolerance = borders.tolerance_of(border, self.tolerance)
        links = 1 + self.turns.count(tail, head, tolerance, wanted - 1)
        if borders.is_tidy.items[border] and borders.points.coincide(head, tail):
            return max(links, 3)
        return links

    @cython.cfunc
    @cython.exceptval(-1)
    def finds_fewer(
        self, chain: Chain, start: cython.int, tail: cython.int, links: cython.int
    ) -> cython.bint:
        """Replaces the chain after `start` if the search gets to vertex `tail` in fewer links."""
        end = chain.count
        if links == 2:
            return False  # The shortcuts have tried the one link that there is.
        chain.add_copy(chain, start)
        x, y = self.tube.x[tail], self.tube.y[tail]
        if not self.search().extend_short(chain, x, y, tail, links - 1, self.turns, _KW if links <= _KL else 12):
            chain.count = end
            return False
        for vertex in range(end + 1, chain.count):
            poll()
            chain.move(
                vertex - end + start, chain.x[vertex], chain.y[vertex], chain.position[vertex]
            )
        chain.count -= end - start
        return True

    @cython.cfunc
    def search(self) -> BeamSearch:
        if self._search is None:
            self._search = BeamSearch(self.tube)
        return self._search

    @cython.cfunc
    def end_border(self, draft: BorderDraft, border: cython.int) -> cython.void:
        """A border that would save nothing by moving stays as it is."""
        first = draft.first(border)
        if draft.chain.count - first >= self.corner_counts.items[border]:
            draft.chain.count = draft.is_new.size = first
            self.list_corners(border)
            self.add_corners(draft.chain, 0, self.corners.size)
            draft.mark(True)
        draft.end_border()

    @cython.cfunc
    def repaired(self, faults: Faults, link_index: LinkIndex | None) -> BorderDraft:
        old = faults.draft
        self.tighten(faults, link_index)
        in_window = _windows(faults)
        draft = BorderDraft(old.chain.count + 4 * faults.count)
        for border in range(self.borders.count):
            poll()
            vertex, last = old.first(border), old.last(border)
            draft.copy(old, vertex, vertex + 1)
            has_changed: cython.bint = False
            while vertex < last:
                end = vertex + 1
                while end < last and in_window[end] == in_window[vertex]:
                    end += 1
                if in_window[vertex]:
                    self.replace(draft.chain, old.chain, vertex, end, link_index)
                    draft.mark(True)
                    has_changed = True
                else:
                    draft.copy(old, vertex + 1, end + 1)
                vertex = end
            if has_changed:
                self.end_border(draft, border)
            else:
                draft.end_border()
        return draft

    @cython.cfunc
    def tighten(self, faults: Faults, link_index: LinkIndex | None) -> cython.void:
        """Shrinks the discs under the faulty links, and counts the blame."""
        chain = faults.draft.chain
        counts = IntList(faults.count)
        self.has_given_up = False
        for link in range(chain.count):
            if not faults.is_faulty[link]:
                continue
            if link_index is not None and link_index.contacts.is_hopeless(chain, link, link + 1):
                self.has_given_up = True
                counts.push(len(_SHRINKING) - 1)
            else:
                counts.push(min(faults.times_blamed(link), len(_SHRINKING) - 1))
        for link in range(chain.count - 1, -1, -1):
            if not faults.is_faulty[link]:
                continue
            blamed = counts.pop()
            share: float = _SHRINKING[blamed]
            deviation = self.tube.deviation(chain, link)
            first = vertex_at_or_before(chain.position[link])
            for vertex in range(first, vertex_at_or_after(chain.position[link + 1]) + 1):
                if self.blame_counts[vertex] <= blamed:
                    self.blame_counts[vertex] = blamed + 1
                    if share < 1:
                        radius = self.tube.radius[vertex]
                        self.tube.limit_radius(
                            vertex, share * min(radius, max(deviation, 1e-3 * radius))
                        )

    @cython.cfunc
    def replace(
        self,
        chain: Chain,
        old: Chain,
        start: cython.int,
        end: cython.int,
        link_index: LinkIndex | None,
    ) -> cython.void:
        """Continues `chain` to vertex `end` of the old one, round the obstacles if it can."""
        x, y, position = old.x[end], old.y[end], old.position[end]
        count = chain.count
        # Going round is dearer than shrinking, and must not use up the work limit.
        if (
            link_index is not None
            and 4 * link_index.contacts.work.spent < link_index.contacts.work.limit
            and not link_index.contacts.is_hopeless(old, start, end)
        ):
            link_index.window_start, link_index.window_end = start, end
            self.search().obstacles = link_index
            is_connected = self.connect(chain, x, y, position, 2 * (end - start) + 3)
            self.search().obstacles = None
            if is_connected:
                return
            chain.count = count
        self.connect(chain, x, y, position, _NO_LIMIT)

    @cython.cfunc
    @cython.exceptval(-1)
    def connect(
        self, chain: Chain, x: float, y: float, end: float, max_links: cython.int
    ) -> cython.bint:
        """Continues the chain through the pins to (x, y). Only obstacles can make it fail."""
        tube = self.tube
        first = vertex_at_or_before(chain.position[chain.count - 1]) + 1
        for vertex in range(first, vertex_at_or_after(end)):
            if tube.radius[vertex] == 0 and not self.extend(
                chain, tube.x[vertex], tube.y[vertex], vertex, max_links
            ):
                return False
        return self.extend(chain, x, y, end, max_links)

    @cython.cfunc
    @cython.exceptval(-1)
    def extend(
        self, chain: Chain, x: float, y: float, end: float, max_links: cython.int
    ) -> cython.bint:
        search, start = self.search(), chain.count - 1
        if not search.extend(chain, x, y, end, max_links):
            assert search.obstacles is not None
            return False
        fit(self.tube, chain, start, search.obstacles)
        return True


@cython.cfunc
def _windows(faults: Faults) -> Flags:
    """The links to replace: each faulty one, and others until its whole stretch is inside."""
    draft, chain = faults.draft, faults.draft.chain
    in_window = new_flags(chain.count)
    for border in range(draft.starts.size - 1):
        first, last = draft.first(border), draft.last(border)
        for link in range(first, last):
            if faults.is_faulty[link]:
                start, end = link, link + 1
                earliest = vertex_at_or_before(chain.position[start])
                latest = vertex_at_or_after(chain.position[end])
                while start > first and chain.position[start] >= earliest:
                    start -= 1
                while end < last and chain.position[end] <= latest:
                    end += 1
                for inside in range(start, end):
                    in_window[inside] = True
    return in_window
