"""A throwaway PostgreSQL cluster with the extension installed, on a private socket.

It lives in a temporary directory, opens no port, and finds the extension through Debian's
`extension_destdir`, so it touches neither the system nor any other cluster.
"""

import os
import pwd
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from psycopg import sql
from psycopg.rows import TupleRow

ROOT = Path(__file__).resolve().parent.parent
START_SECONDS = 60

Connection = psycopg.Connection[TupleRow]


def pg_config(option: str) -> str:
    program = os.environ.get("PG_CONFIG") or "pg_config"
    return subprocess.check_output([program, option], text=True).strip()


class Cluster:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.destdir = directory / "installed"
        self.log = directory / "server.log"
        self._programs = Path(pg_config("--bindir"))
        self._server: subprocess.Popen[bytes] | None = None
        # PostgreSQL refuses to run as root.
        self._account = pwd.getpwnam("nobody") if os.geteuid() == 0 else None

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

    def _spawn(self, name: str, *arguments: str) -> subprocess.Popen[bytes]:
        account = self._account
        with self.log.open("ab") as log:
            return subprocess.Popen(
                [self.program(name), "-D", self.directory / "data", *arguments],
                cwd=self.directory,
                # A stock server has no PYTHONPATH, and no virtual environment on its PATH.
                env={"PATH": "/usr/bin:/bin", "LC_ALL": "C.UTF-8"},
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
    def running(self) -> Iterator[None]:
        make("install", self.destdir)
        if self._account:
            os.chown(self.directory, self._account.pw_uid, self._account.pw_gid)
        if self._spawn("initdb", "--username=postgres", "--auth=trust", "--no-sync").wait():
            raise self._failure("initdb failed")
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
        self._server = self._spawn(
            "postgres",
            "--listen_addresses=",
            "--fsync=off",
            f"--unix_socket_directories={self.directory}",
            f"--extension_destdir={self.destdir}",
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
def throwaway_cluster() -> Iterator[Cluster]:
    """The database `postgres` has the extension."""
    # libpq would let PGHOSTADDR or PGSERVICE send our connections to another server.
    for variable in [name for name in os.environ if name.startswith("PG") and name != "PG_CONFIG"]:
        del os.environ[variable]
    # Being terminated must stop the server too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    # Not under TMPDIR, which may be too long for a socket or closed to the server's account.
    cluster = Cluster(Path(tempfile.mkdtemp(prefix="pg_generalize-", dir="/tmp")))
    try:
        with cluster.running():
            with cluster.connect() as connection:
                connection.execute("CREATE EXTENSION pg_generalize CASCADE")
            yield cluster
    finally:
        shutil.rmtree(cluster.directory)


@contextmanager
def memory_capped(connection: Connection, megabytes: float) -> Iterator[None]:
    """Lets the connection's backend map only this much more. Its allocations fail beyond that."""

    def set_limit(limit: str) -> None:
        connection.execute(f"""DO LANGUAGE plpython3u $$
import resource
with open("/proc/self/statm") as sizes:
    mapped = int(sizes.read().split()[0]) * resource.getpagesize()
hard = resource.getrlimit(resource.RLIMIT_AS)[1]
resource.setrlimit(resource.RLIMIT_AS, ({limit}, hard))$$""")

    set_limit(f"mapped + {int(megabytes * 2**20)}")
    yield
    set_limit("hard")
