"""Building footprints as shapely geometries."""

from typing import Any, NamedTuple, cast

import shapely
from numpy.typing import ArrayLike

from pg_generalize._client.broadcast import (
    Geometries,
    apply,
    geometries,
    number,
    numbers,
    optional_geometry,
    text,
)
from pg_generalize._operations import buildings

__all__ = ["building_blocks", "simplify_building", "simplify_building_detail"]


class Block(NamedTuple):
    geom: Any
    members: list[int]


class SimplifyBuildingDetail(NamedTuple):
    geom: Any
    corners: Any
    optimal: Any


def simplify_building(geometry: Geometries, tolerance: ArrayLike, walls: str = "own") -> Any:
    """The footprint with the fewest walls within the Hausdorff distance `tolerance`.

    `geometry` and `tolerance` may be arrays, and are broadcast. None gives None, and an empty
    geometry itself. The result is valid, and keeps its parts and courtyards. A ring with four
    corners or more keeps at least four.

    With `walls="own"` each wall lies on the line of one of the input's. With "square" the walls of
    a part follow two perpendicular directions, which suits footprints traced from an image.

    Raises ValueError for bad input, and RuntimeError past a limit of size or work.

    >>> notched = shapely.from_wkt("POLYGON ((0 0, 9 0, 9 6, 5 6, 5 5, 4 5, 4 6, 0 6, 0 0))")
    >>> simplify_building(notched, 1).equals(shapely.box(0, 0, 9, 6))
    True
    """
    return simplify_building_detail(geometry, tolerance, walls).geom


def simplify_building_detail(
    geometry: Geometries, tolerance: ArrayLike, walls: str = "own"
) -> SimplifyBuildingDetail:
    """`simplify_building` as the named tuple `(geom, corners, optimal)`, each an array for array
    input.

    `optimal` is true only where it is proved that no result has fewer corners. None gives
    `(None, 0, False)`.

    >>> simplify_building_detail(shapely.box(0, 0, 2, 2), 10)[1:]
    (4, True)
    """
    return SimplifyBuildingDetail(
        *apply(
            buildings.simplify,
            [geometries(geometry), numbers("tolerance", tolerance)],
            [text("walls", walls)],
            [shapely.Geometry, int, bool],
        )
    )


def building_blocks(
    geoms: Geometries,
    gap: float,
    tolerance: float | None = None,
    barriers: shapely.Geometry | None = None,
) -> list[Block]:
    """Merges buildings that are less than `gap` apart, by joins that follow their walls.

    `geoms` is a sequence of polygons, which may overlap, be None or be empty. The result is a list
    of named tuples `(geom, members)`: one polygon, and the positions in `geoms`, from 0, of the
    buildings in it. Narrow yards and alleys are closed, and each block is simplified as a building
    with `tolerance`, by default half the gap. Blocks do not overlap, and nothing that is added
    crosses one of the `barriers`.

    Raises ValueError for bad input, and RuntimeError past a limit of size or work.

    >>> houses = [shapely.box(0, 0, 9, 8), None, shapely.box(12, 0, 20, 8)]
    >>> [(block.geom.wkt, block.members) for block in building_blocks(houses, 5)]
    [('POLYGON ((0 0, 20 0, 20 8, 0 8, 0 0))', [0, 2])]
    """
    members = geometries(geoms)
    if members.ndim == 0:
        raise TypeError(
            f"geoms must be a sequence of geometries, such as shapely.get_parts gives, "
            f"got {geoms!r:.80}"
        )
    polygons, subscripts = buildings.blocks(
        members.ravel().tolist(),
        number("gap", gap),
        None if tolerance is None else number("tolerance", tolerance),
        cast("bytes | None", optional_geometry("barriers", barriers)),
        members.ndim,
        0,
    )
    return [
        Block(polygon, list(map(int, spelled[1:-1].replace(",", " ").split())))
        for polygon, spelled in zip(shapely.from_wkb(polygons), subscripts, strict=True)
    ]
