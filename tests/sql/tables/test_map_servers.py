"""The real programs read what the manual's examples of tables and tiles create."""

import json
import re
import socket
import subprocess
import sys
import urllib.parse
import urllib.request

import mapbox_vector_tile
import pytest
import shapely

from examples.map_server import get_map
from examples.sample import load_sample
from tests.sql.tables.workspace import Workspace
from tools.cluster import ROOT

PAGE = "".join((ROOT / f"docs/{name}.md").read_text() for name in ("tiles", "tables"))
ISLETS = 1000
LAND, SEA = (217, 210, 191), (255, 255, 255)


@pytest.fixture(scope="module")
def gis(cluster):
    """Iceland, and enough islets south of it for an index to pay."""
    with cluster.create_database("gis") as connection:
        connection.execute("CREATE EXTENSION pg_generalize CASCADE")
    with Workspace(cluster, "gis") as workspace:
        load_sample(workspace.connection)
        workspace.run(f"""INSERT INTO coast
            SELECT i, ST_Expand(ST_Point(2e5 + 600 * i, 1e5, 3057), 200)
            FROM generate_series(1, {ISLETS}) i""")
        for example in re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL):
            workspace.run(example)
        workspace.run("ANALYZE coast, coast_simple")
        yield workspace


@pytest.mark.parametrize(
    ("layer", "srid", "count"),
    [
        ("coast_hull", 3057, ISLETS + 1),
        ("coast_levels", 3857, 5 * (ISLETS + 1)),
        ("coast_simple", 3057, ISLETS + 1),
    ],
)
def test_ogrinfo(cluster, gis, layer, srid, count):
    command = ["ogrinfo", "-ro", "-so", f"PG:{cluster.conninfo('gis')}", layer]
    report = subprocess.check_output(command, text=True)
    assert "\nGeometry: Multi Polygon\n" in report
    assert f"\nFeature Count: {count}\n" in report
    assert f'ID["EPSG",{srid}]]\n' in report


def test_mapserver(cluster, gis):
    (layer,) = re.findall(r"```text\n(LAYER.*?)```", PAGE, re.DOTALL)
    iceland = gis.value("ST_Transform(geom, 3857) FROM coast WHERE name = 'Iceland'")
    picture = get_map(
        layer.replace("dbname=gis", cluster.conninfo("gis")), 3857, iceland.bounds, (400, 300)
    )
    assert (picture.getpixel((200, 150)), picture.getpixel((0, 299))) == (LAND, SEA)
    land = sum(count * (255 - blue) / (255 - LAND[2]) for count, (*_, blue) in picture.getcolors())
    assert land / (400 * 300) == pytest.approx(iceland.area / iceland.envelope.area, rel=0.03)


@pytest.fixture(scope="module")
def tipg(cluster, gis):
    """A function that gets a path. Requests wait at the socket until the server is up."""
    host = urllib.parse.quote(str(cluster.directory), safe="")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        server = subprocess.Popen(
            [sys.executable, "-m", "uvicorn", "tipg.main:app", f"--fd={listener.fileno()}"],
            env={"DATABASE_URL": f"postgresql://postgres@{host}/gis", "TIPG_DB_FUNCTIONS": "[]"},
            pass_fds=[listener.fileno()],
        )

    def get(path):
        with opener.open(address + path, timeout=60) as reply:
            return reply.read()

    yield get
    server.terminate()
    server.wait()


def assert_shows_iceland(gis, tile):
    """The tile 5/14/8 has it once, in the right place."""
    (layer,) = mapbox_vector_tile.decode(tile).values()
    (feature,) = [f for f in layer["features"] if f["properties"]["name"] == "Iceland"]
    iceland, window = gis.row("""SELECT ST_Transform(geom, 3857), ST_TileEnvelope(5, 14, 8)
        FROM coast WHERE name = 'Iceland'""")
    west, south, east, _ = window.bounds
    drawn = shapely.transform(
        shapely.geometry.shape(feature["geometry"]),
        lambda xy: xy * (east - west) / layer["extent"] + (west, south),
    )
    assert ((drawn ^ iceland) & window).area < 0.03 * (iceland & window).area


@pytest.mark.parametrize("path", re.findall(r"^/collections/.*", PAGE, re.MULTILINE))
def test_tipg(gis, tipg, path):
    assert_shows_iceland(gis, tipg(path))


def test_tipg_publishes_no_function_and_no_private_table(tipg):
    names = {one["id"] for one in json.loads(tipg("/collections?limit=99"))["collections"]}
    assert {"public.coast_hull", "public.coast_levels"} <= names
    assert [name for name in names if re.search(r"\.st_|_pgg_", name)] == []


def test_the_role_for_pg_tileserv_sees_the_tiles_and_not_their_table(cluster, gis):
    (setup,) = re.findall(r"```text\n(CREATE ROLE.*?)```", PAGE, re.DOTALL)
    gis.run(setup)
    gis.run("CALL generalize_pyramid('coast', 'coast_levels', 3, 7, geom_column => 'geom')")
    with Workspace(cluster, "gis", "tiles") as server:
        assert not server.value("has_table_privilege('coast_levels', 'SELECT')")
        assert_shows_iceland(gis, server.value("coast_levels_tile(5, 14, 8)"))


@pytest.mark.parametrize("function", ["coast_levels_tile", "coast_live"])
def test_tile_functions(gis, function):
    assert_shows_iceland(gis, gis.value(f"{function}(5, 14, 8)"))
    (world,) = mapbox_vector_tile.decode(gis.value(f"{function}(0, 0, 0)")).values()
    assert "Iceland" in [feature["properties"]["name"] for feature in world["features"]]
    assert gis.value(f"{function}(5, 0, 0)") == b""


@pytest.mark.parametrize(
    ("table", "column"), [("coast_hull", "geom"), ("coast_simple", "geom"), ("coast", "simple")]
)
def test_a_window_query_uses_the_index(gis, table, column):
    window = "ST_MakeEnvelope(3e5, 4e5, 3.1e5, 4.1e5, 3057)"
    plan = gis.run(f"EXPLAIN SELECT name FROM {table} WHERE {column} && {window}").fetchall()
    assert re.search(f"Index Scan (using|on) {table}_{column}_idx", str(plan))


@pytest.mark.parametrize(
    ("function", "index"),
    [("coast_levels_tile", "coast_levels_geom_idx"), ("coast_live", "coast_geom_idx")],
)
def test_a_tile_function_uses_the_index(gis, function, index):
    scans = f"pg_stat_get_xact_numscans('{index}'::regclass)"
    with gis.connection.transaction():
        before = gis.value(scans)
        assert gis.value(f"{function}(9, 229, 134)")
        assert gis.value(scans) > before


def test_the_live_tile_simplifies_only_its_own_rows(gis):
    calls = "coalesce(pg_stat_get_xact_function_calls('_pgg.min_link_simplify'::regproc), 0)"
    with gis.connection.transaction():
        gis.run("SET LOCAL track_functions = pl")
        gis.value("coast_live(9, 229, 134)")
        assert gis.value(calls) == 1


def test_the_view_and_the_column_follow_the_source(gis):
    expected = "SELECT name, ST_Multi(ST_MinLinkSimplify(geom, 500)) FROM coast WHERE name = '1'"
    with gis.connection.transaction(force_rollback=True):
        gis.run("UPDATE coast SET geom = ST_Buffer(geom, 5000) WHERE name = '1'")
        assert gis.rows("SELECT name, simple FROM coast WHERE name = '1'") == gis.rows(expected)
        gis.run("REFRESH MATERIALIZED VIEW CONCURRENTLY coast_simple")
        assert gis.rows("SELECT * FROM coast_simple WHERE name = '1'") == gis.rows(expected)
