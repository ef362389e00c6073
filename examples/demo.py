"""Does the README's jobs on the sample tables, in a throwaway PostGIS. Usage: demo.py PICTURE"""

import sys
import textwrap

from examples.figures.gallery import draw_jobs, run_jobs
from examples.sample import load_all_samples
from tools.cluster import throwaway_cluster


def main(picture: str) -> None:
    with throwaway_cluster() as cluster, cluster.connect() as connection:
        load_all_samples(connection)
        jobs = run_jobs(connection)
    for job in jobs:
        print(f"\n{job.title}")
        print(textwrap.indent("\n".join(job.commands), "    "))
        for label, panel in ("given", job.given), ("PostGIS", job.peer), ("ours", job.ours):
            print(f"{label:>11}: {panel.caption} ({panel.method})")
    draw_jobs(jobs).savefig(picture)
    print(f"\nThe picture is in {picture}")


if __name__ == "__main__":
    main(sys.argv[1])
