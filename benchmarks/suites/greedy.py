"""The time of each main function, as a multiple of the greedy function that it replaces.

If none of the sets is named here, each gets every race, with lengths that suit its edges.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

import shapely

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table
from benchmarks.suites.coverage import TOLERANCES, coverages, fetch


class Race(NamedTuple):
    ours: str
    peer: str
    data: str
    target: float | None


def _links(data: str, tolerance: float, target: float | None) -> Race:
    ours, peer = "ST_MinLinkSimplify", "ST_SimplifyPreserveTopology"
    return Race(f"{ours}(geom, {tolerance})", f"{peer}(geom, {tolerance})", data, target)


GREEDY_HULL = "ST_SimplifyPolygonHull(geom, 0.1)"
CIRCLE = "(ST_MaximumInscribedCircle(geom)).center"
HULL = "ST_ShortcutHull(geom, ST_ShortcutLambda({}))"
RACES = [
    _links("islands", 250, 1.5),
    _links("rivers", 250, 1.5),
    _links("islands_huge", 250, None),
    _links("buildings", 1, 2.5),
    Race(HULL.format(1000), GREEDY_HULL, "islands", 2),
    Race(
        "ST_ShortcutHull(geom, ST_ShortcutLambda(1000), method => 'delaunay')",
        GREEDY_HULL,
        "islands",
        0.9,
    ),
    Race(HULL.format(1000), GREEDY_HULL, "islands_huge", 1.5),
    Race(HULL.format(3), GREEDY_HULL, "buildings", 2.5),
    Race("ST_SubsumingPolygon(geom, 500)", GREEDY_HULL, "islands", 1),
    Race("ST_SubsumingPolygon(geom, 500)", GREEDY_HULL, "islands_huge", 1),
    Race("ST_SubsumingPolygon(geom, 2)", GREEDY_HULL, "buildings", None),
    Race("ST_HausdorffCore(geom)", CIRCLE, "islands", 6),
    Race("ST_HausdorffCore(geom)", CIRCLE, "islands_huge", None),
    Race("ST_HausdorffCore(geom)", CIRCLE, "buildings", 1),
]
COVERAGES = ["counties", "landcover"]
COVERAGE_TARGET = 1.5


def run(bench: Bench) -> None:
    races = [race for race in RACES if race.data in bench.sets]
    if not races:
        races = [race for data in bench.sets.values() for race in _races_for(bench, data)]
    header = ["Call", "Set", "Points", "Ours", "Peer", "Ratio"]
    print_table(
        "Time beside the greedy functions",
        header,
        (_race(bench, race) for race in races if bench.cases.search(f"{race.ours} {race.data}")),
    )
    print_table(
        "Time beside ST_CoverageSimplify, or before PostGIS 3.4 beside its code in shapely",
        header,
        _coverages(bench),
    )


def _races_for(bench: Bench, data: DataSet) -> Iterator[Race]:
    edge = bench.edge_length(data)
    if data.dimension > 0:
        yield _links(data.name, edge, None)
    if data.dimension == 2:
        yield Race(HULL.format(bench.edge_length(data, 5)), GREEDY_HULL, data.name, None)
        yield Race(f"ST_SubsumingPolygon(geom, {edge})", GREEDY_HULL, data.name, None)
        yield Race("ST_HausdorffCore(geom)", CIRCLE, data.name, None)


def _race(bench: Bench, race: Race) -> list[object]:
    table = bench.sets[race.data].table
    ours, peer = (f"SELECT sum(ST_NPoints({call})) FROM {table}" for call in race[:2])
    return _row(bench, race, ours, *bench.seconds(ours, peer))


def _coverages(bench: Bench) -> Iterator[list[object]]:
    known = [name for name in COVERAGES if name in bench.sets]
    for name in known:
        if bench.cases.search(f"ST_MinLinkCoverage {name}"):
            yield _coverage(bench, name, bench.sets[name].table, TOLERANCES[name])
    if not known and bench.cases.search("ST_MinLinkCoverage"):
        for name, _, tolerance in coverages(bench):
            yield _coverage(bench, name, "coverage", tolerance)


def _coverage(bench: Bench, name: str, table: str, tolerance: float) -> list[object]:
    call = f"ST_MinLinkCoverage(array_agg(geom), {tolerance:g})"
    total = f"SELECT sum(ST_NPoints(geom)) FROM (SELECT {{}} FROM {table}) results (geom)"
    target = COVERAGE_TARGET if name in COVERAGES else None
    race = Race(call, f"ST_CoverageSimplify(geom, {tolerance}) OVER ()", name, target)
    ours = total.format(f"unnest({call})")
    if bench.row("SELECT to_regproc('ST_CoverageSimplify')")[0]:
        return _row(bench, race, ours, *bench.seconds(ours, total.format(race.peer)))
    given = fetch(bench, f"SELECT geom FROM {table}")
    peer = float("inf")
    for _ in range(bench.runs):
        start = time.process_time()
        shapely.coverage_simplify(given, tolerance)
        peer = min(peer, time.process_time() - start)
    return _row(bench, race, ours, bench.seconds(ours)[0], peer)


def _row(bench: Bench, race: Race, query: str, ours: float, peer: float) -> list[object]:
    times = milliseconds(ours), milliseconds(peer), against(ours / peer, race.target)
    return [f"`{race.ours}`", race.data, *bench.row(query), *times]
