"""Which rows a pyramid simplifies alone, and what other layers do at their limits."""

import math
import random

import pytest
import shapely

from pg_generalize import min_link_simplify
from pg_generalize._errors import LimitError
from pg_generalize._operations import batches
from tests.kernels.batches.tree import Run
from tests.sql.tables.mosaic import assert_same_coverage, mosaic

HALF_SIDE = 20037508.342789244


def discs(x=30.0):
    draw = random.Random(0)
    centers = [(x + draw.uniform(-20, 20), 30 + draw.uniform(-20, 20)) for _ in range(20)]
    return list(shapely.buffer(shapely.points(centers), 14))


def laps(count):
    """With fixes that are rounded, and so repeat."""
    draw = random.Random(0)

    def fix(step):
        return [round(99 * f(step / 9) + 3 * draw.random()) for f in (math.cos, math.sin)]

    return [shapely.LineString([fix(step) for step in range(300)]) for _ in range(count)]


def flights():
    """Each crosses most of the others once."""
    return [
        shapely.LineString([(x, 7 * n + x * (1 - n / 50 + n * n / 1e5)) for x in range(0, 999, 7)])
        for n in range(100)
    ]


def alone(rows, tolerance=1.5):
    return list(min_link_simplify(rows, tolerance))


def points(rows):
    return sum(shapely.get_num_coordinates(rows))


@pytest.mark.parametrize("rows", [discs(), laps(1), laps(6)], ids=["discs", "lap", "laps"])
def test_tangled_rows_are_simplified_alone(rows):
    run = Run(rows, 100, may_part=True, pixels=[4, 1])
    assert run.levels == [alone(rows, 6), alone(rows)]
    assert not run.warnings
    (in_cells,) = Run(rows, 3, may_part=True).levels
    (as_a_layer,) = Run(rows, 100).levels
    assert points(in_cells) <= 1.1 * points(alone(rows)) < points(as_a_layer)


def test_so_are_lines_that_cross_many_others():
    rows = flights()
    assert Run(rows, 100, may_part=True).levels[0][20:80] == alone(rows[20:80])


@pytest.mark.parametrize("capacity", [2, 100])
def test_neighbours_under_a_tangle_keep_their_borders(capacity):
    squares = mosaic(6)
    (found,) = Run(squares + discs(), capacity, may_part=True).levels
    assert_same_coverage(found[:36], squares)
    assert found[36:] == alone(discs())


@pytest.mark.parametrize("capacity", [1, 100])
def test_a_border_is_shared_without_a_common_vertex(capacity):
    west, east = shapely.box(0, 0, 30, 60), shapely.Polygon([(30, 9), (60, 30), (30, 50)])
    (found,) = Run([west, east, *discs()], capacity, may_part=True, tolerance=20).levels
    assert found[0].relate(found[1]) == west.relate(east)


def test_routes_and_junctions_stay_joined():
    def wave(start, end):
        return [(x, 9 * math.sin(x / 9)) for x in range(start, end)]

    detours = [(x, y + 5 * (x % 20 == 0)) for x, y in wave(1, 200)]
    side_road = shapely.LineString([wave(55, 56)[0], (55, 40)])
    rows = [shapely.LineString(wave(0, 200)), shapely.LineString(detours), side_road]
    assert Run(rows, 9, may_part=True).levels == Run(rows, 9).levels != [alone(rows)]


def test_a_ring_keeps_the_antimeridian():
    rows = [shapely.clip_by_rect(disc, 0, -99, HALF_SIDE, 99) for disc in discs(HALF_SIDE - 10)]
    (found,) = Run(rows, 100, may_part=True).levels
    edge = shapely.LineString([(HALF_SIDE, -99), (HALF_SIDE, 99)])
    assert all(shapely.equals(shapely.intersection(found, edge), shapely.intersection(rows, edge)))


def test_a_tangled_row_that_is_invalid_fails_alone():
    bowtie = shapely.Polygon([(0, 0), (60, 60), (60, 0), (0, 60)])
    run = Run([bowtie, *discs()], 100, may_part=True, pixels=[2, 1])
    assert list(run.failures) == [0]
    assert "POINT(30 30)" in run.failures[0]


def test_a_seam_that_is_too_large():
    rows = mosaic(6)
    with pytest.raises(LimitError, match="along one seam"):
        Run(rows, 4, seam_bytes=2000)
    run = Run(rows, 4, seam_bytes=2000, may_part=True)
    assert len(run.warnings) == 1
    assert all(shapely.is_valid(run.levels[0]))
    assert 0 < max(shapely.hausdorff_distance(run.levels[0], rows)) <= 1.5


@pytest.mark.parametrize("most", [0, 3])
def test_a_step_that_is_past_its_limit(monkeypatch, most):
    def step(shapes, *arguments):
        if len(shapes) > most:
            raise LimitError("geoms[0] is too much")
        return batches.take_step(shapes, *arguments)

    monkeypatch.setattr(batches, "_step_for", lambda _: step)
    rows = mosaic(2)
    run = Run(rows, 9, may_part=True)
    assert (run.levels, len(run.warnings)) == ([alone(rows)], 1)
    if most:
        with pytest.raises(LimitError, match=r"the row \(id\)=\(0\) is too much"):
            Run(rows, 9)
    else:
        assert Run(rows, 9).failures == dict.fromkeys(range(4), "geom is too much")
