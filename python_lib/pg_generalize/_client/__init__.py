"""The shapely twins of the SQL functions. Never imported in a PostgreSQL backend."""

from pg_generalize._client.dilation import (
    dilation,
    dilation_cuts,
    dilation_for_budget,
    dilation_partition,
    dilation_partition_detail,
)
from pg_generalize._client.shortcut import shortcut_hull, shortcut_hull_detail, shortcut_lambda

__all__ = [
    "dilation",
    "dilation_cuts",
    "dilation_for_budget",
    "dilation_partition",
    "dilation_partition_detail",
    "shortcut_hull",
    "shortcut_hull_detail",
    "shortcut_lambda",
]
