"""Draws a layer before and after, and three places up close, among them the one that moved most."""

import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.path import Path as Outline
from numpy.typing import NDArray

from pg_generalize._cli.files import geometries
from pg_generalize._cli.files.layer import Layer, Shapes, counted

_FILLS = ["#c9dfcf", "#f6e0b5", "#cddbec", "#e8d3df", "#dee8bb", "#f1d0c0", "#e3ded0"]
_INK, _BEFORE, _FAILED = "#22303c", "#e4572e", "#c2008b"
_WIDTH = 15  # Inches.
_MOST_SAMPLES = 100_000
_POINTS_IN_A_PATH = 100_000  # Agg refuses to fill much more.
_METRES_IN_A_DEGREE = 111_195
_Points = NDArray[np.float64]
_Box = tuple[float, float, float, float]


class _Drawing:
    """The rings, lines and points of a layer, as one table of coordinates."""

    def __init__(self, shapes: Shapes) -> None:
        parts, rows = geometries.simple_parts(shapes)
        is_finite = np.isfinite(shapely.length(parts)) & np.isfinite(shapely.bounds(parts)).all(1)
        parts, rows = parts[is_finite], rows[is_finite]
        is_area = shapely.get_dimensions(parts) == 2
        rings, owners = shapely.get_rings(
            shapely.orient_polygons(parts[is_area]), return_index=True
        )
        paths = np.concatenate([rings, parts[~is_area]])
        self.points, self._path = shapely.get_coordinates(paths, return_index=True)
        self._part = np.concatenate([np.flatnonzero(is_area)[owners], np.flatnonzero(~is_area)])
        self._boxes, self._rows = shapely.bounds(parts)[self._part], rows[self._part]
        self._dimensions = shapely.get_dimensions(parts)[self._part]
        self._starts = np.diff(self._path, prepend=-1) != 0

    def edges(self) -> _Points:
        """A point is an edge without length."""
        is_start = ~np.roll(self._starts, -1)
        first = np.flatnonzero(is_start | self._starts)
        return np.stack([self.points[first], self.points[first + is_start[first]]], axis=1)

    def draw(self, axes: Any, box: _Box, line: str, width: float, fills: list[str]) -> None:
        west, south, east, north = self._boxes.T
        seen = (west <= box[2]) & (east >= box[0]) & (south <= box[3]) & (north >= box[1])
        for number, fill in enumerate(fills):
            chosen = seen & (self._dimensions == 2) & (self._rows % len(fills) == number)
            axes.add_collection(PathCollection(self._outlines(chosen), fc=fill, lw=0), False)
        outlines = self._outlines(seen & (self._dimensions > 0))
        style: dict[str, Any] = {
            "fc": "none",
            "ec": line,
            "lw": width,
            "joinstyle": "round",
            "capstyle": "round",
        }
        axes.add_collection(PathCollection(outlines, zorder=2, **style), False)
        dots = self.points[(seen & (self._dimensions == 0))[self._path]]
        axes.plot(*dots.T, ".", color=line, markersize=3 + 3 * width)

    def _outlines(self, chosen: NDArray[np.bool_]) -> list[Outline]:
        """Few and long, and cut only between parts, so that holes stay with their shells."""
        kept = chosen[self._path]
        points, parts = self.points[kept], self._part[self._path[kept]]
        codes = np.where(self._starts[kept], Outline.MOVETO, Outline.LINETO)
        firsts = np.flatnonzero(np.diff(parts, prepend=-1))
        cuts = firsts[np.flatnonzero(np.diff(firsts // _POINTS_IN_A_PATH)) + 1]
        pieces = zip(np.split(points, cuts), np.split(codes, cuts), strict=True)
        return [Outline(*piece) for piece in pieces if len(piece[0])]


def _with_margin(box: _Box) -> _Box:
    margin = 0.02 * (max(box[2] - box[0], box[3] - box[1]) or 1)
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin


class _Picture:
    def __init__(self, source: Layer, result: Layer, failed: list[int]) -> None:
        kept = source.shapes.copy()
        kept[failed] = None
        after = result.shapes
        if len(after) + len(failed) == len(kept):  # Each row keeps its colour.
            after = kept.copy()
            after[np.delete(np.arange(len(kept)), failed)] = result.shapes
        self._before, self._after = _Drawing(kept), _Drawing(after)
        self._failed = _Drawing(source.shapes[failed])
        self._system = source.system
        self._is_degrees = bool(source.system and source.system.is_degrees)
        box = geometries.extent(np.concatenate([source.shapes, result.shapes])) or (0, 0, 1, 1)
        self.box, self.remark = _with_margin(box), ""
        self.places = self._find_places()
        self._leave_out_emptiness()

    def _leave_out_emptiness(self) -> None:
        """Two towns far apart would be two dots, so the overview then shows the fuller one."""
        points = self._before.points
        side = max(self.box[2] - self.box[0], self.box[3] - self.box[1]) / 32
        cells, counts = np.unique(np.floor(points / side) @ [1, 1j], return_counts=True)
        if len(points) > 1000 and len(cells) <= 16:
            fullest = cells[counts.argmax()]
            middle = (np.array([fullest.real, fullest.imag]) + 0.5) * side
            near = points[np.abs(points - middle).max(axis=1) < 2 * side]
            self.box = _with_margin((*near.min(axis=0), *near.max(axis=0)))
            self.remark = f" ({len(near) / len(points):.0%} are in view)"

    def squeeze(self, y: Any) -> Any:
        """How much shorter a unit of x is than one of y."""
        return np.cos(np.radians(np.clip(y, -85, 85))) if self._is_degrees else np.ones_like(y)

    def _length(self, units: float) -> str:
        metres = _METRES_IN_A_DEGREE if self._is_degrees else self._system and self._system.metres
        if not metres:
            return f"{units:.2g} units"
        size, unit = (
            (units * metres / 1000, "km") if units * metres >= 1000 else (units * metres, "m")
        )
        return f"{float(f'{size:.2g}'):,g} {unit}"

    def _find_places(self) -> list[tuple[str, _Box]]:
        points, edges = self._before.points, self._after.edges()
        if not len(points) or not len(edges):
            return []
        samples = points[:: math.ceil(len(points) / _MOST_SAMPLES)]
        moves = self._distances(samples, edges)
        # Wide enough for a few dozen of the result's edges, and small beside the whole.
        steps = edges[:, 1] - edges[:, 0]
        lengths = np.hypot(steps[:, 0] * self.squeeze(edges[:, 0, 1]), steps[:, 1])
        whole = max(self.box[2] - self.box[0], self.box[3] - self.box[1])
        side = min(16 * float(np.median(lengths)) or whole, whole / 4)
        farthest = int(moves.argmax())
        sampled = " or more" * (len(samples) < len(points))
        title = f"Farthest from a new edge: {self._length(moves[farthest])}{sampled}"
        widest = min(max(side, 5 * moves[farthest]), whole)
        found = [(title, samples[farthest], widest)] if moves[farthest] > 0 else []
        _, cell, counts = np.unique(
            np.floor(samples / side) @ [1, 1j], return_inverse=True, return_counts=True
        )
        is_free = np.ones(len(samples), dtype=bool)
        for title, share in ("The most detail", 1), ("A usual place", 0.5):
            for _, middle, _ in found:
                is_free &= np.abs(samples - middle).max(axis=1) > side
            free = np.flatnonzero(is_free) if is_free.any() else np.arange(len(samples))
            ranked = free[np.argsort(counts[cell[free]], kind="stable")]
            near = samples[cell == cell[ranked[round(share * (len(ranked) - 1))]]]
            found.append((title, near[np.abs(near - near.mean(0)).sum(1).argmin()], side))
        return [self._window(*place) for place in found]

    def _distances(self, samples: _Points, edges: _Points) -> _Points:
        """From each to the nearest edge, in units of y. The greatest is exact."""
        tree = shapely.STRtree(shapely.linestrings(edges))
        found = tree.query_nearest(shapely.points(samples), all_matches=False)
        scale = np.stack([self.squeeze(samples[:, 1]), np.ones(len(samples))], axis=1)
        distances = self._to_edges(samples, edges[found[1]], scale)
        if self._is_degrees:  # The nearest edge in degrees need not be the nearest on the ground.
            settled = 0.0
            for at in np.argsort(-distances):
                if distances[at] <= settled:
                    break
                reach = distances[at] / scale[at]
                near = tree.query(shapely.box(*samples[at] - reach, *samples[at] + reach))
                here = self._to_edges(samples[at : at + 1], edges[near], scale[at : at + 1])
                distances[at] = here.min(initial=distances[at])
                settled = max(settled, distances[at])
        return distances

    @staticmethod
    def _to_edges(points: _Points, edges: _Points, scale: _Points) -> _Points:
        start, step = (edges[:, 0] - points) * scale, (edges[:, 1] - edges[:, 0]) * scale
        along = -(start * step).sum(1) / np.maximum((step * step).sum(1), np.finfo(float).tiny)
        return np.asarray(np.hypot(*(start + np.clip(along, 0, 1)[:, None] * step).T))

    def _window(self, title: str, middle: _Points, side: float) -> tuple[str, _Box]:
        x, y = middle
        half_width, half_height = side / 2 / float(self.squeeze(y)), side * 0.4
        box = x - half_width, y - half_height, x + half_width, y + half_height
        return f"{title}\n{self._length(side)} across, at {x:.7g} {y:.7g}", box

    def overview(self, axes: Any, title: str, is_after: bool) -> None:
        self._frame(axes, title + self.remark, self.box)
        drawing = self._after if is_after else self._before
        width = 0.5 if len(self._before.points) < 50_000 else 0.25
        drawing.draw(axes, self.box, _INK, width, _FILLS)
        self._failed.draw(axes, self.box, _FAILED, 1, [] if is_after else [_FAILED])
        for number, (_, (west, south, east, north)) in enumerate(self.places, 1):
            size = east - west, north - south
            axes.add_patch(Rectangle((west, south), *size, fill=False, ec=_BEFORE, zorder=3))
            axes.annotate(f" {number}", (east, north), color=_BEFORE, weight="bold", clip_on=True)

    def close_up(self, axes: Any, number: int) -> None:
        title, box = self.places[number]
        self._frame(axes, f"{number + 1}. {title}", box)
        self._before.draw(axes, box, _BEFORE, 0.8, [])
        self._after.draw(axes, box, _INK, 1.1, _FILLS)
        self._failed.draw(axes, box, _FAILED, 1.1, [])

    def _frame(self, axes: Any, title: str, box: _Box) -> None:
        axes.set(xlim=box[::2], ylim=box[1::2], xticks=[], yticks=[])
        axes.set_aspect(1 / float(self.squeeze((box[1] + box[3]) / 2)))
        axes.set_title(title, fontsize=11, color=_INK)
        axes.spines[:].set_color("#c4c9ce")


def draw(path: Path, title: str, source: Layer, result: Layer, failed: list[int]) -> None:
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        picture = _Picture(source, result, failed)
        west, south, east, north = picture.box
        shape = (north - south) / (east - west) / float(picture.squeeze((south + north) / 2))
        heights = [min(max(_WIDTH / 2 * shape, 2), 8) + 0.4, 4.6 if picture.places else 0.01]
        figure = Figure((_WIDTH, sum(heights) + 0.8), dpi=120, layout="constrained")
        figure.suptitle(f"{title:.150}", color=_INK, parse_math=False)
        grid = figure.add_gridspec(2, 6, height_ratios=heights)
        for place, (name, layer) in enumerate([("Before", source), ("After", result)]):
            points = geometries.count_points(layer.shapes)
            counts = f"{counted(len(layer.shapes), 'row')}, {points:,} points"
            axes = figure.add_subplot(grid[0, 3 * place : 3 * place + 3])
            picture.overview(axes, f"{name}: {counts}", is_after=layer is result)
        for place in range(len(picture.places)):
            picture.close_up(figure.add_subplot(grid[1, 2 * place : 2 * place + 2]), place)
        keys = {"before": _BEFORE, "after": _INK} | ({"failed": _FAILED} if failed else {})
        lines = [Line2D([], [], color=colour, label=name) for name, colour in keys.items()]
        figure.legend(handles=lines, loc="outside lower center", ncols=3, frameon=False)
        figure.savefig(path)
