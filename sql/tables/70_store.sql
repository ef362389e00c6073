-- Stores one range's results, whether this server computed them or a client did.

-- Deletes what the range holds of the tickets' rows and of rows that have left the source, and
-- counts the latter.
CREATE FUNCTION _pgg_tables.clear_rows(
    job _pgg_tables.table_job, range _pgg_tables.table_range, tickets text[]
) RETURNS bigint
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF NOT _pgg_tables.is_occupied(job, range) THEN
        RETURN 0;
    END IF;
    RETURN _pgg_tables.ask(job, NULL::bigint, $sql$
        WITH present ({key}) AS (SELECT {s.key} FROM {source} s WHERE {s in range}),
        kept AS (TABLE present EXCEPT SELECT {key} FROM pg_catalog.unnest($1::{hashes}[])),
        hashes AS (
            DELETE FROM {hashes} h
            WHERE {h in range} AND NOT EXISTS (SELECT FROM kept WHERE {h is kept})
        ),
        errors AS (
            DELETE FROM {errors} t
            WHERE {t in range} AND NOT EXISTS (SELECT FROM kept WHERE {t is kept})
            RETURNING {t.key}
        ),
        results AS (
            DELETE FROM {target} t
            WHERE {t in range} AND NOT EXISTS (SELECT FROM kept WHERE {t is kept})
            RETURNING {t.key}
        )
        SELECT pg_catalog.count(*)
        FROM (TABLE results UNION ALL TABLE errors EXCEPT TABLE present) gone$sql$,
        range.words || jsonb_build_object(
            'h is kept', _pgg_tables.same_key(job.keys, 'h.key_%2$s', 'kept.key_%2$s'),
            't is kept', _pgg_tables.same_key(job.keys, 't.%1$I', 'kept.key_%2$s')),
        (tickets, NULL, NULL, NULL));
END
$$;

CREATE TYPE _pgg_tables.outcome AS (written bigint, failed bigint);

-- The caller holds the range. A row with a message, or with any part that does not fit, fails.
CREATE FUNCTION _pgg_tables.store_rows(
    job _pgg_tables.table_job, range _pgg_tables.table_range, checked bigint,
    results _pgg_tables.row_set
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET enable_nestloop = off SET DateStyle = ISO SET IntervalStyle = postgres
AS $$
DECLARE
    removed bigint := _pgg_tables.clear_rows(job, range, results.tickets);
    outcome _pgg_tables.outcome := (0, 0);
BEGIN
    IF cardinality(results.tickets) > 0 THEN
        outcome := _pgg_tables.ask(job, outcome, $sql$
            WITH result AS MATERIALIZED (
                SELECT {key}, hash, part OPERATOR(pg_catalog.+) {part offset} AS part,
                    _pgg_tables.as_stored(geom, {blank}, {keeps type}) AS geom, message
                FROM ROWS FROM (
                    pg_catalog.unnest($1::{hashes}[]), pg_catalog.unnest($2), pg_catalog.unnest($3),
                    pg_catalog.unnest($4)
                ) given ({key}, hash, part, geom, message)
            ),
            failed ({key}) AS (
                INSERT INTO {errors} AS t
                SELECT DISTINCT ON ({key}) {key}, reason
                FROM result, LATERAL (
                    SELECT coalesce(message, _pgg_tables.misfit(geom, {blank}))
                ) verdict (reason)
                WHERE reason IS NOT NULL ORDER BY {key}, part
                RETURNING {t.key}
            ),
            good AS NOT MATERIALIZED (
                SELECT * FROM result r WHERE NOT EXISTS (SELECT FROM failed f WHERE {f is r})
            ),
            hashes AS (
                INSERT INTO {hashes}
                SELECT {key},
                    hash OPERATOR(pg_catalog.#) pg_catalog.bit_xor(_pgg_tables.row_hash(part, geom))
                FROM good GROUP BY {key}, hash RETURNING 1
            ),
            results AS (
                INSERT INTO {target} ({attributes}, {geom} {and part})
                SELECT {s.attributes}, r.geom {and r.part}
                FROM good r JOIN {source} s ON {s is r} AND {s in range}
            )
            SELECT (SELECT pg_catalog.count(*) FROM hashes),
                (SELECT pg_catalog.count(*) FROM failed)
            $sql$,
            range.words || jsonb_build_object(
                'part offset', coalesce(job.min_zoom - 1, 0),
                'and part', coalesce(', ' || job.part_column, ''),
                'and r.part', CASE WHEN job.returns_set THEN ', r.part' ELSE '' END,
                'f is r', _pgg_tables.same_key(job.keys, 'f.key_%2$s', 'r.key_%2$s'),
                's is r', _pgg_tables.same_key(job.keys, 's.%1$I', 'r.key_%2$s')),
            results);
    END IF;
    IF job.whole AND outcome.failed > 0 THEN
        PERFORM _pgg_tables.refuse('22023', 'a row of the coverage failed: ' || _pgg_tables.ask(
            job, NULL::text, 'SELECT pg_catalog.concat(ROW(t.*)) FROM {errors} t LIMIT 1'));
    END IF;
    PERFORM _pgg_tables.close_range(job, range, checked, outcome.written, outcome.failed, removed);
END
$$;

-- The two steps of a client that computes. It holds no lock between them.

-- A row whose curves cannot be linearized has a message, as it would from the operation.
CREATE FUNCTION _pgg_tables.table_read(
    job _pgg_tables.table_job, range_id bigint, OUT ticket text, OUT ewkb bytea, OUT message text
) RETURNS SETOF record
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    range _pgg_tables.table_range;
    stale _pgg_tables.row_set;
    geom _pgg_tables.shape.geom%TYPE;
BEGIN
    PERFORM _pgg_tables.table_enter(job);
    range := _pgg_tables.open_range(job, range_id, false);
    IF range.id IS NOT NULL THEN
        stale := _pgg_tables.stale_rows(job, range);
    END IF;
    FOR ticket, geom IN SELECT * FROM unnest(stale.tickets, stale.geoms) LOOP
        BEGIN
            ewkb := _pgg_tables.ewkb(geom);
            message := NULL;
        EXCEPTION WHEN data_exception OR program_limit_exceeded OR internal_error OR out_of_memory
        THEN
            ewkb := NULL;
            message := SQLERRM;
        END;
        RETURN NEXT;
    END LOOP;
END
$$;

-- False, with nothing stored, if the range is done already or was planned again.
CREATE FUNCTION _pgg_tables.table_store(
    job _pgg_tables.table_job, range_id bigint,
    tickets text[], parts int[], ewkbs bytea[], messages text[]
) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    range _pgg_tables.table_range;
BEGIN
    PERFORM _pgg_tables.table_enter(job);
    range := _pgg_tables.open_range(job, range_id, true);
    IF range.id IS NOT NULL THEN
        PERFORM _pgg_tables.store_rows(job, range, job.since,
            (tickets, parts, _pgg_tables.geometries(ewkbs, job.srid), messages));
    END IF;
    RETURN range.id IS NOT NULL;
END
$$;
