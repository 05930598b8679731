import subprocess
import sys

import pycountry
import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders.places import canonical, resolve
from firstyear.loaders.places.gazetteer import by_code
from firstyear.loaders.reading import Finding, Reading
from firstyear.warehouse.schema import from_rows


def resolved(*names, hints=(), periods=None):
    rows = [{"place": n, "period": p, "births": 1} for n, p in zip(names, periods or ["2015"] * 99, strict=False)]
    reading = Reading("test", {"births": from_rows("births", rows)})
    if hints:
        reading.tables["place_names"] = from_rows("place_names", [{"name_in_file": h["place"], **h} for h in hints])
    resolve(reading)
    return reading


def places(*names, **kwargs):
    return resolved(*names, **kwargs).tables["births"]["place"].to_pylist()


def described(name, **hint):
    (row,) = resolved(name, hints=[{"place": name, **hint}] if hint else ()).tables["place_names"].to_pylist()
    return row["place"], row["iso_code"], row["region"], row["kind"]


@pytest.mark.parametrize("name", ["USA", "US", "U.S.A.", "united states of america", "The United States"])
def test_spellings_of_a_country_meet(name):
    assert described(name) == ("United States", "USA", "Northern America", "country")
    assert canonical(name) == "United States"


@pytest.mark.parametrize("name", ["Region 1", "Northern Niger", "Jersey City", "NA", "Pan", "القاهرة", "?", "250110"])
def test_an_unknown_name_is_kept_as_written(name):
    assert described(name) == (name, None, None, "unmatched")


@pytest.mark.parametrize("name", ["England & Wales", "ENGLAND AND WALES", "United Kingdom, England and Wales"])
def test_england_and_wales_is_not_the_united_kingdom(name):
    assert described(name) == ("England and Wales", "GB-EAW", "United Kingdom", "subnational")


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("Georgia|Armenia", "Georgia|Armenia"),
        ("Georgia|USA", "Georgia|United States"),
        ("Georgia|Texas", "Georgia (US state)|Texas"),
        ("Georgia|New Jersey|US|Total", "Georgia (US state)|New Jersey|United States|Total"),
        ("Georgia|Texas|France|Japan", "Georgia|Texas|France|Japan"),
        ("CA|GA|NY", "California|Georgia (US state)|New York"),
        ("CA|GA|PA", "CA|GA|PA"),
        ("SP|PA|RJ", "São Paulo|Pará|Rio de Janeiro"),
        ("ZH|BE|LU|GE|FR", "ZH|BE|LU|GE|FR"),
        ("NSW|VIC|SA|WA", "NSW|VIC|SA|WA"),
        ("DE|FR|NA", "Germany|France|Namibia"),
        ("France|Spain|NA", "France|Spain|NA"),
        ("DEU|CIV", "Germany|Côte d'Ivoire"),
        ("PER|Leeds|York", "PER|Leeds|York"),
    ],
)
def test_a_name_is_read_in_the_company_of_the_others(names, expected):
    assert places(*names.split("|")) == expected.split("|")


def test_a_column_of_states_settles_their_codes():
    names = ["CA", "GA", "PA", "United States", "Total"]
    found = resolved(*names, hints=[{"place": name, "kind": "subnational"} for name in names]).tables["place_names"]
    assert found["iso_code"].to_pylist() == ["US-CA", "US-GA", "US-PA", "USA", None]
    assert found["kind"].to_pylist()[-2:] == ["country", "aggregate"]


def test_what_a_loader_knows_decides():
    assert described("Georgia", iso_code="US-GA") == ("Georgia (US state)", "US-GA", "United States", "subnational")
    assert described("Georgia", region="USA")[:3] == ("Georgia (US state)", "US-GA", "United States")
    assert described("Lebanon", region="Ohio") == ("Lebanon (Ohio)", None, "Ohio", "subnational")
    assert described("Washington", region="Utah")[0] == "Washington (Utah)"
    assert described("Georgia (Asia)", region="Asia")[:2] == ("Georgia", "GEO")
    assert described("Georgia (United States)", region="United States")[:2] == ("Georgia (US state)", "US-GA")
    assert described("Luxembourg", kind="subnational", region="Wallonia")[0] == "Luxembourg (Wallonia)"
    assert described("Micronesia", kind="aggregate")[3] == "aggregate"
    assert described("Kenya", region="East and South Africa")[1:3] == ("KEN", "East and South Africa")
    assert described("Puerto Rico", iso_code="US-PR")[:2] == ("Puerto Rico", "PRI")


@pytest.mark.parametrize("name", ["World", "EU27", "Total", "Low income", "Sub-Saharan Africa", "Western Europe"])
def test_aggregates_are_marked(name):
    assert described(name) == (name, None, None, "aggregate")


@pytest.mark.parametrize("name", ["250110", "250110 Areia", "250110 AREIA", "2501104"])
def test_a_municipality_is_named_by_its_code(name):
    assert described(name, kind="subnational", region="BR-PB") == ("Areia (2501104)", None, "Paraíba", "subnational")
    assert canonical(name) == "Areia (2501104)"


def test_two_spellings_merge_only_where_no_cell_collides():
    assert places("USA", "US", periods=["2014", "2015"]) == ["United States", "United States"]
    reading = resolved("USA", "United States")
    assert reading.tables["births"]["place"].to_pylist() == ["USA", "United States"]
    assert [finding.rule for finding in reading.findings] == ["place_named_twice"]


def test_findings_and_coverage_are_renamed():
    coverage = from_rows("coverage", [{"place": "BRA"}, {"region": "BR-PB"}])
    reading = Reading("test", {"coverage": coverage}, findings=[Finding("rule", "note", "text", place="BRA")])
    resolve(reading)
    assert reading.tables["coverage"].select(["place", "region"]).to_pydict() == {
        "place": ["Brazil", None],
        "region": [None, "Paraíba"],
    }
    assert reading.findings[0].place == "Brazil"


def test_every_iso_place_has_a_name_of_its_own():
    countries = [canonical(country.name) for country in pycountry.countries]
    assert countries == [canonical(country.alpha_3) for country in pycountry.countries]
    found = {by_code(code) for code in [c.alpha_3 for c in pycountry.countries]}
    found |= {by_code(part.code) for part in pycountry.subdivisions}
    assert len({place.name for place in found}) == len(found)


NAMES = ["US", "USA", "United States", "Georgia", "GA", "Georgia (US state)", "GEO", "Texas", "TX", "UK", "NA", "x"]


@given(st.lists(st.sampled_from(NAMES) | st.text(min_size=1, max_size=4), min_size=1, max_size=8, unique=True))
def test_names_with_the_same_cell_stay_apart(names):
    assert len(set(places(*names))) == len(names)


def test_pandas_is_not_imported():
    code = "import sys, firstyear.loaders.places as p; p.canonical('Texas'); sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
