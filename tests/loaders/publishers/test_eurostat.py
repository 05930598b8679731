import json

import openpyxl
import pytest

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

# One table of invented infant deaths, in each layout.
AGES = {"TOTAL": "Total", "D0": "Zero days", "D1-6": "From 1 to 6 days", "D7-27": "From 7 to 27 days"}
GEO = {"EL": "Greece", "UK": "United Kingdom"}
VALUES = {
    (age, geo, year): (base + offset + year - 2020, "ep" if (geo, year) == ("UK", 2021) else "")
    for age, base in zip(AGES, (1200, 300, 200, 100), strict=True)
    for geo, offset in zip(GEO, (0, 50), strict=True)
    for year in (2020, 2021)
}
SPANS = dict(zip(AGES, [(0, 365), (0, 1), (1, 7), (7, 28)], strict=True))
EXPECTED = {
    (GEO[geo], str(year), "male", *SPANS[age]): (value, "estimated; provisional" if flag else None)
    for (age, geo, year), (value, flag) in VALUES.items()
}


def tsv(corner, prefix, years):
    lines = ["\t".join([corner, *(f"{year} " for year in years)])]
    for age in AGES:
        for geo in GEO:
            lines.append("\t".join([f"{prefix},{age},{geo}", *("{} {}".format(*VALUES[age, geo, y]) for y in years)]))
    return "\n".join(lines) + "\n"


def sdmx_csv(header, row):
    lines = (
        row.format(age=age, ages=AGES[age], geo=geo, name=GEO[geo], year=year, value=value, flag=flag)
        for (age, geo, year), (value, flag) in VALUES.items()
    )
    return "\n".join([header, *lines]) + "\n"


def json_stat():
    axes = {"unit": {"NR": "Number"}, "sex": {"M": "Males"}, "age": AGES, "geo": GEO}
    axes["time"] = {"2020": "2020", "2021": "2021"}
    return json.dumps(
        {
            "class": "dataset",
            "source": "ESTAT",
            "value": {str(at): value for at, (value, _) in enumerate(VALUES.values())},
            "status": {str(at): flag for at, (_, flag) in enumerate(VALUES.values()) if flag},
            "id": list(axes),
            "size": [len(labels) for labels in axes.values()],
            "dimension": {
                name: {"category": {"index": {code: at for at, code in enumerate(labels)}, "label": labels}}
                for name, labels in axes.items()
            },
            "extension": {"id": "DEMO_MINF"},
        }
    )


TSV = tsv("freq,unit,sex,age,geo\\TIME_PERIOD", "A,NR,M", (2020, 2021))
LAYOUTS = {
    "old tsv": tsv("unit,sex,age,geo\\time", "NR,M", (2021, 2020)),
    "tsv": TSV,
    "tsv with semicolons": TSV.replace("\t", ";"),
    "json-stat": json_stat(),
    "sdmx codes": sdmx_csv(
        "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS",
        "ESTAT:DEMO_MINF(1.0),01/02/24 23:00:00,A,NR,M,{age},{geo},{year},{value},{flag},",
    ),
    "sdmx labels": sdmx_csv(
        "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        "ESTAT:DEMO_MINF(1.0),01/02/24 23:00:00,Annual,Number,Males,{ages},{name},{year},{value},{flag}",
    ),
    "sdmx both": sdmx_csv(
        "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        "ESTAT:DEMO_MINF(1.0),01/02/24,A:Annual,NR:Number,M:Males,{age}:{ages},{geo}:{name},{year},{value},{flag}",
    ),
    "sdmx 2": sdmx_csv(
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,freq,Time frequency,sex,Sex,age,Age class,geo,"
        "Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG,Observation status",
        "dataflow,ESTAT:DEMO_MINF(1.0),Infant mortality,A,Annual,M,Males,{age},{ages},"
        "{geo},{name},{year},,{value},,{flag},",
    ),
}


def load(folder, content, name="download.txt", encoding="utf-8"):
    (folder / name).write_text(content, encoding=encoding)
    (reading,) = registry.read([folder / name])
    assert (reading.format, reading.source) == ("eurostat", "eurostat")
    return reading


def deaths(reading):
    keys = ("place", "period", "sex", "age_from_days", "age_to_days")
    return {tuple(r[key] for key in keys): (r["deaths"], r["flag"]) for r in reading.tables["deaths"].to_pylist()}


def values(reading, table, *keys):
    value = "rate" if table == "published_rates" else table
    return {tuple(row[key] for key in keys): row[value] for row in reading.tables[table].to_pylist()}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_deaths(tmp_path, layout, encoding):
    assert deaths(load(tmp_path, LAYOUTS[layout], encoding=encoding)) == EXPECTED


def test_the_workbook_has_a_sheet_for_each_age(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Open product page", "Open in Data Browser"])
    for age, label in AGES.items():
        sheet = book.create_sheet()
        sheet.append(["Data extracted on 01/02/2024 10:00:00 from [ESTAT]"])
        sheet.append(["Dataset: ", "Infant mortality by age and sex [demo_minf__custom_123]"])
        for row in ([], ["Sex", None, "Males"], ["Age class", None, label], [], ["TIME", "TIME", "2020", None, "2021"]):
            sheet.append(row)
        sheet.append(["GEO (Codes)", "GEO (Labels)"])
        for geo, name in GEO.items():
            sheet.append([geo, name, *VALUES[age, geo, 2020], *VALUES[age, geo, 2021]])
        for row in ([], ["Special value"], [":", "not available"]):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    (reading,) = registry.read([tmp_path / "book.xlsx"])
    assert deaths(reading) == EXPECTED


MONTHS = (
    "freq,unit,month,geo\\TIME_PERIOD\t2019 \t2020 \n"
    "A,NR,M01,SE\t: \t90 \nA,NR,M02,SE\t: \t: c\nA,NR,M03,SE\t: \t: \nA,NR,UNK,SE\t: \t3 \nA,NR,TOTAL,SE\t: \t1000 p\n"
)


def test_births_by_month_keep_missing_apart_from_zero(tmp_path):
    reading = load(tmp_path, MONTHS, "estat_demo_fmonth.tsv")
    assert [
        (r["period"], r["month_unknown"], r["births"], r["flag"]) for r in reading.tables["births"].to_pylist()
    ] == [
        ("2020-01", False, 90, None),
        ("2020-02", False, None, "suppressed"),
        ("2020-03", False, None, "missing"),
        ("2020", True, 3, None),
        ("2020", False, 1000, "provisional"),
    ]
    assert not reading.findings


def test_a_tsv_that_could_be_another_dataset_is_not_taken_silently(tmp_path):
    assert [finding.rule for finding in load(tmp_path, MONTHS).findings] == ["dataset_assumed"]
    with pytest.raises(InputError, match="demo_mmonth is not"):
        load(tmp_path, MONTHS, "estat_demo_mmonth.tsv")
    with pytest.raises(InputError, match="which Eurostat dataset"):
        load(tmp_path, "unit,geo\\time\t2020 \nNR,DE11\t120 \n")


def test_deaths_of_all_ages_give_only_infants(tmp_path):
    content = (
        "unit,sex,age,geo\\time\t2020 \nNR,T,TOTAL,SE\t9000 \nNR,T,Y_LT1,SE\t20 \nNR,T,UNK,SE\t4 \nNR,T,Y1,SE\t2 \n"
    )
    assert deaths(load(tmp_path, content, "demo_magec.tsv")) == {("Sweden", "2020", "total", 0, 365): (20, None)}


def test_places(tmp_path):
    rows = {"DE": "70\t81", "DE_TOT": "90\t81", "FX": "5\t6", "FR": ":\t7", "DE11": ":\t8", "EU27_2020": ":\t99"}
    content = "unit,geo\\time\t1990\t1991\n" + "".join(f"NR,{geo}\t{cells}\n" for geo, cells in rows.items())
    reading = load(tmp_path, content, "demo_r_births.tsv")
    assert values(reading, "births", "place", "period") == {
        ("West Germany", "1990"): 70,
        ("Germany", "1990"): 90,
        ("Germany", "1991"): 81,
        ("Metropolitan France", "1990"): 5,
        ("Metropolitan France", "1991"): 6,
        ("France", "1991"): 7,
        ("DE11", "1991"): 8,
        ("EU27_2020", "1991"): 99,
    }
    about = {row["place"]: (row["kind"], row["region"]) for row in reading.tables["place_names"].to_pylist()}
    assert (about["DE11"], about["EU27_2020"]) == (("subnational", "Germany"), ("aggregate", None))


@pytest.mark.parametrize(
    "content", [TSV[:-5], TSV[:-12], TSV[: TSV.index("\n")], json_stat()[:-40], LAYOUTS["sdmx codes"][:-7]]
)
def test_a_cut_download_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="cut short"):
        load(tmp_path, content)


def test_real_files(data):
    births, rates, book = registry.read([data / "eurostat"])
    assert values(births, "births", "place", "period", "sex")["Sweden", "2014", "total"] == 114_907
    assert values(book, "published_rates", "place", "period", "indicator")["Sweden", "2013", "imr"] == 2.7
    greece = values(rates, "published_rates", "place", "period", "indicator")
    assert (greece["Greece", "2021", "imr"], greece["Greece", "2021", "nmr"]) == (3.5, 2.4)
    for reading in (births, rates, book):
        assert "unmatched" not in reading.tables["place_names"]["kind"].to_pylist()


def test_late_foetal_deaths_by_mothers_age(tmp_path):
    reading = load(tmp_path, "unit,age,geo\\time\t2020 \nNR,TOTAL,SE\t350 \nNR,Y_GE45,SE\t4 \n", "demo_mfoet.tsv")
    assert values(reading, "stillbirths", "subgroup", "definition") == {
        ("all", "28 weeks"): 350,
        ("age: Y_GE45", "28 weeks"): 4,
    }
    assert [tuple(row.values())[1:] for row in reading.tables["groups"].to_pylist()] == [
        ("mother_age", "Y_GE45", 45, None)
    ]


def test_late_foetal_and_perinatal_rates(tmp_path):
    reading = load(tmp_path, "indic_de,geo\\time\t2020 \nLFOEMORRT,SE\t3.1 \nPERIMORRT,SE\t4.4 \n")
    assert values(reading, "published_rates", "indicator", "age_to_days", "flag") == {
        ("stillbirth", None, "definition: 28 weeks"): 3.1,
        ("perinatal", None, "definition: 28 weeks"): 4.4,
    }


def test_data_frames_with_flags_and_labels(tmp_path):
    wide = ",unit,geo\\TIME_PERIOD,2020_value,2020_flag\n0,NR,SE,900.0,p\n1,NR,NO,,: \n"
    long = '"","unit","geo_code","geo","time","flags","values"\n"1","Number","SE","Sweden",2020-01-01,"p",900\n'
    for content in (wide, long):
        births = values(load(tmp_path, content, "demo_r_births.csv"), "births", "place", "period", "subgroup", "flag")
        assert births == {("Sweden", "2020", "all", "provisional"): 900}


def test_the_user_may_say_what_an_unnamed_dataset_holds(tmp_path):
    (tmp_path / "t.tsv").write_text("unit,geo\\time\t2020 \nNR,DE11\t120 \n")
    (reading,) = registry.read([tmp_path / "t.tsv"], Options(column=("infant deaths=*",)))
    assert deaths(reading) == {("DE11", "2020", "total", 0, 365): (120, None)}


def test_a_real_sheet_of_deaths_by_cause(data):
    (reading,) = registry.read([data / "offices/eurostat_hlth_cd_ainfo.csv"])
    found = values(reading, "deaths", "place", "period", "subgroup", "cause")
    assert (reading.source, found["Poland", "2021", "all", "COVID-19, virus identified"]) == ("eurostat-causes", 8)
