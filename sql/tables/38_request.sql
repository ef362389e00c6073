-- Turns the arguments of a public procedure into a job that has all but its tables.

CREATE TYPE _pgg_tables.request AS (
    procedure text, source regclass, target text, geom_column name, key_column name,
    operation text, arguments jsonb, batch_size int,
    min_zoom int, max_zoom int, side text
);

-- generalize_pyramid is generalize_tiles with arguments of its own.
CREATE FUNCTION _pgg_tables.complete_request(INOUT request _pgg_tables.request)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    chosen _pgg_tables.operation;
BEGIN
    IF request.procedure = 'generalize_table' THEN
        IF request.batch_size IS NULL OR request.batch_size < 1 THEN
            PERFORM _pgg_tables.refuse('22023', format('batch_size must be at least 1, got %s',
                coalesce(request.batch_size::text, 'NULL')));
        END IF;
    ELSIF (0 <= request.min_zoom AND request.max_zoom BETWEEN request.min_zoom AND 30) IS NOT TRUE
    THEN
        PERFORM _pgg_tables.refuse('22023', format(
            'min_zoom and max_zoom must be between 0 and 30, in that order, got %s and %s',
            coalesce(request.min_zoom::text, 'NULL'), coalesce(request.max_zoom::text, 'NULL')));
    ELSIF request.procedure = 'generalize_pyramid' THEN
        request.operation := CASE lower(request.side COLLATE "C")
            WHEN 'both' THEN 'ST_SimplifyLayer' ELSE 'ST_MinLinkSimplify' END;
        request.arguments := jsonb_build_object('tolerance', 0.5, 'side', request.side);
    END IF;
    chosen := _pgg_tables.find_operation(request.operation);
    IF chosen.planar <> chosen.name AND request.min_zoom IS NOT NULL THEN
        PERFORM _pgg_tables.refuse('22023',
            format('%s measures in metres, and tiles are measured in pixels', chosen.name),
            format('Use %s, for any source.', chosen.planar));
    END IF;
    request.operation := chosen.name;
    request.arguments := _pgg_tables.name_arguments(request.arguments);
    IF request.procedure = 'generalize_tiles' AND request.operation = 'ST_SimplifyLayer' THEN
        request.arguments :=
            '{"tolerance": 0.5, "min_area": 1, "keep_members": false}' || request.arguments;
    END IF;
    request.batch_size := coalesce(request.batch_size,
        CASE request.operation WHEN 'ST_SimplifyLayer' THEN 1000 ELSE 250 END);
END
$$;

-- Where the operation is not the one that the source needs.
CREATE FUNCTION _pgg_tables.advise(
    job _pgg_tables.table_job, chosen _pgg_tables.operation, given _pgg_tables.argument[]
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    twin text := (
        SELECT name FROM _pgg_tables.operations()
        WHERE name <> planar
            AND planar = replace(chosen.name, 'ST_MinLinkCoverage', 'ST_SimplifyLayer'));
    hint text := coalesce(twin || ' takes longitude and latitude, and lengths in metres.',
        'Project the source with ST_Transform in a view, and set key_column.');
    a _pgg_tables.argument;
BEGIN
    IF chosen.for_tables IS NOT NULL THEN
        RAISE NOTICE '% works row by row, and merges nothing of different rows. % takes the table.',
            chosen.name, chosen.for_tables;
    END IF;
    IF chosen.planar <> chosen.name OR job.min_zoom IS NOT NULL THEN
        RETURN;
    ELSIF job.is_geography THEN
        PERFORM _pgg_tables.refuse('22023',
            format('%s takes geometry, and column "%s" of %s is geography',
                chosen.name, job.geom_column, job.source::regclass),
            replace(hint, 'Project the source', 'Cast it to geometry, project it'));
    ELSIF _pgg_tables.is_in_degrees(job.srid) THEN
        SELECT * INTO a FROM unnest(given) WHERE CASE WHEN type = 'float8'::regtype THEN CASE unit
            WHEN 'length' THEN value::float8 >= 10 AND value::float8 < 'Infinity'
            WHEN 'area' THEN value::float8 >= 100 AND value::float8 < 'Infinity'
            WHEN 'lambda' THEN value::float8 >= 10 / 11.0 AND value::float8 < 1
        END END LIMIT 1;
        IF FOUND THEN
            RAISE WARNING USING HINT = hint, MESSAGE = format(
                '%s is in longitude and latitude, so %s reads a %s of %s in degrees%s',
                job.source::regclass, chosen.name, a.name, a.value, ': see ' || twin);
        END IF;
    END IF;
END
$$;

CREATE FUNCTION _pgg_tables.new_job(
    request _pgg_tables.request, callers_path text, OUT job _pgg_tables.table_job
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    chosen _pgg_tables.operation := _pgg_tables.find_operation(request.operation);
    f pg_proc := (SELECT p FROM pg_proc p WHERE p.oid = chosen.function);
    read record := _pgg_tables.read_arguments(chosen, request.arguments);
BEGIN
    job.search_path := callers_path;
    job.operation := f.proname;
    job.min_zoom := request.min_zoom;
    job.max_zoom := request.max_zoom;
    job.keeps_type := chosen.kind = 'same type';
    job.merges := 'members' = ANY (f.proargnames);
    job.returns_set := f.proretset AND NOT job.merges;
    -- A budget of points ties every row to every other.
    IF chosen.planar = 'ST_SimplifyLayer' AND request.arguments ->> 'max_points' IS NULL THEN
        job.layer := jsonb_build_object(
            'may_part', request.procedure = 'generalize_pyramid', 'seam_bytes', 128 << 20);
    END IF;
    job.whole := chosen.whole AND job.layer IS NULL;
    job := _pgg_tables.table_describe(job, request.source, request.geom_column, request.key_column);
    job.recipe := hashtextextended(concat_ws(' ', read.recipe, job.min_zoom, job.max_zoom,
        CASE WHEN job.is_geography THEN 'geography' END), 0);
    job := _pgg_tables.shape_target(job, chosen);
    PERFORM _pgg_tables.advise(job, chosen, read.given);
    job := _pgg_tables.write_call(job, chosen, read.given);
    PERFORM _pgg_tables.try_arguments(job);
    IF job.whole THEN
        PERFORM _pgg_tables.expect_room_for_all(job);
    END IF;
END
$$;
