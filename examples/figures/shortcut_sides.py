from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

VARIANTS = ["side => 'outer'", "side => 'inner'"]


def figure(connection: Connection) -> Figure:
    coast = fetch(connection, "geom")
    picture, all_axes = panels(VARIANTS, columns=2)
    for axes, variant in zip(all_axes, VARIANTS, strict=True):
        hull = fetch(connection, f"ST_ShortcutHull(geom, ST_ShortcutLambda(3000), {variant})")
        draw(axes, hull | coast, fill=ADDED)
        draw(axes, hull & coast, fill=LAND)
        draw(axes, hull, line=INK)
        axes.set(xlim=(230_000, 420_000), ylim=(500_000, 670_000))
    return picture
