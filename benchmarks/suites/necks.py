"""ST_SplitAtNecks beside ST_Subdivide on Greenland: splitting it, and a join with the pieces."""

from benchmarks.harness import Bench, against, milliseconds, print_table

PEER = "ST_Subdivide(geom, 256)"
OURS = "ST_SplitAtNecks(geom, max_vertices => 256)"
CALLS = [PEER, OURS]
SPLIT_TARGET = 0.5
JOIN_TARGET = 1.5
JOIN = "SELECT count(*) FROM places JOIN pieces ON ST_Intersects(pieces.geom, places.geom)"


def run(bench: Bench) -> None:
    if not (huge := bench.sets.get("islands_huge")):
        return
    bench.connection.execute(f"""
        CREATE TEMP TABLE land AS SELECT geom FROM {huge.table} WHERE name = 'Greenland';
        CREATE TEMP TABLE places AS
        SELECT (ST_Dump(ST_GeneratePoints(ST_Envelope(geom), 100000, 1))).geom FROM land;
        ANALYZE places""")
    found = {call: _measure(bench, call) for call in CALLS}
    _, peer_split, peer_join, _ = found[PEER]
    print_table(
        "Splitting Greenland, and joining 100,000 points of its box: processor time",
        ["Call", "Pieces", "Split", "Ratio", "Join", "Ratio", "Matches"],
        (
            [
                f"`{call}`",
                pieces,
                milliseconds(split),
                against(split / peer_split, SPLIT_TARGET if call == OURS else None),
                milliseconds(join),
                against(join / peer_join, JOIN_TARGET if call == OURS else None),
                matches,
            ]
            for call, (pieces, split, join, matches) in found.items()
        ),
    )
    bench.connection.execute("DROP TABLE land, places")


def _measure(bench: Bench, call: str) -> tuple[int, float, float, int]:
    (split,) = bench.seconds(f"SELECT sum(ST_NPoints(piece)) FROM land, {call} piece")
    bench.connection.execute(f"""
        CREATE TEMP TABLE pieces AS SELECT piece geom FROM land, {call} piece;
        CREATE INDEX ON pieces USING gist (geom);
        ANALYZE pieces""")
    ((join, ((matches,),)),) = bench.best(JOIN)
    (pieces,) = bench.row("SELECT count(*) FROM pieces")
    bench.connection.execute("DROP TABLE pieces")
    return pieces, split, join, matches
