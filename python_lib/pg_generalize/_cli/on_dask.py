"""Hands the key ranges of a run to a Dask cluster."""

import logging
import uuid
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

import distributed

from pg_generalize._cli.connections import Connection, Login
from pg_generalize._cli.errors import CommandError
from pg_generalize._cli.job import POLL_SECONDS, Job, Progress
from pg_generalize._cli.ranges import Assignment, work_on

_CONNECT_SECONDS = 10
# A task opens a connection, which costs as much as a small range does.
_MAX_RANGES_IN_TASK = 16
_TASKS_FOR_EACH_THREAD = 8

Cluster = Any


class _Client(distributed.Client):
    def __del__(self) -> None:
        """Dask's would wait, and then print a traceback, if the address was malformed."""


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    # What goes wrong reaches us as an exception too.
    logging.disable(logging.ERROR)
    try:
        cluster: Cluster = _Client(  # type: ignore[no-untyped-call]
            address, timeout=_CONNECT_SECONDS, set_as_default=False
        )
    except (OSError, TypeError, ValueError, RuntimeError) as error:
        raise CommandError(f"cannot reach the scheduler {address}: {error}") from None
    with cluster:  # Closing it withdraws the tasks that have not begun.
        yield cluster


def work(
    cluster: Cluster,
    login: Login,
    connection: Connection,
    job: Job,
    jobs: int | None,
    progress: Progress,
) -> None:
    ((leader,),) = connection.execute("SELECT pg_catalog.pg_backend_pid()")
    assignment = Assignment(login.for_other_machines(connection), job, leader)
    if not cluster.nthreads():
        progress.say("The scheduler has no workers yet. Waiting for one.")
    before: list[int] = []
    # A layer has several stages, and another caller may plan the ranges anew meanwhile.
    while ranges := [
        row[0] for row in job.step(connection, "SELECT * FROM _pgg_tables.table_ranges(%s)")
    ]:
        if ranges == before:
            raise CommandError(
                "the workers stored nothing. Do they reach the same server directly?"
            )
        _run_tasks(cluster, assignment, ranges, jobs, progress)
        before = ranges
    progress.refresh()
    job.step(connection, "SELECT _pgg_tables.table_finish(%s)")


def _run_tasks(
    cluster: Cluster,
    assignment: Assignment,
    ranges: list[int],
    jobs: int | None,
    progress: Progress,
) -> None:
    threads = jobs or max(1, sum(cluster.nthreads().values()))
    size = min(_MAX_RANGES_IN_TASK, 1 + len(ranges) // (threads * _TASKS_FOR_EACH_THREAD))
    waiting = deque(ranges[start : start + size] for start in range(0, len(ranges), size))
    running: set[Any] = set()
    ended: SimpleQueue[Any] = SimpleQueue()
    while waiting or running:
        while waiting and len(running) != jobs:
            key = f"pg-generalize-{uuid.uuid4().hex}"
            task = cluster.submit(work_on, assignment, waiting.popleft(), key=key)
            task.add_done_callback(ended.put)
            running.add(task)
        with suppress(Empty):
            task = ended.get(timeout=POLL_SECONDS)
            running.remove(task)
            for warning in _result(task):
                progress.say(f"warning: {warning}")
        progress.refresh()


def _result(task: Any) -> list[str]:
    try:
        return list(task.result())
    except CommandError as error:
        raise CommandError(f"a worker failed: {error}") from None
    except Exception as error:
        raise CommandError(
            f"the cluster failed: {type(error).__name__}: {error}\nThe scheduler and all workers "
            'must be running, with this version of pg-generalize and its extra "dask".'
        ) from None
