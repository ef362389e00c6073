"""Reads a shapefile whose parts may be missing, cut short, oddly named or in any encoding."""

import codecs
import struct
import tempfile
from pathlib import Path

import pyarrow as pa
import pyogrio

from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.files import dbf, gdal
from pg_generalize._cli.files.layer import Layer, Notice, warn

PARTS = ".shp", ".shx", ".dbf", ".prj", ".cpg"
_ANSI = 0x57  # The code page of whichever Windows wrote the .dbf.
_NOT_TEXT = UnicodeDecodeError, pa.ArrowInvalid


def find_parts(path: Path) -> dict[str, Path]:
    """By their extensions in lower case. Windows does not mind the case of their names."""
    alike = [other for other in path.parent.iterdir() if other.stem.lower() == path.stem.lower()]
    alike.sort(key=lambda other: (other.stem == path.stem, other == path))
    return {other.suffix.lower(): other for other in alike if other.suffix.lower() in PARTS}


def read(path: Path, encoding: str | None, has_system: bool) -> Layer:
    parts = find_parts(path)
    code_page = _check_sizes(parts)
    if ".dbf" not in parts:
        warn(f"{path.stem}.dbf is missing, so the rows have no attributes")
    # In a folder of links, where GDAL may make a missing index.
    with tempfile.TemporaryDirectory() as folder:
        for suffix, part in parts.items():
            if suffix != ".prj" or not has_system:
                Path(folder, f"layer{suffix}").symlink_to(part.absolute())
        pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": ".shx" not in parts})
        try:
            layer = _decoded(Path(folder, "layer.shp"), encoding, ".cpg" in parts, code_page)
        except gdal.ERRORS as error:
            raise CommandError(str(error).replace(f"{folder}/layer", path.stem)) from None
        finally:
            pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": None})
        _find_unread(layer, Path(folder))
    if ".prj" in parts and layer.system is None and not has_system:
        warn(f"{parts['.prj'].name} names no coordinate system that GDAL knows")
    layer.size, layer.ids = sum(part.stat().st_size for part in parts.values()), None
    return layer


def _decoded(path: Path, encoding: str | None, has_cpg: bool, code_page: int) -> Layer:
    """Without a .cpg, text that is valid UTF-8 is that, whatever the .dbf says."""
    attempts = [{} if has_cpg else {"ENCODING": ""}]
    if encoding:
        name = codecs.lookup(encoding).name.upper()
        attempts = [{"ENCODING": name.replace("ISO8859", "ISO-8859").replace("MAC-ROMAN", "MAC")}]
    elif code_page and not has_cpg:
        attempts.append({"ENCODING": "CP1252"} if code_page == _ANSI else {})
    for options in attempts:
        try:
            layer = gdal.read_rows(path, return_fids=True, **options)
        except _NOT_TEXT:
            continue
        if code_page == _ANSI and options is not attempts[0]:
            warn("the text is read as cp1252. If it is in another, pass --encoding", Notice)
        layer.columns = dbf.with_formats(layer.columns, path)
        _mend_long_integers(layer, path, options)
        return layer
    said = "in the encoding that its .cpg names" if has_cpg else "UTF-8, and it has no .cpg"
    raise CommandError(
        f"its text is not {f'in {encoding}' if encoding else said}. Name its encoding, as in "
        "--encoding cp1252"
    )


def _mend_long_integers(layer: Layer, path: Path, options: dict[str, str]) -> None:
    """GDAL takes a column of 19 digits or more for reals, which rounds such ids as S2's."""
    if places := [at for at, column in enumerate(layer.columns) if dbf.may_be_rounded(column)]:
        exact = dbf.with_formats(gdal.read_rows(path, ADJUST_TYPE="YES", **options).columns, path)
        for place in places:
            layer.columns[place] = exact[place]
            if dbf.may_be_rounded(exact[place]):
                warn(f"{exact[place].name} has integers past 64 bits, so it keeps only 15 digits")


def _head(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        head = file.read(size)
    if len(head) < size:
        raise CommandError(f"{path.name} is cut short")
    return head


def _check_sizes(parts: dict[str, Path]) -> int:
    """GDAL would read what is there, and say nothing. Returns the code page of the .dbf."""
    for part in filter(None, map(parts.get, (".shp", ".shx"))):
        magic, words = struct.unpack(">i20xI", _head(part, 100)[:28])
        if magic != 9994:
            raise CommandError(f"{part.name} is not part of a shapefile")
        if part.stat().st_size < 2 * words:
            raise CommandError(f"{part.name} is cut short")
    if ".dbf" not in parts:
        return 0
    table = parts[".dbf"]
    rows, start, width, code_page = struct.unpack("<4xIHH17xB", _head(table, 30))
    if table.stat().st_size < start + rows * width:
        raise CommandError(f"{table.name} is cut short")
    if ".shx" in parts and (shapes := (2 * words - 100) // 8) != rows:
        raise CommandError(f"it has {shapes:,} shapes, and {table.name} has {rows:,} rows")
    return int(code_page)


def _find_unread(layer: Layer, folder: Path) -> None:
    """GDAL gives a damaged shape as NULL. A true NULL is a record of two words."""
    assert layer.ids
    with (folder / "layer.shx").open("rb") as index, (folder / "layer.shp").open("rb") as shapes:
        for row, shape in enumerate(layer.shapes):
            if shape is None and row not in layer.unread:
                index.seek(100 + 8 * layer.ids.values[row].as_py())
                start, words = struct.unpack(">II", index.read(8))
                shapes.seek(2 * start + 8)
                record = shapes.read(44)
                # Some programs write an empty shape as one of no parts.
                if words > 2 and any(record[:4]) and any(record[36:44]):
                    layer.unread[row] = "the geometry cannot be read"
