"""A census's children ever born and dead, in the shapes that offices print them."""

from datetime import date

import pandas as pd
import pytest

from firstyear.loaders.files import InputFile
from firstyear.loaders.publishers import children_ever_born
from firstyear.warehouse.errors import InputError
from tests.helpers import write
from tests.loaders.surveys.survey_files import load, save

EXPECTED = {"15-19": (2000, 500, 40), "20-24": (1000, 1500, 90)}


def parities(reading, **keys):
    rows = reading.tables["parities"].to_pylist()
    keys = {"sex": "total", "subgroup": "all"} | keys
    return {
        row["mother_age"]: (row["women"], row["children_born"], row["children_dead"])
        for row in rows
        if keys.items() <= row.items()
    }


@pytest.mark.parametrize(
    "text",
    [
        "mother_age,women,children_born,children_dead\n15-19,2000,500,40\n20-24,1000,1500,90",
        "Age group,Number of women,CEB,CS,Proportion dead\n15 - 19,2000,500,460,0.08\n20 - 24,1000,1500,1410,0.06",
        "Age of mother,All women,Women with children,Children born alive,Children still alive\n"
        'Total,"3,100",950,"2,000","1,870"\n10-14,100,0,0,0\n15-19 years,"2,000",400,500,460\n'
        '20-24 years,"1,000",550,"1,500","1,410"\n50+,9,9,9,9',
        "Cuadro 7\n\nEdad;Mujeres;Hijos nacidos vivos;Hijos fallecidos\n"
        "15 a 19 años;2.000;500;40\n20 a 24 años;1.000;1.500;90\nFuente: censo",
        "age_start,age_end,n_women,ceb,ced\n15,20,2000,500,40\n20,25,1000,1500,90",
        "Âge,Femmes,Enfants survivants,Enfants décédés\n15-19 ans,2000,460,40\n20-24 ans,1000,1410,90",
        "age,women,mean children ever born,mean children surviving\n15-19,2000,0.25,0.23\n20-24,1000,1.5,1.41",
        "age,women,born,dead\n"
        + "".join(f"{age},400,100,8\n" for age in range(15, 20))
        + "20-24,1000,1500,90\n20,1,1,1",
        "age,women,sons born,daughters born,sons dead,daughters dead\n"
        "15-19,2000,260,240,25,15\n20-24,1000,800,700,50,40",
        "Age,Women,Children ever born,,Children dead,\n,,Male,Female,Male,Female\n"
        "15-19,2000,260,240,25,15\n20-24,1000,800,700,50,40",
        "Age,Women,Children,\n,,Ever born,Dead\n15-19,2000,500,40\n20-24,1000,1500,90",
    ],
)
def test_shapes(tmp_path, text):
    reading = load(write(tmp_path / "t.csv", text), place="Peru", year="2007")
    assert parities(reading) == {age: pytest.approx(counts) for age, counts in EXPECTED.items()}


def test_places_years_and_subgroups(tmp_path):
    text = """
        Country,Year,Residence,Age,Women,Children ever born,Children dead
        Peru,2007,Total,15-19,2000,500,40
        PERÚ.,,,20-24,1000,1500,90
        ,,Rural,15-19,900,300,30
        ,2017,Total,15-19,2100,400,
    """
    reading = load(write(tmp_path / "t.csv", text))
    assert parities(reading, survey="Peru 2007", enumerated_on=date(2007, 7, 2)) == EXPECTED
    assert parities(reading, subgroup="Residence: Rural") == {"15-19": (900, 300, 30)}
    assert parities(reading, survey="Peru 2017") == {"15-19": (2100, 400, None)}


def test_a_title_names_the_census_and_columns_can_be_named(tmp_path):
    path = write(tmp_path / "t.csv", "Sierra Leone, census of 2004\nA,B,C,D\n15-19,2000,500,40\n20-24,1000,1500,90")
    reading = load(path, column=("mother_age=A", "women=B", "children_born=C", "children_dead=D"))
    assert parities(reading, survey="Sierra Leone 2004") == EXPECTED


def test_one_row_a_woman(tmp_path):
    frame = pd.DataFrame({"age": [17, 17, 23, 23], "ceb": [0, 1, 3, 99], "csurv": [None, 1, 2, 99], "weight": 10})
    reading = load(save(pd.concat([frame] * 50), tmp_path / "women.dta"), place="Peru", year="2007")
    assert parities(reading) == {"15-19": (1000, 500, 0), "20-24": (500, 1500, 500)}
    assert reading.skipped == {"children born or dead not stated": 50}


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("15-19,2000,40,500", {}, "row 2: 2,000 women cannot have had 40 children of whom 500 died"),
        ("15-19,2000,500,40\n15-19,900,300,30", {}, "row 3: the age 15 is there twice"),
        ("15-19,2000,500,40\n20-29,900,300,30", {}, "row 3: '20-29' is not within one of the groups"),
        ("15,400,100,8\n16,400,100,8", {}, "lacks some of the ages 15-19"),
        ("25-29,2000,300,4\n30-34,2000,200,3", {}, "not the children ever born.*--format table"),
        ("15-19,2000,500,many", {}, "row 2: 'many' is not a number"),
        ("15-19,2000,500,40", {"year": None}, "--year 1976"),
        ("15-19,2000,500,40", {"place": None}, "--place NAME"),
        ("15-19,2000,500,40", {"column": ("ignore=women",)}, "no column of women"),
    ],
)
def test_refusals(tmp_path, rows, options, message):
    path = write(tmp_path / "t.csv", f"age,women,children born,children dead\n{rows}")
    with pytest.raises(InputError, match=message):
        load(path, **{"place": "Peru", "year": "2007"} | options)


def test_two_columns_of_women_are_not_chosen_between(tmp_path):
    path = write(tmp_path / "Peru 2007.csv", "age,urban women,rural women,ceb,cd\n15-19,2000,900,500,40")
    with pytest.raises(InputError, match="could each be the women"):
        load(path)
    assert parities(load(path, column=("women=Urban women",))) == {"15-19": EXPECTED["15-19"]}


@pytest.mark.parametrize(
    "text",
    [
        "place,year,mother's age,born alive,died\nPeru,2007,15-19,500,10\nPeru,2007,20-24,1500,20",
        "born,died,alive,mother age,parity\n2007-01-03,2007-02-03,0,25,2\n2007-01-04,,1,31,1",
        "dob,mother age,children ever born,children dead\n2007-01-03,25,2,0\n2007-01-04,31,1,0",
    ],
)
def test_a_register_by_mothers_age_is_no_census(tmp_path, text):
    assert not children_ever_born.recognises(InputFile(write(tmp_path / "t.csv", text), "t.csv"))
