"""Each documented limit from just below and just above, and calls that are refused memory.

It takes many minutes and 4 GB, so it runs only when named.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import psycopg

from benchmarks.harness import Bench, against, cpu_seconds, megabytes, print_table
from benchmarks.soak_calls import FIRST_CALLS
from benchmarks.suites.growth import CALLS
from tools.cluster import Connection, memory_capped

CAP = 4096


def _line(x: str, y: str) -> str:
    """SQL for a line through vertex i of n."""
    return f"""(
        SELECT ST_MakeLine(ST_Point({x}, {y}) ORDER BY step)
        FROM generate_series(1, n::int) step, CAST(step AS float8) i)"""


def _polar(radius: str) -> str:
    """SQL for a polygon of n points, the closing one included."""
    at = "(step % (n::int - 1))"
    r, angle = radius.replace("@", at), f"2 * pi() * {at} / (n - 1)"
    return f"ST_MakePolygon({_line(f'({r}) * cos({angle})', f'({r}) * sin({angle})')})"


COAST = _polar("10 * n + 60 * sin(@ * 1.3) + 400 * sin(@ / 7.0) + 2000 * sin(@ / 90.0)")
# Every two vertices of the pond see each other, and it has a lake behind it.
POND = "ST_Union(ST_Buffer(ST_Point(0, 0), 10), ST_Buffer(ST_Point(10.39, 0), 0.4, n::int / 4))"
# Teeth of all sizes on a half circle. To shorten the way round it by cutting some is a subset sum.
_ANGLE = "pi() * ((i - 1) / (n - 1)) ^ 1.3"
_RADIUS = "(1 + (step + 1) % 2 * 4 / n * ((i - 1) / (n - 1)) ^ 0.3)"
SAW = f"""ST_MakePolygon(ST_AddPoint(ST_AddPoint(
    {_line(f"{_RADIUS} * cos({_ANGLE})", f"{_RADIUS} * sin({_ANGLE})")}, ST_Point(0, -9)),
    ST_Point(1, 0)))"""
TEETH = """(
    SELECT ST_Collect(ST_MakeLine(ST_PointN(ring, i), ST_PointN(ring, (i + 1) % (ends + 1) + 1)))
    FROM ST_ExteriorRing(geom) ring, CAST(ST_NPoints(ring) - 2 AS int) ends,
        generate_series(1, ends, 2) i)"""
NESTED = "(repeat('GEOMETRYCOLLECTION(', n::int) || 'POINT(0 0)' || repeat(')', n::int))::geometry"
LATTICE = """(
    SELECT ST_Collect(bar) FROM generate_series(1, n::int) i, unnest(ARRAY[
        ST_MakeEnvelope(i, 0, i + 0.5, n + 1), ST_MakeEnvelope(0, i, n + 1, i + 0.5)]) bar)"""
CIRCLES = """(
    SELECT ST_Collect(ST_Translate('CIRCULARSTRING(0 0,1 0,0 0)'::geometry, 2 * i, 0))
    FROM generate_series(1, n::int) i)"""
# Fine spikes, each with a slight kink in both sides.
_SPIKE = "(20 + (step % 4 = 2)::int * 750 + step % 2 * 375)"
_BEARING = "(5.6 * i + step % 2 * 0.1) / n"
STAR = _line(f"{_SPIKE} * cos({_BEARING})", f"{_SPIKE} * sin({_BEARING})")
LAPS = _line("2 * cos(pi() * (step % 4) / 2)", "2 * sin(pi() * (step % 4) / 2)")
MOAT = "ST_Difference(ST_MakeEnvelope(-3, -3, 3, 3), ST_Buffer(ST_Point(0, 0), 1, 2500))"
# Each of the 2,000 inner vertices of the first line lies on all the others.
BUNDLE = """ST_Collect(ARRAY[ST_Segmentize('LINESTRING(0 0,2001 0)'::geometry, 1)]
    || array_fill('LINESTRING(0 0,2001 0)'::geometry, ARRAY[n::int]))"""
ROUND = """(
    SELECT ST_Collect(ST_Buffer(ST_Point(3 * i, 3 * (i % 2)), 1, n::int / 4))
    FROM generate_series(1, 3) i)"""
COVERAGE = "ST_MinLinkCoverage(ARRAY(SELECT (ST_Dump(geom)).geom), 0.01)"


class Limit(NamedTuple):
    """`shape` is SQL of a number n, which is `below` and then `above`. `calls` are SQL of geom."""

    name: str
    shape: str
    below: float | None
    above: float
    calls: list[str]
    sqlstate: str = "54000"


LIMITS = [
    Limit(
        "6 million vertices",
        COAST,
        6_000_000,
        6_000_001,
        [*CALLS.values(), "ST_StabbingLine(ST_Boundary(geom), 250)"],
    ),
    Limit(
        "6 million vertices in a region or coverage",
        COAST,
        6_000_000,
        6_000_001,
        [
            "ST_MinLinkPath(ST_ExteriorRing(geom), geom)",
            "ST_MinLinkEnclosure(geom, ST_Expand(geom, 1000))",
            "ST_MinLinkCoverage(ARRAY[geom], 250)",
        ],
    ),
    Limit(
        "6 million vertices in a fence, track or layer",
        COAST,
        6_000_000,
        6_000_001,
        [
            "ST_Geofence(geom, 50)",
            "ST_SimplifyTrack(ST_ExteriorRing(geom), 250, 'xy')",
            "ST_SimplifyLayer(ARRAY[geom], 250)",
            "ST_AggregateAreas(ARRAY[geom], ARRAY['land'], 1e6)",
            "ST_BuildingBlocks(ARRAY[geom], 100)",
        ],
    ),
    Limit(
        "6 million vertices on the globe",
        f"ST_SetSRID(ST_Scale({COAST}, 1e-7, 1e-7), 4326)",
        6_000_000,
        6_000_001,
        [
            "ST_MinLinkSimplifyGeo(geom, 2.5)",
            "ST_SimplifyLayerGeo(ARRAY[geom::geography], 2.5)",
            "ST_SubsumingPolygonGeo(geom, 5)",
            "ST_SimplifyTrackGeo(ST_ExteriorRing(geom), 2.5, 'xy')",
        ],
    ),
    Limit(
        "every function past 6 million vertices",
        f"ST_Scale({COAST}, 0.01, 0.01)",
        None,
        6_000_001,
        [call for call in FIRST_CALLS.values() if "geom" in call],
    ),
    Limit("6 million vertices in curves", CIRCLES, 46_000, 47_000, ["ST_MinLinkSimplify(geom, 0)"]),
    Limit("100 levels of nesting", NESTED, 100, 101, ["ST_MinLinkSimplify(geom, 1)"]),
    Limit("500,000 crossings", LATTICE, 353, 354, ["ST_ShortcutHull(geom, 0.5)"]),
    Limit(
        "coordinates of 1e100",
        "ST_Scale('POLYGON((-1 -1,1 -1,1 1,0 0,-1 1,-1 -1))'::geometry, n, n)",
        1e100,
        math.nextafter(1e100, math.inf),
        list(CALLS.values()),
        "22023",
    ),
    Limit("a whole series", COAST, 5_000, 7_500, ["ST_ShortcutHullSeries(geom)"]),
    Limit("250 MB of hulls", COAST, 5_000, 7_000, ["ST_ShortcutHullSeries(geom)"]),
    Limit(
        "exact hull", POND, 1_000, 9_000, ["ST_ShortcutHull(geom, 0.5, 'inner', method => 'exact')"]
    ),
    Limit(
        "300 MB of pieces",
        f"ST_Force4D({COAST})",
        1_320_000,
        1_340_000,
        ["ST_DilationPartitionDetail(geom, 1)"],
    ),
    Limit("exact cuts", SAW, 31, 101, [f"ST_DilationCuts(geom, 1.9, 'length', {TEETH}, eps => 0)"]),
    Limit("pairs of segments", STAR, 20_000, 120_000, ["ST_MinLinkSimplify(geom, 9)"]),
    Limit(
        "steps on one side",
        _polar("1 + (@ % 2) * (750 + 250 * sin(1.0 * @ * @))"),
        4_001,
        40_001,
        ["ST_MinLinkSimplify(geom, 0.01, 'outer')"],
    ),
    Limit("vertices inserted in a coverage", BUNDLE, 990, 1_010, [COVERAGE]),
    Limit("pairs in a coverage", STAR, 20_000, 120_000, ["ST_MinLinkCoverage(ARRAY[geom], 9)"]),
    Limit("triangles of a path", LAPS, 5_000, 8_000, [f"ST_MinLinkPath(geom, {MOAT})"]),
    Limit("steps for one link", ROUND, 300, 100_000, ["ST_StabbingPath(geom)"]),
]


def run(bench: Bench) -> None:
    print_table(
        f"Limits: a new backend that may map {CAP:,} MB more",
        ["Limit", "Call", "n", "Outcome", "Processor time", "Peak memory"],
        (row for limit in LIMITS if bench.cases.search(limit.name) for row in _sides(bench, limit)),
    )
    if bench.cases.search("refused memory"):
        store(bench, COAST, 10_000)
        print_table(
            "Refused memory: a new backend for each cap, in steps of 200 kB until the call fits",
            ["Call", "Errors", "Fits in", "Connections that then gave the right result"],
            ([name, *_starved(bench, call, 0.2)] for name, call in CALLS.items()),
        )
    if bench.cases.search("every function without memory"):
        store(bench, COAST, 2_000)
        print_table(
            "Refused memory: every function on a smaller coast, in steps of 1 MB",
            ["Call", "Errors", "Fits in", "Connections that then gave the right result"],
            ([name, *_starved(bench, call, 1)] for name, call in FIRST_CALLS.items()),
        )
    bench.connection.execute("DROP TABLE IF EXISTS limited")


def store(bench: Bench, shape: str, size: float) -> None:
    bench.connection.execute(f"""
        DROP TABLE IF EXISTS limited;
        CREATE UNLOGGED TABLE limited (geom geometry);
        ALTER TABLE limited ALTER geom SET STORAGE EXTERNAL;
        INSERT INTO limited SELECT {shape} FROM CAST({size!r} AS float8) n""")


def _attempt(connection: Connection, call: str) -> tuple[str | None, str]:
    """The SQLSTATE and message, or None and the result's size. A lost connection ends the run."""
    query = f"""
        SELECT coalesce(sum(pg_column_size(result)), 0)
        FROM (SELECT {call} result FROM limited, CAST(250 AS float8) d OFFSET 0) results"""
    try:
        ((size,),) = connection.execute(query)
    except psycopg.Error as error:
        if connection.closed:
            raise
        return error.sqlstate, error.diag.message_primary or ""
    return None, f"{size:,} bytes"


def _sides(bench: Bench, limit: Limit) -> Iterator[list[object]]:
    for size, expected in [(limit.below, None), (limit.above, limit.sqlstate)]:
        if size is None:
            continue
        store(bench, limit.shape, size)
        for call in limit.calls:
            with bench.cluster.connect() as connection, memory_capped(connection, CAP):
                sqlstate, text = _attempt(connection, call)
                yield [
                    limit.name,
                    f"`{' '.join(call.split()):.70}`",
                    size,
                    f"{'' if sqlstate == expected else 'MISSES: '}{sqlstate or 'works'}, {text}",
                    against(cpu_seconds(connection), None, " s"),
                    against(megabytes(connection, "VmHWM"), None, " MB"),
                ]


def _starved(bench: Bench, call: str, step: float) -> list[object]:
    """The lowest caps strike while the library loads."""
    expected = _attempt(bench.connection, call)
    errors: Counter[str] = Counter()
    recovered = 0
    while True:
        cap = step * errors.total()
        with bench.cluster.connect() as connection:
            connection.execute("SELECT postgis_lib_version()")
            with memory_capped(connection, cap):
                sqlstate, _ = _attempt(connection, call)
            if sqlstate is None:
                break
            errors[sqlstate] += 1
            recovered += _attempt(connection, call) == expected
        if cap > 100:
            raise RuntimeError(f"{call} still fails with {cap:g} MB")
    return [
        ", ".join(f"{count} × {sqlstate}" for sqlstate, count in errors.most_common()),
        against(cap, None, " MB"),
        f"{'' if recovered == errors.total() else 'MISSES: '}{recovered} of {errors.total()}",
    ]
