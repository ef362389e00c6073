-- A procedure that commits cannot set its search_path, so these bodies qualify every name, and
-- leave all work to functions.

-- COMMIT always fails in a block with an exception handler, but the server gives another reason
-- where it would fail anyway.
CREATE PROCEDURE _pgg_tables.commit_refusal(INOUT reason text)
LANGUAGE plpgsql
AS $$
BEGIN
    COMMIT;
EXCEPTION WHEN invalid_transaction_termination THEN
    reason := SQLERRM;
END
$$;

-- A failure is a SQLSTATE, a message, a hint and a detail. The public procedure raises it, so that
-- the error has no private context.
CREATE FUNCTION _pgg_tables.transaction_failure(procedure text, refusal text) RETURNS text[]
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    in_a_function text;
BEGIN
    CALL _pgg_tables.commit_refusal(in_a_function);
    RETURN CASE WHEN refusal = in_a_function THEN ARRAY[
        '25001', format('%s cannot run inside a transaction block', procedure),
        'It commits batch by batch. Send the CALL on its own, with autocommit on.'] END;
END
$$;

-- What the context says of a user's trigger or function moves to the detail. That is all before
-- the mark of `spell`, unless private code comes first. A cancel can strike anywhere.
CREATE FUNCTION _pgg_tables.failure(code text, message text, hint text, detail text, context text)
RETURNS text[]
LANGUAGE sql STABLE
RETURN ARRAY[code, message, nullif(hint, ''), nullif(btrim(concat_ws(E'\n', detail, CASE
    WHEN code <> '57014' AND split_part(context, '_pgg', 1) LIKE '%/* '
        THEN regexp_replace(split_part(context, '_pgg', 1), '[^\n]*$', '')
END), E'\n'), '')];

-- Reports each tenth of the ranges if there is news, and otherwise every 30 seconds.
CREATE FUNCTION _pgg_tables.table_report(
    job _pgg_tables.table_job, INOUT batches_to_go bigint, INOUT reported timestamptz,
    INOUT said text
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    is_recent boolean := clock_timestamp() < reported + interval '30 s';
    progress record;
    news text;
BEGIN
    batches_to_go := batches_to_go - 1;
    IF batches_to_go > 0 AND is_recent THEN
        RETURN;
    END IF;
    progress := _pgg_tables.table_progress(job);
    batches_to_go := progress.ranges / 10;
    -- A layer is read before any row is done.
    news := CASE WHEN progress.rows_done = 0 AND progress.rows_read > 0
        THEN format('%s of %s rows read', progress.rows_read, progress.rows)
        ELSE format('%s of %s rows', progress.rows_done, progress.rows) END;
    IF progress.ranges_done < progress.ranges AND (news = said AND is_recent) IS NOT TRUE THEN
        RAISE NOTICE '%: %', job.target::regclass, news;
        reported := clock_timestamp();
        said := news;
    END IF;
END
$$;

CREATE FUNCTION _pgg_tables.table_summarize(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    progress record := _pgg_tables.table_progress(job);
BEGIN
    RAISE NOTICE '%: % rows done, % written, % failed, % removed', job.target::regclass,
        progress.rows, progress.written, progress.failed, progress.removed;
    IF progress.failed > 0 THEN
        RAISE WARNING '% of % rows failed: see %',
            progress.failed, progress.rows, job.errors::regclass;
    END IF;
END
$$;

-- Works until every range is done, by this connection or by others. A client has its job prepared.
-- A COMMIT cannot be inside a block that catches errors, so each turn of the loop is one step.
CREATE PROCEDURE _pgg_tables.table_work(
    INOUT failure text[], job _pgg_tables.table_job, request _pgg_tables.request = NULL
)
LANGUAGE plpgsql
AS $$
DECLARE
    refusal pg_catalog.text;
    ranges_left boolean := true;
    finished boolean := false;
    batches_to_go bigint;
    reported pg_catalog.timestamptz;
    said pg_catalog.text;
    hint pg_catalog.text;
    detail pg_catalog.text;
    context pg_catalog.text;
BEGIN
    CALL _pgg_tables.commit_refusal(refusal);
    failure := _pgg_tables.transaction_failure(request.procedure, refusal);
    WHILE failure IS NULL AND NOT finished LOOP
        COMMIT;
        SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
        BEGIN
            IF job.target IS NULL THEN
                job := _pgg_tables.prepare(request);
            ELSIF ranges_left THEN
                ranges_left := _pgg_tables.table_batch(job);
                SELECT * INTO batches_to_go, reported, said
                FROM _pgg_tables.table_report(job, batches_to_go, reported, said);
                -- A batch that a crash takes back is done again. The last commit waits for all.
                SET LOCAL synchronous_commit = off;
            ELSE
                PERFORM _pgg_tables.table_finish(job);
                PERFORM _pgg_tables.table_summarize(job);
                finished := true;
            END IF;
        EXCEPTION WHEN OTHERS OR query_canceled THEN
            GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT, detail = PG_EXCEPTION_DETAIL,
                context = PG_EXCEPTION_CONTEXT;
            failure := _pgg_tables.failure(SQLSTATE, SQLERRM, hint, detail, context);
        END;
    END LOOP;
    IF finished THEN
        COMMIT;
    END IF;
END
$$;
