cimport cython
from libc.math cimport sqrt

from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.geometry.predicates cimport circle_side, orientation

@cython.final
cdef class Points:
    cdef Floats x, y, extras
    cdef int count, extra_count
    cdef int add(self, double x, double y) except? -1
    cdef int add_copy(self, Points source, int index) except? -1
    cdef int add_on_segment(self, double x, double y, int start, int end) except? -1
    cdef bint is_straight(self, int a, int b, int c) except? -1
    cdef bint _wins_tie(self, int a, int b, int c, int d) except? -1
    cdef int ring_direction(self, int first, int end) except? -2

    cdef inline bint coincide(self, int a, int b) except? -1:
        return self.x[a] == self.x[b] and self.y[a] == self.y[b]

    cdef inline bint precedes(self, int a, int b) except? -1:
        """Order by x, then y. Along any line, this is the order on that line."""
        return self.x[a] < self.x[b] or (self.x[a] == self.x[b] and self.y[a] < self.y[b])

    cdef inline double distance(self, int a, int b) except? -1:
        dx = self.x[b] - self.x[a]
        dy = self.y[b] - self.y[a]
        return sqrt(dx * dx + dy * dy)

    cdef inline double signed_area(self, int a, int b, int c) except? -1:
        """Rounded: take the sign from `turn`."""
        return 0.5 * (
            (self.x[b] - self.x[a]) * (self.y[c] - self.y[a])
            - (self.y[b] - self.y[a]) * (self.x[c] - self.x[a])
        )

    cdef inline int turn(self, int a, int b, int c) except? -2:
        """1 for a left turn, -1 for a right turn, 0 on one line."""
        return orientation(self.x[a], self.y[a], self.x[b], self.y[b], self.x[c], self.y[c])

    cdef inline bint encircle(self, int a, int b, int c, int d) except? -1:
        """Whether the circle through the counter-clockwise a, b, c holds a fourth point d."""
        cdef int side = circle_side(
            self.x[a], self.y[a], self.x[b], self.y[b], self.x[c], self.y[c], self.x[d], self.y[d]
        )
        return side > 0 if side != 0 else self._wins_tie(a, b, c, d)
