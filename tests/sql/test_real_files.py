"""Every real file in one warehouse, against the check values that come with the files."""

import html
from pathlib import Path

import pytest
from pytest import approx

from tests.helpers import keyed, one, rows, warehouse_of, write

MAPPING = Path(__file__).parents[2] / "docs/examples/ons-table-16.toml"
FOLDERS = ("hmd", "wonder", "undata", "eurostat", "published", "tabnet", "datasus", "nchs")


@pytest.fixture(scope="module")
def everything(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("real")
    return warehouse_of(
        folder,
        *(
            (data / name, {})
            for name in (*FOLDERS, "dhs/zzbr62.dta", "dhs/zzir62.zip", "dhs/model_ipums_dhs_dataset.csv")
        ),
        (data / "ons/england_wales_1921_2013.csv", {"source": "ons", "place": "England and Wales"}),
        (data / "ons/cmstables2013correction.xls", {"mapping": MAPPING, "source": "workbook"}),
        (write(folder / "births.csv", "year,births\n2015,3978497"), {"source": "nchs", "place": "US"}),
    )


@pytest.mark.parametrize(
    ("source", "place", "period", "indicator", "method", "printed"),
    [
        ("ons", "England and Wales", "1921", "imr", "conventional", "82.76"),
        ("ons", "England and Wales", "1946", "imr", "conventional", "40.87"),
        ("ons", "England and Wales", "1946", "imr", "weighted_births", "43.35"),
        ("ons", "England and Wales", "1946", "imr", "published", "42.9"),
        ("workbook", "England and Wales", "1921", "imr", "conventional", "82.76"),
        ("hmd", "United States", "2015", "imr", "conventional", "5.8958"),
        ("hmd", "United States", "2015", "imr", "lexis", "5.8940"),
        ("hmd", "United States", "2015", "imr", "cohort", "5.9030"),
        ("wonder", "United States", "2020", "imr", "conventional", "5.418"),
        ("nchs", "United States", "2015", "imr", "cohort", "5.897"),
        ("eurostat", "Sweden", "2013", "imr", "published", "2.7"),
        ("eurostat", "Greece", "2021", "nmr", "published", "2.4"),
        ("igme", "United States", "2015", "imr", "published", "5.8"),
        ("igme-registration", "United States", "2015", "imr", "published", "5.856"),
        ("worldbank", "United States", "2015", "imr", "published", "5.8"),
    ],
)
def test_rate(everything, source, place, period, indicator, method, printed):
    query = """
        select rate from rates.estimates
        where (source, place, period, indicator, method, sex, subgroup) = (?, ?, ?, ?, ?, 'total', 'all')
    """
    rate = one(everything, query, source, place, period, indicator, method)
    assert f"{rate:.{len(printed.partition('.')[2])}f}" == printed


@pytest.mark.parametrize(
    ("source", "place", "period", "column", "count"),
    [
        ("ons", "England and Wales", "1921", "neonatal_deaths", 29_932),
        ("ons", "England and Wales", "1921", "early_deaths", 19_023),
        ("wonder", "United States", "2015", "infant_deaths", 23_458),
        ("wonder", "United States", "2007-01", "births", 354_943),
        ("undata", "United States", "2015-01", "births", 325_955),
        ("eurostat", "Sweden", "2014", "births", 114_907),
        ("tabnet", "Paraíba", "2011", "infant_deaths", 846),
        ("tabnet", "Paraíba", "2011", "births", 58_741),
        ("datasus", "Roraima", "2009", "infant_deaths", 177),
        ("datasus", "Acre", "2009", "births", 16_892),
    ],
)
def test_count(everything, source, place, period, column, count):
    query = (
        f"select {column} from rates.counts where (source, place, period, sex, subgroup) = (?, ?, ?, 'total', 'all')"
    )
    assert one(everything, query, source, place, period) == count


def test_england_and_wales_has_93_years_and_its_known_errors(everything):
    query = "select count(*) from rates.conventional where source = 'ons' and indicator = 'imr'"
    assert one(everything, query) == 93
    query = (
        "select period from quality.findings where source = ? and rule = 'subtotal_mismatch' and severity = 'warning'"
    )
    assert rows(everything, query, "ons") == [("1967",)]
    assert sorted(rows(everything, query, "workbook")) == [("1939",), ("1964",), ("1967",)]


def test_england_and_wales_gives_the_reference_lines(everything):
    fitted = one(everything, "from quality.ratio_lines('ons', 'England and Wales', 1921, 1963)")
    assert fitted[:4] == approx((1.33996, -0.15523, 1.34560, -0.20727), abs=2e-5)
    assert fitted[6:] == approx((0.957, 0.965, 43), abs=0.001)


def test_a_cohort_file_gives_no_period_rate(everything):
    assert rows(everything, "select distinct method from rates.estimates where source = 'nchs'") == [("cohort",)]


def test_one_states_deaths_are_not_zeros_for_another(everything):
    assert rows(everything, "select distinct place from rates.estimates where source = 'datasus'") == [("Acre",)]


def test_brazils_deaths_by_year_of_birth(everything):
    query = """
        select if(basis = 'observed', left(birth_period, 4), basis) as born, sum(deaths) from cohort.deaths
        where source = 'datasus' and sex = 'total' and death_period like '2021%' group by born
    """
    # Beside the 166 with no date, one child who died at two months is dated as born in 2019.
    assert keyed(everything, query) == approx({"2021": 28_389, "2020": 3_300, "allocated": 167})


def test_the_share_born_the_year_before(everything):
    query = """
        select previous_share from cohort.previous_year_share
        where (place, period, sex) = ('United States', '2015', 'total')
    """
    assert one(everything, query) == approx(2889.15 / (20567.08 + 2889.15))


def test_one_report_compares_five_sources_for_the_united_states(everything, tmp_path):
    (page,) = everything.report("sources", tmp_path, place="USA")
    findings = html.unescape(page.read_text(encoding="utf-8")).partition('class="findings"')[2].partition("</ul>")[0]
    assert "United States, 2015" in findings
    assert all(source in findings for source in ("hmd", "wonder", "nchs", "igme", "worldbank"))
    assert "mostly the method" in findings


def test_every_report_renders_or_says_what_it_needs(everything, tmp_path):
    pages = {page.stem for page in everything.report(output=tmp_path)}
    assert pages >= {"index", "methods", "sources", "survey", "surveys", "cohort", "age-pattern", "quality"}
