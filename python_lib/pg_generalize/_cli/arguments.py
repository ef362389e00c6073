"""Turns the words OPERATION NAME=VALUE … into what `generalize_table` takes.

Only spelling is handled here. What is not recognized goes on as text, for the server to judge.
"""

import json
from decimal import Decimal, InvalidOperation

from pg_generalize._cli.errors import CommandLineError
from pg_generalize._operations._declarations import BY_NAME, PYTHON_NAMES, Function

_FLAGS = {
    **dict.fromkeys(["true", "t", "yes", "y", "on", "1"], True),
    **dict.fromkeys(["false", "f", "no", "n", "off", "0"], False),
}


def find_function(operation: str) -> Function | None:
    """By its SQL name or its Python name, in any letter case."""
    return BY_NAME.get(operation.strip().lower())


def read_flag(text: str) -> bool | None:
    return _FLAGS.get(text.strip().lower())


def as_json(function: Function | None, words: list[str]) -> str:
    """Values get their JSON types, which is how the server tells a list from text."""
    types = {name: t.sql for name, t in function.arguments.items()} if function else {}
    sql_names = {python: sql for sql, python in PYTHON_NAMES.items()}
    values: dict[str, str] = {}
    for word in words:
        name, equals, value = word.partition("=")
        name = name.strip().lower()
        if not (name and equals):
            raise CommandLineError(
                f"an argument must be NAME=VALUE with no spaces, such as tolerance=5, got {word!r}"
            )
        name = sql_names.get(name, name)
        if name in values:
            raise CommandLineError(f"the argument {name} is given twice")
        values[name] = _value(_unquoted(value.removeprefix(">")), types.get(name, "text"))
    return "{" + ", ".join(f"{json.dumps(name)}: {value}" for name, value in values.items()) + "}"


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def _value(text: str, sql_type: str) -> str:
    if text.lower() in ("null", "none"):
        return "null"
    origin, colon, name = text.partition(":")
    if colon and origin.strip().lower() in ("column", "table"):
        return json.dumps({origin.strip().lower(): name.strip()})
    if text.startswith("{") and _is_json_object(text):
        return text
    if sql_type == "boolean" and (flag := read_flag(text)) is not None:
        return json.dumps(flag)
    if sql_type == "float8[]":
        members = text[1:-1] if text[:1] + text[-1:] in ("[]", "{}") else text
        return "[" + ", ".join(_value(one.strip(), "float8") for one in members.split(",")) + "]"
    if sql_type in ("float8", "int"):
        try:
            number = Decimal(text.replace("−", "-"))
            return str(number) if number.is_finite() else json.dumps(str(number))
        except InvalidOperation:
            pass
    return json.dumps(text)


def _is_json_object(text: str) -> bool:
    try:
        return bool(json.loads(text))  # {} is also an empty array.
    except ValueError:
        return False
