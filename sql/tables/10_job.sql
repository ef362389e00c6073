-- From here on the files bind to the server's own names alone.
SET LOCAL search_path = pg_catalog, pg_temp;

-- A job describes one call. It is worked out from the catalog, handed from step to step, and never
-- stored. Every step runs with the caller's rights, and pins its search_path.
--
-- A statement on a user's relation can reach that user's code, which counts on the caller's
-- search_path. So it goes through `run` or `ask`, and qualifies every function, operator and type.

-- Its texts are SQL that means the same under any search_path. Only `describe` makes them, so
-- equal types have equal texts.
CREATE TYPE _pgg_tables.column AS (
    name text,
    type text,  -- As CREATE TABLE spells it, with its collation.
    plain_type text,  -- The same, with any domain replaced by the type that it is based on.
    base text,  -- The bare name of plain_type. A value cast to it fits the operators exactly.
    typmod int,  -- Of plain_type.
    operators text[]  -- <, <=, =, >= and >, as its index sorts.
);

-- One that follows the geometry. It has a value, or comes from a column or from a table.
CREATE TYPE _pgg_tables.argument AS (
    name text, type regtype, unit text, value text, may_be_null boolean, column_name text,
    table_name text
);

CREATE TYPE _pgg_tables.table_job AS (
    -- What to compute. The SQL may use `input.geom`, `input.extra` and `input.pixel`.
    operation text,
    arguments text[],  -- SQL for each one after the geometry, given or by default.
    call text,  -- SQL for the result: an array for a set or a whole table, and rows if it merges.
    projection text,  -- SQL for what a row's geometry becomes first, if anything.
    extra text,  -- SQL for what the row `s` gives to the arguments, if anything.
    returns_set boolean,
    whole boolean,  -- The operation takes all rows at once.
    merges boolean,  -- Its results have `members`, and not the source's rows.
    keeps_type boolean,  -- If true, its results are not made multi.
    layer jsonb,  -- The options, if the rows are simplified cell by cell.
    barriers text,  -- A query for those of such a layer.
    min_zoom int,
    max_zoom int,
    recipe bigint,  -- The seed of each row's hash, so that changed arguments make all rows stale.
    -- The shape of the target.
    columns _pgg_tables.column[],
    keys _pgg_tables.column[],  -- Of the source.
    geom_column text,
    srid int,  -- Of the source.
    is_geography boolean,  -- Of the source.
    blank text,  -- An empty geometry of the column's type. A collection stands for any type.
    -- The tables.
    source oid,
    target oid,
    errors oid,
    hashes oid,
    ranges oid,
    staged oid,  -- These two are a layer's.
    seams oid,
    search_path text,  -- The caller's.
    -- The run. A range is done once a transaction no older than `since` has checked it.
    signature bigint,
    since bigint
);

CREATE FUNCTION _pgg_tables.refuse(code text, message text, hint text = NULL) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF hint IS NULL THEN
        RAISE USING ERRCODE = code, MESSAGE = message;
    END IF;
    RAISE USING ERRCODE = code, MESSAGE = message, HINT = hint;
END
$$;

CREATE FUNCTION _pgg_tables.transaction() RETURNS bigint
LANGUAGE sql
RETURN pg_current_xact_id()::text::bigint;

-- With its schema, even where the present search_path would find it without.
CREATE FUNCTION _pgg_tables.full_name(catalog regclass, object oid) RETURNS text
LANGUAGE sql STABLE
RETURN (pg_identify_object(catalog, object, 0)).identity;

CREATE FUNCTION _pgg_tables.type_name(type oid, typmod int = -1) RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET quote_all_identifiers = off
AS $$
BEGIN
    -- The server's own types that take a modifier are keywords, and this path shows no others.
    IF typmod >= 0 THEN
        RETURN format_type(type, typmod);
    END IF;
    RETURN format('%s.%I', typnamespace::regnamespace, typname) FROM pg_type WHERE oid = type;
END
$$;

CREATE FUNCTION _pgg_tables.postgis_schema() RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    RETURN (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'postgis');
END
$$;

CREATE FUNCTION _pgg_tables.describe(
    name text, type oid, typmod int = -1, sorting oid = 0, OUT described _pgg_tables.column
)
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET quote_all_identifiers = off
AS $$
DECLARE
    base pg_type := (SELECT t FROM pg_type t WHERE t.oid = type);
    collated text := ' COLLATE ' || _pgg_tables.full_name('pg_collation', nullif(sorting, 0));
BEGIN
    described.name := name;
    described.type := concat(_pgg_tables.type_name(type, typmod), collated);
    described.typmod := typmod;
    WHILE base.typtype = 'd' LOOP
        described.typmod := base.typtypmod;
        base := (SELECT t FROM pg_type t WHERE t.oid = base.typbasetype);
    END LOOP;
    described.plain_type := concat(_pgg_tables.type_name(base.oid, described.typmod), collated);
    described.base := _pgg_tables.type_name(base.oid);
    SELECT array_agg(format('OPERATOR(%s.%s)', o.oprnamespace::regnamespace, o.oprname)
        ORDER BY member.amopstrategy)
    INTO described.operators
    FROM pg_opclass class
    JOIN pg_amop member ON member.amopfamily = class.opcfamily
    JOIN pg_operator o ON o.oid = member.amopopr
    WHERE class.opcmethod = (SELECT oid FROM pg_am WHERE amname = 'btree') AND class.opcdefault
        AND class.opcintype = base.oid
        AND member.amoplefttype = base.oid AND member.amoprighttype = base.oid;
    -- Arrays, composites, enums, ranges and varchar borrow the server's.
    described.operators := coalesce(described.operators, ARRAY(
        SELECT format('OPERATOR(pg_catalog.%s)', sign) FROM unnest('{<,<=,=,>=,>}'::text[]) sign));
END
$$;

CREATE FUNCTION _pgg_tables.attributes(job _pgg_tables.table_job) RETURNS _pgg_tables.column[]
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    RETURN ARRAY(SELECT c FROM unnest(job.columns) c WHERE c.name <> job.geom_column);
END
$$;

-- The columns that the target adds to its key.
CREATE FUNCTION _pgg_tables.part_columns(job _pgg_tables.table_job) RETURNS _pgg_tables.column[]
LANGUAGE sql STABLE
RETURN ARRAY(
    SELECT _pgg_tables.describe(name, 'integer'::regtype)
    FROM (VALUES ('zoom', (job).min_zoom IS NOT NULL), ('part', (job).returns_set))
        added (name, is_used)
    WHERE is_used
);

-- The target's key without them.
CREATE FUNCTION _pgg_tables.feature_key(job _pgg_tables.table_job) RETURNS _pgg_tables.column[]
LANGUAGE sql STABLE
RETURN CASE WHEN (job).merges THEN (job).columns[1:1] ELSE (job).keys END;

-- The levels. A target without any has one, which is NULL.
CREATE FUNCTION _pgg_tables.zooms(job _pgg_tables.table_job) RETURNS int[]
LANGUAGE sql IMMUTABLE
RETURN coalesce(
    nullif(ARRAY(SELECT generate_series((job).min_zoom, (job).max_zoom)), '{}'), '{NULL}');

-- The unit of the arguments' lengths: a pixel of a 256-pixel tile, in Web Mercator's metres.
CREATE FUNCTION _pgg_tables.pixel(zoom int) RETURNS float8
LANGUAGE sql IMMUTABLE
RETURN coalesce(40075016.68557849::float8 / 256 / 2::float8 ^ zoom::float8, 1);

-- Fills a pattern for each column: %1$I is its name, %2$s its position, %3$s its type, %4$s its
-- base, %5$s its equality operator, and %6$s its plain type.
CREATE FUNCTION _pgg_tables.each(columns _pgg_tables.column[], pattern text, separator text = ', ')
RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    c _pgg_tables.column;
    filled text[] := '{}';
BEGIN
    FOREACH c IN ARRAY columns LOOP
        filled := filled || format(
            pattern, c.name, cardinality(filled) + 1, c.type, c.base, c.operators[3], c.plain_type);
    END LOOP;
    RETURN array_to_string(filled, separator);
END
$$;

-- SQL for the equality of two keys, whose columns the patterns name.
CREATE FUNCTION _pgg_tables.same_key(keys _pgg_tables.column[], one text, other text) RETURNS text
LANGUAGE sql STABLE
RETURN _pgg_tables.each(keys, one || '::%4$s %5$s ' || other || '::%4$s', ' AND ');

-- SQL for low <= key < high, where a NULL bound is open and `pattern` names a key column. A row
-- comparison would scan the index to the end of its first column's value in every range.
CREATE FUNCTION _pgg_tables.within(keys _pgg_tables.column[], pattern text, low text[], high text[])
RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    last int := cardinality(keys);
    terms text[] := '{true}';
    from_low text;
    below_high text;
    key text;
    first text;
    beyond text;
    op text[];
BEGIN
    FOR i IN REVERSE last..1 LOOP
        key := format(pattern || '::%3$s', keys[i].name, i, keys[i].base);
        first := format('%L::%s', low[i], keys[i].base);
        beyond := format('%L::%s', high[i], keys[i].base);
        op := keys[i].operators;  -- <, <=, =, >=, >
        IF low[:i] = high[:i] AND i < last THEN
            terms := terms || concat_ws(' ', key, op[3], first);
        ELSIF i = last THEN
            from_low := concat_ws(' ', key, op[4], first);
            below_high := concat_ws(' ', key, op[1], beyond);
        ELSE
            from_low := concat_ws(
                ' ', key, op[4], first, 'AND (', key, op[5], first, 'OR', from_low, ')');
            below_high := concat_ws(
                ' ', key, op[2], beyond, 'AND (', key, op[1], beyond, 'OR', below_high, ')');
        END IF;
    END LOOP;
    RETURN array_to_string(
        terms || CASE WHEN low IS NOT NULL THEN from_low END
            || CASE WHEN high IS NOT NULL THEN below_high END,
        ' AND '
    );
END
$$;

CREATE FUNCTION _pgg_tables.as_geometry(value text) RETURNS text
LANGUAGE sql STABLE
RETURN value || '::' || _pgg_tables.type_name(_pgg_tables.geometry_type());

-- Replaces each {name} of a template: by its entry in `words`, or else by what the job says. The
-- template must be a constant, since a user's name may hold braces. The source is `s` in all of
-- them, and the target or its errors table is `t`.
CREATE FUNCTION _pgg_tables.spell(job _pgg_tables.table_job, template text, words jsonb = '{}')
RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    pieces text[] := string_to_array(replace(template, '}', '{'), '{');
BEGIN
    FOR i IN 2..cardinality(pieces) BY 2 LOOP
        pieces[i] := coalesce(words ->> pieces[i], CASE pieces[i]
            WHEN 'source' THEN _pgg_tables.full_name('pg_class', job.source)
            WHEN 'target' THEN _pgg_tables.full_name('pg_class', job.target)
            WHEN 'errors' THEN _pgg_tables.full_name('pg_class', job.errors)
            WHEN 'hashes' THEN _pgg_tables.full_name('pg_class', job.hashes)
            WHEN 'ranges' THEN _pgg_tables.full_name('pg_class', job.ranges)
            WHEN 'staged' THEN _pgg_tables.full_name('pg_class', job.staged)
            WHEN 'seams' THEN _pgg_tables.full_name('pg_class', job.seams)
            WHEN 'key' THEN _pgg_tables.each(job.keys, 'key_%2$s')
            WHEN 's.key' THEN _pgg_tables.each(job.keys, 's.%1$I')
            WHEN 't.key' THEN _pgg_tables.each(job.keys, 't.%1$I')
            WHEN 'attributes' THEN _pgg_tables.each(_pgg_tables.attributes(job), '%1$I')
            WHEN 's.attributes' THEN _pgg_tables.each(_pgg_tables.attributes(job), 's.%1$I')
            WHEN 'geom' THEN quote_ident(job.geom_column)
            -- The column may be of a domain, or geography.
            WHEN 's.geom' THEN _pgg_tables.as_geometry(format('s.%I', job.geom_column))
            WHEN 't.geom' THEN _pgg_tables.as_geometry(format('t.%I', job.geom_column))
            WHEN 's.extra' THEN coalesce(job.extra, 'NULL::pg_catalog.text')
            WHEN 's.hash' THEN format('_pgg_tables.row_hash(%s, %s)',
                coalesce('pg_catalog.hashtextextended(' || job.extra || ', ' || job.recipe || ')',
                    job.recipe::text),
                _pgg_tables.as_geometry(format('s.%I', job.geom_column)))
            -- Tells the stored geometries of one row apart in its hash.
            WHEN 't.seed' THEN CASE
                WHEN job.min_zoom IS NULL THEN CASE WHEN job.returns_set THEN 't.part' ELSE '1' END
                WHEN NOT job.returns_set THEN 't.zoom'
                ELSE 't.part OPERATOR(pg_catalog.*) 32 OPERATOR(pg_catalog.+) t.zoom' END
            WHEN 'and parts' THEN _pgg_tables.each(_pgg_tables.part_columns(job), ', %1$I', '')
            WHEN 'and t.parts' THEN _pgg_tables.each(_pgg_tables.part_columns(job), ', t.%1$I', '')
            WHEN 'postgis' THEN _pgg_tables.postgis_schema()
            WHEN 'blank' THEN quote_literal(job.blank)
            WHEN 'keeps type' THEN (job.keeps_type IS TRUE)::text
            WHEN 'call' THEN job.call
            WHEN 'since' THEN job.since::text
        END);
        IF pieces[i] IS NULL THEN
            PERFORM _pgg_tables.refuse(
                '42P01', 'the source, the target or one of its tables was dropped during the run');
        END IF;
    END LOOP;
    -- In the context of an error, the comment marks where the user's code ends.
    RETURN '/* _pgg */ ' || array_to_string(pieces, '');
END
$$;

-- The SET clause puts the pinned search_path back on return.
CREATE FUNCTION _pgg_tables.run(job _pgg_tables.table_job, template text, words jsonb = '{}')
RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    statement text := _pgg_tables.spell(job, template, words);
BEGIN
    PERFORM set_config('search_path', job.search_path, true);
    EXECUTE statement;
END
$$;

-- Likewise, and gives the first row, as the type of `answer`. $1 to $6 are the arrays of `given`.
CREATE FUNCTION _pgg_tables.ask(
    job _pgg_tables.table_job, INOUT answer anyelement, template text, words jsonb = '{}',
    given _pgg_tables.row_set = NULL
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET jit = off
AS $$
DECLARE
    query text := _pgg_tables.spell(job, template, words);
BEGIN
    PERFORM set_config('search_path', job.search_path, true);
    EXECUTE query INTO answer
    USING given.tickets, given.parts, given.geoms, given.messages, given.zooms, given.extras;
END
$$;
