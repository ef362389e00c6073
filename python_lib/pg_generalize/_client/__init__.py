"""The shapely twins of the SQL functions. Never imported in a PostgreSQL backend."""

from pg_generalize._client.shortcut import shortcut_hull, shortcut_hull_detail, shortcut_lambda
from pg_generalize._client.subsuming import subsuming_polygon, subsuming_polygon_detail

__all__ = [
    "shortcut_hull",
    "shortcut_hull_detail",
    "shortcut_lambda",
    "subsuming_polygon",
    "subsuming_polygon_detail",
]
