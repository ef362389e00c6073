import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

HOUSE = (
    "'POLYGON((2 0,21 0,22.5 0.4,23.6 1.5,24 3,24 8,22 10,12 10,11 17,9.5 19,3 19,1.5 18.6,"
    "0.4 17.5,0 16,0 2,2 0))'::geometry"
)
# The source, max_distance, and the part of the plane to show.
PANELS = [
    (HOUSE, "2", (-5, 29, -4, 23)),
    ("geom", "2000", (235_000, 305_000, 555_000, 610_000)),
    ("geom", "'Infinity'", (235_000, 305_000, 555_000, 610_000)),
]


def figure(connection: Connection) -> Figure:
    picture, all_axes = panels([f"max_distance => {panel[1]}" for panel in PANELS], columns=3)
    for axes, (source, distance, (west, east, south, north)) in zip(all_axes, PANELS, strict=True):
        result = fetch(connection, f"ST_SubsumingPolygon({source}, {distance})")
        draw(axes, result, fill=ADDED)
        draw(axes, fetch(connection, source), fill=LAND)
        draw(axes, result, line=INK)
        axes.plot(*shapely.get_coordinates(result).T, ".", color=INK, markersize=3)
        axes.set(xlim=(west, east), ylim=(south, north))
    return picture
