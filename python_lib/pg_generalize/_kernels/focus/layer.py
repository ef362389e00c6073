"""Reads and writes a layer whose members may mix polygons, lines and points."""

import cython

from pg_generalize._kernels.focus.limits import check_size
from pg_generalize._kernels.geometry.ewkb import write_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.layer.graph import LayerGraph
from pg_generalize._kernels.simplify.layer.members import Members, read_members

_Encoded = list[bytes | None]


@cython.cfunc
def read_layer(geoms: _Encoded, first_position: cython.longlong, srid: cython.int) -> Members:
    """`srid` is for a layer without any geometry."""
    members = read_members(geoms, first_position)
    check_size(members.shapes.points.count, 0)
    if geoms.count(None) == len(geoms):
        members.shapes.srid = srid
    return members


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
