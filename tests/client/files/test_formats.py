"""What each format keeps, and files as people save them."""

import gzip
import json
import shutil
import struct
import zipfile
from datetime import date, datetime
from pathlib import Path

import pyarrow as pa
import pyogrio
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from pg_generalize._cli.files import delimited, geojson
from pg_generalize._cli.files.layer import Layer, new_column, objects
from tests.support.files import load, save

AS_IT_IS = "simplify_layer tolerance=0"
TRIANGLES = [f"POLYGON (({x} 0, {x} 5, {x + 5} 0, {x} 0))" for x in (900, 0, 500)]
NAMES = ["Åland", 'a "b", c; d', "=1+1"]
COLUMNS = {
    "name": NAMES,
    "zip": ["007", None, "1e3"],
    "big": [2**53 + 1, None, -1],
    "small": pa.array([1, None, 3], pa.int32()),
    "real": [0.5, None, -1e6],
    "flag": [True, None, False],
    "day": [date(1850, 1, 2), None, date(2020, 2, 29)],
}
MOMENTS = ["2020-01-02T03:04:05.678+02:00", "2020-07-02T03:04:05Z", "2020-07-02T03:04:05"]


def spelled_alike(moment):
    return datetime.fromisoformat(moment).isoformat()


def assert_is_the_sample(path):
    found = load(path)
    assert found.columns["name"] == NAMES
    assert shapely.equals(found.shapes, shapely.from_wkt(TRIANGLES)).all()


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "zip", "shp.zip", "fgb", "geojson", "csv"])
def test_attributes_order_and_system_survive_a_format(run, suffix):
    given = save("in.shp", TRIANGLES, "EPSG:2263", **COLUMNS)
    said = run(f"in.shp between.{suffix} {AS_IT_IS}") + run(f"between.{suffix} out.gpkg {AS_IT_IS}")
    assert "warning" not in said
    found = load("out.gpkg")
    assert_is_the_sample("out.gpkg")
    assert found.crs == "EPSG:2263"
    if suffix in ("fgb", "geojson"):
        found.columns["day"] = [
            day and date.fromisoformat(day[:10]) for day in found.columns["day"]
        ]
    elif suffix == "csv":
        found.columns["zip"][1] = found.columns["zip"][1] or None
    else:
        assert [(f, f.metadata) for f in found.fields] == [(f, f.metadata) for f in given.fields]
    assert json.dumps(found.columns, default=str) == json.dumps(given.columns, default=str)


def test_a_geopackage_keeps_fids_time_zones_and_odd_names(run):
    moment = pa.field("at", pa.string(), metadata={"GDAL:OGR:type": "DateTime"})
    table = pa.table({"key": [3, 10, 2**40], "geom": NAMES, "fid": NAMES, "OGC_FID": [7, 7, 1]})
    table = table.append_column(moment, [MOMENTS]).append_column("blob", [[b"\0", None, b"a"]])
    table = table.append_column("shape", [shapely.to_wkb(shapely.from_wkt(TRIANGLES)).tolist()])
    options = {"FID": "key", "GEOMETRY_NAME": "outline"}
    pyogrio.write_arrow(
        table, "in.gpkg", "Old maps", None, "shape", "Polygon", "EPSG:3057", **options
    )
    assert "warning" not in run(f"in.gpkg out.gpkg {AS_IT_IS}")
    given, found = load("in.gpkg"), load("out.gpkg", "Old maps")
    moments = {"at": found.columns["at"]}  # This version of the format always has milliseconds.
    assert (found.fids, found.columns) == ([3, 10, 2**40], given.columns | moments)
    assert int.from_bytes(Path("out.gpkg").read_bytes()[60:64]) == 10200
    assert [(f, f.metadata) for f in found.fields] == [(f, f.metadata) for f in given.fields]
    assert list(map(spelled_alike, found.columns["at"])) == list(map(spelled_alike, MOMENTS))
    run(f"in.gpkg out.geojson {AS_IT_IS}")
    assert [f["id"] for f in json.loads(Path("out.geojson").read_text())["features"]] == found.fids
    assert "warning" not in run(f"in.gpkg out.fgb {AS_IT_IS}")
    assert list(load("out.fgb").columns.values()) == [found.fids, *given.columns.values()]


@pytest.mark.filterwarnings("ignore:Measured")
def test_geojson_features_stay_as_they_are(run):
    point = {"type": "Point", "coordinates": [0.1 + 0.2, 1e-20, 5.0, 6.0]}
    inner = {"type": "Feature", "properties": {}, "geometry": point}
    rows = [{"a": 1, "A": [1, 2], "day": "2020/01/02", "in": inner}, {"a": "1", "big": 2**70}, None]
    features = [
        {"type": "Feature", "id": id, "properties": row, "geometry": shape, "extra": 1}
        for id, row, shape in zip([7, 3, 5], rows, [point, None, point], strict=True)
    ]
    given = {"type": "FeatureCollection", "name": "é", "licence": "CC0", "features": features}
    Path("in.json").write_text(json.dumps(given | {"bbox": [0, 0, 1, 1]}))
    run(f"in.json out.geojson {AS_IT_IS}")
    assert json.loads(Path("out.geojson").read_text()) == given
    run(f"in.json out.geojsonl {AS_IT_IS}")
    assert "is written as 'A_2'" in run(f"out.geojsonl out.gpkg {AS_IT_IS}")
    assert pyogrio.read_arrow("out.gpkg")[1]["id"].to_pylist() == [7, 3, 5]


@settings(max_examples=20)
@given(st.lists(st.floats(-1e100, 1e100), min_size=4, max_size=4), st.text())
def test_text_formats_keep_every_bit(tmp_path_factory, numbers, text):
    folder = tmp_path_factory.getbasetemp()
    shapes = objects([shapely.LineString([numbers[:2], numbers[2:]]), shapely.Point(numbers[:3])])
    layer = Layer(shapes, [new_column("text", [text, "b"])], None)
    geojson.write(folder / "a.geojson", layer, None)
    delimited.write(folder / "a.csv", layer, has_prj=False)
    for found in (
        geojson.read((folder / "a.geojson").read_bytes().decode(), True),
        delimited.read(folder / "a.csv", (folder / "a.csv").read_bytes().decode(), None, True),
    ):
        assert list(found.shapes) == list(shapes)
        assert found.columns[0].values.to_pylist() == [text, "b"]


@pytest.mark.filterwarnings("ignore:Measured")
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb", "csv"])
@pytest.mark.parametrize("wkt", ["M (0 0 1, 5 0 2, 10 0 3)", "ZM (0 0 7 1, 5 0 8 2, 10 0 9 3)"])
def test_z_and_m_survive(run, suffix, wkt):
    Path("in.csv").write_text(f'geom\n"SRID=3057;LINESTRING{wkt}"\n')
    run(f"in.csv between.{suffix} simplify_track tolerance=1m")
    run(f"between.{suffix} out.tsv {AS_IT_IS}")
    first, _, last = wkt.split(",")
    assert f"LINESTRING {first},{last}" in Path("out.tsv").read_text()


def test_curves_become_lines(run):
    arc = struct.pack("<BII6d", 1, 8, 3, -100, 0, 0, 100, 100, 0)
    Path("in.csv").write_text(f'wkt\n"CIRCULARSTRING(-100 0,0 100,100 0)"\n{arc.hex()}\n')
    assert "turned into lines" in run(f"in.csv out.gpkg {AS_IT_IS} --crs 3057")
    for line in load("out.gpkg").shapes:
        assert len(line.coords) in (65, 66)
        assert line.length == pytest.approx(314.13, abs=0.01)


def test_mixed_and_missing_geometries(run):
    shapes = [TRIANGLES[0], None, "MULTIPOLYGON(((0 0,0 5,5 0,0 0)))", "POLYGON EMPTY"]
    save("in.gpkg", shapes)
    for suffix in "gpkg", "shp", "fgb", "geojson", "csv":
        run(f"in.gpkg between.{suffix} {AS_IT_IS}")
        run(f"between.{suffix} out.fgb {AS_IT_IS} --overwrite")
        assert shapely.get_num_coordinates(load("out.fgb").shapes).tolist() == [4, 0, 4, 0]
    assert load("between.gpkg").kind == "MultiPolygon"
    save("mixed.gpkg", [*shapes, "POINT Z(7 7 7)", "LINESTRING(9 9,8 8)"])
    assert "would lose Z" in run(f"mixed.gpkg mixed.fgb {AS_IT_IS}", 1)
    run(f"mixed.gpkg again.gpkg {AS_IT_IS}")
    run(f"again.gpkg mixed.csv {AS_IT_IS}")
    assert "POINT Z (7 7 7)" in Path("mixed.csv").read_text()
    assert "the result has Point and LineString" in run(f"mixed.gpkg out.shp {AS_IT_IS}", 1)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb", "geojson", "csv"])
def test_a_layer_without_rows(run, suffix):
    save("in.gpkg", [], kind="Polygon", name=pa.array([], pa.string()))
    run(f"in.gpkg between.{suffix} {AS_IT_IS}")
    assert "0 rows written" in run(f"between.{suffix} out.fgb building_blocks gap=1")


def test_what_a_format_changes_is_said(run):
    long = {"a_very_long_name": ["é" * 200, "", ""], "tiny": [1e-20, 0.1 + 0.2, 0]}
    save("in.gpkg", ["POINT(0.12345678901234566 60)"] * 3, "EPSG:4326", **long)
    said = run(f"in.gpkg out.shp {AS_IT_IS}")
    assert "'a_very_long_name' to 'a_very_lon'" in said
    assert "changes 1 values of the column a_very_long_name" in said
    assert "1e-20 becomes 0.0" in said
    assert "rounds or converts the coordinates" in run(f"in.gpkg out.kml {AS_IT_IS}")


def spoil(suffix, change):
    path = Path(f"in.{suffix}")
    path.write_bytes(change(path.read_bytes()))


def write_dbf(fields):
    """Each has a type, a width, decimals and three cells."""
    width = 1 + sum(field[1] for field in fields.values())
    data = struct.pack("<B3xIHH20x", 3, 3, 33 + 32 * len(fields), width)
    data += b"".join(struct.pack("<11sc4xBB14x", name, *f[:3]) for name, f in fields.items())
    rows = (" " + "".join(f[3 + row].rjust(f[1]) for f in fields.values()) for row in range(3))
    Path("in.dbf").write_bytes(data + b"\r" + "".join(rows).encode() + b"\x1a")


def test_numbers_of_a_shapefile_keep_their_formats_and_digits(run):
    save("in.shp", TRIANGLES)
    fields = {
        b"short": (b"N", 4, 0, "12", "0", "-999"),
        b"long": (b"N", 10, 0, "9999999999", "1", "2"),
        b"price": (b"N", 8, 2, "12.50", "", "12345678"),
        b"Shape_Area": (b"F", 19, 11, "1.23456789012e+13", "0.50000000000", "1.00000000000e-20"),
        b"cell": (b"N", 20, 0, "5221366315540807681", "1", "-2"),
    }
    write_dbf(fields)
    assert "warning" not in run(f"in.shp out.shp {AS_IT_IS}")
    given, found = (Path(name).read_bytes() for name in ("in.dbf", "out.dbf"))
    assert found[32:] == given[32:]
    run(f"in.shp out.gpkg {AS_IT_IS}")
    assert load("out.gpkg").columns["cell"] == [5221366315540807681, 1, -2]
    write_dbf({b"parcel": (b"N", 22, 0, "1" * 22, "", "1"), b"rate": (b"N", 3, 2, ".25", "", "1")})
    assert "parcel has integers past 64 bits" in run(f"in.shp wider.shp {AS_IT_IS}")
    assert load("wider.shp").columns["rate"] == [0.25, None, 1]


@pytest.mark.parametrize(
    ("number", "kind", "message"),
    [(5, pa.int32(), ""), (2**40, pa.float64(), "exact reals"), (2**53 + 1, pa.int64(), "Pro 3.2")],
)
def test_a_file_geodatabase_keeps_ids_and_integers(run, number, kind, message):
    save("in.gpkg", TRIANGLES, layer="plots", fid=[2, 5, 9], count=[number, None, 0])
    said = run(f"in.gpkg a.gdb {AS_IT_IS}") + run(f"a.gdb b.gdb {AS_IT_IS}")
    assert message in said if message else "warning" not in said
    found = load("b.gdb")
    assert (found.fids, found.columns) == ([2, 5, 9], {"count": [number, None, 0]})
    assert found.fields[0].type == kind


def test_a_moment_that_is_only_respelled_gets_no_warning(run):
    Path("in.csv").write_text("wkt,at\nPOINT (1 2),2020/01/02 03:04:05+02\n")
    Path("in.csvt").write_text("WKT,DateTime")
    assert "warning" not in run(f"in.csv out.gpkg {AS_IT_IS} --crs 3857")
    assert load("out.gpkg").columns["at"] == ["2020-01-02T03:04:05.000+02:00"]


def test_a_gzipped_input(run):
    packed = gzip.compress(feature([1, 2]).encode())
    Path("in.geojson.gz").write_bytes(packed)
    run(f"in.geojson.gz out.csv {AS_IT_IS}")
    assert Path("out.csv").read_text() == "WKT\nPOINT (1 2)\n"
    spoil("geojson.gz", lambda data: data[:-9])
    assert "cannot read in.geojson.gz" in run(f"in.geojson.gz out.fgb {AS_IT_IS}", 1)


def test_a_cell_that_excel_has_cut_fails_its_row(run):
    cut = shapely.Point(0, 0).buffer(1, 999).wkt[:32_767]
    Path("in.csv").write_text(f"name;outline\na;{cut}\nb;POINT (1 2)\n")
    said = run(f"in.csv out.csv {AS_IT_IS}", 3)
    assert "row 1 (name 'a'): the geometry is cut short, as Excel does" in said
    assert Path("out.csv").read_text() == "name;outline\nb;POINT (1 2)\n"
    assert "OUTPUT must end in" in run(f"in.csv out.xlsx {AS_IT_IS}", 2)


def test_the_bytes_of_a_mapinfo_table_are_those_of_all_its_parts(run):
    save("in.tab", TRIANGLES, name=list("abc"))
    size = sum(path.stat().st_size for path in Path().iterdir())
    assert f"bytes: {size:,} before" in run(f"in.tab out.csv {AS_IT_IS}")


@pytest.mark.parametrize(
    ("encoding", "cpg", "code_page", "option"),
    [
        ("UTF-8", None, 0, ""),
        ("UTF-8", None, 0x57, ""),
        ("CP1252", "1252", 0, ""),
        ("CP1252", None, 0x57, ""),
        ("CP850", None, 2, ""),
        ("CP850", None, 0, "--encoding ibm850"),
        ("CP1252", "UTF-8", 0, "--encoding latin1"),
    ],
)
def test_encodings_of_a_shapefile(run, encoding, cpg, code_page, option):
    save("in.shp", TRIANGLES, options={"RESIZE": "YES"}, name=[n + "__" for n in NAMES])
    spoil("dbf", lambda data: data[:29] + bytes([code_page]) + data[30:])
    word = "Åland".encode(encoding).ljust(8)
    spoil("dbf", lambda data: data.replace("Åland__".encode(), word).replace(b"__", b"  "))
    Path("in.cpg").write_text(cpg) if cpg else Path("in.cpg").unlink()
    if option:
        assert "--encoding" in run(f"in.shp out.fgb {AS_IT_IS}", 1)
    run(f"in.shp out.fgb {AS_IT_IS} {option}")
    assert_is_the_sample("out.fgb")


@pytest.mark.parametrize(
    ("suffix", "change", "status", "message"),
    [
        ("shp", lambda data: data[:-9], 1, "in.shp is cut short"),
        ("dbf", lambda data: data[:-9], 1, "in.dbf is cut short"),
        ("shx", lambda data: data[:50], 1, "in.shx is cut short"),
        ("shp", lambda data: b"<html>" * 50, 1, "not part of a shapefile"),
        ("dbf", lambda data: data[:4] + b"\2" + data[5:], 1, "3 shapes, and in.dbf has 2 rows"),
        ("shp", lambda data: data[:148] + b"\xff\xff" + data[150:], 3, "row 1 (name 'Åland')"),
        ("prj", lambda data: b"UTM, I think", 0, "names no coordinate system"),
    ],
)
def test_a_damaged_shapefile(run, suffix, change, status, message):
    save("in.shp", TRIANGLES, name=NAMES)
    spoil(suffix, change)
    assert message in run(f"in.shp out.fgb {AS_IT_IS}", status)


@pytest.mark.parametrize("suffix", ["fgb", "gpkg", "geojson", "zip"])
def test_a_file_that_is_cut_short(run, suffix):
    save("first.shp", TRIANGLES, name=NAMES)
    run(f"first.shp in.{suffix} {AS_IT_IS}")
    spoil(suffix, lambda data: data[: -30_000 if suffix == "gpkg" else -60])
    assert f"cannot read in.{suffix}" in run(f"in.{suffix} out.gpkg {AS_IT_IS}", 1)


def test_missing_and_oddly_named_parts(run):
    save("in.shp", TRIANGLES, name=NAMES)
    Path("in.shx").unlink()
    Path("in.dbf").rename("IN.DBF")
    run(f"in.shp a.gpkg {AS_IT_IS}")
    assert_is_the_sample("a.gpkg")
    assert not Path("in.shx").exists()
    Path("IN.DBF").unlink()
    assert "in.dbf is missing" in run(f"in.shp b.gpkg {AS_IT_IS}")


@pytest.mark.parametrize(
    "name", ["Mé cartes v1.2.shp", "a;b!c?#.gpkg", "a!b.shp", "MAP.SHP", "A.FGB"]
)
def test_any_name(run, name):
    save("in.shp", TRIANGLES, name=NAMES)
    Path("x!y; z").mkdir()
    for _ in range(2):
        run(f"in.shp 'x!y; z/{name}' {AS_IT_IS} --overwrite")
    assert Path("x!y; z", name).exists()
    run(f"'x!y; z/{name}' out.fgb {AS_IT_IS}")
    assert_is_the_sample("out.fgb")


def test_zips_with_folders_litter_and_several_layers(run):
    save("in.shp", TRIANGLES, name=NAMES)
    parts = list(Path().glob("in.*"))
    with zipfile.ZipFile("maps.zip", "w") as archive:
        archive.writestr("notes.csv", "a,b")
        archive.writestr("__MACOSX/data/._Île.shp", "litter")
        for part in parts:
            archive.write(part, f"data/I\u0302le{part.suffix.upper()}")
    run(f"maps.zip a.gpkg {AS_IT_IS}")
    assert_is_the_sample("a.gpkg")
    with zipfile.ZipFile("maps.zip", "a") as archive:
        archive.write("a.gpkg", "roads.gpkg")
    assert "Choose one with --layer" in run(f"maps.zip b.gpkg {AS_IT_IS}", 1)
    assert "no layer 'x'" in run(f"maps.zip b.gpkg {AS_IT_IS} --layer x", 1)
    run(f"maps.zip b.gpkg {AS_IT_IS} --layer île")
    assert_is_the_sample("b.gpkg")
    shutil.copy("maps.zip", "out.zip")
    assert "would be lost" in run(f"in.shp out.zip {AS_IT_IS} --overwrite", 1)


def as_csv(delimiter=",", header=("name", "WKT"), spell=str):
    rows = [header, *zip(NAMES, map(spell, TRIANGLES), strict=True)]
    quoted = ([f'"{cell.replace(chr(34), 2 * chr(34))}"' for cell in row] for row in rows)
    return "".join(delimiter.join(row) + "\n" for row in quoted)


@pytest.mark.parametrize(
    "data",
    [
        as_csv(";").replace('"POL', "POL").replace('))"', "))").encode(),
        as_csv("\t").replace("\n", "\r\n").encode("utf-16"),
        as_csv("|").replace("\n", "\r").encode("utf-8-sig"),
        as_csv(", ", (" name ", "Outline"), str.lower).encode(),
        f"sep=;\nMy lakes;\n\n{as_csv(';')};\n\n".encode(),
        as_csv(spell=lambda wkt: shapely.from_wkt(wkt).wkb_hex).replace("\n", ",\n").encode(),
    ],
    ids=["semicolons", "utf-16", "bars", "spaces", "title", "hex"],
)
def test_spellings_of_csv(run, data):
    Path("in.csv").write_bytes(data)
    run(f"in.csv out.fgb {AS_IT_IS} --crs 3057")
    assert_is_the_sample("out.fgb")
    assert list(load("out.fgb").columns) == ["name"]


def test_a_csv_keeps_its_layout_and_text(run):
    text = 'zip;outline;region\r\n007;POINT (1 2);POINT (3 4)\r\n1,50;;"a\nb"\r\n'
    Path("in.csv").write_bytes(text.encode())
    run(f"in.csv out.csv {AS_IT_IS}")
    assert Path("out.csv").read_bytes().decode() == text
    run(f"in.csv out.gpkg {AS_IT_IS} --geom-column Region --crs 3057", 3)
    assert load("out.gpkg").columns == {"zip": ["007"], "outline": ["POINT (1 2)"]}


def test_spaces_after_every_delimiter_are_not_text(run):
    Path("in.csv").write_text("wkt, zip\nPOINT (1 2), 007\n")
    run(f"in.csv out.csv {AS_IT_IS}")
    assert Path("out.csv").read_text() == "wkt,zip\nPOINT (1 2),007\n"


def feature(coordinates, kind="Point"):
    geometry = {"type": kind, "coordinates": coordinates}
    return json.dumps({"type": "Feature", "properties": {}, "geometry": geometry}) + "\n"


@pytest.mark.parametrize(
    ("name", "text", "status", "message"),
    [
        ("in.csv", "", 1, "it is empty"),
        ("in.csv", "name,wkt\nÅ,POINT(1 2)", 1, "line 2 is not in utf-8"),
        ("in.csv", "lon,lat\n1,2", 1, "no column holds WKT"),
        ("in.csv", "a,POINT(1 2)", 1, "must name the columns"),
        ("in.csv", "a,wkt\n1,POINT(1 2)\n2,LINESTRING(1 2,3 4)", 1, "line 3 has 3 cells"),
        ("in.csv", 'wkt,a\nPOINT(1 2),"b\nPOINT(1 2),c', 1, "in line 2 is not closed"),
        ("in.csv", "wkt\nSRID=4326;POINT(1 2)\nSRID=3057;POINT(1 2)", 1, "several SRIDs"),
        ("in.csv", "a,wkt\nx,POINT(1 2)\ny,POINT(1", 3, "row 2 (a 'y'): the geometry cannot"),
        ("in.geojson", feature([1, 2])[:-5], 1, "not valid JSON"),
        ("in.geojson", '{"data": []}', 1, "must hold GeoJSON features"),
        ("in.geojson", feature([1, 2]) + feature(["1", "2"]), 3, "row 2: the coordinates"),
        ("in.geojson", feature([1, 2]) + feature([1, 2], "Dot"), 3, "row 2: the geometry is not"),
        ("in.geojson", feature([5e5, 2]), 0, "not longitude and latitude"),
        ("in.geojson", '{"features": [], "crs": "/etc/a.prj"}', 1, "must be a code"),
        ("in.xlsx", "text", 1, "Save its sheet"),
        ("in.gpkg", "text", 1, "no format that GDAL knows"),
    ],
)
def test_faulty_text(run, name, text, status, message):
    Path(name).write_text(text, "cp1252")
    assert message in run(f"{name} out.csv {AS_IT_IS}", status)
