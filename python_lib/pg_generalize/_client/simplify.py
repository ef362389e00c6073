"""Minimum-link simplification of shapely geometries."""

from typing import Any, NamedTuple

import shapely
from numpy.typing import ArrayLike

from pg_generalize._client.broadcast import (
    Geometries,
    apply,
    flag,
    geometries,
    integers,
    numbers,
    text,
)
from pg_generalize._operations import simplify

__all__ = ["min_link_simplify", "min_link_simplify_detail", "min_link_tolerance"]


class MinLinkSimplifyDetail(NamedTuple):
    geom: Any
    links: Any
    lower_bound: Any


def min_link_simplify(
    geometry: Geometries, tolerance: ArrayLike, side: str = "both", preserve_topology: bool = True
) -> Any:
    """Close to the fewest segments that stay within the Fréchet distance `tolerance`.

    `geometry` and `tolerance` may be arrays, and are broadcast. None gives None, and an empty
    geometry itself. Vertices are placed freely, lines keep their ends, points pass through, and
    with `side="both"` no ring or part disappears.

    For polygons, "outer" covers the input and lies within `tolerance` of it, and "inner" lies in
    the input and covers all that is deeper. Parts and holes may then merge or go, as a buffer's do.
    For lines, "left" and "right" never cross to the other side.

    With `preserve_topology`, no crossing appears that the input did not have, and holes and
    islands stay on their side.

    Raises ValueError for bad input, and RuntimeError past a limit of size or work.

    >>> min_link_simplify(shapely.from_wkt("LINESTRING (0 0, 4 0.3, 9 0, 9.2 5, 9 9)"), 0.5).wkt
    'LINESTRING (0 0, 9 0, 9 9)'
    """
    return apply(
        simplify.simplify,
        [geometries(geometry), numbers("tolerance", tolerance)],
        _options(side, preserve_topology),
        [shapely.Geometry],
    )[0]


def min_link_simplify_detail(
    geometry: Geometries, tolerance: ArrayLike, side: str = "both", preserve_topology: bool = True
) -> MinLinkSimplifyDetail:
    """`min_link_simplify` as the named tuple `(geom, links, lower_bound)`, arrays for array input.

    No result within the tolerance has fewer than `lower_bound` segments. None gives `(None, 0, 0)`.
    For one side, `lower_bound` is always None.

    >>> min_link_simplify_detail(shapely.from_wkt("LINESTRING (0 0, 10 0, 2 0, 12 0)"), 1)[1:]
    (3, 3)
    """
    has_bound = text("side", side).lower() == "both"
    return MinLinkSimplifyDetail(
        *apply(
            simplify.simplify_detail,
            [geometries(geometry), numbers("tolerance", tolerance)],
            _options(side, preserve_topology),
            [shapely.Geometry, int, int if has_bound else object],
        )
    )


def min_link_tolerance(
    geometry: Geometries, max_points: ArrayLike, side: str = "both", preserve_topology: bool = True
) -> Any:
    """A tolerance that gives at most `max_points` coordinates, within 1% of one that does not.

    It is 0 if the geometry already fits, and NaN for None. If no tolerance fits, the ValueError
    gives the least count that works.

    >>> circle = shapely.Point(0, 0).buffer(100)
    >>> len(min_link_simplify(circle, min_link_tolerance(circle, 9)).exterior.coords)
    9
    """
    budgets = integers("max_points", max_points)
    return apply(
        simplify.tolerance_for_budget,
        [geometries(geometry), budgets],
        _options(side, preserve_topology),
        [float],
    )[0]


def _options(side: str, preserve_topology: bool) -> list[object]:
    return [text("side", side), flag("preserve_topology", preserve_topology)]
