"""The guarantees of blocks, measured with shapely."""

import math

import numpy as np
import shapely

from pg_generalize import building_blocks


def slack_of(geometries):
    return 1e4 * math.ulp(abs(shapely.total_bounds(geometries)).max())


def strays(polygon, block):
    """How far it reaches out of the block, on a sample of the points that do."""
    outside = shapely.segmentize(polygon - block, polygon.length / 200)
    points = shapely.points(shapely.get_coordinates(outside))
    return max(shapely.distance(points, block), default=0)


def checked(members, gap, tolerance=None, barriers=None):
    """The blocks of valid members, with every guarantee asserted that holds after simplifying."""
    blocks = building_blocks(members, gap, tolerance, barriers)
    shapes = [block.geom for block in blocks]
    slack = slack_of([*members, *shapes])
    reach = (gap / 2 if tolerance is None else tolerance) * (1 + 1e-9) + slack
    assert all(shape.geom_type == "Polygon" for shape in shapes)
    assert shapely.MultiPolygon(shapes).is_valid  # So they do not overlap.
    assert all(block.members == sorted({*block.members}) != [] for block in blocks)
    homes = [[b.geom for b in blocks if index in b.members] for index in range(len(members))]
    for member, own in zip(members, homes, strict=True):
        parts = [part for part in shapely.get_parts(member) if not part.is_empty]
        assert min(len(parts), 1) <= len(own) <= len(parts)
        assert all(min(strays(part, block) for block in own) <= reach for part in parts)
    if barriers is None:
        close = shapely.distance(np.array(members)[:, None], members) < gap - slack
        for a, b in np.argwhere(close):
            assert {*homes[a]} & {*homes[b]}
    else:
        built = shapely.union_all(shapely.buffer(members, slack, quad_segs=1))
        for shape in shapes:
            for line in shapely.get_parts(barriers):
                assert not (line - built).intersects(shape.buffer(-slack))
    return blocks
