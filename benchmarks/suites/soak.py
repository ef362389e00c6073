"""Every function on every row, by pgbench on 8 connections, between calls of GEOS.

The first pass is undisturbed. In the later ones, calls are cancelled at random moments, and every
result must equal the first. It takes long, so it runs only when named.
"""

import subprocess
import time
from pathlib import Path

from benchmarks.harness import Bench, against, print_table
from benchmarks.soak_calls import CALLS, name_of

CLIENTS = 8


def run(bench: Bench) -> None:
    _plan(bench)
    started = time.monotonic()
    _drive(bench)
    minutes = (time.monotonic() - started) / 60
    crashes = bench.cluster.log.read_text().count("was terminated by signal")
    (rows,) = bench.row("SELECT count(*) FROM soak_rows")
    print_table(
        f"Soak: {rows:,} rows on {CLIENTS} connections, {minutes:.0f} minutes, {crashes} crashes",
        ["Pass", "Calls", "Cancels", "Refused", "Unsound", "Changed", "A backend's memory"],
        (_summary(bench, number) for number in range(1, max(bench.runs, 2) + 1)),
    )
    print_table(
        "Soak: what was unsound, changed or past a limit",
        ["Call", "Outcome", "Sound", "Changed", "Times", "A row"],
        bench.connection.execute("""
            SELECT c.name, CASE WHEN outcome ~ ' ' THEN left(outcome, 90) ELSE 'a result' END,
                is_sound, is_changed, count(*), min(r.name)
            FROM soak_done JOIN soak_calls c ON c.id = call_id JOIN soak_rows r ON r.id = row_id
            WHERE NOT is_sound OR is_changed OR outcome LIKE '54000 %'
            GROUP BY 1, 2, 3, 4 ORDER BY 1, 2"""),
    )


def _plan(bench: Bench) -> None:
    execute = bench.connection.execute
    execute((Path(__file__).parent.parent / "soak.sql").read_text(encoding="utf-8"))
    for data in bench.sets.values():
        execute(
            f"""INSERT INTO soak_rows (name, geom, d, is_valid)
            SELECT %s || ': ' || name, geom, coalesce(nullif(
                3 * (ST_Perimeter(geom) + ST_Length(geom)) / greatest(ST_NPoints(geom), 1), 0), 20),
                is_valid
            FROM (SELECT *, true is_valid FROM {data.table}
                UNION ALL SELECT *, false FROM {data.table}_unfit) all_rows""",
            [data.name],
        )
    for call, promise in CALLS:
        if bench.cases.search(call):
            execute(
                "INSERT INTO soak_calls (name, query, promise) VALUES (%s, %s, %s)",
                [name_of(call), f"SELECT {call}", promise],
            )
    execute(
        """INSERT INTO soak_jobs (pass, row_id, call_id)
        SELECT pass, r.id, c.id FROM generate_series(1, %s) pass, soak_rows r, soak_calls c
        ORDER BY pass, random()""",
        [max(bench.runs, 2)],
    )
    execute("""
        ANALYZE;
        CREATE VIEW soak_done AS
        SELECT *, outcome <> first_value(outcome) OVER (PARTITION BY row_id, call_id ORDER BY pass)
            AS is_changed
        FROM soak_log JOIN soak_jobs ON id = job_id""")


def _drive(bench: Bench) -> None:
    (jobs,) = bench.row("SELECT count(*) FROM soak_jobs")
    script = bench.cluster.directory / "soak.pgbench"
    script.write_text("SELECT soak_step();\n")
    options = ["-n", f"-c{CLIENTS}", f"-t{-(-jobs // CLIENTS)}", f"-f{script}"]
    command = [str(bench.cluster.program("pgbench")), *options, bench.cluster.conninfo()]
    due: dict[str, float] = {}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as pgbench:
        while pgbench.poll() is None:
            _cancel_those_due(bench, due)
            time.sleep(0.02)
    if pgbench.returncode:
        raise RuntimeError(f"pgbench failed:\n{bench.cluster.log.read_text()[-4000:]}")


def _cancel_those_due(bench: Bench, due: dict[str, float]) -> None:
    """Once for each request."""
    asking = "SELECT pid, application_name FROM pg_stat_activity WHERE application_name ~ '^cancel'"
    for pid, request in bench.connection.execute(asking).fetchall():
        now = time.monotonic()
        if due.setdefault(request, now + int(request.split()[2]) / 1000) <= now:
            due[request] = float("inf")
            bench.connection.execute("SELECT pg_cancel_backend(%s)", [pid])


def _summary(bench: Bench, number: int) -> list[object]:
    """The memory is the median after the calls of the pass's last quarter."""
    *counts, unsound, changed = bench.row(f"""
        SELECT count(*), sum(was_cancelled::int), count(*) FILTER (WHERE outcome ~ ' '),
            sum((NOT is_sound)::int), sum(is_changed::int)
        FROM soak_done WHERE pass = {number}""")
    (memory,) = bench.row(f"""
        SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY megabytes) FROM (
            SELECT megabytes, ntile(4) OVER (ORDER BY id) quarter
            FROM soak_done WHERE pass = {number}
        ) calls WHERE quarter = 4""")
    faults = [f"MISSES: {count}" if count else 0 for count in (unsound, changed)]
    return [number, *counts, *faults, against(memory, None, " MB")]
