from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

SHAPES = {
    "ST_MaximumInscribedCircle": (
        "(SELECT ST_Buffer(center, radius, 32) FROM ST_MaximumInscribedCircle(geom))"
    ),
    "ST_HausdorffCore": "ST_HausdorffCore(geom)",
}


def figure(connection: Connection) -> Figure:
    coast = fetch(connection, "geom")
    shapes = [fetch(connection, expression) for expression in SHAPES.values()]
    titles = [
        f"{name}: within {coast.convex_hull.hausdorff_distance(shape) / 1000:.0f} km"
        for name, shape in zip(SHAPES, shapes, strict=True)
    ]
    picture, all_axes = panels(titles, columns=2)
    for axes, shape in zip(all_axes, shapes, strict=True):
        draw(axes, coast, fill=LAND)
        draw(axes, shape, fill=ADDED, line=INK)
    return picture
