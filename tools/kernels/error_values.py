"""Gives each C function a result that means "an exception is set", and nothing else.

Cython's own way is to ask Python after the call. That question may change any memory, for all the C
compiler knows, so a loop with an inlined call would load every field again on every turn.
"""

import ast

from tools.kernels.sources import decorators

# No index, count or measure has these values. If one did, `peephole` would make it an error.
_ERROR_VALUES = {
    "cython.void": -1,
    "cython.bint": -2147483641,  # Cython lets any int stand for true.
    "cython.int": -2147483641,
    "cython.longlong": -9223372036854775801,
    "float": -1.7320508075688772e308,
}


def add_error_values(statement: ast.stmt) -> None:
    """Leaves alone a function that has its own `cython.exceptval`."""
    for function in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
        if not isinstance(function, ast.FunctionDef) or not function.returns:
            continue
        marks = [mark.partition("(")[0] for mark in decorators(function)]
        result = ast.unparse(function.returns)
        if "cython.cfunc" in marks and "cython.exceptval" not in marks and result in _ERROR_VALUES:
            mark = f"cython.exceptval({_ERROR_VALUES[result]!r}, check=False)"
            function.decorator_list.append(ast.parse(mark, mode="eval").body)
            if result == "cython.void":
                _return_zero(function)


def _return_zero(function: ast.FunctionDef) -> None:
    function.returns = ast.parse("cython.int", mode="eval").body
    function.body.append(ast.Return())
    for node in ast.walk(function):
        if isinstance(node, ast.Return):
            node.value = node.value or ast.Constant(0)
