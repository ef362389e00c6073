"""Lets a cancel, a timeout or Ctrl-C stop a kernel. Long loops call `poll` on every turn."""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.posix.dlfcn import RTLD_LAZY, dlopen, dlsym

from pg_generalize._errors import CancelledError

_TURNS_PER_CHECK = cython.declare(cython.int, 256)

_turns_left = cython.declare(cython.int, 0)
_flag_addresses: list[int] = []


def watch_flag(symbol: bytes) -> bool:
    """Stops kernels while the process's C `int` of this name is set. False if it has none."""
    address = cython.cast(cython.size_t, dlsym(dlopen(cython.NULL, RTLD_LAZY), symbol))
    if address:
        _flag_addresses.append(address)
    return address != 0


@cython.cfunc
@cython.exceptval(-1)
def poll() -> cython.int:
    global _turns_left
    _turns_left -= 1
    if _turns_left < 0:
        _turns_left = _TURNS_PER_CHECK
        _check()
    return 0


@cython.cfunc
def _check() -> cython.void:
    PyErr_CheckSignals()
    address: cython.size_t
    for address in _flag_addresses:
        if cython.cast(cython.p_int, address)[0]:
            raise CancelledError
