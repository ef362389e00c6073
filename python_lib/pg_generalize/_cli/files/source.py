"""Finds the layer to read, in a file, a folder or a zip, and the reader for its format."""

import codecs
import gzip
import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.files import delimited, geojson
from pg_generalize._cli.files.layer import Layer

_IN_FOLDERS = {".shp", ".gpkg", ".fgb", ".gdb", ".geojson", ".geojsonl", ".geojsons"}
# These are as likely to be notes, so they count only where there is nothing else.
_LAST_IN_FOLDERS = {".json", ".csv", ".tsv", ".kml", ".gml", ".tab", ".mif", ".gpx"}
_MAPINFO_PARTS = {".tab": [".dat", ".map", ".id"], ".mif": [".mid"]}
_MARKS = [
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class Choices(NamedTuple):
    layer: str | None = None
    encoding: str | None = None
    geometry_column: str | None = None
    layer_option: str = "--layer"  # How to name a layer, for a message.
    has_system: bool = False  # The command line gives it, so the file's own may be faulty.


def read(path: Path, choices: Choices) -> Layer:
    try:
        if choices.encoding:
            _expect_encoding(choices.encoding)
        if path.stat().st_size == 0 and path.is_file():
            raise CommandError("it is empty")
        if path.suffix.lower() not in (".zip", ".shz", ".gz"):
            return _read(path, choices)
        with tempfile.TemporaryDirectory() as folder:
            layer = _read(_unpacked(path, Path(folder)), choices)
        layer.size = path.stat().st_size
    except OSError as error:
        raise CommandError(f"cannot read {path}: {error.strerror or error}") from None
    except (CommandError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise CommandError(f"cannot read {path}: {error}") from None
    except UnicodeError as error:
        raise CommandError(
            f"cannot read {path}: it has text that is not Unicode: {error}"
        ) from None
    return layer


def _unpacked(path: Path, folder: Path) -> Path:
    if path.suffix.lower() == ".gz":
        with gzip.open(path) as packed, (folder / path.stem).open("wb") as plain:
            shutil.copyfileobj(packed, plain)
        return folder / path.stem
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)
    return folder


def _expect_encoding(name: str) -> None:
    try:
        b"a".decode(name, "ignore")
    except LookupError:
        raise CommandError(f"--encoding must be a name such as cp1252, got {name!r}") from None


def _read(path: Path, choices: Choices) -> Layer:
    if path.is_dir() and path.suffix.lower() != ".gdb":
        path, choices = _choose_file(path, choices)
    suffix, layer = path.suffix.lower(), None
    if suffix in delimited.SUFFIXES or suffix == ".txt":
        text = _text(path, choices.encoding)
        layer = delimited.read(path, text, choices.geometry_column, choices.has_system)
    elif choices.geometry_column is not None:
        raise CommandError("--geom-column is only for CSV")
    elif suffix in geojson.SUFFIXES:
        layer = geojson.read(_text(path, choices.encoding), choices.has_system)
    if layer is not None:
        if choices.layer is not None:
            _choose_layer(list(dict.fromkeys(filter(None, [path.stem, layer.name]))), choices)
        layer.size = path.stat().st_size
        return layer
    from pg_generalize._cli.files import gdal, shapefiles

    if suffix in gdal.SPREADSHEETS:
        raise CommandError("it is a spreadsheet. Save its sheet with the WKT as CSV in UTF-8")
    if suffix in shapefiles.PARTS and shapefiles.find_parts(path).get(".shp"):
        _choose_layer([path.stem], choices)
        return shapefiles.read(path, choices.encoding, choices.has_system)
    with gdal.plainly_named(path) as plain:
        layer = gdal.read(plain, _choose_layer(gdal.layer_names(plain), choices))
    sidecars = map(path.with_suffix, _MAPINFO_PARTS.get(suffix, []))
    layer.size = sum(size_of(part) for part in (path, *sidecars) if part.exists())
    return layer


def _choose_file(folder: Path, choices: Choices) -> tuple[Path, Choices]:
    """Its layers are named as their files are, with the folders where that is needed."""
    paths = [
        path.relative_to(folder)
        for path in sorted(folder.rglob("*"))
        if not any(part.startswith((".", "__MACOSX")) for part in path.relative_to(folder).parts)
    ]
    found = [path for path in paths if path.suffix.lower() in _IN_FOLDERS]
    found = found or [path for path in paths if path.suffix.lower() in _LAST_IN_FOLDERS]
    if not found:
        names = ", ".join(path.name for path in paths[:10]) or "nothing"
        raise CommandError(f"it holds no .shp, .gpkg or other file of geometries, only {names}")
    if len(found) == 1:
        return folder / found[0], choices
    stems = [path.stem for path in found]
    files = {path.stem if stems.count(path.stem) == 1 else str(path): path for path in found}
    return folder / files[_choose_layer(list(files), choices)], choices._replace(layer=None)


def _choose_layer(names: list[str], choices: Choices) -> str:
    wanted = choices.layer
    if not names:
        raise CommandError("it has no layer with geometry")
    if wanted is None and len(names) > 1:
        how = choices.layer_option
        raise CommandError(f"it has several layers. Choose one with {how}: {', '.join(names)}")
    if wanted is None or wanted in names:
        return wanted or names[0]
    found = [name for name in names if _folded(name) == _folded(wanted)]
    if len(found) != 1:
        raise CommandError(f"it has no layer {wanted!r}. Its layers are: {', '.join(names)}")
    return found[0]


def _folded(name: str) -> str:
    """macOS stores a letter and its accent apart."""
    from unicodedata import normalize

    return normalize("NFC", name).casefold().strip()


def _text(path: Path, encoding: str | None) -> str:
    data = path.read_bytes()
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if b"\0" in data[:2]:
        marked = marked or ("utf-16-le" if data[0] else "utf-16-be")
    chosen = marked or encoding or "utf-8"
    try:
        return data.decode(chosen).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise CommandError(
            f"line {line} is not in {chosen}. Name its encoding, as in --encoding cp1252"
        ) from None


def size_of(path: Path) -> int:
    return sum(size_of(inner) for inner in path.iterdir()) if path.is_dir() else path.stat().st_size
