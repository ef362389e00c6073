import os

import hypothesis
import pytest

from tests.support.database import Database
from tools.cluster import throwaway_cluster

_SETTINGS = {
    "database": None,
    "deadline": None,
    "suppress_health_check": list(hypothesis.HealthCheck),
}
hypothesis.settings.register_profile("quick", derandomize=True, max_examples=150, **_SETTINGS)
hypothesis.settings.register_profile("long", derandomize=False, max_examples=3000, **_SETTINGS)
# A smaller seed makes no smaller shape, so shrinking would only use up the time.
hypothesis.settings.register_profile(
    "soak", derandomize=False, max_examples=300, phases=[hypothesis.Phase.generate], **_SETTINGS
)
hypothesis.settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
hypothesis.configuration.set_hypothesis_home_dir("build/hypothesis")


@pytest.fixture(scope="session")
def cluster():
    with throwaway_cluster() as running:
        yield running
        assert "was terminated by signal" not in running.log.read_text(), "a backend crashed"


@pytest.fixture(scope="session")
def db(cluster):
    """A shared connection. Tests that change its settings use `new_db`."""
    with cluster.connect() as connection:
        yield Database(connection)


@pytest.fixture
def new_db(cluster):
    with cluster.connect() as connection:
        yield Database(connection)


def pytest_addoption(parser):
    parser.addoption(
        "--without-kernels-alone",
        action="store_true",
        help="for a second server: leave out the kernels' tests that use none",
    )


def pytest_collection_modifyitems(config, items):
    def is_kernel(item):
        return item.nodeid.startswith("tests/kernels/")

    def is_alone(item):
        return is_kernel(item) and "cluster" not in item.fixturenames

    # The kernels' files are short. With those last, the workers end together.
    items.sort(key=lambda item: (is_kernel(item), item.path.parent.name != "tests"))
    if config.getoption("--without-kernels-alone"):
        config.hook.pytest_deselected(items=[item for item in items if is_alone(item)])
        items[:] = [item for item in items if not is_alone(item)]
