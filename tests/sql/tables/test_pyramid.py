"""The levels of a pyramid, and its tiles."""

import mapbox_vector_tile
import pytest

from examples.sample import load_sample
from tests.sql.tables.workspace import BOWTIE, ROWS

HALF_PIXEL = "pi() * 6378137 / 256 / 2 ^ zoom"
BOX = "ST_MakeEnvelope({}, 4326)"


def features(space, z, x, y, layer="target"):
    tile = mapbox_vector_tile.decode(space.value(f'"{layer}_tile"(%s, %s, %s)', z, x, y))
    assert set(tile) <= {layer}
    return tile[layer]["features"] if tile else []


@pytest.mark.parametrize("srid", [4326, 3857, 3057, 2263])  # The last is in feet.
def test_each_level_is_within_half_a_pixel(space, srid):
    wave = "ST_Point(-74 + i / 1e3, 40.7 + sin(i / 9.0) / 99 + sin(i) / 2e3, 4326)"
    space.run(f"""CREATE TABLE line AS SELECT 1 id, ST_Transform(ST_MakeLine({wave}), {srid}) geom
        FROM generate_series(0, 300) i""")
    assert space.pyramid(4, 12, source="line", key_column="id") == (1, 0, 0)
    assert space.geometry_type() == "geometry(MultiLineString,3857)"
    levels = space.run(f"""SELECT zoom, ST_NPoints(t.geom),
            ST_HausdorffDistance(t.geom, ST_Transform(line.geom, 3857)) / ({HALF_PIXEL})
        FROM target t, line ORDER BY zoom""")
    zooms, points, errors = zip(*levels, strict=True)
    assert zooms == tuple(range(4, 13))
    assert points[0] == 2 < points[4] < points[-1] < 301
    assert 0.5 < max(errors) <= 1 + 1e-6


def test_a_real_coast(space):
    load_sample(space.connection)
    space.pyramid(2, 5, source="coast")
    assert space.value("bool_and(ST_IsValid(geom)) FROM target")
    (iceland,) = features(space, 2, 1, 1)
    assert iceland["properties"] == {"name": "Iceland"}


def test_overlapping_rows_are_simplified_alone(space):
    space.run("UPDATE source SET geom = ST_Buffer(ST_Point(id * 9, id % 4 * 9, 3857), 50, 16)")
    assert space.pyramid(14, 16) == (ROWS, 0, 0)
    alone = f"""SELECT id, zoom, ST_NPoints(ST_MinLinkSimplify(geom, {HALF_PIXEL}))
        FROM source, generate_series(14, 16) zoom"""
    assert space.rows("SELECT id, zoom, ST_NPoints(geom) FROM target") == space.rows(alone)


def test_the_poles_are_cut_off(space):
    space.run(f"""DELETE FROM source WHERE id > 3; UPDATE source SET geom = CASE id
        WHEN 1 THEN {BOX.format("-180, -90, 180, -70")}
        WHEN 2 THEN {BOX.format("0, 87, 9, 90")} END""")
    assert space.pyramid(8, 8) == (3, 0, 0)
    south, north, nothing = space.run("SELECT geom FROM target ORDER BY id").fetchall()
    assert south[0].bounds[:3] == pytest.approx([-20037508, -20037508, 20037508], abs=500)
    assert north[0].is_empty
    assert nothing == (None,)


def test_tiles(space):
    space.run("ALTER TABLE source ADD x int DEFAULT 7, ADD z int DEFAULT 8, ADD label geometry")
    space.run("UPDATE source SET label = ST_Centroid(geom)")
    space.pyramid(14, 18, target='"My Layer"', geom_column="geom")
    found = features(space, 18, 2**17, 2**17 - 1, "My Layer")  # It is 153 m wide.
    assert sorted(feature["properties"]["id"] for feature in found) == list(range(1, 8))
    assert {"id": 1, "name": "row 1", "x": 7, "z": 8} in [f["properties"] for f in found]
    assert features(space, 18, 0, 0, "My Layer") == []
    # Beyond the stored levels the nearest serves.
    assert len(features(space, 20, 2**19, 2**19 - 1, "My Layer")) == 1
    assert len(features(space, 13, 2**12, 2**12 - 1, "My Layer")) == ROWS


def test_refresh(space):
    space.pyramid(14, 16)
    space.run(f"UPDATE source SET geom = {BOWTIE} WHERE id = 1; DELETE FROM source WHERE id = 2")
    assert space.pyramid(14, 16) == (0, 1, 1)
    assert space.pyramid(17, 18) == (ROWS - 2, 1, 0)
    assert space.rows("SELECT zoom, count(*) FROM target GROUP BY 1") == ["(17,28)", "(18,28)"]
    assert len(features(space, 18, 2**17, 2**17 - 1)) == 5
    space.run("DROP TABLE target CASCADE")
    assert space.pyramid(17, 18) == (ROWS - 2, 1, 0)


def test_the_hint_for_a_dropped_column_works(space):
    space.pyramid(18, 18)
    space.run("ALTER TABLE source DROP name")
    error = space.refused("55000", 'has a column "name"', lambda: space.pyramid(18, 18))
    space.run(error.message_hint.removeprefix("Run: "))
    assert space.pyramid(18, 18) == (0, 0, 0)
    assert {"id": 1} in [f["properties"] for f in features(space, 18, 2**17, 2**17 - 1)]


@pytest.mark.parametrize(
    ("change", "named", "sqlstate", "pattern"),
    [
        ("", {"min_zoom": 5}, "22023", "got 5 and 4"),
        ("", {"min_zoom": -1}, "22023", "between 0 and 30"),
        ("", {"max_zoom": None}, "22023", "got 0 and NULL"),
        ("", {"side": "up"}, "22023", "side must be"),
        ("", {"side": None}, "22023", "side must not be null"),
        ("UPDATE source SET geom = ST_SetSRID(geom, 0)", {}, "22023", "needs an SRID"),
        ("UPDATE source SET geom = ST_SetSRID(geom, 12345)", {}, "22023", "has 12345"),
        ("ALTER TABLE source ADD zoom int", {}, "42701", '"zoom"'),
        (
            "CREATE FUNCTION target_tile(int, int, int) RETURNS bytea RETURN ''::bytea",
            {},
            "42723",
            "did not create it",
        ),
    ],
)
def test_refusals(space, change, named, sqlstate, pattern):
    space.run(change)
    space.refused(sqlstate, pattern, space.pyramid, **{"min_zoom": 0, "max_zoom": 4} | named)
