from matplotlib.figure import Figure

from examples.map_server import get_map
from examples.sample import INK, LAND, panels
from tools.cluster import Connection

ZOOMS = (3, 5, 7)
WINDOW = (-2_800_000, 9_140_000, -1_440_000, 10_120_000)
LAYER = """LAYER
  NAME "coast" TYPE POLYGON STATUS ON CONNECTIONTYPE POSTGIS
  CONNECTION "{conninfo}"
  DATA "geom FROM (SELECT * FROM levels WHERE zoom = {zoom}) l USING UNIQUE name USING SRID=3857"
  CLASS STYLE COLOR "{fill}" OUTLINECOLOR "{line}" WIDTH 1.5 END END
END"""


def figure(connection: Connection) -> Figure:
    connection.execute(f"CALL generalize_pyramid('coast', 'levels', {ZOOMS[0]}, {ZOOMS[-1]})")
    points = {z: n for z, n in connection.execute("SELECT zoom, ST_NPoints(geom) FROM levels")}
    picture, all_axes = panels([f"zoom {zoom}: {points[zoom]:,} points" for zoom in ZOOMS], 3)
    picture.set_figheight(3.6)
    server = connection.info
    conninfo = f"host={server.host} port={server.port} user={server.user} dbname={server.dbname}"
    for axes, zoom in zip(all_axes, ZOOMS, strict=True):
        layer = LAYER.format(conninfo=conninfo, zoom=zoom, fill=LAND, line=INK)
        axes.imshow(get_map(layer, 3857, WINDOW, (816, 588)))
    return picture
