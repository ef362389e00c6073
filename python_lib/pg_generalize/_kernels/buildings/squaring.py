"""Square walls: a direction for each part, and the best valid draft on sampled walls."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import LimitError
from pg_generalize._kernels.buildings.directions import best_fit, commonest_chord, longest_edge
from pg_generalize._kernels.buildings.draft import Draft
from pg_generalize._kernels.buildings.footprint import Footprint
from pg_generalize._kernels.buildings.graph import LEAST_CORNERS, Graph
from pg_generalize._kernels.buildings.sampling import Sampler
from pg_generalize._kernels.buildings.search import Search, new_cycles, search_again
from pg_generalize._kernels.buildings.staircase import Staircase
from pg_generalize._kernels.buildings.walls import Walls, merged
from pg_generalize._kernels.geometry.convex_hull import convex_hull
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import segment_distance
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work

# The spacing of walls, as parts of the tolerance. It grows until they are few enough.
_FINEST: Final = 0.125
_TRIAL: Final = 0.25
_COARSEST: Final = 0.5
_WALLS: Final = 250_000
_WALLS_PER_VERTEX: Final = 1
# What a wall should have of the budget, to be tried with enough others.
_STEPS_PER_WALL: Final = 1000
_FITS: Final = 2
# The sine below which two directions are not worth a trial each.
_SAME: Final = 1e-9
_STAIRCASE_STEPS: Final = 200_000_000
_STAIRCASE_STEPS_PER_WALL: Final = 1000
# The proof for six corners is quadratic, so it is not tried on longer rings.
_LONGEST_PROOF: Final = 4000
_HINT = "Use a larger tolerance, or walls => 'own'."


@cython.final
@cython.no_gc
@cython.cclass
class Squaring:
    _footprint: Footprint
    _budget: cython.longlong
    _most_walls: cython.int
    _directions: Points  # For each ring.
    _best: Draft | None  # Of the trials for one part. Its faults are not looked at.

    def __init__(
        self, footprint: Footprint, budget: cython.longlong, vertex_count: cython.int
    ) -> None:
        self._footprint, self._budget = footprint, budget
        self._most_walls = _WALLS + _WALLS_PER_VERTEX * vertex_count
        self._directions = Points(footprint.rings.path_count(), 0)
        self._directions.count = footprint.rings.path_count()

    @cython.cfunc
    def solve(self) -> Draft:
        for part in range(self._footprint.rings.part_kinds.size):
            self._choose_direction(part)
        draft = self._search()
        if draft is None:
            # Along the axes nothing is rounded, and no step leaves the input's box.
            for part in range(self._footprint.rings.part_kinds.size):
                self._set_direction(part, 1, 0)
            draft = self._search()
        if draft is None:
            raise LimitError(
                f"geom cannot be squared within the tolerance by {self._most_walls} walls or fewer",
                _HINT,
            )
        return search_again(draft, self._budget)

    @cython.cfunc
    def _search(self) -> Draft | None:
        """Sampled walls nearly always suffice. A staircase among them makes sure."""
        rings = self._footprint.rings.path_count()
        samples = self._sample(0, rings, _FINEST, self._budget, self._most_walls)
        if samples is not None:
            draft = Search(samples, self._budget).best
            if draft is not None:
                return draft
        steps = _STAIRCASE_STEPS_PER_WALL * cython.cast(cython.longlong, self._most_walls)
        work = Work(_STAIRCASE_STEPS + steps, "squaring geom takes over {} steps", _HINT)
        walls = Staircase(self._footprint, self._directions, self._most_walls).build(work)
        if walls is None:
            return None
        if samples is not None and walls.count + samples.count <= self._most_walls:
            walls = merged(walls, samples)
        del samples
        return Search(walls, self._budget).best

    @cython.cfunc
    def _sample(
        self,
        first: cython.int,
        stop: cython.int,
        spacing: float,
        budget: cython.longlong,
        most_walls: cython.longlong,
    ) -> Walls | None:
        """Walls for the rings `first:stop`, unless even the coarsest are too many."""
        while True:
            count = 0.0
            for ring in range(first, stop):
                count += self._sampler(ring, spacing).most_walls()
            if spacing >= _COARSEST or count <= min(most_walls, budget // _STEPS_PER_WALL):
                break
            spacing *= 2
        if count > most_walls:
            return None
        walls = Walls(self._footprint, False, first, 64)
        for ring in range(first, stop):
            self._sampler(ring, spacing).add_ring(walls)
        return walls

    @cython.cfunc
    def _sampler(self, ring: cython.int, spacing: float) -> Sampler:
        x, y = self._directions.x[ring], self._directions.y[ring]
        return Sampler(self._footprint, ring, x, y, spacing * self._footprint.tolerance)

    @cython.cfunc
    def _set_direction(self, part: cython.int, x: float, y: float) -> cython.void:
        rings = self._footprint.rings
        for ring in range(rings.part_start(part), rings.part_stop(part)):
            self._directions.x[ring], self._directions.y[ring] = x, y

    @cython.cfunc
    def _choose_direction(self, part: cython.int) -> cython.void:
        """Tries a few, and takes the one whose cheapest cycles are best."""
        self._best = None
        edge_x, edge_y = longest_edge(self._footprint, part)
        self._try(part, edge_x, edge_y)
        x, y = commonest_chord(self._footprint, part)
        if _differ(x, y, edge_x, edge_y):
            self._try(part, x, y)
        for _ in range(_FITS):
            best = self._best
            if best is None:
                break
            fit_x, fit_y = best_fit(best)
            if _differ(fit_x, fit_y, best.walls.dx(0), best.walls.dy(0)):
                self._try(part, fit_x, fit_y)
            if self._best is best:
                break
        if self._best is not None:
            x, y = self._best.walls.dx(0), self._best.walls.dy(0)
        self._set_direction(part, x, y)

    @cython.cfunc
    def _try(self, part: cython.int, x: float, y: float) -> cython.void:
        """Each part has its share of the budget, by its vertices."""
        rings = self._footprint.rings
        first, stop = rings.part_start(part), rings.part_stop(part)
        share = (rings.path_start(stop) - rings.path_start(first)) / float(rings.points.count)
        budget = cython.cast(cython.longlong, share * self._budget / 2)
        self._set_direction(part, x, y)
        most_walls = cython.cast(cython.longlong, share * self._most_walls)
        walls = self._sample(first, stop, _TRIAL, budget, most_walls)
        if walls is not None:
            draft = new_cycles(Graph(walls, budget), budget).solve()
            if draft is not None and (self._best is None or draft.is_better(self._best)):
                self._best = draft


@cython.cfunc
@cython.exceptval(check=False)
def _differ(ax: float, ay: float, bx: float, by: float) -> cython.bint:
    return abs((ax * by - ay * bx) * (ax * bx + ay * by)) > _SAME


@cython.cfunc
def has_fewest_square_corners(draft: Draft) -> cython.bint:
    """Whether each ring has four, or six where no rectangle fits in any direction."""
    for ring in range(draft.walls.ring_stop):
        count = draft.stop(ring) - draft.start(ring)
        if count > LEAST_CORNERS and (
            count > 6 or not _is_deeply_bent(draft.walls.footprint, ring)
        ):
            return False
    return True


@cython.cfunc
def _is_deeply_bent(footprint: Footprint, ring: cython.int) -> cython.bint:
    """A ring within the tolerance of a convex one is within twice that of its own hull's edge."""
    if footprint.edge_count(ring) > _LONGEST_PROOF:
        return False
    points = Points(footprint.edge_count(ring), 0)
    for vertex in range(footprint.first_edge(ring), footprint.edge_stop(ring)):
        points.add(footprint.points.x[vertex], footprint.points.y[vertex])
    hull = convex_hull(points)
    hull.push(hull.items[0])
    for vertex in range(points.count):
        x, y = points.x[vertex], points.y[vertex]
        for index in range(hull.size - 1):
            poll()
            a, b = hull.items[index], hull.items[index + 1]
            gap = segment_distance(points.x[a], points.y[a], points.x[b], points.y[b], x, y)
            if gap <= 2 * footprint.tolerance * (1 + 1e-9):
                break
        else:
            return True
    return False
