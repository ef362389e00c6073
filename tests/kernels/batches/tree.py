"""Takes a layer through a tree of cells as `sql/tables/72_staging.sql` does, without a server."""

import json
from typing import NamedTuple

import shapely

from pg_generalize._operations.batches import place, simplify_cell

OPTIONS = {
    "tolerance": 1.5,
    "side": "both",
    "keep_boundary": False,
    "min_area": 0,
    "keep_members": True,
    "snap": 0,
    "pixels": [1],
    "edges": None,
    "junction_gap": 0,
    "may_part": False,
    "seam_bytes": 128 << 20,
    "key": "id",
}


class Staged(NamedTuple):
    ticket: str | None
    ewkb: bytes
    cell: str
    zone: shapely.Polygon
    tolerance: float


def cell_box(cell):
    bounds = [-(2.0**36), -(2.0**36), 2.0**36, 2.0**36]
    for depth, bit in enumerate(cell[1:]):
        axis = depth % 2
        bounds[axis + 2 * (bit == "0")] = (bounds[axis] + bounds[axis + 2]) / 2
    return bounds


class Run:
    """`levels` has the results for each pixel size. A row that fails is None there."""

    def __init__(self, geometries, capacity, tolerances=None, barriers=(), **options):
        options = OPTIONS | options
        zooms = list(range(len(options["pixels"])))
        self._options, self._capacity = json.dumps(options | {"zooms": zooms}), capacity
        self.levels = [[None] * len(geometries) for _ in zooms]
        self.failures, self.warnings, self.cells = {}, set(), 0
        tolerances = tolerances or [None] * len(geometries)
        rows = [
            self._stage(f"({number},0)", geometry, tolerances[number])
            for number, geometry in enumerate(geometries)
        ]
        rows += [self._stage(None, barrier, 0) for barrier in barriers]
        self._widest = max(row.tolerance for row in rows)
        self._solve("1", rows, [])

    def _stage(self, ticket, geometry, tolerance):
        cell, zone, tolerance, _ = place(geometry.wkb, json.dumps([tolerance]), self._options)
        box = shapely.box(*map(float, zone.split(",")))
        return Staged(ticket, geometry.wkb, cell, box, tolerance)

    def _solve(self, cell, rows, above):
        """Returns the cell's seam."""
        own, seams = rows, []
        if len(rows) > self._capacity:
            cells = sorted(row.cell for row in rows)
            fork = cells[0]
            while not cells[-1].startswith(fork):
                fork = fork[:-1]
            own = [row for row in rows if row.cell == fork]
            for half in fork + "0", fork + "1":
                if below := [row for row in rows if row.cell.startswith(half)]:
                    seams.append(self._solve(half, below, above + own))
        region = cell_box(cell)
        intruders = [row for row in above if row.zone.intersects(shapely.box(*region))]
        *entries, seam, warning = simplify_cell(
            self._options,
            None if cell == "1" else region,
            self._widest,
            seams,
            [row.ticket for row in own],
            [row.ewkb for row in own],
            [row.tolerance for row in own],
            [row.ewkb for row in intruders],
            [row.tolerance for row in intruders],
        )
        self.cells += 1
        self.warnings |= {warning} - {None}
        for ticket, ewkb, message, level in zip(*entries, strict=True):
            number = int(ticket[1:-3])
            assert self.levels[level][number] is None, "a row is finished once"
            self.levels[level][number] = shapely.from_wkb(ewkb)
            if message:
                self.failures[number] = message
        return seam
