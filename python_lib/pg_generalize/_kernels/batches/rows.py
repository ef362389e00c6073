"""A row on its way up the tree, and the bytes in which a seam is stored."""

import json
from dataclasses import dataclass
from itertools import accumulate, pairwise


@dataclass(slots=True, eq=False)
class Row:
    ticket: str | None  # None for a barrier.
    tolerance: float  # Before it is scaled to a level.
    size: float  # The longer side of the source's box.
    shapes: list[bytes]  # For each level.
    passes_done: list[int]  # For each level.
    failure: str | None = None


def write_seam(rows: list[Row]) -> bytes:
    """The length of the rows' description in JSON, that description, and each distinct shape.

    A change of this format needs another number in `_pgg_tables.cell_signature`.
    """
    numbers: dict[bytes, int] = {}
    described = [
        (
            row.ticket,
            row.tolerance,
            row.size,
            [numbers.setdefault(shape, len(numbers)) for shape in row.shapes],
            row.passes_done,
        )
        for row in rows
    ]
    head = json.dumps([described, [len(shape) for shape in numbers]]).encode()
    return b"".join([len(head).to_bytes(4), head, *numbers])


def read_seam(seam: bytes) -> list[Row]:
    head_end = 4 + int.from_bytes(seam[:4])
    described, lengths = json.loads(seam[4:head_end])
    shapes = [seam[start:end] for start, end in pairwise(accumulate(lengths, initial=head_end))]
    return [
        Row(ticket, tolerance, size, [shapes[number] for number in numbers], passes_done)
        for ticket, tolerance, size, numbers, passes_done in described
    ]


def weight(rows: list[Row]) -> int:
    """About the bytes that they take."""
    return sum(200 * len(row.shapes) + sum(map(len, set(row.shapes))) for row in rows)
