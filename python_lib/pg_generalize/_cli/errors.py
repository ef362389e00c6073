"""How the command ends."""

import importlib.util

SUCCESS = 0
FAILURE = 1
WRONG_COMMAND_LINE = 2  # As argparse has it.
SOME_ROWS_FAILED = 3


class CommandError(Exception):
    """Ends the command with its message, and no traceback."""

    status = FAILURE


class CommandLineError(CommandError):
    status = WRONG_COMMAND_LINE


def require_extra(extra: str, *modules: str) -> None:
    if missing := [module for module in modules if importlib.util.find_spec(module) is None]:
        raise CommandError(
            f"this needs {' and '.join(missing)}. Install pg-generalize again with its extra "
            f"\"{extra}\", as in: pip install '.[{extra}]'"
        )
