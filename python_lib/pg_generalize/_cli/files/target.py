"""Writes in a hidden folder beside the output, and moves the files out of it when all is done."""

import argparse
import errno
import os
import shutil
import sqlite3
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

from pg_generalize._cli.errors import CommandError, CommandLineError
from pg_generalize._cli.files import delimited, geojson
from pg_generalize._cli.files.layer import Layer, Notice, warn
from pg_generalize._cli.files.source import size_of
from pg_generalize._cli.files.workers import undisturbed

_ZIPS = ".zip", ".shz"
_PICTURES = ".png", ".jpg", ".jpeg", ".svg", ".pdf"
# An old index or .prj would be taken for that of the new file.
_SIDECARS = {
    ".shp": [
        ".shx",
        ".dbf",
        ".prj",
        ".cpg",
        ".qix",
        ".sbn",
        ".sbx",
        ".qpj",
        ".fbn",
        ".fbx",
        ".idm",
        ".ind",
        ".shp.xml",
    ],
    ".csv": [".csvt", ".prj"],
}


class Target:
    def __init__(self, options: argparse.Namespace) -> None:
        self._path = _located(options.output)
        self._plot = None if options.plot is None else _located(options.plot)
        self._suffix = self._path.suffix.lower()
        self._overwrites, self._layer_name = options.overwrite, options.output_layer
        self._folders: dict[Path, Path] = {}  # For each file that was asked for.
        self.picture: Path | None = None  # Where to draw.

    def open(self) -> None:
        """Refuses now what could not be written later."""
        if self._plot and self._plot.suffix.lower() not in _PICTURES:
            raise CommandLineError(f"--plot must end in one of {', '.join(_PICTURES)}")
        if self._plot == self._path:
            raise CommandLineError("--plot must not be OUTPUT")
        if self._suffix not in (*delimited.SUFFIXES, *geojson.SUFFIXES, *_ZIPS):
            from pg_generalize._cli.files import gdal

            gdal.driver_for(self._path)
        asked = [self._path, *filter(None, [self._plot])]
        self._expect_free([*asked, *self._old_sidecars()])
        if self._path.exists():
            self._expect_nothing_else()
        for path in asked:
            if not path.parent.is_dir():
                raise CommandError(f"cannot write {path}: the folder {path.parent} does not exist")
            with undisturbed():
                self._folders[path] = Path(tempfile.mkdtemp(".part", ".pgg-", path.parent))
        if self._plot:
            self.picture = self._folders[self._plot] / self._plot.name

    def write(self, layer: Layer) -> int:
        """Returns the bytes."""
        folder = self._folders[self._path]
        staged = folder / self._path.name
        name = self._layer_name or layer.name or self._path.name.partition(".")[0] or "layer"
        if self._suffix in delimited.SUFFIXES:
            delimited.write(staged, layer, has_prj=not self._shares_prj())
        elif self._suffix in geojson.SUFFIXES:
            geojson.write(staged, layer, self._layer_name or layer.name)
        elif self._suffix in _ZIPS:
            self._write_zip(staged, layer)
        elif self._suffix == ".gpkg" and _contents(self._path):
            self._write_among_others(staged, layer, name)
        else:
            from pg_generalize._cli.files import gdal_output

            gdal_output.write(staged, layer, name)
        return size_of(folder)

    def finish(self) -> None:
        moves = {
            made: path.parent / made.name
            for path, folder in self._folders.items()
            for made in folder.iterdir()
        }
        for made in moves:
            if made.is_file():
                with made.open("rb+") as written:
                    os.fsync(written.fileno())  # Some file systems say only now that they are full.
        with undisturbed():
            self._expect_free(list(moves.values()))  # Another program may have been quicker.
            if self._path.exists():
                self._expect_unopened()
            for old in self._old_sidecars():
                if old not in moves.values():
                    old.unlink()
            for made, path in moves.items():
                if path.is_dir():
                    path.rename(made.with_name(f"{made.name}.old"))
                elif path.exists():
                    shutil.copymode(path, made)
                made.replace(path)

    def close(self) -> None:
        with undisturbed():
            for folder in self._folders.values():
                shutil.rmtree(folder, ignore_errors=True)

    def _expect_free(self, paths: list[Path]) -> None:
        for path in paths:
            if path.is_dir() and path.suffix.lower() != ".gdb":
                raise CommandError(f"cannot write {path}: it is a folder")
            if path.exists() and not self._overwrites:
                raise CommandError(f"{path} exists. Pass --overwrite to replace it")

    def _shares_prj(self) -> bool:
        """Whether a shapefile of the same name owns the .prj that a CSV would have."""
        return any(self._path.with_suffix(suffix).exists() for suffix in (".shp", ".SHP"))

    def _old_sidecars(self) -> list[Path]:
        suffixes = _SIDECARS.get(self._suffix, [])
        if self._suffix == ".csv" and self._shares_prj():
            suffixes = [".csvt"]
        names = [self._path.stem + case(s) for s in suffixes for case in (str.lower, str.upper)]
        return [path for path in map(self._path.with_name, names) if path.exists()]

    def _expect_unopened(self) -> None:
        for journal in "-wal", "-journal":
            if Path(f"{self._path}{journal}").exists():
                raise CommandError(
                    f"{self._path} is open in another program, or was not closed: it has a "
                    f"{journal} file. Close it there, or write another file"
                )

    def _expect_nothing_else(self) -> None:
        """Only a GeoPackage keeps its other layers."""
        self._expect_unopened()
        names: list[str] = []
        if self._suffix in _ZIPS and zipfile.is_zipfile(self._path):
            with zipfile.ZipFile(self._path) as archive:
                files = [
                    n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n
                ]
            names = sorted({name.removesuffix(".xml").rpartition(".")[0] for name in files})
        elif self._suffix not in (".gpkg", *_ZIPS, *delimited.SUFFIXES, *geojson.SUFFIXES):
            from pg_generalize._cli.files import gdal

            names = gdal.all_layer_names(self._path)
        if len(names) > 1:
            raise CommandError(
                f"{self._path} holds {', '.join(names)}, and all would be lost. Write another file"
            )

    def _write_zip(self, staged: Path, layer: Layer) -> None:
        from pg_generalize._cli.files import gdal_output

        stem, inner = os.path.splitext(staged.stem)
        if inner.lower() not in (".shp", ".gpkg"):
            stem, inner = staged.stem, ".shp"
        name = self._layer_name or stem
        with (
            tempfile.TemporaryDirectory(dir=staged.parent) as folder,
            zipfile.ZipFile(staged, "w", zipfile.ZIP_DEFLATED) as archive,
        ):
            gdal_output.write(Path(folder, name.replace("/", "_") + inner), layer, name)
            for part in sorted(Path(folder).iterdir()):
                archive.write(part, part.name)

    def _write_among_others(self, staged: Path, layer: Layer, name: str) -> None:
        from pg_generalize._cli.files import gdal_output

        shutil.copyfile(self._path, staged)
        before = _contents(staged)
        name = next((old for old in before if old.lower() == name.lower()), name)
        gdal_output.write(staged, layer, name)
        others = sorted(old for old in before if old != name)
        if lost := set(others) - set(_contents(staged)):
            raise OSError(errno.EIO, f"GDAL would not keep its layers {', '.join(sorted(lost))}")
        if others:
            kept = ", ".join(others)
            warn(f"the layer {name} is written, and {self._path.name} keeps {kept}", Notice)


def _located(name: str) -> Path:
    """A link is followed, so that it stays one."""
    path = Path(name).expanduser()
    return path.resolve() if path.is_symlink() else path


def _contents(path: Path) -> list[str]:
    """The layers of a GeoPackage, rasters included. None if it is no database."""
    if not path.exists():
        return []
    with path.open("rb") as file:
        if file.read(6) != b"SQLite":
            return []
    try:
        address = f"{path.resolve().as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            return [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
    except sqlite3.Error as error:
        raise CommandError(f"cannot list the layers of {path}, so it stays: {error}") from None
