"""Made-up land cover, and the greedy merge that ST_AggregateAreas is compared with."""

import heapq
import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from pg_generalize import min_link_coverage

CELL = 30
COLOURS = {
    "field": "#f0dc9a",
    "meadow": "#c5d68a",
    "wood": "#5f9470",
    "town": "#d9674a",
    "water": "#7fa9d6",
}
_BIASES = [0.5, 0.1, 0.5, -0.1, -0.7]

Cover = tuple[list[shapely.Polygon], list[str]]


def made_up(side: int) -> Cover:
    """A square of cells. Each has the class whose random field is highest there."""
    waves = np.hypot(*np.meshgrid(np.fft.fftfreq(side), np.fft.fftfreq(side)))
    noise = np.random.default_rng(5).normal(size=(len(COLOURS), side, side))
    fields = np.fft.ifft2(np.fft.fft2(noise) * np.exp(-6 * waves) / (waves + 0.04)).real
    codes = np.argmax(fields / fields.std() + np.reshape(_BIASES, (-1, 1, 1)), axis=0).ravel()
    x, y = CELL * np.indices((side, side)).reshape(2, -1)
    return dissolved(shapely.box(x, y, x + CELL, y + CELL), np.array(list(COLOURS))[codes].tolist())


def dissolved(polygons: Sequence[shapely.Polygon], classes: list[str]) -> Cover:
    """Joins neighbours of one class. Their vertices must match."""
    cover: Cover = [], []
    for name in sorted(set(classes)):
        own = [polygon for polygon, its in zip(polygons, classes, strict=True) if its == name]
        parts = shapely.get_parts(shapely.make_valid(shapely.coverage_union_all(own)))
        cover[0].extend(parts)
        cover[1].extend([name] * len(parts))
    return cover


def greedy_merge(cover: Cover, min_area: float) -> tuple[Cover, float]:
    """The smallest area goes to the neighbour with the longest border, until none is too small.

    The second result is the area that has changed its class.
    """
    polygons, classes = min_link_coverage(cover[0], 0).tolist(), cover[1]
    borders, areas = _borders(polygons), shapely.area(polygons).tolist()
    groups = [[number] for number in range(len(polygons))]

    def merge(source: int, target: int) -> None:
        groups[target] += groups[source]
        areas[target] += areas[source]
        for other, length in borders[source].items():
            del borders[other][source]
            if other != target:
                borders[other][target] = borders[target][other] = borders[target][other] + length
        groups[source], borders[source] = [], Counter()

    smallest = sorted(zip(areas, itertools.count()))
    while smallest and smallest[0][0] < min_area:
        area, source = heapq.heappop(smallest)
        if area == areas[source] and borders[source]:
            ((target, _),) = borders[source].most_common(1)
            alike = [other for other in borders[source] if classes[other] == classes[target]]
            for other in {source, *alike} - {target}:
                merge(other, target)
            heapq.heappush(smallest, (areas[target], target))
    owners = sorted((member, owner) for owner, group in enumerate(groups) for member in group)
    labels = [classes[owner] for _, owner in owners]
    changed = shapely.area(polygons)[np.array(labels) != np.array(classes)].sum()
    return dissolved(polygons, labels), float(changed)


def _borders(polygons: list[shapely.Polygon]) -> list[Counter[int]]:
    """For each polygon, the length that it shares with each neighbour, in whole units."""
    borders: list[Counter[int]] = [Counter() for _ in polygons]
    first_users: dict[frozenset[complex], int] = {}
    for ring, owner in zip(*shapely.get_rings(polygons, return_index=True), strict=True):
        for a, b in itertools.pairwise((shapely.get_coordinates(ring) @ [1, 1j]).tolist()):
            other = first_users.setdefault(frozenset((a, b)), owner)
            if other != owner:
                borders[owner][other] += round(abs(b - a))
                borders[other][owner] += round(abs(b - a))
    return borders
