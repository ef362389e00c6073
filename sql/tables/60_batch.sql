-- One range's work: finding its stale rows, and computing them.
--
-- A ticket is a key and the hash of the geometry that was read, as text of the hashes table's type.
-- The planner settings stand in for statistics, which lag behind a table that is being filled.

CREATE TYPE _pgg_tables.bounds AS (id bigint, low text[], high text[]);
-- The words say that a row is in it: of the source `s`, the target or errors `t`, and hashes `h`.
CREATE TYPE _pgg_tables.table_range AS (id bigint, words jsonb);

-- Its id is NULL if it is done, or if the ranges were planned again.
CREATE FUNCTION _pgg_tables.open_range(job _pgg_tables.table_job, range_id bigint, locked boolean)
RETURNS _pgg_tables.table_range
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    bounds _pgg_tables.bounds := _pgg_tables.ask(job, NULL::_pgg_tables.bounds, $sql$
        SELECT id, low, high FROM {ranges}
        WHERE id OPERATOR(pg_catalog.=) {id} AND checked OPERATOR(pg_catalog.<) {since} {lock}$sql$,
        jsonb_build_object(
            'id', quote_nullable(range_id),
            'lock', CASE WHEN locked THEN 'FOR UPDATE' ELSE '' END));
BEGIN
    RETURN (bounds.id, jsonb_build_object(
        's in range', _pgg_tables.within(job.keys, 's.%1$I', bounds.low, bounds.high),
        't in range', _pgg_tables.within(job.keys, 't.%1$I', bounds.low, bounds.high),
        'h in range', _pgg_tables.within(job.keys, 'h.key_%2$s', bounds.low, bounds.high)));
END
$$;

CREATE FUNCTION _pgg_tables.close_range(
    job _pgg_tables.table_job, range _pgg_tables.table_range, checked bigint,
    written bigint, failed bigint, removed bigint
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    PERFORM _pgg_tables.run(job, $sql$
        UPDATE {ranges} SET checked = {checked}, failed = {failed},
            written = written OPERATOR(pg_catalog.+) {written},
            removed = removed OPERATOR(pg_catalog.+) {removed}
        WHERE id OPERATOR(pg_catalog.=) {id}$sql$,
        jsonb_build_object('id', range.id, 'checked', checked, 'written', written,
            'failed', failed, 'removed', removed));
END
$$;

-- Whether an earlier run left anything in the range.
CREATE FUNCTION _pgg_tables.is_occupied(job _pgg_tables.table_job, range _pgg_tables.table_range)
RETURNS boolean
LANGUAGE sql
RETURN _pgg_tables.ask(job, NULL::boolean, $sql$
    SELECT EXISTS (SELECT FROM {target} t WHERE {t in range})
        OR EXISTS (SELECT FROM {errors} t WHERE {t in range})
        OR EXISTS (SELECT FROM {hashes} h WHERE {h in range})$sql$,
    (range).words);

-- A row is fresh if the target has it as it was stored, with the source's attributes, made of the
-- same geometry by the same recipe. A failed row never is. A coverage is fresh or stale as a whole.
CREATE FUNCTION _pgg_tables.stale_rows(job _pgg_tables.table_job, range _pgg_tables.table_range)
RETURNS _pgg_tables.row_set
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET enable_nestloop = off
SET DateStyle = ISO SET IntervalStyle = postgres SET extra_float_digits = 3
AS $$
DECLARE
    attributes _pgg_tables.column[] := _pgg_tables.attributes(job);
    is_stale text := CASE WHEN job.whole
        THEN '(SELECT pg_catalog.count(*) FROM fresh) OPERATOR(pg_catalog.<) greatest(
            (SELECT pg_catalog.count(*) FROM present), (SELECT pg_catalog.count(*) FROM {hashes}))'
        ELSE 'NOT EXISTS (SELECT FROM fresh h WHERE {h is p})' END;
BEGIN
    RETURN _pgg_tables.ask(job, NULL::_pgg_tables.row_set, $sql$
        WITH present ({key}, {numbered attributes}, hash, geom) AS MATERIALIZED (
            SELECT {s.key}, {s.attributes}, _pgg_tables.row_hash({recipe}, {s.geom}), {s.geom}
            FROM {source} s WHERE {s in range}
        ),
        kept AS (
            SELECT {p.key}, p.hash OPERATOR(pg_catalog.#)
                pg_catalog.bit_xor(_pgg_tables.row_hash({t.part}, t.{geom})) AS hash
            FROM present p JOIN {target} t ON {t is p} AND {t in range}
                AND pg_catalog.record_image_eq(ROW({p.attributes}), ROW({t.attributes}))
            GROUP BY {p.key}, p.hash
        ),
        fresh AS (
            SELECT p.* FROM kept p
            JOIN {hashes} h ON {h is p} AND {h in range} AND h.hash OPERATOR(pg_catalog.=) p.hash
        )
        SELECT pg_catalog.array_agg(pg_catalog.concat(ticket)), NULL::int[],
            pg_catalog.array_agg(geom), NULL::pg_catalog.text[]
        FROM (
            SELECT ROW({p.key}, p.hash), p.geom FROM present p WHERE $sql$ || is_stale || $sql$
            ORDER BY {p.key}
        ) stale (ticket, geom)$sql$,
        range.words || jsonb_build_object(
            'numbered attributes', _pgg_tables.each(attributes, 'attribute_%2$s'),
            'p.attributes', _pgg_tables.each(attributes, 'p.attribute_%2$s::%4$s'),
            't.attributes', _pgg_tables.each(attributes, 't.%1$I::%4$s'),
            'p.key', _pgg_tables.each(job.keys, 'p.key_%2$s'),
            't.part', coalesce('t.' || job.part_column, '1'),
            't is p', _pgg_tables.same_key(job.keys, 't.%1$I', 'p.key_%2$s'),
            'h is p', _pgg_tables.same_key(job.keys, 'h.key_%2$s', 'p.key_%2$s')));
END
$$;

-- One entry for each part of each result, or for each failure. A cursor is read row by row, and
-- opened again after a failure, so no row is computed twice.
CREATE FUNCTION _pgg_tables.compute_rows(job _pgg_tables.table_job, given _pgg_tables.row_set)
RETURNS _pgg_tables.row_set
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off
AS $$
DECLARE
    query text := format('SELECT %s FROM unnest($1) input (geom)', job.call);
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
    messages text[];
BEGIN
    IF NOT job.returns_set THEN
        tickets := stale;
    END IF;
    WHILE done < total LOOP
        BEGIN
            OPEN results NO SCROLL FOR EXECUTE query USING inputs[done + 1:];
            WHILE done < total AND NOT job.returns_set LOOP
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
            used := CASE WHEN job.returns_set THEN used + 1 ELSE done END;
            tickets[used] := stale[done];
            parts[used] := 1;
            geoms[used] := NULL;
            messages := coalesce(messages, '{NULL}');  -- It must start at 1, like the others.
            messages[used] := SQLERRM;
        END;
    END LOOP;
    IF NOT job.returns_set THEN
        parts := array_fill(1, ARRAY[coalesce(total, 0)]);
    END IF;
    RETURN (tickets, parts, geoms, messages);
END
$$;

-- As in (id)=(7).
CREATE FUNCTION _pgg_tables.ticket_key(job _pgg_tables.table_job, ticket text) RETURNS text
LANGUAGE sql STABLE
RETURN '(' || _pgg_tables.each((job).keys, '%1$I') || ')='
    || regexp_replace(ticket, ',[^,]*$', ')');

-- A failure ends the run. It names positions in an array, which the detail turns into keys.
CREATE FUNCTION _pgg_tables.compute_coverage(job _pgg_tables.table_job, given _pgg_tables.row_set)
RETURNS _pgg_tables.row_set
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off
AS $$
DECLARE
    geoms _pgg_tables.row_set.geoms%TYPE;
    hint text;
    keys text;
BEGIN
    EXECUTE format('SELECT %s FROM (SELECT $1) input (geom)', job.call)
    INTO geoms USING given.geoms;
    RETURN (given.tickets, array_fill(1, ARRAY[coalesce(cardinality(given.tickets), 0)]), geoms,
        NULL::text[]);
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

-- The message that a row with this geometry would get, or NULL if it would be stored.
CREATE FUNCTION _pgg_tables.row_failure(job _pgg_tables.table_job, input _pgg_tables.shape)
RETURNS text
LANGUAGE plpgsql COST 100000 SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    blank _pgg_tables.shape.geom%TYPE := job.blank;
    done _pgg_tables.row_set := _pgg_tables.compute_rows(
        job, ('{""}', NULL, ARRAY[input.geom], NULL));
BEGIN
    RETURN coalesce(done.messages[1], (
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
                NULL::pg_catalog.text[]
            FROM {source} s$sql$);
        PERFORM _pgg_tables.compute_coverage(job, everything);
        RETURN;
    END IF;
    first := _pgg_tables.ask(job, first,
        'SELECT {s.geom} FROM {source} s WHERE _pgg_tables.has_points({s.geom}) LIMIT 1');
    failure := _pgg_tables.row_failure(job, first);
    IF failure IS NULL THEN
        RETURN;
    ELSIF NOT _pgg_tables.ask(job, NULL::boolean, $sql$
        SELECT EXISTS (
            SELECT FROM {source} s WHERE CASE WHEN _pgg_tables.has_points({s.geom})
                THEN _pgg_tables.row_failure({job}, ROW({s.geom})) IS NULL END)$sql$,
        jsonb_build_object('job', quote_literal(job))
    ) THEN
        RAISE invalid_parameter_value USING
            MESSAGE = format('every row of %s fails with these arguments, so %s is left as it is',
                job.source::regclass, job.target::regclass),
            DETAIL = format('The first says: %s.', failure),
            HINT = 'Remove that cause, or change the arguments. '
                'To list every failure, run the call on another target.';
    END IF;
END
$$;

-- The three steps in one statement, for a first run in which no row fails. On small geometries
-- that halves the overhead. False, with nothing done, if the range needs the steps.
CREATE FUNCTION _pgg_tables.fill_range(
    job _pgg_tables.table_job, range _pgg_tables.table_range, checked bigint
) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off
AS $$
DECLARE
    written bigint;
BEGIN
    IF job.returns_set OR job.whole
        -- A failure wastes the attempt, and failures come in numbers.
        OR _pgg_tables.ask(
            job, NULL::bigint, 'SELECT failed FROM {ranges} ORDER BY checked DESC LIMIT 1') > 0
        OR _pgg_tables.is_occupied(job, range)
    THEN
        RETURN false;
    END IF;
    BEGIN
        written := _pgg_tables.ask(job, written, $sql$
            WITH done AS MATERIALIZED (
                SELECT {key}, {numbered attributes}, hash,
                    _pgg_tables.as_stored(geom, {blank}, {keeps type}) AS geom
                FROM (
                    SELECT {s.key}, {s.attributes},
                        _pgg_tables.row_hash({recipe}, input.geom), {call}
                    FROM {source} s, LATERAL (SELECT {s.geom}) input (geom)
                    WHERE {s in range} OFFSET 0
                ) computed ({key}, {numbered attributes}, hash, geom)
            ),
            hashes AS (
                INSERT INTO {hashes}
                SELECT {key}, hash OPERATOR(pg_catalog.#) _pgg_tables.row_hash(1, geom) FROM done
            ),
            results AS (
                INSERT INTO {target} ({attributes}, {geom})
                SELECT {numbered attributes}, geom FROM done
            )
            SELECT pg_catalog.count(*) FROM done$sql$,
            range.words || jsonb_build_object('numbered attributes',
                _pgg_tables.each(_pgg_tables.attributes(job), 'attribute_%2$s')));
    EXCEPTION WHEN data_exception OR program_limit_exceeded OR internal_error OR out_of_memory THEN
        RETURN false;
    END;
    PERFORM _pgg_tables.close_range(job, range, checked, written, 0, 0);
    RETURN true;
END
$$;

-- Does one range, or waits for another connection to do it. False if none is left.
CREATE FUNCTION _pgg_tables.table_batch(job _pgg_tables.table_job) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    claimed bigint := _pgg_tables.table_claim(job);
    range _pgg_tables.table_range := _pgg_tables.open_range(job, claimed, false);
    -- Taken before the source is read: every call that began earlier may count on this batch.
    checked bigint := _pgg_tables.transaction();
    work _pgg_tables.row_set;
BEGIN
    IF range.id IS NULL THEN
        RETURN claimed IS NOT NULL;
    ELSIF _pgg_tables.fill_range(job, range, checked) THEN
        RETURN true;
    END IF;
    work := _pgg_tables.stale_rows(job, range);
    work := CASE WHEN job.whole THEN _pgg_tables.compute_coverage(job, work)
        ELSE _pgg_tables.compute_rows(job, work) END;
    PERFORM _pgg_tables.store_rows(job, range, checked, work);
    RETURN true;
END
$$;
