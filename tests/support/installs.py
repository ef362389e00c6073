"""Installs the working tree with pip in either of two ways, into an environment of its own.

`git/` comes from a git URL and is compiled from nothing, without optimization to save time.
`wheel/` comes from a wheel, built from the sdist with the modules that make has compiled.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIB = ROOT / os.environ.get("BUILD", "build") / "lib"


def clean_environment():
    """No way back to the checkout, nor to its repository."""
    return {k: v for k, v in os.environ.items() if k != "PYTHONPATH" and not k.startswith("GIT_")}


def install(route, directory):
    command = [sys.executable, "-P", __file__, route]
    environment = clean_environment() | {"TMPDIR": str(directory)}
    subprocess.run(command, cwd=directory, env=environment, stdin=subprocess.DEVNULL, check=True)
    return directory


def _run(*command, **options):
    subprocess.run(command, check=True, **options)


def _pip_install(environment, requirement, **variables):
    _run(sys.executable, "-m", "venv", "--without-pip", environment)
    pip = [sys.executable, "-m", "pip", "--python", f"{environment}/bin/python"]
    _run(*pip, "install", "--no-compile", requirement, env=os.environ | variables)


def _commit_working_tree():
    """So that changes are tested before they are committed, and where there is no repository."""
    _run("git", "init", "--quiet", "--bare", "repository")
    git = ["git", "--git-dir=repository", f"--work-tree={ROOT}"]
    _run(*git, "add", "--all")
    settings = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgSign=false"]
    _run(*git, *settings, "commit", "--quiet", "--no-verify", "--message=Test")
    _run("git", "clone", "--quiet", "repository", "clone")


def _build_wheel():
    build_sdist = "from setuptools.build_meta import build_sdist; build_sdist('../dist')"
    _run(sys.executable, "-c", build_sdist, cwd="clone")
    (sdist,) = Path("dist").glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        archive.extractall("sdist")
    (source,) = Path("sdist").iterdir()

    # Copied in this order, each is newer than what it is made from, and is not made again.
    for made in "build/kernels", "build/c":
        shutil.copytree(ROOT / made, source / made, copy_function=shutil.copy)
    lib = source / f"build/lib.{sysconfig.get_platform()}-{sys.implementation.cache_tag}"
    for module in LIB.rglob("*.so"):
        copy = lib / module.relative_to(LIB)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(module, copy)
    pip_wheel = [sys.executable, "-m", "pip", "wheel", "--no-build-isolation", "--no-deps"]
    _run(*pip_wheel, "--wheel-dir=dist", source.resolve())
    (wheel,) = Path("dist").glob("*.whl")
    return wheel


if __name__ == "__main__":
    _commit_working_tree()
    if sys.argv[1] == "wheel":
        _pip_install("wheel", f"{_build_wheel()}[files]")
        shutil.rmtree("sdist")
    else:
        url = f"git+{Path('repository').resolve().as_uri()}"
        _pip_install("git", f"pg-generalize[files] @ {url}", CFLAGS="-O0")
    for sources in "clone", "repository":
        shutil.rmtree(sources)
