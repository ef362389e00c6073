"""`pg-generalize table` and `pyramid`, with the server computing."""

import fcntl
import json
import os
import pty
import signal
import struct
import termios
from contextlib import contextmanager

import pytest

from pg_generalize._cli.arguments import as_json, find_function
from pg_generalize._cli.errors import CommandError
from tests.client.commands import ended, wait_until

SIMPLIFY = ["ST_MinLinkSimplify", "tolerance=1.5"]
HULL = ["table", "lakes", "found", "ST_ShortcutHull", "lambda=0.9", "--batch-size=10", "--jobs=2"]


def call(workshop, target, arguments='{"lambda": 0.9}'):
    workshop.db.run("CALL generalize_table('lakes', %s, 'ST_ShortcutHull', %s)", target, arguments)


def test_it_gives_the_table_of_the_procedure_and_tells_of_failed_rows(workshop):
    workshop.make_source("lakes", 95)
    output, errors = workshop.run(*HULL, status=3)
    assert output.startswith("found: 94 written, 0 unchanged, 1 failed, 0 removed, in ")
    assert errors == "1 of 95 rows failed: see found_errors\n"
    call(workshop, "expected")
    assert workshop.contents("found") == workshop.contents("expected")

    # The procedure's arguments and the command's are the same ones.
    workshop.db.run("DELETE FROM lakes WHERE id IN (3, 9); UPDATE lakes SET name = '' WHERE id = 1")
    output, errors = workshop.run("table", "lakes", "expected", "shortcut_hull", "-j3", "lam=0.9")
    assert output.startswith("expected: 1 written, 92 unchanged, 0 failed, 2 removed, in ")
    assert errors == ""


def test_it_says_when_the_target_is_emptied(workshop):
    workshop.make_source("lakes", 2)
    call(workshop, "found")
    _, errors = workshop.run(*HULL, "--key-column=name")
    assert errors.splitlines() == [
        'notice: commands.lakes has no index on "name", so every batch reads all of it',
        "notice: the key or the geometry type of commands.found has changed, so it starts empty",
    ]
    assert workshop.run(*HULL, "--quiet") == ("", "")


def test_pyramid(workshop):
    workshop.make_source("lakes", 30)
    workshop.db.run("DELETE FROM lakes WHERE id = 3")
    assert workshop.run("pyramid", "lakes", "found", 13, 15, "-j", 2, "--quiet") == ("", "")
    workshop.db.run("CALL generalize_pyramid('lakes', 'expected', 13, 15)")
    assert workshop.contents("found") == workshop.contents("expected")
    assert workshop.db.value("count(DISTINCT zoom) FROM found") == 3


@pytest.mark.parametrize(
    ("words", "named"),
    [
        ([], ""),
        (["tolerances=column:id"], """, arguments => '{"tolerances": {"column": "id"}}'"""),
        (["shortcut_hull", "lam=0.5"], """, 'ST_ShortcutHull', '{"lambda": 0.5}'"""),
    ],
)
def test_tiles(workshop, words, named):
    workshop.make_source("lakes", 12)
    workshop.run("tiles", "lakes", "found", 15, 17, "-j2", *words, status=3)
    workshop.db.run(f"CALL generalize_tiles('lakes', 'expected', 15, 17{named})")
    assert workshop.contents("found") == workshop.contents("expected")


def test_odd_names_and_a_schema_that_is_not_on_the_path(workshop):
    workshop.db.run(
        """CREATE TABLE "Lakes 100%" AS SELECT 'a' "Code", 'POINT(0 0)'::geometry label,
            ST_MakeEnvelope(0, 0, 9, 9) "Out line"; CREATE UNIQUE INDEX ON "Lakes 100%" ("Code");
        ALTER TABLE "Lakes 100%" ALTER "Code" SET NOT NULL"""
    )
    words = ['commands."Lakes 100%"', 'commands."Söme; %s"', *SIMPLIFY]
    columns = ["--geom-column", "Out line", "--key-column", "Code"]
    strict = "-c search_path= -c default_transaction_isolation=serializable"
    workshop.run("table", *words, *columns, variables={"PGOPTIONS": strict})
    assert workshop.db.value('ST_Area("Out line") FROM "Söme; %s"') == 81


@pytest.mark.parametrize(
    ("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_an_interrupted_run_leaves_the_server_and_carries_on(workshop, stop, status):
    workshop.make_source("lakes", 95)
    call(workshop, "found", '{"lambda": 0.1}')
    # A shell starts background jobs with SIGINT ignored.
    default = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with workshop.blocking("found", 55, 65), workshop.started(*HULL, **default) as process:
        workshop.wait_until_blocked(2)
        process.send_signal(stop)
        _, errors = ended(process, status)
        assert stop == signal.SIGKILL or "the same command carries on" in errors
        wait_until(lambda: workshop.connections() == 0)
    output, _ = workshop.run(*HULL, status=3)
    assert "45 written, 49 unchanged" in output
    call(workshop, "expected")
    assert workshop.contents("found") == workshop.contents("expected")


def test_one_lost_connection_ends_the_run(workshop):
    workshop.make_source("lakes", 30)
    call(workshop, "found", '{"lambda": 0.1}')
    with workshop.blocking("found", 15, 25), workshop.started(*HULL) as process:
        workshop.wait_until_blocked(2)
        workshop.db.value(
            "pg_terminate_backend(min(pid)) FROM pg_stat_activity "
            "WHERE wait_event = 'transactionid'"
        )
        assert "terminating connection" in ended(process, 1)[1]


@contextmanager
def terminal():
    """The end that a program gets, and a function that waits until it has shown some text."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    os.set_blocking(ours, False)
    shown = bytearray()

    def shows(text):
        def seen():
            try:
                shown.extend(os.read(ours, 4096))
            except BlockingIOError:
                return text.encode() in shown

        wait_until(seen)

    with open(ours, "wb", buffering=0) as keyboard, open(theirs, "r+b", buffering=0) as screen:
        yield screen, keyboard, shows


def test_a_terminal_gets_a_bar(workshop):
    workshop.make_source("lakes", 30)
    call(workshop, "found", '{"lambda": 0.1}')
    with terminal() as (screen, _, shows), workshop.blocking("found", 25):
        with workshop.started(*HULL, stderr=screen):
            shows("20/30")
            shows("1 failed")
        wait_until(lambda: workshop.connections() == 0)


def test_a_password_is_asked_for_once(workshop, password_role):
    workshop.make_source("lakes", 2)
    workshop.db.run(f"GRANT SELECT ON lakes TO {password_role.name}")
    words = [*HULL, "-U", password_role.name, "-d", "postgres"]
    assert "no password supplied" in workshop.run(*words, status=1)[1]
    with terminal() as (screen, keyboard, shows):
        options = {"stdin": screen, "stderr": screen, "start_new_session": True}
        with workshop.started(*words, **options) as process:
            shows("Password:")
            keyboard.write(f"{password_role.password}\n".encode())
            assert "2 written" in ended(process, 0)[0]


def test_connection_options_win_over_the_environment(workshop, cluster, tmp_path):
    workshop.make_source("lakes", 2)
    nowhere = {"PGHOST": str(tmp_path), "PGUSER": "nobody", "PGDATABASE": "none", "PGPORT": "1"}
    for options in (
        ["-h", cluster.directory, "-p", 5432, "-U", "postgres", "-d", "postgres"],
        ["--dbname", cluster.conninfo()],
        [f"--dbname=postgresql://postgres@:5432/postgres?host={cluster.directory}"],
    ):
        workshop.run("table", *options, "lakes", "found", *SIMPLIFY, variables=nowhere)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["lakes", "found", "ST_Buffer"], 1, "The operations are: "),
        (["lakes", "found", SIMPLIFY[0], "tolerance=1,5"], 1, 'double precision, got "1,5"'),
        (["ponds", "found", *SIMPLIFY], 1, 'relation "ponds" does not exist'),
        (["lakes", "found", *SIMPLIFY, "-d", "template1"], 1, "CREATE EXTENSION pg_generalize"),
        (["lakes", "found", *SIMPLIFY, "-d", "postgresql://me:secret@[x"], 1, "is not shown"),
        (["lakes", "found", *SIMPLIFY, "--db=password=secret"], 2, "unrecognized argument: --db"),
        (["lakes", "found", SIMPLIFY[0], "1.5"], 2, "must be NAME=VALUE"),
        (["lakes", "found", *SIMPLIFY, "--jobs=0"], 2, "from 1 up, got '0'"),
    ],
)
def test_mistakes_are_named_before_any_work(workshop, words, status, message):
    workshop.make_source("lakes", 2)
    _, errors = workshop.run("table", *words, status=status)
    assert message in errors
    assert "secret" not in errors
    assert workshop.db.value("to_regclass('found')") is None


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        (" Lambda = .5 ", {"lambda": 0.5}),
        ("lam=>5e-1", {"lambda": 0.5}),
        ("lambda=0,5", {"lambda": "0,5"}),
        ("max_edges=+12", {"max_edges": 12}),
        ("max_edges=NULL", {"max_edges": None}),
        ("orientation_penalty=inf", {"orientation_penalty": "Infinity"}),
        ("allow_holes=No", {"allow_holes": False}),
        ("allow_holes=maybe", {"allow_holes": "maybe"}),
        ("side='inner'", {"side": "inner"}),
        ("orientations=0,90", {"orientations": [0, 90]}),
        ("orientations={−30, 22.5}", {"orientations": [-30, 22.5]}),
        ("shortcuts=SRID=1;POINT(0 0)", {"shortcuts": "SRID=1;POINT(0 0)"}),
    ],
)
def test_values_as_people_type_them(word, expected):
    assert json.loads(as_json(find_function(" st_shortcutHULL"), [word])) == expected


@pytest.mark.parametrize("words", [["0.5"], ["lambda", "=", "1"], ["lambda=1", "lam=0"]])
def test_unclear_arguments_are_refused(words):
    with pytest.raises(CommandError, match=r"NAME=VALUE|twice"):
        as_json(find_function("ST_ShortcutHull"), words)
