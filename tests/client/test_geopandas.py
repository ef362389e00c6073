import pickle
import subprocess
import sys

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas.testing import assert_geoseries_equal

import pg_generalize
from tests.support.shapes import BAY, DUMBBELL

SHAPES = shapely.from_wkt([BAY, None, "POLYGON EMPTY", DUMBBELL])
INDEX = pd.Index(["b", "a", "a", "c"], name="code")


@pytest.fixture
def shapes():
    return geopandas.GeoSeries(SHAPES, index=INDEX, crs=3057, name="outline")


def test_index_crs_and_name_are_kept(shapes):
    lambdas = pd.Series([0.9, 0.1, 0.1, 0.7], index=INDEX, dtype="Float64")
    hulls = pg_generalize.shortcut_hull(shapes, lambdas)
    expected = pg_generalize.shortcut_hull(SHAPES, lambdas.tolist())
    assert_geoseries_equal(hulls, geopandas.GeoSeries(expected, index=INDEX, crs=3057))
    assert (hulls.name, hulls.index.name) == ("outline", "code")


def test_a_detail_has_a_series_for_each_column(shapes):
    detail = pg_generalize.dilation_partition_detail(tau=3, geometry=shapes)
    assert [column.name for column in detail] == ["outline", "cuts", "cost", "optimal"]
    assert detail.geom.crs == detail.cuts.crs == shapes.crs
    assert (detail.cost.dtype, detail.optimal.dtype) == (float, bool)
    assert np.isnan(detail.cost.iloc[1])


def test_a_set_of_geometries_explodes_into_rows(shapes):
    pieces = pg_generalize.dilation_partition(shapes[["c"]], 3).explode()
    assert len(pieces) > 1
    assert set(pieces.index) == {"c"}
    assert pieces.crs == shapes.crs
    assert pieces.area.sum() == pytest.approx(shapes["c"].area)


def test_a_set_of_rows_is_a_frame(shapes):
    frame = pg_generalize.shortcut_hull_series(shapes, max_hulls=2)
    assert frame.columns.tolist() == ["lambda_min", "lambda_max", "outline"]
    assert frame.index.tolist() == ["b", "b", "c", "c"]
    assert frame.geometry.iloc[3].equals(shapes["c"].convex_hull)


@pytest.mark.parametrize("rows", [slice(0, 0), slice(1, 2)], ids=["no rows", "only None"])
def test_nothing_to_do_keeps_the_crs(shapes, rows):
    assert pg_generalize.min_link_simplify(shapes.iloc[rows], 1).crs == shapes.crs
    assert pg_generalize.shortcut_hull_series(shapes.iloc[rows]).crs == shapes.crs


def test_series_are_never_paired_against_their_labels(shapes):
    with pytest.raises(ValueError, match=r"^tolerance must have the index of geometry"):
        pg_generalize.min_link_simplify(shapes, pd.Series([1, 2, 3, 4], index=INDEX[::-1]))
    with pytest.raises(ValueError, match=r"^cuts must have the CRS of geometry, EPSG:3057"):
        pg_generalize.dilation(shapes, shapes.set_crs(4326, allow_override=True))
    with pytest.raises(ValueError, match=r"shape \(2, 4\)"):
        pg_generalize.min_link_simplify(shapes, [[1], [2]])


def test_a_list_argument_has_its_own_index(shapes):
    found = pg_generalize.shortcut_hull(shapes, 0.9, orientations=pd.Series([0, 90]))
    assert found.tolist() == pg_generalize.shortcut_hull(SHAPES, 0.9, orientations=[0, 90]).tolist()


def test_functions_can_be_sent_to_other_processes():
    assert pickle.loads(pickle.dumps(pg_generalize.dilation)) is pg_generalize.dilation


def test_geopandas_is_imported_only_by_the_user():
    code = (
        "import sys, shapely, pg_generalize; pg_generalize.dilation([shapely.box(0, 0, 1, 1)]); "
        "print({'geopandas', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
