from tests.support.contract import Function

FUNCTIONS = [
    Function(
        "ST_BuildingBlocks",
        required={"gap": "3"},
        out_of_range={"gap": ["-1", "'NaN'", "'-Infinity'"], "tolerance": ["-1", "'NaN'"]},
        geometry="geoms",
        takes_array=True,
        other_geometries={"barriers": "LINESTRING(12 -9,12 20)"},
        column="geom",
        returns_set=True,
        keeps_type=False,
        slow={"gap": "500"},
    )
]
