"""What a layer is simplified with."""

import json
from functools import lru_cache
from typing import NamedTuple


class Options(NamedTuple):
    """From `_pgg_tables.layer_options`."""

    tolerance: float
    side: str
    keep_boundary: bool
    min_area: float
    keep_members: bool
    snap: float
    zooms: list[int | None]
    pixels: list[float]  # The unit of length at each zoom.
    edges: str | None  # On the globe.
    junction_gap: float
    may_part: bool  # Rather than fail, or keep the vertices of a tangle.
    seam_bytes: int  # The most that the rows along one seam may take.
    key: str


@lru_cache(maxsize=1)
def read_options(text: str) -> Options:
    options = json.loads(text)
    for name in "tolerance", "min_area", "snap":  # They come as text, since JSON has no infinity.
        options[name] = float(options[name])
    return Options(**options)


class ZoomLevel(NamedTuple):
    """The options, in the units of the rows."""

    number: int
    pixel: float  # What a row's tolerance is multiplied by.
    snap: float
    min_area: float
    widest: float  # The greatest tolerance of any row.
    junction_gap: float
    is_whole: bool  # The cell holds the whole layer.

    @property
    def passes(self) -> list[str]:
        return ["snap"] * (self.snap > 0) + ["min_area"] * (self.min_area > 0) + ["simplify"]
