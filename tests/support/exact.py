"""Covering, area and distance in fractions, for input on which GEOS's rounding decides."""

import itertools
import math
from fractions import Fraction

import shapely


def points_of(geometry):
    return [(Fraction(x), Fraction(y)) for x, y in shapely.get_coordinates(geometry).tolist()]


def turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _signed_area(ring):
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in itertools.pairwise(ring)) / 2


def rings(polygons):
    """Closed rings, with the area on their left."""
    found = []
    for part in shapely.get_parts(polygons):
        for index, ring in enumerate(map(points_of, shapely.get_rings(part))):
            found.append(ring if (_signed_area(ring) > 0) == (index == 0) else ring[::-1])
    return found


def edges(polygons):
    return [(a, b) for ring in rings(polygons) for a, b in itertools.pairwise(ring) if a != b]


def area(polygons):
    return sum(map(_signed_area, rings(polygons)))


def depths(first, second):
    """For each face of their overlay, how many polygons of the first and the second cover it."""
    return windings(edges(first), edges(second))


def windings(first, second):
    """For each face of their overlay, how often each of two sets of edges goes round it."""
    walls = []
    for owner, loops in enumerate([first, second]):
        for a, b in loops:
            if a[0] != b[0]:
                slope = (b[1] - a[1]) / (b[0] - a[0])
                line = slope, a[1] - slope * a[0]
                walls.append((min(a[0], b[0]), max(a[0], b[0]), line, owner, 1 if a < b else -1))
    found = {(0, 0)}
    for west, east in itertools.pairwise(sorted({x for wall in walls for x in wall[:2]})):
        steps = {}
        for start, end, line, owner, step in walls:
            if start <= west < end:
                steps.setdefault(line, [0, 0])[owner] += step
        crossings = {
            (d - b) / (a - c) for (a, b), (c, d) in itertools.combinations(steps, 2) if a != c
        }
        stops = [west, *sorted(x for x in crossings if west < x < east), east]
        for left, right in itertools.pairwise(stops):
            x, depth = (left + right) / 2, (0, 0)
            for _, step in sorted((a * x + b, step) for (a, b), step in steps.items()):
                depth = depth[0] + step[0], depth[1] + step[1]
                found.add(depth)
    return found


def covers(outer, inner):
    return all(above > 0 or below == 0 for above, below in depths(outer, inner))


def tiles(pieces, polygons):
    return depths(pieces, polygons) <= {(0, 0), (1, 1)}


def is_convex(polygon):
    """Of a valid polygon."""
    sides = edges(polygon)
    corners = itertools.pairwise([*sides, sides[0]])
    return not polygon.interiors and all(turn(a, b, c) >= 0 for (a, b), (_, c) in corners)


def _squared_distance(point, a, b):
    dx, dy, px, py = b[0] - a[0], b[1] - a[1], point[0] - a[0], point[1] - a[1]
    share = min(max((px * dx + py * dy) / (dx * dx + dy * dy), 0), 1)
    return (px - share * dx) ** 2 + (py - share * dy) ** 2


def is_inside(p, sides):
    """On the boundary, either answer may come."""
    spanning = [(a, b) for a, b in sides if (a[1] > p[1]) != (b[1] > p[1])]
    return sum((turn(a, b, p) > 0) == (b[1] > a[1]) for a, b in spanning) % 2 == 1


def distance(point, sides):
    return math.sqrt(min(_squared_distance(point, a, b) for a, b in sides))


def farthest(points, polygons):
    """The largest distance from one of the points to the polygons, rounded only at the end."""
    sides = edges(polygons)
    return max((distance(p, sides) for p in points if not is_inside(p, sides)), default=0)
