"""generalize_table with ST_SimplifyLayer on a generated coverage. TABLE_ROWS sets another size.

Each polygon has 31 points. Each case takes long, so it runs once, whatever --runs says.
"""

import math
import struct

import numpy as np

from benchmarks.harness import Bench, against, print_table
from benchmarks.table_runs import ROWS, drop_target, timed

SIDE = 100.0
CALL = """CALL generalize_table('mosaic', 'batch', 'ST_SimplifyLayer', '{"tolerance": 4}')"""
COMPUTED = """SELECT coalesce(sum(cardinality(finished)), 0)
    FROM batch_pgg_cut WHERE xmin::text::bigint > {}"""


def run(bench: Bench) -> None:
    _create_mosaic(bench, ROWS // 10)
    tenth = timed(bench, CALL)
    across = _create_mosaic(bench, ROWS)
    two = timed(bench, CALL, connections=2)
    drop_target(bench)
    one = timed(bench, CALL)
    rows, kept = bench.row("SELECT count(*), sum(ST_NPoints(geom)) FROM batch")
    speedup = one.seconds / two.seconds
    results = [
        ["A tenth of it", f"{tenth.seconds:.1f} s", ""],
        ["One connection", f"{one.seconds:.1f} s", against(one.seconds / tenth.seconds, 15)],
        [
            "Two connections",
            f"{two.seconds:.1f} s",
            f"{speedup:.2f}× as fast ({'at least' if speedup >= 1.6 else 'MISSES'} 1.6×)",
        ],
        ["The most memory of a backend", "", against(max(one.peak, two.peak), 1000, " MB")],
    ]
    keys = np.random.default_rng(2).integers(rows, size=3).tolist()
    changes = [(f"row {key:,}", key) for key in keys]
    changes.append(("a row on the longest seam", across // 2 * across + across // 3))
    for name, key in changes:
        (since,) = bench.row("SELECT pg_current_xact_id()::text")
        bench.connection.execute(
            "UPDATE mosaic SET geom = ST_Buffer(geom, -1, 'join=mitre') WHERE id = %s", [key]
        )
        refresh = timed(bench, CALL)
        (computed,) = bench.row(COMPUTED.format(since))
        share = against(100 * computed / rows, 1, "% of the rows computed")
        results.append([f"After {name} changes", f"{refresh.seconds:.1f} s", share])
    drop_target(bench)
    bench.connection.execute("DROP TABLE mosaic")
    print_table(
        f"A coverage of {rows:,} polygons and {31 * rows:,} points, of which {kept:,} are kept",
        ["Case", "Time", ""],
        results,
    )


def _create_mosaic(bench: Bench, rows: int) -> int:
    """Squares with wavy sides, column by column, around a round x. Gives the number across."""
    drop_target(bench)
    across = round(math.sqrt(rows))
    random = np.random.default_rng(1)

    def sides(segments: int) -> tuple[np.ndarray, np.ndarray]:
        along = np.linspace(0, SIDE, segments + 1)
        waves = np.cumsum(random.normal(0, 3, (across + 1, across + 1, segments + 1)), axis=2)
        waves -= waves[..., :1] + (waves[..., -1:] - waves[..., :1]) * along / SIDE
        waves[..., -1] = 0
        limit = 0.8 * np.minimum(along, SIDE - along)  # So that no two sides cross.
        return along, np.clip(waves, -limit, limit)

    (xs, dys), (ys, dxs) = sides(8), sides(7)
    west, south = 2**19 - SIDE * (across // 2 + 0.5), 5e6 + SIDE * np.arange(across)[:, None]
    head = struct.pack("<BIIII", 1, 0x20000003, 32635, 1, 31)
    bench.connection.execute("""DROP TABLE IF EXISTS mosaic;
        CREATE TABLE mosaic (id int, geom geometry(Polygon, 32635))""")
    with bench.connection.cursor().copy("COPY mosaic FROM STDIN (FORMAT binary)") as copy:
        copy.set_types(["int4", "bytea"])
        for column in range(across):
            left, right = west + SIDE * column, west + SIDE * (column + 1)
            level = np.zeros((across, 1))
            x = [left + xs[:-1] + level, right + dxs[column + 1, :-1, :-1]]
            x += [left + xs[:0:-1] + level, left + dxs[column, :-1, ::-1]]
            y = [south + dys[column, :-1, :-1], south + ys[:-1]]
            y += [south + SIDE + dys[column, 1:, :0:-1], south + ys[::-1]]
            rings = np.stack([np.hstack(x), np.hstack(y)], axis=2)
            for row, ring in enumerate(rings):
                copy.write_row([column * across + row, head + ring.tobytes()])
    bench.connection.execute("ALTER TABLE mosaic ADD PRIMARY KEY (id)")
    bench.connection.execute("VACUUM ANALYZE mosaic")
    return across
