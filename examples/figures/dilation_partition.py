from itertools import cycle
from pathlib import Path

import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, PIECES, draw, panels
from tools.cluster import Connection

TAU = 4


def figure(connection: Connection) -> Figure:
    ewkt = (Path(__file__).parent.parent / "data/europe.ewkt").read_text(encoding="utf-8").strip()
    picture, all_axes = panels(["", ""], columns=2)
    picture.set_size_inches(11, 7)
    for axes, objective in zip(all_axes, ["size", "length"], strict=True):
        ((pieces_wkb, cuts_wkb),) = connection.execute(
            "SELECT ST_AsBinary(geom), ST_AsBinary(cuts) "
            "FROM ST_DilationPartitionDetail(%s::geometry, %s, %s)",
            [ewkt, TAU, objective],
        )
        mainland, *others = sorted(shapely.from_wkb(pieces_wkb).geoms, key=lambda p: -p.area)
        cuts = shapely.from_wkb(cuts_wkb)
        draw(axes, mainland, fill=LAND, line=INK)
        for piece, fill in zip(others, cycle(PIECES)):
            draw(axes, piece, fill=fill, line=INK)
        draw(axes, cuts, line=ADDED)
        axes.title.set_text(
            f"tau {TAU}, '{objective}': {len(cuts.geoms)} cuts, {cuts.length / 1000:,.0f} km"
        )
    return picture
