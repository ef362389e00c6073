"""Grows a seed into a convex polygon in the shape that no larger one contains.

Boundary edges are taken nearest first. Each that still reaches into the polygon cuts it along a
line that touches the edge at its nearest point to the seed. Later cuts are farther from the seed,
so they leave that point of contact alone: every side of the result rests on the boundary, and
cannot move outwards.
"""

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.convex_hull import hull_of
from pg_generalize._kernels.geometry.half_edges import NONE, following, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import lerp, norm, where_positive
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.hausdorff.containment import covers
from pg_generalize._kernels.hausdorff.convex import (
    direction_from,
    mean_point,
    segment_distance_to_convex,
)
from pg_generalize._kernels.hausdorff.shape import Shape

# After this many cuts, each goes deeper by a share of its distance from the seed. So a smooth
# curve of a million edges gives a few hundred sides.
_EXACT_CUTS: Final = 64
_EXTRA_DEPTH: Final = 1e-4
_ROUNDING_TRIES: Final = 8


@cython.cfunc
def grown(shape: Shape, seed: Points) -> Points:
    """World corners that the shape covers exactly, or None if rounding leaves no such polygon."""
    x, y = mean_point(seed)
    start = shape.locate(x, y)
    if start == NONE:
        return None  # type: ignore[return-value]
    cuts = _HalfPlanes(shape, seed)
    cuts.spread_from(start)
    inset = 0.0
    for attempt in range(_ROUNDING_TRIES):
        core = hull_of(cuts.corners(inset, attempt < 2))
        if core.count > 2 and covers(shape, core, start):
            return core
        inset = 2 * shape.resolution if attempt < 2 else 2 * inset
    return None  # type: ignore[return-value]


@cython.final
@cython.cclass
class _HalfPlanes:
    shape: Shape
    seed: Points
    lines: Floats  # Cut i keeps the points with lines[3i] · x + lines[3i + 1] · y ≤ lines[3i + 2].
    edges: IntList  # The boundary edge behind each cut.
    queue: MinHeap  # Of indices into `queued`.
    queued: IntList  # Half-edges.
    cuts_when_queued: IntList  # For each of `queued`, how many cuts there were.
    vacant: IntList  # The indices into `queued` that have left the queue.

    def __init__(self, shape: Shape, seed: Points) -> None:
        self.shape = shape
        self.seed = seed
        self.lines = new_floats(48)
        self.edges = IntList()
        self.queue = MinHeap()
        self.queued = IntList()
        self.cuts_when_queued = IntList()
        self.vacant = IntList()

    @cython.cfunc
    def spread_from(self, start: cython.int) -> cython.void:
        """Visits only the triangles that the polygon still meets."""
        shape = self.shape
        shape.forget_visits()
        shape.visit(start)
        for edge in range(3 * start, 3 * start + 3):
            self.enqueue(edge)
        while not self.queue.is_empty():
            poll()
            entry = self.queue.pop()
            self.vacant.push(entry)
            edge = self.queued.items[entry]
            twin = shape.twin[edge]
            if twin == NONE:
                if self.cuts_when_queued.items[entry] == self.edges.size:
                    self.cut(edge)
                else:
                    self.enqueue(edge)  # Its nearest point may have been cut off since.
                continue
            low, high = self.span_left(edge)
            if low <= high and shape.visit(triangle_of(twin)):
                self.enqueue(following(twin))
                self.enqueue(following(following(twin)))

    @cython.cfunc
    @cython.inline
    def span_left(self, edge: cython.int) -> tuple[cython.double, cython.double]:
        """The span of an edge that is inside all cuts by more than noise."""
        ax, ay, bx, by = self.shape.ends(edge)
        low, high = 0.0, 1.0
        for cut in range(self.edges.size - 1, -1, -1):
            nx, ny = self.lines[3 * cut], self.lines[3 * cut + 1]
            limit = self.lines[3 * cut + 2] - self.shape.resolution
            low, high = where_positive(
                low, high, limit - nx * ax - ny * ay, limit - nx * bx - ny * by
            )
            if low > high:
                break
        return low, high

    @cython.cfunc
    def distance(self, edge: cython.int, low: float, high: float) -> float:
        ax, ay, bx, by = self.shape.ends(edge)
        px, py = lerp(ax, bx, low), lerp(ay, by, low)
        return segment_distance_to_convex(self.seed, px, py, lerp(ax, bx, high), lerp(ay, by, high))

    @cython.cfunc
    def enqueue(self, edge: cython.int) -> cython.void:
        self.shape.work.add(2 + self.seed.count + self.edges.size // 8)
        low, high = self.span_left(edge)
        if low > high:
            return
        if self.vacant.size == 0:
            self.cuts_when_queued.push(0)
            self.vacant.push(self.queued.push(NONE))
        entry = self.vacant.pop()
        self.queued.items[entry], self.cuts_when_queued.items[entry] = edge, self.edges.size
        self.queue.push(entry, self.distance(edge, low, high))

    @cython.cfunc
    def cut(self, edge: cython.int) -> cython.void:
        """Along the edge itself, unless its nearest point is an end that is inside the polygon."""
        ax, ay, bx, by = self.shape.ends(edge)
        low, high = self.span_left(edge)
        length = norm(bx - ax, by - ay)
        nx, ny = (by - ay) / length, (ax - bx) / length
        for end in range(2):
            x, y = (bx, by) if end else (ax, ay)
            if high == 1 if end else low == 0:
                dx, dy = direction_from(self.seed, x, y)
                # The end is nearest if the rest of the edge leads away from the seed.
                if (dx * (bx - ax) + dy * (by - ay)) * (1 - 2 * end) > 0:
                    nx, ny = dx, dy
        limit: float = min(nx * ax + ny * ay, nx * bx + ny * by)
        if self.edges.size >= _EXACT_CUTS:
            limit -= _EXTRA_DEPTH * self.distance(edge, low, high)
        at = 3 * self.edges.push(edge)
        if at == len(self.lines):
            self.lines = grown_floats(self.lines, 2 * at)
        self.lines[at], self.lines[at + 1], self.lines[at + 2] = nx, ny, limit

    @cython.cfunc
    def corners(self, inset: float, snaps: cython.bint) -> Points:
        """In world coordinates. With `snaps`, a corner next to a vertex becomes that vertex."""
        shape = self.shape
        ring = Points(4, 0)
        for corner in range(4):
            ring.add(2 if 0 < corner < 3 else -2, 2 if corner > 1 else -2)
        for cut in range(self.edges.size):
            at = 3 * cut
            ring = _clipped(ring, self.lines[at], self.lines[at + 1], self.lines[at + 2] - inset)
        world = Points(ring.count, 0)
        for index in range(ring.count):
            x, y = ring.x[index], ring.y[index]
            vertex = self.vertex_at(x, y) if snaps else NONE
            if vertex == NONE:
                world.add(shape.origin_x + x * shape.unit, shape.origin_y + y * shape.unit)
            else:
                world.add_copy(shape.world, vertex)
        return world

    @cython.cfunc
    def vertex_at(self, x: float, y: float) -> cython.int:
        shape = self.shape
        for index in range(2 * self.edges.size):
            poll()
            edge = self.edges.items[index // 2]
            vertex = shape.corner[following(edge) if index % 2 else edge]
            if norm(shape.x[vertex] - x, shape.y[vertex] - y) <= 16 * shape.resolution:
                return vertex
        return NONE


@cython.cfunc
def _clipped(ring: Points, nx: float, ny: float, limit: float) -> Points:
    kept = Points(ring.count + 1, 0)
    for index in range(ring.count):
        poll()
        after = (index + 1) % ring.count
        ax, ay, bx, by = ring.x[index], ring.y[index], ring.x[after], ring.y[after]
        at_start, at_end = limit - nx * ax - ny * ay, limit - nx * bx - ny * by
        if at_start >= 0:
            kept.add(ax, ay)
        if min(at_start, at_end) < 0 < max(at_start, at_end):
            t = at_start / (at_start - at_end)
            x, y = lerp(ax, bx, t), lerp(ay, by, t)
            # A cut along an axis keeps its coordinate to the last bit.
            kept.add(limit / nx if ny == 0 else x, limit / ny if nx == 0 else y)
    return kept
