"""What the picks of any convex subset obey, used to narrow their domains.

- A pair: two picks see each other (Invariant 1).
- A separation: a pick is on the far side of the line that keeps a hole out. See `holes`.

Both are true of all picks. Only those that the search has seen broken are listed and applied.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.hausdorff.domain import Domain, widen
from pg_generalize._kernels.hausdorff.shape import Shape
from pg_generalize._kernels.hausdorff.spans import leeway, where_either_positive, where_in_disc
from pg_generalize._kernels.hausdorff.visibility import SegmentVisibility

# A domain that keeps more of its length than this is not worth another round.
_NOTABLY_SHORTER: Final = 0.6
_MANY_CELLS: Final = 3


@cython.final
@cython.cclass
class PickConstraints:
    """Picks and normals are named by their slot in the list of domains."""

    _shape: Shape
    _visibility: SegmentVisibility
    _rim_radius: float
    count: cython.int
    _clock: cython.int  # Counts the constraints applied in one `narrow`.
    _terms: IntList  # Three for each constraint: its two slots, and whether it is a separation.
    holes: dict[int, Points]  # The triangle in a hole that each normal's slot keeps out.
    _known: set[object]  # The pairs of slots in `_terms`.
    _domains: list[Domain]
    _changed_at: Ints  # By slot: the `_clock` at its domain's last notable change.

    def __init__(self, shape: Shape, visibility: SegmentVisibility, rim_radius: float) -> None:
        self._shape = shape
        self._visibility = visibility
        self._rim_radius = rim_radius
        self.count = 0
        self.holes = {}
        self._terms = IntList()
        self._known = set()

    @cython.cfunc
    def add_pair(self, first: cython.int, second: cython.int) -> cython.bint:
        """Whether the constraint is new."""
        return self._add(min(first, second), max(first, second), False)

    @cython.cfunc
    def add_pairs_of(self, other: PickConstraints, slots: IntList) -> cython.void:
        """The last comes first, as it settled the other search. `slots` turns its slots to ours."""
        terms = other._terms.items
        for at in range(3 * other.count - 3, -1, -3):
            self._shape.work.spend(1)
            if not terms[at + 2]:
                self.add_pair(slots.items[terms[at]], slots.items[terms[at + 1]])

    @cython.cfunc
    def add_separation(self, normal: cython.int, pick: cython.int) -> cython.bint:
        return self._add(normal, pick, True)

    @cython.cfunc
    def _add(self, first: cython.int, second: cython.int, separates: cython.bint) -> cython.bint:
        constraint: object = (first, second)
        if constraint in self._known:
            return False
        self._known.add(constraint)
        self._terms.push(first)
        self._terms.push(second)
        self._terms.push(separates)
        self.count += 1
        return True

    @cython.cfunc
    def narrow(
        self, domains: list[Domain], changed: cython.int, applied_count: cython.int
    ) -> cython.bint:
        """Narrows `domains` in place. False if one runs empty.

        The first `applied_count` were applied before the slot `changed` (or NONE) changed.
        """
        self._domains = domains
        self._changed_at = new_ints(len(domains))
        applied_at = new_ints(self.count)
        self._clock = 1
        if changed != NONE:
            self._changed_at[changed] = 1
        for constraint in range(applied_count, self.count):
            applied_at[constraint] = -1
        is_settled: cython.bint = False
        while not is_settled:
            is_settled = True
            self._shape.work.spend(1 + self.count // 8)
            for constraint in range(self.count):
                a, b = self._terms.items[3 * constraint], self._terms.items[3 * constraint + 1]
                if max(self._changed_at[a], self._changed_at[b]) <= applied_at[constraint]:
                    continue
                is_settled = False
                applied_at[constraint] = self._clock
                self._clock += 1
                self._shape.work.spend(10)
                separates = self._terms.items[3 * constraint + 2]
                if not (self._apply_separation(a, b) if separates else self._apply_pair(a, b)):
                    return False
        return True

    @cython.cfunc
    def _replace(self, slot: cython.int, domain: Domain) -> cython.bint:
        old: Domain = self._domains[slot]
        self._domains[slot] = domain
        if domain.may_enclose != old.may_enclose or (
            domain.length < _NOTABLY_SHORTER * old.length and old.length > leeway()
        ):
            self._changed_at[slot] = self._clock
        return domain.count > 0 or domain.may_enclose

    @cython.cfunc
    def _apply_pair(self, first: cython.int, second: cython.int) -> cython.bint:
        visibility = self._visibility
        source: Domain = self._domains[first]
        target: Domain = self._domains[second]
        source_spans, target_spans = source.no_spans(), target.no_spans()
        source_encloses = self._allow_enclosed(source, target, target_spans)
        target_encloses = self._allow_enclosed(target, source, source_spans)
        sides = target.side_starts()
        for i in range(source.count):
            visibility.look_from_cell(source, i)
            for side in range(sides.size - 1):
                start, end = self._in_sight(target, sides.items[side], sides.items[side + 1])
                self._shape.work.spend((end - start) // 16)
                for j in range(start, end):
                    if _is_whole(source_spans, i) and _is_whole(target_spans, j):
                        continue
                    cx, cy, dx, dy = target.cell(j)
                    if visibility.sees(cx, cy, dx, dy):
                        widen(source_spans, i, visibility.source_low, visibility.source_high)
                        widen(target_spans, j, visibility.target_low, visibility.target_high)
            self._shape.work.spend(sides.size // 16)
        return self._replace(
            first, source.narrowed(source_spans, source_encloses)
        ) and self._replace(second, target.narrowed(target_spans, target_encloses))

    @cython.cfunc
    def _in_sight(
        self, target: Domain, first: cython.int, end: cython.int
    ) -> tuple[cython.int, cython.int]:
        """Narrows the cells on one side of a rim by one look at them all, as across a comb."""
        if end - first < _MANY_CELLS:
            return first, end
        cx, cy = target.pick(first, 0)
        dx, dy = target.pick(end - 1, 1)
        if not self._visibility.sees(cx, cy, dx, dy):
            return first, first
        return target.overlapping(
            first, end, self._visibility.target_low, self._visibility.target_high
        )

    @cython.cfunc
    def _allow_enclosed(self, around: Domain, other: Domain, spans: Floats) -> cython.bint:
        """Whether one rim can still enclose the set. The other pick may then be anywhere in it."""
        if not around.may_enclose:
            return False
        is_possible: cython.bint = (
            other.may_enclose
            and norm(around.x - other.x, around.y - other.y) <= 2 * self._rim_radius
        )
        for index in range(other.count):
            ax, ay, bx, by = other.cell(index)
            low, high = where_in_disc(ax, ay, bx, by, around.x, around.y, self._rim_radius)
            widen(spans, index, low, high)
            if low <= high:
                is_possible = True
        return is_possible

    @cython.cfunc
    def _apply_separation(self, normal: cython.int, pick: cython.int) -> cython.bint:
        """Keeps the n and p with n · (p - v) ≥ 0 for each corner v of the hole.

        That is linear in n and in p, so for each only the ends of the other's cell matter.
        """
        normals: Domain = self._domains[normal]
        picks: Domain = self._domains[pick]
        hole: Points = self.holes[normal]
        normal_spans, pick_spans = normals.no_spans(), picks.no_spans()
        for i in range(picks.count):
            self._shape.work.spend(1 + normals.count * hole.count // 8)
            ax, ay, bx, by = picks.cell(i)
            for j in range(normals.count):
                cx, cy, dx, dy = normals.cell(j)
                s0, s1, t0, t1 = 0.0, 1.0, 0.0, 1.0
                for corner in range(hole.count):
                    x, y = hole.x[corner], hole.y[corner]
                    ac = leeway() + (ax - x) * cx + (ay - y) * cy
                    ad = leeway() + (ax - x) * dx + (ay - y) * dy
                    bc = leeway() + (bx - x) * cx + (by - y) * cy
                    bd = leeway() + (bx - x) * dx + (by - y) * dy
                    s0, s1 = where_either_positive(s0, s1, ac, bc, ad, bd)
                    t0, t1 = where_either_positive(t0, t1, ac, ad, bc, bd)
                    if s0 > s1 or t0 > t1:
                        break
                else:
                    widen(pick_spans, i, s0, s1)
                    widen(normal_spans, j, t0, t1)
        return self._replace(pick, picks.narrowed(pick_spans, picks.may_enclose)) and (
            picks.may_enclose or self._replace(normal, normals.narrowed(normal_spans, False))
        )


@cython.cfunc
@cython.inline
def _is_whole(spans: Floats, index: cython.int) -> cython.bint:
    return spans[2 * index] == 0 and spans[2 * index + 1] == 1
