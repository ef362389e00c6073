"""Reads barriers as lines and points. They join the layer as one more member, which is FINISHED."""

import cython

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import COLLECTION, LINE_STRING, POINT, Geometry
from pg_generalize._kernels.simplify.layer.members import Members


@cython.cfunc
def barriers_near(barriers: Geometry, members: Members, tolerance: float) -> Geometry | None:
    """The points and the runs of segments that a border could reach, or None.

    They are the same for all tolerances that a budget tries. A polygon gives its rings, so it need
    not be valid.
    """
    west, south, east, north = members.box()
    margin = max(tolerance, (east - west) + (north - south))
    margin += 1e-6 * max(east, -west, north, -south)  # More than the reach of matching.
    west, south, east, north = west - margin, south - margin, east + margin, north + margin
    x, y = barriers.points.x, barriers.points.y
    near = Geometry(COLLECTION, barriers.srid, False, False, 16)
    for path in range(barriers.path_count()):
        first, last = barriers.path_start(path), barriers.path_stop(path) - 1
        is_running: cython.bint = False
        for a in range(first, max(last, first + 1)):
            poll()
            b = min(a + 1, last)
            is_near: cython.bint = (
                min(x[a], x[b]) <= east
                and max(x[a], x[b]) >= west
                and min(y[a], y[b]) <= north
                and max(y[a], y[b]) >= south
            )
            if is_near and not is_running and a < b:
                near.points.add(x[a], y[a])
            if is_near:
                near.points.add(x[b], y[b])
            if not is_near or b == last:
                near.end_path()
                near.end_part(LINE_STRING if a < b else POINT)
            is_running = is_near
    return near if near.points.count > 0 else None
