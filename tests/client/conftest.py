from types import SimpleNamespace

import psycopg
import pytest

from tests.client.commands import Workshop, wait_until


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


@pytest.fixture
def workshop(cluster, new_db):
    new_db.run("CREATE SCHEMA commands; SET search_path = commands, public")
    yield Workshop(cluster, new_db)
    new_db.run("DROP SCHEMA commands CASCADE")


@pytest.fixture
def password_role(cluster, workshop):
    """An ordinary role that the server asks for its password."""
    role = SimpleNamespace(name="surveyor", password="open-sesame-7")
    rules = cluster.directory / "data/pg_hba.conf"
    trusting = rules.read_text()

    def is_asked():
        try:
            cluster.connect(user=role.name).close()
        except psycopg.OperationalError:
            return True

    workshop.db.run(f"CREATE ROLE {role.name} LOGIN PASSWORD '{role.password}'")
    workshop.db.run(f"GRANT ALL ON SCHEMA commands TO {role.name}")
    rules.write_text(f"local all {role.name} scram-sha-256\n{trusting}")
    workshop.db.value("pg_reload_conf()")
    wait_until(is_asked)
    yield role
    rules.write_text(trusting)
    workshop.db.value("pg_reload_conf()")
    workshop.db.run(f"DROP OWNED BY {role.name}; DROP ROLE {role.name}")
