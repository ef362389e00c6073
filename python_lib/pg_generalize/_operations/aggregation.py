"""The operation that merges a coverage into regions of a least area."""

import json

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._arguments import flat_array, within
from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.aggregation.adjacency import PieceGraph
from pg_generalize._kernels.aggregation.classes import ClassTable
from pg_generalize._kernels.aggregation.result import RegionRows
from pg_generalize._kernels.aggregation.search import cheapest_labelling
from pg_generalize._kernels.aggregation.subdivision import Subdivision
from pg_generalize._kernels.geometry.ewkb import read_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON
from pg_generalize._kernels.simplify.layer.matching import coverage_network
from pg_generalize._kernels.simplify.layer.members import Members, read_members

_Encoded = list[bytes | None]

# Costs stay finite below these, and a distance of 1 still counts beside the greatest.
_MAX_AREA, _MAX_COMPACTNESS, _MAX_DISTANCE = 1e200, 1e100, 1e12
_MAX_EFFORT = 1000.0
_DISTANCES_HINT = """For example: '{"forest": {"scrub": 0.2}}'."""
_AREAS_HINT = """For example: '{"water": 10000}'."""
_SNAP = "ST_SimplifyLayer(geoms, 0, snap => width)"


def aggregate(
    geoms: _Encoded,
    classes: list[object],
    min_area: float,
    compactness: float | None,
    class_distances: str | None,
    class_min_areas: str | None,
    tau: float,
    effort: float,
    dimensions: int,
    first_position: int,
) -> tuple[list[bytes], list[str], list[str], list[float]]:
    """A region's subscripts are spelled as an array, since an array of arrays cannot be ragged."""
    within("min_area", min_area, 0, _MAX_AREA)
    if compactness is None:
        compactness = sqrt(min_area) / 60
    within("compactness", compactness, 0, _MAX_COMPACTNESS)
    within("tau", tau, 1)
    within("effort", effort, 0, _MAX_EFFORT)
    distances, min_areas = _read_distances(class_distances), _read_min_areas(class_min_areas)
    members = _read_polygons(geoms, dimensions, first_position)
    numbers = _number_classes(classes, members)
    if members.shapes.points.count == 0:
        return [], [], [], []
    pieces = Subdivision(members, _matched(members), tau)
    del members
    if pieces.count == 0:
        return [], [], [], []
    table = _class_table(numbers, distances, min_areas, min_area)
    class_of = [numbers.get(name, 0) if isinstance(name, str) else 0 for name in classes]
    graph = PieceGraph(pieces, class_of, table, compactness)
    rows = RegionRows(pieces, cheapest_labelling(graph, effort))
    names = list(numbers)
    subscripts = [_spelled(found, first_position) for found in rows.members]
    return rows.polygons, [names[label] for label in rows.labels], subscripts, rows.class_changes


def _spelled(members: list[int], first_position: int) -> str:
    poll()
    return "{" + ",".join([str(first_position + member) for member in members]) + "}"


@cython.cfunc
def _read_polygons(geoms: _Encoded, dimensions: int, first_position: int) -> Members:
    flat_array("geoms", dimensions)
    for position, data in enumerate(geoms, first_position):
        poll()
        if data is not None:
            name = f"geoms[{position}]"
            read_ewkb(data, name).require_kinds(POLYGON, POLYGON, name, "made of polygons")
    try:
        return read_members(geoms, first_position)
    except InvalidInputError as error:
        if "ST_MakeValid" not in error.hint:
            raise
        raise InvalidInputError(
            error.message,
            "Repair the members with ST_MakeValid(ST_ForceSFS(geom), 'method=structure'). If they "
            f"then overlap, pass them through {_SNAP}.",
        ) from None


@cython.cfunc
def _matched(members: Members) -> Members:
    try:
        return coverage_network(members).members
    except InvalidInputError as error:
        raise InvalidInputError(
            error.message,
            f"{_SNAP} closes the overlaps that are narrower than width. Where they are wide, cut "
            "one member out of the other with ST_Difference.",
        ) from None


@cython.cfunc
def _number_classes(classes: list[object], members: Members) -> dict[str, int]:
    """In the order of their names, so that the order of the members breaks no tie."""
    if classes and isinstance(classes[0], list):
        raise InvalidInputError("classes must be an array of one dimension, got a nested array")
    if len(classes) != members.count:
        raise InvalidInputError(
            f"classes must have one value for each of the {members.count} members of geoms, "
            f"got {len(classes)}"
        )
    names: set[str] = set()
    for member in range(members.count):
        poll()
        name = classes[member]
        if isinstance(name, str):
            names.add(name)
        elif members.kinds.items[member] != 0:
            raise InvalidInputError(
                f"classes must have a class for {members.name(member)}, got NULL",
                "Give such members a class of their own, as with coalesce(class, 'unknown').",
            )
    return {name: number for number, name in enumerate(sorted(names))}


@cython.cfunc
def _class_table(
    numbers: dict[str, int],
    distances: dict[str, dict[str, float]],
    min_areas: dict[str, float],
    min_area: float,
) -> ClassTable:
    """Classes that no member has are passed over, so one table can serve many map sheets."""
    rows: dict[int, dict[int, float]] = {}
    for old, row in distances.items():
        poll()
        if old in numbers:
            rows[numbers[old]] = {numbers[new]: row[new] for new in row if new in numbers}
    return ClassTable([min_areas.get(name, min_area) for name in numbers], rows)


def _read_distances(text: str | None) -> dict[str, dict[str, float]]:
    name = "class_distances"
    rows = _object(name, _parsed(name, text), _DISTANCES_HINT)
    return {
        old: _numbers(f"{name}[{_shown(old)}]", row, _MAX_DISTANCE, _DISTANCES_HINT)
        for old, row in rows.items()
    }


def _read_min_areas(text: str | None) -> dict[str, float]:
    return _numbers("class_min_areas", _parsed("class_min_areas", text), _MAX_AREA, _AREAS_HINT)


def _parsed(name: str, text: str | None) -> object:
    try:
        return {} if text is None else json.loads(text, parse_int=float)
    except RecursionError:
        raise InvalidInputError(f"{name} is nested too deeply") from None


def _object(name: str, value: object, hint: str) -> dict[str, object]:
    if not isinstance(value, dict):
        raise InvalidInputError(f"{name} must be a JSON object, got {_shown(value)}", hint)
    return value


def _numbers(name: str, value: object, greatest: float, hint: str) -> dict[str, float]:
    numbers: dict[str, float] = {}
    for key, number in _object(name, value, hint).items():
        poll()
        entry = f"{name}[{_shown(key)}]"
        if not isinstance(number, float):
            raise InvalidInputError(f"{entry} must be a number, got {_shown(number)}", hint)
        numbers[key] = within(entry, number, 0, greatest)
    return numbers


def _shown(value: object) -> str:
    if isinstance(value, list | dict):
        return "an array" if isinstance(value, list) else "an object"
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")[:80]
