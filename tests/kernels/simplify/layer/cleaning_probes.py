"""Runs one cleaning step on a window of a layer, without simplifying."""

import cython

from pg_generalize._kernels.geometry.ewkb import write_ewkb
from pg_generalize._kernels.simplify.layer.gaps import close_gaps
from pg_generalize._kernels.simplify.layer.members import Members, read_members
from pg_generalize._kernels.simplify.layer.small_parts import absorb_small_parts


@cython.cfunc
def _read(geoms, roles) -> Members:
    members = read_members(geoms, 1)
    for role in roles:
        members.roles.push(role)
    return members


@cython.cfunc
def _written(members: Members, geoms) -> list:
    results = list(geoms)
    for member in range(members.count):
        if members.kinds.items[member] != 0:
            results[member] = write_ewkb(members.shape(member))
    return results


def snap(geoms, roles, width):
    return _written(close_gaps(_read(geoms, roles), width), geoms)


def absorb(geoms, roles, min_area, keep_members):
    return _written(absorb_small_parts(_read(geoms, roles), min_area, keep_members), geoms)
