"""Random coverages and networks, about 10 units wide."""

import itertools
from collections import defaultdict

import shapely
from shapely import affinity

from tests.kernels.simplify.checks import paths, walk
from tests.kernels.simplify.layer.checks import corners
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


def cut_out(rng):
    """Turned boxes on a grid, each less the earlier ones. Rounding leaves hairs and slivers."""
    angle, offset = rng.uniform(0, 90), rng.choice([0, 5e5])
    exact, turned = [], []
    for _ in range(rng.randint(2, 6)):
        x, y = rng.randrange(5), rng.randrange(5)
        box = shapely.box(x, y, x + rng.randint(1, 4), y + rng.randint(1, 4))
        piece = box - shapely.union_all([shapely.Polygon(), *exact])
        if not piece.is_empty:
            box = affinity.translate(affinity.rotate(box, angle, (0, 0)), offset, offset)
            exact.append(piece)
            for earlier in turned:
                parts = shapely.get_parts(box - earlier)
                box = shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
            turned.append(box)
    return exact, turned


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


def _on_grid(geometry):
    return shapely.transform(geometry, lambda xy: (xy * 256).round() / 256)


def any_lines(rng):
    """Some share stretches and vertices, and some cross between their vertices."""
    lines = rng.choice([routes, noded_lines, lambda rng: []])(rng)[:12]
    walks = [shapely.LineString(walk(rng, rng.randint(2, 25))) for _ in range(rng.randint(1, 3))]
    return lines + [_on_grid(line) for line in walks]


def any_points(rng, geoms):
    """Anywhere, on vertices, and in the middle of edges."""
    xy = shapely.get_coordinates(geoms)
    at = [rng.randrange(len(xy)) for _ in range(2)]
    points = [xy[at[0]], (xy[at[1]] + xy[at[1] - 1]) / 2]
    points += [(rng.uniform(0, 9), rng.uniform(0, 9)) for _ in range(rng.randint(1, 8))]
    return list(shapely.points(rng.sample(points, rng.randint(1, 3))))


def any_layer(rng):
    """A coverage, under polygons that overlap it and each other, duplicates, lines and points."""
    geoms = any_coverage(rng)[:14] if rng.random() < 0.7 else []
    for _ in range(rng.choice([0, 1, 3]) or not geoms):
        polygon = simple_polygon(rng, rng.randint(3, 25), rng.choice([1, 4, 10]))
        polygon = _on_grid(affinity.translate(polygon, rng.uniform(-2, 6), rng.uniform(-2, 6)))
        geoms.append(polygon if polygon.is_valid else polygon.convex_hull)
    if rng.random() < 0.3:
        twice = rng.choice(geoms)
        geoms += rng.choice([[twice], [twice.reverse(), twice], [twice.boundary]])
    if rng.random() < 0.5:
        geoms += any_lines(rng)
    if rng.random() < 0.5:
        geoms += any_points(rng, geoms)
    if rng.random() < 0.2 and geoms[-1].area == 0:
        geoms[0] = shapely.GeometryCollection([geoms.pop(), geoms[0]])
    return geoms


def any_barriers(rng, geoms):
    """Points, lines, polygons, and a stretch of a member without its vertices."""
    path = rng.choice([path for path in paths(shapely.get_parts(geoms)) if path.length > 0])
    stretch = shapely.LineString(corners(path)[: rng.randint(2, 6)]).segmentize(0.4)
    kinds = [any_points(rng, geoms), any_lines(rng)[-2:], [stretch], raster(rng)[:1]]
    return shapely.GeometryCollection([each for kind in rng.sample(kinds, 2) for each in kind])
