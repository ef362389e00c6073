"""ST_ShortcutHull beside ST_SimplifyPolygonHull, on every set of polygons."""

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, print_table

PEER = "ST_SimplifyPolygonHull(geom, 0.1)"
RADII = {"islands": 1000.0, "islands_huge": 1000.0, "buildings": 3.0}
METHODS = ["delaunay", "auto"]
MEGABYTES = 600


def run(bench: Bench) -> None:
    sets = [data for data in bench.sets.values() if data.dimension == 2]
    print_table(
        "Shortcut hull: the rows that each method proves optimal",
        ["Set", "Vertices", "Radius", *METHODS],
        (_proved(bench, data) for data in sets),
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
    return RADII.get(data.name) or bench.edge_length(data, 5)


def _arguments(bench: Bench, data: DataSet) -> str:
    return f"geom, ST_ShortcutLambda({_radius(bench, data)})"


def _proved(bench: Bench, data: DataSet) -> list[object]:
    query = f"""SELECT sum(optimal::int)
        FROM {data.table}, ST_ShortcutHullDetail({_arguments(bench, data)}, method => '{{}}')"""
    counts = [f"{bench.row(query.format(method))[0]:,} of {data.rows:,}" for method in METHODS]
    return [data.name, data.vertices, f"{_radius(bench, data):g}", *counts]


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
