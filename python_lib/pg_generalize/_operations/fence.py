"""The operation of the fence family."""

from pg_generalize._arguments import within
from pg_generalize._kernels.fence.builder import build_fence
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb

# More than any core has.
_MOST_POINTS = 100_000_000


def geofence(geom: bytes, max_points: int) -> tuple[bytes]:
    within("max_points", max_points, 4)
    given = read_ewkb(geom, "geom")
    if given.points.count == 0:
        return (geom,)
    return (write_ewkb(build_fence(given, min(max_points, _MOST_POINTS) - 1)),)
