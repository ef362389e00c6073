"""Simplifies the borders, and again more finely where the tolerance is too wide to be of use.

Far past the spacing of the borders, the first draft crosses itself everywhere. Its repair then
keeps more vertices than a smaller tolerance would have needed.
"""

import cython
from cython.cimports.libc.math import hypot

from pg_generalize._errors import LimitError, OutOfWorkError
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.draft import BorderDraft
from pg_generalize._kernels.simplify.simplifier import simplify_borders


@cython.cfunc
def best_draft(borders: Borders, tolerance: float) -> BorderDraft:
    try:
        draft = simplify_borders(borders, tolerance, True)
    except LimitError:
        raise too_tangled() from None
    links = draft.chain.count - borders.count
    if links <= 1.5 * _unavoidable_links(borders):
        return draft
    # Links that the tolerance alone cuts short are several times as long as it.
    finer = 0.4 * _length(draft) / links
    if finer > 0.75 * tolerance:
        return draft
    try:
        other = simplify_borders(borders, finer, True)
    except LimitError:
        return draft
    return other if other.chain.count < draft.chain.count else draft


@cython.cfunc
def too_tangled() -> OutOfWorkError:
    return OutOfWorkError(
        "geoms is too tangled to keep its borders apart within the work limit",
        "Lower the tolerance, to 0 if need be, or simplify fewer members at a time.",
    )


@cython.cfunc
def _unavoidable_links(borders: Borders) -> cython.int:
    links = 0
    for border in range(borders.count):
        poll()
        first, last = borders.first(border), borders.last(border)
        least = 3 if borders.points.coincide(first, last) else 1
        links += last - first if borders.is_fixed(border) else min(last - first, least)
    return links


@cython.cfunc
def _length(draft: BorderDraft) -> float:
    chain = draft.chain
    length = 0.0
    for border in range(draft.starts.size - 1):
        for link in range(draft.first(border), draft.last(border)):
            poll()
            length += hypot(chain.x[link + 1] - chain.x[link], chain.y[link + 1] - chain.y[link])
    return length
