"""What ten times the vertices cost each default call, on coasts and on awkward shapes."""

import mmap
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import psycopg

from benchmarks.harness import Bench, against, cpu_seconds, megabytes, milliseconds, print_table
from benchmarks.scenes import CORRIDORS, SCENES, TRACKS
from benchmarks.shapes import SHAPES

MOST_TIME = 13
MOST_MEMORY = 11
# Run first, so that loading the library is not measured.
WARM_UP = 1000
# A smaller peak hides in what the backend has freed before.
LEAST_MEGABYTES = 1.0
BYTES_PER_VERTEX = 500  # More than nearly every call takes.


class Case(NamedTuple):
    call: str  # Of the columns of a `Scene`.
    scenes: Iterable[str]
    divisor: int = 1  # A slower call takes fewer vertices.


# These take any polygon.
CALLS = {
    "hull": "ST_ShortcutHull(geom, ST_ShortcutLambda(1000))",
    "core": "ST_HausdorffCore(geom)",
    "partition": "ST_DilationPartition(geom, 4)",
    "partition by length": "ST_DilationPartition(geom, 4, 'length')",
    "minimum-link": "ST_MinLinkSimplify(geom, 250)",
    "minimum-link, outer": "ST_MinLinkSimplify(geom, 250, 'outer')",
    "minimum-link, inner": "ST_MinLinkSimplify(geom, 250, 'inner')",
    "minimum-link, left": "ST_MinLinkSimplify(ST_ExteriorRing(geom), 250, 'left')",
    "subsuming": "ST_SubsumingPolygon(geom, 500)",
    "building": "ST_SimplifyBuilding(geom, 250)",
}
_ROUGH = ["coast", "spiral", "comb"]
CASES = {
    **{name: Case(call, SHAPES) for name, call in CALLS.items()},
    "hull series": Case("ST_ShortcutHullSeries(geom, max_hulls => 10)", ["coast"], 25),
    "clusters": Case("ST_ShortcutClusters(geom, ST_ShortcutLambda(20))", ["hamlets"]),
    "fence": Case("ST_Geofence(geom, 50)", [*_ROUGH, "circle", "hamlets"], 2),
    "core within": Case("ST_HausdorffCoreWithin(geom, ST_NPoints(geom))", ["coast"]),
    "center": Case("ST_ConstrainedCenter(geom)", ["spiral", "circle"]),
    "dilation": Case("ST_Dilation(geom)", _ROUGH, 2),
    "cuts": Case("ST_DilationCuts(geom, 4)", ["coast"]),
    "cuts for a budget": Case("ST_DilationForBudget(geom, ST_NPoints(geom) / 100)", _ROUGH, 5),
    "necks": Case("ST_SplitAtNecks(geom)", SHAPES, 5),
    "necks, small pieces": Case("ST_SplitAtNecks(geom, max_vertices => 256)", ["coast"], 2),
    "tolerance": Case("ST_MinLinkTolerance(geom, ST_NPoints(geom) / 20)", ["coast", "river"], 5),
    "coverage": Case("ST_MinLinkCoverage(geoms, 40)", ["mosaic"]),
    "layer": Case("ST_SimplifyLayer(geoms, 40)", ["mosaic"]),
    "layer for a budget": Case(
        "ST_SimplifyLayer(geoms, 1, max_points => 8 * cardinality(geoms))", ["mosaic"], 5
    ),
    "blocks": Case("ST_BuildingBlocks(geoms, 10)", ["town"], 2),
    "aggregation": Case("ST_AggregateAreas(geoms, classes, 1e6)", ["mosaic"], 2),
    "focus map": Case("ST_FocusMap(geoms, region, 1.5)", ["island", "mosaic"], 5),
    "track": Case("ST_SimplifyTrack(geom, 10)", TRACKS),
    "path": Case("ST_MinLinkPath(geom, region)", CORRIDORS, 5),
    "enclosure": Case("ST_MinLinkEnclosure(ends, region)", CORRIDORS, 5),
    "stabbing line": Case("ST_StabbingLine(geom, 250)", ["straight road"]),
    "stabbing path": Case("ST_StabbingPath(geom, 250)", ["river", "noisy sine"], 5),
    "minimum-link on the globe": Case("ST_MinLinkSimplifyGeo(geom, 250)", ["coast in degrees"], 2),
    "hull on the globe": Case(
        "ST_ShortcutHullGeo(geom, ST_ShortcutLambda(1000))", ["coast in degrees"], 2
    ),
}


def run(bench: Bench) -> None:
    print_table(
        "Growth with ten times the vertices: "
        "processor time, and peak memory above an idle backend's",
        ["Call", "Shape", "Vertices", "Time", "Tenfold", "Ratio", "Memory", "Tenfold", "Ratio"],
        _rows(bench),
    )


def _rows(bench: Bench) -> Iterator[list[object]]:
    bench.connection.execute("""
        CREATE UNLOGGED TABLE growth (scene text, size int,
            geom geometry, region geometry, ends geometry, geoms geometry[], classes text[])""")
    for column in ("geom", "region", "geoms"):
        bench.connection.execute(f"ALTER TABLE growth ALTER {column} SET STORAGE EXTERNAL")
    for name, case in CASES.items():
        few = max(bench.vertices // case.divisor, WARM_UP)
        for scene in case.scenes:
            if bench.cases.search(f"{name} {scene}"):
                for size in (WARM_UP, few, 10 * few):
                    _store(bench, scene, size)
                yield [name, scene, few, *_cells(bench, case.call, scene, (few, 10 * few))]
    bench.connection.execute("DROP TABLE growth")


def _store(bench: Bench, scene: str, size: int) -> None:
    execute = bench.connection.execute
    if not execute("SELECT FROM growth WHERE scene = %s AND size = %s", [scene, size]).rowcount:
        geom, region, ends, geoms, classes = SCENES[scene](size)
        execute(
            """INSERT INTO growth VALUES (
                %s, %s, %b::bytea, %b::bytea, %b::bytea, %b::bytea[]::geometry[], %s)""",
            [scene, size, geom, region, ends, list(geoms), list(classes)],
        )


def _cells(bench: Bench, call: str, scene: str, sizes: tuple[int, int]) -> list[str]:
    try:
        runs = [[_cost(bench, call, scene, size) for size in sizes] for _ in range(bench.runs)]
    except psycopg.errors.ProgramLimitExceeded as error:
        return [f"MISSES: {error.diag.message_primary}", *[""] * 5]
    (time, memory), (more_time, more_memory) = (min(costs) for costs in zip(*runs, strict=True))
    return [
        milliseconds(time),
        milliseconds(more_time),
        against(more_time / time, MOST_TIME),
        against(memory, None, " MB"),
        against(more_memory, None, " MB"),
        against(more_memory / memory, MOST_MEMORY),
    ]


def _cost(bench: Bench, call: str, scene: str, size: int) -> tuple[float, float]:
    """Seconds and megabytes, in a new backend."""
    query = f"""
        SELECT count(result)
        FROM (SELECT {call} result FROM growth WHERE scene = %s AND size = %s) results"""
    with bench.cluster.connect() as connection:
        connection.execute(query, [scene, WARM_UP])
        _wake_memory(BYTES_PER_VERTEX * size)
        start, idle = cpu_seconds(connection), megabytes(connection, "VmRSS")
        connection.execute(query, [scene, size])
        seconds, peak = cpu_seconds(connection) - start, megabytes(connection, "VmHWM")
    return seconds, max(peak - idle, LEAST_MEGABYTES)


def _wake_memory(size: int) -> None:
    """Uses and frees huge pages, which only the larger size gets.

    A virtual machine may have handed them back to its host. Their first use is then 40 times as
    slow, and counts as the backend's time.
    """
    with mmap.mmap(-1, size, mmap.MAP_PRIVATE) as pages:
        with suppress(OSError):  # The kernel has none.
            pages.madvise(mmap.MADV_HUGEPAGE)
        pages[:: mmap.PAGESIZE] = bytes(len(range(0, size, mmap.PAGESIZE)))
