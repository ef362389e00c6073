"""Which parts of two segments can see each other through the shape.

A sight line joins the point at parameter s on the source to that at t on the target. The
walk follows all such lines through the triangles at once. It carries a window, a span of s and one
of t, and narrows it at each edge: the lines must pass between the edge's ends. The answer may be
too wide, by less and less as the segments get shorter, but it never leaves out a sight line.
"""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import lerp, side_of, where_positive
from pg_generalize._kernels.hausdorff.domain import Domain
from pg_generalize._kernels.hausdorff.shape import Shape
from pg_generalize._kernels.hausdorff.spans import (
    edge_margin,
    leeway,
    where_either_positive,
    where_left_of,
)


@cython.final
@cython.cclass
class SegmentVisibility:
    """The source runs from a to b, and the target from c to d."""

    _shape: Shape
    # Lines that only just squeeze through do not count. That proves nothing, but keeps a search
    # for a core with area away from them.
    needs_room: cython.bint
    source_low: float  # This and the next three are the answer of `sees`.
    source_high: float
    target_low: float
    target_high: float
    _ax: float
    _ay: float
    _bx: float
    _by: float
    _cx: float
    _cy: float
    _dx: float
    _dy: float
    _s0: float  # This and the next three are the current window.
    _s1: float
    _t0: float
    _t1: float
    _starts: IntList  # The triangles that the source meets.
    _pending: IntList  # The stack of entries: see `_push`.
    _pinches: IntList  # Those already passed.
    _fan: IntList  # The triangles around a pinch.
    _start_marks: Ints  # Equal to `_mark` for the triangles in `_starts`.
    _mark: cython.int
    _windows: Floats  # Four numbers for each of `_pending`.

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self.needs_room = False
        self._mark = 0
        self._s0 = self._s1 = self._t0 = self._t1 = 0.0
        self.source_low = self.source_high = self.target_low = self.target_high = 0.0
        self._starts = IntList()
        self._pending = IntList()
        self._pinches = IntList()
        self._fan = IntList()
        self._start_marks = new_ints(shape.triangle_count)
        self._windows = new_floats(64)

    @cython.cfunc
    def look_from(self, ax: float, ay: float, bx: float, by: float) -> cython.void:
        self._ax, self._ay, self._bx, self._by = ax, ay, bx, by
        self._shape.find_triangles(ax, ay, bx, by, self._starts)
        self._mark_starts()

    @cython.cfunc
    def look_from_cell(self, domain: Domain, cell: cython.int) -> cython.void:
        """Spares the index, which is slow among long slanted triangles."""
        ax, ay, bx, by = domain.cell(cell)
        notes, note = domain.notes.items, domain.note(cell)
        if notes[note + 1] == 0:
            self.look_from(ax, ay, bx, by)
            return
        self._ax, self._ay, self._bx, self._by = ax, ay, bx, by
        self._shape.work.spend(notes[note + 1])
        self._starts.size = 0
        for index in range(note + 2, note + 2 + notes[note + 1]):
            low, high = self._shape.span_in(notes[index], ax, ay, bx, by)
            if low <= high:
                self._starts.push(notes[index])
        self._mark_starts()

    @cython.cfunc
    def _mark_starts(self) -> cython.void:
        self._mark += 1
        for index in range(self._starts.size):
            self._start_marks[self._starts.items[index]] = self._mark

    @cython.cfunc
    def sees(self, cx: float, cy: float, dx: float, dy: float) -> cython.bint:
        """Sets the spans of the source and the target that hold the ends of all sight lines."""
        self._cx, self._cy, self._dx, self._dy = cx, cy, dx, dy
        self.source_low = self.target_low = 2
        self.source_high = self.target_high = -1
        self._pending.size = self._pinches.size = 0
        # Each line is followed from the last triangle on it that the source meets.
        for index in range(self._starts.size):
            self._s0, self._s1, self._t0, self._t1 = 0, 1, 0, 1
            self._enter(self._starts.items[index], NONE)
        steps_left = 4 * self._shape.triangle_count
        while self._pending.size > 0:
            steps_left -= 1
            if steps_left < 0:  # Wide windows can go round holes for ever.
                self.source_low, self.source_high, self.target_low, self.target_high = 0, 1, 0, 1
                break
            entry = self._pending.pop()
            slot = 4 * self._pending.size
            self._s0, self._s1 = self._windows[slot], self._windows[slot + 1]
            self._t0, self._t1 = self._windows[slot + 2], self._windows[slot + 3]
            if (
                self._s0 < self.source_low
                or self._s1 > self.source_high
                or self._t0 < self.target_low
                or self._t1 > self.target_high
            ):
                self._enter(triangle_of(entry) if entry >= 0 else -1 - entry, entry)
        return self.source_low <= self.source_high

    @cython.cfunc
    @cython.inline
    def _enter(self, triangle: cython.int, entry: cython.int) -> cython.void:
        """Notes the lines that end in the triangle, and passes on those that leave by each edge."""
        shape = self._shape
        shape.work.spend(1)
        s0, s1, t0, t1 = self._s0, self._s1, self._t0, self._t1
        low, high = t0, t1  # What the triangle holds of the target.
        for edge in range(3 * triangle, 3 * triangle + 3):
            if edge == entry:
                continue
            p, q = shape.corner[edge], shape.corner[following(edge)]
            px, py, qx, qy = shape.x[p], shape.y[p], shape.x[q], shape.y[q]
            margin = edge_margin(px, py, qx, qy)
            at_c = side_of(qx, qy, self._cx, self._cy, px, py)
            at_d = side_of(qx, qy, self._dx, self._dy, px, py)
            low, high = where_positive(low, high, margin + at_c, margin + at_d)
            twin = shape.twin[edge]
            if twin == NONE or self._start_marks[triangle_of(twin)] == self._mark:
                continue
            self._t0, self._t1 = where_positive(t0, t1, margin - at_c, margin - at_d)
            if self._t0 > self._t1:
                continue
            self._s0, self._s1 = where_left_of(
                s0, s1, px, py, qx, qy, self._ax, self._ay, self._bx, self._by
            )
            # The end that it shares with the entry has narrowed the window already.
            if (
                self._s0 <= self._s1
                and (entry == preceding(edge) or self._passes(px, py, -1))
                and (entry == following(edge) or self._passes(qx, qy, 1))
            ):
                self._push(twin)
        if low <= high:
            self.source_low, self.source_high = min(self.source_low, s0), max(self.source_high, s1)
            self.target_low = min(self.target_low, low)
            self.target_high = max(self.target_high, high)
        if shape.has_pinch and not self.needs_room:
            for edge in range(3 * triangle, 3 * triangle + 3):
                if shape.is_pinch[shape.corner[edge]]:
                    self._s0, self._s1, self._t0, self._t1 = s0, s1, t0, t1
                    self._pass_pinch(shape.corner[edge])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _passes(self, x: float, y: float, side: float) -> cython.bint:
        """Narrows the window to the lines with a point on their left (side 1) or right (-1)."""
        margin: float = -16 * self._shape.clearance if self.needs_room else leeway()
        ac = margin + side * side_of(self._ax, self._ay, self._cx, self._cy, x, y)
        ad = margin + side * side_of(self._ax, self._ay, self._dx, self._dy, x, y)
        bc = margin + side * side_of(self._bx, self._by, self._cx, self._cy, x, y)
        bd = margin + side * side_of(self._bx, self._by, self._dx, self._dy, x, y)
        if min(ac, ad, bc, bd) >= 0:
            return True
        if max(ac, ad, bc, bd) < 0:
            return False
        return self._narrow(ac, ad, bc, bd)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _narrow(self, ac: float, ad: float, bc: float, bd: float) -> cython.bint:
        """To where a test is not negative. These are its values on the lines between the ends.

        The test is linear in s and in t, so for each only the ends of the other's span matter.
        """
        t0, t1 = self._t0, self._t1
        s0, s1 = where_either_positive(
            self._s0,
            self._s1,
            lerp(ac, ad, t0),
            lerp(bc, bd, t0),
            lerp(ac, ad, t1),
            lerp(bc, bd, t1),
        )
        if s0 > s1:
            return False
        self._s0, self._s1 = s0, s1
        # The ends of the new span are where the test only just holds, so rounding needs more room.
        ac, ad, bc, bd = ac + leeway(), ad + leeway(), bc + leeway(), bd + leeway()
        self._t0, self._t1 = where_either_positive(
            t0,
            t1,
            lerp(ac, bc, s0),
            lerp(ad, bd, s0),
            lerp(ac, bc, s1),
            lerp(ad, bd, s1),
        )
        return self._t0 <= self._t1

    @cython.cfunc
    def _pass_pinch(self, vertex: cython.int) -> cython.void:
        """A line may slip through where the boundary touches itself."""
        x, y = self._shape.x[vertex], self._shape.y[vertex]
        if not (self._passes(x, y, 1) and self._passes(x, y, -1)):
            return
        for index in range(self._pinches.size):
            poll()
            if self._pinches.items[index] == vertex:
                return
        self._pinches.push(vertex)
        # This is done once, so it has to serve all lines through the vertex.
        self._s0, self._s1, self._t0, self._t1 = 0, 1, 0, 1
        if self._passes(x, y, 1) and self._passes(x, y, -1):
            self._shape.find_triangles(x, y, x, y, self._fan)
            for index in range(self._fan.size):
                self._push(-1 - self._fan.items[index])

    @cython.cfunc
    @cython.inline
    def _push(self, entry: cython.int) -> cython.void:
        """`entry` is the edge to come in by, or -1 less a triangle that is entered at a corner."""
        slot = 4 * self._pending.push(entry)
        if slot == len(self._windows):
            self._windows = grown_floats(self._windows, 2 * slot)
        self._windows[slot], self._windows[slot + 1] = self._s0, self._s1
        self._windows[slot + 2], self._windows[slot + 3] = self._t0, self._t1
