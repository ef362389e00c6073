"""The command `file` beside mapshaper, from shapefile to shapefile, for the same count of points.

A time is the processor time of a whole process, with its start. Pictures go to build/bench-files.
"""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyogrio
import pyproj
import shapely
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from benchmarks.harness import Bench, print_table
from benchmarks.suites.coverage import Coverage, fetch
from examples.browser import MAPLIBRE
from examples.sample import ADDED, INK, LAND, draw
from tools.cluster import ROOT

MAPSHAPER = MAPLIBRE.parents[1] / "mapshaper"
PICTURES = ROOT / "build/bench-files"
METRES = {"countries": 20_000, "counties": 3000, "landcover": 45, "buildings": 1}
METRES |= {"islands_huge": 2000}
IN_SPACE = pyproj.Transformer.from_crs(4326, 4978, always_xy=True).transform
MIN_AREAS = {"countries": "2000km2"}
PEERS = {"mapshaper": [], "mapshaper dp": ["dp"]}
# Finds the percentage in one process, since every start costs more than a simplification.
SEARCH = """
const [folder, input, wanted, ...options] = process.argv.slice(1);
const api = require(folder + '/node_modules/mapshaper');
(async () => {
  let low = 0, high = 1, share = 0.2, best = [Infinity];
  for (let step = 0; step < 12 && best[0] > wanted / 500; step++) {
    const line = ['-i', input, '-simplify', ...options, 'keep-shapes', share, '-o', 'out.shp'];
    const shp = Buffer.from((await api.applyCommands(line.join(' ')))['out.shp']);
    let points = 0;
    for (let at = 100; at < shp.length; at += 8 + 2 * shp.readInt32BE(at + 4))
      points += shp.readInt32LE(at + 8) ? shp.readInt32LE(at + 48) : 0;
    if (Math.abs(points - wanted) < best[0]) best = [Math.abs(points - wanted), share];
    if (points < wanted) low = share; else high = share;
    share *= wanted / points;
    if (step > 2 || !(low < share && share < high)) share = (low + high) / 2;
  }
  console.log(best[1]);
})();
"""


def run(bench: Bench) -> None:
    names = [name for name in METRES if name in bench.sets and bench.cases.search(name)]
    if not names:
        return
    subprocess.run([ROOT / "tools/system_packages.sh", "mapshaper", MAPSHAPER], check=True)
    header = ["Set", "Tool", "Points", "Time", "Farthest", "On parts that stay", "Area moved"]
    header += ["Invalid rows", "Coverage", "Parts lost"]
    with tempfile.TemporaryDirectory() as folder:
        rows = (row for name in names for row in _compare(bench, name, Path(folder)))
        print_table("Files: simplify_layer beside mapshaper's -simplify keep-shapes", header, rows)


def _compare(bench: Bench, name: str, folder: Path) -> Iterator[list[object]]:
    table = bench.sets[name].table
    chosen = f"{table} ORDER BY ST_NPoints(geom) LIMIT 1" if name == "islands_huge" else table
    given = fetch(bench, f"SELECT geom FROM {chosen}")
    (srid,) = bench.row(f"SELECT ST_SRID(geom) FROM {chosen} {'LIMIT 1' * (chosen == table)}")
    rows = pa.table({"row": range(len(given)), "shape": shapely.to_wkb(given)})
    pyogrio.write_arrow(rows, folder / "in.shp", None, None, "shape", "Polygon", f"EPSG:{srid}")
    line = [sys.executable, "-m", "pg_generalize._cli", "file", "in.shp", "out.shp", "--overwrite"]
    line += ["simplify_layer", f"tolerance={METRES[name]}m"]
    if not (folder / "bytecode").exists():
        _seconds(line, folder, 1)  # As pip would have compiled it.
    results = {"ours": (_seconds(line, folder, bench.runs), _load(folder))}
    wanted = str(_points(results["ours"][1]))
    if name in MIN_AREAS:  # mapshaper drops small islands, and has their points for the rest.
        line[-1:] = ["tolerance=0", f"max_points={wanted}", f"min_area={MIN_AREAS[name]}"]
        results["ours, with min_area"] = _seconds(line, folder, bench.runs), _load(folder)
    for peer, options in PEERS.items():
        search = ["node", "-e", SEARCH, str(MAPSHAPER), "in.shp", wanted, *options]
        share = subprocess.check_output(search, cwd=folder, text=True).split()[-1]
        line = ["node", str(MAPSHAPER / "node_modules/mapshaper/bin/mapshaper"), "in.shp"]
        line += ["-simplify", *options, "keep-shapes", share, "-o", "out.shp"]
        results[peer] = _seconds(line, folder, bench.runs), _load(folder)
    is_coverage = len(given) > 1 and shapely.coverage_is_valid(given)
    for tool, (seconds, found) in results.items():
        figures = _quality(given, found, srid == 4326, is_coverage)
        yield [f"{name}, {METRES[name]:,} m", tool, _points(found), f"{seconds:.2f} s", *figures]
    _draw(name, given, {tool: found for tool, (_, found) in results.items()})


def _seconds(line: list[str], folder: Path, runs: int) -> float:
    variables = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    times = []
    for _ in range(runs):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(
            line, cwd=folder, env=os.environ | variables, check=True, capture_output=True
        )
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return float(min(times))


def _load(folder: Path) -> Coverage:
    return np.array(shapely.from_wkb(pyogrio.read_arrow(folder / "out.shp")[1][-1].to_pylist()))


def _points(layer: Coverage) -> int:
    return int(shapely.get_num_coordinates(layer).sum())


def _quality(given: Coverage, found: Coverage, is_degrees: bool, is_coverage: bool) -> list[object]:
    """The area that rows gain or lose is a share of all, and in degrees is weighed by latitude."""
    mended = shapely.make_valid(found, method="structure")
    moved = shapely.get_parts(shapely.symmetric_difference(given, mended))
    share = _area(moved, is_degrees) / _area(shapely.get_parts(given), is_degrees)
    distances = [_farthest(*pair, is_degrees) for pair in zip(given, mended, strict=True)]
    return [
        *(f"{metres:,.{int(metres < 100)}f} m" for metres in np.max(distances, axis=0)),
        f"{share:.2%}",
        int((~shapely.is_valid(found)).sum()),
        ("valid" if shapely.coverage_is_valid(found) else "broken") if is_coverage else "",
        int(np.maximum(_parts(given) - _parts(found), 0).sum()),
    ]


def _parts(layer: Coverage) -> Any:
    return shapely.get_num_geometries(layer)


def _area(parts: Coverage, is_degrees: bool) -> float:
    parts = parts[~shapely.is_empty(parts)]
    if is_degrees:
        parts = shapely.transform(parts, lambda xy: np.c_[xy[:, 0], np.sin(np.radians(xy[:, 1]))])
    return float(shapely.area(parts).sum())


def _farthest(given: Any, found: Any, is_degrees: bool) -> tuple[float, float]:
    """From a vertex of a row to the boundary of its result: of all, and of the parts it meets."""
    if found is None or found.is_empty:
        return 0, 0
    parts = shapely.get_parts(given)
    points, owners = shapely.get_coordinates(parts, return_index=True)
    lines = found.boundary
    if is_degrees:  # To points 0.01° apart on the result, which adds up to 8 m to 20 km.
        dense = shapely.get_coordinates(shapely.segmentize(lines, 0.01))
        ours, theirs = (
            np.c_[IN_SPACE(xy[:, 0], xy[:, 1], np.zeros(len(xy)))] for xy in (points, dense)
        )
        distances = KDTree(theirs).query(ours)[0]
    else:
        shapely.prepare(lines)
        distances = shapely.length(shapely.shortest_line(lines, shapely.points(points)))
    shapely.prepare(found)
    return distances.max(), distances[shapely.intersects(found, parts)[owners]].max(initial=0)


def _draw(name: str, given: Coverage, results: dict[str, Coverage]) -> None:
    """Around the place that has the most points."""
    points = shapely.get_coordinates(given)
    side = 60 * METRES[name] / (111_000 if name == "countries" else 1)
    cells, counts = np.unique(np.floor(points / side) @ [1, 1j], return_counts=True)
    west, south = cells[counts.argmax()].real * side, cells[counts.argmax()].imag * side
    near = west - side / 9, south - side / 9, west + side * 1.1, south + side * 1.1
    figure = Figure(figsize=(6 * len(results), 6.3), dpi=100, layout="constrained")
    for place, (tool, found) in enumerate(results.items(), 1):
        axes = figure.add_subplot(1, len(results), place, aspect="equal", title=tool)
        for layer, fill, line in (found, LAND, INK), (given, "none", ADDED):
            for part in shapely.clip_by_rect(shapely.make_valid(layer), *near):
                if part is not None and not part.is_empty:
                    draw(axes, part, fill, line)
        axes.set(xlim=(west, west + side), ylim=(south, south + side), xticks=[], yticks=[])
    PICTURES.mkdir(parents=True, exist_ok=True)
    figure.savefig(PICTURES / f"{name}.png")
