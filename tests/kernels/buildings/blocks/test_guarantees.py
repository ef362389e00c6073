import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from shapely import affinity, box

from pg_generalize import building_blocks
from tests.kernels.buildings.blocks.checks import checked
from tests.kernels.buildings.checks import assert_square
from tests.kernels.buildings.shapes import house
from tests.support.compiled import patched
from tests.support.shapes import any_polygons, regular_polygon, rewritten, seeded

fewer = settings(max_examples=settings().max_examples // 6)


def turned(shapes, angle):
    moved = (affinity.rotate(shape, angle, (0, 0)) for shape in shapes)
    return [affinity.translate(shape, 385_000, 6_672_000) for shape in moved]


def plots(rng, count):
    """Boxes on a grid, so they share walls, touch and overlap."""
    corners = [(rng.randint(0, 40), rng.randint(0, 40)) for _ in range(count)]
    return [box(x, y, x + rng.randint(2, 12), y + rng.randint(2, 12)) for x, y in corners]


def any_building(rng):
    shape = rng.choice(
        [
            lambda: house(rng, rng.randint(0, 3)),
            lambda: box(0, 0, rng.uniform(1, 20), rng.uniform(1, 9)),
            lambda: regular_polygon(rng.randint(3, 24), rng.uniform(1, 8)),
            lambda: any_polygons(rng),
        ]
    )()
    if shape.geom_type == "Polygon" and not shape.interiors:
        shape = affinity.rotate(shape, rng.choice([0, rng.gauss(0, 3), rng.uniform(0, 90)]))
    return affinity.translate(shape, rng.randint(0, 50), rng.randint(0, 50))


def any_town(rng):
    count = rng.randint(1, 12)
    if rng.random() < 0.5:
        town = [any_building(rng) for _ in range(count)]
    else:
        town = plots(rng, count)
        town = turned(town, rng.uniform(0, 90)) if rng.random() < 0.6 else town
    town += rng.choice([[], [None, shapely.Polygon()], town[:1]])
    return rng.sample(town, len(town))


def any_gap(rng):
    return rng.choice([0, 5, 300, *[10 ** rng.uniform(-0.5, 1.4)] * 7])


def any_tolerance(rng):
    return rng.choice([None, None, None, 0, math.inf, 10 ** rng.uniform(-1, 1.3)])


def any_barriers(rng, town):
    west, south, east, north = shapely.total_bounds(town)

    def point():
        return round(rng.uniform(west, east)), round(rng.uniform(south, north))

    lines = [shapely.LineString([point(), point(), point()]) for _ in range(rng.randint(1, 3))]
    return shapely.GeometryCollection([*lines, shapely.Point(point())])


@fewer
@given(seeded)
def test_any_town(rng):
    checked(any_town(rng), any_gap(rng), any_tolerance(rng))


@fewer
@given(seeded)
def test_any_town_with_barriers(rng):
    town = any_town(rng)
    checked(town, any_gap(rng), any_tolerance(rng), any_barriers(rng, town))


@fewer
@given(seeded)
def test_groups_that_wait_for_a_later_pass_are_merged_too(rng):
    with patched("buildings.blocks.merging", LARGEST_UNION=1):
        checked(any_town(rng), any_gap(rng), any_tolerance(rng))


@fewer
@given(seeded)
def test_nothing_narrow_is_left_before_simplifying(rng):
    gap = rng.uniform(1, 15)
    shapes = [block.geom for block in checked(any_town(rng), gap, 0)]
    distances = shapely.distance(np.array(shapes)[:, None], shapes)
    assert (distances[np.triu_indices(len(shapes), 1)] > gap * (1 - 1e-6)).all()
    for yard in (shapely.Polygon(ring) for shape in shapes for ring in shape.interiors):
        assert shapely.maximum_inscribed_circle(yard, gap / 500).length > 0.49 * gap


@fewer
@given(seeded)
def test_square_buildings_give_square_blocks(rng):
    town = turned(plots(rng, rng.randint(2, 12)), rng.choice([0, rng.uniform(0, 90)]))
    for block in checked(town, rng.uniform(1, 12)):
        assert_square(block.geom, 0.5)


@fewer
@given(seeded)
def test_neither_order_nor_spelling_matters(rng):
    town, gap = [shape for shape in any_town(rng) if shape], any_gap(rng)
    order = rng.sample(range(len(town)), len(town))
    others = building_blocks([rewritten(rng, town[index]) for index in order], gap)
    assert [(b.geom, sorted(order[i] for i in b.members)) for b in others] == building_blocks(
        town, gap
    )


HOUSE = box(0, 0, 10, 10)


@pytest.mark.parametrize(("gap", "count"), [(5, 2), (5.001, 1), (math.inf, 1)])
@pytest.mark.parametrize("other", [box(15, 0, 25, 10), box(13, 14, 25, 25)])
def test_buildings_merge_below_the_gap(other, gap, count):
    assert len(checked([HOUSE, other], gap)) == count


def test_a_join_prolongs_a_slanting_front():
    row = [affinity.skew(box(x, 0, x + 10, 10), 0, 20, (0, 0)) for x in (0, 14)]
    (block,) = checked(row, 6, 0)
    assert len(block.geom.exterior.coords) == 5
    assert block.geom.area == pytest.approx(240)


def test_a_crossing_of_alleys_is_closed():
    quarters = [box(x, y, x + 10, y + 10) for x in (0, 13) for y in (0, 14)]
    assert checked(quarters, 5, 0) == [(box(0, 0, 23, 24).normalize().reverse(), [0, 1, 2, 3])]


@pytest.mark.parametrize("other", [box(10, 10, 20, 20), box(13, 14, 25, 25), box(9.7, 16, 20, 25)])
def test_a_neck_stays_wide_enough_to_see(other):
    (block,) = checked([HOUSE, other], 10)
    assert block.geom.buffer(-1.3).geom_type == "Polygon"


@pytest.mark.parametrize(("gap", "yards"), [(9.9, 1), (10.3, 0)])
def test_a_yard_is_as_wide_as_its_largest_disc(gap, yards):
    court = box(-20, -20, 50, 50) - regular_polygon(3, 10)
    assert len(checked([court], gap, 0)[0].geom.interiors) == yards


def test_a_shed_in_a_closed_yard_belongs_to_the_block():
    court = box(-20, -20, 50, 50) - shapely.Polygon([(0, 0), (20, 0), (0, 15)])
    (block,) = checked([court, box(4, 4, 5, 5)], 11)
    assert (block.geom.area, block.members) == (4900, [0, 1])


@pytest.mark.parametrize(
    ("barriers", "areas"),
    [
        ("LINESTRING(12 -5,12 40)", [300, 300]),
        ("LINESTRING(10 -5,10 40)", [300, 300]),
        ("LINESTRING(12 -5,12 8)", [680]),
        ("POINT(12 15)", [704]),
        ("LINESTRING(2 -5,2 40)", [720]),
    ],
)
def test_a_join_stops_short_of_a_barrier(barriers, areas):
    pair = [box(0, 0, 10, 30), box(14, 0, 24, 30)]
    blocks = checked(pair, 8, 0, shapely.from_wkt(barriers))
    assert [block.geom.area for block in blocks] == pytest.approx(areas)


def test_simplifying_does_not_cross_a_barrier():
    bent = box(0, 0, 30, 30) - box(27, 27, 30, 30)
    assert checked([bent], 1, 4)[0].geom.area == 900
    assert checked([bent], 1, 4, shapely.LineString([(26, 32), (32, 26)]))[0].geom.area == 810


def test_simplifying_does_not_swallow_a_neighbour():
    bent = box(0, 0, 30, 30) - box(25, 25, 30, 30)
    assert len(checked([bent, box(27, 27, 29, 29)], 1, 6)) == 2


@pytest.mark.parametrize("gap", [1, 3])
def test_a_neck_as_thin_as_rounding_holds(gap):
    dumbbell = box(0, -5, 10, 5) | box(10, 0, 40, 1e-15) | box(40, -5, 50, 5)
    town = [affinity.rotate(shape, 21, (0, 0)) for shape in (dumbbell, box(20, 0.5, 25, 8))]
    (block,) = building_blocks(town, gap, 0)
    assert block.geom.is_valid
    assert (block.geom.area, block.members) == (pytest.approx(240), [0, 1])


def test_a_link_stays_on_the_globe():
    pair = [
        shapely.Polygon([(180, 0), (175, -1), (176, -6)]),
        shapely.Polygon([(180, 1), (176, 9), (175, 6)]),
    ]
    assert box(-180, -90, 180, 90).covers(checked(pair, 2)[0].geom)


def test_too_many_walls_near_each_other_are_a_limit():
    towers = [affinity.translate(regular_polygon(20_000), x) for x in (0, 2.5)]
    with (
        patched("buildings.blocks.builder", STEPS=-75_000_000),
        pytest.raises(RuntimeError, match="smaller gap"),
    ):
        building_blocks(towers, 1)
