-- Opens and closes a range, and finds its stale rows.
--
-- A ticket is a key and the hash of the geometry that was read, as text of the hashes table's type.
-- The planner settings stand in for statistics, which lag behind a table that is being filled.

CREATE TYPE _pgg_tables.bounds AS (id bigint, low text[], high text[], stage int, cell text);
-- The words say that a row is in it: of the source `s`, the target or errors `t`, and hashes `h`.
CREATE TYPE _pgg_tables.table_range AS (id bigint, words jsonb, stage int, cell text);

-- Its id is NULL if it is done, or if the ranges were planned again.
CREATE FUNCTION _pgg_tables.open_range(job _pgg_tables.table_job, range_id bigint, locked boolean)
RETURNS _pgg_tables.table_range
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    bounds _pgg_tables.bounds := _pgg_tables.ask(job, NULL::_pgg_tables.bounds, $sql$
        SELECT id, low, high, stage, cell FROM {ranges}
        WHERE id OPERATOR(pg_catalog.=) {id} AND checked OPERATOR(pg_catalog.<) {since} {lock}$sql$,
        jsonb_build_object(
            'id', quote_nullable(range_id),
            'lock', CASE WHEN locked THEN 'FOR UPDATE' ELSE '' END));
BEGIN
    RETURN (bounds.id, jsonb_build_object(
        's in range', _pgg_tables.within(job.keys, 's.%1$I', bounds.low, bounds.high),
        't in range', _pgg_tables.within(job.keys, 't.%1$I', bounds.low, bounds.high),
        'h in range', _pgg_tables.within(job.keys, 'h.key_%2$s', bounds.low, bounds.high)
    ), bounds.stage, bounds.cell);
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

-- SQL for a hash of all that an operation that merges has stored.
CREATE FUNCTION _pgg_tables.merged_hash(job _pgg_tables.table_job, relation text) RETURNS text
LANGUAGE sql STABLE
RETURN format($sql$(SELECT coalesce(pg_catalog.bit_xor(_pgg_tables.row_hash(
        pg_catalog.hashtextextended(pg_catalog.concat(ROW(%s)) COLLATE pg_catalog."C", 0), %s)), 0)
    FROM %s t)$sql$,
    _pgg_tables.each(_pgg_tables.attributes(job) || _pgg_tables.part_columns(job), 't.%1$I'),
    _pgg_tables.as_geometry(format('t.%I', (job).geom_column)), relation);

-- A row is fresh if the target has it as it was stored, with the source's attributes, made of the
-- same geometry by the same recipe. A failed row never is, nor one that its layer has not staged.
-- A table that is taken whole is fresh or stale as a whole.
CREATE FUNCTION _pgg_tables.stale_rows(job _pgg_tables.table_job, range _pgg_tables.table_range)
RETURNS _pgg_tables.row_set
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET enable_nestloop = off
SET DateStyle = ISO SET IntervalStyle = postgres SET extra_float_digits = 3
AS $$
DECLARE
    attributes _pgg_tables.column[] := CASE WHEN job.merges THEN job.keys
        ELSE _pgg_tables.attributes(job) END;
    kept text := CASE WHEN job.merges
        THEN 'SELECT {p.key}, p.hash OPERATOR(pg_catalog.#) {merged hash} AS hash FROM present p'
        ELSE 'SELECT {p.key}, p.hash OPERATOR(pg_catalog.#)
                pg_catalog.bit_xor(_pgg_tables.row_hash({t.seed}, {t.geom})) AS hash
            FROM present p JOIN {target} t ON {t is p} AND {t in range}
                AND pg_catalog.record_image_eq(ROW({p.attributes}), ROW({t.attributes})) '
            || CASE WHEN job.layer IS NULL THEN '' ELSE 'JOIN {staged} h
                ON {h is p} AND {h in range} AND h.hash OPERATOR(pg_catalog.=) p.hash ' END
            || 'GROUP BY {p.key}, p.hash' END;
    is_stale text := CASE WHEN job.whole
        THEN '(SELECT pg_catalog.count(*) FROM fresh) OPERATOR(pg_catalog.<) greatest(
            (SELECT pg_catalog.count(*) FROM present), (SELECT pg_catalog.count(*) FROM {hashes}))'
        ELSE 'NOT EXISTS (SELECT FROM fresh h WHERE {h is p})' END;
BEGIN
    RETURN _pgg_tables.ask(job, NULL::_pgg_tables.row_set, $sql$
        WITH present ({key}, {numbered attributes}, hash, geom, extra) AS MATERIALIZED (
            SELECT {s.key}, {s.attributes}, {s.hash}, {s.geom}, {s.extra}
            FROM {source} s WHERE {s in range}
        ),
        kept AS ($sql$ || kept || $sql$),
        fresh AS (
            SELECT p.* FROM kept p
            JOIN {hashes} h ON {h is p} AND {h in range} AND h.hash OPERATOR(pg_catalog.=) p.hash
        )
        SELECT pg_catalog.array_agg(pg_catalog.concat(ticket)), NULL::int[],
            pg_catalog.array_agg(geom), NULL::pg_catalog.text[], NULL::int[],
            pg_catalog.array_agg(extra)
        FROM (
            SELECT ROW({p.key}, p.hash), p.geom, p.extra FROM present p
            WHERE $sql$ || is_stale || $sql$ ORDER BY {p.key}
        ) stale (ticket, geom, extra)$sql$,
        range.words || jsonb_build_object(
            'numbered attributes', _pgg_tables.each(attributes, 'attribute_%2$s'),
            's.attributes', _pgg_tables.each(attributes, 's.%1$I'),
            'p.attributes', _pgg_tables.each(attributes, 'p.attribute_%2$s::%4$s'),
            't.attributes', _pgg_tables.each(attributes, 't.%1$I::%4$s'),
            'p.key', _pgg_tables.each(job.keys, 'p.key_%2$s'),
            'merged hash', CASE WHEN job.merges
                THEN _pgg_tables.merged_hash(job, _pgg_tables.full_name('pg_class', job.target))
            END,
            't is p', _pgg_tables.same_key(job.keys, 't.%1$I', 'p.key_%2$s'),
            'h is p', _pgg_tables.same_key(job.keys, 'h.key_%2$s', 'p.key_%2$s')));
END
$$;
