"""ST_SimplifyTrack beside ST_Simplify, on the set `gps` and on generated tracks."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from numpy.typing import NDArray

from benchmarks.harness import Bench, against, milliseconds, print_table
from examples.tracks import ewkb, largest_lag

TOLERANCE = 10
OURS = f"ST_SimplifyTrackDetail(geom, {TOLERANCE}, '{{}}')"
PEER = f"ST_Simplify(geom, {TOLERANCE}, true)"
SIZES = (100_000, 1_000_000)
SECONDS_FOR_A_MILLION = 3

Seconds = NDArray[np.int64]


def _heading(times: Seconds) -> NDArray[np.complex128]:
    turns = np.random.default_rng(2).normal(0, 0.05, len(times))
    return np.asarray(np.exp(1j * np.cumsum(turns)))


# The true place at each second, and the noise of a fix.
TRACKS: dict[str, tuple[Callable[[Seconds], NDArray[np.complex128]], float]] = {
    "walking": (lambda t: np.cumsum(1.4 * _heading(t)), 2.5),
    "driving": (lambda t: np.cumsum(14 * _heading(t)), 2.5),
    "driving, with stops of an hour": (lambda t: np.cumsum(t // 3600 % 2 * 14 * _heading(t)), 2),
    "laps of 400 m": (lambda t: 64 * np.exp(1j * t / 16), 2.5),
    "at rest": (lambda t: 0j * t, 1),
    "at rest, with fixes beyond the tolerance": (lambda t: 0j * t, 2.5),
    "straight on, with fixes beyond the tolerance": (lambda t: (1 + 0.3j) * t, 2.5),
}
COLUMNS = ["Points", "Optimal", "Lag", "Time", "Peer's points", "Its lag", "Its time"]


def run(bench: Bench) -> None:
    title = f"at {TOLERANCE} m beside ST_Simplify, in processor time"
    if "gps" in bench.sets:
        print_table(f"Real tracks {title}", ["Track", "Fixes", "Measure", *COLUMNS], _real(bench))
    print_table(f"Tracks {title}", ["Track", "Fixes", "Measure", *COLUMNS], _generated(bench))


def _real(bench: Bench) -> Iterator[list[object]]:
    timed = f"SELECT name, ST_AsEWKB(geom) FROM {bench.sets['gps'].table} WHERE ST_Zmflag(geom) = 3"
    for name, track in bench.connection.execute(timed).fetchall():
        yield from _rows(bench, name, track)


def _generated(bench: Bench) -> Iterator[list[object]]:
    for name, (place, noise) in TRACKS.items():
        for size in SIZES if bench.cases.search(name) else ():
            times = np.arange(size)
            errors = np.random.default_rng(1).normal(0, noise, (size, 2)) @ [1, 1j]
            yield from _rows(bench, name, ewkb(place(times) + errors, times))


def _rows(bench: Bench, name: str, track: bytes) -> Iterator[list[object]]:
    execute = bench.connection.execute
    execute("CREATE TEMP TABLE track (geom geometry)")
    execute("ALTER TABLE track ALTER geom SET STORAGE EXTERNAL")
    execute("INSERT INTO track VALUES (ST_GeomFromEWKB(%s))", [track])
    given = shapely.from_wkb(track)
    fixes = int(shapely.get_num_coordinates(given))

    def measured(query: str, target: float | None) -> list[object]:
        best, ((wkb, *optimal),) = bench.best(query)[0]
        result = shapely.from_wkb(wkb)
        return [
            int(shapely.get_num_coordinates(result)),
            *optimal,
            against(largest_lag(given, result), None, " m"),
            against(best, target, " s") if target else milliseconds(best),
        ]

    peer = measured(f"SELECT ST_AsEWKB({PEER}) FROM track", None)
    for measure in ("time", "xy"):
        query = f"SELECT ST_AsEWKB(r.geom), optimal FROM track, {OURS.format(measure)} r"
        ours = measured(query, SECONDS_FOR_A_MILLION if fixes == SIZES[-1] else None)
        yield [name, fixes, measure, *ours, *peer]
    execute("DROP TABLE track")
