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
        (tickets, NULL, NULL, NULL, NULL, NULL));
END
$$;

CREATE TYPE _pgg_tables.outcome AS (written bigint, failed bigint);

-- The old rows are gone by now. A row with a message, or with any part that does not fit, fails.
-- `words` narrows the source down, and the caller chooses the planner's settings.
CREATE FUNCTION _pgg_tables.insert_rows(
    job _pgg_tables.table_job, words jsonb, results _pgg_tables.row_set
) RETURNS _pgg_tables.outcome
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET DateStyle = ISO SET IntervalStyle = postgres
AS $$
BEGIN
    IF coalesce(cardinality(results.tickets), 0) = 0 THEN
        RETURN (0::bigint, 0::bigint);
    END IF;
    RETURN _pgg_tables.ask(job, NULL::_pgg_tables.outcome, $sql$
        WITH result AS MATERIALIZED (
            SELECT {key}, hash, part, zoom,
                _pgg_tables.as_stored(geom, {blank}, {keeps type}) AS geom, message
            FROM ROWS FROM (
                pg_catalog.unnest($1::{hashes}[]), pg_catalog.unnest($2), pg_catalog.unnest($3),
                pg_catalog.unnest($4), pg_catalog.unnest($5)
            ) given ({key}, hash, part, geom, message, zoom)
        ),
        failed ({key}) AS (
            INSERT INTO {errors} AS t
            SELECT DISTINCT ON ({key}) {key}, reason
            FROM result, LATERAL (
                SELECT coalesce(message, _pgg_tables.misfit(geom, {blank}))
            ) verdict (reason)
            WHERE reason IS NOT NULL ORDER BY {key}, zoom, part
            RETURNING {t.key}
        ),
        good AS NOT MATERIALIZED (
            SELECT * FROM result r WHERE NOT EXISTS (SELECT FROM failed f WHERE {f is r})
        ),
        hashes AS (
            INSERT INTO {hashes}
            SELECT {key},
                hash OPERATOR(pg_catalog.#) pg_catalog.bit_xor(_pgg_tables.row_hash({t.seed}, geom))
            FROM good t GROUP BY {key}, hash RETURNING 1
        ),
        results AS (
            INSERT INTO {target} ({attributes}, {geom} {and parts})
            SELECT {s.attributes}, t.geom {and t.parts}
            FROM good t JOIN {source} s ON {s is t} AND {s in range}
        )
        SELECT (SELECT pg_catalog.count(*) FROM hashes), (SELECT pg_catalog.count(*) FROM failed)
        $sql$,
        words || jsonb_build_object(
            'f is r', _pgg_tables.same_key(job.keys, 'f.key_%2$s', 'r.key_%2$s'),
            's is t', _pgg_tables.same_key(job.keys, 's.%1$I', 't.key_%2$s')),
        results);
END
$$;

-- Replaces all that an operation that merges has stored. Its parts become the ids, and `members`
-- are subscripts of the tickets.
CREATE FUNCTION _pgg_tables.replace_merged(job _pgg_tables.table_job, results _pgg_tables.row_set)
RETURNS _pgg_tables.outcome
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET DateStyle = ISO SET IntervalStyle = postgres SET extra_float_digits = 3
AS $$
DECLARE
    others _pgg_tables.column[] := ARRAY(
        SELECT c FROM unnest(_pgg_tables.attributes(job)) c WHERE c.name NOT IN ('id', 'members'));
    members _pgg_tables.column := _pgg_tables.named(job.columns, 'members');
BEGIN
    IF results.tickets IS NULL AND _pgg_tables.ask(job, false, 'SELECT EXISTS (TABLE {source})')
    THEN
        RETURN (0::bigint, 0::bigint);
    END IF;
    PERFORM _pgg_tables.run(
        job, 'DELETE FROM {target}; DELETE FROM {hashes}; DELETE FROM {errors}');
    RETURN _pgg_tables.ask(job, NULL::_pgg_tables.outcome, $sql$
        WITH given AS (
            SELECT * FROM pg_catalog.unnest($1::{hashes}[]) WITH ORDINALITY g ({key}, hash, place)
        ),
        result AS (
            SELECT part, zoom, geom, extra::pg_catalog.jsonb FROM ROWS FROM (
                pg_catalog.unnest($2), pg_catalog.unnest($3), pg_catalog.unnest($5),
                pg_catalog.unnest($6)
            ) r (part, geom, zoom, extra)
        ),
        merged AS (
            SELECT part, zoom, pg_catalog.array_agg({member} ORDER BY g.place) AS members
            FROM result, pg_catalog.unnest(
                (extra OPERATOR(pg_catalog.->>) 'members'::pg_catalog.text)::int[]) member (place)
            JOIN given g ON g.place OPERATOR(pg_catalog.=) member.place GROUP BY part, zoom
        ),
        stored AS (
            INSERT INTO {target} (id, members, {geom} {and others} {and parts})
            SELECT t.part, m.members, _pgg_tables.as_stored(t.geom, {blank}, {keeps type})
                {and their values} {and t.parts}
            FROM result t LEFT JOIN merged m ON m.part OPERATOR(pg_catalog.=) t.part
                AND coalesce(m.zoom, 0) OPERATOR(pg_catalog.=) coalesce(t.zoom, 0)
            RETURNING *
        ),
        hashes AS (
            INSERT INTO {hashes} SELECT {key}, hash OPERATOR(pg_catalog.#) {merged hash} FROM given
        )
        SELECT pg_catalog.count(*), 0::bigint FROM given$sql$,
        jsonb_build_object(
            'member', CASE
                WHEN members.base <> 'pg_catalog._text' THEN 'key_1::' || (job.keys[1]).base
                WHEN cardinality(job.keys) = 1 THEN 'pg_catalog.concat(key_1)'
                ELSE format('pg_catalog.concat(ROW(%s))', _pgg_tables.each(job.keys, 'key_%2$s'))
            END,
            'and others', _pgg_tables.each(others, ', %1$I', ''),
            'and their values', _pgg_tables.each(
                others, ', (extra OPERATOR(pg_catalog.->>) %1$L::pg_catalog.text)::%4$s', ''),
            'merged hash', _pgg_tables.merged_hash(job, 'stored')),
        results);
END
$$;

-- The caller holds the range.
CREATE FUNCTION _pgg_tables.store_rows(
    job _pgg_tables.table_job, range _pgg_tables.table_range, checked bigint,
    results _pgg_tables.row_set
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET enable_nestloop = off SET DateStyle = ISO SET IntervalStyle = postgres
AS $$
DECLARE
    removed bigint := 0;
    outcome _pgg_tables.outcome;
BEGIN
    IF job.merges THEN
        outcome := _pgg_tables.replace_merged(job, results);
    ELSE
        removed := _pgg_tables.clear_rows(job, range, results.tickets);
        outcome := _pgg_tables.insert_rows(job, range.words, results);
    END IF;
    IF job.whole AND outcome.failed > 0 THEN
        PERFORM _pgg_tables.refuse('22023', 'a row of the coverage failed: ' || _pgg_tables.ask(
            job, NULL::text, 'SELECT pg_catalog.concat(ROW(t.*)) FROM {errors} t LIMIT 1'));
    END IF;
    PERFORM _pgg_tables.close_range(job, range, checked, outcome.written, outcome.failed, removed);
END
$$;
