"""How far a run is, on standard error."""

import sys
import time
from collections.abc import Sequence

_LOG_SECONDS = 30


class Meter:
    """A bar on a terminal, and a line now and then anywhere else."""

    def __init__(self, name: str, total: int, quiet: bool) -> None:
        self._name = name
        self._logs = not quiet and not sys.stderr.isatty()
        self._logged = time.monotonic()
        self._bar = None
        if not quiet and not self._logs:
            from tqdm import tqdm

            self._bar = tqdm(
                desc=name,
                total=total,
                unit=" rows",
                dynamic_ncols=True,
                miniters=0,
                smoothing=0,
                leave=False,
            )

    def show(self, done: int, total: int, notes: Sequence[str] = ()) -> None:
        if self._bar is not None:
            self._bar.total = total
            self._bar.set_postfix_str(", ".join(notes), refresh=False)
            self._bar.update(done - self._bar.n)
        elif self._logs and time.monotonic() > self._logged + _LOG_SECONDS:
            self._logged = time.monotonic()
            self.say(f"{self._name}: {', '.join([f'{done:,} of {total:,} rows', *notes])}")

    def say(self, message: str) -> None:
        if self._bar is None:
            print(message, file=sys.stderr)
        else:
            self._bar.write(message, file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
