import itertools
import math
import random

import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pg_generalize import shortcut_hull_detail, shortcut_lambda
from tests.kernels.shortcut import brute_force
from tests.support.compiled import probes
from tests.support.shapes import cell_polygons, largest_part, seeded, simple_polygon

MODES = [("outer", True), ("outer", False), ("inner", True)]
SQUEEZE = 1 / 1024


def random_lambda(rng, size):
    return shortcut_lambda(size * 10 ** rng.uniform(-2, 0.3))


@pytest.mark.parametrize(("side", "allow_holes"), MODES)
@given(rng=seeded, on_grid=st.booleans())
@settings(max_examples=settings().max_examples // 2)
def test_small_polygons_match_a_listing_of_all_hulls(side, allow_holes, rng, on_grid):
    polygon = simple_polygon(rng, rng.randint(4, 8 if side == "inner" else 11), 6, on_grid)
    lam = random_lambda(rng, 6)
    expected = brute_force.cost_by_listing(polygon, lam, side, allow_holes)
    for method in ("exact", "auto"):
        found = shortcut_hull_detail(polygon, lam, side, allow_holes, method)
        assert found.cost == pytest.approx(expected, rel=1e-9)
        assert found.optimal


def lagoons(rng):
    """Land around a winding water with wide and narrow parts, open to the sea or not."""
    water = simple_polygon(rng, rng.randint(20, 50))
    if rng.random() < 0.3:
        return shapely.Polygon(shapely.box(-9, -9, 109, 109).exterior, [water.exterior])
    return largest_part(shapely.box(-9, -9, 109, 90).difference(water))


def larger_case(rng, side):
    if rng.random() < 0.25:
        polygon = largest_part(cell_polygons(rng, 6, 0.65))
        polygon = shapely.transform(polygon, lambda xy: 16 * xy)
        return polygon if side == "outer" else shapely.Polygon(polygon.exterior)
    return lagoons(rng) if side == "outer" else simple_polygon(rng, rng.randint(20, 50))


@pytest.mark.parametrize(("side", "allow_holes"), MODES)
def test_the_optimum_is_found_from_a_poor_triangulation(side, allow_holes):
    """Delaunay edges are nearly always optimal, and would hide a fault of the exact program."""
    rng = random.Random(5)
    rounds = settings().max_examples // 2
    improved = 0
    for _ in range(rounds):
        polygon = larger_case(rng, side)
        lam = shortcut_lambda(10 ** rng.uniform(0.4, 1.4))
        stretched = shapely.transform(polygon, lambda xy: xy / [SQUEEZE, 1]).wkb
        exact, restricted = (
            probes.hull_cost_after_squeeze(stretched, SQUEEZE, lam, side == "outer", allow_holes, e)
            for e in (True, False)
        )
        expected = brute_force.cost_by_cubic_program(polygon, lam, side, allow_holes)
        assert exact == pytest.approx(expected, rel=1e-9), (polygon.wkt, lam)
        improved += restricted > exact * (1 + 1e-9)
    assert improved > rounds / 10


def pays_to_open(a, apex, b, radius):
    detour = math.dist(a, apex) + math.dist(apex, b) - math.dist(a, b)
    return shapely.Polygon([a, apex, b]).area > radius * detour


@given(seeded)
@settings(max_examples=settings().max_examples // 2)
def test_a_dam_is_pruned_only_if_a_triangle_behind_it_pays_to_open(rng):
    polygon = rng.choice([lagoons(rng), simple_polygon(rng, 40)])
    radius = 10 ** rng.uniform(0.2, 1.4)
    for corners, weighed, _ in probes.solved_pockets(polygon.wkb, shortcut_lambda(radius)):
        edges = brute_force.diagonals(corners)
        for start, end in edges - weighed:
            assert end == start + 1 or any(
                pays_to_open(corners[start], corners[apex], corners[end], radius)
                for apex in range(start + 1, end)
                if (start, apex) in edges and (apex, end) in edges
            )


@given(seeded)
@settings(max_examples=settings().max_examples // 2)
def test_the_exact_program_chooses_every_shortcut_of_the_hull_itself(rng):
    """The mesh's own edges would make up for a dam or a lake that it overlooked."""
    polygon, lam = lagoons(rng), shortcut_lambda(10 ** rng.uniform(0.2, 1.2))
    rings = shapely.get_rings(shortcut_hull_detail(polygon, lam).geom)
    outline = {frozenset(edge) for ring in rings for edge in itertools.pairwise(ring.coords)}
    for corners, _, chosen in probes.solved_pockets(polygon.wkb, lam):
        assert chosen == {
            (start, end)
            for start, end in itertools.combinations(range(len(corners)), 2)
            if 1 < end - start < len(corners) - 1
            and frozenset([corners[start], corners[end]]) in outline
        }


@given(rng=seeded, on_grid=st.booleans(), allow_holes=st.booleans())
@settings(max_examples=settings().max_examples // 2)
def test_a_small_ring_gets_the_same_hull_as_on_a_mesh(rng, on_grid, allow_holes):
    polygon = simple_polygon(rng, rng.randint(4, 30), 12, on_grid)
    lam = rng.choice([0.5, random_lambda(rng, 12)])
    direct = shortcut_hull_detail(polygon, lam, allow_holes=allow_holes)
    on_mesh = shortcut_hull_detail(polygon, lam, allow_holes=allow_holes, max_edges=1000)
    assert direct.geom.wkb == on_mesh.geom.wkb
    assert direct.cost == pytest.approx(on_mesh.cost, rel=1e-12)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("width", [1, 2**-40])
@pytest.mark.parametrize("lam", [0.9999, 1 - 1e-12, math.nextafter(1, 0)])
def test_a_bay_at_the_least_vertex_is_not_cut_off_from_the_wrong_side(side, width, lam):
    dart = shapely.Polygon([(0, 0), (5, side * width), (10, 0), (5, 2 * side * width)])
    hull = shortcut_hull_detail(dart, lam).geom
    assert hull.normalize() in (dart.normalize(), dart.convex_hull.normalize())
    assert hull == shortcut_hull_detail(dart, lam, max_edges=1000).geom


def free_triangles(shape, side):
    triangles = probes.region_triangles(shape.wkb)
    return [corners for corners, inside in triangles if inside == (side == "inner")]


@pytest.mark.parametrize(("side", "allow_holes"), MODES)
@given(rng=seeded)
def test_several_polygons_match_every_subset_of_the_triangulation(side, allow_holes, rng):
    if rng.random() < 0.5:
        shape = cell_polygons(rng, 3, 0.55)
    else:
        angles = [2 * math.pi * i / 3 + rng.random() for i in range(3)]
        shape = shapely.union_all(
            [
                shapely.transform(
                    simple_polygon(rng, rng.randint(3, 4), 3),
                    lambda xy, a=a: (
                        xy + 1.6 * shapely.get_coordinates(shapely.Point(math.cos(a), math.sin(a)))
                    ),
                )
                for a in angles
            ]
        )
    faces = free_triangles(shape, side)
    assume(0 < len(faces) <= 13)
    lam = random_lambda(rng, 2)
    found = shortcut_hull_detail(shape, lam, side, allow_holes, "delaunay")
    expected = brute_force.best_filling_cost(shape, faces, lam, side, allow_holes)
    assert found.cost == pytest.approx(expected, rel=1e-9)
    assert not found.optimal


@given(seeded)
@settings(max_examples=settings().max_examples // 3)
def test_a_lagoon_between_parts_is_opened_or_filled_at_least_cost(rng):
    """Three walls with narrow gaps: the cheapest cut closes them all and leaves a hole."""
    corners = [(0, 0), (100, 0), (50, 90)]
    walls = []
    for (ax, ay), (bx, by) in zip(corners, corners[1:] + corners[:1], strict=True):
        ends = [rng.uniform(0.01, 0.1), rng.uniform(0.9, 0.99)]
        wall = [(ax + t * (bx - ax), ay + t * (by - ay)) for t in ends]
        bulge = rng.uniform(0.05, 0.3)
        tip = ((ax + bx) / 2 + bulge * (by - ay), (ay + by) / 2 - bulge * (bx - ax))
        walls.append(shapely.Polygon([*wall, tip]))
    shape = shapely.MultiPolygon(walls)
    faces = free_triangles(shape, "outer")
    lam = shortcut_lambda(rng.uniform(2, 20))
    expected = brute_force.best_filling_cost(shape, faces, lam, allow_holes=False)
    assert shortcut_hull_detail(shape, lam, allow_holes=False).cost == pytest.approx(expected)
