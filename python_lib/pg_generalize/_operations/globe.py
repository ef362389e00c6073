"""Makes the Geo twin of any operation, from the plan that its declaration spells.

A plan is four words: the method, the side, the arguments as `name=role`, and the roles of the
reply. `_declarations.Globe` says what they mean.
"""

from __future__ import annotations

import re
from typing import Any

import cython

from pg_generalize._errors import HintedError, InvalidInputError, LimitError, describe
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb, write_parts
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.globe.charts import fitted_chart, is_rounded, metric_chart
from pg_generalize._kernels.globe.origins import has_other_spellings, respell
from pg_generalize._kernels.globe.survey import Survey
from pg_generalize._kernels.globe.tracks import TrackRuns, suits_measure

_Reply = tuple[object, ...]
_Units = dict[str, float]

_SIDES = {"outer": 1, "inner": -1}
# How often a budget of points is lowered by what the way back has added.
_MAX_TRIMS = 6


@cython.final
@cython.cclass
class GeoTwin:
    """Takes whether edges are great circles, and then the operation's own arguments."""

    operation: Any
    method: str
    side: str
    names: list[str]
    roles: list[str]
    reply_roles: list[str]

    def __init__(self, operation: object, plan: str) -> None:
        self.operation = operation
        self.method, self.side, arguments, reply = plan.split(" ")
        self.names = [word.partition("=")[0] for word in arguments.split(",")]
        self.roles = [word.partition("=")[2] for word in arguments.split(",")]
        self.reply_roles = reply.split(",")

    def __call__(self, on_great_circles: bool, *arguments: object) -> object:
        call = _GeoCall(self, on_great_circles, list(arguments))
        # The operation itself knows what to do with nothing, and how to refuse a type.
        if call.survey.count == 0 or not call.survey.is_linear:
            return self.operation(*arguments)
        if self.method == "metric":
            return call.with_metric()
        return call.in_runs() if self.method == "runs" else call.in_fitted_plane()


@cython.final
@cython.cclass
class _GeoCall:
    twin: GeoTwin
    on_great_circles: cython.bint
    arguments: list[Any]
    survey: Survey
    kinds: list[int]  # Of the first argument's geometries.
    chart: Any
    units: _Units  # The metres, or square metres, in the chart's unit for each role.
    excess: cython.int  # By how many points the way back has overdrawn a budget.

    def __init__(self, twin: GeoTwin, on_great_circles: cython.bint, arguments: list[Any]) -> None:
        self.twin, self.on_great_circles, self.arguments = twin, on_great_circles, arguments
        self.survey, self.kinds = Survey(on_great_circles), []
        for place in range(len(twin.roles)):
            if twin.roles[place] != "shape":
                continue
            members = _listed(arguments[place])
            for index in range(len(members)):
                kind = 0
                if members[index] is not None:
                    name = self.name(place, index)
                    geometry = read_ewkb(members[index], name)
                    self.survey.add(geometry, name, place == 0)
                    kind = geometry.kind
                if place == 0:
                    self.kinds.append(kind)

    @cython.cfunc
    def name(self, place: cython.int, index: cython.int) -> str:
        """An array's first subscript is the operation's last argument."""
        if not isinstance(self.arguments[place], list):
            return self.twin.names[place]
        return f"{self.twin.names[place]}[{self.arguments[len(self.arguments) - 1] + index}]"

    @cython.cfunc
    def with_metric(self) -> object:
        self.chart = metric_chart(self.survey, self.on_great_circles)
        unit = self.chart.metric_unit()
        self.units = {"length": unit, "area": unit * unit}
        try:
            reply = self.twin.operation(*self.in_plane(), self.chart)
        except HintedError as error:
            raise self.located(error) from None
        return self.on_globe(reply, self.units)

    @cython.cfunc
    def in_fitted_plane(self) -> object:
        side, reach = self.twin.side, 0.0
        shapes: list[str] = []
        for place in range(len(self.twin.roles)):
            value = self.arguments[place]
            if self.twin.names[place] == self.twin.side and value is not None:
                side = value.lower()
            elif self.twin.roles[place] == "length" and value is not None and value > reach:
                reach = value
            elif self.twin.roles[place] == "shape" and value is not None:
                shapes.append(self.twin.names[place])
        self.kinds = []
        attempt = 0
        while True:
            self.chart = fitted_chart(
                self.survey, self.on_great_circles, _SIDES.get(side, 0), attempt, shapes
            )
            if self.chart is None:
                raise self.off_the_map()
            try:
                reply = self.within_budgets(reach)
            except HintedError as error:
                # The next chart may show that the fault was only this one's rounding.
                if not (isinstance(error, InvalidInputError) and is_rounded(self.chart)):
                    raise self.located(error) from None
                reply = None
            if reply is not None:
                return reply
            attempt += 1

    @cython.cfunc
    def off_the_map(self) -> LimitError:
        west = self.survey.map_west()
        message = (
            f"found no result within the longitudes from {describe(west)} to "
            f"{describe(west + 360)} and the latitudes from -90 to 90"
        )
        if "points" not in self.twin.roles:
            return LimitError(message, "Pass geography, whose map has no edges.")
        budget = self.twin.names[self.twin.roles.index("points")]
        return LimitError(message, f"Raise {budget}, or pass geography, whose map has no edges.")

    @cython.cfunc
    def within_budgets(self, reach: float) -> object:
        """Lengths are upper bounds and areas lower ones, so each gets the unit that keeps it."""
        longest, length, least_area, area = self.chart.units(reach)
        self.units = {"length": longest, "lambda": length, "area": least_area}
        arguments = self.in_plane()
        for _ in range(_MAX_TRIMS):
            self.excess = 0
            reply = self.on_globe(
                self.twin.operation(*arguments), {"length": longest, "area": area}
            )
            if reply is None or self.excess == 0:
                return reply
            for place in range(len(self.twin.roles)):
                if self.twin.roles[place] in ("points", "edges") and arguments[place] is not None:
                    arguments[place] -= self.excess
        return None

    @cython.cfunc
    def in_runs(self) -> object:
        geom, tolerance, measure = self.arguments
        given = read_ewkb(geom, self.twin.names[0])
        self.survey.release()
        is_planar = tolerance == 0 and not self.on_great_circles
        if is_planar or not (tolerance >= 0 and suits_measure(given, measure.lower())):
            return self.twin.operation(*self.arguments)
        runs = TrackRuns(given, tolerance, measure.lower(), self.on_great_circles)
        return write_ewkb(runs.simplified(self.twin.operation)), False

    @cython.cfunc
    def in_plane(self) -> list[Any]:
        arguments = list(self.arguments)
        for place in range(len(self.twin.roles)):
            role, value = self.twin.roles[place], arguments[place]
            if role == "shape":
                members = _listed(value)
                members = [self.placed(members[at], place, at) for at in range(len(members))]
                arguments[place] = members if isinstance(value, list) else members[0]
            elif role == "lambda" and value is not None and 0 < value < 1:
                arguments[place] = value / (value + (1 - value) * self.units[role])
            elif role in ("length", "area"):
                arguments[place] = _divided(value, self.units[role])
        return arguments

    @cython.cfunc
    def placed(self, data: bytes | None, place: cython.int, index: cython.int) -> bytes | None:
        if data is None:
            return None
        geometry = read_ewkb(data, self.twin.names[place])
        if geometry.points.count == 0:
            return data
        try:
            return write_ewkb(self.chart.to_plane(geometry))
        except InvalidInputError as error:
            message = self.name(place, index) + error.message.removeprefix("geom")
            raise InvalidInputError(message, error.hint) from None

    @cython.cfunc
    def on_globe(self, reply: _Reply, units: _Units) -> object:
        """None if the chart gives a result up."""
        columns: list[Any] = list(reply)
        # A shapely function may call the operation of its detail, whose reply is longer.
        for column in range(min(len(columns), len(self.twin.reply_roles))):
            role, value = self.twin.reply_roles[column], columns[column]
            if role in ("shape", "parts") and value is not None:
                found = self.shapes_on_globe(
                    _listed(value), role == "parts", isinstance(value, list)
                )
                if found is None:
                    return None
                columns[column] = found if isinstance(value, list) else found[0]
            elif role in units:
                scaled = [each and each * units[role] for each in _listed(value)]
                columns[column] = scaled if isinstance(value, list) else scaled[0]
        return tuple(columns)

    @cython.cfunc
    def shapes_on_globe(
        self, shapes: list[Any], are_parts: cython.bint, is_list: cython.bint
    ) -> list[Any] | None:
        """A part that is cut at the antimeridian becomes several."""
        found: list[Any] = []
        for index in range(len(shapes)):
            poll()
            data = shapes[index]
            planar: Geometry | None = None if data is None else read_ewkb(data, "the result")
            if planar is None or planar.points.count == 0:
                found.append(data)
                continue
            count, paths = planar.points.count, planar.path_count()
            result: Geometry | None = self.chart.to_globe(
                planar, self.kinds[index] if self.kinds else 0
            )
            if result is None:
                return None
            if self.kinds and is_list and self.on_great_circles and has_other_spellings(result):
                respell(result, read_ewkb(self.arguments[0][index], "geoms"))
            if result.points.count > count or result.path_count() > paths:
                self.charge(result, are_parts)
            found += write_parts(result) if are_parts and is_list else [write_ewkb(result)]
        return found

    @cython.cfunc
    def charge(self, result: Geometry, are_parts: cython.bint) -> cython.void:
        size = 0 if are_parts else result.points.count
        for part in range(result.part_kinds.size):
            size = max(size, result.first_point(part + 1) - result.first_point(part))
        for place in range(len(self.twin.roles)):
            role, budget = self.twin.roles[place], self.arguments[place]
            if role in ("points", "edges") and budget is not None:
                used = size - (result.path_count() if role == "edges" else 0)
                self.excess = max(self.excess, max(used - budget, 0))

    @cython.cfunc
    def located(self, error: HintedError) -> HintedError:
        """The same error with its places in degrees."""
        pieces = _POINT.split(error.message)
        for at in range(1, len(pieces), 2):
            lon, lat = self.chart.lonlat(*map(float, pieces[at].split()))
            pieces[at] = f"POINT({describe(lon)} {describe(lat)})"
        return type(error)("".join(pieces), error.hint)


_POINT = re.compile(r"POINT\((-?\d[\d.e+-]* -?\d[\d.e+-]*)\)")


@cython.cfunc
def _listed(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


@cython.cfunc
def _divided(value: object, unit: float) -> object:
    """Also each number of a list, or of JSON text. What is out of range stays, for the error."""
    if isinstance(value, list):
        return [_divided(member, unit) for member in value]
    if isinstance(value, str):
        return _divided_json(value, unit)
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        return value
    return value / unit if value > 0 else value


@cython.cfunc
def _divided_json(text: str, unit: float) -> str:
    import json

    try:
        given = json.loads(text)
        return json.dumps(
            {key: v if isinstance(v, str) else _divided(v, unit) for key, v in given.items()}
        )
    except (ValueError, AttributeError, OverflowError, RecursionError):
        return text
