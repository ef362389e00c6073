-- Brings an existing target to a job's shape, and keeps what it can of its rows.

-- A column of a domain's base type can stand for one of the domain.
CREATE FUNCTION _pgg_tables.fits(old _pgg_tables.column, new _pgg_tables.column) RETURNS boolean
LANGUAGE sql IMMUTABLE
RETURN coalesce((old).type IN ((new).type, (new).plain_type), false);

-- Whether two geometry columns differ only in that one of them takes every kind of geometry.
CREATE FUNCTION _pgg_tables.differs_in_kind(old _pgg_tables.column, new _pgg_tables.column)
RETURNS boolean
LANGUAGE sql STABLE
RETURN _pgg_tables.is_geometry(old) AND EXISTS (
    SELECT FROM _pgg_tables.declared((old).typmod) was, _pgg_tables.declared((new).typmod) will
    WHERE was.srid = will.srid
        AND substring(was.kind FROM 'Z?M?$') = substring(will.kind FROM 'Z?M?$')
        AND (was.kind ~ '^Geometry' OR will.kind ~ '^Geometry')
);

-- False, with nothing changed, if the rows do not allow it.
CREATE FUNCTION _pgg_tables.try_to_alter(job _pgg_tables.table_job, relation oid, change text)
RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    PERFORM _pgg_tables.alter_table(job, relation, change);
    RETURN true;
EXCEPTION WHEN data_exception OR integrity_constraint_violation OR cannot_coerce
    OR datatype_mismatch OR internal_error
THEN
    RETURN false;
END
$$;

-- Casts a column in place. The cast need not be the one that the source went through: a value that
-- comes out differently makes its row stale. Without USING, a wider type needs no rewrite.
CREATE FUNCTION _pgg_tables.try_to_cast(
    job _pgg_tables.table_job, relation oid, old _pgg_tables.column, new _pgg_tables.column
) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    value text := CASE WHEN old.base <> new.base
        THEN format('USING %I::%s', old.name, new.base) END;
    type text;
BEGIN
    IF _pgg_tables.fits(old, new) THEN
        RETURN true;
    END IF;
    FOREACH type IN ARRAY array_remove(ARRAY[new.type, nullif(new.plain_type, new.type)], NULL) LOOP
        IF _pgg_tables.try_to_alter(
            job, relation, format('ALTER %I TYPE %s %s', old.name, type, value))
        THEN
            RETURN true;
        END IF;
    END LOOP;
    RETURN false;
END
$$;

-- In the target and its companions. The hashes table has its own names for the key's columns.
CREATE FUNCTION _pgg_tables.try_to_cast_key(job _pgg_tables.table_job) RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    key _pgg_tables.column[];
    relation oid;
    present _pgg_tables.column[];
    names text[];
BEGIN
    FOREACH relation IN ARRAY array_remove(ARRAY[job.target, job.errors, job.hashes], NULL) LOOP
        present := _pgg_tables.columns(relation);
        names := _pgg_tables.primary_key(relation);
        key := CASE relation WHEN job.target THEN _pgg_tables.target_key(job) ELSE job.keys END;
        FOR i IN 1..cardinality(names) LOOP
            IF NOT _pgg_tables.try_to_cast(
                job, relation, _pgg_tables.named(present, names[i]), key[i])
            THEN
                RETURN false;
            END IF;
        END LOOP;
    END LOOP;
    RETURN true;
END
$$;

-- Gives the target one column of the job, and keeps its rows. What they lack, the run fills in.
CREATE FUNCTION _pgg_tables.reshape_column(
    job _pgg_tables.table_job, old _pgg_tables.column, new _pgg_tables.column
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    blanked text := CASE WHEN old.name IS NULL THEN 'ADD %I %s'
        ELSE 'ALTER %I TYPE %s USING NULL' END;
BEGIN
    IF new.name = job.geom_column AND _pgg_tables.differs_in_kind(old, new) THEN
        -- One stray row does this, and must not take the map down.
        RAISE NOTICE 'column "%" of % becomes %', new.name, job.target::regclass, new.type;
        PERFORM _pgg_tables.run(job, $sql$
            ALTER TABLE {target} ALTER {geom} TYPE {type} USING CASE
                WHEN _pgg_tables.misfit({geom}, {blank}) IS NULL
                THEN _pgg_tables.as_stored({geom}, {blank}, {keeps type})
            END$sql$, jsonb_build_object('type', new.type));
        RETURN;
    ELSIF old.name IS NOT NULL THEN
        IF _pgg_tables.try_to_cast(job, job.target, old, new) THEN
            RETURN;
        END IF;
    END IF;
    -- A domain may refuse NULL.
    IF NOT _pgg_tables.try_to_alter(job, job.target, format(blanked, new.name, new.type)) THEN
        PERFORM _pgg_tables.alter_table(job, job.target, format(blanked, new.name, new.plain_type));
    END IF;
END
$$;

-- A column that the source lacks may be the user's own, so it is not dropped.
CREATE FUNCTION _pgg_tables.expect_no_other_columns(job _pgg_tables.table_job, others text[])
RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    target regclass := job.target;
BEGIN
    IF others <> '{}' THEN
        PERFORM _pgg_tables.refuse('55000',
            format('%s has a column "%s" that %s lacks', target, others[1],
                CASE WHEN job.merges THEN 'the result of ' || job.operation
                    ELSE job.source::regclass::text END),
            format('Run: %sALTER TABLE %s %s',
                (SELECT string_agg(format('DROP FUNCTION %s; ', tile), '')
                    FROM _pgg_tables.tile_functions(target) tile),
                target,
                (SELECT string_agg(format('DROP COLUMN %I', name), ', ')
                    FROM unnest(others) name)));
    END IF;
END
$$;

-- Leaves the target with no rows and no primary key.
CREATE FUNCTION _pgg_tables.empty_target(job _pgg_tables.table_job, same_key boolean) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    stale oid;
BEGIN
    RAISE NOTICE 'the key or the geometry type of % has changed, so it starts empty',
        job.target::regclass;
    PERFORM _pgg_tables.run(job, 'TRUNCATE {target}');
    FOREACH stale IN ARRAY array_remove(ARRAY[job.errors, job.hashes], NULL) LOOP
        PERFORM _pgg_tables.run(job,
            CASE WHEN same_key THEN 'TRUNCATE {table}' ELSE 'DROP TABLE {table}' END,
            jsonb_build_object('table', _pgg_tables.full_name('pg_class', stale)));
    END LOOP;
    PERFORM _pgg_tables.alter_table(job, job.target, format('DROP CONSTRAINT _pgg1_%s_target, %s',
        (_pgg_tables.mark(job.target)).token,
        (SELECT string_agg(format('ALTER %I DROP NOT NULL', key), ', ')
            FROM unnest(_pgg_tables.primary_key(job.target)) key)));
END
$$;

-- Brings an existing target to the job's shape in place, which keeps its grants and indexes. It
-- keeps the rows too, unless they have another key or cannot be in the new geometry column.
CREATE FUNCTION _pgg_tables.reshape(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    token text := (_pgg_tables.mark(job.target)).token;
    wanted _pgg_tables.column[] := _pgg_tables.target_columns(job);
    key _pgg_tables.column[] := _pgg_tables.target_key(job);
    present _pgg_tables.column[] := _pgg_tables.columns(job.target);
    old_key text[] := _pgg_tables.primary_key(job.target);
    same_key boolean := old_key = _pgg_tables.names(key)
        AND (job.errors IS NULL
            OR _pgg_tables.primary_key(job.errors) = _pgg_tables.names(job.keys));
    dropped text[] := ARRAY(
        SELECT c.name FROM unnest(present) c WHERE c.name <> ALL (_pgg_tables.names(wanted)));
    changed text[] := ARRAY(
        SELECT c.name FROM unnest(wanted) c
        WHERE NOT _pgg_tables.fits(_pgg_tables.named(present, c.name), c));
    old _pgg_tables.column := _pgg_tables.named(present, job.geom_column);
    new _pgg_tables.column := _pgg_tables.named(wanted, job.geom_column);
    same_geometry boolean := old.name IS NULL OR _pgg_tables.fits(old, new)
        OR _pgg_tables.differs_in_kind(old, new);
    name text;
BEGIN
    PERFORM _pgg_tables.expect_no_other_columns(
        job, ARRAY(SELECT other FROM unnest(dropped) other WHERE other <> ALL (old_key)));
    -- A coverage that fails replaces no row, so it needs no trial while the rows stay.
    IF NOT (same_key AND same_geometry AND (job.whole OR _pgg_tables.has_same_recipe(job))) THEN
        PERFORM _pgg_tables.expect_a_result(job);
    END IF;
    IF same_key AND changed = '{}' THEN
        RETURN;
    END IF;

    PERFORM _pgg_tables.lock_out_batches(job.target);
    IF NOT same_key OR changed && _pgg_tables.names(present) THEN
        PERFORM _pgg_tables.release_tile_functions(job);
    END IF;
    IF same_key THEN
        same_key := _pgg_tables.try_to_cast_key(job);
    END IF;
    IF NOT (same_key AND same_geometry) THEN
        PERFORM _pgg_tables.empty_target(job, same_key);
    END IF;
    FOREACH name IN ARRAY dropped LOOP
        PERFORM _pgg_tables.alter_table(job, job.target, format('DROP %I', name));
    END LOOP;
    present := _pgg_tables.columns(job.target);
    FOREACH new IN ARRAY wanted LOOP
        old := _pgg_tables.named(present, new.name);
        IF NOT _pgg_tables.fits(old, new) THEN
            PERFORM _pgg_tables.reshape_column(job, old, new);
        END IF;
    END LOOP;
    IF NOT (same_key AND same_geometry) THEN
        PERFORM _pgg_tables.alter_table(job, job.target, format(
            'ADD %s (%s)', _pgg_tables.mark_key(token, 'target'), _pgg_tables.each(key, '%1$I')));
    END IF;
    IF job.min_zoom IS NOT NULL THEN
        PERFORM _pgg_tables.create_tile_function(job);
    END IF;
END
$$;
