CREATE FUNCTION @extschema@.ST_SimplifyBuilding(
    geom geometry, tolerance float8, walls text = 'own'
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 50000
RETURN ST_GeomFromEWKB(
    (_pgg.checked(_pgg.simplify_building(_pgg.ewkb(geom), tolerance, walls))).geom
);

COMMENT ON FUNCTION @extschema@.ST_SimplifyBuilding(geometry, float8, text) IS
'The footprint with the fewest walls within the Hausdorff distance tolerance, valid and with its '
'parts and courtyards. Its walls lie on the lines of the input''s ''own'', or are ''square''.';

CREATE FUNCTION @extschema@.ST_SimplifyBuildingDetail(
    geom geometry, tolerance float8, walls text = 'own',
    OUT geom geometry, OUT corners int, OUT optimal boolean
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 50000
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(found.geom), found.corners, found.optimal
    FROM _pgg.checked(_pgg.simplify_building_detail(_pgg.ewkb(geom), tolerance, walls)) found;
END;

COMMENT ON FUNCTION @extschema@.ST_SimplifyBuildingDetail(geometry, float8, text) IS
'The result of ST_SimplifyBuilding, its number of corners, and whether that is proved least.';

CREATE FUNCTION @extschema@.ST_BuildingBlocks(
    geoms geometry[], gap float8, tolerance float8 = NULL, barriers geometry = NULL,
    OUT geom geometry, OUT members int[]
) RETURNS SETOF record
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000 ROWS 100
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(block.ewkb), block.subscripts::int[]
    FROM _pgg.checked(
        CASE WHEN pg_catalog.num_nulls(geoms, gap) = 0 THEN
            _pgg.building_blocks(
                _pgg.members_ewkb(geoms, coalesce(pg_catalog.array_lower(geoms, 1), 1)),
                gap, tolerance, ST_AsEWKB(_pgg.linear(barriers, 'barriers'), 'NDR'::text),
                coalesce(pg_catalog.array_ndims(geoms), 1),
                coalesce(pg_catalog.array_lower(geoms, 1), 1)
            )
        END
    ) found, unnest(found.geom, found.members) block (ewkb, subscripts);
END;

COMMENT ON FUNCTION @extschema@.ST_BuildingBlocks(geometry[], float8, float8, geometry) IS
'Merges buildings that are less than gap apart into blocks, by joins that follow their walls and '
'cross no barriers. Each block is simplified as a building, and comes with its subscripts in geoms.';
