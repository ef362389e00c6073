"""Timing, memory and tables for the suites."""

import os
import re
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.datasets import DataSet
from tools.cluster import Cluster, Connection

# Small sets are repeated, because one short run is mostly noise.
_LEAST_SECONDS = 1.0


class Timing(NamedTuple):
    seconds: float  # The backend's processor time.
    rows: list[tuple[Any, ...]]


class Bench:
    def __init__(
        self,
        cluster: Cluster,
        connection: Connection,
        sets: dict[str, DataSet],
        runs: int,
        cases: str,
        vertices: int,
    ) -> None:
        self.cluster = cluster
        self.connection = connection
        self.sets = sets
        self.runs = runs
        self.cases = re.compile(cases)
        self.vertices = vertices
        # One process each, and no compile time of the planner in the figures.
        for setting in ("max_parallel_workers_per_gather = 0", "jit = off"):
            connection.execute(f"ALTER DATABASE postgres SET {setting}")
            connection.execute(f"SET {setting}")

    def describe_machine(self) -> str:
        processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        server, postgis, geos = self.row(
            "SELECT version(), postgis_lib_version(), postgis_geos_version()"
        )
        lines = [
            f"{processor[1] if processor else os.uname().machine}, {os.cpu_count()} cores. "
            f"PostgreSQL {server.split()[1]}, PostGIS {postgis}, GEOS {geos.split('-')[0]}."
        ]
        lines += [
            f"Left out of {data.name}: {data.left_out} invalid or empty rows."
            for data in self.sets.values()
            if data.left_out
        ]
        return "\n".join(lines)

    def row(self, query: str) -> tuple[Any, ...]:
        (row,) = self.connection.execute(query)
        return row

    def once(self, query: str) -> Timing:
        start = cpu_seconds(self.connection)
        cursor = self.connection.execute(query)
        seconds = cpu_seconds(self.connection) - start
        return Timing(seconds, cursor.fetchall() if cursor.description else [])

    def best(self, *queries: str) -> list[Timing]:
        """The quickest run of each. They take turns, so that a slow moment hits all."""
        best = [Timing(float("inf"), [])] * len(queries)
        begun = time.perf_counter()
        done = 0
        while done < self.runs or time.perf_counter() - begun < _LEAST_SECONDS:
            for index, query in enumerate(queries):
                best[index] = min(best[index], self.once(query), key=lambda run: run.seconds)
            done += 1
        return best

    def seconds(self, *queries: str) -> list[float]:
        return [timing.seconds for timing in self.best(*queries)]

    def edge_length(self, data: DataSet, edges: int = 1) -> float:
        """That of so many mean edges, to one digit: the scale of a set that no suite knows."""
        (length,) = self.row(f"SELECT sum(ST_Perimeter(geom) + ST_Length(geom)) FROM {data.table}")
        return float(f"{edges * length / data.vertices:.1g}")

    def peak_megabytes(self, query: str) -> float:
        """The peak resident memory of a new backend that runs the query."""
        with self.cluster.connect() as connection:
            connection.execute(query)
            return megabytes(connection, "VmHWM")

    def largest(self, data: DataSet) -> str:
        """SQL for the set's row with the most vertices, to put after FROM."""
        (position,) = self.row(
            f"SELECT ctid FROM {data.table} ORDER BY ST_NPoints(geom) DESC LIMIT 1"
        )
        return f"(SELECT * FROM {data.table} WHERE ctid = '{position}') largest"


def megabytes(connection: Connection, field: str) -> float:
    """A figure of the backend's memory, by its name in /proc/<pid>/status."""
    status = Path(f"/proc/{connection.info.backend_pid}/status").read_text()
    (kilobytes,) = re.findall(rf"{field}:\s*(\d+)", status)
    return int(kilobytes) / 1024


def cpu_seconds(connection: Connection) -> float:
    """The processor time that the backend has used so far."""
    process = Path(f"/proc/{connection.info.backend_pid}")
    # While a process runs, its count lags by up to a tick.
    while (process / "stat").read_text().rpartition(") ")[2].startswith("R"):
        time.sleep(0.0001)
    return int((process / "schedstat").read_text().split()[0]) / 1e9


def against(value: float, target: float | None, unit: str = "×") -> str:
    """A figure with its upper target, if it has one."""
    figure = f"{value:,.{2 if value < 10 else 0}f}{unit}"
    if target is None:
        return figure
    return f"{figure} ({'at most' if value <= target else 'MISSES'} {target:g}{unit})"


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.{1 if seconds < 0.1 else 0}f} ms"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        cells = [f"{cell:,}" if type(cell) is int else str(cell) for cell in row]
        print(f"| {' | '.join(cells)} |", flush=True)
