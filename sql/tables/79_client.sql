-- The two steps of a client that computes, for rows and for cells. It holds no lock between them.

CREATE FUNCTION _pgg_tables.enter_range(job _pgg_tables.table_job, range_id bigint, locked boolean)
RETURNS _pgg_tables.table_range
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    PERFORM _pgg_tables.table_enter(job);
    RETURN _pgg_tables.open_range(job, range_id, locked);
END
$$;

-- A row that cannot be projected or linearized has a message, as it would from the operation.
CREATE FUNCTION _pgg_tables.table_read(
    job _pgg_tables.table_job, range_id bigint,
    OUT ticket text, OUT ewkb bytea, OUT message text, OUT extra text
) RETURNS SETOF record
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    range _pgg_tables.table_range := _pgg_tables.enter_range(job, range_id, false);
    stale _pgg_tables.row_set;
BEGIN
    IF range.id IS NOT NULL THEN
        job.projection := format('_pgg_tables.linear(%s)', coalesce(job.projection, 'input.geom'));
        stale := _pgg_tables.project_rows(job, _pgg_tables.stale_rows(job, range));
    END IF;
    RETURN QUERY SELECT r.ticket, _pgg_tables.ewkb(r.geom), r.message, r.extra
    FROM unnest(stale.tickets, stale.geoms, stale.messages, stale.extras)
        r (ticket, geom, message, extra);
END
$$;

-- False, with nothing stored, if the range is done already or was planned again.
CREATE FUNCTION _pgg_tables.table_store(
    job _pgg_tables.table_job, range_id bigint,
    tickets text[], parts int[], ewkbs bytea[], messages text[], zooms int[] = NULL,
    extras text[] = NULL
) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    range _pgg_tables.table_range := _pgg_tables.enter_range(job, range_id, true);
BEGIN
    IF range.id IS NOT NULL THEN
        PERFORM _pgg_tables.store_rows(job, range, job.since,
            (nullif(tickets, '{}'), parts, _pgg_tables.geometries(ewkbs, job.srid), messages, zooms,
                extras));
    END IF;
    RETURN range.id IS NOT NULL;
END
$$;

-- No row if the range needs no computing, and is done by now.
CREATE FUNCTION _pgg_tables.cell_read(job _pgg_tables.table_job, range_id bigint)
RETURNS SETOF _pgg_tables.cell_input
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    range _pgg_tables.table_range := _pgg_tables.enter_range(job, range_id, true);
BEGIN
    IF range.id IS NULL THEN
        RETURN;
    ELSIF NOT _pgg_tables.settle_range(job, range) THEN
        RETURN NEXT _pgg_tables.read_cell(job, range.cell::_pgg_tables.cell);
    END IF;
END
$$;

CREATE FUNCTION _pgg_tables.cell_store(
    job _pgg_tables.table_job, range_id bigint, signature bigint,
    tickets text[], ewkbs bytea[], messages text[], zooms int[], seam bytea
) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    range _pgg_tables.table_range := _pgg_tables.enter_range(job, range_id, true);
BEGIN
    IF range.id IS NOT NULL THEN
        PERFORM _pgg_tables.store_cell(
            job, range, signature, (tickets, ewkbs, messages, zooms, seam));
    END IF;
    RETURN range.id IS NOT NULL;
END
$$;
