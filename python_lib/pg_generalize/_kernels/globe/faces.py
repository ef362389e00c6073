"""The six faces of a cube round the globe, laid out apart in one plane.

A cube vector is a direction in the cube's own axes. Face f lies across axis f % 3, on the positive
side for f < 3.
"""

from typing import Final

import cython
from cython.cimports.libc.math import fabs, floor

# Half a face's side, in the plane. As a power of two it keeps points on seams exact.
HALF: Final = 8388608.0
PITCH: Final = 3 * HALF


@cython.cfunc
@cython.exceptval(check=False)
def component(x: float, y: float, z: float, axis: cython.int) -> float:
    return x if axis % 3 == 0 else y if axis % 3 == 1 else z


@cython.cfunc
@cython.exceptval(check=False)
def depth_in(face: cython.int, x: float, y: float, z: float) -> float:
    """A vector belongs to the face in which this is greatest."""
    return component(x, y, z, face) if face < 3 else -component(x, y, z, face)


@cython.cfunc
@cython.exceptval(check=False)
def face_of(x: float, y: float, z: float) -> cython.int:
    axis = 0 if fabs(x) >= max(fabs(y), fabs(z)) else 1 if fabs(y) >= fabs(z) else 2
    return axis if component(x, y, z, axis) > 0 else axis + 3


@cython.cfunc
@cython.exceptval(check=False)
def place_on(face: cython.int, x: float, y: float, z: float) -> tuple[cython.double, cython.double]:
    u = component(x, y, z, face + 1) / component(x, y, z, face)
    v = component(x, y, z, face + 2) / depth_in(face, x, y, z)
    return PITCH * (face % 3) + HALF * u, PITCH * (face // 3) + HALF * v


@cython.cfunc
@cython.exceptval(check=False)
def sheet_of(x: float, y: float) -> cython.int:
    """The nearest face."""
    column = max(0.0, min(floor(x / PITCH + 0.5), 2.0))
    return cython.cast(cython.int, column) + (3 if y > 0.5 * PITCH else 0)


@cython.cfunc
@cython.exceptval(check=False)
def on_face(face: cython.int, x: float, y: float) -> tuple[cython.double, cython.double]:
    """The u and v of a place, from -1 to 1."""
    return (x - PITCH * (face % 3)) / HALF, (y - PITCH * (face // 3)) / HALF


@cython.cfunc
@cython.exceptval(check=False)
def cube_vector(x: float, y: float) -> tuple[cython.double, cython.double, cython.double]:
    """On a seam it is exactly the same from both sides."""
    face = sheet_of(x, y)
    u, v = on_face(face, x, y)
    depth = 1.0 if face < 3 else -1.0
    if face % 3 == 0:
        return depth, depth * u, v
    return (v, depth, depth * u) if face % 3 == 1 else (depth * u, v, depth)


@cython.cfunc
@cython.exceptval(check=False)
def is_on_seam(x: float, y: float) -> cython.bint:
    u, v = on_face(sheet_of(x, y), x, y)
    return max(fabs(u), fabs(v)) >= 1
