"""Builds the Debian packages for the server of $PG_CONFIG.

Usage: python -m tools.deb OUTPUT_DIRECTORY

A database runs the library of its own version until it is updated, and dpkg removes the files of a
package that it upgrades. So each version's library is a package with the version in its name, and
the package that is upgraded holds only the control file and the update scripts.
"""

import email.utils
import gzip
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import textwrap
import time
from contextlib import redirect_stdout
from pathlib import Path

from pg_generalize import __version__
from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.install import Server, install

ROOT = Path(__file__).resolve().parent.parent
PYTHON = sysconfig.get_python_version()
# So that the same release, built for a later Debian, is an upgrade.
VERSION = f"{__version__}-1+py{PYTHON}"
ABOUT = """
 pg_generalize is a PostGIS extension that simplifies, encloses and splits
 geometry with guarantees.
 ."""


def build(pg_config: str | None, output: Path) -> list[Path]:
    """Replaces the packages in `output`."""
    if not shutil.which("dpkg-deb"):
        raise CommandError("dpkg-deb is missing. On a system without it, run make install")
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as staging:
        library, extension = Path(staging, "library"), Path(staging, "extension")
        server = Server(pg_config, str(library))
        if server.modules != Path(f"/usr/lib/postgresql/{server.major}/lib"):
            raise CommandError(
                f"the server of {server.pg_config} is not Debian's. Run make install"
            )
        with redirect_stdout(io.StringIO()):
            install(server)
        for script in list(server.extensions.iterdir()):
            if script.name != f"pg_generalize--{__version__}.sql":
                _write(extension / script.relative_to(library), script.read_bytes())
                script.unlink()
        name = f"postgresql-{server.major}-pg-generalize"
        _lay_out_library(library, f"{name}-{__version__}", server)
        _lay_out_extension(extension, name)
        output.mkdir(parents=True, exist_ok=True)
        for stale in output.glob("*.deb"):
            stale.unlink()
        for tree in library, extension:
            command = ["dpkg-deb", "--root-owner-group", "-Zxz", "--build", tree, output]
            subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, check=True)
    return sorted(output.glob("*.deb"))


def _lay_out_extension(tree: Path, name: str) -> None:
    description = f"""simplify, enclose and split geometry with guarantees{ABOUT}
 This package makes {__version__} the version that CREATE EXTENSION installs, and
 that ALTER EXTENSION pg_generalize UPDATE leads to."""
    _describe(tree, name, [f"{name}-{__version__} (= {VERSION})"], description)


def _lay_out_library(tree: Path, name: str, server: Server) -> None:
    modules = sorted(tree.rglob("*.so"))
    subprocess.run(["strip", "--strip-unneeded", "--remove-section=.comment", *modules], check=True)
    _compile_on_install(tree, Path("/", server.libraries.relative_to(tree), __version__))
    # apt cannot know that a database still uses it.
    keep = f"/etc/apt/apt.conf.d/02{name}.conf"
    pattern = name.replace(".", "[.]")
    _write(tree / keep[1:], f'APT::NeverAutoRemove {{ "^{pattern}$"; }};\n'.encode())
    _write(tree / "DEBIAN/conffiles", f"{keep}\n".encode())
    depends = [
        f"postgresql-{server.major}",
        f"postgresql-{server.major}-postgis-3",
        f"postgresql-{server.major}-postgis-3-scripts",
        f"postgresql-plpython3-{server.major}",
        # Debian links PL/Python to its default Python.
        f"python3 (>= {PYTHON}~)",
        f"python3 (<< 3.{sys.version_info.minor + 1})",
        f"libc6 (>= {_glibc_needed(modules)})",
    ]
    description = f"""library of pg_generalize {__version__} for PostgreSQL {server.major}{ABOUT}
 This package holds the library and the SQL of one version. Keep it until no
 database uses that version."""
    _describe(tree, name, depends, description)


def _compile_on_install(tree: Path, library: Path) -> None:
    """As Debian's policy asks. A backend may not write there, and would compile each time."""
    for cache in list(tree.rglob("__pycache__")):
        shutil.rmtree(cache)
    commands = {
        "postinst": f"python{PYTHON} -I -m compileall -q -f {library}",
        "prerm": f"find {library} -name __pycache__ -prune -exec rm -r {{}} +",
    }
    for name, command in commands.items():
        # `make uninstall` may have taken the library away.
        script = f"#!/bin/sh\nset -e\nif [ -d {library} ]; then\n    {command}\nfi\n"
        _write(tree / "DEBIAN" / name, script.encode())
        (tree / "DEBIAN" / name).chmod(0o755)


def _glibc_needed(modules: list[Path]) -> str:
    """The newest version of a symbol. The modules link to libc and libm alone."""
    contents = b"".join(module.read_bytes() for module in modules)
    return f"2.{max(map(int, re.findall(rb'GLIBC_2[.]([0-9]+)', contents)))}"


def _describe(tree: Path, name: str, depends: list[str], description: str) -> None:
    """Adds what every package has: its documents, its checksums and its control file."""
    documents = tree / "usr/share/doc" / name
    _write(documents / "copyright", _copyright().encode())
    _write(documents / "changelog.Debian.gz", gzip.compress(_changelog(name).encode(), mtime=0))
    files = [path for path in sorted(tree.glob("usr/**/*")) if path.is_file()]
    sums = (
        f"{hashlib.md5(path.read_bytes(), usedforsecurity=False).hexdigest()}  "
        f"{path.relative_to(tree)}\n"
        for path in files
    )
    _write(tree / "DEBIAN/md5sums", "".join(sums).encode())
    fields = {
        "Package": name,
        "Source": "pg-generalize",
        "Version": VERSION,
        "Architecture": subprocess.check_output(
            ["dpkg", "--print-architecture"], text=True
        ).strip(),
        "Maintainer": _maintainer(),
        "Installed-Size": sum(path.stat().st_size // 1024 + 1 for path in files),
        "Depends": ", ".join(depends),
        "Section": "database",
        "Priority": "optional",
        "Description": description,
    }
    control = "".join(f"{field}: {value}\n" for field, value in fields.items())
    _write(tree / "DEBIAN/control", control.encode())


def _maintainer() -> str:
    """The project has no address. A packager gives one as for Debian's own tools."""
    name = os.environ.get("DEBFULLNAME") or "The pg_generalize authors"
    return f"{name} <{os.environ.get('DEBEMAIL', '')}>"


def _copyright() -> str:
    notice, _, licence = (ROOT / "LICENSE").read_text(encoding="utf-8").partition("\n\n")
    return f"""\
Format: https://www.debian.org/doc/packaging-manuals/copyright-format/1.0/
Upstream-Name: pg_generalize

Files: *
Copyright: {notice.removeprefix("Copyright (c) ")}
License: PostgreSQL
""" + textwrap.indent(licence.replace("\n\n", "\n.\n"), " ")


def _changelog(name: str) -> str:
    seconds = int(os.environ.get("SOURCE_DATE_EPOCH") or time.time())
    return f"""\
pg-generalize ({VERSION}) unstable; urgency=medium

  * Build {name} for Python {PYTHON}.

 -- {_maintainer()}  {email.utils.formatdate(seconds, localtime=True)}
"""


def _write(path: Path, contents: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(contents)


if __name__ == "__main__":
    try:
        print(*build(None, Path(sys.argv[1])), sep="\n")
    except CommandError as error:
        sys.exit(f"error: {error}")
