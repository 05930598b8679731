"""Files that overlap: adding, replacing, and the stop between the two."""

import shlex
import shutil
from pathlib import Path

import pytest

import firstyear
from firstyear import FirstyearError, InputError
from firstyear.jobs.running import run_job
from tests.helpers import keyed, one, rows, run, snapshot, warehouse_of, write

PARTS = Path(__file__).parents[1] / "cases/figures/parts"
YEARS = """
    select place, period, infant_deaths from rates.counts
    where sex = 'total' and length(period) = 4 and infant_deaths is not null
"""
EVERY_YEAR_600 = {("North", year): 600 for year in ("2019", "2020", "2021")}


def deaths(place, year, per_month, months=range(1, 13)):
    """Records of deaths on the day of birth, spread over each month."""
    days = [
        f"{year}-{month:02d}-{1 + 27 * n // max(per_month - 1, 1):02d}" for month in months for n in range(per_month)
    ]
    return "".join(f"{place},{day},{day},0\n" for day in days)


def records(path, *lines):
    return write(path, "place,birth_date,death_date,age_days\n" + "".join(lines))


@pytest.fixture(scope="module")
def two_years_original(tmp_path_factory):
    warehouse = firstyear.connect(tmp_path_factory.mktemp("parts"))
    warehouse.load(
        (PARTS / name for name in ("births.csv", "registered_2019.csv", "registered_2020.csv")), source="reg"
    )
    return warehouse


@pytest.fixture
def two_years(two_years_original, tmp_path):
    return firstyear.connect(shutil.copytree(two_years_original.folder, tmp_path / "a warehouse"))


def test_next_years_records_stop_and_the_printed_commands_work(two_years):
    before = snapshot(two_years.folder)
    stopped = run("load", PARTS / "registered_2021.csv", "--source", "reg", "-w", two_years.folder)
    assert stopped.exit_code == 2
    assert "North, 2020-12: 35 deaths before, 7 after" in stopped.stderr
    assert snapshot(two_years.folder) == before

    add, replace = (shlex.split(line)[1:] for line in stopped.stderr.splitlines() if line.startswith("firstyear load"))
    assert run(*replace).exit_code == 0
    assert keyed(two_years, YEARS)["North", "2020"] == 565
    assert run(*add).exit_code == 0  # The same file, now taken the other way.
    assert keyed(two_years, YEARS) == EVERY_YEAR_600
    rate = "select rate from rates.conventional where sex = 'total' and period = '2020' and indicator = 'imr'"
    assert one(two_years, rate) == pytest.approx(10)


def test_a_file_counts_once_however_often_it_is_added_and_unload_undoes_it(two_years):
    late, earlier = PARTS / "registered_2021.csv", PARTS / "registered_2020.csv"
    statuses = [result.status for result in two_years.load(earlier, late, source="reg", add=True)]
    assert statuses == ["unchanged", "loaded"]
    for options in ({"add": True}, {}):
        assert [result.status for result in two_years.load(late, source="reg", **options)] == ["unchanged"]
    two_years.load(late, source="reg", add=True, date_order="ymd")
    assert keyed(two_years, YEARS) == EVERY_YEAR_600
    assert rows(two_years, "from core.deaths group by all having count(*) > 1") == []
    two_years.unload(late.name)
    assert keyed(two_years, YEARS) == {("North", "2019"): 600, ("North", "2020"): 593}


def test_two_offices_register_each_others_residents(tmp_path):
    warehouse = firstyear.connect(tmp_path)
    warehouse.load(PARTS / "births2.csv", PARTS / "office_north.csv", source="reg")
    with pytest.raises(InputError, match="far fewer"):
        warehouse.load(PARTS / "office_south.csv", source="reg")
    warehouse.load(PARTS / "office_south.csv", source="reg", add=True)
    assert keyed(warehouse, YEARS) == {("North", "2020"): 600, ("South", "2020"): 600}


def test_records_that_their_own_file_sets_aside_count_once_added_in_either_order(tmp_path):
    first = records(tmp_path / "2020.csv", deaths("Arden", 2020, 50))
    second = records(tmp_path / "2021.csv", deaths("Arden", 2020, 1, [9, 11, 12]), deaths("Arden", 2021, 50))
    ways = {
        "in turn": [(first, {}), (second, {"add": True})],
        "backwards": [(second, {}), (first, {"add": True})],
        "on second thoughts": [(first, {}), (second, {}), (second, {"add": True})],
        "not added": [(first, {}), (second, {})],
    }
    loads = [(path, {"source": way, **options}) for way, steps in ways.items() for path, options in steps]
    warehouse = warehouse_of(tmp_path, *loads)
    found = keyed(warehouse, "select source, infant_deaths from rates.counts where period = '2020'")
    assert found == {"in turn": 603, "backwards": 603, "on second thoughts": 603, "not added": 600}
    assert "--add" in one(
        warehouse, "select message from quality.findings where source = 'not added' and rule = ?", "outside_coverage"
    )


def test_late_registered_births_are_added_to_records_and_to_a_yearly_table(tmp_path):
    def births(name, *months):
        lines = (f"Arden,{month}-{1 + n % 28:02d},{'mf'[n % 2]}\n" for month, count in months for n in range(count))
        return write(tmp_path / name, "place,birth_date,sex\n" + "".join(lines))

    first = births("2020.csv", *((f"2020-{month:02d}", 100) for month in range(1, 13)))
    second = births("2021.csv", ("2020-10", 3), ("2020-12", 56), *((f"2021-{month:02d}", 90) for month in range(1, 13)))
    table = write(tmp_path / "table.csv", "place,year,births\nArden,2020,1200")
    loads = [
        (path, {"source": name, "add": path == second})
        for name, base in (("records", first), ("table", table))
        for path in (base, second)
    ]
    query = "select source, period, births from rates.counts where sex = 'total' and length(period) = 4"
    assert keyed(warehouse_of(tmp_path, *loads), query) == {
        (source, year): count for source in ("records", "table") for year, count in (("2020", 1259), ("2021", 1080))
    }


def test_a_small_register_stops_too_and_an_ordinary_revision_does_not(tmp_path):
    warehouse = firstyear.connect(tmp_path / "warehouse")
    warehouse.load(records(tmp_path / "a.csv", deaths("Arden", 2020, 5)), source="reg")
    with pytest.raises(InputError, match="5 deaths before, 3 after"):
        late = records(tmp_path / "b.csv", deaths("Arden", 2020, 3, [12]), deaths("Arden", 2021, 5))
        warehouse.load(late, source="reg")
    warehouse.load(
        records(tmp_path / "c.csv", deaths("Arden", 2020, 5, range(2, 13)), deaths("Arden", 2020, 2, [1])), source="reg"
    )
    assert keyed(warehouse, YEARS) == {("Arden", "2020"): 57}
    assert "from 5 to 2" in one(warehouse, "select message from quality.findings where rule = 'revised_counts'")


@pytest.mark.parametrize(
    "later",
    [
        "place,year,neonatal,postneonatal\nArden,2001,6,4",
        "place,year,sex,deaths\nArden,2001,male,6\nArden,2001,female,4",
        "place,year,births\nArden,2001,900",
        "place,birth_date,death_date,age_days\n" + deaths("Arden", 2001, 1),
    ],
)
def test_far_fewer_stop_the_load_in_whatever_shape_they_come(small, tmp_path, later):
    with pytest.raises(InputError, match=r"far fewer(.|\n)*--add\n.*--replace"):
        small.load(write(tmp_path / "later.csv", later), source="town")


def test_a_revised_copy_of_an_added_file_stands_instead_of_it(small, tmp_path):
    late = "place,year,neonatal,postneonatal\nArden,2001,{},1"
    small.load(write(tmp_path / "late.csv", late.format(4)), source="town", add=True)
    small.load(write(tmp_path / "late.csv", late.format(6)), source="town")
    assert keyed(small, YEARS)["Arden", "2001"] == 108 + 7
    small.unload(ids=[3])
    assert keyed(small, YEARS)["Arden", "2001"] == 108 + 5


def test_the_same_events_in_another_file_are_warned_of(two_years, tmp_path):
    copy = tmp_path / "saved again.csv"
    copy.write_text((PARTS / "registered_2020.csv").read_text().replace(",", ";"))
    two_years.load(copy, source="reg", add=True)
    assert one(two_years, "select severity from quality.findings where rule = 'added_twice'") == "warning"


def test_what_cannot_be_added_is_refused(small, two_years, tmp_path):
    with pytest.raises(InputError, match="cannot be added"):
        small.load(records(tmp_path / "r.csv", deaths("Arden", 2001, 1)), source="town", add=True)
    with pytest.raises(InputError, match="cannot be added"):
        two_years.load(write(tmp_path / "t.csv", "place,year,deaths\nNorth,2020,5"), source="reg", add=True)
    small.load(write(tmp_path / "t.csv", "place,year,neonatal\nArden,2005,50"), source="town")
    with pytest.raises(InputError, match="cannot be added"):
        small.load(write(tmp_path / "t.csv", "place,year,deaths\nArden,2005,5"), source="town", add=True)
    with pytest.raises(FirstyearError, match="either --add or --replace"):
        small.load(tmp_path / "t.csv", add=True, replace=True)


def test_a_job_adds_each_delivery_once_and_takes_one_that_is_revised_in_place(tmp_path):
    job = write(
        tmp_path / "job.toml", '[[load]]\nfiles = "in/*.csv"\nsource = "reg"\nadd = true\n[report]\nnames = "quality"'
    )
    (tmp_path / "in").mkdir()
    for years in (("2019", "2020"), ("2021",)):
        for year in years:
            shutil.copyfile(PARTS / f"registered_{year}.csv", tmp_path / f"in/{year}.csv")
        assert run_job(job).exit_code == 0
    warehouse = firstyear.connect(tmp_path / "firstyear-data")
    assert keyed(warehouse, YEARS) == EVERY_YEAR_600
    with (tmp_path / "in/2020.csv").open("a") as file:
        file.write("North,male,2020-05-01,2020-05-02\n")
    assert run_job(job).exit_code == 0
    assert keyed(warehouse, YEARS) == EVERY_YEAR_600 | {("North", "2020"): 601}
