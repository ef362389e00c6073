"""Runs the suites in benchmarks/suites and prints their tables as Markdown."""

import argparse
import importlib
import pkgutil
import sys
from pathlib import Path

from benchmarks import datasets, default_data, suites
from benchmarks.harness import Bench
from tools.cluster import throwaway_cluster

ONLY_WHEN_NAMED = {"limits", "memory", "soak"}


def main() -> None:
    names = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder of files of name<TAB>hex EWKB")
    parser.add_argument(
        "--suite", action="append", choices=names, help="default: all but limits, memory and soak"
    )
    parser.add_argument(
        "--set", action="append", help="a file's name without .tsv.gz; default: all"
    )
    parser.add_argument("--runs", type=int, default=3, help="the best of this many counts")
    parser.add_argument(
        "--case", default="", help="blocks, growth, limits, memory, soak: a pattern of what to run"
    )
    parser.add_argument(
        "--vertices",
        type=int,
        default=50_000,
        help="blocks: the buildings; growth: the smaller size; memory: a tenth of the size",
    )
    options = parser.parse_args()
    if options.vertices < 1000:
        parser.error(f"--vertices must be at least 1000, got {options.vertices}")
    if options.runs < 1:
        parser.error(f"--runs must be at least 1, got {options.runs}")

    with throwaway_cluster() as cluster, cluster.connect() as connection:
        folder = options.data.expanduser() if options.data else default_data.folder(connection)
        try:
            sets = datasets.load(connection, folder, options.set)
        except datasets.DataError as error:
            sys.exit(f"error: {error}")
        bench = Bench(cluster, connection, sets, options.runs, options.case, options.vertices)
        print(bench.describe_machine())
        for name in options.suite or [name for name in names if name not in ONLY_WHEN_NAMED]:
            importlib.import_module(f"{suites.__name__}.{name}").run(bench)


main()
