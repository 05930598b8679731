"""MICS, IPUMS-DHS and birth histories with named columns."""

import zipfile

import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.warehouse.errors import InputError
from tests.loaders.surveys.survey_files import NA, as_mics, births, history, load, load_all, rules, save


def without(found, *columns):
    return {name: values for name, values in found.items() if name not in columns}


@pytest.fixture(scope="module")
def dhs(tmp_path_factory):
    return history(load(save(births(), tmp_path_factory.mktemp("dhs") / "births.csv")))


@pytest.mark.parametrize("suffix", [".sav", ".dta"])
def test_mics_gives_what_dhs_gives(tmp_path, dhs, suffix):
    labels = {"welevel": {1: "primary", 3: "higher", 9: "Manquant/NSP"}}
    reading = load(save(as_mics(births()), tmp_path / f"bh{suffix}", labels), place="Kenya")
    assert history(reading) == dhs | {"birth_size": [None] * 6}
    assert (reading.source, reading.findings) == ("MICS Kenya 2014", [])


def test_a_mics_download_names_its_country_and_holds_other_files(tmp_path):
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.write(save(as_mics(births()), tmp_path / "bh.sav"), "Sierra Leone MICS6 SPSS Datasets/bh.sav")
        archive.write(save(pd.DataFrame({"HH1": [1], "HH2": [1]}), tmp_path / "hh.sav"), "hh.sav")
    assert load(tmp_path / "download.zip").source == "MICS Sierra Leone 2014"
    with pytest.raises(InputError, match="no birth history"):
        load(tmp_path / "hh.sav")
    assert rules(load(tmp_path / "bh.sav")) == {"survey_without_place": "warning"}


def test_ethiopias_calendar_is_not_guessed(tmp_path):
    path = save(as_mics(births()), tmp_path / "bh.sav")
    with pytest.raises(InputError, match="either calendar"):
        load(path, place="Ethiopia")
    assert load(path, place="Ethiopia", calendar="ethiopian").source == "MICS Ethiopia 2022"


def test_the_model_survey_as_mics(data, tmp_path):
    """DHS's own twin orders and birth intervals, from the dates alone."""
    frame, meta = pyreadstat.read_dta(data / "dhs/zzbr62.dta")
    labels = {"HH7": meta.variable_value_labels["v024"], "welevel": meta.variable_value_labels["v106"]}
    mics = history(load(save(as_mics(frame.astype({"b6": float, "b7": float})), tmp_path / "bh.sav", labels)))
    differing = ("place", "survey", "birth_size")
    assert without(mics, *differing) == without(history(load(data / "dhs/zzbr62.dta")), *differing)


def extract(**changes):
    dhs = births()
    return pd.DataFrame(
        {
            "SAMPLE": 40406,
            "PSU": dhs.v001,
            "PERWEIGHT": dhs.v005 / 1e6,
            "INTDATECMC": dhs.v008,
            "DOBCMC": dhs.v011,
            "URBAN": dhs.v025,
            "GEO_KE1989_2014": 1,
            "GEO_KE2014": dhs.v024,
            "EDUCLVL": dhs.v106.clip(upper=8),
            "WEALTHQ": dhs.v190,
            "KIDDOBCMC": dhs.b3,
            "KIDSEX": dhs.b4,
            "KIDALIVE": dhs.b5,
            "KIDAGEDEATH": dhs.b6.fillna(999),
            "KIDAGEDIEDIMP": dhs.b7.fillna(999),
            "KIDBORD": dhs.bord,
            "KIDTWIN": [10, 22, 21, 10, 10, 10],
            "BIRTHINTPREMO": dhs.b11.fillna(999),
            "BIRTHSZ": [20, 32, 31, 99, 97, 99],
        }
        | changes
    )


@pytest.mark.parametrize(
    ("suffix", "labels"), [(".csv", None), (".dta", {"SAMPLE": {40406: "Kenya 2014", 35604: "India 2015"}})]
)
def test_an_ipums_extract_of_two_samples(tmp_path, dhs, suffix, labels):
    india = extract(SAMPLE=35604, INTDATECMC=1390, GEO_KE1989_2014=NA, GEO_KE2014=NA, GEO_IA2015=5)
    kenya, india = load_all(save(pd.concat([extract(), india]), tmp_path / f"idhs_00001{suffix}", labels))
    assert history(kenya) == dhs | {"birth_date_complete": [None] * 6}
    assert (kenya.source, kenya.findings) == ("DHS Kenya 2014", [])
    assert (india.source, history(india)["survey_region"]) == ("DHS India 2015", ["5"] * 6)


def test_ipums_womens_slots_that_are_not_in_universe_are_no_births(tmp_path):
    women = extract().head(2).filter(regex="^(?!KID|BIRTH)")
    women = women.assign(KIDDOBCMC_01=[1250, 9999], KIDALIVE_01=[0, 9], KIDAGEDIEDIMP_01=[3, 999])
    reading = load(save(women, tmp_path / "women.csv"))
    assert (history(reading)["age_at_death_months"], reading.skipped) == ([3], {})


def test_ipums_ethiopia_is_converted_once(tmp_path):
    frame = extract(SAMPLE=23104)
    own = frame.assign(INTDATECMC_ET=1374 - 92, KIDDOBCMC_ET=frame.KIDDOBCMC - 92, KIDDOBCMC=frame.KIDDOBCMC + 1)
    for one in (frame, own):
        assert history(load(save(one, tmp_path / "e.csv")))["birth_cmc"] == frame.KIDDOBCMC.tolist()


def test_ipums_refusals(tmp_path):
    with pytest.raises(InputError, match="no dates of birth"):
        load(save(extract().drop(columns="KIDDOBCMC"), tmp_path / "e.csv"))
    with pytest.raises(InputError, match="both be Kenya 2014"):
        load(save(pd.concat([extract(), extract(SAMPLE=40407)]), tmp_path / "e.csv"))


def test_the_ipums_example_is_one_child_a_woman(data):
    reading = load(data / "dhs/model_ipums_dhs_dataset.csv")
    assert (reading.rows_kept, reading.skipped) == (711, {"no date of birth": 189})
    assert rules(reading)["births_left_out"] == "error"
    assert rules(reading)["survey_year_disagrees"] == "warning"


NAMED = ("interview_date=Visit", "birth_date=Born", "death_date=Died", "weight=W", "cluster=Village")
VILLAGES = pd.DataFrame(
    {
        "Village": ["b", "b", "a", "a"],
        "W": [1.25, 1.25, 0.5, 0.5],
        "Visit": pd.to_datetime(["2014-06-20"] * 4),
        "Born": pd.to_datetime(["2005-01-31", "2010-03-01", "2010-03-01", "2012-12-15"]),
        "Died": pd.to_datetime(["2005-02-07", "2011-02-28", "2011-03-01", None]),
    }
)


@pytest.mark.parametrize("suffix", [".csv", ".dta", ".sav", ".xlsx", ".parquet"])
def test_named_columns_with_dates(tmp_path, suffix):
    reading = load(save(VILLAGES, tmp_path / f"villages{suffix}"), column=NAMED, place="Ghana")
    found = history(reading)
    assert (reading.source, found["survey"][0]) == ("villages", "Ghana 2014")
    assert found["birth_cmc"] == [1261, 1323, 1323, 1356]
    assert found["reported_age"] == [7, 364, 365, None]
    assert found["age_at_death_months"] == [0, 11, 12, None]
    assert (found["cluster"], found["weight"]) == ([2, 2, 1, 1], [1.25, 1.25, 0.5, 0.5])


def test_a_death_with_part_of_a_date_is_still_a_death(tmp_path):
    frame = VILLAGES.assign(Died=["2005-02", "28/02/2011", "01/03/2011", ""])
    found = history(load(save(frame, tmp_path / "v.csv"), column=NAMED))
    assert (found["alive"], found["age_at_death_months"]) == ([False, False, False, True], [None, 11, 12, None])


def test_a_mapping_file_says_what_codes_mean(tmp_path):
    frame = pd.DataFrame({"doi": 1374, "yr": [2001, 2010], "mo": [1, 12], "q5": [1, 2], "q3": [0, 1], "q9": [NA, 3]})
    path, mapping = save(frame, tmp_path / "h.csv"), tmp_path / "h.toml"
    columns = (
        '[columns]\ninterview_cmc = "doi"\nbirth_year = "yr"\nbirth_month = "mo"\nalive = "q5"\nsex = "q3"\n'
        'age_at_death_months = "q9"\n'
    )
    mapping.write_text(columns)
    with pytest.raises(InputError, match="row 3: q5 is '2', which is neither yes nor no"):
        load(path, mapping=str(mapping))
    mapping.write_text(columns + '[values.alive]\n1 = "yes"\n2 = "no"\n[values.sex]\n0 = "female"\n1 = "male"\n')
    reading = load(path, mapping=str(mapping), place="Peru")
    found = history(reading)
    assert (found["birth_cmc"], found["alive"], found["sex"]) == ([1213, 1332], [True, False], ["female", "male"])
    assert rules(reading) == {"survey_without_weights": "warning", "survey_without_clusters": "warning"}


def test_labels_outrank_codes_and_a_babys_weight_is_no_sampling_weight(tmp_path):
    frame = pd.DataFrame(
        {"interview_cmc": 1374, "birth_cmc": 1200, "sex": [1, 2], "age_at_death_months": [NA, 1], "weight": 3200}
    )
    found = history(load(save(frame, tmp_path / "h.dta", {"sex": {1: "Fille", 2: "Garçon"}})))
    assert (found["sex"], found["weight"]) == (["female", "male"], [1, 1])


def test_an_unknown_stata_file_says_how_to_name_its_columns(tmp_path):
    path = save(VILLAGES, tmp_path / "v.dta")
    with pytest.raises(InputError, match="--column interview_cmc=NAME"):
        load(save(VILLAGES.rename(columns={"Born": "Q12", "Died": "Q15"}), tmp_path / "q.dta"))
    with pytest.raises(InputError, match="no role 'wieght'"):
        load(path, column=(*NAMED, "wieght=W"))


@given(st.lists(st.tuples(st.integers(1, 3), st.sampled_from([1200, 1212, 1230, 1290])), min_size=1, max_size=12))
def test_orders_and_intervals_follow_from_each_mothers_dates(tmp_path_factory, rows):
    frame = pd.DataFrame(rows, columns=["mother", "birth_cmc"]).assign(interview_cmc=1374, age_at_death_months=0)
    found = history(load(save(frame, tmp_path_factory.mktemp("h") / "h.csv")))
    for at, (mother, born) in enumerate(rows):
        elder = [other for hers, other in rows if hers == mother and other < born]
        among_twins = rows[: at + 1].count((mother, born))
        assert found["birth_order"][at] == len(elder) + among_twins
        assert found["multiple_birth_order"][at] == (among_twins if rows.count((mother, born)) > 1 else 0)
        assert found["preceding_interval_months"][at] == (born - max(elder) if elder else None)
