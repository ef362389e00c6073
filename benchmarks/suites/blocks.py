"""ST_BuildingBlocks beside buffering out and in with mitred joins, and on ever larger towns."""

from collections.abc import Iterator

from benchmarks.harness import Bench, against, cpu_seconds, megabytes, milliseconds, print_table

MOST_TIME = 0.2
MOST_GROWTH = 13
PEER = """
    SELECT (ST_Dump(ST_Buffer(
        ST_Union(ST_Buffer(geom, {gap} / 2.0, 'join=mitre')), -{gap} / 2.0, 'join=mitre'))).geom
    FROM {table}"""
OURS = """
    SELECT geom FROM ST_BuildingBlocks(
        (SELECT array_agg(geom) FROM {table}), {gap}, barriers => {barriers})"""
_RIGHT_ANGLES = """
    SELECT avg((abs(cos(angle)) < sind(5))::int)
    FROM blocks, ST_DumpRings(blocks.geom) ring, ST_ExteriorRing(ring.geom) line,
        generate_series(1, ST_NPoints(line) - 1) i,
        ST_PointN(line, CASE i WHEN 1 THEN -2 ELSE i - 1 END) before,
        ST_Angle(before, ST_PointN(line, i), ST_PointN(line, i + 1)) angle"""
# Turned houses of 8 to 13 m on plots of 16 m, with a street round each 2 × 8 plots if it has width.
_TOWN = """
    CREATE UNLOGGED TABLE town AS
    SELECT ST_Rotate(ST_MakeEnvelope(x, y, x + 8 + i * 7 % 11 / 2.0, y + 8 + i * 5 % 13 / 2.4), 0.4)
        geom
    FROM generate_series(0, {count} - 1) i, ceil(sqrt({count})) side,
        LATERAL (SELECT i % side::int col, i / side::int line) plot,
        LATERAL (SELECT 16 * col + col / 8 * {street} + sin(i) x,
            16 * line + line / 2 * {street} + cos(3 * i) y) corner"""


def run(bench: Bench) -> None:
    if (data := bench.sets.get("buildings")) and bench.cases.search("peer"):
        print_table(
            f"Blocks: {data.rows:,} buildings with {data.vertices:,} points",
            ["Gap", "Call", "Time", "Ratio", "Blocks", "Points", "Right angles"],
            (row for gap in (5, 10, 20) for row in _compare(bench, data.table, gap)),
        )
    print_table(
        "Blocks: generated towns at a gap of 10",
        ["Town", "Buildings", "Blocks", "Time", "Growth", "Peak memory", "Bytes a vertex"],
        (
            row
            for name, street in [("streets", 20), ("one block", 0)]
            if bench.cases.search(name)
            for row in _grow(bench, name, street)
        ),
    )


def _compare(bench: Bench, table: str, gap: float) -> Iterator[list[object]]:
    queries = {
        "Mitred buffers": PEER.format(table=table, gap=gap),
        "`ST_BuildingBlocks`": OURS.format(table=table, gap=gap, barriers="NULL"),
    }
    if roads := bench.sets.get("roads"):
        barriers = f"(SELECT ST_Collect(geom) FROM {roads.table})"
        queries["With `roads`"] = OURS.format(table=table, gap=gap, barriers=barriers)
    times = bench.seconds(*(f"SELECT sum(ST_NPoints(geom)) FROM ({q}) b" for q in queries.values()))
    shares = []
    for (name, query), seconds in zip(queries.items(), times, strict=True):
        bench.connection.execute(f"CREATE TEMP TABLE blocks AS {query}")
        shares.append(bench.row(_RIGHT_ANGLES)[0])
        has_target = gap == 10 and len(shares) == 2
        verdict = f" ({'at least' if shares[-1] >= shares[0] else 'MISSES'} the peer's)"
        yield [
            gap,
            name,
            milliseconds(seconds),
            against(seconds / times[0], MOST_TIME if has_target else None),
            *bench.row("SELECT count(*), sum(ST_NPoints(geom)) FROM blocks"),
            f"{shares[-1]:.1%}{verdict if has_target else ''}",
        ]
        bench.connection.execute("DROP TABLE blocks")


def _grow(bench: Bench, name: str, street: float) -> Iterator[list[object]]:
    """Up to as many buildings as `--vertices` says."""
    query = OURS.format(table="town", gap=10, barriers="NULL")
    before = None
    for count in (bench.vertices // 10, bench.vertices):
        bench.connection.execute(_TOWN.format(count=count, street=street))
        with bench.cluster.connect() as connection:
            connection.execute("SELECT ST_SimplifyBuilding(geom, 1) FROM town LIMIT 1")
            start, idle = cpu_seconds(connection), megabytes(connection, "VmHWM")
            ((blocks,),) = connection.execute(f"SELECT count(*) FROM ({query}) b")
            seconds, peak = cpu_seconds(connection) - start, megabytes(connection, "VmHWM")
        growth = against(seconds / before, MOST_GROWTH) if before else ""
        each = round((peak - idle) * 2**20 / (5 * count))
        yield [name, count, blocks, f"{seconds:.1f} s", growth, f"{peak:,.0f} MB", each]
        before = seconds
        bench.connection.execute("DROP TABLE town")
