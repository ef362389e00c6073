"""Gives small parts to their neighbours, and closes small holes.

The smallest part goes first, and one that has grown large enough by then stays. Only its own
borders are read, and what it joins has at least twice its area or is never read. So a border is
read about log(min_area / least area) times at most, however many parts are small.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON
from pg_generalize._kernels.simplify.layer.lone_members import find_lone_members
from pg_generalize._kernels.simplify.layer.matching import matching_reaches
from pg_generalize._kernels.simplify.layer.members import FINISHED, OWN, Members
from pg_generalize._kernels.simplify.layer.overlay import LayerOverlay
from pg_generalize._kernels.simplify.layer.retracing import Retracer
from pg_generalize._kernels.simplify.layer.segment_index import LayerSegments
from pg_generalize._kernels.simplify.layer.small_holes import (
    close_small_holes,
    has_small_hole_or_part,
    mark_small_holes,
    part_area,
    small_part_count,
)

# Of an area that is summed over a ring, relative to one summed over triangles.
_ROUNDING: Final = 1e-9
# Lone rings are set aside if they have at least one in so many vertices.
_WORTH_A_COPY: Final = 8


@cython.cfunc
def absorb_small_parts(members: Members, min_area: float, keep_members: cython.bint) -> Members:
    if min_area <= 0 or not has_small_hole_or_part(members, min_area, keep_members):
        return members
    is_lone = _find_lone_rings(members)
    if is_lone.size == 0:
        return _absorbed(members, min_area, keep_members)
    others = members.successor()
    for member in range(members.count):
        if is_lone.items[member]:
            others.end_like(members)
        else:
            others.add_next_of(members)
    if has_small_hole_or_part(others, min_area, keep_members):
        others = _absorbed(others, min_area, keep_members)
    return _with_lone_rings(others, members, is_lone, 0.0 if keep_members else min_area)


@cython.cfunc
def _find_lone_rings(members: Members) -> IntList:
    """For each member, whether it is one ring that needs no overlay. Empty if few are."""
    is_lone, shapes = find_lone_members(members, matching_reaches(members)[0]), members.shapes
    vertices: cython.longlong = 0
    for member in range(is_lone.size):
        path = members.first_path(member)
        is_lone.items[member] &= members.first_path(member + 1) == path + 1
        if is_lone.items[member]:
            vertices += shapes.path_stop(path) - shapes.path_start(path)
    return is_lone if _WORTH_A_COPY * vertices >= shapes.points.count else IntList()


@cython.cfunc
def _with_lone_rings(others: Members, given: Members, is_lone: IntList, min_area: float) -> Members:
    members = given.successor()
    for member in range(given.count):
        if not is_lone.items[member]:
            members.add_next_of(others)
        elif given.role(member) == OWN and part_area(given, given.first_part(member)) < min_area:
            members.end_like(given)
        else:
            members.add_next_of(given)
    return members


@cython.cfunc
def _absorbed(members: Members, min_area: float, keep_members: cython.bint) -> Members:
    """One round does it for a coverage. Parts that overlap can add up to less than their sum."""
    members = _absorbed_once(members, min_area, keep_members)
    left = small_part_count(members, min_area * (1 - _ROUNDING), keep_members)
    while left > 0:
        members = _absorbed_once(members, min_area, keep_members)
        before, left = left, small_part_count(members, min_area * (1 - _ROUNDING), keep_members)
        if left >= before:
            break
    return _without_specks(members, min_area) if members.roles.size > 0 else members


@cython.cfunc
def _without_specks(given: Members, min_area: float) -> Members:
    """Rounding can pinch a hair off a FINISHED member, which no later step would take."""
    members, kinds = given.successor(), given.shapes.part_kinds
    for member in range(given.count):
        first, end = given.first_part(member), given.first_part(member + 1)
        largest = 0.0
        for part in range(first, end if given.role(member) == FINISHED else first):
            if kinds.items[part] == POLYGON:
                largest = max(largest, min(part_area(given, part), min_area))
        for part in range(first, end):
            is_checked: cython.bint = largest > 0 and kinds.items[part] == POLYGON
            if not (is_checked and part_area(given, part) < _ROUNDING * largest):
                members.add_part_of(given, part)
        members.end_like(given)
    return members


@cython.cfunc
def _absorbed_once(members: Members, min_area: float, keep_members: cython.bint) -> Members:
    layer = LayerSegments(members, False)
    overlay = LayerOverlay(layer, 0.0)
    layer.linework = Linework(0, 0)  # Frees it.
    owners = _PartMerger(overlay, min_area, keep_members).merge_all()
    is_changed = new_flags(members.count)
    for part in range(len(owners)):
        if owners[part] != layer.member_of[part]:
            is_changed[layer.member_of[part]] = True
            if owners[part] != NONE:
                is_changed[owners[part]] = True
    mark_small_holes(overlay, owners, min_area, is_changed)
    retracer = Retracer(overlay, owners, is_changed)
    close_small_holes(retracer, owners, min_area)
    return retracer.new_members(not keep_members)


@cython.final
@cython.cclass
class _PartMerger:
    """A group is parts that have become one, and its root holds its values.

    A contact is a half-edge of a small part, with a part beyond it. Contact 0 ends a list.
    """

    overlay: LayerOverlay
    min_area: float
    groups: Groups
    owners: Ints  # For each group, as are the next five.
    areas: Floats
    is_kept: Flags  # It holds its member's largest part, or one that a seam has cut.
    heads: Ints  # Its first and last contact.
    tails: Ints
    tickets: Ints  # Its latest index in `queued`.
    edges: IntList  # For each contact, as are the next two.
    beyond: IntList
    nexts: IntList
    queued: IntList
    heap: MinHeap  # Of indices in `queued`, by area.
    shared: Floats  # For each member, the length of its border with the group at hand.
    met: IntList  # The groups beyond that group's contacts.

    def __init__(self, overlay: LayerOverlay, min_area: float, keep_members: cython.bint) -> None:
        count: cython.int = len(overlay.areas)
        self.overlay, self.min_area = overlay, min_area
        self.groups, self.owners, self.areas = Groups(count), new_ints(count), new_floats(count)
        for part in range(count):
            self.owners[part], self.areas[part] = overlay.layer.member_of[part], overlay.areas[part]
        self.is_kept, self.tickets = new_flags(count), new_ints(count)
        self.heads, self.tails = new_ints(count), new_ints(count)
        self.queued, self.met, self.heap = IntList(), IntList(), MinHeap()
        self.shared = new_floats(overlay.layer.members.count)
        if keep_members:
            self.keep_largest()
        for part in range(count):
            self.is_kept[part] |= overlay.layer.members.is_cut(part)
        self.find_contacts()

    @cython.cfunc
    def keep_largest(self) -> cython.void:
        largest = new_ints(len(self.shared))  # 1 + the part.
        for rank in range(self.overlay.parts.size):
            part = self.overlay.parts.items[rank]
            member = self.owners[part]
            if largest[member] == 0 or self.areas[part] > self.areas[largest[member] - 1]:
                largest[member] = part + 1
        for member in range(len(largest)):
            if largest[member] > 0:
                self.is_kept[largest[member] - 1] = True

    @cython.cfunc
    def must_go(self, group: cython.int) -> cython.bint:
        return (
            self.areas[group] < self.min_area
            and not self.is_kept[group]
            and self.overlay.layer.members.role(self.owners[group]) == OWN
        )

    @cython.cfunc
    def find_contacts(self) -> cython.void:
        """In the mesh's order, so that sums and ties do not depend on the members'."""
        overlay = self.overlay
        self.edges, self.beyond, self.nexts = IntList(), IntList(), IntList()
        self.new_contact(0, 0)
        for edge in range(3 * overlay.mesh.triangle_count):
            piece = overlay.first_piece(edge)
            while piece != NONE:
                part, piece = overlay.part_of(piece), overlay.next_piece(piece)
                other = overlay.first_piece(overlay.mesh.twin[edge]) if self.must_go(part) else NONE
                while other != NONE:
                    contact = self.new_contact(edge, overlay.part_of(other))
                    self.append(part, contact, contact)
                    other = overlay.next_piece(other)

    @cython.cfunc
    def new_contact(self, edge: cython.int, part: cython.int) -> cython.int:
        self.overlay.layer.work.spend(100)  # Stacked duplicates must not fill the memory.
        self.edges.push(edge)
        self.beyond.push(part)
        return self.nexts.push(0)

    @cython.cfunc
    def append(self, group: cython.int, head: cython.int, tail: cython.int) -> cython.void:
        if head == 0:
            return
        if self.heads[group] == 0:
            self.heads[group] = head
        else:
            self.nexts.items[self.tails[group]] = head
        self.tails[group] = tail

    @cython.cfunc
    def enqueue(self, group: cython.int) -> cython.void:
        if self.must_go(group):
            self.tickets[group] = self.queued.push(group)
            self.heap.push(self.tickets[group], self.areas[group])

    @cython.cfunc
    def merge_all(self) -> Ints:
        """For each part, the member that gets it, or NONE."""
        for rank in range(self.overlay.parts.size):
            self.enqueue(self.overlay.parts.items[rank])
        while not self.heap.is_empty():
            poll()
            ticket = self.heap.pop()
            group = self.queued.items[ticket]
            is_current: cython.bint = self.groups.find(group) == group
            if is_current and self.tickets[group] == ticket and self.must_go(group):
                self.give_away(group)
        for part in range(len(self.owners)):
            self.owners[part] = self.owners[self.groups.find(part)]
        return self.owners

    @cython.cfunc
    def give_away(self, group: cython.int) -> cython.void:
        """It joins all that the receiver has beside it."""
        self.measure_borders(group)
        receiver = self.owners[group] = self.best_neighbour()
        for rank in range(self.met.size):
            other = self.groups.find(self.met.items[rank])
            self.shared[self.owners[other]] = 0.0
            if other != group and self.owners[other] == receiver:
                group = self.join(group, other)
        if receiver != NONE:
            self.enqueue(group)

    @cython.cfunc
    def measure_borders(self, group: cython.int) -> cython.void:
        """Fills `shared` and `met`, and drops the contacts that are now inside the group."""
        contact, self.heads[group], self.met.size = self.heads[group], 0, 0
        while contact != 0:
            poll()
            later, self.nexts.items[contact] = self.nexts.items[contact], 0
            other = self.groups.find(self.beyond.items[contact])
            if other != group:
                self.append(group, contact, contact)
                self.met.push(other)
                length = self.overlay.mesh.length(self.edges.items[contact])
                self.shared[self.owners[other]] += length
            contact = later

    @cython.cfunc
    def best_neighbour(self) -> cython.int:
        """The member with the longest border, and among those the one with the largest group."""
        receiver = NONE
        longest = largest = -1.0
        for rank in range(self.met.size):
            other = self.met.items[rank]
            length = self.shared[self.owners[other]]
            if length > longest or (length == longest and self.areas[other] > largest):
                receiver, longest, largest = self.owners[other], length, self.areas[other]
        return receiver

    @cython.cfunc
    def join(self, group: cython.int, other: cython.int) -> cython.int:
        self.groups.join(group, other)
        self.append(group, self.heads[other], self.tails[other])
        root = self.groups.find(group)
        self.heads[root], self.tails[root] = self.heads[group], self.tails[group]
        self.areas[root] = self.areas[group] + self.areas[other]
        self.is_kept[root] = self.is_kept[group] | self.is_kept[other]
        return root
