"""What users stored opens whole after ALTER EXTENSION ... UPDATE, and after a dump and restore.

Each released version is updated to this one, and this one to a made-up next one. The scripts of
other versions run on a copy of today's library, under their own version number.
"""

import shutil
import subprocess
from contextlib import contextmanager

import pytest

from pg_generalize import __version__ as current
from tests.support.contract import functions
from tests.support.database import literal
from tests.support.shapes import BAY, DUMBBELL
from tools.build_extension import build, install_script, released_scripts, upgrade_script
from tools.cluster import pg_config

NEXT = "999.0.0"
STEPS = [*((old, current) for old in released_scripts() if old != current), (current, NEXT)]
CALLS = [
    """CALL generalize_table('parcels', 'hulls', 'ST_ShortcutHull', '{"lambda": 0.7}')""",
    """CALL generalize_table('parcels', 'pieces', 'ST_DilationPartition', '{"tau": 2}')""",
    "CALL generalize_pyramid('parcels', 'levels', 14, 16)",
]
TARGETS = ["hulls", "hulls_errors", "pieces", "pieces_errors", "levels", "levels_errors"]
MEMBERS = """
    SELECT pg_describe_object(classid, objid, 0), obj_description(objid, classid::regclass::text),
        (SELECT pg_get_functiondef(oid) || coalesce(proacl::text, '') FROM pg_proc
            WHERE oid = objid AND classid = 'pg_proc'::regclass),
        (SELECT array_agg(attname || ' ' || atttypid::regtype ORDER BY attnum)
            FROM pg_type JOIN pg_attribute ON attrelid = typrelid AND NOT attisdropped
            WHERE pg_type.oid = objid AND classid = 'pg_type'::regclass)
    FROM pg_depend JOIN pg_extension ON pg_extension.oid = refobjid
    WHERE extname = 'pg_generalize' AND deptype = 'e' ORDER BY 1"""


@contextmanager
def installed(cluster, version, scripts):
    """Another version beside the current one."""
    extensions = cluster.destdir / pg_config("--sharedir").lstrip("/") / "extension"
    libraries = cluster.destdir / pg_config("--pkglibdir").lstrip("/") / "pg_generalize"
    shutil.copytree(libraries / current, libraries / version)
    package = libraries / version / "pg_generalize/__init__.py"
    package.write_text(package.read_text().replace(f'"{current}"', f'"{version}"'))
    for name, script in scripts.items():
        (extensions / f"pg_generalize--{name}.sql").write_text(script)
    try:
        yield
    finally:
        shutil.rmtree(libraries / version)
        for name in scripts:
            (extensions / f"pg_generalize--{name}.sql").unlink()


def store(connection):
    """Views on every function that the version has, an index, and generalized tables."""
    connection.execute("CREATE TABLE parcels (id int PRIMARY KEY, geom geometry(Polygon, 3857))")
    for key, wkt in enumerate([BAY, DUMBBELL, "POLYGON((0 0,90 90,90 0,0 90,0 0))"]):
        connection.execute("INSERT INTO parcels VALUES (%s, %s)", [key, wkt])
    connection.execute(
        "CREATE INDEX ON parcels USING gist (ST_MinLinkSimplify(ST_Envelope(geom), 1))"
    )
    views = []
    for number, function in enumerate(functions()):
        if connection.execute("SELECT to_regproc(%s)", [function.name]).fetchone()[0]:
            result = function.result(literal(DUMBBELL))
            connection.execute(f"CREATE VIEW view_{number} AS SELECT {result} result")
            views.append(f"view_{number}")
    for call in CALLS:
        connection.execute(call)
    return views


def contents(connection, relations):
    rows = {
        name: sorted(connection.execute(f"SELECT whole::text FROM {name} whole"))
        for name in relations
    }
    return rows | {"tile": connection.execute("SELECT levels_tile(16, 32768, 32767)").fetchall()}


def check_refresh(connection):
    """Finished rows are known as such, and an edit arrives."""
    untouched = "SELECT xmin::text FROM hulls WHERE id = 0"
    before = connection.execute(untouched).fetchall()
    connection.execute("UPDATE parcels SET geom = ST_Envelope(geom) WHERE id > 0")
    for call in CALLS:
        connection.execute(call)
    assert connection.execute(untouched).fetchall() == before != []
    assert connection.execute(
        "SELECT id FROM hulls JOIN parcels USING (id) WHERE id > 0 "
        "AND ST_Equals(hulls.geom, parcels.geom) ORDER BY id"
    ).fetchall() == [(1,), (2,)]
    for errors in TARGETS[1::2]:
        assert connection.execute(f"TABLE {errors}").fetchall() == []


@pytest.mark.parametrize(("old", "new"), STEPS)
def test_an_update_keeps_what_was_stored_and_equals_a_fresh_install(cluster, old, new):
    if new == NEXT:
        other = new, {new: install_script(new), f"{old}--{new}": upgrade_script(old, new)}
    else:
        other = old, {old: released_scripts()[old].read_text()}
    updated, fresh = (f"{name} {old}" for name in ("updated", "fresh"))
    with installed(cluster, *other):
        with cluster.create_database(updated) as connection:
            connection.execute(f"CREATE EXTENSION pg_generalize VERSION '{old}' CASCADE")
            relations = store(connection) + TARGETS
            stored = contents(connection, relations)
            assert all(stored.values())
            connection.execute(f"ALTER EXTENSION pg_generalize UPDATE TO '{new}'")
        dump = subprocess.check_output([cluster.program("pg_dump"), cluster.conninfo(updated)])

        with cluster.create_database(fresh) as connection:
            connection.execute(f"CREATE EXTENSION pg_generalize VERSION '{new}' CASCADE")
            members = connection.execute(MEMBERS).fetchall()
        restore = [cluster.program("psql"), "-Xq", "-v", "ON_ERROR_STOP=1", cluster.conninfo(fresh)]
        subprocess.run(restore, input=dump, stdout=subprocess.DEVNULL, check=True)

        for database in updated, fresh:
            with cluster.connect(database) as connection:
                assert connection.execute(MEMBERS).fetchall() == members
                assert contents(connection, relations) == stored
                check_refresh(connection)


def test_a_released_script_gets_an_upgrade_and_never_changes(tmp_path, monkeypatch):
    frozen = tmp_path / "frozen.sql"
    frozen.write_text(install_script(current))
    released = {"0.0.1": frozen, current: frozen}
    monkeypatch.setattr("tools.build_extension.released_scripts", lambda: released)
    build(tmp_path / "built")
    assert {path.name for path in tmp_path.glob("built/*.sql")} == {
        f"pg_generalize--{current}.sql",
        f"pg_generalize--0.0.1--{current}.sql",
    }
    frozen.write_text("SELECT 1;")
    with pytest.raises(SystemExit, match=f"released {current} has changed"):
        build(tmp_path / "built")
