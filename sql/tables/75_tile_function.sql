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

-- It needs only PostGIS. Its arguments go by number, as columns may be called x, y or z too.
CREATE FUNCTION _pgg_tables.create_tile_function(job _pgg_tables.table_job) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    tile regprocedure;
    stranger regprocedure;
BEGIN
    tile := _pgg_tables.define_tile_function(job, $sql$
        SELECT {postgis}.ST_AsMVT(_pgg1_tile.*, {layer}, 4096, {geom name}) FROM (
            SELECT {properties},
                {postgis}.ST_AsMVTGeom(
                    t.{geom}, {envelope}::{postgis}.box2d, 4096, 64, true) AS {geom}
            FROM {target} t
            WHERE t.zoom OPERATOR(pg_catalog.=) least(greatest($1, {min zoom}), {max zoom})
                AND t.{geom} OPERATOR({postgis}.&&) {postgis}.ST_Expand({envelope},
                    {margin at zoom 0} OPERATOR(pg_catalog./) pg_catalog.power(2::float, $1::float))
        ) _pgg1_tile$sql$,
        jsonb_build_object(
            'layer', (SELECT format('%L::pg_catalog.text', relname)
                FROM pg_class WHERE oid = job.target),
            'geom name', format('%L::pg_catalog.text', job.geom_column),
            'properties', _pgg_tables.each(ARRAY(
                SELECT c FROM unnest(job.columns) c WHERE NOT _pgg_tables.is_geometry(c)),
                    't.%1$I'),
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
EXCEPTION WHEN ambiguous_function THEN
    RAISE insufficient_privilege USING DETAIL = SQLERRM,
        MESSAGE = format('%s cannot be created, because a call of PostGIS in it is ambiguous',
            _pgg_tables.tile_name(job.target)),
        HINT = 'Drop or rename the function of that name that is not PostGIS''s.';
END
$$;
