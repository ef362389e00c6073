"""Shapes and Hypothesis strategies that every family uses."""

import math
import random

import shapely
from hypothesis import strategies as st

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
                if _turn(a, b, c) * _turn(a, b, d) < 0 and _turn(c, d, a) * _turn(c, d, b) < 0:
                    points[i + 1 : j + 1] = points[j:i:-1]
                    improved = True
    return points


def _turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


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
