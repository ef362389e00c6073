-- Turns `operation` and `arguments` into a call. Names come from the catalog; values are quoted.

-- The functions that declare a kind of result. `result` is its column, if they return rows.
CREATE FUNCTION _pgg_tables.operations(
    OUT function oid, OUT name text, OUT whole boolean, OUT result text, OUT kind text
) RETURNS SETOF record
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT p.oid, declared.*
    FROM pg_extension e
    JOIN pg_depend d ON d.refclassid = 'pg_extension'::regclass::oid AND d.refobjid = e.oid
    JOIN pg_proc p ON d.classid = 'pg_proc'::regclass::oid AND d.objid = p.oid
    JOIN (VALUES
        @OPERATIONS@
    ) declared (name, whole, result, kind) ON declared.name = p.proname::text
    WHERE e.extname = 'pg_generalize' AND d.deptype = 'e' AND p.pronamespace = e.extnamespace;
END;

-- The type of an operation's results, given that of its inputs. A pyramid keeps it.
CREATE FUNCTION _pgg_tables.result_type(operation text, input text) RETURNS text
LANGUAGE sql STABLE
RETURN coalesce((
    SELECT CASE kind
        WHEN 'like input' THEN input
        WHEN 'same type' THEN input
        WHEN 'polygons if given' THEN CASE input WHEN 'MultiPolygon' THEN input ELSE 'Geometry' END
        ELSE kind
    END
    FROM _pgg_tables.operations() WHERE name = operation
), input);

-- An argument as the server writes it, which is the same for every spelling.
CREATE FUNCTION _pgg_tables.read_argument(name text, value jsonb, type regtype) RETURNS text
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    spelled text := value #>> '{}';
BEGIN
    IF jsonb_typeof(value) = 'array' AND type::text LIKE '%[]' THEN
        spelled := ARRAY(SELECT jsonb_array_elements_text(value))::text;
    END IF;
    EXECUTE format('SELECT %L::%s::text', spelled, type) INTO spelled;
    RETURN spelled;
EXCEPTION WHEN data_exception OR internal_error THEN
    RAISE invalid_parameter_value USING DETAIL = SQLERRM,
        MESSAGE = format('%s must be of type %s, got %s', name, type, left(value::text, 80));
END
$$;

-- A literal of the declared type for every argument after the geometry, so that no other function
-- can be a better match. The recipe is the operation, and by name each argument that is not at its
-- default: an argument that a later version adds does not make finished rows stale.
CREATE FUNCTION _pgg_tables.read_arguments(
    f pg_proc, arguments jsonb, OUT literals text[], OUT recipe text
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET extra_float_digits = 3
AS $$
DECLARE
    names text[] := f.proargnames[2:f.pronargs];
    hint text := format('The arguments of %s are: %s.', f.proname,
        coalesce(nullif(array_to_string(names, ', '), ''), 'none'));
    name text;
    type regtype;
    fallback text;
    value text;
    given text;
    changed jsonb := '{}';
BEGIN
    FOR name IN SELECT jsonb_object_keys(arguments - names) LOOP
        PERFORM _pgg_tables.refuse(
            '22023', format('%s takes no argument "%s" here', f.proname, name), hint);
    END LOOP;
    literals := '{}';
    FOR i IN 1..cardinality(names) LOOP
        name := names[i];
        type := f.proargtypes[i];
        fallback := pg_get_function_arg_default(f.oid, i + 1);
        EXECUTE format('SELECT (%s)::%s::text', coalesce(fallback, 'NULL'), type) INTO value;
        IF NOT arguments ? name AND fallback IS NULL THEN
            PERFORM _pgg_tables.refuse(
                '22023', format('%s needs the argument "%s"', f.proname, name), hint);
        ELSIF arguments -> name = 'null' AND (fallback IS NULL OR value IS NOT NULL) THEN
            PERFORM _pgg_tables.refuse('22023', format('%s must not be null', name));
        ELSIF arguments -> name <> 'null' THEN
            given := _pgg_tables.read_argument(name, arguments -> name, type);
            IF lower(given COLLATE "C") IS DISTINCT FROM value THEN
                changed := changed || jsonb_build_object(name, lower(given COLLATE "C"));
            END IF;
            value := given;
        END IF;
        literals := literals || format('%L::%s', value, _pgg_tables.type_name(type));
    END LOOP;
    SELECT concat(f.proname,
        string_agg(format(' %s=%s', c.key, c.value), '' ORDER BY c.key COLLATE "C"))
    INTO recipe FROM jsonb_each_text(changed) c;
END
$$;

-- A new job, with what to compute filled in.
CREATE FUNCTION _pgg_tables.table_operation(
    operation text, arguments jsonb, OUT job _pgg_tables.table_job
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    chosen record;
    f pg_proc;
    named jsonb;
    read record;
BEGIN
    SELECT * INTO chosen FROM _pgg_tables.operations() o
    WHERE o.name = lower(btrim(operation, E' \t\r\n') COLLATE "C");
    IF NOT FOUND THEN
        PERFORM _pgg_tables.refuse('22023',
            format('operation must name a function of pg_generalize that returns geometry, got %L',
                operation),
            (SELECT format('The operations are: %s.', string_agg(name, ', ' ORDER BY name))
                FROM _pgg_tables.operations()));
    END IF;
    IF jsonb_typeof(arguments) IS DISTINCT FROM 'object' THEN
        PERFORM _pgg_tables.refuse('22023',
            format('arguments must be a JSON object, got %L', left(arguments::text, 80)),
            'For example: ''{"lambda": 0.99}''.');
    END IF;
    SELECT coalesce(jsonb_object_agg(lower(btrim(key) COLLATE "C"), value), '{}')
    INTO named FROM jsonb_each(arguments);
    IF (SELECT count(*) FROM jsonb_each(arguments)) > (SELECT count(*) FROM jsonb_each(named)) THEN
        PERFORM _pgg_tables.refuse('22023', 'arguments names one argument twice');
    END IF;

    f := (SELECT p FROM pg_proc p WHERE p.oid = chosen.function);
    read := _pgg_tables.read_arguments(f, named);
    job.operation := chosen.name;
    job.arguments := read.literals;
    job.whole := chosen.whole;
    job.keeps_type := chosen.kind = 'same type';
    job.returns_set := f.proretset;
    job.recipe := hashtextextended(read.recipe, 0);
    job.call := format('%s.%I(%s)', f.pronamespace::regnamespace, f.proname,
        array_to_string('input.geom'::text || job.arguments, ', '));
    IF chosen.result IS NOT NULL THEN
        job.call := format('(%s).%I', job.call, chosen.result);
    END IF;
    IF job.returns_set THEN
        job.call := format('ARRAY(SELECT %s)', job.call);
        job.part_column := 'part';
    END IF;
END
$$;

-- Arguments that no row could pass are refused now, not once for every row.
CREATE FUNCTION _pgg_tables.table_try_arguments(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off
AS $$
BEGIN
    EXECUTE format('SELECT %s FROM (SELECT %L::%s%s) input (geom)',
        job.call,
        format(CASE WHEN job.whole THEN '{"SRID=%s;%s"}' ELSE 'SRID=%s;%s' END,
            job.srid, 'GEOMETRYCOLLECTION EMPTY'),
        _pgg_tables.geometry_type(),
        CASE WHEN job.whole THEN '[]' END);
END
$$;
