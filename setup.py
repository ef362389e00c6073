"""Compiles the kernels, one module for each family, and adds the extension's SQL to the package.

All other metadata is in pyproject.toml.
"""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from Cython.Compiler import Options
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

sys.path.insert(0, str(Path(__file__).resolve().parent))
from tools.build_extension import build
from tools.kernels import Library, generate, tighten

SOURCE = Path("python_lib")
GENERATED = Path("build/kernels")
LIBRARY = Library(SOURCE)
# Cython's support code for typed arrays, compiled once instead of into every module.
SHARED_MODULE = "pg_generalize._cython_support"
JOBS = os.cpu_count() or 1

# No contraction and no fast-math: exact predicates need IEEE rounding, and a replica must
# compute the same bytes.
FLAGS = ["-g0", "-fwrapv", "-ffp-contract=off", "-fno-fast-math", "-fno-math-errno", "-fno-plt"]
# A level in CFLAGS wins. The results are the same at every level.
if not {"-O0", "-O1", "-O2", "-Og", "-Os"} & set(os.environ.get("CFLAGS", "").split()):
    # In a module of this size the compiler would stop inlining, even what is marked for it.
    FLAGS += ["-O2", "--param=inline-unit-growth=400", "--param=max-inline-insns-single=200"]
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
# Cython's workers must inherit that, or the modules disagree on an array's layout. From Python 3.14
# on they would not.
multiprocessing.set_start_method("fork", force=True)


def extension(name: str, source: str) -> Extension:
    return Extension(
        name, [source], include_dirs=[str(SOURCE)], extra_compile_args=FLAGS, libraries=["m"]
    )


def compiled(extensions: list[Extension], c_directory: str) -> list[Extension]:
    Path(c_directory).mkdir(parents=True, exist_ok=True)
    translated: list[Extension] = cythonize(
        extensions,
        build_dir=c_directory,
        include_path=[str(GENERATED), str(SOURCE)],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_MODULE,
        nthreads=JOBS,
        quiet=True,
    )
    for module in translated:
        tighten(Path(module.sources[0]))
    return translated


class BuildKernels(build_ext):
    """Runs Cython only here, so that an sdist and the metadata cost no translation."""

    def run(self) -> None:
        units = [extension(unit, str(generate(LIBRARY, unit, GENERATED))) for unit in UNITS]
        support = extension(SHARED_MODULE, "build/c/_cython_support.c")
        translated = {made.name: made for made in compiled([*units, support], "build/c")}
        for module in self.extensions:
            module.sources = translated[module.name].sources
            module.depends = translated[module.name].depends
        super().run()


class BuildWithSql(build_py):
    """`pg-generalize install` finds the control file and the scripts inside the package."""

    def find_package_modules(self, package: str, directory: str) -> list[tuple[str, str, str]]:
        """A kernel's file is only a part of its family's module, and cannot be imported."""
        found = super().find_package_modules(package, directory)
        return [entry for entry in found if not LIBRARY.is_joined(f"{package}.{entry[1]}")]

    def run(self) -> None:
        super().run()
        build(Path(SOURCE if self.editable_mode else self.build_lib, "pg_generalize/_extension"))


def size(unit: str) -> int:
    return sum(len(source.text) for source in LIBRARY.members(unit))


# The largest first, so that the cores finish together.
UNITS = sorted(LIBRARY.units(), key=size, reverse=True)

if __name__ == "__main__":
    setup(
        ext_modules=[extension(unit, "setup.py") for unit in [*UNITS, SHARED_MODULE]],
        cmdclass={"build_ext": BuildKernels, "build_py": BuildWithSql},
        options={"build_ext": {"parallel": JOBS}},
    )
