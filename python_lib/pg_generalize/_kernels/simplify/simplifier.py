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
from pg_generalize._kernels.simplify.fitting import fit
from pg_generalize._kernels.simplify.link_index import LinkIndex
from pg_generalize._kernels.simplify.nodes import Nodes
from pg_generalize._kernels.simplify.sections import SectionDrafter
from pg_generalize._kernels.simplify.tube import Tube

_NO_LIMIT: Final = 1 << 30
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
    tube: Tube
    drafter: SectionDrafter
    blame_counts: Flags  # For each vertex of the input, over all rounds.
    corner_counts: IntList  # The vertices of each border that are not on a straight run.
    has_changed: cython.bint  # If not, the first draft is the input.
    has_given_up: cython.bint  # On some links, in the latest round.

    def __init__(self, borders: Borders, tolerance: float) -> None:
        self.borders = borders
        self.tube = Tube(borders, tolerance)
        self.drafter = SectionDrafter(self.tube, tolerance)
        self.blame_counts = new_flags(borders.points.count)
        self.corner_counts = IntList(borders.count)
        self.has_changed = self.has_given_up = False

    @cython.cfunc
    def first_draft(self) -> BorderDraft:
        draft, drafter = BorderDraft(16), self.drafter
        for border in range(self.borders.count):
            drafter.select(border)
            drafter.add_simplified(draft.chain)
            self.corner_counts.push(drafter.corners.size)
            self.has_changed |= draft.chain.count - draft.first(border) < drafter.corners.size
            draft.mark(True)
            draft.end_border()
        return draft

    @cython.cfunc
    def end_border(self, draft: BorderDraft, border: cython.int) -> cython.void:
        """A border that would save nothing by moving stays as it is."""
        first = draft.first(border)
        if draft.chain.count - first >= self.corner_counts.items[border]:
            draft.chain.count = draft.is_new.size = first
            self.drafter.select(border)
            self.drafter.add_as_given(draft.chain)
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
            self.drafter.search().obstacles = link_index
            is_connected = self.connect(chain, x, y, position, 2 * (end - start) + 3)
            self.drafter.search().obstacles = None
            if is_connected:
                return
            chain.count = count
        self.connect(chain, x, y, position, _NO_LIMIT)

    @cython.cfunc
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
    def extend(
        self, chain: Chain, x: float, y: float, end: float, max_links: cython.int
    ) -> cython.bint:
        search, start = self.drafter.search(), chain.count - 1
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
