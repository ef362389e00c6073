"""The only module that knows of PostgreSQL.

A stub's reply is a row whose first column is `failure`. Errors travel in it, and SQL raises them,
because PL/Python adds a traceback to every exception that leaves it.
"""

from __future__ import annotations

from cython.cimports.cpython.exc import PyErr_Occurred

from pg_generalize._errors import CancelledError, HintedError, InvalidInputError, LimitError
from pg_generalize.geometry.interrupts import watch_flag

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# The server's signal handlers set these. Asking through SPI would fail in a parallel worker.
_INTERRUPT_FLAGS = (
    b"QueryCancelPending",
    b"ProcDiePending",
    b"ClientConnectionLost",
    b"TransactionTimeoutPending",  # PostgreSQL 17 and later.
)
_SQLSTATES: dict[type[HintedError], str] = {InvalidInputError: "22023", LimitError: "54000"}

_operations: dict[str, Callable[..., tuple[object, ...]]] = {}

for _flag in _INTERRUPT_FLAGS:
    watch_flag(_flag)


def call(name: str, arguments: list[object], failed: Callable[[str, str, str], object]) -> object:
    """Runs the operation `family.function`. `failed(sqlstate, message, hint)` makes a reply."""
    try:
        # PL/Python passes None for an argument that it cannot allocate, and leaves the error set.
        if PyErr_Occurred():
            raise MemoryError
        return (None, *(_operations.get(name) or _import_operation(name))(*arguments))
    except HintedError as error:
        return failed(_SQLSTATES[type(error)], error.message, error.hint)
    except CancelledError:
        # The server usually sees its own flag first, and words the error itself.
        return failed("57014", "canceling statement", "")
    except MemoryError:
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
    return failed("53200", "out of memory", "Split the geometry with ST_Dump or ST_Subdivide.")


def _import_operation(name: str) -> Callable[..., tuple[object, ...]]:
    """A connection loads only the families that it uses."""
    family, function = name.split(".")
    module = __import__(f"pg_generalize._operations.{family}", fromlist=[function])
    _operations[name] = getattr(module, function)
    return _operations[name]
