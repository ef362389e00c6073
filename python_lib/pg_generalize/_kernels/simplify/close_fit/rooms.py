"""Finds the links near a box while they move. Each short run of links has a room to stay in."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.close_fit.move import link_length
from pg_generalize._kernels.simplify.draft import BorderDraft

# At least 3, which `Guard.allows_anchor` needs.
_LINKS_IN_A_ROOM: Final = 4
# A room reaches past a vertex by this share of its longer link.
_MARGIN: Final = 0.5
# The index is asked for a box that is wider by this share of its shorter side.
_LOOK_AHEAD: Final = 1.25


@cython.final
@cython.cclass
class Rooms:
    """A lone point counts as a link."""

    _corners: Points  # Room i is the box from point 2i to point 2i + 1.
    _firsts: IntList  # It holds the links `_firsts[i]:_ends[i]`.
    _ends: IntList
    _room_of: Ints
    _index: PackedRtree
    _found: IntList  # The rooms that meet the box below, which often holds the next query's too.
    _west: float
    _south: float
    _east: float
    _north: float

    def __init__(self, draft: BorderDraft) -> None:
        boxes = Linework(draft.chain.count // 2, 0)
        self._corners = boxes.points
        self._firsts, self._ends, self._found = IntList(), IntList(), IntList()
        self._room_of = new_ints(draft.chain.count)
        for border in range(draft.starts.size - 1):
            end = max(draft.last(border), draft.first(border) + 1)
            link = draft.first(border)
            while link < end:
                poll()
                boxes.starts.push(self._corners.count)
                boxes.ends.push(self._corners.count + 1)
                self._add(draft, border, link, min(link + _LINKS_IN_A_ROOM, end))
                link += _LINKS_IN_A_ROOM
        self._index = PackedRtree(boxes)
        self._west = INFINITY

    @cython.cfunc
    def _add(
        self, draft: BorderDraft, border: cython.int, first: cython.int, end: cython.int
    ) -> cython.void:
        chain = draft.chain
        west = south = INFINITY
        east = north = -INFINITY
        for vertex in range(first, min(end, draft.last(border)) + 1):
            margin = 0.0
            if draft.first(border) < vertex < draft.last(border):
                margin = _MARGIN * max(link_length(chain, vertex - 1), link_length(chain, vertex))
            elif vertex == draft.first(border) == draft.last(border) - 3:
                # This may be the anchor of a triangle.
                margin = _MARGIN * max(link_length(chain, vertex + 2), link_length(chain, vertex))
            west, east = min(west, chain.x[vertex] - margin), max(east, chain.x[vertex] + margin)
            south = min(south, chain.y[vertex] - margin)
            north = max(north, chain.y[vertex] + margin)
        self._corners.add(west, south)
        self._corners.add(east, north)
        self._ends.push(end)
        room = self._firsts.push(first)
        for link in range(first, end):
            self._room_of[link] = room

    @cython.cfunc
    @cython.inline
    def holds(self, link: cython.int, x: float, y: float) -> cython.bint:
        """Whether an end of the link may be here."""
        corners, low = self._corners, 2 * self._room_of[link]
        return (
            corners.x[low] <= x <= corners.x[low + 1] and corners.y[low] <= y <= corners.y[low + 1]
        )

    @cython.cfunc
    def find(
        self, west: float, south: float, east: float, north: float, links: IntList
    ) -> cython.void:
        """Sets `links` to those whose rooms meet the box."""
        if west < self._west or south < self._south or east > self._east or north > self._north:
            margin = _LOOK_AHEAD * min(east - west, north - south)
            self._west, self._south = west - margin, south - margin
            self._east, self._north = east + margin, north + margin
            self._index.find(self._west, self._south, self._east, self._north, self._found)
        x, y = self._corners.x, self._corners.y
        links.size = 0
        for rank in range(self._found.size):
            poll()
            room = self._found.items[rank]
            low, high = 2 * room, 2 * room + 1
            if x[low] <= east and x[high] >= west and y[low] <= north and y[high] >= south:
                for link in range(self._firsts.items[room], self._ends.items[room]):
                    links.push(link)
