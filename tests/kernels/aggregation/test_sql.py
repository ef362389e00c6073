"""The arrays and the JSON of ST_AggregateAreas. tests/sql has what holds for every function."""

import hashlib

import pytest

WEST, EAST = "POLYGON((0 0,9 0,9 9,0 9,0 0))", "POLYGON((9 0,10 0,10 9,9 9,9 0))"
PAIR = f"'{{{WEST}:{EAST}}}'"


def rows(db, arguments):
    query = (
        f"SELECT ST_Area(geom), class, members, class_change FROM ST_AggregateAreas({arguments})"
    )
    return db.run(query).fetchall()


def test_members_are_subscripts_and_classes_pair_by_position(db):
    geoms = f"'[-1:2]={{{WEST}:NULL:POINT EMPTY:{EAST}}}'"
    assert rows(db, f"{geoms}, '{{wood,NULL,NULL,road}}', 20") == [(90, "wood", [-1, 2], 9)]


def test_classes_stay_text(db):
    name = """it's "{Forêt}", \\ NULL"""
    query = f"""SELECT class FROM ST_AggregateAreas({PAIR}, ARRAY['', %s], 20,
        class_distances => jsonb_build_object('', jsonb_build_object(%s::text, 0)))"""
    assert db.row(query, name, name) == (name,)


@pytest.mark.parametrize(
    "arguments",
    [
        "'{}', '{}', 1",
        "NULL, '{}', 1",
        f"{PAIR}, '{{a,b}}', 1, tau => NULL",
        f"{PAIR}, '{{a,b}}', 1, effort => NULL",
    ],
)
def test_nothing_gives_no_rows(db, arguments):
    assert rows(db, arguments) == []


@pytest.mark.parametrize(
    ("classes", "message"),
    [
        ("{a}", "classes must have one value for each of the 2 members of geoms, got 1"),
        ("{a,NULL}", "classes must have a class for geoms[2], got NULL"),
        ("{{a},{b}}", "classes must be an array of one dimension, got a nested array"),
    ],
)
def test_bad_classes(db, classes, message):
    assert db.error(f"ST_AggregateAreas({PAIR}, '{classes}', 1)").message_primary == message


@pytest.mark.parametrize(
    ("argument", "value", "message"),
    [
        ("class_distances", "[1]", " must be a JSON object, got an array"),
        ("class_distances", '{"a": 1}', '["a"] must be a JSON object, got 1'),
        ("class_distances", '{"a": {"b": "1"}}', '["a"]["b"] must be a number, got "1"'),
        ("class_distances", '{"x": {"b": -1}}', '["x"]["b"] must be between 0 and '),
        ("class_distances", "[" * 3000 + "]" * 3000, " "),
        ("class_min_areas", "null", " must be a JSON object, got null"),
        ("class_min_areas", '{"a": true}', '["a"] must be a number, got true'),
        ("class_min_areas", '{"a": 1e5000}', '["a"] must be between 0 and 1e+200, got Infinity'),
    ],
    ids=lambda text: text[:20],
)
def test_bad_json(db, argument, value, message):
    error = db.error(f"ST_AggregateAreas({PAIR}, '{{a,b}}', 1, {argument} => '{value}')")
    assert error.message_primary.startswith(argument + message)


def test_nested_geoms_are_refused(db):
    error = db.error(f"ST_AggregateAreas('{{{{{WEST}}}:{{{EAST}}}}}', '{{a,b}}', 1)")
    assert error.message_primary == "geoms must be an array of one dimension, got 2"


def test_an_overlap_names_both_members(db):
    geoms = f"'{{{WEST}:NULL:POLYGON((8.9 1,12 1,12 8,8.9 8,8.9 1))}}'"
    error = db.error(f"ST_AggregateAreas({geoms}, '{{a,b,c}}', 1)")
    assert "geoms[1] and geoms[3] overlap at POINT(9 " in error.message_primary
    assert "ST_SimplifyLayer(geoms, 0, snap => width)" in error.message_hint


def test_the_hint_for_an_overlap_leads_to_a_result(db):
    geoms = f"'{{{WEST}:POLYGON((8.9 0,12 0,12 9,8.9 9,8.9 0))}}'"
    mended = f"ST_SimplifyLayer({geoms}, 0, snap => 0.2)"
    assert [row[1:3] for row in rows(db, f"{mended}, '{{a,b}}', 50")] == [("a", [1, 2])]


def test_the_search_is_cancelled(new_db):
    new_db.run("SET statement_timeout = 300")
    cells = "FROM ST_SquareGrid(1, ST_MakeEnvelope(0, 0, 40, 40))"
    arguments = f"ARRAY(SELECT geom {cells}), ARRAY(SELECT (i * j % 5)::text {cells})"
    new_db.error(f"ST_AggregateAreas({arguments}, 20, effort => 1000)", "57014")


def test_every_machine_computes_the_same_bytes(db):
    """The digest changes with the search, but never with the compiler or the processor."""
    found = db.run("""
        SELECT ST_AsEWKB(region.geom) || convert_to(class || members::text, 'UTF8')
            || float8send(class_change)
        FROM (
            SELECT array_agg(ST_MakeEnvelope(x, y, x + 1, y + 1) ORDER BY x, y) geoms,
                array_agg(((x * x + 7 * y * y * y + x * y) % 11 % 4)::text ORDER BY x, y) classes
            FROM generate_series(0, 24) x, generate_series(0, 24) y
        ) cells, ST_AggregateAreas(geoms, classes, 12) region""")
    digest = hashlib.sha256(b"".join(row for (row,) in found)).hexdigest()
    assert digest[:16] == "9214a2a75c7e0b15"
