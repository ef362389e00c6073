import psycopg
import pytest
import shapely
from psycopg.adapt import Loader
from psycopg.types import TypeInfo


class _GeometryLoader(Loader):
    def load(self, data):
        return shapely.from_wkb(bytes(data).decode())


def literal(geometry):
    """SQL for a shapely geometry, bit for bit, or for EWKT."""
    if not isinstance(geometry, str):
        geometry = shapely.to_wkb(geometry, hex=True, include_srid=True)
    return f"'{geometry}'::geometry"


class Database:
    """A connection whose geometry values come back as shapely geometries."""

    def __init__(self, connection):
        self.connection = connection
        if geometry := TypeInfo.fetch(connection, "geometry"):
            connection.adapters.register_loader(geometry.oid, _GeometryLoader)

    def run(self, sql, *parameters):
        return self.connection.execute(sql, parameters or None)

    def row(self, sql, *parameters):
        (row,) = self.run(sql, *parameters).fetchall()
        return row

    def value(self, expression, *parameters):
        (value,) = self.row(f"SELECT {expression}", *parameters)
        return value

    def error(self, expression, sqlstate="22023"):
        """The diagnostics of the error that the expression must raise."""
        with pytest.raises(psycopg.Error) as caught:
            self.value(expression)
        assert caught.value.sqlstate == sqlstate, caught.value
        assert "Traceback" not in str(caught.value)
        assert "plpy" not in str(caught.value)
        return caught.value.diag


def only_workers_scan(db):
    for setting in ["parallel_setup_cost", "parallel_tuple_cost", "min_parallel_table_scan_size"]:
        db.run(f"SET {setting} = 0")
    db.run("SET parallel_leader_participation = off")


def job_sql(source, target, batch_size=1000):
    """SQL that plans `generalize_table`, with placeholders for the operation and its arguments."""
    return f"""_pgg_tables.prepare(ROW('generalize_table', '{source}', '{target}', NULL, NULL,
        %s, %s, {batch_size}, NULL, NULL, NULL)::_pgg_tables.request)"""
