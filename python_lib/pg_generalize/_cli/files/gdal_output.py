"""Writes through pyogrio, and reads the file back.

GDAL does not report every write that a full disk refuses, nor every value that a format changes.
"""

import errno
import json
import math
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyogrio
import shapely

from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.files import dbf, gdal, geometries
from pg_generalize._cli.files.layer import (
    Column,
    Layer,
    Shapes,
    distinctly_named,
    free_name,
    new_column,
    objects,
    warn,
)

_EXACT = {gdal.SHAPEFILE, "GPKG", "FlatGeobuf"}  # They keep every coordinate.
_FIDS = {"GPKG": range(2**63), gdal.FILE_GEODATABASE: range(1, 2**31 - 1)}
# By shapely's numbers.
_KINDS = ["Point", "LineString", "-", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"]
_KINDS += ["GeometryCollection"]
_MULTI = {0: 4, 1: 5, 3: 6}
_DIMENSIONS = ["{}", "{} Z", "Measured {}", "Measured 3D {}"]


def write(path: Path, layer: Layer, name: str) -> None:
    driver = gdal.driver_for(path)
    wkbs, kind = _of_one_kind(layer.shapes, driver)
    fids = layer.ids if layer.ids and _can_be_fids(layer.ids, driver) else None
    columns = distinctly_named(layer.columns if fids else layer.with_ids())
    if driver not in _FIDS:  # GDAL would take a column of this very name for the FIDs, and drop it.
        columns = [c.named("ogc_fid") if c.name == "OGC_FID" else c for c in columns]
    names = [column.name for column in columns]
    shape_name = free_name(layer.geometry_name or "geom", names)
    written = [_for_driver(column, driver) for column in columns]
    # A list, since for an array Arrow would import numpy.ma, which is slow.
    written.append(new_column(shape_name, wkbs.tolist(), pa.binary()))
    options = _layer_options(driver, written)
    if driver in _FIDS:
        usual = "fid" if driver == "GPKG" else "OBJECTID"
        fid = free_name(fids.name if fids else usual, [*names, shape_name])
        options |= {"FID": fid, "GEOMETRY_NAME": shape_name}
        written += [fids.named(fid)] if fids else []
    schema = pa.schema([column.field for column in written])
    with _plainly_placed(path) as plain:
        try:
            pyogrio.write_arrow(
                pa.Table.from_arrays([column.values for column in written], schema=schema),
                plain,
                layer=name,
                driver=driver,
                geometry_name=shape_name,
                geometry_type=kind,
                crs=layer.system and layer.system.definition,
                # GDAL before 3.7, and with it QGIS, warns of a later version.
                dataset_options={"VERSION": "1.2"} if driver == "GPKG" else {},
                layer_options=options,
            )
            if driver == gdal.SHAPEFILE:
                dbf.restore_types(columns, plain)
            _check(plain, name, driver, layer, columns)
        except (*gdal.ERRORS, ValueError) as error:
            cause = str(error).replace(str(plain), path.name)
            raise _full_disk(path) or OSError(errno.EIO, cause) from None
    if full := _full_disk(path):
        raise full


def _for_driver(column: Column, driver: str) -> Column:
    if driver == gdal.SHAPEFILE:
        return dbf.formatted(column)
    if driver == gdal.FILE_GEODATABASE and column.field.type == pa.int64():
        return _narrowed(column)
    return column


def _narrowed(column: Column) -> Column:
    """Older programs cannot open a geodatabase's layer that has integers of 64 bits."""
    for kind in pa.int32(), pa.float64():
        with suppress(pa.ArrowInvalid):  # A value would change.
            values = column.values.cast(kind)
            if kind == pa.float64():
                warn(f"the integers of {column.name} pass 32 bits, and are written as exact reals")
            return Column(column.field.with_type(kind), values)
    warn(f"the integers of {column.name} take 64 bits, so the layer needs ArcGIS Pro 3.2 or later")
    return column


def _layer_options(driver: str, columns: list[Column]) -> dict[str, str]:
    if driver == "FlatGeobuf":
        return {"SPATIAL_INDEX": "NO"}  # The index would sort the rows.
    if driver == gdal.SHAPEFILE:
        return {"RESIZE": "NO", "2GB_LIMIT": "YES"}
    if driver == gdal.FILE_GEODATABASE and any(c.field.type == pa.int64() for c in columns):
        return {"TARGET_ARCGIS_VERSION": "ARCGIS_PRO_3_2_OR_LATER"}
    return {}


def _full_disk(path: Path) -> OSError | None:
    usage = shutil.disk_usage(path.parent)
    is_full = usage.total > 0 and usage.free == 0
    return OSError(errno.ENOSPC, "No space left on device") if is_full else None


@contextmanager
def _plainly_placed(path: Path) -> Iterator[Path]:
    """Under a name that pyogrio does not take for a URL, and whose extension GDAL leaves alone."""
    stem = "layer" if gdal.ODD_IN_PATH.search(path.name) else path.stem
    name = stem + path.suffix.lower()
    if path.exists():
        path.rename(path.with_name(name))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "link").symlink_to(path.parent.absolute())
        yield Path(folder, "link", name)
    for made in list(path.parent.iterdir()):
        ending = made.name.removeprefix(stem)
        made.rename(
            path.with_name(path.stem + (ending.upper() if path.suffix.isupper() else ending))
        )
    if not path.exists():
        path.with_suffix(path.suffix.lower()).rename(path)


def _can_be_fids(ids: Column, driver: str) -> bool:
    """The rows will be in the order of their FIDs."""
    if driver not in _FIDS or not pa.types.is_integer(ids.values.type) or ids.values.null_count:
        return False
    numbers = [_FIDS[driver].start - 1, *ids.values.to_pylist(), _FIDS[driver].stop]
    return all(first < second for first, second in pairwise(numbers))


def _of_one_kind(shapes: Shapes, driver: str) -> tuple[Shapes, str]:
    """WKB, and the layer's type. Where some rows are multi, all become so."""
    is_filled = shapely.get_num_coordinates(shapes) > 0
    kinds = shapely.get_type_id(shapes)
    found = set(kinds[is_filled].tolist())
    families = {_MULTI.get(kind, kind) for kind in found}
    dimensions = set((shapely.has_z(shapes) + 2 * shapely.has_m(shapes))[is_filled].tolist())
    if driver == gdal.SHAPEFILE and (len(families) > 1 or 7 in families):
        names = " and ".join(_KINDS[kind] for kind in sorted(found))
        raise CommandError(
            f"a shapefile holds points, lines or polygons alone, and the result has {names}. "
            "Write a .gpkg, .fgb or .geojson"
        )
    wkbs = shapely.to_wkb(shapes, byte_order=1, flavor="iso")
    is_uniform = driver in (gdal.SHAPEFILE, "FlatGeobuf")  # Z and M belong to the layer's type.
    if len(families) > 1 and is_uniform and dimensions != {0}:
        raise CommandError(
            f"{driver} would lose Z and M in a mix of points, lines and polygons. Write a .gpkg"
        )
    if len(families) != 1 or (len(dimensions) > 1 and not is_uniform):
        return wkbs, "Unknown"
    if len(dimensions) > 1:
        warn(f"only some rows have Z or M, so in {driver} the others get them too")
    kind, code = max(found), int(np.bitwise_or.reduce(list(dimensions)))
    singles = is_filled & (kinds != kind)
    wkbs[singles] = objects(map(_as_multi, wkbs[singles]))
    blank = shapely.from_wkt(f"{_KINDS[kind]} {['', 'Z', 'M', 'ZM'][code]} EMPTY")
    empty = shapely.to_wkb(blank, byte_order=1, flavor="iso") if driver == "GPKG" else None
    wkbs[shapely.is_empty(shapes)] = empty
    is_measured_point = kind == 0 and code == 2  # pyogrio has a name of its own for that.
    return wkbs, "PointM" if is_measured_point else _DIMENSIONS[code].format(_KINDS[kind])


def _as_multi(wkb: bytes) -> bytes:
    kind = int.from_bytes(wkb[1:5], "little") + 3
    return b"\1" + kind.to_bytes(4, "little") + b"\1\0\0\0" + wkb


def _check(path: Path, name: str, driver: str, layer: Layer, columns: list[Column]) -> None:
    if "r" not in pyogrio.list_drivers()[driver] or (
        driver not in _EXACT and not len(layer.shapes)
    ):
        return
    names = [found for found, _ in pyogrio.list_layers(path)]
    if name not in names and len(names) != 1:
        warn(f"{driver} has layers of its own, so what it holds is not checked")
        return
    chosen = name if name in names else names[0]
    options = {"ADJUST_TYPE": "YES"} if driver == gdal.SHAPEFILE else {}  # For long integers.
    about, table = pyogrio.read_arrow(path, layer=chosen, datetime_as_string=True, **options)
    found = [Column(*pair) for pair in zip(table.schema, table.columns, strict=True)]
    geometry = next(filter(gdal.is_geometry, found), None)
    if table.num_rows != len(layer.shapes) or geometry is None:
        count = 0 if geometry is None else table.num_rows
        raise ValueError(f"{count:,} of {len(layer.shapes):,} rows can be read back")
    filled = int((shapely.get_num_coordinates(layer.shapes) > 0).sum())
    if table.num_rows - geometry.values.null_count < filled:
        raise ValueError("some of the geometries cannot be read back")
    if layer.system and not about["crs"]:
        warn(f"{driver} does not keep the coordinate system")
    if driver not in _EXACT:
        _compare_shapes(driver, layer.shapes, geometries.from_wkb(geometry.values.to_pylist())[0])
    found = [column for column in found if not gdal.is_geometry(column)]
    is_paired = driver in _EXACT and len(found) == len(columns)  # Names may have been cut.
    by_name = {column.name.lower(): column for column in found}
    for place, column in enumerate(columns):
        back = found[place] if is_paired else by_name.get(column.name.lower())
        if back is None:
            warn(f"{driver} has no column {column.name}")
        else:
            _compare_values(driver, column, back)


def _compare_shapes(driver: str, given: Shapes, found: Shapes) -> None:
    for letter, has in ("Z", shapely.has_z), ("M", shapely.has_m):
        if has(given).any() and not has(found).any():
            warn(f"{driver} does not keep {letter}")
    before, after = (np.unique(shapely.get_coordinates(shapes)) for shapes in (given, found))
    if not np.array_equal(before, after):
        warn(f"{driver} rounds or converts the coordinates, so the guarantees may not hold exactly")


def _compare_values(driver: str, given: Column, found: Column) -> None:
    if pa.chunked_array(given.values).equals(found.values):
        return
    pairs = enumerate(zip(given.values.to_pylist(), found.values.to_pylist(), strict=True))
    is_same = _is_same_moment if given.is_date_time else _is_same
    if changed := [(row, old, new) for row, (old, new) in pairs if not is_same(old, new)]:
        row, old, new = changed[0]
        is_cut = isinstance(new, str) and str(old).startswith(new)
        how = f"is cut to {len(new)} characters" if is_cut else f"becomes {new!r:.40}"
        warn(
            f"{driver} changes {len(changed):,} values of the column {given.name}: in row "
            f"{row + 1} of the output, {old!r:.40} {how}"
        )


def _is_same_moment(old: Any, new: Any) -> bool:
    """With the same time zone, however it is spelled."""
    try:
        one, other = (datetime.fromisoformat(str(text).replace("/", "-")) for text in (old, new))
    except ValueError:
        return _is_same(old, new)
    return one.isoformat() == other.isoformat()


def _is_same(old: Any, new: Any) -> bool:
    """Whatever the type that the format has for it."""
    if old == new or (old == "" and new is None):
        return True
    if isinstance(old, float):
        is_near = isinstance(new, float) and math.isclose(old, new, rel_tol=1e-12)
        return is_near or (math.isnan(old) and (new is None or new != new)) or new == repr(old)
    if isinstance(old, list) and isinstance(new, str):
        try:
            return bool(json.loads(new) == old)
        except ValueError:
            return False
    return isinstance(new, str) and new.removesuffix("T00:00:00") == str(old)
