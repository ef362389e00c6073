CREATE TYPE _pgg_stabbed_line AS (failure text[], geom bytea, stabbed int);

CREATE FUNCTION _pgg_stabbing_line(objects bytea, radius float8, visit text)
RETURNS _pgg_stabbed_line
LANGUAGE plpython3u IMMUTABLE STRICT PARALLEL SAFE COST 6000
AS $$ @CALL stabbing.line@ $$;

CREATE FUNCTION _pgg_stabbing_path(objects bytea, radius float8, visit text, turns text)
RETURNS _pgg_shape
LANGUAGE plpython3u IMMUTABLE STRICT PARALLEL SAFE COST 100000
AS $$ @CALL stabbing.path@ $$;

CREATE FUNCTION ST_StabbingLine(
    objects geometry, radius float8 = 0, visit text = 'points', OUT geom geometry, OUT stabbed int
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 6000
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(line.geom), line.stabbed
    FROM _pgg_checked(_pgg_stabbing_line(_pgg_ewkb(objects), radius, visit)) line;
END;

COMMENT ON FUNCTION ST_StabbingLine IS
'The segment that visits the longest prefix of the convex objects in order, and how many that is. '
'radius turns points into discs; visit is ''points'', ''enter'', ''exit'' or ''both''.';

CREATE FUNCTION ST_StabbingPath(
    objects geometry, radius float8 = 0, visit text = 'points', turns text = 'tubes'
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000
RETURN ST_GeomFromEWKB(
    (_pgg_checked(_pgg_stabbing_path(_pgg_ewkb(objects), radius, visit, turns))).geom
);

COMMENT ON FUNCTION ST_StabbingPath IS
'The path with the fewest links that visits the convex objects in order. radius turns points into '
'discs; visit is ''points'', ''enter'' or ''exit''; turns is ''anywhere'', ''tubes'' or ''objects'', '
'which gives fewer than twice the fewest links.';
