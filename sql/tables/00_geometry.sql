-- Whole tables: docs/table-protocol.md explains the steps. This file has all that names PostGIS.
-- Its bodies bind now, by the rules of begin.sql, and so are safe under any search_path.

-- Rows on their way to the target, as arrays of one length. Variables borrow their types from it.
-- An extra is JSON: the values that a row gives to arguments, or the other columns of a result.
CREATE TYPE _pgg_tables.row_set AS (
    tickets text[], parts int[], geoms geometry[], messages text[], zooms int[], extras text[]
);
CREATE TYPE _pgg_tables.shape AS (geom geometry, extra text);

CREATE FUNCTION _pgg_tables.geometry_type() RETURNS regtype
LANGUAGE sql STABLE
RETURN 'geometry'::regtype;

CREATE FUNCTION _pgg_tables.geography_type() RETURNS regtype
LANGUAGE sql STABLE
RETURN 'geography'::regtype;

-- That of a geography column is the same.
CREATE FUNCTION _pgg_tables.geometry_typmod(kind text, srid int) RETURNS int
LANGUAGE sql STABLE
RETURN geometry_typmod_in(ARRAY[kind::cstring, srid::text::cstring]);

-- A kind is a type with its Z and M, such as MultiPolygonZ.
CREATE FUNCTION _pgg_tables.declared(typmod int, OUT kind text, OUT srid int)
LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT postgis_typmod_type(typmod), postgis_typmod_srid(typmod);
END;

CREATE FUNCTION _pgg_tables.is_known_srid(wanted int) RETURNS boolean
LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM spatial_ref_sys WHERE srid = wanted);

CREATE FUNCTION _pgg_tables.is_in_degrees(wanted int) RETURNS boolean
LANGUAGE sql STABLE
RETURN EXISTS (
    SELECT FROM spatial_ref_sys
    WHERE srid = wanted AND (srtext::text ~ '^GEOGC' OR proj4text::text ~ '=longlat')
);

CREATE FUNCTION _pgg_tables.has_points(geom geometry) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN NOT ST_IsEmpty(geom);

-- In memory. A stored geometry may be compressed to a hundredth of that.
CREATE FUNCTION _pgg_tables.bytes(geom geometry) RETURNS int
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(ST_MemSize(geom), 0);

-- The hash of hash partitioning, which the server keeps the same from version to version.
CREATE FUNCTION _pgg_tables.row_hash(seed bigint, geom geometry) RETURNS bigint
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN pg_catalog.hash_array_extended(ARRAY[coalesce(geom::bytea, ''::bytea)], seed);

-- Why a result cannot go into the column that `blank` stands for, or NULL if it can.
CREATE FUNCTION _pgg_tables.misfit(geom geometry, blank geometry) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN ST_IsEmpty(geom) THEN NULL
    WHEN ST_SRID(geom) <> ST_SRID(blank) THEN 'the result has SRID ' || ST_SRID(geom)::text
        || ', and the target has ' || ST_SRID(blank)::text
    WHEN ST_Zmflag(geom) <> ST_Zmflag(blank) THEN
        'the result has ' || ('{XY,XYM,XYZ,XYZM}'::text[])[ST_Zmflag(geom) + 1]
        || ' coordinates, and the target has '
        || ('{XY,XYM,XYZ,XYZM}'::text[])[ST_Zmflag(blank) + 1]
    WHEN ST_GeometryType(blank) <> 'ST_GeometryCollection'
        AND ST_GeometryType(geom) <> ST_GeometryType(blank) THEN
        'the result is a ' || GeometryType(geom) || ', and the target holds ' || GeometryType(blank)
END;

CREATE FUNCTION _pgg_tables.as_stored(geom geometry, blank geometry, keeps_type boolean)
RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN ST_IsEmpty(geom) THEN blank WHEN keeps_type THEN geom ELSE ST_Multi(geom) END;

-- What a stub would get, for a client that computes. It cannot name _pgg.
CREATE FUNCTION _pgg_tables.ewkb(geom geometry) RETURNS bytea
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN _pgg.ewkb(geom);

CREATE FUNCTION _pgg_tables.ewkb(geog geography) RETURNS bytea
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN _pgg.ewkb(geog::geometry);

CREATE FUNCTION _pgg_tables.linear(geom geometry) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN _pgg.linear(geom, 'geom');

CREATE FUNCTION _pgg_tables.with_srid(geom geometry, srid int) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE ST_SRID(geom) WHEN 0 THEN ST_SetSRID(geom, srid) ELSE geom END;

CREATE FUNCTION _pgg_tables.collected(geoms geometry[]) RETURNS geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ST_Collect(ARRAY(
    SELECT ST_Force2D(part.geom)
    FROM pg_catalog.unnest(geoms) given (geom), ST_Dump(given.geom) part
    ORDER BY part.geom::bytea
));

-- A barrier's parts, each of which goes to its own cell.
CREATE FUNCTION _pgg_tables.flat_parts(geom geometry) RETURNS SETOF geometry
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT ST_Force2D(part.geom) FROM ST_Dump(_pgg.linear(flat_parts.geom, 'barriers')) part;
END;

CREATE FUNCTION _pgg_tables.corners(ewkb bytea) RETURNS float8[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (
    SELECT ARRAY[ST_XMin(box), ST_YMin(box), ST_XMax(box), ST_YMax(box)]
    FROM CAST(ST_GeomFromEWKB(ewkb) AS box3d) box
);

CREATE FUNCTION _pgg_tables.meridian(x float8, south float8, north float8, srid int) RETURNS bytea
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN _pgg.ewkb(ST_SetSRID(ST_MakeLine(ST_MakePoint(x, south), ST_MakePoint(x, north)), srid));

CREATE FUNCTION _pgg_tables.geometries(ewkbs bytea[], srid int) RETURNS geometry[]
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ARRAY(
    SELECT _pgg_tables.with_srid(geom, srid)
    FROM pg_catalog.unnest(ewkbs) WITH ORDINALITY given (ewkb, place), ST_GeomFromEWKB(ewkb) geom
    ORDER BY place
);

-- True, or the server's own error for a role that may not call the public function.
CREATE FUNCTION _pgg_tables.may_simplify_layers() RETURNS boolean
LANGUAGE sql
RETURN @extschema@.ST_SimplifyLayer(
    NULL::geometry[], 0::float8, 'both'::text, NULL::float8[], NULL::int, false, NULL::geometry,
    0::float8, true, 0::float8) IS NULL;
