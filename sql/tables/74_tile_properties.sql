-- What a feature of a tile says of its row `t`. These give SQL for the tile function's body.

-- How a column is written: Boolean, Number or String, as TileJSON calls them, or first made an
-- integer, a double or JSON. A jsonb column is spread. NULL is for shapes, which are left out.
CREATE FUNCTION _pgg_tables.property_kind(c _pgg_tables.column) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    type pg_type := (SELECT t FROM pg_type t WHERE t.oid = c.base::regtype);
BEGIN
    RETURN CASE
        WHEN type.typnamespace = _pgg_tables.postgis_schema()::regnamespace
            AND type.typname ~ '^_?(geometry|geography|raster)$' THEN NULL
        WHEN type.oid = 'bool'::regtype THEN 'Boolean'
        WHEN type.oid = ANY ('{int2,int4,int8,float4,float8}'::regtype[]) THEN 'Number'
        -- As ogr2ogr loads a shapefile's integers.
        WHEN c.plain_type ~ '^numeric\(([1-9]|1[0-8]),0\)$' THEN 'integer'
        WHEN type.oid = 'numeric'::regtype THEN 'double'
        WHEN type.oid = 'jsonb'::regtype THEN 'spread'
        WHEN type.typcategory = 'A' THEN 'JSON'
        ELSE 'String'
    END;
END
$$;

CREATE FUNCTION _pgg_tables.tile_columns(job _pgg_tables.table_job) RETURNS _pgg_tables.column[]
LANGUAGE sql STABLE
RETURN ARRAY(
    SELECT c FROM unnest(_pgg_tables.columns((job).target)) c
    WHERE c.name <> 'zoom' AND _pgg_tables.property_kind(c) IS NOT NULL
);

-- The most bytes of a character.
CREATE FUNCTION _pgg_tables.encoding_width() RETURNS int
LANGUAGE sql STABLE
RETURN pg_encoding_max_length(pg_char_to_encoding(getdatabaseencoding()));

-- ST_AsMVT copies the bytes of a text. In an encoding of single bytes, any bytes are a text.
CREATE FUNCTION _pgg_tables.needs_utf8() RETURNS boolean
LANGUAGE sql STABLE
RETURN _pgg_tables.encoding_width() = 1 AND getdatabaseencoding() <> 'SQL_ASCII';

CREATE FUNCTION _pgg_tables.as_utf8(expression text) RETURNS text
LANGUAGE sql STABLE
RETURN CASE WHEN _pgg_tables.needs_utf8() THEN format(
    $sql$pg_catalog.convert_from(
        pg_catalog.convert_to(%s, 'UTF8'), pg_catalog.getdatabaseencoding())$sql$, expression
) ELSE expression END;

-- Its text is still in the database's encoding.
CREATE FUNCTION _pgg_tables.property_value(c _pgg_tables.column) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    RETURN format(CASE _pgg_tables.property_kind(c)
        WHEN 'integer' THEN $sql$CASE WHEN %1$s OPERATOR(pg_catalog.<>) 'NaN'
            THEN %1$s::pg_catalog.int8 END$sql$
        -- The cast refuses what is out of range.
        WHEN 'double' THEN $sql$CASE
            WHEN pg_catalog.abs(%1$s) OPERATOR(pg_catalog.<) '1e-307' THEN 0::float
            WHEN pg_catalog.abs(%1$s) OPERATOR(pg_catalog.<) '1e308' THEN %1$s::float
            ELSE pg_catalog.sign(%1$s)::float OPERATOR(pg_catalog.*) 'Infinity'::float END$sql$
        WHEN 'JSON' THEN 'pg_catalog.to_json(%1$s)::pg_catalog.text'
        -- Unlike a cast, format gives what the type's output function does.
        WHEN 'String' THEN CASE WHEN _pgg_tables.needs_utf8() THEN $sql$CASE
            WHEN pg_catalog.num_nulls(%1$s) OPERATOR(pg_catalog.=) 0
            THEN pg_catalog.format('%%s', %1$s) END$sql$ ELSE '%1$s' END
        ELSE '%1$s'
    END, format('t.%I', c.name));
END
$$;

-- A jsonb column as an object of plain values. Anything but an object goes under the column's name.
CREATE FUNCTION _pgg_tables.spread(c _pgg_tables.column, taken text[]) RETURNS text
LANGUAGE sql STABLE
RETURN format($sql$coalesce((
    SELECT pg_catalog.jsonb_object_agg(member.key, CASE
        WHEN pg_catalog.jsonb_typeof(member.value) OPERATOR(pg_catalog.=) ANY ('{object,array}')
        THEN pg_catalog.to_jsonb(member.value::pg_catalog.text) ELSE member.value END)
    FROM pg_catalog.jsonb_each(CASE
        WHEN pg_catalog.jsonb_typeof(t.%1$I) OPERATOR(pg_catalog.=) 'object' THEN t.%1$I
        ELSE pg_catalog.jsonb_build_object(%1$L::pg_catalog.text, t.%1$I) END) member
    WHERE member.key OPERATOR(pg_catalog.<>) ALL (%2$L::pg_catalog.text[])
), '{}')$sql$, (c).name, taken);

-- Each with a comma after it.
CREATE FUNCTION _pgg_tables.tile_properties(columns _pgg_tables.column[]) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    taken text[] := ARRAY(
        SELECT one.name FROM unnest(columns) one WHERE _pgg_tables.property_kind(one) <> 'spread');
    c _pgg_tables.column;
    value text;
    listed text := '';
    objects text[];
BEGIN
    FOREACH c IN ARRAY columns LOOP
        value := _pgg_tables.property_value(c);
        IF c.name <> ALL (taken) THEN
            objects := objects || _pgg_tables.spread(c, taken);
        ELSIF _pgg_tables.needs_utf8() AND c.name !~ '^[ -~]*$' THEN
            -- A column's name cannot be converted, and an object's key can.
            objects := objects || format(
                'pg_catalog.jsonb_build_object(%L::pg_catalog.text, %s)', c.name, value);
        ELSIF _pgg_tables.property_kind(c) IN ('String', 'JSON') THEN
            listed := listed || format('%s AS %I, ', _pgg_tables.as_utf8(value), c.name);
        ELSE
            listed := listed || format('%s AS %I, ', value, c.name);
        END IF;
    END LOOP;
    IF objects IS NULL THEN
        RETURN listed;
    END IF;
    value := '(' || array_to_string(objects, ' OPERATOR(pg_catalog.||) ') || ')';
    IF _pgg_tables.needs_utf8() THEN
        value := _pgg_tables.as_utf8(value || '::pg_catalog.text') || '::pg_catalog.jsonb';
    END IF;
    RETURN listed || value || ' AS _pgg1_more, ';
END
$$;

-- The key, if it is one column of integers. ST_AsMVT leaves out an id that is NULL or negative.
CREATE FUNCTION _pgg_tables.feature_id(job _pgg_tables.table_job, columns _pgg_tables.column[])
RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    keys text[] := array_remove(_pgg_tables.primary_key(job.target), 'zoom');
    key _pgg_tables.column := _pgg_tables.named(columns, keys[1]);
BEGIN
    IF cardinality(keys) = 1 AND (
        key.base::regtype = ANY ('{int2,int4,int8}'::regtype[])
        OR _pgg_tables.property_kind(key) = 'integer'
    ) THEN
        RETURN _pgg_tables.property_value(key);
    END IF;
    RETURN 'NULL::pg_catalog.int8';
END
$$;

-- For TileJSON. The keys of a jsonb column are not known.
CREATE FUNCTION _pgg_tables.tile_fields(columns _pgg_tables.column[]) RETURNS jsonb
LANGUAGE sql STABLE
RETURN (
    SELECT coalesce(jsonb_object_agg(c.name, CASE
        WHEN kind IN ('integer', 'double') THEN 'Number' WHEN kind = 'JSON' THEN 'String' ELSE kind
    END), '{}')
    FROM unnest(columns) c, _pgg_tables.property_kind(c) kind WHERE kind <> 'spread'
);
