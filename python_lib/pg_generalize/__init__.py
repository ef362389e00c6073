"""Simplify, enclose and split geometry with guarantees.

The names in `__all__` and the module `sqlalchemy` are the whole public interface.
"""

# ruff: noqa: F403
__version__ = "0.2.0"

# A PostgreSQL backend imports this package too. It must never load shapely, whose GEOS clashes
# with that of PostGIS, so the functions are imported on first use.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from pg_generalize._client.aggregation import *
    from pg_generalize._client.buildings import *
    from pg_generalize._client.dilation import *
    from pg_generalize._client.fence import *
    from pg_generalize._client.focus import *
    from pg_generalize._client.hausdorff import *
    from pg_generalize._client.layer import *
    from pg_generalize._client.routing import *
    from pg_generalize._client.shortcut import *
    from pg_generalize._client.simplify import *
    from pg_generalize._client.stabbing import *
    from pg_generalize._client.subsuming import *
    from pg_generalize._client.tracks import *

    def __getattr__(name: str) -> Callable[..., Any]:
        """The `_geo` twins, which are made from the declarations."""
else:

    def __getattr__(name: str) -> object:
        # A backend asks only for private names, and so never loads the declarations.
        if name == "__all__" or not name.startswith("_"):
            from pg_generalize._operations._declarations import PUBLIC_FUNCTIONS

            twins = {function.twin: function for function in PUBLIC_FUNCTIONS}
            if name == "__all__":
                return sorted(twins)
            if name in twins:
                from pg_generalize._client.series import public_twin

                return globals().setdefault(name, public_twin(twins[name]))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
