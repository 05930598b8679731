"""Real downloads, against the figures that their publishers print."""

import pytest

from firstyear.loaders import registry


def found(readings, table, **keys):
    """By source, the figure of the one cell with these keys."""
    keys = {"sex": "total", "subgroup": "all", "cause": "all", "month_unknown": False} | keys
    value = keys.pop("value", table.removeprefix("published_").replace("rates", "rate"))
    return {
        reading.source: row[value]
        for reading in readings
        for row in (reading.tables[table].to_pylist() if table in reading.tables else ())
        if all(row.get(key, wanted) == wanted for key, wanted in keys.items())
    }


INFANT, NEONATAL = ({"age_from_days": 0, "age_to_days": end} for end in (365, 28))
JOHOR, UK = {"place": "Johor", "period": "2001"}, {"place": "United Kingdom", "period": "2016"}


@pytest.mark.parametrize(
    ("name", "table", "keys", "figure"),
    [
        ("offices/13100415*", "births", {"place": "Canada", "period": "1991-01"}, 32_213),
        ("offices/indicator_3*", "deaths", {"period": "2015", **NEONATAL}, 1353),
        ("offices/who_gho*", "published_rates", {"place": "San Marino", "period": "2023", "value": "rate_high"}, 2.94),
        ("offices/Infant_Mort*", "deaths", {"period": "2007", "subgroup": "Black Non-Hispanic", **NEONATAL}, 177),
        ("offices/2019mort*", "published_rates", {"place": "Alabama", "period": "2019"}, 7.89),
        ("offices/NCHS*", "published_rates", {"place": "United States", "period": "1915", "subgroup": "Black"}, 195.2),
        ("offices/death_infant*", "deaths", JOHOR | INFANT, 471),
        ("offices/death_neonatal*", "published_rates", JOHOR | {"indicator": "nmr"}, 4.6),
        ("offices/death_perinatal*", "stillbirths", JOHOR | {"value": "perinatal_deaths"}, 366),
        ("offices/stillbirth*", "published_rates", JOHOR | {"indicator": "stillbirth"}, 2.6),
        ("offices/Number_and*", "deaths", {"place": "Johor", "period": "2010"}, 396),
        ("offices/12612*", "births", {"place": "Germany", "period": "1950-01"}, 95_836),
        ("offices/23211*", "deaths", {"period": "2016", "sex": "male"}, 1494),
        ("offices/BE0101D9*", "deaths", {"place": "01 Stockholm county", "period": "1968"}, 262),
        ("offices/NumberBirths*", "births", {"period": "1990-1995", "subgroup": "15-19"}, 4_383_000),
        ("ons/cim2021*", "deaths", {"place": "England and Wales", "period": "2021", **NEONATAL}, 1715),
        ("ons/births_2016*", "births", UK, 774_835),
        ("ons/deaths_2016*", "deaths", UK | INFANT, 3004),
    ],
)
def test_with_no_options(data, name, table, keys, figure):
    assert next(iter(found(registry.read(data.glob(name)), table, **keys).values())) == figure


def test_the_ons_workbook_loads_whole(data):
    readings = list(registry.read([data / "ons/cmstables2013correction.xls"], registry.Options(source="ons")))
    said = " ".join(line for reading in readings for line in reading.assumed if line.startswith("From"))
    assert all(f"'Table {number}'" in said for number in (1, 3, 6, 10, 16, 17))
    whole = {"place": "England and Wales", "period": "2013"}
    assert found(readings, "deaths", **whole, **INFANT).items() >= {("ons", 2686), ("ons: linked", 2638)}
    assert found(readings, "stillbirths", **whole, value="definition")["ons"] == "24 weeks"
    light = found(readings, "published_rates", **whole, subgroup="Birthweight (grams): <1500", indicator="imr")
    assert light == {"ons: linked": 164}
    assert 82.8 in found(readings, "published_rates", period="1921", indicator="imr").values()
    assert found(readings, "births", place="London") == {"ons: Table 3": 128_332}
