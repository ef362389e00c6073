import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection


def figure(connection: Connection) -> Figure:
    hulls = {"Iceland": fetch(connection, "geom")}
    for kilometres in (2, 10):
        call = f"ST_ShortcutHull(geom, ST_ShortcutLambda({1000 * kilometres}))"
        hulls[f"radius {kilometres} km"] = fetch(connection, call)
    return hull_panels(connection, hulls)


def hull_panels(connection: Connection, hulls: dict[str, shapely.Geometry]) -> Figure:
    """The sample under each hull, with what the hull adds in colour."""
    coast = fetch(connection, "geom")
    picture, all_axes = panels(list(hulls), columns=len(hulls))
    for axes, hull in zip(all_axes, hulls.values(), strict=True):
        draw(axes, hull, fill=ADDED)
        draw(axes, coast, fill=LAND)
        draw(axes, hull, line=INK)
    return picture
