import itertools

import numpy as np
import shapely
from matplotlib.figure import Figure
from numpy.typing import NDArray

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

TOLERANCE = 5_000
DISTRICTS = 14
MEMBERS = "%s::text[]::geometry[]"
QUERIES = {
    "ST_SimplifyPreserveTopology": f"ST_SimplifyPreserveTopology(unnest({MEMBERS}), {TOLERANCE})",
    "ST_SimplifyLayer": f"unnest(ST_SimplifyLayer({MEMBERS}, {TOLERANCE}))",
    "With keep_boundary and min_area": f"""unnest(ST_SimplifyLayer(
        {MEMBERS}, {TOLERANCE}, keep_boundary => true, min_area => 3e9, keep_members => false))""",
}


def figure(connection: Connection) -> Figure:
    """Made-up districts of Iceland, simplified one by one and together."""
    districts = [district.wkb_hex for district in _districts(fetch(connection, "geom"))]
    picture, all_axes = panels(list(QUERIES), columns=3)
    picture.set_size_inches(13.2, 3.8)
    for axes, (name, query) in zip(all_axes, QUERIES.items(), strict=True):
        rows = connection.execute(f"SELECT ST_AsBinary({query})", [districts])
        results = [found for (wkb,) in rows if (found := shapely.from_wkb(wkb)).area > 0]
        whole = shapely.union_all(results)
        gaps = [shapely.Polygon(ring) for p in shapely.get_parts(whole) for ring in p.interiors]
        shared = shapely.get_parts([a & b for a, b in itertools.combinations(results, 2)])
        faults = [*gaps, *shared[shapely.area(shared) > 0]]
        for result in results:
            draw(axes, result, fill=LAND, line=INK)
        for fault in faults:
            draw(axes, fault, fill=ADDED, line=ADDED)
        points = shapely.get_num_coordinates(results).sum()
        axes.title.set_text(
            f"{name}, {TOLERANCE // 1000} km\n{points} points, {len(faults)} gaps and overlaps"
        )
    return picture


def _districts(coast: shapely.Geometry) -> list[shapely.Geometry]:
    bounds = np.reshape(coast.bounds, (2, 2))
    seats = np.random.default_rng(4).uniform(bounds[0], bounds[1], (DISTRICTS, 2))
    frame = coast.envelope.buffer(50_000)
    edges = shapely.voronoi_polygons(shapely.multipoints(seats), extend_to=frame, only_edges=True)
    borders = shapely.transform(edges.segmentize(1_000), _winding)
    faces = shapely.get_parts(shapely.polygonize([borders | coast.boundary]))
    return [face for face in faces if coast.contains(face.point_on_surface())]


def _winding(points: NDArray[np.float64]) -> NDArray[np.float64]:
    for wavelength in (17_000, 7_000, 2_900):
        points = points + 0.6 * wavelength * np.sin(points[:, ::-1] / wavelength)
    return points
