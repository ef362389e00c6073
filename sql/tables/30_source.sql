-- Reads the source's columns, key and kind of geometry, and refuses what cannot work.

CREATE FUNCTION _pgg_tables.columns(relation oid) RETURNS _pgg_tables.column[]
LANGUAGE sql STABLE
RETURN ARRAY(
    SELECT _pgg_tables.describe(attname::text COLLATE "default", atttypid, atttypmod, attcollation)
    FROM pg_attribute WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped
    ORDER BY attnum
);

CREATE FUNCTION _pgg_tables.is_geometry(c _pgg_tables.column) RETURNS boolean
LANGUAGE sql STABLE
RETURN (c).base = _pgg_tables.type_name(_pgg_tables.geometry_type());

CREATE FUNCTION _pgg_tables.is_geography(c _pgg_tables.column) RETURNS boolean
LANGUAGE sql STABLE
RETURN (c).base = _pgg_tables.type_name(_pgg_tables.geography_type());

CREATE FUNCTION _pgg_tables.primary_key(relation oid) RETURNS text[]
LANGUAGE sql STABLE
RETURN ARRAY(
    SELECT a.attname::text
    FROM pg_constraint k, unnest(k.conkey) WITH ORDINALITY member (number, place), pg_attribute a
    WHERE k.conrelid = relation AND k.contype = 'p'
        AND a.attrelid = relation AND a.attnum = member.number
    ORDER BY member.place
);

CREATE FUNCTION _pgg_tables.names(columns _pgg_tables.column[]) RETURNS text[]
LANGUAGE sql IMMUTABLE
RETURN ARRAY(SELECT name FROM unnest(columns));

-- NULL if there is none.
CREATE FUNCTION _pgg_tables.named(columns _pgg_tables.column[], wanted text)
RETURNS _pgg_tables.column
LANGUAGE sql IMMUTABLE
RETURN columns[array_position(_pgg_tables.names(columns), wanted)];

-- The default is plain geometry, or else a domain over it, or else geography. `setting` is where
-- the caller can name another.
CREATE FUNCTION _pgg_tables.choose_geometry(source regclass, wanted text, setting text)
RETURNS _pgg_tables.column
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    columns _pgg_tables.column[] := _pgg_tables.columns(source);
    names text[];
    defaults text[];
    hint text;
BEGIN
    SELECT array_agg(c.name), coalesce(
        array_agg(c.name) FILTER (WHERE _pgg_tables.is_geometry(c) AND c.type = c.plain_type),
        array_agg(c.name) FILTER (WHERE _pgg_tables.is_geometry(c)), array_agg(c.name))
    INTO names, defaults
    FROM unnest(columns) c WHERE _pgg_tables.is_geometry(c) OR _pgg_tables.is_geography(c);
    hint := format('Set %s to one of: %s.', setting, array_to_string(names, ', '));
    IF names IS NULL THEN
        PERFORM _pgg_tables.refuse('22023', format('%s has no geometry column', source));
    ELSIF wanted <> ALL (names) THEN
        PERFORM _pgg_tables.refuse(
            '22023', format('%s has no geometry column "%s"', source, wanted), hint);
    ELSIF wanted IS NULL AND cardinality(defaults) > 1 THEN
        PERFORM _pgg_tables.refuse(
            '22023', format('%s has several geometry columns', source), hint);
    END IF;
    RETURN _pgg_tables.named(columns, coalesce(wanted, defaults[1]));
END
$$;

CREATE FUNCTION _pgg_tables.choose_key(job _pgg_tables.table_job, wanted text)
RETURNS _pgg_tables.column[]
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    source regclass := job.source;
    names text[] := _pgg_tables.primary_key(source);
    -- A primary key does not hold across the children of a plain table.
    proved boolean := names <> '{}'
        AND (SELECT relkind = 'p' OR NOT relhassubclass FROM pg_class WHERE oid = source);
    fault text[];
BEGIN
    IF wanted IS NULL AND names = '{}' THEN
        PERFORM _pgg_tables.refuse('22023', format('%s has no primary key', source),
            'Set key_column to a column that is unique and never NULL.');
    ELSIF wanted <> ALL (_pgg_tables.names(job.columns)) THEN
        PERFORM _pgg_tables.refuse('22023',
            format('key_column must be a column of %s, got "%s"', source, wanted),
            format('Its columns are: %s.', _pgg_tables.each(job.columns, '%1$s')));
    ELSIF wanted IS NOT NULL AND names <> ARRAY[wanted] THEN
        names := ARRAY[wanted];
        proved := false;
        IF (SELECT relkind IN ('r', 'm', 'p') FROM pg_class WHERE oid = source) AND NOT EXISTS (
            SELECT FROM pg_index i
            JOIN pg_attribute a ON a.attrelid = i.indrelid AND a.attnum = i.indkey[0]
            WHERE i.indrelid = source AND a.attname = wanted
        ) THEN
            RAISE NOTICE '% has no index on "%", so every batch reads all of it', source, wanted;
        END IF;
    END IF;
    job.keys := ARRAY(SELECT _pgg_tables.named(job.columns, name) FROM unnest(names) name);
    IF NOT proved THEN
        fault := _pgg_tables.ask(job, fault, $sql$
            SELECT ARRAY[CASE WHEN pg_catalog.num_nulls({s.key}) OPERATOR(pg_catalog.=) 0
                THEN pg_catalog.concat_ws(', ', {s.key}) END]
            FROM {source} s GROUP BY {s.key}
            HAVING pg_catalog.count(*) OPERATOR(pg_catalog.>) 1
                OR pg_catalog.num_nulls({s.key}) OPERATOR(pg_catalog.>) 0
            LIMIT 1$sql$);
    END IF;
    IF fault IS NOT NULL THEN
        PERFORM _pgg_tables.refuse('22023',
            format('the key (%s) of %s %s', _pgg_tables.each(job.keys, '%1$I'), source,
                coalesce('has the value ' || fault[1] || ' more than once',
                    'is NULL in some rows')),
            'Set key_column to a column that is unique and never NULL.');
    END IF;
    RETURN job.keys;
END
$$;

-- The type without curves, and multi unless the operation keeps it.
CREATE FUNCTION _pgg_tables.stored_type(type text, keeps_type boolean) RETURNS text
LANGUAGE sql IMMUTABLE
RETURN coalesce(
    CASE WHEN keeps_type AND type !~ 'Multi' THEN '' ELSE 'Multi' END || CASE
        WHEN type ~ 'Polygon|MultiSurface' THEN 'Polygon'
        WHEN type ~ 'String|Curve' THEN 'LineString'
        WHEN type ~ 'Point' THEN 'Point'
    END,
    'Geometry'
);

CREATE TYPE _pgg_tables.census AS (types text[], srids int[], commonest_zm_flag smallint);

-- The stored type, the Z and M of most rows, and the SRID: as declared, or else as found.
CREATE FUNCTION _pgg_tables.survey(
    job _pgg_tables.table_job, OUT type text, OUT dimensions text, OUT srid int
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    declared record := _pgg_tables.declared(
        (_pgg_tables.named(job.columns, job.geom_column)).typmod);
    census _pgg_tables.census;
    types text[];
BEGIN
    type := _pgg_tables.stored_type(declared.kind, job.keeps_type);
    dimensions := substring(declared.kind FROM 'Z?M?$');
    srid := declared.srid;
    IF type <> 'Geometry' AND srid <> 0 THEN
        RETURN;
    END IF;
    census := _pgg_tables.ask(job, census, $sql$
        SELECT pg_catalog.array_agg(DISTINCT type), pg_catalog.array_agg(DISTINCT srid),
            (pg_catalog.array_agg(flag ORDER BY rows DESC, flag))[1]
        FROM (
            SELECT {postgis}.ST_GeometryType({s.geom}), {postgis}.ST_SRID({s.geom}),
                {postgis}.ST_Zmflag({s.geom}), pg_catalog.count(*)
            FROM {source} s WHERE _pgg_tables.has_points({s.geom}) GROUP BY 1, 2, 3
        ) kinds (type, srid, flag, rows)$sql$);
    IF cardinality(census.srids) > 1 THEN
        PERFORM _pgg_tables.refuse('22023',
            format('column "%s" of %s has mixed SRIDs: %s',
                job.geom_column, job.source::regclass, array_to_string(census.srids, ', ')),
            'Use ST_SetSRID where it is 0 or wrong, and then ST_Transform to one SRID.');
    ELSIF census.srids IS NOT NULL THEN
        types := ARRAY(
            SELECT DISTINCT _pgg_tables.stored_type(t, job.keeps_type) FROM unnest(census.types) t);
        type := CASE WHEN cardinality(types) = 1 THEN types[1] ELSE 'Geometry' END;
        dimensions := (ARRAY['', 'M', 'Z', 'ZM'])[census.commonest_zm_flag + 1];
        srid := census.srids[1];
    END IF;
END
$$;

-- Adds the source to a job. Its columns are still the source's.
CREATE FUNCTION _pgg_tables.table_describe(
    INOUT job _pgg_tables.table_job, source regclass, geom_column text, key_column text
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    rename text := 'Rename it in the source. Or rename it in a view, and set key_column.';
    geom _pgg_tables.column;
    added text;
BEGIN
    IF NOT EXISTS (
        SELECT FROM pg_class WHERE oid = source AND relkind IN ('r', 'p', 'v', 'm', 'f')
    ) THEN
        PERFORM _pgg_tables.refuse(
            '22023', format('source must be a table or a view, got %L', source));
    END IF;
    job.source := source;
    PERFORM _pgg_tables.run(job, 'SELECT * FROM {source} LIMIT 0');  -- The server checks rights.
    job.columns := _pgg_tables.columns(source);
    geom := _pgg_tables.choose_geometry(source, geom_column, 'geom_column');
    job.geom_column := geom.name;
    job.is_geography := _pgg_tables.is_geography(geom);
    job.keys := _pgg_tables.choose_key(job, key_column);
    IF job.geom_column = ANY (_pgg_tables.names(job.keys)) THEN
        PERFORM _pgg_tables.refuse('22023',
            format('the geometry column "%s" cannot be in the key', job.geom_column),
            'Set key_column to another column that is unique and never NULL.');
    ELSIF 'message' = ANY (_pgg_tables.names(job.keys)) THEN
        PERFORM _pgg_tables.refuse('42701',
            format('key column "message" of %s clashes with that of the errors table', source),
            rename);
    END IF;
    FOREACH added IN ARRAY _pgg_tables.names(_pgg_tables.part_columns(job)) LOOP
        IF added = ANY (_pgg_tables.names(job.columns)) AND NOT job.merges THEN
            PERFORM _pgg_tables.refuse('42701',
                format('column "%s" of %s clashes with the one that the target adds to its key',
                    added, source),
                rename);
        END IF;
    END LOOP;
END
$$;

-- The columns of an operation that merges, with a key and the source's keys in place of subscripts.
CREATE FUNCTION _pgg_tables.merged_columns(
    job _pgg_tables.table_job, chosen _pgg_tables.operation
) RETURNS _pgg_tables.column[]
LANGUAGE sql STABLE
RETURN _pgg_tables.describe('id', 'integer'::regtype) || ARRAY(
    SELECT CASE name
        WHEN (chosen).result THEN _pgg_tables.named((job).columns, (job).geom_column)
        WHEN 'members' THEN _pgg_tables.describe(name, coalesce((
            SELECT nullif(typarray, 0::oid) FROM pg_type
            WHERE oid = ((job).keys[1]).base::regtype::oid AND cardinality((job).keys) = 1
        ), 'text[]'::regtype::oid))
        ELSE _pgg_tables.describe(name, type)
    END
    FROM pg_proc f, unnest(f.proargnames, f.proallargtypes, f.proargmodes) a (name, type, mode)
    WHERE f.oid = (chosen).function AND mode <> 'i'::"char"
);

-- Gives a job the SRID of its source, and the columns of its target.
CREATE FUNCTION _pgg_tables.shape_target(
    INOUT job _pgg_tables.table_job, chosen _pgg_tables.operation
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    kind record := _pgg_tables.survey(job);
    type text := _pgg_tables.result_type(chosen.kind, kind.type);
    is_pyramid boolean := job.min_zoom IS NOT NULL;
    srid int;
BEGIN
    job.srid := CASE WHEN job.is_geography AND kind.srid = 0 THEN 4326 ELSE kind.srid END;
    IF is_pyramid AND NOT _pgg_tables.is_known_srid(job.srid) THEN
        PERFORM _pgg_tables.refuse('22023',
            format('a pyramid needs an SRID from spatial_ref_sys, and column "%s" of %s has %s',
                job.geom_column, job.source::regclass, job.srid),
            concat('Declare the right one: with UpdateGeometrySRID for a table, or ST_SetSRID in a '
                'view.', CASE WHEN job.srid <> 0 THEN ' Or add this one to spatial_ref_sys.' END));
    END IF;
    srid := CASE WHEN is_pyramid THEN 3857 ELSE job.srid END;
    job.blank := format('SRID=%s;%s %s EMPTY',
        srid, replace(type, 'Geometry', 'GeometryCollection'), kind.dimensions);
    job.columns[array_position(_pgg_tables.names(job.columns), job.geom_column)] :=
        _pgg_tables.describe(job.geom_column,
            CASE WHEN job.is_geography AND NOT is_pyramid THEN _pgg_tables.geography_type()
                ELSE _pgg_tables.geometry_type() END,
            _pgg_tables.geometry_typmod(type || kind.dimensions, srid));
    IF job.merges THEN
        job.columns := _pgg_tables.merged_columns(job, chosen);
    END IF;
END
$$;

-- Gathering a huge table would fill the memory before the operation could apply its own limit.
CREATE FUNCTION _pgg_tables.expect_room_for_all(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    megabytes bigint := _pgg_tables.ask(job, NULL::bigint,
        'SELECT pg_catalog.sum(_pgg_tables.bytes({s.geom})) FROM {source} s') / 1048576;
BEGIN
    IF megabytes > 400 THEN
        PERFORM _pgg_tables.refuse('54000',
            format('a table that is taken whole must be at most 400 MB, and %s has %s MB',
                job.source::regclass, megabytes),
            'Split it into views that share no border. Give each a target, and set key_column. '
                'ST_SimplifyLayer without max_points takes a table of any size.');
    END IF;
END
$$;
