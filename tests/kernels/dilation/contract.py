from dataclasses import replace

from tests.support.contract import Function

_NECK = "LINESTRING(10 4,10.3 5)"
_BAD_EPS = ["-0.5", "'NaN'"]

_PARTITION = Function(
    "ST_DilationPartition",
    required={"tau": "1.5"},
    out_of_range={"tau": ["0.99", "-1", "'NaN'", "'-Infinity'"], "eps": _BAD_EPS},
    options={"objective": "length"},
    other_geometries={"candidates": _NECK},
    returns_set=True,
    keeps_type=False,
    slow={"objective": "'length'"},
)

FUNCTIONS = [
    _PARTITION,
    replace(_PARTITION, name="ST_DilationCuts"),
    replace(_PARTITION, name="ST_DilationPartitionDetail", column="geom", returns_set=False),
    replace(
        _PARTITION,
        name="ST_DilationForBudget",
        required={"budget": "100"},
        out_of_range={"budget": ["-1", "'NaN'"], "eps": _BAD_EPS},
        returns_set=False,
        returns_geometry=False,
    ),
    Function(
        "ST_SplitAtNecks",
        required={"tau": "1.5", "min_area": "2"},
        out_of_range={
            "tau": ["0.99", "'NaN'"],
            "min_area": ["-1", "'NaN'"],
            "max_vertices": ["3", "-1"],
        },
        returns_set=True,
        keeps_type=False,
        slow={"max_vertices": "256"},
    ),
    Function(
        "ST_Dilation",
        required={},
        out_of_range={},
        other_geometries={"cuts": _NECK, "candidates": _NECK},
        returns_geometry=False,
    ),
]
