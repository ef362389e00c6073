"""ST_MinLinkEnclosure is simple, and near the fewest links that a search finds."""

import random

import pytest
import shapely
from hypothesis import assume, given, settings

from tests.routing.checks import checked_enclosure
from tests.routing.scenes import PLACEMENTS, obstacles_in_region, placed, zigzag
from tests.routing.search import fewest_links, inner_points, links
from tests.support import exact
from tests.support.shapes import regular_polygon, rewritten, seeded


@settings(max_examples=settings().max_examples // 2)
@given(seeded)
def test_guarantees(rng):
    placement = rng.choice(PLACEMENTS)
    parts, region = (placed(shape, *placement) for shape in obstacles_in_region(rng))
    assume(parts.is_valid and region.is_valid and exact.covers(region, parts))
    enclosure = checked_enclosure(parts, region)
    assert checked_enclosure(rewritten(rng, parts), rewritten(rng, region)) == enclosure


@pytest.mark.parametrize("count", [1, 2, 3])
def test_links_keep_their_bound_against_a_search(count):
    """The search may cross itself, so it finds no more links than a simple one would."""
    rng, excess = random.Random(count), []
    while len(excess) < 8:
        parts, region = obstacles_in_region(rng)
        polygons = shapely.get_parts(parts)
        if len(polygons) == count and region.contains_properly(parts):
            fewest = fewest_links(region.exterior, region - parts, 9, inner_points(polygons))
            excess.append(links(checked_enclosure(parts, region)) - fewest)
    # Far below the 10 for each part that are promised.
    assert max(excess) <= 2 * count - 1


@pytest.mark.parametrize("turns", [1, 6, 60])
@pytest.mark.parametrize("width", [1, 1e-4])
def test_the_excess_does_not_grow_with_a_corridor_that_is_passed_twice(turns, width):
    """Each bend turns both passes, so no enclosure has fewer than two links for each."""
    line, region = zigzag(turns, width)
    ends = shapely.MultiPoint([line.coords[0], line.coords[-1]]).buffer(width / 4)
    assert 2 * turns <= links(checked_enclosure(ends, region)) <= 2 * turns + 10


def test_a_region_that_leaves_no_room_is_the_enclosure():
    _, region = zigzag(5)
    assert checked_enclosure(region, region).equals(region)


def test_holes_of_the_polygons_are_filled():
    atoll = shapely.union_all([regular_polygon(50, 3) - regular_polygon(50, 2), regular_polygon(9)])
    assert links(checked_enclosure(atoll, regular_polygon(50, 7))) == 3


def test_only_the_part_of_the_region_around_the_polygons_counts():
    home = shapely.box(0, 0, 9, 9)
    region = shapely.MultiPolygon([home, shapely.box(10, 0, 19, 9) - shapely.box(12, 2, 13, 3)])
    assert home.covers(checked_enclosure(shapely.box(4, 4, 5, 5), region))
