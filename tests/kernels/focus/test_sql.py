import pytest

STREET = "'LINESTRING(0 0,4 0,6 0,10 0)'::geometry"
FOCUS = "ST_MakeEnvelope(3, -1, 7, 1)"


@pytest.mark.parametrize("form", ["ST_FocusMap({})", "(ST_FocusMapDetail({})).geoms"])
def test_the_result_has_the_subscripts_of_the_input(db, form):
    geoms = f"array_cat('[7:7]={{NULL}}'::geometry[], ARRAY[{STREET}, 'POINT EMPTY'])"
    found = db.row(
        f"""SELECT array_dims(r), r[7], ST_AsText(ST_SnapToGrid(r[8], 2 ^ -20)), ST_AsText(r[9])
        FROM (SELECT {form.format(f"{geoms}, {FOCUS}, 2")} r) found"""
    )
    assert found == ("[7:9]", None, "LINESTRING(0 0,3 0,7 0,10 0)", "POINT EMPTY")


@pytest.mark.parametrize("function", ["ST_FocusMap", "ST_FocusMapDetail"])
def test_a_focus_that_misses_the_layer_is_a_warning(new_db, function):
    notices = []
    new_db.connection.add_notice_handler(
        lambda notice: notices.append((notice.severity, notice.message_primary[:20]))
    )
    for focus in (FOCUS, "ST_MakeEnvelope(1, -1, 3, 1)"):
        new_db.run(f"SELECT * FROM {function}(ARRAY[{STREET}], {focus}, 2)")
    assert notices == [("WARNING", "nothing was enlarged")]


def test_an_empty_array_gives_an_empty_array(db):
    found = db.row(
        f"""SELECT cardinality(geoms), distortion, ST_AsText(links)
        FROM ST_FocusMapDetail('{{}}', {FOCUS}, 2)"""
    )
    assert found == (0, 0, "MULTILINESTRING EMPTY")


@pytest.mark.parametrize(
    "arguments",
    [f"NULL, {FOCUS}, 2", f"ARRAY[{STREET}], NULL, 2", "'{}', 'POLYGON EMPTY', 2, NULL"],
)
def test_null_gives_null(db, arguments):
    assert db.value(f"ST_FocusMap({arguments}) IS NULL AND ST_FocusMapDetail({arguments}) IS NULL")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"ARRAY[[{STREET}]], {FOCUS}, 2", "geoms must be an array of one dimension, got 2"),
        (f"ARRAY[{STREET}], 'POINT(5 0)', 2", "focus must be a Polygon"),
        (f"ARRAY[{STREET}], {FOCUS}, 2, 2, {STREET}", "frame must be a Polygon"),
        (f"ARRAY[{STREET}, ST_Point(1, 1, 3857)], {FOCUS}, 2", "geoms[2] must have the SRID of"),
        (f"ARRAY[{STREET}], {FOCUS}, 9", "zoom must be at most 4.7"),
    ],
)
def test_bad_input_is_named(db, arguments, message):
    assert db.error(f"ST_FocusMap({arguments})").message_primary.startswith(message)


def test_a_focus_and_a_frame_may_be_curved(db):
    focus, frame = (f"'CURVEPOLYGON(CIRCULARSTRING({x} 0,{10 - x} 0,{x} 0))'" for x in (3, 0))
    result = db.value(f"(ST_FocusMap(ARRAY[{STREET}], {focus}, 2, frame => {frame}))[1]")
    assert result.coords[2][0] - result.coords[1][0] == pytest.approx(4)


def test_a_layer_that_is_too_large_is_refused(db):
    dense = "ST_Segmentize(ST_MakeEnvelope(0, 0, 1, 1)::geometry, 4 / 3.1e6)"
    error = db.error(f"ST_FocusMap(ARRAY[{dense}], {FOCUS}, 2)", "54000")
    assert "Simplify geoms first" in error.message_hint
