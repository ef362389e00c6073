"""The bundled sample, and the way to draw it."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from shapely import plotting

from tools.cluster import ROOT, Connection, pg_config

LAND = "#d9d2bf"
ADDED = "#e4572e"
INK = "#22303c"
PIECES = ["#9ec5ab", "#f0c987", "#a9c0de", "#d8b4c8", "#c5d68a", "#e8a88f"]


def read_sample(name: str) -> str:
    return (Path(__file__).parent / f"data/{name}.ewkt").read_text(encoding="utf-8").strip()


def load_sample(connection: Connection) -> None:
    """Creates the table `coast (name, geom)`."""
    connection.execute("CREATE TABLE coast (name text PRIMARY KEY, geom geometry)")
    connection.execute("INSERT INTO coast VALUES ('Iceland', %s)", [read_sample("iceland")])


def load_all_samples(connection: Connection) -> None:
    """Runs sample.sql with psql, as a user does, in the connection's current schema."""
    ((path,),) = connection.execute("SHOW search_path")
    server = connection.info
    conninfo = f"host={server.host} port={server.port} user={server.user} dbname={server.dbname}"
    psql = [f"{pg_config('--bindir')}/psql", "--no-psqlrc", "--quiet", conninfo]
    script = ["--command", f"SET search_path = {path}", "--file", "examples/sample.sql"]
    subprocess.run([*psql, *script], cwd=ROOT, check=True)


def fetch(connection: Connection, expression: str) -> shapely.Geometry:
    """The value of an expression over the sample's `geom`."""
    ((wkb,),) = connection.execute(f"SELECT ST_AsBinary({expression}) FROM coast")
    return shapely.from_wkb(wkb)


def panels(titles: Sequence[str], columns: int) -> tuple[Figure, list[Axes]]:
    rows = -(-len(titles) // columns)
    figure = Figure(figsize=(4.4 * columns, 3.4 * rows), dpi=100, layout="constrained")
    for index, title in enumerate(titles):
        axes = figure.add_subplot(rows, columns, index + 1, aspect="equal")
        axes.set_title(title, fontsize=10, color=INK)
        axes.set_axis_off()
    return figure, figure.axes


def draw(axes: Axes, geometry: shapely.Geometry, fill: str = "none", line: str = "none") -> None:
    for part in shapely.get_parts(geometry):
        if part.geom_type == "Polygon":
            plotting.plot_polygon(part, axes, False, facecolor=fill, edgecolor=line, linewidth=0.6)
        else:
            plotting.plot_line(part, axes, False, color=line, linewidth=0.9)
