-- Wrappers have RETURN or BEGIN ATOMIC bodies, which bind their names now and so work under any
-- search_path. Each calls the stub that the build makes of its declaration.

-- Raises the failure that a stub's reply carries: SQLSTATE, message, hint and detail. This body
-- binds late, so it must use no function, operator or type by name.
CREATE FUNCTION _pgg.checked(reply anyelement) RETURNS anyelement
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE COST 10
AS $$
BEGIN
    IF reply.failure IS NULL THEN
        RETURN reply;
    END IF;
    @RAISE reply.failure@
END
$$;

-- Raises the WARNING that a reply carries in its column `warning`, if any. It binds late too.
CREATE FUNCTION _pgg.warned(reply anyelement) RETURNS anyelement
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE COST 10
AS $$
BEGIN
    IF reply.warning IS NOT NULL THEN
        RAISE WARNING USING MESSAGE = reply.warning;
    END IF;
    RETURN reply;
END
$$;

-- geom without curves. Errors call it `argument`. Neither this function nor the next is STRICT,
-- because that would keep it from being inlined.
CREATE FUNCTION _pgg.linear(geom geometry, argument text) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100
RETURN CASE
    WHEN ST_GeometryType(geom) IN (
        'ST_Polygon', 'ST_MultiPolygon', 'ST_LineString', 'ST_MultiLineString', 'ST_Point',
        'ST_MultiPoint'
    ) THEN geom
    WHEN (_pgg.checked(_pgg.has_curves(ST_AsEWKB(geom, 'NDR'::text), argument))).value
        THEN ST_CurveToLine(geom, 32::float8, 0, 0)
    ELSE geom
END;

-- What a stub gets for a geometry.
CREATE FUNCTION _pgg.ewkb(geom geometry) RETURNS bytea
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 100
RETURN ST_AsEWKB(_pgg.linear(geom, 'geom'), 'NDR'::text);

-- _pgg.ewkb for each member, with its subscript in errors. Members past the limit of vertices are
-- left out, since the call fails anyway and linearized curves could fill the memory first.
CREATE FUNCTION _pgg.members_ewkb(geoms geometry[], first_position int) RETURNS bytea[]
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 1000
RETURN ARRAY(
    SELECT ST_AsEWKB(geom, 'NDR'::text)
    FROM (
        SELECT geom, rank, sum(ST_NPoints(geom)) OVER (
            ORDER BY rank ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) vertices_before
        FROM (
            SELECT _pgg.linear(geom, 'geoms[' || (rank - 1 + first_position)::text || ']') geom,
                rank
            FROM pg_catalog.unnest(geoms) WITH ORDINALITY given (geom, rank)
            ORDER BY rank OFFSET 0
        ) linear
    ) counted
    WHERE coalesce(vertices_before, 0) <= 6000000
    ORDER BY rank
);

-- The members of a stub's reply, as an array that starts at first_position.
CREATE FUNCTION _pgg.members_from_ewkb(ewkbs bytea[], first_position int) RETURNS geometry[]
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 1000
BEGIN ATOMIC
    SELECT CASE
        WHEN first_position = 1 THEN members
        -- A concatenation has the lower bound of its left side.
        ELSE pg_catalog.array_cat(
            pg_catalog.array_fill(members[1], ARRAY[1], ARRAY[first_position]), members[2:])
    END
    FROM (
        SELECT ARRAY(
            SELECT ST_GeomFromEWKB(ewkb)
            FROM pg_catalog.unnest(ewkbs) WITH ORDINALITY found (ewkb, rank)
            ORDER BY rank
        ) members
        OFFSET 0
    ) decoded;
END;
