"""A simple polygon with few links around a geometry, inside a region (§3.4)."""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._errors import InvalidInputError, LimitError
from pg_generalize._kernels.geometry.arrays import new_flags, new_ints
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_polygon_parts
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.routing.bridges import Bridges, add_portal_walls
from pg_generalize._kernels.routing.containment import leaves_region, place_outside
from pg_generalize._kernels.routing.convex import convex_outline
from pg_generalize._kernels.routing.obstacles import OF_POLYGON, ObstacleMesh, boundary_of
from pg_generalize._kernels.routing.padding import enclosed_area, padded
from pg_generalize._kernels.routing.sites import EnclosureSites
from pg_generalize._kernels.routing.space import FreeSpace, ulp_of

# The width of the first pads on points and lines, in ulps.
_PAD_ULPS: Final = 2.0**16
# How far the points that guard a rounded vertex stand from it, as a share of that width.
_GUARD: Final = 2.0**-8


@cython.cfunc
def enclose(geometry: Geometry, region: Region) -> Points | None:
    """The closed ring, or None if there is nothing but polygons without area."""
    polygons = boundary_of(read_polygon_parts(geometry, "geom"), OF_POLYGON)
    if not _has_points_or_lines(geometry):
        return _enclose_shapes(polygons, region) if polygons.starts.size > 0 else None
    hull = convex_outline(geometry, polygons)
    if place_outside(hull, region, new_flags(1)) is None:
        if hull.points.count <= 3:
            return _enclose_sites(hull, Linework(0, hull.points.extra_count), region)
        try:
            return _enclose_shapes(_as_polygon(hull.points), region)
        except (InvalidInputError, LimitError):
            pass  # The hull is too thin, or holds a gap in the region. The geometry may not.
    del hull
    return _enclose_sites(geometry, polygons, region)


@cython.cfunc
def _as_polygon(ring: Points) -> Linework:
    linework = Linework(0, ring.extra_count)
    linework.points = ring
    for point in range(ring.count - 1):
        linework.add_line_segment(point, point + 1, OF_POLYGON)
    return linework


@cython.cfunc
def _enclose_sites(geometry: Geometry, polygons: Linework, region: Region) -> Points:
    sites = EnclosureSites(geometry)
    while True:
        place = place_outside(geometry, region, sites.is_left_out)
        if place is not None:
            raise leaves_region("geom", *place)
        try:
            ring = _enclose_taken(geometry, sites, polygons, region)
        except LimitError:
            if sites.switch_lines():
                continue
            raise
        if not sites.take_outside(_area_within(ring)):
            return ring


@cython.cfunc
def _enclose_taken(
    geometry: Geometry, sites: EnclosureSites, polygons: Linework, region: Region
) -> Points:
    """Where lines cross, their pads meet in a rounded point, so the ring has to be checked."""
    for attempt in range(-sites.has_many_segments, 3):
        is_bare: cython.bint = attempt < 0
        ulps = _PAD_ULPS * 16.0 ** max(attempt, 0)
        guard = _GUARD * ulps * ulp_of(geometry.points) if attempt > 0 else 0.0
        try:
            ring = _enclose_shapes(
                padded(sites.linework(guard), polygons, region, ulps, is_bare), region
            )
        except LimitError:
            if is_bare:
                continue
            raise
        if place_outside(geometry, _area_within(ring), sites.is_left_out) is None:
            return ring
    raise LimitError(
        "the lines of geom cross too closely for the precision of their coordinates",
        "Give them some width with ST_Buffer.",
    )


@cython.cfunc
def _has_points_or_lines(geometry: Geometry) -> cython.bint:
    polygon_count = 0
    for part in range(geometry.part_kinds.size):
        polygon_count += geometry.part_kinds.items[part] == POLYGON
    return polygon_count < geometry.part_kinds.size


@cython.cfunc
def _area_within(ring: Points) -> Region:
    linework = Linework(ring.count, ring.extra_count)
    linework.add_ring(ring, 0, ring.count, 1)
    return enclosed_area(Triangulation(linework))


@cython.cfunc
def _enclose_shapes(shapes: Linework, region: Region) -> Points:
    """The loop with the fewest links serves if it is simple."""
    obstacles = ObstacleMesh(shapes, region, None)
    ring = _simple_ring(obstacles, shapes.points, 0)
    if ring is not None:
        return ring
    bridges = Bridges(obstacles)
    walls, room = bridges.linework, bridges.room
    del bridges
    for attempt in range(2):
        if attempt > 0:
            add_portal_walls(obstacles, walls)
        del obstacles
        obstacles = ObstacleMesh(shapes, region, walls)
        _keep_off_shared_vertices(obstacles.space)
        ring = _roomiest_ring(obstacles, shapes.points, room)
        if ring is None:
            for vertex in range(obstacles.space.vertex_count):
                obstacles.space.needs_clearance[vertex] = True
            ring = _roomiest_ring(obstacles, shapes.points, room)
        if ring is not None:
            return ring
    raise LimitError(
        "region is too narrow for the precision of its coordinates to hold a simple enclosure",
        "Widen region with ST_Buffer.",
    )


@cython.cfunc
def _roomiest_ring(obstacles: ObstacleMesh, source: Points, room: float) -> Points | None:
    """Wider necks are worth a try, but not a link."""
    least = 16 * obstacles.space.ulp
    ring = _simple_ring(obstacles, source, least)
    clearance = room / 8
    for _ in range(2):
        if least < clearance < INFINITY:
            wider = _simple_ring(obstacles, source, clearance)
            if wider is not None and (ring is None or wider.count <= ring.count):
                return wider
        clearance /= 64
    return ring


@cython.cfunc
def _keep_off_shared_vertices(space: FreeSpace) -> cython.void:
    """The loop could touch itself at a vertex that it can reach from two sides."""
    mesh = space.mesh
    seen = new_flags(space.vertex_count)
    for edge in range(3 * mesh.triangle_count):
        if space.free[triangle_of(edge)] and not space.passable[edge]:
            space.needs_clearance[mesh.origin[edge]] = seen[mesh.origin[edge]]
            seen[mesh.origin[edge]] = True


@cython.cfunc
def _simple_ring(obstacles: ObstacleMesh, source: Points, clearance: float) -> Points | None:
    """A corner takes Z and M from the last vertex of the shapes that the loop has passed."""
    space, loop = obstacles.space, obstacles.loop
    space.clearance = clearance
    loop.solve()
    passed = new_ints(loop.cycle.size)
    latest = 0
    for _ in range(2 if source.extra_count > 0 else 0):
        for index in range(loop.cycle.size):
            vertex = obstacles.source[space.left(loop.cycle.items[index])]
            passed[index] = latest
            if vertex != NONE:
                latest = vertex
    ring = Points(loop.turns.size, source.extra_count)
    for index in range(loop.turns.size):
        turn, join = loop.turns.items[index], loop.joins.items[index]
        ring.add_copy(source, passed[join])
        ring.x[index], ring.y[index] = space.points.x[turn], space.points.y[turn]
    if not _is_simple(ring):
        return None
    ring.add_copy(ring, 0)
    return ring


@cython.cfunc
def _is_simple(ring: Points) -> cython.bint:
    linework = Linework(ring.count, ring.extra_count)
    linework.add_ring(ring, 0, ring.count, 1)
    triangulation = Triangulation(linework)
    mesh, vertex_of = triangulation.mesh, triangulation.vertex_of
    if triangulation.crossing is not None or mesh.triangle_count == 0:
        return False
    if mesh.points.count < ring.count:
        return False
    for index in range(ring.count):
        edge = mesh.find_edge(vertex_of[index], vertex_of[(index + 1) % ring.count])
        if edge == NONE or mesh.step[edge] == 0:
            return False
    return True
