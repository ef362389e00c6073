-- Computes rows in the server.

-- One entry for each part of each result, or for each failure. A cursor is read row by row, and
-- opened again after a failure, so no row is computed twice.
CREATE FUNCTION _pgg_tables.evaluate_each(
    call text, returns_set boolean, pixel float8, given _pgg_tables.row_set
) RETURNS _pgg_tables.row_set
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off
AS $$
DECLARE
    query text := format(
        'SELECT %s FROM (SELECT *, $3 FROM unnest($1, $2) given) input (geom, extra, pixel)', call);
    stale text[] := given.tickets;
    inputs _pgg_tables.row_set.geoms%TYPE := given.geoms;
    results refcursor;
    one _pgg_tables.shape.geom%TYPE;
    many inputs%TYPE;
    total int := cardinality(stale);
    done int := 0;
    used int := 0;
    tickets text[];
    parts int[];
    geoms inputs%TYPE;
    messages text[] := array_fill(NULL::text, ARRAY[coalesce(total, 0)]);
BEGIN
    IF NOT returns_set THEN
        tickets := stale;
    END IF;
    WHILE done < total LOOP
        BEGIN
            OPEN results NO SCROLL FOR EXECUTE query
            USING inputs[done + 1:], given.extras[done + 1:], pixel;
            WHILE done < total AND NOT returns_set LOOP
                FETCH results INTO one;
                done := done + 1;
                geoms[done] := one;
            END LOOP;
            WHILE done < total LOOP
                FETCH results INTO many;
                done := done + 1;
                FOR part IN 1..greatest(cardinality(many), 1) LOOP
                    used := used + 1;
                    tickets[used] := stale[done];
                    parts[used] := part;
                    geoms[used] := many[part];
                END LOOP;
            END LOOP;
            CLOSE results;
        EXCEPTION WHEN data_exception OR program_limit_exceeded OR internal_error OR out_of_memory
        THEN
            done := done + 1;
            used := CASE WHEN returns_set THEN used + 1 ELSE done END;
            tickets[used] := stale[done];
            parts[used] := 1;
            geoms[used] := NULL;
            messages[used] := SQLERRM;
        END;
    END LOOP;
    IF NOT returns_set THEN
        parts := array_fill(1, ARRAY[coalesce(total, 0)]);
    ELSIF used > total THEN
        messages[used] := messages[used];  -- As long as the others.
    END IF;
    RETURN (tickets, parts, geoms, messages, NULL::int[], NULL::text[]);
END
$$;

-- The rows as the operation gets them. One that cannot be projected has a message instead.
CREATE FUNCTION _pgg_tables.project_rows(job _pgg_tables.table_job, INOUT rows _pgg_tables.row_set)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    extras text[] := rows.extras;
BEGIN
    IF job.projection IS NOT NULL THEN
        rows := _pgg_tables.evaluate_each(job.projection, false, 1, rows);
        rows.extras := extras;
    END IF;
END
$$;

-- As in (id)=(7).
CREATE FUNCTION _pgg_tables.ticket_key(job _pgg_tables.table_job, ticket text) RETURNS text
LANGUAGE sql STABLE
RETURN '(' || _pgg_tables.each((job).keys, '%1$I') || ')='
    || regexp_replace(ticket, ',[^,]*$', ')');

-- The rows that have a message. In a table that is taken whole, one ends the run.
CREATE FUNCTION _pgg_tables.failures(
    job _pgg_tables.table_job, rows _pgg_tables.row_set, OUT failed _pgg_tables.row_set
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    SELECT array_agg(ticket), array_agg(0), array_agg(geom), array_agg(message), array_agg(0)
    INTO failed.tickets, failed.parts, failed.geoms, failed.messages, failed.zooms
    FROM unnest(rows.tickets, rows.geoms, rows.messages) r (ticket, geom, message)
    WHERE message IS NOT NULL;
    IF job.whole AND failed.tickets IS NOT NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = failed.messages[1],
            DETAIL = format('geom is the row %s.', _pgg_tables.ticket_key(job, failed.tickets[1]));
    END IF;
END
$$;

-- A failure ends the run. It names positions in an array, which the detail turns into keys.
-- Results that merge rows have no tickets, and their other columns are their extras.
CREATE FUNCTION _pgg_tables.evaluate_whole(
    job _pgg_tables.table_job, pixel float8, given _pgg_tables.row_set,
    OUT results _pgg_tables.row_set
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off SET extra_float_digits = 3
AS $$
DECLARE
    input text := '(SELECT $1, $2, $3) input (geom, extra, pixel)';
    hint text;
    keys text;
BEGIN
    EXECUTE CASE WHEN job.merges
        THEN format('SELECT array_agg(%s ORDER BY ordinality),
                array_agg(jsonb_build_object(%s)::text ORDER BY ordinality)
            FROM %s, %s WITH ORDINALITY r',
            _pgg_tables.as_geometry('r.geom'),
            _pgg_tables.each((_pgg_tables.attributes(job))[2:], '%1$L, r.%1$I::text'),
            input, job.call)
        ELSE format('SELECT %s, NULL::text[] FROM %s', job.call, input) END
    INTO results.geoms, results.extras USING given.geoms, given.extras, pixel;
    results.tickets := CASE WHEN NOT job.merges THEN given.tickets END;
    results.parts := ARRAY(SELECT generate_subscripts(results.geoms, 1));
    results.messages := array_fill(NULL::text, ARRAY[cardinality(results.parts)]);
EXCEPTION WHEN invalid_parameter_value OR program_limit_exceeded THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    SELECT string_agg(format('geoms[%s] is the row %s.',
        place, _pgg_tables.ticket_key(job, given.tickets[place])), ' ' ORDER BY place)
    INTO keys FROM (
        SELECT DISTINCT digits[1]::int
        FROM regexp_matches(SQLERRM || hint, 'geoms\[(\d+)\]', 'g') digits
    ) named (place);
    IF keys IS NULL THEN
        RAISE;
    ELSIF hint = '' THEN
        RAISE USING ERRCODE = SQLSTATE, MESSAGE = SQLERRM, DETAIL = keys;
    END IF;
    RAISE USING ERRCODE = SQLSTATE, MESSAGE = SQLERRM, DETAIL = keys, HINT = hint;
END
$$;

-- Every level of the given rows. If the results merge, the tickets stay those that were given.
CREATE FUNCTION _pgg_tables.compute_rows(
    job _pgg_tables.table_job, given _pgg_tables.row_set, OUT results _pgg_tables.row_set
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    rows _pgg_tables.row_set := _pgg_tables.project_rows(job, given);
    zoom int;
    level _pgg_tables.row_set;
BEGIN
    IF given.tickets IS NULL THEN
        RETURN;
    END IF;
    results := _pgg_tables.failures(job, rows);
    FOREACH zoom IN ARRAY _pgg_tables.zooms(job) LOOP
        level := CASE WHEN job.whole
            THEN _pgg_tables.evaluate_whole(job, _pgg_tables.pixel(zoom), rows)
            ELSE _pgg_tables.evaluate_each(job.call, job.returns_set, _pgg_tables.pixel(zoom), rows)
        END;
        results := (
            results.tickets || level.tickets, results.parts || level.parts,
            results.geoms || level.geoms, results.messages || level.messages,
            results.zooms || array_fill(zoom, ARRAY[cardinality(level.parts)]),
            results.extras || level.extras);
    END LOOP;
    IF job.merges THEN
        results.tickets := given.tickets;
    END IF;
END
$$;

-- The message that a row with this geometry would get, or NULL if it would be stored.
CREATE FUNCTION _pgg_tables.row_failure(job _pgg_tables.table_job, input _pgg_tables.shape)
RETURNS text
LANGUAGE plpgsql COST 100000 SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    blank _pgg_tables.shape.geom%TYPE := job.blank;
    done _pgg_tables.row_set := _pgg_tables.compute_rows(
        job, ('{""}', NULL, ARRAY[input.geom], NULL, NULL, ARRAY[input.extra]));
BEGIN
    RETURN coalesce((array_remove(done.messages, NULL))[1], (
        SELECT min(_pgg_tables.misfit(_pgg_tables.as_stored(geom, blank, job.keeps_type), blank))
        FROM unnest(done.geoms) geom));
END
$$;

-- Refuses a job that would trade a target's rows for nothing but errors. It computes until a row
-- passes, which is usually the first. NULL and empty rows pass any arguments, so they do not count.
CREATE FUNCTION _pgg_tables.expect_a_result(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    everything _pgg_tables.row_set;
    first _pgg_tables.shape;
    failure text;
BEGIN
    IF NOT _pgg_tables.ask(job, NULL::boolean, 'SELECT EXISTS (TABLE {target})') THEN
        RETURN;
    ELSIF job.whole THEN
        everything := _pgg_tables.ask(job, everything, $sql$
            SELECT pg_catalog.array_agg(pg_catalog.concat(ROW({s.key}, 0)) ORDER BY {s.key}),
                NULL::int[], pg_catalog.array_agg({s.geom} ORDER BY {s.key}),
                NULL::pg_catalog.text[], NULL::int[],
                pg_catalog.array_agg({s.extra} ORDER BY {s.key})
            FROM {source} s$sql$);
        PERFORM _pgg_tables.compute_rows(job, everything);
        RETURN;
    END IF;
    first := _pgg_tables.ask(job, first, 'SELECT {s.geom}, {s.extra} FROM {source} s
        WHERE _pgg_tables.has_points({s.geom}) LIMIT 1');
    failure := CASE WHEN first.geom IS NOT NULL THEN _pgg_tables.row_failure(job, first) END;
    IF failure IS NULL THEN
        RETURN;
    ELSIF NOT _pgg_tables.ask(job, NULL::boolean, $sql$
        SELECT EXISTS (
            SELECT FROM {source} s WHERE CASE WHEN _pgg_tables.has_points({s.geom})
                THEN _pgg_tables.row_failure({job}, ROW({s.geom}, {s.extra})) IS NULL END)$sql$,
        jsonb_build_object('job', quote_literal(job))
    ) THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('every row of %s fails with these arguments, so %s is left as it is',
                job.source::regclass, job.target::regclass),
            DETAIL = format('The first says: %s.', replace(failure, 'geoms[1]', 'geom')),
            HINT = 'Remove that cause, or change the arguments. '
                'To list every failure, run the call on another target.';
    END IF;
END
$$;
