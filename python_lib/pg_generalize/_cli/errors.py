"""How the command ends."""

import importlib.util

SUCCESS = 0
FAILURE = 1
# 2 is argparse's, for a wrong command line.
SOME_ROWS_FAILED = 3


class CommandError(Exception):
    """Ends the command with its message, and no traceback."""


def require_extra(extra: str, *modules: str) -> None:
    if missing := [module for module in modules if importlib.util.find_spec(module) is None]:
        raise CommandError(
            f"this needs {' and '.join(missing)}. Install pg-generalize again with its extra "
            f"\"{extra}\", as in: pip install '.[{extra}]'"
        )
