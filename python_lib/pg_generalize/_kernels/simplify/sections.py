"""Drafts a border without regard to topology, and searches only where that can save a link.

A corner is firm if it is more than twice the tolerance from the segment between the middles of its
two edges. Every result then turns between those middles, as `lower_bound` explains, so each firm
corner needs a vertex of its own. A firm corner between two others is kept as it is, since its
slack could hardly help a link beyond them. Such corners cut a border into sections. A section is
searched unless its own corners, or shortcuts between them, already meet the lower bound.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POLYGON, Geometry
from pg_generalize._kernels.geometry.plain_polygons import is_plain
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.simplify.area_floors import swept_area
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.chain import Chain
from pg_generalize._kernels.simplify.fitting import close_with_triangle, fit
from pg_generalize._kernels.simplify.lower_bound import ForcedTurns
from pg_generalize._kernels.simplify.search import BeamSearch
from pg_generalize._kernels.simplify.tube import Tube

# In tolerances. A corner is twice as far from its neighbours' segment as from that of the middles.
_FIRM: Final = 4.0
# In links. On a longer section, shortcuts are hardly ever as few as the lower bound.
_SHORT: Final = 16
# A shortcut is sought until so many corners in a row were out of reach.
_MISSES: Final = 2
# The share of a ring's area that shortcuts may gain or lose.
_AREA_ERROR: Final = 0.04


@cython.cfunc
def is_settled(given: Geometry, tolerance: float) -> cython.bint:
    """Whether it is plain polygons with only firm corners in the plane, and so its own result."""
    if given.kind not in (POLYGON, MULTI_POLYGON):
        return False
    for part in range(given.part_kinds.size):
        if given.part_kinds.items[part] != POLYGON:
            return False
    x, y, least = given.points.x, given.points.y, _FIRM * tolerance
    for ring in range(given.path_count()):
        first, last = given.path_start(ring), given.path_stop(ring) - 1
        a = last - 1
        for b in range(first, last):
            poll()
            gap = squared_gap(x[b] - x[a], y[b] - y[a], x[b + 1] - x[a], y[b + 1] - y[a])
            # A vertex on a straight run goes at any tolerance, and rounding can give it a gap.
            if not gap > least * least or given.points.turn(a, b, b + 1) == 0:
                return False
            a = b
    return is_plain(given)


@cython.final
@cython.no_gc
@cython.cclass
class SectionDrafter:
    """`select` a border, and then add it to a chain in one of two ways."""

    corners: IntList  # The border's ends, and its vertices that are not on a straight run.
    _tube: Tube
    _borders: Borders
    _border: cython.int
    _tolerance: float
    _turns: ForcedTurns
    _search: BeamSearch | None

    def __init__(self, tube: Tube, tolerance: float) -> None:
        self._tube, self._borders, self._tolerance = tube, tube.borders, tolerance
        self.corners = IntList()
        self._turns = ForcedTurns(tube.borders)
        self._search = None

    @cython.cfunc
    def search(self) -> BeamSearch:
        """Most small shapes never need it."""
        if self._search is None:
            self._search = BeamSearch(self._tube)
        return self._search

    @cython.cfunc
    def select(self, border: cython.int) -> cython.void:
        borders, corners = self._borders, self.corners
        first, last = borders.first(border), borders.last(border)
        is_fixed = borders.is_fixed(border)
        self._border, corners.size = border, 0
        for vertex in range(first, last + 1):
            poll()
            if is_fixed or vertex in (first, last) or not borders.is_straight(vertex):
                corners.push(vertex)

    @cython.cfunc
    def add_as_given(self, chain: Chain) -> cython.void:
        self._add_corners(chain, 0, self.corners.size)

    @cython.cfunc
    def add_simplified(self, chain: Chain) -> cython.void:
        last = self.corners.size - 1
        if last < 2 or self._tube.radius[self.corners.items[0]] == 0:
            self.add_as_given(chain)
            return
        self._add_corners(chain, 0, 1)
        start = 0
        streak = 1  # Of firm corners. The ends count as such.
        for rank in range(1, last + 1):
            poll()
            streak = streak + 1 if rank == last or self._is_firm(rank) else 0
            if streak > 2:
                self._add_section(chain, start, rank - 1)
                start = rank - 1
        self._add_section(chain, start, last)

    @cython.cfunc
    @cython.inline
    def _is_firm(self, rank: cython.int) -> cython.bint:
        tube, corners = self._tube, self.corners
        a, b, c = corners.items[rank - 1], corners.items[rank], corners.items[rank + 1]
        x, y, least = tube.x[a], tube.y[a], _FIRM * tube.radius[b]
        gap = tube.frames.gap(b, tube.x[b] - x, tube.y[b] - y, tube.x[c] - x, tube.y[c] - y)
        return gap > least * least

    @cython.cfunc
    def _add_corners(self, chain: Chain, first: cython.int, end: cython.int) -> cython.void:
        for rank in range(first, end):
            poll()
            vertex = self.corners.items[rank]
            chain.add(self._tube.x[vertex], self._tube.y[vertex], vertex)

    @cython.cfunc
    def _add_section(self, chain: Chain, first: cython.int, last: cython.int) -> cython.void:
        """Continues the chain from one corner to a later one."""
        start, edges = chain.count - 1, last - first
        head, tail = self.corners.items[first], self.corners.items[last]
        least = self._least_links(head, tail, edges) if edges > 1 else 1
        if edges <= least:
            self._add_corners(chain, first + 1, last + 1)
            return
        is_loop: cython.bint = edges == self.corners.size - 1
        is_loop &= self._borders.points.coincide(head, tail)
        if is_loop and least <= 3 < edges and close_with_triangle(self._tube, chain, self._border):
            return
        most: cython.int = edges - 1  # The search is of use if it needs no more links.
        if edges <= _SHORT:
            self._add_shortcuts(chain, first, last)
            most = chain.count - start - 2
            # The close fit can win a ring's area back only with vertices off the corners.
            if is_loop and most < edges - 1 and self._distorts(chain, start, head, tail):
                most += 1
        # The shortcuts have tried the single link.
        if most >= max(least, 2):
            self._search_instead(chain, start, tail, most)
        if chain.count == start + 1:
            self._add_corners(chain, first + 1, last + 1)
        elif chain.count - start <= edges:
            fit(self._tube, chain, start, None)

    @cython.cfunc
    def _least_links(self, head: cython.int, tail: cython.int, edges: cython.int) -> cython.int:
        """A lower bound. For a long section it tells only whether the edges are the fewest."""
        borders = self._borders
        tolerance = borders.tolerance_of(self._border, self._tolerance)
        links = 1 + self._turns.count(tail, head, tolerance, edges - 1 if edges > _SHORT else 0)
        if borders.is_tidy.items[self._border] and borders.points.coincide(head, tail):
            return max(links, 3)
        return links

    @cython.cfunc
    def _add_shortcuts(self, chain: Chain, first: cython.int, last: cython.int) -> cython.void:
        """Greedily, from corner to corner."""
        if self._reaches(chain, last):
            first = last - 1
        while first < last:
            reached = rank = first + 1
            while rank < min(last, reached + _MISSES):
                rank += 1
                if self._reaches(chain, rank):
                    reached = rank
            self._add_corners(chain, reached, reached + 1)
            first = reached

    @cython.cfunc
    def _reaches(self, chain: Chain, rank: cython.int) -> cython.bint:
        self._add_corners(chain, rank, rank + 1)
        is_admitted = self._tube.admits(chain, chain.count - 2, chain.count - 1)
        chain.count -= 1
        return is_admitted

    @cython.cfunc
    def _distorts(
        self, chain: Chain, start: cython.int, head: cython.int, tail: cython.int
    ) -> cython.bint:
        """Whether the chain from `start` on encloses much more or less than this loop."""
        x, y = chain.x[start], chain.y[start]
        given = swept_area(self._tube.x, self._tube.y, head, tail, x, y)
        drawn = swept_area(chain.x, chain.y, start, chain.count - 1, x, y)
        return fabs(drawn - given) > _AREA_ERROR * fabs(given)

    @cython.cfunc
    def _search_instead(
        self, chain: Chain, start: cython.int, tail: cython.int, max_links: cython.int
    ) -> cython.void:
        """Replaces the chain after `start`, if the search gets from there to vertex `tail`."""
        search, end = self.search(), chain.count
        chain.add_copy(chain, start)
        search.turns = self._turns
        is_found = search.extend(chain, self._tube.x[tail], self._tube.y[tail], tail, max_links)
        search.turns = None
        if not is_found:
            chain.count = end
            return
        shift = end - start
        for vertex in range(end + 1, chain.count):
            poll()
            chain.move(vertex - shift, chain.x[vertex], chain.y[vertex], chain.position[vertex])
        chain.count -= shift
