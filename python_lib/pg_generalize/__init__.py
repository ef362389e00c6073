"""Simplify, enclose and split geometry with guarantees.

The names in `__all__` are the whole public interface. Every submodule is private.
"""

__version__ = "0.1.0"
__all__ = [
    "constrained_center",
    "hausdorff_core",
    "hausdorff_core_detail",
    "hausdorff_core_within",
    "shortcut_hull",
    "shortcut_hull_detail",
    "shortcut_lambda",
]

# A PostgreSQL backend imports this package too. It must never load shapely, whose GEOS clashes
# with that of PostGIS, so the functions are imported on first use.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from pg_generalize._client import (
        constrained_center,
        hausdorff_core,
        hausdorff_core_detail,
        hausdorff_core_within,
        shortcut_hull,
        shortcut_hull_detail,
        shortcut_lambda,
    )
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from pg_generalize import _client

        return getattr(_client, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
