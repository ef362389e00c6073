"""MapLibre GL JS draws a pyramid's tiles, and no background shows between neighbours."""

import numpy as np
import pytest
import shapely
from PIL import ImageColor

from examples.browser import draw_maps
from examples.districts import SEA, load_districts, style
from examples.sample import PIECES, load_sample
from tests.sql.tables.workspace import Workspace

SIZE = 560, 400
# The source, its pyramid, the zoom and the centre. Each view has the seams of tiles in it.
VIEWS = {
    "iceland": ("districts", "district_levels", 5, (-19, 65)),
    "fjords": ("districts", "district_levels", 7, (-22.5, 65.7)),
    "antimeridian": ("straddling", "straddling_levels", 3, (180, 0)),
    "parted": ("districts", "parted_levels", 5, (-19, 65)),
}
# A tile is 512 pixels on the screen, so simplifying may move a border by one.
MARGIN = 1.5


@pytest.fixture(scope="module")
def gis(cluster, db):
    db.run("CREATE SCHEMA browsed")
    with Workspace(cluster) as space:
        space.run("SET search_path = browsed, public")
        load_sample(space.connection)
        load_districts(space.connection)
        space.run("""
            CREATE TABLE straddling AS
            SELECT i id, ST_MakeEnvelope(165, 8 * i - 8, 195, 8 * i, 4326) geom
            FROM generate_series(0, 1) i;
            CREATE TABLE parted AS SELECT id, ST_Buffer(geom, -400, 1) geom FROM districts""")
        for source, zoom in ("straddling", 3), ("parted", 5):
            space.pyramid(zoom, zoom, source=source, target=f"{source}_levels", key_column="id")
        yield space
    db.run("DROP SCHEMA browsed CASCADE")


@pytest.fixture(scope="module")
def pictures(gis):
    maps = [
        {"size": SIZE, "zoom": zoom, "center": centre, "style": style(pyramid)}
        for _, pyramid, zoom, centre in VIEWS.values()
    ]
    try:
        return dict(zip(VIEWS, map(np.asarray, draw_maps(gis.connection, maps)), strict=True))
    except RuntimeError as error:
        if "No usable sandbox" in str(error):
            pytest.skip("Chromium cannot make its sandbox here, as in a container. Run as root")
        raise


def on_the_screen(gis, view):
    """Each row of the source by its id, in pixels."""
    source, _, zoom, (lon, lat) = VIEWS[view]

    def to_pixels(x, y):
        north = np.arcsinh(np.tan(np.radians(y))) - np.arcsinh(np.tan(np.radians(lat)))
        scale = 512 * 2**zoom / (2 * np.pi)
        return SIZE[0] / 2 + scale * np.radians(x - lon), SIZE[1] / 2 - scale * north

    rows = gis.run(f"SELECT id, ST_Transform(geom, 4326) FROM {source}")
    return {key: shapely.transform(row, to_pixels, interleaved=False) for key, row in rows}


def is_sea(picture, area):
    """For each pixel of the area."""
    x, y = np.meshgrid(np.arange(SIZE[0]) + 0.5, np.arange(SIZE[1]) + 0.5)
    shapely.prepare(area)
    return (picture[shapely.contains_xy(area, x, y)] == ImageColor.getrgb(SEA)).all(axis=1)


@pytest.mark.parametrize("view", VIEWS)
def test_background_shows_only_between_rows_that_are_apart(gis, pictures, view):
    """ST_AsMVTGeom bends an edge to a vertex of its own row that is within half a unit of the grid.

    That is a sixteenth of a pixel, and now and then holds a pixel's centre.
    """
    rows = list(on_the_screen(gis, view).values())
    land, screen = shapely.union_all(rows), shapely.box(0, 0, *SIZE)
    inland = land.buffer(-MARGIN, 2) & screen
    borders = shapely.length(shapely.intersection(shapely.boundary(rows), inland)).sum() / 2
    share = is_sea(pictures[view], inland).sum() / borders
    assert share > 0.1 if view == "parted" else share < 0.002
    assert is_sea(pictures[view], screen - land.buffer(MARGIN, 2)).all()


@pytest.mark.parametrize(("view", "least"), [("iceland", 30), ("antimeridian", 2)])
def test_each_row_is_in_its_place_with_the_colour_of_its_id(gis, pictures, view, least):
    cores = {key: row.buffer(-3, 2) for key, row in on_the_screen(gis, view).items()}
    places = {key: core.point_on_surface() for key, core in cores.items() if not core.is_empty}
    assert len(places) >= least
    assert {key: tuple(pictures[view][int(at.y), int(at.x)]) for key, at in places.items()} == {
        key: ImageColor.getrgb(PIECES[key % len(PIECES)]) for key in places
    }
