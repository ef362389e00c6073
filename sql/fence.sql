CREATE FUNCTION @extschema@.ST_Geofence(geom geometry, max_points int) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000
RETURN ST_GeomFromEWKB((_pgg.checked(_pgg.geofence(_pgg.ewkb(geom), max_points))).geom);

COMMENT ON FUNCTION @extschema@.ST_Geofence(geometry, int) IS
'One polygon without holes that covers geom, of any type, with at most max_points points and as '
'little area as the search finds. Its vertices are placed freely, and corridors join far parts.';
