"""How large a focus map may be. These are Python globals, so that tests can lower them."""

import cython

from pg_generalize._errors import LimitError
from pg_generalize._kernels.geometry.work import Work

_MAX_VERTICES = 3_000_000
_MAX_PLACES = 1_250_000
_MAX_BLOCKS = 10_000_000  # Of the factor and its Schur complement, at 76 bytes each.
_MAX_WORK = 6_000_000_000  # A step is about one product of two blocks.
_FACTORIZATIONS = 50  # One factorization may take this share of the work.

_HINT = "Simplify geoms first with ST_SimplifyLayer, or clip them to the area of the map."


@cython.cfunc
def check_size(vertices: cython.longlong, places: cython.longlong) -> cython.void:
    if vertices > _MAX_VERTICES:
        raise LimitError(f"geoms has more than {_MAX_VERTICES} vertices", _HINT)
    if places > _MAX_PLACES:
        raise LimitError(f"geoms has more than {_MAX_PLACES} distinct vertices", _HINT)


@cython.cfunc
def call_budget() -> Work:
    hint = f"{_HINT} A smaller zoom takes less work too."
    return Work(_MAX_WORK, "the focus map was not found within the work limit", hint)


@cython.cfunc
def block_budget() -> Work:
    return Work(_MAX_BLOCKS, "the equations of the focus map would take too much memory", _HINT)


@cython.cfunc
def product_budget() -> Work:
    message = "the equations of the focus map are too large to solve within the work limit"
    return Work(_MAX_WORK // _FACTORIZATIONS, message, _HINT)
