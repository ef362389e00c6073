"""The ways in which users write queries. test_doors.py compares the result of every function."""

import numpy as np
import pytest
import shapely
import sqlalchemy as sa
from geoalchemy2 import Geometry, WKTElement
from geoalchemy2.shape import from_shape, to_shape
from sqlalchemy import func, orm, select

import pg_generalize
from tests.support.shapes import BAY, DUMBBELL

SHAPE = shapely.set_srid(shapely.from_wkt(DUMBBELL), 3857)


class Base(orm.DeclarativeBase):
    pass


class Lake(Base):
    __tablename__ = "alchemy_lakes"
    id = sa.Column(sa.Integer, primary_key=True)
    tolerance = sa.Column(sa.Float)
    geom = sa.Column(Geometry("POLYGON", 3857))


@pytest.fixture
def session(alchemy):
    Base.metadata.create_all(alchemy)
    with orm.Session(alchemy) as session:
        session.add(Lake(id=1, tolerance=1.5, geom=from_shape(SHAPE, 3857)))
        session.add(Lake(id=2, tolerance=0, geom=f"SRID=3857;{BAY}"))
        session.flush()
        yield session


def test_columns_and_elements_have_the_functions_as_methods(session):
    expected = pg_generalize.min_link_simplify(SHAPE, 1.5)
    found = session.scalar(select(Lake.geom.ST_MinLinkSimplify(Lake.tolerance)).where(Lake.id == 1))
    assert (to_shape(found).wkb, found.srid) == (expected.wkb, 3857)
    element = session.get(Lake, 1).geom
    assert session.scalar(element.ST_MinLinkSimplify(tolerance=1.5).ST_Area()) == expected.area


def test_a_column_in_a_named_argument_brings_its_table(session):
    areas = session.scalars(select(func.ST_ShortcutHull(geom=Lake.geom, lam=1).ST_Area())).all()
    assert sorted(areas) == [SHAPE.convex_hull.area, 10_000]


def test_the_statement_cache_tells_names_and_values_apart(session):
    def area(**named):
        return session.scalar(select(func.ST_Area(func.ST_ShortcutHull(SHAPE, 0.9, **named))))

    cases = [{"max_edges": 6}, {"max_edges": 11}, {"side": "inner"}, {"method": "delaunay"}]
    cases += [{"orientations": np.array([45]), "orientation_penalty": 50}, {"max_edges": None}]
    for named in cases:
        assert area(**named) == pytest.approx(pg_generalize.shortcut_hull(SHAPE, 0.9, **named).area)


def test_a_set_joins_laterally(session):
    pieces = Lake.geom.ST_DilationPartition(3).table_valued(with_ordinality="part").lateral()
    query = select(pieces.c.part, pieces.c.geom).select_from(Lake).join(pieces, sa.true())
    rows = session.execute(query.where(Lake.id == 1)).all()
    expected = pg_generalize.dilation_partition(SHAPE, 3).geoms
    assert [(part, to_shape(geom).wkb) for part, geom in rows] == [
        (part, piece.wkb) for part, piece in enumerate(expected, 1)
    ]


def test_columns_of_a_row_can_be_chosen(session):
    detail = Lake.geom.ST_ShortcutHullDetail(1).table_valued("optimal", "geom").lateral("detail")
    query = select(detail.c.geom.ST_Area()).join_from(Lake, detail, detail.c.optimal)
    assert session.scalar(query.where(Lake.id == 2)) == 10_000


def test_an_update_stores_the_result(session):
    session.execute(sa.update(Lake).values(geom=Lake.geom.ST_ShortcutHull(lam=1)))
    assert to_shape(session.get(Lake, 1).geom).equals(SHAPE.convex_hull)


@pytest.mark.parametrize(
    "given",
    [
        SHAPE,
        f"SRID=3857;{DUMBBELL}",
        WKTElement(DUMBBELL, 3857),
        WKTElement(f"SRID=3857;{DUMBBELL}", extended=True),
        from_shape(SHAPE, 3857),
        from_shape(SHAPE, 3857, extended=True),
        select(Lake.geom).where(Lake.id == 1),
    ],
    ids=lambda given: type(given).__name__,
)
def test_every_spelling_of_a_geometry(session, given):
    hull = session.scalar(select(func.ST_ShortcutHull(given, 1)))
    assert hull.srid == 3857
    assert to_shape(hull).equals(SHAPE.convex_hull)


def test_wrong_arguments_are_refused(alchemy):
    with pytest.raises(TypeError, match="no argument 'sides', only geom, lambda, side"):
        func.ST_ShortcutHull(SHAPE, 1, sides="inner")
    with pytest.raises(TypeError, match="at most 1 arguments, got 2"):
        func.ST_ShortcutLambda(1, 2)
    with pytest.raises(sa.exc.ProgrammingError, match="max_edges => double precision"):
        alchemy.execute(select(func.ST_ShortcutHull(SHAPE, 1, max_edges=7.5)))


def test_a_geometry_array_goes_in_and_comes_out(session):
    raised = shapely.set_srid(shapely.force_3d(SHAPE, 4), 3857)
    (expected,) = pg_generalize.min_link_coverage([raised], 1.5)
    first, missing = session.scalar(select(func.ST_MinLinkCoverage([raised, None], 1.5)))
    assert (to_shape(first).wkb, first.srid, missing) == (expected.wkb, 3857, None)
    assert session.scalar(select(func.ST_MinLinkCoverage([], 1.5))) == []
    gathered = func.ST_MinLinkCoverage(func.array_agg(Lake.geom), 1.5)
    area = session.scalar(select(func.ST_Area(gathered[1])).where(Lake.id == 1))
    assert area == pytest.approx(expected.area)


def test_a_dict_is_jsonb(session):
    pair = [shapely.box(0, 0, 9, 9), shapely.box(9, 0, 10, 9)]
    call = func.ST_AggregateAreas(pair, ["a", "b"], 20, class_distances={"a": {"b": 0}})
    regions = call.table_valued()
    assert session.execute(select(regions.c["class"], regions.c.members)).all() == [("b", [1, 2])]
