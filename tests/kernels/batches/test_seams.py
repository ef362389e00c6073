"""A layer's guarantees hold whatever the tree of cells."""

import random

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely.affinity import translate

from tests.kernels.batches.tree import Run
from tests.sql.tables.mosaic import SIDE, assert_same_coverage, mosaic

SEEDS = st.integers(0, 2**32)
CAPACITIES = st.integers(1, 9)
TOLERANCES = st.sampled_from([0.3, 1.5, 6, 40])
few = settings(max_examples=settings().max_examples // 15)


def patches(draw):
    """A coverage with gaps, in which some rows are long or have several parts."""
    groups = {}
    for number, square in enumerate(mosaic(6, draw.random(), draw.uniform(-90, 90))):
        if draw.random() < 0.85:
            groups.setdefault(number + draw.choice([0, 0, 0, 0, 1, 6, 13]), []).append(square)
    return [shapely.union_all(group) for group in groups.values()]


def scattered(draw):
    """Lines, rings and points that are close, and apart."""
    found, origin = [], draw.uniform(-60, 60)
    for _ in range(70):
        steps = [(draw.uniform(0, 2), draw.uniform(-2, 2)) for _ in range(draw.choice([1, 6, 15]))]
        path = np.cumsum(steps, axis=0)[:, :: draw.choice([1, -1])]
        path += [origin + draw.uniform(0, 35), origin + draw.uniform(0, 35)]
        shape = shapely.LineString(path) if len(path) > 1 else shapely.Point(path[0])
        if draw.random() < 0.3:
            shape = shape.buffer(draw.uniform(0.2, 1), quad_segs=2)
        if not any(shapely.dwithin(shape, found, 1e-3)):
            found.append(shape)
    return found


def meetings(geometries):
    return {*zip(*shapely.STRtree(geometries).query(geometries, "intersects"), strict=True)}


def assert_within(found, rows, bounds):
    assert all(shapely.hausdorff_distance(found, rows) <= np.multiply(bounds, 1 + 1e-9))


@few
@given(SEEDS, CAPACITIES, TOLERANCES, st.booleans(), st.booleans())
def test_a_coverage_stays_one(seed, capacity, tolerance, keep_boundary, may_part):
    draw = random.Random(seed)
    rows = patches(draw)
    tolerances = [draw.choice([1, 1, 0.1, 3]) * tolerance for _ in rows]
    options = {"keep_boundary": keep_boundary, "may_part": may_part, "pixels": [1, 0.25]}
    run = Run(rows, capacity, tolerances, **options)
    for found, pixel in zip(run.levels, options["pixels"], strict=True):
        assert_same_coverage(found, rows)
        assert meetings(found) == meetings(rows)
        assert_within(found, rows, np.multiply(tolerances, pixel))
        if keep_boundary:
            assert shapely.union_all(found).equals(shapely.union_all(rows))


@few
@given(SEEDS, CAPACITIES, TOLERANCES, st.sampled_from([0, 1e-3]))
def test_rows_and_barriers_stay_apart(seed, capacity, tolerance, min_area):
    shapes = scattered(random.Random(seed))
    rows, barriers = shapes[5:], shapes[:5]
    (found,) = Run(rows, capacity, None, barriers, tolerance=tolerance, min_area=min_area).levels
    assert all(shapely.is_valid(found))
    assert meetings(barriers + found) == meetings(shapes)
    assert_within(found, rows, tolerance)


@few
@given(SEEDS, CAPACITIES, TOLERANCES, st.sampled_from([1.5, 4]), st.booleans())
def test_no_small_part_is_left(seed, capacity, tolerance, squares, keep_members):
    rows, least = patches(random.Random(seed)), squares * SIDE**2
    run = Run(rows, capacity, tolerance=tolerance, min_area=least, keep_members=keep_members)
    (found,) = run.levels
    assert all(shapely.is_valid(found))
    assert shapely.coverage_is_valid(found)
    for shape in found:
        areas = shapely.area(shapely.get_parts(shape)) if not shape.is_empty else []
        assert sum(area < least for area in areas) <= keep_members <= len(areas)


@few
@given(SEEDS, CAPACITIES, TOLERANCES)
def test_snap_makes_a_coverage(seed, capacity, tolerance):
    draw = random.Random(seed)
    exact = mosaic(4, seed, draw.uniform(-90, 90))
    rows = [translate(shape, draw.random() / 50, draw.random() / 50) for shape in exact]
    (found,) = Run(rows, capacity, tolerance=tolerance, snap=0.1).levels
    assert_same_coverage(found, exact)
    assert_within(found, rows, tolerance + 0.1)


@few
@given(SEEDS, CAPACITIES, st.sampled_from(["straight", "great_circle"]))
def test_a_coverage_on_the_globe_stays_one(seed, capacity, edges):
    draw = random.Random(seed)
    middle = [draw.uniform(-170, 170), draw.uniform(-80, 80)]
    rows = list(shapely.transform(patches(draw), lambda xy: xy / 1e4 + middle))
    (found,) = Run(rows, capacity, tolerance=20, edges=edges).levels
    assert_same_coverage(found, rows)
    assert meetings(found) == meetings(rows)
    assert sum(shapely.get_num_coordinates(found)) < sum(shapely.get_num_coordinates(rows)) / 2


@pytest.mark.parametrize("capacity", [1, 100])
def test_an_invalid_row_fails_alone(capacity):
    rows = mosaic(3)
    rows[4] = shapely.Polygon([(15, 15), (21, 21), (21, 15), (15, 21)])
    run = Run(rows, capacity)
    assert list(run.failures) == [4]
    assert_same_coverage(run.levels[0][:4] + run.levels[0][5:], rows[:4] + rows[5:])
