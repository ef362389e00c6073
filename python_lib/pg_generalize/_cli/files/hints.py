"""Rewords the operations' hints, which speak SQL, for someone who has a file and perhaps QGIS."""

import re

from pg_generalize._operations._declarations import BY_NAME

REPAIR_HINT = "--repair makes invalid polygons valid first."
_ARGUMENTS = r"(?:\((?:[^()]|\([^()]*\))*\))?"
# Where a function's name does not stand for a tool, or there is an option for the job.
_PHRASES = {
    r"Repair [^.]*ST_MakeValid[^.]*\.": REPAIR_HINT,
    r"pass it through ST_ShortcutLambda": "write it with a unit, as in lambda=500m",
    r", or use ST_\w+Detail": "",
    r", as ST_Transform\(geom, 4326\) gives them": ", or name the input's true system with --crs",
    r"ST_SimplifyLayer\(geoms, 0, snap => width\)": "simplify_layer tolerance=0 snap=width",
    r"pass each member through ST_CollectionExtract.*the lines": "keep only the polygons or lines",
    r"ST_CollectionExtract\(geom, 3\)": "the polygons",
    r"ST_CollectionExtract\(geom, 2\)": "the lines",
    r"ST_CollectionExtract or ": "",
    r"ST_Points\(geom\)": "its vertices, from ST_Points",
    r"ST_MakePolygon\(ST_ExteriorRing.*ST_Dump": "ST_ExteriorRing",
    r"in the order of ST_Dump": "in the order in which they are stored",
    r"ST_ConvexHull": "convex hull",
    r"ST_Envelope": "bounding box",
    r"ST_ForceSFS(\(geom\))?": "ogr2ogr -nlt MULTIPOLYGON",
    r"ST_SetSRID": "--crs",
    r"(\w+) => '?(\w+)'?": r"\1=\2",
}
_QGIS_TOOLS = {
    "ST_Boundary": "Boundary",
    "ST_Buffer": "Buffer",
    "ST_ClusterDBSCAN": "DBSCAN clustering",
    "ST_DWithin": "Extract within distance",
    "ST_Difference": "Difference",
    "ST_Dump": "Multipart to singleparts",
    "ST_ExteriorRing": "Delete holes",
    "ST_Force2D": "Drop M/Z values",
    "ST_MakeLine": "Points to path",
    "ST_MakePointM": "Set M value",
    "ST_Points": "Extract vertices",
    "ST_ReducePrecision": "Snap points to grid",
    "ST_Segmentize": "Densify by interval",
    "ST_Simplify": "Simplify",
    "ST_Snap": "Snap geometries to layer",
    "ST_Subdivide": "Subdivide",
    "ST_Transform": "Reproject layer",
    "ST_UnaryUnion": "Dissolve",
}


def without_sql(text: str) -> str:
    """For a hint or a warning, before any text of the user's is put in."""
    for pattern, words in _PHRASES.items():
        text = re.sub(pattern, words, text)
    text = re.sub(rf"\b(ST_\w+){_ARGUMENTS}", _tool, text)
    return re.sub(r"\bgeoms\b(?!\[)", "the rows", text)


def _tool(call: re.Match[str]) -> str:
    if function := BY_NAME.get(call[1].lower()):
        return function.twin
    return f'QGIS\'s "{_QGIS_TOOLS[call[1]]}"' if call[1] in _QGIS_TOOLS else f"PostGIS's {call[1]}"
