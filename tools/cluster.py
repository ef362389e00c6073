"""A throwaway PostgreSQL cluster with the extension installed, on a private socket.

It lives in a temporary directory and opens no port, so neither the system nor any other cluster is
touched. PostgreSQL 18 has settings for extensions that lie elsewhere. An older server finds its
files relative to its program, so a copy of that among links to the rest is an installation of ours.
"""

import os
import pwd
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import psycopg
from psycopg import sql
from psycopg.rows import TupleRow

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / os.environ.get("BUILD", "build")
START_SECONDS = 60

Connection = psycopg.Connection[TupleRow]


@cache
def pg_config(option: str) -> str:
    program = os.environ.get("PG_CONFIG") or "pg_config"
    return subprocess.check_output([program, option], text=True).strip()


def has_search_paths() -> bool:
    return int(re.findall(r"\d+", pg_config("--version"))[0]) >= 18


def _link_entries(original: Path, copy: Path) -> None:
    copy.mkdir(parents=True, exist_ok=True)
    for entry in original.iterdir():
        if not entry.name.startswith("pg_generalize") and not (copy / entry.name).exists():
            (copy / entry.name).symlink_to(entry)


def relocate_server(destdir: Path) -> None:
    """An installation of the server below `destdir`, without any pg_generalize that it has."""
    if has_search_paths():
        return
    share, programs = Path(pg_config("--sharedir")), Path(pg_config("--bindir"))
    (destdir / programs.relative_to("/")).mkdir(parents=True)
    # Not a link, which the server would follow home.
    shutil.copy(programs / "postgres", destdir / programs.relative_to("/"))
    libraries = [Path(pg_config(option)) for option in ("--pkglibdir", "--libdir")]
    for directory in [share / "extension", share, *libraries]:
        _link_entries(directory, destdir / directory.relative_to("/"))


class Cluster:
    """A server that runs from `destdir`, with `settings` on its command line."""

    def __init__(self, directory: Path, destdir: Path, **settings: object) -> None:
        self.directory = directory
        self.destdir = destdir
        self.log = directory / "server.log"
        self.modules = destdir / pg_config("--pkglibdir").lstrip("/")
        self.extensions = destdir / pg_config("--sharedir").lstrip("/") / "extension"
        self._programs = Path(pg_config("--bindir"))
        self._postgres = destdir / self.program("postgres").relative_to("/")
        self._settings: dict[str, object] = {"listen_addresses": "", "fsync": "off"}
        if has_search_paths():
            self._postgres = self.program("postgres")
            self._settings["extension_control_path"] = f"{self.extensions.parent}:$system"
            self._settings["dynamic_library_path"] = f"{self.modules}:$libdir"
        self._settings |= settings
        self._server: subprocess.Popen[bytes] | None = None
        # PostgreSQL refuses to run as root.
        self._account = pwd.getpwnam("nobody") if os.geteuid() == 0 else None
        if self._account:
            os.chown(directory, self._account.pw_uid, self._account.pw_gid)

    def conninfo(self, database: str = "postgres", user: str = "postgres") -> str:
        return psycopg.conninfo.make_conninfo(
            host=str(self.directory), port=5432, dbname=database, user=user
        )

    def connect(self, database: str = "postgres", user: str = "postgres") -> Connection:
        return psycopg.connect(self.conninfo(database, user), autocommit=True)

    def create_database(self, name: str) -> Connection:
        """A connection to a new database without the extension."""
        with self.connect() as connection:
            connection.execute(sql.SQL("CREATE DATABASE {}").format(sql.Identifier(name)))
        return self.connect(name)

    def program(self, name: str) -> Path:
        return self._programs / name

    def _spawn(self, program: Path, *arguments: str) -> subprocess.Popen[bytes]:
        account = self._account
        # A stock server has no PYTHONPATH, and no virtual environment on its PATH.
        environment = {"PATH": "/usr/bin:/bin", "LC_ALL": "C.UTF-8"}
        # conda's PROJ is told of its data only by an activated environment.
        if (projections := self._programs.parent / "share/proj").is_dir():
            environment["PROJ_DATA"] = str(projections)
        with self.log.open("ab") as log:
            return subprocess.Popen(
                [program, "-D", self.directory / "data", *arguments],
                cwd=self.directory,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                user=account and account.pw_uid,
                group=account and account.pw_gid,
                extra_groups=[] if account else None,
            )

    def _failure(self, what: str) -> RuntimeError:
        return RuntimeError(f"{what}:\n{self.log.read_text(encoding='utf-8')}")

    @contextmanager
    def running(self, primary: "Cluster | None" = None) -> Iterator[None]:
        """A new cluster, or a streaming standby of `primary`."""
        program, options = "initdb", ["--username=postgres", "--auth=trust"]
        if primary:
            program = "pg_basebackup"
            options = ["--write-recovery-conf", "--checkpoint=fast", "-d", primary.conninfo()]
        if self._spawn(self.program(program), "--no-sync", *options).wait():
            raise self._failure(f"{program} failed")
        try:
            self._start()
            yield
        finally:
            self._stop_at_once()

    def crash(self) -> None:
        """Stops the server without a checkpoint, and starts it again, through crash recovery."""
        self._stop_at_once()
        self._start()

    def _start(self) -> None:
        settings = self._settings | {"unix_socket_directories": self.directory}
        self._server = self._spawn(
            self._postgres,
            *(f"--{name}={value}" for name, value in settings.items()),
        )
        self._wait_for(self._server)

    def _stop_at_once(self) -> None:
        if self._server:
            self._server.send_signal(signal.SIGQUIT)
            self._server.wait()

    def _wait_for(self, server: subprocess.Popen[bytes]) -> None:
        deadline = time.monotonic() + START_SECONDS
        while psycopg.pq.PGconn.ping(self.conninfo().encode()) != psycopg.pq.Ping.OK:
            if server.poll() is not None or time.monotonic() > deadline:
                raise self._failure("the server did not start")
            time.sleep(0.05)


def make(target: str, destdir: Path) -> None:
    subprocess.run(
        ["make", "--silent", target, f"DESTDIR={destdir}"],
        cwd=ROOT,
        stdout=subprocess.DEVNULL,
        check=True,
    )


@contextmanager
def server_directory() -> Iterator[Path]:
    # libpq would let PGHOSTADDR or PGSERVICE send our connections to another server.
    for variable in [name for name in os.environ if name.startswith("PG") and name != "PG_CONFIG"]:
        del os.environ[variable]
    # Being terminated must stop the server too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    # Not under TMPDIR, which may be too long for a socket or closed to the server's account.
    with tempfile.TemporaryDirectory(prefix="pg_generalize-", dir="/tmp") as directory:
        yield Path(directory)


@contextmanager
def throwaway_cluster() -> Iterator[Cluster]:
    """The database `postgres` has the extension."""
    with server_directory() as directory:
        cluster = Cluster(directory, directory / "installed")
        relocate_server(cluster.destdir)
        make("install", cluster.destdir)
        with cluster.running():
            with cluster.connect() as connection:
                connection.execute("CREATE EXTENSION pg_generalize CASCADE")
            yield cluster


@contextmanager
def standby_of(primary: Cluster, **settings: object) -> Iterator[Cluster]:
    with server_directory() as directory:
        standby = Cluster(directory, primary.destdir, **settings)
        with standby.running(primary):
            yield standby


@contextmanager
def memory_capped(connection: Connection, megabytes: float) -> Iterator[None]:
    """Lets the connection's backend map only this much more. Its allocations fail beyond that."""
    # One function both sets and lifts the cap, because there may be no room to compile another.
    connection.execute("""
CREATE OR REPLACE FUNCTION pg_temp.cap_memory(room bigint) RETURNS void LANGUAGE plpython3u AS $$
import resource
limit = hard = resource.getrlimit(resource.RLIMIT_AS)[1]
if room is not None:
    with open("/proc/self/statm") as sizes:
        limit = int(sizes.read().split()[0]) * resource.getpagesize() + room
resource.setrlimit(resource.RLIMIT_AS, (limit, hard))$$""")
    connection.execute(f"SELECT pg_temp.cap_memory({int(megabytes * 2**20)})")
    yield
    connection.execute("SELECT pg_temp.cap_memory(NULL)")
