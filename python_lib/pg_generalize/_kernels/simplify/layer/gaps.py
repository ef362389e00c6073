"""Closes the narrow gaps and overlaps between neighbours.

The parts take turns, the largest first. Each gives up its side of the overlaps and fills the gaps
beside it, so a border ends up where the smaller neighbour had it, and no vertex moves. A part only
gains or loses triangles that are within `snap` of its given rings, and only loses those within
`snap` of what it keeps. What one part cannot do is left to the other.

Only OWN members take a turn, so over a pass each member changes once.
"""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, preceding, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.simplify.layer.covers import UNCOVERED
from pg_generalize._kernels.simplify.layer.crumbs import CrumbSweeper
from pg_generalize._kernels.simplify.layer.line_joining import join_lines
from pg_generalize._kernels.simplify.layer.members import OWN, PENDING, Members
from pg_generalize._kernels.simplify.layer.overlay import LayerOverlay
from pg_generalize._kernels.simplify.layer.retracing import Retracer
from pg_generalize._kernels.simplify.layer.seams import NearnessTest, find_seams
from pg_generalize._kernels.simplify.layer.segment_index import LayerSegments


@cython.cfunc
def close_gaps(members: Members, snap: float) -> Members:
    if snap <= 0:
        return members
    return join_lines(_close_seams(members, snap), snap)


@cython.cfunc
def _close_seams(members: Members, snap: float) -> Members:
    layer = LayerSegments(members, False)
    if layer.linework.starts.size == 0 or members.filled_count < 2:
        return members
    overlay = LayerOverlay(layer, snap)
    is_changed = _SeamCloser(overlay, snap).close_all()
    layer.linework = Linework(0, 0)  # Frees it.
    return Retracer(overlay, layer.member_of, is_changed).new_members(False)


@cython.final
@cython.cclass
class _SeamCloser:
    overlay: LayerOverlay
    test: NearnessTest
    sweeper: CrumbSweeper
    in_seam: Flags  # For each triangle, as are the next two.
    given_covers: Ints
    marks: Ints  # The last `mark` that it got.
    mark: cython.int
    visitors: Ints  # For each vertex, 1 + the last part that found it on its rings.
    is_awaited: Flags  # For each vertex, whether it is on a ring of a PENDING member.
    is_changed: Flags  # For each member.
    is_last_round: cython.bint  # What is left is closed even if that splits a part or makes a spur.
    stack: IntList
    found: IntList  # The triangles that the part at hand may give up.
    peeled: IntList  # Those that it gave up in the first round.

    def __init__(self, overlay: LayerOverlay, snap: float) -> None:
        mesh, layer = overlay.mesh, overlay.layer
        self.overlay = overlay
        self.test = NearnessTest(overlay, layer.linework, snap)
        self.in_seam = find_seams(overlay, self.test)
        self.given_covers = new_ints(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            self.given_covers[triangle] = overlay.cover_of[triangle]
        self.marks, self.mark = new_ints(mesh.triangle_count), 0
        self.visitors, self.is_awaited = new_ints(mesh.points.count), new_flags(mesh.points.count)
        for piece in range(overlay.edges.size):
            if layer.role_of(overlay.part_of(piece)) == PENDING:
                self.is_awaited[mesh.origin[overlay.edges.items[piece]]] = True
        self.is_changed = new_flags(layer.members.count)
        self.sweeper = CrumbSweeper(self.test, self.given_covers, self.is_changed)
        self.stack, self.found, self.peeled = IntList(), IntList(), IntList()

    @cython.cfunc
    def close_all(self) -> Flags:
        overlay, heap = self.overlay, MinHeap()
        for round_number in range(2):
            self.is_last_round = round_number == 1
            for rank in range(overlay.parts.size):
                part = overlay.parts.items[rank]
                if overlay.layer.role_of(part) == OWN:
                    heap.push(part, -overlay.areas[part])
            while not heap.is_empty():
                part = heap.pop()
                self.leave_overlaps(part)
                self.fill_gaps(part)
        for rank in range(overlay.parts.size):
            if self.sweeper.is_split[overlay.parts.items[rank]]:
                self.sweeper.sweep(overlay.parts.items[rank], IntList())
        return self.is_changed

    @cython.cfunc
    def toggle(self, triangle: cython.int, part: cython.int) -> cython.void:
        overlay = self.overlay
        overlay.cover_of[triangle] = overlay.covers.toggled(overlay.cover_of[triangle], part)
        self.is_changed[overlay.layer.member_of[part]] = True

    @cython.cfunc
    def fill_gaps(self, part: cython.int) -> cython.void:
        overlay, mesh, stack = self.overlay, self.overlay.mesh, self.stack
        self.mark += 1
        first, end = overlay.pieces_of(part)
        for piece in range(first, end):
            edge = overlay.edges.items[piece]
            self.visitors[mesh.origin[edge]] = part + 1
            if self.in_seam[mesh.neighbour(edge)] and overlay.is_left_of(part, edge):
                stack.push(mesh.neighbour(edge))
        while stack.size > 0:
            poll()
            triangle = stack.pop()
            if self.marks[triangle] == self.mark or self.given_covers[triangle] != UNCOVERED:
                continue
            self.marks[triangle] = self.mark
            if overlay.cover_of[triangle] == UNCOVERED and self.may_fill(triangle, part):
                self.toggle(triangle, part)
            if overlay.cover_of[triangle] == part + 1:
                for edge in range(3 * triangle, 3 * triangle + 3):
                    if self.in_seam[mesh.neighbour(edge)]:
                        stack.push(mesh.neighbour(edge))

    @cython.cfunc
    def may_fill(self, triangle: cython.int, part: cython.int) -> cython.bint:
        """A triangle that the part does not touch would be a spur between two others."""
        touches: cython.bint = False
        is_awaited: cython.bint = False
        for edge in range(3 * triangle, 3 * triangle + 3):
            vertex = self.overlay.mesh.origin[edge]
            touches = touches or self.visitors[vertex] == part + 1
            is_awaited = is_awaited or self.is_awaited[vertex] != 0
        if not touches and (is_awaited or not self.is_last_round):
            return False
        return self.test.is_near(triangle, part)

    @cython.cfunc
    def leave_overlaps(self, part: cython.int) -> cython.void:
        """Peels triangles off from the outside."""
        mesh, found, stack = self.overlay.mesh, self.found, self.stack
        self.find_overlaps(part)
        if found.size == 0:
            return
        if not self.is_last_round:
            self.sweeper.sweep(part, found)
        kept = NearnessTest(self.overlay, self.inner_edges(part), self.test.reach)
        self.mark += 1
        for rank in range(found.size):
            if kept.is_near(found.items[rank], NONE):
                self.marks[found.items[rank]] = self.mark
                stack.push(found.items[rank])
        while stack.size > 0:
            triangle = stack.pop()
            if self.marks[triangle] == self.mark and self.may_peel(triangle, part):
                self.marks[triangle] = 0
                self.toggle(triangle, part)
                for edge in range(3 * triangle, 3 * triangle + 3):
                    stack.push(mesh.neighbour(edge))

    @cython.cfunc
    def find_overlaps(self, part: cython.int) -> cython.void:
        """Sets `found` to the part's triangles in narrow overlaps along its rings."""
        overlay, stack, covers = self.overlay, self.stack, self.overlay.covers
        self.mark += 1
        self.found.size = self.peeled.size = 0
        first, end = overlay.pieces_of(part)
        for piece in range(first, end):
            stack.push(triangle_of(overlay.edges.items[piece]))
        while stack.size > 0:
            poll()
            triangle = stack.pop()
            if not self.in_seam[triangle] or self.marks[triangle] == self.mark:
                continue
            self.marks[triangle] = self.mark
            if not covers.has(self.given_covers[triangle], part):
                continue
            cover = overlay.cover_of[triangle]
            if covers.has(cover, part):
                if not (covers.is_overlap(cover) and self.is_narrow(triangle, part)):
                    continue
                self.found.push(triangle)
            else:
                self.peeled.push(triangle)
            for edge in range(3 * triangle, 3 * triangle + 3):
                stack.push(overlay.mesh.neighbour(edge))

    @cython.cfunc
    def is_narrow(self, triangle: cython.int, part: cython.int) -> cython.bint:
        """Whether an overlap of a seam is near the rings of this part and of another in it."""
        covers = self.overlay.covers
        if not covers.is_overlap(covers.rests.items[self.given_covers[triangle]]):
            return True  # There are only two.
        return self.test.is_near(triangle, part) and self.test.is_between(triangle)

    @cython.cfunc
    def inner_edges(self, part: cython.int) -> Linework:
        """Those between the part's seams and the rest of it."""
        mesh, found = self.overlay.mesh, self.found
        self.mark += 1
        for rank in range(found.size):
            self.marks[found.items[rank]] = self.mark
        edges = Linework(0, 0)
        edges.points = mesh.points
        for rank in range(found.size + self.peeled.size):
            triangle = (
                self.peeled.items[rank - found.size] if rank >= found.size else found.items[rank]
            )
            for edge in range(3 * triangle, 3 * triangle + 3):
                is_found: cython.bint = self.marks[mesh.neighbour(edge)] == self.mark
                if not is_found and self.overlay.is_left_of(part, mesh.twin[edge]):
                    edges.add_segment(mesh.origin[edge], mesh.target(edge))
        return edges

    @cython.cfunc
    def may_peel(self, triangle: cython.int, part: cython.int) -> cython.bint:
        """Whether a triangle is at the part's edge, and the part stays in one piece without it."""
        overlay, mesh = self.overlay, self.overlay.mesh
        outer_count = outer = 0
        for edge in range(3 * triangle, 3 * triangle + 3):
            if not overlay.is_left_of(part, mesh.twin[edge]):
                outer_count, outer = outer_count + 1, edge
        if outer_count == 0:
            return False
        if outer_count == 2 or (outer_count == 1 and self.is_inner(preceding(outer), part)):
            return True
        if not self.is_last_round or self.is_pending(triangle):
            return False
        self.sweeper.is_split[part] = True
        return True

    @cython.cfunc
    def is_inner(self, leaving: cython.int, part: cython.int) -> cython.bint:
        """Whether the part covers all around the origin of a half-edge."""
        edge = leaving
        while self.overlay.is_left_of(part, edge):
            self.overlay.layer.work.spend(1)
            edge = self.overlay.mesh.twin[preceding(edge)]
            if edge == leaving:
                return True
        return False

    @cython.cfunc
    def is_pending(self, triangle: cython.int) -> cython.bint:
        """Whether a member that covers the triangle has its turn still to come."""
        covers, cover = self.overlay.covers, self.overlay.cover_of[triangle]
        while cover != UNCOVERED:
            if self.overlay.layer.role_of(covers.firsts.items[cover]) == PENDING:
                return True
            cover = covers.rests.items[cover]
        return False
