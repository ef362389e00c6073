"""A coverage made of the sample, its pyramid, and a MapLibre style for it."""

from typing import Any

from examples.sample import PIECES
from tools.cluster import Connection

SEA = "#ffffff"
LEVELS = 5, 7


def load_districts(connection: Connection) -> None:
    """Creates `districts (id, geom)` from `coast`, and the pyramid `district_levels`."""
    connection.execute("""
        CREATE TABLE districts AS
        WITH seeds AS (
            SELECT ST_Collect(ST_Point(2.4e5 + 5.2e5 * (i * 0.7548777 % 1),
                3.2e5 + 3.5e5 * (i * 0.5698403 % 1), 3057)) geom
            FROM generate_series(1, 60) i
        ),
        borders AS (
            SELECT ST_Union(ST_Boundary(cell.geom)) geom
            FROM seeds, ST_Dump(ST_VoronoiPolygons(seeds.geom)) cell
        ),
        faces AS (
            SELECT ST_Polygonize(ST_Union(borders.geom, ST_Boundary(coast.geom))) geom
            FROM borders, coast
        )
        SELECT face.path[1] id, face.geom FROM faces, ST_Dump(faces.geom) face, coast
        WHERE ST_Intersects(coast.geom, ST_PointOnSurface(face.geom));
        ALTER TABLE districts ADD PRIMARY KEY (id)""")
    connection.execute("CALL generalize_pyramid('districts', 'district_levels', %s, %s)", LEVELS)


def style(pyramid: str) -> dict[str, Any]:
    """Colours each feature by its id. Without antialiasing, no outline can hide a gap."""
    colour = ["to-color", ["at", ["%", ["id"], len(PIECES)], ["literal", PIECES]]]
    areas = {"id": "areas", "type": "fill", "source": "tiles", "source-layer": pyramid}
    return {
        "version": 8,
        "sources": {"tiles": {"type": "vector", "url": f"/{pyramid}_tile"}},
        "layers": [
            {"id": "sea", "type": "background", "paint": {"background-color": SEA}},
            areas | {"paint": {"fill-color": colour, "fill-antialias": False}},
        ],
    }
