-- Neither function is STRICT, because a NULL frame means "not set".
CREATE FUNCTION @extschema@.ST_FocusMap(
    geoms geometry[], focus geometry, zoom float8, tau float8 = 2, frame geometry = NULL
) RETURNS geometry[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000
BEGIN ATOMIC
    SELECT _pgg.members_from_ewkb((_pgg.warned(_pgg.checked(_pgg.focus_map(
        _pgg.members_ewkb(geoms, first_position),
        ST_AsEWKB(_pgg.linear(focus, 'focus'), 'NDR'::text), zoom, tau,
        ST_AsEWKB(_pgg.linear(frame, 'frame'), 'NDR'::text),
        coalesce(pg_catalog.array_ndims(geoms), 1), first_position
    )))).geoms, first_position)
    FROM coalesce(pg_catalog.array_lower(geoms, 1), 1) first_position;
END;

COMMENT ON FUNCTION @extschema@.ST_FocusMap(geometry[], geometry, float8, float8, geometry) IS
'Enlarges what lies in focus by zoom, and keeps the rest of the layer inside the convex frame, by '
'default its box, with the least distortion. No crossing appears, shared borders stay shared, and '
'points stay on their side. The result has the order of geoms, NULLs included.';

CREATE FUNCTION @extschema@.ST_FocusMapDetail(
    geoms geometry[], focus geometry, zoom float8, tau float8 = 2, frame geometry = NULL,
    OUT geoms geometry[], OUT distortion float8, OUT links geometry
)
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100000
BEGIN ATOMIC
    SELECT _pgg.members_from_ewkb(found.geoms, first_position), found.distortion,
        ST_GeomFromEWKB(found.links)
    FROM coalesce(pg_catalog.array_lower(geoms, 1), 1) first_position,
        _pgg.warned(_pgg.checked(_pgg.focus_map_detail(
            _pgg.members_ewkb(geoms, first_position),
            ST_AsEWKB(_pgg.linear(focus, 'focus'), 'NDR'::text), zoom, tau,
            ST_AsEWKB(_pgg.linear(frame, 'frame'), 'NDR'::text),
            coalesce(pg_catalog.array_ndims(geoms), 1), first_position
        ))) found;
END;

COMMENT ON FUNCTION @extschema@.ST_FocusMapDetail(geometry[], geometry, float8, float8, geometry) IS
'The result of ST_FocusMap, its distortion, and the links that were added to the layer''s edges, '
'where they lie in the input.';
