"""Tells early that a link will run out of work, from a sample of the windows that are left."""

import cython
from cython.cimports.libc.math import sqrt
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.minlink.stabbing.beam import Beam
from cython.cimports.pg_generalize.minlink.stabbing.line import LineFinder
from cython.cimports.pg_generalize.minlink.stabbing.window import Window

_FEWEST_SAMPLES = cython.declare(cython.int, 32)
_WINDOWS_PER_SAMPLE = cython.declare(cython.int, 12)  # At least.
# Kinds of windows alternate, so any even stride might see only one. MINSTD picks them instead.
_MULTIPLIER = cython.declare(cython.longlong, 48271)
_MODULUS = cython.declare(cython.longlong, 2147483647)
# A forecast must pass the limit by this many standard errors.
_CAUTION = cython.declare(cython.double, 3)
# A beam is followed for at most this many even shares of the limit, to keep the sample cheap.
_MOST_SHARES = cython.declare(cython.double, 32)


@cython.cfunc
@cython.exceptval(-1)
def will_exceed(
    beam: Beam, finder: LineFinder, windows: list[Window], reached: cython.int, limit: cython.int
) -> cython.bint:
    """The sample's own work is not counted, and leaves out that of recording the beams."""
    count: cython.int = len(windows)
    most_samples = count // _WINDOWS_PER_SAMPLE
    if most_samples < _FEWEST_SAMPLES or _may_finish(finder, windows):
        return False
    sieve = beam.sieve
    done = sieve.work
    share: float = cython.cast(cython.double, limit - done) / count
    total: float = 0
    squares: float = 0
    state: cython.longlong = _MULTIPLIER + count
    for taken in range(1, most_samples + 1):
        state = state * _MULTIPLIER % _MODULUS
        window: Window = windows[state % count]
        if beam.may_reach(window, reached + 1):
            beam.start(window)
            for item in range(window.item, finder.objects.count):
                if sieve.work - done > _MOST_SHARES * share or not beam.visit(item):
                    break
        work: float = sieve.work - done
        sieve.work = done
        total += work
        squares += work * work
        if taken >= _FEWEST_SAMPLES:
            mean = total / taken
            error = sqrt(max(squares / taken - mean * mean, 0.0) / (taken - 1))
            if mean - share > _CAUTION * error:
                return True
            # Often few beams do all the work, and a small sample can miss them.
            if share - mean > _CAUTION * error and taken >= 4 * _FEWEST_SAMPLES:
                return False
    return False


@cython.cfunc
@cython.exceptval(-1)
def _may_finish(finder: LineFinder, windows: list[Window]) -> cython.bint:
    """The search skips most windows once a link gets to the last object."""
    latest: cython.int = 0
    window: Window
    for window in windows:
        poll()
        latest = max(latest, window.item)
    return finder.find(latest, finder.objects.count) == finder.objects.count
