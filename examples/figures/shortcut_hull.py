from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

RADII = [2_000, 10_000]


def figure(connection: Connection) -> Figure:
    coast = fetch(connection, "geom")
    hulls = [fetch(connection, f"ST_ShortcutHull(geom, ST_ShortcutLambda({r}))") for r in RADII]
    picture, all_axes = panels(["Iceland", *(f"radius {r // 1000} km" for r in RADII)], columns=3)
    for axes, hull in zip(all_axes, [coast, *hulls], strict=True):
        draw(axes, hull, fill=ADDED)
        draw(axes, coast, fill=LAND)
        draw(axes, hull, line=INK)
    return picture
