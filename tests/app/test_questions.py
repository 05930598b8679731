"""Refusals with their commands, the question at a terminal, the short summary and saved mappings."""

import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import firstyear
from firstyear.cli import cli
from firstyear.console import terminal
from tests.helpers import rows, run, warehouse_of, write

CASES = Path(__file__).parents[1] / "cases/tables"
RATES, UNSAID = CASES / "02-owid-deaths-header.csv", CASES / "17-year-suffix.csv"


def commands(result):
    assert result.exit_code == 2
    return [shlex.split(line)[1:] for line in result.stderr.splitlines() if line.startswith("firstyear load")]


def test_a_printed_command_loads_into_the_same_warehouse(tmp_path):
    per_100, per_1000 = commands(run("load", RATES, "-w", tmp_path / "w"))
    assert per_1000[-1] == "imr per 1000=infant deaths"
    assert run(*per_100).exit_code == 0
    query = "select rate from rates.estimates where place = 'Ghana' and period = '1990'"
    assert rows(firstyear.connect(tmp_path / "w"), query) == [(81.23456,)]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("place,2018,2019\nHill,30000,29000", [["--column", "births=*"]]),
        ("year,births,deaths\n2018,1000,900\n2019,1000,950", [["--column", "ignore=deaths"]]),
        ("year,deaths\n2018,few\n2019,3\n2020,some\n2021,4", [["--missing", "few", "--missing", "some"]]),
        ("year,age,deaths\n2019,tiny,1\n2019,0-6 days,3", [["--where", "age!=tiny"]]),
        ("year,imr\n2018,0.12\n2019,0.11", [["--column", "imr per 1=imr"], ["--column", "imr per 100=imr"]]),
        ("Deaths in Northia\nRegion,2018,2019\nHill,838797,839000", []),
    ],
)
def test_only_commands_that_load_are_offered(tmp_path, table, options):
    offered = commands(run("load", write(tmp_path / "table.csv", table), "--dry-run", "-w", tmp_path / "w"))
    assert [command[4:] for command in offered] == options
    assert all(run(*command, "--dry-run").exit_code == 0 for command in offered)


@pytest.mark.parametrize(("answer", "exit_code", "said"), [("1", 0, "79.1 per 1,000"), ("0", 2, "Nothing was loaded")])
def test_at_a_terminal_it_asks(tmp_path, monkeypatch, answer, exit_code, said):
    monkeypatch.setattr(terminal, "is_attended", lambda: True)
    result = CliRunner().invoke(cli, ["load", str(RATES), "--dry-run", "-w", str(tmp_path)], input=f"{answer}\n")
    assert result.exit_code == exit_code
    assert said in result.output.partition("Which is it?")[2]


def test_a_load_says_a_few_lines_and_counts_once_however_it_is_told(tmp_path):
    path = write(tmp_path / "north.csv", "place,year,births,infant deaths\nArden,2019,10000,40\nArden,2020,10000,38")
    assert run("load", path, "-w", tmp_path / "w").stderr.splitlines()[:3] == [
        "north.csv (table) > source north: load 1",
        "  Kept 2 rows: births, infant deaths for Arden, 2019 to 2020.",
        "  Arden, 2020: 38 infant deaths to 10,000 births, or 3.8 per 1,000.",
    ]
    again = run("load", path, "-w", tmp_path / "w", "--verbose", "--save-mapping", tmp_path / "north.toml")
    assert "already loaded" in again.stderr


def test_a_saved_mapping_reads_next_years_file(tmp_path):
    warehouse, mapping = firstyear.connect(tmp_path / "w"), tmp_path / "office.toml"
    warehouse.load(UNSAID, column="births=*", save_mapping=mapping, dry_run=True)
    later = write(tmp_path / "download.csv", UNSAID.read_text().replace("2019", "2020").replace("2018", "2019"))
    parts, totals = warehouse.load(later, mapping=mapping, dry_run=True)
    assert (parts.source, totals.source) == ("17-year-suffix", "17-year-suffix: totals")
    assert parts.overview.headline == "Northia, 2020: 8,800 births"

    warehouse.load(CASES / "01-stillbirth_state.csv", save_mapping=mapping, dry_run=True)
    renamed = write(tmp_path / "download.csv", (CASES / "01-stillbirth_state.csv").read_text())
    assert warehouse.load(renamed, mapping=mapping, dry_run=True)[0].cells == {"stillbirths": 2, "published_rates": 2}
    with pytest.raises(firstyear.FirstyearError, match="is no mapping file"):
        warehouse.load(renamed, mapping=mapping, save_mapping=renamed, dry_run=True)


def test_tables_with_no_column_of_places_meet_though_one_name_shows_a_place(tmp_path):
    births = write(tmp_path / "births_sweden.csv", "year,births\n2019,1000")
    deaths = write(tmp_path / "deaths.csv", "year,deaths\n2019,4")
    warehouse = warehouse_of(
        tmp_path,
        (births, {"source": "a"}),
        (deaths, {"source": "a"}),
        (deaths, {"source": "b"}),
        (births, {"source": "b"}),
    )
    query = "select source, place, rate from rates.conventional where indicator = 'imr' order by source"
    assert rows(warehouse, query) == [("a", "Sweden", 4), ("b", "unspecified", 4)]


def test_a_table_with_no_year_gets_a_command_or_is_asked_for_it(tmp_path, monkeypatch):
    load = ["load", str(write(tmp_path / "table.csv", "place,births\nHill,300")), "--dry-run", "-w", str(tmp_path)]
    (command,) = commands(run(*load))
    assert command[-2:] == ["--year", "YYYY"]
    assert "'YYYY' is not a year" in run(*command, "--dry-run").stderr
    monkeypatch.setattr(terminal, "is_attended", lambda: True)
    assert "Hill, 2017: 300 births" in CliRunner().invoke(cli, load, input="1\n2017\n").output


def test_the_headline_is_the_infant_rate_of_the_total(tmp_path):
    table = "place,year,births,neonatal deaths,postneonatal deaths\nA,2019,600,3,1\nB,2019,400,2,1\nTotal,2019,1000,5,2"
    said = run("load", write(tmp_path / "table.csv", table), "-w", tmp_path / "w").stderr
    assert "Total, 2019: infant mortality 7.0 per 1,000" in said.splitlines()[2]


@pytest.mark.parametrize(("months", "headline"), [(12, "A, 2019: 252 births"), (3, "A, 3 months of 2019: 63 births")])
def test_the_headline_of_births_is_of_both_sexes_and_the_year(tmp_path, months, headline):
    lines = [f"A,2019,{month},{cell}" for month in range(1, months + 1) for cell in ("male,11", "female,10")]
    path = write(tmp_path / "table.csv", "\n".join(["place,year,month,sex,births", *lines]))
    assert firstyear.connect(tmp_path / "w").load(path, dry_run=True)[0].overview.headline == headline
