"""The distinct places and edges of all members. Their numbers depend only on the set of them."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.sorting import sort_by_key, spatial_order
from pg_generalize._kernels.simplify.borders import power_of_two_above
from pg_generalize._kernels.simplify.layer.members import FINISHED, OWN, Members

# What runs along an edge, as bits. Left and right are seen from its low end.
AREA_LEFT: Final = 1
AREA_RIGHT: Final = 2
AREA: Final = 3
LINE: Final = 4
OF_OWN: Final = 8
OF_FINISHED: Final = 16
OF_ALONE: Final = 32


@cython.final
@cython.cclass
class LayerGraph:
    """A vertex is a point of the members, and segment v runs from vertex v to the next."""

    members: Members
    places: Points
    visits: Ints  # The vertices at place p are `visits[visit_starts[p]:visit_starts[p + 1]]`.
    place_of: Ints  # For each vertex, as is `path_of`.
    path_of: Ints
    edge_of: Ints  # For each segment. NONE at the end of a path, and where a line stands still.
    degrees: Ints  # The number of edges at each place.
    visit_starts: IntList
    lows: IntList  # Edge e joins the places `lows[e]` and `highs[e]`.
    highs: IntList
    segments: IntList  # The first along each edge.
    uses: Flags  # For each edge, the bits above.
    _balances: IntList  # Polygons to the left of low-to-high, less those on its right.

    def __init__(self, members: Members) -> None:
        self.members = members
        self._find_places()
        self._find_edges()

    @cython.cfunc
    def _find_places(self) -> cython.void:
        points = self.members.shapes.points
        visits = self.visits = _steady_order(points)
        self.place_of = new_ints(points.count)
        self.visit_starts = IntList()
        for rank in range(points.count):
            poll()
            if rank == 0 or not points.coincide(visits[rank - 1], visits[rank]):
                self.visit_starts.push(rank)
            self.place_of[visits[rank]] = self.visit_starts.size - 1
        self.places = Points(self.visit_starts.size, 0)
        for place in range(self.visit_starts.size):
            poll()
            self.places.add_copy(points, visits[self.visit_starts.items[place]])
        self.visit_starts.push(points.count)

    @cython.cfunc
    def _sorted_segments(self) -> Ints:
        """Those with a length, by their lower place and then their higher."""
        shapes, place_of = self.members.shapes, self.place_of
        self.path_of = new_ints(len(place_of))
        self.edge_of = new_ints(len(place_of))
        found = IntList(len(place_of))
        for path in range(shapes.path_count()):
            end = shapes.path_stop(path)
            for vertex in range(shapes.path_start(path), end):
                poll()
                self.path_of[vertex] = path
                self.edge_of[vertex] = NONE
                if vertex + 1 < end and place_of[vertex] != place_of[vertex + 1]:
                    found.push(vertex)
        segments, keys = found.view(), new_ints(found.size)
        for by_low in range(2):
            for rank in range(found.size):
                poll()
                a, b = place_of[segments[rank]], place_of[segments[rank] + 1]
                keys[rank] = min(a, b) if by_low else max(a, b)
            sort_by_key(segments, keys)
        return segments

    @cython.cfunc
    def _find_edges(self) -> cython.void:
        segments = self._sorted_segments()
        self.lows, self.highs = IntList(), IntList()
        self.segments, self._balances = IntList(), IntList()
        self.degrees = new_ints(self.places.count)
        self.uses = new_flags(len(segments))
        low = high = edge = -1
        for rank in range(len(segments)):
            poll()
            segment = segments[rank]
            a, b = self.place_of[segment], self.place_of[segment + 1]
            if min(a, b) != low or max(a, b) != high:
                low, high = min(a, b), max(a, b)
                edge = self.segments.push(segment)
                self.lows.push(low)
                self.highs.push(high)
                self._balances.push(0)
                self.degrees[low] += 1
                self.degrees[high] += 1
            self.edge_of[segment] = edge
            self._add_use(edge, self.path_of[segment], 1 if a < b else -1)

    @cython.cfunc
    def _add_use(self, edge: cython.int, path: cython.int, direction: cython.int) -> cython.void:
        members, member = self.members, self.members.member_of.items[path]
        side, role = direction * members.area_sides.items[path], members.role(member)
        if members.is_alone.size > 0 and members.is_alone.items[member]:
            self.uses[edge] |= OF_ALONE
        self._balances.items[edge] += side
        self.uses[edge] |= AREA_LEFT if side > 0 else AREA_RIGHT if side < 0 else LINE
        self.uses[edge] |= OF_OWN if role == OWN else OF_FINISHED if role == FINISHED else 0

    @cython.cfunc
    def trim(self) -> cython.void:
        """Frees what only matching needs."""
        self.visits = self.path_of = new_ints(0)
        self.visit_starts = self.segments = self._balances = IntList()

    @cython.cfunc
    def is_open(self, edge: cython.int) -> cython.bint:
        """Whether it is of a line, or has more polygons on one side than on the other."""
        return self._balances.items[edge] != 0 or self.uses[edge] & LINE != 0


@cython.cfunc
def _steady_order(points: Points) -> Ints:
    """A spatial order on a grid that does not move with the layer's box.

    It decides the order and direction of the borders, which far members should not change.
    """
    if points.count == 0:
        return new_ints(0)
    west, south, east, north = bounding_box(points, 0, points.count)
    edge = 2 * power_of_two_above(max(east, -west, north, -south, 1e-100))
    framed = Points(points.count + 2, 0)
    for point in range(points.count):
        framed.add(points.x[point], points.y[point])
    framed.add(-edge, -edge)
    framed.add(edge, edge)
    return spatial_order(framed.x, framed.y, framed.count)[1 : points.count + 1]


@cython.cfunc
@cython.exceptval(check=False)
def is_movable(uses: cython.int) -> cython.bint:
    """Whether the roles of its members let an edge or a border be simplified."""
    return uses & (OF_OWN | OF_FINISHED) == OF_OWN
