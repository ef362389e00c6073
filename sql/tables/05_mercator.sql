-- Brings a row into Web Mercator. Like 00_geometry.sql, it binds to PostGIS now.

-- Web Mercator ends at 85.05 degrees, and has no image of the poles.
CREATE FUNCTION _pgg_tables.mercator_band() RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ST_MakeEnvelope(
    -720::float8, -85.0511287798066::float8, 720::float8, 85.0511287798066::float8, 4326);

CREATE FUNCTION _pgg_tables.clip_to_mercator(lonlat geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN CASE
    WHEN greatest(-ST_YMin(lonlat::box3d), ST_YMax(lonlat::box3d))
        <= ST_YMax(_pgg_tables.mercator_band()::box3d) THEN lonlat
    WHEN ST_GeometryType(lonlat) = 'ST_GeometryCollection'
        THEN ST_Intersection(lonlat, _pgg_tables.mercator_band(), -1::float8)
    ELSE ST_CollectionExtract(
        ST_Intersection(lonlat, _pgg_tables.mercator_band(), -1::float8), ST_Dimension(lonlat) + 1)
END;

-- geom as a map in Web Mercator shows it, to well within `tolerance` there. Call it under a pinned
-- search_path: ST_Transform looks its SRIDs up with an unqualified operator.
CREATE FUNCTION _pgg_tables.to_mercator(geom geometry, tolerance float8) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 5000
RETURN CASE WHEN ST_SRID(geom) = 3857 OR ST_IsEmpty(geom) THEN geom ELSE ST_Transform(
    _pgg_tables.clip_to_mercator(ST_Transform(ST_GeomFromEWKB(_pgg.ewkb(geom)), 4326)), 3857
) END;
