-- Brings a row into Web Mercator. Like 00_geometry.sql, it binds to PostGIS now. The functions in
-- PL/pgSQL keep their plans from row to row. They bind late, so they name only our own functions.

-- How far a chord may stray from its edge's image, in metres on the map. The floor bounds the new
-- points at deep zooms. The ceiling keeps chords from passing nearby vertices at shallow ones.
CREATE FUNCTION _pgg_tables.mercator_error(tolerance float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN least(greatest(tolerance / 8::float8, 0.001::float8), 4::float8);

-- No edge of up to this many degrees on the map strays that far, if the radius of its image is at
-- least a quarter of the Earth's. In the usual projections it is at least the Earth's.
CREATE FUNCTION _pgg_tables.short_edge(tolerance float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN degrees(sqrt(_pgg_tables.mercator_error(tolerance) / 3189068.5::float8));

-- Whether a box of longitudes and latitudes holds only short edges, and nothing to cut.
CREATE FUNCTION _pgg_tables.is_small(box box3d, tolerance float8) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN greatest(-ST_XMin(box), ST_XMax(box)) < 179.999::float8
    AND greatest(-ST_YMin(box), ST_YMax(box)) < 85.05::float8
    AND ST_XMax(box) - ST_XMin(box) + (ST_YMax(box) - ST_YMin(box))
        / cos(radians(least(greatest(-ST_YMin(box), ST_YMax(box)), 89::float8)))
        < 0.999::float8 * _pgg_tables.short_edge(tolerance);

-- A variable borrows its type from it.
CREATE TYPE _pgg_tables.extent AS (box box3d);

CREATE FUNCTION _pgg_tables.box_of(geom geometry) RETURNS box3d
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN geom::box3d;

CREATE FUNCTION _pgg_tables.is_mercator(geom geometry) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ST_SRID(geom) = 3857;

CREATE FUNCTION _pgg_tables.is_on_the_map(geom geometry) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN geom IS NULL OR ST_IsEmpty(geom) OR _pgg_tables.is_mercator(geom)
    AND geom @ 'SRID=3857;LINESTRING(-20037500 -20037500, 20037500 20037500)'::geometry;

CREATE FUNCTION _pgg_tables.transformed(geom geometry, srid int) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 5000
RETURN ST_Transform(geom, srid);

-- Its reply has a new `lonlat` in `geom`, or `questions` to answer first, or neither.
CREATE FUNCTION _pgg_tables.densified(
    geom geometry, lonlat geometry, answers bytea[], great_circles boolean, tolerance float8
) RETURNS _pgg.densified_for_mercator_reply
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 1000
RETURN _pgg.checked(_pgg.densified_for_mercator(
    ST_AsEWKB(geom, 'NDR'::text), ST_AsEWKB(lonlat, 'NDR'::text), answers, great_circles,
    _pgg_tables.mercator_error(tolerance), _pgg_tables.short_edge(tolerance)));

CREATE FUNCTION _pgg_tables.cut_to_square(
    shape geometry, source geometry, great_circles boolean, tolerance float8
) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST 5000
RETURN ST_GeomFromEWKB((_pgg.checked(_pgg.cut_for_mercator(
    ST_AsEWKB(shape, 'NDR'::text), ST_AsEWKB(source, 'NDR'::text), great_circles,
    _pgg_tables.mercator_error(tolerance)))).geom);

CREATE FUNCTION _pgg_tables.from_ewkb(ewkb bytea) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ST_GeomFromEWKB(ewkb);

-- PROJ gives infinity for some points, and an error for others.
CREATE FUNCTION _pgg_tables.if_finite(geom geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN ST_XMax(geom::box3d) < 'Infinity'::float8 THEN geom END;

-- In longitude and latitude, or NULL if a point has none: an edge can cross a gap of an
-- interrupted projection. Catching that error is what cannot be done in a parallel query.
CREATE FUNCTION _pgg_tables.try_lonlat(geom geometry) RETURNS geometry
LANGUAGE plpgsql IMMUTABLE COST 5000
AS $$
BEGIN
    geom := _pgg_tables.transformed(geom, 4326);
    RETURN _pgg_tables.if_finite(geom);
EXCEPTION WHEN internal_error THEN
    RETURN NULL;
END
$$;

-- A point that has no place on the globe gets an impossible latitude.
CREATE FUNCTION _pgg_tables.answer_one_by_one(questions geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE COST 100000
RETURN ST_MakeLine(ARRAY(
    SELECT coalesce(ST_Force2D(_pgg_tables.try_lonlat(geom)), 'SRID=4326;POINT(0 999)'::geometry)
    FROM ST_DumpPoints(questions) ORDER BY path[1]
));

CREATE FUNCTION _pgg_tables.with_answer(answers bytea[], questions bytea) RETURNS bytea[]
LANGUAGE sql IMMUTABLE COST 5000
RETURN pg_catalog.array_append(answers, ST_AsEWKB(
    coalesce(
        _pgg_tables.try_lonlat(ST_GeomFromEWKB(questions)),
        _pgg_tables.answer_one_by_one(ST_GeomFromEWKB(questions))),
    'NDR'::text));

-- Every way through it gives a vertex the same image, by the same two calls of PostGIS.
CREATE FUNCTION _pgg_tables.mercator_image(geom geometry, great_circles boolean, tolerance float8)
RETURNS geometry
LANGUAGE plpgsql IMMUTABLE COST 5000
AS $$
DECLARE
    lonlat geom%TYPE;
    box _pgg_tables.extent.box%TYPE;
    answers pg_catalog.bytea[];
    reply record;
BEGIN
    IF _pgg_tables.is_on_the_map(geom) THEN
        RETURN geom;
    END IF;
    geom := _pgg_tables.linear(geom);
    IF _pgg_tables.is_mercator(geom) THEN
        RETURN _pgg_tables.cut_to_square(geom, geom, false, tolerance);
    END IF;
    lonlat := _pgg_tables.transformed(geom, 4326);
    box := _pgg_tables.box_of(lonlat);
    IF _pgg_tables.is_small(box, tolerance) THEN
        RETURN _pgg_tables.transformed(lonlat, 3857);
    END IF;
    answers := '{}';
    LOOP
        reply := _pgg_tables.densified(geom, lonlat, answers, great_circles, tolerance);
        EXIT WHEN reply.questions IS NULL;
        answers := _pgg_tables.with_answer(answers, reply.questions);
    END LOOP;
    IF reply.geom IS NULL THEN
        RETURN _pgg_tables.transformed(lonlat, 3857);
    END IF;
    RETURN _pgg_tables.cut_to_square(
        _pgg_tables.transformed(_pgg_tables.from_ewkb(reply.geom), 3857),
        geom, great_circles, tolerance);
END
$$;

-- geom as a map in Web Mercator shows it, to within mercator_error(tolerance). Call it under a
-- pinned search_path: ST_Transform looks its SRIDs up with an unqualified operator.
CREATE FUNCTION _pgg_tables.to_mercator(geom geometry, tolerance float8) RETURNS geometry
LANGUAGE sql IMMUTABLE COST 5000
RETURN _pgg_tables.mercator_image(geom, false, tolerance);

CREATE FUNCTION _pgg_tables.to_mercator(geom geography, tolerance float8) RETURNS geometry
LANGUAGE sql IMMUTABLE COST 5000
RETURN _pgg_tables.mercator_image(geom::geometry, true, tolerance);
