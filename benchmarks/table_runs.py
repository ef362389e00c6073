"""Times a procedure on connections of its own, with one core for each."""

import math
import os
import re
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from psycopg.errors import Diagnostic

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, cpu_seconds, megabytes

ROWS = int(os.environ.get("TABLE_ROWS", 1_000_000))
ONE_CORE = """SET max_parallel_workers_per_gather = 0; SET max_parallel_maintenance_workers = 0;
    SET jit = off"""


@dataclass
class Run:
    seconds: float
    processor_seconds: float  # Of all backends.
    megabytes: list[float]  # Of one backend, at each of its reports of progress.
    peak: float  # Of any backend, with the shared buffers that it has touched.


def drop_target(bench: Bench) -> None:
    """Of the target `batch`."""
    tables = [
        "batch",
        "batch_errors",
        *(f"batch_pgg_{end}" for end in ("sum", "run", "src", "cut")),
    ]
    bench.connection.execute(f"DROP TABLE IF EXISTS plain, {', '.join(tables)} CASCADE")
    bench.connection.execute("CHECKPOINT")


def timed(bench: Bench, query: str, connections: int = 1, database: str = "postgres") -> Run:
    backends = [bench.cluster.connect(database) for _ in range(connections)]
    samples: list[float] = []

    def sample(notice: Diagnostic) -> None:
        if re.search(r"\d+ of \d+ rows$", notice.message_primary or ""):
            samples.append(megabytes(backends[0], "RssAnon"))

    backends[0].add_notice_handler(sample)
    for backend in backends:
        backend.execute(ONE_CORE)
    start = time.perf_counter()
    with ThreadPoolExecutor(connections) as threads:
        list(threads.map(lambda backend: backend.execute(query), backends))
    seconds = time.perf_counter() - start
    peak = max(megabytes(backend, "VmHWM") for backend in backends)
    processor_seconds = sum(map(cpu_seconds, backends))
    for backend in backends:
        backend.close()
    return Run(seconds, processor_seconds, samples, peak)


def create_city(bench: Bench, buildings: DataSet) -> int:
    """Creates the table `city` of copies of the set's towns on a grid, and gives its SRID."""
    bench.connection.execute(f"""
        CREATE TEMP TABLE housed AS
        SELECT name, geom, ST_ClusterDBSCAN(geom, 1000, 1) OVER () town FROM {buildings.table};
        CREATE TEMP TABLE towns AS SELECT town, ST_Extent(geom) box FROM housed GROUP BY town""")
    (srid,) = bench.row("SELECT min(ST_SRID(geom)) FROM housed")
    towns, west, south, step = bench.row("""
        SELECT count(*), min(ST_XMin(box)), min(ST_YMin(box)),
            100 + max(greatest(ST_XMax(box) - ST_XMin(box), ST_YMax(box) - ST_YMin(box)))
        FROM towns""")
    copies = ROWS // buildings.rows + 1
    side = math.isqrt(copies * towns) + 1
    bench.connection.execute(f"""
        CREATE TABLE city AS
        SELECT row_number() OVER () id, name, geom::geometry(Polygon, {srid}) FROM (
            SELECT name, ST_Translate(geom, round({west} - ST_XMin(box) + plot % {side} * {step}),
                round({south} - ST_YMin(box) + plot / {side} * {step})) geom
            FROM generate_series(0, {copies * towns - 1}) plot
            JOIN towns ON town = plot % {towns} JOIN housed USING (town)
            ORDER BY plot, name
            LIMIT {ROWS}
        ) copies;
        ALTER TABLE city ADD PRIMARY KEY (id);
        DROP TABLE housed, towns""")
    bench.connection.execute("VACUUM ANALYZE city")
    return int(srid)
