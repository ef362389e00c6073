"""What pip installs works with no checkout. tests/support/installs.py does the installing."""

import subprocess
import tarfile
import zipfile

import pytest
import shapely

import pg_generalize
from tests.support import files
from tests.support.database import Database, literal
from tests.support.installs import clean_environment, install
from tests.support.shapes import DUMBBELL
from tools.cluster import ROOT, make

SHAPE = shapely.from_wkt(DUMBBELL)
CALLS = [
    ("shortcut_hull", "ST_ShortcutHull", 0.7),
    ("hausdorff_core", "ST_HausdorffCore", 0.01),
    ("min_link_simplify", "ST_MinLinkSimplify", 1.5),
    ("stabbing_path", "ST_StabbingPath", 2),
    ("subsuming_polygon", "ST_SubsumingPolygon", 5),
    ("dilation_for_budget", "ST_DilationForBudget", 3),
]


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    return install("wheel", tmp_path_factory.mktemp("pip"))


@pytest.fixture(scope="module")
def from_git(tmp_path_factory):
    return install("git", tmp_path_factory.mktemp("pip"))


@pytest.fixture(params=["wheel", pytest.param("git", marks=pytest.mark.from_git)])
def run(request, tmp_path):
    """Runs a program of one of the two environments."""
    programs = request.getfixturevalue(f"from_{request.param}") / request.param / "bin"

    def run(program, *arguments, status=0):
        done = subprocess.run(
            [programs / program, *arguments],
            cwd=tmp_path,
            env=clean_environment(),
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        return done

    return run


def shape_for(twin):
    return SHAPE.exterior if twin == "stabbing_path" else SHAPE


def expected(twin, number):
    return getattr(pg_generalize, twin)(shape_for(twin), number)


def test_the_sdist_has_all_that_the_build_reads(from_wheel):
    (sdist,) = from_wheel.glob("dist/*.tar.gz")
    with tarfile.open(sdist) as archive:
        shipped = {name.partition("/")[2] for name in archive.getnames()}
    patterns = ["python_lib/**/*.py", "python_lib/**/*.pxd", "sql/**/*.sql", "LICENSE"]
    needed = {str(path.relative_to(ROOT)) for pattern in patterns for path in ROOT.glob(pattern)}
    assert needed - shipped == set()
    assert not [name for name in shipped if name.endswith((".c", ".so"))]


def test_the_wheel_has_types_and_no_build_inputs(from_wheel):
    (wheel,) = from_wheel.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert "pg_generalize/py.typed" in archive.namelist()
        assert not [name for name in archive.namelist() if name.endswith((".c", ".pxd"))]


def test_the_shapely_functions_give_the_same_results(run):
    code = (
        "import pg_generalize, shapely, sys; assert pg_generalize.__file__.startswith(sys.prefix)"
    )
    for twin, _, number in CALLS:
        shape = f"shapely.from_wkt({shape_for(twin).wkt!r})"
        code += f"\nfound = pg_generalize.{twin}({shape}, {number})"
        code += "\nprint(getattr(found, 'wkb_hex', found))"
    results = [expected(twin, number) for twin, _, number in CALLS]
    assert run("python", "-c", code).stdout.split() == [
        str(getattr(result, "wkb_hex", result)) for result in results
    ]


def test_the_command_installs_the_extension(run, cluster):
    assert run("pg-generalize", "--version").stdout.split()[1] == pg_generalize.__version__
    try:
        run("pg-generalize", "uninstall", "--destdir", cluster.destdir)
        assert not [*cluster.modules.glob("pg_generalize*"), *cluster.extensions.glob("pg_gen*")]
        run("pg-generalize", "install", "--destdir", cluster.destdir)
        with cluster.create_database("from_pip") as connection:
            connection.execute("CREATE EXTENSION pg_generalize CASCADE")
            db = Database(connection)
            for twin, name, number in CALLS:
                found = db.value(f"{name}({literal(shape_for(twin))}, {number})")
                assert found == expected(twin, number)
    finally:
        make("install", cluster.destdir)
        with cluster.connect() as connection:
            connection.execute("DROP DATABASE IF EXISTS from_pip (FORCE)")


def test_a_shapefile_becomes_a_geopackage_and_a_picture(run, tmp_path):
    given = files.save_countries(tmp_path / "countries.shp")
    line = "file countries.shp countries.gpkg simplify_layer tolerance=2km --plot countries.png"
    assert "0 failed" in run("pg-generalize", *line.split()).stdout
    found = files.load(tmp_path / "countries.gpkg")
    assert (found.columns, found.crs) == (given.columns, "EPSG:4326")
    assert shapely.is_valid(found.shapes).all()
    assert shapely.coverage_is_valid(found.shapes)
    assert shapely.get_num_interior_rings(shapely.coverage_union_all(found.shapes)) == 0
    assert 0 < files.points(found.shapes) < files.points(given.shapes) / 4
    assert (tmp_path / "countries.png").read_bytes().startswith(b"\x89PNG")


def test_a_missing_extra_is_named(run):
    error = run("python", "-c", "import pg_generalize.sqlalchemy", status=1).stderr
    assert "pip install '.[sqlalchemy]'" in error
    error = run("pg-generalize", "table", "a", "b", "ST_HausdorffCore", status=1).stderr
    assert error.startswith("pg-generalize: error: this needs psycopg.")
    assert "pip install '.[tables]'" in error
