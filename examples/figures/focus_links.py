import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

WESTFJORDS = "ST_Buffer(ST_Point(315000, 595000, 3057), 72000)"
DETAIL = f"ST_FocusMapDetail(ARRAY[geom], {WESTFJORDS}, 2, '{{}}')"


def figure(connection: Connection) -> Figure:
    """The Westfjords at zoom 2, without and with links."""
    titles = ["The focus, and the links at tau = 2", "tau = 'Infinity': no links", "tau = 2"]
    picture, (given, *results) = panels(titles, columns=3)
    coast = fetch(connection, "geom")
    draw(given, coast, fill=LAND, line=INK)
    draw(given, fetch(connection, f"({DETAIL.format(2)}).links"), line=ADDED)
    draw(given, shapely.boundary(fetch(connection, WESTFJORDS)), line=INK)
    for axes, tau in zip(results, ["Infinity", 2], strict=True):
        draw(axes, fetch(connection, f"({DETAIL.format(tau)}).geoms[1]"), fill=LAND, line=INK)
        draw(axes, coast.envelope, line=INK)
    return picture
