-- The tables of a target: finding and creating them.
--
-- Each is marked by the name of its primary key, `_pgg<format>_<token>_<role>`. That name survives
-- a rename and a dump, holds no OID, and is not copied by CREATE TABLE LIKE. Format 1 has the roles
-- target, errors, hashes and ranges, and for a layer staged and seams. A finished row's hash is
-- `{s.hash}` XOR that of each stored geometry, seeded with `{t.seed}`. The ranges last for one run.
-- tests/sql/tables/format_1.sql has tables that every version must accept.

CREATE FUNCTION _pgg_tables.mark(relation oid, OUT format int, OUT token text, OUT role text)
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT part[1]::int, part[2], part[3]
    FROM pg_constraint, regexp_match(conname::text, '^_pgg(\d{1,4})_([0-9a-f]{32})_([a-z]+)$') part
    WHERE conrelid = relation AND contype = 'p';
END;

CREATE FUNCTION _pgg_tables.mark_key(token text, role text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN 'CONSTRAINT _pgg1_' || token || '_' || role || ' PRIMARY KEY';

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
    WHEN 'ranges' THEN '_pgg_run' WHEN 'staged' THEN '_pgg_src' WHEN 'seams' THEN '_pgg_cut' END;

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

-- `{place}` is its name, and `{mark}` begins its primary key.
CREATE FUNCTION _pgg_tables.companion_definition(role text) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN CASE role
    WHEN 'errors' THEN 'CREATE TABLE {place} (
        {named keys}, message pg_catalog.text NOT NULL, {mark} ({key names}))'
    WHEN 'hashes' THEN
        'CREATE TABLE {place} ({numbered keys}, hash bigint NOT NULL, {mark} ({key}))'
    WHEN 'ranges' THEN 'CREATE TABLE {place} (
            id bigint, low pg_catalog.text[], high pg_catalog.text[], rows bigint,
            signature bigint, checked bigint, written bigint, failed bigint, removed bigint,
            {mark} (id));
        CREATE INDEX ON {place} (checked, id)'
    -- A barrier has no key and no ticket.
    WHEN 'staged' THEN 'CREATE TABLE {place} (
            {plain keys}, hash bigint, ticket pg_catalog.text, cell bit varying, id bigint,
            zone pg_catalog.box, tolerance float, ewkb pg_catalog.bytea, {mark} (cell, id));
        ALTER TABLE {place} ALTER ewkb SET STORAGE EXTERNAL;
        CREATE INDEX ON {place} ({key})'
    WHEN 'seams' THEN 'CREATE TABLE {place} (
            cell bit varying, portion int, signature bigint, finished pg_catalog.text[],
            digest bigint, seam pg_catalog.bytea, seam_hash bigint, {mark} (cell, portion));
        ALTER TABLE {place} ALTER seam SET STORAGE EXTERNAL, ALTER finished SET STORAGE EXTERNAL'
END;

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
    END IF;
    PERFORM _pgg_tables.run(job, _pgg_tables.companion_definition(role), jsonb_build_object(
        'place', place,
        'mark', _pgg_tables.mark_key(token, role),
        'key names', _pgg_tables.each(job.keys, '%1$I'),
        'named keys', _pgg_tables.each(job.keys, '%1$I %3$s'),
        'numbered keys', _pgg_tables.each(job.keys, 'key_%2$s %3$s'),
        'plain keys', _pgg_tables.each(job.keys, 'key_%2$s %6$s')));
    PERFORM _pgg_tables.alter_table(
        job, place::regclass, format('OWNER TO %s', target.relowner::regrole));
    RETURN place::regclass;
END
$$;

CREATE FUNCTION _pgg_tables.target_columns(job _pgg_tables.table_job) RETURNS _pgg_tables.column[]
LANGUAGE sql STABLE
RETURN (job).columns || _pgg_tables.part_columns(job);

CREATE FUNCTION _pgg_tables.target_key(job _pgg_tables.table_job) RETURNS _pgg_tables.column[]
LANGUAGE sql STABLE
RETURN _pgg_tables.feature_key(job) || _pgg_tables.part_columns(job);

-- A layer's two tables can be made again, so they are dropped when they no longer fit.
CREATE FUNCTION _pgg_tables.open_layer_tables(INOUT job _pgg_tables.table_job)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    staged oid := _pgg_tables.relative(job.target, 'staged');
    keys _pgg_tables.column[] := ARRAY(
        SELECT c FROM unnest(_pgg_tables.columns(staged)) c WHERE c.name ~ '^key_');
    stale oid;
BEGIN
    IF job.layer IS NULL OR _pgg_tables.each(keys, '%6$s') <> _pgg_tables.each(job.keys, '%6$s')
    THEN
        FOREACH stale IN ARRAY
            array_remove(ARRAY[staged, _pgg_tables.relative(job.target, 'seams')], NULL)
        LOOP
            PERFORM _pgg_tables.lock_out_batches(job.target);
            PERFORM _pgg_tables.run(job, 'DROP TABLE {table}',
                jsonb_build_object('table', _pgg_tables.full_name('pg_class', stale)));
        END LOOP;
    END IF;
    IF job.layer IS NOT NULL THEN
        job.staged := _pgg_tables.companion(job, 'staged');
        job.seams := _pgg_tables.companion(job, 'seams');
    END IF;
END
$$;

-- Adds the tables to a job.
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
        PERFORM _pgg_tables.run(job, 'CREATE TABLE {place} ({columns}, {mark} ({target key}))',
            jsonb_build_object(
                'place', place,
                'columns', _pgg_tables.each(_pgg_tables.target_columns(job), '%1$I %3$s'),
                'mark', _pgg_tables.mark_key(replace(gen_random_uuid()::text, '-', ''), 'target'),
                'target key', _pgg_tables.each(_pgg_tables.target_key(job), '%1$I')));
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
    job := _pgg_tables.open_layer_tables(job);
END
$$;
