import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

TOLERANCE = 2_000
FUNCTIONS = {"Douglas-Peucker": "ST_SimplifyPreserveTopology", "Minimum-link": "ST_MinLinkSimplify"}


def figure(connection: Connection) -> Figure:
    """The Westfjords, with the counts for the whole island."""
    coast = fetch(connection, "geom")
    results = [fetch(connection, f"{name}(geom, {TOLERANCE})") for name in FUNCTIONS.values()]
    titles = [
        f"{title}, {TOLERANCE // 1000} km: {shapely.get_num_coordinates(result)} points for Iceland"
        for title, result in zip(FUNCTIONS, results, strict=True)
    ]
    picture, all_axes = panels(titles, columns=2)
    picture.set_size_inches(11, 5.4)
    west, south, east, north = coast.bounds
    for axes, result in zip(all_axes, results, strict=True):
        draw(axes, coast, fill=LAND)
        draw(axes, result.boundary, line=INK)
        axes.plot(*shapely.get_coordinates(result).T, "o", color=ADDED, markersize=2.5)
        axes.set_xlim(west - 2 * TOLERANCE, west + 0.32 * (east - west))
        axes.set_ylim(north - 0.44 * (north - south), north)
    return picture
