"""Every function as the soak suite calls it, on `geom`, with `d` about three of its edges long."""

_VALID = "ST_IsValid(result)"
_COVERS = f"{_VALID} AND (NOT is_valid OR ST_Covers(result, geom))"
_INSIDE = f"{_VALID} AND (NOT is_valid OR ST_IsEmpty(result) OR ST_Covers(geom, result))"
_STAYS_VALID = f"NOT is_valid OR {_VALID}"
_NUMBER = "result >= 0"
# The lines of a hull cross at rounded places.
_COVERS_AREA = f"{_VALID} AND (ST_Dimension(geom) < 2 OR {_COVERS})"

_LAMBDA = "ST_ShortcutLambda(d)"
_FIRST = "ST_GeometryN(geom, 1)"
_LINE = f"coalesce(ST_ExteriorRing({_FIRST}), geom)"
_TRACK = f"ST_AddMeasure(ST_CollectionExtract({_LINE}, 2), 0, 3600)"
_AROUND = "ST_Expand(ST_Envelope(geom), d)"
_FOCUS = "ST_Buffer(ST_PointOnSurface(ST_Points(geom)), d, 2)"
_REGION = f"CASE ST_Dimension(geom) WHEN 2 THEN geom ELSE {_AROUND} END"

# Metres become degrees by a power of two, which rounds nothing.
_IS_LONLAT = "ST_SRID(geom) = 4326"
_SCALE = f"CASE WHEN {_IS_LONLAT} THEN 1 ELSE 1 / 131072::float8 END"
_LONLAT = f"ST_SetSRID(ST_Scale(geom, {_SCALE}, {_SCALE}), 4326)"
_METRES = f"(d * {_SCALE} * 100000)"
_COVERS_LONLAT = f"{_VALID} AND (NOT is_valid OR ST_Covers(result, {_LONLAT}))"
_INSIDE_LONLAT = (
    f"{_VALID} AND (NOT is_valid OR ST_IsEmpty(result) OR ST_Covers({_LONLAT}, result))"
)
_COVERS_LONLAT_AREA = f"{_VALID} AND (ST_Dimension(geom) < 2 OR {_COVERS_LONLAT})"
# GEOS cannot judge great circles.
_ON_THE_GLOBE = """coalesce(ST_XMin(result::geometry) >= -180.000001
    AND greatest(-ST_YMin(result::geometry), ST_YMax(result::geometry)) <= 90.000001, true)"""

# What follows SELECT, and what GEOS checks of each result.
CALLS = [
    (f"ST_ShortcutHull(geom, {_LAMBDA})", _COVERS_AREA),
    (f"(ST_ShortcutHullDetail(geom, {_LAMBDA}, 'inner', method => 'delaunay')).geom", _INSIDE),
    ("(ST_ShortcutHullSeries(geom, method => 'delaunay', max_hulls => 2)).geom", _VALID),
    (f"ST_ShortcutClusters(geom, {_LAMBDA})", _VALID),
    ("ST_Geofence(geom, 12)", f"{_COVERS} AND ST_NPoints(result) <= 12"),
    ("ST_HausdorffCore(geom)", _INSIDE),
    ("(ST_HausdorffCoreDetail(geom, 0.1)).distance", _NUMBER),
    ("ST_HausdorffCoreWithin(geom, ST_Perimeter(ST_Envelope(geom)) / 8, 0.1)", _INSIDE),
    ("(ST_ConstrainedCenter(geom)).radius", _NUMBER),
    ("ST_DilationPartition(geom, 4)", _VALID),
    ("ST_DilationCuts(geom, 2)", _VALID),
    ("(ST_DilationPartitionDetail(geom, 8, 'length', eps => 0.5)).cost", _NUMBER),
    ("ST_DilationForBudget(geom, ST_NPoints(geom) / 10)", "result >= 1"),
    ("ST_Dilation(geom)", "result >= 1"),
    ("ST_SplitAtNecks(geom, 3, d * d, 32)", f"{_VALID} AND ST_NPoints(result) <= 32"),
    ("ST_MinLinkSimplify(geom, d)", f"{_VALID} AND ST_NPoints(result) <= ST_NPoints(geom)"),
    ("(ST_MinLinkSimplifyDetail(geom, d, 'outer')).geom", _COVERS),
    ("ST_MinLinkSimplify(geom, d, 'inner')", _INSIDE),
    ("ST_MinLinkSimplify(geom, d, 'left')", _VALID),
    ("ST_MinLinkTolerance(geom, 8 + ST_NPoints(geom) / 2)", _NUMBER),
    ("(ST_SimplifyLayer(ARRAY[geom, ST_Translate(geom, d, d)], d))[1]", _VALID),
    (
        "(ST_SimplifyLayer(ARRAY[geom], d, barriers => ST_Centroid(geom), min_area => d * d))[1]",
        _VALID,
    ),
    ("(ST_MinLinkCoverage(ARRAY[geom], d))[1]", _VALID),
    ("(ST_AggregateAreas(ARRAY[geom], ARRAY['a'], d * d)).geom", _VALID),
    (f"(ST_FocusMap(ARRAY[geom], {_FOCUS}, 1.2, frame => {_AROUND}))[1]", _STAYS_VALID),
    (f"(ST_FocusMapDetail(ARRAY[geom], {_FOCUS}, 1.1, 4)).distortion", _NUMBER),
    (f"ST_SimplifyTrack({_TRACK}, d)", f"NOT is_valid OR {_VALID}"),
    (f"(ST_SimplifyTrackDetail({_LINE}, d, 'xy')).geom", f"NOT is_valid OR {_VALID}"),
    (f"ST_MinLinkPath({_LINE}, {_REGION})", f"NOT is_valid OR ST_Covers({_REGION}, result)"),
    (f"ST_MinLinkEnclosure(geom, {_AROUND})", _COVERS),
    (f"(ST_StabbingLine({_LINE}, d)).geom", "NOT ST_IsEmpty(result)"),
    (f"ST_StabbingPath({_LINE}, d, turns => 'objects')", "NOT ST_IsEmpty(result)"),
    ("ST_SubsumingPolygon(geom, d)", _COVERS),
    ("(ST_SubsumingPolygonDetail(geom, d / 2, 3)).convex_corners", _NUMBER),
    ("ST_SimplifyBuilding(geom, d)", _VALID),
    ("(ST_SimplifyBuildingDetail(geom, d, 'square')).geom", _VALID),
    ("(ST_BuildingBlocks(ARRAY[geom], d)).geom", _VALID),
]

# The Geo twins, on the shape `{g}` with the length `{m}`, and what GEOS checks for geometry.
_GEO_CALLS = [
    ("ST_ShortcutHullGeo({g}, ST_ShortcutLambda({m}))", _COVERS_LONLAT_AREA),
    ("ST_ShortcutClustersGeo({g}, ST_ShortcutLambda({m}))", _VALID),
    ("ST_GeofenceGeo({g}, 12)", f"{_COVERS_LONLAT} AND ST_NPoints(result) <= 12"),
    ("ST_HausdorffCoreGeo({g})", _INSIDE_LONLAT),
    ("ST_DilationPartitionGeo({g}, 4)", _VALID),
    ("ST_SplitAtNecksGeo({g}, 3, {m} ^ 2, 32)", f"{_VALID} AND ST_NPoints(result) <= 32"),
    ("ST_MinLinkSimplifyGeo({g}, {m}, 'outer')", _COVERS_LONLAT),
    ("ST_MinLinkToleranceGeo({g}, 8 + ST_NPoints(geom) / 2)", _NUMBER),
    ("(ST_SimplifyLayerGeo(ARRAY[{g}], {m}))[1]", _VALID),
    ("(ST_AggregateAreasGeo(ARRAY[{g}], ARRAY['a'], {m} ^ 2)).geom", _VALID),
    ("ST_SimplifyTrackGeo({g}, {m}, 'xy')", _STAYS_VALID),
    ("ST_SubsumingPolygonGeo({g}, {m})", _COVERS_LONLAT),
    ("ST_SimplifyBuildingGeo({g}, {m})", _VALID),
    ("(ST_BuildingBlocksGeo(ARRAY[{g}], {m})).geom", _VALID),
]
CALLS += [(call.format(g=_LONLAT, m=_METRES), promise) for call, promise in _GEO_CALLS]
CALLS += [
    (
        call.format(g=f"{_LONLAT}::geography", m=_METRES),
        promise if promise == _NUMBER else _ON_THE_GLOBE,
    )
    for call, promise in _GEO_CALLS
]
