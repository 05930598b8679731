"""What each chart must show of tests/cases/dashboard, by hand. The quick test and the trial in Superset share it."""

from datetime import date
from pathlib import Path

CASES = sorted((Path(__file__).parents[1] / "cases" / "dashboard").glob("*.csv"))

REGISTER, BOTH = {"source": ["register"]}, {"source": ["register", "hospitals"]}
CONGENITAL = "Congenital malformations, deformations and chromosomal abnormalities"
PRETERM = "Disorders related to short gestation and low birth weight, not elsewhere classified"
PERINATAL = "Certain conditions originating in the perinatal period"
SYMPTOMS = "Symptoms, signs and abnormal clinical and laboratory findings, not elsewhere classified"

# The chart, the filters' values, and the chart's metrics by its keys.
FIGURES = [
    # Arden is not counted beside its parts, nor 2021's deaths with no births, nor 2022's births with no deaths.
    ("rate", REGISTER, {(): [1000 * (100 + 120 + 72 + 84) / 80_000]}),
    ("deaths", REGISTER, {(): [376]}),
    ("births", REGISTER, {(): [80_000]}),
    # The mean of the two places' rates would be 7.
    ("rate", REGISTER | {"period": ["2019"]}, {(): [5.5]}),
    ("rate", REGISTER | {"place": ["St Mary's"]}, {(): [1000 * 204 / 58_000]}),
    ("rate", REGISTER | {"sex": ["male"]}, {(): [1000 * 60 / 5200]}),
    ("rate", REGISTER | {"period": ["2021"]}, {(): [None]}),
    ("by_year", REGISTER, {(date(2019, 1, 1),): [5.5], (date(2020, 1, 1),): [3.9]}),
    ("by_place", REGISTER, {("Northam",): [1000 * 172 / 22_000], ("St Mary's",): [1000 * 204 / 58_000]}),
    ("by_age", REGISTER, {("Neonatal, not split",): [60 + 90 + 50 + 60 + 45], ("Postneonatal",): [131]}),
    (
        "table",
        REGISTER | {"place": ["Northam"]},
        {("Northam", "2019"): [10_000, 100, 10], ("Northam", "2020"): [12_000, 72, 6]},
    ),
    # A run of years is in the table, and is no yearly point.
    ("by_year", {"source": ["hospitals"]}, {(date(2019, 1, 1),): [9]}),
    (
        "table",
        {"source": ["hospitals"]},
        {("Northam", "2015-2017"): [27_000, 324, 12], ("Northam", "2019"): [9000, 81, 9]},
    ),
    ("by_year", {"source": ["parish"]}, {(date(1678, 1, 1),): [180]}),
    ("table", {"source": ["parish"]}, {("Northam", "1677"): [100, 20, 200], ("Northam", "1678"): [100, 18, 180]}),
    # Nothing is added up across sources.
    ("rate", {}, {(): [None]}),
    ("rate", BOTH, {(): [None]}),
    ("deaths", BOTH, {(): [None]}),
    ("births", BOTH, {(): [None]}),
    ("by_year", BOTH, {(date(2019, 1, 1),): [None], (date(2020, 1, 1),): [3.9]}),
    ("by_age", {"source": ["hospitals", "linked"]}, {("Infant, not split",): [None]}),
    # Rural births of 2020 are left out, since their deaths are hidden.
    (
        "by_group",
        {"source": ["linked"]},
        {
            ("Birthweight", "under 2500 g"): [3000, 120, 40],
            ("Birthweight", "2500 g and over"): [37_000, 100, 100 / 37],
            ("Residence", "urban"): [51_000, 204, 4],
            ("Residence", "rural"): [15_000, 120, 8],
        },
    ),
    ("by_group", REGISTER, {}),
    (
        "by_cause",
        {"source": ["causes"]},
        {
            (CONGENITAL,): [20 + 60],
            (PRETERM,): [70],
            ("Respiratory distress of newborn",): [30],
            ("Sudden infant death syndrome",): [25],
            ("Other causes, or not given in detail",): [15],
        },
    ),
    (
        "by_list",
        {"source": ["causes"], "list": ["icd_chapter", "nchs130"]},
        {
            (name, heading): [deaths]
            for name in ("ICD-10 chapters", "NCHS, 130 causes")
            for heading, deaths in {PERINATAL: 70 + 30, CONGENITAL: 20 + 60, SYMPTOMS: 25 + 15}.items()
        },
    ),
]


def keys_and_metrics(params):
    """What a chart groups by, and what it measures."""
    keys = [params["x_axis"]] if "x_axis" in params else params.get("groupby", [])
    return keys, params.get("metrics") or [params["metric"]]


def rounded(figures):
    return {key: [None if value is None else round(value, 6) for value in values] for key, values in figures.items()}
