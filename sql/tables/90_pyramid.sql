-- A pyramid is a set-returning operation whose parts are zoom levels, and a function for its tiles.

CREATE FUNCTION _pgg_tables.pyramid_operation(
    min_zoom int, max_zoom int, side text, OUT job _pgg_tables.table_job
)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp
AS $$
BEGIN
    IF (0 <= min_zoom AND min_zoom <= max_zoom AND max_zoom <= 30) IS NOT TRUE THEN
        PERFORM _pgg_tables.refuse('22023', format(
            'min_zoom and max_zoom must be between 0 and 30, in that order, got %s and %s',
            coalesce(min_zoom::text, 'NULL'), coalesce(max_zoom::text, 'NULL')));
    ELSIF side IS NULL THEN
        PERFORM _pgg_tables.refuse('22023', 'side must not be null');
    END IF;
    job.operation := 'generalize_pyramid';
    job.recipe := hashtextextended(format('%s max_zoom=%s min_zoom=%s side=%s',
        job.operation, max_zoom, min_zoom, lower(side COLLATE "C")), 0);
    job.call := format($sql$_pgg_tables.pyramid_levels(input.geom, %s, %s, %L)$sql$,
        min_zoom, max_zoom, side);
    job.returns_set := true;
    job.whole := false;
    job.part_column := 'zoom';
    job.min_zoom := min_zoom;
    job.max_zoom := max_zoom;
END
$$;

CREATE FUNCTION _pgg_tables.pyramid_prepare(
    source regclass, target text, min_zoom int, max_zoom int, side text = 'both',
    geom_column name = NULL, key_column name = NULL
) RETURNS _pgg_tables.table_job
LANGUAGE sql
RETURN _pgg_tables.table_start(
    _pgg_tables.pyramid_operation(min_zoom, max_zoom, side), source, target,
    geom_column::text COLLATE "default", key_column::text COLLATE "default", 250,
    current_schema()::text COLLATE "default", current_setting('search_path')
);

CREATE PROCEDURE @extschema@.generalize_pyramid(
    source regclass, target text, min_zoom int, max_zoom int, side text = 'both',
    geom_column name = NULL, key_column name = NULL
)
LANGUAGE plpgsql
AS $$
DECLARE
    failure pg_catalog.text[];
BEGIN
    CALL _pgg_tables.table_work(failure, NULL, 'generalize_pyramid',
        (source, target, geom_column, key_column, NULL, NULL, NULL, min_zoom, max_zoom, side));
    IF failure IS NULL THEN
        RETURN;
    ELSIF failure[3] IS NULL AND failure[4] IS NULL THEN
        RAISE USING ERRCODE = failure[1], MESSAGE = failure[2];
    ELSIF failure[4] IS NULL THEN
        RAISE USING ERRCODE = failure[1], MESSAGE = failure[2], HINT = failure[3];
    ELSIF failure[3] IS NULL THEN
        RAISE USING ERRCODE = failure[1], MESSAGE = failure[2], DETAIL = failure[4];
    END IF;
    RAISE USING ERRCODE = failure[1], MESSAGE = failure[2], HINT = failure[3], DETAIL = failure[4];
END
$$;

COMMENT ON PROCEDURE @extschema@.generalize_pyramid(regclass, text, int, int, text, name, name) IS
'Creates or refreshes the table target: source in Web Mercator, simplified to half a pixel at each '
'zoom level. The function <target>_tile(z, x, y) makes vector tiles of it.';
