"""`pg-generalize table --scheduler`, on a real scheduler and worker processes on loopback."""

import json
import math
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import psutil
import pytest

from pg_generalize._cli import ranges
from pg_generalize._cli.arguments import as_json
from pg_generalize._cli.connections import Login
from pg_generalize._cli.job import prepare
from pg_generalize._operations._declarations import BY_NAME
from tests.client.commands import BOW_TIE, ended, wait_until
from tests.sql.tables.mosaic import create_mosaic, mosaic
from tests.sql.tables.workspace import plant_traps
from tests.support.contract import GEOMETRY, functions
from tests.support.database import job_sql, literal
from tests.support.shapes import DUMBBELL

LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
SPLIT = ["table", "lakes", "found", "ST_DilationPartition", "tau=1.5", "--batch-size=10"]


class Dask:
    def __init__(self, directory, stack):
        self.directory = directory
        self._stack = stack
        self._log = stack.enter_context((directory / "log").open("ab"))
        self._start_scheduler()

    def _start_scheduler(self):
        contact = self.directory / "scheduler.json"
        contact.unlink(missing_ok=True)
        self.scheduler = self._start("scheduler", "--port=0", f"--scheduler-file={contact}")
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]
        self.workers = []

    def _start(self, program, *words):
        # Nothing of the database is in their environment.
        process = subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *words],
            cwd=self.directory,
            env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.directory)},
            stdout=self._log,
            stderr=self._log,
        )
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process

    def have_workers(self, count):
        if self.scheduler.poll() is not None:
            self._start_scheduler()
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < count:
            self.workers.append(self._start("worker", self.address, "--nthreads=1", "--no-nanny"))

    def log(self):
        return (self.directory / "log").read_text()


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with ExitStack() as stack:
        yield Dask(tmp_path_factory.mktemp("dask"), stack)


@contextmanager
def held_in_mid_run(workshop, dask, workers=2, **options):
    """A run of which all workers wait in the middle of storing a range, and their release."""
    dask.have_workers(workers)
    workshop.make_source("lakes", 95)
    call = "CALL generalize_table('lakes', %s, 'ST_DilationPartition', %s)"
    workshop.db.run(call, "found", '{"tau": 9}')
    workshop.db.run(call, "expected", '{"tau": 1.5}')
    with ExitStack() as hold:
        hold.enter_context(workshop.blocking("found", 45, 55))
        with workshop.started(*SPLIT, "--scheduler", dask.address, "-j2", **options) as process:
            workshop.wait_until_blocked(workers)
            yield process, hold.close


def test_ctrl_c_stops_the_workers_after_their_batch(workshop, dask):
    default = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with held_in_mid_run(workshop, dask, **default) as (process, _):
        process.send_signal(signal.SIGINT)
        assert "the same command carries on" in ended(process, 130)[1]
    wait_until(lambda: workshop.connections() == 0)
    output, _ = workshop.run(*SPLIT, status=3)
    assert output.startswith("found: 35 written, 59 unchanged")
    assert workshop.contents("found") == workshop.contents("expected")


def test_a_killed_worker_changes_nothing(workshop, dask):
    with held_in_mid_run(workshop, dask) as (process, release):
        sockets = [
            socket.laddr.ip
            for member in (dask.scheduler, *dask.workers, process)
            for socket in psutil.Process(member.pid).net_connections()
        ]
        assert set(sockets) == {"127.0.0.1"}
        dask.workers[0].kill()
        dask.workers[0].wait()
        # The server notices, and rolls its batch back.
        wait_until(lambda: workshop.connections("wait_event = 'transactionid'") == 1)
        release()
        output, _ = ended(process, 3)
    assert output.startswith("found: 94 written, 0 unchanged, 1 failed")
    assert workshop.contents("found") == workshop.contents("expected")


def test_a_killed_worker_changes_nothing_in_a_layer(workshop, dask):
    dask.have_workers(2)
    create_mosaic(workshop.db, mosaic(12))
    call = "CALL generalize_table('mosaic', %s, 'ST_SimplifyLayer', %s, batch_size => 5)"
    workshop.db.run(call, "found", '{"tolerance": 9}')
    workshop.db.run(call, "expected", '{"tolerance": 1}')
    words = ["table", "mosaic", "found", "simplify_layer", "tolerance=1", "--batch-size=5"]
    with ExitStack() as hold:
        hold.enter_context(workshop.blocking("found", 70))
        with workshop.started(*words, "--scheduler", dask.address) as process:
            workshop.wait_until_blocked(1)
            for worker in dask.workers:
                worker.kill()
                worker.wait()
            wait_until(lambda: workshop.connections("wait_event = 'transactionid'") == 0)
            hold.close()
            dask.have_workers(1)
            assert ended(process, 0)[0].startswith("found: 144 written")
    assert workshop.contents("found") == workshop.contents("expected")


@pytest.mark.parametrize(
    ("command", "more"),
    [
        ("pyramid", []),
        ("pyramid", ["--side=outer"]),
        ("tiles", ["barriers=table:lakes", "tolerances=column:id"]),
        ("tiles", ["dilation_partition", "tau=column:id"]),
    ],
)
def test_pyramids_come_out_as_in_the_server(workshop, dask, command, more):
    dask.have_workers(1)
    workshop.make_source("lakes", 12)
    workshop.run(command, "lakes", "expected", 15, 17, *more, status=3)
    workshop.run(command, "lakes", "found", 15, 17, *more, "--scheduler", dask.address, status=3)
    assert workshop.contents("found") == workshop.contents("expected")


def test_the_server_only_stores_and_no_password_is_shown(workshop, dask, password_role):
    dask.have_workers(1)
    workshop.make_source("lakes", 30)
    workshop.db.run(f"GRANT SELECT ON lakes TO {password_role.name}")
    workshop.db.run(f"ALTER ROLE {password_role.name} SET track_functions = 'pl'")
    workshop.db.value("pg_stat_reset()")
    words = [*SPLIT, "-d", "postgres", "-U", password_role.name, f"--scheduler={dask.address}"]
    variables = {"PGPASSWORD": password_role.password}

    workshop.run(*words, variables=variables, status=3)
    wait_until(lambda: workshop.connections() == 0)
    calls = "coalesce(sum(calls), 0) FROM pg_stat_user_functions WHERE funcname = %s"
    wait_until(lambda: workshop.db.value(calls, "table_store") == 3)
    assert workshop.db.value(calls, "dilation_partition") == 1  # The trial of the arguments.
    assert workshop.db.value("count(*) FROM pg_indexes WHERE indexdef ~ 'found USING gist'") == 1

    workshop.db.run("TRUNCATE found; ALTER TABLE found ADD CHECK (id < 20)")
    _, errors = workshop.run(*words, variables=variables, status=1)
    wait_until(lambda: workshop.connections() == 0)
    assert "a worker failed: new row" in errors
    assert "violates check constraint" in dask.log()
    login = Login({"password": password_role.password})
    assert password_role.password not in f"{errors} {dask.log()} {login}"


def test_a_failed_coverage_names_the_same_keys_as_in_the_server(workshop, dask):
    dask.have_workers(1)
    workshop.db.run("""CREATE TABLE fields AS SELECT 'no, ' || i "A %", ST_MakeEnvelope(i, i, 9, 9)
        FROM generate_series(1, 2) i; ALTER TABLE fields ADD PRIMARY KEY ("A %")""")
    words = ["table", "fields", "found", "ST_MinLinkCoverage", "tolerance=1"]
    for more in [], ["--scheduler", dask.address]:
        _, errors = workshop.run(*words, *more, status=1)
        assert 'geoms[2] is the row ("A %")=("no, 2").' in errors
        assert "carries on" not in errors


def test_the_command_picks_up_no_name_of_the_search_path(workshop, dask):
    dask.have_workers(1)
    workshop.make_source("lakes", 12)
    plant_traps(workshop.db, "commands")
    hostile = {"PGOPTIONS": "-c search_path=commands,pg_catalog"}
    hull = ["table", "lakes", "found", "ST_ShortcutHull", "orientations=0,90", "--batch-size=5"]
    for words in (
        [*hull, "lambda=0.5"],
        [*hull, "lambda=0.9", "--scheduler", dask.address],
        ["pyramid", "lakes", "levels", 15, 15],
    ):
        assert "11 written" in workshop.run(*words, variables=hostile, status=3)[0]


def test_a_lost_scheduler_ends_the_run(workshop, dask):
    with held_in_mid_run(workshop, dask, workers=1) as (process, _):
        dask.scheduler.kill()
        dask.scheduler.wait()
        _, errors = ended(process, 1)
    assert errors.startswith("pg-generalize: error: the cluster failed")
    wait_until(lambda: workshop.connections() == 0)


def test_a_wrong_address_is_named_before_any_work(workshop):
    workshop.make_source("lakes", 2)
    _, errors = workshop.run(*SPLIT, "--scheduler=pigeon://127.0.0.1", status=1)
    assert "cannot reach the scheduler pigeon://127.0.0.1" in errors
    assert workshop.db.value("to_regclass('found')") is None


def test_workers_get_lists_and_geometries_as_a_stub_does(workshop):
    workshop.make_source("lakes", 2)
    line = "SRID=3857;LINESTRING(9 1,15 0.5)"
    words = ["lambda=.5", "orientations=0,22.5", "orientation_penalty=inf", f"shortcuts={line}"]
    arguments = as_json(BY_NAME["shortcut_hull"], [*words, "max_edges=null"])
    call = job_sql("lakes", "found")
    job = prepare(workshop.db.connection, call, ["ST_ShortcutHull", arguments])
    ewkb = workshop.db.value("ST_AsEWKB(%s::geometry)", line)
    expected = [0.5, "outer", True, "auto", None, None, ewkb, [0.0, 22.5], math.inf, 1.0]
    assert repr(ranges.stub_arguments(workshop.db.connection, job, None, None)) == repr(expected)


def is_operation(function):
    return function.returns_geometry and not function.name.endswith("Detail")


def test_every_function_that_makes_geometry_is_an_operation(db):
    operations = {name for (name,) in db.run("SELECT lower(name) FROM _pgg_tables.operations()")}
    assert operations == {f.name.lower() for f in functions(is_operation, GEOMETRY)}


@pytest.mark.parametrize("function", functions(is_operation), ids=lambda function: function.name)
def test_a_worker_stores_what_the_server_would(workshop, function):
    db = workshop.db
    db.run("CREATE TABLE lakes (id int PRIMARY KEY, geom geometry)")
    shapes = [(function.from_polygon or "{}").format(literal(DUMBBELL)), "NULL", "'POINT EMPTY'"]
    if not function.takes_array:  # A coverage fails as a whole.
        odd = [BOW_TIE, "CURVEPOLYGON(CIRCULARSTRING(1 2,5 2,1 2))", "POLYGON((0 0,1 1,0 0,0 0))"]
        odd += ["CURVEPOLYGON EMPTY", "GEOMETRYCOLLECTION(CURVEPOLYGON((0 0,1 1,2 0,0 0)))"]
        odd += ["CIRCULARSTRING(0 0,1 NaN,2 0)"]
        shapes += map(literal, odd)
    for key, shape in enumerate(shapes):
        db.run(f"INSERT INTO lakes VALUES ({key}, {shape})")
    arguments = {name: db.value(f"({sql})::text") for name, sql in function.required.items()}
    declared = BY_NAME[function.name.lower()].arguments
    arguments |= {k: v for k, v in function.other_geometries.items() if declared[k].default is ...}
    if "classes" in arguments:
        arguments["classes"] = {"column": "id"}
    arguments = json.dumps(arguments | function.options)
    db.run("CALL generalize_table('lakes', 'expected', %s, %s)", function.name, arguments)

    call = job_sql("lakes", "found")
    job = prepare(db.connection, call, [function.name, arguments])
    login = Login({}).for_other_machines(db.connection)
    assignment = ranges.Assignment(login, job, db.connection.info.backend_pid)
    while todo := job.step(db.connection, "SELECT * FROM _pgg_tables.table_ranges(%s)").fetchall():
        ranges.work_on(assignment, [range_id for (range_id,) in todo])
    assert workshop.contents("found") == workshop.contents("expected")
    assert db.value("count(geom) FROM found") > 0
