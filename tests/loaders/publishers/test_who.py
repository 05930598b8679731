import zipfile

import pytest

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError

CODES = 'country,name\n4160,Iceland\n4310,"United Kingdom, England and Wales"\n'
DEATHS = ",".join(
    ["Country,Admin1,SubDiv,Year,List,Cause,Sex,Frmat,IM_Frmat"]
    + [f"Deaths{n}" for n in range(1, 27)]
    + [f"IM_Deaths{n}" for n in range(1, 5)]
)
POP = "Country,Admin1,SubDiv,Year,Sex,Frmat," + ",".join(f"Pop{n}" for n in range(1, 27)) + ",Lb"


def death(infants, bands=",,,", *, area="4160,,", listing="104", cause="AAA", sex=1, layout="01"):
    return f"{area},2001,{listing},{cause},{sex},00,{layout},9000,{infants}{',7' * 24},{bands}"


@pytest.fixture
def load(tmp_path):
    def load(*rows, header=DEATHS, save=str.encode, codes=CODES, **options):
        paths = []
        for name, content in {"Morticd10_part1": "\n".join([header, *rows, ""]), "country_codes": codes}.items():
            if content:
                with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
                    archive.writestr(name, save(content))
                paths.append(tmp_path / f"{name}.zip")
        (reading,) = registry.read(paths, Options(**options))
        assert (reading.format, reading.source) == ("who", "who")
        return reading

    return load


def deaths(reading, *keys):
    keys = keys or ("age_from_days", "age_to_days")
    return {tuple(row[key] for key in keys): row["deaths"] for row in reading.tables["deaths"].to_pylist()}


@pytest.mark.parametrize(
    ("layout", "bands", "expected"),
    [
        ("01", "10,20,30,40", {(0, 1): 10, (1, 7): 20, (7, 28): 30, (28, 365): 40}),
        ("02", "30,,30,40", {(0, 7): 30, (7, 28): 30, (28, 365): 40}),
        ("2", "30,,30,40", {(0, 7): 30, (7, 28): 30, (28, 365): 40}),
        ("08", "100,,,", {}),
        ("09", ",,,", {}),
        ("01", "0,0,0,0", {}),
        ("05", "50,50,,", {}),
    ],
)
def test_infant_age_formats(load, layout, bands, expected):
    assert deaths(load(death(100, bands, layout=layout))) == {(0, 365): 100, **expected}


@pytest.mark.parametrize(
    ("listing", "everything", "single"),
    [("104", "AAA", "A000"), ("103", "AAA", "B00"), ("101", "1000", "1001"), ("08A", "A000", "A001")],
)
def test_only_all_causes_are_taken(load, listing, everything, single):
    reading = load(
        *(death(n, listing=listing, cause=cause, layout="09") for n, cause in ((3, single), (50, everything)))
    )
    assert deaths(reading) == {(0, 365): 50}
    assert reading.skipped == {"single causes of death": 1}


def test_places_and_sexes(load):
    reading = load(
        death(50, area="4310,,", sex=2, layout="09"),
        death(1, area="4310,,", sex=9, layout="09"),
        death(5, area="4160,901,", layout="09"),
        death(7, area="4160,,A30", layout="09"),
        death("", layout="09"),
        death("", sex=9, layout="09"),
    )
    assert deaths(reading, "place", "sex") == {
        ("England and Wales", "female"): 50,
        ("England and Wales", "unknown"): 1,
        ("Iceland (Admin1 901)", "male"): 5,
        ("Iceland (SubDiv A30)", "male"): 7,
        ("Iceland", "male"): None,
    }


def test_population_and_births(load):
    reading = load(f"4160,,,2001,1,00,90000,2050.5{',7' * 24},2100", header=POP)
    assert reading.tables["population"]["population"].to_pylist() == [2050.5]
    assert reading.tables["births"]["births"].to_pylist() == [2100]


def test_what_is_left_out_is_reported(load):
    reading = load(death(5, area="4999,,"), death(3, cause="P07"))
    assert {(f.rule, f.place) for f in reading.findings} >= {
        ("unknown_country_code", "WHO country 4999"),
        ("no_total", "Iceland"),
    }


def test_the_codes_are_needed(load):
    with pytest.raises(InputError, match="country_codes"):
        load(death(5), codes=None)
    assert deaths(load(death(5, layout="09"), codes=None, place="Iceland"), "place") == {("Iceland",): 5}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_saved_another_way(load, encoding):
    def save(content):
        return content.replace(",", ";").replace("; ", ", ").replace("\n", "\r\n").encode(encoding)

    row = death(100, "10,20,30,40", area="4310,,")
    assert load(row, save=save).tables == load(row).tables


def test_a_cut_download_is_refused(load):
    with pytest.raises(InputError, match=r"row 3.*cut short"):
        load(death(5), death(3, cause="P07")[:-30])


@pytest.mark.parametrize(
    ("notes", "expected"),
    [
        ("4160,2001,Exclude the north", [("partial_coverage", "warning", "Iceland", "2001")]),
        ('4160,1999,"As from 1999, data refer to the east only"', [("partial_coverage", "warning", "Iceland", "2001")]),
        ("4160,2001,Provisional data", [("publisher_footnote", "note", "Iceland", "2001")]),
        ("4160,2000,Exclude the north\n4310,2001,Exclude Wales", []),
    ],
)
def test_notes_say_where_a_part_is_left_out(tmp_path, notes, expected):
    files = {
        "Morticd10_part1": f"{DEATHS}\n{death(9, layout='09')}\n",
        "country_codes": CODES,
        "notes": f"country,year,note\n{notes}\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    (reading,) = registry.read([tmp_path])
    assert [(each.rule, each.severity, each.place, each.period) for each in reading.findings] == expected
