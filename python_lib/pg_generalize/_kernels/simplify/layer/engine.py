"""Simplifies the borders of a network under the options of a call, at any tolerance."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, fabs

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats
from pg_generalize._kernels.geometry.c_types import Flags, Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.points import bounding_box
from pg_generalize._kernels.simplify.area_floors import AreaFloors, swept_area
from pg_generalize._kernels.simplify.borders import FIXED, power_of_two_above
from pg_generalize._kernels.simplify.close_fit.both_sides import fit_closely
from pg_generalize._kernels.simplify.draft import BorderDraft, undirected
from pg_generalize._kernels.simplify.layer.assembly import count_layer_points
from pg_generalize._kernels.simplify.layer.boundary import fix_boundary
from pg_generalize._kernels.simplify.layer.drafting import best_draft
from pg_generalize._kernels.simplify.layer.graph import is_movable
from pg_generalize._kernels.simplify.layer.members import Members
from pg_generalize._kernels.simplify.layer.network import BorderNetwork
from pg_generalize._kernels.simplify.layer.sides import free_sides, one_sided_draft
from pg_generalize._kernels.simplify.lower_bound import ForcedTurns
from pg_generalize._kernels.simplify.metric import Metric

_Tolerances = list[float | None]

# More than the relative rounding of an area.
_AREA_SLACK: Final = 1e-9


@cython.final
@cython.cclass
class LayerSimplifier:
    """Set the options first, and then ask for counts or for the draft."""

    network: BorderNetwork
    _is_fixed: Flags  # For each border.
    _has_tolerances: cython.bint
    _own_tolerances: Floats  # With those, for each border the least that a member has of its own.
    _follows: Flags  # With those, the borders of which a member has none.
    _is_one_sided: cython.bint
    _moves_right: Flags  # If so, for each border.
    _kept: BorderDraft | None  # Of the counts so far, that of the least tolerance that fits.
    _kept_tolerance: float
    max_points: cython.longlong

    def __init__(self, network: BorderNetwork) -> None:
        self.network = network
        self._kept, self._kept_tolerance = None, INFINITY
        self._is_fixed = new_flags(network.borders.count)
        for border in range(network.borders.count):
            uses = network.uses.items[border]
            self._is_fixed[border] = uses != 0 and not is_movable(uses)

    @cython.cfunc
    def keep_boundary(self) -> cython.void:
        if self.network.members.is_area:
            fix_boundary(self.network, self._is_fixed)

    @cython.cfunc
    def keep_to_side(self, is_right: cython.bint) -> cython.void:
        self._is_one_sided = True
        self._moves_right = free_sides(self.network, is_right, self._is_fixed)

    @cython.cfunc
    def set_tolerances(self, tolerances: _Tolerances) -> cython.void:
        network, count = self.network, self.network.borders.count
        self._has_tolerances = True
        self._own_tolerances, self._follows = new_floats(count), new_flags(count)
        for border in range(count):
            self._own_tolerances[border] = INFINITY if network.uses.items[border] else 0.0
        for member in range(len(tolerances)):
            poll()
            given = tolerances[member]
            own: float = INFINITY if given is None else given
            for rank in range(network.first_route(member), network.first_route(member + 1)):
                border = undirected(network.routes.items[rank])
                self._own_tolerances[border] = min(self._own_tolerances[border], own)
                self._follows[border] |= given is None

    @cython.cfunc
    def keep_areas(self, min_area: float) -> cython.void:
        """No polygon that has this area ends up with less."""
        network, borders, shapes = self.network, self.network.borders, self.network.members.shapes
        metric = network.members.metric
        floors = AreaFloors(borders.points, borders.starts, shapes.part_kinds.size)
        for part in range(shapes.part_kinds.size):
            area = _area(shapes, part) if shapes.part_kinds.items[part] == POLYGON else 0.0
            least = min_area
            if metric is not None and area > 0:
                least = _least_in_plane(network.members, metric, part, area, min_area)
            if area < least * (1 - _AREA_SLACK):
                continue
            for path in range(shapes.part_start(part), shapes.part_stop(part)):
                is_left: cython.bint = network.members.area_sides.items[path] > 0
                end = network.route_starts.items[path + 1]
                for rank in range(network.route_starts.items[path], end):
                    border = network.routes.items[rank]
                    floors.outlines.push(border if is_left else ~border)
            floors.end_polygon(area * (1 - _AREA_SLACK) - least)
        borders.floors = floors

    @cython.cfunc
    def finished_draft(self, tolerance: float) -> BorderDraft:
        borders, widest = self.network.borders, self._set_limits(tolerance)
        if self._is_one_sided:
            return one_sided_draft(borders, self._moves_right, widest, True)
        draft, self._kept = self._kept, None
        if draft is None or tolerance != self._kept_tolerance:
            draft = best_draft(borders, widest)
        fit_closely(borders, draft, widest, True, 0)
        return draft

    def count(self, tolerance: float) -> int:
        """The points of all members at this tolerance."""
        borders, widest = self.network.borders, self._set_limits(tolerance)
        if self._is_one_sided:
            draft = one_sided_draft(borders, self._moves_right, widest, False)
        else:
            draft = best_draft(borders, widest)
        links = IntList(borders.count)
        for border in range(borders.count):
            links.push(draft.last(border) - draft.first(border))
        count = count_layer_points(self.network, links)
        if count <= self.max_points and tolerance <= self._kept_tolerance:
            self._kept, self._kept_tolerance = draft, tolerance
        return count

    def bound(self, tolerance: float) -> int:
        """A quick lower bound on `count`."""
        borders, widest = self.network.borders, self._set_limits(tolerance)
        links, forced = IntList(borders.count), ForcedTurns(borders)
        for border in range(borders.count):
            first, last = borders.first(border), borders.last(border)
            if borders.is_fixed(border) or last - first < 2:
                links.push(last - first)
            else:
                turns = forced.count(first, last, borders.tolerance_of(border, widest), 0)
                is_ring: cython.bint = borders.is_tidy.items[border] != 0
                is_ring = is_ring and borders.points.coincide(first, last)
                links.push(max(turns + 1, 3 if is_ring else 1))
        return count_layer_points(self.network, links)

    @cython.cfunc
    def _set_limits(self, tolerance: float) -> float:
        """Gives each border its tolerance, less what matching has used up. Returns the widest."""
        borders, moved = self.network.borders, power_of_two_above(self.network.members.moved)
        if not borders.has_limits:
            borders.has_limits, borders.limits = True, new_floats(borders.count)
        widest, blur = 0.0, 8 * borders.rounding()
        borders.knot_reach = INFINITY
        for border in range(borders.count):
            poll()
            limit = tolerance
            if self._has_tolerances:
                own = self._own_tolerances[border]
                limit = min(own, tolerance) if self._follows[border] else own
            limit = borders.limits[border] = (
                FIXED if self._is_fixed[border] else max(limit - moved, 0.0)
            )
            widest = max(widest, limit)
            if limit > blur and not borders.is_tidy.items[border]:
                borders.knot_reach = min(borders.knot_reach, limit)
        return widest


@cython.cfunc
def _least_in_plane(
    members: Members, metric: Metric, part: cython.int, area: float, min_area: float
) -> float:
    """What `min_area` comes to where the map shrinks it most, in a part's box or as far again."""
    shapes, shell = members.shapes, members.shapes.part_start(part)
    true_area = members.ring_area(shapes, shell)
    for hole in range(shell + 1, shapes.part_stop(part)):
        true_area -= members.ring_area(shapes, hole)
    if true_area < min_area * (1 - _AREA_SLACK):
        return INFINITY
    first, end = shapes.path_start(shell), shapes.path_stop(shell)
    west, south, east, north = bounding_box(shapes.points, first, end)
    scale = true_area / area
    for corner in range(4):
        x = 2 * east - west if corner & 1 else 2 * west - east
        y = 2 * north - south if corner & 2 else 2 * south - north
        scale = min(scale, metric.area_scale(x, y))
    return min(min_area / max(scale, true_area / area / 16), area * (1 - _AREA_SLACK))


@cython.cfunc
def _area(shapes: Geometry, part: cython.int) -> float:
    x, y = shapes.points.x, shapes.points.y
    area = 0.0
    for path in range(shapes.part_start(part), shapes.part_stop(part)):
        first, last = shapes.path_start(path), shapes.path_stop(path) - 1
        ring_area = fabs(swept_area(x, y, first, last, x[first], y[first]))
        area += ring_area if path == shapes.part_start(part) else -ring_area
    return area
