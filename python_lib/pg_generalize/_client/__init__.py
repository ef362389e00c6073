"""The shapely twins of the SQL functions. Never imported in a PostgreSQL backend."""

from pg_generalize._client.core import (
    constrained_center,
    hausdorff_core,
    hausdorff_core_detail,
    hausdorff_core_within,
)
from pg_generalize._client.shortcut import shortcut_hull, shortcut_hull_detail, shortcut_lambda

__all__ = [
    "constrained_center",
    "hausdorff_core",
    "hausdorff_core_detail",
    "hausdorff_core_within",
    "shortcut_hull",
    "shortcut_hull_detail",
    "shortcut_lambda",
]
