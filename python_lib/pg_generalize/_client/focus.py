"""Focus maps of a layer of shapely geometries."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from pg_generalize._client.broadcast import Geometries, geometries, number, optional_geometry
from pg_generalize._client.warn import warn_caller
from pg_generalize._operations import focus as operations

__all__ = ["focus_map", "focus_map_detail"]


class FocusMapDetail(NamedTuple):
    geoms: Any
    distortion: float
    links: Any


def focus_map(
    geoms: Geometries,
    focus: shapely.Geometry,
    zoom: float,
    tau: float = 2,
    frame: shapely.Geometry | None = None,
) -> NDArray[np.object_]:
    """Enlarges what lies in `focus` by `zoom`, and fits the rest in `frame` with least distortion.

    `geoms` is a sequence of polygons, lines and points, and the result an array in the same order,
    None and empty geometries included. No crossing appears, shared borders stay shared, and points
    stay on their side. `frame` is a convex polygon, by default the box of `geoms`. A lower `tau`
    adds more links, which keep shapes solid.

    Raises ValueError for bad input, such as a zoom that has no room, and RuntimeError past a limit
    of size or work. Errors number the members from 0. Gives a RuntimeWarning if no polygon of
    `focus` holds two vertices, so that nothing is enlarged.

    >>> street = shapely.LineString([(0, 0), (4, 0), (6, 0), (10, 0)])
    >>> (moved,) = focus_map([street], shapely.box(3, -1, 7, 1), 2)
    >>> [round(x, 3) for x, _ in moved.coords]
    [0.0, 3.0, 7.0, 10.0]
    """
    (members,) = _call(operations.moved, geoms, focus, zoom, tau, frame)
    return _members(members)


def focus_map_detail(
    geoms: Geometries,
    focus: shapely.Geometry,
    zoom: float,
    tau: float = 2,
    frame: shapely.Geometry | None = None,
) -> FocusMapDetail:
    """`focus_map` as the named tuple `(geoms, distortion, links)`.

    `links` are the added edges, where they lie in the input.

    >>> towns = shapely.points([(0, 0), (4, 0), (6, 0)])
    >>> focus_map_detail(towns, shapely.box(3, -1, 7, 1), 2).links.wkt
    'MULTILINESTRING ((0 0, 4 0), (4 0, 6 0))'
    """
    members, distortion, links = _call(operations.detail, geoms, focus, zoom, tau, frame)
    return FocusMapDetail(_members(members), distortion, shapely.from_wkb(links))


def _call(
    operation: Callable[..., Sequence[Any]],
    geoms: Geometries,
    focus: object,
    zoom: float,
    tau: float,
    frame: object,
) -> Sequence[Any]:
    members = geometries(geoms)
    if members.ndim == 0:
        raise TypeError(
            f"geoms must be a sequence of geometries, such as shapely.get_parts gives, "
            f"got {geoms!r:.80}"
        )
    if not isinstance(focus, shapely.Geometry):
        raise TypeError(f"focus must be one shapely geometry, got {focus!r:.80}")
    *columns, warning = operation(
        members.ravel().tolist(),
        geometries(focus).item(),
        number("zoom", zoom),
        number("tau", tau),
        optional_geometry("frame", frame),
        members.ndim,
        0,
    )
    warn_caller(warning, depth=2)
    return columns


def _members(encoded: list[bytes | None]) -> NDArray[np.object_]:
    members: NDArray[np.object_] = shapely.from_wkb(np.array(encoded, dtype=object))
    return members
