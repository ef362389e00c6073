"""Valid polygons of any size, with about 100 units from vertex to vertex."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Ring = NDArray[np.complex128]


def _polar(radii: NDArray[np.float64]) -> Ring:
    return np.asarray(radii * np.exp(2j * np.pi * np.arange(len(radii)) / len(radii)))


def coast(count: int) -> Ring:
    """Bays of many sizes."""
    i = np.arange(count)
    return _polar(10.0 * count + 60 * np.sin(i * 1.3) + 400 * np.sin(i / 7) + 2000 * np.sin(i / 90))


def spiral(count: int) -> Ring:
    """A strip 1,000 wide, with as much between its turns."""
    pitch = 2000 / (2 * np.pi)
    angles = np.sqrt(2 * 100 * np.arange(count // 2) / pitch + 40)
    inner, outer = ((pitch * angles + width) * np.exp(1j * angles) for width in (0, 1000))
    return np.concatenate([outer, inner[::-1]])


def comb(count: int) -> Ring:
    """Teeth 100 wide and 3,000 long, on a bar."""
    teeth = 200 * np.arange(count // 4)[:, None] + np.array([0, 3000j, 100 + 3000j, 100])
    return np.concatenate([teeth.ravel(), [teeth[-1, -1] - 500j, -500j]])


def circle(count: int) -> Ring:
    return _polar(np.full(count, 16.0 * count))


def near_circle(count: int) -> Ring:
    """Each vertex is up to 1 unit off the circle."""
    return _polar(16.0 * count + np.random.default_rng(1).uniform(-1, 1, count))


def staircase(count: int) -> Ring:
    """A right triangle whose long side is steps."""
    steps = (100 + 100j) * np.arange(count // 2)[:, None] + np.array([0, 100j])
    return np.concatenate([steps.ravel(), [steps[-1, -1] + 100, steps[-1, -1].real + 100]])


SHAPES: dict[str, Callable[[int], Ring]] = {
    "coast": coast,
    "spiral": spiral,
    "comb": comb,
    "circle": circle,
    "near-circle": near_circle,
    "staircase": staircase,
}
