import shapely
from matplotlib.figure import Figure

from examples.figures.shortcut_hull import hull_panels
from tools.cluster import Connection


def figure(connection: Connection) -> Figure:
    rows = connection.execute("""
        SELECT lambda_min, ST_AsBinary(hull.geom)
        FROM coast, ST_ShortcutHullSeries(coast.geom, max_hulls => 4) hull
    """)
    hulls = {f"from lambda = {start:.7g}": shapely.from_wkb(wkb) for start, wkb in rows}
    return hull_panels(connection, hulls)
