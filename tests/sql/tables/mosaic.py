"""A coverage of wavy squares, for tables that need neighbours."""

import random

import pytest
import shapely

SIDE = 10


def mosaic(count, seed=0, origin=3.0):
    draw = random.Random(seed)

    def border(x, y, dx, dy):
        waves = [0, 0, *(draw.uniform(-1, 1) for _ in range(SIDE - 3)), 0, 0]
        x, y = origin + SIDE * x, origin + SIDE * y
        return [(x + dx * at + dy * off, y + dy * at + dx * off) for at, off in enumerate(waves)]

    nodes = [(x, y) for x in range(count + 1) for y in range(count + 1)]
    across = {node: border(*node, 1, 0) for node in nodes}
    up = {node: border(*node, 0, 1) for node in nodes}
    return [
        shapely.Polygon(
            across[x, y][:-1] + up[x + 1, y][:-1] + across[x, y + 1][:0:-1] + up[x, y][:0:-1]
        )
        for x in range(count)
        for y in range(count)
    ]


def create_mosaic(space, geometries, srid=3857):
    space.run("CREATE TABLE mosaic (id int PRIMARY KEY, name text, geom geometry)")
    space.run(
        """INSERT INTO mosaic SELECT id - 1, 'row ' || id - 1, ST_GeomFromWKB(wkb, %s)
        FROM unnest(%s::bytea[]) WITH ORDINALITY given (wkb, id)""",
        srid,
        [geometry.wkb for geometry in geometries],
    )


def shapes(space, table="target", where="true"):
    query = f"SELECT geom::geometry FROM {table} WHERE {where} ORDER BY id"
    return [shape for (shape,) in space.run(query)]


def assert_same_coverage(found, given):
    """Valid, and with no hole or part that the input's union lacks."""
    assert all(shapely.is_valid(found))
    assert shapely.coverage_is_valid(found)
    before, after = shapely.union_all(given), shapely.union_all(found)
    assert after.area == pytest.approx(sum(shapely.area(found)))
    assert len(shapely.get_rings(shapely.get_parts(after))) == len(
        shapely.get_rings(shapely.get_parts(before))
    )
