import doctest
import importlib
import os
import pickle
import pkgutil
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import shapely

import pg_generalize
from pg_generalize import _client, shortcut_hull, shortcut_hull_detail, shortcut_lambda
from tests.support.database import literal
from tests.support.shapes import BAY, regular_polygon

SHAPE = shapely.from_wkt(BAY)


def test_scalars_give_scalars():
    hull, cost, optimal = shortcut_hull_detail(SHAPE, 0.9)
    assert (type(hull), type(cost), optimal) == (shapely.Polygon, float, True)
    assert shortcut_hull(None, 0.9) is None
    assert shortcut_lambda(1) == 0.5


def test_arrays_are_broadcast():
    found = shortcut_hull_detail([SHAPE, None, shapely.Polygon()], [[0.9], [0.99]])
    assert found.geom.shape == (2, 3)
    assert found.geom[0, 1] is None
    assert found.geom[1, 2].is_empty
    np.testing.assert_allclose(found.cost, [[1008, np.nan, 0], [496, np.nan, 0]])
    assert found.optimal.tolist() == [[True, False, True]] * 2
    assert shortcut_hull([], 0.5).shape == (0,)
    assert shortcut_lambda([0, 1, np.inf]).tolist() == [0, 0.5, 1]


def test_both_doors_give_the_same_bytes(db):
    shape = shapely.set_srid(shapely.force_3d(SHAPE, 4), 3857)
    in_sql = db.value(f"ST_AsEWKB(ST_ShortcutHull({literal(shape)}, 0.9))")
    assert shapely.to_wkb(shortcut_hull(shape, 0.9), include_srid=True) == in_sql


def test_an_error_tells_the_index():
    bow_tie = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    with pytest.raises(ValueError, match=r"crosses itself at POINT\(1 1\)") as caught:
        shortcut_hull([SHAPE, bow_tie], 0.5)
    assert caught.value.__notes__ == ["At index [1]."]


@pytest.mark.parametrize(
    "wrong",
    [{"lam": "much"}, {"lam": None}, {"side": 1}, {"allow_holes": "false"}, {"geometry": BAY}],
)
def test_wrong_types_are_named(wrong):
    with pytest.raises(TypeError, match=f"^{next(iter(wrong))} must be"):
        shortcut_hull(**{"geometry": SHAPE, "lam": 0.5} | wrong)


def test_ctrl_c_stops_a_kernel():
    disc = regular_polygon(40_000)
    # A kernel holds the interpreter, so another process has to send the signal.
    sender = subprocess.Popen(["sh", "-c", f"sleep 0.3; kill -INT {os.getpid()}"])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.monotonic()
    with sender, pytest.raises(KeyboardInterrupt):
        shortcut_hull(disc, 0.9, "inner", method="exact")
    signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - start < 2


def test_importing_the_package_loads_nothing_heavy():
    heavy = {"numpy", "psycopg", "shapely", "sqlalchemy"}
    code = f"import sys, pg_generalize; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_the_pickles_of_0_1_0_load_in_a_new_process():
    old = b"(cpg_generalize._client.core\nConstrainedCenter\n"
    old += b"cpg_generalize._client.minlink\nMinLinkSimplifyDetail\nt."
    code = f"import pickle, sys; pickle.dump(pickle.loads({old!r}), sys.stdout.buffer)"
    results = (
        pg_generalize.constrained_center(None),
        pg_generalize.min_link_simplify_detail(None, 1),
    )
    loaded = pickle.loads(subprocess.check_output([sys.executable, "-c", code]))
    assert loaded == tuple(map(type, results))


def test_every_public_name_is_a_documented_function():
    assert all(">>>" in getattr(pg_generalize, name).__doc__ for name in pg_generalize.__all__)


@pytest.mark.parametrize(
    "module", [module.name for module in pkgutil.iter_modules(_client.__path__)]
)
def test_docstring_examples(module):
    assert doctest.testmod(importlib.import_module(f"{_client.__name__}.{module}")).failed == 0


@pytest.mark.parametrize("name", [name for name in pg_generalize.__all__ if name.endswith("_geo")])
def test_docstring_examples_of_geo_twins(name):
    names = {each: getattr(pg_generalize, each) for each in (name, "shortcut_lambda")}
    text = names[name].__doc__
    example = doctest.DocTestParser().get_doctest(text, names | {"shapely": shapely}, name, None, 0)
    assert f"{name}(" in text
    assert doctest.DocTestRunner().run(example).failed == 0
