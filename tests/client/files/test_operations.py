"""Operations, arguments and units."""

import json
import re
import shlex
import zipfile
from pathlib import Path

import numpy as np
import pytest
import shapely
from matplotlib.image import imread

import pg_generalize
from pg_generalize._cli.files import cells
from pg_generalize._cli.files.hints import without_sql
from pg_generalize._cli.files.request import is_operation
from pg_generalize._operations._declarations import PUBLIC_FUNCTIONS
from tests.client.commands import BOW_TIE
from tests.support.files import load, points, save, save_countries
from tests.support.shapes import BAY, DUMBBELL
from tools.cluster import ROOT

DISC = shapely.Point(0, 0).buffer(1000)
SMALL_DISC = shapely.Point(20, 60).buffer(0.1)
# For the arguments without a default.
VALUES = {"lambda": 0.7, "max_points": 6, "tau": 1.5, "zoom": 1.5, "min_area": 30, "gap": 3}
VALUES |= {
    "classes": "column:name",
    "region": "layer:around",
    "focus": "POLYGON((0 0,9 0,9 9,0 0))",
}


def test_every_operation_gives_what_generalize_table_does(run, workshop):
    db = workshop.db
    operations = [function for function in PUBLIC_FUNCTIONS if is_operation(function)]
    assert len(operations) == db.value("count(*) FROM _pgg_tables.operations()")
    areas = shapely.from_wkt([BAY, None, DUMBBELL])
    areas[2] = shapely.transform(areas[2], lambda xy: np.add(xy, [0, areas[0].bounds[3] + 2]))
    lines = [area and shapely.LineString(area.exterior.coords[:-2]) for area in areas]
    around = [shapely.box(-50, -50, 400, 400)]
    for name, shapes in ("areas", areas), ("lines", lines), ("around", around):
        save("in.gpkg", shapes, "EPSG:4326", name, name=list("abc")[: len(shapes)])
        db.run(f"CREATE TABLE {name} (id serial PRIMARY KEY, name text, geom geometry)")
        for letter, shape in zip("abc", shapes, strict=False):
            row = letter, shape and shape.wkb_hex
            db.run(
                f"INSERT INTO {name} (name, geom) VALUES (%s, ST_SetSRID(%s::geometry, 3857))", *row
            )
    compared = set()
    for function in operations:
        if function.is_geo:
            continue
        _, *arguments = function.arguments.items()
        words = [f"{n}={VALUES.get(n, 2)}" for n, kind in arguments if kind.default is ...]
        words += ["measure=xy"] * ("measure" in function.arguments)
        source = "lines" if re.search("Track|Path|Stabbing", function.name) else "areas"
        line = f"in.gpkg {function.twin}.gpkg {function.name} {shlex.join(words)} --layer {source}"
        said = run(f"{line} --crs EPSG:3857")
        found = load(f"{function.twin}.gpkg")
        assert points(found.shapes) > 0 or "nothing is left of 2 geometries" in said
        # A table is slow to make, so one operation stands for all that are called alike.
        way = function.takes_array, function.returns_set, function.returns_rows
        way += (any(kind.sql == "geometry" and kind.default is ... for _, kind in arguments),)
        if way in compared:
            continue
        compared.add(way)
        words = [w.replace("layer:", "table:").replace("=POLY", "=SRID=3857;POLY") for w in words]
        workshop.run("table", source, function.twin, function.name, *words)
        order = "id, part" if "part" in found.columns else "id"
        query = f"SELECT ST_AsBinary(geom), to_jsonb(t) - 'geom' FROM {function.twin} t"
        wkbs, rows = zip(*db.run(f"{query} ORDER BY {order}").fetchall(), strict=True)
        for ours, theirs in zip(found.shapes, shapely.from_wkb(wkbs), strict=True):
            assert list(shapely.get_parts(ours)) == list(shapely.get_parts(theirs)), function.name
        found.columns.setdefault("id", found.columns.pop("source_fid", found.fids))
        if "members" in found.columns:
            found.columns["members"] = list(map(json.loads, found.columns["members"]))
        assert found.columns == {name: [row[name] for row in rows] for name in rows[0]}


@pytest.mark.parametrize(
    ("crs", "given", "tolerance"),
    [
        ("EPSG:3057", "tolerance=0.02km", 20),
        ("EPSG:3057", "'Tolerance=20 Metres'", 20),
        ("EPSG:3057", "tolerance=100ft", 30.48),
        ("EPSG:2263", "tolerance=20usft", 20),
        ("EPSG:2263", "tolerance=0.01mi", 52.8 * 0.999998),
        ("EPSG:2263", "tolerance=20", 20),
        ("EPSG:7415", "tolerance=20m", 20),
        ("EPSG:2263", "tolerance=column:own:m", 6 * 3937 / 1200),
        ("EPSG:3057", "tolerance=column:text", 40),
    ],
)
def test_lengths_are_converted_to_the_projection(run, crs, given, tolerance):
    save("in.fgb", [DISC], crs, own=[6], text=["0.04 km"])
    assert "warning" not in run(f"in.fgb out.fgb min_link_simplify {given}")
    found = load("out.fgb")
    assert found.crs == crs
    assert found.shapes[0].equals_exact(pg_generalize.min_link_simplify(DISC, tolerance), 1e-6)


@pytest.mark.parametrize(
    ("line", "twin", "number"),
    [
        ("min_link_simplify tolerance=0.5km", "min_link_simplify_geo", 500),
        ("ST_MinLinkSimplifyGeo tolerance=500", "min_link_simplify_geo", 500),
        ("min_link_simplify tolerance=0.01deg", "min_link_simplify", 0.01),
        ("geofence max_points=7", "geofence_geo", 7),
        ("shortcut_hull lambda=3m", "shortcut_hull_geo", 0.75),
    ],
)
def test_longitude_and_latitude_get_the_twin(run, line, twin, number):
    save("in.fgb", [SMALL_DISC], "EPSG:4326")
    assert f"by {twin}," in run(f"in.fgb out.fgb {line}")
    assert load("out.fgb").shapes[0] == getattr(pg_generalize, twin)(SMALL_DISC, number)


def test_areas_have_units_also_in_json(run):
    boxes = [shapely.box(0, 0, 1000, 1000), shapely.box(1000, 0, 1100, 1000)]
    save("in.shp", boxes, "EPSG:2263", code=[7.0, 8.0])  # The second has 0.93 ha.
    line = "in.shp out.gpkg aggregate_areas classes=column:CODE --overwrite"
    for areas, classes in [
        ("min_area=0.9ha", ["7", "8"]),
        ("min_area=0.01km²", ["7"]),
        ("""min_area=1ha 'class_min_areas={"8": "2 acres"}'""", ["7", "8"]),
    ]:
        run(f"{line} {areas}")
        assert load("out.gpkg").columns["class"] == classes


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("simplify tolerance=1m", 2, "Did you mean simplify_"),
        ("simplify_layer_detail tolerance=1m", 2, "returns geometry"),
        ("simplify_layer", 2, "needs the argument tolerance"),
        ("simplify_layer tolerance=1m size=2", 2, "takes no argument 'size'"),
        ("simplify_layer tolerance=1,5km", 2, "decimal point"),
        ("simplify_layer tolerance=1ha", 2, "must be one of mm,"),
        ("simplify_layer tolerance=null", 2, "must not be null"),
        ("simplify_layer tolerance=1m max_points=2.5", 2, "whole number"),
        ("simplify_layer tolerance=1m keep_boundary=maybe", 2, "true or false"),
        ("simplify_layer tolerance=1m barriers=roads.shp", 2, "file:PATH"),
        ("simplify_layer tolerance=column:own", 2, "add tolerances=column:own"),
        ("split_at_necks tau=2km", 2, "takes no unit"),
        ("simplify_layer tolerance=20", 1, "Write 20m or 20deg"),
        ("simplify_layer tolerance=1m min_area=5", 1, "Write 5m2 or 5deg2"),
        ("simplify_layer tolerance=1m tolerances=column:own", 1, "column:NAME:UNIT"),
        ("shortcut_hull lambda=0.9", 1, "a radius such as 500m"),
        ("simplify_layer tolerance=1deg snap=1m", 1, "in degrees, or none"),
        ("min_link_coverage tolerance=1km", 1, "Project the input first"),
        ("simplify_layer_geo tolerance=1 --crs 3057", 1, "Call simplify_layer"),
        ("simplify_layer tolerance=1deg --crs 3057", 1, "is in degrees"),
        ("simplify_layer tolerance=1m --crs EPSG:4807", 1, "cannot measure"),
        ("simplify_layer tolerance=1m --crs EPSG:1", 1, "no known coordinate system"),
        ("simplify_layer tolerance=-1m", 1, "tolerance must be"),
        ("min_link_simplify tolerance=1m side=up", 1, "side must be"),
        ("min_link_simplify tolerance=column:x", 1, "The columns are: own"),
        ("simplify_layer tolerance=1m 'barriers=SRID=3057;POINT(0 0)'", 1, "Nothing is reproj"),
        ("simplify_layer tolerance=1m barriers=file:in.geojson:x", 1, "it has no layer 'x'"),
        ("simplify_layer tolerance=1m barriers=file:none.shp", 1, "cannot read none.shp"),
    ],
)
def test_refusals(run, line, status, message):
    feature = {
        "type": "Feature",
        "properties": {"own": 5},
        "geometry": SMALL_DISC.__geo_interface__,
    }
    Path("in.geojson").write_text(json.dumps(feature))
    assert message in run(f"in.geojson out.geojson {line}", status)


def test_doubtful_lengths_get_a_warning(run):
    save("in.shp", [SMALL_DISC], "EPSG:3857")
    assert "only near the equator" in run("in.shp a.csv simplify_layer tolerance=1cm")
    Path("in.prj").unlink()
    assert "Pass --crs EPSG:4326" in run("in.shp b.csv simplify_layer tolerance=1km", 1)
    assert "may be in degrees" in run("in.shp b.csv simplify_layer tolerance=20")
    run("in.shp c.gpkg simplify_layer tolerance=1km --crs epsg:4326")
    assert load("c.gpkg").crs == "EPSG:4326"


@pytest.mark.parametrize("operation", ["simplify_layer", "min_link_simplify"])
def test_failed_rows_are_named(run, operation):
    save("in.gpkg", [DISC, BOW_TIE, None, "POLYGON EMPTY"], name=list("abcd"))
    said = run(f"in.gpkg out.gpkg {operation} tolerance=5 --quiet", 3)
    assert said.startswith("row 2 (fid 2): geom is invalid: a ring crosses itself at POINT(1 1)")
    assert "--repair" in said
    assert "1 of 4 rows failed" in said
    found = load("out.gpkg")
    assert (found.fids, found.columns["name"]) == ([1, 3, 4], list("acd"))
    assert found.shapes[1] is None
    assert found.shapes[2].is_empty
    assert "repaired 1 invalid row" in run(f"in.gpkg 2.gpkg {operation} tolerance=0 --repair")
    assert load("2.gpkg").shapes[1].area == 2


def test_a_row_at_fault_ends_an_operation_on_all_rows(run):
    save("in.shp", [DISC, BOW_TIE], name=["a", "b"])
    assert "row 2 (name 'b') is invalid" in run("in.shp out.shp building_blocks gap=1", 1)
    assert "every row fails" in run("in.shp out.shp simplify_track tolerance=1", 1)


@pytest.mark.parametrize(
    ("shapes", "line", "hint"),
    [
        ([DISC], "shortcut_hull lambda=500", "write it with a unit, as in lambda=500m."),
        (["LINESTRING(0 0,1 1)"], "simplify_track tolerance=1 measure=xyz", "Pass measure=xy."),
        ([DISC, DISC], "min_link_coverage tolerance=1", 'other with QGIS\'s "Difference".'),
        (
            [DISC, BOW_TIE],
            "aggregate_areas classes=column:name min_area=1",
            "valid first. If they then overlap, pass them through simplify_layer tolerance=0 snap=",
        ),
    ],
)
def test_hints_need_no_sql(run, shapes, line, hint):
    save("in.fgb", shapes, name=["ST_Dump"] * len(shapes))
    said = run(f"in.fgb out.csv {line}", 1)
    assert hint in said
    assert "ST_" not in said.replace("(name 'ST_Dump')", "")


def test_a_hint_with_an_unknown_function_says_whose_it_is():
    assert without_sql("Cut geoms[2] with ST_Split(f(a), b).") == (
        "Cut geoms[2] with PostGIS's ST_Split."
    )


def test_repair_reaches_the_files_of_arguments(run):
    save("in.fgb", ["LINESTRING(0.1 0.5,0.5 1,0.1 1.5)"])
    save("region.fgb", ["POLYGON((0 0,3 3,3 1.9,0 2,0 0))", "POLYGON((9 9,8 8,7 7,9 9))"])
    line = "in.fgb out.fgb min_link_path region=file:region.fgb"
    assert "--repair" in run(line, 1)
    assert "cannot repair 1 invalid row " in run(f"{line} --repair")
    assert points(load("out.fgb").shapes) == 2


def test_a_bad_cell_fails_its_row(run):
    save("in.gpkg", [DISC] * 4, own=["5", "", "x", "-1"])
    said = run("in.gpkg a.gpkg min_link_simplify tolerance=column:own", 3)
    assert re.findall(r"row (\d) .*tolerance must", said) == ["2", "3", "4"]
    said = run("in.gpkg b.gpkg simplify_layer tolerance=9 tolerances=column:own", 3)
    assert re.findall(r"row (\d) .*tolerances must", said) == ["3", "4"]


def test_jobs_change_nothing(run):
    save("in.shp", [shapely.Point(0, 0).buffer(r) for r in range(1, 9)] + [BOW_TIE])
    for jobs in 1, 2:
        assert "row 9" in run(f"in.shp {jobs}.geojson geofence max_points=5 -j {jobs}", 3)
    assert Path("1.geojson").read_bytes() == Path("2.geojson").read_bytes()


def test_a_large_layer_goes_through_the_cells_of_a_table(run, workshop, monkeypatch):
    grid = np.array([shapely.box(x, y, x + 1, y + 1) for x in range(8) for y in range(8)])
    shapes = shapely.transform(
        shapely.segmentize(grid, 0.125), lambda xy: 100 * xy + 4 * np.sin(9 * xy[:, ::-1]) - 250
    )
    shapes = [*shapes, None, shapely.from_wkt(BOW_TIE)]
    save("in.gpkg", shapes, own=[None, 2.0] * 33)
    workshop.db.run(
        """CREATE TABLE grid AS SELECT id, geom::geometry, nullif(2 - mod(id, 2) * 2, 0) own
        FROM unnest(%s::text[]) WITH ORDINALITY given (geom, id)""",
        [shape and shape.wkb_hex for shape in shapes],
    )
    line = "simplify_layer tolerance=9 tolerances=column:own 'barriers=MULTIPOINT(51 75,-48 20)'"
    words = [*shlex.split(line), "--key-column=id", "--batch-size=2"]
    workshop.run("table", "grid", "simple", *words, status=3)
    monkeypatch.setattr(cells, "MOST_POINTS_AT_ONCE", 0)
    monkeypatch.setattr(cells, "_LEAF_ROWS", 8)
    assert "row 66 (fid 66): geom is invalid" in run(f"in.gpkg out.gpkg {line}", 3)
    found = load("out.gpkg").shapes
    query = "SELECT ST_AsBinary(ST_GeometryN(geom, 1)) FROM simple ORDER BY id"
    assert list(found) == [shapely.from_wkb(wkb) for (wkb,) in workshop.db.run(query)]
    assert shapely.coverage_is_valid(found[:-1])
    assert points(found) < points(shapes) / 2


def test_the_picture_shows_failed_rows_and_the_farthest_move(run):
    square = "POLYGON((0 0,500 30,1000 0,1000 1000,0 1000,0 0))"
    shapes = [square, "POLYGON((1100 0,2000 900,2000 0,1100 900,1100 0))", "POINT(5 2000)", None]
    save("in.gpkg", [*shapes, "LINESTRING(0 1500,900 1500)"], "EPSG:3057")
    run("in.gpkg out.gpkg simplify_layer tolerance=50m keep_boundary=no --plot out.svg", 3)
    drawn, moved = Path("out.svg").read_text(), load("out.gpkg").shapes[0].boundary
    farthest = shapely.distance(shapely.points(shapely.from_wkt(square).exterior.coords), moved)
    assert f"Farthest from a new edge: {farthest.max():.2g} m" in drawn
    assert "fill: #c2008b" in drawn


def test_the_examples_of_the_manual(run):
    save_countries("countries.shp")
    with zipfile.ZipFile("countries.zip", "w") as archive:
        for part in Path().glob("countries.???"):
            if part.suffix != ".zip":
                archive.write(part)
    houses = [shapely.box(x, 0, x + 10, 10) for x in (0, 14, 28)]
    save("town.gpkg", houses, "EPSG:3057", "houses")
    save("town.gpkg", ["LINESTRING(26 -50,26 50)"], "EPSG:3057", "roads")
    fields = [shapely.box(0, 0, 200, 200), shapely.box(200, 0, 220, 200)]
    Path("cover.csv").write_text(f"cover;wkt\nforest;{fields[0]}\nheath;{fields[1]}\n")
    page = (ROOT / "docs/files.md").read_text()
    examples = re.findall(r"(?m)^pg-generalize file ([^\[].*)\n((?:# .*\n)*)", page)
    assert len(examples) == 5
    for line, shown in examples:
        said = run(line)
        pattern = re.escape(shown.replace("# ", "")).replace("…", r"[\d,.]+")
        assert re.match(pattern, said), said
        assert "warning" not in said
    assert imread("countries.png").std() > 0.05
    assert 280 < points(load("web.geojson").shapes) <= 300
    assert sorted(load("blocks.shp").columns["members"]) == ["[ 1, 2 ]", "[ 3 ]"]
    assert load("merged.gpkg").columns["class"] == ["forest"]


def test_the_example_of_the_readme(run):
    Path("examples").symlink_to(ROOT / "examples")
    (line,) = re.findall(r"(?m)^pg-generalize file (.*)", (ROOT / "README.md").read_text())
    assert "7 rows written by simplify_layer_geo, 0 failed" in run(line)
    assert shapely.coverage_is_valid(load("small.gpkg").shapes)
