"""The tree of cells. It is the same for all data, so a changed row moves no other."""

# The root reaches this far from the origin, and a cell is halved this often in each direction.
# `_pgg_tables.cell_box` is `box_of` in SQL.
_HALF_WIDTH_BITS = 36
_DEPTH = 63


def cell_of(west: float, south: float, east: float, north: float) -> str:
    """The smallest cell that holds a box: a 1 for the root, and then a bit for each halving."""
    if not max(-west, -south, east, north) < 2**_HALF_WIDTH_BITS:
        return "1"
    left, bottom, right, top = map(_column, (west, south, east, north))
    x_bits, y_bits = _DEPTH - (left ^ right).bit_length(), _DEPTH - (bottom ^ top).bit_length()
    # Read in base 4, binary digits spread out to every other place.
    woven = 2 * int(f"{left:b}", 4) + int(f"{bottom:b}", 4)
    return f"{woven + 4**_DEPTH:b}"[: 1 + min(2 * x_bits, 2 * y_bits + 1)]


def _column(coordinate: float) -> int:
    return int(coordinate * 2 ** (_DEPTH - 1 - _HALF_WIDTH_BITS) // 1) + (1 << _DEPTH - 1)


def box_of(cell: str) -> tuple[float, float, float, float]:
    """West, south, east and north."""
    corners = []
    for bits in cell[1::2], cell[2::2]:
        side = 2.0 ** (_HALF_WIDTH_BITS + 1 - len(bits))
        start = (int(bits or "0", 2) * 2 - 2 ** len(bits)) * side / 2
        corners.append((start, start + side))
    (west, east), (south, north) = corners
    return west, south, east, north
