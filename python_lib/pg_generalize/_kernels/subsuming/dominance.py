"""Among caps on one stretch, one that contains another with as many corners is never needed."""

import cython

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.predicates import orientation

# The corners of a cap.
CornerList = list[tuple[float, float]]


def prune_dominated(others: list[CornerList], chain: CornerList) -> bool:
    """False if a chain contains one of the others. Otherwise drops those that contain it."""
    for other in others:
        if _contains(chain, other):
            return False
    others[:] = [other for other in others if not _contains(other, chain)]
    return True


@cython.cfunc
def _contains(outer: CornerList, inner: CornerList) -> cython.bint:
    poll()
    for index in range(len(outer) - 1):
        (ax, ay), (bx, by) = outer[index], outer[index + 1]
        for x, y in inner:
            if orientation(ax, ay, bx, by, x, y) < 0:
                return False
    return True
