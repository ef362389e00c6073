from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

PARTS = "ST_Intersection(geom, ST_Buffer(ST_Points(ST_Simplify(geom, 60000)), 45000))"
CASES = [
    ("ST_Geofence", "geom", "ST_Geofence({}, 12)"),
    ("ST_Geofence", "geom", "ST_Geofence({}, 40)"),
    ("ST_SimplifyPolygonHull", "geom", "ST_SimplifyPolygonHull({}, 40.0 / ST_NPoints(geom))"),
    ("ST_Geofence of far parts", PARTS, "ST_Geofence({}, 60)"),
]


def figure(connection: Connection) -> Figure:
    picture, all_axes = panels([""] * len(CASES), columns=2)
    for axes, (name, given, call) in zip(all_axes, CASES, strict=True):
        land, fence = fetch(connection, given), fetch(connection, call.format(given))
        draw(axes, fence, fill=ADDED)
        draw(axes, land, fill=LAND)
        draw(axes, fence, line=INK)
        count, added = len(fence.exterior.coords), fence.area / land.area - 1
        axes.title.set_text(f"{name}: {count} points, {added:.0%} more area")
    return picture
