from dataclasses import replace

from tests.support.contract import Function

_HULL = Function(
    "ST_ShortcutHull",
    required={"lambda": "0.7"},
    out_of_range={"lambda": ["-0.1", "1.5", "'NaN'", "'Infinity'"]},
    options={"side": "inner", "method": "delaunay"},
    slow={"lambda": "0.9999"},
)

FUNCTIONS = [
    _HULL,
    replace(_HULL, name="ST_ShortcutHullDetail", column="geom"),
    Function(
        "ST_ShortcutLambda",
        required={"radius": "3"},
        out_of_range={"radius": ["-1", "'NaN'", "'-Infinity'"]},
        geometry=None,
        returns_geometry=False,
    ),
]
