"""Turns the typed Python of the kernels into what Cython compiles: one module for each family.

sources.py reads the files, joining.py writes a family as one module, and declarations.py writes the
.pxd through which other modules call it from C. error_values.py and peephole.py make Cython's
checks cheap. docs/architecture.md has the rules for a kernel.
"""

from pathlib import Path

from tools.kernels.joining import join
from tools.kernels.peephole import tighten
from tools.kernels.sources import Library, Source


def generate(library: Library, unit: str, output: Path) -> Path:
    """Writes the module `unit` below `output`, and returns its source file."""
    path = output / f"{unit.replace('.', '/')}.py"
    code, declarations = join(library, unit)
    _write(path, code)
    _write(path.with_suffix(".pxd"), declarations)
    return path


def _write(path: Path, text: str) -> None:
    """An unchanged file keeps its time, so nothing is compiled again for it."""
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


__all__ = ["Library", "Source", "generate", "tighten"]
