import html
import re

import pytest
from python_calamine import CalamineWorkbook

import firstyear
from firstyear import FirstyearError, FirstyearWarning
from firstyear.reports import wording
from tests.helpers import read_csv, snapshot, warehouse_of, write
from tests.reports.conftest import text_of


@pytest.mark.parametrize(
    ("page", "sentence"),
    [
        ("methods", "really the age-zero death rate in nine of twelve years (1995–1999 and 2002–2005)"),
        ("methods", "by 11% to 34% in single years"),  # 12.82 / 11.536 and 33.06 / 24.609
        ("sources", "5.76 per 1,000 apart, or about 119,000 deaths"),
        ("survey", "use it with care"),
        ("surveys", "is 33.0 per 1,000"),
        ("surveys", "fell by 1.7% a year"),
        ("cohort", "By month of death, infant mortality in Simulated country is highest in January"),
        ("underregistration", "Greece registered under a quarter (23%) of its boys' first-day deaths in 1956-1959"),
        ("age-pattern", "That defeats the quarter rule"),
        ("quality", "Use with care"),
        ("index", "nine of twelve years"),
    ],
)
def test_the_demo_says(site, page, sentence):
    assert sentence in text_of(site / f"{page}.html")


def test_the_heat_map_marks_a_cohort_allocated_without_earlier_births(site):
    content = (site / "cohort.html").read_text(encoding="utf-8")
    first, later = (re.search(rf">{year}</th>\s*<td[^>]*>([^<]*)", content)[1] for year in (1943, 1947))
    assert first.endswith("†")
    assert not later.endswith("†")


def test_pages_stand_alone_and_close_with_method_sources_and_sql(site):
    for page in site.rglob("*.html"):
        content = page.read_text(encoding="utf-8")
        assert "<script" not in content or page == site / "places/index.html"
        assert not re.search(r"<link|src=|url\((?!#)|href=\"https?:", content), page
        assert all((page.parent / link).exists() for link in re.findall(r'<a [^>]*href="([^"]+)"', content))
        assert not re.search(r"\b(None(?! of| stands)|nan|inf)\b", text_of(page)), page
        if page.stem != "index" and page.parent == site:
            assert re.search(r'class="findings".*<table>.*<h2>Method.*<h2>Sources.*<pre>', content, re.S), page


def test_the_printed_sql_runs(demo, site):
    with demo.reading() as connection:
        for page in (*site.glob("*.html"), site / "places/simulated-state.html"):
            for query in re.findall(r"<pre>(.*?)</pre>", page.read_text(encoding="utf-8"), re.S):
                assert connection.sql(html.unescape(query)).columns


def test_every_table_is_in_the_workbook_and_in_a_csv_file(site):
    book, files = CalamineWorkbook.from_path(site / "methods.xlsx"), sorted(site.glob("tables/methods-*.csv"))
    assert len(book.sheet_names) == len(files) == (site / "methods.html").read_text(encoding="utf-8").count("<table>")
    header, *sheet = book.get_sheet_by_index(0).to_python()
    assert [row[header.index("rate")] for row in sheet] == pytest.approx(
        [float(row["rate"]) for row in read_csv(files[0])]
    )


def test_the_same_data_give_the_same_page(demo, site, tmp_path):
    demo.report("underregistration", tmp_path / "a")
    demo.report("underregistration", tmp_path / "b")
    assert snapshot(tmp_path / "a") == snapshot(tmp_path / "b")


def test_3000_places_give_an_overview_then_one_place(tmp_path):
    def towns(extra):
        lines = (f"Town {i},{year},{1000 + i},{5 + i % 7 + extra}" for i in range(3000) for year in (2000, 2001))
        return "\n".join(["place,year,births,deaths", *lines])

    warehouse = warehouse_of(tmp_path, office=towns(0), ministry=towns(1))
    for page in warehouse.report():
        assert page.stat().st_size < 600_000, page
    assert "--place NAME" in text_of(warehouse.folder / "reports/methods.html")
    (page,) = warehouse.report("sources", place="town 7")
    assert "The highest (ministry, 5.96) and the lowest (office, 4.97)" in text_of(page)


def test_thin_and_odd_data_break_no_report(tmp_path):
    bands = "place,year,births,0 days,1-6 days,7-27 days,1-2 months,3-5 months,6-11 months"
    tables = {
        "few_deaths": f"{bands}\nArden,2020,3000,9,6,4,3,3,2",
        "no_deaths": f"{bands}\nArden,2020,3000,0,0,0,0,0,0\nArden,2021,3000,0,0,0,0,0,0",
        "births_only": "place,year,births\nArden,2020,3000",
        "boys_only": "place,year,sex,births,neonatal\nBrill,2020,male,3000,30",
        "published_only": "place,year,nmr\nArden,2020,4.5",
    }
    warehouse = warehouse_of(tmp_path, **tables)
    for source in (None, *tables):
        assert "quality" in [page.stem for page in warehouse.report(source=source)]
    assert "Arden (few_deaths), 2020: deaths fall" in text_of(warehouse.folder / "reports/age-pattern.html")


def test_a_report_that_the_data_do_not_allow_says_what_it_needs(small):
    assert [page.stem for page in small.report()] == ["index", "methods", "quality"]
    with pytest.raises(FirstyearError, match="needs a survey's birth histories"):
        small.report("survey")


def test_own_templates_render_like_ours_and_a_broken_one_harms_nothing(small):
    own = """
        {% extends "_base.html.j2" %}
        {% set title = "Our bulletin" %}
        {% query rates %}
        select source, period, rate from rates.conventional where indicator = 'imr' order by period
        {% endquery %}
        {% block findings %}{% call finding() %}It was {{ rates[-1].rate | number(1) }}.{% endcall %}{% endblock %}
        {% block body %}{{ table(rates, "Rates") }}{% endblock %}
    """
    write(small.store.templates / "bulletin.html.j2", own)
    write(small.store.templates / "syntax.html.j2", "fine\n{% if %}")
    write(
        small.store.templates / "query.html.j2", "fine\n\n{% query x %}select raet from rates.estimates{% endquery %}"
    )
    with pytest.warns(FirstyearWarning) as caught:
        index, *pages = firstyear.connect(small.folder).report()
    assert [page.stem for page in pages] == ["methods", "quality", "bulletin"]
    assert "Our bulletin It was 9.0." in text_of(index)
    assert (index.parent / "bulletin.xlsx").exists()
    places = sorted(str(warning.message).split(": ")[1] for warning in caught)
    assert places == ["templates/query.html.j2, line 3", "templates/syntax.html.j2, line 2"]


def test_own_templates_can_keep_their_queries_in_files(small):
    write(small.store.templates / "latest.sql", "select rate from rates.conventional where indicator = $of order by 1")
    write(small.store.templates / "mine.html.j2", '{{ rows_of("latest", of="imr")[0].rate | number(1) }}')
    (page,) = small.report("mine")
    assert text_of(page) == "9.0"


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (wording.number(2.675, 2), "2.68"),
        (wording.number(-0.004, 2, signed=True), "0.00"),
        (wording.number(-1234.5), "−1,235"),
        (wording.number(None), "–"),
        (wording.runs(["2002", "1995", "1996", "1956-1959"]), "1995–1996, 2002 and 1956-1959"),
        (wording.fraction(0.2298), "under a quarter (23%)"),
    ],
)
def test_wording(found, expected):
    assert found == expected
