"""Reads the command line, and turns the outcome into an exit status."""

import argparse
import sys

from pg_generalize import __version__
from pg_generalize._cli import install
from pg_generalize._cli.errors import FAILURE, INTERRUPTED, SUCCESS, CommandError


def main() -> int:
    options = _parser().parse_args()
    try:
        return int(options.run(options))
    except CommandError as error:
        print(f"pg-generalize: error: {error}", file=sys.stderr)
        return FAILURE
    except KeyboardInterrupt:
        print("pg-generalize: interrupted", file=sys.stderr)
        return INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pg-generalize",
        description="Installs the pg_generalize extension, and generalizes whole tables with it.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for change, purpose in [
        (install.install, "copy the extension into a server on this machine"),
        (install.uninstall, "remove all versions of the extension from a server on this machine"),
    ]:
        command = commands.add_parser(
            change.__name__, help=purpose, description=purpose, allow_abbrev=False
        )
        command.set_defaults(run=_change_server, change=change)
        command.add_argument(
            "--pg-config",
            metavar="PROGRAM",
            help="the server's pg_config (default: $PG_CONFIG, the newest of Debian's servers, or "
            "the one on PATH)",
        )
        command.add_argument(
            "--destdir", default="", metavar="DIRECTORY", help="a prefix for all paths"
        )
    return parser


def _change_server(options: argparse.Namespace) -> int:
    options.change(install.Server(options.pg_config, options.destdir))
    return SUCCESS
