import pytest

from tests.support.database import literal


@pytest.mark.parametrize("max_points", [4, 9, 200])
@pytest.mark.parametrize(
    "wkt",
    [
        "SRID=4326;POINT(24.9 60.2)",
        "LINESTRING M(0 0 1,30 10 2,60 20 3)",
        "MULTIPOINT Z(0 0 1,50 0 2,50 70 3,20 9 4)",
        "GEOMETRYCOLLECTION(POINT(90 9),LINESTRING(0 0,9 9,9 0,0 9),POLYGON((5 5,40 7,9 30,5 5)))",
    ],
)
def test_any_type_gets_one_covering_polygon(db, wkt, max_points):
    facts = db.row(f"""
        SELECT ST_GeometryType(fence), ST_NRings(fence), ST_IsValid(fence),
            ST_NPoints(fence) <= {max_points},
            (SELECT bool_and(ST_Covers(fence, part.geom)) FROM ST_Dump(given) part),
            (ST_SRID(fence), ST_Zmflag(fence)) = (ST_SRID(given), ST_Zmflag(given))
        FROM (SELECT {literal(wkt)} given) input, ST_Geofence(given, {max_points}) fence""")
    assert facts == ("ST_Polygon", 1, True, True, True, True)
