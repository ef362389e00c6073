"""The shapely twins of the SQL functions. Never imported in a PostgreSQL backend."""

from pg_generalize._client.shortcut import shortcut_hull, shortcut_hull_detail, shortcut_lambda
from pg_generalize._client.stabbing import stabbing_line, stabbing_path

__all__ = [
    "shortcut_hull",
    "shortcut_hull_detail",
    "shortcut_lambda",
    "stabbing_line",
    "stabbing_path",
]
