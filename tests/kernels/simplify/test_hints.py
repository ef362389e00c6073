"""Following a hint leads to a call that works."""

import pytest

from pg_generalize import min_link_coverage, min_link_simplify
from tests.kernels.simplify.checks import spiral
from tests.support.compiled import kernel_name
from tests.support.database import literal

CALLS = [
    "ST_MinLinkSimplify({}, 1)",
    "ST_MinLinkSimplify({}, 1, 'outer')",
    "ST_MinLinkTolerance({}, 99, 'inner')",
    "ST_MinLinkCoverage(ARRAY[{}], 1)",
    "ST_SimplifyLayer(ARRAY[{}], 1)",
]
MIXED = literal("GEOMETRYCOLLECTION(POLYGON((0 0,9 0,9 9,0 0)),LINESTRING(0 5,1 9))")


def repaired(db, call, geom, repair, sqlstate="22023"):
    """The result of the call, after the repair that its hint spells out."""
    assert repair.format("geom") in db.error(call.format(geom), sqlstate).message_hint
    return db.value(f"({call.format(repair.format(geom))})::text")


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    "wkt",
    [
        "POLYGON((0 0,9 9,9 0,0 9,0 0,-5 0,0 0))",
        "POLYGON((0 0,9 0,9 9,0 0),(20 0,29 0,29 9,20 0))",
        "POLYGON((0 0,9 0,9 9,0 9,0 0),(1 1,5 1,5 5,1 1),(2 1,7 1,3 4,2 1))",
        "MULTIPOLYGON(((0 0,9 9,9 0,0 9,0 0)),((20 0,21 0,22 0,20 0)),((30 0,30 0,30 0,30 0)))",
        "CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,5 5,10 0),(10 0,5 9,0 0)))",
    ],
)
def test_an_invalid_polygon(db, call, wkt):
    assert repaired(db, call, literal(wkt), "ST_MakeValid(ST_ForceSFS({}), 'method=structure')")


@pytest.mark.parametrize(("side", "kind"), [("outer", 3), ("left", 2)])
def test_lines_with_polygons(db, side, kind):
    repair = f"ST_CollectionExtract({{}}, {kind})"
    assert repaired(db, f"ST_MinLinkSimplify({{}}, 1, '{side}')", MIXED, repair)
    assert repaired(db, "ST_MinLinkCoverage(ARRAY[{}], 1)", MIXED, repair)


@pytest.mark.parametrize("side", ["outer", "left"])
def test_a_surface_on_one_side(db, side):
    tin = literal("TIN(((0 0,9 0,0 9,0 0)),((9 0,9 9,0 9,9 0)))")
    hint = db.error(f"ST_MinLinkSimplify({tin}, 1, '{side}')").message_hint
    assert "ST_ForceSFS" in hint
    assert "'outer'" in hint
    assert db.value(f"ST_MinLinkSimplify(ST_ForceSFS({tin}), 1, 'outer')").area == 81


def test_members_that_overlap(db):
    first, second = literal("POLYGON((0 0,9 1,3 7,0 0))"), literal("POLYGON((1 5,8 -1,9 9,1 5))")
    call = "ST_MinLinkCoverage(ARRAY[{}, {}], 1)"
    assert "ST_Difference" in db.error(call.format(first, second)).message_hint
    assert db.value(f"cardinality({call.format(first, f'ST_Difference({second}, {first})')})") == 2


def test_a_sliver(db):
    members = (
        f"ARRAY[ST_MakeEnvelope(0, 0, 50, 40), {literal('POLYGON((1 1,9 1,5 1.00000001,1 1))')}]"
    )
    assert "below 5e-08 times" in db.error(f"ST_MinLinkCoverage({members}, 1)").message_hint
    kept = f"SELECT g FROM unnest({members}) g WHERE ST_Area(g) >= 5e-08 * ST_Perimeter(g)"
    assert db.value(f"cardinality(ST_MinLinkCoverage(ARRAY({kept}), 1))") == 1


def test_the_work_limit(monkeypatch):
    monkeypatch.setattr(kernel_name("simplify.contacts.BASE_WORK"), 200)
    monkeypatch.setattr(kernel_name("simplify.contacts.WORK_PER_VERTEX"), 0)
    coil = spiral(8, 40)
    with pytest.raises(RuntimeError, match=r"too tangled .* Set preserve_topology to false"):
        min_link_simplify(coil, 2)
    assert len(min_link_simplify(coil, 2, preserve_topology=False).coords) < 100
    with pytest.raises(RuntimeError, match=r"too tangled .* Lower the tolerance, to 0"):
        min_link_coverage([coil], 2)
    assert min_link_coverage([coil], 0)[0].equals(coil)


def test_deep_nesting(db):
    nested = literal("GEOMETRYCOLLECTION(" * 101 + "LINESTRING(0 0,1 1)" + ")" * 101)
    assert (
        "ST_CollectionExtract" in db.error(f"ST_MinLinkSimplify({nested}, 1)", "54000").message_hint
    )
    assert db.value(f"ST_NPoints(ST_MinLinkSimplify(ST_CollectionExtract({nested}), 1))") == 2
