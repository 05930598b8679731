"""The profiles and the front page, on simulated data with known truth and on real files."""

import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from firstyear import FirstyearError
from firstyear.reports import profiles
from tests.helpers import read_csv, rows, run, warehouse_of, write
from tests.reports.conftest import text_of

CODES = r"\b(imr|nmr|pnmr|enmr|u5mr|nchs130|None(?! of| stands)|nan|inf|[a-z]+_[a-z_]+(?![\w.]*\.(csv|xlsx|geojson)))\b"


@pytest.mark.parametrize(
    "sentence",
    [
        "Which way is it going?",
        "The pace last changed in about 201",  # It turned in 2014.
        "stillbirths",
        "The rate for “under 20” was",
        "for babies of under 1,500 g",
        "“Congenital malformations, deformations and chromosomal abnormalities”",
        "Simulated district 21 stands out as high",
        "Source: simulated districts.",
    ],
)
def test_the_simulated_states_profile_finds_its_truth(site, sentence):
    assert sentence in text_of(site / "places/simulated-state.html")


def test_the_front_page_opens_with_the_main_points_and_a_map(site):
    content = (site / "index.html").read_text(encoding="utf-8")
    assert re.search(r"Main points.*infant deaths.*<svg.*places/index.html.*sources.html.*quality.html", content, re.S)
    assert content.count("<title>Simulated district") == 40


def test_no_page_shows_a_code_or_an_empty_section(site):
    for page in site.rglob("*.html"):
        assert not (found := re.search(CODES, text_of(page))), (page.name, found)
        assert not re.search(r"</h2>\s*</section>", page.read_text(encoding="utf-8")), page


def test_every_chart_is_saved_with_its_title_and_data(site):
    page = site / "places/simulated-state.html"
    charts = re.findall(r'href="(charts/[^"]+)\.svg"', content := page.read_text(encoding="utf-8"))
    assert len(charts) == content.count("<figure>") >= 8
    for name in charts:
        assert next(ElementTree.parse(page.parent / f"{name}.svg").iter("{http://www.w3.org/2000/svg}text")).text
        assert read_csv(page.parent / f"{name}.csv")


@pytest.fixture(scope="module")
def towns(tmp_path_factory):
    """Eleven years of 1,200 towns with 100 to a million births. Half keep one true rate, and half lose 7% a year."""
    random, years = np.random.default_rng(17), np.arange(2010, 2021)
    table = pd.DataFrame(
        {"place": f"{kind} {births} {number}", "year": year, "births": births, "risk": 0.02 * fall ** (year - 2010)}
        for kind, fall in (("Level", 1), ("Falling", 0.93))
        for births in (100, 10_000, 1_000_000)
        for number in range(200)
        for year in years
    )
    table["deaths"] = random.binomial(table["births"], table.pop("risk"))
    return warehouse_of(tmp_path_factory.mktemp("towns"), towns=table)


def test_a_change_is_claimed_only_where_there_is_one(towns):
    query = """
        select split_part(place, ' ', 1), split_part(place, ' ', 2)::integer, avg((direction = 'higher')::integer),
            avg((direction = 'lower')::integer), avg(is_lowest::integer)
        from compare.changes where against = ? group by all
    """
    for against in ("the period before", "ten years before"):
        for kind, births, rose, fell, lowest in rows(towns, query, against):
            if kind == "Level":
                assert rose + fell <= 0.08, births  # 5%, and two standard errors of 200 towns.
                assert lowest <= 0.01
            elif births == 1_000_000 or (births == 10_000 and against == "ten years before"):
                assert (rose, fell) == (0, 1)


@pytest.mark.parametrize(
    ("deaths", "said", "unsaid"),
    [
        (
            [100] * 10 + [90],
            "There is no clear change from 10.0 in 2019, or from 10.0 in 2010.",
            r"\b(fell|rose|lowest)\b",
        ),
        ([100] * 10 + [50], "the lowest in this series, which begins in 2010. It fell from 10.0 in 2019,", r"\brose\b"),
        ([100] * 10 + [150], "It rose from 10.0 in 2019, and from 10.0 in 2010.", r"\b(fell|lowest)\b"),
    ],
)
def test_the_sentences_follow_the_intervals(tmp_path, deaths, said, unsaid):
    table = pd.DataFrame({"place": "Arden", "year": range(2010, 2021), "births": 10_000, "deaths": deaths})
    (page,) = warehouse_of(tmp_path, office=table).report("profile", place="Arden")
    assert said in text_of(page)
    assert not re.search(unsaid, text_of(page).partition("Method")[0])


def test_rates_without_counts_are_not_said_to_have_changed(tmp_path):
    (page,) = warehouse_of(tmp_path, office="place,year,imr\nArden,2019,9.0\nArden,2020,4.0").report(
        "profile", place="Arden"
    )
    assert "It was 9.0 in 2019. With neither counts nor intervals, a change cannot be told from chance." in text_of(
        page
    )


def test_past_the_limit_only_parents_get_a_profile_and_any_other_can_be_asked_for(tmp_path, monkeypatch):
    monkeypatch.setattr(profiles, "MOST_PROFILES", 3)
    lines = [f"{town},Shire,2020,1000,10" for town in "ABC"]
    warehouse = warehouse_of(
        tmp_path, office="\n".join(["place,region,year,births,deaths", *lines, "Shire,,2020,3000,30"])
    )
    assert [page.stem for page in warehouse.report("profile")] == ["index", "shire"]
    result = run("report", "profile", "-w", warehouse.folder, "--place", "b")
    assert "There were 10 infant deaths in 2020" in text_of(warehouse.folder / result.stdout.strip())
    with pytest.raises(FirstyearError, match="The reports are: profile, methods"):
        warehouse.report("profiles")


def test_a_users_template_called_profile_keeps_its_name(small):
    write(small.store.templates / "profile.html.j2", "Ours")
    (page,) = small.report("profile")
    assert text_of(page) == "Ours"


def test_the_ons_workbook_gives_the_bulletins_main_points(data, tmp_path):
    warehouse = warehouse_of(tmp_path, (data / "ons/cmstables2013correction.xls", {}))
    (page,) = warehouse.report("profile", place="England and Wales")
    points = text_of(page).partition("How high is it?")[0]
    for pattern in (
        r"2,686 infant deaths in 2013, against 2,912 in 2012.* 6,381 in 1983",
        r"in 2013 was 3\.8 per 1,000",
        r"3\.4 \(25–29\) to 6\.1 \(under 20\)",
        r"164\.0 for babies of under 1,500 g and 32\.4 for babies of under 2,500 g",
    ):
        assert re.search(pattern, points), pattern


def test_wonder_and_nchs_give_the_gap_by_race_and_the_leading_causes(data, tmp_path):
    files = [(data / "wonder/imr by year by race, 2007-2016.txt", {}), (data / "nchs", {})]
    (page,) = warehouse_of(tmp_path, *files).report("profile", place="United States", period="2015")
    points = text_of(page).partition("How high is it?")[0]
    assert "“Black or African American” was 2.22 times" in points
    assert re.search(r"were “Congenital malformations[^”]*” \(4,895 deaths", points)


def test_paraiba_gets_a_map_of_its_223_towns(data, tmp_path):
    warehouse = warehouse_of(tmp_path, (data / "tabnet", {}), (data / "areas/paraiba_municipalities.geojson", {}))
    (page,) = warehouse.report("profile", place="Paraíba")
    assert len(re.findall(r"<path fill=[^>]*><title>", page.read_text(encoding="utf-8"))) == 223
