"""Any bytes are refused with one of our errors, or read, and then written back without loss."""

import importlib
import sys

import atheris

from pg_generalize._errors import HintedError

probes = importlib.import_module("probes")


def check(data: bytes) -> None:
    try:
        written = probes.rewrite_linear_ewkb(data)
    except HintedError:
        return
    if written is not None and probes.rewrite_linear_ewkb(written) != written:
        raise AssertionError(f"{written.hex()} changes when it is read again")


atheris.Setup(sys.argv, check)
atheris.Fuzz()
