"""Pyramids of the coverages, beside PostGIS's two ways to make tiles, and one of many buildings.

PostGIS 3.4 brought ST_CoverageSimplify, so that recipe needs the newer server. The buildings are
measured beside the release 0.1.0, which takes minutes to compile. TABLE_ROWS sets their number.
"""

import time
from typing import Any

import mapbox_vector_tile  # type: ignore[import-untyped]
import numpy as np
import shapely

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, print_table
from benchmarks.table_runs import ROWS, create_city, drop_target, timed
from tools.cluster import make
from tools.releases import install_release

ZOOMS = {"countries": (0, 8), "counties": (0, 8), "nlcd": (6, 13)}
PIXEL = "156543.03392804097 / 2 ^ z"
BAND = "ST_MakeEnvelope(-180, -85.0511287798066, 180, 85.0511287798066, 4326)"
PLAIN = f"""SELECT id, name, ST_Transform(
    CASE ST_SRID(geom) WHEN 4326 THEN ST_Intersection(geom, {BAND}) ELSE geom END, 3857) geom
    FROM layer"""
PEER_TILE = """(SELECT ST_AsMVT(tile, 'batch') FROM (
    SELECT id, name, ST_AsMVTGeom(geom, ST_TileEnvelope(z, x, y), 4096, 64)
    FROM {} AND geom && ST_TileEnvelope(z, x, y, margin => 1 / 64.0)) tile)"""
_MAX_TILES = 150


def run(bench: Bench) -> None:
    for name, zooms in ZOOMS.items():
        if name in bench.sets and bench.cases.search(name):
            _compare(bench, bench.sets[name], *zooms)
    if "buildings" in bench.sets and bench.cases.search("buildings"):
        _beside_the_release(bench, bench.sets["buildings"])


def _compare(bench: Bench, data: DataSet, first: int, last: int) -> None:
    bench.connection.execute(f"""CREATE TABLE layer AS SELECT row_number() OVER ()::int id, *
        FROM {data.table}; ALTER TABLE layer ADD PRIMARY KEY (id); ANALYZE layer""")
    index = "CREATE INDEX ON plain USING gist (geom); ANALYZE plain"
    ways = {
        name: (f"CALL {name}('layer', 'batch', {first}, {last})", "batch WHERE zoom = z")
        for name in ("generalize_tiles", "generalize_pyramid")
    }
    if bench.row("SELECT count(*) FROM pg_proc WHERE proname = 'st_coveragesimplify'")[0]:
        ways["ST_CoverageSimplify"] = (
            f"""CREATE TABLE plain AS SELECT id, name, z AS zoom,
                ST_SetSRID(ST_CoverageSimplify(geom, {PIXEL} / 2) OVER (PARTITION BY z), 3857) geom
            FROM ({PLAIN}) mercator, generate_series({first}, {last}) z; {index}""",
            "plain WHERE zoom = z",
        )
    ways["ST_AsMVTGeom alone"] = f"CREATE TABLE plain AS {PLAIN}; {index}", "plain WHERE true"
    zooms = range(first, last + 1)
    places: dict[int, list[tuple[int, int]]] = {}
    rows = []
    for name, (build, level) in ways.items():
        is_ours = name.startswith("generalize")
        tile = "batch_tile(z, x, y)" if is_ours else PEER_TILE.format(level)
        drop_target(bench)
        seconds = timed(bench, build).processor_seconds
        places = places or {zoom: _places(bench, zoom) for zoom in zooms}
        start = time.perf_counter()
        tiles = {zoom: _tiles(bench, tile, zoom, places[zoom]) for zoom in zooms}
        serving = time.perf_counter() - start
        sizes = [f"{sum(map(len, tiles[zoom])) / 1000:,.1f}" for zoom in zooms]
        gaps = sum(
            _gaps(bench, level, zoom, place, made)
            for zoom in zooms
            for place, made in zip(places[zoom][:8], tiles[zoom], strict=False)
        )
        faults = _faulty_levels(bench, zooms) if is_ours else ""
        rows.append([name, f"{seconds:.1f} s", f"{serving:.1f} s", *sizes, faults, gaps])
    drop_target(bench)
    bench.connection.execute("DROP TABLE layer")
    print_table(
        f"{data.name}: kB of the tiles at each zoom, of which at most {_MAX_TILES} are sampled",
        ["Made by", "Build", "Serve", *map(str, zooms), "Faulty levels", "Gaps in 8 tiles a zoom"],
        rows,
    )


def _places(bench: Bench, zoom: int) -> list[tuple[int, int]]:
    """Tiles that hold a vertex, in an order that is as good as random."""
    column = f"least(floor((0.5 + {{}} / 40075016.68557849) * 2 ^ {zoom}), 2 ^ {zoom} - 1)::int"
    query = f"""SELECT x, y FROM (
        SELECT DISTINCT {column.format("ST_X(p.geom)")} x, {column.format("-ST_Y(p.geom)")} y
        FROM batch, ST_DumpPoints(batch.geom) p WHERE zoom = (SELECT max(zoom) FROM batch)
    ) tiles WHERE least(x, y) >= 0 ORDER BY md5(x || ' ' || y) LIMIT {_MAX_TILES}"""
    return [(x, y) for x, y in bench.connection.execute(query)]


def _tiles(bench: Bench, tile: str, zoom: int, places: list[tuple[int, int]]) -> list[bytes]:
    query = f"SELECT {tile} FROM (VALUES (%s::int, %s::int, %s::int)) place (z, x, y)"
    return [row[0] for place in places for row in bench.connection.execute(query, [zoom, *place])]


def _holes(areas: Any) -> Any:
    parts = shapely.get_parts(shapely.union_all(areas))
    rings = [ring for part in parts if isinstance(part, shapely.Polygon) for ring in part.interiors]
    return np.array([shapely.Polygon(ring) for ring in rings], dtype=object)


def _gaps(bench: Bench, rows: str, zoom: int, place: tuple[int, int], tile: bytes) -> int:
    """Holes that are more than two units of the grid wide, where the level has none."""
    layers = mapbox_vector_tile.decode(tile).values()
    shapes = [shapely.geometry.shape(f["geometry"]) for one in layers for f in one["features"]]
    cores = shapely.buffer(_holes(shapely.make_valid(np.array(shapes, dtype=object))), -1)
    query = f"""SELECT count(*) FROM (VALUES (%s::int, %s::int, %s::int)) place (z, x, y),
        ST_TileEnvelope(z, x, y) tile, unnest(%s::float8[], %s::float8[]) core (across, up),
        ST_Point(ST_XMin(tile) + across * {PIXEL} / 16, ST_YMin(tile) + up * {PIXEL} / 16, 3857) at
        WHERE EXISTS (SELECT FROM {rows} AND ST_Intersects(geom, at))"""
    points = shapely.get_coordinates(shapely.point_on_surface(cores))
    ((count,),) = bench.connection.execute(query, [zoom, *place, *points.T.tolist()])
    return int(count)


def _faulty_levels(bench: Bench, zooms: range) -> int:
    """Those that are no valid coverage, or have more holes than the source."""
    query = "SELECT ST_AsBinary(geom) FROM {} AND NOT ST_IsEmpty(geom)"

    def shapes(rows: str) -> Any:
        return shapely.from_wkb([wkb for (wkb,) in bench.connection.execute(query.format(rows))])

    holes = len(_holes(shapes("layer WHERE true")))
    levels = (shapes(f"batch WHERE zoom = {zoom}") for zoom in zooms)
    return sum(
        not (shapely.is_valid(level).all() and shapely.coverage_is_valid(level))
        or len(_holes(shapely.coverage_union_all(level))) > holes
        for level in levels
        if len(level)
    )


def _beside_the_release(bench: Bench, buildings: DataSet) -> None:
    create_city(bench, buildings)
    install_release("0.1.0", bench.cluster.destdir, optimized=True)
    make("install", bench.cluster.destdir)
    with bench.cluster.create_database("released") as released:
        released.execute("CREATE EXTENSION pg_generalize VERSION '0.1.0' CASCADE")
        (kind,) = bench.row("SELECT Find_SRID('public', 'city', 'geom')")
        released.execute(f"""CREATE TABLE city (
            id bigint PRIMARY KEY, name text, geom geometry(Polygon, {kind}))""")
        with (
            bench.connection.cursor().copy("COPY city TO STDOUT (FORMAT binary)") as source,
            released.cursor().copy("COPY city FROM STDIN (FORMAT binary)") as target,
        ):
            for block in source:
                target.write(block)
        released.execute("VACUUM ANALYZE city")
    call = "CALL generalize_pyramid('city', 'batch', 14, 16)"
    before = timed(bench, call, database="released").processor_seconds
    now = timed(bench, call).processor_seconds
    drop_target(bench)
    bench.connection.execute("DROP TABLE city")
    bench.connection.execute("DROP DATABASE released")
    ratio = against(now / before, 1.5)
    print_table(
        f"A pyramid of {ROWS:,} buildings, from zoom 14 to 16, in processor time",
        ["0.1.0", "Now", "Ratio"],
        [[f"{before:.1f} s", f"{now:.1f} s", ratio]],
    )
