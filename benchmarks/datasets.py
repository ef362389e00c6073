"""Loads a folder of `.tsv.gz` or `.tsv` files, with rows of `name<TAB>hex EWKB`, into tables."""

import gzip
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psycopg

from tools.cluster import Connection


class DataError(Exception):
    pass


@dataclass(frozen=True)
class DataSet:
    name: str
    table: str  # Made up here, so it is safe in SQL. Its columns are `name` and `geom`.
    rows: int
    vertices: int
    dimension: int
    left_out: int  # Invalid or empty rows, which the peers cannot take. They are in <table>_unfit.


def load(connection: Connection, folder: Path, wanted: list[str] | None) -> dict[str, DataSet]:
    paths = sorted([*folder.glob("*.tsv"), *folder.glob("*.tsv.gz")])
    files = {path.name.removesuffix(".gz").removesuffix(".tsv"): path for path in paths}
    if missing := set(wanted or []) - set(files):
        raise DataError(f"{folder} has no set named {', '.join(sorted(missing))}")
    sets: dict[str, DataSet] = {}
    for name, path in files.items():
        if wanted is None or name in wanted:
            if _holds_geometry(path):
                sets[name] = _load_file(connection, name, path, f"set_{len(sets)}")
            else:
                print(f"Skipping {path.name}: its first row is not name<TAB>hex EWKB.")
    if not sets:
        raise DataError(f"{folder} has no .tsv.gz or .tsv file of name<TAB>hex EWKB")
    return sets


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    opener = gzip.open if path.suffix == ".gz" else open
    try:
        with opener(path, "rt", encoding="utf-8-sig") as lines:
            for number, line in enumerate(lines, 1):
                if line.strip():
                    yield number, line.rstrip().split("\t")
    except (OSError, EOFError, UnicodeDecodeError) as error:
        raise DataError(f"cannot read {path} as UTF-8 text: {error}") from None


def _holds_geometry(path: Path) -> bool:
    _, fields = next(_rows(path), (0, []))
    return len(fields) == 2 and fields[1].strip().startswith(("00", "01"))


def _load_file(connection: Connection, name: str, path: Path, table: str) -> DataSet:
    connection.execute(f"CREATE TABLE {table} (name text, geom geometry)")
    try:
        with connection.cursor().copy(f"COPY {table} FROM STDIN") as copy:
            for number, fields in _rows(path):
                if len(fields) != 2:
                    raise DataError(f"{path}:{number}: expected 2 fields, got {len(fields)}")
                copy.write_row([field.strip() for field in fields])
    except psycopg.Error as error:
        raise DataError(f"{path}: {error}") from None
    unfit = connection.execute(f"""
        CREATE TABLE {table}_unfit AS WITH gone AS (
            DELETE FROM {table} WHERE ST_IsEmpty(geom) OR NOT ST_IsValid(geom) RETURNING *
        ) SELECT * FROM gone""")
    connection.execute(f"VACUUM ANALYZE {table}")
    ((rows, vertices, dimension),) = connection.execute(
        f"SELECT count(*), sum(ST_NPoints(geom)), min(ST_Dimension(geom)) FROM {table}"
    )
    return DataSet(name, table, rows, vertices, dimension, unfit.rowcount)
