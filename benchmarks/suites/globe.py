"""The Geo twins: their guarantees on `countries`, and their points and time beside the plane's.

Distances are measured with pyproj, by the checks of the tests.
"""

import importlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from benchmarks.harness import Bench, against, cpu_seconds, milliseconds, print_table

checks = importlib.import_module("tests.kernels.globe.checks")  # By name, since it has no types.
EDGES = {"geometry": "straight", "geography": "great_circle"}
NAMED = ["Russia", "Fiji", "Antarctica", "Canada"]
# A vertex that rounding has taken just past 180 must not wrap round.
DEGREES = "+proj=longlat +datum=WGS84 +lon_wrap=0.001"
SIDES = ["both", "outer", "inner"]
# The set, and a call in which {0} is "Geo" or nothing, {1} the column, and {2} is 20 km.
TIMED = [
    *(("islands", f"ST_MinLinkSimplify{{0}}({{1}}, 500, '{side}')") for side in SIDES),
    ("islands", "ST_MinLinkTolerance{0}({1}, 200)"),
    ("islands", "ST_ShortcutHull{0}({1}, ST_ShortcutLambda(500))"),
    ("islands", "ST_ShortcutClusters{0}({1}, ST_ShortcutLambda(500))"),
    ("islands", "ST_SubsumingPolygon{0}({1}, 500)"),
    ("islands", "ST_HausdorffCore{0}({1})"),
    ("islands", "ST_DilationPartition{0}({1}, 4)"),
    ("islands", "ST_SplitAtNecks{0}({1})"),
    ("islands", "ST_Geofence{0}({1}, 50)"),
    ("rivers", "ST_SimplifyTrack{0}({1}, 500, 'xy')"),
    ("buildings", "ST_SimplifyBuilding{0}({1}, 2)"),
    ("buildings", "ST_BuildingBlocks{0}(array_agg({1}), 5)"),
    ("counties", "unnest(ST_SimplifyLayer{0}(array_agg({1}), 2000))"),
    ("counties", "ST_AggregateAreas{0}(array_agg({1}), array_agg((length(name) % 5)::text), 1e10)"),
    ("countries", "unnest(ST_SimplifyLayer{0}(array_agg({1}), {2}))"),
    ("islands_huge", "ST_MinLinkSimplify{0}({1}, 500)"),
]


def run(bench: Bench) -> None:
    if "countries" in bench.sets and bench.cases.search("countries"):
        header = ["Type", "Tolerance", "Side", "Points", "Valid", "Covering", "Farthest", *NAMED]
        print_table("All countries, one by one", header, _countries(bench))
    if "countries" in bench.sets and bench.cases.search("layer"):
        header = ["Type", "Tolerance", "Points", "Valid", "Coverage", "Meets", "Farthest", "Time"]
        print_table("All countries as one layer", header, _layer(bench))
    if "countries" in bench.sets and bench.cases.search("fences"):
        header = ["Type", "Countries", "One ring", "Most points", "Valid", "Covering"]
        print_table("Fences of 50 points", header, _fences(bench))
    header = ["Set", "Call", "Planar", "geometry", "geography", "Points", "geometry", "geography"]
    print_table("Processor time and points, against the plane's", header, _against_planar(bench))


def _shapes(bench: Bench, expression: str, rest: str = "") -> list[Any]:
    table = f"(SELECT * FROM {bench.sets['countries'].table} ORDER BY name) countries"
    rows = bench.connection.execute(f"SELECT ST_AsBinary({expression}) FROM {table} {rest}")
    return [shapely.from_wkb(wkb) for (wkb,) in rows]


def _names(bench: Bench) -> list[str]:
    query = f"SELECT name FROM {bench.sets['countries'].table} ORDER BY name"
    return [name for (name,) in bench.connection.execute(query)]


def _farthest(result: Any, given: Any, tolerance: float, side: str, edges: str) -> float:
    """In tolerances, from samples 10 km apart. On the sphere, a cut is no boundary."""
    if result.is_empty:
        return 0
    distance = checks.farthest(result, given, 10_000, edges)
    if side == "both":
        points = checks.samples(given, 10_000, edges)
        points = points[(abs(points) < [179.999999, 89.999999]).all(axis=1)]
        distance = max(distance, checks.distances(points, result, 10_000, edges).max())
    return float(distance / tolerance)


def _countries(bench: Bench) -> Iterator[list[object]]:
    names, given = _names(bench), _shapes(bench, "geom")
    for kind, edges in EDGES.items():
        for tolerance in (1000, 20_000):
            for side in SIDES:
                call = f"ST_MinLinkSimplifyGeo(geom::{kind}, {tolerance}, '{side}')"
                pairs = list(zip(_shapes(bench, call), given, strict=True))
                far = [_farthest(*pair, tolerance, side, edges) for pair in pairs]
                points = [int(shapely.get_num_coordinates(result)) for result, _ in pairs]
                nested = [pair[:: 1 if side == "outer" else -1] for pair in pairs]
                yield [
                    *(kind, tolerance, side, sum(points)),
                    sum(checks.is_valid(result, edges) for result, _ in pairs),
                    "" if side == "both" else sum(checks.covers(*pair, edges) for pair in nested),
                    f"{max(far):.6f}",
                    *(f"{points[names.index(n)]:,}; {far[names.index(n)]:.4f}" for n in NAMED),
                ]


def _is_coverage(results: list[Any], edges: str) -> bool:
    """On the sphere: each country with its neighbours, in its own gnomonic plane."""
    if edges == "straight":
        return bool(shapely.coverage_is_valid(results))
    parts = shapely.get_parts(results)
    centres = np.array([checks.centre_of(part) for part in parts])
    for result in results:
        centre = checks.centre_of(result)
        near = parts[centres @ centre > 0.2]
        near = [
            p for p in near if (checks.vectors(shapely.get_coordinates(p)) @ centre > 0.1).all()
        ]
        if len(result.geoms) and not shapely.coverage_is_valid(checks.gnomonic(near, centre)):
            return False
    return True


def _layer(bench: Bench) -> Iterator[list[object]]:
    given = _shapes(bench, "geom")
    for kind, edges in EDGES.items():
        for tolerance in (1000, 20_000):
            before = cpu_seconds(bench.connection)
            results = _shapes(
                bench, f"unnest(ST_SimplifyLayerGeo(array_agg(geom::{kind}), {tolerance}))"
            )
            seconds = cpu_seconds(bench.connection) - before
            pairs = list(zip(results, given, strict=True))
            meets = all(
                checks.latitudes_at(result, lon).equals(checks.latitudes_at(country, lon))
                for result, country in pairs
                for lon in (-180, 180)
                if edges == "straight" and lon in country.bounds
            )
            yield [
                *(kind, tolerance, int(shapely.get_num_coordinates(results).sum())),
                sum(checks.is_valid(result, edges) for result in results),
                _is_coverage(results, edges),
                meets if edges == "straight" else "",
                f"{max(_farthest(*pair, tolerance, 'both', edges) for pair in pairs):.6f}",
                milliseconds(seconds),
            ]


def _fences(bench: Bench) -> Iterator[list[object]]:
    given = _shapes(bench, "geom")
    for kind, edges in EDGES.items():
        fences = _shapes(bench, f"ST_GeofenceGeo(geom::{kind}, 50)")
        yield [
            *(kind, len(fences)),
            sum(fence.geom_type == "Polygon" and not fence.interiors for fence in fences),
            int(shapely.get_num_coordinates(fences).max()),
            sum(checks.is_valid(fence, edges) for fence in fences),
            sum(checks.covers(*pair, edges) for pair in zip(fences, given, strict=True)),
        ]


def _against_planar(bench: Bench) -> Iterator[list[object]]:
    execute = bench.connection.execute
    for name, call in TIMED:
        if name not in bench.sets or not bench.cases.search(f"{name} {call}"):
            continue
        execute(f"""CREATE TEMP TABLE IF NOT EXISTS lonlat_{name} AS
            SELECT name, geom, lonlat, lonlat::geography geog
            FROM {bench.sets[name].table},
            LATERAL (SELECT CASE ST_SRID(geom) WHEN 4326 THEN geom
                ELSE ST_SetSRID(ST_Transform(geom, '{DEGREES}'), 4326) END OFFSET 0
            ) moved (lonlat)""")
        forms = [("", "geom", 0.18), ("Geo", "lonlat", 20_000), ("Geo", "geog", 20_000)]
        has_shape = (
            "Tolerance" not in call and "array_agg({1}), 5" not in call and "Areas" not in call
        )
        measure = "sum(ST_NPoints(found::geometry))" if has_shape else "count(found)"
        found = [f"SELECT {call.format(*form)} found FROM lonlat_{name} OFFSET 0" for form in forms]
        timings = bench.best(*(f"SELECT {measure} FROM ({each}) results" for each in found))
        seconds, points = [each.seconds for each in timings], [each.rows[0][0] for each in timings]
        most = 1.03 if name == "islands" and "MinLinkSimplify" in call else None
        yield [
            *(name, f"`{call.format(*forms[0])}`", milliseconds(seconds[0])),
            *(against(each / seconds[0], 2) for each in seconds[1:]),
            int(points[0]) if has_shape else "",
            *(against(each / points[0], most) if has_shape else "" for each in points[1:]),
        ]
