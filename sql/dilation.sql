-- Nothing here is STRICT, because a NULL in candidates, weights or cuts means "not set".
-- The planner therefore inlines the sets. With unnest in FROM, a LATERAL call stays parallel.

CREATE FUNCTION @extschema@.ST_DilationPartition(
    geom geometry, tau float8, objective text = 'size', candidates geometry = NULL,
    weights float8[] = NULL, eps float8 = 0.01
) RETURNS SETOF geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 7500 ROWS 20
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(part) FROM pg_catalog.unnest((_pgg.checked(_pgg.dilation_partition(
        _pgg.ewkb(geom), tau, objective, _pgg.ewkb(candidates), weights, eps
    ))).geoms) part;
END;

COMMENT ON FUNCTION @extschema@.ST_DilationPartition(
    geometry, float8, text, geometry, float8[], float8
) IS
'The pieces of geom, cut at its necks so that the way along boundaries and cuts between the ends '
'of any candidate is at most tau times their distance. objective is ''size'', ''length'' or ''weight''.';

CREATE FUNCTION @extschema@.ST_DilationCuts(
    geom geometry, tau float8, objective text = 'size', candidates geometry = NULL,
    weights float8[] = NULL, eps float8 = 0.01
) RETURNS SETOF geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 6000 ROWS 20
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(part) FROM pg_catalog.unnest((_pgg.checked(_pgg.dilation_cuts(
        _pgg.ewkb(geom), tau, objective, _pgg.ewkb(candidates), weights, eps
    ))).geoms) part;
END;

COMMENT ON FUNCTION @extschema@.ST_DilationCuts(
    geometry, float8, text, geometry, float8[], float8
) IS
'The cuts of ST_DilationPartition, one line each.';

CREATE FUNCTION @extschema@.ST_DilationPartitionDetail(
    geom geometry, tau float8, objective text = 'size', candidates geometry = NULL,
    weights float8[] = NULL, eps float8 = 0.01,
    OUT geom geometry, OUT cuts geometry, OUT cost float8, OUT optimal boolean
)
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 7500
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(reply.geom), ST_GeomFromEWKB(reply.cuts), reply.cost, reply.optimal
    FROM _pgg.checked(_pgg.dilation_partition_detail(
        _pgg.ewkb(geom), tau, objective, _pgg.ewkb(candidates), weights, eps
    )) reply
    WHERE reply.cost IS NOT NULL;
END;

COMMENT ON FUNCTION @extschema@.ST_DilationPartitionDetail(
    geometry, float8, text, geometry, float8[], float8
) IS
'The pieces of ST_DilationPartition as a collection, the cuts, their cost, and whether it is '
'proved optimal.';

CREATE FUNCTION @extschema@.ST_DilationForBudget(
    geom geometry, budget float8, objective text = 'size', candidates geometry = NULL,
    weights float8[] = NULL, eps float8 = 0.01
) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 8500
RETURN (_pgg.checked(_pgg.dilation_for_budget(
    _pgg.ewkb(geom), budget, objective, _pgg.ewkb(candidates), weights, eps
))).value;

COMMENT ON FUNCTION @extschema@.ST_DilationForBudget(
    geometry, float8, text, geometry, float8[], float8
) IS
'A tau at which ST_DilationPartition costs at most budget: the least one, where the cost is exact.';

CREATE FUNCTION @extschema@.ST_Dilation(
    geom geometry, cuts geometry = NULL, candidates geometry = NULL
)
RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 6000
RETURN (_pgg.checked(_pgg.dilation(_pgg.ewkb(geom), _pgg.ewkb(cuts), _pgg.ewkb(candidates)))).value;

COMMENT ON FUNCTION @extschema@.ST_Dilation(geometry, geometry, geometry) IS
'The largest ratio, over the candidates, of the way along boundaries and cuts between their ends '
'to their length.';

CREATE FUNCTION @extschema@.ST_SplitAtNecks(
    geom geometry, tau float8 = 4, min_area float8 = 0, max_vertices int = NULL
) RETURNS SETOF geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 29000 ROWS 20
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(part) FROM pg_catalog.unnest((_pgg.checked(_pgg.split_at_necks(
        _pgg.ewkb(geom), tau, min_area, max_vertices
    ))).geoms) part;
END;

COMMENT ON FUNCTION @extschema@.ST_SplitAtNecks(geometry, float8, float8, int) IS
'The pieces of geom, cut at its necks by short cuts that may end inside an edge. No such cut makes '
'a piece smaller than min_area. Pieces with more than max_vertices points are then cut further.';
