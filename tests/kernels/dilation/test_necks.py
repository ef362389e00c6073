import math

import numpy as np
import pytest
import shapely
from hypothesis import given

from pg_generalize import dilation_partition, split_at_necks
from tests.support.database import literal
from tests.support.shapes import any_polygons, regular_polygon, seeded, simple_polygon, vertex_set

NOTCHED = "POLYGON((0 0,60 0,60 30,34 30,30 1,26 30,0 30,0 0))"


def checked_pieces(shape, *arguments, **options):
    pieces = shapely.get_parts(split_at_necks(shape, *arguments, **options))
    assert (shapely.get_type_id(pieces) == shapely.GeometryType.POLYGON).all()
    assert shapely.is_valid(pieces).all()
    assert shapely.area(pieces).sum() == pytest.approx(shape.area, rel=1e-9)
    whole = shapely.union_all(pieces)
    assert whole.area == pytest.approx(shape.area, rel=1e-9)
    assert whole.length == pytest.approx(shape.length, rel=1e-9)
    assert vertex_set(shape) <= vertex_set(pieces)
    assert shapely.dwithin(shape, shapely.points(list(vertex_set(pieces))), 1e-9).all()
    return pieces


def test_a_neck_between_a_vertex_and_an_edge(db):
    cut = db.row(f"""
        WITH pieces (geom, n) AS (SELECT * FROM ST_SplitAtNecks({literal(NOTCHED)}) WITH ORDINALITY)
        SELECT count(*), min(ST_AsText(ST_Normalize(ST_Intersection(a.geom, b.geom))))
        FROM pieces a JOIN pieces b ON a.n < b.n""")
    assert cut == (1, "LINESTRING(30 0,30 1)")


def test_a_cut_takes_z_and_m_from_its_edge(db):
    sloping = (
        "POLYGON ZM((0 0 0 0,60 0 6 12,60 30 0 0,34 30 0 0,20 1 0 0,26 30 0 0,0 30 0 0,0 0 0 0))"
    )
    found = db.run(f"""
        SELECT DISTINCT ST_Z(point.geom), ST_M(point.geom)
        FROM ST_SplitAtNecks({literal(sloping)}) piece, ST_DumpPoints(piece) point
        WHERE ST_X(point.geom) = 20 AND ST_Y(point.geom) = 0""")
    assert found.fetchall() == [(2, 4)]


@pytest.mark.parametrize("angle", [0, 0.3])
def test_every_neck_along_one_wall_is_found(angle):
    notches = [shapely.Point(x, 31).buffer(30, quad_segs=50) for x in (100, 200, 300, 400)]
    rooms = shapely.box(0, 0, 500, 50).difference(shapely.union_all(notches))
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    shape = shapely.transform(rooms, lambda xy: xy @ turn)
    pieces = checked_pieces(shape, 6, min_area=1000)
    assert len(pieces) == 5
    assert (shapely.length(pieces).sum() - shape.length) / 2 == pytest.approx(4, rel=0.03)


def test_a_convex_polygon_has_no_new_vertex():
    flat = shapely.Polygon([(0, 0), (100, 0), (50, 3)])
    assert [piece.equals(flat) for piece in checked_pieces(flat)] == [True]


@given(seeded)
def test_new_vertices_are_ends_of_cuts(rng):
    shape = simple_polygon(rng, rng.randint(4, 30))
    pieces = checked_pieces(shape, rng.choice([1.2, 2, 4]))
    for vertex in vertex_set(pieces) - vertex_set(shape):
        assert sum(vertex in vertex_set(piece) for piece in pieces) > 1


@given(seeded)
def test_no_cut_leaves_less_than_min_area(rng):
    shape = any_polygons(rng)
    tau, least = rng.choice([1, 2, 4]), shape.area * rng.choice([0.02, 0.1, 0.3, 2])
    pieces = checked_pieces(shape, tau, least)
    small_parts = (shapely.area(shapely.get_parts(shape)) < least * (1 - 1e-9)).sum()
    assert (shapely.area(pieces) < least * (1 - 1e-9)).sum() == small_parts
    if shapely.area(all_pieces := checked_pieces(shape, tau)).min() > least * (1 + 1e-9):
        assert len(pieces) == len(all_pieces)


@given(seeded)
def test_no_piece_has_more_than_max_vertices(rng):
    shape = any_polygons(rng).segmentize(rng.choice([0.4, 100]))
    most = rng.choice([4, 5, 8, 16, 40])
    pieces = checked_pieces(shape, rng.choice([2, 4, math.inf]), max_vertices=most)
    assert shapely.get_num_coordinates(pieces).max() <= most


def test_a_piece_of_exactly_max_vertices_stays_whole():
    ring = regular_polygon(40, 9).difference(regular_polygon(20, 3))
    counts = [len(checked_pieces(ring, math.inf, max_vertices=most)) for most in (62, 61)]
    assert counts == [1, 2]


def test_the_boxes_of_slices_hardly_overlap():
    disc = regular_polygon(5000, 100)
    pieces = checked_pieces(disc, max_vertices=64)
    assert len(pieces) < 3 * 5000 / 64
    assert shapely.area(shapely.envelope(pieces)).sum() < 1.1 * disc.area


def test_where_necks_are_between_vertices_it_is_the_partition_by_length():
    hourglass = shapely.from_wkt("POLYGON ((0 0, 9 0, 5 4, 9 8, 0 8, 4 4, 0 0))")
    assert split_at_necks(hourglass, 3) == dilation_partition(hourglass, 3, "length")
