-- Not STRICT, because some defaults are NULL. A WHERE would not keep the others from the stub:
-- PostgreSQL 18 plans a body for its arguments, and evaluates the call while it does.
CREATE FUNCTION @extschema@.ST_SimplifyLayer(
    geoms geometry[], tolerance float8, side text = 'both', tolerances float8[] = NULL,
    max_points int = NULL, keep_boundary boolean = false, barriers geometry = NULL,
    min_area float8 = 0, keep_members boolean = true, snap float8 = 0
) RETURNS geometry[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000
BEGIN ATOMIC
    SELECT CASE WHEN pg_catalog.num_nulls(
        geoms, tolerance, side, keep_boundary, min_area, keep_members, snap
    ) = 0 THEN _pgg.members_from_ewkb((_pgg.checked(_pgg.simplify_layer(
        _pgg.members_ewkb(geoms, first_position), tolerance, side, tolerances, max_points,
        keep_boundary, ST_AsEWKB(_pgg.linear(barriers, 'barriers'), 'NDR'::text), min_area,
        keep_members, snap, coalesce(pg_catalog.array_ndims(geoms), 1), first_position
    ))).geoms, first_position) END
    FROM coalesce(pg_catalog.array_lower(geoms, 1), 1) first_position;
END;

COMMENT ON FUNCTION @extschema@.ST_SimplifyLayer(
    geometry[], float8, text, float8[], int, boolean, geometry, float8, boolean, float8
) IS
'Simplifies any polygons, lines and points together, each shared border once and within the '
'Frechet distance tolerance. What members shared stays shared, members that were apart stay apart, '
'and points stay on their side. The result has the order of geoms, NULLs included. side ''left'' '
'or ''right'' is for lines. tolerances has one for each member, and max_points raises tolerance '
'until all fit. keep_boundary fixes the outline of the polygons'' union, and no border newly '
'crosses or jumps over barriers. First, snap closes narrower gaps and overlaps, and parts below '
'min_area go to a neighbour or vanish, except each member''s largest with keep_members.';

CREATE FUNCTION @extschema@.ST_SimplifyLayerDetail(
    geoms geometry[], tolerance float8, side text = 'both', tolerances float8[] = NULL,
    max_points int = NULL, keep_boundary boolean = false, barriers geometry = NULL,
    min_area float8 = 0, keep_members boolean = true, snap float8 = 0,
    OUT geoms geometry[], OUT tolerance float8
)
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000
BEGIN ATOMIC
    SELECT _pgg.members_from_ewkb((reply).geoms, first_position), (reply).tolerance
    FROM (
        SELECT CASE WHEN pg_catalog.num_nulls(
            geoms, tolerance, side, keep_boundary, min_area, keep_members, snap
        ) = 0 THEN _pgg.checked(_pgg.simplify_layer_detail(
            _pgg.members_ewkb(geoms, first_position), tolerance, side, tolerances, max_points,
            keep_boundary, ST_AsEWKB(_pgg.linear(barriers, 'barriers'), 'NDR'::text), min_area,
            keep_members, snap, coalesce(pg_catalog.array_ndims(geoms), 1), first_position
        )) END reply, first_position
        FROM coalesce(pg_catalog.array_lower(geoms, 1), 1) first_position
        OFFSET 0
    ) simplified;
END;

COMMENT ON FUNCTION @extschema@.ST_SimplifyLayerDetail(
    geometry[], float8, text, float8[], int, boolean, geometry, float8, boolean, float8
) IS
'The result of ST_SimplifyLayer, and the tolerance that it used, which max_points may have raised.';

CREATE FUNCTION @extschema@.ST_MinLinkCoverage(
    geoms geometry[], tolerance float8
) RETURNS geometry[]
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100000
BEGIN ATOMIC
    SELECT _pgg.members_from_ewkb((_pgg.checked(_pgg.min_link_coverage(
        _pgg.members_ewkb(geoms, first_position), tolerance,
        coalesce(pg_catalog.array_ndims(geoms), 1), first_position
    ))).geoms, first_position)
    FROM coalesce(pg_catalog.array_lower(geoms, 1), 1) first_position;
END;

COMMENT ON FUNCTION @extschema@.ST_MinLinkCoverage(geometry[], float8) IS
'Simplifies a polygon coverage or a line network, each shared border once and within the Frechet '
'distance tolerance. Nodes stay put, and no gap, overlap or crossing appears. The result has the '
'order of geoms, NULLs included. It refuses overlaps and mixed types, which ST_SimplifyLayer takes.';
