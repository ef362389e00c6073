"""Writes each region as a polygon, with its class, its members and its class change."""

from __future__ import annotations

import cython

from pg_generalize._kernels.aggregation.labelling import Labelling
from pg_generalize._kernels.aggregation.subdivision import Subdivision
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.ewkb import write_ewkb, write_parts
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import COLLECTION, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_pieces
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key


@cython.final
@cython.cclass
class RegionRows:
    """The lists have one item for each region."""

    polygons: list[bytes]
    labels: list[int]
    members: list[list[int]]  # Counted from 0, in rising order.
    class_changes: list[float]
    _pieces: Subdivision
    _triangles: IntList  # Region i is `_triangles[_starts[i]:_starts[i + 1]]`.
    _starts: IntList

    def __init__(self, pieces: Subdivision, labelling: Labelling) -> None:
        self._pieces = pieces
        self.labels, self.members, self.class_changes = [], [], []
        self._triangles, self._starts = IntList(pieces.triangles.size), IntList()
        self._starts.push(0)
        order, regions = identity(pieces.count), new_ints(pieces.count)
        for piece in range(pieces.count):
            regions[piece] = labelling.region_of[piece]
        sort_by_key(order, regions)
        first = 0
        for end in range(1, pieces.count + 1):
            if end == pieces.count or regions[end] != regions[first]:
                self._add_region(order[first:end], labelling)
                first = end
        if pieces.members.shapes.points.extra_count == 0:
            self.polygons = write_parts(self._traced())
        else:
            self._write_with_extras()

    @cython.cfunc
    def _add_region(self, region: Ints, labelling: Labelling) -> cython.void:
        pieces, label = self._pieces, labelling.labels[region[0]]
        class_change = 0.0
        members: set[int] = set()
        for rank in range(len(region)):
            piece = region[rank]
            class_change += labelling.graph.class_change(piece, label)
            members.add(pieces.member_of.items[piece])
            for slot in range(pieces.starts.items[piece], pieces.starts.items[piece + 1]):
                poll()
                self._triangles.push(pieces.triangles.items[slot])
        self._starts.push(self._triangles.size)
        self.labels.append(label)
        self.members.append(sorted(members))
        self.class_changes.append(class_change)

    @cython.cfunc
    def _traced(self) -> Geometry:
        mesh = self._pieces.mesh
        srid = self._pieces.members.shapes.srid
        traced = Geometry(COLLECTION, srid, mesh.points.extra_count, False, mesh.points.count)
        add_pieces(traced, Region(mesh, new_flags(0)), self._triangles.view(), self._starts.view())
        return traced

    @cython.cfunc
    def _write_with_extras(self) -> cython.void:
        """Neighbours have their own Z and M. So each vertex is traced with its number as its Z."""
        mesh = self._pieces.mesh
        numbered = Points(mesh.points.count, 1)
        for vertex in range(mesh.points.count):
            numbered.add(mesh.points.x[vertex], mesh.points.y[vertex])
            numbered.extras[vertex] = vertex
        mesh.points = numbered
        traced = self._traced()
        edge_at = new_ints(mesh.points.count)
        self.polygons = []
        for region in range(len(self.labels)):
            for slot in range(self._starts.items[region], self._starts.items[region + 1]):
                poll()
                triangle = self._triangles.items[slot]
                for edge in range(3 * triangle, 3 * triangle + 3):
                    edge_at[mesh.origin[edge]] = edge
            self.polygons.append(write_ewkb(self._polygon(traced, region, edge_at)))

    @cython.cfunc
    def _polygon(self, traced: Geometry, region: cython.int, edge_at: Ints) -> Geometry:
        """With the dimensions that all its members have. `edge_at` leaves a vertex inside it."""
        pieces, members = self._pieces, self._pieces.members
        has_z: cython.bint = True
        has_m: cython.bint = True
        with_z: set[int] = set()
        for member in self.members[region]:
            poll()
            blank = members.blank(member)
            has_z, has_m = has_z and blank.has_z, has_m and blank.has_m
            if blank.has_z:
                with_z.add(member)
        polygon = Geometry(POLYGON, traced.srid, has_z, has_m, 16)
        given, points = members.shapes.points, polygon.points
        for path in range(traced.part_start(region), traced.part_stop(region)):
            for vertex in range(traced.path_start(path), traced.path_stop(path)):
                poll()
                edge = edge_at[cython.cast(cython.int, traced.points.extras[vertex])]
                source = pieces.sources[edge] * given.extra_count
                if not has_z and pieces.member_of.items[pieces.piece_of[edge // 3]] in with_z:
                    source += 1
                added = points.add(traced.points.x[vertex], traced.points.y[vertex])
                for extra in range(points.extra_count):
                    points.extras[added * points.extra_count + extra] = given.extras[source + extra]
            polygon.end_path()
        polygon.end_part(POLYGON)
        return polygon
