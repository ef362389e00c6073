"""What the command needs to know of a coordinate system."""

import math
import re
from typing import Any, NamedTuple

from pg_generalize._cli.errors import CommandError

_CODE = re.compile(r"(?:.*\b)?(EPSG|ESRI|IGNF)\b.*[:/#](\w+)", re.IGNORECASE)
_WKT = re.compile(r"[A-Z_]+\s*\[.*\]", re.DOTALL)


class System(NamedTuple):
    definition: str  # As GDAL takes it: a code such as EPSG:4326, or WKT.
    name: str
    metres: float | None = None  # In its unit, if that is a length.
    is_degrees: bool = False
    is_mercator: bool = False


WGS_84 = System("EPSG:4326", "WGS 84", is_degrees=True)


def from_projjson(definition: str, crs: dict[str, Any]) -> System | None:
    while "coordinate_system" not in crs:  # It has heights too, or a way to another datum.
        crs = crs.get("source_crs") or crs["components"][0]
    name = crs.get("name", "unknown")
    if name.lower().startswith("undefined"):  # How a GeoPackage says that it has none.
        return None
    unit = crs["coordinate_system"]["axis"][0].get("unit")
    factor = unit.get("conversion_factor") if isinstance(unit, dict) else None
    if crs["coordinate_system"]["subtype"].lower() != "cartesian":
        is_degrees = unit == "degree" or math.isclose(factor or 0, math.pi / 180)
        return System(definition, name, is_degrees=is_degrees)
    method = crs.get("conversion", {}).get("method", {}).get("name", "")
    is_mercator = method.startswith(("Mercator", "Popular Visualisation"))
    return System(definition, name, 1.0 if unit == "metre" else factor, is_mercator=is_mercator)


def named(text: str, origin: str) -> System | None:
    """From a code or WKT alone. Given anything else, GDAL might open a file or a URL."""
    text = text.strip()
    if _WKT.fullmatch(text):
        definition = text
    elif text.upper().endswith("CRS84"):
        return WGS_84
    elif code := _CODE.fullmatch(f"EPSG:{text}" if text.isdecimal() else text):
        definition = f"{code[1].upper()}:{code[2]}"
    else:
        raise CommandError(f"{origin} must be a code such as EPSG:4326, or WKT, got {text!r:.80}")
    if definition == WGS_84.definition:
        return WGS_84
    from pg_generalize._cli.files import gdal

    return gdal.look_up(definition, origin)
