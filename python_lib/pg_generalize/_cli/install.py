"""Copies this package and its SQL into a PostgreSQL server's directories, or removes them."""

import compileall
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pg_generalize import __version__
from pg_generalize._cli.errors import CommandError

_PACKAGE = Path(__file__).resolve().parent.parent
_SCRIPTS = _PACKAGE / "_extension"
_OLDEST_SERVER = 14


class Server:
    """The directories that a `pg_config` names, below `destdir`."""

    def __init__(self, pg_config: str | None, destdir: str) -> None:
        self.pg_config = os.path.expanduser(pg_config or _find_pg_config())
        command = [self.pg_config, "--version", "--pkglibdir", "--sharedir"]
        try:
            answer = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError) as error:
            reason = error.strerror if isinstance(error, OSError) else error.stderr.strip()
            raise CommandError(
                f"cannot run {self.pg_config}: {reason}. Name the server's with --pg-config"
            ) from None
        found = re.fullmatch(r"(PostgreSQL (\d+).*)\n(/.*)\n(/.*)\n", answer)
        if not found:
            raise CommandError(f"{self.pg_config} is not a pg_config: it printed {answer!r:.80}")
        self.name, self.major, self.modules = found[1], int(found[2]), Path(found[3])
        self.is_staged = bool(destdir)
        root = Path(os.path.expanduser(destdir or "/"))
        self.libraries = root / found[3].lstrip("/") / "pg_generalize"
        self.extensions = root / found[4].lstrip("/") / "extension"


def install(server: Server) -> None:
    if not _SCRIPTS.is_dir():
        raise CommandError(f"{_PACKAGE} is not built. Install it with pip, or run make install")
    if server.major < _OLDEST_SERVER:
        raise CommandError(f"PostgreSQL {_OLDEST_SERVER} or later is needed, not {server.name}")
    _check_python(server)
    library = server.libraries / __version__
    with _writing():
        server.extensions.mkdir(parents=True, exist_ok=True)
        _swap_in(library)
        # The control file goes last: it must not name a version whose script is still to come.
        for script in sorted(_SCRIPTS.iterdir(), key=lambda path: path.suffix == ".control"):
            draft = server.extensions / f".{script.name}.new"
            shutil.copyfile(script, draft)
            draft.replace(server.extensions / script.name)
    print(f"Installed pg_generalize {__version__} for {server.name} in")
    print(f"  {library}\n  {server.extensions}")
    print("In each database, as a superuser: CREATE EXTENSION pg_generalize CASCADE")
    print("Where an older version exists: ALTER EXTENSION pg_generalize UPDATE")


def uninstall(server: Server) -> None:
    """Removes all versions."""
    names = ["pg_generalize.control", "pg_generalize--*"]
    names += [script.name for script in _SCRIPTS.glob("*")]
    scripts = {script for name in names for script in server.extensions.glob(name)}
    if not scripts and not server.libraries.exists():
        print(f"pg_generalize is not installed for {server.name}")
        return
    with _writing():
        for script in scripts:
            script.unlink()
        _remove(server.libraries)
    print(f"Removed pg_generalize from {server.name}")


def _find_pg_config() -> str:
    """On Debian, the one on PATH may belong to a version of which only the client is installed."""
    if named := os.environ.get("PG_CONFIG"):
        return named
    servers = Path("/usr/lib/postgresql").glob("[0-9]*/bin/postgres")
    newest = max(servers, key=lambda server: float(server.parts[-3]), default=None)
    return str(newest.with_name("pg_config")) if newest else "pg_config"


def _check_python(server: Server) -> None:
    """The compiled modules load only into the version of Python that they were built for."""
    ours = sysconfig.get_config_var("LDVERSION")
    plpython = next(server.modules.glob("plpython3.*"), None)
    if plpython is None and not server.is_staged:
        raise CommandError(
            f"{server.name} has no PL/Python in {server.modules}. "
            f"Install it first: Debian calls it postgresql-plpython3-{server.major}"
        )
    linked = plpython and re.search(
        rb"(?:libpython|Python\.framework/Versions/)(3\.\d+[a-z]*)", plpython.read_bytes()
    )
    if not linked:
        print(
            f"warning: cannot tell which Python the server's PL/Python uses. It must be {ours}",
            file=sys.stderr,
        )
    elif (theirs := linked[1].decode()) != ours:
        raise CommandError(
            f"the server's PL/Python uses Python {theirs}, but this pg-generalize is built for "
            f"Python {ours}. Install it with the pip of python{theirs} and run it from there, or "
            f'run "make clean install PYTHON=python{theirs}"'
        )


def _swap_in(library: Path) -> None:
    """As a whole: writing into a module that a backend has mapped would crash that backend."""
    new, old = (library.with_name(f"{library.name}.{age}") for age in ("new", "old"))
    _remove(new)
    try:
        for source in _PACKAGE.rglob("*"):
            if source.is_file() and source.suffix != ".pyc" and source.parent != _SCRIPTS:
                copy = new / source.relative_to(_PACKAGE.parent)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, copy)
        # A backend may not write here, and would compile the sources in every connection.
        if not compileall.compile_dir(new, quiet=1, stripdir=str(new), optimize=0):
            raise CommandError(f"cannot compile the modules in {new}")
        if library.exists():
            _remove(old)
            library.rename(old)
        new.rename(library)
    finally:
        if old.exists() and not library.exists():
            old.rename(library)
        _remove(new)
    _remove(old)


def _remove(directory: Path) -> None:
    if directory.exists():
        shutil.rmtree(directory)


@contextmanager
def _writing() -> Iterator[None]:
    """The server's account must be able to read what is written, whatever the caller's umask."""
    umask = os.umask(0o022)
    try:
        yield
    except PermissionError as error:
        raise CommandError(f"may not write {error.filename}. Run this with sudo") from None
    except OSError as error:
        raise CommandError(str(error)) from None
    finally:
        os.umask(umask)
