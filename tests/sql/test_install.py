"""Installing, uninstalling, and the errors of a broken installation."""

from contextlib import contextmanager

import pytest

import pg_generalize
from tools.cluster import ROOT, make, pg_config

VERSION = pg_generalize.__version__


@pytest.fixture
def library(cluster):
    modules = pg_config("--pkglibdir").lstrip("/")
    return cluster.destdir / modules / "pg_generalize" / VERSION / "pg_generalize"


@contextmanager
def replaced(path, text=None):
    aside = path.rename(path.with_name("aside"))
    if text:
        path.write_text(text)
    try:
        yield
    finally:
        aside.replace(path)


def test_versions_agree(db):
    assert db.value("extversion FROM pg_extension WHERE extname = 'pg_generalize'") == VERSION


def test_a_missing_library_says_how_to_fix_it(new_db, library):
    with replaced(library):
        error = new_db.error("ST_ShortcutHullDetail('POLYGON EMPTY', 0.5)", "58P01")
    assert f"missing from {library.parent}" in error.message_primary
    assert "make install" in error.message_hint
    assert new_db.value("ST_ShortcutLambda(1)") == 0.5


def test_another_version_says_how_to_fix_it(new_db, library):
    with replaced(library / "__init__.py", '__version__ = "99.0"'):
        error = new_db.error("ST_ShortcutLambda(1)", "55000")
    assert "has version 99.0" in error.message_primary
    assert VERSION in error.message_primary
    assert "ALTER EXTENSION pg_generalize UPDATE" in error.message_hint
    assert new_db.value("ST_ShortcutLambda(1)") == 0.5


@pytest.mark.parametrize("module", ["geometry/interrupts", "shortcut/spans"])
def test_a_damaged_library_says_how_to_fix_it(new_db, library, module):
    (compiled,) = library.glob(f"{module}.*.so")
    with replaced(compiled, "not a shared library"):
        assert "make install" in new_db.error("ST_ShortcutLambda(1)", "55000").message_hint


def test_only_a_superuser_can_move_the_library(db):
    assert db.value("context FROM pg_settings WHERE name = 'extension_destdir'") == "superuser"


def test_reinstalling_leaves_a_running_backend_alone(cluster, new_db):
    hull = "ST_Area(ST_ShortcutHull('POLYGON((0 0,2 0,2 2,1 1,0 2,0 0))', 1))"
    assert new_db.value(hull) == 4
    make("install", cluster.destdir)
    assert new_db.value(hull) == 4


def test_install_needs_no_checkout_and_uninstall_undoes_it(tmp_path):
    destdir = tmp_path / "with space"
    make("install", destdir)
    files = [path for path in destdir.rglob("*") if not path.is_dir()]
    assert any(path.name == "pg_generalize.control" for path in files)
    assert not [path for path in files if path.is_symlink() or path.stat().st_mode & 0o4 == 0]
    assert not [path for path in files if f"{ROOT}/".encode() in path.read_bytes()]
    make("uninstall", destdir)
    assert not [path for path in destdir.rglob("*") if "pg_generalize" in path.name]
