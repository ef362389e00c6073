import numpy as np
import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, panels, read_sample
from tools.cluster import Connection

CALLS = {
    "ST_MinLinkSimplifyGeo at 100 km": "ST_MinLinkSimplifyGeo(geog, 100000)",
    "The inner side": "ST_MinLinkSimplifyGeo(geog, 100000, 'inner')",
    "ST_GeofenceGeo": "ST_GeofenceGeo(geog, 20)",
}


def _from_below(wkb: bytes) -> shapely.Geometry:
    """In a gnomonic projection, where great circles are straight."""

    def project(lonlat: np.ndarray) -> np.ndarray:
        lon, lat = np.radians(lonlat).T
        return np.asarray(np.column_stack([np.sin(lon), np.cos(lon)]) / np.tan(-lat)[:, None])

    return shapely.transform(shapely.from_wkb(wkb), project)


def figure(connection: Connection) -> Figure:
    picture, all_axes = panels(list(CALLS), columns=3)
    for axes, (title, call) in zip(all_axes, CALLS.items(), strict=True):
        query = (
            f"SELECT ST_AsBinary(geog), ST_AsBinary({call}) FROM (SELECT %s::geography) a (geog)"
        )
        (row,) = connection.execute(query, [read_sample("antarctica")])
        land, result = map(_from_below, row)
        draw(axes, land, fill=LAND)
        draw(axes, result, line=INK)
        axes.plot(*shapely.get_coordinates(result).T, "o", color=ADDED, markersize=2.5)
        axes.plot(0, 0, "+", color=INK)
        points = shapely.get_num_coordinates(result)
        axes.set_title(f"{title}\n{points} points", fontsize=10, color=INK)
    return picture
