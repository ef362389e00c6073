"""Tables that an earlier release wrote, or that went through a dump, keep working."""

import subprocess
from pathlib import Path

import pytest

from tests.sql.tables.workspace import ROWS, Workspace

HULL = {"lambda": 0.9, "orientations": [0, 22.5], "method": "delaunay"}
CALLS = {
    "hulls": lambda space: space.generalize(arguments=HULL, target="hulls"),
    "cuts": lambda space: space.generalize("ST_DilationCuts", {"tau": 1.5}, target="cuts"),
    "levels": lambda space: space.pyramid(13, 14, target="levels"),
}


@pytest.mark.parametrize("target", ["hulls", "cuts"])
def test_format_1_is_refreshed_without_redoing_a_row(space, target):
    space.run("DROP TABLE source")
    space.run(Path(__file__).with_name("format_1.sql").read_text())
    tables, rows = space.tables(), space.rows(f"SELECT xmin, * FROM {target}")
    assert CALLS[target](space) == (0, 1, 0)
    assert (space.tables(), space.rows(f"SELECT xmin, * FROM {target}")) == (tables, rows)
    space.run("UPDATE source SET geom = ST_Envelope(geom)")
    assert CALLS[target](space) == (2, 0, 0)


def test_a_pyramid_of_format_1_is_refreshed_in_place_into_a_layer(space):
    space.run("DROP TABLE source")
    space.run(Path(__file__).with_name("format_1.sql").read_text())
    table = space.value("'levels'::regclass::oid")
    assert CALLS["levels"](space) == (2, 1, 0)
    assert CALLS["levels"](space) == (0, 1, 0)
    assert space.value("'levels'::regclass::oid") == table
    space.pyramid(13, 14, target="first")
    assert space.rows("TABLE levels") == space.rows("TABLE first")


def test_a_later_format_is_left_alone(space):
    space.generalize()
    mark = space.value(
        "conname FROM pg_constraint WHERE conrelid = 'target'::regclass AND contype = 'p'"
    )
    space.run(f"ALTER TABLE target RENAME CONSTRAINT {mark} TO {mark.replace('_pgg1', '_pgg2')}")
    assert "ALTER EXTENSION" in space.refused("55000", "has format 2").message_hint


def test_dump_restore_and_rename_with_the_extensions_in_schemas_of_their_own(cluster):
    with cluster.create_database("tables_dumped") as connection:
        connection.execute("""
            CREATE SCHEMA "Post GIS"; CREATE EXTENSION postgis SCHEMA "Post GIS";
            CREATE SCHEMA "Gen 1"; CREATE EXTENSION pg_generalize SCHEMA "Gen 1" CASCADE""")
    table = '"Gen 1".generalize_table', "source", "target", "ST_ShortcutHull", '{"lambda": 0.9}'
    pyramid = '"Gen 1".generalize_pyramid', "source", "levels", 15, 16
    with Workspace(cluster, "tables_dumped") as original:
        original.run('SET search_path = public, "Post GIS"')
        original.create_source()
        original.run("RESET search_path; ALTER TABLE source ADD z int DEFAULT 1, ADD x int")
        assert original.call(*table) == original.call(*pyramid) == (ROWS, 0, 0)
        tile = original.value("levels_tile(16, 32768, 32767)")
        # As on a server whose transaction numbers are far ahead of the one that restores.
        original.run("UPDATE target_pgg_run SET checked = checked + 1e9")
    cluster.create_database("tables_restored").close()
    dump = subprocess.check_output([cluster.program("pg_dump"), cluster.conninfo("tables_dumped")])
    psql = [
        cluster.program("psql"),
        "-Xq",
        "-vON_ERROR_STOP=1",
        cluster.conninfo("tables_restored"),
    ]
    subprocess.run(psql, input=dump, check=True, stdout=subprocess.DEVNULL)
    with Workspace(cluster, "tables_restored") as restored:
        assert restored.value("levels_tile(16, 32768, 32767)") == tile != b""
        restored.run("UPDATE source SET name = 'new' WHERE id = 1")
        assert restored.call(*table) == restored.call(*pyramid) == (1, 0, 0)
        restored.run("""ALTER SCHEMA "Gen 1" RENAME TO moved;
            ALTER SCHEMA "Post GIS" RENAME TO gis; UPDATE source SET x = 1 WHERE id = 1""")
        for procedure, *arguments in (table, pyramid):
            assert restored.call(procedure.replace('"Gen 1"', "moved"), *arguments) == (1, 0, 0)
        restored.run("DROP EXTENSION pg_generalize")
        assert restored.value("levels_tile(16, 32768, 32767)")
