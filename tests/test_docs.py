"""Every example in the docs runs and gives the result that it shows, and every link is good."""

import re
from itertools import chain

import pytest

from examples.sample import load_all_samples
from tools import reference
from tools.cluster import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def pages_with(pattern):
    found = {page: re.findall(pattern, page.read_text(), re.DOTALL) for page in PAGES}
    cases = [pytest.param(page, hits, id=page.name) for page, hits in found.items() if hits]
    return pytest.mark.parametrize(("page", "found"), cases)


@pytest.fixture(scope="module")
def sample(cluster):
    """The names of the tables of sample.sql, which are in the schema `sample`."""
    with cluster.connect() as connection:
        connection.execute("CREATE SCHEMA sample; SET search_path = sample, public")
        load_all_samples(connection)
        tables = connection.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'sample'")
        yield [name for (name,) in tables]
        connection.execute("DROP SCHEMA sample CASCADE")


@pytest.fixture
def own_sample(new_db, sample):
    """A copy that a page may change. A CALL commits, so it cannot be rolled back."""
    new_db.run("CREATE SCHEMA examples; SET search_path = examples, public")
    for table in sample:
        new_db.run(f"""CREATE TABLE {table} (LIKE sample.{table} INCLUDING ALL);
            INSERT INTO {table} TABLE sample.{table}""")
    yield new_db
    new_db.run("DROP SCHEMA examples CASCADE")


def shown(example):
    """The comment lines that end an example: its notices, or the rows that psql would print."""
    (lines,) = re.findall(r"(?m)(?:^-- .*\n)*\Z", example)[:1]
    return [[cell.strip() for cell in line[3:].split("|")] for line in lines.splitlines()]


def printed(db, example):
    notices = []
    db.connection.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    # As psql does, send each CALL on its own.
    for statements in filter(str.strip, re.split(r"(?ms)^(CALL .*?;$(?:\n--[^\n]*)*)", example)):
        result = db.run(statements).set_result(-1).pgresult
    assert result.ntuples or not result.nfields, example
    cells = range(result.nfields)
    rows = [[result.get_value(row, cell) for cell in cells] for row in range(result.ntuples)]
    rows = [[(value or b"").decode().strip() for value in row] for row in rows]
    return rows or [[f"NOTICE:  {text.replace('examples.', 'public.')}"] for text in notices]


@pages_with(r"```sql\n(.*?)```")
def test_sql_examples(own_sample, page, found):
    for example in found:
        rows = printed(own_sample, example)
        assert agrees(shown(example), rows), f"{example}gives {rows}"
    errors = (
        "SELECT tablename FROM pg_tables WHERE schemaname = 'examples' AND tablename ~ '_errors$'"
    )
    for (table,) in own_sample.run(errors):
        assert own_sample.run(f"TABLE {table}").fetchall() == []


def agrees(expected, rows):
    """A last line "…" stands for more rows, and "≈" marks what varies with PostGIS's version."""
    if expected[-1:] == [["…"]]:
        expected, rows = expected[:-1], rows[: len(expected) - 1]
    return not expected or (
        list(map(len, expected)) == list(map(len, rows))
        and all(
            float(got) == pytest.approx(float(cell[1:]), rel=0.03) if "≈" in cell else got == cell
            for cell, got in zip(chain(*expected), chain(*rows), strict=True)
        )
    )


@pytest.fixture
def sample_server(cluster, sample, monkeypatch):
    """A connection with no parameters finds the sample."""
    monkeypatch.setenv("PGHOST", str(cluster.directory))
    monkeypatch.setenv("PGUSER", "postgres")
    monkeypatch.setenv("PGOPTIONS", "-c search_path=sample,public")


@pages_with(r"```python\n(.*?)```")
def test_python_examples(page, found, sample_server):
    exec(compile("\n".join(found), page.name, "exec"), {})


@pages_with(r"\]\((?!https?:)([^)#]+)")
def test_links(page, found):
    assert [link for link in found if not (page.parent / link).exists()] == []


@pages_with(r"\]\((?!https?:)([^)#]*)#([^)]+)")
def test_anchors(page, found):
    for link, anchor in found:
        headings = re.findall(r"(?m)^#+ (.*)", (page.parent / link if link else page).read_text())
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_reference_is_up_to_date(db):
    assert reference.PAGE.read_text() == reference.reference(db.connection), "run make reference"


def test_every_picture_is_shown_and_has_a_script():
    pictures = {path.stem for path in ROOT.glob("docs/images/*")}
    shown = re.findall(r"images/(\w+)\.png", "".join(page.read_text() for page in PAGES))
    assert pictures == set(shown) == {path.stem for path in ROOT.glob("examples/figures/[!_]*.py")}
