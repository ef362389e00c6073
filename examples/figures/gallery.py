"""Each of the five families above its nearest counterpart in PostGIS."""

from collections.abc import Callable
from itertools import cycle
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, PIECES, draw, fetch, panels
from tools.cluster import Connection

Shape: TypeAlias = shapely.Geometry
WESTFJORDS = (228_000, 395_000, 515_000, 672_000)
PENINSULA = (235_000, 300_000, 548_000, 610_000)


class Family(NamedTuple):
    """`ours` and `peer` are SQL of `geom`. `measure` words a result, given the coast."""

    goal: str
    ours: str
    peer: str
    measure: Callable[[Shape, Shape], str]
    draw: Callable[[Axes, Shape, Shape], None]
    window: tuple[float, float, float, float] | None = None


def _points(result: Shape, coast: Shape) -> str:
    return f"{shapely.get_num_coordinates(result):,} points"


def _perimeter(result: Shape, coast: Shape) -> str:
    return f"{_points(result, coast)}, {result.length / 1000:,.0f} km around"


def _kept_corners(result: Shape, coast: Shape) -> str:
    """A notch is a reflex corner."""
    corners = shapely.get_coordinates(shapely.orient_polygons(coast))[:-1] @ [1, 1j]
    turns = (np.roll(corners, -1) - corners) / (corners - np.roll(corners, 1))
    reflex = set(corners[turns.imag < 0])
    kept = reflex & set(shapely.get_coordinates(result) @ [1, 1j])
    return f"{_points(result, coast)}, {len(kept) / len(reflex):.0%} of notches kept"


def _distance(result: Shape, coast: Shape) -> str:
    return f"all land within {coast.convex_hull.hausdorff_distance(result) / 1000:.0f} km"


def _cuts(result: Shape, coast: Shape) -> str:
    length = (result.length - coast.length) / 2000
    return f"{len(result.geoms)} pieces, {length:,.0f} km of cuts"


def _draw_line(axes: Axes, result: Shape, coast: Shape) -> None:
    draw(axes, coast, fill=LAND)
    draw(axes, result.boundary, line=INK)
    axes.plot(*shapely.get_coordinates(result).T, "o", color=ADDED, markersize=2.5)


def _draw_cover(axes: Axes, result: Shape, coast: Shape) -> None:
    draw(axes, result, fill=ADDED)
    draw(axes, coast, fill=LAND)
    draw(axes, result, line=INK)


def _draw_core(axes: Axes, result: Shape, coast: Shape) -> None:
    draw(axes, coast, fill=LAND)
    draw(axes, result, fill=ADDED, line=INK)


def _draw_pieces(axes: Axes, result: Shape, coast: Shape) -> None:
    largest, *others = sorted(result.geoms, key=lambda piece: -piece.area)
    for piece, fill in [(largest, LAND), *zip(others, cycle(PIECES))]:
        draw(axes, piece, fill=fill, line=INK)


def _as_many_points(call: str) -> str:
    return f"ST_SimplifyPolygonHull(geom, ST_NPoints({call})::float8 / ST_NPoints(geom))"


_HULL = "ST_ShortcutHull(geom, ST_ShortcutLambda(5000))"
_SUBSUMING = "ST_SubsumingPolygon(geom, 3000)"
FAMILIES = [
    Family(
        "Simplify within 2 km",
        "ST_MinLinkSimplify(geom, 2000)",
        "ST_SimplifyPreserveTopology(geom, 2000)",
        _points,
        _draw_line,
        WESTFJORDS,
    ),
    Family("Close the bays", _HULL, _as_many_points(_HULL), _perimeter, _draw_cover, WESTFJORDS),
    Family(
        "Square the capes",
        _SUBSUMING,
        _as_many_points(_SUBSUMING),
        _kept_corners,
        _draw_cover,
        PENINSULA,
    ),
    Family(
        "Find a convex core",
        "ST_HausdorffCore(geom)",
        "(SELECT ST_Buffer(center, radius, 32) FROM ST_MaximumInscribedCircle(geom))",
        _distance,
        _draw_core,
    ),
    Family(
        "Split",
        "(SELECT ST_Collect(piece) FROM ST_DilationPartition(geom, 4, 'length') piece)",
        "(SELECT ST_Collect(piece) FROM ST_Subdivide(geom, 128) piece)",
        _cuts,
        _draw_pieces,
    ),
]


def _function_name(call: str) -> str:
    start = call.index("ST_", call.find(" FROM ") + 1)
    return call[start : call.index("(", start)]


def figure(connection: Connection) -> Figure:
    """The measures are of the whole island, whatever part of it is shown."""
    coast = fetch(connection, "geom")
    picture, all_axes = panels([""] * 2 * len(FAMILIES), columns=len(FAMILIES))
    picture.set_size_inches(17.5, 7.2)
    for column, family in enumerate(FAMILIES):
        pair = all_axes[column :: len(FAMILIES)]
        for axes, call in zip(pair, (family.ours, family.peer), strict=True):
            result = fetch(connection, call)
            family.draw(axes, result, coast)
            axes.set_title(
                f"{_function_name(call)}\n{family.measure(result, coast)}", fontsize=11.5
            )
            axes.set_anchor("N")
            if family.window:
                axes.set(xlim=family.window[:2], ylim=family.window[2:])
    return picture
