"""A file's rows, in one part for each survey that it holds."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.mapping import read_mapping
from firstyear.loaders.options import Options
from firstyear.loaders.surveys import births
from firstyear.loaders.surveys.dialect import Dialect
from firstyear.loaders.surveys.reshaping import ROW, read_tables
from firstyear.loaders.surveys.selection import select
from firstyear.loaders.surveys.survey_file import DataFile
from firstyear.loaders.surveys.variables import Variables

# Months. One survey's fieldwork has paused for a year, but it does not come back to its clusters.
_LONGEST_PAUSE, _LONGEST_VISIT = 18, 6
_FEWEST_CLUSTERS, _FEWEST_ROWS = 10, 30


@dataclass(frozen=True)
class Sample:
    births: Variables | None = None
    women: Variables | None = None  # Where the file has one row a woman.
    outcomes: Variables | None = None  # Her pregnancies, where they are numbered apart from her births.

    @property
    def main(self) -> Variables:
        """The rows that the file has."""
        return next(part for part in (self.women, self.births) if part is not None)

    def changed(self, change: Callable[[Variables], Variables]) -> Sample:
        return Sample(**{name: change(part) for name, part in vars(self).items() if part is not None})

    def where(self, chosen: np.ndarray) -> Sample:
        """The part that comes from the chosen rows of `main`."""
        rows = self.main.table[ROW].to_numpy()[chosen]
        return self.changed(lambda part: part.where(np.isin(part.table[ROW].to_numpy(), rows)))


def samples(file: InputFile, data: DataFile, dialect: Dialect, options: Options) -> Iterator[Sample]:
    selection, meanings = select(file, data, dialect, options), read_mapping(options).values
    tables = read_tables(file, data, selection, dialect)
    whole = Sample(
        **{name: Variables(file, options, dialect, data, selection, table, meanings) for name, table in tables.items()}
    )
    rows, keys = whole.main, np.zeros(len(whole.main), np.int64)
    for role in ("place", "survey"):
        if name := rows.name(role):
            values, indices = rows.distinct(name)
            rows.refuse(indices < 0, role, f"so the birth's {role} is not known", "Fill it in, or remove the row.")
            keys = keys * len(values) + indices
    for part in _parts(whole, keys):
        yield from [part] if "survey" in rows.used else _parts(part, _rounds(part.main))


def _parts(sample: Sample, keys: np.ndarray) -> list[Sample]:
    return [sample.where(keys == key) for key in np.unique(keys)] if keys.any() else [sample]


def _rounds(survey: Variables) -> np.ndarray:
    """Each row's round, where rounds that have one code were appended."""
    interview = births.month_codes(survey, "interview")
    dated = ~np.isnan(interview)
    if not dated.any() or np.ptp(interview[dated]) < _LONGEST_VISIT:
        return np.zeros(len(survey), np.int64)
    name = survey.name("cluster")
    cluster = survey.distinct(name)[1] + 1 if name else np.zeros(len(survey), np.int64)
    months, month = np.unique(interview[dated], return_inverse=True)
    rows = np.zeros((cluster.max() + 1, len(months)))
    np.add.at(rows, (cluster[dated], month), 1)
    if starts := _starts(months, rows):
        survey.file.note(
            "The file holds several rounds, as its fieldwork stops for long or returns to the same cluster numbers. "
            "If they are one survey, name a variable that is the same throughout with --column survey=NAME."
        )
    return np.searchsorted(starts, np.nan_to_num(interview), side="right")


def _starts(months: np.ndarray, rows: np.ndarray) -> list[float]:
    """The first month of each round but the earliest. `rows` counts the file's by cluster and month."""
    last = np.maximum.accumulate(np.where(rows > 0, months, -np.inf), axis=1)
    following = np.minimum.accumulate(np.where(rows > 0, months, np.inf)[:, ::-1], axis=1)[:, ::-1]
    before, cuts = np.cumsum(rows.sum(axis=0)), []
    for at, (month, after) in enumerate(pairwise(months)):
        if min(before[at], before[-1] - before[at]) < max(_FEWEST_ROWS, before[-1] / 20):
            continue
        early, late = np.isfinite(last[:, at]), np.isfinite(following[:, at + 1])
        revisited = (early & late & (following[:, at + 1] - last[:, at] >= _LONGEST_VISIT)).sum()
        if after - month > _LONGEST_PAUSE or revisited >= max(_FEWEST_CLUSTERS, min(early.sum(), late.sum()) / 2):
            cuts.append((after - month, revisited, at + 1))
    if not cuts:
        return []
    at = max(cuts)[2]
    return [*_starts(months[:at], rows[:, :at]), months[at], *_starts(months[at:], rows[:, at:])]
