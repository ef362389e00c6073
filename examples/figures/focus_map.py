import numpy as np
import shapely
from matplotlib.figure import Figure

from examples.focus import edge_distortion, fisheye
from examples.sample import ADDED, INK, LAND, PIECES, draw, fetch, panels
from tools.cluster import Connection

CENTRE, RADIUS, ZOOM, CELL = 440_000 + 480_000j, 48_000, 2, 20_000


def figure(connection: Connection) -> Figure:
    """Iceland in map sheets, with a disc enlarged."""
    coast = fetch(connection, "geom")
    west, south, east, north = coast.bounds
    x, y = np.mgrid[west:east:CELL, south:north:CELL].reshape(2, -1)
    grid = shapely.union_all(shapely.boundary(shapely.box(x, y, x + CELL, y + CELL)))
    faces = shapely.get_parts(shapely.polygonize([grid.segmentize(CELL / 3) | coast.boundary]))
    sheets = faces[shapely.contains(coast, shapely.point_on_surface(faces))]
    focus = shapely.Point(CENTRE.real, CENTRE.imag).buffer(RADIUS)
    rows = connection.execute(
        "SELECT ST_AsBinary(unnest(ST_FocusMap(%s::text[]::geometry[], %s::geometry, %s)))",
        [[sheet.wkb_hex for sheet in sheets], focus.wkb_hex, ZOOM],
    )
    maps = {
        "The input and the focus": sheets,
        "A radial fisheye": fisheye(sheets, CENTRE, RADIUS, ZOOM),
        "ST_FocusMap": shapely.from_wkb([wkb for (wkb,) in rows]),
    }
    picture, all_axes = panels(list(maps), columns=3)
    for axes, (name, layer) in zip(all_axes, maps.items(), strict=True):
        for sheet, given in zip(layer, sheets, strict=True):
            draw(axes, sheet, fill=PIECES[1] if focus.covers(given) else LAND, line=INK)
        draw(axes, coast.envelope, line=INK)
        if layer is not sheets:
            axes.title.set_text(f"{name}: distortion {edge_distortion(sheets, layer):.0f}")
    draw(all_axes[0], focus.boundary, line=ADDED)
    return picture
