"""Measures on the spheroid with pyproj, and reads edges as each type does."""

import numpy as np
import shapely
from pyproj import Geod
from scipy.spatial import cKDTree

WGS84 = Geod(ellps="WGS84")
EDGES = ["straight", "great_circle"]


def vectors(lonlat):
    lon, lat = np.radians(lonlat[..., 0]), np.radians(lonlat[..., 1])
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def degrees(xyz):
    x, y, z = np.moveaxis(xyz, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def between(a, b, t, edges):
    """The points at t along edges, at an even speed."""
    t = t[..., None]
    if edges == "straight":
        return a + t * (b - a)
    a, b = vectors(a), vectors(b)
    sine = np.linalg.norm(np.cross(a, b), axis=-1, keepdims=True)
    angle = np.maximum(np.arctan2(sine, (a * b).sum(axis=-1, keepdims=True)), 1e-30)
    return degrees((np.sin((1 - t) * angle) * a + np.sin(t * angle) * b) / angle)


def metres(a, b):
    return WGS84.inv(a[..., 0], a[..., 1], b[..., 0], b[..., 1])[2]


def paths(geometry):
    for part in shapely.get_parts(geometry):
        for path in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
            yield shapely.get_coordinates(path)


def densified(path, step, edges):
    a, b = path[:-1], path[1:]
    length = 111_700 * np.hypot(*(b - a).T) if edges == "straight" else metres(a, b)
    counts = np.maximum(np.ceil(length / step), 1).astype(int)
    edge = np.repeat(np.arange(len(a)), counts)
    t = (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]) / counts[edge]
    points = np.where(t[:, None] == 0, a[edge], between(a[edge], b[edge], t, edges))
    return np.vstack([points, path[-1:]])


def _in_space(lonlat):
    xyz = vectors(lonlat)
    normal = WGS84.a / np.sqrt(1 - WGS84.es * xyz[..., 2:] ** 2)
    return xyz * normal * [1, 1, 1 - WGS84.es]


def distances(points, target, step, edges):
    """From each point to a point of the target's lines that is all but the nearest."""
    dense = [densified(path, step, edges) for path in paths(target)]
    a, b = np.vstack([path[:-1] for path in dense]), np.vstack([path[1:] for path in dense])
    start, end, places = _in_space(a), _in_space(b), _in_space(points)
    # Near a pole, edges that are straight in degrees come in many short steps.
    count = min(len(a), 12 if edges != "straight" or abs(a[:, 1]).max() < 84 else 100)
    _, near = cKDTree(0.5 * (start + end)).query(places, k=list(range(1, count + 1)))
    way, offset = (end - start)[near], places[:, None] - start[near]
    t = np.clip((way * offset).sum(-1) / np.maximum((way * way).sum(-1), 1e-30), 0, 1)
    rows = np.arange(len(points))
    best = np.linalg.norm(offset - t[..., None] * way, axis=-1).argmin(axis=1)
    edge = near[rows, best]
    return metres(points, between(a[edge], b[edge], t[rows, best], edges))


def samples(geometry, step, edges):
    return np.vstack([densified(path, step, edges) for path in paths(geometry)])


def farthest(source, target, step, edges):
    """The directed Hausdorff distance between their lines, from samples a step apart."""
    return distances(samples(source, step, edges), target, step, edges).max()


def centre_of(geometry):
    xyz = vectors(shapely.get_coordinates(geometry))
    middle = xyz.min(axis=0) + xyz.max(axis=0)
    return middle / np.linalg.norm(middle)


def gnomonic(geometry, centre):
    """Great circles are straight in it. Its units are about metres, and never more."""
    east = np.cross([0.1, 0.2, 1], centre)
    east /= np.linalg.norm(east)
    axes = np.stack([east, np.cross(centre, east), centre], axis=1)

    def project(lonlat):
        local = vectors(lonlat) @ axes
        return WGS84.a * local[:, :2] / local[:, 2:]

    return shapely.transform(geometry, project)


def as_read(geometry, centre, edges):
    """In a plane where shapely's predicates decide for these edges."""
    return geometry if edges == "straight" else gnomonic(geometry, centre)


def covers(outer, inner, edges):
    """Exactly for straight edges, and to a millimetre for great circles."""
    if inner.is_empty or edges == "straight":
        return inner.is_empty or outer.covers(inner)
    centre = centre_of(shapely.GeometryCollection([outer, inner]))
    outer, inner = (shapely.make_valid(gnomonic(each, centre)) for each in (outer, inner))
    return outer.buffer(1e-3, quad_segs=2).covers(inner)


def covers_but_hairlines(outer, inner):
    """For great circles, to a millimetre. What is thinner than that need not be covered."""
    if inner.is_empty:
        return True
    centre = centre_of(inner)
    body = shapely.make_valid(gnomonic(inner, centre), method="structure").buffer(-1e-3)
    places = shapely.points(shapely.get_coordinates(body))
    return (shapely.distance(gnomonic(outer, centre), places) <= 1e-3).all()


def is_valid(geometry, edges):
    return geometry.is_empty or as_read(geometry, centre_of(geometry), edges).is_valid


def latitudes_at(geometry, longitude):
    """Where it meets one edge of the map, as lines on the prime meridian."""
    met = geometry.intersection(shapely.LineString([(longitude, -90), (longitude, 90)]))
    return shapely.transform(met, lambda lonlat: lonlat * [0, 1])
