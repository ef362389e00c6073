-- Writes the SQL that calls the operation, for one level and one row or for all rows.

-- What a row gives to an argument. `extra` has a value for each column that is one.
CREATE FUNCTION _pgg_tables.given(extra text, place int, name text, may_be_null boolean)
RETURNS text
LANGUAGE plpgsql IMMUTABLE SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    value text := extra::jsonb ->> place;
BEGIN
    IF value IS NULL AND NOT may_be_null THEN
        RAISE null_value_not_allowed USING MESSAGE = format('%s must not be null', name);
    END IF;
    RETURN value;
END
$$;

-- From pixels to Web Mercator. A lambda out of range stays as it is, for the operation to refuse.
CREATE FUNCTION _pgg_tables.scaled(value float8, unit text, pixel float8) RETURNS float8
LANGUAGE sql IMMUTABLE
RETURN CASE
    WHEN unit = 'length' THEN value * pixel
    WHEN unit = 'area' THEN value * pixel * pixel
    WHEN value BETWEEN 0 AND 1 THEN value * pixel / (1 - value + value * pixel)
    ELSE value
END;

CREATE FUNCTION _pgg_tables.scaled(value float8[], unit text, pixel float8) RETURNS float8[]
LANGUAGE sql IMMUTABLE STRICT
RETURN ARRAY(SELECT _pgg_tables.scaled(one, unit, pixel) FROM unnest(value) one);

CREATE FUNCTION _pgg_tables.scaled(value jsonb, unit text, pixel float8) RETURNS jsonb
LANGUAGE sql STABLE STRICT
RETURN CASE WHEN jsonb_typeof(value) <> 'object' OR value = '{}' THEN value ELSE (
    SELECT jsonb_object_agg(name, CASE WHEN jsonb_typeof(one) <> 'number' THEN one
        ELSE to_jsonb(_pgg_tables.scaled(one::float8, unit, pixel)) END)
    FROM jsonb_each(value) entry (name, one)
) END;

-- An argument may be evaluated under the caller's search_path. Without an SRID it has the source's.
CREATE FUNCTION _pgg_tables.argument_to_mercator(
    given _pgg_tables.shape, srid int, tolerance float8
) RETURNS _pgg_tables.shape
LANGUAGE sql IMMUTABLE SET search_path = pg_catalog, pg_temp
RETURN ROW(
    _pgg_tables.to_mercator(_pgg_tables.with_srid((given).geom, srid), tolerance), NULL
)::_pgg_tables.shape;

-- SQL for an argument's geometry as the operation gets it. For tiles that is in Web Mercator.
CREATE FUNCTION _pgg_tables.projected(job _pgg_tables.table_job, geom text) RETURNS text
LANGUAGE sql STABLE
RETURN CASE WHEN (job).min_zoom IS NULL THEN geom ELSE format(
    '(_pgg_tables.argument_to_mercator(ROW(%s, NULL), %s, %L)).geom',
    geom, (job).srid, _pgg_tables.pixel((job).max_zoom) / 2
) END;

-- A query for the geometries of an argument that names a table.
CREATE FUNCTION _pgg_tables.table_query(job _pgg_tables.table_job, a _pgg_tables.argument)
RETURNS text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    relation regclass;
BEGIN
    IF a.type <> _pgg_tables.geometry_type() THEN
        PERFORM _pgg_tables.refuse('22023',
            format('only a geometry can come from a table, and %s is of type %s', a.name, a.type));
    END IF;
    relation := _pgg_tables.ask(job, NULL::oid,
        'SELECT {name}::pg_catalog.regclass::pg_catalog.oid',
        jsonb_build_object('name', quote_literal(a.table_name)));
    RETURN format('SELECT %s FROM %s',
        _pgg_tables.as_geometry(quote_ident((_pgg_tables.choose_geometry(
            relation, a.column_name, format('"column" of %s', a.name))).name)),
        _pgg_tables.full_name('pg_class', relation));
END
$$;

-- SQL for an argument, of exactly the declared type, so that no other function is a better match.
-- `place` is where a column's value stands in the extra.
CREATE FUNCTION _pgg_tables.spell_argument(
    job _pgg_tables.table_job, a _pgg_tables.argument, place int, OUT spelled text
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    is_for_members boolean := job.whole OR job.layer IS NOT NULL;
BEGIN
    IF a.column_name IS NULL THEN
        spelled := quote_nullable(a.value);
    ELSIF NOT is_for_members THEN
        spelled := format(
            '_pgg_tables.given(input.extra, %s, %L, %L)', place, a.name, a.may_be_null);
    ELSIF a.type::text NOT LIKE '%[]' THEN
        PERFORM _pgg_tables.refuse('22023',
            format('%s is one value for the whole table, and cannot come from a column', a.name),
            CASE WHEN job.operation ~ 'simplifylayer' THEN
                'For each row''s own, add "tolerances": {"column": "detail"}.' END);
    ELSE
        spelled := format('ARRAY(SELECT _pgg_tables.given(one, %s, %L, true) FROM %s one)',
            place, a.name, CASE WHEN job.whole THEN 'pg_catalog.unnest(input.extra)'
                ELSE 'coalesce(input.extra)' END);
    END IF;
    spelled := spelled || '::' || _pgg_tables.type_name(a.type);
    IF a.type = _pgg_tables.geometry_type() AND job.is_geography AND job.min_zoom IS NULL THEN
        spelled := spelled || '::' || _pgg_tables.type_name(_pgg_tables.geography_type());
    ELSIF a.type = _pgg_tables.geometry_type() THEN
        spelled := _pgg_tables.projected(job, spelled);
    ELSIF a.unit IS NOT NULL AND job.min_zoom IS NOT NULL THEN
        spelled := format('_pgg_tables.scaled(%s, %L, input.pixel)', spelled, a.unit);
    END IF;
END
$$;

-- A layer reads its barriers as it goes. One in another SRID would be far from every row.
CREATE FUNCTION _pgg_tables.take_barriers(INOUT job _pgg_tables.table_job, a _pgg_tables.argument)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    srid int;
BEGIN
    job.barriers := CASE WHEN a.table_name IS NOT NULL THEN _pgg_tables.table_query(job, a)
        ELSE 'SELECT ' || _pgg_tables.as_geometry(quote_literal(a.value)) END;
    IF job.barriers IS NOT NULL AND job.min_zoom IS NULL THEN
        srid := _pgg_tables.ask(job, srid, $sql$
            SELECT srid FROM ({barriers}) given (geom), {postgis}.ST_SRID(geom) srid
            WHERE srid OPERATOR(pg_catalog.<>) {srid} LIMIT 1$sql$,
            jsonb_build_object('barriers', job.barriers, 'srid', job.srid));
    END IF;
    IF srid IS NOT NULL THEN
        PERFORM _pgg_tables.refuse('22023',
            format('barriers has SRID %s, and %s has %s', srid, job.source::regclass, job.srid),
            'Give it the same one, with ST_Transform or ST_SetSRID.');
    END IF;
END
$$;

-- Any other geometry from a table is gathered once, and becomes a value.
CREATE FUNCTION _pgg_tables.gathered(job _pgg_tables.table_job, a _pgg_tables.argument) RETURNS text
LANGUAGE sql
RETURN coalesce(
    nullif(_pgg_tables.ask(job, NULL::text,
        'SELECT pg_catalog.concat(_pgg_tables.collected(ARRAY({query})))',
        jsonb_build_object('query', _pgg_tables.table_query(job, a))), ''),
    format('SRID=%s;GEOMETRYCOLLECTION EMPTY', (job).srid));

-- Adds the SQL of the arguments to a job, and that of what each row gives to them.
CREATE FUNCTION _pgg_tables.write_arguments(
    INOUT job _pgg_tables.table_job, given _pgg_tables.argument[]
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET extra_float_digits = 3
AS $$
DECLARE
    names text[] := _pgg_tables.names(_pgg_tables.columns(job.source));
    a _pgg_tables.argument;
    columns text[] := '{}';
BEGIN
    job.arguments := '{}';
    FOREACH a IN ARRAY given LOOP
        IF job.layer IS NOT NULL AND a.name = 'barriers'
            AND (a.column_name IS NULL OR a.table_name IS NOT NULL)
        THEN
            job := _pgg_tables.take_barriers(job, a);
            a.value := NULL;
            a.column_name := NULL;
        ELSIF a.table_name IS NOT NULL THEN
            a.value := _pgg_tables.gathered(job, a);
            a.column_name := NULL;
            job.recipe := hashtextextended(a.value, job.recipe);
        ELSIF a.column_name <> ALL (names) THEN
            PERFORM _pgg_tables.refuse('22023',
                format('%s must name a column of %s, got "%s"',
                    a.name, job.source::regclass, a.column_name),
                format('Its columns are: %s.', array_to_string(names, ', ')));
        ELSIF job.layer IS NOT NULL AND a.name = 'tolerances' AND a.value IS NOT NULL THEN
            PERFORM _pgg_tables.refuse('22023', 'tolerances must name a column here',
                'For example: ''{"tolerance": 10, "tolerances": {"column": "detail"}}''.');
        END IF;
        job.arguments := job.arguments || _pgg_tables.spell_argument(job, a, cardinality(columns));
        IF a.column_name IS NOT NULL THEN
            -- A cast is up to the owner of the column's type, so the value is written by concat.
            columns := columns || format(
                'CASE WHEN s.%1$I IS NOT NULL THEN pg_catalog.concat(s.%1$I) END'
                    ' COLLATE pg_catalog."default"', a.column_name);
        END IF;
    END LOOP;
    IF columns <> '{}' THEN
        job.extra := format(
            'pg_catalog.concat(pg_catalog.to_jsonb(ARRAY[%s]))', array_to_string(columns, ', '));
    END IF;
END
$$;

-- What `_operations/batches.py` needs to know of a layer.
CREATE FUNCTION _pgg_tables.layer_options(
    job _pgg_tables.table_job, chosen _pgg_tables.operation, given _pgg_tables.argument[]
) RETURNS jsonb
LANGUAGE sql STABLE
RETURN (
    SELECT jsonb_object_agg(name,
        CASE type WHEN 'boolean'::regtype THEN value::jsonb ELSE to_jsonb(value) END)
    FROM unnest(given) WHERE NOT may_be_null
) || jsonb_build_object(
    'zooms', _pgg_tables.zooms(job),
    'pixels', ARRAY(SELECT _pgg_tables.pixel(zoom) FROM unnest(_pgg_tables.zooms(job)) zoom),
    'edges', CASE WHEN (chosen).planar = (chosen).name THEN NULL
        WHEN (job).is_geography THEN 'great_circle' ELSE 'straight' END,
    'junction_gap', CASE WHEN (job).min_zoom IS NULL OR (job).srid = 3857 THEN 0
        ELSE 1.25 * _pgg_tables.mercator_error(_pgg_tables.pixel((job).max_zoom) / 2) END,
    'key', _pgg_tables.each((job).keys, '%1$I')
) || (job).layer;

-- Completes what a job computes. Its columns are those of the target by now.
CREATE FUNCTION _pgg_tables.write_call(
    INOUT job _pgg_tables.table_job, chosen _pgg_tables.operation, given _pgg_tables.argument[]
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET extra_float_digits = 3
AS $$
DECLARE
    geography regtype := CASE WHEN job.is_geography THEN _pgg_tables.geography_type() END;
    first text := CASE WHEN job.layer IS NULL THEN 'input.geom' ELSE 'ARRAY[input.geom]' END;
    brackets text := CASE WHEN chosen.whole THEN '[]' ELSE '' END;
BEGIN
    job := _pgg_tables.write_arguments(job, given);
    IF job.min_zoom IS NOT NULL THEN
        job.projection := format('_pgg_tables.to_mercator(input.geom::%s, %L)',
            _pgg_tables.type_name(coalesce(geography, _pgg_tables.geometry_type())),
            _pgg_tables.pixel(job.max_zoom) / 2);
    ELSIF job.is_geography THEN
        first := format('%s::%s%s', first, _pgg_tables.type_name(geography), brackets);
    END IF;
    IF job.layer IS NOT NULL THEN
        job.layer := _pgg_tables.layer_options(job, chosen, given);
        job.projection := coalesce(job.projection, '_pgg_tables.linear(input.geom)');
    END IF;
    SELECT format('%s.%I(%s)',
        pronamespace::regnamespace, proname, array_to_string(first || job.arguments, ', '))
    INTO job.call FROM pg_proc WHERE oid = chosen.function;
    IF job.merges THEN
        RETURN;
    ELSIF chosen.result IS NOT NULL THEN
        job.call := format('(%s).%I', job.call, chosen.result);
    END IF;
    job.call := _pgg_tables.as_geometry(job.call) || brackets;
    IF job.layer IS NOT NULL THEN
        job.call := format('(%s)[1]', job.call);
    ELSIF job.returns_set THEN
        job.call := format('ARRAY(SELECT %s)', job.call);
    END IF;
END
$$;

-- Arguments that no row could pass are refused now, not once for every row.
CREATE FUNCTION _pgg_tables.try_arguments(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off
AS $$
DECLARE
    nothing text := format('SRID=%s;GEOMETRYCOLLECTION EMPTY',
        CASE WHEN job.min_zoom IS NULL THEN job.srid ELSE 3857 END);
    -- Any column of a layer can take a 1.
    extra text := to_jsonb(array_fill('1'::text, ARRAY[cardinality(job.arguments)]));
BEGIN
    IF job.extra IS NULL OR job.whole OR job.layer IS NOT NULL THEN
        EXECUTE format(
            'SELECT %s FROM (SELECT ' || CASE WHEN job.whole THEN 'ARRAY[%s], ARRAY[%L]'
                ELSE '%s, %L::text' END || ', 1::float8) input (geom, extra, pixel)',
            job.call, _pgg_tables.as_geometry(quote_literal(nothing)), extra);
    END IF;
END
$$;
