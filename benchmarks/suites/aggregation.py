"""ST_AggregateAreas beside the greedy merge, on the set `nlcd` or else on made-up land cover.

In `nlcd`, a row's name is its class, an underscore and a number. Costs are in km², and leave out
the outer edge of the sheet, which no result can change.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import shapely

from benchmarks.harness import Bench, against, print_table
from examples.land_cover import Cover, greedy_merge, made_up

COMPACTNESS = 10
SMALL, LARGE = 50_000, 400_000
NLCD_COSTS = {SMALL: 103.7, LARGE: 122.3}
SECONDS = 20
GROWTH = 12


class Outcome(NamedTuple):
    regions: int
    class_change: float
    borders: float  # Their cost.
    seconds: float

    @property
    def cost(self) -> float:
        return self.class_change + self.borders


def run(bench: Bench) -> None:
    _load(bench)
    header = ["`min_area`", "Method", "Regions", "Class change", "Borders", "Cost", "Time"]
    print_table(f"Aggregation with compactness {COMPACTNESS}", header, _costs(bench))
    header = ["Input", "`min_area`", "Polygons", "Pieces", "Class change", "Borders", "Cost"]
    print_table("What cutting at tau = 4 saves, with the same work", header, _gains(bench))
    header = ["`min_area`", "A tenth", "All", "Growth"]
    print_table("Aggregation of ten times the polygons", header, _growth(bench))
    bench.connection.execute("DROP TABLE cover, tenth, coarse")


def _load(bench: Bench) -> None:
    execute = bench.connection.execute
    execute("CREATE TEMP TABLE cover (geom geometry, class text)")
    if nlcd := bench.sets.get("nlcd"):
        execute(f"INSERT INTO cover SELECT geom, split_part(name, '_', 1) FROM {nlcd.table}")
    else:
        polygons, classes = made_up(400)
        query = "INSERT INTO cover SELECT * FROM unnest(%s::text[]::geometry[], %s::text[])"
        execute(query, [shapely.to_wkb(polygons, hex=True).tolist(), classes])
    execute("""
        CREATE TEMP TABLE tenth AS SELECT * FROM cover
        ORDER BY ST_X(ST_Centroid(geom)), geom LIMIT (SELECT count(*) / 10 FROM cover)""")
    execute(f"CREATE TEMP TABLE coarse AS SELECT geom, class {_call('cover', SMALL, 4, 0)}")


def _call(table: str, min_area: int, tau: float, effort: float) -> str:
    return f"""FROM (SELECT array_agg(geom) geoms, array_agg(class) classes FROM {table}) whole,
        ST_AggregateAreas(
            geoms, classes, {min_area}, {COMPACTNESS}, tau => '{tau}', effort => {effort})"""


def _border_cost(bench: Bench, perimeter: float) -> float:
    (edge,) = bench.row("SELECT ST_Perimeter(ST_Extent(geom)::geometry) FROM cover")
    return float(COMPACTNESS * (perimeter - edge) / 1e6)


@cache
def _aggregate(bench: Bench, table: str, min_area: int, tau: float, effort: float) -> Outcome:
    query = f"""SELECT count(*), sum(class_change) / 1e6, sum(ST_Perimeter(geom))
        {_call(table, min_area, tau, effort)}"""
    best, ((regions, change, perimeter),) = bench.best(query)[0]
    return Outcome(regions, change, _border_cost(bench, perimeter), best)


def _costs(bench: Bench) -> Iterator[list[object]]:
    rows = bench.connection.execute("SELECT ST_AsBinary(geom), class FROM cover").fetchall()
    cover: Cover = [shapely.from_wkb(wkb) for wkb, _ in rows], [name for _, name in rows]
    for min_area, target in NLCD_COSTS.items():
        (polygons, _), changed = greedy_merge(cover, min_area)
        borders = _border_cost(bench, sum(shapely.length(polygons)))
        outcomes = {
            "Into the longest border": Outcome(len(polygons), changed / 1e6, borders, 0),
            "`effort => 0`": _aggregate(bench, "cover", min_area, 4, 0),
            "`effort => 0.1`": _aggregate(bench, "cover", min_area, 4, 0.1),
            "The default": _aggregate(bench, "cover", min_area, 4, 1),
        }
        for method, found in outcomes.items():
            cost, seconds = f"{found.cost:.2f}", against(found.seconds, None, " s")
            if method == "The default" and "nlcd" in bench.sets:
                cost += f" ({_verdict(found.cost, target)})"
                seconds = against(found.seconds, SECONDS, " s")
            parts = f"{found.class_change:.2f}", f"{found.borders:.2f}"
            yield [min_area, method, found.regions, *parts, cost, seconds if found.seconds else ""]


def _gains(bench: Bench) -> Iterator[list[object]]:
    """§5.2 of Haunert and Meulemans. `coarse` stands in for their map at 1:50,000."""
    for table, min_area in ("cover", SMALL), ("cover", LARGE), ("coarse", LARGE):
        polygons, pieces = bench.row(
            f"SELECT (SELECT count(*) FROM {table}), count(*) "
            f"FROM {table}, ST_DilationPartition(geom, 4)"
        )
        cut = _aggregate(bench, table, min_area, 4, 1)
        whole = _aggregate(bench, table, min_area, float("inf"), pieces / polygons)
        ratios = cut.class_change / whole.class_change, cut.borders / whole.borders
        gains = [f"{1 - ratio:.1%}" for ratio in (*ratios, cut.cost / whole.cost)]
        yield [table, min_area, polygons, pieces, *gains]


def _growth(bench: Bench) -> Iterator[list[object]]:
    for min_area in SMALL, LARGE:
        few, many = (_aggregate(bench, name, min_area, 4, 1).seconds for name in ("tenth", "cover"))
        times = against(few, None, " s"), against(many, None, " s")
        yield [min_area, *times, f"{many / few:.1f}× ({_verdict(many / few, GROWTH)})"]


def _verdict(value: float, target: float) -> str:
    """For figures that `against` would round too far."""
    return f"{'at most' if value <= target else 'MISSES'} {target:g}"
