"""The sides of ST_MinLinkSimplify, beside a buffer that is then simplified."""

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table

AREA_TOLERANCES = {
    "islands": [500, 1000, 2000],
    "lakes": [500],
    "archipelagos": [500],
    "buildings": [1],
    "landcover": [45],
}
LINE_TOLERANCES = {"contours": [20, 60], "rivers": [500]}
VERTEX_TARGETS = {"outer": 0.68, "inner": 0.7}
OUTER_TIME_TARGETS = {500: 3, 1000: 2, 2000: 3}
LINE_TARGET = 1.3


def run(bench: Bench) -> None:
    print_table(
        "One side of polygons, beside ST_SimplifyPreserveTopology(ST_Buffer(geom, ±d / 2), d / 2)",
        ["Set", "Side", "d", "Vertices", "Peer", "Ratio", "Time", "Peer", "Ratio", "Sound"],
        (
            _area(bench, data, side, tolerance)
            for data in bench.sets.values()
            for tolerance in AREA_TOLERANCES.get(data.name, [])
            for side in VERTEX_TARGETS
        ),
    )
    print_table(
        "One side of lines, beside both sides at half the tolerance",
        ["Set", "Side", "d", "Vertices", "Both", "Ratio", "Time", "Both"],
        (
            _line(bench, data, side, tolerance)
            for data in bench.sets.values()
            for tolerance in LINE_TOLERANCES.get(data.name, [])
            for side in ("left", "right")
        ),
    )
    if huge := bench.sets.get("islands_huge"):
        query = (
            f"SELECT ST_NPoints(ST_MinLinkSimplify(geom, 1000, 'outer')) FROM {bench.largest(huge)}"
        )
        print_table(
            "The outer side of the largest island at 1,000",
            ["Time", "Peak memory"],
            [
                [
                    milliseconds(*bench.seconds(query)),
                    against(bench.peak_megabytes(query), None, " MB"),
                ]
            ],
        )


def _compare(bench: Bench, data: DataSet, *calls: str) -> tuple[list[int], list[float]]:
    queries = [f"SELECT sum(ST_NPoints({call})) FROM {data.table}" for call in calls]
    return [bench.row(query)[0] for query in queries], bench.seconds(*queries)


def _area(bench: Bench, data: DataSet, side: str, tolerance: int) -> list[object]:
    """Sound results are valid and on their side, with no tolerance."""
    call = f"ST_MinLinkSimplify(geom, {tolerance}, '{side}')"
    buffer = f"ST_Buffer(geom, {tolerance / 2 if side == 'outer' else -tolerance / 2})"
    counts, times = _compare(
        bench, data, call, f"ST_SimplifyPreserveTopology({buffer}, {tolerance / 2})"
    )
    covers = (
        "ST_Covers(ours, geom)" if side == "outer" else "ST_Covers(geom, ours) OR ST_IsEmpty(ours)"
    )
    (sound,) = bench.row(
        f"SELECT sum((ST_IsValid(ours) AND ({covers}))::int) FROM {data.table}, {call} ours"
    )
    has_targets = data.name == "islands"
    time_target = OUTER_TIME_TARGETS[tolerance] if has_targets and side == "outer" else None
    return [
        data.name,
        side,
        tolerance,
        *counts,
        against(counts[0] / counts[1], VERTEX_TARGETS[side] if has_targets else None),
        *map(milliseconds, times),
        against(times[0] / times[1], time_target),
        f"{sound:,} of {data.rows:,}",
    ]


def _line(bench: Bench, data: DataSet, side: str, tolerance: int) -> list[object]:
    counts, times = _compare(
        bench,
        data,
        f"ST_MinLinkSimplify(geom, {tolerance}, '{side}')",
        f"ST_MinLinkSimplify(geom, {tolerance / 2})",
    )
    ratio = against(counts[0] / counts[1], LINE_TARGET)
    return [data.name, side, tolerance, *counts, ratio, *map(milliseconds, times)]
