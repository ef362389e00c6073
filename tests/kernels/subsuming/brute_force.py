"""The optimum by trying every chain and every set of chains, in exact fractions.

It follows the definition, and shares no idea with the library: a chain is possible if the ring
that it makes is simple, holds the old one, and meets and swallows no other. Rings must not touch.
"""

import functools
import itertools
from fractions import Fraction
from typing import NamedTuple

import shapely

from tests.support.exact import turn


class Chain(NamedTuple):
    ring: int
    replaced: frozenset
    path: tuple
    saving: int
    area: Fraction


def rings_of(geometry):
    """Exact vertices, with the polygon on the left."""
    return [
        [
            tuple(int(v) if v.is_integer() else Fraction(v) for v in point[:2])
            for point in ring.coords[:-1]
        ]
        for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(geometry)))
    ]


def turns(ring):
    return [turn(ring[i - 1], ring[i], ring[(i + 1) % len(ring)]) for i in range(len(ring))]


def _edges(ring):
    return list(itertools.pairwise([*ring, ring[0]]))


def _area(ring):
    return Fraction(sum(turn(ring[0], a, b) for a, b in _edges(ring)), 2)


def _holds(edge, point):
    return turn(*edge, point) == 0 and min(edge) <= point <= max(edge)


def _cross(one, other):
    return (
        turn(*one, other[0]) * turn(*one, other[1]) < 0
        and turn(*other, one[0]) * turn(*other, one[1]) < 0
    )


def _meet(one, other):
    if max(one) < min(other) or max(other) < min(one):
        return False
    return (
        _cross(one, other)
        or any(_holds(one, end) for end in other)
        or any(_holds(other, end) for end in one)
    )


def _encloses(ring, point):
    crossings = [
        (a[1] <= point[1]) != (b[1] <= point[1]) and (turn(a, b, point) > 0) == (b[1] > a[1])
        for a, b in _edges(ring)
    ]
    return sum(crossings) % 2 == 1


def _corner(one, other):
    """Where two directed lines meet, if that is a left turn."""
    (a, b), (c, d) = one, other
    whole = turn(a, b, d) - turn(a, b, c)
    if whole <= 0:
        return None
    t = Fraction(turn(c, d, a), whole)
    return a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])


def _along(line, start, end):
    (a, b) = line
    return (end[0] - start[0]) * (b[0] - a[0]) + (end[1] - start[1]) * (b[1] - a[1])


def _squared_distance(point, edge):
    a, b = edge
    t = min(max(Fraction(_along(edge, a, point), _along(edge, a, b)), 0), 1)
    return sum((a[k] + t * (b[k] - a[k]) - point[k]) ** 2 for k in range(2))


def _corner_lists(line, start, goal, lines, edges_left):
    """Every way to go on from `start` on `line` and to end on the side `goal`."""
    corner = _corner(line, goal)
    if corner and _along(line, start, corner) >= 0 and _along(goal, corner, goal[0]) >= 0:
        yield (corner,)
    for other in lines if edges_left else []:
        corner = _corner(line, other)
        if corner and _along(line, start, corner) >= 0:
            for rest in _corner_lists(other, corner, goal, lines, edges_left - 1):
                yield (corner, *rest)


def _fits(old, new, changed, others):
    edges = _edges(new)
    if len(set(new)) < len(new) or _area(new) * _area(old) <= 0:
        return False
    for edge in [edges[k] for k in changed]:
        if any(_cross(edge, side) for side in _edges(old)):
            return False
        if sum(_meet(edge, other) for other in edges) != 3:
            return False
        if any(_meet(edge, side) for ring in others for side in _edges(ring)):
            return False
    is_shell = _area(old) > 0
    return all(
        any(_holds(edge, point) for edge in edges) or _encloses(new, point) == is_shell
        for point in old
    ) and all(_encloses(old, ring[0]) == _encloses(new, ring[0]) for ring in others)


def _chains(rings, index, lines, max_distance, max_chain):
    count = len(rings[index])
    others = rings[:index] + rings[index + 1 :]
    for first in range(count):
        ring = rings[index][first:] + rings[index][:first]
        bends, sides = turns(ring), _edges(ring)
        for span in range(1, count + 1):
            if bends[span % count] < 0:
                break
            stretch = (ring * 2)[1 : span + 1]
            middle_edges = max(min(max_chain - 2, span - 2), 0)
            found = _corner_lists(sides[0], ring[1], sides[span % count], lines, middle_edges)
            for corners in sorted(set(found)) if span > 1 else []:
                if max_distance != float("inf") and any(
                    min(_squared_distance(corner, edge) for edge in itertools.pairwise(stretch))
                    > Fraction(max_distance) ** 2
                    for corner in corners
                ):
                    continue
                new = [*corners, *ring[span + 1 :], *ring[: span < count]]
                if len(new) >= 3 and _fits(ring, new, range(-1, len(corners)), others):
                    replaced = frozenset((first + k) % count for k in range(1, span + 1))
                    path = (stretch[0], *corners, stretch[-1])
                    area = _area(new) - _area(ring)
                    yield Chain(index, replaced, path, span - len(corners), area)


def _exclude(one, other):
    return (one.ring == other.ring and one.replaced & other.replaced) or any(
        _meet(a, b) for a in itertools.pairwise(one.path) for b in itertools.pairwise(other.path)
    )


def _best_set(chains):
    """The greatest saving, and the least area for it, negated."""
    agree = [
        frozenset(k for k in range(index) if not _exclude(chain, chains[k]))
        for index, chain in enumerate(chains)
    ]

    @functools.cache
    def best(allowed):
        options = [(0, 0)]
        for index in allowed:
            saving, gain = best(allowed & agree[index])
            options.append((saving + chains[index].saving, gain - chains[index].area))
        return max(options)

    return best(frozenset(range(len(chains))))


def _fit_the_globe(points):
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)


def optimum(geometry, max_distance, max_chain=2, lines="edges"):
    """The fewest convex corners, and the least area with that many."""
    given = rings_of(geometry)
    rings = [[p for p, bend in zip(ring, turns(ring), strict=True) if bend] for ring in given]
    if lines == "edges":
        pairs = [edge for ring in rings for edge in _edges(ring)]
    else:
        pairs = list(itertools.combinations(itertools.chain(*given), 2))
    directed = pairs + [pair[::-1] for pair in pairs]
    chains = [
        chain
        for index in range(len(rings))
        for chain in _chains(rings, index, directed, max_distance, max_chain)
    ]
    if _fit_the_globe(itertools.chain(*given)):
        chains = [chain for chain in chains if _fit_the_globe(chain.path)]
    saving, gain = _best_set(chains)
    convex = sum(bend > 0 for ring in rings for bend in turns(ring))
    return convex - saving, float(sum(map(_area, rings)) - gain)
