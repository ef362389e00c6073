from matplotlib.figure import Figure

from examples.figures.shortcut_hull import hull_panels
from examples.sample import fetch
from tools.cluster import Connection

VARIANTS = {
    "max_edges => 60": "0, max_edges => 60",
    "four orientations": "0.9999, orientations => '{0,45,90,135}', orientation_penalty => 8",
    "two orientations": "0.9999, orientations => '{0,90}', orientation_penalty => 8",
}


def figure(connection: Connection) -> Figure:
    calls = {title: f"ST_ShortcutHull(geom, {arguments})" for title, arguments in VARIANTS.items()}
    return hull_panels(
        connection, {title: fetch(connection, call) for title, call in calls.items()}
    )
