"""Argument checks. Each error names the argument, what was expected and what was given."""

from pg_generalize._errors import InvalidInputError, describe

_INFINITY = float("inf")


def within(name: str, value: float, low: float, high: float = _INFINITY, hint: str = "") -> float:
    """`value`, if it is from `low` to `high`, both included. NaN never is."""
    if not low <= value <= high:
        expected = f"between {describe(low)} and {describe(high)}"
        if high == _INFINITY:
            expected = f"at least {describe(low)}"
        raise InvalidInputError(f"{name} must be {expected}, got {describe(value)}", hint)
    return value


def option(name: str, value: str, meanings: dict[str, int]) -> int:
    """What `value` means, in any letter case."""
    meaning = meanings[value] if value in meanings else meanings.get(value.lower())
    if meaning is None:
        *others, last = map(repr, meanings)
        raise InvalidInputError(f"{name} must be {', '.join(others)} or {last}, got {value[:80]!r}")
    return meaning


def same_srid(name: str, srid: int, first_name: str, first_srid: int) -> None:
    """As in PostGIS, an unknown SRID matches only itself, and an empty geometry's counts too."""
    if srid != first_srid:
        raise InvalidInputError(
            f"{name} must have the SRID of {first_name}, {first_srid}, got {srid}",
            "Convert it with ST_Transform, or label it with ST_SetSRID.",
        )


def flat_array(name: str, dimensions: int) -> None:
    if dimensions > 1:
        raise InvalidInputError(f"{name} must be an array of one dimension, got {dimensions}")


def finite_numbers(name: str, values: list[object]) -> list[float]:
    """`values`, if they are one or more, and none is NULL, infinite or a nested list."""
    numbers = [value for value in values if isinstance(value, float) and abs(value) < _INFINITY]
    if not values or len(numbers) < len(values):
        raise InvalidInputError(
            f"{name} must be a flat array of one or more finite numbers, got {_spell(values)}"
        )
    return numbers


def _spell(value: object) -> str:
    if isinstance(value, list):
        return "{" + ",".join([_spell(item) for item in value[:20]]) + "}"
    return describe(value) if isinstance(value, float) else "NULL"
