import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firstyear.loaders.labels.groups import BANDED, Group, dimension_from_labels, dimension_of, dimensions_in, group_of

HEADERS = {
    "mother_age": "Idade da mãe|Idade mãe|Age of Mother 9|Age group of mother|MotherAge|moderns ålder|모의 연령별",
    "birthweight": "Infant Birth Weight 12|Peso ao nascer|Geburtsgewicht|Live births by birthweight, 2013|weight",
    "gestation": "OE Gestational Age Weekly|Duração gestação|zwangerschapsduur",
    "plurality": "Tipo de gravidez|Tipo gravidez|Plurality or Multiple Birth",
    "birth_order": "Live Birth Order|출산순위별",
    "education": "Instrução da mãe|Escolaridade mãe|Mother's Education",
    "race": "Cor/raça|Mother's Single Race 6",
    "residence": "Residence|Urban/rural",
    None: "Age|Age of father|Father's Education|State of residence|Gestational Diabetes|Mother's Weight Gain|Trace",
}


@pytest.mark.parametrize("dimension", HEADERS)
def test_a_header_names_its_dimension(dimension):
    headers = HEADERS[dimension].split("|")
    assert {header: dimension_of(header) for header in headers} == dict.fromkeys(headers, dimension)


def test_a_title_may_name_several():
    title = "Infant deaths by birthweight and mother's age"
    assert (dimensions_in(title), dimension_of(title)) == (("birthweight", "mother_age"), None)


BANDS = {
    "birthweight": {
        (0, 2500): "<2500|Under 2,500|Menos de 2500g|2499 grams or less|Low birthweight|2.5kg 미만|LBW (<2,500 g)",
        (1500, 2000): "1,500-1,999|1500 a 1999 g|1.500 bis unter 2.000|1.5~1.9kg|1 500 – 1 999|1500-2000|1,5-1,99 kg",
        (0, 1000): "499 grams or less or 500 - 999 grams|Menos de 500g, 500 a 999g",
        (1501, 2001): "1501-2000",
        (4000, None): "4000g e mais|4,000 and over|≥4000|>4000|4 kg or more|4000+",
        (None, None): "5 lb 8 oz|Normal|3|499 grams or less or Not Stated",
    },
    "mother_age": {
        (0, 20): "Under 20|Y_LT20|-19 år|19 and under|Menor de 20 anos|20세미만|moins de 20 ans|bis 19|<=19",
        (15, 20): "15 a 19 anos|Y15-19|15 bis unter 20 Jahre|De 15 a 19 años|15 - 19세|Mothers aged 15 to 19 [note 2]",
        (40, None): "40 and over|40+|Y_GE40|40 y más años|40세 이상|40-|40 ans ou plus|over 40",
        (17, 18): "17|17 years",
    },
    "gestation": {
        (0, 22): "Menos de 22 semanas|Under 22 weeks",
        (37, 42): "37 a 41 semanas|37+0 to 41+6|Term (37 to 41 weeks)",
        (42, None): "42 semanas ou mais|>41 weeks",
    },
}


@pytest.mark.parametrize(("dimension", "band"), [(name, band) for name in BANDS for band in BANDS[name]])
def test_bands_are_half_open(dimension, band):
    for label in BANDS[dimension][band].split("|"):
        assert group_of(dimension, label) == Group(dimension, label, *band)


def test_neighbours_show_where_a_band_stops():
    labels = ["20-25", "25-30", "30-35", "over 35"]
    assert [group_of("mother_age", label, labels)[2:] for label in labels[:2]] == [(20, 25), (25, 30)]
    assert group_of("mother_age", "over 35", ["31-35"])[2:] == (36, None)


@pytest.mark.parametrize("label", ["Not stated", "Ignorado", "Idade ignorada", "Unknown or Not Stated", "미상"])
def test_unknown_is_one_category(label):
    assert group_of("birthweight", label) == Group("birthweight", "unknown", None, None)


@pytest.mark.parametrize("label", ["1 a 3 anos", "Other and unknown"])
def test_other_categories_keep_their_words(label):
    assert group_of("education", label) == Group("education", label, None, None)


@pytest.mark.parametrize(
    ("labels", "dimension"),
    [
        ("All|<2500|<1500|1,500-1,999|4000 and over|Not stated", "birthweight"),
        ("499 grams or less", "birthweight"),
        ("Under 28 weeks|28-36 weeks", "gestation"),
        ("Total|Urban|Rural", "residence"),
        ("Single|Twin", "plurality"),
        ("Single|Married|Divorced", None),
        ("Under 1 week|1-3 weeks|4-51 weeks", None),
        ("1950-1999|2000-2049", None),
        ("1500|2000|2500", None),
        ("15-19|20-24", None),
    ],
)
def test_labels_show_their_dimension(labels, dimension):
    assert dimension_from_labels(labels.split("|")) == dimension


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.sampled_from(sorted(BANDED)), st.text("0123456789 -<>+.,kg", max_size=12))
def test_no_band_ends_before_it_starts(dimension, label):
    _, _, start, end = group_of(dimension, label)
    assert end is None or start < end
