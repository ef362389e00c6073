"""Rows on their way into Web Mercator, against pyproj and against points on either side."""

import re
from functools import cache

import numpy as np
import psycopg
import pyproj
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.database import literal

SIDE = 20037508.342789244
SPHERE = pyproj.Geod(a=1, b=1)
SEEDS = st.integers(0, 2**32)
SOME = settings(max_examples=settings().max_examples // 40)
# A centre and a size in the SRID's own units, so that shapes meet the antimeridian and the poles.
PLACES = {
    4326: ((180, 50), 39),
    4269: ((180, 50), 39),
    3857: ((SIDE, 0.8 * SIDE), 1e7),
    3031: ((0, 0), 3e6),
    3413: ((0, 0), 1.5e7),
    3832: ((3e6, 0), 5e6),
    2065: ((1.1e6, 7e5), 2e5),  # Its axes are mirrored.
}


@cache
def transformer(source, target):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform


def half_pixel(zoom):
    return SIDE / 256 / 2**zoom


def image(db, shape, srid=4326, zoom=8, kind="geometry"):
    shape = shapely.from_wkt(shape) if isinstance(shape, str) else shape
    given = f"{literal(shapely.set_srid(shape, srid))}::{kind}"
    return db.value(f"_pgg_tables.to_mercator({given}, %s)", half_pixel(zoom))


def image_as_text(db, ewkt):
    result = f"_pgg_tables.to_mercator({literal(ewkt)}, 1)"
    return db.value(f"ST_AsText(ST_Simplify(ST_Transform({result}, 4326), 1e-4), 2)")


def in_degrees(shape):
    return shapely.transform(shape, transformer(3857, 4326), interleaved=False)


def heights_at(shape, x):
    return {y for at, y in shapely.get_coordinates(shape) if at == x}


def cells(rng, srid):
    """A coverage of a few polygons with long edges. One may have a hole that another fills."""
    centre, size = PLACES[srid]
    corners = shapely.multipoints(centre + size * rng.uniform(-1, 1, (7, 2)))
    triangles = shapely.get_parts(shapely.delaunay_triangles(corners))
    island = shapely.Polygon(
        np.array(triangles[0].exterior.coords) / 2 + np.array(triangles[0].centroid.coords) / 2
    )
    rows = [island, triangles[0] - island, *triangles[1:3], shapely.union_all(triangles[3:])]
    return [shapely.reverse(row) if rng.random() < 0.5 else row for row in rows]


def scattered(rng, near):
    """Points of the map, half of them in the box of a shape."""
    west, south, east, north = near.bounds
    inside = rng.uniform((west, south), (east, north), (150, 2))
    return np.vstack([inside, rng.uniform(-SIDE, SIDE, (150, 2))])


@pytest.mark.parametrize(
    ("srid", "ends"),
    [
        (4326, [(-120, 42), (-114.6, 35)]),
        (4326, [(-30, -40), (30, 40)]),  # The middle of its image is on the chord.
        (5070, [(-2e6, 1e6), (2e6, 3e6)]),
        (3031, [(-2e6, 7e5), (2e6, 6e5)]),
        (32635, [(3e5, 6.6e6), (3.09e5, 6.601e6)]),
    ],
)
@pytest.mark.parametrize("zoom", [0, 16])
def test_a_long_edge_follows_its_image(db, srid, ends, zoom):
    line = shapely.LineString(ends)
    result = image(db, line, srid, zoom)
    true = np.linspace(*ends, 97)
    true = shapely.points(*transformer(4326, 3857)(*transformer(srid, 4326)(*true.T)))
    assert shapely.distance(true, result).max() < 1.1 * min(half_pixel(zoom) / 8, 4)
    assert len(result.coords) < (2500 if zoom == 0 else 16_000)
    assert image(db, line.reverse(), srid, zoom) == result.reverse()


def test_the_deepest_zoom_asks_for_no_more_than_a_millimetre(db):
    line = "LINESTRING(-120 42,-119.5 41.5)"
    result = image(db, line, zoom=30)
    true = shapely.points(*transformer(4326, 3857)(*np.linspace((-120, 42), (-119.5, 41.5), 97).T))
    assert shapely.distance(true, result).max() < 0.0011
    assert result == image(db, line, zoom=24)


@pytest.mark.parametrize("zoom", [0, 14, 30])
@pytest.mark.parametrize("srid", [4326, 32635])
def test_a_building_is_only_transformed(db, srid, zoom):
    house = "ST_Rotate(ST_Expand(ST_Point(0, 0, 32635), 15), 1)"
    house = f"ST_Transform(ST_Translate({house}, 385000, 6672000), {srid})"
    plain = db.value(f"ST_Transform(ST_Transform({house}, 4326), 3857)")
    assert db.value(f"_pgg_tables.to_mercator({house}, %s)", half_pixel(zoom)) == plain


@pytest.mark.parametrize("srid", PLACES)
@SOME
@given(seed=SEEDS)
def test_a_coverage_stays_one_and_covers_the_same_points(db, srid, seed):
    rng = np.random.default_rng(seed)
    rows = cells(rng, srid)
    results = [image(db, row, srid, 4) for row in rows]
    assert shapely.is_valid(results).all()
    assert shapely.coverage_is_valid([result for result in results if not result.is_empty])
    whole = shapely.GeometryCollection(results)
    if whole.is_empty:
        return
    assert np.abs(whole.bounds).max() <= SIDE
    assert heights_at(whole, SIDE) == heights_at(whole, -SIDE)
    places = scattered(rng, whole)
    x, y = places.T if srid == 3857 else transformer(3857, srid)(*places.T)
    turn = {4326: 360, 4269: 360, 3857: 2 * SIDE}.get(srid, 0)
    near = 300 if srid == 2065 else 10  # Two builds of PROJ may choose different datum shifts.
    usable = np.ones(len(x), bool) if srid != 2065 else np.arange(len(x)) < 150
    for row, result in zip(rows, results, strict=True):
        expected = shapely.contains_xy(row, x, y) | shapely.contains_xy(row, x + turn, y)
        wrong = places[usable & (expected != shapely.contains_xy(result, *places.T))]
        assert (shapely.distance(shapely.points(wrong), result.boundary) < near).all()


@pytest.mark.parametrize("size", [1e-3, 1, 300])
def test_a_small_row_and_a_large_one_share_their_border(db, size):
    """They take different ways through the function."""
    border = [(4e5, 6.6e6), (4e5 + 3 * size, 6.6e6 + 11 * size), (4e5, 6.6e6 + 20 * size)]
    small = image(db, shapely.Polygon(border), 32635, 14)
    large = image(db, shapely.Polygon([*border, (9e5, 7e6), (9e5, 6e6)]), 32635, 14)
    assert shapely.coverage_is_valid([small, large])
    assert (small & large).length > 20 * size


@pytest.mark.parametrize(
    ("srid", "kind"), [(4326, "geometry"), (3413, "geometry"), (4326, "geography")]
)
@pytest.mark.parametrize("share", [0.37, 0.61, 0.83])
def test_a_needle_between_two_rows_stays_open(db, srid, kind, share):
    """For its first kilometres it is narrower than a chord may stray."""
    tip, far, left, right = np.array([(21.3, 61.7), (29.1, 56.2), (29, 62), (21, 56)])
    if kind == "geography":
        near = SPHERE.npts(*tip, *far, 99)[round(100 * share)]
    else:
        tip, far, left, right = (
            np.array(transformer(4326, srid)(*place)) for place in (tip, far, left, right)
        )
        near = tip + share * (far - tip)
    near = near + 1e-4 * (left - right)
    rings = [(tip, far, near), (tip, near, left), (tip, right, far)]
    results = [image(db, shapely.Polygon(ring), srid, 4, kind) for ring in rings]
    assert [result.geom_type for result in results] == ["Polygon"] * 3
    assert shapely.coverage_is_valid(results)


@SOME
@given(seed=SEEDS)
def test_geography_has_great_circles_and_takes_the_smaller_side(db, seed):
    """In a gnomonic projection they are straight."""
    rng = np.random.default_rng(seed)
    lon, lat = rng.choice([180, -170, 10]), rng.choice([90, -90, 70, -60, 0])
    plane = pyproj.Proj(proj="gnom", lon_0=lon, lat_0=lat, R=1e6)
    rows = cells(rng, 3031)
    lonlat = shapely.transform(rows, lambda *xy: plane(*xy, inverse=True), interleaved=False)
    results = [image(db, row, zoom=4, kind="geography") for row in lonlat]
    assert shapely.is_valid(results).all()
    assert shapely.coverage_is_valid([result for result in results if not result.is_empty])
    whole = shapely.GeometryCollection(results)
    assert heights_at(whole, SIDE) == heights_at(whole, -SIDE)
    places = scattered(rng, whole)
    x, y = plane(*transformer(3857, 4326)(*places.T))
    for row, result in zip(rows, results, strict=True):
        wrong = places[shapely.contains_xy(row, x, y) != shapely.contains_xy(result, *places.T)]
        assert (shapely.distance(shapely.points(wrong), result.boundary) < 10).all()


def test_a_flight_follows_its_great_circle_across_the_antimeridian(db):
    result = image(db, "LINESTRING(140 36, -122 38)", zoom=14, kind="geography")
    true = shapely.points(*transformer(4326, 3857)(*np.array(SPHERE.npts(140, 36, -122, 38, 99)).T))
    assert shapely.distance(true, result).max() < half_pixel(14) / 7
    west, east = result.geoms
    assert (west.coords[-1][0], east.coords[0]) == (SIDE, (-SIDE, west.coords[-1][1]))


BAND = 85.0511287798066
ANTARCTICA = "POLYGON((-180 -90,180 -90,180 -70,90 -70,0 -70,-90 -70,-180 -70,-180 -90))"


@pytest.mark.parametrize(
    ("ewkt", "boxes"),
    [
        (
            "ST_MakeEnvelope(170, 10, 180.000001, 20, 4326)",
            [(170, 10, 180, 20), (-180, 10, -179.999999, 20)],
        ),
        ("ST_MakeEnvelope(170, 10, 180.0000000000001, 20, 4326)", [(170, 10, 180, 20)]),
        ("ST_MakeEnvelope(180, 10, 190, 20, 4326)", [(-180, 10, -170, 20)]),
        ("ST_MakeEnvelope(-190, 10, -180, 20, 4326)", [(170, 10, 180, 20)]),
        ("ST_MakeEnvelope(0, 10, 360, 20, 4326)", [(-180, 10, 180, 20)]),
        ("ST_MakeEnvelope(0, 10, 360, 20, 4269)", [(-180, 10, 180, 20)]),
        ("ST_MakeEnvelope(0, -90, 360, 90, 4326)", [(-180, -BAND, 180, BAND)]),
        ("ST_MakeEnvelope(-180, -90, 180, 90, 4326)", [(-180, -BAND, 180, BAND)]),
        (
            "ST_Transform(ST_MakeEnvelope(-180, -90, 180, 90, 4326), 4087)",
            [(-180, -BAND, 180, BAND)],
        ),
        ("ST_MakeEnvelope(-20037508.343, -3e7, 20037508.343, 0, 3857)", [(-180, -BAND, 180, 0)]),
        (f"'SRID=4326;{ANTARCTICA}'::geometry", [(-180, -BAND, 180, -70)]),
        (
            "ST_Collect(ST_MakeEnvelope(0, 0, 9, 9, 4326), ST_MakeEnvelope(350, 0, 360, 9, 4326))",
            [(-10, 0, 9, 9)],
        ),
    ],
)
def test_boxes(db, ewkt, boxes):
    result = db.value(f"_pgg_tables.to_mercator({ewkt}, 100)")
    assert result.is_valid
    parts = sorted(shapely.get_parts(in_degrees(result)), key=lambda part: -part.area)
    assert [part.bounds for part in parts] == [pytest.approx(box, abs=1e-9) for box in boxes]
    assert [part.area for part in parts] == pytest.approx([part.envelope.area for part in parts])


@pytest.mark.parametrize("srid", [3031, 6933, 4326])
@pytest.mark.parametrize("turned", [False, True])
def test_antarctica_with_its_slit_to_the_pole(db, srid, turned):
    shape = f"ST_Transform(ST_Segmentize('SRID=4326;{ANTARCTICA}'::geometry, 1), {srid})"
    shape = f"ST_Reverse({shape})" if turned else shape
    shape += "::geography" * (srid == 4326)
    result = db.value(f"_pgg_tables.to_mercator({shape}, 100)")
    assert (result.geom_type, result.is_valid) == ("Polygon", True)
    cap = shapely.box(-180, -BAND, 180, -70)
    assert (in_degrees(result) ^ cap).area < 1e-3 * cap.area


@pytest.mark.parametrize("srid", [3031, 3995])
@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("quadrants", [1, 2, 3])
@pytest.mark.parametrize("first", range(4))
def test_sectors_that_meet_at_a_pole(db, srid, turned, quadrants, first):
    rim = [(2e6, 0), (0, 2e6), (-2e6, 0), (0, -2e6)] * 2
    sector = shapely.Polygon([(0, 0)] * (quadrants != 2) + rim[first : first + quadrants + 1])
    result = image(db, sector.reverse() if turned else sector, srid, 0)
    assert result.is_valid
    whole = image(db, shapely.Polygon(rim[:4]), srid, 0)
    assert result.area == pytest.approx(whole.area * quadrants / 4, rel=1e-5)


def test_a_disc_that_holds_both_poles(db):
    db.run("""INSERT INTO spatial_ref_sys (srid, proj4text)
        VALUES (990001, '+proj=aeqd +lat_0=0 +lon_0=0 +R=6371000') ON CONFLICT DO NOTHING""")
    result = image(db, shapely.Point(0, 0).buffer(1.7e7), 990001, 0)
    assert shapely.contains_xy(result, [0, 0, 0.99 * SIDE], [0, 0.99 * SIDE, 0]).tolist() == [
        True,
        True,
        False,
    ]


def test_an_edge_across_a_gap_of_its_projection(db):
    db.run("""INSERT INTO spatial_ref_sys (srid, proj4text)
        VALUES (990002, '+proj=igh +R=6371000') ON CONFLICT DO NOTHING""")
    line = "ST_Transform('SRID=4326;LINESTRING(-90 60, 10 60)'::geometry, 990002)"
    result = in_degrees(db.value(f"_pgg_tables.to_mercator({line}, 100)"))
    assert result.bounds == pytest.approx((-90, 60, 10, 60))


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("LINESTRING M(0 80 0,0 90 10)", "LINESTRING M (0 80 0,0 85.05 5.05)"),
        (
            "LINESTRING ZM(170 0 1 0,190 0 3 8)",
            "MULTILINESTRING ZM ((170 0 1 0,180 0 2 4),(-180 0 2 4,-170 0 3 8))",
        ),
        ("LINESTRING(170 0,180 0,170 0.01)", "LINESTRING(170 0,180 0,170 0.01)"),
        ("LINESTRING(180 0,190 0)", "LINESTRING(-180 0,-170 0)"),
        ("MULTIPOINT(200 1,0 90,180 2)", "MULTIPOINT((-160 1),(180 2))"),
        (
            "GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(0 80,0 88),POLYGON((0 86,1 86,1 87,0 86)))",
            "GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(0 80,0 85.05))",
        ),
    ],
)
def test_lines_and_points(db, given, expected):
    assert image_as_text(db, f"SRID=4326;{given}") == expected


@pytest.mark.parametrize("wkt", ["POINT(0 90)", "LINESTRING(0 86,9 89)", "POLYGON EMPTY"])
def test_nothing_on_the_map(db, wkt):
    assert image(db, wkt).is_empty


def test_a_cut_polygon_keeps_z_and_m(db):
    ring = "170 80 7 170,190 80 7 190,190 90 7 190,170 90 7 170,170 80 7 170"
    points = db.run(f"""SELECT ST_X(ST_Transform(geom, 4326)), ST_Y(geom), ST_Z(geom), ST_M(geom)
        FROM ST_DumpPoints(
            _pgg_tables.to_mercator('SRID=4326;POLYGON ZM(({ring}))'::geometry, 1))""")
    for lon, y, z, m in points:
        assert z == 7
        assert m == pytest.approx(lon % 360) or (abs(lon), y) == (180, SIDE)


@pytest.mark.parametrize(
    ("wkt", "area"),
    [
        ("MULTIPOLYGON(((0 80,9 80,9 88,0 88,0 80)),((5 80,20 80,20 88,5 88,5 80)))", 20),
        ("POLYGON((0 80,9 80,9 88,0 88,0 84,-5 84,0 84,0 80))", 9),
        ("POLYGON((0 80,9 80,9 88,0 88,0 80),(0 80,4 80,4 88,0 88,0 80))", 5),
        ("POLYGON((0 80,9 80,9 87,0 89,9 89,0 87,0 80))", 9),  # It crosses itself off the map.
        ("CURVEPOLYGON(COMPOUNDCURVE((0 87,0 80,2 80,2 87),CIRCULARSTRING(2 87,1 88,0 87)))", 2),
    ],
)
def test_untidy_polygons_are_cut(db, wkt, area):
    result = db.value(f"_pgg_tables.to_mercator('SRID=4326;{wkt}'::geometry, 100)")
    assert result.is_valid
    assert in_degrees(result).area == pytest.approx(area * (BAND - 80))


def test_a_vertex_between_a_chord_and_its_image_leaves_the_polygon_valid(db):
    teeth = [
        (x, x + 50 + (1e-7 if rank % 2 else 1)) for rank, x in enumerate(np.arange(0, 9, 0.13))
    ]
    for comb in teeth, [(x, 2 * (x + 50) - y) for x, y in teeth]:
        shape = shapely.Polygon([(9, 59), (-1, 49), *comb])
        assert shape.is_valid
        result = image(db, shape)
        assert result.is_valid
        assert in_degrees(result).area == pytest.approx(shape.area, rel=1e-3)


def test_an_invalid_polygon_is_not_repaired(db):
    assert not image(db, "POLYGON((0 0,20 20,20 0,0 20,0 0))").is_valid
    with pytest.raises(psycopg.errors.InvalidParameterValue, match=re.escape("at POINT(175 10)")):
        image(db, "POLYGON((165 0,185 20,185 0,165 20,165 0))")


def test_what_has_no_image_is_refused(db):
    cause = r"longitude 5000, which is beyond ±720 degrees: .* SRID"
    with pytest.raises(psycopg.errors.InvalidParameterValue, match=cause):
        image(db, "LINESTRING(0 0,5000 0)")
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="antipode"):
        image(db, "LINESTRING(0 0,180 0)", kind="geography")


def test_a_pyramid_of_a_disc_round_the_pole(space):
    space.run("""DELETE FROM source WHERE id > 2;
        UPDATE source SET geom = ST_Buffer(ST_Point(0, 2e6 * (1 - id), 3031), 9e5)""")
    assert space.pyramid(3, 3) == (2, 0, 0)
    (cap,), (disc,) = space.run("SELECT geom FROM target ORDER BY id")
    assert cap.bounds[:3] == pytest.approx([-SIDE, -SIDE, SIDE], abs=half_pixel(3))
    assert sorted(part.centroid.x > 0 for part in disc.geoms) == [False, True]
