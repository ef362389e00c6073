"""Turns the warnings that an operation returns into Python's."""

import warnings
from typing import Any

import numpy as np

from pg_generalize._client.broadcast import WRAPPER


def warn_caller(messages: Any, depth: int) -> None:
    """One RuntimeWarning for each message of a column, blamed on the code `depth` calls up.

    The wrapper of `public_twin` around each public function is not counted, nor that of a twin.
    """
    level = depth + 3 + (WRAPPER.get() is not None)
    for index, message in np.ndenumerate(np.asarray(messages, dtype=object)):
        if message is not None:
            place = f" (at index {list(index)})" if index else ""
            warnings.warn(f"{message}{place}", RuntimeWarning, stacklevel=level)
