"""Runs tasks here, or for `--jobs` in other processes. Those import only this and the kernels."""

import pickle
import select
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from pg_generalize import _backend
from pg_generalize._cli.calls import Failure, call, parts_of
from pg_generalize._cli.errors import CommandError
from pg_generalize._operations._declarations import Function

_Result = TypeVar("_Result")
_SERVE = f"from {__name__} import serve; serve()"
_STOPS = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}


@contextmanager
def undisturbed() -> Iterator[None]:
    """A signal to stop takes effect afterwards."""
    received: list[int] = []
    handlers = {stop: signal.signal(stop, lambda n, _: received.append(n)) for stop in _STOPS}
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
        for number in received[:1]:
            signal.raise_signal(number)


class Workers:
    """Not a ProcessPoolExecutor, which can hang for good once its processes are killed."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._processes: list[Any] = []

    def map(self, work: Callable[[Any], _Result], tasks: Sequence[object]) -> Iterator[_Result]:
        """The results in order."""
        if self.jobs == 1 or len(tasks) < 2:
            yield from map(work, tasks)
            return
        while len(self._processes) < min(self.jobs, len(tasks)):
            self._start()
        idle, waiting = list(self._processes), list(enumerate(tasks))[::-1]
        busy: dict[Any, tuple[Any, int]] = {}  # By the pipe of its answer.
        done: dict[int, _Result] = {}
        try:
            for number in range(len(tasks)):
                while number not in done:
                    while idle and waiting:
                        process, (place, task) = idle.pop(), waiting.pop()
                        _send((work, task), process.stdin)
                        busy[process.stdout] = process, place
                    for answer in select.select(list(busy), [], [])[0]:
                        process, place = busy.pop(answer)
                        done[place] = pickle.load(answer)
                        idle.append(process)
                yield done.pop(number)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            raise CommandError(
                "a worker was killed, as happens when memory runs out. Try fewer --jobs"
            ) from None

    def _start(self) -> None:
        """In a group of its own, which a terminal's Ctrl-C does not reach."""
        line, pipe = [sys.executable, "-P", "-c", _SERVE], subprocess.PIPE
        with undisturbed():
            self._processes.append(subprocess.Popen(line, stdin=pipe, stdout=pipe, process_group=0))

    def close(self) -> None:
        with undisturbed():
            for process in self._processes:
                with suppress(BrokenPipeError), process:
                    process.kill()


def _send(message: object, pipe: Any) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def serve() -> None:
    """A worker's life, which ends with that of the command."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    with suppress(EOFError):
        while True:
            work, task = pickle.load(sys.stdin.buffer)
            _send(work(task), sys.stdout.buffer)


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
