"""The bearings on which a vertex may go to bring its ring's area back."""

from typing import Final

import cython

from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.simplify.chain import Chain

BEARINGS: Final = 7


@cython.cfunc
@cython.inline
def bearing(
    chain: Chain,
    before: cython.int,
    vertex: cython.int,
    rank: cython.int,
    adds_to_left: cython.bint,
) -> tuple[cython.double, cython.double]:
    """A unit vector that adds to the area on the chain's left, or takes from it, or keeps it.

    The first is square to the chord between the vertex's neighbours. Two follow the links, so that
    one which grazes an obstacle keeps its line. Two are diagonal, and two run along the chord.
    """
    chord_x = chain.x[vertex + 1] - chain.x[before]
    chord_y = chain.y[vertex + 1] - chain.y[before]
    dx: float = chord_y if adds_to_left else -chord_y
    dy: float = -chord_x if adds_to_left else chord_x
    way = 1 if rank & 1 else -1
    if rank > 4:
        dx, dy = way * chord_x, way * chord_y
    elif rank > 2:
        dx, dy = dx + way * chord_x, dy + way * chord_y
    elif rank > 0:
        neighbour = vertex + 1 if way > 0 else before
        link_x = chain.x[neighbour] - chain.x[vertex]
        link_y = chain.y[neighbour] - chain.y[vertex]
        sign: float = 1 if link_x * dx + link_y * dy > 0 else -1
        dx, dy = sign * link_x, sign * link_y
    length = norm(dx, dy)
    if length > 0:
        return dx / length, dy / length
    return 0.0, 0.0
