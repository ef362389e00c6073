"""Runs an operation on EWKB, as its stub does in the server. It needs only the standard library."""

from typing import Any, NamedTuple

from pg_generalize import _backend
from pg_generalize._operations._declarations import Function

# The failures that are a row's own. Any other ends the run.
ROW_FAILURES = ("22023", "53200", "54000", "XX000")


class Failure(NamedTuple):
    sqlstate: str
    message: str
    hint: str


def call(
    function: Function, *arguments: object, great_circles: bool = False
) -> dict[str, Any] | Failure:
    """The reply's columns by name, with the server's bytes and messages."""
    edges = [great_circles] if function.is_geo else []
    reply: Any = _backend.call(function.operation, [*edges, *arguments], Failure)
    if isinstance(reply, Failure):
        return reply
    return dict(zip(function.reply, reply[1:], strict=True))


def parts_of(reply: dict[str, Any]) -> list[bytes | None]:
    """The geometries that one row yields. If there are none, it keeps its place with a NULL."""
    for column in reply.values():
        found = column if isinstance(column, list) else [column]
        if found and isinstance(found[0], bytes):
            return found
    return [None]
