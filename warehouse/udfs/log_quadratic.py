"""The log-quadratic model of mortality under five, for many populations at once.

ln q(x) = a + b h + c h² + v k, where h is ln q(5 years) and k the shape. The coefficients beside this file are model A
of Guillot, Romero Prieto, Verhulst and Gerland (2022) and model B of Verhulst and others (2025). The copy of B that
they were read from gives girls' v the sign opposite to that of boys and of both sexes, though the regions' k have one
sign for all three. Here it has theirs.
"""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path

import numpy as np
import pyarrow as pa

from firstyear.warehouse.udfs.arrays import Array, fields_of, flatten, positions_in, to_struct

MODELS, SEXES = ["A", "B"], ["total", "male", "female"]
AGES = np.array([7, 14, 21, 28, *(365.25 / 12 * np.array([*range(2, 13), 15, 18, 21, 24, 36, 48, 60]))])
BIRTH, WEEK, MONTH, YEAR, FIVE = -1, 0, 3, 14, 21  # Positions in AGES.
RATES = {"enmr": WEEK, "nmr": MONTH, "imr": YEAR, "u5mr": FIVE}
LOWEST_H, HIGHEST_H = np.log(0.0005), np.log(0.6)
LOWEST_K, HIGHEST_K = -2.5, 4.0
AMPLE_DEATHS = 500  # From here on, chance in the later deaths is slight beside the spread of shapes.
MOST_STEPS = 30

# In order of preference: the two ages that k matches, and the stretch of age that the early rates are predicted from.
MATCHES = {
    "first week and first year": (WEEK, YEAR),
    "first month and first year": (MONTH, YEAR),
    "first month and five years": (MONTH, FIVE),
    "first year and five years": (YEAR, FIVE),
}
ANCHORS = {
    "28 days to 5 years": (MONTH, FIVE),
    "28 days to 1 year": (MONTH, YEAR),
    "7 days to 1 year": (WEEK, YEAR),
    "1 to 5 years": (YEAR, FIVE),
    "birth to 5 years": (BIRTH, FIVE),
}


@cache
def _coefficients() -> Array:
    """By coefficient, age, and model with sex. The last age is birth, and the last curve that of an unknown model."""
    table = np.full((4, len(AGES) + 1, len(MODELS) * len(SEXES) + 1), np.nan)
    table[:, BIRTH, :-1] = [[-np.inf], [0], [0], [0]]
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            curve = MODELS.index(row["model"]) * len(SEXES) + SEXES.index(row["sex"])
            table[:, np.abs(AGES - float(row["age_days"])).argmin(), curve] = [float(row[name]) for name in "abcv"]
    return table


def _curves(column: pa.Array) -> Array:
    model, sex = positions_in(column, "model", MODELS), positions_in(column, "sex", SEXES)
    return np.where((model < 0) | (sex < 0), -1, model * len(SEXES) + sex)


def _at(curve: Array, age: Array | int) -> Array:
    """a, b, c and v."""
    return _coefficients()[:, age, curve]


def _risk(terms: Array, h: Array, k: Array | float) -> Array:
    return np.exp(terms[0] + (terms[1] + terms[2] * h) * h + terms[3] * k)


def _in_range(h: Array) -> Array:
    return np.where((h >= LOWEST_H) & (h <= HIGHEST_H), h, np.nan)


def _level(start: Array, end: Array, risk: Array, k: Array) -> Array:
    """The h at which those who reach one age have this risk of dying before another, by Newton's method."""
    h = np.clip(np.log(risk) + 1, LOWEST_H, HIGHEST_H)
    for _ in range(MOST_STEPS):
        before, after = _risk(start, h, k), _risk(end, h, k)
        rises = [q * (terms[1] + 2 * terms[2] * h) for q, terms in ((before, start), (after, end))]
        miss = np.log((after - before) / (1 - before) / risk)
        step = np.clip(miss / ((rises[1] - rises[0]) / (after - before) + rises[0] / (1 - before)), -1, 1)
        h = np.where(np.abs(h - step - np.clip(h - step, LOWEST_H, HIGHEST_H)) > 1, np.nan, h - step)
        if not (np.abs(step) > 1e-9).any():
            break
    return _in_range(np.where(np.abs(step) > 1e-6, np.nan, h))


def _match(young: Array, old: Array, young_risk: Array, old_risk: Array) -> tuple[Array, Array]:
    """The h and the k whose curve passes through two risks. With k eliminated, what is left is a quadratic in h."""
    a, b, c, _ = old - old[3] / young[3] * young
    a = a - np.log(old_risk) + old[3] / young[3] * np.log(young_risk)
    h = _in_range(-2 * a / (b + np.sqrt(b * b - 4 * a * c)))
    k = np.log(young_risk / _risk(young, h, 0)) / young[3]
    return h, np.where((k >= LOWEST_K) & (k <= HIGHEST_K) & (young_risk < old_risk), k, np.nan)


def _first_given(choices: dict[str, tuple[int, int]], risks: Array) -> tuple[Array, Array, Array]:
    """For each population, the name and the two ages of the first choice whose risks it has; else the last choice."""
    is_given = np.array([np.isfinite(risks[young] + risks[old]) for young, old in choices.values()])
    first = np.where(is_given.any(axis=0), is_given.argmax(axis=0), -1)
    young, old = np.array(list(choices.values()))[first].T
    return np.array([*choices, None])[first], young, old


def _so_few(part: Array, whole: Array, share: Array) -> Array:
    """The binomial probability of so small a part. SciPy is imported only where there are counts."""
    if not np.isfinite(part + whole + share).any():
        return np.full(len(part), np.nan)
    from scipy.special import betainc

    return np.where(part >= whole, 1, betainc(whole - part, part + 1, 1 - share))


@np.errstate(all="ignore")
def expect_log_quadratic(populations: pa.Array) -> pa.Array:
    given, curve, each = fields_of(populations), _curves(populations), np.arange(len(populations))
    risks = np.full((len(AGES) + 1, len(each)), np.nan)
    risks[[BIRTH, *RATES.values()]] = [np.zeros(len(each)), *(given[name] / 1000 for name in RATES)]
    terms = {name: _at(curve, age) for name, age in RATES.items()}

    k_ages, young, old = _first_given(MATCHES, risks)
    early_terms, early = _at(curve, young), np.where(old == YEAR, risks[young, each], np.nan)
    h, k = _match(early_terms, _at(curve, old), risks[young, each], risks[old, each])
    found = {"k_ages": k_ages, "k": k, "k_neonatal": _match(terms["nmr"], terms["imr"], risks[MONTH], risks[YEAR])[1]}
    found |= {f"fitted_{name}": 1000 * _risk(terms[name], h, k) for name in ("enmr", "nmr")}

    found["anchor"], start, end = _first_given(ANCHORS, risks)
    later = (risks[end, each] - risks[start, each]) / (1 - risks[start, each])
    stretch = _at(curve, start), _at(curve, end)

    def expected(risk: Array, shape: Array) -> Array:
        """The logarithm of each rate."""
        level = _level(*stretch, risk, shape)
        return np.log([1000 * _risk(terms[name], level, shape) for name in RATES])

    usual = expected(later, given["usual_k"])
    apart = np.array([expected(later, given[shape]) - usual for shape in ("few_early_k", "many_early_k")])
    # How each rate answers to the later risk, times the chance in the later deaths.
    chance = (expected(later * 1.001, given["usual_k"]) - usual) / 0.001 * 1.96 / np.sqrt(given["later_deaths"])
    chance = np.where(given["later_deaths"] < AMPLE_DEATHS, chance, 0)
    low, high = usual - np.hypot(apart.min(axis=0), chance), usual + np.hypot(apart.max(axis=0), chance)
    for at, name in enumerate(RATES):
        ends = {"": usual} if name == "u5mr" else {"": usual, "_low": low, "_high": high}
        found |= {f"expected_{name}{end}": np.exp(logs[at]) for end, logs in ends.items()}

    for name, shape in (("low_share", given["few_early_k"]), ("lowest_share", given["fewest_early_k"])):
        level = _level(_at(curve, BIRTH), terms["imr"], np.where(early >= 0, risks[YEAR], np.nan), shape)
        found[name] = _risk(early_terms, level, shape) / risks[YEAR]
    deaths = given["infant_deaths"]
    found["p_value"] = _so_few(deaths * early / risks[YEAR], deaths, found["low_share"])
    return to_struct({"k_ages": found["k_ages"], "anchor": found["anchor"]} | found)


@np.errstate(all="ignore")
def fit_log_quadratic(schedules: pa.Array) -> pa.Array:
    fits = len(schedules)
    row, fields = flatten(schedules, "age_days", "rate", curve=_curves)
    age = np.abs(fields["age_days"][:, None] - AGES).argmin(axis=1)
    used = (np.abs(fields["age_days"] - AGES[age]) < 0.01 * AGES[age]) & (fields["rate"] > 0)
    row, age, risk = row[used], age[used], fields["rate"][used] / 1000
    curve, h = np.full(fits, -1), np.full(fits, np.nan)
    curve[row], h[row[age == FIVE]] = fields["curve"][used], np.log(risk[age == FIVE])
    terms, width = _at(curve[row], age), np.diff(AGES, prepend=0)[age]
    error = np.log(risk / _risk(terms, h[row], 0))
    k = np.bincount(row, width * terms[3] * error, fits) / np.bincount(row, width * terms[3] ** 2, fits)
    return to_struct({"k": k} | {name: 1000 * _risk(_at(curve, age), h, k) for name, age in RATES.items()})
