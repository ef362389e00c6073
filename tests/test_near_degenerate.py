"""Every function keeps its guarantees where rounding decides.

To add a function, import it and write a test that takes `near_degenerate(rng)`. Covering, area and
distance are checked by `exact`, since GEOS rounds them. The `Geo` twins share one test.
"""

import itertools
import math
import re
import warnings

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

import pg_generalize
from pg_generalize import (
    aggregate_areas,
    building_blocks,
    constrained_center,
    dilation,
    dilation_cuts,
    dilation_for_budget,
    dilation_partition_detail,
    focus_map,
    geofence,
    hausdorff_core_detail,
    hausdorff_core_within,
    min_link_coverage,
    min_link_enclosure,
    min_link_path,
    min_link_simplify,
    min_link_tolerance,
    shortcut_clusters,
    shortcut_hull_detail,
    shortcut_hull_series,
    shortcut_lambda,
    simplify_building_detail,
    simplify_layer,
    simplify_track_detail,
    split_at_necks,
    stabbing_line,
    stabbing_path,
    subsuming_polygon_detail,
)
from pg_generalize._operations._declarations import FUNCTIONS, LENGTH, PYTHON_NAMES
from tests.kernels.dilation.brute_force import delaunay_diagonals, ratios, satisfies, segments
from tests.kernels.focus import checks as focus_maps
from tests.kernels.globe import checks as globe
from tests.kernels.routing.checks import covers_line
from tests.kernels.routing.scenes import laps
from tests.kernels.simplify import checks as minlink
from tests.kernels.simplify.frechet import line_is_within
from tests.kernels.simplify.one_sided.checks import checked_lines
from tests.kernels.stabbing.reference import shapes_of, visits_all
from tests.kernels.subsuming.checks import holes_per_part
from tests.kernels.tracks import brute_force as tracks
from tests.kernels.tracks.shapes import MEASURES, with_times
from tests.support import exact
from tests.support.shapes import (
    any_length,
    any_polygons,
    extent,
    largest_part,
    near_degenerate,
    seeded,
    simple_polygon,
    vertex_set,
)

# Fractions are slow, so these take a share of the profile's cases.
fewer = settings(max_examples=settings().max_examples // 6)
# Each twin's name, with the declaration of its planar function.
GEO_TWINS = {function.geo.twin: function for function in FUNCTIONS if function.globe}


def one_polygon(rng):
    return largest_part(any_polygons(rng))


def without_holes(rng):
    return simple_polygon(rng, rng.randint(4, 14), 10, on_grid=rng.random() < 0.5)


def test_no_function_is_left_out():
    imported = {name.removesuffix("_detail") for name in [*globals(), *GEO_TWINS]}
    assert {name.removesuffix("_detail") for name in pg_generalize.__all__} <= imported


def test_the_exact_checks_see_one_unit_in_the_last_place():
    square = shapely.box(1, 1, 2, 2)
    wider = shapely.Polygon([(1, 1), (2, 1), (math.nextafter(2, 3), 1.5), (2, 2), (1, 2)])
    dented = shapely.Polygon([(1, 1), (2, 1), (math.nextafter(2, 0), 1.5), (2, 2), (1, 2)])
    assert [exact.covers(square, other) for other in (wider, square, dented)] == [False, True, True]
    assert [exact.tiles(other, square) for other in (wider, square, dented)] == [False, True, False]
    assert [exact.is_convex(other) for other in (wider, square, dented)] == [True, True, False]
    assert not exact.tiles(shapely.GeometryCollection([square, square]), square)
    assert exact.farthest(exact.points_of(wider), square) == math.ulp(2)
    assert exact.farthest(exact.points_of(dented), square) == 0


def assert_hull(hull, shape, side):
    assert hull.is_valid
    assert vertex_set(hull) <= vertex_set(shape)
    assert exact.covers(hull, shape) if side == "outer" else exact.covers(shape, hull)


@fewer
@given(seeded)
def test_shortcut_hull(rng):
    shape = near_degenerate(rng)
    lam = rng.choice([0, 1, *[shortcut_lambda(any_length(rng, shape))] * 6])
    side, allow_holes = rng.choice([("outer", True), ("outer", False), ("inner", True)])
    method = rng.choice(["auto", "delaunay"])
    hull = shortcut_hull_detail(shape, lam, side, allow_holes, method).geom
    assert_hull(hull, shape, side)
    assert allow_holes or not any(holes_per_part(hull))


@fewer
@given(seeded)
def test_shortcut_hull_with_a_budget_or_orientations(rng):
    shape = near_degenerate(rng, without_holes)
    lam = shortcut_lambda(any_length(rng, shape))
    most = len(exact.edges(shape)) - rng.randint(0, 3)
    option = rng.choice([{"max_edges": most}, {"max_bends": most}, {"orientations": [0, 90]}])
    try:
        hull = shortcut_hull_detail(shape, lam, **option).geom
    except ValueError:
        assert most < max(3, len(exact.edges(shortcut_hull_detail(shape, 1).geom)))
    else:
        assert_hull(hull, shape, "outer")
        assert "orientations" in option or len(exact.edges(hull)) <= most


@fewer
@given(seeded)
def test_shortcut_hull_series(rng):
    shape, side = near_degenerate(rng, without_holes), rng.choice(["outer", "inner"])
    rows = shortcut_hull_series(shape, side)
    assert (rows[0].lambda_min, rows[-1].lambda_max) == (0, 1)
    assert all(a.lambda_min < a.lambda_max == b.lambda_min for a, b in itertools.pairwise(rows))
    assert_hull(rng.choice(rows).geom, shape, side)


@fewer
@given(seeded)
def test_shortcut_clusters(rng):
    points = shapely.multipoints(shapely.get_coordinates(near_degenerate(rng, without_holes)))
    clusters = list(shortcut_clusters(points, shortcut_lambda(any_length(rng, points))).geoms)
    assert shapely.is_valid(clusters).all()
    areas = shapely.GeometryCollection([c for c in clusters if c.geom_type == "Polygon"])
    assert exact.depths(areas, shapely.Polygon()) <= {(0, 0), (1, 0)}
    for point in vertex_set(points) - vertex_set(clusters):
        assert exact.farthest(exact.points_of(shapely.Point(point)), areas) == 0


@fewer
@given(seeded)
def test_geofence(rng):
    shape, most = near_degenerate(rng), rng.choice([4, 5, rng.randint(6, 30), 1000])
    fence = geofence(shape, most)
    assert fence.is_valid
    assert holes_per_part(fence) == [0]
    assert len(fence.exterior.coords) <= most
    assert exact.covers(fence, shape)


def assert_core(core, shape):
    """Returns its distance."""
    assert core.is_valid
    assert exact.area(core) > 0
    assert exact.is_convex(core)
    assert exact.covers(shape, core)
    return exact.farthest(exact.points_of(shape.exterior), core)


@fewer
@given(seeded)
def test_hausdorff_core(rng):
    shape, eps = near_degenerate(rng, one_polygon), rng.choice([0.01, 0.1, 1])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        core, distance, lower_bound, radius = hausdorff_core_detail(shape, eps)
    assert distance == pytest.approx(assert_core(core, shape), rel=0, abs=1e-9 * radius)
    assert 0 <= lower_bound <= distance
    assert bool(caught) == (distance > lower_bound + eps * radius)
    if not caught:
        within = hausdorff_core_within(shape, distance + eps * radius, eps)
        assert assert_core(within, shape) <= distance + (2 * eps + 1e-9) * radius


@fewer
@given(seeded)
def test_constrained_center(rng):
    shape = near_degenerate(rng)
    center, radius = constrained_center(shape)
    assert exact.farthest(exact.points_of(center), shape) == 0
    vertices = vertex_set(shape)
    reach = [max(math.dist(a, b) for b in vertices) for a in [center.coords[0], *vertices]]
    assert radius == pytest.approx(reach[0], rel=1e-9, abs=0)
    assert radius <= min(reach) * (1 + 1e-9)


@fewer
@given(seeded)
def test_dilation_partition(rng):
    shape = near_degenerate(rng)
    tau, objective = rng.choice([1, 1.1, 2, 4, 1e3, 1e15]), rng.choice(["size", "length"])
    found = dilation_partition_detail(shape, tau, objective)
    assert shapely.is_valid(shapely.get_parts(found.geom)).all()
    assert vertex_set(found.geom) == vertex_set(shape)
    assert exact.tiles(found.geom, shape)
    # Where a ring touches another inside an edge, the pieces have that vertex on both.
    walls, cuts = set(segments(found.geom)), segments(found.cuts)
    candidates = delaunay_diagonals(shape)
    assert satisfies(walls, cuts, candidates, tau)
    largest = max(ratios(walls, cuts, candidates), default=1)
    assert dilation(shape, found.cuts) == pytest.approx(largest, rel=1e-9)


@fewer
@given(seeded)
def test_split_at_necks(rng):
    shape, most = near_degenerate(rng), rng.choice([None, 4, 9, 20])
    found = split_at_necks(shape, rng.choice([1, 2, 4, math.inf]), max_vertices=most)
    pieces = shapely.get_parts(found)
    assert shapely.is_valid(pieces).all()
    assert most is None or (shapely.get_num_coordinates(pieces) <= most).all()
    assert exact.depths(found, shapely.Polygon()) <= {(0, 0), (1, 0)}
    rounding = 8 * math.ulp(max(map(abs, shape.bounds)))
    assert abs(exact.area(found) - exact.area(shape)) <= rounding * shape.length
    assert exact.tiles(found, shape) or vertex_set(found) != vertex_set(shape)


@fewer
@given(seeded)
def test_dilation_for_budget(rng):
    shape, budget = near_degenerate(rng, without_holes), rng.randint(0, 6)
    assert len(segments(dilation_cuts(shape, dilation_for_budget(shape, budget)))) <= budget


@fewer
@given(seeded)
def test_min_link_simplify(rng):
    shape = near_degenerate(rng, rng.choice([any_polygons, minlink.any_line]))
    minlink.checked(shape, any_length(rng, shape), preserve_topology=rng.random() < 0.7)


@fewer
@given(seeded)
def test_min_link_simplify_on_one_side_of_polygons(rng):
    shape, side = near_degenerate(rng), rng.choice(["outer", "inner"])
    tolerance = any_length(rng, shape)
    result = min_link_simplify(shape, tolerance, side)
    assert result.is_valid
    assert exact.covers(result, shape) if side == "outer" else exact.covers(shape, result)
    # The result's boundary, and some of the area that changes sides.
    old, new = exact.edges(shape), exact.edges(result)
    pairs = [[a for a, _ in rng.sample(old + new, 2)] for _ in range(20)]
    middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in new + pairs]
    moved = [p for p in middles[len(new) :] if exact.is_inside(p, old) != exact.is_inside(p, new)]
    for point in exact.points_of(result) + middles[: len(new)] + moved:
        assert exact.distance(point, old) <= tolerance * (1 + 1e-9)


@fewer
@given(seeded)
def test_min_link_simplify_on_one_side_of_lines(rng):
    line = near_degenerate(rng, minlink.any_line)
    checked_lines(line, any_length(rng, line), rng.choice(["left", "right"]))


@fewer
@given(seeded)
def test_min_link_tolerance(rng):
    line = near_degenerate(rng, minlink.any_line)
    # A closed line keeps some area, which can take all of its points if it is all but flat.
    most = max(rng.randint(2, 12), len(min_link_simplify(line, math.inf, "both", False).coords))
    assert most <= 12 or line.is_closed
    tolerance = min_link_tolerance(line, most, preserve_topology=False)
    assert len(min_link_simplify(line, tolerance, preserve_topology=False).coords) <= most


def coverage_distance(members, tolerance):
    """Matching may move a vertex by the reach in each of its rounds, whatever the tolerance."""
    whole = shapely.GeometryCollection(members)
    reach = max(1e-9 * extent(whole), 8 * math.ulp(max(map(abs, whole.bounds))))
    return max(tolerance, 3 * reach) * (1 + 1e-9)


@fewer
@given(seeded)
def test_min_link_coverage(rng):
    shape = near_degenerate(rng, one_polygon)
    margin = 2 * extent(shape)
    west, south, east, north = shape.bounds
    frame = shapely.box(west - margin, south - margin, east + margin, north + margin)
    around = shapely.Polygon(frame.exterior, [shape.exterior])
    members = [around, shape, *map(shapely.Polygon, shape.interiors)]
    tolerance = any_length(rng, shape)
    results = min_link_coverage(members, tolerance)
    assert shapely.is_valid(results).all()
    assert [holes_per_part(result) for result in results] == list(map(holes_per_part, members))
    assert exact.tiles(
        shapely.GeometryCollection(list(results)), shapely.Polygon(results[0].exterior)
    )
    for pair in zip(results, members, strict=True):
        for first, second in (pair, pair[::-1]):
            distance = exact.farthest(exact.points_of(first), second)
            assert distance <= coverage_distance(members, tolerance)


@fewer
@given(seeded)
def test_min_link_coverage_of_lines(rng):
    line = near_degenerate(rng, minlink.any_line)
    cut = rng.randrange(len(line.coords) - 1)
    members = [line, line.reverse(), shapely.LineString(line.coords[cut:])]
    tolerance = any_length(rng, line)
    results = min_link_coverage(members, tolerance)
    assert vertex_set(results[0]) == vertex_set(results[1]) >= vertex_set(results[2])
    for result, member in zip(results, members, strict=True):
        assert result.is_valid or not member.is_valid
        assert line_is_within(result, member, coverage_distance(members, tolerance))


@settings(max_examples=settings().max_examples // 10)
@given(seeded)
def test_simplify_layer(rng):
    shape = near_degenerate(rng, one_polygon)
    tolerance = any_length(rng, shape)
    shift = [rng.choice([0, 1e-16, 1e-9, 1e-7, 0.3]) * extent(shape) for _ in "xy"]
    twin = shapely.transform(shape, lambda xy: xy + shift)
    members = [shape, twin if twin.is_valid else shape, shapely.Point(shape.exterior.coords[1])]
    results = simplify_layer(members, tolerance, keep_boundary=rng.random() < 0.3)
    assert shapely.is_valid(results).all()
    assert results[2] == members[2]
    for result, member in zip(results[:2], members, strict=False):
        distance = exact.farthest(exact.points_of(result), member)
        assert distance <= coverage_distance(members, tolerance)


@fewer
@given(seeded)
def test_aggregate_areas(rng):
    shape = near_degenerate(rng, one_polygon)
    margin = 2 * extent(shape)
    west, south, east, north = shape.bounds
    frame = shapely.box(west - margin, south - margin, east + margin, north + margin)
    around = shapely.Polygon(frame.exterior, [shape.exterior])
    members = [around, shape, *map(shapely.Polygon, shape.interiors)]
    classes = [rng.choice("abc") for _ in members]
    min_area = rng.choice([0, 0.5, 2]) * shape.area
    rows = aggregate_areas(members, classes, min_area, tau=rng.choice([1, 2, 4]), effort=0.05)
    regions = [row.geom for row in rows]
    assert shapely.is_valid(regions).all()
    assert exact.tiles(shapely.GeometryCollection(regions), frame)
    assert all(row.class_ in [classes[member] for member in row.members] for row in rows)


@focus_maps.MAY_MISS
@fewer
@given(seeded)
def test_focus_map(rng):
    shape = near_degenerate(rng)
    west, south, east, north = shape.bounds
    focus = shapely.box(west, south, west + (east - west) / 3, south + (north - south) / 3)
    try:
        (matched,) = focus_maps.matched([shape])
        zoom, _ = focus_maps.solved([shape], focus, 1.5)
    except (ValueError, RuntimeError):
        # Details within the reach count as touching, which can leave nothing, and those just
        # beyond it can defeat the solver.
        rounding = 128 * math.ulp(max(map(abs, shape.bounds)))
        assert shapely.minimum_clearance(shape) < max(1e-7 * extent(shape), rounding)
        return
    (result,) = focus_map([shape], focus, zoom)
    assert result.is_valid
    assert holes_per_part(result) == holes_per_part(matched)
    assert exact.covers(shape.envelope, result)


@fewer
@given(seeded)
def test_min_link_path(rng):
    region = near_degenerate(rng)
    points = laps(rng.choice(shapely.get_rings(shapely.get_parts(region))), 2).coords
    line = shapely.LineString(points[: rng.choice([len(points), rng.randint(3, len(points))])])
    path = min_link_path(line, region)
    assert path.is_valid
    assert covers_line(region, path)
    assert len(path.coords) <= len(line.coords)
    assert path.is_closed if line.is_closed else path.boundary.equals(line.boundary)


@fewer
@given(seeded)
def test_min_link_enclosure(rng):
    shape = near_degenerate(rng)
    regions = [shape.convex_hull, shape.envelope]
    region = rng.choice([r for r in regions if r.is_valid and exact.covers(r, shape)])
    enclosure = min_link_enclosure(shape, region)
    assert enclosure.is_valid
    assert holes_per_part(enclosure) == [0]
    assert exact.covers(enclosure, shape)
    assert exact.covers(region, enclosure)


@fewer
@given(seeded)
def test_stabbing(rng):
    track = shapely.LineString(near_degenerate(rng, minlink.any_line).coords[:12])
    radius, visit = rng.choice([0, *[any_length(rng, track)] * 4]), "points"
    shapes = shapes_of(track, radius)
    turns = rng.choice(["tubes", "anywhere", "objects"])
    path = stabbing_path(track, radius, visit, turns)
    assert path.is_valid
    assert visits_all(path, shapes, visit, turns)
    line, stabbed = stabbing_line(track, radius, visit)
    assert line.is_valid
    assert stabbed >= 2
    assert visits_all(line, shapes[:stabbed], visit, tolerance_of=shapes)


@fewer
@given(seeded)
def test_simplify_track(rng):
    line = near_degenerate(rng, minlink.any_line)
    places = shapely.get_coordinates(line)[:9]
    track = with_times(rng, np.column_stack([places, places[::-1, 0]]))
    tolerance, measure = any_length(rng, line), rng.choice(MEASURES)
    result, optimal = simplify_track_detail(tracks.line_of(track), tolerance, measure)
    assert result.is_valid == tracks.line_of(track).is_valid
    assert tracks.keeps_the_bound(track, tracks.rows_of(result), tolerance, measure)
    fewest = tracks.fewest_of_all_subsets(track, tolerance, measure)
    assert len(result.coords) == fewest or not optimal


def corners(polygons, sign):
    """The convex vertices for sign 1, and the reflex ones for -1."""
    found = []
    for ring in exact.rings(polygons):
        ring = [a for a, b in itertools.pairwise(ring) if a != b]
        triples = zip(ring[-1:] + ring[:-1], ring, ring[1:] + ring[:1], strict=True)
        found += [b for a, b, c in triples if sign * exact.turn(a, b, c) > 0]
    return sorted(found)


@fewer
@given(seeded)
def test_subsuming_polygon(rng):
    shape = near_degenerate(rng)
    limit = rng.choice([math.inf, extent(shape), any_length(rng, shape)])
    chain, lines = rng.choice([(2, "edges")] * 4 + [(3, "edges"), (4, "edges"), (3, "vertices")])
    result, convex_corners, _ = subsuming_polygon_detail(shape, limit, chain, lines)
    assert result.is_valid
    assert exact.covers(result, shape)
    assert corners(result, -1) == corners(shape, -1)
    assert len(corners(result, 1)) == convex_corners <= len(corners(shape, 1))
    assert holes_per_part(result) == holes_per_part(shape)
    new = set(exact.points_of(result)) - set(exact.points_of(shape))
    assert exact.farthest(new, shape) <= limit * (1 + 1e-9)


@pytest.mark.parametrize("walls", ["own", "square"])
@fewer
@given(rng=seeded)
def test_simplify_building(walls, rng):
    shape = near_degenerate(rng)
    tolerance = any_length(rng, shape)
    if walls == "square":  # Finer steps are too many for fractions.
        tolerance = max(tolerance, extent(shape) / 10)
    try:
        result, count, _ = simplify_building_detail(shape, tolerance, walls)
    except RuntimeError:
        # Steps must fit between walls, which rounding alone may keep apart.
        assert walls == "square"
        assert shapely.minimum_clearance(shape) < max(
            1e-4 * extent(shape), 64 * math.ulp(max(map(abs, shape.bounds)))
        )
        return
    assert result.is_valid
    assert sorted(holes_per_part(result)) == sorted(holes_per_part(shape))
    assert count == len(exact.edges(result))
    assert walls == "square" or count <= len(corners(shape, 1) + corners(shape, -1))
    # A new corner is rounded.
    limit = tolerance * (1 + 1e-9) + 8 * math.ulp(max(map(abs, shape.bounds + result.bounds)))
    for one, other in [(result, shape), (shape, result)]:
        edges, points = exact.edges(other), exact.points_of(one)
        assert all(exact.distance(point, edges) <= limit for point in points[:: 1 + count // 30])


@fewer
@given(rng=seeded)
def test_building_blocks(rng):
    shape = near_degenerate(rng)
    gap, tolerance = any_length(rng, shape), any_length(rng, shape)
    parts = shapely.get_parts(shape)
    blocks = building_blocks(parts, gap, tolerance)
    assert shapely.MultiPolygon([block.geom for block in blocks]).is_valid
    assert sorted(index for block in blocks for index in block.members) == list(range(len(parts)))
    limit = tolerance * (1 + 1e-9) + 128 * math.ulp(max(map(abs, shape.bounds)))
    for block in blocks:
        edges = exact.edges(block.geom)
        for point in (exact.points_of(parts[index])[0] for index in block.members):
            assert exact.is_inside(point, edges) or exact.distance(point, edges) <= limit


def in_degrees(shape):
    """Scaled by a power of two, which rounds nothing, to within 64 degrees of the origin."""
    _, exponent = math.frexp(max(map(abs, shape.bounds)))
    return shapely.transform(shape, lambda xy: np.ldexp(xy, min(6 - exponent, 0)))


def geo_arguments(rng, declared, shape):
    """Those without a default, and the side."""
    metres = 1e5 * any_length(rng, shape)
    parts = shapely.get_parts(shape)
    sides = ["both"] if declared.takes_array else ["both", "outer", "inner"]
    sides = sides[1:] if declared.globe.side == "side" else sides
    by_unit = {"length": metres, "area": metres**2, "lambda": shortcut_lambda(metres)}
    by_name = {"geom": shape, "geoms": parts, "classes": [rng.choice("ab") for _ in parts]}
    by_name |= {"tau": rng.choice([1, 2, 4]), "side": rng.choice(sides)}
    by_name |= {"max_points": int(shapely.get_num_coordinates(shape)) + 1, "measure": "xy"}
    return {
        PYTHON_NAMES.get(name, name): by_unit[kind.unit] if kind.unit else by_name[name]
        for name, kind in declared.arguments.items()
        if kind.default is ... or name in ("side", "measure")
    }


@pytest.mark.filterwarnings("ignore:the core is proved only")
@pytest.mark.parametrize("name", GEO_TWINS)
@settings(max_examples=settings().max_examples // 15)
@given(rng=seeded)
def test_geo_twin(name, rng):
    declared, edges = GEO_TWINS[name], rng.choice(["straight", *globe.EDGES])
    is_track = declared.globe.method == "runs"
    shape = in_degrees(near_degenerate(rng, minlink.any_line if is_track else any_polygons))
    arguments = geo_arguments(rng, declared, shape)
    try:
        found = getattr(pg_generalize, name)(**arguments, edges=edges)
    except ValueError as error:
        # Edges that all but touch may cross once they are great circles.
        if edges == "straight" or not re.search("is invalid|is not a coverage", str(error)):
            raise
        return
    if declared.columns.get("") == LENGTH:
        assert 0 <= found < math.inf
        return
    if declared.returns_rows:
        results = [row.geom for row in found]
    else:
        results = list(shapely.get_parts(found) if declared.returns_set else np.ravel(found))
    whole = shapely.GeometryCollection(list(shapely.get_parts(results)))
    assert (abs(shapely.get_coordinates(whole)) <= [180, 90]).all()
    assert shapely.get_num_coordinates(whole) <= arguments.get("max_points", math.inf)
    side = arguments.get("side", declared.globe.side)
    pair = (whole, shape) if side == "outer" else (shape, whole)
    if edges == "straight":
        assert shapely.is_valid(results).all()
        assert side in ("any", "both") or exact.covers(*pair)
    else:
        assert side in ("any", "both") or globe.covers_but_hairlines(*pair)
    if is_track:
        assert vertex_set(whole) <= vertex_set(shape)
