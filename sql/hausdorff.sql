CREATE FUNCTION @extschema@.ST_HausdorffCore(geom geometry, eps float8 = 0.01) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 25000
RETURN ST_GeomFromEWKB((_pgg.warned(_pgg.checked(_pgg.hausdorff_core(_pgg.ewkb(geom), eps)))).geom);

COMMENT ON FUNCTION @extschema@.ST_HausdorffCore(geometry, float8) IS
'A convex polygon in each part of geom whose Hausdorff distance to that part is within '
'eps * radius of the least possible. Warns if that could not be proved.';

CREATE FUNCTION @extschema@.ST_HausdorffCoreDetail(
    geom geometry, eps float8 = 0.01,
    OUT geom geometry, OUT distance float8, OUT lower_bound float8, OUT radius float8
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 25000
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(core.geom), core.distance, core.lower_bound, core.radius
    FROM _pgg.warned(_pgg.checked(_pgg.hausdorff_core_detail(_pgg.ewkb(geom), eps))) core;
END;

COMMENT ON FUNCTION @extschema@.ST_HausdorffCoreDetail(geometry, float8) IS
'The result of ST_HausdorffCore, its distance, a distance that no convex subset beats, and the '
'radius of the constrained center, all for the part with the largest distance.';

CREATE FUNCTION @extschema@.ST_HausdorffCoreWithin(
    geom geometry, distance float8, eps float8 = 0.01, relative boolean = false
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 8000
RETURN ST_GeomFromEWKB(
    (_pgg.checked(_pgg.hausdorff_core_within(_pgg.ewkb(geom), distance, eps, relative))).geom
);

COMMENT ON FUNCTION @extschema@.ST_HausdorffCoreWithin(geometry, float8, float8, boolean) IS
'A core within distance + eps * radius, or with relative within (1 + eps) * distance. '
'NULL only if there is none within distance.';

CREATE FUNCTION @extschema@.ST_ConstrainedCenter(
    geom geometry, OUT center geometry, OUT radius float8
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 6000
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(found.center), found.radius
    FROM _pgg.checked(_pgg.constrained_center(_pgg.ewkb(geom))) found;
END;

COMMENT ON FUNCTION @extschema@.ST_ConstrainedCenter(geometry) IS
'The point of geom whose farthest point of geom is nearest, and that distance.';
