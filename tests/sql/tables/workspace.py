"""A connection with the helpers that the tests of whole tables share."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.database import Database, job_sql
from tools.cluster import ROOT

ROWS = 30
BOWTIE = "'SRID=3857;POLYGON((0 0,2 2,2 0,0 2,0 0))'::geometry"
HULL = "ST_Multi(ST_ShortcutHull(geom, 0.9))"
OUR_CONTEXT = r"PL/pgSQL function (public\.)?generalize_\w+\(.*\) line \d+ at RAISE"


def notched(number):
    """SQL for a polygon with a notch, which differs from row to row."""
    shape = "'SRID=3857;POLYGON((0 0,9 0,9 9,5 9,5 1,4 1,4 9,0 9,0 0))'::geometry"
    return f"ST_Translate({shape}, 20 * {number}, 0)"


def repeated(points):
    """SQL for a polygon that is large in memory, and compresses well."""
    wkb = f"""'\\x0103000020110f000001000000{points.to_bytes(4, "little").hex()}'::bytea"""
    return f"ST_GeomFromEWKB({wkb} || decode(repeat('00', 16 * {points}), 'hex'))"


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def plant_traps(db, schema):
    """Copies that raise, of the server's operators and of each name in the tables' code."""
    files = [*ROOT.glob("sql/tables/*.sql"), *ROOT.glob("python_lib/pg_generalize/_cli/*.py")]
    words = list({word for path in files for word in re.findall(r"\w+", path.read_text().lower())})
    statements = db.run(
        """WITH given (schema, words) AS (SELECT %s, %s::text[]),
        trap (body) AS (
            SELECT $t$RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN RAISE 'trapped'; END $$$t$
        ),
        operators AS (
            SELECT * FROM pg_operator WHERE oprnamespace = 'pg_catalog'::regnamespace AND oprleft =
                ANY ('{int2,int4,int8,float8,numeric,text,name,oid,record}'::regtype[])
        )
        SELECT DISTINCT 1, format('CREATE FUNCTION %%I.%%I(%%s) %%s', schema, proname,
            regexp_replace(replace(oidvectortypes(proargtypes), '"any"', 'anyelement'),
                'cstring|internal', 'text', 'g'), body)
        FROM pg_proc, trap, given
        WHERE pronamespace = 'pg_catalog'::regnamespace AND proname = ANY (words)
        UNION SELECT 1, format('CREATE FUNCTION %%I.trap(%%s, %%s) %%s',
            schema, oprleft::regtype, oprright::regtype, body)
        FROM operators, trap, given
        UNION SELECT 2, format(
            'CREATE OPERATOR %%I.%%s (FUNCTION = %%1$I.trap, LEFTARG = %%3$s, RIGHTARG = %%4$s)',
            schema, oprname, oprleft::regtype, oprright::regtype)
        FROM operators, given
        UNION SELECT 3, format('CREATE DOMAIN %%I.%%I AS pg_catalog.text CHECK (%%1$I.trap(1, 1))',
            schema, typname)
        FROM pg_type, given
        WHERE typnamespace = 'pg_catalog'::regnamespace AND typname = ANY (words)
        ORDER BY 1""",
        schema,
        words,
    )
    db.run("SET search_path = pg_catalog;" + ";".join(statement for _, statement in statements))
    db.run("RESET search_path")


class Workspace(Database):
    def __init__(self, cluster, database="postgres", user="postgres"):
        self._address = cluster, database, user
        super().__init__(cluster.connect(database, user))
        self.user = user
        self.pid = self.connection.info.backend_pid
        self.notices = []
        self.connection.add_notice_handler(lambda note: self.notices.append(note.message_primary))
        self._thread = ThreadPoolExecutor(1)
        self.submit = self._thread.submit

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.connection.cancel_safe()
        self._thread.shutdown()
        self.connection.close()

    def another(self):
        return Workspace(*self._address)

    def create_source(self):
        self.run(f"""CREATE TABLE source (id int PRIMARY KEY, name text, geom geometry);
            INSERT INTO source
            SELECT i, 'row ' || i, {notched("i")} FROM generate_series(1, {ROWS}) i""")

    def call(self, procedure, *arguments, **named):
        """The numbers of rows written, failed and removed, as the procedure reports them."""
        places = ["%s"] * len(arguments) + [f"{name} => %s" for name in named]
        self.notices.clear()
        self.run(f"CALL {procedure}({', '.join(places)})", *arguments, *named.values())
        (counts,) = re.findall(r"(\d+) written, (\d+) failed, (\d+) removed", str(self.notices))
        return tuple(map(int, counts))

    def generalize(
        self, operation="ST_ShortcutHull", arguments=None, source="source", target="target", **named
    ):
        arguments = json.dumps({"lambda": 0.9} if arguments is None else arguments)
        named = {"batch_size": 7} | named
        return self.call("public.generalize_table", source, target, operation, arguments, **named)

    def pyramid(self, min_zoom, max_zoom, source="source", target="target", **named):
        return self.call("public.generalize_pyramid", source, target, min_zoom, max_zoom, **named)

    def start(self, *arguments, **named):
        """A future of `generalize`."""
        return self.submit(self.generalize, *arguments, **named)

    def prepare(self):
        """The job of a plain `generalize()`."""
        call = job_sql("source", "target", batch_size=7)
        return self.value(f"{call}::text", "ST_ShortcutHull", '{"lambda": 0.9}')

    def wait_until_blocked(self, other):
        wait_until(lambda: self.value("pg_blocking_pids(%s)", other.pid))

    def rows(self, query):
        """Sorted, and as text, so that geometry is compared bit for bit."""
        return sorted(text for (text,) in self.run(f"SELECT r::text FROM ({query}) r"))

    def assert_up_to_date(self, target="target", result=HULL, columns="id, name", source="source"):
        expected = self.rows(f"SELECT {columns}, {result} FROM {source}")
        assert self.rows(f"SELECT {columns}, geom FROM {target}") == expected

    def tables(self):
        names = self.run("SELECT tablename FROM pg_tables WHERE schemaname = current_schema()")
        return {name for (name,) in names}

    def geometry_type(self, table="target"):
        return self.value(
            """format_type(atttypid, atttypmod) FROM pg_attribute
            WHERE attrelid = %s::regclass AND attname = 'geom'""",
            table,
        )

    def refused(self, sqlstate, pattern, call=None, **named):
        """Asserts that the call fails so, and creates no table."""
        before = self.tables()
        with pytest.raises(psycopg.Error) as caught:
            (call or self.generalize)(**named)
        assert caught.value.sqlstate == sqlstate, caught.value
        assert re.search(pattern, caught.value.diag.message_primary), caught.value
        assert self.tables() == before
        assert re.fullmatch(OUR_CONTEXT, caught.value.diag.context)
        return caught.value.diag
