"""Layers whose rows along one seam are too large to be in memory together."""

import json

import pytest
import shapely
from shapely.affinity import translate

from tests.sql.tables.mosaic import create_mosaic, mosaic, shapes

ZOOM = 16
HALF_PIXEL = 40075016.68557849 / 512 / 2**ZOOM
# Each lies across the root's fork.
WAVES = [
    shapely.LineString((x, 9 * row + 0.3 * (x % 3)) for x in range(-30, 30)) for row in range(40)
]
# Only the line lies across a fork, and the houses beside it have to wait for it.
STREET = [
    shapely.LineString((x, 1.95) for x in range(-10, 650, 10)),
    *(translate(mosaic(1, house)[0], 16 * house) for house in range(40)),
]


def work(space, procedure, seam_bytes):
    """The failure, if any, of a run with small batches and a lower limit."""
    operation = ["ST_SimplifyLayer", '{"tolerance": 1}', None, None, None]
    if procedure == "generalize_pyramid":
        operation = [None, None, ZOOM, ZOOM, "both"]
    job = space.value(
        """jsonb_populate_record(job, jsonb_build_object('layer', job.layer || %s::jsonb))::text
        FROM _pgg_tables.prepare(ROW(
            %s, 'mosaic', 'target', NULL, NULL, %s, %s, 3, %s, %s, %s)::_pgg_tables.request) job""",
        json.dumps({"seam_bytes": seam_bytes}),
        procedure,
        *operation,
    )
    space.notices.clear()
    ((failure,),) = space.run("CALL _pgg_tables.table_work(NULL, %s)", job)
    return failure


CASES = pytest.mark.parametrize(
    ("rows", "message", "warning"),
    [
        (WAVES + mosaic(4, origin=40), "40 rows of", "40 rows are too large"),
        (STREET, "the rows along one seam", "some rows are too large"),
    ],
    ids=["across a fork", "from below"],
)


@CASES
def test_a_table_stops_and_can_carry_on(space, rows, message, warning):
    create_mosaic(space, rows)
    code, text, hint, _ = work(space, "generalize_table", 16_000)
    assert code == "54000"
    assert text.startswith(message)
    assert "ST_Subdivide" in hint
    assert work(space, "generalize_table", 1 << 20) is None
    assert len(shapes(space)) == len(rows)


@CASES
def test_a_pyramid_takes_them_apart(space, rows, message, warning):
    create_mosaic(space, rows)
    assert work(space, "generalize_pyramid", 16_000) is None
    assert any(notice.startswith(warning) for notice in space.notices)
    found = shapes(space)
    assert all(shapely.is_valid(found))
    assert max(shapely.hausdorff_distance(found, rows)) <= HALF_PIXEL * (1 + 1e-9)
    assert all(shapely.get_num_coordinates(found) < shapely.get_num_coordinates(rows))
    assert work(space, "generalize_pyramid", 16_000) is None
    assert ", 0 written, 0 failed" in space.notices[-1]
    # Without the need, the rows come together again.
    space.pyramid(ZOOM, ZOOM, source="mosaic")
    space.pyramid(ZOOM, ZOOM, source="mosaic", target="first")
    assert space.rows("TABLE target") == space.rows("TABLE first")
