-- Finds the operation, and reads its arguments. Names come from the catalog; values are quoted.

CREATE TYPE _pgg_tables.operation AS (
    function oid,
    name text,
    whole boolean,  -- It takes an array.
    result text,  -- The geometry's column, if it returns rows.
    kind text,
    units jsonb,  -- Of the arguments that have one.
    planar text,  -- Its own name, or that of the function whose Geo twin it is.
    for_tables text  -- What to call instead, to merge the shapes of different rows.
);

-- The functions that declare a kind of result. A Geo twin is there in its form for geometry.
CREATE FUNCTION _pgg_tables.operations() RETURNS SETOF _pgg_tables.operation
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT p.oid, name, whole, result, kind, units::jsonb, planar, for_tables
    FROM pg_extension e
    JOIN pg_depend d ON d.refclassid = 'pg_extension'::regclass::oid AND d.refobjid = e.oid
    JOIN pg_proc p ON d.classid = 'pg_proc'::regclass::oid AND d.objid = p.oid
    JOIN pg_type first ON p.proargtypes[0] IN (first.oid, first.typarray)
    JOIN (VALUES
        @OPERATIONS@
    ) declared (name, whole, result, kind, units, planar, for_tables)
        ON lower(name) = p.proname::text
    WHERE e.extname = 'pg_generalize' AND d.deptype = 'e' AND p.pronamespace = e.extnamespace
        AND first.oid = _pgg_tables.geometry_type()::oid;
END;

CREATE FUNCTION _pgg_tables.find_operation(wanted text, OUT chosen _pgg_tables.operation)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    SELECT * INTO chosen FROM _pgg_tables.operations() o
    WHERE lower(o.name COLLATE "C") = lower(btrim(wanted, E' \t\r\n') COLLATE "C");
    IF NOT FOUND THEN
        PERFORM _pgg_tables.refuse('22023',
            format('operation must name a function of pg_generalize that returns geometry, got %L',
                wanted),
            (SELECT format('The operations are: %s.',
                    string_agg(lower(name COLLATE "C"), ', ' ORDER BY name))
                FROM _pgg_tables.operations()));
    END IF;
END
$$;

-- The type of an operation's results, given that of its inputs.
CREATE FUNCTION _pgg_tables.result_type(kind text, input text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN CASE kind
    WHEN 'like input' THEN input
    WHEN 'same type' THEN input
    WHEN 'polygons if given' THEN CASE input WHEN 'MultiPolygon' THEN input ELSE 'Geometry' END
    ELSE kind
END;

-- By their names in lower case.
CREATE FUNCTION _pgg_tables.name_arguments(arguments jsonb, OUT named jsonb)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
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
END
$$;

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

-- Every argument after the geometry. The recipe is the operation, and by name each argument that is
-- not at its default: an argument that a later version adds does not make finished rows stale.
CREATE FUNCTION _pgg_tables.read_arguments(
    chosen _pgg_tables.operation, arguments jsonb,
    OUT given _pgg_tables.argument[], OUT recipe text
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET extra_float_digits = 3
AS $$
DECLARE
    f pg_proc := (SELECT p FROM pg_proc p WHERE p.oid = chosen.function);
    names text[] := f.proargnames[2:f.pronargs];
    hint text := format('The arguments of %s are: %s.', f.proname,
        coalesce(nullif(array_to_string(names, ', '), ''), 'none'));
    a _pgg_tables.argument;
    stranger text;
    fallback text;
    json jsonb;
    value text;
    changed jsonb := '{}';
BEGIN
    FOR stranger IN SELECT jsonb_object_keys(arguments - names) LOOP
        PERFORM _pgg_tables.refuse(
            '22023', format('%s takes no argument "%s" here', f.proname, stranger), hint);
    END LOOP;
    given := '{}';
    FOR i IN 1..cardinality(names) LOOP
        a := (names[i], f.proargtypes[i], chosen.units ->> names[i], NULL, NULL, NULL, NULL);
        json := arguments -> a.name;
        fallback := pg_get_function_arg_default(f.oid, i + 1);
        EXECUTE format('SELECT (%s)::%s::text', coalesce(fallback, 'NULL'), a.type) INTO a.value;
        a.may_be_null := fallback IS NOT NULL AND a.value IS NULL;
        IF json IS NULL AND fallback IS NULL THEN
            PERFORM _pgg_tables.refuse(
                '22023', format('%s needs the argument "%s"', f.proname, a.name), hint);
        ELSIF json = 'null' AND NOT a.may_be_null THEN
            PERFORM _pgg_tables.refuse('22023', format('%s must not be null', a.name));
        ELSIF 'string' IN (jsonb_typeof(json -> 'column'), jsonb_typeof(json -> 'table')) THEN
            IF json - '{column,table}'::text[] <> '{}' THEN
                PERFORM _pgg_tables.refuse('22023',
                    format('%s may name a "column" and a "table", and nothing else, got %s',
                        a.name, left(json::text, 80)));
            END IF;
            a.column_name := json ->> 'column';
            a.table_name := json ->> 'table';
            -- Its values are hashed with the rows that they concern.
            changed := changed || jsonb_build_object(a.name, 'varies');
        ELSIF json <> 'null' THEN
            value := _pgg_tables.read_argument(a.name, json, a.type);
            IF lower(value COLLATE "C") IS DISTINCT FROM a.value THEN
                changed := changed || jsonb_build_object(a.name,
                    CASE WHEN a.type IN ('text[]'::regtype, 'jsonb'::regtype) THEN value
                        ELSE lower(value COLLATE "C") END);
            END IF;
            a.value := value;
        END IF;
        given := given || a;
    END LOOP;
    SELECT concat(f.proname,
        string_agg(format(' %s=%s', c.key, c.value), '' ORDER BY c.key COLLATE "C"))
    INTO recipe FROM jsonb_each_text(changed) c;
END
$$;
