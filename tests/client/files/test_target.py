"""Nothing is replaced unasked, and nothing is left half written."""

import os
import pty
import resource
import signal
import subprocess
import termios
from contextlib import suppress
from pathlib import Path

import pyogrio
import pytest
import shapely

from pg_generalize._cli.files import plot
from tests.client.commands import COMMAND, SECONDS
from tests.support.files import load, save

LINE = "simplify_layer tolerance=0"
DISCS = [shapely.Point(30 * x, 0).buffer(10, 200) for x in range(20)]


@pytest.fixture(autouse=True)
def _source(run):
    save("in.shp", DISCS, name=["a" * 200] * len(DISCS))


def test_no_file_is_replaced_unasked(run):
    for name in "out.shp", "out.dbf", "out.png":
        Path(name).write_text("mine")
        assert f"{name} exists" in run(f"in.shp out.shp {LINE} --plot out.png", 1)
        Path(name).unlink()
    assert "in.shp exists" in run(f"in.shp in.shp {LINE}", 1)
    assert "does not exist" in run(f"in.shp no/out.shp {LINE}", 1)
    assert "to name its format" in run(f"in.shp out.txt {LINE}", 2)
    assert "--plot must end in" in run(f"in.shp out.shp {LINE} --plot in.shp --overwrite", 2)


def test_a_file_that_appears_meanwhile_stays(run, monkeypatch):
    monkeypatch.setattr(plot, "draw", lambda *_: Path("out.fgb").write_text("mine"))
    with pytest.raises(AssertionError, match="fgb exists"):
        run(f"in.shp out.fgb {LINE} --plot out.png")
    assert Path("out.fgb").read_text() == "mine"


def test_overwriting_removes_old_sidecars_and_no_others(run):
    Path("in.qix").write_text("an old index")
    system = Path("in.prj").read_text()
    run(f"in.shp in.csv {LINE} --overwrite")
    run("in.shp in.shp geofence max_points=5 --overwrite")
    assert {path.suffix for path in Path().iterdir()} == set(
        [".shp", ".shx", ".dbf", ".prj", ".cpg", ".csv"]
    )
    assert Path("in.prj").read_text() == system
    assert shapely.get_num_coordinates(load("in.shp").shapes).max() == 5


def test_a_geopackage_keeps_its_other_layers(run):
    for name in "Lakes", "roads":
        save("maps.gpkg", DISCS[:2], layer=name)
    assert "Lakes, roads" in run(f"maps.gpkg out.gpkg {LINE}", 1)
    line = "maps.gpkg maps.gpkg geofence max_points=5 --layer lakes --overwrite"
    assert "keeps Lakes, roads" in run(f"{line} --output-layer fences")
    assert "keeps fences, roads" in run(f"{line} --output-layer LAKES")
    names = pyogrio.list_layers("maps.gpkg")[:, 0]
    sizes = {name: len(load("maps.gpkg", name).shapes[0].exterior.coords) for name in names}
    assert sizes == {"Lakes": 5, "fences": 5, "roads": 801}
    Path("maps.gpkg-wal").touch()
    assert "open in another program" in run(f"in.shp maps.gpkg {LINE} --overwrite", 1)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "zip", "fgb", "geojson", "csv"])
def test_a_disk_that_takes_no_more(run, suffix):
    line = f"in.shp out.{suffix} {LINE} --overwrite"
    run(line)
    size = Path(f"out.{suffix}").stat().st_size
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    for room in size // 2, size - 10:
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
        try:
            said = run(line, 1)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert f"cannot write out.{suffix}" in said


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_after_writing_leaves_nothing(run, monkeypatch, stop):
    monkeypatch.setattr(plot, "draw", lambda *_: signal.raise_signal(stop))
    handler = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    try:
        status = 130 if stop == signal.SIGINT else 143
        assert "interrupted" in run(f"in.shp out.shp {LINE} --plot out.png", status)
    finally:
        signal.signal(signal.SIGHUP, handler)


def test_ctrl_c_on_a_terminal_ends_the_workers():
    save("many.shp", [shapely.box(0, 0, 1, 1)] * 5 + DISCS * 3)
    before = set(Path().iterdir())
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    line = [*COMMAND, *["file", "many.shp", "out.gpkg", "geofence", "max_points=50", "-j", "2"]]
    with subprocess.Popen(line, stderr=theirs, start_new_session=True) as process:
        os.close(theirs)
        shown = b""
        while b"/65" not in shown.replace(b" 0/65", b""):
            shown += os.read(ours, 1000)
        os.killpg(process.pid, signal.SIGINT)
        try:
            assert process.wait(SECONDS) == 130
        finally:
            process.kill()
    with suppress(OSError):  # That comes when no process has the terminal any more.
        while more := os.read(ours, 1000):
            shown += more
    os.close(ours)
    assert b"Traceback" not in shown
    assert set(Path().iterdir()) == before
