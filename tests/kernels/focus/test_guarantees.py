import math
import random

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from shapely import affinity

from pg_generalize import focus_map, focus_map_detail, simplify_layer
from tests.kernels.focus import scenes
from tests.kernels.focus.checks import MAY_MISS, NOWHERE, check, largest_zoom, matched, solved
from tests.support.compiled import patched
from tests.support.shapes import seeded, vertex_set

fewer = settings(max_examples=settings().max_examples // 6)
MIDDLE = shapely.box(30, 30, 70, 70)
GRID = [shapely.box(x, y, x + 20, y + 20) for x in range(0, 100, 20) for y in range(0, 100, 20)]

pytestmark = MAY_MISS


@settings(max_examples=settings().max_examples // 3)
@given(seeded)
def test_every_guarantee_holds(rng):
    layer, focus, frame = scenes.any_layer(rng), scenes.any_focus(rng), scenes.any_frame(rng)
    tau = rng.choice([1, 2, 2, 5, math.inf])
    if found := solved(layer, focus, rng.uniform(1, 3), tau=tau, frame=frame):
        check(layer, focus, *found, frame)


@fewer
@given(seeded)
def test_matching_keeps_each_shape_and_its_vertices(rng):
    layer = scenes.any_layer(rng)
    for old, new in zip(layer, matched(layer), strict=True):
        assert vertex_set(old) <= vertex_set(new)
        assert shapely.hausdorff_distance(old, new) < 1e-7


@fewer
@given(seeded)
def test_a_vertex_inside_a_neighbours_edge_stays_there(rng):
    angle = rng.choice([0, rng.uniform(0, 90)])  # Turned, it is on the edge only up to rounding.
    layer = [affinity.rotate(brick, angle, (50, 50)) for brick in scenes.bricks(rng)]
    zoom, detail = solved(layer, MIDDLE, 1.8)
    check(layer, MIDDLE, zoom, detail)
    assert shapely.coverage_is_valid(detail.geoms)
    whole = shapely.union_all(detail.geoms)
    assert (whole.geom_type, len(whole.interiors)) == ("Polygon", 0)


@fewer
@given(seeded)
def test_points_a_hair_from_a_border_stay_on_their_side(rng):
    layer = scenes.districts(rng)
    borders = rng.choices(shapely.boundary(layer).tolist(), k=20)
    on = shapely.line_interpolate_point(borders, [rng.random() for _ in borders], normalized=True)
    gaps = [[rng.uniform(-1, 1) * 10 ** rng.uniform(-6, 0) for _ in "xy"] for _ in borders]
    layer += list(shapely.points(shapely.get_coordinates(on) + gaps))
    zoom, detail = solved(layer, MIDDLE, 1.5, tau=rng.choice([2, math.inf]))
    check(layer, MIDDLE, zoom, detail)
    assert zoom > 1.1


@fewer
@given(seeded)
def test_the_order_of_the_members_does_not_matter(rng):
    layer, focus = scenes.any_layer(rng), scenes.any_focus(rng)
    zoom, detail = solved(layer, focus, 1.3)
    backwards = focus_map_detail(layer[::-1], focus, zoom)
    assert shapely.to_wkb(backwards.geoms[::-1]).tolist() == shapely.to_wkb(detail.geoms).tolist()
    assert backwards.links == detail.links


@pytest.mark.parametrize(("scale", "offset"), [(1e-150, 0), (1e90, 0), (1e-4, 60.1), (0.01, 1e7)])
def test_the_unit_does_not_matter(scale, offset):
    *layer, focus = shapely.transform([*GRID, MIDDLE], lambda xy: xy * scale + offset)
    moved = (shapely.get_coordinates(focus_map(layer, focus, 2)) - offset) / scale
    assert moved == pytest.approx(shapely.get_coordinates(focus_map(GRID, MIDDLE, 2)), abs=0.01)


def test_lines_that_cross_get_no_new_vertex():
    layer = shapely.from_wkt(["LINESTRING (0 0, 45 40, 100 100)", "LINESTRING (0 90, 60 35, 90 0)"])
    detail = focus_map_detail(layer, MIDDLE, 2)
    check(layer, MIDDLE, 2, detail)
    assert shapely.get_num_coordinates(detail.geoms).tolist() == [3, 3]
    assert shapely.crosses(*detail.geoms)


def test_a_point_on_a_line_stays_on_it_and_gives_it_a_vertex():
    layer = shapely.from_wkt(
        ["LINESTRING ZM (0 0 0 0, 100 100 10 50)", "MULTIPOINT (40 40, 60 50)"]
    )
    line, points = focus_map(layer, MIDDLE, 2)
    assert line.coords[1][:2] == points.geoms[0].coords[0]
    assert line.coords[1][2:] == pytest.approx((4, 20))
    assert not points.has_z


def test_a_collection_keeps_its_order_and_missing_members_stay():
    mixed = "GEOMETRYCOLLECTION (POINT (50 50), POLYGON ((0 0, 60 40, 0 90, 0 0)), POINT (99 9))"
    layer = shapely.from_wkt([None, mixed, "LINESTRING EMPTY"])
    missing, result, empty = focus_map(layer, MIDDLE, 2)
    assert (missing, empty) == (None, layer[2])
    assert [part.geom_type for part in result.geoms] == ["Point", "Polygon", "Point"]


def test_polygons_of_the_focus_that_touch_at_a_vertex_move_as_one():
    focus = shapely.MultiPolygon([GRID[6], GRID[12]])
    graph = check(GRID, focus, 1.5, focus_map_detail(GRID, focus, 1.5))
    held = np.concatenate(graph.held_by(focus))
    assert np.ptp(graph.after[held] - 1.5 * graph.before[held], axis=0).max() < 1e-9


def test_a_hole_in_the_focus_is_not_enlarged():
    focus = shapely.box(15, 15, 85, 85) - MIDDLE
    inner = shapely.MultiPoint([(45, 50), (55, 50)])
    ring = [shapely.box(20, 20, 80, 80).boundary, inner, shapely.box(0, 0, 100, 100).boundary]
    check(ring, focus, 1.5, focus_map_detail(ring, focus, 1.5))
    holed = shapely.box(-1, -1, 101, 101) - shapely.box(-0.5, -0.5, 100.5, 100.5)
    assert focus_map(ring, holed, 1.5).tolist() == ring


@pytest.mark.parametrize(
    ("focus", "zoom"), [(MIDDLE, 1), (NOWHERE, 3), (shapely.box(39, 39, 41, 41), 3)]
)
def test_with_nothing_to_enlarge_nothing_moves(focus, zoom):
    detail = focus_map_detail(GRID, focus, zoom)
    assert (detail.geoms.tolist(), detail.distortion) == (GRID, 0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("function", [focus_map, focus_map_detail])
def test_a_focus_that_holds_no_two_vertices_is_a_warning(function):
    inland = shapely.box(42, 42, 58, 58)
    with pytest.warns(RuntimeWarning, match="nothing was enlarged") as caught:
        function(GRID, inland, 2)
    assert [warning.filename for warning in caught] == [__file__]
    function(GRID, inland, 1)
    function(GRID, NOWHERE, 2)
    function([*GRID, shapely.LineString([(50, 40), (50, 60)]).segmentize(5)], inland, 2)


def test_a_roomy_frame_takes_the_whole_layer_enlarged_in_place():
    detail = focus_map_detail(GRID, MIDDLE, 2, frame=shapely.box(-900, -900, 300, 300))
    assert detail.distortion < 1e-9
    assert shapely.total_bounds(detail.geoms) == pytest.approx([-50, -50, 150, 150], abs=0.01)


def test_a_small_frame_without_a_focus_takes_the_layer_shrunk():
    detail = focus_map_detail(GRID, NOWHERE, 2, frame=shapely.box(200, 0, 210, 10))
    assert detail.distortion < 1e-9
    assert shapely.total_bounds(detail.geoms) == pytest.approx([200, 0, 210, 10], abs=0.01)


def test_a_focus_that_fits_exactly_is_taken():
    everything, frame = shapely.box(-1, -1, 101, 101), shapely.box(0, 0, 200, 200)
    check(GRID, everything, 2, focus_map_detail(GRID, everything, 2, frame=frame), frame)
    for options, largest in [({"frame": frame}, 2), ({}, 1)]:
        with pytest.raises(ValueError, match=f"zoom must be at most {largest} for .*, got 2.5"):
            focus_map(GRID, everything, 2.5, **options)


def test_the_largest_zoom_leaves_room_for_the_rest():
    """The focus alone, 20 wide, would fit at zoom 5."""
    with pytest.raises(ValueError, match="got 6") as caught:
        focus_map(GRID, MIDDLE, 6)
    largest = largest_zoom(caught.value)
    assert 4.7 < largest < 5
    check(GRID, MIDDLE, largest, focus_map_detail(GRID, MIDDLE, largest))
    with pytest.raises(ValueError, match="zoom must be at most"):
        focus_map(GRID, MIDDLE, 1.02 * largest)


def test_a_search_that_stops_early_says_so():
    with (
        patched("focus.largest_zoom", _SEARCH_WORK=0),
        pytest.raises(ValueError, match=r"at most 4\.545 .* true limit is below 5\.005"),
    ):
        focus_map(GRID, MIDDLE, 6)


def test_a_search_that_runs_out_of_work_says_so():
    with (
        patched("focus.limits", _MAX_WORK=10_000, _FACTORIZATIONS=1),
        pytest.raises(ValueError, match=r"less than 5 .* within the work limit\. Simplify geoms"),
    ):
        focus_map(GRID, MIDDLE, 6)


def test_a_frame_smaller_than_the_focus_is_refused():
    with pytest.raises(ValueError, match="even at zoom 1"):
        focus_map(GRID, MIDDLE, 2, frame=shapely.box(0, 0, 15, 15))


@pytest.mark.parametrize(
    ("frame", "found"),
    [
        ("POLYGON ((0 0, 99 0, 50 20, 0 99, 0 0))", r"a reflex corner at POINT\(50 20\)"),
        ("POLYGON ((0 0, 99 0, 0 99, 0 0), (1 1, 2 1, 1 2, 1 1))", "several rings"),
        ("POLYGON EMPTY", "one without area"),
    ],
)
def test_a_frame_must_be_convex(frame, found):
    with pytest.raises(ValueError, match=f"frame must be a convex polygon, got {found}"):
        focus_map(GRID, MIDDLE, 2, frame=shapely.from_wkt(frame))


def test_a_sliver_that_matching_would_erase_is_named():
    sliver = shapely.Polygon([(3, 3), (9, 3), (6, 3 + 1e-12)])
    with pytest.raises(ValueError, match=r"geoms\[25\] is too thin"):
        focus_map([*GRID, sliver], MIDDLE, 2)


def test_a_vertex_with_very_many_edges():
    ends = shapely.get_coordinates(shapely.Point(50, 50).buffer(50, quad_segs=80))[1:]
    layer = [shapely.LineString([(50, 50), (end + 100) / 3, end]) for end in ends]
    focus = shapely.box(51, 40, 70, 60)
    detail = focus_map_detail(layer, focus, 1.2)
    assert detail.distortion > 0
    assert not shapely.crosses(detail.geoms[1:], detail.geoms[:-1]).any()


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ({"_MAX_VERTICES": 20}, "more than 20 vertices"),
        ({"_MAX_PLACES": 20}, "more than 20 distinct vertices"),
        ({"_MAX_BLOCKS": 50}, "too much memory"),
        ({"_FACTORIZATIONS": 10**9}, "too large to solve"),
        ({"_MAX_WORK": 3000, "_FACTORIZATIONS": 1}, "not found within the work limit"),
    ],
)
def test_limits_come_with_a_hint(limit, message):
    layer = scenes.districts(random.Random(5))
    with patched("focus.limits", **limit), pytest.raises(RuntimeError, match=message) as caught:
        focus_map(layer, MIDDLE, 1.5)
    assert "Simplify geoms first" in caught.value.hint


def test_a_layer_past_the_work_limit_is_solved_once_simplified():
    layer, focus = [scenes.long_coast(4000)], shapely.box(60, 30, 110, 70)
    with patched("focus.limits", _MAX_WORK=1_000_000, _FACTORIZATIONS=1):
        with pytest.raises(RuntimeError, match="not found within the work limit") as caught:
            focus_map(layer, focus, 1.5)
        assert "ST_SimplifyLayer" in caught.value.hint
        simple = list(simplify_layer(layer, 0.5))
        check(simple, focus, 1.5, focus_map_detail(simple, focus, 1.5))


def test_a_long_coast_takes_little_work():
    """Most of its places never touch the frame, so most steps must leave them out."""
    with patched("focus.limits", _MAX_WORK=5_000_000, _FACTORIZATIONS=1):
        (moved,) = focus_map([scenes.long_coast(4000)], shapely.box(60, 30, 110, 70), 1.5)
    assert moved.is_valid
