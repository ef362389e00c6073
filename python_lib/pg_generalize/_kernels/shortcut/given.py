"""Checks the user's own shortcuts, and puts as many into the mesh as do not cross.

If none cross, the optimum over that mesh is the optimum, and takes near-linear time.
"""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.constraints import Constrainer
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.model import LINE_STRING, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import sort_by_key
from pg_generalize._kernels.geometry.vertex_lookup import find_vertices
from pg_generalize._kernels.shortcut.prices import EdgeStyle, pair_key
from pg_generalize._kernels.shortcut.problem import DELAUNAY, HullProblem

_CROSSES = "crosses geom"
# Tells a shortcut from the shore while they go in.
_MARK: Final = 1 << 30
_GOLDEN_RATIO_BITS: Final[cython.ulonglong] = 0x9E3779B97F4A7C15


@cython.cfunc
def restrict_to(problem: HullProblem, shortcuts: Geometry, style: EdgeStyle) -> cython.void:
    shortcuts.require_kinds(LINE_STRING, LINE_STRING, "shortcuts", "lines")
    source = problem.source
    mesh = source.mesh.copy() if problem.method == DELAUNAY else source.mesh
    vertex_of = find_vertices(mesh.points, shortcuts.points)
    # From each shortcut's key to its first point. The keys' hashes give an order of insertion that
    # is scattered, and the same however the shortcuts were listed.
    firsts: dict[int, int] = {}
    for path in range(shortcuts.path_count()):
        for point in range(shortcuts.path_start(path), shortcuts.path_stop(path) - 1):
            poll()
            if min(vertex_of[point], vertex_of[point + 1]) == NONE:
                raise _refusal(shortcuts.points, point, "does not join two vertices of geom")
            if vertex_of[point] != vertex_of[point + 1]:
                firsts.setdefault(pair_key(vertex_of[point], vertex_of[point + 1]), point)
    style.given = set(firsts)

    points = IntList()
    hashes = IntList()
    for key in sorted(firsts):
        points.push(firsts[key])
        hashes.push((cython.cast(cython.ulonglong, key) * _GOLDEN_RATIO_BITS) >> 33)
    sort_by_key(points.view(), hashes.view())

    constrainer = Constrainer(mesh)
    problem.has_every_shortcut = True
    for index in range(points.size):
        point = points.items[index]
        start = min(vertex_of[point], vertex_of[point + 1])
        end = max(vertex_of[point], vertex_of[point + 1])
        edge = mesh.find_edge(start, end) if mesh.triangle_count > 0 else NONE
        if edge != NONE and mesh.step[edge] != 0:
            continue
        if fault := _fault(mesh, source.inside, problem.is_outer, start, end):
            if fault == _CROSSES and problem.graph is not None:
                fault += " or the spanning tree that joins it"
            raise _refusal(shortcuts.points, point, fault)
        is_allowed: cython.bint = style.factor(mesh.points, start, end, False) < INFINITY
        if is_allowed and not constrainer.insert(start, end, _MARK):
            problem.has_every_shortcut = False
    for edge in range(3 * mesh.triangle_count):
        if abs(mesh.step[edge]) == _MARK:
            mesh.step[edge] = 0


@cython.cfunc
def _fault(
    mesh: Mesh, inside: Flags, is_outer: cython.bint, start: cython.int, end: cython.int
) -> str:
    """Walks along a segment, and tells why it is no shortcut."""
    edge = mesh.edge_towards(start, end)
    vertex = mesh.target(edge)
    side = mesh.points.turn(start, end, vertex)
    portal = following(edge)
    while side != 0:
        poll()
        if 0 < abs(mesh.step[portal]) < _MARK:
            return _CROSSES
        edge = mesh.twin[portal]
        vertex = mesh.origin[preceding(edge)]
        side = mesh.points.turn(start, end, vertex)
        portal = following(edge) if side > 0 else preceding(edge)
    if vertex != end:
        return "passes through a vertex of geom"
    if inside[triangle_of(edge)] == is_outer:
        return "runs inside geom" if is_outer else "runs outside geom"
    return ""


@cython.cfunc
def _refusal(points: Points, first: cython.int, fault: str) -> InvalidInputError:
    ends = [f"{describe(points.x[at])} {describe(points.y[at])}" for at in range(first, first + 2)]
    return InvalidInputError(
        f"shortcuts must join vertices on the chosen side, but LINESTRING({','.join(ends)}) {fault}"
    )
