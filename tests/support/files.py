"""Files of geometries, written and read by GDAL alone."""

from types import SimpleNamespace

import pyarrow as pa
import pyogrio
import pyproj
import shapely

from examples.sample import read_sample


def save(path, shapes, crs="EPSG:3857", layer=None, kind="Unknown", options=None, **columns):
    shapes = [shapely.from_wkt(shape) if isinstance(shape, str) else shape for shape in shapes]
    wkbs = [s if isinstance(s, bytes) else shapely.to_wkb(s, flavor="iso") for s in shapes]
    table = pa.table(columns | {"shape": pa.array(wkbs, pa.binary())})
    pyogrio.write_arrow(table, path, layer, None, "shape", kind, crs, layer_options=options)
    return load(path, layer)


def load(path, layer=None):
    about, table = pyogrio.read_arrow(path, layer, datetime_as_string=True, return_fids=True)
    fids, *columns, geometry = table.columns
    names = table.column_names[1:-1]
    return SimpleNamespace(
        shapes=shapely.from_wkb(geometry.to_pylist()),
        columns={name: column.to_pylist() for name, column in zip(names, columns, strict=True)},
        fields=list(table.schema)[1:-1],
        fids=fids.to_pylist(),
        crs=about["crs"],
        kind=about["geometry_type"],
    )


def points(shapes):
    return shapely.get_num_coordinates(shapes).sum()


def save_countries(path):
    """Iceland in longitude and latitude, as a coverage of six members."""
    to_degrees = pyproj.Transformer.from_crs(3057, 4326, always_xy=True).transform
    island = shapely.from_wkt(read_sample("iceland").partition(";")[2])
    island = shapely.transform(island, to_degrees, interleaved=False)
    boxes = [shapely.box(x, y, x + 4, y + 2) for x in (-25, -21, -17) for y in (63, 65)]
    lines = shapely.union_all(shapely.boundary([island, *boxes]))
    faces = shapely.get_parts(shapely.polygonize([lines]))
    inside = shapely.point_on_surface(faces)
    shapes = [
        shapely.MultiPolygon(list(faces[island.contains(inside) & box.contains(inside)]))
        for box in boxes
    ]
    names = ["Suðvestur", "Vestfirðir", "Suður", "Norður", "Suðaustur", "Austur"]
    codes, people = [f"00{n}" for n in range(6)], [240_000, 7000, None, 38_000, 2500, 11_000]
    return save(path, shapes, "EPSG:4326", name=names, code=codes, people=people)
