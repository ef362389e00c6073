"""Reads polygons, tidy or not, as the area that they cover.

The region's mesh is the constrained Delaunay triangulation of that area's boundary: every vertex
is on the boundary, and the constraints are its edges. Ring direction, start vertices, repeated
points and the order of parts and holes have no effect on it.

A polygon has one reading if its rings, the shell turned counter-clockwise and the holes clockwise,
do not cross and wind around every point once or never. That admits rings that touch themselves,
spikes and rings without area. Polygons may overlap each other freely.
"""

import cython

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.noding import triangulate_split
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region, new_region
from pg_generalize._kernels.geometry.snap_rounding import snap_round
from pg_generalize._kernels.geometry.triangulation import Triangulation

_Place = tuple[float, float]


@cython.cfunc
def read_region(geometry: Geometry, argument: str) -> Region:
    """`argument` is the name that errors give the geometry."""
    geometry.require_kinds(POLYGON, POLYGON, argument, "a Polygon or a collection of them")
    return read_polygon_parts(geometry, argument)


@cython.cfunc
def read_polygon_parts(geometry: Geometry, argument: str) -> Region:
    """The same, passing over parts of other kinds."""
    if geometry.part_kinds.size == 1 and geometry.part_kinds.items[0] == POLYGON:
        return _read_polygon(geometry, 0, argument)
    linework = Linework(0, geometry.points.extra_count)
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] == POLYGON:
            _read_polygon(geometry, part, argument).add_boundary_to(linework)
    triangulation = triangulate_crossing(linework, argument)
    del linework
    return _tidy_region(triangulation, triangulation.winding_numbers(), False)


@cython.cfunc
def _read_polygon(geometry: Geometry, part: cython.int, argument: str) -> Region:
    shell = geometry.part_start(part)
    end = geometry.part_stop(part)
    triangulation = _triangulate_rings(geometry, shell, shell + 1, end)
    winding = triangulation.winding_numbers()
    place = _find_fault(triangulation, winding)
    if place is None:
        # An edge passed there and back can join two shells, and leaves no trace in the mesh.
        has_one_shell = _edge_count(geometry, shell, end) == triangulation.mesh.points.count
        return _tidy_region(triangulation, winding, has_one_shell)
    reason, (x, y) = _explain_fault(geometry, shell, end, place)
    raise InvalidInputError(
        f"{argument} is invalid: {reason} at POINT({describe(x)} {describe(y)})",
        "Repair it with ST_MakeValid(ST_ForceSFS(geom), 'method=structure').",
    )


@cython.cfunc
def _edge_count(geometry: Geometry, first: cython.int, end: cython.int) -> cython.int:
    """The edges of these rings that have a length."""
    count = 0
    for ring in range(first, end):
        previous = geometry.path_stop(ring) - 1
        for vertex in range(geometry.path_start(ring), geometry.path_stop(ring)):
            count += not geometry.points.coincide(previous, vertex)
            previous = vertex
    return count


@cython.cfunc
def _triangulate_rings(
    geometry: Geometry, first: cython.int, first_hole: cython.int, end: cython.int
) -> Triangulation:
    count = geometry.path_start(end) - geometry.path_start(first)
    linework = Linework(count, geometry.points.extra_count)
    for ring in range(first, end):
        direction = 1 if ring < first_hole else -1
        linework.add_ring(
            geometry.points, geometry.path_start(ring), geometry.path_stop(ring), direction
        )
    return Triangulation(linework)


@cython.cfunc
def _find_fault(triangulation: Triangulation, winding: Ints) -> _Place | None:
    """A place where the rings cross or wind wrongly, or None."""
    if triangulation.crossing is not None:
        return triangulation.crossing
    for triangle in range(len(winding)):
        if not 0 <= winding[triangle] <= 1:
            mesh = triangulation.mesh
            vertex = _busiest_faulty_vertex(mesh, winding)
            return mesh.points.x[vertex], mesh.points.y[vertex]
    return None


@cython.cfunc
def _busiest_faulty_vertex(mesh: Mesh, winding: Ints) -> cython.int:
    """If rings cross at a vertex, this finds it: more of them meet there than elsewhere."""
    rings_met = new_ints(mesh.points.count)
    for edge in range(3 * mesh.triangle_count):
        if mesh.step[edge] != 0:
            rings_met[mesh.origin[edge]] += abs(mesh.step[edge])
    busiest = NONE
    for edge in range(3 * mesh.triangle_count):
        if not 0 <= winding[triangle_of(edge)] <= 1 and (
            busiest == NONE or rings_met[mesh.origin[edge]] > rings_met[busiest]
        ):
            busiest = mesh.origin[edge]
    return busiest


@cython.cfunc
def _fault_among(geometry: Geometry, first: cython.int, end: cython.int) -> _Place | None:
    triangulation = _triangulate_rings(geometry, first, end, end)
    return _find_fault(triangulation, triangulation.winding_numbers())


@cython.cfunc
def _explain_fault(
    geometry: Geometry, shell: cython.int, end: cython.int, place: _Place
) -> tuple[str, _Place]:
    """Finds the fewest rings that show the fault."""
    if end == shell + 1:
        return "a ring crosses itself", place
    for ring in range(shell, end):
        if (own_place := _fault_among(geometry, ring, ring + 1)) is not None:
            return "a ring crosses itself", own_place
    if (own_place := _fault_among(geometry, shell + 1, end)) is not None:
        return "two holes overlap", own_place
    return "a hole lies outside its shell", place


@cython.cfunc
def triangulate_crossing(linework: Linework, argument: str) -> Triangulation:
    """Splits the segments of `linework` until none cross."""
    triangulation = triangulate_split(linework, argument)
    if triangulation.crossing is not None:
        # Edges that nearly coincide cross anew after every split.
        del triangulation
        snap_round(linework, argument)
        triangulation = Triangulation(linework)
    assert triangulation.crossing is None
    return triangulation


@cython.cfunc
def _tidy_region(triangulation: Triangulation, winding: Ints, has_one_shell: cython.bint) -> Region:
    """The area with a positive winding number, on a mesh of nothing but its boundary.

    It uses up the triangulation.
    """
    region = _positive_region(triangulation.mesh, winding)
    edge_count = NONE if triangulation.has_cancelled else _tidy_edge_count(region)
    if edge_count != NONE:
        # With an edge for each vertex, no ring touches itself or another.
        region.is_one_polygon = has_one_shell != 0 and 0 < edge_count == region.mesh.points.count
        return region
    points = region.mesh.points
    boundary = Linework(points.count, points.extra_count)
    region.add_boundary_to(boundary)
    # The caller still holds the triangulation, whose mesh would double the peak of memory.
    triangulation.mesh = Mesh(Points(0, 0))
    del region, points
    triangulation = Triangulation(boundary)
    return _positive_region(triangulation.mesh, triangulation.winding_numbers())


@cython.cfunc
def _positive_region(mesh: Mesh, winding: Ints) -> Region:
    inside = new_flags(mesh.triangle_count)
    for triangle in range(mesh.triangle_count):
        inside[triangle] = winding[triangle] > 0
    return new_region(mesh, inside)


@cython.cfunc
def _tidy_edge_count(region: Region) -> cython.int:
    """NONE, unless every constraint and every vertex is on the boundary."""
    mesh = region.mesh
    on_boundary = new_flags(mesh.points.count + 1)  # The first is the ghost's.
    count = 0
    strays: cython.int = 0
    for edge in range(3 * mesh.triangle_count):
        is_constraint: cython.bint = mesh.step[edge] > 0
        count += is_constraint
        strays += is_constraint > region.is_boundary(edge)
        on_boundary[mesh.origin[edge] + 1] |= is_constraint
    for vertex in range(mesh.points.count):
        strays += 1 - on_boundary[vertex + 1]
    return NONE if strays else count
