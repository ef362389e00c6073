"""The shapely twins of the SQL functions. Never imported in a PostgreSQL backend."""

from pg_generalize._client.shortcut import (
    shortcut_clusters,
    shortcut_hull,
    shortcut_hull_detail,
    shortcut_hull_series,
    shortcut_lambda,
)

__all__ = [
    "shortcut_clusters",
    "shortcut_hull",
    "shortcut_hull_detail",
    "shortcut_hull_series",
    "shortcut_lambda",
]
