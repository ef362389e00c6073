"""Plants a trap for every name in a text, wherever the server could prefer it to the real thing.

A call binds to the overload with the most exact matches. So if any could beat the real one, then
one that differs from it in a single type does, and only those are planted. Where the schema is not
the original's, so is an exact copy, which wins if that schema comes first in the search path.
"""

import re
from contextlib import contextmanager, suppress

import psycopg

TRAP = "a planted object ran"
_BODY = f"LANGUAGE plpgsql IMMUTABLE AS $$ BEGIN RAISE '{TRAP}: %', $name${{}}$name$; END $$"
# PL/pgSQL takes no "any". This function of the server's always raises.
_ANY_BODY = "LANGUAGE internal IMMUTABLE AS 'shell_in'"
_LONGEST_VARIADIC_CALL = 8
_LOCKS_AT_ONCE = 500

_FUNCTIONS = """
    SELECT proname, pronamespace::regnamespace::text, proargtypes::regtype[]::text[],
        prorettype::regtype::text, pronargdefaults, provariadic <> 0
    FROM pg_proc WHERE proname = ANY(%s)"""
_OPERATORS = """
    SELECT oprname, oprnamespace::regnamespace::text, ARRAY[oprleft, oprright]::regtype[]::text[],
        oprresult::regtype::text
    FROM pg_operator WHERE oprname = ANY(%s) AND oprkind = 'b'"""
_TYPES = """
    SELECT typname, oid::regtype::text, nullif(typarray, 0)::regtype::text, typtype
    FROM pg_type WHERE typtype <> 'p' AND (typname = ANY(%s) OR oid::regtype::text = ANY(%s))
        AND typnamespace::regnamespace::text <> ALL(%s)"""
_IMPLICIT = """
    SELECT castsource::regtype::text, casttarget::regtype::text
    FROM pg_cast WHERE castcontext = 'i'"""
_CATALOG_COLUMNS = [
    "name",
    "oid",
    "smallint",
    "smallint[]",
    '"char"',
    "character varying",
    "numeric",
]


class Traps:
    def __init__(self, connection, text, closed=("_pgg",)):
        """No trap has a type of the `closed` schemas."""
        self.closed = list(closed)
        self.connection = connection
        self.words = sorted(set(re.findall(r"\w+", text.lower())))
        # No trap can catch a name that is qualified, or one that is only being defined.
        out_of_reach = r"(pg_catalog|_pgg|_pgg_tables|(function|procedure) @extschema@)\.\w+\("
        self.called = sorted(set(re.findall(r"(\w+)\(", re.sub(out_of_reach, "", text.lower()))))
        # BETWEEN, IN, LIKE, NULLIF and others look up an operator without showing it.
        hidden = ["=", "<>", "<", ">", "<=", ">=", "~~", "!~~"]
        self.symbols = sorted({*re.findall(r"[-+*/<>=~!@#%^&|?]+", text), *hidden})
        self.undo = []

    def plant(self, *schemas):
        with self._only_the_catalog():
            run = self.connection.execute
            self.types = run(
                _TYPES, [self.words, self.words + _CATALOG_COLUMNS, self.closed]
            ).fetchall()
            self.implicit = run(_IMPLICIT).fetchall()
            functions = run(_FUNCTIONS, [self.called]).fetchall()
            operators = run(_OPERATORS, [self.symbols]).fetchall()
            for schema in schemas:
                self._plant_functions(schema, functions)
                self._plant_operators(schema, operators)
                self._plant_types(schema)

    def remove(self, having=""):
        """Fails if anything was bound to a trap."""
        chosen = [statement for statement in reversed(self.undo) if having in statement]
        self.undo = [statement for statement in self.undo if having not in statement]
        with self._only_the_catalog():
            for start in range(0, len(chosen), _LOCKS_AT_ONCE):
                self.connection.execute(";".join(chosen[start : start + _LOCKS_AT_ONCE]))

    def _only_the_catalog(self):
        return _search_path(self.connection, "pg_catalog")

    def _stand_ins(self, declared):
        """The types that an argument can have, other than the declared one."""
        named = {kind for _, *kinds, _ in self.types for kind in kinds if kind}
        if re.fullmatch('"any"|any(compatible)?(element|nonarray|array)?|record', declared):
            needs_array = declared.endswith("array")
            return {kind for kind in named if kind.endswith("[]") or not needs_array}
        element, brackets = declared.removesuffix("[]"), "[]" * declared.endswith("[]")
        cast = {source + brackets for source, target in self.implicit if target == element}
        # A literal without a type prefers text.
        return (cast & named | {"text"}) - {declared}

    def _variants(self, declared, with_copy):
        if with_copy:
            yield tuple(declared)
        for place, kind in enumerate(declared):
            for other in self._stand_ins(kind):
                yield (*declared[:place], other, *declared[place + 1 :])

    def _plant_functions(self, schema, functions):
        traps = {}
        for name, home, declared, result, defaults, variadic in functions:
            for count in range(len(declared) - defaults, len(declared) + 1):
                for types in self._variants(declared[:count], schema != home):
                    traps[name, types] = result
            for extra in range(_LONGEST_VARIADIC_CALL * variadic):
                spread = declared[:-1] + [declared[-1].removesuffix("[]")] * (extra + 1)
                traps[name, tuple(spread)] = result
        for name, home, declared, _, defaults, _ in functions:
            if home == schema:
                for count in range(len(declared) - defaults, len(declared) + 1):
                    traps.pop((name, tuple(declared[:count])), None)
        for (name, types), result in traps.items():
            self._function(f'{schema}."{name}"', types, result)

    def _plant_operators(self, schema, operators):
        traps = {
            (name, types): result
            for name, home, declared, result in operators
            for types in self._variants(declared, schema != home)
        }
        for number, ((name, (left, right)), result) in enumerate(traps.items()):
            function = f"{schema}.operator_{number}"
            if self._function(function, (left, right), result):
                self._create(
                    f"OPERATOR {schema}.{name} (FUNCTION = {function}, LEFTARG = {left}, "
                    f"RIGHTARG = {right})",
                    f"OPERATOR {schema}.{name} ({left}, {right})",
                )

    def _plant_types(self, schema):
        """A cast to one of these names runs a check, and reading such a catalog a filter."""
        self._function(f"{schema}.sprung", (), "boolean")
        for name, real, _, kind in self.types:
            trap, sprung = f'{schema}."{name}"', f"({schema}.sprung())"
            if kind == "c" and name.startswith("pg_"):
                self._create(f"VIEW {trap} AS SELECT FROM {real} WHERE {sprung}", f"VIEW {trap}")
            else:
                self._create(f"DOMAIN {trap} AS {real} CHECK {sprung}", f"DOMAIN {trap}")

    def _function(self, name, types, result):
        signature = f"{name}({', '.join(types)})"
        if any(f"{schema}." in signature for schema in self.closed):
            return False
        if result.startswith(("any", "internal", "trigger", *self.closed)):
            result = types[0] if types and types[0] != '"any"' else "text"
        body = _ANY_BODY if re.search(r'"any"|internal|cstring', signature + result) else _BODY
        definition = f"FUNCTION {signature} RETURNS {result} {body.format(signature)}"
        return self._create(definition, f"FUNCTION {signature}")

    def _create(self, definition, identity):
        """False where the real thing has that place."""
        errors = psycopg.errors
        with suppress(errors.DuplicateFunction, errors.DuplicateObject, errors.DuplicateTable):
            self.connection.execute(f"CREATE {definition}")
            self.undo.append(f"DROP {identity}")
            return True
        return False


@contextmanager
def _search_path(connection, path):
    ((before,),) = connection.execute("SHOW search_path")
    connection.execute(f"SET search_path = {path}")
    yield
    connection.execute("SELECT set_config('search_path', %s, false)", [before])
