"""Which side of a ring on the globe is its inside.

Each function gives 1 if that is the left and -1 if the right, and whether it holds the south pole.
"""

from typing import Final

import cython
from cython.cimports.libc.math import floor, tanh

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.mercator.square import EARTH_RADIUS, HALF_SIDE
from pg_generalize._kernels.mercator.strips import UnrolledPath

# No projection has the poles nearer together than this, in metres or in feet.
_POLE_TO_POLE: Final = 1e7
# Square metres on the map. Chords can turn a thinner ring of that length inside out.
_SLIVER: Final = 1e9


@cython.cfunc
def inside_on_the_sphere(ring: UnrolledPath) -> tuple[cython.int, cython.int]:
    """The smaller side, as for PostGIS's geography."""
    base = tanh(ring.y[0] / EARTH_RADIUS)
    share = (1 - base) * ring.turns() / 2  # Of the sphere, if the south pole is outside.
    before = 0.0
    for vertex in range(1, ring.count):
        poll()
        height = tanh(ring.y[vertex] / EARTH_RADIUS) - base
        share -= (before + height) * ring.step_to(vertex) / (8 * HALF_SIDE)
        before = height
    spheres = floor(share + 0.5)
    return 1 if share >= spheres else -1, 1 if spheres != 0 else 0


@cython.cfunc
def inside_in_the_plane(
    ring: UnrolledPath, source: Points, first: cython.int, end: cython.int
) -> tuple[cython.int, cython.int]:
    """What the ring `first:end` of the source encloses there."""
    direction: cython.int = -1 if source.ring_direction(first, end) < 0 else 1
    if ring.turns() != 0:
        return direction, 1 if direction * ring.turns() < 0 else 0
    area = direction * _area_on_the_map(ring)
    if area >= 0:
        return direction, 0
    west, south, east, north = bounding_box(source, first, end)
    if max(east - west, north - south) >= _POLE_TO_POLE and area < -_SLIVER:
        return direction, 1
    # Some grids are mirrored. Beyond the square the chords are too rough to tell.
    return direction if ring.passes_north_or_south() else -direction, 0


@cython.cfunc
def _area_on_the_map(ring: UnrolledPath) -> float:
    area = 0.0
    for vertex in range(1, ring.count):
        poll()
        height = (ring.y[vertex - 1] - ring.y[0]) + (ring.y[vertex] - ring.y[0])
        area -= height * ring.step_to(vertex) / 2
    return area
