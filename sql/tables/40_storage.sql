-- The four tables of a target: finding, creating and reshaping them.
--
-- Each is marked by the name of its primary key, `_pgg<format>_<token>_<role>`. That name survives
-- a rename and a dump, holds no OID, and is not copied by CREATE TABLE LIKE. Format 1 has the roles
-- target, errors, hashes and ranges. A finished row's hash is that of its source geometry, seeded
-- with the recipe, XOR that of each stored geometry, seeded with its part, its zoom or else 1. The
-- ranges last for one run. tests/sql/tables/format_1.sql has tables that every version must accept.

CREATE FUNCTION _pgg_tables.mark(relation oid, OUT format int, OUT token text, OUT role text)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT part[1]::int, part[2], part[3]
    FROM pg_constraint, regexp_match(conname::text, '^_pgg(\d{1,4})_([0-9a-f]{32})_([a-z]+)$') part
    WHERE conrelid = relation AND contype = 'p';
END;

CREATE FUNCTION _pgg_tables.marked_key(token text, role text, columns text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN 'CONSTRAINT _pgg1_' || token || '_' || role || ' PRIMARY KEY (' || columns || ')';

-- The table with this mark and the same owner as `near`: in its schema, or else in one that has no
-- table in the role of `near`, since a restored copy of a schema has the same marks.
CREATE FUNCTION _pgg_tables.relative(near oid, role text) RETURNS oid
LANGUAGE sql STABLE
RETURN (
    SELECT k.conrelid
    FROM pg_class own, _pgg_tables.mark(near) mark, pg_constraint k, pg_class other
    WHERE own.oid = near AND other.oid = k.conrelid AND other.relowner = own.relowner
        AND k.conname = ('_pgg1_' || mark.token || '_' || relative.role)::name
        AND k.contype = 'p'
        AND (other.relnamespace = own.relnamespace OR NOT EXISTS (
            SELECT FROM pg_constraint twin
            WHERE twin.connamespace = other.relnamespace
                AND twin.conname = ('_pgg1_' || mark.token || '_' || mark.role)::name
        ))
    ORDER BY other.relnamespace <> own.relnamespace LIMIT 1
);

CREATE FUNCTION _pgg_tables.companion_name(target text, role text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN target || CASE role WHEN 'errors' THEN '_errors' WHEN 'hashes' THEN '_pgg_sum'
    WHEN 'ranges' THEN '_pgg_run' END;

CREATE FUNCTION _pgg_tables.split_target(
    target text, default_schema text, OUT schema text, OUT name text
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    parts text[];
    room int := current_setting('max_identifier_length')::int - length('_pgg_sum');
BEGIN
    BEGIN
        parts := parse_ident(target);
    EXCEPTION WHEN invalid_parameter_value THEN
        parts := NULL;
    END;
    IF cardinality(parts) = 3 AND parts[1] = current_database() THEN
        parts := parts[2:];
    END IF;
    IF parts IS NULL OR cardinality(parts) > 2 THEN
        PERFORM _pgg_tables.refuse('22023',
            format('target must be a table name, with or without a schema, got %L', target),
            'Put a name with spaces, capitals or punctuation in double quotes: ''"My roads"''.');
    END IF;
    name := parts[cardinality(parts)];
    schema := coalesce(parts[cardinality(parts) - 1], default_schema)::name;
    IF schema IS NULL THEN
        PERFORM _pgg_tables.refuse('3F000',
            format('search_path has no schema to create "%s" in', name), 'Give target a schema.');
    ELSIF schema ~ '^pg_temp(_\d+)?$' THEN
        PERFORM _pgg_tables.refuse('22023', 'target must not be a temporary table');
    ELSIF octet_length(name) > room THEN
        PERFORM _pgg_tables.refuse('42622',
            format('the name of the target must be at most %s bytes long, got %s',
                room, octet_length(name)),
            'The tables that come with it add a suffix to its name.');
    END IF;
END
$$;

CREATE FUNCTION _pgg_tables.expect_ours(relation regclass, role text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    mark record;
BEGIN
    SELECT * INTO mark FROM _pgg_tables.mark(relation);
    IF mark.format <> 1 THEN
        PERFORM _pgg_tables.refuse('55000',
            format('%s has format %s, and this version of pg_generalize knows format 1',
                relation, mark.format),
            'Run "ALTER EXTENSION pg_generalize UPDATE", or choose another target.');
    ELSIF mark.role IS DISTINCT FROM role THEN
        PERFORM _pgg_tables.refuse('42P07',
            format('%s already exists, and pg_generalize did not create it for this', relation),
            'Choose another target, or drop or rename that table.');
    ELSIF NOT (SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = relation) THEN
        PERFORM _pgg_tables.refuse('42501', format('must be owner of table %s', relation));
    END IF;
END
$$;

-- A refresh deletes rows, which would reach a table that inherits from the target or refers to it.
CREATE FUNCTION _pgg_tables.expect_no_dependents(target regclass) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    dependent regclass;
    tie text;
BEGIN
    FOR dependent, tie IN
        SELECT inhrelid, 'inherits from' FROM pg_inherits WHERE inhparent = target
        UNION ALL
        SELECT conrelid, 'has a foreign key to' FROM pg_constraint WHERE confrelid = target
    LOOP
        PERFORM _pgg_tables.refuse('55000',
            format('%s %s %s, whose rows a refresh deletes', dependent, tie, target),
            'Tie it to the source instead.');
    END LOOP;
END
$$;

CREATE FUNCTION _pgg_tables.alter_table(job _pgg_tables.table_job, relation oid, change text)
RETURNS void
LANGUAGE sql
RETURN _pgg_tables.run(job, 'ALTER TABLE {table} {change}',
    jsonb_build_object('table', _pgg_tables.full_name('pg_class', relation), 'change', change));

-- Frees a name that is held by the companion of a dropped or renamed target.
CREATE FUNCTION _pgg_tables.evict(job _pgg_tables.table_job, companion regclass, role text)
RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    target oid := _pgg_tables.relative(companion, 'target');
    name text;
BEGIN
    PERFORM _pgg_tables.expect_ours(companion, role);
    IF target IS NULL THEN
        PERFORM _pgg_tables.run(job, 'DROP TABLE {table}',
            jsonb_build_object('table', _pgg_tables.full_name('pg_class', companion)));
        RETURN;
    END IF;
    SELECT _pgg_tables.companion_name(relname, role) INTO name
    FROM pg_class WHERE oid = target;
    IF EXISTS (
        SELECT FROM pg_class taken JOIN pg_class own USING (relnamespace)
        WHERE own.oid = companion AND taken.relname = name::name
    ) THEN
        -- Its target's next run gives it the proper name.
        name := _pgg_tables.companion_name('_' || (_pgg_tables.mark(target)).token, role);
    END IF;
    PERFORM _pgg_tables.alter_table(job, companion, format('RENAME TO %I', name));
END
$$;

-- Finds or creates the target's companion, and keeps it beside the target and named after it.
CREATE FUNCTION _pgg_tables.companion(job _pgg_tables.table_job, role text) RETURNS oid
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    target pg_class := (SELECT c FROM pg_class c WHERE c.oid = job.target);
    schema regnamespace := target.relnamespace;
    token text := (_pgg_tables.mark(job.target)).token;
    name text := _pgg_tables.companion_name(target.relname, role);
    place text := format('%s.%I', schema, name);
    own regclass := _pgg_tables.relative(job.target, role);
    key text := CASE role WHEN 'errors' THEN '%1$I' ELSE 'key_%2$s' END;
BEGIN
    IF own = to_regclass(place) THEN
        RETURN own;
    ELSIF to_regclass(place) IS NOT NULL THEN
        PERFORM _pgg_tables.evict(job, to_regclass(place), role);
    END IF;
    IF own IS NOT NULL THEN
        PERFORM _pgg_tables.alter_table(job, own, format('RENAME TO %I', '_' || token));
        PERFORM _pgg_tables.alter_table(job, own, format('SET SCHEMA %s', schema));
        PERFORM _pgg_tables.alter_table(job, own, format('RENAME TO %I', name));
        RETURN own;
    ELSIF role = 'ranges' THEN
        PERFORM _pgg_tables.run(job, $sql$
            CREATE TABLE {place} (
                id bigint, low pg_catalog.text[], high pg_catalog.text[], rows bigint,
                signature bigint, checked bigint, written bigint, failed bigint, removed bigint,
                {primary key});
            CREATE INDEX ON {place} (checked, id)$sql$,
            jsonb_build_object(
                'place', place, 'primary key', _pgg_tables.marked_key(token, role, 'id')));
    ELSE
        PERFORM _pgg_tables.run(job,
            'CREATE TABLE {place} ({key}, {value} NOT NULL, {primary key})',
            jsonb_build_object(
                'place', place,
                'key', _pgg_tables.each(job.keys, key || ' %3$s'),
                'value', CASE role WHEN 'errors' THEN 'message pg_catalog.text'
                    ELSE 'hash bigint' END,
                'primary key', _pgg_tables.marked_key(
                    token, role, _pgg_tables.each(job.keys, key))));
    END IF;
    PERFORM _pgg_tables.alter_table(
        job, place::regclass, format('OWNER TO %s', target.relowner::regrole));
    RETURN place::regclass;
END
$$;

CREATE FUNCTION _pgg_tables.with_part(job _pgg_tables.table_job, columns _pgg_tables.column[])
RETURNS _pgg_tables.column[]
LANGUAGE sql STABLE
RETURN columns || CASE WHEN (job).part_column IS NOT NULL
    THEN ARRAY[_pgg_tables.describe((job).part_column, 'integer'::regtype)] END;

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
    key _pgg_tables.column[] := _pgg_tables.with_part(job, job.keys);
    relation oid;
    present _pgg_tables.column[];
    names text[];
BEGIN
    FOREACH relation IN ARRAY array_remove(ARRAY[job.target, job.errors, job.hashes], NULL) LOOP
        present := _pgg_tables.columns(relation);
        names := _pgg_tables.primary_key(relation);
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
            format('%s has a column "%s" that %s lacks', target, others[1], job.source::regclass),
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
    wanted _pgg_tables.column[] := _pgg_tables.with_part(job, job.columns);
    key _pgg_tables.column[] := _pgg_tables.with_part(job, job.keys);
    present _pgg_tables.column[] := _pgg_tables.columns(job.target);
    old_key text[] := _pgg_tables.primary_key(job.target);
    same_key boolean := old_key = _pgg_tables.names(key);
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
        PERFORM _pgg_tables.alter_table(job, job.target,
            'ADD ' || _pgg_tables.marked_key(token, 'target', _pgg_tables.each(key, '%1$I')));
    END IF;
    IF job.min_zoom IS NOT NULL THEN
        PERFORM _pgg_tables.create_tile_function(job);
    END IF;
END
$$;

-- Adds the four tables to a job.
CREATE FUNCTION _pgg_tables.table_open(INOUT job _pgg_tables.table_job, schema text, name text)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    place text := format('%I.%I', schema, name);
BEGIN
    job.target := to_regclass(place);
    IF job.source IN (
        -- The relations that show the target's rows: its parents, and views.
        WITH RECURSIVE showing (relation) AS (
            SELECT job.target
            UNION
            SELECT next FROM showing, LATERAL (
                SELECT inhparent FROM pg_inherits WHERE inhrelid = relation
                UNION ALL
                SELECT v.oid
                FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid
                JOIN pg_class v ON v.oid = r.ev_class AND v.relkind = 'v'
                WHERE d.classid = 'pg_rewrite'::regclass AND d.refclassid = 'pg_class'::regclass
                    AND d.refobjid = relation
            ) above (next)
        ) TABLE showing
    ) THEN
        PERFORM _pgg_tables.refuse(
            '22023', format('target must not be the source or a part of it, got %s', place));
    ELSIF job.target IS NULL THEN
        PERFORM _pgg_tables.run(job, 'CREATE TABLE {place} ({columns}, {primary key})',
            jsonb_build_object(
                'place', place,
                'columns', _pgg_tables.each(_pgg_tables.with_part(job, job.columns), '%1$I %3$s'),
                'primary key', _pgg_tables.marked_key(
                    replace(gen_random_uuid()::text, '-', ''), 'target',
                    _pgg_tables.each(_pgg_tables.with_part(job, job.keys), '%1$I'))));
        job.target := place::regclass;
    ELSE
        PERFORM _pgg_tables.expect_ours(job.target, 'target');
        PERFORM _pgg_tables.expect_no_dependents(job.target);
        job.errors := _pgg_tables.relative(job.target, 'errors');
        job.hashes := _pgg_tables.relative(job.target, 'hashes');
        job.ranges := _pgg_tables.relative(job.target, 'ranges');
        PERFORM _pgg_tables.reshape(job);
    END IF;
    job.errors := _pgg_tables.companion(job, 'errors');
    job.hashes := _pgg_tables.companion(job, 'hashes');
    job.ranges := _pgg_tables.companion(job, 'ranges');
END
$$;
