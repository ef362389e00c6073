"""ST_SubsumingPolygon beside ST_SimplifyPolygonHull, on every set of polygons."""

import time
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
TARGETS = {"islands": 2, "islands_huge": 4, "buildings": 6}
LONGER_CHAINS = {
    "islands": [(3, "edges"), (4, "edges")],
    "buildings": [(3, "edges"), (4, "edges"), (3, "vertices"), (4, "vertices")],
}


def run(bench: Bench) -> None:
    sets = [data for data in bench.sets.values() if data.dimension == 2]
    outcome = ["Convex corners removed", "Proved optimal"]
    print_table(
        f"Subsuming polygon, chains of two: time beside {PEER}",
        ["Set", "Vertices", "Distance", "Ours", "Peer", "Ratio", *outcome],
        (row for data in sets for row in _times(bench, data)),
    )
    if with_longer := [data for data in sets if data.name in LONGER_CHAINS]:
        print_table(
            "Subsuming polygon: what longer chains gain",
            ["Set", "Distance", "Chain", "Lines", "Time", "Convex corners left", *outcome],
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
    """For a set without a distance of its own, about its mean edge."""
    (length,) = bench.row(f"SELECT sum(ST_Perimeter(geom)) FROM {data.table}")
    return DISTANCES.get(data.name) or float(f"{length / data.vertices:.1g}")


def _convex_corners(bench: Bench, data: DataSet) -> int:
    """The input's. With a distance of 0, no cap fits."""
    return _solve(bench, data, "0")[0]


def _solve(bench: Bench, data: DataSet, arguments: str) -> tuple[int, int]:
    corners, proved = bench.row(f"""
        SELECT sum(convex_corners), sum(optimal::int)
        FROM {data.table}, ST_SubsumingPolygonDetail(geom, {arguments})""")
    return corners, proved


def _outcome(data: DataSet, before: int, after: int, proved: int) -> list[str]:
    return [f"{1 - after / before:.2%}", f"{proved:,} of {data.rows:,}"]


def _times(bench: Bench, data: DataSet) -> Iterator[list[object]]:
    distances = [f"{_distance(bench, data):g}", "Infinity"]
    calls = [PEER, *(f"ST_SubsumingPolygon(geom, '{distance}')" for distance in distances)]
    peer, *ours = bench.seconds(*(f"SELECT sum(ST_NPoints({c})) FROM {data.table}" for c in calls))
    before = _convex_corners(bench, data)
    for distance, seconds, target in zip(
        distances, ours, [TARGETS.get(data.name), None], strict=True
    ):
        yield [
            data.name,
            data.vertices,
            distance,
            milliseconds(seconds),
            milliseconds(peer),
            against(seconds / peer, target),
            *_outcome(data, before, *_solve(bench, data, f"'{distance}'")),
        ]


def _gains(bench: Bench, data: DataSet) -> Iterator[list[object]]:
    distance = _distance(bench, data)
    before = _convex_corners(bench, data)
    for max_chain, lines in [(2, "edges"), *LONGER_CHAINS[data.name]]:
        start = time.perf_counter()
        after, proved = _solve(bench, data, f"{distance}, {max_chain}, '{lines}'")
        elapsed = milliseconds(time.perf_counter() - start)
        outcome = _outcome(data, before, after, proved)
        yield [data.name, f"{distance:g}", max_chain, lines, elapsed, after, *outcome]
