"""Simplification of a layer of shapely geometries."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from pg_generalize._client.broadcast import (
    Geometries,
    flag,
    geometries,
    number,
    optional_count,
    optional_geometry,
    optional_numbers,
    text,
)
from pg_generalize._operations import layer

__all__ = ["min_link_coverage", "simplify_layer", "simplify_layer_detail"]


class SimplifyLayerDetail(NamedTuple):
    geoms: Any
    tolerance: float


def simplify_layer(
    geoms: Geometries,
    tolerance: float,
    side: str = "both",
    tolerances: Any = None,
    max_points: int | None = None,
    keep_boundary: bool = False,
    barriers: shapely.Geometry | None = None,
    min_area: float = 0,
    keep_members: bool = True,
    snap: float = 0,
) -> Any:
    """Simplifies any polygons, lines and points together, each shared border once.

    `geoms` is a sequence, and the result an array in the same order, None and empty geometries
    included. Every border stays within the Fréchet distance `tolerance`. What members shared stays
    shared, members that were apart stay apart, and points stay on their side.

    - `side`: "left" or "right" keeps lines from crossing to the other side.
    - `tolerances`: one for each member. None or NaN means `tolerance`.
    - `max_points`: `tolerance` is raised until all members together have no more.
    - `keep_boundary`: the outline of the polygons' union stays.
    - `barriers`: a geometry that no border newly crosses or jumps over.
    - `min_area`: smaller parts go to a neighbour or vanish, and no other part shrinks below it.
    - `keep_members`: each member keeps its largest part, however small.
    - `snap`: first closes the gaps and overlaps that are narrower.

    Raises ValueError for bad input, such as an invalid polygon, and RuntimeError past a limit of
    size or work. Errors number the members from 0.

    >>> field = shapely.from_wkt("POLYGON ((0 0, 5 0, 5.3 4, 5 9, 0 9, 0 0))")
    >>> simplify_layer([field], 0.5)[0].wkt
    'POLYGON ((0 0, 5 0, 5 9, 0 9, 0 0))'
    >>> well = shapely.Point(5.2, 4)
    >>> simplify_layer([field, well], 0.5)[0].contains(well)
    True
    """
    controls = keep_boundary, barriers, min_area, keep_members, snap
    return simplify_layer_detail(geoms, tolerance, side, tolerances, max_points, *controls).geoms


def simplify_layer_detail(
    geoms: Geometries,
    tolerance: float,
    side: str = "both",
    tolerances: Any = None,
    max_points: int | None = None,
    keep_boundary: bool = False,
    barriers: shapely.Geometry | None = None,
    min_area: float = 0,
    keep_members: bool = True,
    snap: float = 0,
) -> SimplifyLayerDetail:
    """`simplify_layer` as the named tuple `(geoms, tolerance)`, with the tolerance that was used.

    >>> bend = shapely.LineString([(0, 0), (5, 1), (10, 0)])
    >>> found = simplify_layer_detail([bend], 0, max_points=2)
    >>> found.geoms[0].wkt, round(found.tolerance, 1)
    ('LINESTRING (0 0, 10 0)', 1.0)
    """
    members = _members(geoms)
    obstacles: Any = optional_geometry("barriers", barriers)
    results, used = layer.simplify(
        members.ravel().tolist(),
        number("tolerance", tolerance),
        text("side", side),
        _tolerances(tolerances),
        optional_count("max_points", max_points),
        flag("keep_boundary", keep_boundary),
        obstacles,
        number("min_area", min_area),
        flag("keep_members", keep_members),
        number("snap", snap),
        members.ndim,
        0,
    )
    return SimplifyLayerDetail(shapely.from_wkb(np.array(results, dtype=object)), used)


def min_link_coverage(geoms: Geometries, tolerance: float) -> NDArray[np.object_]:
    """`simplify_layer` for a polygon coverage or a network of lines. It refuses anything else.

    `geoms` is a sequence, and the result an array in the same order, None and empty geometries
    included. Every border stays within the Fréchet distance `tolerance`, nodes stay where they
    are, and no gap, overlap or crossing appears.

    Raises ValueError for bad input, such as two polygons that overlap, and RuntimeError past a
    limit of size or work. Errors number the members from 0.

    >>> west = shapely.from_wkt("POLYGON ((0 0, 5 0, 5.3 4, 5 9, 0 9, 0 0))")
    >>> east = shapely.box(0, 0, 10, 9) - west
    >>> min_link_coverage([west, None, east], 0.5)[0].wkt
    'POLYGON ((0 0, 5 0, 5 9, 0 9, 0 0))'
    """
    members = _members(geoms)
    (results,) = layer.simplify_coverage(
        members.ravel().tolist(), number("tolerance", tolerance), members.ndim, 0
    )
    simplified: NDArray[np.object_] = shapely.from_wkb(np.array(results, dtype=object))
    return simplified


def _members(geoms: Geometries) -> NDArray[np.object_]:
    members = geometries(geoms)
    if members.ndim == 0:
        raise TypeError(
            f"geoms must be a sequence of geometries, such as shapely.get_parts gives, "
            f"got {geoms!r:.80}"
        )
    return members


def _tolerances(values: Any) -> list[float | None] | None:
    if np.ndim(values) == 1:
        values = [math.nan if value is None else value for value in values]
    found = optional_numbers("tolerances", values)
    return None if found is None else [None if math.isnan(own) else own for own in found]
