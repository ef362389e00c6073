"""Writes each member from the simplified borders. Neighbours share x and y, but not Z and M."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.ewkb import write_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.draft import BorderDraft, undirected
from pg_generalize._kernels.simplify.layer.members import copy_point
from pg_generalize._kernels.simplify.layer.network import BorderNetwork

_Encoded = list[bytes | None]


@cython.cfunc
def release_points(network: BorderNetwork) -> cython.void:
    """Frees the members' points if the borders hold all that `write_members` needs."""
    members = network.members
    for path in range(members.area_sides.size):
        if members.area_sides.items[path] == 0 and members.member_of.items[path] != members.barrier:
            return
    if members.shapes.points.extra_count == 0:
        members.shapes.points = Points(0, 0)


@cython.cfunc
def write_members(network: BorderNetwork, draft: BorderDraft, geoms: _Encoded) -> _Encoded:
    """The members that are NULL or empty are taken from `geoms`."""
    members, shapes = network.members, network.members.shapes
    writer = _PathWriter(network, draft)
    results = list(geoms)
    for member in range(len(geoms)):
        poll()
        if members.kinds.items[member] == 0:
            continue
        result = members.blank(member)
        for part in range(members.first_part(member), members.first_part(member + 1)):
            for path in range(shapes.part_start(part), shapes.part_stop(part)):
                writer.write(path, result.points)
                result.end_path()
            result.end_part(shapes.part_kinds.items[part])
        results[member] = write_ewkb(result)
    return results


@cython.cfunc
def count_layer_points(network: BorderNetwork, links: IntList) -> cython.int:
    """As many as `write_members` would write, with so many links in each border."""
    members, shapes = network.members, network.members.shapes
    count = 0
    for path in range(shapes.path_count()):
        poll()
        if members.member_of.items[path] == members.barrier:
            break
        first, end = network.route_starts.items[path], network.route_starts.items[path + 1]
        count += 1 if first < end else min(shapes.path_stop(path) - shapes.path_start(path), 2)
        for rank in range(first, end):
            count += links.items[undirected(network.routes.items[rank])]
    return count


@cython.cfunc
def has_lost_vertices(
    network: BorderNetwork, draft: BorderDraft, member: cython.int
) -> cython.bint:
    """If not, its borders are as they were."""
    borders = network.borders
    for rank in range(network.first_route(member), network.first_route(member + 1)):
        poll()
        border = undirected(network.routes.items[rank])
        if draft.last(border) - draft.first(border) != borders.last(border) - borders.first(border):
            return True
    return False


@cython.final
@cython.cclass
class _PathWriter:
    network: BorderNetwork
    draft: BorderDraft
    stops: IntList  # The path's vertices, with only the first where it stands still.
    chain: Chain  # The path without its last vertex. A position is an index of `stops`.

    def __init__(self, network: BorderNetwork, draft: BorderDraft) -> None:
        self.network = network
        self.draft = draft
        self.stops = IntList()
        self.chain = Chain(16)

    @cython.cfunc
    def write(self, path: cython.int, points: Points) -> cython.void:
        """A ring starts at the vertex that stands for the earliest of its points."""
        shapes, chain = self.network.members.shapes, self.chain
        first, last = shapes.path_start(path), shapes.path_stop(path) - 1
        is_ring: cython.bint = self.network.members.area_sides.items[path] != 0
        self.follow(path, is_ring)
        if points.extra_count > 0:
            self.find_stops(first, last)
        start = 0
        for vertex in range(chain.count):
            if chain.position[vertex] < chain.position[start]:
                start = vertex
        head = points.count
        for step in range(chain.count):
            self.add_vertex((start + step) % chain.count, points)
        if not is_ring:
            if chain.count == 0 and first < last:
                copy_point(shapes.points, first, points)
            copy_point(shapes.points, last, points)
        elif chain.position[start] > 0 or points.extra_count == 0:
            points.add_copy(points, head)
        else:
            # The point that closes a ring has a Z and M of its own, if the start has stayed.
            added = copy_point(shapes.points, last, points)
            points.x[added], points.y[added] = points.x[head], points.y[head]

    @cython.cfunc
    def find_stops(self, first: cython.int, last: cython.int) -> cython.void:
        source = self.network.members.shapes.points
        self.stops.size = 0
        for vertex in range(first, last + 1):
            poll()
            if vertex == first or not source.coincide(vertex - 1, vertex):
                self.stops.push(vertex)

    @cython.cfunc
    def follow(self, path: cython.int, is_ring: cython.bint) -> cython.void:
        network, borders, draft, chain = self.network, self.network.borders, self.draft, self.chain
        source = draft.chain
        chain.count = 0
        stop = network.offsets.items[path]
        for rank in range(network.route_starts.items[path], network.route_starts.items[path + 1]):
            is_forward: cython.bint = network.routes.items[rank] >= 0
            border = undirected(network.routes.items[rank])
            first, last = draft.first(border), draft.last(border)
            for step in range(last - first):
                poll()
                if is_forward:
                    vertex = first + step
                    position = stop + (source.position[vertex] - borders.first(border))
                else:
                    vertex = last - step
                    position = stop + (borders.last(border) - source.position[vertex])
                chain.add(source.x[vertex], source.y[vertex], position)
            stop += borders.last(border) - borders.first(border)
        length = stop - network.offsets.items[path]
        for vertex in range(chain.count if is_ring else 0):
            if chain.position[vertex] >= length:
                chain.position[vertex] -= length

    @cython.cfunc
    def add_vertex(self, vertex: cython.int, points: Points) -> cython.void:
        poll()
        chain, source = self.chain, self.network.members.shapes.points
        added = points.add(chain.x[vertex], chain.y[vertex])
        if points.extra_count == 0:
            return
        stop = vertex_at_or_before(chain.position[vertex])
        t = chain.position[vertex] - stop
        before = after = self.stops.items[stop]
        if t > 0:
            after = self.stops.items[stop + 1]
            before = after - 1  # Where a line stands still, its segment leaves from the last point.
        points.interpolate_extras(added, source, before, after, t)
