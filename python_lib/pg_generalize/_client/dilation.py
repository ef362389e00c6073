"""Dilation partitions of shapely geometries."""

from typing import Any, NamedTuple

import shapely
from numpy.typing import ArrayLike

from pg_generalize._client.broadcast import (
    Geometries,
    apply,
    geometries,
    number,
    numbers,
    optional_count,
    optional_geometry,
    optional_numbers,
    text,
)
from pg_generalize._operations import dilation as operations

__all__ = [
    "dilation",
    "dilation_cuts",
    "dilation_for_budget",
    "dilation_partition",
    "dilation_partition_detail",
    "split_at_necks",
]


class DilationPartitionDetail(NamedTuple):
    geom: Any
    cuts: Any
    cost: Any
    optimal: Any


def dilation_partition(
    geometry: Geometries,
    tau: ArrayLike,
    objective: str = "size",
    candidates: Geometries = None,
    weights: ArrayLike | None = None,
    eps: float = 0.01,
) -> Any:
    """The pieces of a polygon cut at its necks, as a GeometryCollection.

    Afterwards, the way along boundaries and cuts between the ends of any candidate is at most `tau`
    times their distance. `geometry` and `tau` may be arrays, and are broadcast. None gives None,
    and an empty geometry itself.

    `candidates` is one geometry of non-crossing diagonals, by default those of the constrained
    Delaunay triangulation. `objective` is "size" for the fewest cuts, "length" for the shortest
    within `1 + eps`, or "weight" for the least sum of `weights`, one for each candidate: exactly
    for integers, and otherwise within `1 + eps`.

    Raises ValueError for bad input, and RuntimeError past a limit of size or work.

    >>> hourglass = shapely.from_wkt("POLYGON ((0 0, 9 0, 5 4, 9 8, 0 8, 4 4, 0 0))")
    >>> [piece.area for piece in dilation_partition(hourglass, 3).geoms]
    [20.0, 20.0]
    """
    return apply(
        operations.collected_pieces,
        [geometries(geometry), numbers("tau", tau)],
        _options(objective, candidates, weights, eps),
        [shapely.Geometry],
    )[0]


def dilation_cuts(
    geometry: Geometries,
    tau: ArrayLike,
    objective: str = "size",
    candidates: Geometries = None,
    weights: ArrayLike | None = None,
    eps: float = 0.01,
) -> Any:
    """The cuts of `dilation_partition`, as a MultiLineString.

    >>> hourglass = shapely.from_wkt("POLYGON ((0 0, 9 0, 5 4, 9 8, 0 8, 4 4, 0 0))")
    >>> dilation_cuts(hourglass, 3, "length").wkt
    'MULTILINESTRING ((4 4, 5 4))'
    """
    return apply(
        operations.collected_cuts,
        [geometries(geometry), numbers("tau", tau)],
        _options(objective, candidates, weights, eps),
        [shapely.Geometry],
    )[0]


def dilation_partition_detail(
    geometry: Geometries,
    tau: ArrayLike,
    objective: str = "size",
    candidates: Geometries = None,
    weights: ArrayLike | None = None,
    eps: float = 0.01,
) -> DilationPartitionDetail:
    """`dilation_partition` as the named tuple `(geom, cuts, cost, optimal)`.

    Each is an array for array input. `optimal` is true only where that was proved. None gives
    `(None, None, nan, False)`.

    >>> dilation_partition_detail(shapely.box(0, 0, 3, 4), 1.2, "length")[2:]
    (5.0, True)
    """
    return DilationPartitionDetail(
        *apply(
            operations.detail,
            [geometries(geometry), numbers("tau", tau)],
            _options(objective, candidates, weights, eps),
            [shapely.Geometry, shapely.Geometry, float, bool],
        )
    )


def dilation_for_budget(
    geometry: Geometries,
    budget: ArrayLike,
    objective: str = "size",
    candidates: Geometries = None,
    weights: ArrayLike | None = None,
    eps: float = 0.01,
) -> Any:
    """A `tau` whose partition costs at most `budget`: the least one, where the cost is exact.

    `geometry` and `budget` may be arrays, and are broadcast. None gives nan.

    >>> dilation_for_budget(shapely.box(0, 0, 3, 4), [0, 1]).tolist()
    [1.4, 1.0]
    """
    return apply(
        operations.tau_for_budget,
        [geometries(geometry), numbers("budget", budget)],
        _options(objective, candidates, weights, eps),
        [float],
    )[0]


def dilation(geometry: Geometries, cuts: Geometries = None, candidates: Geometries = None) -> Any:
    """The largest ratio, over the candidates, of the way along boundaries and `cuts` to the length.

    `geometry` and `cuts` may be arrays, and are broadcast. A `geometry` of None gives nan.

    >>> dilation(shapely.box(0, 0, 3, 4))
    1.4
    """
    # To `apply`, a None is a missing row. Here it is only a polygon without cuts.
    lines = geometries(cuts)
    lines[shapely.is_missing(cuts)] = b""
    return apply(
        lambda geom, cut, offered: operations.measure(geom, cut or None, offered),
        [geometries(geometry), lines],
        [optional_geometry("candidates", candidates)],
        [float],
    )[0]


def split_at_necks(
    geometry: Geometries,
    tau: ArrayLike = 4,
    min_area: ArrayLike = 0,
    max_vertices: int | None = None,
) -> Any:
    """The pieces of a polygon cut at its necks, as a GeometryCollection.

    This is `dilation_partition` by "length", where a cut may also end inside an edge. No such cut
    makes a piece smaller than `min_area`. Pieces with more than `max_vertices` coordinates are then
    cut further, whatever their area. `geometry`, `tau` and `min_area` may be arrays, and are
    broadcast. None gives None, and an empty geometry itself.

    Raises ValueError for bad input, and RuntimeError past a limit of size or work.

    >>> notched = shapely.from_wkt("POLYGON ((0 0, 60 0, 60 30, 34 30, 30 1, 26 30, 0 30, 0 0))")
    >>> [piece.area for piece in split_at_necks(notched).geoms]
    [842.0, 842.0]
    """
    return apply(
        operations.collected_neck_pieces,
        [geometries(geometry), numbers("tau", tau), numbers("min_area", min_area)],
        [optional_count("max_vertices", max_vertices)],
        [shapely.Geometry],
    )[0]


def _options(
    objective: str, candidates: Geometries, weights: ArrayLike | None, eps: float
) -> list[object]:
    return [
        text("objective", objective),
        optional_geometry("candidates", candidates),
        optional_numbers("weights", weights),
        number("eps", eps),
    ]
