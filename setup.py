"""Compiles every module that imports `cython`, and adds the extension's SQL to the package.

All other metadata is in pyproject.toml.
"""

import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from Cython.Compiler import Options
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

SOURCE = Path("python_lib")
# Cython's support code for typed arrays, compiled once instead of into every module.
SHARED_MODULE = "pg_generalize._cython_support"
JOBS = os.cpu_count() or 1

# No contraction and no fast-math: exact predicates need IEEE rounding, and a replica must
# compute the same bytes.
FLAGS = ["-g0", "-fwrapv", "-ffp-contract=off", "-fno-fast-math", "-fno-math-errno", "-fno-plt"]
# A level in CFLAGS wins. The results are the same at every level.
if not {"-O0", "-O1", "-O2", "-Og", "-Os"} & set(os.environ.get("CFLAGS", "").split()):
    FLAGS.append("-O3")
# Cython counts an array's users atomically, which takes a tenth of the time for a building.
# Every kernel holds the GIL, so plain arithmetic can stand in for the two builtins.
FLAGS += [
    "-D__STDC_NO_ATOMICS__",
    "-D__sync_fetch_and_add(count,step)=((*(count)+=(step))-(step))",
    "-D__sync_fetch_and_sub(count,step)=((*(count)-=(step))+(step))",
]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": True,
    "wraparound": False,
    "initializedcheck": False,  # An unset array has length 0, so the bounds check covers it.
    "cdivision": True,
    "infer_types": True,
    "auto_pickle": False,
}
# Every array has one dimension. Room for the default eight makes a slice slow to copy.
Options.buffer_max_dims = 2


def extension(name: str, source: str) -> Extension:
    return Extension(name, [source], extra_compile_args=FLAGS, libraries=["m"])


def compiled(extensions: list[Extension], c_directory: str) -> list[Extension]:
    Path(c_directory).mkdir(parents=True, exist_ok=True)
    return cythonize(
        extensions,
        build_dir=c_directory,
        include_path=[str(SOURCE)],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_MODULE,
        nthreads=JOBS,
        quiet=True,
    )


class BuildKernels(build_ext):
    """Runs Cython only here, so that an sdist and the metadata cost no translation."""

    def run(self) -> None:
        translated = {made.name: made for made in compiled(self.extensions, "build/c")}
        for module in self.extensions:
            module.sources = translated[module.name].sources
            module.depends = translated[module.name].depends
        super().run()


class BuildWithSql(build_py):
    """`pg-generalize install` finds the control file and the scripts inside the package."""

    def run(self) -> None:
        sys.path.insert(0, str(Path.cwd()))
        from tools.build_extension import build

        super().run()
        build(Path(SOURCE if self.editable_mode else self.build_lib, "pg_generalize/_extension"))


if __name__ == "__main__":
    # Two plain modules run on every row, where interpreting them shows.
    per_row = {"_arguments.py", "_backend.py"}
    kernels = [
        extension(".".join(path.relative_to(SOURCE).with_suffix("").parts), str(path))
        for path in sorted(SOURCE.rglob("*.py"))
        if path.name in per_row
        or re.search(r"^(import|from) cython\b", path.read_text(encoding="utf-8"), re.MULTILINE)
    ]
    support = extension(SHARED_MODULE, "build/c/_cython_support.c")
    setup(
        ext_modules=[*kernels, support],
        cmdclass={"build_ext": BuildKernels, "build_py": BuildWithSql},
        options={"build_ext": {"parallel": JOBS}},
    )
