"""Writes the members of an overlay whose triangles have changed hands.

A member that has gained or lost a triangle is traced anew. Any other only gains the vertices that
an OWN member has on its edges. What noding added is left out again wherever no ring turns.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_pieces
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key
from pg_generalize._kernels.simplify.layer.covers import UNCOVERED
from pg_generalize._kernels.simplify.layer.members import OWN, Members, copy_point
from pg_generalize._kernels.simplify.layer.overlay import LayerOverlay
from pg_generalize._kernels.simplify.layer.segment_index import NearSegments, gap_to
from pg_generalize._kernels.simplify.layer.tidying import tidied


@cython.final
@cython.cclass
class Retracer:
    overlay: LayerOverlay
    members: Members
    is_changed: Flags  # For each member.
    traced: Geometry  # The polygons of the changed members. A point's one extra is its mesh vertex.
    first_parts: Ints  # For each member and one more, its first in `traced`.
    is_closed: Flags  # For each traced ring, whether it is a hole to leave out.
    _is_kept: Flags  # For each mesh vertex, whether all rings that pass it get it.
    _source_at: Ints  # For each mesh vertex, the last given vertex that was seen there.
    _first: cython.int  # The current member's given vertices are `_first:_end`.
    _end: cython.int
    _own_edges: NearSegments | None  # Of the current member, once they are needed.

    def __init__(self, overlay: LayerOverlay, owners: Ints, is_changed: Flags) -> None:
        """`owners` has the member that gets each part's triangles, or NONE."""
        self.overlay, self.members = overlay, overlay.layer.members
        self.is_changed = is_changed
        self._trace(owners)
        self.is_closed = new_flags(self.traced.path_count())

    @cython.cfunc
    def _trace(self, owners: Ints) -> cython.void:
        mesh = self.overlay.mesh
        triangles, starts = IntList(), IntList()
        self._list_polygons(owners, triangles, starts)
        mesh.points.extras, mesh.points.extra_count = new_floats(mesh.points.count), 1
        for vertex in range(mesh.points.count):
            mesh.points.extras[vertex] = vertex
        self.traced = Geometry(MULTI_POLYGON, 0, False, True, triangles.size + 3 * starts.size)
        add_pieces(self.traced, Region(mesh, new_flags(0)), triangles.view(), starts.view())
        mesh.points.extras, mesh.points.extra_count = new_floats(0), 0

    @cython.cfunc
    def _list_polygons(self, owners: Ints, triangles: IntList, starts: IntList) -> cython.void:
        """Lists the changed members' triangles, in runs that are joined by edges."""
        overlay, mesh = self.overlay, self.overlay.mesh
        given, takers = IntList(), IntList()
        for triangle in range(mesh.triangle_count):
            cover = overlay.cover_of[triangle]
            while cover != UNCOVERED:
                poll()
                taker = owners[overlay.covers.firsts.items[cover]]
                if taker != NONE and self.is_changed[taker]:
                    given.push(triangle)
                    takers.push(taker)
                cover = overlay.covers.rests.items[cover]
        sort_by_key(given.view(), takers.view())
        inside, reached = new_flags(mesh.triangle_count), new_flags(mesh.triangle_count)
        polygon = IntList()
        self.first_parts = new_ints(self.members.count + 1)
        triangles.items = new_ints(given.size)
        starts.push(0)
        end = 0
        for member in range(self.members.count):
            first = end
            while end < given.size and takers.items[end] == member:
                inside[given.items[end]] = True
                end += 1
            for rank in range(first, end):
                if not reached[given.items[rank]]:
                    mesh.flood(given.items[rank], inside, True, reached, polygon)
                    for index in range(polygon.size):
                        triangles.push(polygon.items[index])
                    starts.push(triangles.size)
            for rank in range(first, end):
                inside[given.items[rank]] = reached[given.items[rank]] = False
            self.first_parts[member + 1] = starts.size - 1

    @cython.cfunc
    def vertex(self, point: cython.int) -> cython.int:
        """The mesh vertex of a traced point."""
        return cython.cast(cython.int, self.traced.points.extras[point])

    @cython.cfunc
    def new_members(self, may_vanish: cython.bint) -> Members:
        old = self.members
        self._source_at = new_ints(self.overlay.mesh.points.count)
        self._choose_vertices()
        members = old.successor()
        for member in range(old.count):
            self._enter(member)
            polygons: Geometry | None = None
            if not self.is_changed[member]:
                polygons = self._with_junctions(member)
            elif may_vanish or self.first_parts[member] < self.first_parts[member + 1]:
                polygons = self._from_triangles(member)
            _add_version(old, member, polygons, members)
        return members

    @cython.cfunc
    def _enter(self, member: cython.int) -> cython.void:
        """Makes a member the current one."""
        members, shapes = self.members, self.members.shapes
        self._first = shapes.first_point(members.first_part(member))
        self._end = shapes.first_point(members.first_part(member + 1))
        self._own_edges = None
        for source in range(self._end - 1, self._first - 1, -1):
            poll()
            if shapes.part_kinds.items[self.overlay.layer.part_of[source]] == POLYGON:
                self._source_at[self.overlay.vertex_of[source]] = source + 1

    @cython.cfunc
    def _own_source(self, vertex: cython.int) -> cython.int:
        """The current member's first given vertex at a mesh vertex, or NONE."""
        source = self._source_at[vertex] - 1
        return source if self._first <= source < self._end else NONE

    @cython.cfunc
    def _is_written(self, vertex: cython.int) -> cython.bint:
        return self._is_kept[vertex] != 0 or self._own_source(vertex) != NONE

    @cython.cfunc
    def _choose_vertices(self) -> cython.void:
        overlay, mesh, traced = self.overlay, self.overlay.mesh, self.traced
        is_given = new_flags(mesh.points.count)
        self._is_kept = new_flags(mesh.points.count)
        for piece in range(overlay.edges.size):
            is_given[overlay.vertex_of[overlay.sources.items[piece]]] = True
        for piece in range(overlay.edges.size):
            member = overlay.layer.member_at(overlay.sources.items[piece])
            if self.members.role(member) == OWN:
                vertex = mesh.origin[overlay.edges.items[piece]]
                self._is_kept[vertex] = is_given[vertex]
        for member in range(self.members.count):
            if self.members.role(member) == OWN:
                first = traced.first_point(self.first_parts[member])
                for point in range(first, traced.first_point(self.first_parts[member + 1])):
                    self._is_kept[self.vertex(point)] = is_given[self.vertex(point)]
        turns = IntList()
        for member in range(self.members.count):
            if self.is_changed[member]:
                self._enter(member)
                shell = traced.part_start(self.first_parts[member])
                for ring in range(shell, traced.part_start(self.first_parts[member + 1])):
                    self._find_turns(ring, turns)
        for rank in range(turns.size):
            self._is_kept[turns.items[rank]] = True

    @cython.cfunc
    def _find_turns(self, ring: cython.int, turns: IntList) -> cython.void:
        """Adds the vertices that noding made and that the ring needs."""
        first = self.traced.path_start(ring)
        count = self.traced.path_stop(ring) - 1 - first
        start = 0
        while start < count and not self._is_written(self.vertex(first + start)):
            start += 1
        if start == count:
            turns.push(self.vertex(first))
        run = IntList(4)
        for step in range(count + 1):
            poll()
            run.push(first + (start + step) % count)
            if step == count or self._is_written(self.vertex(run.items[run.size - 1])):
                if run.size > 2:
                    self._split_run(run, turns)
                run.items[0], run.size = run.items[run.size - 1], 1

    @cython.cfunc
    def _split_run(self, run: IntList, turns: IntList) -> cython.void:
        """Douglas and Peucker's method on some traced points, at the size of rounding."""
        points, ends = self.traced.points, IntList(4)
        ends.push(run.size - 1)
        first = 0
        while ends.size > 0:
            last, farthest = ends.items[ends.size - 1], NONE
            largest: float = 4 * self.overlay.rounding * self.overlay.rounding
            self.overlay.layer.work.spend(last - first)
            for rank in range(first + 1, last):
                x, y = points.x[run.items[rank]], points.y[run.items[rank]]
                gap = gap_to(points, run.items[first], run.items[last], x, y)
                if gap > largest:
                    farthest, largest = rank, gap
            if farthest == NONE:
                first = ends.pop()
            else:
                ends.push(farthest)
                turns.push(self.vertex(run.items[farthest]))

    @cython.cfunc
    def _with_junctions(self, member: cython.int) -> Geometry | None:
        """The member's polygons with the kept vertices on their edges. None if they gain none."""
        members, shapes = self.members, self.members.shapes
        polygons = members.blank(member)
        has_gained: cython.bint = False
        for part in range(members.first_part(member), members.first_part(member + 1)):
            if shapes.part_kinds.items[part] == POLYGON:
                for path in range(shapes.part_start(part), shapes.part_stop(part)):
                    has_gained = self._add_given_ring(path, polygons.points) or has_gained
                    polygons.end_path()
                polygons.end_part(POLYGON)
        checked: Geometry | None = valid_or_none(polygons) if has_gained else None
        if checked is None or checked.part_kinds.size != polygons.part_kinds.size:
            return None  # A junction must not pinch off a hair.
        return checked

    @cython.cfunc
    def _add_given_ring(self, path: cython.int, points: Points) -> cython.bint:
        overlay, mesh, shapes = self.overlay, self.overlay.mesh, self.members.shapes
        piece, end = overlay.first_pieces[path], overlay.first_pieces[path + 1]
        is_forward: cython.bint = self.members.area_sides.items[path] > 0
        has_gained: cython.bint = False
        for source in range(shapes.path_start(path), shapes.path_stop(path)):
            added = copy_point(shapes.points, source, points)
            vertex = overlay.vertex_of[source]
            x, y = mesh.points.x[vertex], mesh.points.y[vertex]
            if self._is_kept[vertex] and (x != points.x[added] or y != points.y[added]):
                points.x[added], points.y[added], has_gained = x, y, True
            while piece < end and overlay.sources.items[piece] == source:
                edge = overlay.edges.items[piece]
                vertex = mesh.origin[edge] if is_forward else mesh.target(edge)
                if self._is_kept[vertex] and vertex != overlay.vertex_of[source]:
                    added = points.add(mesh.points.x[vertex], mesh.points.y[vertex])
                    take_extras(points, added, shapes.points, source)
                    has_gained = True
                piece += 1
        return has_gained

    @cython.cfunc
    def _from_triangles(self, member: cython.int) -> Geometry:
        """Leaving vertices out moves edges by rounding. If that does harm, they all stay."""
        polygons = self._traced_polygons(member, False)
        first, end = self.first_parts[member], self.first_parts[member + 1]
        if polygons.points.count == self.traced.first_point(end) - self.traced.first_point(first):
            return polygons
        checked: Geometry | None = valid_or_none(polygons)
        return self._traced_polygons(member, True) if checked is None else checked

    @cython.cfunc
    def _traced_polygons(self, member: cython.int, keeps_all: cython.bint) -> Geometry:
        """Parts and holes are in the order of their earliest given vertex, and start there."""
        traced, polygons = self.traced, self.members.blank(member)
        first = self.first_parts[member]
        parts = identity(self.first_parts[member + 1] - first)
        keys = new_ints(len(parts))
        for rank in range(len(parts)):
            keys[rank] = self._earliest(traced.part_start(first + rank))[0]
        sort_by_key(parts, keys)
        for rank in range(len(parts)):
            shell = traced.part_start(first + parts[rank])
            rings = identity(traced.part_stop(first + parts[rank]) - shell)
            keys = new_ints(len(rings))
            for index in range(1, len(rings)):
                keys[index] = self._earliest(shell + index)[0]
            sort_by_key(rings, keys)
            for index in range(len(rings)):
                if not self.is_closed[shell + rings[index]]:
                    self._add_traced_ring(shell + rings[index], keeps_all, polygons)
            polygons.end_part(POLYGON)
        return polygons

    @cython.cfunc
    def _earliest(self, ring: cython.int) -> tuple[cython.int, cython.int]:
        """The first given vertex on a traced ring, or else `_end`, and its point there."""
        earliest, start = self._end, self.traced.path_start(ring)
        for point in range(self.traced.path_start(ring), self.traced.path_stop(ring) - 1):
            source = self._own_source(self.vertex(point))
            if source != NONE and source < earliest:
                earliest, start = source, point
        return earliest, start

    @cython.cfunc
    def _add_traced_ring(
        self, ring: cython.int, keeps_all: cython.bint, polygons: Geometry
    ) -> cython.void:
        traced, points, shapes = self.traced, polygons.points, self.members.shapes
        first = traced.path_start(ring)
        count = traced.path_stop(ring) - 1 - first
        source, start = self._earliest(ring)
        shell = shapes.part_start(self.overlay.layer.part_of[min(source, self._end - 1)])
        step = -1 if self.members.area_sides.items[shell] < 0 else 1
        head = points.count
        for index in range(count):
            poll()
            point = first + (start - first + count + step * index) % count
            if keeps_all or self._is_written(self.vertex(point)):
                added = points.add(traced.points.x[point], traced.points.y[point])
                if points.extra_count > 0:
                    before = point - 1 if point > first else first + count - 1
                    take_extras(points, added, shapes.points, self._donor(before, point, polygons))
        points.add_copy(points, head)
        polygons.end_path()

    @cython.cfunc
    def _donor(self, before: cython.int, point: cython.int, polygons: Geometry) -> cython.int:
        """The given segment whose Z and M a traced point takes.

        That is the member's own there, or else that of a part that it took, or else its nearest.
        """
        overlay, mesh, vertex = self.overlay, self.overlay.mesh, self.vertex(point)
        taken = NONE
        for is_incoming in range(2):
            if is_incoming:
                edge = mesh.find_edge(self.vertex(before), vertex)
            else:
                edge = mesh.find_edge(vertex, self.vertex(point + 1))
            piece = overlay.first_piece(edge)
            while piece != NONE:
                source = overlay.sources.items[piece]
                if self._first <= source < self._end:
                    return source
                if taken == NONE:
                    taken = source
                piece = overlay.next_piece(piece)
        if taken != NONE and self._own_source(vertex) == NONE:
            donor = self.members.blank(overlay.layer.member_at(taken))
            if donor.has_z == polygons.has_z and donor.has_m == polygons.has_m:
                return taken
        return self._nearest_own(vertex, mesh.length(edge))

    @cython.cfunc
    def _nearest_own(self, vertex: cython.int, scale: float) -> cython.int:
        overlay, index = self.overlay, self._own_edges
        if index is None:
            shapes, linework = self.members.shapes, Linework(0, 0)
            linework.points = shapes.points
            for part in range(
                overlay.layer.part_of[self._first], overlay.layer.part_of[self._end - 1] + 1
            ):
                for path in range(shapes.part_start(part), shapes.part_stop(part)):
                    for source in range(shapes.path_start(path), shapes.path_stop(path) - 1):
                        linework.add_segment(source, source + 1)
            index = self._own_edges = NearSegments(linework, overlay.layer.work)
        x, y = overlay.mesh.points.x[vertex], overlay.mesh.points.y[vertex]
        near = IntList()
        reach: float = max(scale / 16, overlay.rounding)
        while near.size == 0:
            index.find(x, y, reach, near)
            reach *= 2
        nearest = 0
        least: float = INFINITY
        for rank in range(near.size):
            gap = index.gap(near.items[rank], x, y)
            if gap < least:
                nearest, least = near.items[rank], gap
        return index.linework.starts.items[nearest]


@cython.cfunc
def take_extras(
    points: Points, point: cython.int, source: Points, segment: cython.int
) -> cython.void:
    """Gives a point the Z and M of the nearest point of a segment."""
    if points.extra_count > 0:
        t = source.nearest_t(segment, segment + 1, points.x[point], points.y[point])
        points.interpolate_extras(point, source, segment, segment + 1, t)


@cython.cfunc
def valid_or_none(polygons: Geometry) -> Geometry | None:
    """Tidied, or None if rounding has ruined them."""
    try:
        checked = tidied(polygons, "")
    except InvalidInputError:
        return None
    return checked if checked.part_kinds.size > 0 else None


@cython.cfunc
def _add_version(
    old: Members, member: cython.int, polygons: Geometry | None, members: Members
) -> cython.void:
    """Adds a member of `old` to `members`, with `polygons` in place of its own unless None."""
    if polygons is None or old.kinds.items[member] == 0:
        members.add_next_of(old)
        return
    shapes, shape = old.shapes, old.blank(member)
    is_placed: cython.bint = False
    for part in range(old.first_part(member), old.first_part(member + 1)):
        if shapes.part_kinds.items[part] != POLYGON:
            for path in range(shapes.part_start(part), shapes.part_stop(part)):
                for vertex in range(shapes.path_start(path), shapes.path_stop(path)):
                    copy_point(shapes.points, vertex, shape.points)
                shape.end_path()
            shape.end_part(shapes.part_kinds.items[part])
        elif not is_placed:
            is_placed = True
            for polygon in range(polygons.part_kinds.size):
                shape.add_part_copy(polygons, polygon)
    members.add(shape)
