"""The guarantees of a focus map, checked with GEOS, and its model, solved with SciPy."""

import itertools
import re

import numpy as np
import pytest
import shapely
from scipy import optimize

from pg_generalize import focus_map, focus_map_detail

NOWHERE = shapely.Polygon()
# For tests whose focus is drawn at random.
MAY_MISS = pytest.mark.filterwarnings("ignore:nothing was enlarged")


def matched(layer):
    """The layer with the vertices that its result has."""
    return focus_map(layer, NOWHERE, 1)


def largest_zoom(error):
    return float(re.match(r"zoom must be at most (\S+) for focus to fit in frame", str(error))[1])


def solved(layer, focus, zoom, **options):
    """The zoom, lowered to what an error says, and the detail. None if not even 1 has room."""
    try:
        return zoom, focus_map_detail(layer, focus, zoom, **options)
    except ValueError as error:
        if "even at zoom 1" in str(error) and options.get("frame"):
            return None
        lower = largest_zoom(error)
    assert lower < zoom
    return lower, focus_map_detail(layer, focus, lower, **options)


class Graph:
    """The distinct vertices and edges of a layer, and where its result has put the vertices."""

    def __init__(self, layer, result):
        given = matched(layer)
        before, after = shapely.get_coordinates(given), shapely.get_coordinates(result)
        self.before, first, numbers = np.unique(
            before, axis=0, return_index=True, return_inverse=True
        )
        self.after = after[first]
        assert (self.after[numbers] == after).all(), "a shared vertex has split"
        self._numbers = {point: at for at, point in enumerate(map(tuple, self.before.tolist()))}
        self.edges = self.pairs(given)

    def pairs(self, geometries):
        parts = shapely.get_parts(shapely.get_parts(geometries))
        lines = [*shapely.get_rings(parts), *parts[shapely.get_dimensions(parts) == 1]]
        steps = (pair for line in lines for pair in itertools.pairwise(line.coords))
        found = {tuple(sorted((self._numbers[a], self._numbers[b]))) for a, b in steps if a != b}
        return np.array(sorted(found), dtype=int).reshape(-1, 2)

    def bars(self, links):
        return np.concatenate([self.edges, self.pairs(links)])

    def contacts(self, positions):
        """The pairs of edges and vertices that meet."""
        items = [*shapely.linestrings(positions[self.edges]), *shapely.points(positions)]
        return set(zip(*shapely.STRtree(items).query(items, "intersects").tolist(), strict=True))

    def held_by(self, focus):
        """The vertices in each polygon that has any."""
        held = [shapely.intersects_xy(part, *self.before.T) for part in shapely.get_parts(focus)]
        return [np.flatnonzero(flags) for flags in held if flags.any()]


def distortion(before, after, bars):
    u, v = np.concatenate([bars, bars[:, ::-1]]).T
    old, new = before[v] - before[u], after[v] - after[u]
    squares = (old**2).sum(axis=1)
    scales = np.bincount(u, (old * new).sum(axis=1) / squares) / np.bincount(u).clip(1)
    return (((scales.clip(0)[u, None] * old - new) ** 2).sum(axis=1) / squares).sum()


def check(layer, focus, zoom, detail, frame=None):
    graph, result = Graph(layer, detail.geoms), detail.geoms
    frame = frame or shapely.box(*shapely.total_bounds(layer))
    assert shapely.intersects_xy(frame, *graph.after.T).all()
    for held in graph.held_by(focus):
        offsets = graph.after[held] - zoom * graph.before[held]
        assert np.ptp(offsets, axis=0).max() <= 1e-12 * zoom * np.abs(frame.bounds).max()
    assert [member.geom_type for member in result] == [member.geom_type for member in layer]
    assert shapely.is_valid(result).all()
    assert graph.contacts(graph.after) == graph.contacts(graph.before)
    for old, new in zip(matched(layer), result, strict=True):
        rings = [shapely.get_rings(shapely.get_parts(member)) for member in (old, new)]
        assert (shapely.is_ccw(rings[0]) == shapely.is_ccw(rings[1])).all()
        if len(rings[0]):
            inside = shapely.contains_xy(old, *graph.before.T)
            assert (shapely.contains_xy(new, *graph.after.T) == inside).all()
    measured = distortion(graph.before, graph.after, graph.bars(detail.links))
    assert abs(detail.distortion - measured) <= 1e-9 * (1 + measured)
    return graph


def optimum(graph, bars, focus, zoom, frame):
    """The positions of least distortion, with no regard to crossings."""
    size = np.ptp(graph.before, axis=0).max()
    before, count = graph.before / size, len(graph.before)
    # Positions are `basis @ unknowns + offsets`. A scale for each vertex follows the x and y.
    owners, offsets = np.arange(count), np.zeros((count, 2))
    for held in graph.held_by(focus):
        owners[held], offsets[held] = held[0], zoom * (before[held] - before[held[0]])
    movers, owners = np.unique(owners, return_inverse=True)
    unknowns = np.eye(2 * len(movers) + count)
    basis, scales = unknowns[:-count].reshape(len(movers), 2, -1)[owners], unknowns[-count:]

    u, v = np.concatenate([bars, bars[:, ::-1]]).T
    old = before[v] - before[u]
    lengths = np.hypot(*old.T)[:, None]
    matrix = (old[:, :, None] * scales[u, None] - basis[v] + basis[u]) / lengths[:, :, None]
    matrix = matrix.reshape(-1, len(unknowns))
    target = ((offsets[v] - offsets[u]) / lengths).ravel()

    corners = np.array(shapely.orient_polygons(frame).exterior.coords) / size
    normals = np.diff(corners, axis=0) @ [[0, 1], [-1, 0]]
    inward = np.concatenate([*(normals @ basis), scales])
    least = np.append((normals * corners[:-1]).sum(axis=1) - offsets @ normals.T, np.zeros(count))
    found = optimize.minimize(
        lambda x: ((matrix @ x - target) ** 2).sum(),
        np.zeros(len(unknowns)),
        jac=lambda x: 2 * (matrix @ x - target) @ matrix,
        method="SLSQP",
        constraints=optimize.LinearConstraint(inward, least),
        options={"ftol": 1e-13, "maxiter": 2000},
    )
    assert (inward @ found.x >= least - 1e-6).all()
    return size * (basis @ found.x + offsets)


def changes_sides(graph, after):
    """Whether a vertex goes through an edge on the straight way there, by solving for the time."""
    old, new = graph.before @ [1, 1j], after @ [1, 1j]
    a0, a1, b0, b1 = (p[graph.edges[:, end], None] - p for end in (0, 1) for p in (old, new))
    da, db = a1 - a0, b1 - b0
    terms = [da.conj() * db, da.conj() * b0 + a0.conj() * db, a0.conj() * b0]
    for product in np.stack(terms, axis=-1).reshape(-1, 3):
        for t in np.roots(product.imag):
            if t.imag == 0 and 0 < t.real <= 1 and np.polyval(product.real, t.real) < 0:
                return True
    return False
