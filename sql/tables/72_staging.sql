-- The first two stages of a layer: each row is copied with its cell, and the tree is planned.
-- `_kernels/batches/__init__.py` has the method and its words.
--
-- A cell is a 1 for the root, and a bit for each halving. So a subtree is a range of the index.

CREATE FUNCTION _pgg_tables.place_row(ewkb bytea, extra text, options text)
RETURNS TABLE (cell text, zone text, tolerance float8, message text)
LANGUAGE sql IMMUTABLE ROWS 1
BEGIN ATOMIC
    SELECT cell, zone, tolerance, message FROM _pgg.checked(_pgg.place_row(ewkb, extra, options));
END;

-- Stage 0. A stale row stays in the target until its cell replaces it. One that has no cell, since
-- it is empty or fails, is stored at once.
CREATE FUNCTION _pgg_tables.stage_rows(
    job _pgg_tables.table_job, range _pgg_tables.table_range, checked bigint
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
SET enable_seqscan = off SET enable_nestloop = off SET DateStyle = ISO SET IntervalStyle = postgres
AS $$
DECLARE
    rows _pgg_tables.row_set := _pgg_tables.project_rows(job, _pgg_tables.stale_rows(job, range));
    words jsonb := range.words || jsonb_build_object(
        'options', quote_literal(job.layer), 'zooms', quote_literal(_pgg_tables.zooms(job)),
        'h is g', _pgg_tables.same_key(job.keys, 'h.key_%2$s', 'g.key_%2$s'),
        'h is s', _pgg_tables.same_key(job.keys, 'h.key_%2$s', 's.%1$I'));
BEGIN
    PERFORM _pgg_tables.ask(job, false, $sql$
        WITH given AS (SELECT * FROM pg_catalog.unnest($1::{hashes}[])),
        unfinished AS (
            DELETE FROM {hashes} h
            WHERE {h in range} AND EXISTS (SELECT FROM given g WHERE {h is g})
        ),
        changed AS (
            DELETE FROM {staged} h WHERE {h in range} AND EXISTS (
                SELECT FROM given g WHERE {h is g} AND g.hash OPERATOR(pg_catalog.<>) h.hash)
        ),
        gone AS (
            DELETE FROM {staged} h WHERE {h in range} AND h.ticket IS NOT NULL
                AND NOT EXISTS (SELECT FROM {source} s WHERE {s in range} AND {h is s})
        )
        SELECT true$sql$, words, rows);
    PERFORM _pgg_tables.store_rows(job, range, checked, _pgg_tables.ask(job, rows, $sql$
        WITH placed AS MATERIALIZED (
            SELECT {key}, hash, ticket, ewkb, p.cell, p.zone, p.tolerance,
                coalesce(given.message, p.message) AS message,
                CASE WHEN p.zone IS NULL THEN geom END AS geom
            FROM ROWS FROM (
                pg_catalog.unnest($1::{hashes}[]), pg_catalog.unnest($1), pg_catalog.unnest($3),
                pg_catalog.unnest($4), pg_catalog.unnest($6)
            ) given ({key}, hash, ticket, geom, message, extra),
            LATERAL (SELECT _pgg_tables.ewkb(geom) OFFSET 0) written (ewkb),
            _pgg_tables.place_row(ewkb, extra, {options}) p
        ),
        staged AS (
            INSERT INTO {staged}
            SELECT {key}, hash, ticket, cell::bit varying,
                pg_catalog.hashtextextended(ticket COLLATE pg_catalog."C", 0),
                zone::pg_catalog.box, tolerance, ewkb
            FROM placed WHERE message IS NULL ON CONFLICT DO NOTHING
        )
        SELECT pg_catalog.array_agg(ticket), NULL::int[], pg_catalog.array_agg(geom),
            pg_catalog.array_agg(message), pg_catalog.array_agg(zoom), NULL::pg_catalog.text[]
        FROM placed, pg_catalog.unnest({zooms}::int[]) zoom WHERE zone IS NULL$sql$,
        words, rows));
END
$$;

-- Barriers travel through the tree as rows do, so a cell gets only those near it.
CREATE FUNCTION _pgg_tables.stage_barriers(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    EXECUTE _pgg_tables.spell(job, 'DELETE FROM {staged} WHERE key_1 IS NULL AND ticket IS NULL');
    IF job.barriers IS NOT NULL THEN
        PERFORM _pgg_tables.run(job, $sql$
            INSERT INTO {staged} (cell, id, zone, tolerance, ewkb)
            SELECT p.cell::bit varying, pg_catalog.hash_array_extended(ARRAY[ewkb], 0),
                p.zone::pg_catalog.box, 0, ewkb
            FROM ({barriers}) given (geom), _pgg_tables.flat_parts(given.geom) part (geom),
                _pgg_tables.ewkb({projected}) ewkb,
                _pgg_tables.place_row(ewkb, '["0"]', {options}) p
            WHERE p.zone IS NOT NULL ON CONFLICT DO NOTHING$sql$,
            jsonb_build_object('barriers', job.barriers, 'options', quote_literal(job.layer),
                'projected', _pgg_tables.projected(job, 'part.geom')));
    END IF;
END
$$;

-- A cell cannot tell that its layer is a world map, and assumes the cut at ±180. Where the map ends
-- elsewhere, as at 0 and 360, barriers along its two edges keep the cut instead.
CREATE FUNCTION _pgg_tables.stage_cuts(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF job.is_geography OR job.min_zoom IS NOT NULL THEN
        RETURN;
    END IF;
    -- The zones rule most layers out before any geometry is read.
    EXECUTE _pgg_tables.spell(job, $sql$
        INSERT INTO {staged} (cell, id, zone, tolerance, ewkb)
        SELECT p.cell::varbit, hash_array_extended(ARRAY[ewkb], 0), p.zone::box, 0, ewkb
        FROM (
            SELECT min(corners[1]), min(corners[2]), max(corners[3]), max(corners[4])
            FROM {staged}, _pgg_tables.corners(ewkb) corners
            WHERE ticket IS NOT NULL AND zone IS NOT NULL AND CASE
                WHEN NOT EXISTS (SELECT FROM {staged} WHERE abs((zone[0])[0]) > 2000)
                THEN (SELECT max((zone[0])[0]) - min((zone[1])[0]) >= 360 FROM {staged}) END
        ) extent (west, south, east, north), unnest(ARRAY[west, east]) x,
            _pgg_tables.meridian(x, south, north, $1) ewkb,
            _pgg_tables.place_row(ewkb, '["0"]', $2) p
        WHERE abs(east - west - 360) < 1e-6 AND abs(east - 180) > 1e-6
            AND greatest(-south, north) < 90 + 1e-6
        ON CONFLICT DO NOTHING$sql$)
    USING job.srid, job.layer::text;
END
$$;

-- One transaction of a layer's work.
CREATE TYPE _pgg_tables.cell AS (
    path varbit,
    -- The smallest cell that holds all its rows. Those that enter there are its own, and its halves
    -- are its children. NULL for a leaf, which takes all.
    fork varbit,
    -- Own rows that are too many for one batch are dealt into portions, from 1, which stand alone.
    portions int,
    portion int,
    above varbit[],  -- The forks whose rows may reach into it.
    widest float8  -- The greatest tolerance of the layer.
);

CREATE FUNCTION _pgg_tables.last_below(cell varbit) RETURNS varbit
LANGUAGE sql IMMUTABLE
RETURN cell || repeat('1', 127)::varbit;

CREATE FUNCTION _pgg_tables.common_cell(one varbit, other varbit) RETURNS varbit
LANGUAGE sql IMMUTABLE
RETURN substring(one FROM 1 FOR least(length(one), length(other),
    nullif(position(B'1' IN one::bit(127) # other::bit(127)), 0) - 1));

-- Stage 1. A leaf has at most `capacity` rows and about 4 MB. Leaves are stage 2, and each other
-- cell comes after all that are deeper.
CREATE FUNCTION _pgg_tables.plan_cells(job _pgg_tables.table_job, capacity bigint) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off SET enable_seqscan = off
SET extra_float_digits = 3
AS $$
DECLARE
    sizes text := _pgg_tables.spell(job, $sql$
        SELECT count(*), count(ticket), coalesce(sum(size), 0) FROM (
            SELECT ticket, octet_length(ewkb) FROM {staged} WHERE cell BETWEEN $1 AND $2 LIMIT $3
        ) rows (ticket, size)$sql$);
    fork text := _pgg_tables.spell(job, $sql$
        SELECT _pgg_tables.common_cell(
            (SELECT cell FROM {staged} WHERE cell BETWEEN $1 AND $2 ORDER BY cell LIMIT 1),
            (SELECT cell FROM {staged} WHERE cell BETWEEN $1 AND $2 ORDER BY cell DESC LIMIT 1)
        )$sql$);
    cell _pgg_tables.cell := (B'1', NULL, 1, 0, '{}', job.layer ->> 'tolerance');
    waiting _pgg_tables.cell[];
    next int := 0;
    count bigint;
    source_rows bigint;  -- The others are barriers.
    bytes bigint;
    stages int[] := '{}';
    rows bigint[] := '{}';
    cells text[] := '{}';
BEGIN
    PERFORM _pgg_tables.stage_barriers(job);
    IF job.extra IS NOT NULL AND (job.layer ->> 'min_area')::float8 > 0 THEN
        EXECUTE _pgg_tables.spell(job, 'SELECT max(tolerance) FROM {staged}') INTO cell.widest;
    END IF;
    waiting := ARRAY[cell];
    WHILE next < cardinality(waiting) LOOP
        next := next + 1;
        cell := waiting[next];
        EXECUTE sizes INTO count, source_rows, bytes
        USING cell.path, _pgg_tables.last_below(cell.path), capacity + 1;
        CONTINUE WHEN count = 0;
        IF count > capacity OR count > 1 AND bytes > 4194304 THEN
            IF cell.path = B'1' THEN
                PERFORM _pgg_tables.stage_cuts(job);
            END IF;
            EXECUTE fork INTO cell.fork USING cell.path, _pgg_tables.last_below(cell.path);
            EXECUTE sizes INTO count, source_rows, bytes USING cell.fork, cell.fork, NULL::bigint;
            cell.portions := _pgg_tables.count_portions(job, count, bytes);
            FOR half IN 0..1 LOOP
                waiting := waiting || (cell.fork || half::bit, NULL, 1, 0,
                    cell.above || CASE WHEN cell.portions = 1 THEN ARRAY[cell.fork] END,
                    cell.widest)::_pgg_tables.cell;
            END LOOP;
        END IF;
        FOR portion IN 0..CASE cell.portions WHEN 1 THEN 0 ELSE cell.portions END LOOP
            cell.portion := portion;
            stages := stages || CASE WHEN cell.fork IS NULL OR portion > 0
                THEN 2 ELSE 130 - length(cell.path) END;
            rows := rows || CASE WHEN portion > 0 OR cell.portions = 1
                THEN source_rows / cell.portions ELSE 0 END;
            cells := cells || cell::text;
        END LOOP;
    END LOOP;
    PERFORM _pgg_tables.add_ranges(job, stages, rows, cells);
    EXECUTE _pgg_tables.spell(job, $sql$
        DELETE FROM {seams} old WHERE NOT EXISTS (
            SELECT FROM unnest($1) c WHERE c.path = old.cell AND c.portion = old.portion)$sql$)
    USING cells::_pgg_tables.cell[];
END
$$;

-- For the rows that lie across one fork, which cannot be told apart by their places.
CREATE FUNCTION _pgg_tables.count_portions(
    job _pgg_tables.table_job, rows bigint, bytes bigint, OUT portions int
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    weight bigint := bytes + 200 * rows * cardinality(_pgg_tables.zooms(job));
    most bigint := job.layer ->> 'seam_bytes';
BEGIN
    portions := CASE WHEN weight <= most THEN 1 ELSE least(rows, 16 * weight / most) END;
    IF portions > 1 AND NOT (job.layer -> 'may_part')::boolean THEN
        PERFORM _pgg_tables.refuse('54000',
            format('%s rows of %s lie across one seam of the layer, and take more than %s MB',
                rows, job.source::regclass, most >> 20),
            'Cut the longest rows into pieces with ST_Subdivide.');
    ELSIF portions > 1 THEN
        RAISE WARNING '% rows are too large to simplify together, so their borders may part', rows;
    END IF;
END
$$;
