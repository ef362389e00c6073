-- The tolerance is half a pixel of a 256-pixel tile. Call it under a pinned search_path:
-- ST_Transform looks its SRIDs up with an unqualified operator.
CREATE FUNCTION _pgg_tables.pyramid_levels(geom geometry, min_zoom int, max_zoom int, side text)
RETURNS geometry[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000
BEGIN ATOMIC
    WITH mercator (shape) AS MATERIALIZED (
        SELECT _pgg_tables.to_mercator(geom, (40075016.68557849 / 512.0)::float8 / 2::float8 ^ max_zoom::float8)
    )
    SELECT pg_catalog.array_agg(
        @extschema@.ST_MinLinkSimplify(
            shape, (40075016.68557849 / 512.0)::float8 / 2::float8 ^ zoom::float8, side, true)
        ORDER BY zoom)
    FROM mercator, generate_series(min_zoom, max_zoom) zoom;
END;

