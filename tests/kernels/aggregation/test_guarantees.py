"""What holds for every result, worked out with shapely alone."""

import itertools
import math
import random

import geopandas
import numpy as np
import pytest
import shapely
from hypothesis import given, settings

from pg_generalize import aggregate_areas
from tests.kernels.aggregation.shapes import any_problem, bricks, problem_for
from tests.kernels.simplify.layer.checks import segment_users
from tests.kernels.simplify.layer.shapes import cut_out
from tests.support.shapes import rewritten, seeded

fewer = settings(max_examples=settings().max_examples // 3)
WEST, EAST = shapely.box(0, 0, 9, 9), shapely.box(9, 0, 10, 9)


def unshared_length(regions):
    """GEOS's own check of a coverage objects to some holes that touch their shell."""
    users = segment_users(regions)
    assert max(map(len, users.values())) <= 2
    return sum(math.dist(*ends) for ends, found in users.items() if len(found) == 1)


@given(seeded)
def test_every_guarantee(rng):
    problem = any_problem(rng)
    rows = problem.solve(effort=rng.choice([0, 0.01, 0.2]))
    regions = np.array([row.geom for row in rows])
    whole = shapely.union_all(problem.geoms)
    assert {region.geom_type for region in regions} == {"Polygon"}
    assert shapely.is_valid(regions).all()
    assert shapely.union_all(regions).equals(whole)
    assert unshared_length(regions) == pytest.approx(whole.length)

    pieces, members = problem.pieces()
    inner, areas = shapely.point_on_surface(pieces), shapely.area(pieces)
    for row in rows:
        inside = shapely.contains(row.geom, inner)
        assert row.geom.area == pytest.approx(areas[inside].sum())
        assert row.members == sorted(set(members[inside]))
        olds = [problem.classes[member] for member in members[inside]]
        assert row.class_ in olds
        changes = [problem.distance(old, row.class_) for old in olds]
        assert row.class_change == pytest.approx(areas[inside] @ changes)
        if row.geom.area < problem.least_area(row.class_) * (1 - 1e-12):
            assert shapely.equals(row.geom, shapely.get_parts(whole)).any()
    for first, second in itertools.combinations(rows, 2):
        if first.class_ == second.class_:
            assert (first.geom & second.geom).length == 0


@fewer
@given(seeded)
def test_the_order_and_spelling_of_the_members_do_not_matter(rng):
    problem = any_problem(rng)
    order = rng.sample(range(len(problem.geoms)), len(problem.geoms))
    shuffled = problem.solve(
        geoms=[None, *(rewritten(rng, problem.geoms[member]) for member in order)],
        classes=[None, *(problem.classes[member] for member in order)],
        effort=0.1,
    )
    assert [(row.geom.wkb, *row[1:]) for row in problem.solve(effort=0.1)] == [
        (geom.wkb, name, sorted(order[member - 1] for member in members), change)
        for geom, name, members, change in shuffled
    ]


@fewer
@given(seeded)
def test_neighbours_that_agree_only_up_to_rounding_are_merged(rng):
    exact, turned = cut_out(rng)
    problem = problem_for(rng, turned)
    regions = [row.geom for row in problem.solve(effort=0.1)]
    assert shapely.is_valid(regions).all()
    assert unshared_length(regions) == pytest.approx(shapely.union_all(regions).length)
    assert sum(shapely.area(regions)) == pytest.approx(sum(shapely.area(exact)))


@pytest.mark.parametrize("power", [-200, -20, 200])
def test_the_unit_does_not_matter(power):
    problem, scale = problem_for(random.Random(3), bricks(random.Random(8))), 2.0**power
    scaled = problem.solve(
        geoms=shapely.transform(problem.geoms, lambda xy: xy * scale),
        min_area=20 * scale**2,
        compactness=None,
        class_min_areas=None,
    )
    rows = problem.solve(min_area=20, compactness=math.sqrt(20) / 60, class_min_areas=None)
    assert 1 < len(rows) < len(problem.geoms)
    assert [row[1:3] for row in scaled] == [row[1:3] for row in rows]


def test_an_area_of_exactly_min_area_is_enough():
    assert len(aggregate_areas([WEST, EAST], ["a", "b"], 9, 0)) == 2
    assert len(aggregate_areas([WEST, EAST], ["a", "b"], 9.001, 0)) == 1
    assert len(aggregate_areas([WEST, EAST], ["a", "b"], 50, 0, None, {"b": 9})) == 2


def test_polygons_that_touch_at_a_point_are_islands():
    rows = aggregate_areas([WEST, EAST, shapely.box(10, 9, 11, 10)], ["a", "b", "a"], 1000)
    assert [(row.members, row.class_) for row in rows] == [([0, 1], "a"), ([2], "a")]


def lifted(box, dimensions, *values):
    ring = ", ".join(" ".join(map(str, (*xy, *values))) for xy in box.exterior.coords)
    return shapely.from_wkt(f"POLYGON {dimensions} (({ring}))")


def test_a_region_takes_z_and_m_from_its_own_members():
    geoms = [
        lifted(WEST, "ZM", 1, 2),
        lifted(EAST, "M", 3),
        lifted(shapely.box(0, 9, 10, 20), "Z", 4),
    ]
    merged, apart = (row.geom for row in aggregate_areas(geoms, ["a", "a", "b"], 5, tau=1))
    assert (merged.has_z, merged.has_m, apart.has_z, apart.has_m) == (False, True, True, False)
    assert set(shapely.get_coordinates(apart, include_z=True)[:, 2]) == {4}
    for x, _, m in shapely.get_coordinates(merged, include_m=True):
        assert m in {0: [2], 9: [2, 3], 10: [3]}[x]


def test_a_long_chain_of_pieces():
    cells = [shapely.box(x, 0, x + 1, 1) for x in range(3000)]
    rows = aggregate_areas(cells, ["a"] * 2990 + ["b", "c"] * 5, 500, effort=0.1)
    assert [(row.geom.area, row.class_, row.class_change) for row in rows] == [(3000, "a", 10)]


def test_python_takes_codes_and_keeps_their_type():
    (row,) = aggregate_areas([WEST, EAST], np.array([41, 11]), 20, None, {41: {11: 0.01}}, {11: 30})
    assert row[1:] == (11, [0, 1], pytest.approx(0.81))


def test_a_geodataframe_gives_a_geodataframe():
    cover = geopandas.GeoDataFrame({"code": [41, 11]}, [7, 3], geometry=[WEST, EAST], crs=5070)
    result = aggregate_areas(cover.geometry, cover.code, 20)
    assert result.crs == cover.crs
    assert result["members"].tolist() == [[7, 3]]
    assert result["class"].tolist() == [41]
    assert result.geometry.area.tolist() == [90]


@pytest.mark.parametrize(
    "wrong",
    [
        {"geoms": WEST},
        {"classes": "ab"},
        {"class_distances": "{}"},
        {"class_min_areas": {"a": "1"}},
    ],
)
def test_python_names_an_argument_of_the_wrong_type(wrong):
    with pytest.raises(TypeError, match=next(iter(wrong))):
        aggregate_areas(**{"geoms": [WEST, EAST], "classes": ["a", "b"], "min_area": 1} | wrong)
