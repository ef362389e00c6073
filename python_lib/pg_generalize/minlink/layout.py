"""The links of one round of repair, indexed, as obstacles for the links that replace some."""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList
from cython.cimports.pg_generalize.geometry.linework import Linework
from cython.cimports.pg_generalize.geometry.segment_index import SegmentIndex
from cython.cimports.pg_generalize.minlink.chain import Chain
from cython.cimports.pg_generalize.minlink.contacts import Contacts
from cython.cimports.pg_generalize.minlink.nodes import Nodes


@cython.final
@cython.cclass
class Layout:
    """The links `window_start:window_end` are being replaced, and block nothing."""

    def __init__(self, chain: Chain, links: IntList, contacts: Contacts, nodes: Nodes) -> None:
        self.chain = chain
        self.contacts = contacts
        self.nodes = nodes
        self.nearby = IntList()
        self.window_start = self.window_end = 0
        self._links = links
        linework = Linework(0, 0)
        linework.points.x, linework.points.y = chain.x, chain.y
        linework.starts = links
        linework.ends = IntList(links.size)
        for rank in range(links.size):
            linework.ends.push(links.items[rank] + 1)
        self._index = SegmentIndex(linework)

    @cython.cfunc
    def find_near(self, chain: Chain, start: cython.int, end: cython.int) -> cython.void:
        """Sets `nearby` to the links that a segment might clash with."""
        ax, ay, bx, by = chain.x[start], chain.y[start], chain.x[end], chain.y[end]
        nearby = self.nearby
        if self.contacts.borders.count == 1 and self.contacts.is_in_knot(chain, start, end):
            nearby.size = 0
            return
        self._index.find(min(ax, bx), min(ay, by), max(ax, bx), max(ay, by), nearby)
        self.contacts.spend(nearby.size)
        for rank in range(nearby.size):
            nearby.items[rank] = self._links.items[nearby.items[rank]]

    @cython.cfunc
    @cython.exceptval(-1)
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
