import pytest
from hypothesis import given
from hypothesis import strategies as st

from firstyear.loaders import registry
from firstyear.loaders.options import Options
from firstyear.warehouse.errors import InputError
from tests.helpers import write


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (reading,) = registry.read([write(tmp_path / "mine.csv", content)], Options(**options))
        return reading

    return read


def test_a_cause_may_take_a_row_for_each_range(read):
    reading = read("icd_from;icd_to;group;label\nP070;P079;1;Early\nP220;P220;1;Early\nq00;q99;2;Congenital\n")
    found = reading.tables["cause_lists"].select(["list_name", "cause_code", "cause", "icd10"]).to_pylist()
    assert [tuple(row.values()) for row in found] == [
        ("mine", "1", "Early", "P07.0-P07.9,P22.0"),
        ("mine", "2", "Congenital", "Q00.0-Q99.9"),
    ]


@given(st.sets(st.integers(0, 59), min_size=1))
def test_ranges_hold_just_the_codes_that_were_listed(read, numbers):
    listed = ",".join(f"P0{number:02d}" for number in numbers)
    (stored,) = read(f'cause,icd10\nEarly,"{listed}"\n').tables["cause_lists"]["icd10"].to_pylist()
    ends = [[int(code[1:].replace(".", "")) for code in each.split("-")] for each in stored.split(",")]
    assert {number for each in ends for number in range(each[0], each[-1] + 1)} == numbers


def test_the_source_names_the_list(read):
    assert read("Cause,ICD-10\nEarly,P05 – P07\n", source="ours").tables["cause_lists"]["list_name"].to_pylist() == [
        "ours"
    ]


def test_a_title_other_text_and_parents_as_pandas_writes_them_do_no_harm(read):
    reading = read("Our causes\n\ncode,cause,parent,icd10,author\n1,Newborn,NA,,Ann\n2,Early,1.0,P07,Bo\n")
    assert reading.tables["cause_lists"]["parent_code"].to_pylist() == [None, "1"]


def test_a_table_of_deaths_is_no_list(read):
    assert read("place,year,cause,deaths\nArden,2015,all,9\nArden,2015,P07,4\n").format == "table"
    assert read("cause,icd10,infant deaths\nEarly,P07,4\n", place="Arden", year="2015").format == "table"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("cause,icd10\nEarly,P07\nPerinatal,P00-P96\n", r"row 3: P07.0 is in both Early \(row 2\) and Perinatal"),
        ("cause,icd10\nEarly,765\n", "row 2: '765' is not an ICD-10 code"),
        ("cause,icd10\nEarly,P08-P07\n", "row 2: 'P08-P07' is not"),
        ("cause,icd10\nEarly,P07,P22\n", "row 2: the row has more cells"),
        ("cause,icd10\nEarly,P07\nLate,\n", "row 3: Late has no codes"),
        ("cause,icd10,parent\nEarly,P07,Perinatal\n", "row 2: the parent Perinatal has no row"),
        ("cause,icd10,parent\nA,P07,B\nB,P08,A\n", "is part of itself"),
        ("list,cause,icd10\nnchs130,Early,P07\n", "that of a built-in one"),
        ("code,cause,icd10\n1,Early,P07\n1,Late,P08\n", "row 3: the code 1 has another name"),
        ("cause,icd10\n", "lists no causes"),
    ],
)
def test_a_faulty_list_is_refused_with_its_row(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
