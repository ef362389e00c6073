"""The objects to be stabbed, and where a line meets one of them.

An object is a disc, or a polygon whose corners are relative to its place. Each is grown by
`MARGIN`, so all have an inside, and a path that exists is found with room for rounding.

The boundary of an object is made of numbered pieces, counter-clockwise: a polygon's edges from its
lowest corner, or a disc's quarters from the east. A param is a piece's number plus t along it.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import inverse_lerp
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, dot, left, scaled, unit
from pg_generalize._kernels.stabbing.constants import EXIT
from pg_generalize._kernels.stabbing.plane import MARGIN, NOISE, direction_of, heading, on_line


@cython.final
@cython.cclass
class Objects:
    x: Floats  # With `y`, the place: a disc's center, or the lower left of a polygon's box.
    y: Floats
    radii: Floats
    corner_x: Floats  # The corners of all polygons, one after another.
    corner_y: Floats
    edge_x: Floats  # The direction of the edge that starts at each corner.
    edge_y: Floats
    edge_headings: Floats
    firsts: Ints  # The index of each polygon's first corner.
    sizes: Ints  # How many corners it has. 0 for a disc.
    count: cython.int
    corner_count: cython.int
    most_corners: cython.int  # Of one polygon.
    overlap: cython.bint  # Whether any two in a row do. All are then translates.

    def __init__(self, capacity: cython.int, corner_capacity: cython.int) -> None:
        self.x = new_floats(capacity)
        self.y = new_floats(capacity)
        self.radii = new_floats(capacity)
        self.firsts = new_ints(capacity)
        self.sizes = new_ints(capacity)
        self.corner_x = new_floats(corner_capacity)
        self.corner_y = new_floats(corner_capacity)
        self.edge_x = new_floats(corner_capacity)
        self.edge_y = new_floats(corner_capacity)
        self.edge_headings = new_floats(corner_capacity)
        self.count = 0
        self.corner_count = 0
        self.most_corners = 0
        self.overlap = False

    @cython.cfunc
    def add_disc(self, center: Vector, radius: float) -> cython.void:
        self.x[self.count] = center.real
        self.y[self.count] = center.imag
        self.radii[self.count] = radius + MARGIN
        self.count += 1

    @cython.cfunc
    def add_polygon(self, place: Vector, ring: Points) -> cython.void:
        """`ring` is convex and counter-clockwise from its lowest corner. It may be a segment."""
        self.x[self.count] = place.real
        self.y[self.count] = place.imag
        self.firsts[self.count] = self.corner_count
        # The sum of the ring and a small square: their edges, merged by heading.
        shift = vector(-MARGIN, -MARGIN)
        axis = vector(1, 0)
        quarter = 0
        latest: float = 0.0
        for index in range(ring.count + 1):
            poll()
            here = index % ring.count
            ahead = (index + 1) % ring.count
            corner = vector(ring.x[here], ring.y[here])
            edge = unit(vector(ring.x[ahead], ring.y[ahead]) - corner)
            latest = max(latest, heading(edge)) if index < ring.count else 4.0
            while quarter < 4 and quarter <= latest:
                self._add_corner(corner + shift, axis, quarter)
                shift, axis = left(shift), left(axis)
                quarter += 1
            if index < ring.count:
                self._add_corner(corner + shift, edge, latest)
        self.sizes[self.count] = self.corner_count - self.firsts[self.count]
        self.most_corners = max(self.most_corners, self.sizes[self.count])
        self.count += 1

    @cython.cfunc
    def _add_corner(self, corner: Vector, edge: Vector, edge_heading: float) -> cython.void:
        at = self.corner_count
        self.corner_x[at] = corner.real
        self.corner_y[at] = corner.imag
        self.edge_x[at] = edge.real
        self.edge_y[at] = edge.imag
        self.edge_headings[at] = edge_heading
        self.corner_count += 1

    @cython.cfunc
    @cython.inline
    def place(self, item: cython.int) -> Vector:
        return vector(self.x[item], self.y[item])

    @cython.cfunc
    def _slot(self, item: cython.int, piece: cython.int) -> cython.int:
        size = self.sizes[item]
        return self.firsts[item] + (piece if piece < size else piece % size)

    @cython.cfunc
    def corner(self, item: cython.int, piece: cython.int) -> Vector:
        at = self._slot(item, piece)
        return vector(self.x[item] + self.corner_x[at], self.y[item] + self.corner_y[at])

    @cython.cfunc
    def edge(self, item: cython.int, piece: cython.int) -> Vector:
        """Its direction."""
        at = self._slot(item, piece)
        return vector(self.edge_x[at], self.edge_y[at])

    @cython.cfunc
    def rightmost(self, item: cython.int, direction: Vector) -> cython.int:
        """The corner of a polygon that is farthest to the right of `direction`."""
        wanted = heading(direction)
        low = 0
        high: cython.int = self.sizes[item]
        while low < high:
            middle = (low + high) // 2
            if self.edge_headings[self.firsts[item] + middle] <= wanted:
                low = middle + 1
            else:
                high = middle
        return low if low < self.sizes[item] else 0

    @cython.cfunc
    @cython.inline
    def support(self, item: cython.int, direction: Vector) -> Vector:
        if self.sizes[item] == 0:
            return vector(self.x[item], self.y[item]) + scaled(direction, self.radii[item])
        return self.corner(item, self.rightmost(item, left(direction)))

    @cython.cfunc
    def meets(self, item: cython.int, direction: Vector, offset: float) -> cython.bint:
        low = cross(direction, self.support(item, -left(direction)))
        return (
            low - NOISE <= offset <= cross(direction, self.support(item, left(direction))) + NOISE
        )

    @cython.cfunc
    @cython.inline
    def crossing(
        self, item: cython.int, side: cython.int, direction: Vector, offset: float
    ) -> float:
        """The position at which a line enters or exits. A near miss counts as a touch."""
        if self.sizes[item] == 0:
            center = vector(self.x[item], self.y[item])
            aside = offset - cross(direction, center)
            radius = self.radii[item]
            half_chord = sqrt(max((radius - aside) * (radius + aside), 0.0))
            return dot(direction, center) + side * half_chord
        param = self.exit_param(item, scaled(direction, side), side * offset)
        return dot(direction, self.boundary_point(item, param))

    @cython.cfunc
    @cython.inline
    def pieces(self, item: cython.int) -> cython.int:
        return self.sizes[item] or 4

    @cython.cfunc
    @cython.inline
    def first_exit_param(self, item: cython.int, direction: Vector) -> float:
        """Where the rightmost line in this direction touches."""
        return self.rightmost(item, direction) if self.sizes[item] else heading(-left(direction))

    @cython.cfunc
    @cython.inline
    def exit_param(self, item: cython.int, direction: Vector, offset: float) -> float:
        """Counted on from `first_exit_param`, so it can exceed the number of pieces."""
        if self.sizes[item] == 0:
            point = on_line(direction, offset, self.crossing(item, EXIT, direction, offset))
            start = self.first_exit_param(item, direction)
            param = heading(point - vector(self.x[item], self.y[item]))
            turned: float = param - start + 5
            turned -= 8 if turned >= 8 else 4 if turned >= 4 else 0
            return start + min(max(turned - 1, 0.0), 2.0)
        low = self.rightmost(item, direction)
        high = self.rightmost(item, -direction)
        if high < low:
            high += self.sizes[item]
        while high - low > 1:
            middle = (low + high) // 2
            if cross(direction, self.corner(item, middle)) <= offset:
                low = middle
            else:
                high = middle
        return low + inverse_lerp(
            cross(direction, self.corner(item, low)),
            cross(direction, self.corner(item, high)),
            offset,
        )

    @cython.cfunc
    def boundary_point(self, item: cython.int, param: float) -> Vector:
        if self.sizes[item] == 0:
            return self.place(item) + scaled(direction_of(param), self.radii[item])
        piece = cython.cast(cython.int, param)
        start = self.corner(item, piece)
        return start + scaled(self.corner(item, piece + 1) - start, param - piece)
