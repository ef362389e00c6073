"""Reads, computes, writes and sums up."""

import argparse
import signal
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import shapely

from pg_generalize._cli.errors import SOME_ROWS_FAILED, SUCCESS, CommandError
from pg_generalize._cli.files import geometries, source, systems
from pg_generalize._cli.files.compute import Computation
from pg_generalize._cli.files.hints import REPAIR_HINT, without_sql
from pg_generalize._cli.files.layer import Layer, Notice, counted, warn
from pg_generalize._cli.files.request import Request, bind, find_operation, read_arguments
from pg_generalize._cli.files.results import Results, result_layer
from pg_generalize._cli.files.target import Target
from pg_generalize._cli.files.workers import Workers
from pg_generalize._cli.progress import Meter


def generalize(options: argparse.Namespace) -> int:
    function = find_operation(options.operation)
    arguments = read_arguments(function, options.arguments)
    start = time.monotonic()
    try:
        with ExitStack() as stack:
            stack.enter_context(_without("geopandas", "pandas", "pyproj"))
            stack.enter_context(_stopped_by_hangup())
            stack.enter_context(_printed_warnings(options.quiet, partial(print, file=sys.stderr)))
            target = stack.enter_context(closing(Target(options)))
            target.open()
            layer = _read(options, None, options.layer)
            if missing := int(shapely.is_missing(layer.shapes).sum()) - len(layer.unread):
                warn(f"no geometry in {counted(missing, 'row')}", Notice)
            request = bind(function, arguments, layer, partial(_read, options))
            results = _compute(options, layer, request)
            result = result_layer(layer, request.function, results)
            size = target.write(result)
            if target.picture:
                from pg_generalize._cli.files import plot

                title = " ".join([request.function.twin, *options.arguments])
                plot.draw(target.picture, title, layer, result, list(results.failures))
            target.finish()
    except OSError as error:
        raise CommandError(f"cannot write {options.output}: {error.strerror or error}") from None
    except MemoryError:
        raise CommandError("out of memory. The whole layer has to fit in it") from None
    if not options.quiet:
        print(
            f"{options.output}: {counted(len(result.shapes), 'row')} written "
            f"by {request.function.twin}, "
            f"{len(results.failures):,} failed, in {time.monotonic() - start:.1f} s"
        )
        print(_change("points", *map(geometries.count_points, (layer.shapes, result.shapes))))
        print(_change("bytes", layer.size, size))
        _print_figures(request, results, layer)
    if results.failures:
        print(_failures(layer, results, len(results.failures)), file=sys.stderr)
        counts = f"{len(results.failures):,} of {len(layer.shapes):,}"
        print(f"{counts} rows failed, and are not in {options.output}", file=sys.stderr)
    return SOME_ROWS_FAILED if results.failures else SUCCESS


def _read(options: argparse.Namespace, path: str | None, name: str | None) -> Layer:
    """The input, or an argument's file. That may have its layer after a colon."""
    choices = source.Choices(name, options.encoding, has_system=options.crs is not None)
    if path is None:
        path, choices = options.input, choices._replace(geometry_column=options.geom_column)
    else:
        if ":" in path and not Path(path).expanduser().exists():
            path, _, name = path.rpartition(":")
        choices = choices._replace(layer=name, layer_option=f"file:{path}:LAYER")
    layer = source.read(Path(path).expanduser(), choices)
    if options.crs is not None:
        layer.system = systems.named(options.crs, "--crs")
    if options.repair:
        geometries.repair(layer.shapes)
    return layer


def _compute(options: argparse.Namespace, layer: Layer, request: Request) -> Results:
    with (
        closing(Meter(options.output, len(layer.shapes), options.quiet)) as meter,
        closing(Workers(options.jobs)) as workers,
        _printed_warnings(options.quiet, meter.say),
    ):
        results = Computation(layer, request, workers, meter).run()
    passed = (r for r, s in enumerate(layer.shapes) if r not in results.failures and s)
    if results.failures and next(passed, None) is None:
        raise CommandError(
            f"every row fails, so nothing is written\n{_failures(layer, results, 3)}"
        )
    return results


def _failures(layer: Layer, results: Results, most: int) -> str:
    failed = sorted(results.failures.items())[:most]
    hints = set(map(without_sql, results.hints))
    hints |= {REPAIR_HINT for _, message in failed if " is invalid" in message}
    lines = [f"{layer.label(row)}: {message}" for row, message in failed]
    return "\n".join(lines + sorted(hints - {""}))


def _change(what: str, before: int, after: int) -> str:
    share = f" ({after / before:.1%})" if before else ""
    return f"{what}: {before:,} before, {after:,} after{share}"


def _print_figures(request: Request, results: Results, layer: Layer) -> None:
    """What the operation chose for itself, such as the tolerance that meets a budget."""
    in_metres = request.function.is_geo or (layer.system and layer.system.metres == 1)
    for name, value in results.figures.items():
        if value != request.values.get(name):
            is_metres = in_metres and request.function.reply[name].unit == "length"
            print(f"{name}: {value:g}{' m' if is_metres else ''}")


@contextmanager
def _printed_warnings(quiet: bool, say: Any) -> Iterator[None]:
    """Ours and GDAL's, each once."""
    said = set()

    def show(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        is_notice = issubclass(category, Notice)
        if str(message) not in said and not (quiet and is_notice):
            say(f"{'notice' if is_notice else 'warning'}: {message}")
        said.add(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        warnings.simplefilter("always", RuntimeWarning)
        # pyogrio says the first of a layer's declared type. Through Arrow, the rows keep their M.
        warnings.filterwarnings("ignore", r"Measured \(M\)|'crs' was not provided|Non closed ring")
        warnings.showwarning = show
        yield


@contextmanager
def _stopped_by_hangup() -> Iterator[None]:
    """A closed terminal ends the run as SIGTERM does, unless nohup has said otherwise."""
    handler = signal.getsignal(signal.SIGHUP)
    if handler == signal.SIG_DFL:
        signal.signal(signal.SIGHUP, signal.getsignal(signal.SIGTERM))
    try:
        yield
    finally:
        signal.signal(signal.SIGHUP, handler)


@contextmanager
def _without(*modules: str) -> Iterator[None]:
    """pyogrio and Arrow import these if they can, which takes longer than most runs."""

    class Refusal:
        def find_spec(self, name: str, *_: object) -> None:
            if name in modules:
                raise ModuleNotFoundError(name=name)

    refusal: Any = Refusal()
    sys.meta_path.insert(0, refusal)
    try:
        yield
    finally:
        sys.meta_path.remove(refusal)
