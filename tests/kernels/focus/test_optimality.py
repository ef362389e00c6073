import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from scipy import sparse, spatial
from scipy.sparse import csgraph

from pg_generalize import dilation_cuts, focus_map_detail
from tests.kernels.focus import checks, scenes
from tests.kernels.focus.checks import MAY_MISS, NOWHERE, Graph
from tests.support.shapes import BAY, seeded

fewer = settings(max_examples=settings().max_examples // 6)


def compared(rng):
    """Our distortion, SciPy's, and whether SciPy's map takes a vertex through an edge."""
    kind = rng.choice([scenes.coast, scenes.districts, scenes.roads, scenes.towns])
    layer = [*kind(rng, 7), shapely.MultiPoint([(0, 0), (100, 100)])]
    focus, frame = scenes.any_focus(rng), scenes.any_frame(rng) or shapely.box(0, 0, 100, 100)
    found = checks.solved(layer, focus, rng.uniform(1.2, 2), frame=frame)
    if found is None:
        return 0, 0, True
    zoom, detail = found
    graph = Graph(layer, detail.geoms)
    bars = graph.bars(detail.links)
    zoom = zoom if any(len(held) > 1 for held in graph.held_by(focus)) else 1
    best = checks.optimum(graph, bars, focus, zoom, frame)
    least = checks.distortion(graph.before, best, bars)
    return detail.distortion, least, least > 1e-6 and checks.changes_sides(graph, best)


@MAY_MISS
@fewer
@given(seeded)
def test_the_distortion_is_the_least_unless_that_would_cross(rng):
    """It draws maps until one is distorted and its optimum free of crossings."""
    least, would_cross = 0, True
    while would_cross or least < 0.01:
        ours, least, would_cross = compared(rng)
        assert ours >= least * (1 - 1e-4) - 1e-6
        assert would_cross or ours <= least * (1 + 1e-5) + 1e-6


def test_the_distortion_is_the_least_where_few_places_reach_the_frame():
    """The solver's steps then leave out most of the unknowns."""
    layer, focus = [scenes.long_coast(40)], shapely.box(70, 40, 110, 60)
    detail = focus_map_detail(layer, focus, 1.5)
    graph = checks.check(layer, focus, 1.5, detail)
    bars = graph.bars(detail.links)
    best = checks.optimum(graph, bars, focus, 1.5, layer[0].envelope)
    least = checks.distortion(graph.before, best, bars)
    assert detail.distortion == pytest.approx(least, rel=1e-5)
    assert least > 0.01


def test_a_crossing_that_the_optimum_has_is_avoided():
    """The enlarged block would push through the wall, which only a long way round holds."""
    wall = shapely.LineString([(62, y) for y in range(0, 101, 25)])
    layer = [shapely.box(40, 40, 60, 60), wall, shapely.LineString([(0, 0), (62, 0), (100, 0)])]
    layer += [shapely.LineString([(0, 0), (0, 50), (40, 40)])]
    focus = shapely.box(39, 39, 61, 61)
    detail = focus_map_detail(layer, focus, 2.5, math.inf)
    graph = checks.check(layer, focus, 2.5, detail)
    bars = graph.bars(detail.links)
    best = checks.optimum(graph, bars, focus, 2.5, shapely.box(0, 0, 100, 100))
    assert graph.contacts(best) != graph.contacts(graph.before)
    assert detail.distortion > checks.distortion(graph.before, best, bars)


def test_a_street_by_hand():
    """Each end of the focus has one edge at scale 2 and one at 0.75, so it is 0.625 off twice."""
    street = shapely.LineString([(0, 0), (4, 0), (6, 0), (10, 0)])
    detail = focus_map_detail([street], shapely.box(3, -1, 7, 1), 2)
    assert detail.distortion == pytest.approx(4 * 0.625**2)


@fewer
@given(seeded)
def test_the_links_inside_a_polygon_are_its_fewest_cuts(rng):
    layer, tau = scenes.coast(rng), rng.uniform(1, 4)
    detail = focus_map_detail(layer, NOWHERE, 1, tau)
    graph = Graph(layer, detail.geoms)
    links = shapely.get_parts(detail.links)
    inner = links[shapely.covers(layer[0], links)]
    assert graph.pairs(inner).tolist() == graph.pairs(dilation_cuts(layer[0], tau)).tolist()


def test_a_bay_is_bridged():
    assert shapely.LineString([(48, 100), (52, 100)]).covered_by(
        focus_map_detail([shapely.from_wkt(BAY)], NOWHERE, 1).links
    )


def path_lengths(graph, bars):
    lengths = np.hypot(*(graph.before[bars[:, 0]] - graph.before[bars[:, 1]]).T)
    matrix = sparse.csr_array((lengths, bars.T.astype(np.int32)), shape=[len(graph.before)] * 2)
    return csgraph.shortest_path(matrix, directed=False)


@fewer
@given(seeded)
def test_links_between_points_bring_the_dilation_down(rng):
    layer = shapely.points([(rng.random(), rng.random()) for _ in range(30)])
    tau = rng.uniform(1, 4)
    detail = focus_map_detail(layer, NOWHERE, 1, tau)
    graph = Graph(layer, detail.geoms)
    paths = path_lengths(graph, graph.bars(detail.links))
    triangles = spatial.Delaunay(graph.before).simplices
    u, v = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    assert (
        paths[u, v] <= tau * (1 + 1e-9) * np.hypot(*(graph.before[u] - graph.before[v]).T)
    ).all()


@fewer
@given(seeded)
def test_an_infinite_tau_only_ties_loose_parts(rng):
    layer = scenes.any_layer(rng)
    detail = focus_map_detail(layer, NOWHERE, 1, math.inf)
    graph = Graph(layer, detail.geoms)
    parts = len({row.tobytes() for row in np.isfinite(path_lengths(graph, graph.edges))})
    assert len(detail.links.geoms) == parts - 1
    assert np.isfinite(path_lengths(graph, graph.bars(detail.links))).all()
