"""Builds a released version from its commit, once, and installs it beside the current one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tools.cluster import ROOT, has_search_paths

COMMITS = {"0.1.0": "4f3dd46"}


def built_release(version: str, optimized: bool = False) -> Path:
    """The directory that holds its package, compiled for this Python. Tests skip the optimizer."""
    source = Path(os.environ.get("CACHE") or ROOT / "build") / f"release-{COMMITS[version]}"
    if optimized:
        source = source.with_name(f"{source.name}-optimized")
    if not source.exists():
        _check_out(COMMITS[version], source)
    library = source / "build" / sys.implementation.cache_tag
    if not (library / "complete").exists():
        build = [sys.executable, "setup.py", "--quiet", "build", "--build-lib", str(library)]
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        flags = {} if optimized else {"CFLAGS": "-O0"}
        subprocess.run(build, cwd=source, env=variables | flags, check=True)
        (library / "complete").touch()
    return library


def install_release(version: str, destdir: Path, optimized: bool = False) -> None:
    """With its own installer, which makes it the default version."""
    command = [sys.executable, "-m", "pg_generalize._cli", "install", f"--destdir={destdir}"]
    variables = os.environ | {"PYTHONPATH": str(built_release(version, optimized))}
    subprocess.run(command, env=variables, stdout=subprocess.DEVNULL, check=True)
    if version == "0.1.0" and has_search_paths():
        # Its loader knows only the server's own directory, which a test must leave alone.
        (script,) = destdir.rglob(f"pg_generalize--{version}.sql")
        own = "{os.fsdecode(modules)}/"
        script.write_text(script.read_text().replace(own, f"{destdir}{own}"))


def _check_out(commit: str, target: Path) -> None:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise RuntimeError(
            f"commit {commit} is not here. A shallow clone needs git fetch --unshallow"
        )
    draft = target.with_suffix(".new")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    subprocess.run(["tar", "-x", "-C", draft], input=archive.stdout, check=True)
    draft.rename(target)
