"""Takes the rows of one cell, at one level, through as many passes as their surroundings allow.

A row has its turn in a pass once all rows near it are in the cell and have had the earlier passes.
The layer is sound after every step, so no later step has to undo anything.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

import cython

from pg_generalize._kernels.batches.junctions import widest_gap
from pg_generalize._kernels.batches.options import ZoomLevel
from pg_generalize._kernels.batches.rows import Row
from pg_generalize._kernels.batches.zones import Box, Zone, Zones

# The roles of `layer.step`.
_OWN: Final = 0
_PENDING: Final = 1
FINISHED: Final = 2
# The rows of one step, without their neighbours, have about a million vertices at most.
_STEP_BYTES: Final = 1 << 24


def reach(tolerance: float, size: float) -> float:
    """How far a row's borders may move. More would save little, and make all rows neighbours."""
    return min(tolerance, size / 2)


# Gets the pass, the rows, their shapes, roles and tolerances, and the barriers. It gives the new
# shapes, with None for one that stays, or None after it has marked rows as failed.
Step = Callable[
    [ZoomLevel, str, list[Row], list[bytes], list[int], list[float], list[bytes]],
    list[bytes | None] | None,
]


@cython.final
@cython.cclass
class Surroundings:
    """What is known of the layer outside the cell."""

    zones: Zones
    region: Box | None  # None at the root.
    intruders: list[Row]
    _footprints: dict[bytes, int]

    def __init__(self, zones: Zones, region: Box | None, intruders: list[Row]) -> None:
        self.zones, self.region, self.intruders = zones, region, intruders
        self._footprints = {}

    @cython.cfunc
    def footprint(self, shape: bytes) -> cython.int:
        if shape not in self._footprints:
            self._footprints[shape] = self.zones.add(shape)
        return self._footprints[shape]


def advance(rows: list[Row], level: ZoomLevel, around: Surroundings, step: Step) -> list[Row]:
    """Changes the rows' shapes at this level. Returns those that the cell above needs."""
    return _LevelWork(rows, level, around, step).run()


@cython.final
@cython.cclass
class _LevelWork:
    _rows: list[Row]  # Those with linework that have not failed, and no barriers.
    _barriers: list[Row]
    _level: ZoomLevel
    _at: cython.int  # The level's number.
    _around: Surroundings
    _step: Step
    _pass: str
    _zones: dict[Row, Zone]  # In this pass.

    def __init__(self, rows: list[Row], level: ZoomLevel, around: Surroundings, step: Step) -> None:
        self._rows = [row for row in rows if row.ticket is not None]
        self._barriers = [row for row in rows if row.ticket is None]
        self._level, self._at, self._around, self._step = level, level.number, around, step

    @cython.cfunc
    def run(self) -> list[Row]:
        at = self._at
        passes = self._level.passes
        for number, name in enumerate(passes):
            self._pass = name
            self._survey()
            due = [row for row in self._rows if row.passes_done[at] == number]
            behind = [row for row in self._rows if row.passes_done[at] < number]
            held = {*self._exposed(due), *self._near(due, behind)}
            for own in self._in_steps([row for row in due if row not in held]):
                self._take_turn([row for row in own if row in self._zones], number)
        if self._around.region is None:
            return []
        # A finished row's zone is still that of its source, which holds its result.
        waiting = [row for row in self._rows if row.passes_done[at] < len(passes)]
        others = [row for row in self._rows if row.passes_done[at] == len(passes)] + self._barriers
        return waiting + self._near(others, waiting) + self._exposed(self._barriers)

    @cython.cfunc
    def _survey(self) -> cython.void:
        around, at = self._around, self._at
        self._zones = {}
        for row in self._rows + self._barriers:
            footprint = around.footprint(row.shapes[at])
            if row.failure is None and not around.zones.is_empty(footprint):
                self._zones[row] = footprint, self._margin(row)
        self._rows = [row for row in self._rows if row in self._zones]

    @cython.cfunc
    def _tolerance(self, row: Row) -> float:
        level = self._level
        tolerance: float = row.tolerance * level.pixel
        # A row that takes in small parts outgrows its size.
        return tolerance if level.is_whole or level.min_area > 0 else reach(tolerance, row.size)

    @cython.cfunc
    def _margin(self, row: Row) -> float:
        margin: float = 2 * self._level.snap + widest_gap(2 * row.size, self._level.junction_gap)
        return margin + self._tolerance(row) if self._pass == "simplify" else margin

    @cython.cfunc
    def _near(self, rows: list[Row], others: list[Row]) -> list[Row]:
        zones = self._zones
        verdicts = self._around.zones.meeting([zones[r] for r in rows], [zones[r] for r in others])
        return [row for row, is_near in zip(rows, verdicts, strict=True) if is_near]

    @cython.cfunc
    def _exposed(self, rows: list[Row]) -> list[Row]:
        """Those that a row outside the cell may be near."""
        around, level = self._around, self._level
        if around.region is None:
            return []
        # How far the zone of a row in another cell can pass that cell's edge.
        spill: float = 2 * level.snap
        if self._pass == "simplify" and level.min_area > 0:
            spill += level.widest
        zones = [self._zones[row] for row in rows]
        intruders = [(around.footprint(r.shapes[0]), self._margin(r)) for r in around.intruders]
        leaving = around.zones.leaving([(f, margin + spill) for f, margin in zones], around.region)
        meeting = around.zones.meeting(zones, intruders)
        return [rows[index] for index in range(len(rows)) if leaving[index] or meeting[index]]

    @cython.cfunc
    def _in_steps(self, rows: list[Row]) -> list[list[Row]]:
        steps: list[list[Row]] = []
        room = 0
        for row in rows:
            if room <= 0 and not (steps and self._level.is_whole):
                steps.append([])
                room = _STEP_BYTES
            steps[len(steps) - 1].append(row)
            room -= len(row.shapes[self._at])
        return steps

    @cython.cfunc
    def _take_turn(self, own: list[Row], number: cython.int) -> cython.void:
        at, is_own = self._at, set(own)
        around = set(self._near([row for row in self._rows if row not in is_own], own))
        barriers = [row.shapes[at] for row in self._near(self._barriers, own)]
        results = None
        while results is None:
            window = [r for r in self._rows if r.failure is None and (r in is_own or r in around)]
            roles = [
                _OWN if row in is_own else FINISHED if row.passes_done[at] > number else _PENDING
                for row in window
            ]
            shapes = [row.shapes[at] for row in window]
            tolerances = [self._tolerance(row) for row in window]
            results = self._step(
                self._level, self._pass, window, shapes, roles, tolerances, barriers
            )
        for row, result in zip(window, results, strict=True):
            if result is not None:
                row.shapes[at] = result
        for row in own:
            row.passes_done[at] = number + 1
        if self._pass != "simplify":
            self._survey()
