from itertools import cycle

from matplotlib.figure import Figure

from examples.sample import INK, PIECES, draw, fetch, panels
from tools.cluster import Connection

CALLS = [
    "ST_SplitAtNecks(geom)",
    "ST_SplitAtNecks(geom, min_area => 5e8)",
    "ST_SplitAtNecks(geom, 4, 5e8, max_vertices => 128)",
    "ST_Subdivide(geom, 128)",
]


def figure(connection: Connection) -> Figure:
    picture, all_axes = panels(CALLS, columns=2)
    for axes, call in zip(all_axes, CALLS, strict=True):
        pieces = fetch(connection, f"(SELECT ST_Collect(piece) FROM {call} piece)").geoms
        for piece, fill in zip(pieces, cycle(PIECES)):
            draw(axes, piece, fill=fill, line=INK)
        axes.title.set_text(f"{call}\n{len(pieces)} pieces")
    return picture
