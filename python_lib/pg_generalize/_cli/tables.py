"""The commands `table`, `tiles` and `pyramid`."""

import argparse
import sys
import time
from contextlib import ExitStack
from functools import partial

import psycopg

from pg_generalize._cli import in_server
from pg_generalize._cli.arguments import as_json, find_function
from pg_generalize._cli.connections import expect_same_version, explain, log_in
from pg_generalize._cli.errors import SOME_ROWS_FAILED, SUCCESS, CommandError
from pg_generalize._cli.job import Progress, prepare

_CARRY_ON = "Finished batches are kept, and the same command carries on."


def generalize(options: argparse.Namespace) -> int:
    """The options have all of `_pgg_tables.request` among them."""
    operation, words, arguments = options.operation, vars(options).get("arguments", []), None
    if options.command == "tiles":
        is_named = words and "=" not in words[0]
        operation, *words = words if is_named else ["ST_SimplifyLayer", *words]
    if operation is not None:
        function = find_function(operation)
        operation = function.name if function else operation
        arguments = as_json(function, words)
    values = [f"generalize_{options.command}", options.source, options.target, options.geom_column]
    values += [options.key_column, operation, arguments, options.batch_size]
    values += [options.min_zoom, options.max_zoom, options.side]
    places = "%s, %s::pg_catalog.regclass, %s, %s, %s, %s, %s, %s::int, %s::int, %s::int, %s"
    return _run(options, f"_pgg_tables.prepare(ROW({places})::_pgg_tables.request)", values)


def _pass_on(quiet: bool, notice: psycopg.errors.Diagnostic) -> None:
    kind = "warning" if notice.severity_nonlocalized == "WARNING" else "notice"
    if kind == "warning" or not quiet:
        print(f"{kind}: {notice.message_primary}", file=sys.stderr)


def _run(options: argparse.Namespace, call: str, values: list[object]) -> int:
    advice = []
    try:
        with ExitStack() as stack:
            login, connection = log_in(options)
            stack.enter_context(connection)
            expect_same_version(connection)
            if options.scheduler is not None:
                from pg_generalize._cli import on_dask

                cluster = stack.enter_context(on_dask.connect(options.scheduler))
            start = time.monotonic()
            connection.add_notice_handler(partial(_pass_on, options.quiet))
            job = prepare(connection, call, values)
            advice = [] if job.whole else [_CARRY_ON]  # It is a single batch.
            progress = Progress(connection, job, options.quiet)
            stack.callback(progress.close)
            if options.scheduler is not None:
                on_dask.work(cluster, login, connection, job, options.jobs, progress)
            else:
                in_server.work(login, job, options.jobs or 1, progress)
            counts = progress.counts()
    except psycopg.Error as error:
        raise CommandError("\n".join([explain(error), *advice])) from None
    except CommandError as error:
        raise CommandError("\n".join([str(error), *advice])) from None
    except KeyboardInterrupt:
        raise KeyboardInterrupt(*advice) from None

    if not options.quiet:
        unchanged = max(0, counts.rows - counts.written - counts.failed)
        print(
            f"{job.target}: {counts.written:,} written, {unchanged:,} unchanged, "
            f"{counts.failed:,} failed, {counts.removed:,} removed, "
            f"in {time.monotonic() - start:.1f} s"
        )
    if counts.failed:
        progress.say(f"{counts.failed:,} of {counts.rows:,} rows failed: see {job.errors}")
    return SOME_ROWS_FAILED if counts.failed else SUCCESS
