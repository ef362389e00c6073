"""Counts small parts, and finds the small holes that are empty once the small parts have gone."""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON
from pg_generalize._kernels.simplify.layer.covers import UNCOVERED
from pg_generalize._kernels.simplify.layer.members import OWN, Members
from pg_generalize._kernels.simplify.layer.overlay import LayerOverlay
from pg_generalize._kernels.simplify.layer.retracing import Retracer

# A given ring's area is rounded in another way than the one that decides.
_MARGIN: Final = 1.000001


@cython.cfunc
def part_area(members: Members, part: cython.int) -> float:
    shapes = members.shapes
    if members.is_cut(part):
        return INFINITY
    area = members.ring_area(shapes, shapes.part_start(part))
    for ring in range(shapes.part_start(part) + 1, shapes.part_stop(part)):
        area -= members.ring_area(shapes, ring)
    return max(area, 0.0)


@cython.cfunc
def small_part_count(members: Members, min_area: float, keep_members: cython.bint) -> cython.int:
    """Those of OWN members, less the one that each may keep."""
    shapes, total = members.shapes, 0
    for member in range(members.count):
        small = 0
        for part in range(members.first_part(member), members.first_part(member + 1)):
            if shapes.part_kinds.items[part] == POLYGON and members.role(member) == OWN:
                small += part_area(members, part) < min_area
        total += small - 1 if keep_members and small > 0 else small
    return total


@cython.cfunc
def has_small_hole_or_part(
    members: Members, min_area: float, keep_members: cython.bint
) -> cython.bint:
    """Whether an OWN member may have something to lose. This spares the overlay."""
    shapes = members.shapes
    for part in range(shapes.part_kinds.size):
        member = members.member_of.items[shapes.part_start(part)]
        if shapes.part_kinds.items[part] != POLYGON or members.role(member) != OWN:
            continue
        for ring in range(shapes.part_start(part) + 1, shapes.part_stop(part)):
            if members.ring_area(shapes, ring) < min_area * _MARGIN:
                return True
        is_alone: cython.bint = members.first_part(member + 1) - members.first_part(member) == 1
        if not (keep_members and is_alone) and part_area(members, part) < min_area * _MARGIN:
            return True
    return False


@cython.cfunc
def mark_small_holes(
    overlay: LayerOverlay, owners: Ints, min_area: float, is_changed: Flags
) -> cython.void:
    """Marks the OWN members with a small hole that may be empty, so that they are traced."""
    members, shapes = overlay.layer.members, overlay.layer.members.shapes
    for part in range(shapes.part_kinds.size):
        for ring in range(shapes.part_start(part) + 1, shapes.part_stop(part)):
            member, piece = members.member_of.items[ring], overlay.first_pieces[ring]
            if members.role(member) != OWN or members.ring_area(shapes, ring) >= min_area * _MARGIN:
                continue
            if piece == overlay.first_pieces[ring + 1] or not _is_taken(
                overlay, owners, overlay.mesh.neighbour(overlay.edges.items[piece]), NONE
            ):
                is_changed[member] = True


@cython.cfunc
def close_small_holes(retracer: Retracer, owners: Ints, min_area: float) -> cython.void:
    traced, inside = retracer.traced, IntList()
    reached = new_flags(retracer.overlay.mesh.triangle_count)
    for member in range(retracer.members.count):
        for part in range(retracer.first_parts[member], retracer.first_parts[member + 1]):
            for ring in range(traced.part_start(part) + 1, traced.part_stop(part)):
                if retracer.members.ring_area(traced, ring) < min_area:
                    is_empty = _is_empty(retracer, owners, member, ring, reached, inside)
                    retracer.is_closed[ring] = is_empty
                    while inside.size > 0:
                        reached[inside.pop()] = False


@cython.cfunc
def _is_empty(
    retracer: Retracer,
    owners: Ints,
    member: cython.int,
    ring: cython.int,
    reached: Flags,
    inside: IntList,
) -> cython.bint:
    """Whether nothing is in a hole. A window shows that only if the rim is or was OWN."""
    overlay, mesh, first = retracer.overlay, retracer.overlay.mesh, retracer.traced.path_start(ring)
    seed = mesh.neighbour(mesh.find_edge(retracer.vertex(first), retracer.vertex(first + 1)))
    if _is_taken(overlay, owners, seed, NONE):
        return False
    inside.push(seed)
    reached[seed] = True
    done = rim_count = 0
    while done < inside.size:
        poll()
        for edge in range(3 * inside.items[done], 3 * inside.items[done] + 3):
            other = mesh.neighbour(edge)
            if _is_taken(overlay, owners, other, member):
                rim_count += 1
                if retracer.members.role(member) != OWN and not _was_own(retracer, other):
                    return False
            elif _is_taken(overlay, owners, other, NONE):
                return False
            elif not reached[other]:
                reached[other] = True
                inside.push(other)
        done += 1
    return rim_count == retracer.traced.path_stop(ring) - 1 - first  # More are an island's.


@cython.cfunc
def _is_taken(
    overlay: LayerOverlay, owners: Ints, triangle: cython.int, member: cython.int
) -> cython.bint:
    """Whether a member gets the triangle, or with NONE whether any does."""
    cover = overlay.cover_of[triangle]
    while cover != UNCOVERED:
        owner = owners[overlay.covers.firsts.items[cover]]
        if owner != NONE and member in (NONE, owner):
            return True
        cover = overlay.covers.rests.items[cover]
    return False


@cython.cfunc
def _was_own(retracer: Retracer, triangle: cython.int) -> cython.bint:
    overlay = retracer.overlay
    cover = overlay.cover_of[triangle]
    while cover != UNCOVERED:
        if overlay.layer.role_of(overlay.covers.firsts.items[cover]) == OWN:
            return True
        cover = overlay.covers.rests.items[cover]
    return False
