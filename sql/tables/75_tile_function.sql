-- The function that makes vector tiles of a pyramid.

-- Ours are known by the alias in their bodies.
CREATE FUNCTION _pgg_tables.is_tile_function(function oid) RETURNS boolean
LANGUAGE sql STABLE
RETURN EXISTS (SELECT FROM pg_proc WHERE oid = function AND prosqlbody::text ~ '_pgg1_tile');

-- Those of a target, which depend on all its columns. One may still have the target's old name.
CREATE FUNCTION _pgg_tables.tile_functions(target oid) RETURNS SETOF regprocedure
LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT DISTINCT objid::regprocedure FROM pg_depend
    WHERE classid = 'pg_proc'::regclass AND refclassid = 'pg_class'::regclass
        AND refobjid = target AND _pgg_tables.is_tile_function(objid);
END;

CREATE FUNCTION _pgg_tables.tile_name(target oid) RETURNS text
LANGUAGE sql STABLE
RETURN (
    SELECT format('%s.%I', relnamespace::regnamespace, relname || '_tile')
    FROM pg_class WHERE oid = target
);

-- Replacing it keeps its grants and its comment. SECURITY DEFINER has to be said again.
CREATE FUNCTION _pgg_tables.define_tile_function(
    job _pgg_tables.table_job, body text, words jsonb = '{}'
) RETURNS regprocedure
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    name text := _pgg_tables.tile_name(job.target);
    owner regrole := (SELECT relowner FROM pg_class WHERE oid = job.target);
    existing regprocedure := to_regprocedure(name || '(int, int, int)');
    definer boolean := (SELECT prosecdef AND proowner = owner FROM pg_proc WHERE oid = existing);
BEGIN
    IF existing IS NOT NULL AND NOT _pgg_tables.is_tile_function(existing) THEN
        PERFORM _pgg_tables.refuse('42723',
            format('function %s already exists, and pg_generalize did not create it', existing),
            'Choose another target, or drop or rename that function.');
    END IF;
    PERFORM _pgg_tables.run(job, $sql$
        CREATE OR REPLACE FUNCTION {name}(z int, x int, y int) RETURNS pg_catalog.bytea
        LANGUAGE sql STABLE STRICT PARALLEL SAFE SECURITY {rights}
        BEGIN ATOMIC $sql$ || body || $sql$; END;
        ALTER FUNCTION {name}(int, int, int) OWNER TO {owner}$sql$,
        words || jsonb_build_object('name', name, 'owner', owner,
            'rights', CASE WHEN definer THEN 'DEFINER' ELSE 'INVOKER' END));
    RETURN name || '(int, int, int)';
END
$$;

-- Lets the target's columns change. The caller then creates the job's own tile function again.
CREATE FUNCTION _pgg_tables.release_tile_functions(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    own regprocedure := to_regprocedure(_pgg_tables.tile_name(job.target) || '(int, int, int)');
    tile regprocedure;
BEGIN
    FOR tile IN SELECT _pgg_tables.tile_functions(job.target) LOOP
        IF tile = own AND job.min_zoom IS NOT NULL THEN
            PERFORM _pgg_tables.define_tile_function(
                job, 'SELECT NULL::pg_catalog.bytea AS _pgg1_tile');
        ELSE
            PERFORM _pgg_tables.run(job, 'DROP FUNCTION {tile}',
                jsonb_build_object('tile', _pgg_tables.full_name('pg_proc', tile)));
        END IF;
    END LOOP;
END
$$;

-- A feature has one dimension, so a collection gives one feature for each of its own.
CREATE FUNCTION _pgg_tables.tile_shapes(job _pgg_tables.table_job) RETURNS jsonb
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF job.blank !~ 'GeometryCollection' THEN
        RETURN jsonb_build_object('shape', format('t.%I', job.geom_column), 'kinds', '');
    END IF;
    RETURN jsonb_build_object('shape', 'kinds.shape', 'kinds', format($sql$,
        pg_catalog.unnest(CASE
            WHEN %1$s.ST_GeometryType(t.%2$I) OPERATOR(pg_catalog.=) 'ST_GeometryCollection'
            THEN ARRAY[%1$s.ST_CollectionExtract(t.%2$I, 3), %1$s.ST_CollectionExtract(t.%2$I, 2),
                %1$s.ST_CollectionExtract(t.%2$I, 1)]
            ELSE ARRAY[t.%2$I]
        END) kinds (shape)$sql$, _pgg_tables.postgis_schema(), job.geom_column));
END
$$;

-- A JSON object with a first member that holds a hash of the others.
CREATE FUNCTION _pgg_tables.signed(members text) RETURNS text
LANGUAGE sql STABLE
RETURN format('{"generator": "pg_generalize %s", %s',
    left(encode(sha256(convert_to(members, 'UTF8'::name)), 'hex'), 8), members);

-- Martin merges a function's comment into its TileJSON. One that a user wrote or edited stays.
CREATE FUNCTION _pgg_tables.comment_with_tilejson(
    job _pgg_tables.table_job, tile regprocedure, layer text, columns _pgg_tables.column[]
) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    present text := obj_description(tile, 'pg_proc');
    zooms jsonb := jsonb_build_object('minzoom', job.min_zoom, 'maxzoom', job.max_zoom);
    tilejson jsonb := zooms || jsonb_build_object('vector_layers', jsonb_build_array(
        zooms || jsonb_build_object('id', layer, 'fields', _pgg_tables.tile_fields(columns))));
BEGIN
    IF present IS NULL
        OR present = _pgg_tables.signed(substr(present, length(_pgg_tables.signed('')) + 1))
    THEN
        PERFORM _pgg_tables.run(job, 'COMMENT ON FUNCTION {tile} IS {comment}', jsonb_build_object(
            'tile', _pgg_tables.full_name('pg_proc', tile),
            'comment', quote_literal(_pgg_tables.signed(substr(tilejson::text, 2)))));
    END IF;
END
$$;

-- It needs only PostGIS. Its arguments go by number, as columns may be called x, y or z too.
CREATE FUNCTION _pgg_tables.create_tile_function(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    layer text := (SELECT relname FROM pg_class WHERE oid = job.target);
    columns _pgg_tables.column[] := _pgg_tables.tile_columns(job);
    tile regprocedure;
    stranger regprocedure;
BEGIN
    tile := _pgg_tables.define_tile_function(job, $sql$
        SELECT {postgis}.ST_AsMVT(
            _pgg1_tile.*, {layer}, 4096, {geom name}, '_pgg1_id'::pg_catalog.text)
        FROM (
            SELECT {id} AS _pgg1_id, {properties}
                {postgis}.ST_AsMVTGeom(
                    -- Far from a deep tile, its grid would overflow 32 bits.
                    CASE WHEN $1 OPERATOR(pg_catalog.<) 18 THEN {shape}
                        ELSE {postgis}.ST_ClipByBox2D({shape},
                            {postgis}.ST_Expand({envelope}, 1000::float)::{postgis}.box2d)
                    END,
                    {envelope}::{postgis}.box2d, 4096, 64, true
                ) AS {geom}
            FROM {target} t {kinds}
            WHERE t.zoom OPERATOR(pg_catalog.=) least(greatest($1, {min zoom}), {max zoom})
                AND t.{geom} OPERATOR({postgis}.&&) {postgis}.ST_Expand({envelope},
                    {margin at zoom 0} OPERATOR(pg_catalog./) pg_catalog.power(2::float, $1::float))
        ) _pgg1_tile$sql$,
        _pgg_tables.tile_shapes(job) || jsonb_build_object(
            'layer', _pgg_tables.as_utf8(format('%L::pg_catalog.text', layer)),
            'geom name', format('%L::pg_catalog.text', job.geom_column),
            'id', _pgg_tables.feature_id(job, columns),
            'properties', _pgg_tables.tile_properties(columns),
            'envelope', format('%1$s.ST_TileEnvelope($1, $2, $3, %2$L::%1$s.geometry, 0::float)',
                _pgg_tables.postgis_schema(),
                format('SRID=3857;LINESTRING(-%1$s -%1$s, %1$s %1$s)', 20037508.342789244)),
            'margin at zoom 0', 40075016.68557849 / 64 || '::float',
            'min zoom', job.min_zoom, 'max zoom', job.max_zoom));
    -- ST_AsMVT takes any row, so no call of it is an exact match. Nothing has been run yet.
    SELECT used.refobjid INTO stranger FROM pg_depend used
    WHERE used.classid = 'pg_proc'::regclass AND used.objid = tile
        AND used.refclassid = 'pg_proc'::regclass AND NOT EXISTS (
            SELECT FROM pg_depend member JOIN pg_extension e ON e.oid = member.refobjid
            WHERE member.classid = used.refclassid AND member.objid = used.refobjid
                AND member.deptype = 'e' AND e.extname = 'postgis');
    IF FOUND THEN
        PERFORM _pgg_tables.refuse('42501',
            format('%s would call %s, which is not PostGIS''s', tile, stranger),
            'Drop or rename it.');
    END IF;
    PERFORM _pgg_tables.comment_with_tilejson(job, tile, layer, columns);
    IF _pgg_tables.encoding_width() > 1 AND getdatabaseencoding() <> 'UTF8' THEN
        RAISE WARNING 'text in the tiles of % is in %, and map clients expect UTF-8',
            job.target::regclass, getdatabaseencoding();
    END IF;
EXCEPTION WHEN ambiguous_function THEN
    RAISE insufficient_privilege USING DETAIL = SQLERRM,
        MESSAGE = format('%s cannot be created, because a call of PostGIS in it is ambiguous',
            _pgg_tables.tile_name(job.target)),
        HINT = 'Drop or rename the function of that name that is not PostGIS''s.';
END
$$;
