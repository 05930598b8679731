import pytest

from firstyear.loaders import registry
from firstyear.warehouse.errors import InputError

STAMP = "\tLast modified: 01 Feb 2020;  Methods Protocol: v6 (2017)\n\n"
LEXIS = f"""Iceland,  Deaths (Lexis triangle){STAMP} Year   Age   Cohort      Female        Male       Total
 2000    0      2000       10.25       12.50       22.75
 2000    0      1999        2.00        3.25        5.25
 2000    1      1999        1.00        0.00        1.00
 2000  110+        .        0.00        0.00        0.00
 2001    0      2001        9.00           .           .
 2001    0      2000        1.00        2.00        3.00
 2001    1      2000        1.00        0.00        1.00
 2001  110+        .        0.00        0.00        0.00
"""


def births(title, *rows, header="Year Female Male Total"):
    return f"{title}Births (1-year){STAMP}{header}\n" + "".join(f"{row}\n" for row in rows)


def by_age(title, *rows):
    return f"Iceland, {title}, {STAMP}Year Age Female Male Total\n" + "".join(f"{row}\n" for row in rows)


@pytest.fixture
def load(tmp_path):
    def load(content, encoding="utf-8"):
        (tmp_path / "table.txt").write_bytes(content.encode(encoding))
        (reading,) = registry.read([tmp_path / "table.txt"])
        assert (reading.format, reading.source) == ("hmd", "hmd")
        return reading

    return load


def cells(reading, table, *keys):
    return {tuple(row[key] for key in keys): row[table] for row in reading.tables[table].to_pylist()}


def test_lexis_deaths_keep_their_year_of_birth(load):
    deaths = cells(load(LEXIS), "deaths", "period", "birth_period", "sex", "flag")
    assert len(deaths) == 12
    assert deaths["2000", "1999", "male", None] == 3.25
    assert deaths["2001", "2001", "total", "missing"] is None


@pytest.mark.parametrize(
    ("mark", "decimal", "encoding"), [("\t", ".", "utf-16"), (";", ",", "cp1252"), (",", ".", "utf-8-sig")]
)
def test_saved_from_a_spreadsheet(load, mark, decimal, encoding):
    title, _, *rows = LEXIS.splitlines()
    rows = [mark.join(cell if cell == "." else cell.replace(".", decimal) for cell in row.split()) for row in rows]
    saved = "\r\n".join([mark.join(f'"{part}"' for part in title.split("\t")), mark * 5, *rows])
    assert load(saved, encoding).tables == load(LEXIS).tables


def test_a_workbook(load, tmp_path):
    from openpyxl import Workbook

    book = Workbook()
    for line in LEXIS.splitlines():
        book.active.append([float(cell) if cell.replace(".", "").isdigit() else cell for cell in line.split()])
    book.save(tmp_path / "lexis.xlsx")
    assert next(registry.read([tmp_path / "lexis.xlsx"])).tables == load(LEXIS).tables


@pytest.mark.parametrize(
    ("code", "title", "place"),
    [
        ("GBRTENW", "England and Wales, Total Population", "England and Wales"),
        ("GBRCENW", "England and Wales, Civilian National Population", "England and Wales, civilian population"),
        ("FRATNP", "France, Total Population", "France"),
        ("FRACNP", "France, Civilian Population", "France, civilian population"),
        ("DEUTE", "East Germany", "East Germany"),
        ("NZL_MA", "New Zealand -- Maori", "New Zealand, Māori"),
        ("NZL_NM", "New Zealand -- Non-Maori", "New Zealand, non-Māori"),
        ("GBR_NP", "United Kingdom", "United Kingdom"),
        ("USA", "The United States of America", "United States"),
        ("KOR", "Republic of Korea", "South Korea"),
    ],
)
def test_a_code_and_a_title_meet(load, code, title, place):
    coded = load(births("", f"{code} 2000 10 11 21", header="PopName Year Female Male Total"))
    titled = load(births(f"{title},  ", "2000 10 11 21"))
    assert coded.tables["births"] == titled.tables["births"]
    assert coded.tables["births"]["place"][0].as_py() == place


def test_a_territorial_change_takes_the_new_territory(load):
    reading = load(births("Iceland, ", "1959- 10 11 21", "1959+ 12 13 25"))
    assert cells(reading, "births", "period", "sex")["1959", "total"] == 25
    assert [finding.rule for finding in reading.findings] == ["territorial_change"]


def test_runs_of_years_and_exposures(load):
    deaths = load(by_age("Deaths (period 5x5)", "2000-2004 0 5 6 11", "2000-2004 1-4 1 1 2"))
    assert cells(deaths, "deaths", "period", "birth_period", "sex")["2000-2004", "all", "total"] == 11
    exposures = load(by_age("Exposure to risk (period 1x1)", "2000 0 500.5 600 1100.5"))
    assert cells(exposures, "population", "sex")["total",] == 1100.5


@pytest.mark.parametrize("title", ["Death rates (period 1x1)", "Exposure to risk (cohort 1x1)", "Population size"])
def test_other_tables_are_refused_alone_and_passed_over_in_company(load, tmp_path, title):
    with pytest.raises(InputError, match="is not read"):
        load(by_age(title, "2000 0 5 6 11"))
    (tmp_path / "lexis.txt").write_text(LEXIS)
    (reading,) = registry.read([tmp_path])
    assert "table.txt" in reading.understood[-1]


@pytest.mark.parametrize(
    "content", [LEXIS[:-20], LEXIS[: LEXIS.rindex(" 2001  110+")], births("Iceland, ", "2000 1000 1100 2100")[:-2]]
)
def test_a_cut_download_is_refused(load, content):
    with pytest.raises(InputError, match="cut short"):
        load(content)


def test_the_real_files(data):
    born, died = registry.read([data / "hmd/Births.txt", data / "hmd/USA/Deaths_lexis.txt"])
    assert cells(born, "births", "place", "period", "sex")["United States", "2015", "total"] == 3_978_497
    assert len(born.tables["births"]["place"].unique()) == 50
    deaths = cells(died, "deaths", "place", "sex", "period", "birth_period")
    triangles = (("2015", "2015"), ("2015", "2014"), ("2016", "2015"))
    assert [deaths["United States", "total", *years] for years in triangles] == [20_567.08, 2_889.15, 2_918.15]
    assert [reading.rows_kept for reading in registry.read([data / "hmd/AUS"])] == [157, 96, 192, 96]
