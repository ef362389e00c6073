"""ST_FocusMap beside a radial fisheye, on `counties`, `roads` with `points`, and Great Britain."""

from collections.abc import Iterator

import numpy as np
import shapely

from benchmarks.harness import Bench, against, megabytes, print_table
from benchmarks.shapes import coast
from examples.focus import Layer, edge_distortion, fisheye

ZOOM = 2
SHARE_OF_FISHEYE = 0.3
SECONDS_FOR_COUNTIES = 5
WALES = "ST_Buffer(ST_Point(440000, 5805000, 32630), 95000)"
COLUMNS = ["Links", "Distortion", "Valid and in the frame", "Time"]


def run(bench: Bench) -> None:
    print_table(
        f"Focus maps of a central disc at zoom {ZOOM}, in processor time",
        ["Layer", "Points", *COLUMNS, "On the input's edges", "The fisheye's", "Ratio"],
        _beside_fisheye(bench),
    )
    if "islands" in bench.sets:
        header = ["tau", *COLUMNS, "Narrowest of northern England"]
        print_table(f"Great Britain with Wales at zoom {ZOOM}", header, _britain(bench))
    if bench.cases.search("growth"):
        header = ["Points", *COLUMNS, "The backend's peak"]
        print_table("A generated coast, with a tenth of it enlarged", header, _growth(bench))
    if bench.cases.search("large"):
        print_table("Large layers", ["Layer", "Points", *COLUMNS], _large(bench))


def _fetch(bench: Bench, query: str) -> Layer:
    rows = bench.connection.execute(f"SELECT ST_AsEWKB(geom) FROM ({query}) found")
    return np.asarray(shapely.from_wkb([wkb for (wkb,) in rows]))


def _solved(
    bench: Bench, layer: Layer, focus: str, tau: float = 2, target: float | None = None
) -> tuple[Layer, list[object]]:
    execute = bench.connection.execute
    members = shapely.to_wkb(layer, hex=True, include_srid=True).tolist()
    execute("CREATE TEMP TABLE layer AS SELECT %s::text[]::geometry[] given", [members])
    (best,) = bench.seconds(f"""
        DROP TABLE IF EXISTS moved;
        CREATE TEMP TABLE moved AS
        SELECT r.* FROM layer, ST_FocusMapDetail(given, {focus}, {ZOOM}, '{tau}') r""")
    links, distortion = bench.row("SELECT ST_NumGeometries(links), distortion FROM moved")
    result = _fetch(bench, "SELECT unnest(geoms) geom FROM moved")
    execute("DROP TABLE layer, moved")
    is_sound = shapely.is_valid(result).all()
    is_sound &= shapely.box(*shapely.total_bounds(layer)).covers(shapely.envelope(result)).all()
    if (shapely.get_dimensions(layer) == 2).all():
        is_sound &= shapely.coverage_is_valid(result)
    return result, [links, f"{distortion:.4g}", is_sound, against(best, target, " s")]


def _layers(bench: Bench) -> Iterator[tuple[str, Layer, float]]:
    if counties := bench.sets.get("counties"):
        parts = shapely.get_parts(_fetch(bench, f"SELECT geom FROM {counties.table}"))
        land = max(shapely.coverage_union_all(parts).geoms, key=lambda part: part.area)
        is_on_land = shapely.contains(land, shapely.point_on_surface(parts))
        yield "counties", parts[is_on_land], 250_000
    if (roads := bench.sets.get("roads")) and (points := bench.sets.get("points")):
        helsinki = f"""SELECT geom FROM {roads.table} WHERE ST_XMax(geom) < 400000
            UNION ALL SELECT geom FROM {points.table} WHERE name = 'helsinki_amenities'"""
        yield "roads with points", _fetch(bench, helsinki), 200


def _beside_fisheye(bench: Bench) -> Iterator[list[object]]:
    for name, layer, radius in _layers(bench):
        x, y = shapely.total_bounds(layer).reshape(2, 2).mean(axis=0)
        focus = f"ST_Buffer(ST_Point({x}, {y}, {shapely.get_srid(layer[0])}), {radius}, 32)"
        has_targets = name == "counties"
        result, row = _solved(bench, layer, focus, 2, SECONDS_FOR_COUNTIES if has_targets else None)
        ours = edge_distortion(layer, result)
        peer = edge_distortion(layer, fisheye(layer, complex(x, y), radius, ZOOM))
        ratio = against(ours / peer, SHARE_OF_FISHEYE if has_targets else None)
        count = int(shapely.get_num_coordinates(layer).sum())
        yield [name, count, *row, f"{ours:.4g}", f"{peer:.4g}", ratio]


def _britain(bench: Bench) -> Iterator[list[object]]:
    """Figure 6 of Haunert and Meulemans, where without links the two coasts almost collide."""
    table = bench.sets["islands"].table
    layer = _fetch(bench, f"SELECT geom FROM {table} WHERE name = 'Great_Britain'")
    if len(layer) == 0 or shapely.get_srid(layer[0]) != 32630:
        return
    x, y = shapely.get_coordinates(layer).T
    in_north = (y > 5_950_000) & (y < 6_100_000)

    def width(island: Layer) -> str:
        xy = shapely.get_coordinates(island)
        west, east = (shapely.multipoints(xy[in_north & side]) for side in (x < 550e3, x >= 550e3))
        return f"{west.distance(east) / 1000:.0f} km"

    yield ["the input", "", "", "", "", width(layer)]
    for tau in (float("inf"), 2):
        result, row = _solved(bench, layer, WALES, tau)
        yield [tau, *row, width(result)]


def _large(bench: Bench) -> Iterator[list[object]]:
    """The disc's radius is a ninth of the shorter side of the layer's box."""
    for name in ("countries", "contours"):
        if found := bench.sets.get(name):
            layer = _fetch(bench, f"SELECT geom FROM {found.table}")
            corners = shapely.total_bounds(layer).reshape(2, 2)
            x, y = (10, 50) if name == "countries" else corners.mean(axis=0)
            radius, srid = np.ptp(corners, axis=0).min() / 9, shapely.get_srid(layer[0])
            _, row = _solved(bench, layer, f"ST_Buffer(ST_Point({x}, {y}, {srid}), {radius})")
            yield [name, int(shapely.get_num_coordinates(layer).sum()), *row]


def _growth(bench: Bench) -> Iterator[list[object]]:
    for count in (bench.vertices // 5, 2 * bench.vertices):
        ring = coast(count)
        layer = np.array([shapely.Polygon(np.column_stack([ring.real, ring.imag]))])
        _, row = _solved(bench, layer, f"ST_Buffer(ST_Point({10 * count}, 0), {3 * count})")
        yield [count, *row, f"{megabytes(bench.connection, 'VmHWM'):.0f} MB"]
