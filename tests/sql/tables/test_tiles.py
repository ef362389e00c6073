"""Pyramids keep shared borders, and generalize_tiles takes any operation in pixels."""

import json
import math

import pytest
import shapely

from tests.sql.tables.mosaic import assert_same_coverage, create_mosaic, mosaic, shapes
from tests.sql.tables.workspace import ROWS

EDGE = 20037508.342789244


def pixel(zoom):
    return 2 * math.pi * 6378137 / 256 / 2**zoom


def tiles(space, min_zoom, max_zoom, operation=None, arguments=None, source="source"):
    named = {"operation": operation} if operation else {}
    named |= {"arguments": json.dumps(arguments)} if arguments else {}
    return space.call("public.generalize_tiles", source, "target", min_zoom, max_zoom, **named)


def in_cells(space, procedure, min_zoom, max_zoom):
    """The procedures take 4,000 rows at once, which would make a test of their seams slow."""
    request = f"""('{procedure}', 'mosaic', 'target', NULL, NULL, 'ST_SimplifyLayer', '{{}}', 4,
        {min_zoom}, {max_zoom}, 'both')"""
    assert space.row(f"CALL _pgg_tables.table_work(NULL, NULL, {request})") == (None,)
    assert space.value("count(*) FROM target_pgg_cut") > 5


def test_two_neighbours_do_not_part(space):
    given = shapely.from_wkt(
        [
            "POLYGON((0 0,5000 0,5600 1500,4500 3000,5500 4500,4600 6000,5000 8000,0 8000,0 0))",
            "POLYGON((5000 0,11000 1000,9000 8000,5000 8000,4600 6000,5500 4500,4500 3000,"
            "5600 1500,5000 0))",
        ]
    )
    create_mosaic(space, given)
    space.pyramid(0, 9, source="mosaic")
    for zoom in range(10):
        assert_same_coverage(shapes(space, where=f"zoom = {zoom}"), given)
    assert space.value("sum(ST_NPoints(geom)) FROM target WHERE zoom = 7") < 18


def test_every_level_is_a_coverage_with_all_its_rings(space):
    given = mosaic(10)
    create_mosaic(space, given)
    in_cells(space, "generalize_pyramid", 11, 17)
    for zoom in range(11, 18):
        found = shapes(space, where=f"zoom = {zoom}")
        assert_same_coverage(found, given)
        assert max(shapely.hausdorff_distance(found, given)) <= pixel(zoom) / 2 * (1 + 1e-9)
        assert min(shapely.area(found)) > 0


def test_tiles_merge_what_is_smaller_than_a_pixel(space):
    given = mosaic(10)
    create_mosaic(space, given)
    in_cells(space, "generalize_tiles", 10, 15)
    counts = []
    for zoom in range(11, 16):
        found = shapes(space, where=f"zoom = {zoom} AND NOT ST_IsEmpty(geom)")
        assert_same_coverage(found, given)
        assert min(shapely.area(shapely.get_parts(found))) >= pixel(zoom) ** 2
        counts.append(len(found))
    assert counts == sorted(counts)
    assert (counts[0], counts[-1]) == (1, 100)
    assert shapes(space, where="zoom = 10 AND NOT ST_IsEmpty(geom)") == []


def test_a_vertex_inside_a_neighbours_edge_stays_there_in_web_mercator(space):
    """Bricks in UTM: each corner lies in the middle of an edge of the next course."""
    given = [
        shapely.box(x, y, x + 2000, y + 1000)
        for course, y in enumerate(range(7_000_000, 7_010_000, 1000))
        for x in range(400_000 + 700 * (course % 2), 416_000, 2000)
    ]
    create_mosaic(space, given, srid=32635)
    in_cells(space, "generalize_pyramid", 8, 10)
    for zoom in range(8, 11):
        assert_same_coverage(shapes(space, where=f"zoom = {zoom}"), given)


def test_the_two_sides_of_the_antimeridian_meet(space):
    coast = [(179.9 - math.sin(i) / 50, 60 + i / 20) for i in range(21)]
    east = shapely.Polygon([(180, 60), (180, 61), *coast[::-1]])
    create_mosaic(space, [east, shapely.transform(east, lambda xy: xy * [-1, 1])], srid=4326)
    space.pyramid(0, 6, source="mosaic")
    for zoom in range(7):
        cuts = [
            sorted({y for x, y in shapely.get_coordinates(side) if abs(x) == EDGE})
            for side in shapes(space, where=f"zoom = {zoom}")
        ]
        assert cuts[0] == cuts[1]
        assert len(cuts[0]) == 2


@pytest.mark.parametrize(
    ("operation", "arguments", "in_metres"),
    [
        ("ST_MinLinkSimplify", {"tolerance": 2, "side": "outer"}, "geom, 2 * px, 'outer'"),
        ("ST_ShortcutHull", {"lambda": 0.5}, "geom, 0.5 * px / (0.5 + 0.5 * px)"),
        ("ST_SimplifyBuilding", {"tolerance": {"column": "id"}}, "geom, id * px"),
    ],
)
def test_lengths_are_pixels(space, operation, arguments, in_metres):
    assert tiles(space, 16, 20, operation, arguments) == (ROWS, 0, 0)
    expected = f"""SELECT id, zoom, ST_Multi({operation}({in_metres}))
        FROM source, generate_series(16, 20) zoom, _pgg_tables.pixel(zoom) px"""
    assert space.rows("SELECT id, zoom, geom FROM target") == space.rows(expected)
    assert space.value("_pgg_tables.pixel(16)") == pytest.approx(pixel(16))
    assert space.value("count(DISTINCT ST_NPoints(geom)) FROM target") > 1
    assert tiles(space, 16, 20, operation, arguments) == (0, 0, 0)


def test_a_set_has_parts_at_each_level(space):
    call = "ST_SplitAtNecks", {"tau": 1.5, "min_area": 20}
    assert tiles(space, 16, 19, *call) == (ROWS, 0, 0)
    parts = space.run("SELECT max(part) FROM target WHERE id = 1 GROUP BY zoom ORDER BY zoom")
    (coarsest,), *_, (finest,) = parts
    assert coarsest == 1 < finest
    space.run("DELETE FROM target WHERE id = 1 AND zoom = 19 AND part = 2")
    assert tiles(space, 16, 19, *call) == (1, 0, 0)


def test_blocks_grow_as_the_zoom_falls(space):
    assert tiles(space, 14, 16, "ST_BuildingBlocks", {"gap": 2}) == (ROWS, 0, 0)
    blocks = space.run("SELECT zoom, count(*), sum(cardinality(members)) FROM target GROUP BY 1")
    assert sorted(blocks) == [(14, 1, ROWS), (15, ROWS, ROWS), (16, ROWS, ROWS)]
    assert space.value("target_tile(14, 8192, 8191)")
    assert tiles(space, 14, 16, "ST_BuildingBlocks", {"gap": 2}) == (0, 0, 0)


def test_geography_follows_great_circles(space):
    space.run("""CREATE TABLE flights AS
        SELECT 1 id, 'LINESTRING(170 60, -170 60)'::geography(LineString) geom;
        ALTER TABLE flights ADD PRIMARY KEY (id)""")
    assert tiles(space, 4, 4, source="flights") == (1, 0, 0)
    (route,) = shapes(space)
    assert len(route.geoms) == 2
    top = math.atan(math.tan(math.radians(60)) / math.cos(math.radians(10)))
    assert route.bounds[3] == pytest.approx(6378137 * math.asinh(math.tan(top)), abs=pixel(4))


def test_refusals(space):
    twin = "ST_MinLinkSimplifyGeo", {}
    error = space.refused("22023", "measured in pixels", lambda: tiles(space, 0, 1, *twin))
    assert "Use ST_MinLinkSimplify," in error.message_hint
    negative = {"tolerance": -2}
    space.refused("22023", "at least 0, got -2$", lambda: tiles(space, 0, 1, arguments=negative))
