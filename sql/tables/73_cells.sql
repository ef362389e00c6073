-- The later stages of a layer: one cell is read, computed and stored.
--
-- The seams table remembers each cell: a signature of all that it was given, its seam, the tickets
-- of the rows that it finished, and a digest of their hashes. While all that holds, it is fresh.

-- The arguments of `simplify_cell` in `_operations/batches.py`, and their signature.
CREATE TYPE _pgg_tables.cell_input AS (
    signature bigint, options text, region float8[], widest float8, seams bytea[],
    tickets text[], geoms bytea[], tolerances float8[],
    intruders bytea[], intruder_tolerances float8[]
);

CREATE TYPE _pgg_tables.cell_output AS (
    tickets text[], geoms bytea[], messages text[], zooms int[], seam bytea
);

-- The root reaches 2^36 from the origin, as in `_kernels/batches/cells.py`.
CREATE FUNCTION _pgg_tables.cell_box(cell varbit) RETURNS box
LANGUAGE sql IMMUTABLE
RETURN (
    SELECT box(point(west, south), point(
        west + 2::float8 ^ (37 - length(cell) / 2),
        south + 2::float8 ^ (37 - (length(cell) - 1) / 2)))
    FROM (
        SELECT coalesce(sum(step) FILTER (WHERE place % 2 = 1), 0) - 2::float8 ^ 36,
            coalesce(sum(step) FILTER (WHERE place % 2 = 0), 0) - 2::float8 ^ 36
        FROM generate_series(1, length(cell) - 1) place,
            LATERAL (SELECT get_bit(cell, place) * 2::float8 ^ (37 - (place + 1) / 2)) bits (step)
    ) corner (west, south)
);

-- A portion has no intruders and no children.
CREATE FUNCTION _pgg_tables.cell_words(cell _pgg_tables.cell) RETURNS jsonb
LANGUAGE sql STABLE SET extra_float_digits = 3
RETURN jsonb_build_object(
    'is own', CASE WHEN (cell).fork IS NULL
        THEN format('cell BETWEEN %L AND %L', (cell).path, _pgg_tables.last_below((cell).path))
        WHEN (cell).portions = 1 THEN format('cell = %L', (cell).fork)
        ELSE format('cell = %L AND abs(id %% %s) + 1 = %s',
            (cell).fork, (cell).portions, (cell).portion)
    END,
    'intrudes', CASE WHEN (cell).portion > 0 THEN 'false' ELSE format(
        'cell = ANY (%L) AND zone && %L', (cell).above, _pgg_tables.cell_box((cell).path)) END,
    'is child', CASE WHEN (cell).portion > 0 THEN 'false' ELSE format(
        'cell IN (%L, %L) AND portion = 0',
        (cell).fork || B'0'::varbit, (cell).fork || B'1'::varbit) END,
    'is this', format('cell = %L AND portion = %s', (cell).path, (cell).portion));

-- The 1 is the format of a seam.
CREATE FUNCTION _pgg_tables.cell_signature(
    job _pgg_tables.table_job, cell _pgg_tables.cell, OUT signature bigint
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off
AS $$
BEGIN
    EXECUTE _pgg_tables.spell(job, $sql$
        SELECT hash_array_extended(ARRAY[1, hashfloat8($2),
            (SELECT bit_xor(id) FROM {staged} WHERE {is own}),
            (SELECT bit_xor(id) FROM {staged} WHERE {intrudes})
        ] || ARRAY(SELECT seam_hash FROM {seams} WHERE {is child} ORDER BY cell), $1)$sql$,
        _pgg_tables.cell_words(cell))
    INTO signature USING job.recipe, cell.widest;
END
$$;

-- What the hashes and errors tables say of these rows. OFFSET keeps each lookup on its index.
CREATE FUNCTION _pgg_tables.digest(job _pgg_tables.table_job, tickets text[]) RETURNS bigint
LANGUAGE sql SET enable_seqscan = off SET DateStyle = ISO SET IntervalStyle = postgres
RETURN _pgg_tables.ask(job, NULL::bigint, $sql$
    SELECT coalesce(pg_catalog.bit_xor(coalesce(
        (SELECT h.hash FROM {hashes} h WHERE {h is g}),
        (SELECT g.hash FROM {errors} t WHERE {t is g}))), 0)
    FROM pg_catalog.unnest($1::{hashes}[]) g$sql$,
    jsonb_build_object(
        'h is g', _pgg_tables.same_key((job).keys, 'h.key_%2$s', 'g.key_%2$s'),
        't is g', _pgg_tables.same_key((job).keys, 't.%1$I', 'g.key_%2$s')),
    ROW(tickets, NULL, NULL, NULL, NULL, NULL)::_pgg_tables.row_set);

CREATE FUNCTION _pgg_tables.is_fresh_cell(job _pgg_tables.table_job, cell _pgg_tables.cell)
RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    last record;
BEGIN
    EXECUTE _pgg_tables.spell(job,
        'SELECT signature, finished, digest FROM {seams} WHERE {is this}',
        _pgg_tables.cell_words(cell)) INTO last;
    IF last.signature IS NULL THEN
        RETURN false;
    END IF;
    RETURN last.signature = _pgg_tables.cell_signature(job, cell)
        AND last.digest = _pgg_tables.digest(job, last.finished);
END
$$;

CREATE FUNCTION _pgg_tables.read_cell(
    job _pgg_tables.table_job, cell _pgg_tables.cell, OUT input _pgg_tables.cell_input
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off
AS $$
DECLARE
    box box := _pgg_tables.cell_box(cell.path);
BEGIN
    EXECUTE _pgg_tables.spell(job, $sql$
        SELECT $1, $2, $3, $4, ARRAY(SELECT seam FROM {seams} WHERE {is child} ORDER BY cell),
            own.*, intruding.*
        FROM (
            SELECT coalesce(array_agg(ticket), '{none}'), coalesce(array_agg(ewkb), '{none}'),
                coalesce(array_agg(tolerance), '{none}')
            FROM (SELECT * FROM {staged} WHERE {is own} ORDER BY {key}, id) sorted
        ) own, (
            SELECT coalesce(array_agg(ewkb), '{none}'), coalesce(array_agg(tolerance), '{none}')
            FROM {staged} WHERE {intrudes}
        ) intruding$sql$, _pgg_tables.cell_words(cell) || '{"none": "{}"}')
    INTO input USING _pgg_tables.cell_signature(job, cell), job.layer::text,
        CASE WHEN cell.path <> B'1' AND cell.portion = 0
            THEN ARRAY[(box[1])[0], (box[1])[1], (box[0])[0], (box[0])[1]] END,
        cell.widest;
END
$$;

CREATE FUNCTION _pgg_tables.compute_cell(input _pgg_tables.cell_input)
RETURNS _pgg_tables.cell_output
LANGUAGE sql
BEGIN ATOMIC
    SELECT _pgg_tables.may_simplify_layers();
    SELECT tickets, geoms, messages, zooms, seam FROM _pgg.warned(_pgg.checked(_pgg.simplify_cell(
        (input).options, (input).region, (input).widest, (input).seams, (input).tickets,
        (input).geoms, (input).tolerances, (input).intruders, (input).intruder_tolerances)));
END;

-- Deletes the stored rows that differ from these results, and gives the results that replace them.
CREATE FUNCTION _pgg_tables.clear_changed(
    job _pgg_tables.table_job, INOUT results _pgg_tables.row_set
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off
SET DateStyle = ISO SET IntervalStyle = postgres
AS $$
DECLARE
    unchanged text[] := _pgg_tables.ask(job, NULL::text[], $sql$
        WITH given AS (
            SELECT ticket, pg_catalog.bit_xor(_pgg_tables.row_hash(
                {t.seed}, _pgg_tables.as_stored(geom, {blank}, {keeps type}))) AS made
            FROM ROWS FROM (pg_catalog.unnest($1), pg_catalog.unnest($3), pg_catalog.unnest($5))
                t (ticket, geom, zoom)
            GROUP BY ticket
        ),
        judged AS MATERIALIZED (
            SELECT ticket, g.*, (SELECT h.hash FROM {hashes} h WHERE {h is g})
                OPERATOR(pg_catalog.=) (g.hash OPERATOR(pg_catalog.#) made) AS is_same
            FROM given, pg_catalog.unnest(ARRAY[ticket::{hashes}]) g
        ),
        hashes AS (DELETE FROM {hashes} h USING judged g WHERE {h is g} AND NOT is_same),
        errors AS (DELETE FROM {errors} t USING judged g WHERE {t is g} AND g.is_same IS NULL),
        results AS (DELETE FROM {target} t USING judged g WHERE {t is g} AND g.is_same IS NOT TRUE)
        SELECT pg_catalog.array_agg(ticket) FROM judged WHERE is_same$sql$,
        jsonb_build_object(
            'h is g', _pgg_tables.same_key(job.keys, 'h.key_%2$s', 'g.key_%2$s'),
            't is g', _pgg_tables.same_key(job.keys, 't.%1$I', 'g.key_%2$s')),
        results);
BEGIN
    IF unchanged IS NOT NULL THEN
        SELECT array_agg(ticket), array_agg(geom), array_agg(message), array_agg(zoom)
        INTO results.tickets, results.geoms, results.messages, results.zooms
        FROM unnest(results.tickets, results.geoms, results.messages, results.zooms)
            r (ticket, geom, message, zoom)
        WHERE ticket NOT IN (SELECT unnest(unchanged));
    END IF;
END
$$;

-- The caller holds the range.
CREATE FUNCTION _pgg_tables.store_cell(
    job _pgg_tables.table_job, range _pgg_tables.table_range, signature bigint,
    output _pgg_tables.cell_output
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    cell _pgg_tables.cell := range.cell::_pgg_tables.cell;
    finished text[] := ARRAY(SELECT DISTINCT unnest(output.tickets) COLLATE "C");
    outcome _pgg_tables.outcome := _pgg_tables.insert_rows(job, range.words,
        _pgg_tables.clear_changed(job, (output.tickets, NULL,
            _pgg_tables.geometries(output.geoms, job.srid), output.messages, output.zooms, NULL)));
BEGIN
    EXECUTE _pgg_tables.spell(
        job, 'DELETE FROM {seams} WHERE {is this}', _pgg_tables.cell_words(cell));
    EXECUTE _pgg_tables.spell(job,
        'INSERT INTO {seams} VALUES ($1, $2, $3, $4, $5, $6, hash_array_extended(ARRAY[$6], 0))')
    USING cell.path, cell.portion, signature, finished, _pgg_tables.digest(job, finished),
        output.seam;
    PERFORM _pgg_tables.close_range(job, range, job.since, outcome.written, outcome.failed, 0);
END
$$;
