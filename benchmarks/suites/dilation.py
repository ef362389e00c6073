"""ST_DilationPartition beside ST_Subdivide, on every set of polygons."""

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table

PEER = "ST_Subdivide(geom, 256)"
TAU = 3
SIZE = f"ST_DilationPartition(geom, {TAU})"
LENGTH = f"ST_DilationPartition(geom, {TAU}, 'length', eps => 0.01)"
SIZE_TARGETS = {"islands": 1, "islands_huge": 1}
LENGTH_TARGETS = {"islands": 10}
MEGABYTES = 600
GROWTH = 15


def run(bench: Bench) -> None:
    sets = [data for data in bench.sets.values() if data.dimension == 2]
    print_table(
        f"Dilation partition: time at tau = {TAU} beside {PEER}",
        ["Set", "Vertices", "'size'", "Peer", "Ratio", "'length'", "Ratio to 'size'"],
        (_times(bench, data) for data in sets),
    )
    print_table(
        f"Dilation partition: pieces, and the length of the cuts between them, at tau = {TAU}",
        ["Set", "'size'", "'length'", "Peer"],
        (
            [data.name, *(_quality(bench, data, call) for call in (SIZE, LENGTH, PEER))]
            for data in sets
            if data.name != "islands_huge"
        ),
    )
    print_table(
        "Dilation partition: time for ten times the vertices, on a ring with bays",
        ["Objective", "Most pieces", "10,000", "100,000", "Ratio", "1,000,000", "Ratio"],
        _growth(bench),
    )
    if huge := bench.sets.get("islands_huge"):
        source = bench.largest(huge)
        ours, peer = (bench.peak_megabytes(_query(source, call)) for call in (SIZE, PEER))
        (name,) = bench.row(f"SELECT name FROM {source}")
        print_table(
            "Dilation partition: peak memory of the backend",
            ["Row", "Ours", "Peer"],
            [[name, against(ours, MEGABYTES, " MB"), against(peer, None, " MB")]],
        )


def _query(source: str, call: str) -> str:
    return f"SELECT sum(ST_NPoints(piece)) FROM {source}, {call} piece"


def _times(bench: Bench, data: DataSet) -> list[object]:
    size, peer, length = bench.seconds(*(_query(data.table, call) for call in (SIZE, PEER, LENGTH)))
    return [
        data.name,
        data.vertices,
        milliseconds(size),
        milliseconds(peer),
        against(size / peer, SIZE_TARGETS.get(data.name)),
        milliseconds(length),
        against(length / size, LENGTH_TARGETS.get(data.name)),
    ]


def _quality(bench: Bench, data: DataSet, call: str) -> str:
    pieces, share = bench.row(f"""
        SELECT count(*),
            (sum(ST_Perimeter(piece)) / (SELECT sum(ST_Perimeter(geom)) FROM {data.table}) - 1) / 2
        FROM {data.table}, {call} piece
    """)
    return f"{pieces:,}, {abs(share):.1%} of the perimeter"


def _growth(bench: Bench) -> list[list[object]]:
    """A ring whose bays stay the same as it grows, so that only the number of vertices changes."""
    counts = [10_000, 100_000, 1_000_000]
    for count in counts:
        bench.connection.execute(f"""
            CREATE TEMP TABLE ring_{count} AS
            SELECT ST_MakePolygon(ST_AddPoint(line, ST_StartPoint(line))) geom FROM (
                SELECT ST_MakeLine(ST_Point(r * cos(a), r * sin(a)) ORDER BY i) line
                FROM generate_series(1, {count}) i,
                    LATERAL (SELECT 2 * pi() * i / {count} a, 10.0 * {count} + 200 * sin(i * 1.3)
                        + 2000 * sin(i / 7.0) + 20000 * sin(i / 90.0) r) polar
            ) ring""")
    rows: list[list[object]] = []
    for objective, call in (("size", SIZE), ("length", LENGTH)):
        small, medium, large = bench.seconds(*(_query(f"ring_{count}", call) for count in counts))
        rows.append(
            [
                objective,
                *bench.row(f"SELECT count(*) FROM ring_{counts[-1]}, {call}"),
                milliseconds(small),
                milliseconds(medium),
                against(medium / small, GROWTH),
                milliseconds(large),
                against(large / medium, GROWTH),
            ]
        )
    bench.connection.execute(f"DROP TABLE {', '.join(f'ring_{count}' for count in counts)}")
    return rows
