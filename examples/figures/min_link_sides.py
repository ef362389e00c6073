import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

TOLERANCE = 4_000
HALF = TOLERANCE // 2
CALLS = {
    "Buffer, then simplify": f"ST_SimplifyPreserveTopology(ST_Buffer(geom, {HALF}), {HALF})",
    "'outer'": f"ST_MinLinkSimplify(geom, {TOLERANCE}, 'outer')",
    "'inner'": f"ST_MinLinkSimplify(geom, {TOLERANCE}, 'inner')",
    "'left', on the clockwise coastline": (
        f"ST_MinLinkSimplify(ST_ExteriorRing(ST_ForcePolygonCW(geom)), {TOLERANCE}, 'left')"
    ),
}


def figure(connection: Connection) -> Figure:
    """The Westfjords and the band that each result must stay in, with counts for the island."""
    coast = fetch(connection, "geom")
    results = [fetch(connection, call) for call in CALLS.values()]
    titles = [
        f"{title}: {shapely.get_num_coordinates(result)} points for Iceland"
        for title, result in zip(CALLS, results, strict=True)
    ]
    picture, all_axes = panels(titles, columns=2)
    picture.set_size_inches(9.6, 8.8)
    west, south, east, north = coast.bounds
    for axes, result, sign in zip(all_axes, results, (1, 1, -1, 1), strict=True):
        draw(axes, coast, fill=LAND)
        draw(axes, coast.buffer(sign * TOLERANCE).symmetric_difference(coast), fill="#4a90c233")
        draw(axes, result, line=INK)
        axes.plot(*shapely.get_coordinates(result).T, "o", color=ADDED, markersize=2.5)
        axes.set_xlim(west - 2 * TOLERANCE, west + 0.32 * (east - west))
        axes.set_ylim(north - 0.44 * (north - south), north)
    return picture
