"""Lets a cancel, a timeout or Ctrl-C stop a kernel. Long loops call `poll` on every turn."""

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.posix.dlfcn import RTLD_LAZY, dlopen, dlsym

from pg_generalize._errors import CancelledError

_TURNS_PER_CHECK = cython.declare(cython.int, 256)

turns_left = 0
_flag_addresses: list[int] = []


def watch_flag(symbol: bytes) -> bool:
    """Stops kernels while the process's C `int` of this name is set. False if it has none."""
    address = cython.cast(cython.size_t, dlsym(dlopen(cython.NULL, RTLD_LAZY), symbol))
    if address:
        _flag_addresses.append(address)
    return address != 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def check_now() -> cython.int:
    global turns_left
    turns_left = _TURNS_PER_CHECK
    PyErr_CheckSignals()
    address: cython.size_t
    for address in _flag_addresses:
        if cython.cast(cython.p_int, address)[0]:
            raise CancelledError
    return 0
