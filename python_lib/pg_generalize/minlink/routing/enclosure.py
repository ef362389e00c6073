"""A simple polygon with few links around a geometry, inside a region (§3.4)."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_generalize.geometry.arrays import new_flags, new_ints
from cython.cimports.pg_generalize.geometry.half_edges import NONE, triangle_of
from cython.cimports.pg_generalize.geometry.linework import Linework
from cython.cimports.pg_generalize.geometry.model import POLYGON, Geometry
from cython.cimports.pg_generalize.geometry.points import Points
from cython.cimports.pg_generalize.geometry.polygon_reader import read_polygon_parts
from cython.cimports.pg_generalize.geometry.region import Region
from cython.cimports.pg_generalize.geometry.triangulation import Triangulation
from cython.cimports.pg_generalize.minlink.routing.bridges import Bridges, add_fenders
from cython.cimports.pg_generalize.minlink.routing.containment import place_outside
from cython.cimports.pg_generalize.minlink.routing.obstacles import Obstacles
from cython.cimports.pg_generalize.minlink.routing.padding import enclosed_area, padded
from cython.cimports.pg_generalize.minlink.routing.space import Space

from pg_generalize._errors import LimitError
from pg_generalize.minlink.routing.containment import leaves_region

# The width of the first pads on points and lines, in grains.
_PAD_GRAINS = cython.declare(cython.double, 2.0**16)


@cython.cfunc
def enclose(geometry: Geometry, region: Region) -> Points | None:
    """The closed ring, or None if there is nothing but polygons without area."""
    polygons = read_polygon_parts(geometry, "geom")
    if not _has_points_or_lines(geometry):
        return _enclose_polygons(polygons, region) if polygons.triangle_count() > 0 else None
    place = place_outside(geometry, region)
    if place is not None:
        raise leaves_region("geom", *place)
    # Where lines cross, their pads meet in a rounded point, so the ring has to be checked.
    grains = _PAD_GRAINS
    for _ in range(3):
        ring = _enclose_polygons(padded(geometry, polygons, region, grains), region)
        if place_outside(geometry, _area_within(ring)) is None:
            return ring
        grains *= 16
    raise LimitError(
        "the lines of geom cross too closely for the precision of their coordinates",
        "Give them some width with ST_Buffer.",
    )


@cython.cfunc
@cython.exceptval(-1)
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
def _enclose_polygons(polygons: Region, region: Region) -> Points:
    """The loop with the fewest links serves if it is simple."""
    obstacles = Obstacles(polygons, region, None)
    ring = _simple_ring(obstacles, polygons.mesh.points, 0)
    if ring is not None:
        return ring
    bridges = Bridges(obstacles)
    walls, room = bridges.linework, bridges.room
    del bridges
    for attempt in range(2):
        if attempt > 0:
            add_fenders(obstacles, walls)
        del obstacles
        obstacles = Obstacles(polygons, region, walls)
        _shun_shared_vertices(obstacles.space)
        ring = _roomiest_ring(obstacles, polygons.mesh.points, room)
        if ring is None:
            for vertex in range(obstacles.space.vertex_count):
                obstacles.space.shy[vertex] = True
            ring = _roomiest_ring(obstacles, polygons.mesh.points, room)
        if ring is not None:
            return ring
    raise LimitError(
        "region is too narrow for the precision of its coordinates to hold a simple enclosure",
        "Widen region with ST_Buffer.",
    )


@cython.cfunc
def _roomiest_ring(obstacles: Obstacles, source: Points, room: float) -> Points | None:
    """Wider necks are worth a try, but not a link."""
    least = 16 * obstacles.space.grain
    ring = _simple_ring(obstacles, source, least)
    gap = room / 8
    for _ in range(2):
        if least < gap < INFINITY:
            wider = _simple_ring(obstacles, source, gap)
            if wider is not None and (ring is None or wider.count <= ring.count):
                return wider
        gap /= 64
    return ring


@cython.cfunc
def _shun_shared_vertices(space: Space) -> cython.void:
    """The loop could touch itself at a vertex that it can reach from two sides."""
    mesh = space.mesh
    seen = new_flags(space.vertex_count)
    for edge in range(3 * mesh.triangle_count):
        if space.free[triangle_of(edge)] and not space.passable[edge]:
            space.shy[mesh.origin[edge]] = seen[mesh.origin[edge]]
            seen[mesh.origin[edge]] = True


@cython.cfunc
def _simple_ring(obstacles: Obstacles, source: Points, gap: float) -> Points | None:
    """A corner takes Z and M from the last vertex of the polygons that the loop has passed."""
    space, loop = obstacles.space, obstacles.loop
    space.gap = gap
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
@cython.exceptval(-1)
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
