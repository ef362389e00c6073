"""The exact optimum of a few pieces, by dynamic programming over their subsets."""

import math
from dataclasses import dataclass, field

import numpy as np
import shapely

from pg_generalize import aggregate_areas, dilation_partition


@dataclass
class Problem:
    geoms: list
    classes: list
    min_area: float
    compactness: float
    class_distances: dict = field(default_factory=dict)
    class_min_areas: dict = field(default_factory=dict)
    tau: float = math.inf

    def solve(self, **changed):
        return aggregate_areas(**(vars(self) | changed))

    def distance(self, old, new):
        return self.class_distances.get(old, {}).get(new, float(old != new))

    def least_area(self, name):
        return self.class_min_areas.get(name, self.min_area)

    def cost(self, rows):
        return sum(row.class_change + self.compactness * row.geom.length for row in rows)

    def pieces(self):
        """The polygons, and the member that each is of."""
        return shapely.get_parts(dilation_partition(self.geoms, self.tau), return_index=True)


def _is_connected(subset, neighbours):
    reached, grown = 0, subset & -subset
    while grown != reached:
        reached = grown
        for piece, others in enumerate(neighbours):
            if reached >> piece & 1:
                grown |= others & subset
    return reached == subset


def _region_costs(problem):
    """For each subset that may be a region, its cost under its best class."""
    pieces, members = problem.pieces()
    classes, areas = [problem.classes[member] for member in members], shapely.area(pieces)
    outlines = shapely.boundary(pieces)
    shared = shapely.length(shapely.intersection(outlines[:, None], outlines))
    lengths = shared.diagonal().copy()
    np.fill_diagonal(shared, 0)
    neighbours = [sum(1 << int(other) for other in np.flatnonzero(row)) for row in shared]
    for subset in range(1, 1 << len(pieces)):
        if not _is_connected(subset, neighbours):
            continue
        chosen = [piece for piece in range(len(pieces)) if subset >> piece & 1]
        is_island = all(neighbours[piece] & ~subset == 0 for piece in chosen)
        changes = [
            sum(areas[piece] * problem.distance(classes[piece], new) for piece in chosen)
            for new in {classes[piece] for piece in chosen}
            if is_island or areas[chosen].sum() >= problem.least_area(new)
        ]
        if changes:
            perimeter = lengths[chosen].sum() - shared[chosen][:, chosen].sum()
            yield subset, min(changes) + problem.compactness * perimeter


def least_cost(problem):
    """Regions of one class may touch here. Merging them would cost no more."""
    by_first_piece = {}
    for subset, cost in _region_costs(problem):
        by_first_piece.setdefault(subset & -subset, []).append((subset, cost))
    known = {0: 0.0}

    def cheapest(left):
        if left not in known:
            regions = by_first_piece.get(left & -left, [])
            costs = (cost + cheapest(left ^ own) for own, cost in regions if own & ~left == 0)
            known[left] = min(costs, default=math.inf)
        return known[left]

    return cheapest((1 << len(problem.pieces()[0])) - 1)
