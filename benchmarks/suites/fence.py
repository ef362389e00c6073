"""ST_Geofence beside the shortcut hull and ST_SimplifyPolygonHull with as many points."""

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table

POINTS = 50
FENCE = f"ST_Geofence(geom, {POINTS})"
HULL = f"ST_ShortcutHull(geom, 0, allow_holes => false, max_edges => {POINTS - 1})"
PEER = f"ST_SimplifyPolygonHull(geom, {POINTS}.0 / ST_NPoints(geom))"
AREA_TARGET = 0.7
MILLISECONDS = 100


def run(bench: Bench) -> None:
    if islands := bench.sets.get("islands"):
        _added_areas(bench, islands)
        source = f"""(
            SELECT * FROM {islands.table} WHERE ST_NPoints(geom) >= 5000
            ORDER BY ST_NPoints(geom) LIMIT 1) one"""
        (count,) = bench.row(f"SELECT ST_NPoints(geom) FROM {source}")
        (seconds,) = bench.seconds(_query(source, FENCE))
        print_table(
            f"Geofence: processor time for {POINTS} points",
            ["Vertices", "Time"],
            [[count, against(1000 * seconds, MILLISECONDS, " ms")]],
        )
    names = ["islands", "archipelagos", "rivers", "points", "islands_huge"]
    print_table(
        "Geofence: processor time of a whole set",
        ["Set", "Vertices", f"{POINTS} points", "1,000 points"],
        (_times(bench, bench.sets[name]) for name in names if name in bench.sets),
    )


def _query(source: str, call: str) -> str:
    return f"SELECT sum(ST_NPoints({call})) FROM {source}"


def _times(bench: Bench, data: DataSet) -> list[object]:
    calls = (FENCE, "ST_Geofence(geom, 1000)")
    times = [bench.once(_query(data.table, call)).seconds for call in calls]
    return [data.name, data.vertices, *map(milliseconds, times)]


def _added_areas(bench: Bench, data: DataSet) -> None:
    """A hull on the input's vertices needs as many points as the convex hull."""
    count, ours, hull, peer, worst, covers = bench.row(f"""
        WITH found AS MATERIALIZED (
            SELECT geom, {FENCE} fence, ST_Area(geom) land, ST_Area({HULL}) hull,
                ST_Area({PEER}) peer
            FROM {data.table} WHERE ST_NPoints(ST_ConvexHull(geom)) <= {POINTS})
        SELECT count(*), sum(ST_Area(fence) - land) / sum(land), sum(hull - land) / sum(land),
            sum(peer - land) / sum(land), max((ST_Area(fence) - land) / (hull - land)),
            bool_and(ST_IsValid(fence) AND ST_Covers(fence, geom))
        FROM found""")
    print_table(
        f"Geofence: area added with {POINTS} points, on {count} of {data.rows} islands",
        ["Ours", "Shortcut hull", "Ratio", "Worst row", "ST_SimplifyPolygonHull", "Valid covers"],
        [
            [
                f"{ours:.1%}",
                f"{hull:.1%}",
                against(ours / hull, AREA_TARGET),
                against(worst, None),
                f"{peer:.1%}",
                covers,
            ]
        ],
    )
