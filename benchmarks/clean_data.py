"""Simulated data with no fault and a known truth, as core tables: many places of one size at once."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from firstyear.warehouse.schema import DAYS_IN_MONTH, INDICATOR_AGES

FIRST_YEAR = 2001
SEXES = ("male", "female")
STAGES = (0, 7, 28, 365)
# The edges of a yearly table, within each stage.
FINE = (tuple(range(8)), (7, 8, 9, 10, 28), (28, 3 * DAYS_IN_MONTH, 6 * DAYS_IN_MONTH, 365))
# The stages that make up each indicator.
INDICATORS = {"enmr": [0], "lnmr": [1], "nmr": [0, 1], "pnmr": [2], "imr": [0, 1, 2]}
MEMBERS = 20
LIVED = 0.98  # The mid-year population under one, for each birth.
_BIRTH_PERIOD = ["birth_period", "birth_start", "birth_end"]

Tables = dict[str, list[pd.DataFrame]]


class Simulated(NamedTuple):
    tables: Tables
    truth: pd.DataFrame  # By place, sex, period and indicator: the risk in the period, and that of its birth cohort.


def _names(count: int) -> list[str]:
    return [f"Town {number}" for number in range(count)]


def _periods(first: int, years: int, frequency: str) -> pd.DataFrame:
    periods = pd.period_range(f"{first}-01", f"{first + years - 1}-12", freq=frequency)
    return pd.DataFrame(
        {"period": periods.astype(str), "period_start": periods.start_time.date, "period_end": periods.end_time.date}
    )


def _bands(edges: Sequence[float]) -> pd.DataFrame:
    return pd.DataFrame(pairwise(edges), columns=["age_from_days", "age_to_days"], dtype=float)


def _cells(values: dict[str, Any], *axes: pd.DataFrame, sexes: Sequence[str] = SEXES, **fixed: Any) -> pd.DataFrame:
    """Arrays by place, sex and the other axes, as rows."""
    shape = next(iter(values.values())).shape
    keys = (pd.DataFrame({"place": _names(shape[0])}), pd.DataFrame({"sex": sexes}), *axes)
    indices = np.indices(shape).reshape(len(shape), -1)
    parts = [key.iloc[index].reset_index(drop=True) for key, index in zip(keys, indices, strict=True)]
    return pd.concat(parts, axis=1).assign(**{name: array.ravel() for name, array in values.items()}, **fixed)


def _with_total(by_sex: np.ndarray) -> np.ndarray:
    return np.concatenate([by_sex, by_sex.sum(axis=1, keepdims=True)], axis=1)


def _yearly(monthly: np.ndarray) -> np.ndarray:
    return monthly.reshape(*monthly.shape[:2], -1, 12, *monthly.shape[3:]).sum(axis=3)


def _indicators(by_stage: np.ndarray) -> np.ndarray:
    return np.stack([by_stage[..., stages].sum(axis=-1) for stages in INDICATORS.values()], axis=-1)


def _died_by(age: Any, steepness: Any) -> np.ndarray:
    """A curve whose differences give the deaths between two ages of one stage."""
    return np.where(age <= 28, (age / 28) ** steepness, 2 - np.exp(-0.18 * (age - 28) / DAYS_IN_MONTH))


def _kernel(days: np.ndarray) -> np.ndarray:
    """By stage, month of birth and month of death: the share of the stage's deaths, day by day."""
    month = np.repeat(np.arange(len(days) + 13), np.append(days, [31] * 13))
    born = np.arange(days.sum())
    kernel = np.zeros((3, len(days), len(days) + 13))
    for stage, (start, end) in enumerate(pairwise(STAGES)):
        shares = np.diff(_died_by(np.arange(start, end + 1), 0.22))
        for age, share in zip(range(start, end), shares / shares.sum(), strict=True):
            np.add.at(kernel[stage], (month[born], month[born + age]), share / days[month[born]])
    return kernel[:, :, : len(days)]


def registers(random: np.random.Generator, places: int, births: int, years: int) -> Simulated:
    """Infant rates start between 3 and 90, fall by up to 4% a year and wander by 2%, with a winter peak of up to 20%.

    The source `counts` has months, sexes, 14 age bands, years of birth, population and published rates, a third of
    them provisional. `rates` has only rates by age. In `unknowns`, 1% of deaths lack an age and 1% a sex.
    """
    months, whole_years = _periods(FIRST_YEAR, years, "M"), _periods(FIRST_YEAR, years, "Y")
    days = pd.period_range(f"{FIRST_YEAR - 1}-01", periods=12 * years + 12, freq="M").days_in_month.to_numpy()
    month = np.arange(len(days))
    born = random.poisson(births * np.outer([0.512, 0.488], days / 365.25), (places, 2, len(days)))

    start = np.exp(random.uniform(np.log(3), np.log(90), (places, 1)))
    drift = -random.uniform(0, 0.04, (places, 1)) * np.arange(years + 1) + random.normal(0, 0.02, (places, years + 1))
    neonatal = np.minimum(0.68, 1.3456 - 0.20727 * np.log(start)) + random.normal(0, 0.03, (places, 1))
    steepness = random.uniform(0.17, 0.28, (places, 1))
    early = 0.25**steepness
    season = 1 + random.uniform(0, 0.2, (places, 1)) * np.cos(2 * np.pi * month / 12)
    shares = np.stack(np.broadcast_arrays(neonatal * early, neonatal * (1 - early), (1 - neonatal) * season), axis=-1)
    of_sex = 1 + random.uniform(0.06, 0.13, (places, 1)) * [1, -1]
    risk = of_sex[:, :, None, None] * ((start * np.exp(drift)).repeat(12, axis=1)[..., None] * shares)[:, None] / 1000

    kernel = _kernel(days)
    same_year = month[:, None] // 12 == month // 12
    younger, older = (
        random.poisson(risk * np.einsum("psc,kcm->psmk", born, kernel * part, optimize=True))[:, :, 12:]
        for part in (same_year, ~same_year)
    )
    cohort_deaths = born[..., None] * np.einsum("psmk,kcm->psck", risk, kernel, optimize=True)
    deaths, born, risk, cohort_deaths = younger + older, born[:, :, 12:], risk[:, :, 12:], cohort_deaths[:, :, 12:]

    fine = []
    for stage, edges in enumerate(FINE):
        widths = np.diff(_died_by(np.array(edges), steepness))
        fine.append(random.multinomial(_yearly(deaths)[..., stage], (widths.T / widths.sum(axis=1)).T[:, None, None]))
    by_age, bands = np.concatenate(fine, axis=-1), pd.concat(map(_bands, FINE))
    all_born, all_died = _with_total(_yearly(born)), _with_total(_yearly(deaths))
    three = (*SEXES, "total")

    final_share = np.where(np.arange(places) % 3, 1, 0.99)[:, None, None, None]
    printed = (1000 * _indicators(random.binomial(all_died, final_share)) / all_born[..., None]).round(1)
    indicators = pd.DataFrame(
        [(name, *INDICATOR_AGES[name]) for name in INDICATORS], columns=["indicator", "age_from_days", "age_to_days"]
    )
    band_rates = (1000 * _with_total(by_age) / all_born[..., None]).round(2)
    triangles = [
        whole_years.join(_periods(FIRST_YEAR - back, years, "Y").set_axis(_BIRTH_PERIOD, axis=1)) for back in (0, 1)
    ]

    ageless = random.binomial(_yearly(deaths), 0.01)
    known = np.concatenate([_yearly(deaths) - ageless, ageless.sum(axis=-1, keepdims=True)], axis=-1)
    sexless = random.binomial(known, 0.01)
    unknowns = np.concatenate([known - sexless, sexless.sum(axis=1, keepdims=True)], axis=1)

    tables = {
        "births": [
            _cells({"births": born}, months, source="counts"),
            _cells({"births": _yearly(born)}, whole_years, source="counts"),
            _cells({"births": _yearly(born)}, whole_years, source="unknowns"),
        ],
        "deaths": [
            _cells({"deaths": deaths}, months, _bands(STAGES), source="counts"),
            _cells({"deaths": by_age}, whole_years, bands, source="counts"),
            _cells({"deaths": by_age.sum(axis=-1, keepdims=True)}, whole_years, _bands((0, 365)), source="counts"),
            _cells({"deaths": _yearly(younger)}, triangles[0], _bands(STAGES), source="counts"),
            _cells({"deaths": _yearly(older)}, triangles[1], _bands(STAGES), source="counts"),
            _cells(
                {"deaths": unknowns},
                whole_years,
                _bands(STAGES).reindex(range(4)),
                sexes=(*SEXES, "unknown"),
                source="unknowns",
            ),
        ],
        "population": [_cells({"population": LIVED * _yearly(born)}, whole_years, source="counts")],
        "published_rates": [
            _cells({"rate": printed}, whole_years, indicators, sexes=three, rate_step=0.1, source="counts"),
            _cells({"rate": band_rates}, whole_years, bands, sexes=three, rate_step=0.01, source="rates"),
        ],
    }

    weights = np.broadcast_to(np.outer([0.512, 0.488], days[12:])[..., None], (places, 2, 12 * years, 1))
    truth = []
    for summed, periods in ((np.asarray, months), (_yearly, whole_years)):
        risks = {
            name: 1000 * _indicators(_with_total(summed(events))) / np.maximum(_with_total(summed(exposed)), 1e-9)
            for name, events, exposed in (("risk", risk * weights, weights), ("cohort", cohort_deaths, born[..., None]))
        }
        truth.append(_cells(risks, periods[["period"]], indicators[["indicator"]], sexes=three))
    return Simulated(tables, pd.concat(truth))


def panels(random: np.random.Generator, places: int, births: int, years: int) -> Tables:
    """Complete registers about one line, in the source `counts`; for each 20, as many of 500,000 births in `large`.

    Each 20 have years of their own, and so a panel of their own. Half of the variance about the line stays with a
    place from year to year.
    """
    tables: Tables = {"births": [], "deaths": []}
    for group, (source, size) in product(range(places // MEMBERS), (("counts", births), ("large", 500_000))):
        periods = _periods(1700 + group * years, years, "Y")
        late = random.uniform(1, 6, (MEMBERS, 1, 1)) * np.exp(random.normal(0, 0.05, (MEMBERS, 1, years)))
        off = (random.normal(size=(2, MEMBERS, 1, 1)) + random.normal(size=(2, MEMBERS, 1, years))) / np.sqrt(2)
        rates = np.stack([1 + 0.8 * late + 0.25 * off[0], 0.4 + 0.2 * late + 0.06 * off[1], late], axis=-1)
        born = random.poisson(size * np.array([[0.512], [0.488]]), (MEMBERS, 2, years))
        deaths = random.poisson((born * np.array([[1.1], [0.9]]))[..., None] * rates / 1000)
        for table, cells in (
            ("births", _cells({"births": born}, periods, source=source)),
            ("deaths", _cells({"deaths": deaths}, periods, _bands(STAGES), source=source)),
        ):
            tables[table].append(cells.assign(place=f"{source} {group} " + cells.place))
    return tables


def surveys(random: np.random.Generator, count: int, births: int) -> Tables:
    """Birth histories of 15 years, with infant rates of 25 to 90, 30 clusters, unequal weights and exact ages."""
    survey, cluster = np.arange(count).repeat(births), random.integers(0, 30, count * births)
    infant = random.uniform(0.025, 0.09, count)[survey]
    neonatal = infant * (1.3456 - 0.20727 * np.log(1000 * infant))
    chance, months_ago = random.random(len(survey)), random.integers(0, 180, len(survey))
    day = np.floor(28 * random.random(len(survey)) ** (1 / 0.22))
    # After the first month, deaths fall by 15% a month.
    left = 1 - (1 - np.exp(-0.15 * 11)) * (chance - neonatal) / (infant - neonatal)
    later = 1 + np.floor(-np.log(np.maximum(left, 1e-9)) / 0.15)
    age = np.where(chance < neonatal, 0, later)
    dead = age <= np.minimum(months_ago, 23)
    names = np.array(_names(count))[survey]
    histories = {
        "source": "surveys",
        "place": names,
        "survey": names,
        "birth_id": np.arange(len(survey)),
        "cluster": cluster,
        "weight": random.lognormal(0, 0.4, (count, 30))[survey, cluster],
        "interview_cmc": 1446,
        "birth_cmc": 1446 - months_ago,
        "birth_date_complete": True,
        "sex": random.choice(SEXES, len(survey)),
        "alive": ~dead,
        "age_at_death_months": np.where(dead, age, np.nan),
        "reported_age_unit": pd.Series(np.where(age == 0, "days", "months")).where(dead),
        "reported_age": np.where(dead, np.where(age == 0, day, age), np.nan),
    }
    return {"birth_histories": [pd.DataFrame(histories)]}
