"""The example in the docstring of each `_geo` twin."""

_ROAD = ">>> road = shapely.LineString([(0, 60), (1, 60.001), (2, 60)])  # It bends by 111 m."
_NOTCHED = """\
>>> plot = shapely.box(10, 60, 10.01, 60.01)  # 560 m by 1,100 m.
>>> notched = plot - shapely.box(10.004, 60.009, 10.006, 60.01)  # 110 m wide and deep."""
_DUMBBELL = """\
>>> ends = shapely.box(10, 60, 10.02, 60.01) | shapely.box(10.03, 60, 10.05, 60.01)  # 1.2 km² each.
>>> dumbbell = ends | shapely.box(10.02, 60.005, 10.03, 60.0051)"""

EXAMPLES = {
    "aggregate_areas_geo": """\
>>> wood, field = shapely.box(10, 60, 10.01, 60.01), shapely.box(10.01, 60, 10.011, 60.01)
>>> (region,) = aggregate_areas_geo([wood, field], ["wood", "field"], 100_000)
>>> region.class_, round(region.class_change, -3)
('wood', 62000.0)""",
    "building_blocks_geo": """\
>>> houses = [shapely.box(x, 60, x + 0.0002, 60.0001) for x in (10, 10.0003)]  # 5.6 m apart.
>>> len(building_blocks_geo(houses, 5)), len(building_blocks_geo(houses, 6))
(2, 1)""",
    "dilation_partition_geo": f"""\
{_DUMBBELL}
>>> len(dilation_partition_geo(dumbbell, 10).geoms)
3""",
    "geofence_geo": """\
>>> ports = shapely.MultiPoint([(178, -17), (179, -19), (-179, -18)])
>>> geofence_geo(ports, 12).geom_type  # It is cut at the antimeridian.
'MultiPolygon'
>>> geofence_geo(ports, 12, edges="great_circle").geom_type
'Polygon'""",
    "hausdorff_core_geo": f"""\
{_NOTCHED}
>>> notched.covers(hausdorff_core_geo(notched))
True""",
    "min_link_simplify_geo": f"""\
{_ROAD}
>>> min_link_simplify_geo(road, 120).wkt
'LINESTRING (0 60, 2 60)'""",
    "min_link_tolerance_geo": f"""\
{_ROAD}
>>> round(min_link_tolerance_geo(road, 2), -1)
110.0""",
    "shortcut_clusters_geo": """\
>>> wells = shapely.MultiPoint([(x + dx, y) for x in (10, 11) for dx, y in
...     [(0, 60), (0.002, 60), (0, 60.001)]])
>>> len(shortcut_clusters_geo(wells, shortcut_lambda(500)).geoms)
2""",
    "shortcut_hull_geo": f"""\
{_NOTCHED}
>>> shortcut_hull_geo(notched, shortcut_lambda(100)).equals(plot)
True""",
    "simplify_building_geo": f"""\
{_NOTCHED}
>>> simplify_building_geo(notched, 120).equals(plot)
True""",
    "simplify_layer_geo": f"""\
{_ROAD}
>>> [line.wkt for line in simplify_layer_geo([road, road.reverse()], 120)]
['LINESTRING (0 60, 2 60)', 'LINESTRING (2 60, 0 60)']""",
    "simplify_track_geo": f"""\
{_ROAD}
>>> simplify_track_geo(road, 120, "xy").wkt
'LINESTRING (0 60, 2 60)'""",
    "split_at_necks_geo": f"""\
{_DUMBBELL}
>>> len(split_at_necks_geo(dumbbell, min_area=1e6).geoms)
2""",
    "subsuming_polygon_geo": """\
>>> chipped = shapely.Polygon([(10, 60), (11, 60), (11, 60.999), (10.999, 61), (10, 61)])
>>> [len(subsuming_polygon_geo(chipped, metres).exterior.coords) for metres in (10, 100)]
[6, 5]""",
}
