"""Surveys as they are downloaded, appended or cut down: several files, flat files, rounds and parts of a sample."""

import gzip
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders import registry
from firstyear.loaders.surveys.dialect import ROLES, variable_names
from firstyear.warehouse.errors import InputError
from tests.loaders.surveys.survey_files import NA, as_mics, births, history, load, load_all, rules, save, women

CONTROL = Path(__file__).parents[2] / "cases/surveys/control_dhs.csv.gz"
WM = pd.DataFrame(
    {
        **{"HH1": [7, 9, 12, 12, 13], "HH2": 1, "LN": [2, 1, 3, 4, 1], "wmweight": [1.5, 0.75, 0.25, 2, 0]},
        **{"WDOI": 1374, "WDOB": [1000, 1100, 1050, 1100, NA], "CM1": [1, 1, 1, 2, NA], "WB4": [31, 22, 27, 22, NA]},
        **{"CEB": [4, 1, 1, NA, NA], "CDEAD": [2, 1, 1, NA, NA]},
    }
)


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            if isinstance(content, pd.DataFrame):
                content = save(content, path.parent / "members" / name).read_bytes()
            archive.writestr(name, content)
    return path


def parities(reading):
    rows = reading.tables["parities"].to_pylist()
    return {row["mother_age"]: (row["women"], row["children_born"], row["children_dead"]) for row in rows}


@pytest.mark.parametrize("programme", ["DHS", "DHS pregnancies", "MICS", "IPUMS-DHS"])
def test_every_line_of_the_table_of_names_has_a_role(programme):
    assert set() < variable_names(programme).keys() <= set(ROLES)


def test_a_bundle_gives_each_survey_once_from_its_fullest_recode(tmp_path):
    bundle = {
        "KEBR72DT/KEBR72FL.DTA": births(),
        "KEIR72DT/KEIR72FL.DTA": women("{0}_{1:0{2}}"),
        "KEKR72DT/KEKR72FL.DTA": births().query("v008 - b3 < 60"),
        "KEMR72DT/KEMR72FL.DTA": pd.DataFrame({"mv000": ["KE6"], "mv005": 1}),
        "KEAR71DT/KEAR71FL.DTA": pd.DataFrame({"hivclust": [1]}),
        "KEGE71FL/KEGE71FL.shp": b"\0\0\x27\x0a",
        "KEBR7HDT/KEBR7HFL.DTA": births(v008=1390),
        "UGKR61DT/UGKR61FL.DTA": births(v000="UG6").query("v008 - b3 < 60"),
    }
    assert {reading.source: reading.file[-12:] for reading in load_all(zipped(tmp_path / "all.zip", bundle))} == {
        "DHS Kenya 2014": "KEIR72FL.DTA",
        "DHS Kenya 2015": "KEBR7HFL.DTA",
        "DHS Uganda 2014 (recent births)": "UGKR61FL.DTA",
    }


def test_modules_of_one_survey_are_joined_by_the_case(tmp_path):
    frame = births(caseid=["   7  2"] * 4 + ["   9  1", "  12  3"])
    modules = {"REC21.sav": frame.filter(regex="^(caseid|b|m)"), "REC0111.sav": frame.filter(regex="^(caseid|v)")[3:]}
    assert history(load(zipped(tmp_path / "m.zip", modules))) == history(load(save(births(), tmp_path / "b.csv")))


def test_mics_births_take_what_they_lack_from_the_womens_file(tmp_path):
    whole = as_mics(births())
    members = {
        "Ghana MICS6/bh.sav": whole.drop(columns=["wmweight", "WDOI", "WDOB"]),
        "Ghana MICS6/mm.sav": pd.concat([WM, WM]).assign(wmweight=9),
        "Ghana MICS6/tn.sav": pd.DataFrame({"TNLN": [1]}),
        "Ghana MICS6/wm.sav": WM[::-1],
    }
    reading = load(zipped(tmp_path / "download.zip", members), keep=("WB4",))
    assert history(reading) == history(load(save(whole, tmp_path / "bh.sav"), place="Ghana"))
    assert reading.tables["birth_variables"]["category"].to_pylist() == ["31"] * 4 + ["22", "27"]
    assert parities(reading) == {"20-24": (2.75, 0.75, 0.75), "25-29": (0.25, 0.25, 0.25), "30-34": (1.5, 6, 3)}


def test_a_mics_survey_without_histories_gives_its_womens_children(tmp_path):
    members = {"hh.sav": WM[["HH1", "HH2"]], "wm.sav": WM.rename(columns={"CDEAD": "deadkids", "WDOI": "cmcdoiw"})}
    reading = load(zipped(tmp_path / "Togo 2014 MICS_Datasets.zip", members))
    assert (reading.source, parities(reading)["30-34"]) == ("MICS Togo 2014", (1.5, 6, 3))


@pytest.mark.parametrize(
    ("wm", "message"),
    [
        (WM.assign(HH1=WM.HH1 + 100), "only 0 of its 6 rows have their woman"),
        (pd.concat([WM, WM]), "do not tell its women apart"),
        (WM.assign(WDOI=1300), "its women are not those of"),
    ],
)
def test_a_womens_file_that_does_not_fit_is_refused(tmp_path, wm, message):
    members = {"bh.sav": as_mics(births()).drop(columns="wmweight"), "wm.sav": wm}
    with pytest.raises(InputError, match=message):
        load(zipped(tmp_path / "download.zip", members), place="Ghana")


def test_an_ever_married_sample_needs_its_factor(tmp_path):
    frame = pd.DataFrame(
        {"v000": "BD7", "v005": 2e6, "v008": 1374, "v013": 2, "v201": [0, 3], "v206": [0, 1], "v207": 0}
    )
    assert parities(load(save(frame.assign(v020=1, awfactt=150), tmp_path / "w.dta"))) == {"20-24": (6, 6, 2)}
    with pytest.raises(InputError, match="ever-married"):
        load(save(frame.assign(v020=1), tmp_path / "w.dta"))
    with pytest.raises(InputError, match="every woman in it has a child"):
        load(save(frame[1:], tmp_path / "w.dta"))


def flat(frame, widths):
    cells = frame.map(lambda value: "" if pd.isna(value) else f"{value:.0f}" if isinstance(value, float) else value)
    lines = ("".join(f"{row[name]:>{width}}" for name, width in widths.items()) for _, row in cells.iterrows())
    ends = np.cumsum(list(widths.values()))
    places = {name: (end - width + 1, end) for (name, width), end in zip(widths.items(), ends, strict=True)}
    return "".join(line.rstrip() + "\r\n" for line in lines), places


def test_a_flat_file_takes_its_labels_from_the_script(tmp_path):
    text, places = flat(births(), dict.fromkeys(births(), 8))
    lines = "".join(f"    long {name}    1: {first}-{last}\r\n" for name, (first, last) in places.items())
    files = {
        "KEBR72FL.DAT": text,
        "KEBR72FL.DCT": f'infix dictionary using "C:\\DHS\\KEBR72FL.DAT" {{\r\n1 lines\r\n{lines}}}\r\n',
        "KEBR72FL.DO": '#delimit ;\nlabel define V024\n 2 "Western"\n 10 "Côte"\n;\nlabel values v024 V024\n',
    }
    paths = [tmp_path / name for name in files]
    for path in paths:
        path.write_text(files[path.name], "utf-8", newline="")
    expected = history(load(save(births(), tmp_path / "b.dta", {"v024": {2: "Western", 10: "Côte"}})))
    for named in (paths, paths[:1], [zipped(tmp_path / "KEBR72FL.ZIP", files)]):
        assert list(map(history, registry.read(named))) == [expected]
    paths[0].write_text(text[:-60], newline="")
    with pytest.raises(InputError, match="row 6: it was cut short"):
        load(paths[0])


def test_an_ipums_extract_is_read_through_its_codebook(tmp_path):
    frame = pd.DataFrame({"SAMPLE": 40406, "PERWEIGHT": 1250000, "INTDATECMC": 1374, "KIDDOBCMC": [1200, 1300]})
    frame = frame.assign(KIDAGEDIEDIMP=[999, 3], GEO_KE2014=[1, 2])
    text, places = flat(frame, dict.fromkeys(frame, 8))
    variables = "".join(
        f'<var ID="{name}" name="{name}" dcml="{6 * (name == "PERWEIGHT")}"><location StartPos="{a}" EndPos="{b}"/>'
        + "<catgry><catValu>01</catValu><labl>Coast</labl></catgry>" * (name == "GEO_KE2014")
        + "</var>"
        for name, (a, b) in places.items()
    )
    (tmp_path / "idhs_1.xml").write_text(
        f'<codeBook xmlns="ddi:codebook:2_5"><dataDscr>{variables}</dataDscr></codeBook>'
    )
    (tmp_path / "idhs_1.dat.gz").write_bytes(gzip.compress(text.encode()))
    found = history(load(tmp_path / "idhs_1.dat.gz"))
    assert (found["weight"], found["survey_region"], found["alive"]) == ([1.25] * 2, ["Coast", "2"], [True, False])


@pytest.fixture(scope="module")
def control():
    return pd.read_csv(CONTROL)


def later(frame, months, clusters=0):
    return frame.assign(**{name: frame[name] + months for name in ("v008", "v011", "b3")}, v021=frame.v021 + clusters)


@pytest.mark.parametrize(
    ("months", "clusters", "years"),
    [
        ([12], 0, ["2015", "2016"]),
        ([12, 24], 0, ["2015", "2016", "2017"]),
        ([24], 500, ["2015", "2017"]),
        ([12], 500, ["2015-16"]),
    ],
)
def test_rounds_come_apart_but_a_pause_in_fieldwork_does_not(tmp_path, control, months, clusters, years):
    frame = pd.concat([control, *(later(control, each, clusters) for each in months)])
    assert [reading.source for reading in load_all(save(frame, tmp_path / "b.parquet"))] == [
        f"DHS Kenya {y}" for y in years
    ]


@given(st.integers(50, 300))
def test_histories_that_stop_some_years_back_are_whole(tmp_path_factory, control, months):
    path = save(control[control.v008 - control.b3 < months], tmp_path_factory.mktemp("cut") / "b.parquet")
    assert "incomplete_histories" not in rules(load(path))


@pytest.mark.parametrize("choice", ["bidx <= 2", "b4 == 1", "bord == 1", "bidx == 1 and v008 - b3 < 60"])
def test_a_choice_of_births_is_an_error(tmp_path, control, choice):
    assert rules(load(save(control.query(choice), tmp_path / "b.parquet")))["incomplete_histories"] == "error"


def test_a_subsamples_weight_does_not_replace_the_survey(tmp_path, control):
    path = save(
        control.assign(d005=control.v005.where(control.v002 % 2 == 0), mine=control.v005), tmp_path / "b.parquet"
    )
    reading = load(path, column=("weight=d005",))
    assert (reading.source, rules(reading)) == ("DHS Kenya 2015 (d005)", {"part_of_sample": "warning"})
    assert load(path, column=("weight=mine",)).source == "DHS Kenya 2015"


def test_one_region_of_many_is_flagged(tmp_path):
    path = save(births(v024=2), tmp_path / "b.dta", {"v024": {1: "Coast", 2: "Western", 3: "Nyanza"}})
    assert rules(load(path)) == {"part_of_sample": "warning"}


@pytest.mark.parametrize(
    ("labels", "merged"),
    [
        (["Aucun", "Primaire", "Secondaire 1er cycle", "Secondaire 2e cycle", "Supérieur"], [2, 3, 4]),
        (["Ninguno", "Primaria", "Secundaria", "Superior", "No sabe"], [2, 3]),
        (["None", "Primary", "Middle/JSS", "Secondary", "Higher"], []),
        (["None", "Primary", "Secondary", "Higher", "Non-standard curriculum"], []),
        (["None", "Primary", "Lower secondary or less", "Secondary", "Higher"], []),
    ],
)
def test_levels_of_education_are_merged_only_where_every_one_is_understood(tmp_path, labels, merged):
    frame = as_mics(births()).assign(welevel=[0, 1, 2, 3, 4, 4])
    groups = load(save(frame, tmp_path / "bh.sav", {"welevel": dict(enumerate(labels))})).tables["survey_groups"]
    assert [row["category"] for row in groups.to_pylist() if row["merged_into"]] == [labels[at] for at in merged]


def test_dhs_levels_are_merged_by_their_codes_in_any_language(tmp_path):
    path = save(
        births(v106=[0, 1, 2, 3, 9, 9]), tmp_path / "b.dta", {"v106": dict(enumerate(["yok", "ilk", "orta", "lise"]))}
    )
    assert load(path).tables["survey_groups"]["category"].to_pylist() == ["total", "orta", "lise"]


def test_mics3_imputes_unknown_ages_as_its_own_programs_do(tmp_path):
    frame = as_mics(births()).drop(columns=["BH9C", "BH9U", "BH9N", "BHLN"])
    frame = frame.rename(columns={"BH4C": "ccdob", "WDOI": "cmcdoiw", "welevel": "melevel", "windex5": "wlthind5"})
    frame = frame.assign(
        BH5=[1, 2, 2, 2, 2, 2], BH9A=[NA, 1, 9, 3, 2, 1], BH9B=[NA, 30, 99, 99, 99, 99], HH6=[1] * 5 + [9]
    )
    reading = load(save(frame, tmp_path / "bh.sav", {"HH6": {1: "Urbain", 9: "Manquant"}}), place="Malawi")
    found = history(reading)
    assert (found["age_at_death_months"], found["residence"]) == ([None, 0, 0, 24, 1, 0], ["Urbain"] * 5 + [None])
    assert (found["education"][0], found["wealth"][0]) == ("1", "poorest")
    assert rules(reading)["age_at_death_imputed"] == "warning"


@pytest.mark.parametrize(
    ("suffix", "design"), [(".dta", "cluster"), (".sav", "Visit"), (".csv", "sampling_weight"), (".csv", "psu")]
)
def test_a_survey_with_no_date_of_interview_is_no_register(tmp_path, suffix, design):
    frame = pd.DataFrame({design: [1, 2], "birth_date": ["2010-01-15", "2010-12-15"], "death_date": ["2010-02-01", ""]})
    with pytest.raises(InputError, match=r"no date of interview.*--column interview_cmc=NAME.*--format records"):
        load(save(frame, tmp_path / f"b{suffix}"))
