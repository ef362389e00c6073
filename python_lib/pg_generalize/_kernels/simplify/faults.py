"""Finds the links of a draft that change the topology. Its tests of topology are exact.

The topology is kept if no two links clash, no border has jumped over a node, the borders leave
each node in their old order, and each ring runs the way it did. Every fault involves a link that
differs from its stretch, and only such links are blamed.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.outline import least_vertex
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.segments import turns_less
from pg_generalize._kernels.simplify.area_floors import AreaFloors
from pg_generalize._kernels.simplify.chain import vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.contacts import Contacts
from pg_generalize._kernels.simplify.draft import BorderDraft, undirected
from pg_generalize._kernels.simplify.link_index import LinkIndex
from pg_generalize._kernels.simplify.nodes import Nodes
from pg_generalize._kernels.simplify.tube import Tube

_FLAT: Final = 1e-6
# A ring of several borders is a sliver with less than this share of its area and of its reach².
_THIN: Final = 0.05
# After so many links in a row have clashed in a crowd, only one in so many is still tested. The
# others that lie in a tangle are blamed unseen.
_STREAK: Final = 16
_CROWD: Final = 256
# What a border has done to a node: come near it, put a link on it, had it on its own course, and
# left it on the other side.
_SEEN: Final = 1
_HIT: Final = 2
_TOUCHED: Final = 4
_JUMPED: Final = 8


@cython.final
@cython.no_gc
@cython.cclass
class Faults:
    tube: Tube
    draft: BorderDraft
    blame_counts: Flags  # How often each vertex of the input has been under a faulty link.
    is_faulty: Flags  # For each link.
    _has_changed: Flags  # For each border: whether it has a new link.
    count: cython.int  # Of faulty links.

    def __init__(self, tube: Tube, draft: BorderDraft, blame_counts: Flags) -> None:
        self.tube = tube
        self.draft = draft
        self.blame_counts = blame_counts
        self.is_faulty = new_flags(draft.chain.count)
        self.count = 0
        self._has_changed = new_flags(tube.borders.count)
        for border in range(tube.borders.count):
            self._has_changed[border] = draft.has_changed(border)

    @cython.cfunc
    def _blame(self, link: cython.int) -> cython.bint:
        if not self.is_faulty[link] and not self.tube.is_exact(self.draft.chain, link):
            self.is_faulty[link] = True
            self.count += 1
        return self.is_faulty[link]

    @cython.cfunc
    def times_blamed(self, link: cython.int) -> cython.int:
        """The least along its stretch."""
        chain = self.draft.chain
        first = vertex_at_or_before(chain.position[link])
        least: cython.int = self.blame_counts[first]
        for vertex in range(first + 1, vertex_at_or_after(chain.position[link + 1]) + 1):
            least = min(least, self.blame_counts[vertex])
        return least

    @cython.cfunc
    def find_collapses(self, contacts: Contacts) -> cython.void:
        """Links without length, and rings that lost their area or turned inside out."""
        borders, draft, chain = self.tube.borders, self.draft, self.draft.chain
        for border in range(borders.count):
            for link in range(draft.first(border), draft.last(border)):
                if chain.x[link] == chain.x[link + 1] and chain.y[link] == chain.y[link + 1]:
                    self._blame(link)
        for ring in range(borders.ring_directions.size):
            poll()
            first, end = borders.ring_starts.items[ring], borders.ring_starts.items[ring + 1]
            has_changed: cython.bint = False
            for rank in range(first, end):
                border = undirected(borders.ring_borders.items[rank])
                has_changed = has_changed or self._has_changed[border]
            if not has_changed:
                continue
            outline = self._outline(ring)
            direction = outline.ring_direction(0, outline.count) if outline.count > 2 else 0
            if direction != 0 and self._is_flattened(ring, outline):
                direction = 0
            elif direction == borders.ring_directions.items[ring]:
                continue
            head, tail = borders.first(border), borders.last(border)
            if direction != 0 and contacts.stretches_meet(head, tail, head, tail):
                continue  # A loop that crosses itself has no one direction to keep.
            for rank in range(first, end):
                border = undirected(borders.ring_borders.items[rank])
                for link in range(draft.first(border), draft.last(border)):
                    self._blame(link)

    @cython.cfunc
    def find_shrinkage(self, floors: AreaFloors) -> cython.void:
        """The links of the borders that have taken a polygon below its least area."""
        losers = floors.losing_borders(self.draft)
        for rank in range(losers.size):
            border = losers.items[rank]
            for link in range(self.draft.first(border), self.draft.last(border)):
                self._blame(link)

    @cython.cfunc
    def _outline(self, ring: cython.int) -> Points:
        borders, draft = self.tube.borders, self.draft
        outline = Points(16, 0)
        for rank in range(borders.ring_starts.items[ring], borders.ring_starts.items[ring + 1]):
            border = borders.ring_borders.items[rank]
            first, last = draft.first(undirected(border)), draft.last(undirected(border))
            for step in range(last - first):
                vertex = first + step if border >= 0 else last - step
                outline.add(draft.chain.x[vertex], draft.chain.y[vertex])
        return outline

    @cython.cfunc
    def _is_flattened(self, ring: cython.int, outline: Points) -> cython.bint:
        """As between three nodes that are nearly on one line: valid, but invisible."""
        # Neither this nor `origin` depends on where the ring starts.
        hub, previous = least_vertex(outline, 0, outline.count), outline.count - 1
        area = reach = 0.0
        for vertex in range(outline.count):
            area += abs(outline.signed_area(hub, previous, vertex))
            reach = max(reach, outline.distance(hub, vertex))
            previous = vertex
        borders = self.tube.borders
        first, end = borders.ring_starts.items[ring], borders.ring_starts.items[ring + 1]
        if area > (_THIN if end - first > 1 else _FLAT) * reach * reach:
            return False
        origin = borders.points.count
        for rank in range(first, end):
            origin = min(origin, borders.first(undirected(borders.ring_borders.items[rank])))
        swept: float = 0.0
        enclosed = 0.0
        for rank in range(first, end):
            border = undirected(borders.ring_borders.items[rank])
            for vertex in range(borders.first(border), borders.last(border)):
                poll()
                step = borders.points.signed_area(origin, vertex, vertex + 1)
                swept += abs(step)
                enclosed += step if borders.ring_borders.items[rank] >= 0 else -step
        if area <= _FLAT * reach * reach and area < _FLAT * swept:
            return True
        return end - first > 1 and area < _THIN * abs(enclosed)

    @cython.cfunc
    def find_crossings(
        self, link_index: LinkIndex, links: IntList, checks_all: cython.bint
    ) -> cython.void:
        """Of two links that clash, the one that has given way less is blamed.

        Starts from the new links or, if `checks_all`, from all that differ from their stretches.
        """
        chain = self.draft.chain
        streak = 0
        for index in range(links.size):
            link = links.items[index]
            if self.is_faulty[link] or (
                self.tube.is_exact(chain, link)
                if checks_all
                else not self.draft.is_new.items[link + 1]
            ):
                continue
            if (
                streak >= _STREAK
                and index % _STREAK
                and link_index.contacts.is_hopeless(chain, link, link + 1)
                and self._blame(link)
            ):
                continue
            link_index.find_near(chain, link, link + 1)
            for rank in range(link_index.nearby.size):
                other = link_index.nearby.items[rank]
                if other == link or self.is_faulty[other]:
                    continue
                if link_index.contacts.clash(chain, link, link + 1, chain, other, other + 1):
                    if self.times_blamed(other) < self.times_blamed(link) and self._blame(other):
                        continue
                    if self._blame(link):
                        break
                    self._blame(other)
            streak = streak + 1 if self.is_faulty[link] and link_index.nearby.size > _CROWD else 0

    @cython.cfunc
    def find_jumps(self, nodes: Nodes) -> cython.void:
        """Links that put a node on the other side of their border, or on it."""
        draft, chain = self.draft, self.draft.chain
        totals = new_ints(nodes.places.count)
        events = new_flags(nodes.places.count)
        seen, suspects = IntList(), IntList()
        for border in range(self.tube.borders.count):
            if not self._has_changed[border] or not self._has_unblamed(border):
                continue
            for link in range(draft.first(border), draft.last(border)):
                if self.tube.is_exact(chain, link):
                    continue
                nodes.find_near(chain, link, link + 1)
                is_suspect: cython.bint = False
                for rank in range(nodes.nearby.size):
                    node = nodes.nearby.items[rank]
                    winding = nodes.winding(chain, link, link + 1, node)
                    if winding != 0 or nodes.is_hit or nodes.is_touched:
                        if not events[node]:
                            seen.push(node)
                        events[node] |= _SEEN | _HIT * nodes.is_hit | _TOUCHED * nodes.is_touched
                        totals[node] += winding
                        is_suspect = True
                if is_suspect:
                    suspects.push(link)
            has_faults: cython.bint = False
            for rank in range(seen.size):
                node = seen.items[rank]
                jump = _JUMPED if totals[node] != 0 else 0
                events[node] = 0 if events[node] & _TOUCHED else (events[node] & _HIT) | jump
                has_faults = has_faults or events[node] != 0
            if has_faults:
                self._blame_jumps(nodes, suspects, events)
            suspects.size = 0
            while seen.size > 0:
                node = seen.pop()
                totals[node] = events[node] = 0

    @cython.cfunc
    def _has_unblamed(self, border: cython.int) -> cython.bint:
        for link in range(self.draft.first(border), self.draft.last(border)):
            if not self.is_faulty[link] and not self.tube.is_exact(self.draft.chain, link):
                return True
        return False

    @cython.cfunc
    def _blame_jumps(self, nodes: Nodes, suspects: IntList, events: Flags) -> cython.void:
        """Asks again, since the pairs of a link and a node can be too many to remember."""
        chain = self.draft.chain
        for index in range(suspects.size):
            link = suspects.items[index]
            if self.is_faulty[link]:
                continue
            nodes.find_near(chain, link, link + 1)
            for rank in range(nodes.nearby.size):
                node = nodes.nearby.items[rank]
                if events[node]:
                    winding = nodes.winding(chain, link, link + 1, node)
                    if nodes.is_hit or (winding != 0 and events[node] & _JUMPED):
                        self._blame(link)
                        break

    @cython.cfunc
    def find_twists(self, nodes: Nodes) -> cython.void:
        """Links that leave a node out of order: in order, they pass east exactly once."""
        draft, chain = self.draft, self.draft.chain
        for fan in range(nodes.fan_starts.size - 1):
            poll()
            first, end = nodes.fan_starts.items[fan], nodes.fan_starts.items[fan + 1]
            before = _next_vertex(draft, nodes.fan_ends.items[end - 1])
            node = before + 1 if nodes.fan_ends.items[end - 1] & 1 else before - 1
            x, y = chain.x[node], chain.y[node]
            passes = 0
            for rank in range(first, end):
                after = _next_vertex(draft, nodes.fan_ends.items[rank])
                if not turns_less(
                    x, y, chain.x[before], chain.y[before], chain.x[after], chain.y[after]
                ):
                    passes += 1
                before = after
            if passes != 1:
                for rank in range(first, end):
                    after = _next_vertex(draft, nodes.fan_ends.items[rank])
                    self._blame(after if nodes.fan_ends.items[rank] & 1 else after - 1)


@cython.cfunc
def _next_vertex(draft: BorderDraft, end: cython.int) -> cython.int:
    """The vertex one link in from an end of a border."""
    return draft.last(end // 2) - 1 if end & 1 else draft.first(end // 2) + 1
