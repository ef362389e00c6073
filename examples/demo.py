"""Runs all five families on the coast of Iceland in a throwaway PostGIS. Usage: demo.py PICTURE"""

import sys

from examples.figures.gallery import FAMILIES, figure
from examples.sample import fetch, load_sample
from tools.cluster import throwaway_cluster


def main(picture: str) -> None:
    with throwaway_cluster() as cluster, cluster.connect() as connection:
        load_sample(connection)
        coast = fetch(connection, "geom")
        print("\n`geom` is the coast of Iceland, from Natural Earth, in metres.")
        for family in FAMILIES:
            print(f"\n{family.goal}")
            for label, call in ("ours", family.ours), ("PostGIS", family.peer):
                print(f"{label:>9}  {call}")
                print(f"{'':>9}  -> {family.measure(fetch(connection, call), coast)}")
        figure(connection).savefig(picture)
    print(f"\nThe picture is in {picture}")


if __name__ == "__main__":
    main(sys.argv[1])
