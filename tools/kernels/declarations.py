"""Moves what other modules need from C out of a joined module, into the lines of its .pxd."""

import ast
import re
import textwrap

from tools.kernels.sources import KERNELS, decorators, is_c_variable, is_constant

_C_TYPES = {
    "float": "double",
    "cython.uint": "unsigned int",
    "cython.longlong": "long long",
    "cython.ulonglong": "unsigned long long",
    "cython.longdouble": "long double",
    "cython.p_char": "char *",
    "cython.p_void": "void *",
    "cython.p_const_uchar": "const unsigned char *",
}
_SUFFIXES = {"unsigned int": "U", "long long": "LL", "unsigned long long": "ULL"}
_CONTAINERS = {"bytes", "dict", "list", "set", "str", "tuple"}
# Every family calls it, so the bodies of its public inline functions go to them in the .pxd.
_SHARED = f"{KERNELS}.geometry.compiled"


class Declarations:
    def __init__(self, unit: str, imported_types: set[str]) -> None:
        self._shares_bodies = unit == _SHARED
        self._types = set(imported_types)
        self._constants: dict[str, float] = {}
        self.lines: list[str] = []

    def take_from(self, body: list[ast.stmt]) -> list[ast.stmt]:
        """Returns the statements that stay in the module."""
        self._types |= {node.name for node in body if _is_c_class(node) and hasattr(node, "name")}
        return [kept for node in body if (kept := self._take(node))]

    def _take(self, node: ast.stmt) -> ast.stmt | None:
        if isinstance(node, ast.AnnAssign) and is_constant(node):
            self._declare_constant(node)
            return None
        if isinstance(node, ast.Assign) and is_c_variable(node):
            return self._take_variable(node)
        if isinstance(node, ast.ClassDef) and _is_c_class(node):
            return self._take_class(node)
        if isinstance(node, ast.FunctionDef) and _is_c_function(node) and _is_public(node.name):
            return self._take_function(node, "", self._shares_bodies)
        return node

    def _declare_constant(self, node: ast.AnnAssign) -> None:
        """The C compiler sees the number itself."""
        name = ast.unparse(node.target)
        value = self._constants[name] = eval(ast.unparse(node.value or node), {}, self._constants)
        if isinstance(node.annotation, ast.Subscript):
            kind = self._type(node.annotation.slice)
        elif type(value) is float or (type(value) is int and abs(value) < 2**31):
            kind = "double" if type(value) is float else "int"
        else:
            raise ValueError(f"{name} is Final, so it must be a double, an int, or name its C type")
        literal = repr(float(value)) if kind == "double" else f"{value}{_SUFFIXES.get(kind, '')}"
        self.lines += ["cdef extern from *:", f'    const {kind} {name} "({literal})"']

    def _take_variable(self, node: ast.Assign) -> ast.stmt:
        name = ast.unparse(node.targets[0])
        if _is_public(name) and isinstance(node.value, ast.Call):
            kind, node.value = node.value.args
            self.lines.append(f"cdef {self._type(kind)} {name}")
        return node

    def _take_class(self, node: ast.ClassDef) -> ast.stmt:
        self.lines += ["", *["@cython.final"] * ("cython.final" in decorators(node))]
        self.lines += [f"cdef class {node.name}:", "    pass"]
        kept: list[ast.stmt | None] = []
        for member in node.body:
            if isinstance(member, ast.AnnAssign) and not member.value:
                field = f"{self._type(member.annotation)} {ast.unparse(member.target)}"
                self.lines.append(f"    cdef {field}")
            elif isinstance(member, ast.FunctionDef) and _is_c_function(member):
                shares_body = self._shares_bodies and _is_public(node.name)
                kept.append(self._take_function(member, "    ", shares_body))
            else:
                kept.append(member)
        node.body = [member for member in kept if member] or [ast.Pass()]
        return node

    def _take_function(self, node: ast.FunctionDef, indent: str, shares: bool) -> ast.stmt | None:
        arguments = [
            f"{self._type(argument.annotation)} {argument.arg}" if argument.annotation else "self"
            for argument in node.args.args
        ]
        result = self._type(node.returns)
        if result in _CONTAINERS:
            node.returns = ast.Name(result)  # Without its items' types, as it is declared.
        head = f"{result} {node.name}({', '.join(arguments)}){_on_error(node)}"
        is_inline = "cython.inline" in decorators(node)
        if not (shares and is_inline):
            # A method is inlined only if its declaration says so too.
            self.lines.append(f"{indent}cdef {'inline ' * bool(is_inline and indent)}{head}")
            return node
        body = textwrap.indent("\n".join(map(ast.unparse, node.body)), f"{indent}    ")
        self.lines += [f"{indent}cdef inline {head}:", body]
        return None

    def _type(self, annotation: ast.expr | None) -> str:
        if annotation is None:
            return "object"
        if isinstance(annotation, ast.BinOp):  # X | None, which no C number can be.
            kind = self._type(annotation.left)
            return kind if kind in self._types or kind.split("[")[0] in _CONTAINERS else "object"
        if isinstance(annotation, ast.Subscript):
            return self._container(ast.unparse(annotation.value), annotation.slice)
        text = ast.unparse(annotation)
        if text in self._types or text in _CONTAINERS:
            return text
        is_c = text.startswith("cython.")
        return _C_TYPES.get(text, text.removeprefix("cython.") if is_c else "object")

    def _container(self, name: str, inner: ast.expr) -> str:
        items = inner.elts if isinstance(inner, ast.Tuple) else [inner]
        if name == "tuple" and all(ast.unparse(item).startswith("cython.") for item in items):
            return f"({', '.join(map(self._type, items))})"
        if name in ("list", "tuple") and {*map(ast.unparse, items)} <= self._types | _CONTAINERS:
            return f"{name}[{', '.join(map(ast.unparse, items))}]"
        return name if name in _CONTAINERS else "object"


def _is_c_class(node: ast.stmt) -> bool:
    return "cython.cclass" in decorators(node)


def _is_c_function(node: ast.stmt) -> bool:
    return "cython.cfunc" in decorators(node)


def _is_public(joined_name: str) -> bool:
    return "___" not in joined_name and not joined_name.startswith("_")


def _on_error(node: ast.FunctionDef) -> str:
    for decorator in decorators(node):
        if found := re.fullmatch(
            r"cython\.exceptval\(([-+.e\d]+)?(?:, )?(check=\w+)?\)", decorator
        ):
            value, is_sure = found[1], found[2] == "check=False"
            return f" except{'' if is_sure else '?'} {value}" if value else " noexcept"
    return ""
