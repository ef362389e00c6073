"""One declaration for each public function. docs/architecture.md says what is derived from them.

The build reads this file before anything is compiled, so it imports nothing of the package. A
backend loads it only for a table's layer on the globe. The underscore in its name keeps it from
being compiled.
"""

from typing import Literal, NamedTuple

# The arguments that Python spells differently.
PYTHON_NAMES = {"geom": "geometry", "lambda": "lam"}


class Type(NamedTuple):
    """Of an argument, or of a column of a result."""

    sql: str
    default: object = ...  # The dots stand for none, and None for NULL.
    unit: Literal["length", "area", "lambda"] | None = None
    kind: str | None = None  # For `_pgg_tables.result_type`.
    limits: Literal["points", "edges"] | None = None  # What a budget counts in each result.


BOOLEAN, INT, NUMBER, TEXT = Type("boolean"), Type("int"), Type("float8"), Type("text")
LENGTH, AREA = Type("float8", unit="length"), Type("float8", unit="area")
LAMBDA = Type("float8", unit="lambda")  # lambda / (1 - lambda) is a length.
MAX_POINTS, MAX_EDGES = Type("int", limits="points"), Type("int", limits="edges")
GEOMETRY = Type("geometry")
# A function is an operation of generalize_table if a column of its result has one of these kinds.
POINTS = Type("geometry", kind="MultiPoint")
LINES = Type("geometry", kind="MultiLineString")
POLYGONS = Type("geometry", kind="MultiPolygon")
LIKE_INPUT = Type("geometry", kind="like input")
SAME_TYPE = Type("geometry", kind="same type")  # Like the input, and not made multi.
POLYGONS_IF_GIVEN = Type("geometry", kind="polygons if given")


def optional(value: Type, default: object = None) -> Type:
    return value._replace(default=default)


def array(member: Type) -> Type:
    return member._replace(sql=f"{member.sql}[]")


class Globe(NamedTuple):
    """How a function's Geo twin measures. `_operations/globe.py` does the rest.

    - "fitted": the operation runs as it is, in one plane that is fitted to the shape.
    - "metric": it takes a chart as one more argument, and measures true distance on that.
    - "runs": it is given a track piece by piece.
    """

    method: Literal["fitted", "metric", "runs"]
    # "outer" if the result covers the input, "inner" if it lies in it, or the argument that says.
    side: str


class Function(NamedTuple):
    name: str
    operation: (
        str  # `family.function` in this package. For a Geo twin, a space and its plan follow.
    )
    cost: int  # From the benchmark suite `costs`.
    arguments: dict[str, Type] = {}  # noqa: RUF012
    columns: dict[str, Type] = {}  # noqa: RUF012  A result that is not a row has one, named "".
    returns_set: bool = False
    own_reply: dict[str, Type] | None = None
    for_tables: str | None = None  # It merges shapes, as this function does for a whole table.
    globe: Globe | None = None  # Set if it has a Geo twin.

    def takes(self, **arguments: Type) -> "Function":
        """A trailing underscore, as in `lambda_`, is dropped."""
        return self._replace(arguments={n.removesuffix("_"): t for n, t in arguments.items()})

    def returns(self, value: Type | None = None, /, **columns: Type) -> "Function":
        return self._replace(columns={"": value} if value else columns)

    def returns_set_of(self, value: Type | None = None, /, **columns: Type) -> "Function":
        return self.returns(value, **columns)._replace(returns_set=True)

    def replies(self, **columns: Type) -> "Function":
        """For an operation that returns something else than the result's columns."""
        return self._replace(own_reply=columns)

    def on_globe(
        self, method: Literal["fitted", "metric", "runs"] = "fitted", side: str = "any"
    ) -> "Function":
        return self._replace(globe=Globe(method, side))

    @property
    def geo(self) -> "Function":
        """Its Geo twin, whose operation first takes whether edges are great circles."""
        assert self.globe
        arguments = ",".join(f"{name}={_role(t)}" for name, t in self.arguments.items())
        reply = ",".join(map(_role, self.reply.values()))
        if self.returns_set and not self.returns_rows:
            reply = reply.replace("shape", "parts")
        plan = " ".join([*self.globe, arguments, reply])
        name = f"{self.name}Geo" if self.name.startswith("ST_") else f"{self.name}_geo"
        return self._replace(name=name, operation=f"{self.operation} {plan}", globe=None)

    @property
    def is_geo(self) -> bool:
        return " " in self.operation

    @property
    def family(self) -> str:
        return self.operation.partition(".")[0]

    @property
    def twin(self) -> str:
        """Its name in Python, and that of its stub in `_pgg`."""
        letters = (f"_{c.lower()}" if c.isupper() else c for c in self.name.removeprefix("ST_"))
        return "".join(letters).removeprefix("_")

    @property
    def takes_array(self) -> bool:
        return next(iter(self.arguments.values())).sql == "geometry[]"

    @property
    def returns_rows(self) -> bool:
        return "" not in self.columns

    @property
    def reply(self) -> dict[str, Type]:
        """What the operation returns. A set comes as one array for each column."""
        plain = {"geometry": "geom", "geometry[]": "geoms"}
        columns = {n: array(t) if self.returns_set else t for n, t in self.columns.items()}
        return self.own_reply or {n or plain.get(t.sql, "value"): t for n, t in columns.items()}


def _role(value: Type) -> str:
    return "shape" if value.sql.startswith("geometry") else value.unit or value.limits or "-"


_FOCUS = dict(geoms=array(GEOMETRY), focus=GEOMETRY, zoom=NUMBER, tau=optional(NUMBER, 2))
_FOCUS |= dict(frame=optional(GEOMETRY))
_HULL_MODE = dict(
    side=optional(TEXT, "outer"), allow_holes=optional(BOOLEAN, True), method=optional(TEXT, "auto")
)
_HULL = dict(geom=GEOMETRY, lambda_=LAMBDA, **_HULL_MODE)
_HULL |= dict(max_edges=optional(MAX_EDGES), max_bends=optional(MAX_EDGES))
_HULL |= dict(shortcuts=optional(GEOMETRY))
_HULL |= dict(orientations=optional(array(NUMBER)), orientation_penalty=optional(NUMBER, 1))
_HULL |= dict(orientation_tolerance=optional(NUMBER, 1))
_LAMBDAS = dict(lambda_from=optional(LAMBDA, 0), lambda_to=optional(LAMBDA, 1))
_EPS = optional(NUMBER, 0.01)
_CORE = dict(geom=GEOMETRY, distance=LENGTH, lower_bound=LENGTH, radius=LENGTH)
_CUTTING = dict(objective=optional(TEXT, "size"), candidates=optional(GEOMETRY))
_CUTTING |= dict(weights=optional(array(NUMBER)), eps=_EPS)
_PIECE_SIZES = dict(min_area=optional(AREA, 0), max_vertices=optional(MAX_POINTS))
_SIDES = dict(side=optional(TEXT, "both"), preserve_topology=optional(BOOLEAN, True))
_STABBING = dict(objects=GEOMETRY, radius=optional(LENGTH, 0), visit=optional(TEXT, "points"))
_CHAINS = dict(max_chain=optional(INT, 2), lines=optional(TEXT, "edges"))
_SUBSUMED = dict(geom=GEOMETRY, convex_corners=INT, optimal=BOOLEAN)
_AGGREGATING = dict(min_area=AREA, compactness=optional(LENGTH))
_AGGREGATING |= dict(class_distances=Type("jsonb", None))
_AGGREGATING |= dict(class_min_areas=Type("jsonb", None, "area"))  # The unit is that of its values.
_AGGREGATING |= dict(tau=optional(NUMBER, 4), effort=optional(NUMBER, 1))
_REGION = {"geom": POLYGONS, "class": TEXT}
_REGIONS = {name: array(column) for name, column in _REGION.items()}
_TRACK = dict(geom=GEOMETRY, tolerance=LENGTH, measure=optional(TEXT, "time"))
_BUILDING = dict(geom=GEOMETRY, tolerance=LENGTH, walls=optional(TEXT, "own"))
_WALLED = dict(geom=GEOMETRY, corners=INT, optimal=BOOLEAN)
_BORDERS = dict(tolerance=LENGTH, side=optional(TEXT, "both"), tolerances=optional(array(LENGTH)))
_CONTROLS = dict(keep_boundary=optional(BOOLEAN, False), barriers=optional(GEOMETRY))
_CONTROLS |= dict(min_area=optional(AREA, 0), keep_members=optional(BOOLEAN, True))
_CONTROLS |= dict(snap=optional(LENGTH, 0))
_LAYER = dict(geoms=array(GEOMETRY), **_BORDERS, max_points=optional(INT), **_CONTROLS)
_SIMPLIFIED_LAYER = dict(geoms=array(GEOMETRY), tolerance=LENGTH)
_CELL = dict(seams=array(GEOMETRY), tickets=array(TEXT), geoms=array(GEOMETRY))
_CELL |= dict(tolerances=array(NUMBER))
_CELL |= dict(intruders=array(GEOMETRY), intruder_tolerances=array(NUMBER))
_RESULTS = dict(tickets=array(TEXT), geoms=array(GEOMETRY), messages=array(TEXT), zooms=array(INT))

# In the order of docs/reference.md.
FUNCTIONS = [
    Function("ST_ShortcutHull", "shortcut.hull_geometry", cost=8500)
    .takes(**_HULL)
    .returns(POLYGONS_IF_GIVEN)
    .on_globe(side="side"),
    Function("ST_ShortcutHullDetail", "shortcut.hull", cost=8500)
    .takes(**_HULL)
    .returns(geom=GEOMETRY, cost=NUMBER, optimal=BOOLEAN),
    Function("ST_ShortcutLambda", "shortcut.lambda_for_radius", cost=100)
    .takes(radius=LENGTH)
    .returns(LAMBDA),
    Function("ST_ShortcutHullSeries", "shortcut.series", cost=100_000)
    .takes(geom=GEOMETRY, **_HULL_MODE, **_LAMBDAS, max_hulls=optional(INT))
    .returns_set_of(lambda_min=LAMBDA, lambda_max=LAMBDA, geom=POLYGONS_IF_GIVEN),
    Function("ST_ShortcutClusters", "shortcut.clusters", 23_000, for_tables="ST_BuildingBlocks")
    .takes(geom=GEOMETRY, lambda_=LAMBDA)
    .returns_set_of(POLYGONS_IF_GIVEN)
    .on_globe(side="outer"),
    Function("ST_Geofence", "fence.geofence", cost=100_000)
    .takes(geom=GEOMETRY, max_points=MAX_POINTS)
    .returns(POLYGONS)
    .on_globe(side="outer"),
    Function("ST_HausdorffCore", "hausdorff.core", cost=25_000)
    .takes(geom=GEOMETRY, eps=_EPS)
    .returns(POLYGONS)
    .replies(**_CORE, warning=TEXT)
    .on_globe(side="inner"),
    Function("ST_HausdorffCoreDetail", "hausdorff.core", cost=25_000)
    .takes(geom=GEOMETRY, eps=_EPS)
    .returns(**_CORE)
    .replies(**_CORE, warning=TEXT),
    Function("ST_HausdorffCoreWithin", "hausdorff.core_within", cost=8000)
    .takes(geom=GEOMETRY, distance=LENGTH, eps=_EPS, relative=optional(BOOLEAN, False))
    .returns(POLYGONS),
    Function("ST_ConstrainedCenter", "hausdorff.center", cost=6000)
    .takes(geom=GEOMETRY)
    .returns(center=POINTS, radius=LENGTH),
    Function("ST_DilationPartition", "dilation.pieces", cost=7500)
    .takes(geom=GEOMETRY, tau=NUMBER, **_CUTTING)
    .returns_set_of(POLYGONS)
    .on_globe(),
    Function("ST_DilationCuts", "dilation.cuts", cost=6000)
    .takes(geom=GEOMETRY, tau=NUMBER, **_CUTTING)
    .returns_set_of(LINES),
    Function("ST_DilationPartitionDetail", "dilation.detail", cost=7500)
    .takes(geom=GEOMETRY, tau=NUMBER, **_CUTTING)
    .returns(geom=GEOMETRY, cuts=GEOMETRY, cost=NUMBER, optimal=BOOLEAN),
    Function("ST_DilationForBudget", "dilation.tau_for_budget", cost=8500)
    .takes(geom=GEOMETRY, budget=NUMBER, **_CUTTING)  # The unit of budget depends on objective.
    .returns(NUMBER),
    Function("ST_Dilation", "dilation.measure", cost=6000)
    .takes(geom=GEOMETRY, cuts=optional(GEOMETRY), candidates=optional(GEOMETRY))
    .returns(NUMBER),
    Function("ST_SplitAtNecks", "dilation.neck_pieces", cost=29_000)
    .takes(geom=GEOMETRY, tau=optional(NUMBER, 4), **_PIECE_SIZES)
    .returns_set_of(POLYGONS)
    .on_globe(),
    Function("ST_FocusMap", "focus.moved", cost=100_000)
    .takes(**_FOCUS)
    .returns(array(LIKE_INPUT))
    .replies(geoms=array(GEOMETRY), warning=TEXT),
    Function("ST_FocusMapDetail", "focus.detail", cost=100_000)
    .takes(**_FOCUS)
    .returns(geoms=array(GEOMETRY), distortion=NUMBER, links=GEOMETRY)
    .replies(geoms=array(GEOMETRY), distortion=NUMBER, links=GEOMETRY, warning=TEXT),
    Function("ST_MinLinkSimplify", "simplify.simplify", cost=9500)
    .takes(geom=GEOMETRY, tolerance=LENGTH, **_SIDES)
    .returns(LIKE_INPUT)
    .on_globe("metric"),
    Function("ST_MinLinkSimplifyDetail", "simplify.simplify_detail", cost=9500)
    .takes(geom=GEOMETRY, tolerance=LENGTH, **_SIDES)
    .returns(geom=GEOMETRY, links=INT, lower_bound=INT),
    Function("ST_MinLinkTolerance", "simplify.tolerance_for_budget", cost=37_000)
    .takes(geom=GEOMETRY, max_points=INT, **_SIDES)
    .returns(LENGTH)
    .on_globe("metric"),
    Function("ST_SimplifyLayer", "layer.simplify", cost=100_000)
    .takes(**_LAYER)
    .returns(array(LIKE_INPUT))
    .replies(**_SIMPLIFIED_LAYER)
    .on_globe("metric"),
    Function("ST_SimplifyLayerDetail", "layer.simplify", cost=100_000)
    .takes(**_LAYER)
    .returns(**_SIMPLIFIED_LAYER),
    Function("ST_MinLinkCoverage", "layer.simplify_coverage", cost=100_000)
    .takes(geoms=array(GEOMETRY), tolerance=LENGTH)
    .returns(array(LIKE_INPUT)),
    Function("ST_AggregateAreas", "aggregation.aggregate", cost=100_000)
    .takes(geoms=array(GEOMETRY), classes=array(TEXT), **_AGGREGATING)
    .returns_set_of(**_REGION, members=array(INT), class_change=AREA)
    .replies(**_REGIONS, members=array(TEXT), class_change=array(AREA))
    .on_globe(),
    Function("ST_SimplifyTrack", "tracks.simplify", cost=3000)
    .takes(**_TRACK)
    .returns(SAME_TYPE)
    .replies(geom=GEOMETRY, optimal=BOOLEAN)
    .on_globe("runs"),
    Function("ST_SimplifyTrackDetail", "tracks.simplify", cost=3000)
    .takes(**_TRACK)
    .returns(geom=GEOMETRY, optimal=BOOLEAN),
    Function("ST_MinLinkPath", "routing.path", cost=6500)
    .takes(path=GEOMETRY, region=GEOMETRY)
    .returns(LINES),
    Function("ST_MinLinkEnclosure", "routing.enclosure", cost=11_000)
    .takes(geom=GEOMETRY, region=GEOMETRY)
    .returns(POLYGONS),
    Function("ST_StabbingLine", "stabbing.line", cost=3500)
    .takes(**_STABBING)
    .returns(geom=LINES, stabbed=INT),
    Function("ST_StabbingPath", "stabbing.path", cost=100_000)
    .takes(**_STABBING, turns=optional(TEXT, "tubes"))
    .returns(LINES),
    Function("ST_SubsumingPolygon", "subsuming.polygon", cost=3500)
    .takes(geom=GEOMETRY, max_distance=LENGTH, **_CHAINS)
    .returns(POLYGONS)
    .replies(**_SUBSUMED)
    .on_globe(side="outer"),
    Function("ST_SubsumingPolygonDetail", "subsuming.polygon", cost=3500)
    .takes(geom=GEOMETRY, max_distance=LENGTH, **_CHAINS)
    .returns(**_SUBSUMED),
    Function("ST_SimplifyBuilding", "buildings.simplify", cost=50_000)
    .takes(**_BUILDING)
    .returns(POLYGONS)
    .replies(**_WALLED)
    .on_globe(),
    Function("ST_SimplifyBuildingDetail", "buildings.simplify", cost=50_000)
    .takes(**_BUILDING)
    .returns(**_WALLED),
    Function("ST_BuildingBlocks", "buildings.blocks", cost=100_000)
    .takes(
        geoms=array(GEOMETRY), gap=LENGTH, tolerance=optional(LENGTH), barriers=optional(GEOMETRY)
    )
    .returns_set_of(geom=POLYGONS, members=array(INT))
    .replies(geom=array(GEOMETRY), members=array(TEXT))
    .on_globe(),
]
_BENDING = dict(great_circles=BOOLEAN, error=NUMBER)
LAYER_STEP = (
    Function("layer_step", "layer.take_step", cost=100_000)
    .takes(geoms=array(GEOMETRY), roles=array(INT), step=TEXT, **_BORDERS, **_CONTROLS)
    .returns(array(GEOMETRY))
    .on_globe("metric")
)
# These have a stub and nothing else.
PRIVATE_FUNCTIONS = [
    Function("has_curves", "curves.has_curves", cost=100)
    .takes(geom=GEOMETRY, argument=TEXT)
    .returns(BOOLEAN),
    Function("densified_for_mercator", "mercator.densified", cost=1000)
    .takes(geom=GEOMETRY, lonlat=GEOMETRY, answers=array(GEOMETRY), **_BENDING, short=NUMBER)
    .returns(geom=GEOMETRY, questions=GEOMETRY),
    Function("cut_for_mercator", "mercator.cut", cost=5000)
    .takes(geom=GEOMETRY, source=GEOMETRY, **_BENDING)
    .returns(GEOMETRY),
    LAYER_STEP,
    Function("place_row", "batches.place", cost=2500)
    .takes(geom=GEOMETRY, extra=optional(TEXT), options=TEXT)
    .returns(cell=TEXT, zone=TEXT, tolerance=NUMBER, message=TEXT),
    Function("simplify_cell", "batches.simplify_cell", cost=100_000)
    .takes(options=TEXT, region=optional(array(NUMBER)), widest=NUMBER, **_CELL)
    .returns(**_RESULTS, seam=GEOMETRY, warning=TEXT),
]
GEO_FUNCTIONS = [function.geo for function in FUNCTIONS if function.globe]
PUBLIC_FUNCTIONS = FUNCTIONS + GEO_FUNCTIONS
# By the Python name, and by the SQL name in lower case.
BY_NAME = {name: found for found in PUBLIC_FUNCTIONS for name in (found.twin, found.name.lower())}
