"""Turns any set of triangles into valid polygons.

Triangles that share an edge are in one polygon, and a boundary that touches itself is split into
simple rings. Shells run counter-clockwise and holes clockwise, each from its least vertex.
"""

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import following
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region


@cython.cfunc
def add_polygons(geometry: Geometry, region: Region) -> cython.void:
    """Appends one part to `geometry` for each polygon of `region`."""
    if _RingTracer(region).add_if_single(geometry):
        return
    tracer = _RingTracer(region)
    reached = new_flags(region.mesh.triangle_count)
    triangles = IntList()
    for seed in range(region.mesh.triangle_count):
        if region.inside[seed] and not reached[seed]:
            region.flood(seed, reached, triangles)
            tracer.add_polygon(geometry, triangles)


@cython.cfunc
def add_simple_polygon(geometry: Geometry, points: Points) -> cython.void:
    """Appends a closed, simple ring without repeated points, as `add_polygons` would trace it."""
    add_simple_ring(geometry, points, 0, points.count - 1, 1)
    geometry.end_part(POLYGON)


@cython.cfunc
def add_simple_ring(
    geometry: Geometry, points: Points, first: cython.int, last: cython.int, direction: cython.int
) -> cython.void:
    """From its least vertex, and counter-clockwise if `direction` is 1. `last` repeats `first`."""
    vertex = least_vertex(points, first, last)
    step = direction * points.turn(vertex - 1 if vertex > first else last - 1, vertex, vertex + 1)
    for _ in range(last - first + 1):
        poll()
        geometry.points.add_copy(points, vertex)
        vertex += step
        vertex = first if vertex == last else last - 1 if vertex < first else vertex
    geometry.end_path()


@cython.cfunc
def least_vertex(points: Points, first: cython.int, end: cython.int) -> cython.int:
    least = first
    for vertex in range(first + 1, end):
        if points.precedes(vertex, least):
            least = vertex
    return least


@cython.cfunc
def add_pieces(geometry: Geometry, region: Region, triangles: Ints, starts: Ints) -> cython.void:
    """Appends a part for each run `triangles[starts[i]:starts[i + 1]]`, joined by its edges."""
    piece = Region(region.mesh, new_flags(region.mesh.triangle_count))
    tracer = _RingTracer(piece)
    members = IntList()
    for run in range(len(starts) - 1):
        for index in range(starts[run], starts[run + 1]):
            members.push(triangles[index])
            piece.inside[triangles[index]] = True
        tracer.add_polygon(geometry, members)
        while members.size > 0:
            triangle = members.pop()
            piece.inside[triangle] = False
            for edge in range(3 * triangle, 3 * triangle + 3):
                tracer.traced[edge] = False  # Runs may overlap.


@cython.final
@cython.no_gc
@cython.cclass
class _RingTracer:
    region: Region
    traced: Flags  # For each half-edge.
    trail: IntList  # The vertices walked that are in no ring yet.
    trail_length_at: Ints  # For a vertex on the trail, the length of the trail up to it.
    vertices: IntList  # The current polygon's rings, one after another.
    ring_starts: IntList
    shell: cython.int  # Which of the rings it is.
    shell_count: cython.int

    def __init__(self, region: Region) -> None:
        self.region = region
        self.traced = new_flags(3 * region.mesh.triangle_count)
        self.trail = IntList()
        self.trail_length_at = new_ints(region.mesh.points.count)
        self.vertices = IntList()
        self.ring_starts = IntList()
        self.ring_starts.push(0)

    @cython.cfunc
    def add_polygon(self, geometry: Geometry, triangles: IntList) -> cython.void:
        for index in range(triangles.size):
            poll()
            triangle = triangles.items[index]
            for edge in range(3 * triangle, 3 * triangle + 3):
                if self.region.is_boundary(edge) > self.traced[edge]:
                    self.walk(edge)
        self.add_rings(geometry)

    @cython.cfunc
    def add_if_single(self, geometry: Geometry) -> cython.bint:
        """With one shell, no search need tell which rings belong together."""
        for edge in range(3 * self.region.mesh.triangle_count):
            if self.region.is_boundary(edge) > self.traced[edge]:
                self.walk(edge)
                if self.shell_count > 1:
                    return False
        if self.shell_count == 1:
            self.add_rings(geometry)
        return True

    @cython.cfunc
    def add_rings(self, geometry: Geometry) -> cython.void:
        self.add_ring(geometry, self.shell)
        for ring in range(self.ring_starts.size - 1):
            if ring != self.shell:
                self.add_ring(geometry, ring)
        geometry.end_part(POLYGON)
        self.vertices.size = 0
        self.ring_starts.size = 1

    @cython.cfunc
    def walk(self, edge: cython.int) -> cython.void:
        """Follows the boundary round, and closes a ring at each vertex that it has met before."""
        mesh = self.region.mesh
        start = mesh.origin[edge]
        self.trail_length_at[start] = self.trail.push(start) + 1
        while not self.traced[edge]:
            poll()
            self.traced[edge] = True
            edge = following(edge)
            vertex = mesh.origin[edge]
            if self.trail_length_at[vertex] > 0:
                self.close_ring(self.trail_length_at[vertex] - 1)
            self.trail_length_at[vertex] = self.trail.push(vertex) + 1
            while not self.region.is_boundary(edge):
                edge = following(mesh.twin[edge])
        self.trail_length_at[self.trail.pop()] = 0

    @cython.cfunc
    def close_ring(self, first: cython.int) -> cython.void:
        points = self.region.mesh.points
        ring: Ints = self.trail.items[first : self.trail.size]
        count = len(ring)
        least = 0
        for index in range(count):
            self.trail_length_at[ring[index]] = 0
            if points.precedes(ring[index], ring[least]):
                least = index
        for index in range(least, count):
            self.vertices.push(ring[index])
        for index in range(least + 1):
            self.vertices.push(ring[index])
        if (
            points.turn(ring[(least + count - 1) % count], ring[least], ring[(least + 1) % count])
            > 0
        ):
            self.shell = self.ring_starts.size - 1
            self.shell_count += 1
        self.ring_starts.push(self.vertices.size)
        self.trail.size = first

    @cython.cfunc
    def add_ring(self, geometry: Geometry, ring: cython.int) -> cython.void:
        points = self.region.mesh.points
        for index in range(self.ring_starts.items[ring], self.ring_starts.items[ring + 1]):
            poll()
            geometry.points.add_copy(points, self.vertices.items[index])
        geometry.end_path()
