import numpy as np
import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, draw, fetch, panels
from tools.cluster import Connection

RADII = [0, 1, 3, 30]
# Center, spread and count.
TOWNS = [((20, 20), 4, 70), ((70, 45), 7, 130), ((30, 55), 3, 40), ((50, 35), 18, 30)]


def figure(connection: Connection) -> Figure:
    random = np.random.default_rng(3)
    points = np.vstack([random.normal(center, spread, (n, 2)) for center, spread, n in TOWNS])
    source = f"'{shapely.MultiPoint(points).wkb_hex}'"
    picture, all_axes = panels([f"radius {radius}" for radius in RADII], columns=len(RADII))
    for axes, radius in zip(all_axes, RADII, strict=True):
        hull = fetch(connection, f"ST_ShortcutHull({source}, ST_ShortcutLambda({radius}))")
        draw(axes, hull, fill=ADDED, line=INK)
        axes.plot(points[:, 0], points[:, 1], ".", color=INK, markersize=2.5)
    return picture
