"""Argument checks. Each error names the argument, what was expected and what was given."""

from pg_generalize._errors import InvalidInputError, describe


def within(name: str, value: float, low: float, high: float = float("inf")) -> float:
    """`value`, if it is from `low` to `high`, both included. NaN never is."""
    if not low <= value <= high:
        expected = f"between {describe(low)} and {describe(high)}"
        if high == float("inf"):
            expected = f"at least {describe(low)}"
        raise InvalidInputError(f"{name} must be {expected}, got {describe(value)}")
    return value


def option(name: str, value: str, meanings: dict[str, int]) -> int:
    """What `value` means, in any letter case."""
    meaning = meanings.get(value.lower())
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
