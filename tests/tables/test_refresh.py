"""Running again, after the source, the arguments or the tables themselves have changed."""

import random
import subprocess

import pytest

from tests.tables.workspace import BOWTIE, ROWS, Workspace, notched

TABLES = {"target", "target_errors", "target_pgg_sum", "target_pgg_run"}


@pytest.fixture
def done(space):
    space.generalize()
    return space


def test_only_what_changed_is_redone(done):
    untouched = "SELECT xmin, id FROM target WHERE id BETWEEN 6 AND 29"
    before = done.rows(untouched)
    done.run(f"""
        UPDATE source SET geom = {notched(99)} WHERE id = 2;
        UPDATE source SET name = NULL WHERE id = 3;
        UPDATE source SET geom = {BOWTIE} WHERE id IN (4, 5);
        UPDATE source SET name = name WHERE id = 6;
        DELETE FROM source WHERE id IN (1, 30);
        INSERT INTO source VALUES (-5, 'first', {notched(-5)}), (99, 'last', NULL)""")
    assert done.generalize() == (4, 2, 2)
    assert done.generalize(batch_size=1000) == (0, 2, 0)
    done.run(f"UPDATE source SET geom = {notched(4)} WHERE id = 4; DELETE FROM source WHERE id = 5")
    assert done.generalize() == (1, 0, 1)
    done.assert_up_to_date()
    assert done.rows("TABLE target_errors") == []
    assert done.rows(untouched) == before


def test_random_edits_end_as_a_fresh_run_does(space):
    rng = random.Random(1)
    partition = "ST_DilationPartition", {"tau": 1.5}
    for step in range(6):
        for key in rng.sample(range(-5, 45), 12):
            space.run(f"DELETE FROM source WHERE id = {key}")
            if shape := rng.choice([None, "NULL", BOWTIE, notched(step), notched(key)]):
                space.run(f"INSERT INTO source VALUES ({key}, '{rng.randrange(2)}', {shape})")
        space.generalize(*partition, batch_size=rng.randrange(3, 20))
        space.generalize(*partition, target=f"fresh{step}", batch_size=100)
        assert space.rows("TABLE target") == space.rows(f"TABLE fresh{step}")
        assert space.rows("TABLE target_errors") == space.rows(f"TABLE fresh{step}_errors")


def test_changed_arguments_and_operations(done):
    done.run("GRANT SELECT ON target TO PUBLIC; CREATE INDEX mine ON target (name)")
    assert done.generalize(arguments={"lambda": 0}) == (ROWS, 0, 0)
    done.assert_up_to_date(result="ST_Multi(ST_ShortcutHull(geom, 0))")
    assert done.generalize("ST_DilationCuts", {"tau": 1.5}) == (ROWS, 0, 0)
    assert done.value("max(part) FROM target") > 1
    assert done.pyramid(3, 4) == (ROWS, 0, 0)
    assert done.generalize(key_column="name") == (ROWS, 0, 0)
    assert done.generalize() == (ROWS, 0, 0)
    done.assert_up_to_date()
    assert [c.name for c in done.run("TABLE target").description] == ["id", "name", "geom"]
    assert done.value("to_regproc('target_tile')") is None
    assert done.value("has_table_privilege('public', 'target', 'SELECT')")
    assert done.value("to_regclass('mine')")


def test_changed_columns(done):
    done.run("ALTER TABLE source ADD height int; UPDATE source SET height = 3 WHERE id < 3")
    assert done.generalize() == (2, 0, 0)
    done.run("ALTER TABLE source ALTER height TYPE text, ALTER id TYPE bigint")
    done.run("UPDATE source SET geom = ST_SetSRID(geom, 32635)")
    assert done.generalize() == (ROWS, 0, 0)
    done.assert_up_to_date(columns="id, name, height")
    done.run("ALTER TABLE source DROP name")
    error = done.refused("55000", 'has a column "name" that')
    done.run(error.message_hint.removeprefix("Run: "))
    assert done.generalize() == (0, 0, 0)
    done.assert_up_to_date(columns="id, height")


@pytest.mark.parametrize(
    ("change", "written"),
    [
        ("DELETE FROM target WHERE id < 4", 3),
        ("UPDATE target SET name = 'edited' WHERE id = 8", 1),
        ("TRUNCATE target", ROWS),
        ("DROP TABLE target", ROWS),
        ("DROP TABLE target_pgg_sum", ROWS),
        ("DROP TABLE target_errors, target_pgg_run", 0),
        ("ALTER TABLE target_errors RENAME TO elsewhere", 0),
        ("DROP INDEX target_geom_idx", 0),
        ("VACUUM FULL target", 0),
        (
            """ALTER TABLE source RENAME TO old; CREATE TABLE source (LIKE old INCLUDING ALL);
            INSERT INTO source TABLE old; DROP TABLE old""",
            0,
        ),
    ],
)
def test_damage_is_repaired(done, change, written):
    done.run(change)
    assert done.generalize() == (written, 0, 0)
    done.assert_up_to_date()
    assert done.tables() == {"source", *TABLES}
    assert done.value("to_regclass('target_geom_idx')")


def test_a_renamed_source(done):
    done.run("ALTER TABLE source RENAME TO renamed")
    assert done.generalize(source="renamed") == (0, 0, 0)


def test_a_renamed_target_takes_its_tables_along(db, done):
    schema = f"{done.user}_elsewhere"
    db.run(f"CREATE SCHEMA {schema} AUTHORIZATION {done.user}")
    done.run(f"ALTER TABLE target RENAME TO moved; ALTER TABLE moved SET SCHEMA {schema}")
    assert done.generalize(target=f"{schema}.moved") == (0, 0, 0)
    assert done.tables() == {"source"}
    assert done.rows(f"TABLE {schema}.moved_errors") == []
    db.run(f"DROP SCHEMA {schema} CASCADE")


def test_swapping_two_targets(done):
    done.generalize(arguments={"lambda": 0}, target="next")
    done.run("ALTER TABLE target RENAME TO t; ALTER TABLE next RENAME TO target")
    done.run("ALTER TABLE t RENAME TO next")
    assert done.generalize(arguments={"lambda": 0}) == (0, 0, 0)
    assert done.generalize(target="next") == (0, 0, 0)
    assert done.tables() == {"source", *TABLES, *(t.replace("target", "next") for t in TABLES)}


def test_the_old_name_of_a_renamed_target_is_free(done):
    done.run("ALTER TABLE target RENAME TO kept")
    assert done.generalize(arguments={"lambda": 0}) == (ROWS, 0, 0)
    assert done.generalize(target="kept") == (0, 0, 0)


def test_a_copy_in_the_targets_place_is_not_ours(done):
    done.run("CREATE TABLE copy (LIKE target INCLUDING ALL); DROP TABLE target")
    done.run("ALTER TABLE copy RENAME TO target")
    done.refused("42P07", "did not create it")


def test_a_target_that_became_part_of_the_source(done):
    done.run("""CREATE TABLE middle (LIKE target); CREATE TABLE top (LIKE target);
        ALTER TABLE middle INHERIT top; ALTER TABLE target INHERIT middle""")
    done.refused("22023", "a part of it", source="top", key_column="id")


def test_a_later_format_is_left_alone(done):
    mark = done.value("conname FROM pg_constraint WHERE conrelid = 'target'::regclass")
    done.run(f"ALTER TABLE target RENAME CONSTRAINT {mark} TO {mark.replace('_pgg1', '_pgg2')}")
    assert "ALTER EXTENSION" in done.refused("55000", "has format 2").message_hint


def test_dump_and_restore_with_the_extensions_in_schemas_of_their_own(cluster):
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
        restored.run("DROP EXTENSION pg_generalize")
        assert restored.value("levels_tile(16, 32768, 32767)")
