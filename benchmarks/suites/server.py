"""What a server notices: the first call in a connection, and how late a timeout ends a call."""

import statistics
import time

import psycopg

from benchmarks.harness import Bench, against, milliseconds, print_table

FIRST_CALL = "ST_ShortcutHull('POLYGON((0 0,9 0,9 9,5 1,0 9,0 0))', 0.9)"
CONNECTIONS = 15
TIMEOUTS = 12


def run(bench: Bench) -> None:
    bench.connection.execute(
        "CREATE OR REPLACE FUNCTION bare() RETURNS int LANGUAGE plpython3u AS 'return 1'"
    )
    samples = [
        [_first_call(bench, call) for call in (FIRST_CALL, "bare()")] for _ in range(CONNECTIONS)
    ]
    ours, bare = map(statistics.median, zip(*samples, strict=True))
    print_table(
        "The first call in a new connection, loading PostGIS included",
        ["ST_ShortcutHull", "A bare PL/Python function", "Ratio"],
        [[milliseconds(ours), milliseconds(bare), against(ours / bare, 10)]],
    )
    if huge := bench.sets.get("islands_huge"):
        source = bench.largest(huge)
        query = f"SELECT ST_NPoints(ST_ShortcutHull(geom, ST_ShortcutLambda(1000))) FROM {source}"
        (name,) = bench.row(f"SELECT name FROM {source}")
        print_table(
            f"The longest delay of {TIMEOUTS} timeouts, spread over a call",
            ["Row", "Delay"],
            [[name, against(1000 * _longest_delay(bench, query), 1000, " ms")]],
        )


def _first_call(bench: Bench, call: str) -> float:
    with bench.cluster.connect() as connection:
        start = time.perf_counter()
        connection.execute(f"SELECT {call}")
        return time.perf_counter() - start


def _longest_delay(bench: Bench, query: str) -> float:
    (whole,) = bench.seconds(query)
    delays = []
    with bench.cluster.connect() as connection:
        for step in range(TIMEOUTS):
            timeout = whole * (step + 0.5) / TIMEOUTS
            connection.execute(f"SET statement_timeout = {max(round(1000 * timeout), 1)}")
            start = time.perf_counter()
            try:
                connection.execute(query)
            except psycopg.errors.QueryCanceled:
                delays.append(time.perf_counter() - start - timeout)
    return max(delays)
