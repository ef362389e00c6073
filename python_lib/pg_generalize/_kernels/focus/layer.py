"""Reads and writes a layer whose members may mix polygons, lines and points."""

import cython

from pg_generalize._arguments import same_srid
from pg_generalize._kernels.focus.limits import check_size
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import COLLECTION, POINT, POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.layer.graph import LayerGraph
from pg_generalize._kernels.simplify.layer.members import Members
from pg_generalize._kernels.simplify.layer.tidying import tidied

_Encoded = list[bytes | None]


@cython.cfunc
def read_layer(geoms: _Encoded, first_position: cython.longlong, srid: cython.int) -> Members:
    """`srid` is for a layer without any geometry."""
    members = _table_for(geoms, first_position, srid)
    for index in range(len(geoms)):
        data, name = geoms[index], members.name(index)
        member: Geometry | None = None if data is None else read_ewkb(data, name)
        if member is None or member.points.count == 0:
            members.add_empty()
        else:
            members.add(tidied(member, name))
    return members


@cython.cfunc
def _table_for(geoms: _Encoded, first_position: cython.longlong, srid: cython.int) -> Members:
    """What is cheap to refuse is refused before any work."""
    vertices = width = 0
    first_name = ""
    for index in range(len(geoms)):
        poll()
        data = geoms[index]
        if data is not None:
            name = f"geoms[{first_position + index}]"
            member = read_ewkb(data, name)
            if not first_name:
                first_name, srid = name, member.srid
            same_srid(name, member.srid, first_name, srid)
            member.require_kinds(POINT, POLYGON, name, "made of polygons, lines or points")
            width = max(width, member.points.extra_count)
            vertices += member.points.count
            check_size(vertices, 0)
    shapes = Geometry(COLLECTION, srid, width > 0, width > 1, vertices)
    return Members(shapes, False, first_position)


@cython.cfunc
def write_layer(graph: LayerGraph, moved: Points, given: _Encoded) -> _Encoded:
    """The members with each place at its new position. NULL and empty ones stay as given."""
    members = graph.members
    results = list(given)
    for member in range(members.count):
        poll()
        if members.kinds.items[member] != 0:
            shape = members.shape(member)
            first = members.shapes.first_point(members.first_part(member))
            for vertex in range(shape.points.count):
                place = graph.place_of[first + vertex]
                shape.points.x[vertex], shape.points.y[vertex] = moved.x[place], moved.y[place]
            results[member] = write_ewkb(shape)
    return results
