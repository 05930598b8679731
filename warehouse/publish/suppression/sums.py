"""From the cells of sql/disclosure to every sum that a reader could form of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from firstyear.warehouse.publish.suppression.hierarchies import (
    Splits,
    Sum,
    place_splits,
    subgroup_splits,
    sums_of_spans,
    sums_of_splits,
)
from firstyear.warehouse.publish.suppression.protection import Problem, to_withhold

KEYS = ["measure", "place", "sex", "subgroup", "period", "age", "cohort"]
_OF_RECORDS = "\x1f"  # See sql/disclosure/10_group_key.sql.
_PART = "\x1e"  # See sql/disclosure/21_cause_subtotals.sql.


@dataclass(frozen=True)
class Dimension:
    """`sums` gives the sums among the members that are present where all the other keys are the same."""

    columns: tuple[str, ...]
    sums: Callable[[Collection[str]], list[Sum]]


def _of_sexes(present: Collection[str]) -> list[Sum]:
    return sums_of_splits({"total": [["male", "female", "unknown"]]}, present)


def _of_periods(present: Collection[str]) -> list[Sum]:
    months: Splits = {}
    for period in present:
        if len(period) == 7:
            months.setdefault(period[:4], [[]])[0].append(period)
    spans = {period: (float(period[:4]), float(period[-4:]) + 1) for period in [*present, *months] if len(period) != 7}
    sums = sums_of_splits(months, present)
    for of_years in sums_of_spans(spans):  # A year that is absent gives way to its months.
        terms = ((part, sign) for p, sign in of_years.items() for part in ([p] if p in present else months[p][0]))
        sums.append(dict(terms))
    return sums


def _of_ages(present: Collection[str]) -> list[Sum]:
    named = {"all": (0.0, 366.0), "unknown": (365.0, 366.0)}  # Unknown ages count in the whole alone.
    return sums_of_spans({age: named.get(age) or _span(age) for age in present})


def _span(age: str) -> tuple[float, float]:
    start, end = age.split("-")
    return float(start), float(end)


def _of_cohorts(present: Collection[str]) -> list[Sum]:
    """A year's deaths are its two Lexis triangles. A cohort's are one of those and one of the next year's."""
    splits: Splits = {}
    for member in present:
        year, _, cohort = member.partition("|")
        if len(year) == 4 and cohort == "all":
            splits[member] = [[f"{year}|born this year", f"{year}|born last year"]]
        elif len(year) == 4 and cohort == "followed":
            splits[member] = [[f"{year}|born this year", f"{int(year) + 1}|born last year"]]
    return sums_of_splits(splits, present)


def _figures(cells: pd.DataFrame, column: str) -> pd.DataFrame:
    """The counts that show which members add up, with a column for each member."""
    plain = cells[(cells["age"] == "all") & (cells["cohort"] == "all") & (cells["slack"] == 0)]
    for coarse in (plain["sex"] == "total", plain["period"].str.len() != 7, plain["subgroup"] == "all"):
        kept = plain[coarse[plain.index]]
        plain = kept if kept[column].nunique() == plain[column].nunique() else plain
    others = [key for key in KEYS if key != column]
    figures = plain.pivot(index=others, columns=column, values="amount")
    figures.columns = figures.columns.astype(str)
    return figures.reindex(columns=sorted(cells[column].unique()))


def _subgroup_splits(cells: pd.DataFrame, labels: pd.DataFrame) -> Splits:
    """Those of tables have to be sought. Each dimension of a file of records is known to add up to `all`."""
    dimensions: dict[str, list[str]] = defaultdict(list)
    subtotals: Splits = {}
    for name in sorted(cells["subgroup"].unique()):
        if name.startswith(_OF_RECORDS):
            dimensions[name.split(_OF_RECORDS)[1]].append(name)
        elif name.startswith(_PART):
            subtotals[name] = [name.split(_PART)[1:]]
    stated = cells[~cells["subgroup"].isin([*subtotals, *(name for names in dimensions.values() for name in names)])]
    splits = subgroup_splits(_figures(stated, "subgroup"), labels) if stated["subgroup"].nunique() > 1 else {}
    return splits | subtotals | {"all": [*splits.get("all", []), *dimensions.values()]}


def _dimensions(cells: pd.DataFrame, places: pd.DataFrame, subgroups: pd.DataFrame) -> Iterator[Dimension]:
    if cells["place"].nunique() > 1:
        regions = dict(places.dropna(subset="region")[["place", "region"]].to_numpy())
        holders, as_listed = places["place"][places["holds_others"]], places.sort_values("position")["place"]
        splits = place_splits(regions, set(holders), _figures(cells, "place"), list(as_listed.unique()))
        yield Dimension(("place",), partial(sums_of_splits, splits))
    if cells["subgroup"].nunique() > 1:
        yield Dimension(("subgroup",), partial(sums_of_splits, _subgroup_splits(cells, subgroups)))
    yield Dimension(("sex",), _of_sexes)
    yield Dimension(("period",), _of_periods)
    yield Dimension(("age",), _of_ages)
    if cells["cohort"].nunique() > 1:
        yield Dimension(("period", "cohort"), _of_cohorts)


def _numbered(cells: pd.DataFrame, columns: Collection[str]) -> np.ndarray:
    return cells.groupby(list(columns), observed=True).ngroup().to_numpy()


def _sums_along(dimension: Dimension, cells: pd.DataFrame, width: int) -> sparse.csr_array:
    """A row for each sum. Slices of the table that have the same members are done together."""
    member = _numbered(cells, dimension.columns)
    names = np.array(["|".join(row) for row in cells[list(dimension.columns)].iloc[_firsts(member)].to_numpy()])
    slices = _numbered(cells, [key for key in KEYS if key not in dimension.columns])
    order = np.lexsort((member, slices))
    starts, sizes, member, cell = (
        _firsts(slices[order]),
        np.bincount(slices),
        member[order],
        cells.index.to_numpy()[order],
    )
    marks = np.random.default_rng(0).integers(0, 2**63, len(names), dtype=np.uint64)
    blocks = [sparse.csr_array((0, width))]
    for alike in pd.Series(starts).groupby(np.add.reduceat(marks[member], starts)).indices.values():
        first = starts[alike[0]]
        position = {name: i for i, name in enumerate(names[member[first : first + sizes[alike[0]]]].tolist())}
        if sums := dimension.sums(position):
            columns = cell[starts[alike][:, None] + [position[name] for terms in sums for name in terms]].ravel()
            signs = np.tile([float(sign) for terms in sums for sign in terms.values()], len(alike))
            ends = np.r_[0, np.tile([len(terms) for terms in sums], len(alike)).cumsum()]
            blocks.append(sparse.csr_array((signs, columns, ends), (len(ends) - 1, width)))
    return sparse.vstack(blocks, format="csr")


def _firsts(numbers: np.ndarray) -> np.ndarray:
    return np.unique(numbers, return_index=True)[1]


def _is_rounding(sums: sparse.csr_array, cells: pd.DataFrame, left: np.ndarray) -> np.ndarray:
    """Weighted deaths are rounded one by one. If parts hold all the births, an odd death in thousands is nobody's."""
    births, terms = cells["births"].to_numpy(float, na_value=np.nan), np.diff(sums.indptr)
    total = sums.maximum(0) @ cells["amount"].to_numpy()
    return (abs(sums @ births) < 0.5) & (left <= terms / 2) & (left <= total / 1000)


def withheld_cells(cells: pd.DataFrame, places: pd.DataFrame, subgroups: pd.DataFrame, smallest: int) -> np.ndarray:
    """Whether to withhold each row of `cells`. See sql/disclosure for the columns of these tables."""
    amount = cells["amount"].to_numpy()
    if not len(cells):
        return np.zeros(0, bool)
    cells = cells.astype(dict.fromkeys(KEYS, "category"))
    blocks, across, remainders = [], [], []
    for table, own in cells.groupby("counts_table"):
        for dimension in _dimensions(own, *(known[known["counts_table"] == table] for known in (places, subgroups))):
            sums = _sums_along(dimension, own, len(cells))
            left = sums @ amount
            is_count = left >= 0.5 + abs(sums) @ cells["slack"].to_numpy()
            if dimension.columns not in (("sex",), ("age",)):
                is_count &= ~(_is_rounding(sums, cells, left) & ~_has_months(sums, cells, dimension))
            blocks.append(sums)
            across.append(np.full(len(left), dimension.columns == ("place",)))
            remainders.append(np.where(is_count, left, 0))
    sums, left = sparse.vstack(blocks, format="csr"), np.concatenate(remainders)

    # What a total leaves over is one more cell, which is never shown. Where it leaves nothing, the sum is exact.
    rows = np.flatnonzero(left)
    extra = sparse.csr_array((-np.ones(len(rows)), (rows, np.arange(len(rows)))), (len(left), len(rows)))
    value, nothing = np.r_[amount, left[rows]], np.zeros(len(rows))
    small = (value > 0.001) & (value < smallest)
    least = np.maximum(np.where(small, 1, smallest), np.r_[cells["at_least"], nothing])
    most = np.minimum(np.where(small, smallest - 1, np.inf), np.r_[cells["at_most"], nothing + np.inf])
    place = _numbered(cells, ["place"])
    place = np.r_[place, place[sums.indices[sums.indptr[rows]]]]
    problem = Problem(
        sums=sparse.hstack([sums, extra], format="csr"),
        across_places=np.concatenate(across),
        rounded=(left == 0) & (abs(sums @ amount) > 0.001),
        places=sparse.csr_array((np.ones(len(place)), (np.arange(len(place)), place))),
        small=small,
        price=np.r_[cells["worth"] * (abs(amount) + smallest) ** 0.75, nothing],
        rise=np.where(value > 0.001, np.maximum(most - value, 0), 0),
        fall=np.maximum(value - least, 0),
    )
    same = _numbered(cells, [*KEYS, "amount"])  # Two sources that agree on a count show the same count.
    return to_withhold(problem, np.r_[same, len(cells) + np.arange(len(rows))])[: len(cells)]


def _has_months(sums: sparse.csr_array, cells: pd.DataFrame, dimension: Dimension) -> np.ndarray:
    """What a year leaves over from its months is of unknown month, not rounding."""
    is_month = (cells["period"].str.len() == 7).to_numpy(float)
    return (abs(sums) @ is_month > 0) & (dimension.columns == ("period",))
