"""ST_MinLinkPath and ST_MinLinkEnclosure, beside the PostGIS calls that come nearest."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table
from benchmarks.suites.shortcut_variants import time_tracks

# Half the width of the corridor around a line, and the margin around polygons.
CORRIDORS = {"rivers": 250, "contours": 30, "roads": 2, "gps": 10}
MARGINS = {"buildings": 2, "islands": 500, "lakes": 500, "archipelagos": 5000}
MAX_GROWTH = 13
BYTES_PER_VERTEX = 400

_Walls = tuple[NDArray[np.float64], NDArray[np.float64]]


def _spiral(count: int) -> _Walls:
    angle = np.sqrt(np.linspace(20**2, count, count))
    direction = np.stack([np.cos(angle), np.sin(angle)], 1)
    return direction * angle[:, None], direction * (angle[:, None] + 3)


def _comb(count: int) -> _Walls:
    """The teeth of two combs reach between each other."""
    index = np.arange(count)
    lower = np.stack([index // 2 * 2.0, 50.0 * ((index + 1) // 2 % 2)], 1)
    shift = np.stack([np.where(index // 2 % 2 == 0, -0.5, 0.5), np.ones(count)], 1)
    return lower + shift, lower


def _near_circle(count: int) -> _Walls:
    angle = np.linspace(0, 6.2, count)
    direction = np.stack([np.cos(angle), np.sin(angle)], 1)
    return 1000 * direction, 1000.1 * direction


def _staircase(count: int) -> _Walls:
    """So narrow that a link just fits between three corners."""
    index = np.arange(count)
    lower = np.stack([(index + 1) // 2, index // 2], 1).astype(np.float64)
    return lower + np.array([-0.5, 0.5]), lower


# Two walls of a corridor, with matching vertices.
SHAPES: dict[str, Callable[[int], _Walls]] = {
    "spiral": _spiral,
    "comb": _comb,
    "near-circle": _near_circle,
    "staircase": _staircase,
}


def scene(shape: str, vertices: int) -> list[shapely.Geometry]:
    """A corridor, its middle line, and a small triangle at each end."""
    left, right = SHAPES[shape](vertices // 2)
    middle = (left + right) / 2
    ends = [
        shapely.Polygon([middle[i], (middle[i] + left[i]) / 2, (middle[i] + middle[j]) / 2])
        for i, j in [(1, 2), (-2, -3)]
    ]
    region = shapely.Polygon(np.vstack([right, left[::-1]]))
    return [region, shapely.LineString(middle[1:-1]), shapely.MultiPolygon(ends)]


def run(bench: Bench) -> None:
    sets = bench.sets.values()
    # An enclosure is slow enough to be timed on fewer vertices than the other calls.
    sizes = bench.vertices // 5, 2 * bench.vertices
    print_table(
        "Minimum-link path: lines in their buffers, beside ST_Simplify at the same distance",
        ["Set", "Distance", "Region's vertices", "Links", "Of the peer's", "Ours", "ST_Buffer"],
        (_paths(bench, data) for data in sets if data.name in CORRIDORS),
    )
    print_table(
        "Minimum-link enclosure: polygons in their buffers, beside a simplified half buffer",
        ["Set", "Distance", "Vertices", "Links", "Of the peer's", "Ours", "Peer"],
        (_enclosures(bench, data) for data in sets if data.name in MARGINS),
    )
    print_table(
        "Paths in a region: growth of the processor time",
        ["Region", "Call", *(f"{size:,}" for size in sizes), "Ratio", "Peak memory"],
        (row for shape in SHAPES for row in _growth(bench, shape, sizes)),
    )
    time_tracks(
        bench,
        "Paths in a region for a receiver's fixes, with 2.5 m of noise",
        [
            f"{name}(geom, ST_Expand(geom, 10))"
            for name in ("ST_MinLinkEnclosure", "ST_MinLinkPath")
        ],
    )
    print_table(
        "Minimum-link enclosure of many sites along an arc",
        ["Sites", "Region", "Vertices", "Links", "Time", "Peak memory"],
        _many_sites(bench, 2 * bench.vertices),
    )


def _many_sites(bench: Bench, count: int) -> Iterator[list[object]]:
    """The box covers the sites' convex hull, and the corridor does not."""
    angle = np.linspace(0, 5, count)
    arc = np.stack([np.cos(angle), np.sin(angle)], 1)
    places = arc * np.random.default_rng(0).uniform(955, 1045, (count, 1))
    sites = {
        "points": shapely.multipoints(places),
        "a line": shapely.LineString(arc * (1000 + 20 * np.sin(40 * angle))[:, None]),
    }
    corridor = shapely.LineString(1000 * arc[:: max(count // 200, 1)]).buffer(80)
    for name, geom in sites.items():
        for kind, region in {"box": corridor.envelope, "corridor": corridor}.items():
            bench.connection.execute(
                "CREATE TABLE scenes (geom, region) AS VALUES (%b::geometry, %b::geometry)",
                [geom.wkb, region.wkb],
            )
            query = _links("ST_MinLinkEnclosure(geom, region)")
            seconds, ((links,),) = bench.once(query)
            peak = against(bench.peak_megabytes(query), 100 + BYTES_PER_VERTEX * count / 1e6, " MB")
            bench.connection.execute("DROP TABLE scenes")
            yield [name, kind, count, links, milliseconds(seconds), peak]


def _links(call: str) -> str:
    return f"SELECT sum(ST_NPoints({call}) - 1) FROM scenes"


def _paths(bench: Bench, data: DataSet) -> list[object]:
    distance = CORRIDORS[data.name]
    buffer = f"ST_Buffer(geom, {distance})"
    bench.connection.execute(
        f"CREATE TABLE scenes AS SELECT geom, {buffer} region FROM {data.table}"
    )
    ours = _links("ST_MinLinkPath(geom, region)")
    (links,) = bench.row(ours)
    (peer_links,) = bench.row(_links(f"ST_Simplify(geom, {distance}, true)"))
    (vertices,) = bench.row(_links("region"))
    times = map(milliseconds, bench.seconds(ours, _links(buffer)))
    bench.connection.execute("DROP TABLE scenes")
    return [data.name, distance, vertices, links, against(links / peer_links, None), *times]


def _enclosures(bench: Bench, data: DataSet) -> list[object]:
    """Each part of a buffer is a region, and holds the polygons that lie in it."""
    distance = MARGINS[data.name]
    bench.connection.execute(f"""
        CREATE TABLE scenes AS
        SELECT region, (
            SELECT ST_Collect(part.geom) FROM ST_Dump(source.geom) part
            WHERE ST_Intersects(region, ST_PointOnSurface(part.geom))) geom
        FROM {data.table} source, ST_Dump(ST_Buffer(source.geom, {distance})) buffer,
            ST_MakePolygon(ST_ExteriorRing(buffer.geom)) region""")
    half = distance / 2
    ours = _links("ST_MinLinkEnclosure(geom, region)")
    peer = _links(f"ST_SimplifyPreserveTopology(ST_Buffer(geom, {half}), {half})")
    # The peer takes seconds, so each runs once.
    seconds, ((links,),) = bench.once(ours)
    peer_seconds, ((peer_links,),) = bench.once(peer)
    times = map(milliseconds, [seconds, peer_seconds])
    bench.connection.execute("DROP TABLE scenes")
    return [data.name, distance, data.vertices, links, against(links / peer_links, None), *times]


def _growth(bench: Bench, shape: str, sizes: tuple[int, int]) -> Iterator[list[object]]:
    bench.connection.execute("""
        CREATE TABLE scenes (size int, region geometry, path geometry, ends geometry);
        ALTER TABLE scenes ALTER region SET STORAGE EXTERNAL, ALTER path SET STORAGE EXTERNAL""")
    for size in sizes:
        bench.connection.execute(
            "INSERT INTO scenes VALUES (%s, %s::bytea, %s::bytea, %s::bytea)",
            [size, *shapely.to_wkb(scene(shape, size))],
        )
    for call in ["ST_MinLinkPath(path, region)", "ST_MinLinkEnclosure(ends, region)"]:
        queries = [f"{_links(call)} WHERE size = {size}" for size in sizes]
        few, many = bench.seconds(*queries)
        yield [
            shape,
            call.partition("(")[0],
            milliseconds(few),
            milliseconds(many),
            against(many / few, MAX_GROWTH),
            against(bench.peak_megabytes(queries[-1]), None, " MB"),
        ]
    bench.connection.execute("DROP TABLE scenes")
