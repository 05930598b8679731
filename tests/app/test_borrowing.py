"""`firstyear borrow`: one source's births for another's deaths."""

import shlex
import shutil

import pytest

import firstyear
from firstyear.warehouse.errors import FirstyearError
from tests.helpers import keyed, one, rows, run, warehouse_of, write

BIRTHS = "place,year,births\nArden,2000,{}\nArden,2001,3000\nBrill,2000,8\nCrewe,2000,700"
RATES = """
    select place, period, rate from rates.conventional
    where source = 'deaths' and indicator = 'imr' and flag = 'births borrowed from the office''s'
"""


@pytest.fixture(scope="module")
def unjoined(tmp_path_factory):
    return warehouse_of(
        tmp_path_factory.mktemp("unjoined"),
        deaths="place,year,births,deaths\nArden,2000,,20\nArden,2001,2000,30\nBrill,2000,,0",
        elsewhere="place,year,births\nArden,1990,900",
        **{"the office's": BIRTHS.format(4000)},
    )


@pytest.fixture(scope="module")
def joined(unjoined, tmp_path_factory):
    """After the command that the finding gives."""
    folder = shutil.copytree(unjoined.folder, tmp_path_factory.mktemp("joined") / "warehouse")
    message = one(unjoined, "select message from quality.findings where rule = 'no_rate' and place = 'Arden'")
    result = run(*shlex.split(message.partition("firstyear ")[2]), "-w", folder)
    assert "deaths takes its births from the office's" in result.output
    return firstyear.connect(folder)


def test_only_the_births_that_are_lacking_are_borrowed(joined):
    assert keyed(joined, RATES) == {("Arden", "2000"): 5, ("Brill", "2000"): 0}
    own = "select rate, flag from rates.conventional where source = 'deaths' and period = '2001'"
    assert one(joined, own) == (15, None)


def test_status_names_the_lender(joined):
    assert "deaths takes its births from the office's" in run("status", "-w", joined.folder).output


@pytest.mark.parametrize("relation", ["core.births", "bi.fact_births", "bi.fact_infant_mortality"])
def test_no_birth_counts_twice(unjoined, joined, relation):
    assert one(joined, f"select sum(births) from {relation}") == one(unjoined, f"select sum(births) from {relation}")


def test_births_that_are_withheld_in_the_lender_are_in_the_borrower(joined):
    assert rows(joined, "select births from rates.counts where place = 'Brill'", suppress=10) == [(None,), (None,)]


def test_it_follows_the_lender_survives_a_lost_manifest_and_is_undone(joined, tmp_path):
    warehouse = firstyear.connect(shutil.copytree(joined.folder, tmp_path / "warehouse"))
    warehouse.load(write(tmp_path / "revised.csv", BIRTHS.format(5000)), source="the office's")
    assert keyed(warehouse, RATES)["Arden", "2000"] == 4
    warehouse.load(write(tmp_path / "more.csv", "place,year,deaths\nCrewe,2000,14"), source="deaths")
    assert keyed(warehouse, RATES)["Crewe", "2000"] == 20
    warehouse.store.manifest_path.unlink()
    warehouse.recover()
    assert len(keyed(warehouse, RATES)) == 3
    warehouse.borrow("deaths", None)
    assert keyed(warehouse, RATES) == {}


@pytest.mark.parametrize(
    ("source", "lender", "message"),
    [
        ("deaths", "nowhere", "There is no source 'nowhere'"),
        ("deaths", "deaths", "its own births"),
        ("elsewhere", "deaths", "elsewhere has no deaths"),
        ("deaths", "elsewhere", "needs Arden and 1 more in 2000, and elsewhere has Arden in 1990"),
        ("deaths", None, "borrows no births"),
    ],
)
def test_a_borrowing_that_could_give_no_rate_is_refused(unjoined, source, lender, message):
    with pytest.raises(FirstyearError, match=message):
        unjoined.borrow(source, lender)


def test_nchs_deaths_over_wonder_births(data, tmp_path):
    files = (data / "nchs/linkco2015usnum.zip", {}), (data / "wonder/imr by year by race, 2007-2016.txt", {})
    warehouse = warehouse_of(tmp_path, *files)
    finding = "select message from quality.findings where source = 'nchs' and period = '2015'"
    assert one(warehouse, finding).endswith("firstyear borrow nchs --births-from wonder")
    warehouse.borrow("nchs", "wonder")
    query = "select rate from rates.cohort where source = 'nchs' and sex = 'total' and indicator = 'imr'"
    assert one(warehouse, query) == pytest.approx(5.897, abs=0.0005)
