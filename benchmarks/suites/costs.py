"""What each function's COST should be, on the scale of PostGIS's own.

None is declared above 100,000. More would make the server compile queries on small tables with
LLVM, which costs time and memory and cannot speed these functions up.
"""

import re

from benchmarks.harness import Bench, print_table

PEER = "ST_SimplifyPreserveTopology(geom, 250)"
# A …Detail twin has the COST of its plain function. That for an array allows for several members.
CALLS = [
    "ST_ShortcutHull(geom, 0.999)",
    "ST_ShortcutHullSeries(geom, max_hulls => 10)",
    "ST_ShortcutClusters(points, 0.999)",
    "ST_Geofence(geom, 50)",
    "ST_HausdorffCore(geom)",
    "ST_HausdorffCoreWithin(geom, ST_Perimeter(box) / 12)",
    "ST_ConstrainedCenter(geom)",
    "ST_DilationPartition(geom, 4)",
    "ST_DilationCuts(geom, 4)",
    "ST_DilationForBudget(geom, 10)",
    "ST_Dilation(geom)",
    "ST_SplitAtNecks(geom)",
    "ST_FocusMap(ARRAY[geom], ST_Buffer(ST_StartPoint(ring), ST_Perimeter(box) / 40), 1.5)",
    "ST_MinLinkSimplify(geom, 250)",
    "ST_MinLinkTolerance(geom, 100)",
    "ST_SimplifyLayer(ARRAY[geom], 250)",
    "ST_MinLinkCoverage(ARRAY[geom], 250)",
    "ST_AggregateAreas(ARRAY[geom], ARRAY['land'], 1e6)",
    "ST_SimplifyTrack(track, 250)",
    "ST_MinLinkPath(ring, geom)",
    "ST_MinLinkEnclosure(geom, box)",
    "ST_StabbingLine(ring, 250)",
    "ST_StabbingPath(ring, 250)",
    "ST_SubsumingPolygon(geom, 500)",
    "ST_SimplifyBuilding(geom, 250)",
    "ST_BuildingBlocks(ARRAY[geom], 500)",
    # A Geo twin has the COST of its planar function.
    "ST_ShortcutHullGeo(lonlat, 0.999)",
    "ST_ShortcutClustersGeo(lonlat_points, 0.999)",
    "ST_GeofenceGeo(lonlat, 50)",
    "ST_HausdorffCoreGeo(lonlat)",
    "ST_DilationPartitionGeo(lonlat, 4)",
    "ST_SplitAtNecksGeo(lonlat)",
    "ST_MinLinkSimplifyGeo(lonlat, 250)",
    "ST_MinLinkToleranceGeo(lonlat, 100)",
    "ST_SimplifyLayerGeo(ARRAY[lonlat], 250)",
    "ST_AggregateAreasGeo(ARRAY[lonlat], ARRAY['land'], 1e6)",
    "ST_SimplifyTrackGeo(lonlat_track, 250)",
    "ST_SubsumingPolygonGeo(lonlat, 500)",
    "ST_SimplifyBuildingGeo(lonlat, 250)",
    "ST_BuildingBlocksGeo(ARRAY[lonlat], 500)",
]


def run(bench: Bench) -> None:
    if not (islands := bench.sets.get("islands")):
        return
    bench.connection.execute(f"""
        CREATE TEMP TABLE typical AS
        SELECT geom, ST_Points(geom) points, ST_ExteriorRing(geom) ring,
            ST_AddMeasure(ST_ExteriorRing(geom), 0, 3600) track,
            ST_Expand(ST_Envelope(geom), 1000) box,
            lonlat, ST_Points(lonlat) lonlat_points,
            ST_AddMeasure(ST_ExteriorRing(lonlat), 0, 3600) lonlat_track
        FROM {islands.table}, ST_Transform(geom, 4326) lonlat
        ORDER BY ST_NPoints(geom), name LIMIT 10""")
    print_table(
        f"COST: time on the ten smallest islands, where {PEER} takes {_declared(bench, PEER):,}",
        ["Call", "Measured", "Declared"],
        ([f"`{call}`", _measured(bench, call), _declared(bench, call)] for call in CALLS),
    )
    bench.connection.execute("DROP TABLE typical")


def _declared(bench: Bench, call: str) -> int:
    name = re.findall(r"\w+", call)[0].lower()
    return int(bench.row(f"SELECT max(procost) FROM pg_proc WHERE proname = '{name}'")[0])


def _measured(bench: Bench, call: str) -> int:
    query = "SELECT sum(pg_column_size(result)) FROM (SELECT {} result FROM typical) results"
    ours, peer = bench.seconds(query.format(call), query.format(PEER))
    return int(round(ours / peer * _declared(bench, PEER), -2))
