"""Makes the guide for one side of an area: the rings around the open triangles."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import following, preceding, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.simplify.one_sided.closing import open_triangles
from pg_generalize._kernels.simplify.one_sided.guide import Guide


@cython.cfunc
def add_guide_rings(guide: Guide, region: Region, is_inner: cython.bint) -> cython.void:
    """Where rings touch, each turns round its own open corner, so moving them parts them."""
    mesh = region.mesh
    tracer = _GuideTracer(mesh, open_triangles(region, is_inner, guide.radius, guide.metric), guide)
    for edge in range(3 * mesh.triangle_count):
        if tracer.is_frontier(edge):
            tracer.is_reached[mesh.origin[edge]] = True
    for edge in range(3 * mesh.triangle_count):
        if not tracer.is_traced[edge] and tracer.is_frontier(edge):
            tracer.add_ring(edge)


@cython.final
@cython.cclass
class _GuideTracer:
    mesh: Mesh
    is_open: Flags  # For each triangle.
    guide: Guide
    is_traced: Flags  # For each half-edge.
    is_reached: Flags  # The vertices on a ring, or in a bay behind one of its gaps.
    bay: IntList  # The half-edges reached behind the current gap.

    def __init__(self, mesh: Mesh, is_open: Flags, guide: Guide) -> None:
        self.mesh = mesh
        self.is_open = is_open
        self.guide = guide
        self.is_traced = new_flags(3 * mesh.triangle_count)
        self.is_reached = new_flags(mesh.points.count)
        self.bay = IntList()

    @cython.cfunc
    def is_frontier(self, edge: cython.int) -> cython.bint:
        return self.is_open[triangle_of(edge)] > self.is_open[triangle_of(self.mesh.twin[edge])]

    @cython.cfunc
    def after(self, edge: cython.int) -> cython.int:
        poll()
        edge = following(edge)
        while not self.is_frontier(edge):
            edge = following(self.mesh.twin[edge])
        return edge

    @cython.cfunc
    def add_ring(self, edge: cython.int) -> cython.void:
        """It starts at its least vertex, which is a corner."""
        mesh, guide, points = self.mesh, self.guide, self.mesh.points
        first = edge
        while not self.is_traced[edge]:
            self.is_traced[edge] = True
            if points.precedes(mesh.origin[edge], mesh.origin[first]):
                first = edge
            edge = self.after(edge)
        guide.add_station(guide.points.add_copy(points, mesh.origin[first]))
        edge = first
        while True:
            ahead = self.after(edge)
            guide.points.add_copy(points, mesh.origin[ahead])
            if mesh.step[edge] == 0:
                guide.end_edge(True, self.add_bay(edge))
            elif mesh.step[ahead] == 0 or not points.is_straight(
                mesh.origin[edge], mesh.origin[ahead], mesh.target(ahead)
            ):
                guide.end_edge(False, False)
            if ahead == first:
                break
            edge = ahead
        guide.end_path()

    @cython.cfunc
    def add_bay(self, gap: cython.int) -> cython.bint:
        """Adds walls round the room behind a gap, where a link may turn. False if there is none.

        No vertex is reached twice, so the bay holds no island and joins no other bay.
        """
        mesh, bay, points = self.mesh, self.bay, self.mesh.points
        bay.size = done = 0
        bay.push(gap)
        while done < bay.size:
            poll()
            edge = bay.items[done]
            done += 1
            twin = mesh.twin[edge]
            if mesh.step[edge] == 0 and not self.is_reached[mesh.origin[preceding(twin)]]:
                self.is_reached[mesh.origin[preceding(twin)]] = True
                bay.push(following(twin))
                bay.push(preceding(twin))
            elif edge != gap:
                a, b = mesh.origin[edge], mesh.origin[twin]
                station = self.guide.stations.size - 1
                self.guide.walls.add(points.x[a], points.y[a], points.x[b], points.y[b], station)
        return bay.size > 1
