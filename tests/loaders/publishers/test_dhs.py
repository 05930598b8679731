import zipfile

import pandas as pd
import pyreadstat
import pytest

from benchmarks import generate_surveys
from firstyear.loaders.files import stat_packages, stata
from firstyear.warehouse.errors import InputError
from tests.loaders.surveys.survey_files import NA, births, history, load, load_all, rules, save, women

EXPECTED = {
    "place": ["Kenya"] * 6,
    "survey": ["Kenya 2014"] * 6,
    "birth_id": [1, 2, 3, 4, 5, 6],
    "cluster": [7, 7, 7, 7, 9, 12],
    "weight": [1.5, 1.5, 1.5, 1.5, 0.75, 0.25],
    "interview_cmc": [1374] * 6,
    "birth_cmc": [1370, 1330, 1330, 1250, 1360, 1290],
    "birth_date_complete": [True, True, True, False, True, False],
    "sex": ["male", "female", "male", "female", "female", "male"],
    "alive": [True, False, True, False, False, False],
    "age_at_death_months": [None, 0, None, 12, 4, 24],
    "reported_age_unit": [None, "days", None, "years", "months", None],
    "reported_age": [None, 7, None, 1, None, None],
    "mother_age_months": [370, 330, 330, 250, 260, 240],
    "birth_order": [4, 3, 2, 1, 1, 1],
    "multiple_birth_order": [0, 2, 1, 0, 0, 0],
    "preceding_interval_months": [40, 80, 80, None, None, None],
    "residence": ["rural"] * 4 + ["urban", "rural"],
    "survey_region": ["10"] * 4 + ["2", "10"],
    "education": ["primary"] * 4 + ["higher", None],
    "wealth": ["poorest"] * 4 + ["richest", "poorer"],
    "birth_size": ["Average or larger", "Small/very small", "Small/very small", None, None, None],
}


@pytest.mark.parametrize("suffix", [".dta", ".sav", ".xpt", ".csv", ".xlsx", ".parquet"])
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_a_births_recode(tmp_path, suffix, case):
    reading = load(save(births().rename(columns=case), tmp_path / f"births{suffix}"))
    assert history(reading) == EXPECTED
    assert (reading.source, reading.format, reading.rows_kept, reading.findings) == ("DHS Kenya 2014", "dhs", 6, [])


@pytest.mark.parametrize(
    ("suffix", "pattern"), [(".dta", "{0}_{1:0{2}}"), (".sav", "{0}${1:0{2}}"), (".csv", "{0}.{1:0{2}}")]
)
def test_a_womens_recode(tmp_path, suffix, pattern):
    reading = load(save(women(pattern), tmp_path / f"women{suffix}"), keep=("M18", "v003"))
    assert history(reading) == EXPECTED
    assert not reading.skipped
    kept = reading.tables["birth_variables"].to_pandas().groupby("dimension").category.agg(list).to_dict()
    assert kept == {"m18": ["3", "5", "4", "8"], "v003": ["2", "2", "2", "2", "1", "3"]}


def test_a_stillbirth_does_not_lend_its_size_to_a_birth(tmp_path):
    frame = women("{0}_{1:0{2}}").head(1).assign(midx_1=0, midx_2=1, midx_3=2, midx_4=NA, m18_1=5, m18_2=1, m18_3=4)
    sizes = history(load(save(frame, tmp_path / "women.dta")))["birth_size"]
    assert sizes == ["Average or larger", "Small/very small", None, None]


@pytest.mark.parametrize("version", [114, 117, 118, 119])
@pytest.mark.parametrize("byteorder", ["<", ">"])
def test_stata_versions_a_row_at_a_time(tmp_path, monkeypatch, version, byteorder):
    monkeypatch.setattr(stata, "_CHUNK_BYTES", 1)
    frame = births(note="é" * 40).astype({"b4": "int8", "b3": "int16", "b7": "float32"})
    frame.to_stata(tmp_path / "b.dta", version=version, byteorder=byteorder)
    assert stata.layout(tmp_path / "b.dta", len(frame.columns) + 1)
    assert history(load(tmp_path / "b.dta")) == EXPECTED


@pytest.mark.parametrize("version", [8, 10, 12, 13, 14])
def test_stata_notes_and_lettered_missing_values(tmp_path, version):
    frame = births(b11=[40, 80, 80, "a", "z", NA])
    pyreadstat.write_dta(frame, str(tmp_path / "b.dta"), version=version, missing_user_values={"b11": ["a", "z"]})
    assert history(load(tmp_path / "b.dta")) == EXPECTED


def test_stata_long_strings(tmp_path):
    births(note=list("abcabc")).to_stata(tmp_path / "b.dta", version=118, convert_strl=["note"])
    assert history(load(tmp_path / "b.dta")) == EXPECTED
    kept = load(tmp_path / "b.dta", keep=("note",)).tables["birth_variables"]
    assert kept["category"].to_pylist() == list("abcabc")


@pytest.mark.parametrize("suffix", [".sav", ".xpt"])
@pytest.mark.parametrize("cells", [40, 80])
def test_several_passes(tmp_path, monkeypatch, suffix, cells):
    monkeypatch.setattr(stat_packages, "_CELLS_PER_PASS", cells)
    assert history(load(save(births(), tmp_path / f"b{suffix}"))) == EXPECTED


@pytest.mark.parametrize("suffix", [".dta", ".sav"])
def test_labels_keep_the_order_of_their_codes(tmp_path, suffix):
    labels = {"v024": {2: "Western", 10: "Côte", 11: "Unsampled"}, "v130": {1: "None", 3: "Muslim"}}
    path = save(births(v130=[3, 3, 3, 3, 1, NA]), tmp_path / f"b{suffix}", labels)
    tables = load(path, keep=("V130",)).tables
    order = tables["survey_categories"].to_pandas().sort_values("position").groupby("dimension").category.agg(list)
    assert (order["region"], order["v130"]) == (["Western", "Côte"], ["None", "Muslim"])
    assert tables["birth_variables"]["birth_id"].to_pylist() == [1, 2, 3, 4, 5]


def test_a_csv_exported_with_labels_for_codes(tmp_path):
    frame = births(
        b4=EXPECTED["sex"],
        b5=["yes", "no", "yes", "no", "no", "no"],
        b6=["", "107", "", "years: 1", "months: number missing", "missing"],
        b0=["single birth", "2nd of multiple", "1st of multiple", *["single birth"] * 3],
        m18=["average", "very small", "smaller than average", "", "don't know", ""],
        v106=["primary"] * 4 + ["higher", "missing"],
    )
    assert history(load(save(frame, tmp_path / "b.csv"))) == EXPECTED


def test_a_csv_from_a_european_spreadsheet(tmp_path):
    rows = births(v005=EXPECTED["weight"]).to_csv(sep=";", decimal=",", index=False, na_rep="NA")
    (tmp_path / "b.csv").write_text(f"Naissances\n\n{rows}\nSource: an invented survey\n", "utf-16")
    assert history(load(tmp_path / "b.csv")) == EXPECTED


def test_the_zip_as_downloaded(tmp_path):
    with zipfile.ZipFile(tmp_path / "KEBR72DT.ZIP", "w") as archive:
        archive.write(save(births(), tmp_path / "b.dta"), "KEBR72FL.DTA")
        for suffix in ("DO", "DCT", "MAP", "FRQ", "FRW"):
            archive.writestr(f"KEBR72FL.{suffix}", "v000 b3 b7")
    assert history(load(tmp_path / "KEBR72DT.ZIP")) == EXPECTED


@pytest.mark.parametrize(
    ("code", "place"),
    [("IA7", "India"), ("BU6", "Burundi"), ("NI6", "Niger"), ("MD5", "Madagascar"), ("LB6", "Liberia")],
)
def test_country_codes_are_not_iso(tmp_path, code, place):
    assert history(load(save(births(v000=code), tmp_path / "b.csv"), place="Peru"))["place"][0] == place


def test_a_survey_with_no_known_country_takes_the_users(tmp_path):
    path = save(births(v000="QQ9"), tmp_path / "b.csv")
    assert rules(load(path)) == {"survey_without_place": "warning"}
    assert load(path, place="PER").source == "DHS Peru 2014"


@pytest.mark.parametrize(
    ("code", "year", "month", "gregorian"),
    [
        ("ET7", 2008, 7, (2016, 3)),  # Megabit 2008 began on 10 March 2016.
        ("NP7", 2073, 4, (2016, 7)),  # Shrawan 2073 began on 16 July 2016.
        ("NP3", 1952, 11, (1996, 2)),  # Falgun 2052, written 52, began on 13 February 1996.
        ("AF7", 1994, 6, (2015, 9)),  # Sonbola 1394, written 94, ended on 22 September 2015.
        ("NP7", 2016, 7, (2016, 7)),  # Already converted.
    ],
)
def test_calendars(tmp_path, code, year, month, gregorian):
    frame = births(v000=code)
    frame[["v008", "v011", "b3"]] += (year - 1900) * 12 + month - 1374
    found = history(load(save(frame, tmp_path / "b.csv")))
    interview = (gregorian[0] - 1900) * 12 + gregorian[1]
    assert found["interview_cmc"] == [interview] * 6
    assert [interview - born for born in found["birth_cmc"]] == [4, 44, 44, 124, 14, 84]
    assert found["mother_age_months"] == EXPECTED["mother_age_months"]
    assert found["survey"][0].endswith(str(gregorian[0]))


def test_the_users_calendar_wins(tmp_path):
    assert load(save(births(v000="ET7"), tmp_path / "b.csv"), calendar="Gregorian").source == "DHS Ethiopia 2014"


def test_appended_surveys_come_apart(tmp_path):
    frame = pd.concat([births(), births(v000="UG6", v008=[1380] * 5 + [1381])])
    readings = load_all(save(frame, tmp_path / "b.dta"))
    assert [reading.source for reading in readings] == ["DHS Kenya 2014", "DHS Uganda 2014-15"]
    assert history(readings[0]) == EXPECTED


def test_a_childrens_recode_cannot_replace_the_full_history(tmp_path):
    reading = load(save(births().query("v008 - b3 < 60"), tmp_path / "b.dta"))
    assert rules(reading) == {"short_birth_history": "warning"}
    assert reading.source == "DHS Kenya 2014 (recent births)"


def test_a_dead_child_with_no_age_stays_dead(tmp_path):
    reading = load(save(births(b7=[NA, NA, NA, 12, 4, NA]), tmp_path / "b.dta"))
    assert history(reading)["alive"] == EXPECTED["alive"]
    assert history(reading)["age_at_death_months"] == [None, 0, None, 12, 4, None]
    assert rules(reading) == {"age_at_death_derived": "note", "dead_without_age": "error"}


@pytest.mark.parametrize(
    ("changes", "reason", "severity"),
    [
        ({"b3": [1375, 1330, 1330, 1250, 1360, 1290]}, "a birth after the interview", "error"),
        ({"b3": [NA, 1330, 1330, 1250, 1360, 1290]}, "no date of birth", "error"),
        ({"b5": [9, 0, 1, 0, 0, 0]}, "no word of whether the child is alive", "error"),
        ({"v005": [NA, *[1e6] * 5]}, "no weight", "error"),
        ({"v005": [0, *[1e6] * 5]}, "a weight of zero", None),
    ],
)
def test_unusable_births_are_counted_out(tmp_path, changes, reason, severity):
    reading = load(save(births(**changes), tmp_path / "b.csv"))
    assert history(reading)["birth_cmc"] == EXPECTED["birth_cmc"][1:]
    assert (reading.skipped, rules(reading).get("births_left_out")) == ({reason: 1}, severity)


@pytest.mark.parametrize(
    ("frame", "rule"),
    [
        (births().drop(columns="v001"), "survey_without_clusters"),
        (births().drop(columns="b5"), "survival_inferred"),
        (births(b7=[0, 0, NA, 12, 4, 24]), "living_with_age_at_death"),
        (births(b7=[NA, 0, NA, 12, 36, 24]), "death_after_interview"),
        (births(v008=[1374] * 5 + [1434]), "long_fieldwork"),
    ],
)
def test_findings(tmp_path, frame, rule):
    reading = load(save(frame, tmp_path / "b.csv"))
    assert list(rules(reading)) == [rule]
    assert history(reading)["alive"] == EXPECTED["alive"]


@pytest.mark.parametrize(("v021", "expected"), [([1, 1, 1, 1, 2, 2], 2), (0, 12), (NA, 12), ([1, 1, 1, 1, 2, NA], 12)])
def test_the_cluster_is_v021_if_that_is_usable(tmp_path, v021, expected):
    assert history(load(save(births(v021=v021), tmp_path / "b.dta")))["cluster"][-1] == expected


def test_a_named_variable_replaces_the_usual_one(tmp_path):
    reading = load(save(births(sdist=list("aaaabc")), tmp_path / "b.dta"), column=("region=SDIST",))
    assert history(reading) == EXPECTED | {"survey_region": list("aaaabc")}


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (births().drop(columns="v005"), {}, r"no sampling weights \(v005\)"),
        (births().drop(columns="v008"), {}, "month of interview is not there"),
        (births().drop(columns=["b6", "b7"]), {}, "no ages at death"),
        (births().filter(regex="^v"), {}, "has no birth history"),
        (births(mv005=1), {}, "couples' recode"),
        (pd.DataFrame({"hv000": ["KE6"], "hv005": [1]}), {}, "household"),
        (births().head(0), {}, "no births"),
        (births(v008=900), {}, "no birth can be used"),
        (births(v005=[1, 1, -1, 1, 1, 1]), {}, "row 4: v005 is '-1'"),
        (births(v001=[1, NA, 1, 1, 2, 3]), {}, "row 3: v001 is empty"),
        (births(v001=[1, "#REF!", 1, 1, 2, 3]), {}, "row 3: v001 is '#REF!'"),
        (births(b3=[1370, "May", 1330, 1250, 1360, 1290]), {}, "row 3: b3 is 'May'"),
        (births(v008=2000, b3=1900), {}, "in the future"),
        (births(B3=1), {}, "two columns are called b3"),
        (births(), {"keep": ("v191",)}, "no variable 'v191'.*v190"),
        (births(sex=1), {"keep": ("sex",)}, "standard breakdown"),
        (births(), {"calendar": "lunar"}, "no calendar 'lunar'"),
    ],
)
def test_refusals(tmp_path, frame, options, message):
    with pytest.raises(InputError, match=message):
        load(save(frame, tmp_path / "b.csv"), **options)


@pytest.mark.parametrize("suffix", [".dta", ".sav", ".csv"])
@pytest.mark.parametrize("lost", [30, 150])
def test_a_file_that_is_cut_short_is_refused(tmp_path, suffix, lost):
    path = save(pd.concat([births()] * 5), tmp_path / f"b{suffix}")
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(InputError, match="cut short"):
        load(path)


def test_flat_ascii_is_refused(tmp_path):
    (tmp_path / "KEBR72FL.DAT").write_text("        1  1  2KE6       1   1  2\n")
    with pytest.raises(InputError, match="flat ASCII"):
        load(tmp_path / "KEBR72FL.DAT")


def test_the_benchmarks_file_holds_its_simulated_history(tmp_path):
    generate_surveys.write_dta(tmp_path / "wide.dta", 3000, columns=90, clusters=30, seed=4)
    truth = generate_surveys.birth_history(3000, 30, 4)
    written = pd.read_stata(tmp_path / "wide.dta", convert_categoricals=False)
    assert written.shape == (3000, 90)
    pd.testing.assert_frame_equal(written[generate_surveys.NEEDED_COLUMNS], truth, check_dtype=False)
    reading = load(tmp_path / "wide.dta")
    found = reading.tables["birth_histories"].to_pandas()
    assert found.age_at_death_months.equals(truth.b7)
    assert found.survey_region.tolist() == [f"region {code}" for code in truth.v024]
    assert not reading.findings


def test_the_model_survey_is_the_same_in_every_format(data):
    stata_file = load(data / "dhs/zzbr62.dta")
    assert (stata_file.source, stata_file.findings) == ("DHS model survey 2015", [])
    expected = stata_file.tables["birth_histories"]
    published = pd.read_csv(data / "dhs/expected/tableC4_births_by_year.csv", index_col="year").loc["All"]
    # The table's years are printed two too late, and it stops at the true 2013.
    weights = expected.to_pandas().query("birth_cmc <= 1368").groupby("alive").weight.sum().round()
    assert (weights[True], weights[False]) == (published.births_living, published.births_dead)
    for name in ("zzbr62.sav", "zzir62.zip"):
        tables = load(data / "dhs" / name).tables
        assert all(tables[each] == stata_file.tables[each] for each in ("birth_histories", "birth_mothers"))
    unlabelled = load(data / "dhs/zzbr62.csv").tables["birth_histories"]
    assert unlabelled.drop_columns("survey_region") == expected.drop_columns("survey_region")


def test_the_model_mens_recode_is_refused(data):
    with pytest.raises(InputError, match=r"men's.*births recode"):
        load(data / "dhs/ZZMR61FL.zip")
