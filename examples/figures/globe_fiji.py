import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, panels, read_sample
from tools.cluster import Connection

CALLS = {
    "Outer side at 8 km, as geometry": "ST_MinLinkSimplifyGeo(geom, 8000, 'outer')",
    "The same as geography": "ST_MinLinkSimplifyGeo(geom::geography, 8000, 'outer')",
    "A fence of 50 points, as geography": "ST_GeofenceGeo(geom::geography, 50)",
}


def _unwrapped(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.transform(shape, lambda lonlat: lonlat + (lonlat < 0) * [360, 0])


def figure(connection: Connection) -> Figure:
    """The antimeridian is dotted."""
    fiji = read_sample("fiji")
    picture, all_axes = panels(list(CALLS), columns=3)
    for axes, (title, call) in zip(all_axes, CALLS.items(), strict=True):
        query = f"SELECT ST_AsBinary({call}) FROM (SELECT %s::geometry) fiji (geom)"
        ((wkb,),) = connection.execute(query, [fiji])
        result = _unwrapped(shapely.from_wkb(wkb))
        axes.axvline(180, color=INK, linewidth=0.5, linestyle=":")
        draw(axes, result, fill=ADDED)
        draw(axes, _unwrapped(shapely.from_wkt(fiji.partition(";")[2])), fill=LAND)
        draw(axes, result, line=INK)
        points = shapely.get_num_coordinates(result)
        axes.set_title(f"{title}\n{points} points", fontsize=10, color=INK)
        axes.set(xlim=(176.6, 182.1), ylim=(-19.6, -15.4), aspect=1.05)
    return picture
