-- Not STRICT, because some defaults are NULL.
CREATE FUNCTION @extschema@.ST_ShortcutHull(
    geom geometry, lambda float8, side text = 'outer', allow_holes boolean = true,
    method text = 'auto', max_edges int = NULL, max_bends int = NULL, shortcuts geometry = NULL,
    orientations float8[] = NULL, orientation_penalty float8 = 1, orientation_tolerance float8 = 1
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 8500
RETURN CASE WHEN pg_catalog.num_nulls(
    geom, lambda, side, allow_holes, method, orientation_penalty, orientation_tolerance
) = 0 THEN
    ST_GeomFromEWKB((_pgg.checked(_pgg.shortcut_hull(
        _pgg.ewkb(geom), lambda, side, allow_holes, method, max_edges, max_bends,
        _pgg.ewkb(shortcuts), orientations, orientation_penalty, orientation_tolerance
    ))).geom)
END;

COMMENT ON FUNCTION @extschema@.ST_ShortcutHull(
    geometry, float8, text, boolean, text, int, int, geometry, float8[], float8, float8
) IS
'The cover of geom on its own vertices with the least lambda * perimeter + (1 - lambda) * area, '
'optionally within a count of edges or bends, on given shortcuts, or in given orientations.';

CREATE FUNCTION @extschema@.ST_ShortcutHullDetail(
    geom geometry, lambda float8, side text = 'outer', allow_holes boolean = true,
    method text = 'auto', max_edges int = NULL, max_bends int = NULL, shortcuts geometry = NULL,
    orientations float8[] = NULL, orientation_penalty float8 = 1, orientation_tolerance float8 = 1,
    OUT geom geometry, OUT cost float8, OUT optimal boolean
)
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 8500
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(hull.geom), hull.cost, hull.optimal
    FROM _pgg.checked(
        CASE WHEN pg_catalog.num_nulls(
            geom, lambda, side, allow_holes, method, orientation_penalty, orientation_tolerance
        ) = 0 THEN
            _pgg.shortcut_hull_detail(
                _pgg.ewkb(geom), lambda, side, allow_holes, method, max_edges, max_bends,
                _pgg.ewkb(shortcuts), orientations, orientation_penalty, orientation_tolerance
            )
        END
    ) hull
    WHERE hull.geom IS NOT NULL;
END;

COMMENT ON FUNCTION @extschema@.ST_ShortcutHullDetail(
    geometry, float8, text, boolean, text, int, int, geometry, float8[], float8, float8
) IS
'The result of ST_ShortcutHull, its cost, and whether it is proved optimal.';

CREATE FUNCTION @extschema@.ST_ShortcutLambda(radius float8) RETURNS float8
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
RETURN (_pgg.checked(_pgg.shortcut_lambda(radius))).value;

COMMENT ON FUNCTION @extschema@.ST_ShortcutLambda(float8) IS
'radius / (1 + radius): the lambda that closes bays narrower than about twice the radius.';

CREATE FUNCTION @extschema@.ST_ShortcutHullSeries(
    geom geometry, side text = 'outer', allow_holes boolean = true, method text = 'auto',
    lambda_from float8 = 0, lambda_to float8 = 1, max_hulls int = NULL,
    OUT lambda_min float8, OUT lambda_max float8, OUT geom geometry
) RETURNS SETOF record
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000 ROWS 100
BEGIN ATOMIC
    SELECT hull.starts, hull.ends, ST_GeomFromEWKB(hull.ewkb)
    FROM _pgg.checked(
        CASE WHEN pg_catalog.num_nulls(
            geom, side, allow_holes, method, lambda_from, lambda_to
        ) = 0 THEN
            _pgg.shortcut_hull_series(
                _pgg.ewkb(geom), side, allow_holes, method, lambda_from, lambda_to, max_hulls
            )
        END
    ) series, unnest(series.lambda_min, series.lambda_max, series.geom) hull (starts, ends, ewkb);
END;

COMMENT ON FUNCTION @extschema@.ST_ShortcutHullSeries(
    geometry, text, boolean, text, float8, float8, int
) IS
'Each distinct shortcut hull once, in order, with the range of lambda where it is optimal.';

CREATE FUNCTION @extschema@.ST_ShortcutClusters(geom geometry, lambda float8) RETURNS SETOF geometry
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 23000 ROWS 10
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(ewkb)
    FROM pg_catalog.unnest(
        (_pgg.checked(_pgg.shortcut_clusters(_pgg.ewkb(geom), lambda))).geoms
    ) ewkb;
END;

COMMENT ON FUNCTION @extschema@.ST_ShortcutClusters(geometry, float8) IS
'The polygons of the shortcut hull, then each point or line of geom that lies in none of them.';
