"""The steps before simplifying: `snap` and `min_area`, on whole layers and in batches."""

import itertools
import random

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import affinity, box

from tests.kernels.simplify.layer.shapes import any_coverage, cut_out, raster
from tests.support.compiled import load

probes = load("tests/kernels/simplify/layer/cleaning_probes.py")

OWN, PENDING, FINISHED = range(3)
seeds = given(st.integers(0, 2**32).map(random.Random))
some = settings(max_examples=settings().max_examples // 4)


def _run(step, members, roles, *arguments):
    geoms = [None if member is None else member.wkb for member in members]
    return list(shapely.from_wkb(step(geoms, roles, *arguments)))


def snap(members, width):
    return _run(probes.snap, members, [], width)


def absorb(members, min_area, keep_members=False):
    return _run(probes.absorb, members, [], min_area, keep_members)


def in_batches(rng, step, members, reach, *arguments):
    """A pass whose windows hold no more than they must."""
    members, batch_of = list(members), [rng.randrange(3) for _ in members]
    for batch in range(3):
        own = [members[at] for at in range(len(members)) if batch_of[at] == batch]
        boxes = shapely.GeometryCollection([member.envelope for member in own])
        window = [at for at, member in enumerate(members) if member.distance(boxes) <= reach]
        order = [batch_of[at] - batch for at in window]
        roles = [OWN if later == 0 else PENDING if later > 0 else FINISHED for later in order]
        results = _run(step, [members[at] for at in window], roles, *arguments)
        near = shapely.GeometryCollection(own)
        for at, role, result in zip(window, roles, results, strict=True):
            assert result.is_valid
            if role != OWN:
                for point in map(shapely.Point, vertices(members[at]) ^ vertices(result)):
                    assert point.distance(near) <= reach + 1e-9 or has_hair(members[at])
            members[at] = result
    return members


def solid(geometry):
    """Without the hairs that are as thin as rounding, which may collapse."""
    with np.errstate(all="ignore"):
        return geometry.buffer(-1e-7, join_style="mitre") if geometry.area else geometry


def has_hair(polygon):
    return polygon.length - solid(polygon).length > 1e-3


def vertices(geometry):
    return set(map(tuple, shapely.get_coordinates(geometry)))


def parts(members):
    return [part for part in shapely.get_parts(members) if not part.is_empty]


def holes(members):
    return [shapely.Polygon(ring) for part in parts(members) for ring in part.interiors]


def shifted(rng, members, most):
    return [affinity.translate(m, *(rng.uniform(-most, most) for _ in "xy")) for m in members]


def cells(rng):
    """A coverage without gaps, acute corners or short edges, at any angle."""
    size, labels = rng.randint(2, 7), rng.randint(2, 6)
    groups = [[] for _ in range(labels)]
    for x, y in itertools.product(range(size), repeat=2):
        rng.choice(groups).append(box(x, y, x + 1, y + 1))
    members = [shapely.union_all(group).simplify(0) for group in groups if group]
    return parts(members) if rng.random() < 0.5 else members


def untidy(rng):
    """Shifted neighbours, some with vertices of their own along the borders."""
    members = cells(rng)
    if rng.random() < 0.5:
        members = [shapely.segmentize(m, rng.choice([0.04, 0.13, 0.4, 9])) for m in members]
    angle = rng.choice([0, rng.uniform(0, 90)])
    return [affinity.rotate(m, angle, (0, 0)) for m in shifted(rng, members, 0.015)]


def anything(rng):
    """Overlaps of every width, slivers, duplicates and edges that nearly coincide."""
    members = list(any_coverage(rng) if rng.random() < 0.5 else cut_out(rng)[-1])
    members += rng.sample(members, rng.randint(0, min(2, len(members))))
    members = shifted(rng, members, rng.choice([0, 1e-15, 1e-14, 1e-10, 0.03, 1]))
    return [member for member in members if member.is_valid and member.area > 1e-6]


def rewritten(rng, members):
    order = rng.sample(range(len(members)), len(members))
    return order, [shapely.normalize(members[at]).reverse() for at in order]


def assert_within(before, after, width):
    for old, new in zip(before, after, strict=True):
        assert new.is_valid
        assert not new.is_empty
        for one, other in ((old, new), (new, old)):
            samples = shapely.points(shapely.get_coordinates(shapely.segmentize(solid(one), 0.2)))
            assert shapely.distance(samples, other).max(initial=0) <= width + 1e-8


def assert_gapless_coverage(members):
    assert shapely.coverage_is_valid(members)
    assert not holes([shapely.coverage_union_all(members)])


@some
@seeds
def test_untidy_neighbours_become_a_coverage(rng):
    members = untidy(rng)
    for result in (snap(members, 0.1), in_batches(rng, probes.snap, members, 0.1, 0.1)):
        assert_within(members, result, 0.1)
        assert_gapless_coverage(result)


@some
@seeds
def test_snap_keeps_any_member_valid_and_near(rng):
    members, width = anything(rng), rng.choice([1e-9, 0.1, 0.7, 5])
    assert_within(members, snap(members, width), width)
    assert_within(members, in_batches(rng, probes.snap, members, width, width), width)


@some
@seeds
def test_snap_leaves_a_coverage_with_wide_holes_alone(rng):
    members = [shapely.segmentize(member, 0.125) for member in raster(rng)]
    assert all(shapely.equals(snap(members, 0.3), members))


@some
@seeds
def test_snap_does_not_depend_on_the_writing(rng):
    members = untidy(rng)
    order, others = rewritten(rng, members)
    result = snap(members, 0.1)
    if len(set(shapely.area(parts(members)).round(9))) == len(parts(members)):
        assert all(shapely.equals(snap(others, 0.1), [result[at] for at in order]))
    else:
        assert_gapless_coverage(snap(others, 0.1))


@pytest.mark.parametrize("offset", [-0.9, 0.9])
@pytest.mark.parametrize("spacing", [0.3, 100])
def test_a_short_neighbour_meets_a_long_edge(offset, spacing):
    members = [box(0, 0, 100, 50), shapely.segmentize(box(40, 50 + offset, 45, 60), spacing)]
    result = snap(members, 1)
    assert_gapless_coverage(result)
    assert result[0].intersection(result[1]).length >= 5
    assert_within(members, result, 1)


@pytest.mark.parametrize("offset", [-1.1, 1.1])
def test_wider_gaps_and_overlaps_stay(offset):
    members = [box(0, 0, 100, 50), box(40, 50 + offset, 45, 60)]
    assert snap(members, 1) == members


def test_narrow_features_of_one_member_stay():
    land = box(0, 0, 20, 20) - box(5, 10, 5.2, 20) - box(19.5, 5, 19.7, 5.2)
    land |= box(-10, 3, 0, 3.2)
    spit = box(-10, 3, 0, 3.2)
    result = snap([land, box(20.3, 0, 30, 20), box(-20, 0, -5, 10)], 1)
    assert result[0].equals(land | box(20, 0, 20.3, 20))
    assert result[0].covers(spit)


def test_a_thin_member_is_cut_out_of_its_neighbour():
    thin = box(2, 9.5, 8, 10)
    assert all(shapely.equals(snap([thin, box(0, 0, 10, 10)], 1), [thin, box(0, 0, 10, 10) - thin]))


def test_a_crossed_tip_leaves_no_crumb():
    left = shapely.Polygon([(0, 0), (10.5, -5), (10.5, 10), (0, 10)])
    right = shapely.Polygon([(10, -5), (20, -1), (20, 10), (10, 10)])
    result = snap([left, right], 2)
    assert_gapless_coverage(result)
    assert len(parts(result)) == 2


def test_four_corners_that_cross_leave_no_spur_or_speck():
    for seed in range(40):
        rng = random.Random(seed)
        members = shifted(
            rng,
            [box(x, y, x + 30, y + 30) for x in range(0, 120, 30) for y in range(0, 120, 30)],
            0.5,
        )
        result = snap(members, 3)
        assert len(parts(result)) == len(members)
        assert shapely.length(result).max() < 130


def test_snap_gives_new_vertices_the_members_own_z():
    members = [shapely.force_3d(box(0, 0, 9, 9), 1), shapely.force_3d(box(9.2, 2, 12, 5), 2)]
    result = snap([*members, None, shapely.Point(9.1, 3)], 1)
    heights = [set(shapely.get_coordinates(m, include_z=True)[:, 2]) for m in result[:2]]
    assert heights == [{1}, {2}]
    assert result[0].touches(result[1])
    assert result[2:] == [None, shapely.Point(9.1, 3)]


@pytest.mark.parametrize(
    ("given_lines", "expected"),
    [
        ("(20 0, 25 0), (25.3 0.2, 30 0)", "(20 0, 25.3 0.2), (25.3 0.2, 30 0)"),
        ("(20 0, 30 0), (25 0.4, 25 9)", "(20 0, 25 0, 30 0), (25 0, 25 9)"),
        ("(20 0, 30 0), (25 -0.4, 25 9)", "(20 0, 25 0, 30 0), (25 0, 25 9)"),
        ("(0.2 10.3, 10.3 10.2, 10.2 5)", "(0 10, 4 10.5, 10 10, 10 5)"),
        ("(-9 10.2, 20 10.2)", "(-9 10.2, 0 10, 4 10.5, 10 10, 20 10.2)"),
        ("(5 -9, 5 -0.2, 5 5)", None),
        ("(20 0, 25 0, 30 0), (20 5, 25 0.5, 30 5)", None),
        ("(-0.2 -0.1, -0.1 -0.2)", None),
    ],
)
def test_lines_meet(given_lines, expected):
    field = shapely.Polygon([(0, 0), (10, 0), (10, 10), (4, 10.5), (0, 10)])
    result = snap([field, *parts(shapely.from_wkt(f"MULTILINESTRING({given_lines})"))], 1)
    assert result[0].equals(field)
    assert result[1:] == parts(shapely.from_wkt(f"MULTILINESTRING({expected or given_lines})"))


@some
@seeds
def test_lines_along_borders_come_to_lie_on_them(rng):
    members = cells(rng)
    rings = [shapely.LineString(part.exterior) for part in parts(members)[:3]]
    lines = shifted(rng, [shapely.segmentize(ring, rng.choice([0.5, 9])) for ring in rings], 0.03)
    result = snap(members + lines, 0.1)
    assert_within(members + lines, result, 0.1)
    assert_gapless_coverage(result[: len(members)])
    borders = shapely.union_all(shapely.boundary(members)).buffer(1e-9)
    assert all(borders.covers(line) for line in result[len(members) :])


def absorbed_by_overlay(members, min_area, keep_members):
    """The rule, one part at a time, for a layer without ties."""
    members = list(members)
    kept = [max(parts(m), key=shapely.area).point_on_surface() for m in members if keep_members]
    while small := [
        (part.area, at, part)
        for at, member in enumerate(members)
        for part in parts(member)
        if part.area < min_area and not (keep_members and part.contains(kept[at]))
    ]:
        _, at, part = min(small, key=lambda entry: entry[0])
        members[at] = shapely.MultiPolygon([p for p in parts(members[at]) if p != part])
        lengths = np.nan_to_num(shapely.length(shapely.intersection(members, part)))
        if lengths.max() > 0:
            members[lengths.argmax()] |= part
    for at, member in enumerate(members):
        for hole in holes(member):
            if hole.area < min_area and not any(shapely.area(shapely.intersection(members, hole))):
                members[at] |= hole
    return members


@some
@seeds
def test_small_parts_go_as_the_rule_says(rng):
    xs, ys = (np.cumsum([rng.uniform(0.5, 1.5) for _ in range(10)]) for _ in "xy")
    members = [
        shapely.transform(m, lambda at: np.c_[xs[at[:, 0].astype(int)], ys[at[:, 1].astype(int)]])
        for m in raster(rng)
    ]
    bend = rng.uniform(0.01, 0.02)
    members = [shapely.transform(m, lambda at: at + bend * at * at[:, ::-1]) for m in members]
    min_area, keep_members = rng.choice([1, 3, 10, 200]), rng.random() < 0.5
    expected = absorbed_by_overlay(members, min_area, keep_members)
    for ours, theirs in zip(absorb(members, min_area, keep_members), expected, strict=True):
        assert ours.symmetric_difference(theirs).area == 0


@some
@seeds
def test_no_small_part_is_left_of_a_coverage(rng):
    members, min_area = cells(rng), rng.choice([1.5, 2.5, 4])
    batched = in_batches(rng, probes.absorb, members, 0, min_area, False)
    for result in (absorb(members, min_area), batched):
        assert_gapless_coverage(snap(parts(result), 1e-9))  # T-junctions may stay.
        assert shapely.area(result).sum() == shapely.area(members).sum()
        assert shapely.area(parts(result)).min() >= min_area


@some
@seeds
def test_no_small_part_is_left_of_any_layer(rng):
    members, min_area, keep_members = anything(rng), rng.choice([0.3, 2.5, 30]), rng.random() < 0.5
    batched = in_batches(rng, probes.absorb, members, 1e-8, min_area, keep_members)
    for result in (absorb(members, min_area, keep_members), batched):
        for member in result:
            assert member.is_valid
            assert not (keep_members and member.is_empty)
            assert sum(part.area < min_area for part in parts(member)) <= keep_members


@some
@seeds
def test_min_area_does_not_depend_on_the_writing(rng):
    members, keep_members = cells(rng), rng.random() < 0.5
    order, others = rewritten(rng, members)
    result = shapely.normalize(absorb(members, 3.5, keep_members))
    assert list(shapely.normalize(absorb(others, 3.5, keep_members))) == list(result[order])


@pytest.mark.parametrize("seed", [193, 622])
def test_a_finished_member_is_left_no_hair(seed):
    rng = random.Random(seed)
    members, min_area, _ = anything(rng), rng.choice([0.3, 2.5, 30]), rng.random()
    result = in_batches(rng, probes.absorb, members, 1e-8, min_area, False)
    assert shapely.area(parts(result)).min() >= min_area


@pytest.mark.parametrize("keep_members", [False, True])
def test_lone_rings_follow_the_rule_too(keep_members):
    lone = [box(20, 0, 21, 1), shapely.force_3d(box(30, 0, 32, 1), 7), box(40, 0, 40.5, 1)]
    members = [lone[0], box(0, 0, 9, 9), None, box(9, 0, 10, 1), *lone[1:]]
    result = _run(probes.absorb, members, [OWN] * 5 + [PENDING], 2, keep_members)
    assert result[0] == (lone[0] if keep_members else shapely.Polygon())
    assert result[1].area == (81 if keep_members else 82)
    assert [member.wkb for member in result[4:]] == [member.wkb for member in lone[1:]]


def test_only_an_empty_hole_is_closed():
    land = box(0, 0, 20, 20) - box(2, 2, 4, 4) - box(6, 6, 8, 8)
    island = box(6.5, 6.5, 7, 7)
    assert absorb([land, island], 5, True)[0].equals(land | box(2, 2, 4, 4))
    result = absorb([land, island], 5)
    assert result[0].equals(box(0, 0, 20, 20))
    assert result[1].is_empty


def test_a_part_brings_its_z_and_m_and_lines_stay():
    large = shapely.from_wkt("POLYGON ZM ((0 0 1 2, 9 0 1 2, 9 9 1 2, 0 9 1 2, 0 0 1 2))")
    mixed = shapely.from_wkt(
        "GEOMETRYCOLLECTION ZM (LINESTRING ZM (0 0 5 5, 20 0 6 6), POINT ZM (1 1 7 7), "
        "POLYGON ZM ((9 4 3 4, 10 4 3 4, 9 5 3 4, 9 4 3 4)))"
    )
    grown, rest, flat = absorb([large, mixed, box(-1, 4, 0, 5)], 2)
    found = shapely.get_coordinates(grown, include_z=True, include_m=True).tolist()
    assert [10, 4, 3, 4] in found
    assert all(point[2:] == [1, 2] for point in found if point[0] != 10)
    assert grown.area == 82.5
    assert [part.wkb for part in rest.geoms] == [part.wkb for part in mixed.geoms[:2].geoms]
    assert flat.is_empty
