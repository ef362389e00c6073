from dataclasses import replace

from tests.support.contract import Function

_SIMPLIFY = Function(
    "ST_MinLinkSimplify",
    required={"tolerance": "1.5"},
    out_of_range={"tolerance": ["-0.1", "'NaN'", "'-Infinity'"]},
    options={"side": "both"},
    refuses=(),
    slow={"tolerance": "20"},
)

FUNCTIONS = [
    _SIMPLIFY,
    replace(_SIMPLIFY, name="ST_MinLinkSimplifyDetail", column="geom"),
    replace(
        _SIMPLIFY,
        name="ST_MinLinkTolerance",
        required={"max_points": "100"},
        out_of_range={"max_points": ["0", "-5"]},
        returns_geometry=False,
        slow={"max_points": "100000"},
    ),
]
