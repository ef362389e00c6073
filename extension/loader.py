"""Finds the library. The build embeds this file in every stub, to run once in a connection.

It cannot be part of the library, since it has to report that the library is missing.
"""

import ctypes
import importlib.util
import os
import sys


class Failure(dict[str, object]):
    """A reply of any row type: `failure` is set, and every other column is NULL."""

    def __init__(self, sqlstate: str, message: str, hint: str) -> None:
        self["failure"] = [sqlstate, message, hint or None]

    def __missing__(self, column: str) -> None:
        return None


def library_directory(version: str) -> str:
    """Where the server looks for its own modules, so a restore or pg_upgrade needs no path."""
    server = ctypes.CDLL(None)
    modules = ctypes.string_at(ctypes.addressof(ctypes.c_char.in_dll(server, "pkglib_path")))
    directory = f"{os.fsdecode(modules)}/pg_generalize/{version}"
    # Debian's staging directory, which only a superuser can set.
    if hasattr(server, "extension_destdir"):
        prefix = os.fsdecode(ctypes.c_char_p.in_dll(server, "extension_destdir").value or b"")
        if os.path.isdir(prefix + directory):
            return prefix + directory
    return directory


def import_library(version: str) -> None:
    """Leaves `sys.path` alone, so other PL/Python functions see what they saw before."""
    directory = library_directory(version)
    path = f"{directory}/pg_generalize/__init__.py"
    spec = importlib.util.spec_from_file_location("pg_generalize", path)
    if not (os.path.exists(path) and spec and spec.loader):
        raise FileNotFoundError(f"it is missing from {directory}")
    sys.modules["pg_generalize"] = library = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(library)


def first_call(
    cache: dict[str, object], version: str, name: str, arguments: list[object]
) -> object:
    """Calls the backend and, if it loads, leaves a direct way to it in `cache`."""
    imported_before = "pg_generalize" in sys.modules
    try:
        if not imported_before:
            import_library(version)
        library = sys.modules["pg_generalize"]
        if library.__version__ != version:
            raise ImportError(f"{library.__path__[0]} has version {library.__version__}")
        from pg_generalize._backend import call
    except Exception as error:
        if not imported_before:
            sys.modules.pop("pg_generalize", None)
        return Failure(
            "58P01" if isinstance(error, FileNotFoundError) else "55000",
            f"pg_generalize {version} cannot load its library: {error}",
            f'Run "make install" or "pg-generalize install" of pg_generalize {version} on the '
            "server, built for Python "
            f"{sys.version_info.major}.{sys.version_info.minor}. If a newer version is installed, "
            'run "ALTER EXTENSION pg_generalize UPDATE". Then reconnect.',
        )
    cache[f"pg_generalize {version}"] = lambda name, arguments: call(name, arguments, Failure)
    return call(name, arguments, Failure)
