"""A focus map from its arguments to its results."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import isinf

from pg_generalize._arguments import same_srid
from pg_generalize._errors import LimitError
from pg_generalize._kernels.focus.deformation import NO_SHORTFALL, Deformation
from pg_generalize._kernels.focus.frame import ConvexFrame, box_corners, frame_corners
from pg_generalize._kernels.focus.largest_zoom import no_room_error
from pg_generalize._kernels.focus.layer import read_layer, write_layer
from pg_generalize._kernels.focus.limits import call_budget, check_size
from pg_generalize._kernels.focus.scene import FocusScene
from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.ewkb import write_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import LINE_STRING, MULTI_LINE_STRING, Geometry
from pg_generalize._kernels.geometry.outline_reader import add_outline
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.layer.graph import LayerGraph

_Encoded = list[bytes | None]

_NOTHING_ENLARGED = (
    "nothing was enlarged, because no polygon of focus holds two vertices of geoms: "
    "move focus, or add vertices in it with ST_Segmentize or a graticule"
)


@cython.final
@cython.cclass
class FocusMap:
    warning: str | None
    _given: _Encoded
    _srid: cython.int
    _scene: FocusScene | None  # None for a layer without a vertex.
    _graph: LayerGraph
    _moved: Points

    def __init__(
        self,
        geoms: _Encoded,
        first_position: cython.longlong,
        focus: Geometry,
        zoom: float,
        tau: float,
        frame: Geometry | None,
    ) -> None:
        members = read_layer(geoms, first_position, focus.srid)
        self._given, self._srid = geoms, members.shapes.srid
        same_srid("focus", focus.srid, "geoms", self._srid)
        polygons = Geometry(focus.kind, focus.srid, focus.has_z, focus.has_m, focus.points.count)
        add_outline(polygons, focus, "focus")
        corners: Points | None = None
        if frame is not None:
            same_srid("frame", frame.srid, "geoms", self._srid)
            corners = frame_corners(frame)
        self._graph = LayerGraph(members)
        self._moved = self._graph.places
        check_size(0, self._moved.count)
        if self._moved.count > 0:
            work = call_budget()
            bounds = ConvexFrame(box_corners(self._moved) if corners is None else corners, work)
            self._scene = scene = FocusScene(self._graph, polygons, bounds, tau, work)
            self._graph, self._moved = scene.graph, _positions(scene, zoom)
            if zoom > 1 and focus.points.count > 0 and isinf(scene.zoom_bound()):
                self.warning = _NOTHING_ENLARGED

    @cython.cfunc
    def members(self) -> _Encoded:
        return write_layer(self._graph, self._moved, self._given)

    @cython.cfunc
    def links(self) -> bytes:
        """Where they are in the input."""
        lines, scene = Geometry(MULTI_LINE_STRING, self._srid, False, False, 0), self._scene
        if scene is not None:
            for bar in range(scene.bars.edge_count, scene.bars.lows.size):
                poll()
                lines.points.add_copy(self._graph.places, scene.bars.lows.items[bar])
                lines.points.add_copy(self._graph.places, scene.bars.highs.items[bar])
                lines.end_path()
                lines.end_part(LINE_STRING)
        return write_ewkb(lines)

    @cython.cfunc
    def distortion(self) -> float:
        """Measured on the result, with the best scale for each place."""
        scene = self._scene
        if scene is None:
            return 0
        bars, count = scene.bars, self._moved.count
        sums, degrees = new_floats(count), new_floats(count)
        for bar in range(bars.lows.size):
            a, b = bars.lows.items[bar], bars.highs.items[bar]
            along, _ = self._ratio(a, b, scene.extent)
            sums[a], degrees[a] = sums[a] + along, degrees[a] + 1
            sums[b], degrees[b] = sums[b] + along, degrees[b] + 1
        total: float = 0.0
        for bar in range(bars.lows.size):
            a, b = bars.lows.items[bar], bars.highs.items[bar]
            along, across = self._ratio(a, b, scene.extent)
            at_a: float = max(sums[a] / degrees[a], 0.0) - along
            at_b: float = max(sums[b] / degrees[b], 0.0) - along
            total += at_a * at_a + at_b * at_b + 2 * across * across
        return total

    @cython.cfunc
    def _ratio(
        self, a: cython.int, b: cython.int, unit: float
    ) -> tuple[cython.double, cython.double]:
        """A bar after the move over the same before, as a complex number."""
        poll()
        old, new = self._graph.places, self._moved
        x, y = (old.x[b] - old.x[a]) / unit, (old.y[b] - old.y[a]) / unit
        dx, dy = (new.x[b] - new.x[a]) / unit, (new.y[b] - new.y[a]) / unit
        return (x * dx + y * dy) / (x * x + y * y), (x * dy - y * dx) / (x * x + y * y)


@cython.cfunc
def _positions(scene: FocusScene, zoom: float) -> Points:
    bound = scene.zoom_bound()
    if isinf(bound):  # No polygon of the focus holds two places.
        zoom = 1
    if zoom == 1 and scene.is_inside_frame():
        return scene.graph.places
    if zoom <= bound * (1 + NO_SHORTFALL):
        deformation = Deformation(scene, zoom)
        if deformation.solve():
            return deformation.moved
        bound = deformation.reached
        if bound == zoom:
            raise LimitError(
                "the focus map cannot be solved in double precision",
                "Choose a smaller zoom, or round geoms first with ST_ReducePrecision.",
            )
        del deformation
    raise no_room_error(scene, zoom, bound)
