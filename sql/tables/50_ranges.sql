-- Starts and ends a run, and shares its key ranges among connections.
--
-- The ranges of stage 0 always cover every possible key. A layer has later stages, each of which
-- waits for those before it. A batch holds its range's row, and an advisory lock that it shares
-- with other batches. Ranges and tables are replaced only while that lock is held alone.

-- The first keys of the advisory locks: 'pggb' and 'pggs' in ASCII. Every version shares them.
CREATE FUNCTION _pgg_tables.batch_lock() RETURNS int
LANGUAGE sql IMMUTABLE
RETURN x'70676762'::int;

CREATE FUNCTION _pgg_tables.setup_lock() RETURNS int
LANGUAGE sql IMMUTABLE
RETURN x'70676773'::int;

CREATE FUNCTION _pgg_tables.lock_out_batches(target oid) RETURNS void
LANGUAGE sql
RETURN pg_advisory_xact_lock(_pgg_tables.batch_lock(), target::int);

-- One connection at a time sets a target up.
CREATE FUNCTION _pgg_tables.lock_setup(schema text, name text, OUT waited boolean)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET quote_all_identifiers = off
AS $$
DECLARE
    place int := hashtext(format('%I.%I', schema, name));
BEGIN
    IF current_setting('transaction_isolation') <> 'read committed' THEN
        PERFORM _pgg_tables.refuse('25000', 'this step needs READ COMMITTED isolation');
    END IF;
    waited := NOT pg_try_advisory_xact_lock(_pgg_tables.setup_lock(), place);
    PERFORM pg_advisory_xact_lock(_pgg_tables.setup_lock(), place);
    -- An advisory lock does not make the server notice tables that were created meanwhile.
    LOCK pg_tables IN ACCESS SHARE MODE;
END
$$;

-- What connections must agree on to share a run. Its upper half is that of the recipe. Transaction
-- numbers mean nothing after a restore, which also changes the OIDs or the server.
CREATE FUNCTION _pgg_tables.signature(job _pgg_tables.table_job) RETURNS bigint
LANGUAGE sql STABLE
RETURN (job).recipe # (x'ffffffff'::bigint & hashtextextended(concat_ws(' ',
    (job).recipe, (job).columns, (job).keys, (job).geom_column, (job).source, (job).errors,
    (job).hashes, (job).staged, (job).seams, (job).barriers, pg_relation_filenode((job).target),
    extract(epoch FROM pg_postmaster_start_time())
), 0));

CREATE FUNCTION _pgg_tables.planned_signature(job _pgg_tables.table_job) RETURNS bigint
LANGUAGE sql
RETURN CASE WHEN (job).ranges IS NOT NULL
    THEN _pgg_tables.ask(
        job, NULL::bigint, 'SELECT signature FROM {ranges} ORDER BY id LIMIT 1') END;

CREATE FUNCTION _pgg_tables.is_planned(job _pgg_tables.table_job) RETURNS boolean
LANGUAGE sql
RETURN _pgg_tables.planned_signature(job) IS NOT DISTINCT FROM (job).signature;

-- As the last run. False if that is not known.
CREATE FUNCTION _pgg_tables.has_same_recipe(job _pgg_tables.table_job) RETURNS boolean
LANGUAGE sql
RETURN _pgg_tables.planned_signature(job) >> 32 IS NOT DISTINCT FROM (job).recipe >> 32;

-- Ids rise with the stages.
CREATE FUNCTION _pgg_tables.add_ranges(
    job _pgg_tables.table_job, stages int[], rows bigint[], cells text[]
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE _pgg_tables.spell(job, $sql$
        INSERT INTO {ranges} (id, signature, checked, written, failed, removed, stage, rows, cell)
        SELECT (SELECT max(id) FROM {ranges}) + row_number() OVER (ORDER BY stage, place),
            $1, 0, 0, 0, 0, stage, rows, cell
        FROM unnest($2, $3, $4) WITH ORDINALITY added (stage, rows, cell, place)$sql$)
    USING job.signature, stages, rows, cells;
END
$$;

-- A range ends after batch_size rows, or after about 4 MB of geometry, which bounds its memory.
-- A cast to text is up to the owner of a key's type, so keys are written by concat.
CREATE FUNCTION _pgg_tables.plan_ranges(job _pgg_tables.table_job, batch_size int) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off
SET DateStyle = ISO SET IntervalStyle = postgres SET extra_float_digits = 3
AS $$
BEGIN
    IF 'stage' <> ALL (_pgg_tables.names(_pgg_tables.columns(job.ranges))) THEN
        PERFORM _pgg_tables.alter_table(
            job, job.ranges, 'ADD stage int NOT NULL DEFAULT 0, ADD cell pg_catalog.text');
    END IF;
    PERFORM _pgg_tables.run(job, $sql$
        WITH old AS (DELETE FROM {ranges} RETURNING id),
        bounds AS (
            SELECT place, ARRAY[{key as text}] AS low, starts
            FROM (
                SELECT {key}, pg_catalog.row_number() OVER w OPERATOR(pg_catalog.-) 1,
                    pg_catalog.lead(false, 1, true) OVER w, size, pg_catalog.sum(size) OVER w
                FROM (
                    SELECT {s.key}, _pgg_tables.bytes({s.geom}) FROM {source} s
                    ORDER BY {s.key} OFFSET 0
                ) sized ({key}, size)
                WINDOW w AS (ORDER BY {key} ROWS UNBOUNDED PRECEDING)
            ) numbered ({key}, place, last, size, total), LATERAL (
                SELECT pg_catalog.mod(place, {batch size}) OPERATOR(pg_catalog.=) 0
                    OR pg_catalog.mod(total, 4194304) OPERATOR(pg_catalog.<) size
            ) verdict (starts)
            WHERE starts OR last
        ),
        starts AS (
            SELECT 0 AS place, NULL AS low
            UNION ALL
            SELECT place, low FROM bounds
            WHERE starts AND place OPERATOR(pg_catalog.>) 0 AND NOT {whole}
        )
        INSERT INTO {ranges}
        SELECT (SELECT coalesce(pg_catalog.max(id), 0) FROM old)
                OPERATOR(pg_catalog.+) pg_catalog.row_number() OVER w,
            low, pg_catalog.lead(low) OVER w,
            coalesce(pg_catalog.lead(place) OVER w,
                (SELECT pg_catalog.max(place) OPERATOR(pg_catalog.+) 1 FROM bounds), 0
            ) OPERATOR(pg_catalog.-) place,
            '{signature}', 0, 0, 0, 0
        FROM starts WINDOW w AS (ORDER BY place)$sql$,
        jsonb_build_object(
            'key as text', _pgg_tables.each(
                job.keys, 'pg_catalog.concat(key_%2$s) COLLATE pg_catalog."default"'),
            'batch size', batch_size, 'whole', job.whole, 'signature', job.signature));
    IF job.layer IS NOT NULL THEN
        PERFORM _pgg_tables.add_ranges(job, '{1}', '{0}', ARRAY[(4::bigint * batch_size)::text]);
    END IF;
END
$$;

-- Checks everything, sets the tables up, and either plans the ranges or joins the connections that
-- are at work on them.
CREATE FUNCTION _pgg_tables.table_start(
    asked _pgg_tables.request, default_schema text, callers_path text, OUT job _pgg_tables.table_job
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    request _pgg_tables.request := _pgg_tables.complete_request(asked);
    place record := _pgg_tables.split_target(request.target, default_schema);
    since bigint := _pgg_tables.transaction();
    waited boolean;
BEGIN
    job := _pgg_tables.new_job(request, callers_path);
    -- A layer's stages build on each other, so none is done twice in one run.
    job.since := CASE WHEN job.layer IS NULL THEN since ELSE 1 END;
    waited := _pgg_tables.lock_setup(place.schema, place.name);
    job := _pgg_tables.table_open(job, place.schema, place.name);
    job.signature := _pgg_tables.signature(job);
    IF NOT _pgg_tables.is_planned(job) THEN
        PERFORM _pgg_tables.lock_out_batches(job.target);
    ELSIF waited OR NOT pg_try_advisory_xact_lock(_pgg_tables.batch_lock(), job.target::int) THEN
        IF EXISTS (SELECT _pgg_tables.table_ranges(job)) THEN
            RETURN;
        END IF;
        PERFORM _pgg_tables.lock_out_batches(job.target);
    END IF;
    PERFORM _pgg_tables.plan_ranges(job, request.batch_size);
    IF job.min_zoom IS NOT NULL THEN
        PERFORM _pgg_tables.create_tile_function(job);
    END IF;
END
$$;

-- It does not pin its search_path, because it reads the caller's.
CREATE FUNCTION _pgg_tables.prepare(request _pgg_tables.request) RETURNS _pgg_tables.table_job
LANGUAGE sql
RETURN _pgg_tables.table_start(
    request, current_schema()::text COLLATE "default", current_setting('search_path'));

-- Every step begins here. It keeps the ranges and tables as they are until the transaction ends.
CREATE FUNCTION _pgg_tables.table_enter(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF current_setting('transaction_isolation') <> 'read committed' THEN
        PERFORM _pgg_tables.refuse('25000', 'this step needs READ COMMITTED isolation');
    END IF;
    PERFORM pg_advisory_xact_lock_shared(_pgg_tables.batch_lock(), job.target::int);
    -- NULL for a table that is gone. Unlike a query of the catalog, it needs no plan in each batch.
    IF num_nulls(
        pg_table_is_visible(job.source), pg_table_is_visible(job.target),
        pg_table_is_visible(job.errors), pg_table_is_visible(job.hashes),
        pg_table_is_visible(job.ranges)
    ) > 0 THEN
        PERFORM _pgg_tables.refuse(
            '42P01', 'the source, the target or one of its tables was dropped during the run');
    ELSIF NOT _pgg_tables.is_planned(job) THEN
        PERFORM _pgg_tables.refuse('55000',
            format('a later call has taken over %s', job.target::regclass),
            'Connections that share a target must give the same source and arguments.');
    END IF;
END
$$;

-- SQL for the ranges that may be worked on: those of the first stage that is not done.
CREATE FUNCTION _pgg_tables.open_ranges() RETURNS text
LANGUAGE sql IMMUTABLE
RETURN 'SELECT id FROM {ranges}
    WHERE checked OPERATOR(pg_catalog.<) {since} AND stage OPERATOR(pg_catalog.=) (
        SELECT stage FROM {ranges} WHERE checked OPERATOR(pg_catalog.<) {since}
        ORDER BY checked, id LIMIT 1)';

CREATE FUNCTION _pgg_tables.table_ranges(job _pgg_tables.table_job) RETURNS SETOF bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    PERFORM _pgg_tables.table_enter(job);
    RETURN QUERY SELECT unnest(_pgg_tables.ask(
        job, NULL::bigint[], 'SELECT ARRAY(' || _pgg_tables.open_ranges() || ' ORDER BY id)'));
END
$$;

-- Locks a range that is not done. If all are taken it waits for one, since its connection may die,
-- and that one may then be done. It never holds two, which could deadlock.
CREATE FUNCTION _pgg_tables.table_claim(job _pgg_tables.table_job) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    next text := _pgg_tables.open_ranges() || ' ORDER BY checked, id LIMIT 1';
BEGIN
    PERFORM _pgg_tables.table_enter(job);
    RETURN coalesce(
        _pgg_tables.ask(job, NULL::bigint, next || ' FOR UPDATE SKIP LOCKED'),
        _pgg_tables.ask(job, NULL::bigint,
            'SELECT id FROM {ranges} WHERE id OPERATOR(pg_catalog.=) (' || next || ') FOR UPDATE'));
END
$$;

CREATE TYPE _pgg_tables.progress AS (
    ranges bigint, ranges_done bigint, rows bigint, rows_read bigint, rows_done bigint,
    written bigint, failed bigint, removed bigint
);

-- A row of a layer is done with its cell, and stays in the errors table while that is as it was.
CREATE FUNCTION _pgg_tables.table_progress(
    job _pgg_tables.table_job, OUT progress _pgg_tables.progress
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE _pgg_tables.spell(job, $sql$
        SELECT count(*), count(done.id), sum(r.rows) FILTER (WHERE r.stage = 0),
            coalesce(sum(done.rows) FILTER (WHERE r.stage = 0), 0),
            coalesce(sum(done.rows) FILTER (WHERE (r.stage > 0) = $1), 0),
            coalesce(sum(done.written), 0),
            CASE WHEN $1 THEN (SELECT count(*) FROM {errors})
                ELSE coalesce(sum(done.failed), 0) END,
            coalesce(sum(done.removed), 0)
        FROM {ranges} r LEFT JOIN LATERAL (SELECT r.*) done ON r.checked >= {since}$sql$)
    INTO progress USING job.layer IS NOT NULL;
    IF progress.ranges_done = progress.ranges THEN
        progress.rows_done := progress.rows;
    END IF;
END
$$;

-- The spatial index comes last, because building it is several times faster than filling it.
CREATE FUNCTION _pgg_tables.table_finish(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    PERFORM _pgg_tables.lock_setup(n.nspname, c.relname)
    FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE c.oid = job.target;
    PERFORM _pgg_tables.table_enter(job);
    -- Only a commit that wrote something waits for the disk, and so for the batches before it.
    -- It comes before the index, whose lock a batch that holds this range may be waiting for.
    PERFORM _pgg_tables.run(job, 'UPDATE {ranges} SET rows = rows
        WHERE id OPERATOR(pg_catalog.=) (SELECT pg_catalog.min(id) FROM {ranges})');
    IF NOT EXISTS (
        SELECT FROM pg_index i
        JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[0]
        JOIN pg_class c ON c.oid = i.indexrelid JOIN pg_am m ON m.oid = c.relam
        WHERE i.indrelid = job.target AND a.attname = job.geom_column AND m.amname = 'gist'
            AND i.indisvalid AND i.indpred IS NULL
    ) THEN
        PERFORM _pgg_tables.run(
            job, 'CREATE INDEX ON {target} USING gist ({geom}); ANALYZE {target}');
    END IF;
END
$$;
