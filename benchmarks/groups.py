"""How often the intervals on groups hold the truth, and how often the checks on groups, causes and stillbirths warn.

python -m benchmarks.groups [PLACES]

The places are simulated, each with five years. It exits 1 if an interval covers less than 93% of the time, or a rule
warns about more than 5% of clean places.
"""

from __future__ import annotations

import sys
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.calibration import LEAST_COVERAGE, MOST_WARNED, built
from benchmarks.clean_data import Tables

SIZES = (100, 1_000, 10_000, 100_000, 1_000_000)
YEARS = range(2001, 2006)
RULES = ("ill_defined_causes", "unknown_birthweights", "few_smallest_babies", "few_stillbirths")
WEIGHTS = ("under 1000 g", "1000-1499 g", "1500-2499 g", "2500-3499 g", "3500 g and over")
WEALTH = ("Poorest", "Poorer", "Middle", "Richer", "Richest")
WEALTH_SHARES, WEALTH_RISKS = np.array([0.3, 0.25, 0.2, 0.15, 0.1]), np.array([14, 11, 10, 7, 6]) / 1000
STANDARD_SHARES = np.array([0.1, 0.15, 0.2, 0.25, 0.3])
WEIGHT_RISKS = np.array([330, 50, 12, 2, 1.2]) / 1000


class Register(NamedTuple):
    """A clean one lies nearer each rule's line than the real registers that it was tried on."""

    smallest: float = 0.0025  # The share of births under 1,000 g.
    weight_unknown: float = 0.09  # Of the deaths.
    ill_defined: float = 0.09
    stillbirths: float = 0.7  # For each early death.


FAULTY = Register(smallest=0.0005, weight_unknown=0.3, ill_defined=0.3, stillbirths=0.2)

_RANKS = WEALTH_SHARES.cumsum() - WEALTH_SHARES / 2
_SLOPE = 1000 * np.polyfit(_RANKS, WEALTH_RISKS, 1, w=np.sqrt(WEALTH_SHARES))[0]
# In the smallest places the reference varies, so each row is held to the truth for its own.
_INTERVALS = f"""
    with compared as (
        select groups.*, own.risk, base.risk as base_risk, count(*) over (partition by place, period) = 5 as has_all
        from compare.groups
        join truth as own using (category)
        join truth as base on base.category = reference
        where indicator = 'imr' and source = 'wealth'
    )
    select 'by_group', avg((risk between rate_low and rate_high)::integer)
    from rates.by_group join truth using (category) where indicator = 'imr' and source = 'wealth'
    union all
    select 'ratio', avg((risk / base_risk between ratio_low and ratio_high)::integer) from compared
    union all
    select 'difference', avg((risk - base_risk between difference_low and difference_high)::integer) from compared
    union all
    select 'slope_index', avg(({_SLOPE} between slope_low and slope_high)::integer) from compared where has_all
    union all
    select 'standardised', avg(({1000 * STANDARD_SHARES @ WEALTH_RISKS} between rate_low and rate_high)::integer)
    from rates.standardised('wealth', 'standard', 'Town 0', '2001') where indicator = 'imr' and source = 'wealth'
"""


def _keys(source: str, places: int) -> pd.DataFrame:
    years = [(str(year), date(year, 1, 1), date(year, 12, 31)) for year in YEARS]
    rows = [(source, f"Town {number}", *year) for number in range(places) for year in years]
    return pd.DataFrame(rows, columns=["source", "place", "period", "period_start", "period_end"])


def _deaths(keys: pd.DataFrame, counts: np.ndarray, end: float = 365, **more: str) -> pd.DataFrame:
    return keys.assign(deaths=counts, age_from_days=0.0, age_to_days=end, **more)


def _by_group(keys: pd.DataFrame, labels: list[str], births: np.ndarray, deaths: np.ndarray) -> Tables:
    return {
        "births": [keys.assign(subgroup=label, births=births[:, at]) for at, label in enumerate(labels)],
        "deaths": [_deaths(keys, deaths[:, at], subgroup=label) for at, label in enumerate(labels)],
    }


def _wealth(random: np.random.Generator, keys: pd.DataFrame, births: np.ndarray) -> Tables:
    return _by_group(keys, [f"Wealth: {name}" for name in WEALTH], births, random.binomial(births, WEALTH_RISKS))


def _register(random: np.random.Generator, keys: pd.DataFrame, kind: Register, size: int) -> Tables:
    births = random.multinomial(size, [kind.smallest, 0.0035, 0.05, 0.55, 0.3965 - kind.smallest], len(keys))
    died = random.binomial(births, WEIGHT_RISKS)
    weighed, deaths = random.binomial(died, 1 - kind.weight_unknown), died.sum(axis=1)
    vague, early = random.binomial(deaths, kind.ill_defined), random.binomial(deaths, 0.55)
    tables = _by_group(keys, [f"Birthweight: {name}" for name in WEIGHTS], births, weighed)
    tables["births"].append(keys.assign(births=size))
    tables["deaths"] += [_deaths(keys, deaths), _deaths(keys, early, 7)]
    tables["deaths"] += [_deaths(keys, vague, cause="R99"), _deaths(keys, deaths - vague, cause="P07.2")]
    tables["deaths"].append(_deaths(keys, deaths - weighed.sum(axis=1), subgroup="Birthweight: Not stated"))
    return tables | {
        "stillbirths": [keys.assign(stillbirths=random.poisson(kind.stillbirths * 0.55 * births @ WEIGHT_RISKS))]
    }


def measure(size: int, places: int, seed: int = 0) -> tuple[dict[str, float], dict[str, float], dict[str, float]]:
    """Each interval's coverage, and each rule's share of the clean and of the faulty places that it warns about."""
    random, keys = np.random.default_rng([seed, size]), _keys("wealth", places)
    parts = (
        _wealth(random, keys, random.multinomial(size, WEALTH_SHARES, len(keys))),
        _wealth(random, _keys("standard", 1), np.tile((1e6 * STANDARD_SHARES).astype(int), (len(YEARS), 1))),
        _register(random, _keys("clean", places), Register(), size),
        _register(random, _keys("faulty", places), FAULTY, size),
    )
    tables = {name: [frame for part in parts for frame in part.get(name, [])] for name in parts[-1]}
    with built(tables, [*(f"rules.{rule}" for rule in RULES), "compare.groups", "rates.standardised"]) as connection:
        connection.register("truth", pd.DataFrame({"category": WEALTH, "risk": 1000 * WEALTH_RISKS}))
        coverage = dict(connection.execute(_INTERVALS).fetchall())

        def warned(source: str) -> dict[str, float]:
            query = "select count(distinct place) from rules.{} where source = ?"
            return {rule: connection.execute(query.format(rule), [source]).fetchall()[0][0] / places for rule in RULES}

        return coverage, warned("clean"), warned("faulty")


def main(places: int = 400) -> int:
    results = {size: measure(size, places) for size in SIZES}
    coverage, clean, faulty = (pd.DataFrame({size: three[at] for size, three in results.items()}) for at in range(3))
    print(f"Intervals that hold the truth, %\n{(100 * coverage).round(1).to_string()}\n")
    print(f"Clean places warned about, %\n{(100 * clean).round(1).to_string()}\n")
    print(f"Faulty places warned about, %\n{(100 * faulty).round(1).to_string()}")
    return int(not ((coverage >= LEAST_COVERAGE).all(axis=None) and (clean <= MOST_WARNED).all(axis=None)))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
