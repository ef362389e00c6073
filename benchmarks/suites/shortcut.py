"""ST_ShortcutHull beside ST_SimplifyPolygonHull, on every set of polygons."""

from collections.abc import Iterator

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table

PEER = "ST_SimplifyPolygonHull(geom, 0.1)"
RADII = {"islands": 1000.0, "islands_huge": 1000.0, "buildings": 3.0}
TARGETS = {
    ("islands", "delaunay"): 1,
    ("islands", "auto"): 3,
    ("islands_huge", "auto"): 1.5,
    ("buildings", "auto"): 3,
}
MEGABYTES = 600


def run(bench: Bench) -> None:
    sets = [data for data in bench.sets.values() if data.dimension == 2]
    print_table(
        f"Shortcut hull: time beside {PEER}",
        ["Set", "Vertices", "Radius", "Method", "Ours", "Peer", "Ratio", "Proved optimal"],
        (row for data in sets for row in _times(bench, data)),
    )
    print_table(
        "Shortcut hull: what is added, beside ST_SimplifyPolygonHull with as many vertices",
        ["Set", "Vertices kept", "Our area", "Peer's area", "Our perimeter", "Peer's perimeter"],
        (_quality(bench, data) for data in sets),
    )
    if huge := bench.sets.get("islands_huge"):
        source = bench.largest(huge)
        ours, peer = (
            bench.peak_megabytes(f"SELECT ST_NPoints({call}) FROM {source}")
            for call in (f"ST_ShortcutHull({_arguments(bench, huge)})", PEER)
        )
        (name,) = bench.row(f"SELECT name FROM {source}")
        print_table(
            "Shortcut hull: peak memory of the backend",
            ["Row", "Ours", "Peer"],
            [[name, against(ours, MEGABYTES, " MB"), against(peer, None, " MB")]],
        )


def _radius(bench: Bench, data: DataSet) -> float:
    """For a set without a radius of its own, about five times its mean edge."""
    (length,) = bench.row(f"SELECT sum(ST_Perimeter(geom)) FROM {data.table}")
    return RADII.get(data.name) or float(f"{5 * length / data.vertices:.1g}")


def _arguments(bench: Bench, data: DataSet) -> str:
    return f"geom, ST_ShortcutLambda({_radius(bench, data)})"


def _times(bench: Bench, data: DataSet) -> Iterator[list[object]]:
    methods = ["delaunay", "auto"]
    arguments = [f"{_arguments(bench, data)}, method => '{method}'" for method in methods]
    calls = [PEER, *(f"ST_ShortcutHull({listed})" for listed in arguments)]
    peer, *ours = bench.seconds(*(f"SELECT sum(ST_NPoints({c})) FROM {data.table}" for c in calls))
    for method, listed, seconds in zip(methods, arguments, ours, strict=True):
        (proved,) = bench.row(
            f"SELECT sum(optimal::int) FROM {data.table}, ST_ShortcutHullDetail({listed})"
        )
        yield [
            data.name,
            data.vertices,
            f"{_radius(bench, data):g}",
            method,
            milliseconds(seconds),
            milliseconds(peer),
            against(seconds / peer, TARGETS.get((data.name, method))),
            f"{proved:,} of {data.rows:,}",
        ]


def _quality(bench: Bench, data: DataSet) -> list[object]:
    kept, *changes = bench.row(f"""
        SELECT sum(ST_NPoints(ours))::float8 / sum(ST_NPoints(geom)),
            sum(ST_Area(ours)) / sum(ST_Area(geom)) - 1,
            sum(ST_Area(peer)) / sum(ST_Area(geom)) - 1,
            sum(ST_Perimeter(ours)) / sum(ST_Perimeter(geom)) - 1,
            sum(ST_Perimeter(peer)) / sum(ST_Perimeter(geom)) - 1
        FROM {data.table}, ST_ShortcutHull({_arguments(bench, data)}) ours,
            ST_SimplifyPolygonHull(geom, least(ST_NPoints(ours)::float8 / ST_NPoints(geom), 1)) peer
    """)
    return [data.name, f"{kept:.0%}", *(f"{change:+.2%}" for change in changes)]
