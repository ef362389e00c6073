"""The steps of `_pgg_tables.to_mercator` that PostGIS cannot take."""

import cython

from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb
from pg_generalize._kernels.geometry.model import LINE_STRING, POLYGON, Geometry
from pg_generalize._kernels.geometry.points import bounding_box
from pg_generalize._kernels.mercator.cutter import cut_to_square
from pg_generalize._kernels.mercator.densifier import densify, is_clear_of_the_border
from pg_generalize._kernels.mercator.edge_image import EdgeImage
from pg_generalize._kernels.mercator.square import HALF_SIDE


def densified(
    geom: bytes,
    lonlat: bytes,
    answers: list[bytes],
    great_circles: bool,
    error: float,
    short: float,
) -> tuple[bytes | None, bytes | None]:
    """The new `lonlat`, or a line of points to transform first. Neither, if `lonlat` will do."""
    source, given = read_ewkb(geom, "geom"), read_ewkb(lonlat, "geom")
    if not _is_plain(source):
        return None, None
    answered = [read_ewkb(answer, "geom").points for answer in answers]
    image = EdgeImage(source, given.points, answered, great_circles)
    result = densify(given, image, error, short)
    if image.questions.count > 0:
        questions = source.blank(LINE_STRING, 0)
        questions.points = image.questions
        questions.end_path()
        questions.end_part(LINE_STRING)
        return None, write_ewkb(questions)
    if result.points.count == given.points.count and is_clear_of_the_border(given):
        return None, None
    return write_ewkb(result), None


def cut(geom: bytes, source: bytes, great_circles: bool, error: float) -> tuple[bytes]:
    shape = read_ewkb(geom, "geom")
    if not _is_plain(shape):
        return (geom,)
    west, _, east, _ = bounding_box(shape.points, 0, shape.points.count)
    if max(-west, east) > 4 * HALF_SIDE:  # No longitude, so there is nothing to bring round.
        return (geom,)
    return (write_ewkb(cut_to_square(shape, read_ewkb(source, "geom"), great_circles, error)),)


@cython.cfunc
def _is_plain(geometry: Geometry) -> cython.bint:
    """Whether it has points, and no kind that the operation will refuse anyway."""
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] > POLYGON:
            return False
    return geometry.points.count > 0
