"""Inputs of any number of vertices for every function, by name."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from benchmarks.shapes import SHAPES, Ring, coast
from benchmarks.suites import routing
from examples.tracks import ewkb

_METRES_PER_DEGREE = 111_000
_CELL_STEPS = 4  # Edges on each side of a cell of the mosaic.


class Scene(NamedTuple):
    """The columns that a call can use, as EWKB."""

    geom: bytes | None = None
    region: bytes | None = None
    ends: bytes | None = None
    geoms: Sequence[bytes] = ()
    classes: Sequence[str] = ()


def _xy(places: Ring) -> NDArray[np.float64]:
    return np.stack([places.real, places.imag], -1)


def _noise(count: int, seed: int) -> Ring:
    return np.asarray(np.random.default_rng(seed).normal(0, 1, (count, 2)) @ [1, 1j])


def _wander(count: int, turn: float) -> Ring:
    """Unit steps, each turned at random from the last."""
    return np.cumsum(np.exp(1j * np.cumsum(turn * _noise(count, 2).real)))


def _polygon(shape: Callable[[int], Ring], count: int) -> Scene:
    return Scene(shapely.polygons(_xy(shape(count))).wkb)


def _line(places: Ring) -> Scene:
    return Scene(shapely.linestrings(_xy(places)).wkb)


def _sine(count: int) -> Scene:
    """A link within 250 passes thousands of vertices."""
    i = np.arange(count)
    return _line(250 * (i / 5 + 1j * (50 * np.sin(i / 1500) + 0.3 * np.sin(i * i))))


def _track(place: Callable[[int], Ring], count: int) -> Scene:
    """A fix each second, with 2.5 m of noise."""
    return Scene(ewkb(place(count) + 2.5 * _noise(count, 1), np.arange(count)))


def _corridor(shape: str, count: int) -> Scene:
    region, middle, ends = shapely.to_wkb(routing.scene(shape, count))
    return Scene(middle, region, ends)


def _hamlets(count: int) -> Scene:
    """Points in groups of 100, at the same density for every count."""
    centers = np.random.default_rng(3).uniform(0, 30 * count**0.5, (count // 100, 2)) @ [1, 1j]
    places = np.repeat(centers, 100)
    return Scene(shapely.multipoints(_xy(places + 30 * _noise(len(places), 4))).wkb)


def _plots(count: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The columns and rows of so many cells in a square."""
    rows, columns = np.divmod(np.arange(count), int(count**0.5) + 1)
    return columns, rows


def _mosaic(count: int) -> Scene:
    """A coverage of cells 400 wide, with uneven borders and five classes."""
    side = np.arange(_CELL_STEPS)
    far = np.full(_CELL_STEPS, _CELL_STEPS)
    across = np.concatenate([side, far, far - side, 0 * side])
    columns, rows = _plots(count // len(across))
    x = _CELL_STEPS * columns[:, None] + across
    y = _CELL_STEPS * rows[:, None] + np.roll(across, _CELL_STEPS)
    shifts = np.random.default_rng(5).uniform(-30, 30, (x.max() + 1, y.max() + 1, 2))
    cells = shapely.polygons(100 * np.stack([x, y], -1) + shifts[x, y])
    classes = np.random.default_rng(6).choice(list("abcde"), len(cells))
    return _layer(cells)._replace(classes=classes.tolist())


def _town(count: int) -> Scene:
    """Turned houses on plots of 16 m, with a street round each 2 × 8 plots."""
    columns, rows = _plots(count // 4)
    corners = 16 * columns + columns // 8 * 20 + 1j * (16 * rows + rows // 2 * 20)
    corners += np.random.default_rng(7).uniform(-1, 1, (len(rows), 2)) @ [1, 1j]
    widths, depths = np.random.default_rng(8).uniform(8, 13, (2, len(rows), 1))
    houses = corners[:, None] + widths * [0, 1, 1, 0] + depths * [0, 0, 1j, 1j]
    return _layer(shapely.polygons(_xy(houses * np.exp(0.4j))))


def _layer(members: Sequence[shapely.Geometry]) -> Scene:
    """Its region is a disc in the east, a third as wide as the layer."""
    west, south, east, north = shapely.total_bounds(members)
    radius = (east - west) / 6
    disc = shapely.Point(east - radius / 2, (south + north) / 2).buffer(radius)
    return Scene(region=disc.wkb, geoms=shapely.to_wkb(members).tolist())


CORRIDORS = {f"{shape} corridor": partial(_corridor, shape) for shape in routing.SHAPES}
TRACKS = {
    "drive": partial(_track, lambda count: 14 * _wander(count, 0.05)),
    "laps": partial(_track, lambda count: 64 * np.exp(1j * np.arange(count) / 16)),
    "rest": partial(_track, lambda count: np.zeros(count, complex)),
}
SCENES: dict[str, Callable[[int], Scene]] = {
    **{name: partial(_polygon, shape) for name, shape in SHAPES.items()},
    **CORRIDORS,
    **TRACKS,
    "coast in degrees": partial(_polygon, lambda count: coast(count) / _METRES_PER_DEGREE),
    "river": lambda count: _line(400 * _wander(count, 0.6)),
    "noisy sine": _sine,
    "straight road": lambda count: _line(100 * np.arange(count) + 40 * _noise(count, 1)),
    "hamlets": _hamlets,
    "island": lambda count: _layer([shapely.polygons(_xy(coast(count)))]),
    "mosaic": _mosaic,
    "town": _town,
}
