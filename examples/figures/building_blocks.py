import random

import shapely
from matplotlib.figure import Figure
from shapely import affinity

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

GAP = 10
LANE = shapely.LineString([(68, -8), (68, 86)])


def _village() -> shapely.Geometry:
    """Made up for this picture, in metres: rows of houses, some with a shed."""
    rng = random.Random(5)
    houses = []
    for y in (0, 40, 62):
        for x in (0, 17, 35, 53, 71, 89, 106):
            south = y + 4 * rng.random()
            house = shapely.box(x, south, x + 9 + 3 * rng.random(), south + 8 + 5 * rng.random())
            houses.append(affinity.rotate(house, 4 * rng.random() - 2))
            if y == 0 and rng.random() < 0.5:
                houses.append(shapely.box(x + 2, south + 17, x + 8, south + 22))
    houses.append(shapely.box(122, 18, 134, 30))
    return affinity.rotate(shapely.MultiPolygon(houses), 12, (0, 0))


def figure(connection: Connection) -> Figure:
    village, lane = _village(), affinity.rotate(LANE, 12, (0, 0))
    geom = f"'{village.wkb_hex}'::geometry"
    blocks = f"(SELECT ST_Collect(b.geom) FROM ST_BuildingBlocks(ARRAY[{geom}], {GAP}, NULL, %s) b)"
    cases = {
        f"ST_BuildingBlocks(geoms, {GAP})": blocks % "NULL",
        "The same, with a lane as barrier": blocks % f"'{lane.wkb_hex}'",
        "ST_Buffer out and in, with mitred joins": (
            f"ST_Buffer(ST_Buffer({geom}, {GAP / 2}, 'join=mitre'), {-GAP / 2}, 'join=mitre')"
        ),
    }
    picture, all_axes = panels(list(cases), columns=3)
    for axes, call in zip(all_axes, cases.values(), strict=True):
        draw(axes, village, fill=LAND)
        draw(axes, fetch(connection, call), line=INK)
    draw(all_axes[1], lane, line=ADDED)
    return picture
