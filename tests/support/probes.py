"""Opens the compiled internals to the tests."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.outline_reader import add_outline
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_region
from pg_generalize._kernels.geometry.predicates import circle_side as side_of_circle
from pg_generalize._kernels.geometry.predicates import orientation as turn
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.shortcut.candidates import DAM
from pg_generalize._kernels.shortcut.exact import ANY_HOLES, _PocketSolver
from pg_generalize._kernels.shortcut.prices import Prices
from pg_generalize._kernels.shortcut.problem import DELAUNAY, EXACT, HullProblem


def orientation(a, b, c):
    return turn(a[0], a[1], b[0], b[1], c[0], c[1])


def circle_side(a, b, c, d):
    return side_of_circle(a[0], a[1], b[0], b[1], c[0], c[1], d[0], d[1])


def z_on_segment(start, end, x, y):
    points = Points(3, 1)
    for index, (px, py, z) in enumerate([start, end]):
        points.add(px, py)
        points.extras[index] = z
    return points.extras[points.add_on_segment(x, y, 0, 1)]


def rewrite_ewkb(data):
    return write_ewkb(read_ewkb(data, "geom"))


def rewrite_linear_ewkb(data):
    """None for what the writer is never given: curves, surfaces and an empty point."""
    geometry = read_ewkb(data, "geom")
    kinds = [geometry.part_kinds.items[part] for part in range(geometry.part_kinds.size)]
    if geometry.kind > 7 or max(kinds, default=0) > 3 or (geometry.kind == 1 and not kinds):
        return None
    return write_ewkb(geometry)


def heap_order(keys):
    heap = MinHeap()
    for item, key in enumerate(keys):
        heap.push(item, key)
    return [heap.pop() for _ in keys]


@cython.cfunc
def _linework(points, segments) -> Linework:
    linework = Linework(0, 0)
    for x, y in points:
        linework.points.add(x, y)
    for start, end in segments:
        linework.add_segment(start, end)
    return linework


@cython.cfunc
def _corners(mesh: Mesh, triangle: cython.int) -> list:
    x, y = mesh.points.x, mesh.points.y
    return [(x[mesh.origin[e]], y[mesh.origin[e]]) for e in range(3 * triangle, 3 * triangle + 3)]


def triangulate(points, segments):
    """The real triangles in the mesh's order, or None if segments cross."""
    triangulation = Triangulation(_linework(points, segments))
    mesh = triangulation.mesh
    for edge in range(3 * mesh.triangle_count):
        assert mesh.twin[mesh.twin[edge]] == edge
        assert mesh.origin[mesh.twin[edge]] == mesh.target(edge)
    if triangulation.crossing is None:
        return [_corners(mesh, t) for t in range(mesh.triangle_count) if not mesh.is_ghost(t)]
    return None


def region_triangles(data):
    """Each real triangle of a polygon's mesh, and whether it is inside."""
    region = read_region(read_ewkb(data, "geom"), "geom")
    mesh = region.mesh
    return [
        (_corners(mesh, t), bool(region.inside[t]))
        for t in range(mesh.triangle_count)
        if not mesh.is_ghost(t)
    ]


def outline(data):
    geometry = read_ewkb(data, "geom")
    rings = geometry.blank(6, 0)
    add_outline(rings, geometry, "geom")
    return write_ewkb(rings)


def segments_near(points, segments, box):
    found = IntList()
    index = PackedRtree(_linework(points, segments))
    index.find(box[0], box[1], box[2], box[3], found)
    return list(found.view())


def hull_cost_after_squeeze(data, squeeze: float, lam, is_outer, allow_holes, exact):
    """Triangulates, and only then multiplies x by `squeeze`, so the mesh is far from Delaunay."""
    problem = HullProblem(
        read_ewkb(data, "geom"), is_outer, allow_holes, EXACT if exact else DELAUNAY, 0
    )
    prices = Prices(lam, 1 - lam, 0, None)
    for vertex in range(problem.source.mesh.points.count):
        problem.source.mesh.points.x[vertex] *= squeeze
    return problem.solve(prices).cost(prices)


@cython.cfunc
def _item(items: IntList, index: cython.Py_ssize_t) -> cython.int:
    return items.items[index]


@cython.cfunc
def _halve(items: IntList, index: cython.Py_ssize_t) -> cython.void:
    items.items[index] //= 2


@cython.cfunc
def _half(items: IntList, index: cython.Py_ssize_t) -> float:
    return _item(items, index) / 2.0


def through_c_functions(values, index, kind):
    """Takes `values[index]` through a C function whose result has the type `kind`."""
    items = IntList(len(values))
    for value in values:
        items.push(value)
    if kind == "void":
        _halve(items, index)
        return items.items[0]
    return _item(items, index) if kind == "int" else _half(items, index)


def solved_pockets(data, lam):
    """For each pocket its corners, and by position the dams weighed and the shortcuts chosen."""
    problem = HullProblem(read_ewkb(data, "geom"), True, True, EXACT, 0)
    waters = problem.waters(Prices(lam, 1 - lam, 0, None))
    points, solver = waters.mesh.points, _PocketSolver(waters, ANY_HOLES, True)
    reached, triangles = new_flags(waters.mesh.triangle_count), IntList()
    pockets = []
    for seed in range(waters.mesh.triangle_count):
        if waters.is_water[seed] and not reached[seed]:
            waters.flood(seed, waters.is_water, reached, triangles)
            solver.solve(triangles)
            vertices = list(solver.pocket.vertex[: solver.pocket.last + 1])
            ends = [vertices.index(vertex) for vertex in solver.shortcuts.view()]
            chosen = set(zip(ends[::2], ends[1::2], strict=True))
            corners = [(points.x[vertex], points.y[vertex]) for vertex in vertices]
            pockets.append((corners, _dams(solver), chosen))
    return pockets


@cython.cfunc
def _dams(solver: _PocketSolver) -> set:
    dams, last = set(), solver.pocket.last
    while last > 0:
        for start in range(solver.pocket.cove_start[last], last):
            solver.candidates.find(start, last, DAM)
            dams.update([(start, end) for end in solver.candidates.ends.view()])
        last = solver.pocket.cove_start[last]
    return dams
