"""ST_SimplifyLayer goes through a table cell by cell, with its guarantees across the seams."""

import json
import random

import psycopg
import pytest
import shapely
from shapely.affinity import translate

from tests.sql.tables.mosaic import SIDE, assert_same_coverage, create_mosaic, mosaic, shapes
from tests.sql.tables.workspace import BOWTIE, ROWS, Workspace
from tests.support.database import job_sql
from tools.cluster import throwaway_cluster

LAYER = "ST_SimplifyLayer"
OPTIONS = {"tolerance": 1.5}


def simplify(space, arguments=OPTIONS, batch_size=6, **named):
    return space.generalize(LAYER, arguments, source="mosaic", batch_size=batch_size, **named)


def cell_count(space):
    return space.value("count(*) FROM target_pgg_cut")


def points(geometries):
    return sum(shapely.get_num_coordinates(geometries))


def by_the_function(space, named="tolerance => 1.5"):
    return space.value(f"""ARRAY(SELECT ST_Multi(unnest(
        ST_SimplifyLayer(array_agg(geom ORDER BY id), {named}))) FROM mosaic)::text[]""")


@pytest.fixture
def tiles(space):
    create_mosaic(space, mosaic(12))
    return space


def test_a_small_table_is_one_call_of_the_function(tiles):
    assert simplify(tiles, batch_size=1000) == (144, 0, 0)
    assert cell_count(tiles) == 1
    assert tiles.value("array_agg(geom::text ORDER BY id) FROM target") == by_the_function(tiles)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("tolerance", [1.5, 40])
def test_guarantees_hold_across_seams(space, seed, tolerance):
    given = mosaic(11, seed, origin=random.Random(seed).uniform(-90, 90))
    create_mosaic(space, given)
    assert simplify(space, {"tolerance": tolerance}, batch_size=2 + 3 * seed) == (121, 0, 0)
    assert cell_count(space) > 5
    found = shapes(space)
    assert_same_coverage(found, given)
    assert max(shapely.hausdorff_distance(found, given)) <= tolerance * (1 + 1e-9)
    whole = shapely.from_wkb(by_the_function(space, f"tolerance => {tolerance}"))
    assert points(found) <= 1.05 * points(whole)


def test_rows_that_are_apart_stay_apart(space):
    """Nested waves, which are as long as the table is wide and would cross if simplified alone."""
    draw = random.Random(1)
    lines = [
        shapely.LineString(
            (x + 12 * column, 0.5 * row + 2 * (x % 4 == 2) + 0.1 * draw.random()) for x in range(11)
        )
        for row in range(20)
        for column in range(4)
    ]
    create_mosaic(space, lines)
    simplify(space, {"tolerance": 3}, batch_size=2)
    found = shapes(space)
    assert len(shapely.STRtree(found).query(found, "intersects")[0]) == len(found)
    assert points(found) < 0.8 * points(lines)


def test_keep_boundary_keeps_the_outline_and_no_seam(tiles):
    simplify(tiles, OPTIONS | {"keep_boundary": True})
    found, given = shapes(tiles), shapes(tiles, "mosaic")
    assert shapely.union_all(found).equals(shapely.union_all(given))
    whole = shapely.from_wkb(by_the_function(tiles, "1.5, keep_boundary => true"))
    assert points(found) <= 1.02 * points(whole)


@pytest.mark.parametrize("patches", [3, 40])
def test_small_parts_merge_across_seams(tiles, patches):
    least = patches * SIDE**2
    options = {"min_area": least, "keep_members": False, "keep_boundary": True}
    assert simplify(tiles, OPTIONS | options, batch_size=3) == (144, 0, 0)
    found = [shape for shape in shapes(tiles) if not shape.is_empty]
    assert min(shapely.area(shapely.get_parts(found))) >= least
    assert_same_coverage(found, shapes(tiles, "mosaic"))


def test_snap_closes_gaps_across_seams(space):
    draw = random.Random(2)
    given = mosaic(10)
    shifted = [translate(shape, draw.random() / 50, draw.random() / 50) for shape in given]
    create_mosaic(space, shifted)
    assert simplify(space, OPTIONS | {"snap": 0.1}, batch_size=4) == (100, 0, 0)
    found = shapes(space)
    assert_same_coverage(found, given)
    assert max(shapely.hausdorff_distance(found, shifted)) <= 1.6


@pytest.mark.parametrize(
    ("operation", "tolerance", "west"), [(LAYER, 3, 0), (LAYER, 3, -30), (LAYER + "Geo", 3e5, 0)]
)
def test_a_world_map_keeps_a_cut_that_is_not_the_antimeridian(space, operation, tolerance, west):
    def cuts(rows):
        edges = shapely.MultiLineString([[(x, -90), (x, 90)] for x in (west, west + 360)])
        return shapely.intersection(shapely.union_all(rows), edges)

    halves = [
        shapely.clip_by_rect(shapely.Point(x, y).buffer(5), west, -90, west + 360, 90)
        for x in (west - 1, west + 359)
        for y in range(-60, 61, 15)
    ]
    create_mosaic(space, halves, 4326)
    space.generalize(operation, {"tolerance": tolerance}, source="mosaic", batch_size=1)
    found = shapes(space)
    assert cuts(found).equals(cuts(halves))
    assert list(shapely.total_bounds(found)[::2]) == [west, west + 360]
    assert points(found) < points(halves) / 4


def test_tolerances_come_from_a_column(tiles):
    tiles.run(
        "ALTER TABLE mosaic ADD detail numeric; UPDATE mosaic SET detail = 0 WHERE id % 7 = 0"
    )
    tiles.run("UPDATE mosaic SET detail = -1 WHERE id = 1")
    options = OPTIONS | {"tolerances": {"column": "detail"}}
    assert simplify(tiles, options) == (143, 1, 0)
    assert "tolerances must be at least 0" in tiles.value("message FROM target_errors")
    kept = """array_agg(id ORDER BY id) FROM target t JOIN mosaic m USING (id)
        WHERE ST_Equals(t.geom, m.geom)"""
    assert tiles.value(kept) == list(range(0, 144, 7))
    tiles.run("UPDATE mosaic SET detail = 0 WHERE id = 1")
    assert simplify(tiles, options)[1] == 0
    assert 1 in tiles.value(kept)


def test_barriers_come_from_a_table(tiles):
    tiles.run("""CREATE TABLE towns AS SELECT id, (ST_DumpPoints(ST_Buffer(geom, -0.05, 1))).geom
        FROM mosaic WHERE id % 5 = 0""")
    strays = "count(*) FROM towns JOIN target t USING (id) WHERE NOT ST_Covers(t.geom, towns.geom)"
    simplify(tiles)
    assert tiles.value(strays) > 0
    options = OPTIONS | {"barriers": {"table": "towns"}}
    simplify(tiles, options)
    assert tiles.value(strays) == 0
    assert simplify(tiles, options) == (0, 0, 0)
    tiles.run("DELETE FROM towns WHERE id = 70")
    assert 0 < simplify(tiles, options)[0] < 20
    tiles.run("UPDATE towns SET geom = ST_SetSRID(geom, 4326)")
    tiles.refused("22023", "barriers has SRID 4326", lambda: simplify(tiles, options))


def test_an_invalid_row_fails_alone(tiles):
    tiles.run(f"UPDATE mosaic SET geom = ST_Translate({BOWTIE}, 60, 60) WHERE id = 66")
    tiles.run("UPDATE mosaic SET geom = NULL WHERE id = 0")
    tiles.run("UPDATE mosaic SET geom = 'SRID=3857;POLYGON EMPTY' WHERE id = 143")
    assert simplify(tiles) == (143, 1, 0)
    ((key, message),) = tiles.run("TABLE target_errors")
    assert key == 66
    assert message.startswith("geom ")
    assert "POINT(61 61)" in message
    assert shapely.coverage_is_valid([shape for shape in shapes(tiles) if shape])
    cells = tiles.rows("SELECT xmin, cell FROM target_pgg_cut")
    assert simplify(tiles) == (0, 1, 0)
    assert tiles.rows("SELECT xmin, cell FROM target_pgg_cut") == cells


@pytest.mark.parametrize(
    "change",
    [
        "DELETE FROM mosaic WHERE id = 14",
        "UPDATE mosaic SET geom = ST_Buffer(geom, -1) WHERE id = 13",
        "UPDATE mosaic SET name = 'other' WHERE id = 14",
        "INSERT INTO mosaic SELECT 999, '', ST_Translate(geom, 500, 0) FROM mosaic WHERE id = 1",
        "DELETE FROM target WHERE id = 14",
        "UPDATE target SET geom = ST_Multi(ST_Envelope(geom)) WHERE id = 14",
    ],
)
def test_a_refresh_redoes_the_surroundings_and_equals_a_first_run(tiles, change):
    simplify(tiles, batch_size=4)
    before = tiles.rows("SELECT xmin, cell FROM target_pgg_cut")
    tiles.run(change)
    assert simplify(tiles, batch_size=4)[0] <= 9
    after = tiles.rows("SELECT xmin, cell FROM target_pgg_cut")
    assert 0 < len({*after} - {*before}) < len(after) / 2
    simplify(tiles, batch_size=4, target="first")
    assert tiles.rows("TABLE target") == tiles.rows("TABLE first")


@pytest.mark.parametrize("lost", ["_pgg_src", "_pgg_cut", "_pgg_sum", "_pgg_run", "_errors"])
def test_a_lost_companion_is_made_again(tiles, lost):
    simplify(tiles)
    before = tiles.rows("TABLE target")
    tiles.run(f"DROP TABLE target{lost}; DELETE FROM target WHERE id = 9")
    simplify(tiles)
    assert tiles.rows("TABLE target") == before


def test_another_operation_drops_the_layers_tables(space):
    space.generalize(LAYER, OPTIONS)
    assert {"target_pgg_src", "target_pgg_cut"} < space.tables()
    space.run("ALTER TABLE source ALTER id TYPE text")
    assert space.generalize(LAYER, OPTIONS)[1:] == (0, 0)
    assert space.generalize() == (ROWS, 0, 0)
    assert not {"target_pgg_src", "target_pgg_cut"} & space.tables()


def test_a_budget_of_points_takes_the_table_whole(tiles):
    assert simplify(tiles, {"tolerance": 0, "max_points": 1500}) == (144, 0, 0)
    assert 1400 < points(shapes(tiles)) <= 1500


def test_a_role_that_may_not_call_the_function_cannot_compute_a_cell(db, space):
    db.run("REVOKE EXECUTE ON FUNCTION ST_SimplifyLayer FROM PUBLIC")
    try:
        space.refused("42501", "st_simplifylayer", lambda: space.generalize(LAYER, OPTIONS))
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            space.value("_pgg_tables.compute_cell(NULL)")
    finally:
        db.run("GRANT EXECUTE ON FUNCTION ST_SimplifyLayer TO PUBLIC")


def test_connections_share_the_cells(tiles):
    simplify(tiles, batch_size=2, target="alone")
    with tiles.another() as a, tiles.another() as b:
        for run in [worker.submit(simplify, worker, batch_size=2) for worker in (a, b)]:
            run.result()
    assert tiles.rows("TABLE target") == tiles.rows("TABLE alone")


def test_a_cancel_and_a_crash_end_in_the_undisturbed_table():
    def interrupt(space, key, stop):
        with space.another() as worker, space.another() as obstacle:
            obstacle.run(f"BEGIN; INSERT INTO target (id) VALUES ({key})")
            run = worker.submit(simplify, worker)
            space.wait_until_blocked(worker)
            space.run(f"CREATE TABLE flushes_the_log_{key} ()")
            stop(worker)
            assert isinstance(run.exception(), psycopg.OperationalError)

    with throwaway_cluster() as cluster:
        with Workspace(cluster) as space:
            create_mosaic(space, mosaic(12))
            simplify(space, target="undisturbed")
            last, *_, middle = space.value("""ARRAY(
                SELECT id FROM undisturbed ORDER BY xmin::text::int DESC, id LIMIT 90)""")
            space.value(job_sql("mosaic", "target"), LAYER, json.dumps(OPTIONS))
            interrupt(space, middle, lambda worker: worker.connection.cancel_safe())
            interrupt(space, last, lambda _: cluster.crash())
        with Workspace(cluster) as space:
            kept = space.rows("SELECT xmin, id FROM target")
            assert simplify(space) == (144 - len(kept), 0, 0) != (144, 0, 0)
            assert {*kept} < {*space.rows("SELECT xmin, id FROM target")}
            assert space.rows("TABLE target") == space.rows("TABLE undisturbed")


@pytest.mark.parametrize(
    ("arguments", "pattern"),
    [
        ({"tolerance": {"column": "id"}}, "one value for the whole table"),
        ({"tolerances": [1, 2]}, "must name a column"),
        ({"tolerances": {"column": "nope"}}, 'column of .*, got "nope"'),
        ({"tolerances": {"table": "source"}}, "only a geometry"),
        ({"barriers": {"table": "source", "column": "name"}}, 'no geometry column "name"'),
        ({"barriers": {"table": "source", "where": "true"}}, "and nothing else"),
        ({"snap": -1}, "snap must be"),
    ],
)
def test_refusals(space, arguments, pattern):
    space.refused("22023", pattern, lambda: space.generalize(LAYER, OPTIONS | arguments))


def test_progress_counts_the_sources_rows_and_does_not_repeat_itself(tiles):
    tiles.run("CREATE TABLE towns AS SELECT ST_GeneratePoints(geom, 3, 1) geom FROM mosaic")
    simplify(tiles, OPTIONS | {"barriers": {"table": "towns"}})
    reports = [notice.split(": ")[1] for notice in tiles.notices[:-1]]
    assert reports[0] == "6 of 144 rows read"
    assert reports[-1].endswith(" of 144 rows")
    assert len(set(reports)) == len(reports)
    assert max(int(report.split()[0]) for report in reports) <= 144


def test_messages_of_a_change_of_operation(tiles):
    simplify(tiles)
    error = tiles.refused("22023", "every row", lambda: simplify(tiles, OPTIONS | {"side": "left"}))
    assert error.message_detail.startswith("The first says: geom must be made of lines")
    tiles.refused(
        "55000",
        '"name" that the result of st_buildingblocks lacks',
        lambda: tiles.generalize("ST_BuildingBlocks", {"gap": 1}, source="mosaic"),
    )
