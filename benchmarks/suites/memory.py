"""The peak memory of every function for each vertex, on the shapes that need the most."""

from collections.abc import Iterator

import psycopg

from benchmarks.harness import Bench, against, megabytes, print_table
from benchmarks.soak_calls import CALLS, name_of
from benchmarks.suites.limits import COAST, store

FIXED_MEGABYTES = 100
MOST_BYTES = 400

_CELLS = """generate_series(0, n::int / 4 - 3) i, CAST(ceil(sqrt(n / 4)) AS int) side,
    ST_Translate('POLYGON((0 0,900 100,400 800,0 0))'::geometry,
        1000 * (i % side), 1000 * (i / side)) triangle"""
# SQL of n vertices, whose edges are some hundred units long.
SHAPES = {
    "coast": COAST,
    "coast with Z and M": f"ST_Force4D({COAST})",
    "line": f"ST_ExteriorRing({COAST})",
    "points": f"ST_Points({COAST})",
    "islands": f"(SELECT ST_Collect(triangle) FROM {_CELLS})",
    "holes": f"""(
        SELECT ST_MakePolygon(ST_ExteriorRing(ST_Expand(ST_Extent(triangle), 500)::geometry),
            array_agg(ST_ExteriorRing(triangle)))
        FROM {_CELLS})""",
}


def run(bench: Bench) -> None:
    vertices = 10 * bench.vertices
    print_table(
        f"Memory for {vertices:,} vertices: the peak above an idle backend's, and what is left "
        f"for each vertex after {FIXED_MEGABYTES} MB",
        ["Shape", "Function", "Call", "Peak", "For each vertex"],
        _rows(bench, vertices),
    )
    bench.connection.execute("DROP TABLE IF EXISTS limited")


def _rows(bench: Bench, vertices: int) -> Iterator[list[object]]:
    tried: set[str] = set()
    measured: set[str] = set()
    for name, shape in SHAPES.items():
        calls = [call for call, _ in CALLS if bench.cases.search(f"{name} {call}")]
        if calls:
            store(bench, shape, vertices)
        for call in calls:
            tried.add(name_of(call))
            if (peak := _peak(bench, call)) is not None:
                measured.add(name_of(call))
                each = max(peak - FIXED_MEGABYTES, 0) * 2**20 / vertices
                figures = against(peak, None, " MB"), against(each, MOST_BYTES, " bytes")
                yield [name, name_of(call), f"`{call:.70}`", *figures]
    for function in sorted(tried - measured):
        yield ["MISSES: it refused each", function, "", "", ""]


def _peak(bench: Bench, call: str) -> float | None:
    """None if the function does not take the shape. A call that meets a limit of work counts."""
    query = f"""SELECT count(result)
        FROM (SELECT {call} result FROM limited, CAST(250 AS float8) d OFFSET 0) results"""
    with bench.cluster.connect() as connection:
        connection.execute("SELECT ST_ShortcutHull('POINT(0 0)', 0.5)")
        idle = megabytes(connection, "VmRSS")
        try:
            connection.execute(query)
        except psycopg.errors.InvalidParameterValue:
            return None
        except psycopg.errors.ProgramLimitExceeded:
            pass
        return megabytes(connection, "VmHWM") - idle
