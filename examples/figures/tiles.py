from matplotlib.figure import Figure

from examples.browser import draw_maps
from examples.districts import load_districts, style
from examples.sample import panels
from tools.cluster import Connection

VIEWS = {5: (-19, 65.05), 6: (-22, 65.55), 7: (-22.6, 65.95)}


def figure(connection: Connection) -> Figure:
    load_districts(connection)
    maps = [
        {"size": (600, 440), "zoom": zoom, "center": centre, "style": style("district_levels")}
        for zoom, centre in VIEWS.items()
    ]
    picture, all_axes = panels([f"zoom {zoom}" for zoom in VIEWS], len(VIEWS))
    picture.set_figheight(3.6)
    for axes, drawn in zip(all_axes, draw_maps(connection, maps), strict=True):
        axes.imshow(drawn)
    return picture
