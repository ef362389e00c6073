"""Between shapely's geometries and their spellings."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from pg_generalize._cli.files.layer import Notice, Shapes, counted, objects, warn

_SRID = re.compile(r"SRID=(\d+);\s*", re.IGNORECASE)
_HEX = re.compile(r"(?:\\x|0x)?(0[01](?:[0-9a-f]{2}){8,})", re.IGNORECASE)
_CURVE = re.compile(r"CIRCULAR|CURVE|MULTISURFACE", re.IGNORECASE)
# PostGIS writes LINESTRINGM, which GEOS does not read.
_ATTACHED_M = re.compile(r"(?<=[TGN])(ZM|Z|M)(?=\s*[(E])", re.IGNORECASE)
_CURVE_TYPES = range(7, 13)  # With the collection, which may hold them.
MULTI_POINT = int(shapely.GeometryType.MULTIPOINT)


def to_ewkb(shapes: Any) -> Any:
    return shapely.to_wkb(shapes, byte_order=1, flavor="extended")


def from_wkb(encoded: Sequence[bytes | None]) -> tuple[Shapes, dict[int, str]]:
    """The shapes without curves and with closed rings, and why some are missing."""
    try:
        shapes = _parsed(shapely.from_wkb, objects(encoded))
    except NotImplementedError:  # A curve.
        shapes = objects(_parsed_or_none(wkb) for wkb in encoded)
    unread, curves = {}, {}
    for row in np.flatnonzero(shapely.is_missing(shapes)).tolist():
        if (wkb := encoded[row]) is None:
            continue
        code = int.from_bytes(wkb[1:5], "little" if wkb[:1] == b"\1" else "big")
        dimensions, kind = divmod(code & 0xFFFF, 1000)
        if kind in _CURVE_TYPES and (dimensions >= 2 or code & 0x40000000):
            unread[row] = "a curve with M cannot be linearized here"
        elif kind in _CURVE_TYPES:
            curves[row] = wkb
        else:
            unread[row] = _fault(shapely.from_wkb, wkb)
    if curves:
        from pg_generalize._cli.files import gdal

        _take_lines(shapes, unread, list(curves), gdal.linearized(list(curves.values())))
    return shapes, unread


def from_text(texts: Sequence[str | None]) -> tuple[Shapes, dict[int, str], set[str]]:
    """The same for WKT, EWKT or hex, and the SRIDs among them."""
    srids, plain, encoded, curves = set(), objects([None] * len(texts)), [], {}
    for row, text in enumerate(texts):
        if text and (srid := _SRID.match(text)):
            srids.add(srid[1])
            text = text[srid.end() :]
        digits = _HEX.fullmatch(text) if text else None
        encoded.append(bytes.fromhex(digits[1]) if digits else None)
        if text and not digits:
            if _CURVE.search(text, 0, 20 if text[0] not in "gG" else len(text)):
                curves[row] = text
            else:
                plain[row] = _ATTACHED_M.sub(r" \1", text) if "M" in text[4:20].upper() else text
    shapes, unread = from_wkb(encoded)
    srids |= {str(srid) for srid in set(shapely.get_srid(shapes).tolist()) if srid > 0}
    rows = np.flatnonzero(plain.astype(bool))
    shapes[rows] = _parsed(shapely.from_wkt, plain[rows])
    for row in rows[shapely.is_missing(shapes[rows])].tolist():
        unread[row] = _fault(shapely.from_wkt, plain[row])
    if curves:
        from pg_generalize._cli.files import gdal

        found, faults = from_wkb(gdal.encoded(list(curves.values())))
        for place, row in enumerate(curves):
            shapes[row] = found[place]
            if found[place] is None:
                unread[row] = faults.get(place, "the geometry cannot be read")
    return shapes, unread, srids - {"0"}


def read_literal(name: str, value: object) -> tuple[Any, str | None]:
    """An argument's geometry, and its SRID if it has one."""
    hint = "WKT, GeoJSON, file:PATH or layer:NAME"
    if isinstance(value, dict):
        shape = shapely.from_geojson(json.dumps(value), on_invalid="ignore")
        srids: set[str] = set()
    else:
        (shape,), _, srids = from_text([str(value).strip()])
    if shape is None:
        raise ValueError(f"{name} must be {hint}, got {value!r:.80}")
    return shape, next(iter(srids), None)


def _parsed(parse: Any, spelled: Any) -> Any:
    with np.errstate(invalid="ignore"):  # The operations name a coordinate that is not a number.
        return parse(spelled, on_invalid="fix")


def _parsed_or_none(wkb: bytes | None) -> Any:
    try:
        return _parsed(shapely.from_wkb, wkb)
    except NotImplementedError:
        return None


def _fault(parse: Any, spelled: object) -> str:
    try:
        parse(spelled)
    except (shapely.errors.GEOSException, NotImplementedError) as error:
        return f"the geometry cannot be read: {str(error).split(': ', 1)[-1].strip():.100}"
    return "the geometry cannot be read"


def _take_lines(
    shapes: Shapes, unread: dict[int, str], rows: list[int], lines: list[bytes | None]
) -> None:
    shapes[rows] = _parsed(shapely.from_wkb, objects(lines))
    unread |= {row: "the geometry cannot be read" for row in rows if shapes[row] is None}
    warn(f"the curves of {counted(len(rows), 'row')} are turned into lines", Notice)


def repair(shapes: Shapes) -> None:
    """A polygon of which nothing would be left stays, for the operation to judge."""
    with np.errstate(invalid="ignore"):
        rows = np.flatnonzero((shapely.get_dimensions(shapes) == 2) & ~shapely.is_valid(shapes))
        mended = shapely.make_valid(shapes[rows], method="structure", keep_collapsed=False)
    is_left = ~shapely.is_empty(mended)
    if lost := (shapely.has_m(shapes[rows]) & ~shapely.has_m(mended) & is_left).sum():
        warn(f"the repair drops the M of {counted(lost, 'row')}")
    shapes[rows[is_left]] = mended[is_left]
    if is_left.any():
        warn(f"repaired {counted(is_left.sum(), 'invalid row')}", Notice)
    if not is_left.all():
        warn(f"cannot repair {counted((~is_left).sum(), 'invalid row')} without any area")


def simple_parts(shapes: Shapes) -> tuple[Shapes, NDArray[np.intp]]:
    """The points, lines and polygons that are not empty, and the row of each."""
    parts, rows = shapely.get_parts(shapes, return_index=True)
    while (shapely.get_type_id(parts) >= MULTI_POINT).any():
        parts, within = shapely.get_parts(parts, return_index=True)
        rows = rows[within]
    is_filled = ~shapely.is_empty(parts)
    return parts[is_filled], rows[is_filled]


def count_points(shapes: Shapes) -> int:
    return int(shapely.get_num_coordinates(shapes).sum())


def extent(shapes: Shapes) -> tuple[float, float, float, float] | None:
    boxes = shapely.bounds(shapes)
    boxes = boxes[np.isfinite(boxes).all(axis=1)]
    if not len(boxes):
        return None
    (west, south), (east, north) = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    return float(west), float(south), float(east), float(north)


def fit_the_globe(shapes: Shapes) -> bool:
    west, south, east, north = extent(shapes) or (0, 0, 0, 0)
    return max(-west, east) < 361 and max(-south, north) < 91
