"""Shortcut hulls of shapely geometries."""

from typing import Any, NamedTuple

import shapely
from numpy.typing import ArrayLike

from pg_generalize._client.broadcast import Geometries, apply, flag, geometries, numbers, text
from pg_generalize._operations import shortcut


class ShortcutHullDetail(NamedTuple):
    geom: Any
    cost: Any
    optimal: Any


def shortcut_hull(
    geometry: Geometries,
    lam: ArrayLike,
    side: str = "outer",
    allow_holes: bool = True,
    method: str = "auto",
) -> Any:
    """The cover on the geometry's own vertices with the least `lam · perimeter + (1 − lam) · area`.

    `geometry` and `lam` may be arrays, and are broadcast. None gives None, and an empty geometry
    itself. `lam` runs from 0, the input, to 1, its convex hull: see `shortcut_lambda`.

    `side` is "outer", or "inner" for a result that the input covers. `allow_holes=False` forbids
    holes on the outer side. `method` is "exact", "delaunay", or "auto": exact within a work
    budget, and Delaunay beyond it.

    Raises ValueError for bad input, and RuntimeError past a limit of size or work.

    >>> notched = shapely.from_wkt("POLYGON ((0 0, 9 0, 9 9, 5 9, 5 1, 4 9, 0 9, 0 0))")
    >>> shortcut_hull(notched, shortcut_lambda(1)).area
    81.0
    """
    return shortcut_hull_detail(geometry, lam, side, allow_holes, method).geom


def shortcut_hull_detail(
    geometry: Geometries,
    lam: ArrayLike,
    side: str = "outer",
    allow_holes: bool = True,
    method: str = "auto",
) -> ShortcutHullDetail:
    """`shortcut_hull` as the named tuple `(geom, cost, optimal)`, each an array for array input.

    `optimal` is true only where that was proved. None gives `(None, nan, False)`.

    >>> shortcut_hull_detail(shapely.box(0, 0, 2, 2), 0.5)[1:]
    (6.0, True)
    """
    return ShortcutHullDetail(
        *apply(
            shortcut.hull,
            [geometries(geometry), numbers("lam", lam)],
            [text("side", side), flag("allow_holes", allow_holes), text("method", method)],
            [shapely.Geometry, float, bool],
        )
    )


def shortcut_lambda(radius: ArrayLike) -> Any:
    """The `lam` that closes bays narrower than about twice `radius`, a number or an array.

    >>> shortcut_lambda(3)
    0.75
    """
    return apply(shortcut.lambda_for_radius, [numbers("radius", radius)], [], [float])[0]
