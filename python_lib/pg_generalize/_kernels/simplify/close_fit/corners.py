"""Tells the corners of the input, which the fit leaves alone, from the bends of a rough line."""

from typing import Final

import cython
from cython.cimports.libc.math import fabs

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.simplify.close_fit.move import Move

# In radii: how long an arm is at least, and how far its vertices may be off its line.
_ARM: Final = 2.0
_ROUGHNESS: Final = 0.05
# Arms turn by 20° or more at a corner.
_TURN_COSINE: Final = 0.94


@cython.cfunc
def is_corner(move: Move, vertex: cython.int, first: cython.int, last: cython.int) -> cython.bint:
    """Whether two straight arms meet at this vertex of the input, between first and last."""
    back_x, back_y = _arm(move, vertex, first)
    if back_x == 0 and back_y == 0:
        return False
    ahead_x, ahead_y = _arm(move, vertex, last)
    return (ahead_x != 0 or ahead_y != 0) and back_x * ahead_x + back_y * ahead_y > -_TURN_COSINE


@cython.cfunc
def _arm(move: Move, vertex: cython.int, limit: cython.int) -> tuple[cython.double, cython.double]:
    """The unit direction of the arm that runs from the vertex towards `limit`, or else zero."""
    step = 1 if limit > vertex else -1
    x, y = move.x[vertex], move.y[vertex]
    dx = dy = 0.0
    end = vertex
    while dx * dx + dy * dy < _ARM * move.radius * _ARM * move.radius:
        poll()
        if end == limit:
            return 0.0, 0.0
        end += step
        dx, dy = move.x[end] - x, move.y[end] - y
    length = norm(dx, dy)
    dx, dy = dx / length, dy / length
    for inner in range(min(vertex, end) + 1, max(vertex, end)):
        poll()
        if fabs((move.y[inner] - y) * dx - (move.x[inner] - x) * dy) > _ROUGHNESS * move.radius:
            return 0.0, 0.0
    return dx, dy
