"""The operations of focus maps. A None in a required argument gives None."""

import cython

from pg_generalize._arguments import flat_array, within
from pg_generalize._kernels.focus.focus_map import FocusMap
from pg_generalize._kernels.geometry.ewkb import read_ewkb


def moved(
    geoms: list[bytes | None] | None,
    focus: bytes | None,
    zoom: float | None,
    tau: float | None,
    frame: bytes | None,
    dimensions: int,
    first_position: int,
) -> tuple[object, object]:
    """The members, and a warning. `geoms` is flat, and errors number it from `first_position`."""
    if geoms is None or focus is None or zoom is None or tau is None:
        return None, None
    found = _solved(geoms, focus, zoom, tau, frame, dimensions, first_position)
    return found.members(), found.warning


def detail(
    geoms: list[bytes | None] | None,
    focus: bytes | None,
    zoom: float | None,
    tau: float | None,
    frame: bytes | None,
    dimensions: int,
    first_position: int,
) -> tuple[object, object, object, object]:
    """The members, their distortion, the links, and a warning."""
    if geoms is None or focus is None or zoom is None or tau is None:
        return None, None, None, None
    found = _solved(geoms, focus, zoom, tau, frame, dimensions, first_position)
    return found.members(), found.distortion(), found.links(), found.warning


@cython.cfunc
def _solved(
    geoms: list[bytes | None],
    focus: bytes,
    zoom: float,
    tau: float,
    frame: bytes | None,
    dimensions: cython.int,
    first_position: cython.longlong,
) -> FocusMap:
    within("zoom", zoom, 1, 1e6)
    within("tau", tau, 1)
    flat_array("geoms", dimensions)
    bounds = None if frame is None else read_ewkb(frame, "frame")
    return FocusMap(geoms, first_position, read_ewkb(focus, "focus"), zoom, tau, bounds)
