"""What the Debian packages and META.json say. `make test-packages` installs them."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest

from pg_generalize import __version__
from tools.build_extension import extension_version
from tools.cluster import ROOT

needs_dpkg = pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="this system has no dpkg")


def test_meta_json_has_what_pgxn_requires():
    meta = json.loads((ROOT / "META.json").read_text())
    assert all(meta[key] for key in ("name", "abstract", "maintainer", "license", "meta-spec"))
    provided = meta["provides"]["pg_generalize"]
    assert meta["version"] == provided["version"] == extension_version()
    assert re.fullmatch(r"\d+\.\d+\.\d+", meta["version"])
    assert (ROOT / provided["file"]).is_file()
    assert (ROOT / provided["docfile"]).is_file()
    control = (ROOT / "extension/pg_generalize.control").read_text()
    required = re.search("requires = '(.*)'", control)[1].split(", ")
    assert {*meta["prereqs"]["runtime"]["requires"]} == {"PostgreSQL", *required}


def build_debs(directory, prefix="/usr"):
    """For a PostgreSQL 99, which need not be installed."""
    program = directory / "pg_config"
    paths = f"{prefix}/lib/postgresql/99/lib {prefix}/share/postgresql/99"
    program.write_text(f"#!/bin/sh\nprintf '%s\\n' 'PostgreSQL 99.1' {paths}")
    program.chmod(0o755)
    variables = {"PG_CONFIG": str(program), "DPKG_DEB_COMPRESSOR_LEVEL": "0"}
    variables |= {"DEBFULLNAME": "A Packager", "DEBEMAIL": "packager@example.org"}
    return subprocess.run(
        [sys.executable, "-m", "tools.deb", directory / "with space"],
        cwd=ROOT,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        umask=0o077,
    )


@needs_dpkg
def test_the_library_is_in_a_package_named_for_its_version(tmp_path):
    done = build_debs(tmp_path)
    assert done.returncode == 0, done.stderr
    trees = library, extension = tmp_path / "library", tmp_path / "extension"
    for package, tree in zip(done.stdout.splitlines(), trees, strict=True):
        subprocess.run(["dpkg-deb", "--raw-extract", package, tree], check=True)
        subprocess.run(["md5sum", "--check", "--quiet", "DEBIAN/md5sums"], cwd=tree, check=True)
        assert all(path.stat().st_mode & 0o4 for path in tree.glob("usr/**/*"))
        assert not list(tree.rglob("*.pyc"))
        assert "A Packager <packager@example.org>" in (tree / "DEBIAN/control").read_text()

    name = f"postgresql-99-pg-generalize-{__version__}"
    control = (library / "DEBIAN/control").read_text()
    assert f"Package: {name}\n" in control
    assert f"postgresql-plpython3-99, python3 (>= {sysconfig.get_python_version()}~)" in control
    assert f"Depends: {name} (= " in (extension / "DEBIAN/control").read_text()
    # Or two versions could not be installed together.
    files = [path for path in library.glob("[a-z]*/**/*") if path.is_file()]
    assert [path for path in files if __version__ not in str(path.relative_to(library))] == []
    assert {path.name for path in extension.glob("usr/share/postgresql/99/extension/*")} >= {
        "pg_generalize.control",
        f"pg_generalize--0.1.0--{__version__}.sql",
    }


@needs_dpkg
def test_a_server_that_is_not_debians_gets_no_package(tmp_path):
    done = build_debs(tmp_path, prefix="/opt")
    assert done.returncode == 1
    assert "is not Debian's. Run make install" in done.stderr
    assert not list(tmp_path.rglob("*.deb"))


@pytest.mark.parametrize("build", ["build", "build/newest"])
@pytest.mark.parametrize("changed", ["setup.py", "pyproject.toml"])
def test_no_shared_c_outlives_a_change_of_options(tmp_path, build, changed):
    shutil.copy(ROOT / "Makefile", tmp_path)
    by_age = ["setup.py", "pyproject.toml", "build/c/old.c", changed, "build/c/new.c"]
    for second, name in enumerate([*by_age, f"{build}/venv/build.stamp"], start=1):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (second, second))
    command = ["make", f"{build}/options.stamp", f"BUILD={build}"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert [path.name for path in tmp_path.glob("build/c/*")] == ["new.c"]
