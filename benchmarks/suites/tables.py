"""generalize_table on a million buildings, beside CREATE TABLE AS. TABLE_ROWS sets another size.

Each case takes many seconds, so it runs once, whatever --runs says.
"""

import json
import os
import re
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from psycopg.errors import Diagnostic

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, megabytes, print_table

ROWS = int(os.environ.get("TABLE_ROWS", 1_000_000))
OPERATIONS = [("ST_ShortcutHull", "lambda", 0.75), ("ST_MinLinkSimplify", "tolerance", 1.0)]
DROP = "DROP TABLE IF EXISTS plain, batch, batch_errors, batch_pgg_sum, batch_pgg_run"
ONE_CORE = """SET max_parallel_workers_per_gather = 0; SET max_parallel_maintenance_workers = 0;
    SET jit = off"""


@dataclass
class Run:
    seconds: float
    megabytes: list[float]  # Of one backend, at each of its reports of progress.


def run(bench: Bench) -> None:
    if not (buildings := bench.sets.get("buildings")):
        return
    srid = _repeat(bench, buildings)
    times, memory = [], []
    for operation, argument, value in OPERATIONS:
        plain = f"""CREATE TABLE plain AS SELECT id, name,
                ST_Multi({operation}(geom, {value}))::geometry(MultiPolygon, {srid}) geom FROM city;
            ALTER TABLE plain ADD PRIMARY KEY (id);
            CREATE INDEX ON plain USING gist (geom);
            ANALYZE plain"""
        call = (
            f"CALL generalize_table('city', 'batch', '{operation}', "
            f"'{json.dumps({argument: value})}')"
        )
        runs = _round(bench, plain, call)
        peer, two, one, again = (timed.seconds for timed in runs)
        speedup = f"{one / two:.2f}× ({'at least' if one / two >= 1.6 else 'MISSES'} 1.6×)"
        times.append(
            [
                operation,
                *(f"{seconds:.1f} s" for seconds in (peer, one, two, again)),
                against(one / peer, 1.5),
                speedup,
            ]
        )
        if samples := runs[2].megabytes:
            picked = samples[0], samples[len(samples) // 2], samples[-1]
            memory.append([operation, *(f"{size:.1f} MB" for size in picked)])
    bench.connection.execute(f"{DROP}, city")
    print_table(
        f"{ROWS:,} buildings into a table with a key, a spatial index and statistics",
        [
            "Operation",
            "CREATE TABLE AS",
            "generalize_table",
            "Two connections",
            "Refresh, no change",
            "Against CREATE TABLE AS",
            "Speed-up of two",
        ],
        times,
    )
    print_table(
        "The backend's own memory during the batches, without shared buffers",
        ["Operation", "After the first batch", "Halfway", "After nine tenths"],
        memory,
    )


def _repeat(bench: Bench, buildings: DataSet) -> int:
    """Creates the table `city` of copies side by side, and gives its SRID."""
    srid, width = bench.row(
        "SELECT min(ST_SRID(geom)), ST_XMax(ST_Extent(geom)) - ST_XMin(ST_Extent(geom)) "
        f"FROM {buildings.table}"
    )
    bench.connection.execute(f"""
        CREATE TABLE city AS
        SELECT row_number() OVER () id, name, geom::geometry(Polygon, {srid}) FROM (
            SELECT name, ST_Translate(geom, copy % 10 * {width}, copy / 10 * {width}) geom
            FROM generate_series(0, {ROWS // buildings.rows}) copy, {buildings.table}
            ORDER BY copy, name
            LIMIT {ROWS}
        ) copies;
        ALTER TABLE city ADD PRIMARY KEY (id)""")
    bench.connection.execute("VACUUM ANALYZE city")
    return int(srid)


def _round(bench: Bench, plain: str, call: str) -> list[Run]:
    """The peer, two connections, one connection, and a refresh."""
    runs = []
    for query, connections in [(plain, 1), (call, 2), (call, 1)]:
        bench.connection.execute(DROP)
        bench.connection.execute("CHECKPOINT")
        runs.append(_timed(bench, query, connections))
    counts = bench.row("SELECT count(geom), (SELECT count(*) FROM batch_errors) FROM batch")
    if counts != (ROWS, 0):
        raise RuntimeError(f"expected {ROWS} results and no errors, got {counts}")
    return [*runs, _timed(bench, call, 1)]


def _timed(bench: Bench, query: str, count: int) -> Run:
    connections = [bench.cluster.connect() for _ in range(count)]
    samples: list[float] = []

    def sample(notice: Diagnostic) -> None:
        if re.search(r"\d+ of \d+ rows$", notice.message_primary or ""):
            samples.append(megabytes(connections[0], "RssAnon"))

    connections[0].add_notice_handler(sample)
    for connection in connections:
        connection.execute(ONE_CORE)
    start = time.perf_counter()
    with ThreadPoolExecutor(count) as threads:
        list(threads.map(lambda connection: connection.execute(query), connections))
    seconds = time.perf_counter() - start
    for connection in connections:
        connection.close()
    return Run(seconds, samples)
