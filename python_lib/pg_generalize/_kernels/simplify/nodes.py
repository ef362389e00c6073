"""The places where borders end. They never move, so they witness what a link has jumped over."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.segments import is_on_segment, ray_crossing, turns_less
from pg_generalize._kernels.geometry.sorting import sort_by_key, spatial_order
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.contacts import Contacts


@cython.final
@cython.no_gc
@cython.cclass
class Nodes:
    """End 2i is the first vertex of border i, and end 2i + 1 its last.

    A fan is three or more ends at one node, unless two leave along one line and so have no order.
    """

    borders: Borders
    places: Points  # One for each node.
    fan_starts: IntList  # Fan j is `fan_ends[fan_starts[j]:fan_starts[j + 1]]`.
    fan_ends: IntList  # Counter-clockwise in each fan.
    nearby: IntList  # The result of `find_near`.
    is_touched: cython.bint  # After `winding`: the node is on the stretch.
    is_hit: cython.bint  # After `winding`: the node is on the link.
    _contacts: Contacts
    _index: PackedRtree

    def __init__(self, contacts: Contacts) -> None:
        self.borders = contacts.borders
        self._contacts = contacts
        self.nearby = IntList()
        self.fan_ends = IntList()
        self.fan_starts = IntList()
        self.fan_starts.push(0)
        if self.borders.count > 1:  # A lone border has no fan, and no node but its own.
            self._find_places()

    @cython.cfunc
    def _find_places(self) -> cython.void:
        borders = self.borders
        ends = Points(2 * borders.count, 0)
        for border in range(borders.count):
            ends.add_copy(borders.points, borders.first(border))
            ends.add_copy(borders.points, borders.last(border))
        order = spatial_order(ends.x, ends.y, ends.count)
        dots = Linework(borders.count, 0)
        self.places = dots.points
        first = 0
        for rank in range(1, ends.count + 1):
            poll()
            if rank == ends.count or not ends.coincide(order[rank], order[first]):
                node = self.places.add_copy(ends, order[first])
                dots.add_box(node, node)
                if rank - first > 2:
                    self._add_fan(order[first:rank], node)
                first = rank
        self._index = PackedRtree(dots)

    @cython.cfunc
    def _add_fan(self, ends: Ints, node: cython.int) -> cython.void:
        points, fans = self.borders.points, self.fan_ends
        first = fans.size
        for rank in range(len(ends)):
            if self.borders.first(ends[rank] // 2) < self.borders.last(ends[rank] // 2):
                fans.push(ends[rank])
        fan: Ints = fans.items[first : fans.size]
        # A rounded angle first, which leaves the exact insertion sort little to do.
        angles = new_ints(len(fan))
        for rank in range(len(fan)):
            dx = points.x[self._neighbour(fan[rank])] - self.places.x[node]
            dy = points.y[self._neighbour(fan[rank])] - self.places.y[node]
            east = dx / (max(dx, -dx) + max(dy, -dy))
            is_upper: cython.bint = dy > 0 or (dy == 0 and dx > 0)
            angles[rank] = cython.cast(cython.int, 5e8 * (1 - east if is_upper else 3 + east))
        sort_by_key(fan, angles)
        for rank in range(1, len(fan)):
            slot = rank
            while slot > 0 and not self._comes_before(fan[slot - 1], fan[slot], node):
                self._contacts.work.spend(1)
                if not self._comes_before(fan[slot], fan[slot - 1], node):
                    fans.size = first
                    return
                fan[slot - 1], fan[slot] = fan[slot], fan[slot - 1]
                slot -= 1
        if len(fan) > 2:
            self.fan_starts.push(fans.size)
        else:
            fans.size = first

    @cython.cfunc
    def _comes_before(self, end: cython.int, other: cython.int, node: cython.int) -> cython.bint:
        points, a, b = self.borders.points, self._neighbour(end), self._neighbour(other)
        x, y = self.places.x[node], self.places.y[node]
        return turns_less(x, y, points.x[a], points.y[a], points.x[b], points.y[b])

    @cython.cfunc
    def _neighbour(self, end: cython.int) -> cython.int:
        return self.borders.last(end // 2) - 1 if end & 1 else self.borders.first(end // 2) + 1

    @cython.cfunc
    def find_near(self, chain: Chain, start: cython.int, end: cython.int) -> cython.void:
        """Sets `nearby` to the nodes that a link may have jumped, without its border's own."""
        borders, points, nearby = self.borders, self.borders.points, self.nearby
        nearby.size = 0
        if borders.count == 1:
            return
        west, east = min(chain.x[start], chain.x[end]), max(chain.x[start], chain.x[end])
        south, north = min(chain.y[start], chain.y[end]), max(chain.y[start], chain.y[end])
        first = vertex_at_or_before(chain.position[start])
        for vertex in range(first, vertex_at_or_before(chain.position[end]) + 1):
            west, east = min(west, points.x[vertex]), max(east, points.x[vertex])
            south, north = min(south, points.y[vertex]), max(north, points.y[vertex])
        self._index.find(west, south, east, north, nearby)
        self._contacts.work.spend(nearby.size)
        border = borders.border_of.items[first]
        head, tail = borders.first(border), borders.last(border)
        kept = 0
        for rank in range(nearby.size):
            node = nearby.items[rank]
            x, y = self.places.x[node], self.places.y[node]
            if (x != points.x[head] or y != points.y[head]) and (
                x != points.x[tail] or y != points.y[tail]
            ):
                nearby.items[kept] = node
                kept += 1
        nearby.size = kept

    @cython.cfunc
    def winding(
        self, chain: Chain, start: cython.int, end: cython.int, node: cython.int
    ) -> cython.int:
        """How often the loop along a link and back along its stretch winds round a node.

        The loops of a border's links add up to the whole chain and back along the whole border.
        """
        points, tree = self.borders.points, self._contacts.stretches().tree
        before = tree.visits
        x, y = self.places.x[node], self.places.y[node]
        ax, ay, bx, by = chain.x[start], chain.y[start], chain.x[end], chain.y[end]
        first = vertex_at_or_before(chain.position[start])
        last = vertex_at_or_before(chain.position[end])
        winding = (
            ray_crossing(points.x[first], points.y[first], ax, ay, x, y)
            + ray_crossing(ax, ay, bx, by, x, y)
            + ray_crossing(bx, by, points.x[last], points.y[last], x, y)
            - tree.winding(first, last, x, y)
        )
        self._contacts.work.spend(1 + tree.visits - before)
        self.is_touched = tree.touched
        self.is_hit = is_on_segment(ax, ay, bx, by, x, y)
        return winding
