"""The demo and the benchmarks run, as their make targets start them."""

import gzip
import re
import subprocess
import sys

import shapely

from tests.support.shapes import BAY, DUMBBELL
from tools.cluster import ROOT


def run(*arguments):
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def test_demo(tmp_path):
    demo = run("examples.demo", tmp_path / "demo.png")
    assert demo.returncode == 0, demo.stderr
    readme = (ROOT / "README.md").read_text()
    commands = re.findall(r"(?m)^    ( *(?:CALL|SELECT|pg-generalize|'\{).*)", demo.stdout)
    assert len(commands) >= 5
    assert [command for command in commands if command not in readme] == []
    assert demo.stdout.count("PostGIS: ") == demo.stdout.count("ours: ") == 5
    assert (tmp_path / "demo.png").read_bytes().startswith(b"\x89PNG")


def test_bench_takes_any_folder(tmp_path):
    shapes = shapely.from_wkt([BAY, DUMBBELL, "POLYGON((0 0,2 2,2 0,0 2,0 0))"])
    rows = "\ufeff" + "".join(f"a \\name\t{shape.wkb_hex}\r\n\r\n" for shape in shapes)
    (tmp_path / "My parcels; 1.tsv.gz").write_bytes(gzip.compress(rows.encode()))
    bench = run("benchmarks", "--data", tmp_path, "--suite", "shortcut")
    assert bench.returncode == 0, bench.stderr
    assert "Left out of My parcels; 1: 1 invalid" in bench.stdout
    assert "| 2 of 2 |" in bench.stdout
