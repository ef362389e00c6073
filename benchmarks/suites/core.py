"""ST_HausdorffCore beside ST_MaximumInscribedCircle, on every set of polygons."""

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, milliseconds, print_table

TIMED_SETS = ["buildings", "islands"]
EPSILONS = [0.1, 0.03, 0.01, 0.003, 0.001]
HOLE_WIDTHS = [0.05, 5, 500]


def run(bench: Bench) -> None:
    sets = [data for data in bench.sets.values() if data.dimension == 2]
    print_table(
        "Hausdorff core: each polygon's certificate, and its mean distance in radii",
        ["Set", "Proved", "Covered and convex", "Our distance", "Circle's distance"],
        (_quality(bench, data) for data in sets),
    )
    print_table(
        "Hausdorff core: time against eps",
        ["Set", *map(str, EPSILONS)],
        (
            [data.name, *map(milliseconds, bench.seconds(*(_query(data, e) for e in EPSILONS)))]
            for data in sets
            if data.name in TIMED_SETS
        ),
    )
    print_table(
        "Hausdorff core: a rectangle 100,000 wide with one hole",
        ["Width of the hole", "Time", "Proved"],
        (_pinhole(bench, width) for width in HOLE_WIDTHS),
    )


def _pinhole(bench: Bench, width: float) -> list[object]:
    query = f"""
        SELECT distance <= lower_bound + 0.01 * radius
        FROM ST_HausdorffCoreDetail(ST_Difference(ST_MakeEnvelope(0, 0, 100000, 99000),
            ST_Translate(ST_Scale('POLYGON((0 0,1 -1,0.2 -1.2,0 0))'::geometry, {width}, {width}),
                51500, 64000)))"""
    return [width, *map(milliseconds, bench.seconds(query)), *bench.row(query)]


def _query(data: DataSet, eps: float) -> str:
    return f"SELECT sum(ST_NPoints(ST_HausdorffCore(geom, {eps}))) FROM {data.table}"


def _quality(bench: Bench, data: DataSet) -> list[object]:
    count, proved, sound, ours, peer = bench.row(f"""
        SELECT count(*), sum((core.distance <= core.lower_bound + 0.01 * core.radius)::int),
            sum((ST_Covers(part.geom, core.geom)
                AND ST_Equals(core.geom, ST_ConvexHull(core.geom)))::int),
            avg(core.distance / core.radius),
            avg((ST_MaxDistance(circle.center, ST_ConvexHull(part.geom)) - circle.radius)
                / core.radius)
        FROM {data.table} source, ST_Dump(source.geom) part,
            ST_HausdorffCoreDetail(part.geom) core, ST_MaximumInscribedCircle(part.geom) circle
    """)
    counts = [f"{number:,} of {count:,}" for number in (proved, sound)]
    return [data.name, *counts, f"{ours:.3f}", f"{peer:.3f}"]
