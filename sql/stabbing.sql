CREATE FUNCTION @extschema@.ST_StabbingLine(
    objects geometry, radius float8 = 0, visit text = 'points', OUT geom geometry, OUT stabbed int
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 3500
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(line.geom), line.stabbed
    FROM _pgg.checked(_pgg.stabbing_line(_pgg.ewkb(objects), radius, visit)) line;
END;

COMMENT ON FUNCTION @extschema@.ST_StabbingLine(geometry, float8, text) IS
'The segment that visits the longest prefix of the convex objects in order, and how many that is. '
'radius turns points into discs; visit is ''points'', ''enter'', ''exit'' or ''both''.';

CREATE FUNCTION @extschema@.ST_StabbingPath(
    objects geometry, radius float8 = 0, visit text = 'points', turns text = 'tubes'
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000
RETURN ST_GeomFromEWKB(
    (_pgg.checked(_pgg.stabbing_path(_pgg.ewkb(objects), radius, visit, turns))).geom
);

COMMENT ON FUNCTION @extschema@.ST_StabbingPath(geometry, float8, text, text) IS
'The path with the fewest links that visits the convex objects in order. radius turns points into '
'discs; visit is ''points'', ''enter'' or ''exit''; turns is ''anywhere'', ''tubes'' or ''objects'', '
'which gives fewer than twice the fewest links.';
