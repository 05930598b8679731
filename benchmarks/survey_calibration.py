"""How often a survey's yearly limits and its limits between groups hold the truth, and how often two sound surveys of
one place are said to disagree.

python -m benchmarks.survey_calibration [PLACES]
"""

from __future__ import annotations

import sys

import numpy as np
import pandas as pd

from benchmarks.calibration import LEAST_COVERAGE, MOST_WARNED, built
from benchmarks.generate_surveys import RISKS

SIZES = {100: 10, 1500: 30, 10_000: 200}  # A survey's births, and its clusters.
# Each group's chances of dying, over those of RISKS. A half of the children are in each.
FACTORS = {"male": 1.1, "female": 0.9, "urban": 0.8, "rural": 1.2}
_TRUTH = {"nmr": RISKS[1], "imr": RISKS[12], "u5mr": RISKS[60]}
_MONTHS = 180


def two_surveys(
    random: np.random.Generator, places: int, births: int, clusters: int, omitted: float = 0
) -> pd.DataFrame:
    """Surveys four years apart, whose clusters differ in risk and weight. The newer omits a share of the dead."""
    survey = np.arange(2 * places).repeat(births)
    count, cluster, is_newer = len(survey), random.integers(0, clusters, len(survey)), survey % 2
    sex, residence = random.choice(["male", "female"], count), np.where(cluster % 2, "urban", "rural")
    frailty = random.gamma(12, 1 / 12, (2 * places, clusters))[survey, cluster]
    chance = random.random(count) / (frailty * pd.Series(sex).map(FACTORS) * pd.Series(residence).map(FACTORS))
    ages = [np.zeros(count, int), random.integers(1, 12, count), random.integers(12, 60, count)]
    age, months_ago = (
        np.select([chance < risk for risk in RISKS.values()], ages, np.nan),
        random.integers(0, _MONTHS, count),
    )
    dead, interview = age + random.integers(0, 2, count) <= months_ago, 1398 + 48 * is_newer
    place = pd.Series(survey // 2).map("Place {}".format)
    histories = pd.DataFrame(
        {
            "source": np.where(is_newer, "newer", "older"),
            "place": place,
            "survey": place,
            "birth_id": np.arange(count),
            "cluster": cluster,
            "weight": random.lognormal(0, 0.4, (2 * places, clusters))[survey, cluster],
            "interview_cmc": interview,
            "birth_cmc": interview - months_ago,
            "sex": sex,
            "residence": residence,
            "alive": ~dead,
            "age_at_death_months": np.where(dead, age, np.nan),
        }
    )
    return histories[~(dead & (is_newer == 1) & (random.random(count) < omitted))]


def measure(births: int, clusters: int, places: int, omitted: float = 0) -> dict[str, float]:
    """Each interval's coverage in its worst indicator, among those that are given, and the share of places warned."""
    histories = two_surveys(np.random.default_rng([0, births]), places, births, clusters, omitted)
    categories = histories[["source", "place", "survey", "residence"]].drop_duplicates()
    categories = categories.rename(columns={"residence": "category"}).assign(dimension="residence", position=1)
    tables = {"birth_histories": [histories], "survey_categories": [categories]}
    models = ["survey.annual_rates", "staging.survey_group_differences", "rules.surveys_disagree"]
    with built(tables, models) as connection:
        (warned,) = connection.execute("select count(distinct place) from rules.surveys_disagree").fetchall()[0]
        if omitted:
            return {"surveys_disagree": warned / places}
        years = connection.sql("from survey.annual_rates where rate_high is not null").df()
        groups = connection.sql("from staging.survey_group_differences where ratio_low is not null").df()
    years = years[~years.flag.fillna("").str.contains("approximate")]
    factor, other = groups.category.map(FACTORS), groups.reference.map(FACTORS)
    intervals = {
        "a year's rate": (years, "rate", 1000 * years.indicator.map(_TRUTH)),
        "ratio between groups": (groups, "ratio", factor / other),
        "difference between groups": (groups, "difference", 1000 * groups.indicator.map(_TRUTH) * (factor - other)),
    }
    return {
        name: truth.between(rows[f"{value}_low"], rows[f"{value}_high"])[truth.notna() & rows.indicator.isin(_TRUTH)]
        .groupby(rows.indicator)
        .mean()
        .min()
        for name, (rows, value, truth) in intervals.items()
    } | {"surveys_disagree": warned / places}


def main(places: int = 200) -> int:
    results = pd.DataFrame({births: measure(births, clusters, places) for births, clusters in SIZES.items()})
    print(f"By the survey's births: intervals that hold the truth, and clean places warned about, %\n{100 * results}")
    caught = {
        births: measure(births, clusters, places, 1 / 3)["surveys_disagree"] for births, clusters in SIZES.items()
    }
    print(f"Places warned about where the newer survey omits a third of the dead: {caught}")
    return int((results.iloc[:-1] < LEAST_COVERAGE).any(axis=None) or (results.iloc[-1] > MOST_WARNED).any())


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
