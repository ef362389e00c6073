import shapely
from matplotlib.figure import Figure

from examples.sample import ADDED, INK, LAND, draw, fetch, panels
from tools.cluster import Connection

CENTERS = "LINESTRING(0 0,2.4 0.9,5 0.2,7.5 1.2,9.6 3.4,9.9 6,8.2 8.2,5.8 8.8,3.4 7.6,1 8.4,-1 6.6)"
RADIUS = 0.7
TURNS = ["anywhere", "tubes", "objects"]


def figure(connection: Connection) -> Figure:
    arguments = f"'{CENTERS}', {RADIUS}"
    results = [fetch(connection, f"(ST_StabbingLine({arguments})).geom")]
    results += [fetch(connection, f"ST_StabbingPath({arguments}, turns => '{t}')") for t in TURNS]
    titles = ["ST_StabbingLine"] + [
        f"turns => '{turns}': {len(path.coords) - 1} links"
        for turns, path in zip(TURNS, results[1:], strict=True)
    ]
    picture, all_axes = panels(titles, columns=2)
    centers = shapely.get_coordinates(shapely.from_wkt(CENTERS))
    for axes, result in zip(all_axes, results, strict=True):
        for number, center in enumerate(centers, 1):
            draw(axes, shapely.Point(center).buffer(RADIUS), fill=LAND)
            axes.annotate(str(number), center, color=INK, fontsize=8, ha="center", va="center")
        axes.plot(*result.xy, color=ADDED, marker="o", markersize=3, linewidth=1.2)
    return picture
