"""A radial fisheye to compare focus maps with, and the measure of their distortion."""

import numpy as np
import shapely
from numpy.typing import NDArray

Layer = NDArray[np.object_]
Places = NDArray[np.complex128]


def fisheye(layer: Layer, centre: complex, radius: float, zoom: float) -> Layer:
    """Enlarges a disc, and squeezes the rest of each ray evenly into the layer's box."""
    west, south, east, north = shapely.total_bounds(layer)

    def moved(xy: NDArray[np.float64]) -> NDArray[np.float64]:
        middle = np.array([centre.real, centre.imag])
        offsets = xy - middle
        distances = np.maximum(np.hypot(*offsets.T), 1e-300)
        room = np.where(offsets > 0, [east, north] - middle, [west, south] - middle)
        rims = distances / np.maximum((offsets / room).max(axis=1), 1e-300)
        beyond = zoom * radius + (distances - radius) * (rims - zoom * radius) / (rims - radius)
        factors = np.where(distances <= radius, zoom, beyond / distances)
        return np.asarray(middle + offsets * factors[:, None])

    return np.asarray(shapely.transform(layer, moved))


def edge_distortion(before: Layer, after: Layer) -> float:
    """The distortion of ST_FocusMapDetail, over the layer's own edges and without links."""
    (old_starts, old_ends), (new_starts, new_ends) = _segments(before), _segments(after)
    starts, ends = np.append(old_starts, old_ends), np.append(old_ends, old_starts)
    moved = np.append(new_ends - new_starts, new_starts - new_ends)
    _, distinct = np.unique(np.column_stack([starts, ends]), axis=0, return_index=True)
    distinct = distinct[starts[distinct] != ends[distinct]]
    ratios = moved[distinct] / (ends - starts)[distinct]
    _, vertices = np.unique(starts[distinct], return_inverse=True)
    scales = (np.bincount(vertices, ratios.real) / np.bincount(vertices)).clip(0)
    return float((np.abs(ratios - scales[vertices]) ** 2).sum())


def _segments(layer: Layer) -> tuple[Places, Places]:
    parts = shapely.get_parts(layer)
    lines = [*shapely.get_rings(parts), *parts[shapely.get_dimensions(parts) == 1]]
    xy, owners = shapely.get_coordinates(lines, return_index=True)
    points, is_step = xy @ np.array([1, 1j]), owners[1:] == owners[:-1]
    return points[:-1][is_step], points[1:][is_step]
