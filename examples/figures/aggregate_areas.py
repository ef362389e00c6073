import shapely
from matplotlib.figure import Figure

from examples.land_cover import COLOURS, Cover, greedy_merge, made_up
from examples.sample import INK, draw, panels
from tools.cluster import Connection

MIN_AREA = 100_000
COMPACT = 15


def figure(connection: Connection) -> Figure:
    """Made-up land cover, merged greedily and by the search."""
    cover = made_up(90)
    total = sum(shapely.area(cover[0]))
    maps = {
        "Input": (cover, 0.0),
        "Into the longest border": greedy_merge(cover, MIN_AREA),
        "ST_AggregateAreas": _aggregated(connection, cover, None),
        f"With compactness => {COMPACT}": _aggregated(connection, cover, COMPACT),
    }
    picture, all_axes = panels(list(maps), columns=2)
    picture.set_size_inches(10, 10.4)
    for axes, (name, ((polygons, classes), changed)) in zip(all_axes, maps.items(), strict=True):
        for polygon, its_class in zip(polygons, classes, strict=True):
            draw(axes, polygon, fill=COLOURS[its_class], line=INK if changed else "none")
        share = f", {changed / total:.0%} changed" if changed else ""
        axes.title.set_text(f"{name}: {len(polygons)} areas{share}")
    return picture


def _aggregated(
    connection: Connection, cover: Cover, compactness: int | None
) -> tuple[Cover, float]:
    rows = connection.execute(
        """SELECT ST_AsBinary(geom), class, class_change
        FROM ST_AggregateAreas(%s::text[]::geometry[], %s, %s, %s)""",
        [[polygon.wkb_hex for polygon in cover[0]], cover[1], MIN_AREA, compactness],
    )
    polygons, classes, changes = zip(*rows, strict=True)
    return (list(shapely.from_wkb(polygons)), list(classes)), sum(changes)
