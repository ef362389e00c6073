import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

NORTH = "ST_Buffer(ST_Point(520000, 600000, 3057), 60000)"
DETAIL = f"ST_FocusMapDetail(ARRAY[geom], {NORTH}, 2, '{{}}')"


def figure(connection: Connection) -> Figure:
    """The north at zoom 2, without and with links."""
    titles = ["The focus, and the links at tau = 2", "tau = 'Infinity': no links", "tau = 2"]
    picture, (given, *results) = panels(titles, columns=3)
    coast = fetch(connection, "geom")
    draw(given, coast, fill=LAND, line=INK)
    draw(given, fetch(connection, f"({DETAIL.format(2)}).links"), line=ADDED)
    draw(given, shapely.boundary(fetch(connection, NORTH)), line=INK)
    for axes, tau in zip(results, ["Infinity", 2], strict=True):
        draw(axes, fetch(connection, f"({DETAIL.format(tau)}).geoms[1]"), fill=LAND, line=INK)
        draw(axes, coast.envelope, line=INK)
    return picture
