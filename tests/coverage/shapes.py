"""Random coverages and networks, about 10 units wide."""

import itertools
from collections import defaultdict

import shapely

from tests.minlink.checks import walk
from tests.support.shapes import simple_polygon


def _dissolved(rng, faces, labels):
    """Faces with the same label make one member. Some faces are left as gaps."""
    groups = defaultdict(list)
    gaps = rng.choice([0, 0.2])
    for face in faces:
        if not groups or rng.random() >= gaps:
            groups[rng.randrange(labels)].append(face)
    members = [shapely.union_all(group) for group in groups.values()]
    return members if rng.random() < 0.5 else list(shapely.get_parts(members))


def raster(rng):
    """With a vertex at every corner of a cell, enclaves, and rings that touch."""
    cells = itertools.product(range(rng.randint(2, 9)), repeat=2)
    return _dissolved(rng, [shapely.box(x, y, x + 1, y + 1) for x, y in cells], rng.randint(2, 4))


def noded_lines(rng):
    lines = [simple_polygon(rng, rng.randint(3, 20), 10).exterior for _ in range(rng.randint(1, 2))]
    lines += [shapely.LineString(walk(rng, rng.randint(2, 25))) for _ in range(rng.randint(0, 2))]
    for _ in range(rng.randrange(4)):
        lines.append(shapely.Point(rng.uniform(0, 9), rng.uniform(0, 9)).buffer(0.3, 2).exterior)
    return list(shapely.get_parts(shapely.union_all(lines, grid_size=2**-12)))


def any_coverage(rng):
    if rng.random() < 0.4:
        return raster(rng)
    return _dissolved(rng, shapely.get_parts(shapely.polygonize(noded_lines(rng))), 5)


def routes(rng):
    """Lines on a grid, which share stretches, turn back and cross only at vertices."""
    lines = []
    for _ in range(rng.randint(1, 4)):
        points = [(rng.randrange(4), rng.randrange(4))]
        for _ in range(rng.randint(1, 20)):
            (x, y), (dx, dy) = points[-1], rng.choice([(1, 0), (0, 1)] * 3 + [(-1, 0), (0, -1)])
            points.append((x + dx, y + dy))
        lines.append(shapely.LineString(points))
    return lines
