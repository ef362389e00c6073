CREATE TYPE _pgg_hull AS (failure text[], geom bytea, cost float8, optimal boolean);

CREATE FUNCTION _pgg_shortcut_hull(
    geom bytea, lam float8, side text, allow_holes boolean, method text
) RETURNS _pgg_hull
LANGUAGE plpython3u IMMUTABLE STRICT PARALLEL SAFE COST 10000
AS $$ @CALL shortcut.hull@ $$;

CREATE FUNCTION _pgg_shortcut_lambda(radius float8) RETURNS _pgg_number
LANGUAGE plpython3u IMMUTABLE STRICT PARALLEL SAFE COST 100
AS $$ @CALL shortcut.lambda_for_radius@ $$;

CREATE FUNCTION ST_ShortcutHull(
    geom geometry, lambda float8, side text = 'outer', allow_holes boolean = true,
    method text = 'auto'
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 10000
RETURN ST_GeomFromEWKB(
    (_pgg_checked(_pgg_shortcut_hull(_pgg_ewkb(geom), lambda, side, allow_holes, method))).geom
);

COMMENT ON FUNCTION ST_ShortcutHull IS
'The polygons on the vertices of geom that cover it with the least lambda * perimeter + '
'(1 - lambda) * area. side is ''outer'' or ''inner''; method is ''auto'', ''exact'' or ''delaunay''.';

CREATE FUNCTION ST_ShortcutHullDetail(
    geom geometry, lambda float8, side text = 'outer', allow_holes boolean = true,
    method text = 'auto', OUT geom geometry, OUT cost float8, OUT optimal boolean
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 10000
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(hull.geom), hull.cost, hull.optimal
    FROM _pgg_checked(_pgg_shortcut_hull(_pgg_ewkb(geom), lambda, side, allow_holes, method)) hull;
END;

COMMENT ON FUNCTION ST_ShortcutHullDetail IS
'The result of ST_ShortcutHull, its cost, and whether it is proved optimal over all shortcuts.';

CREATE FUNCTION ST_ShortcutLambda(radius float8) RETURNS float8
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 100
RETURN (_pgg_checked(_pgg_shortcut_lambda(radius))).value;

COMMENT ON FUNCTION ST_ShortcutLambda IS
'radius / (1 + radius): the lambda that closes bays narrower than about twice the radius.';
