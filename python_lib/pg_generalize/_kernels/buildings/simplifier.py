"""The family's entry point."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import OutOfWorkError
from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.buildings.draft import Draft, draft_of_all
from pg_generalize._kernels.buildings.footprint import Footprint, has_straight_vertex
from pg_generalize._kernels.buildings.graph import LEAST_CORNERS
from pg_generalize._kernels.buildings.ladder import climb_if_stuck
from pg_generalize._kernels.buildings.result import polygons_of
from pg_generalize._kernels.buildings.search import Search, search_again
from pg_generalize._kernels.buildings.squaring import Squaring, has_fewest_square_corners
from pg_generalize._kernels.buildings.walls import own_walls
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.points import bounding_box

# The budget of each stage. It is not a C constant, so that tests can lower it.
STEPS = 30_000_000
_STEPS_PER_VERTEX: Final = 20
# Blocks come in great numbers and prove nothing, so a small one gets only this for each vertex.
_GUARDED_STEPS_PER_VERTEX: Final = 250
# Longer input is thinned with its own walls before it is squared, for this part of the tolerance.
LONGEST_SQUARED = 20_000
_THINNING: Final = 0.25
# Where a draft has too many walls near each other to check, a part of the tolerance is tried.
_ATTEMPTS: Final = 4
_RETREAT: Final = 0.0625


@cython.final
@cython.no_gc
@cython.cclass
class Building:
    polygons: Geometry
    is_fewest: cython.bint  # Whether it is proved that no result has fewer corners.

    def __init__(self, polygons: Geometry, is_fewest: cython.bint) -> None:
        self.polygons, self.is_fewest = polygons, is_fewest


@cython.cfunc
def simplify_building(outline: Geometry, tolerance: float, is_square: cython.bint) -> Building:
    """`outline` is polygons as `add_outline` gives them, and not empty."""
    count = outline.points.count
    budget: cython.longlong = STEPS
    budget += _STEPS_PER_VERTEX * cython.cast(cython.longlong, count)
    if not is_square:
        return _with_own_walls(outline, tolerance, budget, 0, None)
    is_thinned: cython.bint = count > LONGEST_SQUARED
    if is_thinned:
        outline = _with_own_walls(outline, _THINNING * tolerance, budget, 0, None).polygons
        tolerance *= 1 - _THINNING
    draft = Squaring(Footprint(outline, tolerance), budget, count).solve()
    is_fewest = _is_at_floor(draft) or (not is_thinned and has_fewest_square_corners(draft))
    return Building(polygons_of(draft), is_fewest)


@cython.cfunc
def simplify_guarded(
    outline: Geometry, tolerance: float, clearance: float, barriers: Barriers | None
) -> Geometry:
    """With own walls, and the two further rules of a `Footprint`. The parts keep their order."""
    count: cython.longlong = outline.points.count
    budget: cython.longlong = STEPS
    budget = min(budget + _STEPS_PER_VERTEX * count, _GUARDED_STEPS_PER_VERTEX * count)
    return _with_own_walls(outline, tolerance, budget, clearance, barriers).polygons


@cython.cfunc
def _with_own_walls(
    outline: Geometry,
    tolerance: float,
    budget: cython.longlong,
    clearance: float,
    barriers: Barriers | None,
) -> Building:
    if outline.points.count <= LEAST_CORNERS + 1 and not has_straight_vertex(outline):
        return Building(outline, True)
    footprint = Footprint(outline, tolerance)
    footprint.clearance, footprint.barriers = clearance, barriers
    for attempt in range(_ATTEMPTS if footprint.tolerance > 0 else 0):
        try:
            return _search_own_walls(footprint, budget, attempt == 0)
        except OutOfWorkError:
            west, south, east, north = bounding_box(outline.points, 0, outline.points.count)
            width = max(east - west, north - south)
            footprint.tolerance = min(footprint.tolerance, width) * _RETREAT
    return Building(polygons_of(draft_of_all(own_walls(footprint))), tolerance == 0)


@cython.cfunc
def _search_own_walls(
    footprint: Footprint, budget: cython.longlong, has_full_tolerance: cython.bint
) -> Building:
    search = Search(own_walls(footprint), budget)
    draft, is_fewest, least_count = search.best, search.is_fewest, search.least_count
    del search  # Each stage leaves its memory to the next.
    if draft is None:
        raise AssertionError("the input itself is a valid draft")
    if not is_fewest:
        draft = search_again(draft, budget)
        draft = climb_if_stuck(draft, budget)
        is_fewest = draft.count == least_count
    return Building(polygons_of(draft), (is_fewest and has_full_tolerance) or _is_at_floor(draft))


@cython.cfunc
def _is_at_floor(draft: Draft) -> cython.bint:
    for ring in range(draft.walls.ring_stop):
        if draft.stop(ring) - draft.start(ring) > LEAST_CORNERS:
            return False
    return True
