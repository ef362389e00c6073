import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

WATER = "#dcebf2"
ROCKS = "MULTIPOINT(2.6 3.4, 6.2 3, 9.8 3.6)"
TRACK = "LINESTRING(0.3 2.6, 2 5.8, 4.4 4.6, 4.6 1, 8 0.8, 8 5.2, 4.8 5, 4.2 1.4, 9 0.6, 12.4 3.4)"
ISLANDS = "MULTIPOINT(1 1.2, 2.2 2.9, 4.6 5.4, 8.4 1.5, 11.5 5.2, 10.6 3.1)"
CHANNEL = "LINESTRING(1 1, 2 3, 4.6 5.4, 6.6 4.4, 6.6 2, 8.4 1.4, 10.6 3, 11.6 5.2)"


def figure(connection: Connection) -> Figure:
    picture, (left, right) = panels(["", ""], columns=2)
    picture.set_size_inches(11, 3.6)

    lake = "ST_Buffer('LINESTRING(2.6 3.3, 10 3.3)'::geometry, 3.2)"
    water = f"ST_Difference({lake}, ST_Buffer('{ROCKS}'::geometry, 0.9))"
    track = f"ST_ChaikinSmoothing('{TRACK}'::geometry, 4, true)"
    path = fetch(connection, f"ST_MinLinkPath({track}, {water})")
    draw(left, fetch(connection, water), fill=WATER)
    draw(left, fetch(connection, f"ST_Buffer('{ROCKS}'::geometry, 0.9)"), fill=LAND)
    left.plot(*fetch(connection, track).xy, color=INK, linewidth=0.7, linestyle="--")
    left.plot(*path.xy, color=ADDED, marker="o", markersize=3, linewidth=1.2)
    left.title.set_text(f"ST_MinLinkPath: {_links(path)} links, on the same side of each island")

    islands = f"ST_Buffer('{ISLANDS}'::geometry, 0.45)"
    channel = f"ST_Buffer('{CHANNEL}'::geometry, 0.9)"
    fence = fetch(connection, f"ST_MinLinkEnclosure({islands}, {channel})")
    draw(right, fetch(connection, channel), fill=WATER)
    draw(right, fetch(connection, islands), fill=LAND, line=INK)
    corners = shapely.get_coordinates(fence)
    right.plot(*corners.T, color=ADDED, marker="o", markersize=3, linewidth=1.2)
    right.title.set_text(f"ST_MinLinkEnclosure: {_links(fence)} links around six islands")
    return picture


def _links(geometry: shapely.Geometry) -> int:
    return int(shapely.get_num_coordinates(geometry)) - 1
