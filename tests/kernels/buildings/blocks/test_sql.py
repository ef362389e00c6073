import pytest

WEST, EAST = "ST_MakeEnvelope(0, 0, 10, 10)", "ST_MakeEnvelope(13, 0, 20, 10)"
FAR = "ST_MakeEnvelope(50, 0, 60, 10)"


def blocks(db, geoms, arguments="5"):
    query = f"SELECT ST_AsText(geom), members FROM ST_BuildingBlocks({geoms}, {arguments})"
    return db.run(query).fetchall()


def test_members_are_subscripts(db):
    geoms = f"ARRAY[NULL, 'POINT EMPTY', ST_Collect({WEST}, {FAR}), {EAST}]"
    shifted = f"array_cat(array_fill(NULL::geometry, '{{1}}', '{{-3}}'), {geoms})"
    assert blocks(db, shifted) == [
        ("POLYGON((0 0,20 0,20 10,0 10,0 0))", [0, 1]),
        ("POLYGON((50 0,60 0,60 10,50 10,50 0))", [0]),
    ]


@pytest.mark.parametrize("geoms", ["NULL", "'{}'", "ARRAY[NULL::geometry]"])
def test_no_buildings_give_no_rows(db, geoms):
    assert blocks(db, geoms, "5, barriers => 'SRID=3067;POINT(0 0)'") == []


def test_an_error_names_the_member(db):
    bow = "'POLYGON((0 0,4 4,4 0,0 4,0 0))'"
    for other, start in [
        (bow, "geoms[2] is invalid"),
        (f"ST_SetSRID({EAST}, 3067)", "geoms[2] must have the SRID of geoms[1]"),
    ]:
        error = db.error(f"ST_BuildingBlocks(ARRAY[{WEST}, {other}], 5)")
        assert error.message_primary.startswith(start)


def test_the_array_must_be_flat(db):
    error = db.error(f"ST_BuildingBlocks(ARRAY[[{WEST}], [{EAST}]], 5)")
    assert "one dimension" in error.message_primary


def test_a_curved_barrier_is_linearized(db):
    arc = "5, barriers => 'CIRCULARSTRING(11 -5,12 5,11 15)'"
    assert len(blocks(db, f"ARRAY[{WEST}, {EAST}]", arc)) == 2


def test_blocks_have_the_dimensions_that_all_members_have(db):
    geoms = f"ARRAY[ST_Force4D({WEST}, 1, 2), ST_Force3DM({EAST}, 3)]"
    assert blocks(db, geoms)[0][0] == "POLYGON M ((0 0 2,20 0 3,20 10 3,0 10 2,0 0 2))"
