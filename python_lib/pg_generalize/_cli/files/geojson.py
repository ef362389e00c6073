"""Reads and writes GeoJSON, whole or a feature to a line.

GDAL's writer rounds coordinates, which breaks the guarantees, and its reader turns a faulty
geometry into NULL. Here a feature also keeps its id and its other members as they are.
"""

import json
import math
import re
import struct
from array import array
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.files import geometries, systems
from pg_generalize._cli.files.layer import Column, Layer, distinctly_named, new_column, warn

_SEQUENCES = ".geojsonl", ".geojsons", ".ndjson", ".jsonl"
SUFFIXES = ".geojson", ".json", *_SEQUENCES
_KINDS = "point linestring polygon multipoint multilinestring multipolygon geometrycollection"
_CODES = {kind: code for code, kind in enumerate(_KINDS.split(), 1)}
_BETWEEN = re.compile(r"[\s\x1e]*")
_Object = dict[str, Any]


class _Packed(bytes):
    """Stands for a geometry, as WKB."""


class _Unread(str):
    """Stands for a geometry, and says what is wrong with it."""


def read(text: str, has_system: bool) -> Layer | None:
    """None for another kind of JSON, which GDAL may know."""
    documents = list(_documents(text))
    head: _Object = {}
    if len(documents) == 1 and isinstance(documents[0], dict):
        head = documents[0]
        if head.get("type") == "Topology" or "geometryType" in head or "spatialReference" in head:
            return None
    features = [_feature(one) for document in documents for one in _members(document)]
    encoded = [feature.pop("geometry", None) for feature in features]
    shapes, unread = geometries.from_wkb(
        [bytes(e) if isinstance(e, bytes) else None for e in encoded]
    )
    unread |= {row: str(fault) for row, fault in enumerate(encoded) if isinstance(fault, _Unread)}
    rows = [feature.get("properties") or {} for feature in features]
    names = dict.fromkeys(chain.from_iterable(rows))
    layer = Layer(shapes, [_column(n, [row.get(n) for row in rows]) for n in names], None)
    layer.unread, layer.features = unread, features
    if any("id" in feature for feature in features):
        layer.ids = _column("id", [feature.get("id") for feature in features])
    if "features" in head:
        ours = "type", "features", "bbox", "crs"
        layer.foreign_members = {key: value for key, value in head.items() if key not in ours}
    if not has_system:
        layer.system = _system(
            head.get("crs") or next((f.get("crs") for f in features), None), layer
        )
    return layer


def _documents(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(object_hook=_packed, strict=False)
    at = 0
    while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
        try:
            document, at = decoder.raw_decode(text, gap.end())
        except ValueError as error:
            raise CommandError(f"it is not valid JSON: {error}") from None
        yield document
    if not at:
        raise CommandError("it is empty")


def _packed(found: _Object) -> _Object:
    """Packs each geometry as soon as it is read, since lists of floats are ten times the size."""
    if found.get("type") == "Feature" and "properties" in found and "geometry" in found:
        found["geometry"] = _encoded(found["geometry"])
    return found


def _members(document: Any) -> list[Any]:
    members = document.get("features", [document]) if isinstance(document, dict) else document
    if not isinstance(members, list):
        raise CommandError(f"it must hold a list of features, and has {members!r:.40}")
    return members


def _feature(found: Any) -> _Object:
    kind = str(found.get("type")).strip().lower() if isinstance(found, dict) else None
    if kind in _CODES and "geometry" not in found:
        return {"geometry": _encoded(found)}
    if kind is None or (kind != "feature" and "geometry" not in found):
        raise CommandError(f"it must hold GeoJSON features, and has {found!r:.60}")
    if strays := [key for key in found if key != key.strip().lower() in ("geometry", "properties")]:
        raise CommandError(f"a feature has {strays[0]!r}, which must be in lower case")
    if not isinstance(found.get("properties") or {}, dict):
        raise CommandError(f"properties must be an object, got {found['properties']!r:.40}")
    found["geometry"] = _encoded(found.get("geometry"))
    found.pop("bbox", None)  # It would be out of date.
    return dict(found)


def _encoded(geometry: Any) -> bytes | _Unread | None:
    if geometry is None or isinstance(geometry, bytes | _Unread):
        return geometry
    try:
        return _Packed(_wkb(geometry))
    except (KeyError, AttributeError):
        return _Unread(f"the geometry is not GeoJSON: {geometry!r:.60}")
    except (TypeError, ValueError, OverflowError):
        return _Unread("the coordinates must be unquoted numbers, as many in each position")


def _wkb(geometry: _Object) -> bytes:
    code = _CODES[geometry["type"].strip().lower()]
    if code == _CODES["geometrycollection"]:
        members = [_wkb(member) for member in geometry["geometries"]]
        return struct.pack("<BII", 1, code, len(members)) + b"".join(members)
    position = coordinates = geometry["coordinates"]
    while position and isinstance(position[0], list):
        position = next(filter(None, position), [])
    return _part(code, coordinates, len(position) or 2)


def _part(code: int, coordinates: list[Any], width: int) -> bytes:
    if not 2 <= width <= 4:
        raise ValueError
    head = struct.pack("<BI", 1, code + (0, 1000, 3000)[width - 2])
    if code == _CODES["point"]:
        return head + _path([coordinates or [math.nan] * width], width)[4:]
    if code == _CODES["linestring"]:
        return head + _path(coordinates, width)
    is_polygon = code == _CODES["polygon"]
    inner = (_path(c, width) if is_polygon else _part(code - 3, c, width) for c in coordinates)
    return head + struct.pack("<I", len(coordinates)) + b"".join(inner)


def _path(positions: list[Any], width: int) -> bytes:
    if set(map(len, positions)) - {width}:
        raise ValueError
    return struct.pack("<I", len(positions)) + array("d", chain.from_iterable(positions)).tobytes()


def _column(name: str, values: list[Any]) -> Column:
    """Values of several types become text."""
    kinds = set(map(type, values)) - {type(None)}
    if list in kinds:
        members = {type(member) for value in values if type(value) is list for member in value}
        is_plain = kinds == {list} and members in ({int}, {float}, {int, float}, {str}, {bool})
    else:
        is_plain = kinds in ({int}, {float}, {int, float}, {bool})
    if is_plain:
        try:
            return new_column(name, values)
        except (pa.ArrowInvalid, OverflowError):  # An integer is too large.
            pass
    texts = [value if value is None or type(value) is str else _dumped(value) for value in values]
    column = new_column(name, texts, pa.string())
    if kinds and kinds <= {list, dict}:
        return column.noted(b"GDAL:OGR:subtype", "JSON")
    return column


def _system(crs: Any, layer: Layer) -> systems.System | None:
    if not crs:
        if geometries.fit_the_globe(layer.shapes):
            return systems.WGS_84
        warn("the coordinates are not longitude and latitude, and the file names no system")
        return None
    about = crs.get("properties") if isinstance(crs, dict) else None
    name = about.get("name") or about.get("code") if isinstance(about, dict) else None
    return systems.named(str(name or crs), "its crs")


def write(path: Path, layer: Layer, name: str | None) -> None:
    head: _Object = {"type": "FeatureCollection", **layer.foreign_members}
    if name:
        head["name"] = name
    crs = {}
    if layer.system and layer.system.definition != systems.WGS_84.definition:
        urn = re.sub(r"^(\w+):(\w+)$", r"urn:ogc:def:crs:\1::\2", layer.system.definition)
        crs = {"crs": {"type": "name", "properties": {"name": urn}}}
    is_sequence = path.suffix.lower() in _SEQUENCES
    if is_sequence and crs:
        warn("a sequence of features has no place for the coordinate system")
    lines = (
        f'{_dumped({"type": "Feature", "properties": {}} | feature)[:-1]},"geometry":{geometry}}}'
        for feature, geometry in zip(layer.features or _features(layer), _texts(layer), strict=True)
    )
    with path.open("w", encoding="utf-8", newline="") as file:
        if is_sequence:
            start = "\x1e" * (path.suffix.lower() == ".geojsons")
            file.writelines(f"{start}{line}\n" for line in lines)
        else:
            file.write(f'{_dumped(head | crs)[:-1]},"features":[')
            file.writelines(f"{',' * bool(row)}\n{line}" for row, line in enumerate(lines))
            file.write("\n]}\n")


def _features(layer: Layer) -> Iterator[_Object]:
    names = [column.name for column in layer.columns]
    given = layer.columns if len(set(names)) == len(names) else distinctly_named(layer.columns)
    columns = {column.name: _values(column) for column in given}
    ids = layer.ids.values.to_pylist() if layer.ids else None
    for row in range(len(layer.shapes)):
        properties = {name: values[row] for name, values in columns.items()}
        yield ({"id": ids[row]} if ids else {}) | {"properties": properties}


def _values(column: Column) -> list[Any]:
    values = column.values.to_pylist()
    if pa.types.is_floating(column.field.type):
        finite = [value if value is None or math.isfinite(value) else None for value in values]
        if lost := finite.count(None) - values.count(None):
            warn(f"{lost:,} values of {column.name} are not finite, and are null in GeoJSON")
        return finite
    is_json = getattr(column.field.type, "extension_name", "") == "arrow.json"
    return [_loaded(value) for value in values] if is_json else list(values)


def _loaded(text: str | None) -> Any:
    try:
        return text and json.loads(text)
    except ValueError:
        return text


def _texts(layer: Layer) -> list[str]:
    shapes = layer.shapes
    if layer.features is None:  # RFC 7946 has shells run the other way than a shapefile does.
        shapes = shapely.orient_polygons(shapes)
    has_z = shapely.has_z(shapes)
    if (shapely.has_m(shapes) & ~has_z).any():
        warn("GeoJSON has no place for M without Z, so M is left out")
    is_flat = ~has_z & (shapely.get_num_coordinates(shapes) > 0)
    texts = shapely.to_geojson(np.where(is_flat, shapes, np.array(None)))
    return [text or _dumped(_mapping(shape)) for text, shape in zip(texts, shapes, strict=True)]


def _mapping(shape: Any) -> _Object | None:
    """With Z and M, which shapely does not write."""
    if shape is None:
        return None
    if shape.geom_type == "GeometryCollection":
        return {"type": shape.geom_type, "geometries": [_mapping(one) for one in shape.geoms]}
    return {"type": shape.geom_type, "coordinates": _coordinates(shape)}


def _coordinates(shape: Any) -> list[Any]:
    if shape.is_empty:
        return []
    if shape.geom_type == "Polygon":
        return [_coordinates(ring) for ring in shapely.get_rings(shape)]
    if shape.geom_type.startswith("Multi"):
        return [_coordinates(part) for part in shape.geoms]
    extras = {"include_z": shape.has_z, "include_m": shape.has_z and shape.has_m}
    positions = shapely.get_coordinates(shape, **extras).tolist()
    return list(positions[0] if shape.geom_type == "Point" else positions)


def _spelled(value: Any) -> Any:
    if isinstance(value, _Packed):  # Of a feature within a property.
        return _mapping(shapely.from_wkb(bytes(value), on_invalid="fix"))
    if isinstance(value, bytes):
        return value.hex()
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


_dumped = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=_spelled).encode
