import zipfile

import pytest

from firstyear.loaders import registry
from firstyear.warehouse.errors import InputError

IGME_ROWS = """\
Kenya|Infant mortality rate|Total|Total|UN IGME estimate||2010-06|40.5|Normal value||2010.5|1|38|43.1
Kenya|Infant mortality rate|Total|Lowest|UN IGME estimate||2010-06|50.5|Normal value||2010.5|1|45|56
Kenya|Infant deaths|Total|Total|UN IGME estimate||2010-06|60000|Normal value||2010.5|1|55000|65000
Kenya|Infant mortality rate|Total|Total|A yearbook (VR)||2010-07|21.5|Excluded from IGME|VR|2010.5|1||
Kenya|Infant mortality rate|Total|Total|Ministry (VR)||2010-07|30.25|Included in IGME|VR|2010.5|1||
Kenya|Infant mortality rate|Total|Total|Survey 2012||2010-02|42.5|Included in IGME|DHS|2010.1|5||
Kenya|Infant mortality rate|Total|Total|Survey 2012||2010-11|41.5|Included in IGME|DHS|2010.9|5||
Sub-Saharan Africa|Neonatal mortality rate|Total|Total|UN IGME estimate|SDG|2010-06|31.5|Normal value||2010.5|1||
Sub-Saharan Africa|Neonatal mortality rate|Total|Total|UN IGME estimate|UNICEF|2010-06|32.5|Normal value||2010.5|1||
"""
IGME = (
    "Geographic area,Indicator,Sex,Wealth Quintile,Series Name,Regional group,TIME_PERIOD,OBS_VALUE,"
    "Observation Status,Series Category,REF_DATE,INTERVAL,LOWER_BOUND,UPPER_BOUND\n"
) + IGME_ROWS.replace("|", ",")
UNICEF = (
    "DATAFLOW,REF_AREA:Geographic area,INDICATOR:Indicator,SEX:Sex,TIME_PERIOD:Time period,OBS_VALUE:Observation Value,"
    "UNIT_MEASURE:Unit of measure,DATA_SOURCE:Data Source,LOWER_BOUND:Lower Bound,UPPER_BOUND:Upper Bound\n"
    "UNICEF:CME(1.0),GEO: Georgia,CME_MRY0: Infant mortality rate,F: Female,2010,12.25,D_PER_1000_B,UN_IGME,11.5,13.5\n"
    "UNICEF:CME(1.0),GEO: Georgia,CME_MRY1T4: Child mortality,_T: Total,2010,2.5,D_PER_1000_1,UN_IGME,2.25,2.75\n"
    "UNICEF:CME(1.0),GEO: Georgia,CME_MRY0: Infant mortality rate,F: Female,2010,14.5,D_PER_1000_B,A survey,,\n"
)
WORLD_BANK = """"Data Source","World Development Indicators",

"Country Name","Country Code","Indicator Name","Indicator Code","2014","2015",
"Korea, Rep.","KOR","Mortality rate, infant, male (per 1,000 live births)","SP.DYN.IMRT.MA.IN","","7",
"Korea, Rep.","KOR","Population, total","SP.POP.TOTL","1000","1100",
"Small states","SST","Mortality rate, infant, male (per 1,000 live births)","SP.DYN.IMRT.MA.IN","20.125","19.5",
"""


def load(folder, content, encoding="utf-8"):
    (folder / "download.csv").write_text(content, encoding=encoding)
    return {reading.source: reading for reading in registry.read([folder / "download.csv"])}


def rates(reading, *keys):
    return [tuple(row[key] for key in keys) for row in reading.tables["published_rates"].to_pylist()]


@pytest.mark.parametrize(
    ("content", "encoding"), [(IGME, "utf-8"), (IGME.replace(",", ";").replace(".", ","), "utf-16")]
)
def test_igme_keeps_estimates_apart_from_inputs(tmp_path, content, encoding):
    found = load(tmp_path, content, encoding)
    assert list(found) == ["igme", "igme-registration", "igme-inputs"]
    assert rates(found["igme"], "place", "period", "subgroup", "rate", "rate_low", "flag") == [
        ("Kenya", "2010", "all", 40.5, 38, "90% uncertainty interval"),
        ("Kenya", "2010", "Wealth quintile: Lowest", 50.5, 45, "90% uncertainty interval"),
        ("Sub-Saharan Africa (SDG)", "2010", "all", 31.5, None, None),
        ("Sub-Saharan Africa (UNICEF)", "2010", "all", 32.5, None, None),
    ]
    assert rates(found["igme-registration"], "subgroup", "rate", "flag") == [("all", 30.25, "Ministry (VR)")]
    assert sorted(rates(found["igme-inputs"], "subgroup", "rate", "flag")) == [
        ("Series: A yearbook (VR)", 21.5, "excluded by UN IGME"),
        ("Series: Survey 2012 (2010.1)", 42.5, "covers 5 years around 2010.1"),
        ("Series: Survey 2012 (2010.9)", 41.5, "covers 5 years around 2010.9"),
    ]


def test_unicef(tmp_path):
    found = load(tmp_path, UNICEF)
    assert rates(found["unicef"], "place", "indicator", "sex", "rate", "rate_low", "rate_high") == [
        ("Georgia", "imr", "female", 12.25, 11.5, 13.5),
        ("Georgia", "cmr", "total", 2.5, 2.25, 2.75),
    ]
    assert rates(found["unicef-inputs"], "subgroup", "rate") == [("Series: A survey", 14.5)]
    with pytest.raises(InputError, match="not deaths per 1,000"):
        load(tmp_path, UNICEF.replace("D_PER_1000_B", "D_PER_100000"))


def test_world_bank_zip_with_its_companions(tmp_path):
    with zipfile.ZipFile(tmp_path / "api.zip", "w") as archive:
        archive.writestr("API.csv", WORLD_BANK)
        archive.writestr("countries.csv", '"Country Code","Region","IncomeGroup","TableName",\n"KOR","Asia","","K",\n')
        archive.writestr("indicator.csv", '"INDICATOR_CODE","INDICATOR_NAME","SOURCE_NOTE",\n"SP","Rate","A note",\n')
    (reading,) = registry.read([tmp_path / "api.zip"])
    assert reading.source == "worldbank"
    assert rates(reading, "place", "period", "sex", "rate", "rate_step") == [
        ("South Korea", "2015", "male", 7, 0.1),
        ("Small states", "2014", "male", 20.125, 0.001),
        ("Small states", "2015", "male", 19.5, 0.1),
    ]
    assert reading.tables["place_names"]["kind"].to_pylist() == ["country", "aggregate"]


def test_world_bank_databank(tmp_path):
    content = (
        "Series Name,Series Code,Country Name,Country Code,2014 [YR2014],2015 [YR2015]\n"
        "Neonatal,SH.DYN.NMRT,Peru,PER,..,8.5\n,,,,,\nData from database: World Development Indicators,,,,,\n"
    )
    assert rates(load(tmp_path, content)["worldbank"], "place", "period", "indicator", "rate") == [
        ("Peru", "2015", "nmr", 8.5)
    ]
    with pytest.raises(InputError, match="no neonatal, infant"):
        load(tmp_path, content.replace("SH.DYN.NMRT", "SP.POP.TOTL"))


@pytest.mark.parametrize("content", [IGME[:-30], UNICEF[:-28], WORLD_BANK[:-4], WORLD_BANK[:-10], WORLD_BANK[:47]])
def test_a_cut_download_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="cut short"):
        load(tmp_path, content)


def test_a_cut_in_the_last_number_is_reported(tmp_path):
    reading = load(tmp_path, UNICEF[: UNICEF.index("2.75") + 3])["unicef"]
    assert [finding.rule for finding in reading.findings] == ["possibly_cut_short"]


def test_real_files(data):
    found = {
        (reading.source, *row[:-1]): row[-1]
        for reading in registry.read([data / "published"])
        for row in rates(reading, "place", "period", "indicator", "sex", "subgroup", "rate")
    }
    cell = ("United States", "2015", "imr", "total", "all")
    assert found["igme", *cell] == found["worldbank", *cell] == 5.8
    assert found["igme-registration", *cell] == pytest.approx(5.856, abs=5e-4)
    assert found["unicef", "United States", "2020", "imr", "total", "all"] == pytest.approx(5.498, abs=5e-4)


def test_only_the_estimates_of_stillbirth_rates_are_taken(tmp_path):
    found = load(tmp_path, IGME.replace("Infant mortality rate", "Stillbirth rate"))
    indicator, age, flag = rates(found["igme"], "indicator", "age_to_days", "flag")[0]
    assert (list(found), indicator, age) == (["igme"], "stillbirth", None)
    assert set(flag.split("; ")) == {"definition: 28 weeks", "90% uncertainty interval"}
