"""Generalizes the coast of Iceland in a throwaway PostGIS. Usage: demo.py PICTURE"""

import sys

from examples.figures.shortcut_hull import figure
from examples.sample import load_sample
from tools.cluster import throwaway_cluster

QUERY = """\
SELECT radius, ST_NPoints(hull.geom) AS vertices,
    round(ST_Perimeter(hull.geom) / 1e3)::int AS coast_km,
    round(ST_Area(hull.geom) / 1e6)::int AS area_km2,
    ST_Covers(hull.geom, coast.geom) AS covers, hull.optimal
FROM coast, unnest(ARRAY[0, 500, 2000, 10000, 100000]) AS radius,
    ST_ShortcutHullDetail(coast.geom, ST_ShortcutLambda(radius)) AS hull
ORDER BY radius;
"""


def main(picture: str) -> None:
    with throwaway_cluster() as cluster, cluster.connect() as connection:
        load_sample(connection)
        cursor = connection.execute(QUERY)
        print(f"\nThe coast of Iceland, from Natural Earth:\n\n{QUERY}")
        for row in [[column.name for column in cursor.description or []], *cursor]:
            print("".join(f"{cell!s:>10}" for cell in row))
        figure(connection).savefig(picture)
    print(f"\nThe picture is in {picture}")


if __name__ == "__main__":
    main(sys.argv[1])
