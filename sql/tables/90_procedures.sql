-- The public procedures. Each raises a failure itself, so that the error has no private context.

CREATE PROCEDURE @extschema@.generalize_table(
    source regclass, target text, operation text, arguments jsonb = '{}', geom_column name = NULL,
    key_column name = NULL, batch_size int = 1000
)
LANGUAGE plpgsql
AS $$
DECLARE
    failure pg_catalog.text[];
BEGIN
    CALL _pgg_tables.table_work(failure, NULL, ('generalize_table', source, target, geom_column,
        key_column, operation, arguments, batch_size, NULL, NULL, NULL));
    @RAISE failure@
END
$$;

COMMENT ON PROCEDURE @extschema@.generalize_table(regclass, text, text, jsonb, name, name, int) IS
'Creates or refreshes the table target: source with an operation applied to its geometry. Commits '
'batch by batch, carries on after an interruption, and lists failed rows in <target>_errors.';

CREATE PROCEDURE @extschema@.generalize_tiles(
    source regclass, target text, min_zoom int, max_zoom int, operation text = 'ST_SimplifyLayer',
    arguments jsonb = '{}', geom_column name = NULL, key_column name = NULL
)
LANGUAGE plpgsql
AS $$
DECLARE
    failure pg_catalog.text[];
BEGIN
    CALL _pgg_tables.table_work(failure, NULL, ('generalize_tiles', source, target, geom_column,
        key_column, operation, arguments, NULL, min_zoom, max_zoom, NULL));
    @RAISE failure@
END
$$;

COMMENT ON PROCEDURE @extschema@.generalize_tiles(regclass, text, int, int, text, jsonb, name, name)
IS 'Creates or refreshes the table target: source in Web Mercator, with an operation applied at '
'each zoom level. Lengths in arguments are pixels. The function <target>_tile(z, x, y) makes '
'vector tiles of it.';

CREATE PROCEDURE @extschema@.generalize_pyramid(
    source regclass, target text, min_zoom int, max_zoom int, side text = 'both',
    geom_column name = NULL, key_column name = NULL
)
LANGUAGE plpgsql
AS $$
DECLARE
    failure pg_catalog.text[];
BEGIN
    CALL _pgg_tables.table_work(failure, NULL, ('generalize_pyramid', source, target, geom_column,
        key_column, NULL, NULL, NULL, min_zoom, max_zoom, side));
    @RAISE failure@
END
$$;

COMMENT ON PROCEDURE @extschema@.generalize_pyramid(regclass, text, int, int, text, name, name) IS
'Creates or refreshes the table target: source in Web Mercator, simplified to half a pixel at each '
'zoom level. The function <target>_tile(z, x, y) makes vector tiles of it.';
