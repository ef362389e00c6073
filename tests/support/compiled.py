"""Reaches the compiled kernels: through a probe that is compiled like one, or by their names."""

import fcntl
import importlib
import os
import pkgutil
import subprocess
import sys
from unittest import mock

from tools.cluster import BUILD, ROOT
from tools.kernels.sources import KERNELS, joined_name, unit_of

OUTPUT = BUILD / "probes"

_BUILD = """
import sys
from pathlib import Path
from setup import LIBRARY, compiled, extension
from setuptools import setup
from tools.kernels import Source, generate
name, source, output = sys.argv[1:]
LIBRARY.sources[name] = Source(name, Path(source))
generated = generate(LIBRARY, name, Path(output, "sources"))
setup(
    ext_modules=compiled([extension(name, str(generated))], output),
    script_args=["--quiet", "build_ext", "--build-lib", output, "--build-temp", output],
)
"""


def kernel_name(path):
    """Where `family.file.name` is in the compiled library, as monkeypatch.setattr takes it."""
    module, _, name = f"{KERNELS}.{path}".rpartition(".")
    return f"{unit_of(module)}.{joined_name(module, name)}"


def patched(file, **values):
    """Gives globals of the kernel `family.file` other values, inside a `with`."""
    module = f"{KERNELS}.{file}"
    names = {joined_name(module, name): value for name, value in values.items()}
    return mock.patch.multiple(unit_of(module), **names)


def kernel_object(path):
    return pkgutil.resolve_name(kernel_name(path))


def load(source):
    """The module of `source`, a path below the checkout. Its name must be unique."""
    name = (ROOT / source).stem
    if name not in sys.modules:
        with (BUILD / "probes.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # Each of pytest's workers imports every test.
            command = [sys.executable, "-c", _BUILD, name, source, OUTPUT]
            subprocess.run(command, cwd=ROOT, env=os.environ | {"CFLAGS": "-O0"}, check=True)
        sys.path.insert(0, str(OUTPUT))
    return importlib.import_module(name)


probes = load("tests/support/probes.py")
