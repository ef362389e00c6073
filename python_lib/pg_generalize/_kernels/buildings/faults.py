"""Finds what keeps a draft from being a result. Topology is decided exactly, on rounded corners.

In a draft without faults each ring is simple and keeps its direction, lies inside the same rings as
before, and touches others only where it did. So it is valid, with the same parts and courtyards.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.buildings.draft import Draft
from pg_generalize._kernels.buildings.footprint import Footprint
from pg_generalize._kernels.buildings.stretch import Stretch
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.vertex_sequence import VertexSequencePackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import segment_distance
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.segments import is_on_segment, meet, overlap_from
from pg_generalize._kernels.geometry.work import Work

# A fault of two walls that meet has so many corners: the ends of one, then those of the other.
TWO_WALLS: Final = 4
_STEPS: Final = 50_000_000
_STEPS_PER_CORNER: Final = 500
# No choice of walls farther than so many tolerances from a point changes the side that it is on.
_SWAY: Final = 4.0
# For a footprint with a clearance.
_OPPOSITE_COSINE: Final = -0.5
_SPIKE_COSINE: Final = -0.8
_MOST_NARROWING: Final = 0.8
_MESSAGE = "geom has too many walls that lie close together: checking them takes over {} steps"
_HINT = "Simplify its parts one by one, or use a smaller tolerance."


@cython.final
@cython.no_gc
@cython.cclass
class DraftFaults:
    """Fault i is the corners `corners[starts[i]:starts[i + 1]]`."""

    draft: Draft
    count: cython.int
    corners: IntList
    starts: IntList
    ring_of: Ints  # For each corner. NONE for a repeated one.
    is_out_of_range: cython.bint  # Whether some corner is beyond the limits of x or y.
    work: Work
    _footprint: Footprint
    _points: Points
    _tree: VertexSequencePackedRtree
    _found: IntList
    _is_moved: Flags  # For each corner, whether the wall that starts there needs a check.

    def __init__(self, draft: Draft, stretch: Stretch | None) -> None:
        """With a `stretch` to measure in, the backbone is trusted. Without, all is checked."""
        self.draft, self._points = draft, draft.corners
        self._footprint = draft.walls.footprint
        self.corners, self.starts, self._found = IntList(0), IntList(2), IntList()
        self.starts.push(0)
        self.work = Work(
            _STEPS + _STEPS_PER_CORNER * cython.cast(cython.longlong, draft.count), _MESSAGE, _HINT
        )
        self._tree = VertexSequencePackedRtree(draft.corners)
        self.ring_of = new_ints(draft.order.size)
        self._is_moved = new_flags(draft.order.size)
        rings = draft.walls.ring_stop
        for ring in range(rings):
            for corner in range(draft.start(ring), draft.stop(ring)):
                poll()
                self.ring_of[corner] = ring
                if stretch is None or draft.is_new(ring, corner):
                    self._is_moved[corner] = self._is_moved[draft.before(ring, corner)] = True
            self.ring_of[draft.stop(ring)] = NONE
        for corner in range(draft.order.size):
            if self._is_moved[corner] and self._check_wall(corner):
                self._check_contacts(corner)
                if stretch is not None and draft.walls.is_own:
                    self._check_distance(corner, stretch)
            elif stretch is not None and draft.walls.is_own and self._follows_move(corner):
                self._check_distance(corner, stretch)
        if self.count == 0:
            for ring in range(rings):
                self._check_direction(ring)
                if rings > 1:
                    self._check_nesting(ring)

    @cython.cfunc
    def _follows_move(self, corner: cython.int) -> cython.bint:
        """Whether its wall stays, but the wall into it, and so its stretch, starts elsewhere."""
        ring = self.ring_of[corner]
        if ring == NONE or self._is_moved[corner]:
            return False
        return self._is_moved[self.draft.before(ring, corner)]

    @cython.cfunc
    def _blame_wall(self, corner: cython.int) -> cython.void:
        self.corners.push(corner)
        self.corners.push(self.draft.after(self.ring_of[corner], corner))

    @cython.cfunc
    def _end_fault(self) -> cython.void:
        self.count = self.starts.push(self.corners.size)

    @cython.cfunc
    def _check_wall(self, corner: cython.int) -> cython.bint:
        """Whether it starts within the limits, and runs forwards."""
        x, y = self._points.x[corner], self._points.y[corner]
        walls, wall = self.draft.walls, self.draft.order.items[corner]
        dx, dy = self._points.x[corner + 1] - x, self._points.y[corner + 1] - y
        if not (abs(x) <= self._footprint.x_limit and abs(y) <= self._footprint.y_limit):
            self.is_out_of_range = True
            self.corners.push(corner)
        elif dx * walls.dx(wall) + dy * walls.dy(wall) > 0:
            return True
        else:
            self._blame_wall(corner)
        self._end_fault()
        return False

    @cython.cfunc
    def _check_distance(self, corner: cython.int, stretch: Stretch) -> cython.void:
        """The graph took the two walls at a corner to keep the far ends of their edges."""
        draft, walls, ring = self.draft, self.draft.walls, self.ring_of[corner]
        before, after = draft.before(ring, corner), draft.after(ring, corner)
        first, second = draft.order.items[before], draft.order.items[corner]
        if walls.share_vertex(ring, first, second):
            return
        walls.meet(ring, draft.wall_into(ring, before), first)
        skipped = max(walls.join, 0.0)
        walls.meet(ring, second, draft.order.items[after])
        kept = min(walls.leave, walls.length(second))
        if skipped == 0 and kept == walls.length(second):
            return
        stretch.open(ring, first, skipped)
        stretch.extend(second)
        walls.meet(ring, first, second)
        stretch.bend(second, kept)
        if not stretch.fits():
            self._blame_wall(before)
            self.corners.push(after)
            self._end_fault()

    @cython.cfunc
    def _check_contacts(self, corner: cython.int) -> cython.void:
        """Reports one wall at most, so that the faults take linear memory."""
        points, ring = self._points, self.ring_of[corner]
        ax, ay = points.x[corner], points.y[corner]
        bx, by = points.x[corner + 1], points.y[corner + 1]
        reach = self._footprint.clearance
        self._find(
            min(ax, bx) - reach, min(ay, by) - reach, max(ax, bx) + reach, max(ay, by) + reach
        )
        for index in range(self._found.size):
            other = self._found.items[index]
            if self.ring_of[other] == NONE or (other <= corner and self._is_moved[other]):
                continue
            cx, cy = points.x[other], points.y[other]
            dx, dy = points.x[other + 1], points.y[other + 1]
            is_clear: cython.bint
            if other == self.draft.after(ring, corner):
                is_clear = not overlap_from(bx, by, ax, ay, cx, cy, dx, dy)
            elif other == self.draft.before(ring, corner):
                is_clear = not overlap_from(ax, ay, bx, by, cx, cy, dx, dy)
            else:
                is_clear = not meet(ax, ay, bx, by, cx, cy, dx, dy) or (
                    ring != self.ring_of[other]
                    and (self._rests_on(corner, other) or self._rests_on(other, corner))
                )
            if not is_clear or (reach > 0 and self._is_pinched(corner, other)):
                self._blame_wall(corner)
                self._blame_wall(other)
                self._end_fault()
                return

    @cython.cfunc
    def _is_pinched(self, corner: cython.int, other: cython.int) -> cython.bint:
        """Whether two opposite walls make a spike, or a neck or slit thinner or longer."""
        draft, walls, new, old = self.draft, self.draft.walls, self._points, self._footprint.points
        ring, a, b = self.ring_of[corner], draft.order.items[corner], draft.order.items[other]
        dx, dy = walls.dx(a), walls.dy(a)
        cosine = dx * walls.dx(b) + dy * walls.dy(b)
        if cosine > _OPPOSITE_COSINE:
            return False
        if other == draft.after(ring, corner):
            return cosine < _SPIKE_COSINE and draft.is_new(ring, other)
        if other == draft.before(ring, corner):
            return cosine < _SPIKE_COSINE and draft.is_new(ring, corner)
        width = _edge_distance(new, corner, other)
        if width >= self._footprint.clearance:
            return False
        if width < _MOST_NARROWING * _edge_distance(old, walls.edge(a), walls.edge(b)):
            return True
        was = _shared_length(old, walls.edge(a), walls.edge(b), dx, dy)
        growth = _shared_length(new, corner, other, dx, dy) - was
        return growth > max(2 * width, self._footprint.clearance / 4)

    @cython.cfunc
    def _find(self, west: float, south: float, east: float, north: float) -> cython.void:
        self._found.size = 0
        last = self._points.count - 1
        self.work.spend(self._tree.add_near(0, last, west, south, east, north, self._found))

    @cython.cfunc
    @cython.inline
    def _edge(self, corner: cython.int) -> cython.int:
        return self.draft.walls.edge(self.draft.order.items[corner])

    @cython.cfunc
    def _rests_on(self, corner: cython.int, other: cython.int) -> cython.bint:
        """Whether one wall ends on another just as their edges did, and on the same side."""
        new, old = self._points, self._footprint.points
        edge, other_edge = self._edge(corner), self._edge(other)
        for end in range(2):
            x, y = new.x[corner + end], new.y[corner + end]
            if self._keeps(corner, x, y) and self._keeps(other, x, y):
                return new.turn(other, other + 1, corner + 1 - end) == old.turn(
                    other_edge, other_edge + 1, edge + 1 - end
                )
        return False

    @cython.cfunc
    def _keeps(self, corner: cython.int, x: float, y: float) -> cython.bint:
        """Whether a wall holds this point of its edge, and the ring looks there as it did."""
        footprint, new, old = self._footprint, self._points, self._footprint.points
        ring, edge = self.ring_of[corner], self._edge(corner)
        ax, ay, bx, by = new.x[corner], new.y[corner], new.x[corner + 1], new.y[corner + 1]
        cx, cy, dx, dy = old.x[edge], old.y[edge], old.x[edge + 1], old.y[edge + 1]
        if not self.draft.walls.is_own and (
            orientation(cx, cy, dx, dy, ax, ay) != 0 or orientation(cx, cy, dx, dy, bx, by) != 0
        ):
            return False
        if (x == ax and y == ay) or (x == cx and y == cy):
            before = self._edge(self.draft.before(ring, corner))
            return ax == cx and ay == cy and before == footprint.edge_before(ring, edge)
        if (x == bx and y == by) or (x == dx and y == dy):
            after = self._edge(self.draft.after(ring, corner))
            return bx == dx and by == dy and after == footprint.edge_after(ring, edge)
        return is_on_segment(ax, ay, bx, by, x, y) and is_on_segment(cx, cy, dx, dy, x, y)

    @cython.cfunc
    def _check_direction(self, ring: cython.int) -> cython.void:
        """A simple ring turns at its least corner as it does in all."""
        draft, footprint = self.draft, self._footprint
        least = draft.least_corner(ring)
        first = footprint.first_edge(ring)
        was = footprint.points.turn(footprint.edge_before(ring, first), first, first + 1)
        if self._points.turn(draft.before(ring, least), least, least + 1) != was:
            for corner in range(draft.start(ring), draft.stop(ring)):
                self.corners.push(corner)
            self._end_fault()

    @cython.cfunc
    def _check_nesting(self, ring: cython.int) -> cython.void:
        """No walls cross, so one corner stands for the ring."""
        draft, witness = self.draft, self.draft.start(ring)
        x, y = self._points.x[witness], self._points.y[witness]
        sway = _SWAY * self._footprint.tolerance
        self._find(x - sway, y - sway, x + sway, y + sway)
        checked = ring
        for index in range(self._found.size):
            other = self.ring_of[self._found.items[index]]
            if other in (NONE, ring, checked):
                continue
            checked = other
            self._tree.visits = 0
            winding = self._tree.winding(draft.start(other), draft.stop(other), x, y)
            self.work.spend(self._tree.visits)
            if not self._tree.touched and (winding != 0) != self._was_inside(ring, other):
                self.corners.push(witness)
                for rest in range(index, self._found.size):
                    if self.ring_of[self._found.items[rest]] == other:
                        self._blame_wall(self._found.items[rest])
                self._end_fault()
                return

    @cython.cfunc
    def _was_inside(self, ring: cython.int, other: cython.int) -> cython.bint:
        footprint, tree = self._footprint, self._footprint.tree()
        first, stop = footprint.first_edge(other), footprint.edge_stop(other)
        start, count = footprint.first_edge(ring), footprint.edge_count(ring)
        winding: cython.int = 0
        # If every vertex touches the other ring, then the middle of an edge does not.
        for attempt in range(count + 1):
            x, y = footprint.place(ring, start + (attempt if attempt < count else 0.5))
            tree.visits = 0
            winding = tree.winding(first, stop, x, y)
            self.work.spend(tree.visits)
            if not tree.touched:
                break
        return winding != 0


@cython.cfunc
def _edge_distance(points: Points, a: cython.int, b: cython.int) -> float:
    """Of two that do not cross."""
    ax, ay, bx, by = points.x[a], points.y[a], points.x[a + 1], points.y[a + 1]
    cx, cy, dx, dy = points.x[b], points.y[b], points.x[b + 1], points.y[b + 1]
    return min(
        segment_distance(ax, ay, bx, by, cx, cy),
        segment_distance(ax, ay, bx, by, dx, dy),
        segment_distance(cx, cy, dx, dy, ax, ay),
        segment_distance(cx, cy, dx, dy, bx, by),
    )


@cython.cfunc
def _shared_length(points: Points, a: cython.int, b: cython.int, dx: float, dy: float) -> float:
    """How far two edges run side by side, the first along (dx, dy) and the second against it."""
    x, y = points.x[a], points.y[a]
    end = (points.x[a + 1] - x) * dx + (points.y[a + 1] - y) * dy
    high = (points.x[b] - x) * dx + (points.y[b] - y) * dy
    low = (points.x[b + 1] - x) * dx + (points.y[b + 1] - y) * dy
    return max(min(end, high) - max(low, 0.0), 0.0)
