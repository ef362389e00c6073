"""Shapes and Hypothesis strategies that every family uses."""

import itertools
import math
import random

import shapely
from hypothesis import strategies as st

from tests.support.exact import turn

BAY = "POLYGON((0 0,100 0,100 100,52 100,52 90,90 90,90 10,10 10,10 90,48 90,48 100,0 100,0 0))"
DUMBBELL = "POLYGON((0 0,9 1,10 4,14 4.2,15 0.5,24 0,25 9,16 10,13.6 5.3,10.3 5,8 10,1 9,0 0))"

# Hypothesis picks a seed, since its own floats favour values that make no polygon.
seeded = st.integers(0, 2**32).map(random.Random)


def coast_sql(vertices):
    """SQL for a valid ring with bays of many sizes, about 100 units from vertex to vertex."""
    return f"""(
        SELECT ST_MakePolygon(ST_AddPoint(line, ST_StartPoint(line))) FROM (
            SELECT ST_MakeLine(ST_Point(r * cos(a), r * sin(a)) ORDER BY i) line
            FROM generate_series(1, {vertices}) i,
                LATERAL (SELECT 2 * pi() * i / {vertices} a,
                    10.0 * {vertices} + 60 * sin(i * 1.3) + 400 * sin(i / 7.0)
                    + 2000 * sin(i / 90.0) r) polar
        ) ring)"""


def _untangle(points):
    """Reverses stretches of the ring until no two edges cross."""
    count = len(points)
    improved = True
    while improved:
        improved = False
        for i in range(count - 2):
            for j in range(i + 2, count):
                a, b, c, d = points[i], points[i + 1], points[j], points[(j + 1) % count]
                if turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0:
                    points[i + 1 : j + 1] = points[j:i:-1]
                    improved = True
    return points


def simple_polygon(rng, count, size=100, on_grid=False):
    """A winding polygon. On a small grid, many vertices are collinear or cocircular."""
    draw = rng.randint if on_grid else rng.uniform
    while True:
        points = list(dict.fromkeys((draw(0, size), draw(0, size)) for _ in range(count)))
        if len(points) >= 3 and (polygon := shapely.Polygon(_untangle(points))).is_valid:
            return polygon


def cell_polygons(rng, side, share=0.6):
    """A union of grid cells, with holes, several parts and rings that touch at corners."""
    cells = [
        shapely.box(x, y, x + 1, y + 1)
        for x in range(side)
        for y in range(side)
        if rng.random() < share or x == y == 0
    ]
    return shapely.union_all(cells)


def largest_part(geometry):
    return max(shapely.get_parts(geometry), key=lambda part: part.area)


def any_polygons(rng):
    """A valid polygon or multipolygon of up to about a hundred vertices."""
    kind = rng.randrange(5)
    if kind == 0:
        return simple_polygon(rng, rng.randint(3, 30), 10)
    if kind == 1:
        return simple_polygon(rng, rng.randint(3, 12), 6, on_grid=True)
    if kind == 2:
        return cell_polygons(rng, rng.randint(2, 8))
    if kind == 3:
        return largest_part(cell_polygons(rng, rng.randint(3, 8), 0.75))
    return simple_polygon(rng, 12, 10).symmetric_difference(simple_polygon(rng, 8, 10))


def rewritten(rng, geometry):
    """The same polygons with other ring directions, start vertices, orders and repeated points."""

    def ring(original):
        points = list(original.coords)[:-1][:: rng.choice([1, -1])]
        start = rng.randrange(len(points))
        return [p for p in points[start:] + points[:start] for _ in range(rng.choice([1, 1, 2]))]

    def polygon(original):
        holes = [ring(hole) for hole in original.interiors]
        return shapely.Polygon(ring(original.exterior), rng.sample(holes, len(holes)))

    if geometry.geom_type == "Polygon":
        return polygon(geometry)
    parts = [polygon(part) for part in geometry.geoms]
    return shapely.MultiPolygon(rng.sample(parts, len(parts)))


def regular_polygon(count, radius=1.0):
    angles = [2 * math.pi * i / count for i in range(count)]
    return shapely.Polygon([(radius * math.cos(a), radius * math.sin(a)) for a in angles])


def vertex_set(geometry):
    return set(map(tuple, shapely.get_coordinates(geometry).tolist()))


def _nudged(rng, point):
    """The point or one of its eight neighbours among the floating-point pairs."""
    return tuple(math.nextafter(v, rng.choice([-math.inf, v, math.inf])) for v in point)


def _between(a, b, share):
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


def _twin(rng, a, b):
    return [_nudged(rng, a) for _ in range(rng.randint(1, 2))]


def _nearly_on_the_edge(rng, a, b):
    return [_between(a, b, share) for share in sorted(rng.random() for _ in range(3))]


def _hairline(rng, a, b):
    """A spike or a crack whose mouth is a few units in the last place wide, or little more."""
    share, depth = rng.random(), rng.uniform(-0.5, 0.5)
    x, y = _between(a, b, share)
    tip = x + depth * (a[1] - b[1]), y + depth * (b[0] - a[0])
    return [(x, y), tip, _nudged(rng, _between(a, b, share + rng.choice([0, 1e-15, 1e-12])))]


def _with_paths(geometry, paths):
    rest = iter(paths)
    if geometry.geom_type == "LineString":
        return shapely.LineString(next(rest))
    parts = [
        shapely.Polygon(next(rest), [next(rest) for _ in part.interiors])
        for part in shapely.get_parts(geometry)
    ]
    return parts[0] if geometry.geom_type == "Polygon" else shapely.MultiPolygon(parts)


def _roughened(rng, geometry):
    """Tries some changes at the scale of rounding, and keeps each that leaves it valid."""
    is_line = geometry.geom_type == "LineString"
    lines = [geometry] if is_line else shapely.get_rings(shapely.get_parts(geometry))
    paths = [list(line.coords) for line in lines]
    kinds = rng.sample([_twin, _nearly_on_the_edge, _hairline, None], rng.randint(1, 4))
    for _ in range(rng.choice([0, 2, 6, 20])):
        changed = [list(path) for path in paths]
        path = rng.choice(changed)
        at = rng.randrange(len(path) - 1)
        if kind := rng.choice(kinds):
            path[at + 1 : at + 1] = kind(rng, path[at], path[at + 1])
        elif at > 0 and 0 not in path[at]:
            path[at] = _nudged(rng, path[at])
        # The neighbours of 0 are 1e-324 away: a test of underflow, not of rounding.
        is_normal = all(v == 0 or abs(v) > 1e-100 for v in itertools.chain(*path))
        if is_normal and (candidate := _with_paths(geometry, changed)).is_valid:
            paths, geometry = changed, candidate
    return geometry


def _placed(rng, xy):
    """Coordinates of up to about 10, as a sliver, on the last bits, or tiny, huge or far away."""
    kind = rng.randrange(6)
    if kind == 0:
        offset = rng.choice([1e-9, 1, 51.3, 1e7, 1e15])
        return offset + xy * math.ulp(offset) * rng.choice([1, 2, 5, 100])
    if kind == 1:
        return 10 ** (xy * 2.4 - 9) if abs(xy).max() <= 10 else xy
    if kind == 2:
        xy = xy * [1, 10 ** -rng.uniform(5, 16)]
    if rng.random() < 0.6:
        angle = rng.choice([math.pi / 2, math.pi / 4, 1e-15, rng.uniform(0, 7)])
        xy = xy @ [[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]
    scale, offset = rng.choice(
        [(1, 0), (1, 0.1), (1e-9, 0), (1e15, 0), (1e-9, 1), (1e-4, 51.3), (1, -1e7), (1e3, 1e15)]
    )
    return xy * scale + offset


def near_degenerate(rng, make=any_polygons):
    """Valid polygons, or a line, of `make(rng)` with detail at the limit of floating point."""
    while True:
        shape = shapely.transform(make(rng), lambda xy: _placed(rng, xy))
        if shape.is_valid and not shape.is_empty:
            return _roughened(rng, shape)


def extent(geometry):
    west, south, east, north = geometry.bounds
    return max(east - west, north - south)


def any_length(rng, geometry):
    """A tolerance or radius, mostly near the geometry's size and at times near its rounding."""
    if rng.random() < 0.2:
        return math.ulp(max(map(abs, geometry.bounds))) * rng.choice([0.5, 1, 3, 100])
    return extent(geometry) * 10 ** rng.choice([rng.uniform(-2, 0)] * 4 + [rng.uniform(-16, 1)])
