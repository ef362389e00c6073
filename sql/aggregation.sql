CREATE FUNCTION @extschema@.ST_AggregateAreas(
    geoms geometry[], classes text[], min_area float8, compactness float8 = NULL,
    class_distances jsonb = NULL, class_min_areas jsonb = NULL, tau float8 = 4, effort float8 = 1,
    OUT geom geometry, OUT class text, OUT members int[], OUT class_change float8
) RETURNS SETOF record
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000 ROWS 100
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(region.ewkb), region.label, region.subscripts::int[], region.change
    FROM _pgg.checked(
        CASE WHEN pg_catalog.num_nulls(geoms, classes, min_area, tau, effort) = 0 THEN
            _pgg.aggregate_areas(
                _pgg.members_ewkb(geoms, coalesce(pg_catalog.array_lower(geoms, 1), 1)),
                classes, min_area, compactness, class_distances, class_min_areas, tau, effort,
                coalesce(pg_catalog.array_ndims(geoms), 1),
                coalesce(pg_catalog.array_lower(geoms, 1), 1)
            )
        END
    ) found, unnest(found.geom, found.class, found.members, found.class_change)
        region (ewkb, label, subscripts, change);
END;

COMMENT ON FUNCTION @extschema@.ST_AggregateAreas(
    geometry[], text[], float8, float8, jsonb, jsonb, float8, float8
) IS
'Merges a polygon coverage into regions, each one polygon of one class with at least min_area. It '
'seeks the least total of class_change + compactness * perimeter. members are subscripts of geoms.';
