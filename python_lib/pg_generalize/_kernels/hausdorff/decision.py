"""The k-bounded problem (§3.1): finds a seed within `level + slack`, or rules out `level`.

It is a depth-first search with constraint propagation. Each step narrows the domains, and tries one
pick from each. If those span a seed that misses a site, that site gets a pick too. If they span no
seed, the constraint that they break is added, or else one domain is split in two.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.convex_hull import convex_hull, hull_of
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.plane import lerp, norm
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.hausdorff.center import OneCenter
from pg_generalize._kernels.hausdorff.constraints import PickConstraints
from pg_generalize._kernels.hausdorff.convex import distance_to_convex, mean_point
from pg_generalize._kernels.hausdorff.domain import Domain, rim_domain
from pg_generalize._kernels.hausdorff.holes import all_normals, find_surrounded, surrounds
from pg_generalize._kernels.hausdorff.seed import is_clear, shrunk
from pg_generalize._kernels.hausdorff.shape import Shape
from pg_generalize._kernels.hausdorff.sites import HullSites
from pg_generalize._kernels.hausdorff.spans import leeway, where_in_disc
from pg_generalize._kernels.hausdorff.visibility import SegmentVisibility

FOUND: Final = 0
REFUTED: Final = 1
UNDECIDED: Final = 2
OPEN: Final = 3

# Shares of the slack: how far a rim's corners stand out, within what a site needs no pick of its
# own, and how far the picks are pulled in. The last two add up to less than 1.
_RIM: Final = 0.5
_NEAR_ENOUGH: Final = 0.52
_PULL: Final = 0.45
# Normals that differ by this share of the slack move a line by less than the picks are pulled in.
_FINEST_TURN: Final = 0.02
# Dead ends where the picks are pinned down and still touch the boundary.
_MOST_UNDECIDED: Final = 8


@cython.final
@cython.cclass
class Branch:
    domains: list[Domain]  # By slot.
    changed: cython.int  # The slot that changed since the domains were narrowed, or NONE.
    applied_count: cython.int  # How many constraints there were then.

    def __init__(
        self, domains: list[Domain], changed: cython.int, applied_count: cython.int
    ) -> None:
        self.domains = domains
        self.changed = changed
        self.applied_count = applied_count

    @cython.cfunc
    def with_domain(self, slot: cython.int, domain: Domain) -> Branch:
        domains = self.domains.copy()
        domains[slot] = domain
        return Branch(domains, slot, self.applied_count)


@cython.final
@cython.cclass
class DecisionSearch:
    """A slot is a variable of the search: a site's pick, or the normal that keeps a hole out."""

    _shape: Shape
    _sites: HullSites
    _center: OneCenter
    _visibility: SegmentVisibility
    _constraints: PickConstraints
    _level: float
    _slack: float
    _rim_radius: float
    _random_state: cython.longlong  # See `_random_t`.
    _rims: list[Domain]  # The domain that each slot starts with.
    _branches: list[Branch]  # The stack of those still to search.
    _active: IntList  # Each slot's site, or NONE for a normal.
    _slots: IntList  # The slot of each of `_picks`.
    _cells: IntList  # The cell that each of `_picks` is on.
    _kept_out: set[int]  # The triangles in holes that have a slot.
    _picks: Points  # Those on trial.
    _hull: Points  # Theirs.
    seed: Points

    def __init__(
        self,
        shape: Shape,
        sites: HullSites,
        center: OneCenter,
        visibility: SegmentVisibility,
        level: float,
        slack: float,
    ) -> None:
        self._shape, self._sites, self._center, self._visibility = shape, sites, center, visibility
        self._level, self._slack = level, slack
        self._rim_radius = level + _RIM * slack
        self._constraints = PickConstraints(shape, visibility, self._rim_radius)
        self._rims = []
        self._active = IntList()
        self._kept_out = set()
        self._slots = IntList()
        self._cells = IntList()
        self._picks = Points(8, 0)
        self._random_state = 0

    @cython.cfunc
    def learn_from(self, other: DecisionSearch) -> cython.void:
        """Starts with the sites and pairs that another level needed. They hold at every level."""
        slots = IntList()
        for slot in range(other._active.size):
            slots.push(self._active.size)
            if other._active.items[slot] != NONE:
                self._activate(other._active.items[slot])
        self._constraints.add_pairs_of(other._constraints, slots)

    @cython.cfunc
    def run(self) -> cython.int:
        """FOUND, with `seed` set, or REFUTED or UNDECIDED. May raise OutOfWorkError."""
        for index in range(self._center.supports.size):
            self._activate(self._center.supports.items[index])
        root = Branch([], NONE, 0)
        self._branches = [root]
        undecided = dead_ends = known_at_start = 0
        restart_after = 2
        while self._branches:
            outcome = self._step(self._branches.pop())
            if outcome == FOUND:
                return FOUND
            if outcome == OPEN:
                continue
            if outcome == UNDECIDED:
                undecided += 1
                if undecided == _MOST_UNDECIDED:
                    break
            dead_ends += 1
            known = self._constraints.count + self._active.size
            if self._branches and dead_ends >= restart_after and known > known_at_start:
                # What was learned deep down often settles things at the top.
                self._branches = [root]
                dead_ends, known_at_start = 0, known
                restart_after += 1 + restart_after // 4
        return UNDECIDED if undecided > 0 else REFUTED

    @cython.cfunc
    def _activate(self, site: cython.int) -> cython.bint:
        """Gives a site a pick. False if it has one."""
        for slot in range(self._active.size):
            if self._active.items[slot] == site:
                return False
        x, y = self._sites.x[site], self._sites.y[site]
        # A rim cannot enclose a set that also meets a disc far away.
        may_enclose: cython.bint = (
            self._sites.distance_to_point(x, y) <= self._level + self._rim_radius
        )
        self._rims.append(rim_domain(self._shape, x, y, self._level, self._rim_radius, may_enclose))
        self._active.push(site)
        return True

    @cython.cfunc
    def _step(self, branch: Branch) -> cython.int:
        """OPEN means that the branch, or its two halves, went back on the stack."""
        self._shape.work.spend(20 + 4 * self._active.size)
        for slot in range(len(branch.domains), len(self._rims)):
            rim: Domain = self._rims[slot]
            if rim.count == 0 and not rim.may_enclose:
                return REFUTED
            branch.domains.append(rim)
        if not self._constraints.narrow(branch.domains, branch.changed, branch.applied_count):
            return REFUTED
        branch.changed, branch.applied_count = NONE, self._constraints.count

        missed = self._choose_picks(branch.domains)
        if self._picks.count == 0:
            return self._step_without_picks(branch)
        if missed != NONE:
            # That rim has to enclose everything, and the first pick is outside it.
            if not self._constraints.add_pair(missed, self._slots.items[0]):
                return self._split(branch, 0)
        else:
            self.seed = shrunk(self._hull, _PULL * self._slack)
            if not is_clear(self._shape, self.seed):
                return self._resolve_conflict(branch)
            if self._sites.distance_to(self.seed) <= self._level + self._slack:
                return FOUND
            if not self._activate(self._sites.farthest):
                return UNDECIDED
        self._branches.append(branch)
        return OPEN

    @cython.cfunc
    def _choose_picks(self, domains: list[Domain]) -> cython.int:
        """Keeps the picks few and close together. Returns a slot too far from them, or NONE."""
        picks = self._picks
        picks.count = self._slots.size = self._cells.size = 0
        hull = picks
        near_enough = self._level + _NEAR_ENOUGH * self._slack
        x, y = self._center.x, self._center.y
        domain: Domain
        for slot in range(len(domains)):
            if self._active.items[slot] == NONE:
                continue
            domain = domains[slot]
            self._shape.work.spend(1 + (picks.count + domain.count) // 4)
            if domain.count > 0 and (
                picks.count == 0 or distance_to_convex(hull, domain.x, domain.y) > near_enough
            ):
                self._slots.push(slot)
                self._cells.push(domain.nearest_cell(x, y))
                x, y = domain.pick(self._cells.items[picks.count], self._random_t())
                picks.add(x, y)
                self._shape.work.spend(picks.count)
                hull = hull_of(picks) if picks.count > 2 else picks
                x, y = mean_point(picks)
        self._hull = hull
        if picks.count > 0:
            for slot in range(len(domains)):
                domain = domains[slot]
                if domain.count == 0 and distance_to_convex(hull, domain.x, domain.y) > near_enough:
                    return slot
        return NONE

    @cython.cfunc
    def _step_without_picks(self, branch: Branch) -> cython.int:
        """Every rim encloses the set. Finds a point that they all hold, and a site that it misses.

        Their discs' common part is convex, and holds the enclosing circle's center or is empty.
        """
        shape, center = self._shape, self._center
        if self._rim_radius + leeway() < center.circle_radius:
            return REFUTED
        if self._rim_radius + leeway() >= center.radius:
            return UNDECIDED
        # So that center is outside the shape, and the common part must meet the boundary.
        rim: Domain
        for index in range(shape.boundary.size):
            ax, ay, bx, by = shape.ends(shape.boundary.items[index])
            low, high = 0.0, 1.0
            for slot in range(self._active.size):
                shape.work.spend(1)
                if self._active.items[slot] == NONE:
                    continue
                rim = self._rims[slot]
                enters, leaves = where_in_disc(ax, ay, bx, by, rim.x, rim.y, self._rim_radius)
                low, high = max(low, enters), min(high, leaves)
                if low > high:
                    break
            if low <= high:
                t = (low + high) / 2
                self._sites.distance_to_point(lerp(ax, bx, t), lerp(ay, by, t))
                if not self._activate(self._sites.farthest):
                    return UNDECIDED
                self._branches.append(branch)
                return OPEN
        return REFUTED

    @cython.cfunc
    def _resolve_conflict(self, branch: Branch) -> cython.int:
        """Adds the constraints that the picks break. If none is new, splits a domain involved."""
        picks, slots = self._picks, self._slots
        hull = convex_hull(picks)
        known_before = self._constraints.count
        culprit: cython.int = NONE
        for index in range(hull.size if hull.size > 2 else hull.size - 1):
            a, b = hull.items[index], hull.items[(index + 1) % hull.size]
            self._visibility.look_from(picks.x[a], picks.y[a], picks.x[a], picks.y[a])
            if not self._visibility.sees(picks.x[b], picks.y[b], picks.x[b], picks.y[b]):
                self._constraints.add_pair(slots.items[a], slots.items[b])
                culprit = self._longer(branch, a, self._longer(branch, b, culprit))
        is_blocked: cython.bint = culprit != NONE
        if not is_blocked:
            for index in range(hull.size):
                culprit = self._longer(branch, hull.items[index], culprit)
        normal: cython.int = NONE
        finest = _FINEST_TURN * self._slack
        if hull.size > 2 and self._constraints.count == known_before:
            extent = _extent(branch.domains[slots.items[culprit]])
            # A side that has to pass where rings touch stays blocked, however fine its picks get.
            if not is_blocked or extent < finest:
                normal = self._surrounded_hole(branch)
            finest = max(min(finest, extent), self._shape.clearance)
        if self._constraints.count > known_before:
            self._branches.append(branch)
            return OPEN
        if normal != NONE and _extent(branch.domains[normal]) > finest:
            return self._halve(branch, normal, 0)
        return self._split(branch, culprit)

    @cython.cfunc
    def _surrounded_hole(self, branch: Branch) -> cython.int:
        """Of the holes that the picks surround, the slot of the one with the most normals left."""
        hull = self._hull
        normal: cython.int = NONE
        most = -1.0
        for slot in range(self._active.size):
            if self._active.items[slot] == NONE:
                self._shape.work.spend(1 + hull.count // 4)
                if surrounds(hull, self._constraints.holes[slot]):
                    self._separate(slot)
                    if _extent(branch.domains[slot]) > most:
                        normal, most = slot, _extent(branch.domains[slot])
        if most > _FINEST_TURN * self._slack:
            return normal
        triangle = find_surrounded(self._shape, hull, self._kept_out)
        if triangle == NONE:
            return normal
        self._kept_out.add(triangle)
        normal = self._active.push(NONE)
        self._rims.append(all_normals())
        self._constraints.holes[normal] = self._shape.mesh_corners(triangle)
        self._separate(normal)
        return normal

    @cython.cfunc
    def _separate(self, normal: cython.int) -> cython.void:
        self._shape.work.spend(self._active.size // 4)
        for slot in range(self._active.size):
            if self._active.items[slot] != NONE:
                self._constraints.add_separation(normal, slot)

    @cython.cfunc
    def _random_t(self) -> float:
        """Scattered, but the same in every run.

        With one fixed t, halving can repeat the same blocked picks at every scale.
        """
        self._random_state = (self._random_state * 1103515245 + 12345) & 0x7FFFFFFF
        return 0.2 + 0.6 * self._random_state / 0x7FFFFFFF

    @cython.cfunc
    def _longer(self, branch: Branch, pick: cython.int, other: cython.int) -> cython.int:
        """The pick whose domain has the greater extent."""
        if other == NONE:
            return pick
        own: Domain = branch.domains[self._slots.items[pick]]
        others: Domain = branch.domains[self._slots.items[other]]
        if own.may_enclose != others.may_enclose:
            return pick if own.may_enclose else other
        return pick if _extent(own) > _extent(others) else other

    @cython.cfunc
    def _split(self, branch: Branch, pick: cython.int) -> cython.int:
        slot = self._slots.items[pick]
        domain: Domain = branch.domains[slot]
        if domain.may_enclose or domain.count > 1 or domain.length > self._shape.clearance:
            return self._halve(branch, slot, self._cells.items[pick])
        # Picks pinned to a line of walls span no seed, but a site they miss may rule them out.
        missed_by = self._sites.distance_to(self._hull)
        if missed_by <= self._rim_radius or not self._activate(self._sites.farthest):
            return UNDECIDED
        self._branches.append(branch)
        return OPEN

    @cython.cfunc
    def _halve(self, branch: Branch, slot: cython.int, cell: cython.int) -> cython.int:
        """Of several cells, the half with `cell` is searched first."""
        domain: Domain = branch.domains[slot]
        count = domain.count
        if domain.may_enclose:
            near = domain.part(0, count, 0, 1)
            far = Domain(domain.x, domain.y, True, 0, domain.notes)
        elif count > 1:
            near, far = domain.part(0, count // 2, 0, 1), domain.part(count // 2, count, 0, 1)
            if cell >= count // 2:
                near, far = far, near
        else:
            near, far = domain.part(0, 1, 0, 0.5), domain.part(0, 1, 0.5, 1)
        self._branches.append(branch.with_domain(slot, far))
        self._branches.append(branch.with_domain(slot, near))
        return OPEN


@cython.cfunc
def _extent(domain: Domain) -> float:
    """Tiny cells far apart leave as much to decide as a long one."""
    first_x, first_y = domain.pick(0, 0)
    last_x, last_y = domain.pick(domain.count - 1, 1)
    return max(domain.length, norm(last_x - first_x, last_y - first_y))
