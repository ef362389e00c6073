from tests.support.contract import Function

_NECK = "POLYGON((9.5 2,14.5 2,14.5 7,9.5 7,9.5 2))"
# The middle of the suite's coast is empty, so this reaches its eastern shore.
_SHORE = "ST_MakeEnvelope(0, -1e5, 1e8, 1e5)"

FUNCTIONS = [
    Function(
        name,
        required={"zoom": "1.25"},
        out_of_range={
            "zoom": ["0.5", "'NaN'", "'Infinity'"],
            "tau": ["0.9", "'NaN'"],
        },
        geometry="geoms",
        takes_array=True,
        column=column,
        derived={"focus": f"ST_SetSRID('{_NECK}'::geometry, ST_SRID(({{0}})::geometry))"},
        other_geometries={"focus": _NECK, "frame": "POLYGON((-2 -1,26 -1,27 11,0 12,-2 -1))"},
        refuses=(),
        slow={"focus": _SHORE},
    )
    for name, column in [("ST_FocusMap", None), ("ST_FocusMapDetail", "geoms")]
]
