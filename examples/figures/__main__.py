"""Draws the docs' pictures again: all, or those named as arguments."""

import importlib
import pkgutil
import sys

from examples import figures
from examples.sample import load_all_samples
from tools.cluster import ROOT, throwaway_cluster

with throwaway_cluster() as cluster, cluster.connect() as connection:
    load_all_samples(connection)
    for name in sys.argv[1:] or [module.name for module in pkgutil.iter_modules(figures.__path__)]:
        if name != "__main__":
            figure = importlib.import_module(f"{figures.__name__}.{name}").figure(connection)
            figure.savefig(ROOT / f"docs/images/{name}.png")
