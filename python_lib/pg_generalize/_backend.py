"""The only module that knows of PostgreSQL.

A stub's reply is a row whose first column is `failure`. Errors travel in it, and SQL raises them,
because PL/Python adds a traceback to every exception that leaves it.
"""

from __future__ import annotations

import cython
from cython.cimports.cpython.exc import PyErr_Occurred

from pg_generalize._errors import CancelledError, HintedError, LimitError
from pg_generalize._kernels.geometry.interrupts import watch_flag
from pg_generalize._kernels.geometry.memory import lift_limit, set_limit
from pg_generalize._server import (
    server_answer,
    server_interrupt_flag,
    server_max_memory,
    server_take_error,
    unpack_sql_state,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_SPLIT_IT = "Split the geometry with ST_Dump or ST_Subdivide"
_OUT_OF_MEMORY = "53200", "out of memory", f"{_SPLIT_IT}."  # Made while there is memory.
# Not 53200, which the table procedures would take for the fault of each row.
_REFUSED_LIMIT = (
    "55000",
    "pg_generalize.max_memory is 1kB, which stands for a value that was refused",
    'Correct or remove that value, and reconnect. Units are written "kB", "MB" and "GB".',
)

_operations: dict[str, Callable[..., tuple[object, ...]]] = {}


def _answer_server() -> None:
    """Not through SPI, which PostgreSQL 15 refuses in a parallel query."""
    if not server_answer():
        raise CancelledError


if server_interrupt_flag():
    watch_flag(server_interrupt_flag(), _answer_server)


def call(name: str, arguments: list[object], failed: Callable[..., object]) -> object:
    """Runs the operation `family.function`, or with a plan after it its Geo twin.

    `failed(sqlstate, message, hint)` makes a reply.
    """
    try:
        # PL/Python passes None for an argument that it cannot allocate, and leaves the error set.
        if PyErr_Occurred():
            raise MemoryError
        operation = _operations.get(name) or _import_operation(name)
        kilobytes = server_max_memory()
        if kilobytes == 0:
            return (None, *operation(*arguments))
        if kilobytes < 0:
            raise CancelledError
        if kilobytes == 1:
            return failed(*_REFUSED_LIMIT)
        reply = _within_limit(operation, arguments, kilobytes)
        if reply is not None:
            return (None, *reply)
        return _server_failure(failed) or _limit_failure(failed, kilobytes)
    except HintedError as error:
        sqlstate = "54000" if isinstance(error, LimitError) else "22023"
        return failed(sqlstate, error.message, error.hint)
    except (CancelledError, MemoryError):
        # There may have been no memory for a traceback, and then a `return` here crashes Cython.
        pass
    except ImportError as error:
        return failed(
            "55000",
            f"pg_generalize cannot load its library: {error}",
            'Run "make install" or "pg-generalize install" again on the server, then reconnect.',
        )
    except Exception as error:
        return failed(
            "XX000",
            f"internal error in pg_generalize: {type(error).__name__}: {error}",
            "Please report it with the geometry and the arguments.",
        )
    return _server_failure(failed) or failed(*_OUT_OF_MEMORY)


def _within_limit(
    operation: Callable[..., tuple[object, ...]], arguments: list[object], kilobytes: int
) -> tuple[object, ...] | None:
    """None if the call needed more."""
    reply = None
    set_limit(1024 * kilobytes)
    try:
        reply = operation(*arguments)
    except MemoryError:
        pass
    finally:
        passed = lift_limit()
    if reply is None and not passed:
        raise MemoryError
    return None if passed else reply


def _limit_failure(failed: Callable[..., object], kilobytes: int) -> object:
    size = f"{kilobytes}kB" if kilobytes % 1024 else f"{kilobytes // 1024}MB"
    hint = f"{_SPLIT_IT}, or have a superuser raise the setting."
    return failed(
        "53200", f"the call needs more memory than pg_generalize.max_memory, {size}", hint
    )


def _server_failure(failed: Callable[..., object]) -> object:
    """What the server raised while it was answered, in its own words, or None."""
    error = server_take_error()
    if not error:
        return None
    return failed(
        _text(unpack_sql_state(error.sqlerrcode)),
        _text(error.message),
        _text(error.hint),
        _text(error.detail),
    )


@cython.cfunc
def _text(utf8: cython.p_char) -> str:
    return utf8.decode("utf-8", "replace") if utf8 != cython.NULL else ""


def _import_operation(name: str) -> Callable[..., tuple[object, ...]]:
    """A connection loads only the families that it uses."""
    planar, _, plan = name.partition(" ")
    family, function = planar.split(".")
    module = __import__(f"pg_generalize._operations.{family}", fromlist=[function])
    operation = getattr(module, function)
    if plan:
        from pg_generalize._operations.globe import GeoTwin

        operation = GeoTwin(operation, plan)
    _operations[name] = operation
    return _operations[name]
