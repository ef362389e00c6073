"""The options of ST_SimplifyLayer, each on the set that shows it. Times are the backend's CPU."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from benchmarks.harness import Bench, against, milliseconds, print_table
from benchmarks.suites.coverage import TOLERANCES, Coverage, fetch, store

Rows = Iterator[list[object]]

MEMBERS = "ARRAY(SELECT geom FROM coverage ORDER BY id)"


def run(bench: Bench) -> None:
    cases: list[tuple[list[str], Callable[..., Rows]]] = [
        (["landcover"], _boundary),
        (["counties"], _barriers),
        (["nlcd"], _small_parts),
        (["counties"], _shifted),
        (["buildings", "roads"], _town),
        (["contours"], _contours),
    ]
    rows = [
        row
        for names, case in cases
        if all(name in bench.sets for name in names)
        for row in case(bench, *(_set(bench, name) for name in names))
    ]
    if "peers" in bench.sets:
        rows += _peer_layers(bench)
    if rows:
        print_table("Layers: the options", ["Case", "Measure", "Ours", "Peer"], rows)
    if rows := [_times(bench, name) for name in TOLERANCES if name in bench.sets]:
        header = ["Set", "Time", "Of ST_MinLinkCoverage's", "Budget used", "Time with a budget"]
        print_table("Layers: without options, and with max_points", header, rows)
    if "buildings" in bench.sets:
        header = ["Tolerance", "A row", "Of ST_MinLinkSimplify's"]
        print_table("Layers: separate buildings", header, _buildings(bench))


def _set(bench: Bench, name: str) -> Coverage:
    return fetch(bench, f"SELECT geom FROM {bench.sets[name].table}")


def _simplified(bench: Bench, given: Coverage, arguments: str) -> Coverage:
    store(bench, given)
    result = fetch(bench, f"SELECT unnest(ST_SimplifyLayer({MEMBERS}, {arguments}))")
    bench.connection.execute("DROP TABLE coverage")
    return result


def _points(layer: Coverage) -> int:
    return int(shapely.get_num_coordinates(layer).sum())


def _holes(layer: Coverage) -> int:
    return int(shapely.get_num_interior_rings(shapely.get_parts(shapely.union_all(layer))).sum())


def _is_coverage(layer: Coverage) -> bool:
    return bool(shapely.is_valid(layer).all() and shapely.coverage_is_valid(layer))


def _boundary(bench: Bench, given: Coverage) -> Rows:
    whole = shapely.coverage_union_all(given)
    is_west = shapely.get_x(shapely.centroid(given)) < whole.centroid.x
    for name, sheets in ("whole", [given]), ("in halves", [given[is_west], given[~is_west]]):
        ours = np.concatenate([_simplified(bench, s, "45, keep_boundary => true") for s in sheets])
        peer = np.concatenate(
            [shapely.coverage_simplify(s, 45, simplify_boundary=False) for s in sheets]
        )
        yield [
            f"keep_boundary on landcover at 45 m, {name}",
            "A coverage, with an equal union; points",
            *(
                f"{_is_coverage(r) and shapely.coverage_union_all(r).equals(whole)}; {_points(r):,}"
                for r in (ours, peer)
            ),
        ]


def _barriers(bench: Bench, given: Coverage) -> Rows:
    cores = shapely.get_geometry(shapely.buffer(given, -250), 0)
    towns = shapely.get_point(shapely.get_exterior_ring(cores), 0)
    ours = _simplified(bench, given, f"9000, barriers => '{shapely.multipoints(towns).wkb_hex}'")
    yield [
        "A barrier 250 m inside each county, at 9 km",
        "Barriers outside their county; points",
        *(
            f"{(~shapely.contains(r, towns)).sum()}; {_points(r):,}"
            for r in (ours, shapely.coverage_simplify(given, 9000))
        ),
    ]


def _small_parts(bench: Bench, given: Coverage) -> Rows:
    ours = _simplified(bench, given, "45, min_area => 50000, keep_members => false")
    parts = shapely.get_parts(ours[~shapely.is_empty(ours)])
    areas = shapely.area(parts)
    change = areas.sum() / shapely.area(given).sum() - 1
    yield [
        "min_area 50,000 on nlcd at 45 m",
        "A coverage; gaps; parts; the smallest; change of area",
        f"{_is_coverage(parts)}; {_holes(parts)}; {len(parts):,}; {areas.min():,.0f}; {change:.1e}",
        "",
    ]


def _shaken(given: Coverage, unit: float) -> Coverage:
    """Each member is shifted by up to half a unit."""
    shifts = unit * np.random.default_rng(0).uniform(-0.35, 0.35, (len(given), 2))
    _, member = shapely.get_coordinates(given, return_index=True)
    return np.array(shapely.transform(given, lambda xy: xy + shifts[member]))


def _shifted(bench: Bench, given: Coverage) -> Rows:
    shifted = _shaken(given, 1)
    peer = shapely.coverage_clean(shifted, gap_width=3)
    for tolerance in (0, 3000):
        ours = _simplified(bench, shifted, f"{tolerance}, snap => 3")
        yield [
            f"snap 3 on counties shifted by up to 0.5 m, at {tolerance:,} m",
            "A coverage; new gaps; points",
            *(
                f"{_is_coverage(r)}; {_holes(r) - _holes(given)}; {_points(r):,}"
                for r in (ours, shapely.coverage_simplify(peer, tolerance))
            ),
        ]


def _peer_layers(bench: Bench) -> Rows:
    query = f"SELECT geom FROM {bench.sets['peers'].table} WHERE name LIKE '%-coverage/%'"
    layers = [shapely.get_parts(layer) for layer in fetch(bench, query)]
    layers = [layer for layer in layers if len(layer) > 1 and (shapely.area(layer) > 0).all()]
    ours = peer = 0
    for layer in layers:
        unit = 1e-5 * np.ptp(shapely.total_bounds(layer).reshape(2, 2), axis=0).max()
        shifted, holes = _shaken(layer, unit), _holes(layer)
        result = _simplified(bench, shifted, f"0, snap => {3 * unit}")
        ours += _is_coverage(result) and _holes(result) <= holes
        result = shapely.coverage_clean(shifted, gap_width=3 * unit)
        peer += _is_coverage(result) and _holes(result) <= holes
    case = f"The same on {len(layers)} layers of peers, with 1e-5 of the extent for a metre"
    yield [case, "Coverages without new gaps", ours, peer]


def _meeting(layer: Coverage) -> set[tuple[int, int]]:
    pairs = shapely.STRtree(layer).query(layer, "intersects").T.tolist()
    return {(a, b) for a, b in pairs if a < b}


def _walls(layer: Coverage, count: int) -> set[tuple[int, int]]:
    """The pairs among the first members that share a stretch of their rings."""
    rings = shapely.boundary(layer[:count])
    return {(a, b) for a, b in _meeting(rings) if (rings[a] & rings[b]).length > 0}


def _town(bench: Bench, buildings: Coverage, roads: Coverage) -> Rows:
    given = np.concatenate([buildings, roads])
    walls, meeting = _walls(given, len(buildings)), _meeting(given)
    yield [
        "buildings and roads at 2 m",
        f"Of {len(walls)} shared walls lost; pairs that newly meet; points",
        *(
            f"{len(walls - _walls(r, len(buildings)))}; {len(_meeting(r) - meeting)}; "
            f"{_points(r):,}"
            for r in (_simplified(bench, given, "2"), shapely.simplify(given, 2))
        ),
    ]


def _strays(result: shapely.LineString, line: shapely.LineString) -> bool:
    """Whether the line, and then the result backwards, go round some area clockwise."""
    loop = np.concatenate([line.coords, result.coords[::-1]])[:, :2]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([line, result])]))
    for x, y in shapely.get_coordinates(
        shapely.point_on_surface(faces[shapely.area(faces) > 1e-3])
    ):
        angles = np.unwrap(np.arctan2(loop[:, 1] - y, loop[:, 0] - x))
        if angles[-1] - angles[0] < -1:
            return True
    return False


def _contours(bench: Bench, given: Coverage) -> Rows:
    meeting = _meeting(given)
    yield [
        "contours at 60 m, 'left'",
        "Lines that stray to the right; pairs that newly meet; points",
        *(
            f"{sum(map(_strays, r, given))}; {len(_meeting(r) - meeting)}; {_points(r):,}"
            for r in (_simplified(bench, given, "60, 'left'"), shapely.simplify(given, 60))
        ),
    ]


def _times(bench: Bench, name: str) -> list[object]:
    store(bench, _set(bench, name))
    plain = f"ST_SimplifyLayer({MEMBERS}, {TOLERANCES[name]})"
    count = "SELECT sum(ST_NPoints(geom)) FROM unnest({}) geom"
    budget = round(bench.row(count.format(plain))[0], -2)
    fitted = f"ST_SimplifyLayer({MEMBERS}, 0, max_points => {budget})"
    calls = plain, plain.replace("ST_SimplifyLayer", "ST_MinLinkCoverage"), fitted
    ours, strict, searched = bench.seconds(*(f"SELECT cardinality({call})" for call in calls))
    used = bench.row(count.format(fitted))[0] / budget
    bench.connection.execute("DROP TABLE coverage")
    share = f"{used:.1%} ({'at least' if 0.97 <= used <= 1 else 'MISSES'} 97%)"
    return [
        name,
        milliseconds(ours),
        against(ours / strict, 1.3),
        share,
        against(searched / ours, 5),
    ]


def _buildings(bench: Bench) -> Rows:
    data = bench.sets["buildings"]
    for tolerance in (0.5, 2, 10, 1000):
        ours, alone = bench.seconds(
            f"SELECT cardinality(ST_SimplifyLayer(array_agg(geom), {tolerance})) FROM {data.table}",
            f"SELECT count(ST_MinLinkSimplify(geom, {tolerance})) FROM {data.table}",
        )
        yield [f"{tolerance:g}", f"{ours / data.rows * 1e6:.0f} µs", against(ours / alone, None)]
