"""Times the extension beside PostGIS, in one run. Start it with `make bench`."""
