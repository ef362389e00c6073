"""ST_DilationPartition beside ST_Subdivide, on every set of polygons."""

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table

PEER = "ST_Subdivide(geom, 256)"
TAU = 4
SIZE = f"ST_DilationPartition(geom, {TAU})"
LENGTH = f"ST_DilationPartition(geom, {TAU}, 'length', eps => 0.01)"
SIZE_TARGETS = {"islands": 0.5, "islands_huge": 1}
LENGTH_TARGETS = {"islands": 10}
MEGABYTES = 600
ELL = """ST_Segmentize(ST_Rotate(
    'POLYGON((0 0,25000 0,25000 10000,10000 10000,10000 25000,0 25000,0 0))'::geometry, 0.5),
    1e5 / {})"""
ELLS = {"exact": ELL, "rounded to 0.01": f"ST_SnapToGrid({ELL}, 0.01)"}
MOST_GROWTH = 13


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
        "Dilation partition: 'length' on a rotated, densified L",
        ["Coordinates", "20,000 vertices", "200,000 vertices", "Ratio"],
        (_growth(bench, name, shape) for name, shape in ELLS.items()),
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


def _growth(bench: Bench, name: str, shape: str) -> list[object]:
    sources = (f"(SELECT {shape.format(count)} geom) ell" for count in (20_000, 200_000))
    few, many = bench.seconds(*(_query(source, LENGTH) for source in sources))
    return [name, milliseconds(few), milliseconds(many), against(many / few, MOST_GROWTH)]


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
