import json
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from python_calamine import CalamineWorkbook

import firstyear
from firstyear.cli import manual
from firstyear.console import progress
from tests.helpers import SMALL, run, write

QUERY = "select period, rate, flag, period_start from rates.conventional where indicator = 'imr' order by period"
DOCS = Path(__file__).parents[2] / "docs"


def test_load_says_what_it_understood_on_standard_error(tmp_path, monkeypatch):
    monkeypatch.setenv("FIRSTYEAR_WAREHOUSE", str(tmp_path / "from the environment"))
    path = write(tmp_path / "town.csv", "year,births,neonatal,postneonatal,under 1 year,remarks\n2000,1000,5,5,20,fine")
    result = run("load", path, "--place", "Arden", "--verbose")
    assert (result.exit_code, result.stdout) == (0, "")
    assert all(text in result.stderr for text in ("'births': births", "remarks", "Kept 1 row", "its parts sum to 10"))
    assert "Arden" in run("status").stdout


def test_a_dry_run_writes_nothing(tmp_path):
    result = run("load", write(tmp_path / "town.csv", SMALL), "--dry-run", "-w", tmp_path / "warehouse")
    assert "Kept 2 rows" in result.stdout
    assert not (tmp_path / "warehouse").exists()


def test_every_output_format(small, tmp_path):
    def sql(*options):
        return run("sql", QUERY, "-w", small.folder, *options).stdout

    assert sql().splitlines()[2].split() == ["2000", "10", "2000-01-01"]
    assert sql("--format", "csv") == "period,rate,flag,period_start\n2000,10.0,,2000-01-01\n2001,9.0,,2001-01-01\n"
    assert json.loads(sql("--format", "json"))[1] == {
        "period": "2001",
        "rate": 9,
        "flag": None,
        "period_start": "2001-01-01",
    }
    assert sql("-o", tmp_path / "out.parquet") == sql("--format", "xlsx", "-o", tmp_path / "out.xlsx") == ""
    assert pq.read_table(tmp_path / "out.parquet")["rate"].to_pylist() == [10, 9]
    assert CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()[1][:2] == ["2000", 10]


def test_python_gives_a_frame_or_arrow(small):
    with firstyear.connect(small.folder) as warehouse:
        assert warehouse.sql(QUERY).rate.tolist() == warehouse.sql(QUERY, arrow=True)["rate"].to_pylist() == [10, 9]


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["sql", "select * from rates.estimate"], "firstyear describe"),
        (["sql", "selec 1"], "rror"),
        (["sql", "select place::integer from core.places"], "Arden"),
        (["sql", " "], "empty"),
        (["sql", "select 1", "--format", "xlsx"], "-o FILE"),
        (["sql", "select 1", "--memory", "lots"], "2GB"),
        (["load", "nowhere.csv"], "Check the path"),
        (["rebuild", "--engine", "sparkle"], "spark:MASTER"),
        (["report", "mehtods"], "methods, sources"),
        (["report", "--place", "Ardn"], "Arden"),
        (["describe", "rates.estimate"], "Did you mean rates.estimates"),
        (["unload"], "firstyear status"),
        (["set", "previous_share", "33"], "from 0 to 1"),
        (["panel", "mine", "--source", "town", "--years", "long ago"], "1921-1927"),
    ],
)
def test_bad_input_is_exit_2_with_a_remedy(small, arguments, remedy):
    result = run(*arguments, "-w", small.folder)
    assert (result.exit_code, result.stdout) == (2, "")
    assert remedy in result.stderr


def test_no_warehouse_is_made_by_a_query(tmp_path):
    assert "firstyear load FILE" in run("sql", "select 1", "-w", tmp_path / "none").stderr
    assert not (tmp_path / "none").exists()


def test_the_demo_leaves_a_users_warehouse_alone(small):
    assert "a warehouse of your own" in run("demo", small.folder).stderr


def test_describe_gives_columns_and_lineage(small):
    assert "rates.estimates" in run("describe", "-w", small.folder).stdout
    described = run("describe", "weighted_births", "-w", small.folder).stdout
    assert all(text in described for text in ("a times the previous year's births", "rates.counts", "core.births"))


def test_memory_and_threads_are_capped(small):
    query = "select current_setting('threads') as threads, current_setting('memory_limit') as memory"
    assert run(
        "sql", query, "-w", small.folder, "--threads", 1, "--memory", "200MiB", "--format", "csv"
    ).stdout.endswith("1,200.0 MiB\n")


def test_a_query_imports_no_heavy_library(small):
    code = "import sys; from firstyear.cli import cli; cli(sys.argv[1:], standalone_mode=False); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code, "sql", QUERY, "-w", small.folder], capture_output=True, text=True, check=True
    )
    assert not {"pandas", "numpy", "pyarrow", "sqlglot", "rich"} & set(done.stdout.split())


@pytest.mark.parametrize("terminal", [True, False])
def test_a_progress_bar_appears_on_a_terminal_alone(monkeypatch, capsys, terminal):
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    with progress.progress_bar("Loading") as update:
        update("a file", 1, 2)
        subprocess.run([sys.executable, "-c", "pass"], check=True)
    assert ("Loading" in capsys.readouterr().err) == terminal


def test_the_generated_docs_are_current(small):
    with small.reading() as connection:
        pages = manual.pages(connection)
    for name, text in pages.items():
        assert (DOCS / name).read_text(encoding="utf-8") == text, f"run `make docs`: {name} is stale"
