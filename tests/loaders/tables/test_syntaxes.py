"""One invented table in JSON-stat, SDMX-CSV and PC-Axis."""

import itertools
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders import registry
from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.tables import json_stat
from firstyear.warehouse.errors import InputError

AXES = {
    "Region": {"01": "Östra", "02": "Västra"},
    "Contents": {"B": "Live births", "D": "Infant deaths"},
    "Year": {"2020": "2020", "2021": "2021"},
}
VALUES = [1000, 1100, 4, 5, 2000, 2200, 0, None]
EXPECTED = {
    (place, measure, year): value
    for (place, measure, year), value in zip(
        itertools.product(("Östra", "Västra"), ("births", "deaths"), ("2020", "2021")), VALUES, strict=True
    )
}


def dataset(**more):
    described = {
        name: {"label": name, "category": {"index": list(labels), "label": labels}} for name, labels in AXES.items()
    }
    roles = {"geo": ["Region"], "metric": ["Contents"], "time": ["Year"]}
    shape = {"id": list(AXES), "size": [2, 2, 2], "role": roles}
    return {"class": "dataset", "label": "Vital events", "value": VALUES, "dimension": described, **shape, **more}


def bundle():
    node = dataset()
    shape = {key: node.pop(key) for key in ("id", "size", "role")}
    return {"dataset": {"value": node["value"], "dimension": node["dimension"] | shape}}


def sdmx(header, row):
    cells = zip(itertools.product(*(labels.items() for labels in AXES.values())), VALUES, strict=True)
    lines = (
        row.format(*region, *content, year, "NaN" if value is None else value)
        for (region, content, (year, _)), value in cells
    )
    return "\n".join([header, *lines, ""])


PX = """CHARSET="ANSI";
CODEPAGE="iso-8859-1";
LANGUAGE="sv";
LANGUAGES="sv","en";
TITLE="Händelser";
TITLE[en]="Vital events; by region"
" and year";
UNITS="antal";
UNITS[en]="number";
STUB="region","händelse";
STUB[en]="region","event";
HEADING="år";
HEADING[en]="year";
CONTVARIABLE="händelse";
VALUES("region")="Östra","Västra";
VALUES[en]("region")="Östra",
"Västra";
VALUES("händelse")="Födda","Döda";
VALUES[en]("event")="Live births","Infant "
"deaths";
VALUES("år")="2020","2021";
VALUES[en]("year")="2020","2021";
TIMEVAL("år")=TLIST(A1),"2020","2021";
CODES("region")="01","02";
DATA=
1000 1100
4 5
2000 2200
"-" "..";
"""
KEYED = PX[: PX.index("DATA=")] + 'KEYS("region")=CODES;\nKEYS("händelse")=VALUES;\nDATA=\n'
KEYED += '"02","Födda",2000 2200\n"01","Födda",1000 1100\n"01","Döda",4 5\n'
FILES = {
    "json-stat 2": json.dumps(dataset()),
    "json-stat 1": json.dumps(bundle(), indent=1),
    "json-stat sparse": json.dumps(dataset(value={str(at): n for at, n in enumerate(VALUES[:7])}, status={"7": ".."})),
    "json-stat collection": json.dumps({"class": "collection", "link": {"item": [{"href": "x"}, dataset()]}}),
    "sdmx-csv 1 labels": sdmx(
        "DATAFLOW,FREQ,REF_AREA,MEASURE,TIME_PERIOD,OBS_VALUE,COMMENT_OBS",
        "X:VITAL(1.0),Annual,{1},{3},{4},{5},n{4}{0}",
    ),
    "sdmx-csv 1 both": sdmx(
        "DATAFLOW,REF_AREA: Area,SEX: Sex,MEASURE: Measure,TIME_PERIOD: Time,OBS_VALUE,UNIT_MULT: Multiplier",
        "X:VITAL(1.0): Vital events,{0}: {1},_T: Total,{2}: {3},{4},{5},0: Units",
    ),
    "sdmx-csv 2 names": sdmx(
        "STRUCTURE;STRUCTURE_ID;STRUCTURE_NAME;ACTION;REF_AREA;Area;EVENT;Kind;AGE;Age;TIME_PERIOD;Time;OBS_VALUE;Value",
        "dataflow;X:VITAL(1.0);Vital events;I;{0};{1};{2};{3};_Z;Not applicable;{4}-A1;;{5};",
    ),
    "pc-axis": PX,
    "pc-axis keys": KEYED + '"02","Döda",0 "...";\n',
}


def load(folder, content, encoding="utf-8", **options):
    (folder / "download").write_text(content, encoding)
    (reading,) = registry.read([folder / "download"], Options(**options))
    return reading


def figures(reading, value=None):
    tables = ((name, reading.tables[name].to_pylist()) for name in ("births", "deaths") if name in reading.tables)
    return {(row["place"], name, row["period"]): row[value or name] for name, rows in tables for row in rows}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "latin-1"])
@pytest.mark.parametrize("name", FILES)
def test_every_syntax_gives_the_same_figures(tmp_path, name, encoding):
    reading = load(tmp_path, FILES[name], encoding)
    assert (reading.format, reading.source, figures(reading)) == (name.split()[0], "download", EXPECTED)


@pytest.mark.parametrize("name", FILES)
def test_a_cut_download_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cut short"):
        load(tmp_path, FILES[name][: -26 if "sdmx" in name else -8])


def test_a_declared_code_page_is_believed(tmp_path):
    content = PX.replace("iso-8859-1", "windows-1257").replace("Östra", "Šiauliai").replace("Västra", "Plungė")
    assert {place for place, _, _ in figures(load(tmp_path, content, "cp1257"))} == {"Šiauliai", "Plungė"}


def test_a_row_that_keys_leave_out_is_zero_only_in_a_whole_file(tmp_path):
    assert figures(load(tmp_path, KEYED + ";"))["Västra", "deaths", "2021"] == 0
    assert ("Västra", "deaths", "2021") not in figures(load(tmp_path, KEYED))


def test_statuses(tmp_path):
    legend = {"status": {"label": {"x": "Confidential"}}}
    flags = figures(load(tmp_path, json.dumps(dataset(status={"1": "p", "7": "x"}, extension=legend))), "flag")
    assert (flags["Östra", "births", "2020"], flags["Östra", "births", "2021"]) == (None, "provisional")
    assert flags["Västra", "deaths", "2021"] == "suppressed"
    assert figures(load(tmp_path, json.dumps(dataset(status=["e"]))), "flag")["Östra", "deaths", "2021"] == "estimated"


def test_sdmxs_own_codes(tmp_path):
    content = """STRUCTURE,STRUCTURE_ID,ACTION,REF_AREA,SEX,AGE,TIME_PERIOD,OBS_VALUE,UNIT_MULT,OBS_STATUS
        dataflow,X:INFANT_DEATHS(1.0),I,NGA,F,D0T27,2020-M03,1.5,3,P
        dataflow,X:INFANT_DEATHS(1.0),I,NGA,_T,Y_LT1,2020,400,0,A
        dataflow,X:INFANT_DEATHS(1.0),D,NGA,M,Y_LT1,2020,9,0,A
    """
    keys = ("place", "period", "sex", "age_to_days", "deaths", "flag")
    assert {tuple(row[key] for key in keys) for row in load(tmp_path, content).tables["deaths"].to_pylist()} == {
        ("Nigeria", "2020-03", "female", 28, 1500, "provisional"),
        ("Nigeria", "2020", "total", 365, 400, None),
    }


def test_a_dataset_of_something_else_is_listed(tmp_path):
    other = json.loads(
        json.dumps(dataset(label="Trade")).replace("Live births", "Exports").replace("Infant deaths", "Imports")
    )
    reading = load(tmp_path, json.dumps({"a": other, "b": dataset()}))
    assert figures(reading) == EXPECTED
    assert "'Trade' was left out" in reading.findings[-1].message


def test_a_collection_of_links_has_no_values(tmp_path):
    with pytest.raises(InputError, match="holds no values"):
        load(tmp_path, json.dumps({"class": "collection", "link": {"item": [{"href": "x"}]}}))


@given(st.lists(st.integers(1, 3), min_size=1, max_size=4))
def test_the_last_dimension_changes_fastest(tmp_path, sizes):
    cells = ["-".join(map(str, cell)) for cell in itertools.product(*map(range, sizes))]
    described = {
        str(at): {"category": {"index": {str(n): n for n in reversed(range(size))}}} for at, size in enumerate(sizes)
    }
    (tmp_path / "t").write_text(
        json.dumps({"id": list(described), "size": sizes, "dimension": described, "value": cells})
    )
    (data,) = json_stat.datasets(InputFile(tmp_path / "t", "t"), Options())
    assert ["-".join(data[name].at(at).code for name in described) for at in range(len(data))] == cells


@pytest.mark.parametrize("where", ["REF_AREA=01", "Area=Östra", "REF_AREA!=Västra"])
def test_where_takes_codes_or_labels(tmp_path, where):
    found = figures(load(tmp_path, FILES["sdmx-csv 2 names"], where=(where,)))
    assert found == {cell: value for cell, value in EXPECTED.items() if cell[0] == "Östra"}
