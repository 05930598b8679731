"""Deaths by cause from invented tables, and a user's own list."""

import duckdb
import pytest

from firstyear.warehouse.build.models import built_in
from tests.helpers import keyed, one, rows, write
from tests.sql.stated_tables import cell, table, warehouse_with

CODES = {"P07.2": 30, "P073": 10, "Q24.9": 25, "Q00.0 Anencephaly": 15, "R95X": 12, "Sepsis (P36.9)": 7, "A15.0": 1}
NESTED = {
    "Perinatal conditions (P00-P96)": 60,
    "#Short gestation (P07)": 40,
    "Extremely low birth weight (P07.0,P07.2)": 30,
    "#Respiratory distress (P22)": 12,
    "#Congenital malformations (Q00-Q99)": 40,
}
OWN_LIST = """
    code,cause,parent,icd10,rankable
    1,Of the newborn,,,no
    1a,Prematurity,1,"P07, P22.0",yes
    1b,Infection,1,P35-P39,yes
    2,"Heart, and O'Brien's",,Q20-Q24,yes
"""


def causes(counts, total=100, **keys):
    whole = [cell(births=10000, deaths=total, **keys)] if total else []
    return [*whole, *(cell(cause=cause, deaths=deaths, **keys) for cause, deaths in counts.items())]


def all_of_nchs():
    """Each of the 158 causes, as WONDER labels it, and its deaths where a leaf has as many as its number."""
    listed = duckdb.sql(built_in().models["reference.nchs130_causes"].text).fetchall()

    def deaths(code):
        return sum(deaths(part) for part, parent, *_ in listed if parent == code) or int(code)

    return {code: (f"{cause} ({icd10.replace('U01', '*U01')})", deaths(code)) for code, _, _, cause, icd10, _ in listed}


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("causes")
    built = warehouse_with(
        folder,
        table("codes", *causes(CODES)),
        table("all of nchs", *causes(dict(all_of_nchs().values()), total=None)),
        table("nested", *causes(NESTED)),
        table("hidden", *causes({"Q00.0": 50, "Q24.9": None, "P07.2": 40, "R95": None})),
        table("unlisted", *causes({"Q00.0": 50, "P07.2": 30})),
        table("no total", *causes({"Q00.0": 50}, total=None)),
        table("ninth", *causes({"765.0": 60, "E911": 10, "E840": 10, "V30": 20})),
        table("who 1980", *causes({"B45": 60, "A050": 40}, period=1980)),
        table("who 1998", *causes({"ICD-9 B45": 60, "ICD-9 B44": 40}, period=1998)),
        table("words", *causes({"Immaturity": 60, "Vitamin B12 deficiency": 40})),
        table("tangled", *causes({"Immaturity": 60, "Congenital": 40, "Of the heart": 20})),
        table("crossing", *causes({"P00-P07": 60, "P05-P22": 50}, total=None)),
        table("rest of P07", *causes({"P07": 10, "P072": 50, "Q249": 40})),
        table(
            "outline",
            *causes({"1. Evitáveis": 70, "1.1. Imunização": 5, "1.2. Atenção": 65, ".. Sífilis": 9, "2. Outras": 30}),
        ),
        table(
            "chapters",
            *causes({"XVI. Algumas afec": 60, "XVII.Malf cong": 40, "Local ocorrência: Hospital": 90}),
            format="tabnet",
        ),
        table("titles", *causes({"II Neoplasms": 5, "XVI Certain conditions originating in the perinatal period": 95})),
        table(
            "old titles", *causes({"II Neoplasms": 5, "XV Certain conditions originating in the perinatal period": 95})
        ),
        table("chapters 1995", *causes({"XV. Algumas afec": 100}, period=1995), format="tabnet"),
        table(
            "parts",
            cell(births=10000, deaths=32),
            cell(sex="male", cause="Q24.9", neonatal=10, postneonatal=5, ageless=1),
            cell(sex="female", cause="Q24.9", neonatal=8, postneonatal=4),
            cell(sex="female", cause="R95", postneonatal=4),
        ),
    )
    built.load(write(folder / "mine.csv", OWN_LIST))
    return built


def by_cause(warehouse, source, name, column="deaths", where="indicator = 'imr' and sex = 'total'"):
    return keyed(
        warehouse, f"select code, {column} from rates.by_cause where source = ? and list = ? and {where}", source, name
    )


def test_codes_are_grouped_into_each_list(warehouse):
    nchs = by_cause(warehouse, "codes", "nchs130")
    assert (nchs["89"], nchs["88"], nchs["70"], nchs["118"], nchs["135"], nchs["unmatched"]) == (30, 40, 47, 40, 12, 1)
    assert "1" not in nchs  # A15 is in none of its parts.
    assert by_cause(warehouse, "codes", "icd_chapter") == {"I": 1, "XVI": 47, "XVII": 40, "XVIII": 12}
    assert by_cause(warehouse, "codes", "brazil_avoidable", where="parent is null") == {"1": 60, "3": 40}
    assert by_cause(warehouse, "codes", "as_published") == CODES
    query = "select share, rate, flag from rates.by_cause where source = 'codes' and code = 'XVII'"
    assert one(warehouse, query) == (0.4, 4, None)


def test_only_rankable_causes_have_ranks_and_ties_share_one(warehouse):
    assert by_cause(warehouse, "codes", "nchs130", "rank", "rank is not null") == {
        "88": 1,
        "118": 1,
        "135": 3,
        "106": 4,
    }


def test_subtotals_beside_their_parts_count_once(warehouse):
    nchs, flags = by_cause(warehouse, "nested", "nchs130"), by_cause(warehouse, "nested", "nchs130", "flag")
    assert (nchs["70"], nchs["88"], nchs["89"], nchs["118"]) == (60, 40, 30, 40)
    assert flags["70"] is None
    assert by_cause(warehouse, "rest of P07", "nchs130")["88"] == 60
    assert by_cause(warehouse, "outline", "as_published", where="is_finest") == {
        "1.1. Imunização": 5,
        "1.2. Atenção": 65,
        "2. Outras": 30,
    }


def test_a_table_of_the_whole_list_comes_back_as_it_was(warehouse):
    assert by_cause(warehouse, "all of nchs", "nchs130") == {code: n for code, (_, n) in all_of_nchs().items()}


def test_a_sum_that_lacks_hidden_cells_says_so(warehouse):
    deaths, flags = (by_cause(warehouse, "hidden", "nchs130", column) for column in ("deaths", "flag"))
    assert (deaths["118"], deaths["135"]) == (50, None)
    assert flags["118"].startswith("at least")
    assert "20.0% of all deaths" in by_cause(warehouse, "unlisted", "nchs130", "flag")["118"]
    assert by_cause(warehouse, "no total", "nchs130", "share")["118"] is None


@pytest.mark.parametrize(
    "source", ["ninth", "who 1980", "who 1998", "chapters 1995", "old titles", "words", "tangled", "crossing"]
)
def test_what_is_not_plainly_icd10_stays_as_published(warehouse, source):
    assert rows(warehouse, "select distinct list from rates.by_cause where source = ?", source) == [("as_published",)]


def test_chapters_give_no_ranks_and_other_splits_are_no_causes(warehouse):
    assert by_cause(warehouse, "chapters", "icd_chapter") == {"XVI": 60, "XVII": 40}
    assert by_cause(warehouse, "titles", "icd_chapter") == {"II": 5, "XVI": 95}
    assert by_cause(warehouse, "chapters", "nchs130", "rank") == {"70": None, "118": None}
    assert len(by_cause(warehouse, "chapters", "as_published")) == 2


def test_sexes_and_ages_add_up(warehouse):
    query = "select indicator, deaths from rates.by_cause where source = 'parts' and code = 'XVII' and sex = 'total'"
    assert keyed(warehouse, query) == {"nmr": 18, "pnmr": 9, "imr": 28}


def test_a_users_list_applies_to_every_source(warehouse):
    assert by_cause(warehouse, "codes", "mine") == {"1": 47, "1a": 40, "1b": 7, "2": 25, "unmatched": 28}
    assert by_cause(warehouse, "codes", "mine", "rank", "rank is not null") == {"1a": 1, "2": 2, "1b": 3}


def test_the_star_counts_no_death_twice(warehouse):
    query = """
        select source, fact.list, sum(deaths) from bi.fact_causes as fact
        join bi.dim_cause using (cause_key) join bi.dim_period using (period_key) group by all
    """
    found = keyed(warehouse, query)
    assert {total for (source, _), total in found.items() if source in ("codes", "nested", "outline", "chapters")} == {
        100
    }
    assert not {"tangled", "crossing"} & {source for source, _ in found}
    query = "select leading_cause, heading from bi.dim_cause where cause_key = 'nchs130: 141'"
    assert one(warehouse, query) == ("Accidents (unintentional injuries)", "External causes of mortality")
