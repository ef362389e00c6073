"""Orientation and in-circle tests, exact for all finite doubles.

Each first tries floating point with an error bound, inline (Shewchuk, "Adaptive Precision
Floating-Point Arithmetic and Fast Robust Geometric Predicates"). What that leaves open goes to an
error-free sum of doubles or, where that could underflow, to whole numbers.
"""

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON, LDBL_EPSILON
from cython.cimports.libc.math import fabs, fma

from pg_generalize._kernels.geometry import rational
from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats, Real

# Covers what an underflow loses, which no relative bound does. Inline bodies spell it out.
_UNDERFLOW: Final = 1e-300
# Some platforms' wide type is a pair of doubles, which rounds worse than its epsilon says.
_WIDE_EPSILON = cython.declare(cython.double, max(LDBL_EPSILON, 2.0**-63))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def certain_turn(ax: float, ay: float, bx: float, by: float) -> cython.int:
    """The sign of a × b, for rounded differences of doubles. 0 if rounding could change it."""
    left: float = ax * by
    right: float = ay * bx
    bound: float = 2 * DBL_EPSILON * (fabs(left) + fabs(right)) + 1e-300
    return cython.cast(cython.int, left - right > bound) - cython.cast(
        cython.int, right - left > bound
    )


@cython.cfunc
@cython.inline
@cython.exceptval(-2, check=False)
def orientation(ax: float, ay: float, bx: float, by: float, cx: float, cy: float) -> cython.int:
    """1 if c is left of the line from a to b, -1 if right of it, 0 if on it."""
    side: cython.int = certain_turn(ax - cx, ay - cy, bx - cx, by - cy)
    return side if side != 0 else exact_orientation(ax, ay, bx, by, cx, cy)


@cython.cfunc
@cython.inline
@cython.exceptval(-2, check=False)
def circle_side(
    ax: float, ay: float, bx: float, by: float, cx: float, cy: float, dx: float, dy: float
) -> cython.int:
    """1 if d is inside the circle through the counter-clockwise a, b, c; -1 outside; 0 on it."""
    px: float = ax - dx
    py: float = ay - dy
    qx: float = bx - dx
    qy: float = by - dy
    rx: float = cx - dx
    ry: float = cy - dy
    p: float = px * px + py * py
    q: float = qx * qx + qy * qy
    r: float = rx * rx + ry * ry
    determinant: float = p * (qx * ry - qy * rx) + q * (rx * py - ry * px) + r * (px * qy - py * qx)
    # The products in a cross product add up to at most the mean of its two squared lengths.
    if fabs(determinant) > 6 * DBL_EPSILON * (p * q + (p + q) * r) + 1e-300 * (1 + p + q + r):
        return 1 if determinant > 0 else -1
    return exact_circle_side(ax, ay, bx, by, cx, cy, dx, dy)


@cython.final
@cython.no_gc
@cython.cclass
class _ExactSum:
    """Shewchuk's expansion, a sum without rounding: growing doubles whose bits do not overlap."""

    terms: Floats
    size: cython.int

    def __init__(self) -> None:
        self.terms = new_floats(96)
        self.size = 0

    @cython.cfunc
    def add(self, value: float) -> cython.void:
        if value == 0:
            return
        kept = 0
        for index in range(self.size):
            error = _sum_error(value, self.terms[index])
            value += self.terms[index]
            if error != 0:
                self.terms[kept] = error
                kept += 1
        if value != 0:
            self.terms[kept] = value
            kept += 1
        self.size = kept

    @cython.cfunc
    def add_product(self, a: float, b: float) -> cython.void:
        self.add(fma(a, b, -(a * b)))
        self.add(a * b)

    @cython.cfunc
    def add_square_times(self, root: float, a: float, b: float) -> cython.void:
        """Adds root² · a · b."""
        square = root * root
        product = a * b
        square_error = fma(root, root, -square)
        product_error = fma(a, b, -product)
        self.add_product(square, product)
        if square_error != 0 or product_error != 0:
            self.add_product(square, product_error)
            self.add_product(square_error, product)
            self.add_product(square_error, product_error)

    @cython.cfunc
    def add_lifted_cross(
        self, ax: float, ay: float, bx: float, by: float, cx: float, cy: float
    ) -> cython.void:
        """Adds |a|² times the cross product of b and c."""
        self.add_square_times(ax, bx, cy)
        self.add_square_times(ay, bx, cy)
        self.add_square_times(ax, -by, cx)
        self.add_square_times(ay, -by, cx)

    @cython.cfunc
    def take_sign(self) -> cython.int:
        """The sum's sign. The sum is zero afterwards."""
        if self.size == 0:
            return 0
        largest = self.terms[self.size - 1]
        self.size = 0
        return 1 if largest > 0 else -1


_sum = cython.declare(_ExactSum, _ExactSum())


@cython.cfunc
@cython.exceptval(check=False)
def _sum_error(a: float, b: float) -> float:
    """What rounding takes from a + b: Knuth's two-sum."""
    total = a + b
    b_part = total - a
    return (a - (total - b_part)) + (b - b_part)


@cython.cfunc
@cython.exceptval(check=False)
def _are_moderate(a: float, b: float) -> cython.bint:
    """Whether products of four such numbers keep all their bits in range."""
    return (a == 0 or 1e-50 < abs(a) < 1e70) and (b == 0 or 1e-50 < abs(b) < 1e70)


@cython.cfunc
@cython.exceptval(check=False)
def _subtracts_exactly(ax: float, ay: float, bx: float, by: float) -> cython.bint:
    return _sum_error(ax, -bx) == 0 and _sum_error(ay, -by) == 0 and _are_moderate(ax - bx, ay - by)


@cython.cfunc
@cython.exceptval(-2, check=False)
def exact_orientation(
    ax: float, ay: float, bx: float, by: float, cx: float, cy: float
) -> cython.int:
    if (ax == cx or by == cy) and (ay == cy or bx == cx):
        return 0
    if _subtracts_exactly(ax, ay, cx, cy) and _subtracts_exactly(bx, by, cx, cy):
        # Rounding keeps the order of two products. If they round alike, their errors decide.
        left, right = (ax - cx) * (by - cy), (ay - cy) * (bx - cx)
        if left == right:
            left, right = fma(ax - cx, by - cy, -left), fma(ay - cy, bx - cx, -right)
        return 1 if left > right else -1 if left < right else 0
    if not (_are_moderate(ax, ay) and _are_moderate(bx, by) and _are_moderate(cx, cy)):
        return rational.area_sign([ax, bx, cx], [ay, by, cy])
    _sum.add_product(ax, by)
    _sum.add_product(-ay, bx)
    _sum.add_product(bx, cy)
    _sum.add_product(-by, cx)
    _sum.add_product(cx, ay)
    _sum.add_product(-cy, ax)
    return _sum.take_sign()


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _certain_circle_side(
    ax: Real, ay: Real, bx: Real, by: Real, cx: Real, cy: Real, epsilon: float
) -> cython.int:
    """The origin's side of the circle, or 0 if rounding could have changed it."""
    a_lift = ax * ax + ay * ay
    b_lift = bx * bx + by * by
    c_lift = cx * cx + cy * cy
    determinant = (
        a_lift * (bx * cy - by * cx) + b_lift * (cx * ay - cy * ax) + c_lift * (ax * by - ay * bx)
    )
    magnitude: Real = (
        a_lift * (abs(bx * cy) + abs(by * cx))
        + b_lift * (abs(cx * ay) + abs(cy * ax))
        + c_lift * (abs(ax * by) + abs(ay * bx))
    )
    bound: Real = 6 * epsilon * magnitude + _UNDERFLOW * (1 + a_lift + b_lift + c_lift)
    if determinant > bound:
        return 1
    return -1 if determinant < -bound else 0


@cython.cfunc
@cython.exceptval(-2, check=False)
def exact_circle_side(
    ax: float, ay: float, bx: float, by: float, cx: float, cy: float, dx: float, dy: float
) -> cython.int:
    side = _certain_circle_side(ax - dx, ay - dy, bx - dx, by - dy, cx - dx, cy - dy, DBL_EPSILON)
    if side != 0:
        return side
    # Wider floats settle the points of a buffered circle, which miss it only by rounding.
    x: cython.longdouble = dx
    y: cython.longdouble = dy
    side = _certain_circle_side(ax - x, ay - y, bx - x, by - y, cx - x, cy - y, _WIDE_EPSILON)
    if side != 0:
        return side
    if not (
        _subtracts_exactly(ax, ay, dx, dy)
        and _subtracts_exactly(bx, by, dx, dy)
        and _subtracts_exactly(cx, cy, dx, dy)
    ):
        return rational.circle_side([ax, bx, cx, dx], [ay, by, cy, dy])
    _sum.add_lifted_cross(ax - dx, ay - dy, bx - dx, by - dy, cx - dx, cy - dy)
    _sum.add_lifted_cross(bx - dx, by - dy, cx - dx, cy - dy, ax - dx, ay - dy)
    _sum.add_lifted_cross(cx - dx, cy - dy, ax - dx, ay - dy, bx - dx, by - dy)
    return _sum.take_sign()
