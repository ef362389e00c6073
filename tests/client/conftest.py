import pytest


@pytest.fixture(scope="session")
def engine(cluster):
    import sqlalchemy

    import pg_generalize.sqlalchemy  # noqa: F401

    engine = sqlalchemy.create_engine(
        "postgresql+psycopg://postgres@/postgres", connect_args={"host": str(cluster.directory)}
    )
    yield engine
    engine.dispose()


@pytest.fixture
def alchemy(engine):
    """A SQLAlchemy connection, whose work is rolled back."""
    with engine.connect() as connection:
        yield connection
