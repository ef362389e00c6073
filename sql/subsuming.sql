CREATE FUNCTION @extschema@.ST_SubsumingPolygon(
    geom geometry, max_distance float8, max_chain int = 2, lines text = 'edges'
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 3500
RETURN ST_GeomFromEWKB(
    (_pgg.checked(_pgg.subsuming_polygon(_pgg.ewkb(geom), max_distance, max_chain, lines))).geom
);

COMMENT ON FUNCTION @extschema@.ST_SubsumingPolygon(geometry, float8, int, text) IS
'The polygons that cover geom, keep its reflex corners and have the fewest convex corners, none '
'farther than max_distance from it. max_chain is 2 to 4; lines is ''edges'' or ''vertices''.';

CREATE FUNCTION @extschema@.ST_SubsumingPolygonDetail(
    geom geometry, max_distance float8, max_chain int = 2, lines text = 'edges',
    OUT geom geometry, OUT convex_corners int, OUT optimal boolean
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 3500
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(found.geom), found.convex_corners, found.optimal
    FROM _pgg.checked(
        _pgg.subsuming_polygon_detail(_pgg.ewkb(geom), max_distance, max_chain, lines)
    ) found;
END;

COMMENT ON FUNCTION @extschema@.ST_SubsumingPolygonDetail(geometry, float8, int, text) IS
'The result of ST_SubsumingPolygon, its number of convex corners, and whether that is proved least.';
