"""Deaths by year or month of birth: only possible cells, no subtotals, and where a cell with no row is zero."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa

from firstyear.loaders.labels.ages import Band
from firstyear.loaders.labels.periods import Period
from firstyear.loaders.tables.facts import Facts
from firstyear.loaders.tables.table_reading import Job
from firstyear.warehouse.schema import FIRST_BIRTHDAY, from_rows


def by_birth_month(facts: Facts) -> bool:
    return any(isinstance(born, Period) and born.is_month for born in facts["born"].values)


def tidy_cohorts(job: Job, facts: Facts) -> None:
    facts.drop(facts["born"].where(lambda born: born == "unknown") & facts.blank, "no figures")
    impossible = facts["period"].pair(facts["born"]).where(lambda pair: not _possible(*pair))
    for position in np.flatnonzero(impossible & facts["number"].where(lambda number: (number.value or 0) > 0))[:1]:
        problem = (
            f"no infant born in {facts['born'].at(position).label} can die in {facts['period'].at(position).label}"
        )
        raise job.error(
            problem, "Check which column is which, or leave the rows out with --where.", facts.row(position)
        )
    facts.drop(impossible, "empty cells that no infant can be in")
    if by_birth_month(facts):
        _drop_subtotals(job, facts)
        job.say("The deaths are by month of birth, so a cell with no row counts as zero; see core.coverage.")


def coverage(facts: Facts) -> pa.Table:
    """Each place is covered in the years in which it has rows, within the table's first and last month of death."""
    months = [period for period in facts["period"].values if period.is_month]
    births = [born for born in facts["born"].values if isinstance(born, Period)]
    first, last = min(month.start for month in months), max(month.end for month in months)
    born_from, born_to = min(born.start for born in births), max(born.end for born in births)
    followed: dict[str, Any] = {"age_to_days": max(band.end or 0 for band in facts["age"].values) or FIRST_BIRTHDAY}
    if born_from >= first or born_to < last:  # A table of all deaths has births from before it starts, up to its end.
        followed |= {"born_from": born_from, "born_to": born_to}
    spans: list[dict[str, Any]] = []
    for place, year in sorted(facts["place"].pair(facts["period"].map(lambda period: period.start.year)).values):
        if not (spans and spans[-1]["place"] == place and spans[-1]["deaths_to"].year == year - 1):
            spans.append({"place": place, "deaths_from": max(first, date(year, 1, 1)), **followed})
        spans[-1]["deaths_to"] = min(last, date(year, 12, 31))
    return from_rows("coverage", spans)


def _possible(died: Period, born: Period | str) -> bool:
    return isinstance(born, str) or (born.start <= died.end and (died.start - born.end).days <= 366)


def _drop_subtotals(job: Job, facts: Facts) -> None:
    if not any(period.is_month for period in facts["period"].values):
        remedy = "Add a month column, or sum the deaths by year of birth."
        raise job.error("deaths by month of birth need their month of death", remedy)
    bands: dict[str, set[Band]] = defaultdict(set)
    for place, band in facts["place"].pair(facts["age"]).values:
        bands[place].add(band)
    by_sex = {place for place, sex in facts["place"].pair(facts["sex"]).values if sex != "total"}
    subtotal = (
        facts["period"].where(lambda period: not period.is_month) & ~facts["month_unknown"].where(bool)
        | facts["born"].where(lambda born: born == "all" or (isinstance(born, Period) and not born.is_month))
        | facts["place"].pair(facts["sex"]).where(lambda pair: pair[1] == "total" and pair[0] in by_sex)
        | facts["place"].pair(facts["age"]).where(lambda pair: _holds_another(pair[1], bands[pair[0]]))
    )
    _refuse_loss(job, facts, subtotal)
    facts.drop(subtotal, "subtotals")


def _holds_another(band: Band, others: set[Band]) -> bool:
    spans = {(other.start, other.end) for other in others if other.start is not None and other.end is not None}
    return any(
        band.start is not None and band.end is not None and band.start <= start and end <= band.end
        for start, end in spans - {band[1:]}
    )


def _refuse_loss(job: Job, facts: Facts, subtotal: np.ndarray) -> None:
    """A subtotal above the sum of all the parts of its month or year holds deaths that dropping it would lose."""
    series = facts["source"].pair(facts["place"]).pair(facts["subgroup"]).pair(facts["cause"])
    monthly, values = facts["period"].where(lambda period: period.is_month), facts.values
    for periods, among in ((facts["period"], monthly), (facts["period"].map(lambda p: p.start.year), ~monthly)):
        groups = series.pair(periods).codes
        parts = np.bincount(groups, np.where(subtotal, 0, values))[groups]
        for position in np.flatnonzero(subtotal & among & (values > parts + 0.5))[:1]:
            problem = (
                f"the total {values[position]:.15g} is more than its parts by month of birth, {parts[position]:.15g}"
            )
            raise job.error(problem, "Add the other deaths, with 'unknown' for what is not known.", facts.row(position))
