from tests.support.contract import Function

FUNCTIONS = [
    Function(
        "ST_Geofence",
        required={"max_points": "8"},
        out_of_range={"max_points": ["3", "0", "-1"]},
        keeps_type=False,
        refuses=(),
    )
]
