"""generalize_table on a million buildings, beside CREATE TABLE AS. TABLE_ROWS sets another size.

Each case takes many seconds, so it runs once, whatever --runs says.
"""

import json

from benchmarks.harness import Bench, against, print_table
from benchmarks.table_runs import ROWS, Run, create_city, drop_target, timed

OPERATIONS = [("ST_ShortcutHull", "lambda", 0.75), ("ST_MinLinkSimplify", "tolerance", 1.0)]


def run(bench: Bench) -> None:
    if not (buildings := bench.sets.get("buildings")):
        return
    srid = create_city(bench, buildings)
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
        peer, two, one, again = (one_run.seconds for one_run in runs)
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
    drop_target(bench)
    bench.connection.execute("DROP TABLE city")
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


def _round(bench: Bench, plain: str, call: str) -> list[Run]:
    """The peer, two connections, one connection, and a refresh."""
    runs = []
    for query, connections in [(plain, 1), (call, 2), (call, 1)]:
        drop_target(bench)
        runs.append(timed(bench, query, connections))
    counts = bench.row("SELECT count(geom), (SELECT count(*) FROM batch_errors) FROM batch")
    if counts != (ROWS, 0):
        raise RuntimeError(f"expected {ROWS} results and no errors, got {counts}")
    return [*runs, timed(bench, call)]
