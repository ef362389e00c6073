from tests.support.contract import Function

FUNCTIONS = [
    Function(
        "ST_AggregateAreas",
        required={"classes": "'{wood}'", "min_area": "50"},
        out_of_range={
            "min_area": ["-1", "'NaN'", "'Infinity'"],
            "compactness": ["-1", "'NaN'", "'Infinity'"],
            "tau": ["0.5", "'NaN'"],
            "effort": ["-1", "'NaN'", "1001"],
        },
        geometry="geoms",
        takes_array=True,
        column="geom",
        returns_set=True,
        keeps_type=False,
    )
]
