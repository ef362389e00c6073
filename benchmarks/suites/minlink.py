"""ST_MinLinkSimplify beside ST_SimplifyPreserveTopology, on every set of lines or polygons."""

from collections.abc import Iterator

from benchmarks.datasets import DataSet
from benchmarks.harness import Bench, against, milliseconds, print_table

TOLERANCES = {
    "islands": 250.0,
    "islands_huge": 250.0,
    "rivers": 250.0,
    "contours": 10.0,
    "buildings": 1.0,
}
VERTEX_TARGETS = {"islands": 0.68, "rivers": 0.68, "contours": 0.68}
BUDGETS = [50, 500, 5000]
SIMPLIFICATIONS_FOR_A_BUDGET = 12
# The i-th vertex of lines that make a plain wedge search quadratic, for a tolerance of 1.
DENSE_LINES = {
    "nearly collinear": "ST_Point(i, 0.45 * sin(1.0 * i * i))",
    "collinear, with noise as wide as the tolerance": "ST_Point(i, 1.02 * sin(1.0 * i * i))",
    "inside one disc": "ST_Point(0.7 * sin(1.0 * i * i), 0.7 * sin(2.0 * i * i + i))",
}
FEW, MANY = 100_000, 1_000_000
# The i-th fix of a receiver, before 2.5 m of noise.
TRACKS = {
    "stands still": ("0", "0"),
    "laps 400 m": ("64 * cos(i * 3.1 / 64)", "64 * sin(i * 3.1 / 64)"),
}
TRACK_CALLS = [
    "ST_NPoints(ST_MinLinkSimplify(geom, 3))",
    "ST_NPoints(ST_MinLinkSimplify(geom, 3, 'left'))",
    "ST_NPoints((ST_MinLinkCoverage(ARRAY[geom], 3))[1])",
    "round(ST_MinLinkTolerance(geom, 1000)::numeric, 2)",
]


def run(bench: Bench) -> None:
    sets = [data for data in bench.sets.values() if data.dimension > 0]
    print_table(
        "Minimum-link simplification: vertices beside ST_SimplifyPreserveTopology",
        ["Set", "Tolerance", "Input", "Ours", "Peer", "Ratio", "Lower bound", "Valid and simple"],
        (_vertices(bench, data) for data in sets),
    )
    print_table(
        "Minimum-link simplification: the time that keeping the topology takes",
        ["Set", "Tolerance", "With topology", "Without"],
        (_topology(bench, data) for data in sets),
    )
    print_table(
        "Minimum-link simplification: a receiver with 2.5 m of noise",
        ["Track", "Fixes", "Call", "Result", "Time"],
        _tracks(bench),
    )
    if islands := bench.sets.get("islands"):
        print_table(
            "ST_MinLinkTolerance on islands: time in simplifications at the tolerance found",
            ["Budget", "Most points", "Time", "Simplifications"],
            (_budget(bench, islands, budget) for budget in BUDGETS),
        )
    if huge := bench.sets.get("islands_huge"):
        source = bench.largest(huge)
        (name,) = bench.row(f"SELECT name FROM {source}")
        peaks = [
            against(
                bench.peak_megabytes(f"SELECT ST_NPoints({function}(geom, 250)) FROM {source}"),
                None,
                " MB",
            )
            for function in ("ST_MinLinkSimplify", "ST_SimplifyPreserveTopology")
        ]
        print_table(
            "Minimum-link simplification: peak memory of the backend",
            ["Row", "Ours", "Peer"],
            [[name, *peaks]],
        )
        print_table(
            "Minimum-link simplification: growth on dense lines, where 10× is linear",
            ["Line", f"{FEW:,} vertices", f"{MANY:,} vertices", "Growth"],
            _growth(bench),
        )


def _tolerance(bench: Bench, data: DataSet) -> float:
    return TOLERANCES.get(data.name) or bench.edge_length(data)


def _vertices(bench: Bench, data: DataSet) -> list[object]:
    tolerance = _tolerance(bench, data)
    ours, peer, bound, sound = bench.row(f"""
        SELECT sum(ST_NPoints(ours.geom)),
            sum(ST_NPoints(ST_SimplifyPreserveTopology(given.geom, {tolerance}))),
            sum(lower_bound)::float8 / sum(links),
            sum((ST_IsValid(ours.geom) AND ST_IsSimple(ours.geom) >= ST_IsSimple(given.geom))::int)
        FROM {data.table} given, ST_MinLinkSimplifyDetail(given.geom, {tolerance}) ours
    """)
    return [
        data.name,
        f"{tolerance:g}",
        data.vertices,
        ours,
        peer,
        against(ours / peer, VERTEX_TARGETS.get(data.name)),
        f"{bound:.0%} of the links",
        f"{sound:,} of {data.rows:,}",
    ]


def _topology(bench: Bench, data: DataSet) -> list[object]:
    tolerance = _tolerance(bench, data)
    calls = [f"ST_MinLinkSimplify(geom, {tolerance}, 'both', {keeps})" for keeps in (True, False)]
    times = bench.seconds(*(f"SELECT sum(ST_NPoints({call})) FROM {data.table}" for call in calls))
    return [data.name, f"{tolerance:g}", *map(milliseconds, times)]


def _budget(bench: Bench, data: DataSet, budget: int) -> list[object]:
    """Rows that already fit are left out: they take no search."""
    search = f"""SELECT geom, ST_MinLinkTolerance(geom, {budget}) tolerance
        FROM {data.table} WHERE ST_NPoints(geom) > {budget}"""
    simplify = "SELECT max(ST_NPoints(ST_MinLinkSimplify(geom, tolerance))) FROM tolerances"
    bench.connection.execute(f"CREATE TEMP TABLE tolerances AS {search}")
    (most,) = bench.row(simplify)
    searching, simplifying = bench.seconds(f"SELECT sum(tolerance) FROM ({search}) s", simplify)
    bench.connection.execute("DROP TABLE tolerances")
    ratio = against(searching / simplifying, SIMPLIFICATIONS_FOR_A_BUDGET)
    return [budget, against(most or 0, budget, ""), milliseconds(searching), ratio]


def _tracks(bench: Bench) -> Iterator[list[object]]:
    noise = "2.5 * sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())"
    for name, (x, y) in TRACKS.items():
        for fixes in (3_600, 20_000):
            bench.connection.execute(f"""
                SELECT setseed(0);
                CREATE TEMP TABLE track AS
                SELECT ST_MakeLine(ST_Point({x} + {noise}, {y} + {noise}) ORDER BY i) geom
                FROM generate_series(1, {fixes}) i""")
            for call in TRACK_CALLS:
                query = f"SELECT {call} FROM track"
                (seconds,) = bench.seconds(query)
                yield [name, fixes, f"`{call}`", *bench.row(query), against(seconds, 1, " s")]
            bench.connection.execute("DROP TABLE track")


def _growth(bench: Bench) -> Iterator[list[object]]:
    for name, vertex in DENSE_LINES.items():
        bench.connection.execute(f"""
            CREATE TEMP TABLE dense AS SELECT size, ST_MakeLine({vertex} ORDER BY i) geom
            FROM unnest(ARRAY[{FEW}, {MANY}]) size, generate_series(1, size) i GROUP BY size
        """)
        query = "SELECT ST_NPoints(ST_MinLinkSimplify(geom, 1)) FROM dense WHERE size = {}"
        few, many = bench.seconds(query.format(FEW), query.format(MANY))
        bench.connection.execute("DROP TABLE dense")
        yield [name, milliseconds(few), milliseconds(many), against(many / few, None)]
