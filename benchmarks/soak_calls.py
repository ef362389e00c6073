"""Every function as the stress runs call it, on `geom`, with `d` about three of its edges long."""

import re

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

# A coverage of many members, and their classes. GEOS could not cut an invalid row.
_PIECES = "ARRAY(SELECT piece{cast} FROM ST_DilationPartition({shape}, 4) piece)"
_CLASSES = "ARRAY(SELECT mod(ST_NPoints(piece), 3)::text FROM ST_DilationPartition({}, 4) piece)"
_LAYER = _PIECES.format(shape="geom", cast="")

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
    (_LAMBDA, "result BETWEEN 0 AND 1"),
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
    ("(ST_SimplifyLayerDetail(ARRAY[geom], 0, max_points => ST_NPoints(geom))).tolerance", _NUMBER),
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
    (f"unnest(ST_SimplifyLayer({_LAYER}, d, min_area => d * d, snap => d / 100))", _VALID),
    (f"unnest(ST_MinLinkCoverage({_LAYER}, d))", _VALID),
    (f"(ST_AggregateAreas({_LAYER}, {_CLASSES.format('geom')}, 100 * d * d)).geom", _VALID),
    (f"unnest(ST_FocusMap({_LAYER}, {_FOCUS}, 1.2, frame => {_AROUND}))", _VALID),
    (f"(ST_BuildingBlocks({_LAYER}, d)).geom", _VALID),
]

# The Geo twins, on the shape `{g}` with the length `{m}`, and what GEOS checks for geometry.
_GEO_CALLS = [
    ("ST_ShortcutHullGeo({g}, ST_ShortcutLambda({m}))", _COVERS_LONLAT_AREA),
    ("ST_ShortcutClustersGeo({g}, ST_ShortcutLambda({m}))", _VALID),
    ("ST_GeofenceGeo({g}, 12)", f"{_COVERS_LONLAT} AND ST_NPoints(result) <= 12"),
    ("ST_HausdorffCoreGeo({g})", _INSIDE_LONLAT),
    ("ST_DilationPartitionGeo({g}, 4)", _VALID),
    ("ST_SplitAtNecksGeo({g}, 3, {m} ^ 2, 32)", f"{_VALID} AND ST_NPoints(result) <= 32"),
    ("ST_MinLinkSimplifyGeo({g}, {m})", _VALID),
    ("ST_MinLinkSimplifyGeo({g}, {m}, 'outer')", _COVERS_LONLAT),
    ("ST_MinLinkToleranceGeo({g}, 8 + ST_NPoints(geom) / 2)", _NUMBER),
    ("(ST_SimplifyLayerGeo(ARRAY[{g}], {m}))[1]", _VALID),
    ("(ST_AggregateAreasGeo(ARRAY[{g}], ARRAY['a'], {m} ^ 2)).geom", _VALID),
    ("ST_SimplifyTrackGeo({line}, {m}, 'xy')", _STAYS_VALID),
    ("ST_SubsumingPolygonGeo({g}, {m})", _COVERS_LONLAT),
    ("ST_SimplifyBuildingGeo({g}, {m})", _VALID),
    ("(ST_BuildingBlocksGeo(ARRAY[{g}], {m})).geom", _VALID),
    ("unnest(ST_SimplifyLayerGeo({layer}, {m}, min_area => {m} ^ 2))", _VALID),
    ("(ST_AggregateAreasGeo({layer}, {classes}, 100 * {m} ^ 2)).geom", _VALID),
    ("(ST_BuildingBlocksGeo({layer}, {m})).geom", _VALID),
]


def _on_the_globe(call: str, cast: str) -> str:
    line = f"coalesce(ST_ExteriorRing(ST_GeometryN({_LONLAT}, 1)), {_LONLAT})"
    layer, classes = _PIECES.format(shape=_LONLAT, cast=cast), _CLASSES.format(_LONLAT)
    return call.format(g=_LONLAT + cast, m=_METRES, line=line + cast, layer=layer, classes=classes)


CALLS += [(_on_the_globe(call, ""), promise) for call, promise in _GEO_CALLS]
CALLS += [
    (_on_the_globe(call, "::geography"), promise if promise == _NUMBER else _ON_THE_GLOBE)
    for call, promise in _GEO_CALLS
]


def name_of(call: str) -> str:
    """Its outermost function. That of a `geography` counts as another."""
    name: str = re.findall(r"ST_\w+", call)[0]
    return f"{name} (geography)" if "::geography" in call else name


# The first call of each function, in which no other of ours reads `geom` before it.
FIRST_CALLS: dict[str, str] = {}
for _call, _ in CALLS:
    FIRST_CALLS.setdefault(name_of(_call), _call)
