"""The links of one round of repair, indexed, as obstacles for the links that replace some."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.index.vertex_sequence import VertexSequencePackedRtree
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.contacts import Contacts
from pg_generalize._kernels.simplify.draft import BorderDraft
from pg_generalize._kernels.simplify.nodes import Nodes

# A line is crowded once the box of one link has held this many others of it.
_CROWD: Final = 32
_FEW: Final = 12


@cython.final
@cython.no_gc
@cython.cclass
class LinkIndex:
    chain: Chain
    contacts: Contacts
    nodes: Nodes
    nearby: IntList  # The result of `find_near`.
    window_start: cython.int  # From here to `window_end`, links being replaced block nothing.
    window_end: cython.int
    _draft: BorderDraft
    _runs: VertexSequencePackedRtree | None  # The links in their order. Built for a crowded line.
    _links: IntList  # The link of each item in `_index`.
    _index: PackedRtree | None  # None for few links.

    def __init__(
        self, draft: BorderDraft, links: IntList, contacts: Contacts, nodes: Nodes
    ) -> None:
        chain = self.chain = draft.chain
        self.contacts = contacts
        self.nodes = nodes
        self.nearby = IntList()
        self._draft = draft
        self._runs = None
        self._links = links
        self._index = _indexed(chain, links) if links.size > _FEW else None

    @cython.cfunc
    def find_near(self, chain: Chain, start: cython.int, end: cython.int) -> cython.void:
        """Sets `nearby` to the links that a segment might clash with, some perhaps twice.

        In a crowd, that leaves out its own line wherever it is in reach of knots.
        """
        ax, ay, bx, by = chain.x[start], chain.y[start], chain.x[end], chain.y[end]
        contacts, borders, nearby = self.contacts, self.contacts.borders, self.nearby
        border = borders.border_of.items[vertex_at_or_before(chain.position[start])]
        line = borders.border_of.items[borders.line_first.items[border]]
        first = self._draft.first(line)
        last = self._draft.last(borders.border_of.items[borders.line_last.items[border]])
        if contacts.is_crowded[line]:
            head = contacts.knots().covered_until(border, ax, ay, bx, by)
            tail = contacts.knots().covered_until(border, bx, by, ax, ay) if head < 1 else 0.0
            if head + tail > 0:
                nearby.size = 0
                if head + tail < 1:
                    x, y = ax + head * (bx - ax), ay + head * (by - ay)
                    far_x, far_y = bx + tail * (ax - bx), by + tail * (ay - by)
                    self._find_in_box(x, y, far_x, far_y, borders.rounding())
                self._add_other_lines(first, last, ax, ay, bx, by)
                return
        self._find_in_box(ax, ay, bx, by, 0)
        if nearby.size > _CROWD and not borders.is_tidy.items[border]:
            own: cython.int = 0
            for rank in range(nearby.size):
                own += first <= nearby.items[rank] < last
            contacts.is_crowded[line] |= own > _CROWD

    @cython.cfunc
    def _find_in_box(
        self, ax: float, ay: float, bx: float, by: float, margin: float
    ) -> cython.void:
        nearby = self.nearby
        west, south = min(ax, bx) - margin, min(ay, by) - margin
        east, north = max(ax, bx) + margin, max(ay, by) + margin
        if self._index is None:
            nearby.size = 0
            for rank in range(self._links.size):
                nearby.push(rank)
        else:
            self._index.find(west, south, east, north, nearby)
        self.contacts.work.spend(nearby.size)
        for rank in range(nearby.size):
            nearby.items[rank] = self._links.items[nearby.items[rank]]

    @cython.cfunc
    def _add_other_lines(
        self, first: cython.int, last: cython.int, ax: float, ay: float, bx: float, by: float
    ) -> cython.void:
        """Adds the links near ab that are not among `first:last`, without visiting those."""
        chain, nearby, border_of = self.chain, self.nearby, self.contacts.borders.border_of
        if last - first == chain.count - 1:
            return
        if self._runs is None:
            points = Points(0, 0)
            points.x, points.y, points.count = chain.x, chain.y, chain.count
            self._runs = VertexSequencePackedRtree(points)
        west, south, east, north = min(ax, bx), min(ay, by), max(ax, bx), max(ay, by)
        kept = nearby.size
        steps = self._runs.add_near(0, first, west, south, east, north, nearby)
        steps += self._runs.add_near(last, chain.count - 1, west, south, east, north, nearby)
        self.contacts.work.spend(steps // 8)
        for rank in range(kept, nearby.size):
            link = nearby.items[rank]
            border = border_of.items[vertex_at_or_before(chain.position[link])]
            if link < self._draft.last(border):  # The step to the next border is no link.
                nearby.items[kept] = link
                kept += 1
        nearby.size = kept

    @cython.cfunc
    def blocks(self, chain: Chain, start: cython.int, end: cython.int) -> cython.bint:
        """Whether a new link is likely to be a fault. Only a guide: the next round decides."""
        self.find_near(chain, start, end)
        for rank in range(self.nearby.size):
            link = self.nearby.items[rank]
            if not self.window_start <= link < self.window_end and self.contacts.clash(
                chain, start, end, self.chain, link, link + 1
            ):
                return True
        nodes = self.nodes
        nodes.find_near(chain, start, end)
        for rank in range(nodes.nearby.size):
            winding = nodes.winding(chain, start, end, nodes.nearby.items[rank])
            if (winding != 0 or nodes.is_hit) and not nodes.is_touched:
                return True
        return False


@cython.cfunc
def _indexed(chain: Chain, links: IntList) -> PackedRtree:
    linework = Linework(0, 0)
    linework.points.x, linework.points.y = chain.x, chain.y
    linework.starts = links
    linework.ends = IntList(links.size)
    for rank in range(links.size):
        linework.ends.push(links.items[rank] + 1)
    return PackedRtree(linework)
