"""ST_MinLinkCoverage beside shapely's coverage_simplify, which is ST_CoverageSimplify's code."""

import time
from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from benchmarks import default_data
from benchmarks.harness import Bench, against, milliseconds, print_table

Coverage = NDArray[np.object_]

TOLERANCES = {"counties": 3000.0, "landcover": 45.0, "countries": 0.1, "land and water": 250.0}
SEGMENT_TARGETS = {"counties": 8000, "landcover": 8500}
COLUMNS, ROWS, SEGMENTS_ON_A_SIDE = 400, 250, 8
MEMORY_TARGET = 1024
CALL = "ST_MinLinkCoverage((SELECT array_agg(geom ORDER BY id) FROM coverage), {})"


def run(bench: Bench) -> None:
    quality = []
    for name, given, tolerance in coverages(bench):
        quality.append([name, f"{tolerance:g}", *_quality(bench, name, given, tolerance)])
    if not quality:
        return
    header = ["Set", "Tolerance", "Input", "Ours", "Peer", "Ours moves", "Peer moves", "Sound"]
    print_table(
        "Coverages: distinct segments, and the farthest vertex from the result", header, quality
    )
    print_table(
        "Coverages: a generated grid of winding borders",
        ["Polygons", "Vertices", "Time", "Peak memory of the backend"],
        [_large(bench)],
    )


def coverages(bench: Bench) -> Iterator[tuple[str, Coverage, float]]:
    """Each with its tolerance. It is the table `coverage` until the next is asked for."""
    for name, given in _sets(bench):
        store(bench, given)
        yield name, given, TOLERANCES.get(name) or _mean_edge(given)
        bench.connection.execute("DROP TABLE coverage")


def _sets(bench: Bench) -> Iterator[tuple[str, Coverage]]:
    """The sets whose polygons share borders, or else one made from the default data's source."""
    has_found = False
    for data in bench.sets.values():
        (srids,) = bench.row(f"SELECT count(DISTINCT ST_SRID(geom)) FROM {data.table}")
        if data.dimension == 2 and srids == 1:
            given = fetch(bench, f"SELECT geom FROM {data.table}")
            edges = len(_segments(given))
            if len(_distinct(given)) < 0.95 * edges and shapely.coverage_is_valid(given):
                has_found = True
                yield data.name, given
    if not has_found and any(default_data.FOLDER.glob("*.whl")):
        yield "land and water", np.array(default_data.land_and_water(bench.connection))


def fetch(bench: Bench, query: str) -> Coverage:
    rows = bench.connection.execute(f"SELECT ST_AsBinary(geom) FROM ({query}) found (geom)")
    return np.array([shapely.from_wkb(wkb) for (wkb,) in rows])


def store(bench: Bench, coverage: Coverage) -> None:
    bench.connection.execute("CREATE TABLE coverage (id serial, geom geometry)")
    with bench.connection.cursor().copy("COPY coverage (geom) FROM STDIN") as copy:
        for polygon in coverage:
            copy.write_row([polygon.wkb_hex])


def _segments(coverage: Coverage) -> NDArray[np.complex128]:
    rings = shapely.get_rings(shapely.get_parts(coverage))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    places = points[:, 0] + 1j * points[:, 1]
    is_segment = (ring[:-1] == ring[1:]) & (places[:-1] != places[1:])
    ends: NDArray[np.complex128] = np.column_stack([places[:-1], places[1:]])[is_segment]
    return np.sort(ends)


def _distinct(coverage: Coverage) -> set[tuple[complex, ...]]:
    return set(map(tuple, _segments(coverage).tolist()))


def _mean_edge(coverage: Coverage) -> float:
    return float(f"{shapely.length(coverage).sum() / len(_segments(coverage)):.1g}")


def _farthest(given: Coverage, result: Coverage) -> str:
    """From a vertex of a member to the boundary of that member's result."""
    points, member = shapely.get_coordinates(given, return_index=True)
    boundaries = shapely.boundary(result)
    shapely.prepare(boundaries)
    lines = shapely.shortest_line(boundaries[member], shapely.points(points))
    return f"{shapely.length(lines).max():.4g}"


def _gaps(coverage: Coverage) -> tuple[int, int]:
    parts = shapely.get_parts(shapely.coverage_union_all(coverage))
    return len(parts), shapely.get_num_interior_rings(parts).sum()


def _quality(bench: Bench, name: str, given: Coverage, tolerance: float) -> list[object]:
    ours = fetch(bench, f"SELECT unnest({CALL.format(tolerance)})")
    peer = shapely.coverage_simplify(given, tolerance)
    is_sound = (
        shapely.is_valid(ours).all()
        and shapely.coverage_is_valid(ours)
        and (shapely.get_num_geometries(ours) == shapely.get_num_geometries(given)).all()
        and (shapely.area(ours) > 0).all()
        and _gaps(ours) == _gaps(given)
    )
    return [
        len(_distinct(given)),
        against(len(_distinct(ours)), SEGMENT_TARGETS.get(name), ""),
        len(_distinct(peer)),
        _farthest(given, ours),
        _farthest(given, peer),
        "valid, no new gap, no part lost" if is_sound else "NO",
    ]


def _large(bench: Bench) -> list[object]:
    """Cells of a fine lattice, each of whose points is shaken the same way for all who share it."""
    side = SEGMENTS_ON_A_SIDE
    steps = np.arange(side)
    across = np.concatenate([steps, np.full(side, side), side - steps, np.zeros(side, int)])
    up = np.roll(across, side)
    column, row = np.divmod(np.arange(COLUMNS * ROWS)[:, None], ROWS)
    x, y = side * column + across, side * row + up
    shake = np.random.default_rng(0).uniform(-0.45, 0.45, (x.max() + 1, y.max() + 1, 2))
    cells = shapely.polygons(np.dstack([x, y]) + shake[x, y])
    store(bench, cells)
    start = time.perf_counter()
    peak = bench.peak_megabytes(
        "SELECT cardinality(ST_SimplifyLayer(ARRAY(SELECT geom FROM coverage ORDER BY id), 0.4))"
    )
    seconds = time.perf_counter() - start
    bench.connection.execute("DROP TABLE coverage")
    vertices = int(shapely.get_num_coordinates(cells).sum())
    return [len(cells), vertices, milliseconds(seconds), against(peak, MEMORY_TARGET, " MB")]
