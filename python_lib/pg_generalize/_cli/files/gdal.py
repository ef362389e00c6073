"""Reads through pyogrio. Attributes stay in Arrow, which keeps GDAL's types and NULLs.

GDAL's stream of rows ends without a word at a damaged one, so what is read is counted.
"""

import json
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from pg_generalize._cli.errors import CommandError, CommandLineError
from pg_generalize._cli.files import geometries, systems
from pg_generalize._cli.files.layer import Column, Layer, warn

SHAPEFILE = "ESRI Shapefile"
FILE_GEODATABASE = "OpenFileGDB"
SPREADSHEETS = ".xlsx", ".xls", ".ods"
_DRIVERS = {".shp": SHAPEFILE, ".gpkg": "GPKG", ".fgb": "FlatGeobuf"}
_DRIVERS |= {".kml": "KML", ".gdb": FILE_GEODATABASE}  # pyogrio has two for each of these.
ERRORS = (DataSourceError, DataLayerError, pa.ArrowException, RuntimeError)
ODD_IN_PATH = re.compile(r"[!;?#:\t\n\ud800-\udfff]|^/vsi")

pyogrio.set_gdal_config_options(
    {
        "OGR_ARC_STEPSIZE": str(360 / 128),  # As ST_CurveToLine has it.
        "OGR_FLATGEOBUF_STREAM_BASE_IMPL": "YES",  # Its own is garbled by a NULL geometry.
    }
)


@contextmanager
def plainly_named(path: Path) -> Iterator[Path]:
    """pyogrio reads a path as a URL. Links give it another name, and its sidecars too."""
    path = path.absolute()
    if not ODD_IN_PATH.search(str(path)):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        for other in path.parent.iterdir():
            if other.name.startswith(f"{path.stem}.") or other == path:
                Path(folder, "layer" + other.name.removeprefix(path.stem)).symlink_to(other)
        yield Path(folder, f"layer{path.suffix}")


def layer_names(path: Path) -> list[str]:
    try:
        return [name for name, kind in pyogrio.list_layers(path) if kind]
    except ERRORS as error:
        raise _refusal(error, path) from None


def all_layer_names(path: Path) -> list[str]:
    """None if GDAL cannot read it."""
    try:
        with plainly_named(path) as plain:
            return [name for name, _ in pyogrio.list_layers(plain)]
    except ERRORS:
        return []


def _refusal(error: Exception, path: Path) -> CommandError:
    if "not recognized as" in str(error):
        return CommandError("it is damaged, or in no format that GDAL knows")
    return CommandError(str(error).replace(str(path), path.name))


def read(path: Path, name: str) -> Layer:
    try:
        about = pyogrio.read_info(path, layer=name)
        layer = read_rows(path, layer=name, return_fids=bool(about["fid_column"]))
    except (UnicodeDecodeError, pa.ArrowInvalid):
        raise CommandError("its text is not in UTF-8, as its format demands") from None
    except ERRORS as error:
        raise _refusal(error, path) from None
    if about["features"] > len(layer.shapes):
        raise CommandError(
            f"it is damaged: of {about['features']:,} rows, {len(layer.shapes):,} can be read"
        )
    layer.name = name if about["fid_column"] else None
    return layer


def read_rows(path: Path | BytesIO, **options: Any) -> Layer:
    about, table = pyogrio.read_arrow(path, datetime_as_string=True, **options)
    table.validate(full=True)
    columns = [_plain(Column(*pair)) for pair in zip(table.schema, table.columns, strict=True)]
    ids = columns.pop(0) if options.get("return_fids") else None
    geometry, *others = [column for column in columns if is_geometry(column)]
    if others:
        warn(f"only the geometry {geometry.name} is taken, and not {others[0].name}")
    shapes, unread = geometries.from_wkb(geometry.values.to_pylist())
    return Layer(
        shapes,
        [column for column in columns if not is_geometry(column)],
        _system(about["crs"], geometry),
        ids=ids,
        unread=unread,
        geometry_name=about["geometry_name"] or None,
    )


def is_geometry(column: Column) -> bool:
    return (column.field.metadata or {}).get(b"ARROW:extension:name") == b"geoarrow.wkb"


def _plain(column: Column) -> Column:
    """A column with a domain keeps its codes. The domain belongs to the file."""
    notes, values = dict(column.field.metadata or {}), column.values
    if domain := notes.pop(b"GDAL:OGR:domain_name", None):
        warn(f"the column {column.name} keeps its values, but not its domain {domain.decode()}")
    if pa.types.is_dictionary(values.type):
        values = pa.chunked_array([c.indices for c in values.chunks], values.type.index_type)
    return Column(pa.field(column.name, values.type, column.field.nullable, notes), values)


def _system(definition: str | None, geometry: Column) -> systems.System | None:
    notes = json.loads(geometry.field.metadata.get(b"ARROW:extension:metadata", b"{}"))
    if definition is None or not isinstance(notes.get("crs"), dict):
        return None
    if definition == "OGC:CRS84":
        return systems.WGS_84
    return systems.from_projjson(definition, notes["crs"])


def _in_memory(wkbs: list[bytes], crs: str | None) -> BytesIO:
    file, table = BytesIO(), pa.table({"shape": pa.array(wkbs, pa.binary())})
    options = {"geometry_name": "shape", "geometry_type": "Unknown", "SPATIAL_INDEX": "NO"}
    pyogrio.write_arrow(table, file, driver="GPKG", layer="shapes", crs=crs, **options)
    file.seek(0)
    return file


@contextmanager
def _unnamed_geopackage() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(non conformant file extension|Registering non-st)")
        yield


def look_up(definition: str, origin: str) -> systems.System | None:
    """pyogrio describes only the system of a file."""
    try:
        with _unnamed_geopackage():
            return read_rows(_in_memory([], definition)).system
    except ERRORS:
        raise CommandError(f"{origin} is no known coordinate system: {definition:.80}") from None


def linearized(curves: list[bytes]) -> list[bytes | None]:
    """pyogrio does that to what it reads without Arrow."""
    try:
        with _unnamed_geopackage():
            return list(pyogrio.raw.read(_in_memory(curves, None))[2])
    except ERRORS:
        return [None] if len(curves) == 1 else [linearized([curve])[0] for curve in curves]


def encoded(texts: list[str]) -> list[bytes | None]:
    """WKB from the WKT of curves, which shapely does not read."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "curves.csv")
        lines = (" ".join(text.replace('"', "?").split()) for text in texts)
        path.write_text("n,WKT\n" + "".join(f'0,"{line}"\n' for line in lines), "utf-8")
        return list(pyogrio.read_arrow(path, MAX_LINE_SIZE=-1)[1].columns[-1].to_pylist())


def as_wkt(system: systems.System) -> str:
    """For a .prj."""
    with tempfile.TemporaryDirectory() as folder:
        table, path = pa.table({"shape": pa.array([], pa.binary())}), Path(folder, "empty.csv")
        options = {"geometry_type": "Unknown", "GEOMETRY": "AS_WKT", "CREATE_CSVT": "YES"}
        pyogrio.write_arrow(table, path, geometry_name="shape", crs=system.definition, **options)
        return path.with_suffix(".prj").read_text("utf-8")


def driver_for(path: Path) -> str:
    suffix = path.suffix.lower()
    try:
        # GDAL takes .txt for a format of timetables, and .dbf for a table without geometry.
        # Its GPX has fields of its own, and refuses those that pyogrio adds.
        if suffix not in ("", ".txt", ".dbf", ".xml", ".gpx", *SPREADSHEETS):
            return _DRIVERS.get(suffix) or str(pyogrio.detect_write_driver(f"layer{suffix}"))
    except ValueError:
        pass
    raise CommandLineError(
        "OUTPUT must end in .gpkg, .shp, .zip, .geojson, .fgb, .csv or the like, to name its "
        f"format, got {path.name!r}"
    )
