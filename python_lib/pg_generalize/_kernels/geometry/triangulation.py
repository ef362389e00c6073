"""The constrained Delaunay triangulation of linework: the one door to building a mesh.

The mesh, down to the numbers of its vertices and triangles, depends only on the set of points and
segments, not on their order. Whatever is computed from it breaks ties the same way every time.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.constraints import Constrainer
from pg_generalize._kernels.geometry.delaunay import delaunay_mesh
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import sort_by_key, spatial_order

_GOLDEN_RATIO_BITS: Final[cython.ulonglong] = 0x4F1BBCDD


@cython.final
@cython.no_gc
@cython.cclass
class Triangulation:
    """A segment of an area adds 1 to the step of the mesh edges along it.

    A segment of a line adds 2 in the direction of rising x and y. So lines never cancel, and leave
    the parity of winding numbers alone.
    """

    mesh: Mesh
    vertex_of: Ints  # For each point, its mesh vertex. Of equal points, the first gives Z and M.
    crossing: tuple[float, float] | None  # Where two segments cross. The mesh is then unfinished.
    has_cancelled: cython.bint  # Opposite segments have left an edge that need not be Delaunay.

    def __init__(self, linework: Linework) -> None:
        self.vertex_of = new_ints(linework.points.count)
        self.mesh = delaunay_mesh(_distinct_points(linework.points, self.vertex_of))
        constrainer = Constrainer(self.mesh)
        if self.mesh.triangle_count > 0:
            _insert_segments(constrainer, linework, self.vertex_of)
        self.crossing = constrainer.crossing
        self.has_cancelled = constrainer.has_cancelled

    @cython.cfunc
    def winding_numbers(self) -> Ints:
        """How often the linework, which must be closed rings, winds around each triangle."""
        mesh = self.mesh
        winding = new_ints(mesh.triangle_count)
        reached = new_flags(mesh.triangle_count)
        queue = new_ints(mesh.triangle_count + 1)
        size = 0
        for triangle in range(mesh.triangle_count):
            if mesh.is_ghost(triangle):
                reached[triangle] = True
                queue[0] = triangle
                size = 1
                break
        # Every way to a triangle gives the same number, so this needs no branch to mispredict.
        done = 0
        while done < size:
            poll()
            triangle = queue[done]
            done += 1
            own = winding[triangle]
            for corner in range(3):
                edge = 3 * triangle + corner
                other = triangle_of(mesh.twin[edge])
                winding[other] = own - mesh.step[edge]
                queue[size] = other
                size += 1 - reached[other]
                reached[other] = True
        return winding


@cython.cfunc
def _distinct_points(points: Points, vertex_of: Ints) -> Points:
    order = spatial_order(points.x, points.y, points.count)
    distinct = Points(points.count, points.extra_count)
    for rank in range(points.count):
        poll()
        if rank == 0 or not points.coincide(order[rank - 1], order[rank]):
            distinct.add_copy(points, order[rank])
        vertex_of[order[rank]] = distinct.count - 1
    return distinct


@cython.cfunc
def _insert_segments(constrainer: Constrainer, linework: Linework, vertex_of: Ints) -> cython.void:
    """Marks the segments that are edges already, then forces in the rest up to a crossing."""
    segments = _mark_present(constrainer, linework, vertex_of)
    _sort_scattered(segments, linework, vertex_of)
    low = high = step = 0
    for index in range(len(segments)):
        start = vertex_of[linework.starts.items[segments[index]]]
        end = vertex_of[linework.ends.items[segments[index]]]
        if min(start, end) != low or max(start, end) != high:
            if step != 0 and not constrainer.insert(low, high, step):
                return
            low, high, step = min(start, end), max(start, end), 0
        step += _step(linework, segments[index]) * (1 if start < end else -1)
    if step != 0:
        constrainer.insert(low, high, step)


@cython.cfunc
def _mark_present(constrainer: Constrainer, linework: Linework, vertex_of: Ints) -> Ints:
    """Returns the segments that are no edges."""
    mesh = constrainer.mesh
    guesses = _edges_along(mesh, linework, vertex_of)
    missing = IntList()
    for segment in range(linework.starts.size):
        poll()
        start = vertex_of[linework.starts.items[segment]]
        end = vertex_of[linework.ends.items[segment]]
        edge = guesses[start + 1]
        if mesh.origin[edge] != start or mesh.target(edge) != end:
            edge = mesh.find_edge(start, end)
        if edge == NONE:
            missing.push(segment)
        else:
            constrainer.add_step(edge, _step(linework, segment))
    return missing.view()


@cython.cfunc
def _edges_along(mesh: Mesh, linework: Linework, vertex_of: Ints) -> Ints:
    """At each vertex + 1, the half-edge along its last segment, or else any half-edge.

    One pass without a branch is faster than a turn around each vertex.
    """
    ends = new_ints(mesh.points.count + 1)  # The first is the ghost's.
    for segment in range(linework.starts.size):
        start = vertex_of[linework.starts.items[segment]]
        ends[start + 1] = vertex_of[linework.ends.items[segment]]
    edges = new_ints(mesh.points.count + 1)
    for triangle in range(mesh.triangle_count):
        first = 3 * triangle
        a, b, c = mesh.origin[first], mesh.origin[first + 1], mesh.origin[first + 2]
        edges[(a + 1) * cython.cast(cython.int, ends[a + 1] == b)] = first
        edges[(b + 1) * cython.cast(cython.int, ends[b + 1] == c)] = first + 1
        edges[(c + 1) * cython.cast(cython.int, ends[c + 1] == a)] = first + 2
    return edges


@cython.cfunc
def _step(linework: Linework, segment: cython.int) -> cython.int:
    if linework.line_number(segment) == 0:
        return 1
    start, end = linework.starts.items[segment], linework.ends.items[segment]
    return 2 if linework.points.precedes(start, end) else -2


@cython.cfunc
def _sort_scattered(segments: Ints, linework: Linework, vertex_of: Ints) -> cython.void:
    """Puts equal segments side by side and scatters the rest.

    In spatial order, each tooth of a slanted comb would dig up the triangles of all the next.
    """
    keys = new_ints(len(segments))
    for by_low in range(2):
        for index in range(len(segments)):
            start = vertex_of[linework.starts.items[segments[index]]]
            end = vertex_of[linework.ends.items[segments[index]]]
            if by_low:
                keys[index] = (min(start, end) * _GOLDEN_RATIO_BITS) & 0x7FFFFFFF
            else:
                keys[index] = max(start, end)
        sort_by_key(segments, keys)
