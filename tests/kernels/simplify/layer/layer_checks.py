"""What every simplified layer must satisfy, whatever its members and options."""

import itertools

import numpy as np
import shapely

from tests.kernels.simplify.checks import paths
from tests.kernels.simplify.frechet import line_is_within
from tests.kernels.simplify.one_sided.checks import stays_on_its_side

# More than the reach of matching, in layers about 10 units wide.
HAIR = 1e-7


def parts(geom):
    found = shapely.get_parts(shapely.get_parts(geom))
    return list(found[~shapely.is_empty(found)])


def linework(part):
    return part.boundary if part.area > 0 else part


def check_part(result, given, tolerance, side):
    assert result.geom_type == given.geom_type
    if given.length == 0:
        assert {*result.coords} == {*given.coords}
    elif given.area > 0:
        assert result.is_valid
        for ours, theirs in zip(paths(result), paths(given), strict=True):
            assert ours.is_ccw == theirs.is_ccw
            assert shapely.hausdorff_distance(ours, theirs, 0.2) <= tolerance + HAIR
    else:
        assert line_is_within(result, given, min(tolerance, 1e9) + HAIR)
        assert result.is_simple or not given.is_simple
        if side != "both" and given.is_simple:
            assert stays_on_its_side(result, given, side)


def check_pairs(results, given):
    """Parts that were apart stay apart, and those that met still meet, unless both are lines."""
    for (a, new_a), (b, new_b) in itertools.combinations(zip(given, results, strict=True), 2):
        gap = linework(a).distance(linework(b))
        dimensions = sorted(shapely.get_dimensions([a, b]))
        if gap > HAIR or dimensions[0] == 0:
            assert new_a.relate(new_b) == a.relate(b)
        elif dimensions == [2, 2]:
            assert gap > 0 or new_a.relate(new_b) == a.relate(b)
        else:
            shares_a_stretch = (linework(a) & linework(b)).length > HAIR
            assert not shares_a_stretch or (linework(new_a) & linework(new_b)).length > 0
            assert dimensions == [1, 1] or gap > 0 or new_a.intersects(new_b)


def check_barriers(results, given, barriers):
    for barrier in map(linework, parts(barriers)):
        for result, part in zip(results, given, strict=True):
            if barrier.length == 0 or linework(part).distance(barrier) > HAIR:
                assert result.relate(barrier) == part.relate(barrier)
            vertices = shapely.points(shapely.get_coordinates(part))
            on_it = vertices[shapely.distance(vertices, barrier) < 1e-12]
            assert (shapely.distance(on_it, linework(result)) < HAIR).all()
            # By distance: whether GEOS finds an overlap of nearly collinear lines is down to luck.
            stretches = [piece for piece in parts(linework(part) & barrier) if piece.length > 0]
            samples = shapely.points(shapely.get_coordinates(shapely.segmentize(stretches, 0.01)))
            assert (shapely.distance(samples, linework(result)) < HAIR).all()


def area_of(found):
    return shapely.union_all([part for part in found if part.area > 0])


def check_layer(results, geoms, tolerance, **options):
    """`geoms` is what was left after closing gaps and dropping small parts."""
    own = options.get("tolerances") or [None] * len(geoms)
    for result, geom, limit in zip(results, geoms, own, strict=True):
        assert result.geom_type == geom.geom_type or "snap" in options
        for ours, theirs in zip(parts(result), parts(geom), strict=True):
            check_part(
                ours, theirs, tolerance if limit is None else limit, options.get("side", "both")
            )
    new, old = ([part for geom in layer for part in parts(geom)] for layer in (results, geoms))
    check_pairs(new, old)
    if options.get("barriers") is not None:
        check_barriers(new, old, options["barriers"])
    if options.get("keep_boundary"):
        assert (area_of(new) ^ area_of(old)).area < HAIR
    floor = options.get("min_area", 0)
    assert np.all((shapely.area(new) >= floor - 1e-12) | (shapely.area(old) < floor))
