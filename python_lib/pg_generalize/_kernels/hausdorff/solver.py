"""The core of one polygon: closes the gap between the best core and lower bound (§4.2)."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._errors import OutOfWorkError
from pg_generalize._kernels.geometry.convex_hull import hull_of
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.hausdorff.center import OneCenter
from pg_generalize._kernels.hausdorff.containment import ring_if_convex
from pg_generalize._kernels.hausdorff.convex import mean_point
from pg_generalize._kernels.hausdorff.decision import FOUND, REFUTED, UNDECIDED, DecisionSearch
from pg_generalize._kernels.hausdorff.growth import grown
from pg_generalize._kernels.hausdorff.seed import seed_near
from pg_generalize._kernels.hausdorff.shape import Shape
from pg_generalize._kernels.hausdorff.sites import HullSites
from pg_generalize._kernels.hausdorff.visibility import SegmentVisibility

# A unit of work is about one triangle crossed by a window of sight lines.
_BUDGET = 150_000_000
_BUDGET_PER_TRIANGLE = 300


@cython.final
@cython.cclass
class Core:
    """The best core so far. Its lengths are in world units."""

    _shape: Shape
    _sites: HullSites
    _center: OneCenter
    _visibility: SegmentVisibility
    _decided: DecisionSearch  # The last that came to an answer, or None.
    _ring: Points  # In world coordinates.
    _budget: cython.longlong
    is_convex: cython.bint  # The polygon is, and so is its own core.
    is_out_of_work: cython.bint
    radius: float  # The center's, which the paper calls d_rad.
    distance: float  # The Hausdorff distance of `_ring`.
    lower_bound: float  # Unless `is_convex`, no convex subset is within it, not even exactly.

    def __init__(self, shape: Shape) -> None:
        self._shape = shape
        self.lower_bound = 0.0
        self.is_out_of_work = False
        self._ring = ring_if_convex(shape)
        self.is_convex = self._ring is not None
        if not self.is_convex:
            shape.build_index()  # First, because building takes more memory than anything later.
        self._sites = HullSites(shape)
        self._center = OneCenter(shape, self._sites)
        self.radius = self._center.radius * shape.unit
        self.distance = 0 if self.is_convex else INFINITY
        self._budget = _BUDGET + _BUDGET_PER_TRIANGLE * shape.triangle_count

    @cython.cfunc
    def improve(self, tolerance: float, enough: float, too_far: float) -> cython.void:
        """Goes on until the gap is within `tolerance`, or nothing more can be done.

        It stops early at a distance of `enough`, or a lower bound of `too_far`.
        """
        if self.is_convex:
            return
        shape = self._shape
        # Aim a little lower, so that the bound still holds once a user's query has rounded it.
        noise: float = 16 * shape.clearance * shape.unit
        finest: float = max(0.9999 * tolerance, noise)
        self._start(finest)
        # Levels between these two were tried in vain. The work goes on above and below them.
        lowest_undecided: float = INFINITY
        highest_undecided = 0.0
        while self.distance > enough and self.lower_bound < too_far:
            if self.distance - self.lower_bound <= max(tolerance, 1.0001 * noise):
                return
            if shape.work.spent >= self._budget:
                self.is_out_of_work = True
                return
            room: float = self.distance - max(self.lower_bound, highest_undecided)
            needs_room: cython.bint = highest_undecided > self.lower_bound
            if room > 1.0001 * finest:
                step: float = max(finest, room / 3)
                level = self.distance - step
            else:
                room = min(lowest_undecided, self.distance) - self.lower_bound
                if room <= finest:
                    # Each end is within a step of the undecided levels: maybe two steps in all.
                    finest /= 2
                    is_hopeless: cython.bint = highest_undecided - lowest_undecided >= tolerance
                    if is_hopeless or finest < noise:
                        return
                    continue
                step, level, needs_room = room / 2, self.lower_bound + room / 2, False
            outcome = self._decide(level, step / 2, needs_room)
            if outcome == UNDECIDED and not needs_room and level > highest_undecided:
                lowest_undecided = min(lowest_undecided, level)
                needs_room = True
                outcome = self._decide(level, step / 2, True)
            if outcome == REFUTED and not needs_room:
                self.lower_bound = level
            elif outcome != FOUND:
                lowest_undecided, highest_undecided = (
                    min(lowest_undecided, level),
                    max(highest_undecided, level),
                )

    @cython.cfunc
    def _start(self, tolerance: float) -> cython.void:
        """A core at the center is within the radius, or nearly."""
        shape = self._shape
        self._visibility = SegmentVisibility(shape)
        seed = seed_near(shape, self._center, min(tolerance / shape.unit / 8, 1e-3))
        if seed is not None and self._offer(grown(shape, seed)):
            return
        # The center is in a sliver. A triangle of the input needs no new coordinates.
        corners = Points(3, 0)
        for edge in range(3 * self._center.triangle, 3 * self._center.triangle + 3):
            corners.add_copy(shape.world, shape.corner[edge])
        self._offer(hull_of(corners))
        # Its middle is no seed, but what grows from there is checked exactly like any other core.
        x, y = mean_point(shape.localized(corners))
        middle = Points(1, 0)
        middle.add(x, y)
        ring = grown(shape, middle)
        if ring is not None:
            self.distance = INFINITY
            self._offer(ring)

    @cython.cfunc
    def _decide(self, level: float, slack: float, needs_room: cython.bint) -> cython.int:
        shape = self._shape
        # One hard level must leave work for the easier ones around it.
        shape.work.allow(max((self._budget - shape.work.spent) // 2, self._budget // 32))
        self._visibility.needs_room = needs_room
        search = DecisionSearch(
            shape,
            self._sites,
            self._center,
            self._visibility,
            level / shape.unit,
            slack / shape.unit,
        )
        try:
            if self._decided is not None:
                search.learn_from(self._decided)
            outcome = search.run()
        except OutOfWorkError:
            self.is_out_of_work = True
            return UNDECIDED
        if outcome != UNDECIDED:
            self._decided = search
        if outcome == FOUND:
            self._offer(grown(shape, search.seed))
            if self.distance > level + 1.5 * slack:
                return UNDECIDED
        return outcome

    @cython.cfunc
    def _offer(self, ring: Points) -> cython.bint:
        """Keeps a core if it is the best so far."""
        if ring is None:
            return False
        distance = self._sites.distance_to(self._shape.localized(ring)) * self._shape.unit
        if distance >= self.distance:
            return False
        self._ring, self.distance = ring, distance
        return True

    @cython.cfunc
    def add_to(self, geometry: Geometry) -> cython.void:
        ring, points = self._ring, geometry.points
        first = points.count
        for corner in range(ring.count):
            if self.is_convex:
                points.add_copy(ring, corner)
            else:
                self._shape.add_draped(points, ring.x[corner], ring.y[corner])
        points.add_copy(points, first)
        geometry.end_path()
        geometry.end_part(POLYGON)
