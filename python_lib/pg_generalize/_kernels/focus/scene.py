"""All that a focus map needs and that does not depend on the zoom."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON, DBL_MIN
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.focus.foci import find_carriers
from pg_generalize._kernels.focus.frame import ConvexFrame
from pg_generalize._kernels.focus.junctions import with_junctions
from pg_generalize._kernels.focus.links import Bars
from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.layer.graph import LayerGraph

# The reach is this share of the extent, or else so many roundings of a result's coordinate.
_REACH: Final = 1e-9
_ROUNDINGS: Final = 64


@cython.final
@cython.cclass
class FocusScene:
    graph: LayerGraph
    frame: ConvexFrame
    bars: Bars
    carriers: Ints  # As from `find_carriers`.
    scaled: Points  # The places from the middle of their box, in units of `extent`.
    extent: float
    origin_x: float  # Where that middle would go if nothing were enlarged.
    origin_y: float
    fitting_scale: float  # At this scale the whole layer fits in the frame.
    work: Work

    def __init__(
        self, graph: LayerGraph, focus: Geometry, frame: ConvexFrame, tau: float, work: Work
    ) -> None:
        self.frame, self.work = frame, work
        west, south, east, north = bounding_box(graph.places, 0, graph.places.count)
        self.extent = max(east - west, north - south) or 1.0
        self.fitting_scale = frame.fitting_scale(east - west, north - south)
        x, y = 0.5 * (west + east), 0.5 * (south + north)
        self.origin_x = min(max(x, frame.west), frame.east)
        self.origin_y = min(max(y, frame.south), frame.north)
        size: float = max(east, -west, north, -south, abs(self.origin_x), abs(self.origin_y))
        reach: float = max(_REACH * self.extent, _ROUNDINGS * DBL_EPSILON * size, DBL_MIN)
        self.graph = with_junctions(graph, reach, work)
        places = self.graph.places
        self.scaled = Points(places.count, 0)
        for place in range(places.count):
            poll()
            self.scaled.add(
                (places.x[place] - x) / self.extent, (places.y[place] - y) / self.extent
            )
        self.carriers = find_carriers(places, focus, work)
        self.bars = Bars(self.graph, self.scaled, tau, work)

    @cython.cfunc
    def zoom_bound(self) -> float:
        """Beyond this, a polygon's places are wider or higher than the frame. Infinite without."""
        places, frame = self.graph.places, self.frame
        bound: float = INFINITY
        for axis in range(2):
            values = places.y if axis else places.x
            room = frame.north - frame.south if axis else frame.east - frame.west
            below, above = new_floats(places.count), new_floats(places.count)
            for place in range(places.count):
                poll()
                carrier = self.carriers[place]
                if carrier != NONE and values[place] != values[carrier]:
                    below[carrier] = min(below[carrier], values[place] - values[carrier])
                    above[carrier] = max(above[carrier], values[place] - values[carrier])
                    bound = min(bound, room / (above[carrier] - below[carrier]))
        return bound

    @cython.cfunc
    def is_inside_frame(self) -> cython.bint:
        places = self.graph.places
        for place in range(places.count):
            poll()
            if not self.frame.covers(places.x[place], places.y[place]):
                return False
        return True
