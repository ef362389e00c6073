"""The README's jobs, each beside PostGIS's best recipe with about as many points.

ST_CoverageSimplify came with PostGIS 3.4. shapely has the same code from GEOS, so it stands in on
every server.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from numpy.typing import NDArray
from shapely import plotting

from examples.land_cover import COLOURS, greedy_merge
from examples.sample import ADDED, INK, LAND, PIECES, draw
from pg_generalize import simplify_layer_geo
from tools.cluster import Connection

Shapes: TypeAlias = NDArray[Any]

TILES = "CALL generalize_tiles('countries', 'world', 0, 6);"
FENCE = "SELECT ST_GeofenceGeo(geom::geography, 50) FROM countries WHERE name = 'Fiji';"
BLOCKS = """CALL generalize_table('buildings', 'blocks_25k', 'ST_BuildingBlocks',
    '{"gap": 10, "barriers": {"table": "roads"}}');"""
MERGE = """CALL generalize_table('land_cover', 'cover_merged', 'ST_AggregateAreas',
    '{"classes": {"column": "class"}, "min_area": 50000}');"""
SMOOTH = """CALL generalize_table('cover_merged', 'cover_5ha', 'ST_SimplifyLayer',
    '{"tolerance": 20, "min_area": 50000, "keep_boundary": true}');"""
FILE = "pg-generalize file examples/data/countries.geojson small.gpkg simplify_layer tolerance=1km"

_NORDIC = "FROM countries WHERE name <> 'Fiji' ORDER BY name"
_COUNTRY_COLOURS = [PIECES[index] for index in (5, 1, 0, 3, 4, 2, 1)]
_NORWAY = 5
_ASPECT = 1.6


class Panel(NamedTuple):
    method: str
    shapes: Shapes
    fills: Sequence[str]
    measure: str = ""
    moved: shapely.Geometry = shapely.Polygon()

    @property
    def caption(self) -> str:
        return ", ".join(filter(None, [f"{_points(self.shapes):,} points", self.measure]))


class Job(NamedTuple):
    """`window` is the west, south and width of what is shown. The measures are of the whole."""

    title: str
    commands: list[str]
    given: Panel
    peer: Panel
    ours: Panel
    window: tuple[float, float, float]
    overlay: Callable[[Axes], None] = lambda axes: None


def _shapes(connection: Connection, expression: str, rest: str = "", *values: object) -> Shapes:
    rows = connection.execute(f"SELECT ST_AsBinary({expression}) {rest}", values)
    return np.asarray(shapely.from_wkb([wkb for (wkb,) in rows]))


def _points(shapes: Shapes) -> int:
    return int(shapely.get_num_coordinates(shapes).sum())


def _rings(shapes: Shapes) -> list[NDArray[np.float64]]:
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shapes))]


def _as_many_points(ours: Shapes, simplify: Callable[[float], Shapes], high: float) -> Shapes:
    """The peer's result whose count of points is nearest to ours."""
    low = 0.0
    for _ in range(11):
        middle = (low + high) / 2
        low, high = (middle, high) if _points(simplify(middle)) >= _points(ours) else (low, middle)
    return min(simplify(low), simplify(high), key=lambda peer: abs(_points(peer) - _points(ours)))


def _farthest(given: Shapes, results: Shapes) -> float:
    """How far a vertex of one outline is from the other outline, at most."""
    distances = []
    for one, other in [*zip(given, results, strict=True), *zip(results, given, strict=True)]:
        edges = shapely.linestrings(
            np.vstack([np.stack([r[:-1], r[1:]], 1) for r in _rings(other)])
        )
        vertices = shapely.points(shapely.get_coordinates(one))
        distances.append(shapely.STRtree(edges).query_nearest(vertices, None, True)[1].max())
    return float(max(distances))


def _web_map(connection: Connection) -> Job:
    """Drawn at about the size at which MapLibre shows this zoom."""
    connection.execute(TILES)
    pixel = 156_543.034 / 2**4
    given = _shapes(connection, "ST_Transform(geom, 3857)", _NORDIC)
    ours = _shapes(connection, "geom", "FROM world WHERE zoom = 4 AND name <> 'Fiji' ORDER BY name")
    large = np.array(
        [shapely.MultiPolygon([p for p in land.geoms if p.area >= pixel**2]) for land in given]
    )
    peer = _as_many_points(ours, lambda t: shapely.coverage_simplify(large, t), 2 * pixel)

    def panel(method: str, shapes: Shapes) -> Panel:
        off = f"up to {_farthest(large, shapes) / pixel:.1f} pixels off"
        return Panel(method, shapes, _COUNTRY_COLOURS, off)

    return Job(
        "A web map, at zoom 4",
        [TILES],
        Panel("Natural Earth", given, _COUNTRY_COLOURS),
        panel("Specks dropped, ST_CoverageSimplify", peer),
        panel("generalize_tiles", ours),
        (430_000, 7_650_000, 2_400_000),
    )


def _geofence(connection: Connection) -> Job:
    """The peer gets its best concavity, and a hull of the points, which beats that of polygons."""
    shifted = "ST_UnaryUnion(ST_ShiftLongitude(geom))"
    given = _shapes(connection, shifted, "FROM countries WHERE name = 'Fiji'")
    ours = _shapes(
        connection, "ST_ShiftLongitude(fence::geometry)", f"FROM ({FENCE[:-1]}) f (fence)"
    )
    peer = _shapes(
        connection,
        "fence",
        """FROM ST_GeomFromWKB(%s) land, unnest('{0, 0.1, 0.3, 1}'::float8[]) ratio,
            ST_ConcaveHull(ST_Points(land), ratio) hull,
            ST_SimplifyPolygonHull(hull, least(50.0 / ST_NPoints(hull), 1)) fence
        WHERE ST_Covers(fence, land) ORDER BY ST_Area(fence) LIMIT 1""",
        given[0].wkb,
    )

    def panel(method: str, fence: Shapes) -> Panel:
        sea = f"{fence[0].area / given[0].area - 1:.0%} more area"
        return Panel(method, fence, ["#f3b49f"], sea)

    def overlay(axes: Axes) -> None:
        axes.axvline(180, color=INK, linewidth=0.6, linestyle=":")
        draw(axes, given[0], fill=LAND, line=INK)

    return Job(
        "A geofence",
        [FENCE],
        Panel("Fiji, across the antimeridian", given, [LAND]),
        panel("ST_ConcaveHull, ST_SimplifyPolygonHull", peer),
        panel("ST_GeofenceGeo", ours),
        (176.1, -19.6, 6.4),
        overlay,
    )


def _buildings(connection: Connection) -> Job:
    connection.execute(BLOCKS)
    given, roads, ours = (
        _shapes(connection, "geom", f"FROM {table}")
        for table in ("buildings", "roads", "blocks_25k")
    )
    closed = "ST_Buffer(ST_Union(ST_Buffer(geom, 5, 'join=mitre')), -5, 'join=mitre')"
    (merged,) = _shapes(connection, closed, "FROM buildings")
    simplified = "(ST_Dump(ST_SimplifyPreserveTopology(%s::geometry, %s))).geom"
    peer = _as_many_points(
        ours, lambda t: _shapes(connection, simplified, "", merged.wkb_hex, t), 10
    )

    def panel(method: str, shapes: Shapes) -> Panel:
        share = f"{_right_angles(shapes):.0%} right angles"
        return Panel(method, shapes, ["#8d8478"] * len(shapes), share)

    return Job(
        "Buildings at 1:25,000",
        [BLOCKS],
        panel("A made-up town", given),
        panel("Mitred buffers, ST_SimplifyPreserveTopology", peer),
        panel("ST_BuildingBlocks", ours),
        (0, 0, 440),
        lambda axes: draw(axes, shapely.multilinestrings(roads), line=ADDED),
    )


def _right_angles(polygons: Shapes) -> float:
    """The share of corners that are within 5° of one."""
    sides = [np.diff(ring @ [1, 1j]) for ring in _rings(polygons)]
    turns = np.angle(np.concatenate([ring / np.roll(ring, 1) for ring in sides]), deg=True)
    return float(np.mean(abs(abs(turns) - 90) < 5))


def _land_cover(connection: Connection) -> Job:
    """PostGIS has no function that merges, so the peer is the usual loop."""
    connection.execute(MERGE)
    connection.execute(SMOOTH)

    def read(table: str) -> tuple[Shapes, list[str]]:
        rows = connection.execute(f"SELECT class FROM {table} ORDER BY id")
        return _shapes(connection, "geom", f"FROM {table} ORDER BY id"), [name for (name,) in rows]

    given, classes = read("land_cover")
    ours, our_classes = read("cover_5ha")
    (merged, peer_classes), _ = greedy_merge((list(given), classes), 50_000)
    peer = _as_many_points(
        ours, lambda t: shapely.coverage_simplify(merged, t, simplify_boundary=False), 200
    )

    def panel(method: str, shapes: Shapes, names: list[str]) -> Panel:
        new, old = shapely.STRtree(given).query(shapes, "intersects")
        same = np.array(names)[new] == np.array(classes)[old]
        kept = shapely.area(shapely.intersection(shapes[new[same]], given[old[same]])).sum()
        changed = f"{1 - kept / shapely.area(given).sum():.0%} in another class"
        return Panel(method, shapes, [COLOURS[name] for name in names], changed)

    return Job(
        "Land cover, at least 5 ha",
        [MERGE, SMOOTH],
        Panel("A made-up raster", given, [COLOURS[name] for name in classes]),
        panel("A greedy merge, ST_CoverageSimplify", peer, peer_classes),
        panel("ST_AggregateAreas, ST_SimplifyLayer", ours, our_classes),
        (0, 0, 3600),
    )


def _file(connection: Connection) -> Job:
    """The function that the command calls. The peer works in UTM, in which both are drawn."""

    def projected(shapes: Shapes) -> Shapes:
        members = "ST_Transform(ST_SetSRID(unnest(%s::text[]::geometry[]), 4326), 25833)"
        return _shapes(connection, members, "", [shape.wkb_hex for shape in shapes])

    degrees = _shapes(connection, "geom", _NORDIC)
    simplified = simplify_layer_geo(degrees, 1000)
    view = -68_000, 6_712_000, 148_000, 6_847_000
    given, ours = projected(degrees), projected(simplified)
    peer = _as_many_points(ours, lambda t: shapely.coverage_simplify(given, t), 4000)

    def panel(method: str, shapes: Shapes, course: Shapes) -> Panel:
        off = f"up to {_farthest(given, course) / 1000:.1f} km off"
        moved = shapely.symmetric_difference(given[_NORWAY], course[_NORWAY])
        return Panel(method, shapes, [LAND] * len(shapes), off, moved & shapely.box(*view))

    return Job(
        "A file, with errors in red",
        [FILE],
        Panel("Natural Earth", given, [LAND] * len(given)),
        panel("ST_CoverageSimplify", peer, peer),
        # An edge that is straight in degrees bends in UTM.
        panel("pg-generalize file", ours, projected(shapely.segmentize(simplified, 0.1))),
        (view[0], view[1], view[2] - view[0]),
    )


def run_jobs(connection: Connection) -> list[Job]:
    """Needs the tables of sample.sql."""
    return [job(connection) for job in (_web_map, _geofence, _buildings, _land_cover, _file)]


def draw_jobs(jobs: list[Job]) -> Figure:
    picture = Figure(
        figsize=(15, 3.75 * len(jobs) + 0.4), dpi=100, layout=ConstrainedLayoutEngine(w_pad=0.08)
    )
    for job, row in zip(jobs, picture.subplots(len(jobs), 3), strict=True):
        west, south, width = job.window
        for axes, panel in zip(row, (job.given, job.peer, job.ours), strict=True):
            patches = [plotting.patch_from_polygon(shape) for shape in panel.shapes]
            axes.add_collection(
                PatchCollection(patches, facecolor=panel.fills, edgecolor=INK, linewidth=0.4)
            )
            if not panel.moved.is_empty:
                draw(axes, panel.moved, fill=ADDED)
            job.overlay(axes)
            axes.set(xlim=(west, west + width), ylim=(south, south + width / _ASPECT))
            axes.set(aspect="equal", xticks=[], yticks=[])
            axes.spines[:].set_color("#c9ced3")
            axes.set_xlabel(f"{panel.method}\n{panel.caption}", fontsize=13, color=INK)
        row[0].set_ylabel(job.title, fontsize=15, fontweight="bold", color=INK)
    for axes, title in zip(picture.axes, ["Given", "PostGIS", "pg_generalize"], strict=False):
        axes.set_title(title, fontsize=17, fontweight="bold", color=INK)
    return picture


def figure(connection: Connection) -> Figure:
    return draw_jobs(run_jobs(connection))
