"""Simulated tables, and a reader who tries to work out their withheld counts. It shares no code with the suppression.

The reader knows how each table was made: which of the finest counts every cell is the sum of. They also know that a
withheld cell is not zero, and even whether it is under the threshold.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import duckdb
import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog

Members = dict[str, list[int]]  # Each member of a dimension, and the finest categories that it holds.
Key = tuple[str, ...]

ONE_YEAR: Members = {"2020": [0]}
MONTHS: Members = {"2020": list(range(12))} | {f"2020-{month + 1:02d}": [month] for month in range(12)}
RUNS: Members = {"2017": [0], "2018": [1], "2019": [2], "2020": [3], "2017-2019": [0, 1, 2], "2018-2020": [1, 2, 3]}
SEXES: Members = {"total": [0, 1], "male": [0], "female": [1]}
SEXES_AND_UNKNOWN: Members = SEXES | {"total": [0, 1, 2]}
TWO_KINDS: Members = {"all": list(range(6)), "urban": [0, 1, 2], "rural": [3, 4, 5]} | {
    name: [position, position + 3] for position, name in enumerate(["young", "middle", "old"])
}
AGES: Members = {"infant": [0, 1, 2], "neonatal": [0, 1], "early": [0], "late": [1], "postneonatal": [2]}
_HEADINGS = {"infant": "under 1 year", "early": "0-6 days", "late": "7-27 days", "postneonatal": "28-364 days"}


def tree(*widths: int, unlisted: bool = False) -> Members:
    """Places at several levels. With `unlisted`, the top one also holds somewhere that has no row."""
    leaves = list(product(*map(range, widths)))
    members: Members = {}
    for number, leaf in enumerate(leaves):
        for depth in range(len(widths) + 1):
            members.setdefault("Land" + "".join(f"_{step}" for step in leaf[:depth]), []).append(number)
    members["Land"] += [len(leaves)] * unlisted
    return members


@dataclass(frozen=True)
class Design:
    places: Members
    periods: Members | None = None
    sexes: Members | None = None
    subgroups: Members | None = None
    ages: Members | None = None
    deaths: float = 12  # The median of a finest count.
    has_regions: bool = True

    @property
    def dimensions(self) -> list[Members]:
        given = (self.places, self.periods, self.sexes, self.subgroups, self.ages)
        alone: tuple[Members, ...] = ({}, ONE_YEAR, {"total": [0]}, {"all": [0]}, {"infant": [0]})
        return [members or default for members, default in zip(given, alone, strict=True)]


def _matrix(members: Members) -> sparse.csr_array:
    rows, columns = zip(*((row, at) for row, held in enumerate(members.values()) for at in held), strict=True)
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)))


class Table:
    def __init__(self, design: Design, seed: int) -> None:
        self.design, random = design, np.random.default_rng(seed)
        self.keys: list[Key] = list(product(*design.dimensions))
        self.sums, mean = sparse.csr_array([[1.0]]), np.array([design.deaths])
        for position, members in enumerate(design.dimensions):
            matrix = _matrix(members)
            share = random.lognormal(0, 1.2 if position == 0 else 0.4, matrix.shape[1])
            if members is SEXES_AND_UNKNOWN:
                share[-1] = 0.02
            self.sums, mean = sparse.kron(self.sums, matrix, format="csr"), np.kron(mean, share)
        self.finest = random.poisson(mean)
        self.deaths = self.sums @ self.finest
        self.births = self.sums @ (random.poisson(150 * mean) + 20)

    def frame(self) -> pd.DataFrame:
        """The table as an office would give it."""
        rows = pd.DataFrame(self.keys, columns=["place", "period", "sex", "subgroup", "age"])
        rows = rows.assign(deaths=self.deaths.astype(int), births=self.births.astype(int))
        wide = rows[rows["age"] == "infant"].drop(columns=["age", "deaths"])
        for age in self.design.dimensions[-1]:
            wide[_HEADINGS.get(age, age)] = rows["deaths"][rows["age"] == age].to_numpy()
        if self.design.has_regions:
            wide.insert(1, "region", wide["place"].str.rpartition("_")[0])
        return wide

    def shown(self, copy: duckdb.DuckDBPyConnection, source: str, top: str = "Land") -> np.ndarray:
        """Which cells the copy gives away: as counts, as bands, or as rates of any kind."""
        found = copy.execute(
            """
            with cells as (
                unpivot rates.counts
                on infant_deaths as infant, neonatal_deaths as neonatal, early_deaths as early, late_deaths as late,
                    postneonatal_deaths as postneonatal
                into name age value deaths
            ),
            spans (age, indicator, age_from_days, age_to_days) as (
                values ('infant', 'imr', 0, 365), ('neonatal', 'nmr', 0, 28), ('early', 'enmr', 0, 7),
                    ('late', 'lnmr', 7, 28), ('postneonatal', 'pnmr', 28, 365)
            )
            select replace(place, $2, 'Land'), period, sex, subgroup, age from (
                select source, place, period, sex, subgroup, age from cells
                union select source, place, period, sex, subgroup, spans.age
                from rates.bands join spans using (age_from_days, age_to_days)
                union select source, place, period, sex, subgroup, spans.age
                from rates.bands join spans on spans.age_from_days = 0 and spans.age_to_days = bands.age_to_days
                where coalesce(cumulative_deaths, cumulative_rate) is not null
                union select source, place, period, sex, subgroup, age from rates.estimates join spans using (indicator)
            )
            where source in ($1, $1 || ': totals')
            """,
            [source, top],
        ).fetchall()
        return np.array(list(map(set(found).__contains__, self.keys)))

    def worked_out(
        self, shown: np.ndarray, smallest: int, *, whole_numbers: bool = False, knows_small: bool = True
    ) -> list[Key]:
        """The withheld cells, and the small remainders of a total, that can have only one whole value."""
        small = self.deaths < smallest
        low = np.where(shown, self.deaths, np.where(~small & knows_small, smallest, 1))
        high = np.where(shown, self.deaths, np.where(small & knows_small, smallest - 1, 1e9))
        limits = {"A_ub": sparse.vstack([self.sums, -self.sums]), "b_ub": np.r_[high, -low]}
        keys, rows = self._remainders(smallest)
        keys += [self.keys[cell] for cell in np.flatnonzero(~shown)]
        targets = sparse.vstack([*rows, self.sums[np.flatnonzero(~shown)]], format="csr")
        truth, open_ = targets @ self.finest, np.zeros(len(keys), bool)
        for target, sign in product(range(len(keys)), (1, -1)):
            if not open_[target]:
                result = linprog(sign * targets[[target]].toarray()[0], **limits, integrality=int(whole_numbers))
                assert result.success, result.message
                open_ |= abs(targets @ result.x - truth) > 0.999
        return [key for key, is_open in zip(keys, open_, strict=True) if not is_open]

    def _remainders(self, smallest: int) -> tuple[list[Key], list[sparse.csr_array]]:
        """The small counts of unlisted places and of unknown sex."""
        row = {key: number for number, key in enumerate(self.keys)}
        keys, rows = [], []
        states = [place for place in self.design.places if place.count("_") == 1]
        for position, total, parts in ((0, "Land", states), (2, "total", list(self.design.sexes or [])[1:])):
            for key in (key for key in self.keys if key[position] == total and parts):
                cells = [row[key], *(row[*key[:position], part, *key[position + 1 :]] for part in parts)]
                signs = np.array([1] + [-1] * len(parts))
                if 0 < signs @ self.deaths[cells] < smallest:
                    keys.append((*key[:position], "the remainder", *key[position + 1 :]))
                    rows.append(sparse.csr_array([signs]) @ self.sums[cells])
        return keys, rows


DESIGNS = {
    "three_levels": Design(tree(3, 2, 3), deaths=8),
    "unlisted": Design(tree(3, 3, unlisted=True), sexes=SEXES, deaths=6),
    "no_regions": Design(tree(3, 3), RUNS, deaths=6, has_regions=False),
    "sexes_and_ages": Design(tree(2, 3), sexes=SEXES, ages=AGES),
    "unknown_sex": Design(tree(2, 3), sexes=SEXES_AND_UNKNOWN, deaths=20),
    "months": Design(tree(3), MONTHS, SEXES, deaths=15),
    "runs": Design(tree(2, 2), RUNS, SEXES),
    "two_kinds": Design(tree(2, 2), sexes=SEXES, subgroups=TWO_KINDS, deaths=5),
    "sparse": Design(tree(2, 4), sexes=SEXES, ages=AGES, deaths=0.7),
}
