"""Users' text stays text everywhere, and the pages work in a real browser."""

import html
import re

import openpyxl
import pandas as pd
import psycopg
import pytest

from tests.helpers import read_csv, rows, run, warehouse_of, write

NAMES = ["<script>alert(1)</script>", "=1+1", "O'Brien\"; --", "../x", "$x^$"]


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """Each name is a place in two sources, and the name of a source."""
    folder = tmp_path_factory.mktemp("hostile")
    bands = {
        "under 1 day": 400,
        "1-6 days": 200,
        "7-27 days": 100,
        "28 days to under 3 months": 150,
        "3-5 months": 120,
        "6-11 months": 90,
    }
    table = pd.DataFrame(
        {"place": name, "year": year, "births": 50_000} | bands for name in NAMES for year in (1960, 1961)
    )
    path = write(folder / "table.csv", table)
    return warehouse_of(folder, *((path, {"source": name}) for name in NAMES))


@pytest.fixture(scope="module")
def pages(hostile):
    return hostile.report()


def test_sql_gives_the_names_back(hostile):
    assert sorted(rows(hostile, "select distinct place from rates.estimates")) == sorted((name,) for name in NAMES)


def test_the_browser_sees_the_names_as_text_in_tables_and_charts(pages, browser):
    assert len(pages) >= 7
    profile = next(path for path in pages[0].parent.glob("places/*.html") if "script" in path.name)
    for page in (*pages, profile):
        document = browser(page, "--dump-dom")
        assert not re.search(r"<script", re.sub(r'aria-label="[^"]*"', "", document))
        if page.stem == "sources":
            for element in ("td", "text"):
                assert set(NAMES) <= set(
                    map(html.unescape, re.findall(rf"<{element}\b[^>]*>([^<]*)</{element}>", document))
                )


def test_spreadsheets_hold_no_formula(pages):
    folder = pages[0].parent
    cells = [cell for sheet in openpyxl.load_workbook(folder / "methods.xlsx") for row in sheet for cell in row]
    assert set(NAMES) <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    texts = {text for path in folder.glob("tables/*.csv") for row in read_csv(path) for text in row.values()}
    assert "'=1+1" in texts
    assert not any(text.startswith("=") for text in texts)


@pytest.mark.parametrize("name", NAMES)
def test_a_place_makes_a_safe_file_name(hostile, name):
    result = run("report", "quality", "-w", hostile.folder, "--place", name)
    assert re.fullmatch(re.escape(str(hostile.folder)) + r"[/\\]reports-[a-z0-9-]+[/\\]quality\.html\n", result.stdout)


def test_postgresql_gets_the_names(hostile, postgres):
    hostile.publish(postgres)
    with psycopg.connect(postgres) as connection:
        assert {name for (name,) in connection.execute("select place from bi.dim_place")} == set(NAMES)


def test_the_scorecard_prints_on_one_page(demo, browser, tmp_path):
    (page,) = demo.report("quality", tmp_path)
    browser(page, f"--print-to-pdf={tmp_path / 'page.pdf'}", "--no-pdf-header-footer")
    assert len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "page.pdf").read_bytes())) == 1
