import numpy as np
import shapely

from pg_generalize import geofence


def checked_fence(shape, max_points):
    """GEOS decides whether a polygon covers one simple part by exact predicates alone."""
    fence = geofence(shape, max_points)
    assert fence.geom_type == "Polygon"
    assert fence.is_valid
    assert not fence.interiors
    assert 4 <= len(fence.exterior.coords) <= max_points
    assert shapely.covers(fence, shapely.get_parts(shapely.get_parts(shape))).all()
    return fence


def sharpest_corner(fence):
    """In degrees, inwards or outwards."""
    corners = shapely.get_coordinates(fence)[:-1] @ [1, 1j]
    angles = np.angle((np.roll(corners, -1) - corners) / (np.roll(corners, 1) - corners))
    return np.degrees(abs(angles).min())
