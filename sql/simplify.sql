CREATE FUNCTION @extschema@.ST_MinLinkSimplify(
    geom geometry, tolerance float8, side text = 'both', preserve_topology boolean = true
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 9500
RETURN ST_GeomFromEWKB(
    (_pgg.checked(_pgg.min_link_simplify(_pgg.ewkb(geom), tolerance, side, preserve_topology))).geom
);

COMMENT ON FUNCTION @extschema@.ST_MinLinkSimplify(geometry, float8, text, boolean) IS
'geom with close to the fewest segments that keep each line and ring within the Frechet distance '
'tolerance of its original. Vertices are placed freely. With preserve_topology no new crossing '
'appears, and holes and islands stay on their side. For polygons, side ''outer'' covers geom and '
'lies within tolerance of it, and ''inner'' lies in geom and covers all that is deeper than '
'tolerance. Parts and holes may then merge or go, as in a buffer. For lines, ''left'' and '
'''right'' never cross to the other side.';

CREATE FUNCTION @extschema@.ST_MinLinkSimplifyDetail(
    geom geometry, tolerance float8, side text = 'both', preserve_topology boolean = true,
    OUT geom geometry, OUT links int, OUT lower_bound int
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 9500
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(found.geom), found.links, found.lower_bound
    FROM _pgg.checked(
        _pgg.min_link_simplify_detail(_pgg.ewkb(geom), tolerance, side, preserve_topology)
    ) found;
END;

COMMENT ON FUNCTION @extschema@.ST_MinLinkSimplifyDetail(geometry, float8, text, boolean) IS
'The result of ST_MinLinkSimplify, its number of segments, and a number that no result within '
'the tolerance can go below. That number is NULL for one side.';

CREATE FUNCTION @extschema@.ST_MinLinkTolerance(
    geom geometry, max_points int, side text = 'both', preserve_topology boolean = true
) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 37000
RETURN (
    _pgg.checked(_pgg.min_link_tolerance(_pgg.ewkb(geom), max_points, side, preserve_topology))
).value;

COMMENT ON FUNCTION @extschema@.ST_MinLinkTolerance(geometry, int, text, boolean) IS
'A tolerance at which ST_MinLinkSimplify gives at most max_points points, within 1% of one at '
'which it gives more. 0 if geom already fits. Pass the same side and preserve_topology to both.';
