"""What a pyramid's tiles hold: ids, properties, shapes, and the TileJSON in the comment."""

import json

import mapbox_vector_tile
import pytest
import shapely

from tests.sql.tables.workspace import ROWS, Workspace

TILE = 14, 2**13, 2**13 - 1  # It holds all of `source`.
COMMENT = "obj_description('target_tile'::regproc, 'pg_proc')"


def layer(space, tile=TILE, name="target"):
    layers = mapbox_vector_tile.decode(space.value(f'"{name}_tile"(%s, %s, %s)', *tile))
    assert set(layers) == {name}
    return layers[name]


def only_feature(space, columns, **named):
    space.run(f"DELETE FROM source WHERE id > 1; ALTER TABLE source {columns}")
    space.pyramid(14, 14, **named)
    (feature,) = layer(space)["features"]
    return feature


@pytest.mark.parametrize("kind", ["int2", "int8", "numeric(10)", "serial_number"])
def test_an_integer_key_is_the_id_and_a_property(space, kind):
    space.run(f"""CREATE DOMAIN serial_number AS int; DELETE FROM source WHERE id > 3;
        UPDATE source SET id = -3 WHERE id = 3; ALTER TABLE source ALTER id TYPE {kind}""")
    space.pyramid(14, 14)
    # The decoder gives 0 for a feature without an id.
    found = {one["properties"]["id"]: one["id"] for one in layer(space)["features"]}
    assert found == {1: 1, 2: 2, -3: 0}


@pytest.mark.parametrize("key", ["name", "id, name"])
def test_other_keys_give_no_id(space, key):
    feature = only_feature(space, f"DROP CONSTRAINT source_pkey, ADD PRIMARY KEY ({key})")
    assert (feature["id"], feature["properties"]) == (0, {"id": 1, "name": "row 1"})


def test_column_types(space):
    space.run("CREATE TYPE mood AS ENUM ('calm'); CREATE DOMAIN price AS numeric(9, 2)")
    columns = {
        "price": ("price", "12.5", 12.5),
        "tiny": ("numeric", "1e-9", 1e-9),
        "too_small": ("numeric", "1e-400", 0.0),
        "too_large": ("numeric", "-1e400", -float("inf")),
        "whole": ("numeric(18)", "123456789012345678", 123456789012345678),
        "unknown": ("numeric(9)", "NaN", None),
        "flag": ("boolean", "true", True),
        "members": ("int[]", "{3,4}", "[3,4]"),
        "words": ("text[]", '{a,"b c",NULL}', '["a","b c",null]'),
        "day": ("date", "2020-02-03", "2020-02-03"),
        "mood": ("mood", "calm", "calm"),
        "document": ("json", '{"a": 1}', '{"a": 1}'),
        "place": ("geography", "POINT(1 1)", None),
        "places": ("geometry[]", '{"POINT(1 1)"}', None),
    }
    added = [f"ADD {name} {kind} DEFAULT '{value}'" for name, (kind, value, _) in columns.items()]
    expected = {name: value for name, (*_, value) in columns.items() if value is not None}
    found = only_feature(space, ", ".join(added))["properties"]
    assert found == expected | {"id": 1, "name": "row 1"}
    assert {name: type(found[name]) for name in expected} == {
        name: type(value) for name, value in expected.items()
    }


def test_jsonb_is_spread_and_gives_way_to_columns(space):
    tags = '{"name": "other", "lanes": 2, "ref": "A", "list": [1], "deep": {"a": 1}, "no": null}'
    added = f"""ADD tags jsonb DEFAULT '{tags}', ADD more jsonb DEFAULT '{{"ref": "B"}}',
        ADD bare jsonb DEFAULT '[1, 2]', ADD nothing jsonb"""
    assert only_feature(space, added)["properties"] == {
        "id": 1,
        "name": "row 1",
        "lanes": 2,
        "ref": "B",
        "list": "[1]",
        "deep": '{"a": 1}',
        "bare": "[1, 2]",
    }


def test_text_is_utf8_in_a_latin1_database(cluster, db):
    db.run("CREATE DATABASE tiles_latin1 ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0")
    with Workspace(cluster, "tiles_latin1") as space:
        space.run("""CREATE EXTENSION pg_generalize CASCADE; CREATE TYPE mood AS ENUM ('müde');
            CREATE TABLE source AS SELECT 1 id, 'Åland' AS name, 2.5 "Höhe", 'é'::char(2) "à",
                'müde'::mood, '{ñ}'::text[] list, NULL::text nothing, '{"ß": "ÿ"}'::jsonb tags,
                ST_Point(9, 9, 3857) geom""")
        space.pyramid(14, 14, target='"Küste"', key_column="id")
        (feature,) = layer(space, name="Küste")["features"]
    assert feature["properties"] == {
        "id": 1,
        "name": "Åland",
        "Höhe": 2.5,
        "à": "é ",
        "mood": "müde",
        "list": '["ñ"]',
        "ß": "ÿ",
    }


def test_a_row_gives_a_feature_for_each_dimension_and_none_if_it_is_empty(space):
    space.run("""DELETE FROM source WHERE id > 4; UPDATE source SET geom = CASE id
        WHEN 1 THEN ST_Collect(ARRAY[
            geom, 'SRID=3857;LINESTRING(50 50,90 90)', ST_Point(99, 9, 3857)])
        WHEN 2 THEN 'SRID=3857;POLYGON EMPTY' WHEN 3 THEN geom END""")
    assert space.pyramid(14, 14) == (4, 0, 0)
    found = sorted((one["id"], one["geometry"]["type"]) for one in layer(space)["features"])
    assert found == [(1, "LineString"), (1, "Point"), (1, "Polygon"), (3, "Polygon")]


@pytest.mark.parametrize("zoom", [1, 3, 9, 17, 18, 22, 30])
def test_neighbours_fill_a_tile_however_deep_it_is(space, zoom):
    """Their border runs through the middle of the map, and of the tile north-east of that."""
    space.run("""DELETE FROM source WHERE id > 2; UPDATE source SET geom =
        'SRID=3857;POLYGON((-2e7 -2e7,2e7 2e7,2e7 -2e7,-2e7 -2e7))';
        UPDATE source SET geom = ST_FlipCoordinates(geom) WHERE id = 2""")
    space.pyramid(2, 4)
    space.run("UPDATE target t SET geom = ST_Multi(s.geom) FROM source s WHERE s.id = t.id")
    found = layer(space, (zoom, 2 ** (zoom - 1), 2 ** (zoom - 1) - 1))
    tile = shapely.box(0, 0, found["extent"], found["extent"])
    halves = [shapely.geometry.shape(one["geometry"]) & tile for one in found["features"]]
    assert [half.area / tile.area for half in halves] == pytest.approx([0.5, 0.5], abs=0.003)
    assert shapely.union_all(halves).area == pytest.approx(tile.area, rel=0.005)


def test_the_comment_is_tilejson_and_follows_the_pyramid(space):
    space.pyramid(15, 16)
    space.run("ALTER TABLE source ADD size numeric, ADD wet bool, ADD list int[], ADD tags jsonb")
    space.pyramid(14, 15)
    tilejson = json.loads(space.value(COMMENT))
    assert tilejson.pop("generator").startswith("pg_generalize")
    zooms = {"minzoom": 14, "maxzoom": 15}
    fields = dict(id="Number", name="String", size="Number", wet="Boolean", list="String")
    assert tilejson == zooms | {"vector_layers": [zooms | {"id": "target", "fields": fields}]}


@pytest.mark.parametrize("edit", ["Our parcels", "{}", "{ours}"])
def test_a_comment_of_the_user_stays(space, edit):
    space.pyramid(15, 16)
    own = edit.replace("{ours}", space.value(COMMENT)[:-1] + ', "attribution": "us"}')
    space.run(f"COMMENT ON FUNCTION target_tile IS '{own}'")
    space.run("ALTER TABLE source ALTER name TYPE varchar(9)")
    space.pyramid(14, 16)
    assert space.value(COMMENT) == own


def test_the_function_of_the_first_release_is_replaced_at_a_refresh(space):
    space.pyramid(14, 14)
    space.run("""COMMENT ON FUNCTION target_tile IS NULL;
        CREATE OR REPLACE FUNCTION target_tile(z int, x int, y int) RETURNS bytea BEGIN ATOMIC
            SELECT ST_AsMVT(_pgg1_tile.*, 'target') FROM (
                SELECT id, name, ST_AsMVTGeom(geom, ST_TileEnvelope(z, x, y)) FROM target
            ) _pgg1_tile;
        END""")
    before = {one["properties"]["id"]: one["properties"] for one in layer(space)["features"]}
    assert space.pyramid(14, 14) == (0, 0, 0)
    assert {one["id"]: one["properties"] for one in layer(space)["features"]} == before
    assert len(before) == ROWS
    assert json.loads(space.value(COMMENT))["maxzoom"] == 14
