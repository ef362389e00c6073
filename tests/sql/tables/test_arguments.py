"""Arguments from columns and tables, operations that merge rows, and sources in degrees."""

import pytest
import shapely

from tests.sql.tables.mosaic import create_mosaic, mosaic, shapes
from tests.sql.tables.workspace import ROWS

SIMPLIFY = "ST_MinLinkSimplify", {"tolerance": {"column": "Odd % {name}"}}
BLOCKS = "ST_BuildingBlocks", {"gap": 12}


def test_each_row_has_its_own_tolerance(space):
    space.run("""ALTER TABLE source ADD "Odd % {name}" numeric;
        UPDATE source SET "Odd % {name}" = nullif(id, 3) / 10.0 - 0.15""")
    assert space.generalize(*SIMPLIFY) == (ROWS - 2, 2, 0)
    assert dict(space.run("TABLE target_errors").fetchall()) == {
        1: "tolerance must be at least 0, got -0.05",
        3: "tolerance must not be null",
    }
    space.run('UPDATE source SET "Odd % {name}" = 9 WHERE id < 5')
    assert space.generalize(*SIMPLIFY) == (4, 0, 0)
    space.assert_up_to_date(result='ST_Multi(ST_MinLinkSimplify(geom, "Odd % {name}"::float8))')


def test_a_geometry_comes_from_a_column(space):
    space.run("ALTER TABLE source ADD room geometry; UPDATE source SET room = ST_Expand(geom, id)")
    call = "ST_MinLinkEnclosure", {"region": {"column": "room"}}
    assert space.generalize(*call, geom_column="geom") == (ROWS, 0, 0)
    space.assert_up_to_date(result="ST_Multi(ST_MinLinkEnclosure(geom, room))")


@pytest.mark.parametrize(
    ("key", "members"),
    [("id", [1, 2]), ("name", ["row 1", "row 2"]), ("id, name", ['(1,"row 1")', '(2,"row 2")'])],
)
def test_a_merged_row_has_the_sources_keys(space, key, members):
    space.run(f"""DELETE FROM source WHERE id % 3 = 0;
        ALTER TABLE source DROP CONSTRAINT source_pkey, ADD PRIMARY KEY ({key})""")
    assert space.generalize(*BLOCKS) == (20, 0, 0)
    assert space.value("members FROM target ORDER BY ST_XMin(geom) LIMIT 1") == members
    assert space.value("array_agg(id ORDER BY id) FROM target") == list(range(1, 11))
    assert space.geometry_type() == "geometry(MultiPolygon,3857)"


def test_any_change_redoes_what_is_merged(space):
    space.run("CREATE TABLE roads (geom geometry(LineString, 3857))")
    call = "ST_BuildingBlocks", {"gap": 12, "barriers": {"table": "roads"}}
    assert space.generalize(*call) == (ROWS, 0, 0)
    assert space.generalize(*call) == (0, 0, 0)
    for change, blocks in [
        ("UPDATE target SET members = '{}'", 1),
        ("INSERT INTO roads VALUES ('SRID=3857;LINESTRING(55 -9, 55 19)')", 2),
        ("DELETE FROM source WHERE id = 9", 3),
        ("DELETE FROM target WHERE id = 1", 3),
        ("DELETE FROM source; ALTER TABLE source ALTER geom TYPE geometry(Polygon, 3857)", 0),
    ]:
        space.run(change)
        space.generalize(*call)
        count, members = space.row("SELECT count(*), sum(cardinality(members)) FROM target")
        assert (count, members or 0) == (blocks, space.value("count(*) FROM source"))


def test_classes_come_from_a_column(space):
    create_mosaic(space, mosaic(4))
    space.run("UPDATE mosaic SET name = CASE WHEN id < 8 OR id = 14 THEN 'Wood' ELSE 'Field' END")
    arguments = {"classes": {"column": "name"}, "min_area": 250, "class_min_areas": {"Wood": 300}}
    assert space.generalize("ST_AggregateAreas", arguments, source="mosaic") == (16, 0, 0)
    expected = """SELECT class, ARRAY(SELECT unnest(members) - 1), class_change, ST_Multi(geom)
        FROM ST_AggregateAreas(ARRAY(SELECT geom FROM mosaic ORDER BY id),
            ARRAY(SELECT name FROM mosaic ORDER BY id), 250, class_min_areas => '{"Wood": 300}')"""
    assert space.rows("SELECT class, members, class_change, geom FROM target") == space.rows(
        expected
    )
    assert space.value("count(*) FROM target") == 2


def test_clusters_name_the_operation_that_takes_the_table(space):
    space.generalize("ST_ShortcutClusters")
    assert "works row by row" in space.notices[0]
    assert "ST_BuildingBlocks" in space.notices[0]


@pytest.fixture
def degrees(space):
    space.run("UPDATE source SET geom = ST_Transform(geom, 4326)")
    return space


@pytest.mark.parametrize(("tolerance", "is_warned"), [(10, True), (9.9, False)])
def test_metres_on_degrees_get_a_warning(degrees, tolerance, is_warned):
    degrees.generalize("ST_MinLinkSimplify", {"tolerance": tolerance})
    assert ("ST_MinLinkSimplifyGeo" in degrees.notices[0]) == is_warned
    degrees.generalize("ST_MinLinkSimplifyGeo", {"tolerance": tolerance})
    assert "degrees" not in str(degrees.notices)
    degrees.assert_up_to_date(result=f"ST_Multi(ST_MinLinkSimplifyGeo(geom, {tolerance}))")


def test_geography_stays_geography(degrees):
    degrees.run("ALTER TABLE source ALTER geom TYPE geography")
    error = degrees.refused("22023", 'column "geom" of .* is geography')
    assert "ST_ShortcutHullGeo" in error.message_hint
    assert degrees.generalize("ST_ShortcutHullGeo") == (ROWS, 0, 0)
    assert degrees.geometry_type() == "geography(MultiPolygon,4326)"
    degrees.assert_up_to_date(result="ST_Multi(ST_ShortcutHullGeo(geom, 0.9)::geometry)::geography")
    assert degrees.generalize("ST_ShortcutHullGeo") == (0, 0, 0)
    barriers = {"barriers": "SRID=4326;LINESTRING(0.0005 -1, 0.0005 1)"}
    degrees.generalize("ST_BuildingBlocksGeo", {"gap": 12} | barriers, target="blocks")
    assert degrees.value("count(*) FROM blocks") == 2


@pytest.mark.parametrize(("kind", "west"), [("geometry", 20), ("geography", 179.5)])
def test_a_layer_on_the_globe_goes_cell_by_cell(space, kind, west):
    create_mosaic(space, mosaic(9), srid=4326)
    space.run(f"""ALTER TABLE mosaic ALTER geom TYPE {kind}
        USING ST_Translate(ST_Scale(geom, 0.01, 0.005), {west}, 60)""")
    call = "ST_SimplifyLayerGeo", {"tolerance": 600}
    assert space.generalize(*call, source="mosaic", batch_size=3) == (81, 0, 0)
    assert space.value("count(*) FROM target_pgg_cut") > 5
    space.run("""CREATE VIEW flat AS SELECT id,
        ST_Transform(t.geom::geometry, 3413) geom, ST_Transform(m.geom::geometry, 3413) source
        FROM target t JOIN mosaic m USING (id)""")
    assert shapely.coverage_is_valid(shapes(space, "flat"))
    assert space.value("ST_NRings(ST_Union(geom)) FROM flat") == 1
    assert 400 < space.value("max(ST_HausdorffDistance(geom, source)) FROM flat") < 1.05 * 600
