"""The demo and the benchmarks run, as their make targets start them."""

import gzip
import re
import subprocess
import sys

import shapely

from benchmarks.soak_calls import CALLS, FIRST_CALLS
from pg_generalize._operations._declarations import GEO_FUNCTIONS, PUBLIC_FUNCTIONS
from tests.support.database import literal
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


def test_the_stress_runs_call_every_function():
    on_geography = {f"{function.name} (geography)" for function in GEO_FUNCTIONS}
    assert set(FIRST_CALLS) == {function.name for function in PUBLIC_FUNCTIONS} | on_geography


def test_each_call_of_the_stress_runs_gives_what_it_promises(db):
    for call, promise in CALLS:
        geom = f"ST_Boundary({literal(DUMBBELL)})" if "'left'" in call else literal(DUMBBELL)
        source = f"(SELECT {geom} geom, 1::float8 d, true is_valid) source"
        results = f"LATERAL (SELECT {call} OFFSET 0) results (result)"
        assert db.value(f"(SELECT bool_and({promise}) FROM {source}, {results})"), call
