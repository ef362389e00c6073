"""Lengths and areas as they are typed, and in the units that an operation takes."""

import math
import re
from typing import NamedTuple

from pg_generalize._cli.files.layer import warn
from pg_generalize._cli.files.systems import System
from pg_generalize._errors import describe
from pg_generalize._operations._declarations import Function

_METRES = {"mm": 0.001, "cm": 0.01, "m": 1.0, "km": 1000.0, "ft": 0.3048, "usft": 1200 / 3937}
_METRES |= {"yd": 0.9144, "mi": 1609.344, "nmi": 1852.0}
_SQUARE_METRES = {f"{name}2": size * size for name, size in _METRES.items()}
_SQUARE_METRES |= {"ha": 1e4, "ac": 4046.8564224}
_WORDS = {
    "m": "meter metre",
    "km": "kilometer kilometre",
    "ft": "foot feet",
    "yd": "yard",
    "mi": "mile",
    "deg": "degree °",
    "ha": "hectare",
    "ac": "acre",
}
_SHORT = {
    word + end: short
    for short, words in _WORDS.items()
    for word in words.split()
    for end in ("", "s")
}
_QUANTITY = re.compile(r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?|nan))\s*(.*)")


class Quantity(NamedTuple):
    number: float
    unit: str = ""

    @property
    def is_degrees(self) -> bool:
        return self.unit.startswith("deg")


def read_unit(name: str, text: str, kind: str | None) -> str:
    """`kind` is the declared unit. A `lambda` may be given as a radius."""
    spelled = text.lower().replace("²", "2").replace("^", "").replace(" ", "")
    if spelled.startswith("sq"):
        spelled = spelled[2:] + "2"
    stem = spelled.removesuffix("2")
    unit = _SHORT.get(stem, stem) + spelled[len(stem) :]
    known = [*_SQUARE_METRES, "deg2"] if kind == "area" else [*_METRES, "deg"]
    if kind is None:
        raise ValueError(f"{name} is a plain number and takes no unit, got {text!r:.40}")
    if unit not in known:
        raise ValueError(f"the unit of {name} must be one of {', '.join(known)}, got {text!r:.40}")
    return unit


def read_quantity(name: str, value: object, kind: str | None) -> Quantity:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Quantity(float(value))
    found = _QUANTITY.fullmatch(str(value).strip().lower().replace("−", "-"))
    if not found or re.match(r"[\d,.']", found[2]):
        raise ValueError(
            f"{name} must be a number, with a decimal point and no separator of thousands, "
            f"got {value!r:.40}"
        )
    return Quantity(float(found[1]), found[2] and read_unit(name, found[2], kind))


class Ruler:
    """Chooses between a function and its Geo twin, and converts to the units of that one."""

    def __init__(
        self, named: Function, system: System | None, may_be_degrees: bool, has_degrees: bool
    ) -> None:
        """`has_degrees` says that some length was given in degrees."""
        self._named, self._system, self._may_be_degrees = named, system, may_be_degrees
        self._is_degrees = bool(system and system.is_degrees)
        self._warned = False
        if named.is_geo and system and not system.is_degrees:
            raise ValueError(
                f"{named.twin} takes degrees of longitude and latitude, and the input is in "
                f"{system.name}. Call {named.twin.removesuffix('_geo')}"
            )
        takes_twin = self._is_degrees and named.globe and not has_degrees
        self.function = named.geo if takes_twin else named

    def convert(self, name: str, quantity: Quantity, kind: str | None) -> float:
        number = quantity.number
        if kind is None:
            return number
        if not quantity.unit:
            if 0 < number < (1 if kind == "lambda" else math.inf):
                self._check_bare(name, number, kind)
            return number
        if quantity.is_degrees:
            if self.function.is_geo or (self._system and not self._is_degrees):
                raise ValueError(f"{name} is in degrees, and {self._subject()} is not")
        elif kind == "area":
            number *= _SQUARE_METRES[quantity.unit] / self._metres(name) ** 2
        else:
            number *= _METRES[quantity.unit] / self._metres(name)
        if kind == "lambda" and number >= 0:
            return 1.0 if number == math.inf else number / (1 + number)
        return number

    def _subject(self) -> str:
        return self._system.name if self._system and not self._is_degrees else self.function.twin

    def _check_bare(self, name: str, number: float, kind: str) -> None:
        if self._named.is_geo:
            return
        if self._is_degrees:
            power = "2" * (kind == "area")
            size = "a radius such as 500" if kind == "lambda" else describe(number)
            ways = [f"{size}m{power}"] * bool(self._named.globe) + [f"{size}deg{power}"]
            raise ValueError(
                f"{name} needs a unit, since the input is in longitude and latitude. Write "
                f"{' or '.join(ways)}, or for a column, column:NAME:UNIT"
            )
        if self._system is None and self._may_be_degrees:
            self._warn(
                f"the input names no coordinate system and may be in degrees, as {name} then is. "
                "For metres, pass --crs EPSG:4326 and give a unit"
            )

    def _metres(self, name: str) -> float:
        """In one unit of the function."""
        system = self._system
        if self.function.is_geo:
            return 1.0
        if system is None:
            guess = (
                "EPSG:4326 if it is longitude and latitude" if self._may_be_degrees else "EPSG:…"
            )
            raise ValueError(
                f"{name} has a unit, but the input names no coordinate system, as when a .prj is "
                f"missing. Pass --crs {guess}, or a bare number in the units of the coordinates"
            )
        if self._is_degrees and self._named.globe:
            raise ValueError("give all lengths and areas in degrees, or none")
        if system.metres is None:
            raise ValueError(
                f"{self.function.twin} cannot measure {name} in metres on {system.name}. Project "
                "the input first" + ", or give it in deg" * self._is_degrees
            )
        if system.is_mercator:
            self._warn(
                f"{name} is measured on the map of {system.name}, whose lengths are true only near "
                "the equator. At 60° they are half as long on the ground"
            )
        return system.metres

    def _warn(self, message: str) -> None:
        if not self._warned:
            warn(message)
        self._warned = True
