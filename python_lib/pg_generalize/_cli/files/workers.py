"""Runs tasks here, or for `--jobs` in other processes. Those import only this and the kernels."""

import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from pg_generalize import _backend
from pg_generalize._cli.calls import Failure, call, parts_of
from pg_generalize._cli.errors import CommandError
from pg_generalize._operations._declarations import Function

_Result = TypeVar("_Result")
STOPS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}


@contextmanager
def undisturbed() -> Iterator[None]:
    """A signal to stop takes effect afterwards."""
    received: list[int] = []
    handlers = {stop: signal.signal(stop, lambda n, _: received.append(n)) for stop in STOPS}
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
        for number in received[:1]:
            signal.raise_signal(number)


class Workers:
    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._pool: Any = None

    def map(self, work: Callable[[Any], _Result], tasks: Sequence[object]) -> Iterator[_Result]:
        """The results in order."""
        if self.jobs == 1 or len(tasks) < 2:
            yield from map(work, tasks)
            return
        from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
        from multiprocessing import get_context

        try:
            with undisturbed():
                # Not forked: Arrow and GDAL have threads.
                self._pool = self._pool or ProcessPoolExecutor(self.jobs, get_context("spawn"))
                # A terminal sends Ctrl-C to the workers too. They inherit this mask, and keep it.
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
                try:
                    calls = [self._pool.submit(work, task) for task in tasks]
                finally:
                    signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            for started in calls:
                yield started.result()
        except BrokenProcessPool:
            raise CommandError(
                "a worker was killed, as happens when memory runs out. Try fewer --jobs"
            ) from None

    def close(self) -> None:
        if self._pool is not None:
            with undisturbed():
                # Python has a public way to do this only from 3.14 on.
                for process in list(self._pool._processes.values()):
                    process.kill()
                self._pool.shutdown()


def call_each(
    task: tuple[Function, list[list[object]]],
) -> list[tuple[list[bytes | None], str | None] | Failure]:
    """For each row's arguments, its parts and a warning."""
    function, rows = task
    replies = (call(function, *arguments) for arguments in rows)
    return [r if isinstance(r, Failure) else (parts_of(r), r.get("warning")) for r in replies]


def call_private(task: tuple[str, list[list[object]]]) -> list[Any]:
    """For each list of arguments, the reply of one of the table procedures' operations."""
    operation, calls = task
    replies: Any = (_backend.call(operation, arguments, Failure) for arguments in calls)
    return [reply if isinstance(reply, Failure) else reply[1:] for reply in replies]
