CREATE FUNCTION @extschema@.ST_SimplifyTrack(
    geom geometry, tolerance float8, measure text = 'time'
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 3000
RETURN ST_GeomFromEWKB(
    (_pgg.checked(_pgg.simplify_track(_pgg.ewkb(geom), tolerance, measure))).geom
);

COMMENT ON FUNCTION @extschema@.ST_SimplifyTrack(geometry, float8, text) IS
'The fewest of each line''s own vertices, with its ends and their Z and M. For measure ''time'', M '
'is the time, and at every moment the position is within tolerance of the original''s. For ''xy'' '
'and ''xyz'', each segment is within that Frechet distance of the stretch that it replaces.';

CREATE FUNCTION @extschema@.ST_SimplifyTrackDetail(
    geom geometry, tolerance float8, measure text = 'time', OUT geom geometry, OUT optimal boolean
)
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 3000
BEGIN ATOMIC
    SELECT ST_GeomFromEWKB(found.geom), found.optimal
    FROM _pgg.checked(_pgg.simplify_track_detail(_pgg.ewkb(geom), tolerance, measure)) found;
END;

COMMENT ON FUNCTION @extschema@.ST_SimplifyTrackDetail(geometry, float8, text) IS
'The result of ST_SimplifyTrack, and whether it is proved to have the fewest vertices.';
