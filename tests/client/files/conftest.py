import shlex

import pytest

from tests.client import commands


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs `pg-generalize file` in an empty folder, and sees that a failure changes nothing."""
    monkeypatch.chdir(tmp_path)

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}

    def run(line, status=0):
        before = contents()
        output, errors = commands.run("file", *shlex.split(line), status=status)
        assert status in (0, 3) or contents() == before
        assert not list(tmp_path.rglob(".pgg-*"))
        return output + errors

    return run
