"""Random layers in the square from 0 to 100, and random foci and frames for them."""

import numpy as np
import shapely
from shapely import affinity

from tests.support.shapes import simple_polygon


def _points(rng, count, on_grid=False):
    draw = (lambda: 10 * rng.randint(0, 10)) if on_grid else (lambda: rng.uniform(0, 100))
    return [(draw(), draw()) for _ in range(count)]


def coast(rng, most=40):
    return [simple_polygon(rng, rng.randint(6, most))]


def districts(rng, most=20):
    box = shapely.box(0, 0, 100, 100)
    seats = shapely.multipoints(_points(rng, rng.randint(3, most)))
    cells = shapely.voronoi_polygons(seats, extend_to=box, only_edges=True)
    return list(shapely.polygonize([(cells & box) | box.boundary]).geoms)


def bricks(rng):
    """The corners of each row lie inside the edges of the next."""
    found = []
    for y in range(0, 100, 25):
        joints = [0, *sorted(rng.sample(range(5, 100, 5), 3)), 100]
        found += [shapely.box(joints[i], y, joints[i + 1], y + 25) for i in range(4)]
    return found


def roads(rng, most=6):
    """They cross, and on a grid they also overlap and end on each other."""
    on_grid = rng.random() < 0.5
    lines = [_points(rng, rng.randint(2, 5), on_grid) for _ in range(rng.randint(2, most))]
    return [shapely.LineString(line) for line in lines if len(set(line)) > 1]


def towns(rng, most=15):
    return list(shapely.points(_points(rng, rng.randint(3, most), rng.random() < 0.3)))


def islands(rng):
    shapes = [simple_polygon(rng, rng.randint(3, 8), 24) for _ in range(6)]
    cells = rng.sample([(x, y) for x in range(0, 100, 25) for y in range(0, 100, 25)], 6)
    return [affinity.translate(shape, *cell) for shape, cell in zip(shapes, cells, strict=True)]


def any_layer(rng):
    """The two corners keep its box at the whole square."""
    kinds = [rng.choice([coast, districts, bricks, islands]), roads, towns]
    layer = [member for kind in rng.sample(kinds, rng.randint(1, 3)) for member in kind(rng)]
    return [*layer, shapely.MultiPoint([(0, 0), (100, 100)])]


def any_focus(rng):
    x, y = rng.uniform(20, 80), rng.uniform(20, 80)
    discs = [shapely.Point(x, y).buffer(rng.uniform(10, 25), quad_segs=2)]
    if rng.random() < 0.3:
        discs.append(shapely.Point(100 - x, 100 - y).buffer(12, quad_segs=2))
    return shapely.union_all(discs)


def any_frame(rng):
    if rng.random() < 0.5:
        return None
    angles = np.linspace(0, 2 * np.pi, rng.randint(4, 9), endpoint=False) + rng.random()
    corners = 50 + rng.uniform(55, 90) * np.column_stack([np.cos(angles), np.sin(angles)])
    return shapely.Polygon(corners + rng.choice([0, 0, 500]))


def long_coast(count):
    """With bays of many sizes."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radii = 40 + sum(12 / waves * np.sin(waves * angles + waves) for waves in (3, 7, 19, 53))
    return shapely.Polygon(50 + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
