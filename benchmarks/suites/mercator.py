"""What bringing rows into Web Mercator costs a pyramid, beside a bare ST_Transform."""

from collections.abc import Iterator

from benchmarks.harness import Bench, milliseconds, print_table

SETS = ("buildings", "counties", "countries", "nlcd")
ZOOMS = (8, 16)


def run(bench: Bench) -> None:
    header = ["Set", "Vertices", "ST_Transform", "max_zoom", "Vertices after", "Time"]
    print_table("Into Web Mercator, in processor time", header, _rows(bench))


def _rows(bench: Bench) -> Iterator[list[object]]:
    for data in (bench.sets[name] for name in SETS if name in bench.sets):
        _, plain = _measure(bench, "ST_Transform(geom, 3857)", data.table)
        for zoom in ZOOMS:
            call = f"_pgg_tables.to_mercator(geom, {78272 / 2**zoom})"
            yield [data.name, data.vertices, plain, zoom, *_measure(bench, call, data.table)]


def _measure(bench: Bench, call: str, table: str) -> tuple[int, str]:
    (timing,) = bench.best(f"SELECT sum(ST_NPoints({call})) FROM {table}")
    return timing.rows[0][0], milliseconds(timing.seconds)
