CREATE FUNCTION @extschema@.ST_MinLinkPath(path geometry, region geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 6500
RETURN ST_GeomFromEWKB(
    (_pgg.checked(_pgg.min_link_path(_pgg.ewkb(path), _pgg.ewkb(region)))).geom
);

COMMENT ON FUNCTION @extschema@.ST_MinLinkPath(geometry, geometry) IS
'The line with the fewest links that path can be deformed into without leaving region. An open '
'line keeps its ends; a closed one may have one link more than the fewest.';

CREATE FUNCTION @extschema@.ST_MinLinkEnclosure(geom geometry, region geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 11000
RETURN ST_GeomFromEWKB(
    (_pgg.checked(_pgg.min_link_enclosure(_pgg.ewkb(geom), _pgg.ewkb(region)))).geom
);

COMMENT ON FUNCTION @extschema@.ST_MinLinkEnclosure(geometry, geometry) IS
'One polygon without holes that covers geom and lies in region, which has no holes either. For h '
'parts it has at most 10h links more than the fewest.';
