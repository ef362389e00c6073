"""EWKB of every type, with and without an SRID, Z and M."""

import struct
from collections.abc import Iterator

_RING = [(0, 0), (9, 0), (9, 9), (5, 1), (0, 0)]
# The types of members that each type of collection may have.
_MEMBERS = {
    4: [1, 1],
    5: [2, 2],
    6: [3, 3],
    7: [1, 2, 6],
    9: [8, 2],
    10: [9],
    11: [8, 2],
    12: [10, 3],
    15: [3],
    16: [17],
}


def _geometry(kind: int, extras: int, flags: int, srid: bytes = b"") -> bytes:
    points = [struct.pack(f"<{2 + extras}d", x, y, *range(extras)) for x, y in _RING]
    path = struct.pack("<I", len(points)) + b"".join(points)
    if kind in _MEMBERS:
        members = [_geometry(member, extras, flags) for member in _MEMBERS[kind]]
        body = struct.pack("<I", len(members)) + b"".join(members)
    else:
        body = {1: points[1], 2: path, 8: path}.get(kind, struct.pack("<I", 1) + path)
    return struct.pack("<BI", 1, kind | flags | 0x20000000 * bool(srid)) + srid + body


def seeds() -> Iterator[bytes]:
    for kind in [1, 2, 3, 8, 17, *_MEMBERS]:
        yield _geometry(kind, 0, 0)
        yield _geometry(kind, 1, 0x40000000)
        yield _geometry(kind, 2, 0xC0000000, struct.pack("<i", 4326))
