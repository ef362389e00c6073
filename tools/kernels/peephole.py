"""Rewrites the checks in Cython's C, so that they catch the same and cost less."""

import re
from pathlib import Path

# A negative index, taken as unsigned, is past any end. So one comparison does for two.
_BOUNDS_CHECK = re.compile(
    r"""(?P<axis>__pyx_t_\d+) = -1;
 *if \((?P<index>__pyx_t_\d+) < 0\) \{
 *(?P=axis) = 0;
 *\} else if \(unlikely\((?P=index) >= (?P<size>.+)\)\) (?P=axis) = 0;
 *if \(unlikely\((?P=axis) != -1\)\) \{
 *__Pyx_RaiseBufferIndexError\((?P=axis)\);"""
)
_ONE_COMPARISON = r"""(void)\g<axis>;
if (unlikely((size_t)\g<index> >= (size_t)\g<size>)) { __Pyx_RaiseBufferIndexError(0);"""
_INDEX_ERROR = "static void __Pyx_RaiseBufferIndexError(int axis)"
_TRACEBACK = re.compile(r"^static void __Pyx_AddTraceback\([^)]*\);", re.MULTILINE)
# `cold` moves the handling of errors out of the loops, and out of the inliner's count.
_COLD_TRACEBACK = r"""\g<0>
PyAPI_FUNC(PyObject *) PyErr_Occurred(void) __attribute__((pure));
static __attribute__((cold, noinline)) void cold_traceback(
    const char *function, int c_line, int line, const char *file) {
  if (!PyErr_Occurred()) PyErr_Format(PyExc_SystemError, "%s got an error value", function);
  __Pyx_AddTraceback(function, c_line, line, file);
}"""


def tighten(path: Path) -> None:
    """A file that is done already keeps its time, so it is not compiled again."""
    code = path.read_text(encoding="utf-8")
    if "cold_traceback" in code:
        return
    code = _BOUNDS_CHECK.sub(_ONE_COMPARISON, code)
    code = code.replace('__Pyx_AddTraceback("', 'cold_traceback("')
    code = code.replace(f"{_INDEX_ERROR};", f"{_INDEX_ERROR} __attribute__((cold, noinline));")
    path.write_text(_TRACEBACK.sub(_COLD_TRACEBACK, code), encoding="utf-8")
