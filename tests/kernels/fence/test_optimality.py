"""Beside a brute force over the directions of the sides, around convex input."""

import itertools
import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings

from tests.kernels.fence.checks import checked_fence
from tests.support.shapes import regular_polygon, seeded


def least_area(corners, sides, steps):
    """Of all polygons whose normals are the hull's own, or among `steps` even ones."""
    normals = np.angle((np.roll(corners, -1) - corners) * -1j) % math.tau
    angles = np.unique([*normals, *np.arange(steps) * math.tau / steps])
    support = (corners[None] * np.exp(-1j * angles)[:, None]).real.max(axis=1)
    chosen = np.array(list(itertools.combinations(range(len(angles)), sides)))
    turns = (np.roll(angles[chosen], -1, axis=1) - angles[chosen]) % math.tau
    is_bounded = ((turns > 1e-6) & (turns < math.pi - 1e-6)).all(axis=1)
    h, turns = support[chosen[is_bounded]], turns[is_bounded]
    following = np.roll(h, -1, axis=1)
    kites = (2 * h * following - (h**2 + following**2) * np.cos(turns)) / np.sin(turns)
    return kites.sum(axis=1).min() / 2


@pytest.mark.parametrize(("sides", "steps"), [(3, 48), (4, 16)])
@settings(max_examples=settings().max_examples // 5)
@given(rng=seeded)
def test_triangles_and_quadrilaterals(sides, steps, rng):
    places = [(rng.gauss(0, 1), rng.gauss(0, 1)) for _ in range(rng.randint(6, 60))]
    hull = shapely.orient_polygons(shapely.MultiPoint(places).convex_hull)
    least = least_area(shapely.get_coordinates(hull)[:-1] @ [1, 1j], sides, steps)
    # Stretching keeps the ratio of areas.
    stretch = rng.choice([1, 30])
    shape = shapely.transform(hull, lambda xy: xy * [stretch, 1] @ [[0.8, 0.6], [-0.6, 0.8]] + 1000)
    assert checked_fence(shape, sides + 1).area <= 1.01 * stretch * least


@pytest.mark.parametrize("sides", [3, 4, 7, 20, 45])
def test_a_disc_gets_a_nearly_regular_polygon(sides):
    disc = regular_polygon(2000)
    added = checked_fence(disc, sides + 1).area - math.pi
    assert added == pytest.approx(sides * math.tan(math.pi / sides) - math.pi, rel=0.02)


def test_a_triangle_around_a_square_has_twice_its_area():
    assert checked_fence(shapely.box(0, 0, 5, 5), 4).area == pytest.approx(50, rel=1e-4)
