-- The tables of the manual's examples. From the checkout: psql -f examples/sample.sql
\set ON_ERROR_STOP on
\set iceland `cat examples/data/iceland.ewkt`
\set fiji `cat examples/data/fiji.ewkt`
\set countries `cat examples/data/countries.geojson`

BEGIN;

CREATE TABLE coast (name text PRIMARY KEY, geom geometry);
INSERT INTO coast VALUES ('Iceland', :'iceland');

CREATE TABLE countries (name text PRIMARY KEY, geom geometry(MultiPolygon, 4326));
INSERT INTO countries
SELECT feature #>> '{properties,name}', ST_GeomFromGeoJSON(feature -> 'geometry')
FROM json_array_elements(:'countries'::json -> 'features') feature;
INSERT INTO countries VALUES ('Fiji', :'fiji');

CREATE TABLE buildings (id int PRIMARY KEY, geom geometry(Polygon, 3067));
\copy buildings FROM 'examples/data/buildings.tsv'

CREATE TABLE roads (id int PRIMARY KEY, geom geometry(LineString, 3067));
\copy roads FROM 'examples/data/roads.tsv'

CREATE TABLE land_cover (id int PRIMARY KEY, class text, geom geometry(Polygon, 3067));
\copy land_cover FROM 'examples/data/land_cover.tsv'

COMMIT;
