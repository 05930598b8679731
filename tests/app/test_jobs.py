import os

import psycopg
import pytest

import firstyear
from tests.helpers import SMALL, read_csv, rows, run, snapshot, write

JOB = """
warehouse = "store"

[[load]]
files = ["incoming/*.csv"]
source = "town"

[report]
output = "site"
"""


@pytest.fixture
def job(tmp_path):
    write(tmp_path / "incoming/2001.csv", SMALL)
    return write(tmp_path / "job.toml", JOB)


def runs(job):
    return rows(
        firstyear.connect(job.parent / "store"),
        "select status, exit_code, loads, revisions from jobs.runs order by run_id",
    )


def test_a_job_loads_what_changed_and_lists_the_revisions(job, tmp_path):
    assert run("run", job).exit_code == 0
    write(tmp_path / "site/ours.txt", "not firstyear's")
    times = {
        path: path.stat().st_mtime_ns for path in (tmp_path / "site/index.html", tmp_path / "store/warehouse.duckdb")
    }
    os.utime(tmp_path / "incoming/2001.csv")
    assert "Nothing has changed" in run("run", job).stderr
    assert times == {path: path.stat().st_mtime_ns for path in times}

    write(
        tmp_path / "incoming/2002.csv",
        "place,year,births,neonatal,postneonatal\nArden,2001,12000,66,54\nArden,2002,9000,50,30",
    )
    assert "Arden, total, all, 2001, imr, conventional: 9.000 > 10.000" in run("run", job).stderr
    front = " ".join((tmp_path / "site/index.html").read_text(encoding="utf-8").split())
    assert "New: the infant mortality rate of Arden (town) for 2002 is 8.9." in front  # 80 / 9,000
    assert (tmp_path / "site/places/arden.html").exists()
    revised = read_csv(next((tmp_path / "site/tables").glob("revisions-*.csv")))
    assert {(row["period"], row["indicator"]) for row in revised} == {("2001", "imr"), ("2001", "pnmr")}
    assert runs(job) == [("done", 0, 1, 0), ("unchanged", 0, 0, 0), ("done", 0, 1, 4)]
    assert len(rows(firstyear.connect(tmp_path / "store"), "from jobs.revisions where run_id = 3")) == 4
    assert (tmp_path / "site/ours.txt").exists()


def test_the_last_good_reports_outlast_a_failure_and_a_grave_finding(job, tmp_path):
    run("run", job)
    good = snapshot(tmp_path / "site")
    write(tmp_path / "incoming/2002.csv", "place,year,births,deaths\nArden,2002,9000,-1")
    assert "2002.csv, row 2" in run("run", job).stderr
    write(tmp_path / "incoming/2002.csv", "place,year,births,deaths\nArden,2002,90,9000")
    assert [run("run", job).exit_code for _ in range(2)] == [1, 1]
    assert snapshot(tmp_path / "site") == good
    job.write_text(JOB + '[check]\nfail_on = "never"')
    write(tmp_path / "store/templates/mine.html.j2", "{{ nothing }}")
    assert "templates/mine.html.j2, line 1" in run("run", job).stderr
    assert snapshot(tmp_path / "site") != good
    assert [row[:2] for row in runs(job)] == [("done", 0), ("failed", 2), ("stopped", 1), ("stopped", 1), ("done", 3)]


def test_a_swap_that_fails_leaves_the_old_folder_whole(job, tmp_path, monkeypatch):
    run("run", job)
    good, rename = snapshot(tmp_path / "site"), type(tmp_path).rename

    def failing(path, target):
        if path.name.endswith(".new"):
            raise OSError("the disk went away")
        return rename(path, target)

    monkeypatch.setattr(type(tmp_path), "rename", failing)
    write(tmp_path / "incoming/2001.csv", SMALL.replace("66", "77"))
    assert run("run", job).exit_code == 2
    assert snapshot(tmp_path / "site") == good
    monkeypatch.undo()
    assert "Revised 4" in run("run", job).stderr


def test_turning_suppression_on_does_not_list_what_it_withholds(job, tmp_path):
    write(tmp_path / "incoming/2001.csv", "place,year,births,deaths\nArden,2001,1000,3\nBrill,2001,1000,30")
    run("run", job)
    job.write_text(f"suppress = 10\n{JOB}")
    assert run("run", job).exit_code == 0
    assert not any(b"Arden,total" in content for content in snapshot(tmp_path / "site").values())


def test_the_parts_of_an_extract_stay_added_up_when_one_changes(job, tmp_path):
    def part(name, day, count):
        records = [f"Arden,2001-{month:02d}-{day},2001-{month:02d}-{day + 2}" for month in range(1, 13)] * count
        write(tmp_path / f"incoming/deaths-{name}.csv", "\n".join(["place,birth_date,death_date", *records]))

    (tmp_path / "incoming/2001.csv").unlink()
    part(1, 10, 1)
    part(2, 20, 1)
    run("run", job)
    part(2, 20, 2)
    run("run", job)
    assert rows(firstyear.connect(tmp_path / "store"), "select sum(deaths) from core.deaths") == [(36,)]


def test_a_job_publishes_and_records_no_password(job, tmp_path, postgres, monkeypatch):
    monkeypatch.setenv("TARGET", postgres + ("" if ":" in postgres.rpartition("@")[0][13:] else "?password=hunter2"))
    job.write_text(JOB + '[publish]\nurl = "${TARGET}"')
    result = run("run", job)
    with psycopg.connect(postgres) as connection:
        assert connection.execute("select sum(deaths) from bi.fact_deaths").fetchone() == (208,)
    password = psycopg.conninfo.conninfo_to_dict(os.environ["TARGET"])["password"]
    assert not any(password.encode() in content for content in (*snapshot(tmp_path).values(), result.output.encode()))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("warehose = 'x'", "has no key 'warehose'"),
        ("[[load]]\nfiles = 'a.csv'\nsorce = 'x'", "no load option 'sorce'"),
        ("[[load]]\nfiles = 'a.csv'", "a.csv is not there"),
        ("[[load]]\nfiles = 'unmounted/*.csv'", "unmounted is not there"),
        ("[check]\nfail_on = 'sometimes'", "error, warning, never"),
        ("[report]\noutput = '.'", "a folder of their own"),
        ("[publish]\nurl = '${NOT_SET_ANYWHERE}'", "not set in the environment"),
        ("warehouse = ", "not valid TOML"),
    ],
)
def test_a_bad_job_file_is_refused(tmp_path, text, message):
    result = run("run", write(tmp_path / "job.toml", text))
    assert result.exit_code == 2
    assert message in result.stderr
