"""Shared borders stay shared and within the bound, and nothing else changes."""

import itertools

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

from pg_generalize import min_link_coverage, min_link_simplify
from tests.kernels.simplify.checks import any_line, any_tolerance, lapping, paths, standing_still
from tests.kernels.simplify.frechet import fewest_sampled_links, line_is_within, xy
from tests.kernels.simplify.layer.checks import checked, corners, keeps_bound, nodes, segment_users
from tests.kernels.simplify.layer.shapes import any_coverage, noded_lines, routes
from tests.support.shapes import rewritten, seeded, simple_polygon

fewer = settings(max_examples=settings().max_examples // 3)


def simplified(wkts, tolerance):
    return [result.wkt for result in min_link_coverage(shapely.from_wkt(wkts), tolerance)]


@given(seeded)
def test_polygons(rng):
    scale, offset = rng.choice([(1, 0), (32, 1e7), (2**-10, 60)])
    geoms = shapely.transform(any_coverage(rng), lambda points: points * scale + offset)
    checked(geoms, scale * any_tolerance(rng))


@fewer
@given(seeded)
def test_noded_lines_meet_only_at_their_nodes(rng):
    results = checked(noded_lines(rng), any_tolerance(rng))
    assert segment_users([shapely.union_all(results)]).keys() == segment_users(results).keys()


@fewer
@given(seeded)
def test_routes_keep_their_shared_stretches_and_junctions(rng):
    lines, tolerance = routes(rng), any_tolerance(rng)
    results = min_link_coverage(lines, tolerance)
    for result, line in zip(results, lines, strict=True):
        assert line_is_within(result, line, min(tolerance, 1e150))
    assert nodes(results) == nodes(lines)
    for pair in itertools.combinations(range(len(lines)), 2):
        before, after = (shapely.intersection(*(v[i] for i in pair)) for v in (lines, results))
        assert (after.is_empty, after.length > 0) == (before.is_empty, before.length > 0)


@fewer
@given(seeded)
def test_lines_that_are_not_noded_cross_no_others(rng):
    lines, tolerance = [any_line(rng) for _ in range(3)], any_tolerance(rng)
    results = min_link_coverage(lines, tolerance)
    for result, line in zip(results, lines, strict=True):
        assert line_is_within(result, line, min(tolerance, 1e150) + 1e-7 * (tolerance < 1e-7))
    for i, j in itertools.combinations(range(3), 2):
        assert lines[i].dwithin(lines[j], 1e-7) or not results[i].intersects(results[j])


@fewer
@given(seeded)
def test_order_and_spelling_do_not_matter(rng):
    geoms, tolerance = any_coverage(rng), any_tolerance(rng)
    order = rng.sample(range(len(geoms)), len(geoms))
    others = min_link_coverage([rewritten(rng, geoms[index]) for index in order], tolerance)
    expected = min_link_coverage(geoms, tolerance)[order]
    assert shapely.equals_exact(shapely.normalize(others), shapely.normalize(expected)).all()


def test_whether_a_ring_is_a_sliver_does_not_depend_on_its_start():
    ring = [(15, 9), (18, 9), (19, 4), (14, 1), (15, 5)]
    found = {
        min_link_coverage([shapely.box(11, 5, 15, 9), polygon], np.inf)[1].normalize()
        for way in (ring, ring[::-1])
        for polygon in shapely.polygons([way[start:] + way[:start] for start in range(len(way))])
    }
    assert len(found) == 1


@fewer
@given(seeded)
def test_a_tolerance_of_zero_returns_the_members_as_written(rng):
    shell = simple_polygon(rng, 12, 10)
    geoms = [rewritten(rng, part) for part in (shell, shapely.box(-1, -1, 11, 11) - shell)]
    expected = shapely.remove_repeated_points(geoms)
    assert shapely.equals_identical(min_link_coverage(geoms, 0), expected).all()


@pytest.mark.parametrize("seed", range(4))
def test_a_shared_border_has_as_few_links_as_a_dense_search_finds(seed):
    heights = np.random.default_rng(seed).uniform(-1.5, 1.5, 7)
    border = [(2.0 * step, height) for step, height in enumerate(heights.tolist())]
    halves = [shapely.Polygon([*border, (12, side), (0, side)]) for side in (20, -20)]
    users = segment_users(checked(halves, 0.6)).values()
    assert sum(len(pair) == 2 for pair in users) <= fewest_sampled_links(border, 0.6, 6)


def test_the_checks_notice_members_that_were_simplified_apart():
    border = [(x, x % 2 * 0.1) for x in range(9)]
    halves = [shapely.Polygon([*border, (20, side), (-12, side)]) for side in (1, -1)]
    ring = paths(halves[0])[0]
    assert not keeps_bound(paths(min_link_simplify(halves[0], 3))[0], ring, nodes(halves), 0.01)
    assert not keeps_bound(paths(checked(halves, 0.2)[0])[0], ring, nodes(halves), 0.01)


def test_a_tolerance_far_past_the_spacing_of_the_borders_keeps_few_vertices():
    """Classes of height on a smooth random terrain, in bands a few cells wide."""
    size = 140
    waves = np.fft.fftfreq(size) ** 2
    noise = np.fft.fft2(np.random.default_rng(3).normal(size=(size, size)))
    heights = np.fft.ifft2(noise * np.exp(-1000 * (waves[:, None] + waves))).real
    classes = (3 * heights / heights.std()).round()
    x, y = np.indices(classes.shape)
    cells = shapely.box(x, y, x + 1, y + 1)
    bands = [shapely.coverage_union_all(cells[classes == level]) for level in np.unique(classes)]
    fine, wide = min_link_coverage(bands, 4), min_link_coverage(bands, 100)
    assert shapely.coverage_is_valid(wide)
    assert len(segment_users(wide)) <= 1.07 * len(segment_users(fine))


def test_a_border_goes_round_an_enclave():
    south = shapely.from_wkt("POLYGON ((0 0, 10 3, 20 0, 20 -20, 0 -20, 0 0))")
    north = shapely.box(0, -20, 20, 20) - south
    enclave = shapely.box(9.5, 1, 10.5, 2)
    assert len(xy(checked([south, north], 4)[0])) == 5
    results = checked([south - enclave, north, enclave], 4)
    assert shapely.Polygon(results[0].exterior).contains_properly(results[2])


def test_a_polygon_between_two_nodes_keeps_its_area():
    lens = shapely.from_wkt("POLYGON ((0 0, 3 0.1, 6 0.1, 9 0, 6 -0.1, 3 -0.1, 0 0))")
    others = [shapely.box(0, 0, 9, side) - lens for side in (9, -9)]
    assert checked([lens, *others], 1)[0].area > 0


def test_each_member_keeps_its_own_z_and_m():
    assert simplified(
        [
            "POLYGON Z ((0 0 1, 5 0 2, 5.1 4 3, 5 9 4, 0 9 5, 0 0 1))",
            "POLYGON M ((5 0 10, 9 0 20, 9 9 30, 5 9 40, 5.1 4 50, 5 0 10))",
            "POLYGON ((0 9, 5 9, 9 9, 4 20, 0 9))",
            "POLYGON ZM ((0 0 1 10, 4 -9 2 20, 10 0 6 60, 0 0 1 10))",
        ],
        0.2,
    ) == [
        "POLYGON Z ((0 0 1, 5 0 2, 5 9 4, 0 9 5, 0 0 1))",
        "POLYGON M ((5 0 10, 9 0 20, 9 9 30, 5 9 40, 5 0 10))",
        "POLYGON ((0 9, 5 9, 9 9, 4 20, 0 9))",
        "POLYGON ZM ((0 0 1 10, 4 -9 2 20, 10 0 6 60, 9 0 5.5 55, 5 0 3.5 35, 0 0 1 10))",
    ]


@fewer
@given(seeded)
def test_a_new_vertex_takes_z_from_the_point_that_it_stands_for(rng):
    """Z is x, with an offset for each member, so it tells where that point is."""
    geoms, tolerance = any_coverage(rng), 10 ** rng.uniform(-1, 0.5)
    lifted = [
        shapely.transform(
            shapely.force_3d(geom),
            lambda p, rank=rank: p[:, [0, 1, 0]] + [0, 0, 99 * rank],
            include_z=True,
        )
        for rank, geom in enumerate(geoms)
    ]
    for rank, result in enumerate(min_link_coverage(lifted, tolerance)):
        x, _, z = shapely.get_coordinates(result, include_z=True).T
        assert abs(z - 99 * rank - x).max() <= tolerance + 1e-9


def test_measures_rise_along_both_directions_of_a_shared_line():
    points = [(x, 3 * np.sin(x / 3)) for x in range(40) for _ in range(1 + (x % 13 == 0))]
    lines = [
        shapely.LineString([(*point, time) for time, point in enumerate(points[::step])])
        for step in (1, -1)
    ]
    there, back = min_link_coverage(lines, 0.5)
    assert corners(there) == corners(back)[::-1]
    for result in (there, back):
        times = shapely.get_coordinates(result, include_z=True)[:, 2]
        assert 2 < len(times) < 15
        assert (times[0], times[-1]) == (0, len(points) - 1)
        assert (np.diff(times) > 0).all()


def test_a_line_without_length_stays_on_its_side():
    bend, dot = "LINESTRING (0 0, 5 2, 10 0)", "LINESTRING (5 1, 5 1)"
    assert simplified([bend], 3) == ["LINESTRING (0 0, 10 0)"]
    assert simplified([bend, dot], 3) == [bend, dot]


@pytest.mark.parametrize(
    ("scale", "shift"),
    [(1, 0), (1, 180), (111_319.49079327358, 0), (96_486.28025089652, 3e6), (365_221.4, 0)],
    ids=["degrees", "0 to 360", "3857", "equal-area with a false easting", "feet"],
)
@pytest.mark.parametrize("cut", [180, 179.99999999999997])
def test_a_cut_along_the_antimeridian_keeps_its_ends(scale, shift, cut):
    east = shapely.Polygon([(150, 0), (179, -1), (cut, 0), (180, 1), (180, 2), (179, 3), (150, 9)])
    west = shapely.transform(east, lambda points: points * [-1, 1])
    geoms = shapely.transform([east, west], lambda points: points * scale + [shift, 0])
    for result in checked(geoms, 2 * scale):
        ends = {y for x, y in xy(result) if abs(x - shift) > 179.999 * scale}
        assert ends == {0, 2 * scale}


def test_no_vertex_passes_the_edge_of_a_world_map():
    edge = 20_037_508.342789244
    islands = [shapely.Point(sign * (edge - 1.001e5), 5e6).buffer(1e5, 30) for sign in (-1, 1)]
    for tolerance in (3e3, 1e4, 2e4):
        results = checked([shapely.box(-edge, 0, edge, 1e6), *islands], tolerance)
        assert np.abs(shapely.get_coordinates(results)[:, 0]).max() == edge


@pytest.mark.parametrize(
    "wkt",
    [
        "POLYGON ZM ((0 0 5 0, 8 0 6 8, 8 6 7 14, 0 6 8 22, 0 0 9 28))",
        "POLYGON M ((8 6 0, 8 0 6, 0 0 14, 0 6 20, 8 6 28), (2 2 1, 4 2 2, 3 4 3, 2 2 4))",
        "POLYGON Z ((0 0 1, 9 0 2, 9 9 3, 0 9 4, 0 0 5), (4 2 6, 9 9 7, 2 4 8, 4 2 9))",
        "MULTIPOLYGON Z (((0 0 1, 5 0 2, 5 5 3, 0 0 4)), ((5 5 6, 9 5 7, 9 9 8, 5 5 9)))",
    ],
)
def test_each_ring_keeps_its_own_z_and_m_up_to_its_closing_point(wkt):
    assert simplified([wkt], 0.01) == [wkt]


@fewer
@given(seeded)
def test_a_vertex_on_the_closing_edge_is_measured_along_it(rng):
    ring = np.array(xy(simple_polygon(rng, 12, 10)))
    rows = ", ".join(f"{x} {y} {m}" for m, (x, y) in enumerate(ring))
    tolerance = rng.uniform(0.1, 2)
    (result,) = min_link_coverage([shapely.from_wkt(f"POLYGON M (({rows}))")], tolerance)
    x, y, m = shapely.get_coordinates(result, include_m=True).T
    along = np.arange(len(ring))
    gaps = np.hypot(x - np.interp(m, along, ring[:, 0]), y - np.interp(m, along, ring[:, 1]))
    assert gaps.max() <= tolerance + 1e-9


@pytest.mark.parametrize("track", [standing_still, lapping])
def test_a_track_is_simplified_as_on_its_own(track):
    line = shapely.LineString(track(3600))
    (result,) = min_link_coverage([line], 3)
    assert line_is_within(result, line, 3)
    assert len(xy(result)) < 1.05 * len(xy(min_link_simplify(line, 3)))


def test_a_line_that_ends_on_an_edge_in_a_tangle_is_joined():
    points = standing_still(1000)
    spurs = [
        shapely.LineString([middle, (50, 50 + i)])
        for i, middle in enumerate((points[:-1:99] + points[1::99]) / 2)
    ]
    track, *results = min_link_coverage([shapely.LineString(points), *spurs], 1)
    for spur in results:
        assert xy(spur)[0] in xy(track)
