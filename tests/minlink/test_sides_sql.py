"""The four sides through SQL."""

from dataclasses import replace

import pytest

from pg_generalize import min_link_simplify, min_link_tolerance
from tests.minlink.contract import FUNCTIONS
from tests.sql import test_contract_inputs as contract
from tests.sql.test_contract_server import CANCEL_SECONDS, seconds_until_cancelled
from tests.support.database import literal
from tests.support.shapes import DUMBBELL, coast_sql
from tools.cluster import ROOT

SIDES = ["outer", "inner", "left", "right"]


def coast_for(side, vertices):
    coast = coast_sql(vertices)
    return f"ST_ExteriorRing({coast})" if side in ("left", "right") else coast


@pytest.mark.parametrize("side", ["outer", "inner"])
def test_what_holds_for_every_function(db, side):
    required = {"tolerance": "0.4", "side": repr(side)}
    function = replace(FUNCTIONS[0], required=required, refuses=("LINESTRING(0 0,1 1)",))
    contract.test_null_gives_null(db, function)
    contract.test_empty_gives_the_same_empty(db, function, "SRID=4326;POLYGON EMPTY")
    contract.test_the_way_a_shape_is_written_does_not_matter(db, function)
    contract.test_results_are_valid_on_grids_at_any_scale(db, function, 1, 1e7)
    contract.test_no_area_gives_nothing(db, function, "POLYGON((0 0,1 1,2 2,0 0))")
    contract.test_a_meaningless_type_is_named(db, function)
    contract.test_multi_in_multi_out(db, function)
    contract.test_srid_z_and_m_are_kept(db, function, "ST_Force4D(%s, 7, 8)")
    contract.test_longitude_and_latitude_stay_in_range(db, function)
    for case in contract.UNTIDY:
        contract.test_untidy_input_is_read_as_its_area(db, function, case)
    for wkt in contract.INVALID:
        contract.test_invalid_input_is_located(db, function, wkt)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_a_side_must_suit_the_type(db, function):
    error = db.error(function.result(literal(DUMBBELL), side="'Left'"))
    assert error.message_primary.endswith("lines for side 'left' or 'right', got Polygon")
    error = db.error(function.result(literal("MULTILINESTRING((0 0,1 1))"), side="'inner'"))
    assert error.message_primary.endswith("got MultiLineString with a LineString")
    assert "'left' and 'right'" in error.message_hint


@pytest.mark.parametrize("side", SIDES)
def test_both_doors_give_the_same_bytes(db, side):
    shape = db.value(coast_for(side, 1000))
    expected = min_link_simplify(shape, 200, side)
    assert db.value(f"ST_MinLinkSimplify({literal(shape)}, 200, %s)", side).wkb == expected.wkb
    detail = f"ST_MinLinkSimplifyDetail({literal(shape)}, 200, %s)"
    points, links, bound = db.row(
        f"SELECT ST_NPoints(geom), links, lower_bound FROM {detail}", side
    )
    assert (links, bound) == (points - 1, None)
    tolerance = db.value(f"ST_MinLinkTolerance({literal(shape)}, 30, %s)", side)
    assert tolerance == min_link_tolerance(shape, 30, side)


@pytest.mark.parametrize(("side", "sign", "share"), [("outer", 1, 0.68), ("inner", -1, 0.7)])
def test_fewer_vertices_than_the_buffer_recipe(db, side, sign, share):
    iceland = literal((ROOT / "examples/data/iceland.ewkt").read_text(encoding="utf-8").strip())
    ours, theirs, covers = db.row(f"""
        SELECT ST_NPoints(ours),
            ST_NPoints(ST_SimplifyPreserveTopology(ST_Buffer(geom, {sign} * 1000), 1000)),
            ST_Covers({"ours, geom" if side == "outer" else "geom, ours"})
        FROM (SELECT {iceland}) coast (geom), ST_MinLinkSimplify(geom, 2000, '{side}') ours""")
    assert covers
    assert ours < share * theirs


@pytest.mark.parametrize("side", ["outer", "left"])
def test_statement_timeout(new_db, side):
    new_db.run("CREATE TEMP TABLE long_coast (geom geometry)")
    new_db.run("ALTER TABLE long_coast ALTER geom SET STORAGE EXTERNAL")
    new_db.run(f"INSERT INTO long_coast SELECT {coast_for(side, 200_000)}")
    new_db.run("SET statement_timeout = 400")
    query = f"SELECT ST_MinLinkTolerance(geom, 30000, '{side}') FROM long_coast"
    assert seconds_until_cancelled(new_db, query) < 0.4 + CANCEL_SECONDS
    assert new_db.value("1") == 1
