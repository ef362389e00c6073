"""Random shapes anywhere on the globe. Each function takes a `random.Random`."""

from itertools import pairwise

import numpy as np
import shapely

from tests.kernels.globe.checks import WGS84, densified


def blob(rng, lon, lat, radius, count=60):
    """A rough star of about this many metres. Its longitudes run on past ±180."""
    bearings = (np.arange(count) + [rng.random() for _ in range(count)]) * 360 / count
    waves = 0.25 * np.sin(np.radians(bearings) * rng.randint(2, 7) + rng.random() * 6)
    reaches = radius * (0.75 + waves) * [rng.uniform(0.9, 1) for _ in range(count)]
    x, y, _ = WGS84.fwd(np.full(count, lon), np.full(count, lat), bearings, reaches)
    return shapely.Polygon(np.column_stack([lon + (x - lon + 180) % 360 - 180, y]))


def cut(shape):
    """At the antimeridian, as GeoJSON asks."""
    sheets = [
        shapely.transform(shape, lambda xy, x=x: xy + np.array([x, 0])) for x in (-360, 0, 360)
    ]
    parts = shapely.get_parts(shapely.intersection(sheets, shapely.box(-180, -90, 180, 90)))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def wrapped(shape):
    return shapely.transform(
        shape, lambda xy: np.column_stack([(xy[:, 0] + 180) % 360 - 180, xy[:, 1]])
    )


def island(rng, edges, radius):
    """With a lake and an islet. Often at the antimeridian, and on great circles also at a pole."""
    lon = rng.choice([180, 180, 0, rng.uniform(-180, 180)]) + rng.uniform(-1, 1) * radius / 2e5
    limit = 88 - radius / 5e4
    lat = rng.choice([rng.uniform(-limit, limit), limit, -limit])
    if edges == "great_circle" and rng.random() < 0.3:
        lat = rng.choice([-90, 90]) * (1 - rng.random() * radius / 2e7)
    far_lon, far_lat, _ = WGS84.fwd(lon, lat, rng.uniform(0, 360), 1.35 * radius)
    far_lon = lon + (far_lon - lon + 180) % 360 - 180
    lake = blob(rng, lon, lat, 0.25 * radius, 12).exterior
    main = shapely.Polygon(blob(rng, lon, lat, radius).exterior, [lake])
    shape = shapely.MultiPolygon([main, blob(rng, far_lon, far_lat, 0.2 * radius, 12)])
    return cut(shape) if edges == "straight" else wrapped(shape)


def continents(rng):
    """No hemisphere holds them, and none is near the north pole."""
    places = [(0, 0), (120, 10), (-120, -5), (rng.uniform(-180, 180), -88)]
    turn = rng.uniform(0, 360)
    parts = []
    for lon, lat in places:
        shell, lake = (
            blob(rng, lon + turn, lat, r, n).exterior for r, n in [(4e6, 150), (1e6, 30)]
        )
        parts.append(shapely.Polygon(shell, [lake]))
    return wrapped(shapely.MultiPolygon(parts))


def route(rng, edges, step, count):
    """Longitudes, latitudes, heights and times of a noisy journey."""
    lon, lat, bearing = rng.uniform(-100, 100), rng.uniform(-70, 70), rng.uniform(0, 360)
    fixes = []
    for second in range(count):
        fixes.append((lon, lat, step * rng.random() / 10, second))
        reach = step * rng.choice([0, 1, 1, 1, 1.1]) + step * rng.random() / 50
        next_lon, next_lat, back = WGS84.fwd(lon, lat, bearing + rng.gauss(0, 3), reach)
        if edges == "straight" and (abs(next_lon - lon) > 90 or abs(next_lat) > 85):
            bearing += 120
        else:
            lon, lat, bearing = next_lon, next_lat, back + 180
    return np.array(fixes)


def world_map(rng, rows=4, columns=6):
    """A coverage with rough borders, from 80° S to 80° N and cut at the antimeridian."""
    xs, ys = np.linspace(-180, 180, columns + 1), np.linspace(-80, 80, rows + 1)
    ends = [[(x, a), (x, b)] for x in xs for a, b in pairwise(ys)]
    ends += [[(a, y), (b, y)] for y in ys for a, b in pairwise(xs)]
    borders = []
    for pair in ends:
        line = densified(np.array(pair), 300_000, "straight")
        if abs(line[:, 0]).min() < 180:
            line[2:-2] += [[rng.uniform(-0.8, 0.8), rng.uniform(-0.8, 0.8)] for _ in line[2:-2]]
        borders.append(shapely.LineString(line))
    return shapely.get_parts(shapely.polygonize(borders))
