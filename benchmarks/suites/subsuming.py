"""What ST_SubsumingPolygon removes and the memory that it takes, on every set of polygons."""

import math
from collections.abc import Iterator

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table

PEER = "ST_SimplifyPolygonHull(geom, 0.1)"
DISTANCES = {
    "islands": 500.0,
    "islands_huge": 500.0,
    "lakes": 500.0,
    "archipelagos": 500.0,
    "buildings": 2.0,
}
LONGER_CHAINS = {
    "islands": [(3, "edges"), (4, "edges")],
    "buildings": [(3, "edges"), (4, "edges"), (3, "vertices"), (4, "vertices")],
}


def run(bench: Bench) -> None:
    sets = [data for data in bench.sets.values() if data.dimension == 2]
    outcome = ["Time", "Convex corners left", "Removed", "Proved optimal"]
    print_table(
        "Subsuming polygon: chains of two, with a bound on the distance and without",
        ["Set", "Distance", "Chain", "Lines", *outcome],
        (row for data in sets for row in _bounds(bench, data)),
    )
    if with_longer := [data for data in sets if data.name in LONGER_CHAINS]:
        print_table(
            "Subsuming polygon: what longer chains gain",
            ["Set", "Distance", "Chain", "Lines", *outcome],
            (row for data in with_longer for row in _gains(bench, data)),
        )
    if huge := bench.sets.get("islands_huge"):
        source = bench.largest(huge)
        peaks = [
            bench.peak_megabytes(f"SELECT ST_NPoints({call}) FROM {source}")
            for call in (f"ST_SubsumingPolygon(geom, {_distance(bench, huge)})", PEER)
        ]
        (name,) = bench.row(f"SELECT name FROM {source}")
        print_table(
            "Subsuming polygon: peak memory of the backend",
            ["Row", "Ours", "Peer"],
            [[name, *(against(peak, None, " MB") for peak in peaks)]],
        )


def _distance(bench: Bench, data: DataSet) -> float:
    return DISTANCES.get(data.name) or bench.edge_length(data)


def _bounds(bench: Bench, data: DataSet) -> Iterator[list[object]]:
    return _rows(bench, data, [(bound, 2, "edges") for bound in (_distance(bench, data), math.inf)])


def _gains(bench: Bench, data: DataSet) -> Iterator[list[object]]:
    distance = _distance(bench, data)
    return _rows(bench, data, [(distance, *chain) for chain in LONGER_CHAINS[data.name]])


def _rows(
    bench: Bench, data: DataSet, calls: list[tuple[float, int, str]]
) -> Iterator[list[object]]:
    query = f"""SELECT sum(convex_corners), sum(optimal::int)
        FROM {data.table}, ST_SubsumingPolygonDetail(geom, '{{}}', {{}}, '{{}}')"""
    before, _ = bench.row(query.format(0, 2, "edges"))  # With a distance of 0, no cap fits.
    for distance, max_chain, lines in calls:
        seconds, ((after, proved),) = bench.once(query.format(distance, max_chain, lines))
        outcome = [after, f"{1 - after / before:.2%}", f"{proved:,} of {data.rows:,}"]
        yield [data.name, f"{distance:g}", max_chain, lines, milliseconds(seconds), *outcome]
