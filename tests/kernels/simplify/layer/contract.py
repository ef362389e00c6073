from dataclasses import replace

from tests.support.contract import Function

NEGATIVE = ["-0.1", "'NaN'", "'-Infinity'"]
COVERAGE = Function(
    "ST_MinLinkCoverage",
    required={"tolerance": "1.5"},
    out_of_range={"tolerance": NEGATIVE},
    geometry="geoms",
    takes_array=True,
    refuses=("POINT(1 2)",),
    slow={"tolerance": "20"},
)
LAYER = replace(
    COVERAGE,
    name="ST_SimplifyLayer",
    out_of_range={
        "tolerance": NEGATIVE,
        "max_points": ["0"],
        "min_area": NEGATIVE,
        "snap": NEGATIVE,
    },
    other_geometries={"barriers": "LINESTRING(-5 3,50 4)"},
    refuses=(),
)

FUNCTIONS = [
    COVERAGE,
    LAYER,
    replace(LAYER, name="ST_SimplifyLayerDetail", column="geoms"),
    replace(
        LAYER,
        variant="left",
        required={"tolerance": "1.5", "side": "'left'"},
        options={"side": "right"},
        from_polygon="ST_Multi(ST_Boundary({}))",
    ),
]
