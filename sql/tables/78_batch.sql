-- One range's work in the server.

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
    IF job.returns_set OR job.whole OR num_nonnulls(job.projection, job.extra) > 0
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
                    SELECT {s.key}, {s.attributes}, {s.hash}, {call}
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

-- Does all of a layer's range but the computing of a cell. False if that is still needed.
CREATE FUNCTION _pgg_tables.settle_range(job _pgg_tables.table_job, range _pgg_tables.table_range)
RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF range.stage = 0 THEN
        PERFORM _pgg_tables.stage_rows(job, range, job.since);
        RETURN true;
    ELSIF range.stage = 1 THEN
        PERFORM _pgg_tables.plan_cells(job, range.cell::bigint);
    ELSIF NOT _pgg_tables.is_fresh_cell(job, range.cell::_pgg_tables.cell) THEN
        RETURN false;
    END IF;
    PERFORM _pgg_tables.close_range(job, range, job.since, 0, 0, 0);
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
    input _pgg_tables.cell_input;
BEGIN
    IF range.id IS NULL THEN
        RETURN claimed IS NOT NULL;
    ELSIF job.layer IS NOT NULL THEN
        IF NOT _pgg_tables.settle_range(job, range) THEN
            input := _pgg_tables.read_cell(job, range.cell::_pgg_tables.cell);
            PERFORM _pgg_tables.store_cell(
                job, range, input.signature, _pgg_tables.compute_cell(input));
        END IF;
    ELSIF NOT _pgg_tables.fill_range(job, range, checked) THEN
        PERFORM _pgg_tables.store_rows(
            job, range, checked, _pgg_tables.compute_rows(job, _pgg_tables.stale_rows(job, range)));
    END IF;
    RETURN true;
END
$$;
