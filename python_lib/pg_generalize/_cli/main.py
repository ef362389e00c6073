"""Reads the command line, and turns the outcome into an exit status."""

import argparse
import atexit
import gc
import os
import signal
import sys
from collections.abc import Callable

from pg_generalize import __version__
from pg_generalize._cli.errors import SUCCESS, CommandError, require_extra

_STATUSES = (
    "The exit status is 0 if all rows are done, 3 if some went to the errors table, 2 for a wrong "
    "command line, 1 for any other failure, and 130 after Ctrl-C. The same command carries on, or "
    "refreshes the target."
)
_FILE_STATUSES = (
    "The exit status is 0 if all rows are done, 3 if some failed and are left out, 2 for a wrong "
    "command line, 1 for any other failure, and 130 after Ctrl-C. Only 0 and 3 write anything."
)
_MAX_INTEGER = 2**31 - 1


def main() -> int:
    options = _parse()
    received = signal.SIGINT

    def terminate(*_: object) -> None:
        nonlocal received
        received = signal.SIGTERM
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, terminate)
    try:
        return int(options.run(options))
    except CommandError as error:
        print(f"pg-generalize: error: {error}", file=sys.stderr)
        return error.status
    except KeyboardInterrupt as interrupt:
        print("pg-generalize: interrupted.", *interrupt.args, file=sys.stderr)
        return 128 + received


def _change_server(options: argparse.Namespace) -> int:
    from pg_generalize._cli import install

    getattr(install, options.command)(install.Server(options.pg_config, options.destdir))
    return SUCCESS


def _generalize(options: argparse.Namespace) -> int:
    if options.scheduler is None:
        require_extra("tables", "psycopg", "tqdm")
    else:
        require_extra("dask", "distributed", "psycopg", "tqdm")
    from pg_generalize._cli import tables

    return tables.generalize(options)


def _generalize_file(options: argparse.Namespace) -> int:
    require_extra("files", "pyogrio", "pyarrow", "tqdm", *["matplotlib"] * bool(options.plot))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Starting its threads is all they would do.
    # Imports leave next to no garbage, and looking for it takes a tenth of a short run.
    atexit.register(gc.freeze)
    gc.disable()
    try:
        from pg_generalize._cli.files import command
    finally:
        gc.enable()
    return command.generalize(options)


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="pg-generalize",
        description="Installs the pg_generalize extension, and generalizes tables and files.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, purpose: str, run: Callable[..., int]) -> argparse.ArgumentParser:
        # As in psql, -h is the host of a command that connects.
        command = commands.add_parser(
            name, help=purpose, description=purpose, allow_abbrev=False, add_help=False
        )
        flags = ["-?", "--help"] if run is _generalize else ["-h", "--help"]
        command.add_argument(*flags, action="help", help="show this help")
        command.set_defaults(run=run)
        return command

    _describe_server(add("install", "copy the extension into a local server", _change_server))
    _describe_server(add("uninstall", "remove all its versions from there", _change_server))
    _describe_file(add("file", "apply a function to every row of a file", _generalize_file))
    _describe_table(add("table", "apply a function to every row of a table", _generalize))
    _describe_tiles(add("tiles", "generalize a table for vector tiles", _generalize))
    _describe_pyramid(add("pyramid", "simplify a table for each zoom level", _generalize))

    # argparse does not look for NAME=VALUE after an option.
    options, rest = parser.parse_known_args()
    if unknown := [word for word in rest if word.startswith("-") or "arguments" not in options]:
        # What follows an = may be a password.
        parser.error(f"unrecognized argument: {unknown[0].partition('=')[0]}")
    if rest:
        options.arguments += rest
    return options


def _describe_server(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--pg-config",
        metavar="PROGRAM",
        help="the server's pg_config (default: $PG_CONFIG, the newest of Debian's servers, or the "
        "one on PATH)",
    )
    command.add_argument("--destdir", default="", metavar="DIR", help="a prefix for all paths")


def _describe_file(command: argparse.ArgumentParser) -> None:
    command.epilog = _FILE_STATUSES
    add = command.add_argument
    add("input", metavar="INPUT", help="a GeoPackage, shapefile, zip, GeoJSON, FlatGeobuf or CSV")
    add("output", metavar="OUTPUT", help="the file to write, in the format of its extension")
    add("operation", metavar="OPERATION", help="such as simplify_layer or ST_SimplifyLayer")
    add(
        "arguments",
        nargs="*",
        default=[],
        metavar="NAME=VALUE",
        help="its arguments, such as tolerance=20km, min_area=5ha, classes=column:cover or "
        "barriers=file:roads.shp",
    )
    add("--layer", metavar="NAME", help="the layer to read, if there are several")
    add("--output-layer", metavar="NAME", help="the name of the layer that is written")
    add("--overwrite", action="store_true", help="replace OUTPUT, or in a GeoPackage that layer")
    add("--plot", metavar="FILE.png", help="draw the layer before and after")
    add("--crs", metavar="EPSG:CODE", help="what INPUT is in. Nothing is reprojected")
    add("--encoding", metavar="NAME", help="of a shapefile, CSV or GeoJSON, such as cp1252")
    add("--geom-column", metavar="NAME", help="the column of a CSV that has the geometry")
    add("--repair", action="store_true", help="first make invalid polygons valid")
    add("-j", "--jobs", type=_integer(1), default=1, metavar="N", help="how many processes work")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")


def _describe_table(command: argparse.ArgumentParser) -> None:
    _describe_run(command)
    command.add_argument("operation", metavar="OPERATION", help="such as ST_MinLinkSimplify")
    command.add_argument(
        "arguments",
        nargs="*",
        default=[],
        metavar="NAME=VALUE",
        help="its arguments, such as tolerance=5, orientations=0,90 or tolerance=column:detail",
    )
    command.add_argument(
        "--batch-size",
        type=_integer(1),
        default=1000,
        metavar="ROWS",
        help="the most rows in one transaction (default: 1000)",
    )


def _describe_tiles(command: argparse.ArgumentParser) -> None:
    _describe_levels(command)
    # One list, since argparse would not look for an optional OPERATION after an option.
    command.add_argument(
        "arguments",
        nargs="*",
        default=[],
        metavar="[OPERATION] NAME=VALUE",
        help="by default simplify_layer. Lengths are pixels, as in tolerance=1",
    )


def _describe_pyramid(command: argparse.ArgumentParser) -> None:
    _describe_levels(command)
    command.add_argument("--side", default="both", help="as for ST_MinLinkSimplify (default: both)")


def _describe_levels(command: argparse.ArgumentParser) -> None:
    _describe_run(command)
    command.add_argument("min_zoom", type=_integer(0), metavar="MIN_ZOOM", help="the first level")
    command.add_argument("max_zoom", type=_integer(0), metavar="MAX_ZOOM", help="the last level")


def _describe_run(command: argparse.ArgumentParser) -> None:
    command.epilog = _STATUSES
    command.set_defaults(operation=None, batch_size=None, min_zoom=None, max_zoom=None, side=None)
    add = command.add_argument
    add("source", metavar="SOURCE", help="the table to read, as SQL spells it")
    add("target", metavar="TARGET", help="the table to create or refresh, as SQL spells it")
    add("--geom-column", metavar="NAME", help="default: the only geometry column")
    add("--key-column", metavar="NAME", help="default: the primary key")
    add("-j", "--jobs", type=_integer(1), metavar="N", help="how many connections work at once")
    add("--scheduler", metavar="ADDRESS", help="compute on the workers of this Dask scheduler")
    add("-q", "--quiet", action="store_true", help="print only warnings and errors")

    add = command.add_argument_group(
        "connection", "As for psql. PGHOST, PGSERVICE, ~/.pgpass and the like apply."
    ).add_argument
    add("-d", "--dbname", help="a database's name, a connection string or a URI")
    add("-h", "--host", help="the server's host or socket directory")
    add("-p", "--port")
    add("-U", "--username")
    add("-w", "--no-password", action="store_true", help="never ask for a password")
    add("-W", "--password", action="store_true", help="ask for a password at once")


def _integer(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if text.strip().isdecimal() and least <= int(text) <= _MAX_INTEGER:
            return int(text)
        raise argparse.ArgumentTypeError(f"must be a whole number from {least} up, got {text!r}")

    return read
