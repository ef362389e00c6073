"""Forces segments into a mesh, which stays constrained Delaunay. No vertex is added."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry import rational
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh

# The fields of one record in `Constrainer._rim`.
_ORIGIN: Final = 0
_STEP: Final = 1
_OUTER: Final = 2  # The half-edge outside the cavity, and then its twin.
_INNER: Final = 3
_EAR: Final = 4  # The open edge of the last ear cut off from this origin.
_FIELDS: Final = 5


@cython.final
@cython.no_gc
@cython.cclass
class Constrainer:
    """Only the triangles that a segment crosses change, and the new ones take their numbers."""

    mesh: Mesh
    has_cancelled: cython.bint  # Opposite segments have left an edge without a step.
    crossing: tuple[float, float] | None  # Where the last refused segment met a constraint.
    _slots: IntList  # The cavity's triangles, for reuse.
    _left: IntList  # The cavity's half-edges on its rim, left of the segment.
    _right: IntList
    _rim: IntList  # A record for each of `_right` and `_left`, counter-clockwise.
    _chain: IntList  # The records whose ears are not cut off yet.
    _pending: IntList  # The edges that may need a flip.

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.has_cancelled = False
        self.crossing = None

    @cython.cfunc
    def _allocate(self) -> cython.void:
        """Put off, because the segments of a building are nearly always Delaunay edges."""
        self._slots = IntList()
        self._left = IntList()
        self._right = IntList()
        self._rim = IntList()
        self._chain = IntList()
        self._pending = IntList()

    @cython.cfunc
    def add_step(self, edge: cython.int, step: cython.int) -> cython.void:
        self.mesh.step[edge] += step
        self.mesh.step[self.mesh.twin[edge]] -= step
        if self.mesh.step[edge] == 0:
            self.has_cancelled = True

    @cython.cfunc
    def insert(self, start: cython.int, end: cython.int, step: cython.int) -> cython.bint:
        """Adds `step` along the segment, split at each vertex on it. False if it would cross."""
        mesh = self.mesh
        while start != end:
            edge = mesh.find_edge(start, end)
            if edge == NONE:
                edge = mesh.edge_towards(start, end)
                if mesh.points.turn(start, mesh.target(edge), end) != 0:
                    if self._dig_cavity(edge, end) == NONE:
                        return False
                    edge = self._refill_cavity()
            self.add_step(edge, step)
            start = mesh.target(edge)
        return True

    @cython.cfunc
    def _dig_cavity(self, edge: cython.int, end: cython.int) -> cython.int:
        """Lists the triangles crossed up to the next vertex on the way, and returns that vertex."""
        mesh = self.mesh
        points = mesh.points
        start = mesh.origin[edge]
        if self._slots is None:
            self._allocate()
        self._slots.size = self._left.size = self._right.size = 0
        self._slots.push(triangle_of(edge))
        self._right.push(edge)
        self._left.push(preceding(edge))
        portal = following(edge)
        while mesh.step[portal] == 0:
            poll()
            entry = mesh.twin[portal]
            apex = mesh.origin[preceding(entry)]
            side = points.turn(start, end, apex)
            self._slots.push(triangle_of(entry))
            if side <= 0:
                self._right.push(following(entry))
                portal = preceding(entry)
            if side >= 0:
                self._left.push(preceding(entry))
                portal = following(entry)
            if side == 0:
                return apex
        ends = (start, end, mesh.origin[portal], mesh.target(portal))
        self.crossing = rational.line_crossing(
            [points.x[v] for v in ends], [points.y[v] for v in ends]
        )
        return NONE

    @cython.cfunc
    def _refill_cavity(self) -> cython.int:
        """Triangulates both sides of the segment, and returns its new half-edge."""
        mesh = self.mesh
        right_count = self._right.size
        self._rim.size = 0
        for index in range(right_count):
            self._record_rim(self._right.items[index])
        for index in range(self._left.size - 1, -1, -1):
            self._record_rim(self._left.items[index])
        rim = self._rim.view()
        count = len(rim) // _FIELDS

        # An edge may have the cavity on both sides. Its outer twin is then ~record.
        for index in range(count):
            mesh.twin[rim[_FIELDS * index + _INNER]] = ~index
        for index in range(count):
            partner = mesh.twin[rim[_FIELDS * index + _OUTER]]
            if partner < 0:
                rim[_FIELDS * index + _OUTER] = partner

        backward = self._fill_side(0, right_count, rim[_FIELDS * right_count + _ORIGIN])
        forward = self._fill_side(right_count, count, rim[_ORIGIN])
        mesh.twin[forward] = backward
        mesh.twin[backward] = forward

        for index in range(count):
            inner = rim[_FIELDS * index + _INNER]
            outer = rim[_FIELDS * index + _OUTER]
            if outer < 0:
                outer = rim[_FIELDS * ~outer + _INNER]
            mesh.twin[inner] = outer
            mesh.twin[outer] = inner
            mesh.step[inner] = rim[_FIELDS * index + _STEP]
            mesh.leaving[mesh.origin[inner]] = inner
        return forward

    @cython.cfunc
    def _record_rim(self, edge: cython.int) -> cython.void:
        self._rim.push(self.mesh.origin[edge])
        self._rim.push(self.mesh.step[edge])
        self._rim.push(self.mesh.twin[edge])
        self._rim.push(edge)
        self._rim.push(NONE)

    @cython.cfunc
    def _fill_side(self, first: cython.int, end: cython.int, last_vertex: cython.int) -> cython.int:
        """Triangulates the rim records `first:end`, and returns the half-edge that closes them.

        Every vertex of a cavity sees its base, so each left turn on the way round is an ear.
        """
        mesh = self.mesh
        rim = self._rim.view()
        chain = self._chain
        chain.size = 0
        for record in range(first, end):
            vertex = last_vertex if record + 1 == end else rim[_FIELDS * (record + 1) + _ORIGIN]
            chain.push(record)
            while chain.size > 1:
                before, last = chain.items[chain.size - 2], chain.items[chain.size - 1]
                a, b = rim[_FIELDS * before + _ORIGIN], rim[_FIELDS * last + _ORIGIN]
                if mesh.points.turn(a, b, vertex) <= 0:
                    break
                base = 3 * self._slots.pop()
                mesh.origin[base], mesh.origin[base + 1], mesh.origin[base + 2] = a, b, vertex
                mesh.step[base] = mesh.step[base + 1] = mesh.step[base + 2] = 0
                for corner in range(2):
                    field = _FIELDS * (last if corner else before)
                    ear = rim[field + _EAR]
                    self._link(base + corner, ~(field + _INNER) if ear == NONE else ear)
                    self._pending.push(base + corner)
                self._link(base + 2, ~(_FIELDS * before + _EAR))
                chain.size -= 1
                self._flip_to_delaunay()
        return rim[_FIELDS * first + _EAR]

    @cython.cfunc
    def _link(self, edge: cython.int, twin: cython.int) -> cython.void:
        """A negative twin is ~(the field of `_rim` that tracks the edge through flips)."""
        self.mesh.twin[edge] = twin
        if twin >= 0:
            self.mesh.twin[twin] = edge
        else:
            self._rim.items[~twin] = edge

    @cython.cfunc
    def _flip_to_delaunay(self) -> cython.void:
        """Lawson's flips, from the pending edges. Edges with a negative twin stay."""
        mesh = self.mesh
        while self._pending.size > 0:
            poll()
            edge = self._pending.pop()
            twin = mesh.twin[edge]
            if twin < 0:
                continue
            near, far = preceding(edge), preceding(twin)
            apex, other = mesh.origin[near], mesh.origin[far]
            if mesh.points.encircle(mesh.origin[edge], mesh.origin[twin], apex, other):
                mesh.origin[edge], mesh.origin[twin] = other, apex
                beyond_near, beyond_far = mesh.twin[near], mesh.twin[far]
                self._link(edge, beyond_far)
                self._link(twin, beyond_near)
                self._link(near, far)
                self._pending.push(edge)
                self._pending.push(following(edge))
                self._pending.push(twin)
                self._pending.push(following(twin))
