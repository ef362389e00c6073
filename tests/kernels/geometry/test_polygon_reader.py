"""The hull at lambda = 0 is the area that was read, so it shows the reader's work."""

import cmath
import math

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from pg_generalize import hausdorff_core, shortcut_hull, shortcut_hull_detail
from pg_generalize._kernels.geometry import rational
from tests.support.compiled import probes
from tests.support.shapes import any_polygons, rewritten, seeded, simple_polygon, vertex_set


def read(geometry):
    return shortcut_hull(geometry, 0)


@given(seeded)
def test_valid_polygons_are_read_as_they_are(rng):
    shape = any_polygons(rng)
    assert read(shape).is_valid
    assert read(shape).equals(shape)
    assert read(rewritten(rng, shape)).wkb == read(shape).wkb


@given(seeded, st.booleans(), st.sampled_from([0, 1e7]))
def test_overlapping_parts_are_united(rng, on_grid, offset):
    parts = [simple_polygon(rng, 6, 6, on_grid) for _ in range(rng.randint(2, 6))]
    shape = shapely.transform(shapely.MultiPolygon(parts), lambda xy: xy + offset)
    union = read(shape)
    assert union.is_valid
    assert union.symmetric_difference(shapely.union_all(shape.geoms)).area < 1e-6
    assert read(rewritten(rng, shape)).wkb == union.wkb


@given(seeded, st.sampled_from([0, 0.3, 1e7]))
def test_parts_that_nearly_coincide_are_united(rng, offset):
    base = [(x + offset, y + offset) for x, y in simple_polygon(rng, 7).exterior.coords[:-1]]
    copies = [
        shapely.Polygon([[v + rng.randint(-3, 3) * math.ulp(v) for v in point] for point in base])
        for _ in range(rng.randint(2, 8))
    ]
    union = read(shapely.MultiPolygon(copies))
    assert union.is_valid
    assert union.area == pytest.approx(copies[0].area, rel=1e-6)


def read_or_refusal(reader, ring):
    try:
        return shapely.get_coordinates(reader(ring)).tolist()
    except ValueError as error:
        return str(error)


@given(seeded)
def test_a_long_ring_is_read_alike_without_a_triangulation(rng):
    """One vertex is left, or moved onto another, onto the middle of an edge, or anywhere."""
    count = rng.randint(50, 140)
    spokes = [cmath.rect(rng.uniform(40, 50), 2 * math.pi * i / count) for i in range(count)]
    corners = [(round(spoke.real), round(spoke.imag)) for spoke in spokes]
    for _ in range(4):
        moved = list(corners)
        at, other = rng.randrange(count), rng.randrange(count)
        (ax, ay), (bx, by) = moved[other - 1], moved[other]
        places = [moved[at], (bx, by), ((ax + bx) / 2, (ay + by) / 2), (ax + 1, by)]
        moved[at] = rng.choice(places)
        ring = shapely.Polygon(moved)
        outline = read_or_refusal(lambda ring: shapely.from_wkb(probes.outline(ring.wkb)), ring)
        assert outline == read_or_refusal(read, ring)


@given(seeded)
def test_any_ring_is_read_by_the_even_odd_rule_or_refused(rng):
    """A ring with one reading has it under every rule. GEOS confirms each refusal."""
    for _ in range(10):
        points = [(rng.randint(0, 3), rng.randint(0, 3)) for _ in range(rng.randint(4, 7))]
        ring = shapely.Polygon(points)
        try:
            area = read(ring)
        except ValueError:
            assert not ring.is_valid
            continue
        assert area.is_valid
        for x, y in [(rng.uniform(0, 3), rng.uniform(0, 3)) for _ in range(20)]:
            crossings = sum(
                (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay)
                for (ax, ay), (bx, by) in zip(points, points[1:] + points[:1], strict=True)
            )
            assert shapely.contains_xy(area, x, y) == (crossings % 2 == 1)


def test_areas_that_one_ring_joins_by_a_retraced_edge_are_two_parts():
    # The joining edge is not a Delaunay edge, so it never enters the mesh.
    west, east = [(0, 0), (4, -6), (9, -1)], [(20, 0), (16, 6), (11, 1)]
    joined = shapely.Polygon([*west, west[0], *east, east[0]])
    apart = shapely.MultiPolygon([shapely.Polygon(west), shapely.Polygon(east)])
    assert hausdorff_core(joined).normalize() == apart.normalize()
    assert shortcut_hull_detail(joined, 0.9) == shortcut_hull_detail(apart, 0.9)


def test_a_crossing_takes_z_and_m_from_an_edge():
    parts = shapely.from_wkt(
        "MULTIPOLYGON ZM (((0 0 0 0, 8 0 8 80, 8 8 8 80, 0 8 0 0, 0 0 0 0)),"
        "((2 -4 2 20, 6 -4 6 60, 6 4 6 60, 2 4 2 20, 2 -4 2 20)))"
    )
    points = shapely.get_coordinates(read(parts), include_z=True, include_m=True).tolist()
    assert [2, 0, 2, 20] in points
    assert all(z == x and m == 10 * x for x, _, z, m in points)


def test_too_many_crossings_are_refused():
    bars = [shapely.box(2 * i, -1, 2 * i + 1, 800) for i in range(400)]
    lattice = shapely.MultiPolygon(bars + list(shapely.transform(bars, lambda xy: xy[:, ::-1])))
    with pytest.raises(RuntimeError, match=r"more than 500000 times.*ST_UnaryUnion"):
        read(lattice)


@given(seeded, st.sampled_from([0, 5e6]))
def test_crossings_are_correctly_rounded(rng, offset):
    def corner(x, y):
        return offset + x + rng.random(), offset + y + rng.random()

    flat = [corner(-9, -2), corner(9, -2), corner(9, 2), corner(-9, 2)]
    tall = [corner(-2, -9), corner(2, -9), corner(2, 9), corner(-2, 9)]
    expected = {
        rational.line_crossing(*map(list, zip(*along, *across, strict=True)))
        for along in (flat[:2], flat[2:])
        for across in (tall[1:3], tall[::3])
    }
    cross = read(shapely.MultiPolygon([shapely.Polygon(flat), shapely.Polygon(tall)]))
    assert vertex_set(cross) == expected | {*flat, *tall}
