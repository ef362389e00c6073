"""Geofences of shapely geometries."""

from typing import Any

import shapely
from numpy.typing import ArrayLike

from pg_generalize._client.broadcast import Geometries, apply, geometries, integers
from pg_generalize._operations import fence

__all__ = ["geofence"]


def geofence(geometry: Geometries, max_points: ArrayLike) -> Any:
    """One Polygon without holes that covers a geometry of any type, with little area.

    It has at most `max_points` coordinates, the closing one included, so at least 4. Its vertices
    are placed freely, and corridors join far parts. Both arguments may be arrays, and are
    broadcast. None gives None, and an empty geometry itself.

    Raises ValueError for bad input, and RuntimeError past a limit of size.

    >>> chipped = shapely.from_wkt("POLYGON ((0 0, 9 0, 9 8, 8 9, 0 9, 0 0))")
    >>> geofence(chipped, 5).wkt
    'POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))'
    """
    arrays = [geometries(geometry), integers("max_points", max_points)]
    return apply(fence.geofence, arrays, [], [shapely.Geometry])[0]
