"""Runs the property tests in turn with fresh seeds, and logs what fails, crashes or hangs."""

import argparse
import itertools
import os
import random
import shlex
import subprocess
import sys
import time
from pathlib import Path

from tools.cluster import ROOT

PYTEST = [sys.executable, "-m", "pytest", "-q", "-m", "hypothesis"]


def files_with_properties(selection: list[str]) -> list[str]:
    listing = subprocess.run(
        [*PYTEST, "--collect-only", *selection], cwd=ROOT, capture_output=True, text=True
    )
    if listing.returncode:
        sys.exit(f"error: cannot list the property tests\n{listing.stdout}{listing.stderr}")
    return sorted({line.split("::")[0] for line in listing.stdout.splitlines() if "::" in line})


def failure_of(arguments: list[str], patience: float) -> str | None:
    """Each run is a process of its own, so that a crash ends only that run."""
    with subprocess.Popen(
        [*PYTEST, "--tb=short", "-o", f"faulthandler_timeout={patience / 2}", *arguments],
        cwd=ROOT,
        env=os.environ | {"HYPOTHESIS_PROFILE": "soak"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as run:
        try:
            output = run.communicate(timeout=patience)[0]
        except subprocess.TimeoutExpired:
            run.terminate()  # Unlike a kill, this lets a test's cluster stop.
            return f"{run.communicate()[0]}\nStill running after {patience:g} s."
    return f"{output}\nExit status {run.returncode}." if run.returncode else None


def main() -> None:
    parser = argparse.ArgumentParser(prog="make soak-properties", description=__doc__)
    parser.add_argument("--minutes", type=float, default=60, help="no run starts after this")
    parser.add_argument("--patience", type=float, default=600, help="seconds until a run is a hang")
    parser.add_argument("--log", type=Path, default=ROOT / "build/soak.log", help="is appended to")
    parser.add_argument("paths", nargs="*", help="test files or folders; default: all")
    options = parser.parse_args()

    deadline = time.monotonic() + 60 * options.minutes
    runs = failures = 0
    for file in itertools.cycle(files_with_properties(options.paths)):
        arguments = [file, f"--hypothesis-seed={random.getrandbits(32)}"]
        failure = failure_of(arguments, options.patience)
        runs += 1
        print("FAILED" if failure else "passed", *arguments, flush=True)
        if failure:
            failures += 1
            again = shlex.quote(shlex.join(["-m", "hypothesis", *arguments]))
            with options.log.open("a", encoding="utf-8") as log:
                log.write(f"### HYPOTHESIS_PROFILE=soak make test ARGS={again}\n{failure}\n\n")
        if time.monotonic() > deadline:
            break
    print(f"{failures} of {runs} runs failed." + (f" See {options.log}." if failures else ""))
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
