"""Lists every hull of a small input: each subset of the triangles of each triangulation."""

import itertools
import math
from dataclasses import dataclass

import shapely

from tests.support.exact import turn
from tests.support.shapes import vertex_set


def lies_between(a, p, b):
    return min(a, b) < p < max(a, b) and turn(a, b, p) == 0


def cross(first, second):
    (a, b), (c, d) = first, second
    return turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0


def edges_of(geometry):
    """Its segments, lesser end first, split at each vertex on them."""
    vertices = sorted(vertex_set(geometry))
    edges = set()
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        for path in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
            for a, b in itertools.pairwise(path.coords):
                stops = [p for p in vertices if p in (a, b) or lies_between(a, p, b)]
                edges |= set(itertools.pairwise(stops))
    return edges


@dataclass(frozen=True)
class Listed:
    outline: frozenset  # Directed edges, with what is outside the hull on their left.
    area: float

    def cost(self, lam, factor=lambda edge: 1):
        factors = {edge: factor(tuple(sorted(edge))) for edge in self.outline}
        if math.inf in factors.values():
            return math.inf
        return lam * sum(factors[e] * math.dist(*e) for e in self.outline) + (1 - lam) * self.area

    def bends(self, side):
        """A ring goes round one body of water, which on the inner side is the hull itself."""
        outline = self.outline if side == "outer" else {edge[::-1] for edge in self.outline}
        straight = 0
        for vertex, onward in outline:
            before = [a for a, b in outline if b == vertex]
            on_left = any(turn(vertex, onward, a) > 0 for a in before)
            straight += not on_left and any(lies_between(a, vertex, onward) for a in before)
        return len(outline) - straight


class Listing:
    """`drawing` must be connected, and have integer or generic coordinates."""

    def __init__(self, drawing, side, allow_holes):
        self.vertices = sorted(vertex_set(drawing))
        self.own_edges = edges_of(drawing)
        parts = shapely.get_parts(shapely.get_parts(drawing))
        self.land = shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])
        self.side = side
        self.shortcuts = [
            (a, b)
            for a, b in itertools.combinations(self.vertices, 2)
            if (a, b) not in self.own_edges
            and not any(lies_between(a, p, b) for p in self.vertices)
            and not any(cross((a, b), edge) for edge in self.own_edges)
            and self._is_water([a, b])
        ]
        hulls = {}
        for chosen in self._maximal_sets([], self.shortcuts, []):
            for hull in self._fillings(self._faces(chosen), allow_holes):
                hulls[hull.outline] = hull
        self.hulls = list(hulls.values())

    def _is_water(self, corners):
        x, y = (sum(values) / len(corners) for values in zip(*corners, strict=True))
        return shapely.contains_xy(self.land, x, y) == (self.side == "inner")

    def _maximal_sets(self, chosen, undecided, skipped):
        if not undecided:
            if all(any(cross(edge, other) for other in chosen) for edge in skipped):
                yield chosen
            return
        edge, *rest = undecided
        compatible = [other for other in rest if not cross(edge, other)]
        yield from self._maximal_sets([*chosen, edge], compatible, skipped)
        if len(compatible) < len(rest):
            yield from self._maximal_sets(chosen, rest, [*skipped, edge])

    def _faces(self, chosen):
        edges = self.own_edges | set(chosen)
        faces = []
        for a, b, c in itertools.combinations(self.vertices, 3):
            if {(a, b), (a, c), (b, c)} <= edges and self._is_water([a, b, c]):
                a, b, c = (a, b, c) if turn(a, b, c) > 0 else (a, c, b)
                sides = [(a, b), (b, c), (c, a)]
                if not any(all(turn(*side, p) > 0 for side in sides) for p in self.vertices):
                    faces.append(sides)
        return faces

    def _fillings(self, faces, allow_holes):
        owner = {side: index for index, face in enumerate(faces) for side in face}
        shore = self.own_edges | {edge[::-1] for edge in self.own_edges}
        lids = [side for side in owner if side not in shore and side[::-1] not in owner]
        outer_shore = {edge for edge in shore - set(owner) if not self._has_land_on_left(edge)}
        for filled in itertools.product([False, True], repeat=len(faces)):
            if not allow_holes and not self._all_open_is_sea(faces, owner, shore, lids, filled):
                continue
            bounds_water = {
                side
                for side, face in owner.items()
                if not filled[face]
                and (side in shore or (side[::-1] in owner and filled[owner[side[::-1]]]))
            }
            area = sum(
                turn(*f[0], f[1][1]) / 2 for f, full in zip(faces, filled, strict=True) if full
            )
            if self.side == "inner":
                yield Listed(frozenset(side[::-1] for side in bounds_water), area)
            else:
                dams = {side[::-1] for side in lids if filled[owner[side]]}
                yield Listed(frozenset(bounds_water | dams | outer_shore), area + self.land.area)

    def _has_land_on_left(self, edge):
        (ax, ay), (bx, by) = edge
        x, y = (ax + bx) / 2 - 1e-7 * (by - ay), (ay + by) / 2 + 1e-7 * (bx - ax)
        return shapely.contains_xy(self.land, x, y)

    @staticmethod
    def _all_open_is_sea(faces, owner, shore, lids, filled):
        sea = list({owner[lid] for lid in lids if not filled[owner[lid]]})
        for face in sea:
            for side in faces[face]:
                other = None if side in shore else owner.get(side[::-1])
                if other is not None and not filled[other] and other not in sea:
                    sea.append(other)
        return len(sea) == filled.count(False)
