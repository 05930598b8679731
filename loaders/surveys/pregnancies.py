"""The last five years' live births and stillbirths, from a pregnancy history or else from the reproductive calendar."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.surveys import births, joins
from firstyear.loaders.surveys.histories import DIMENSIONS, History
from firstyear.loaders.surveys.reshaping import ROW
from firstyear.loaders.surveys.variables import Variables
from firstyear.warehouse.schema import TABLES, conform

LIVE, STILLBORN = 1, 2  # DHS's codes for an outcome. The others are miscarriages and abortions.
_MONTHS = 60
_FIRST = -1.0  # In place of the interval before a first pregnancy.
# In time's order: the months of a pregnancy, then its birth (B) or its termination (T).
_PREGNANCY = re.compile("P*[BT]")
_STILLBIRTH = "PPPPPPT"

Intervals = dict[tuple[int, float], float]  # By the mother's row, and the month that the pregnancy ended in.


def live_births(rows: Variables) -> tuple[Variables, Variables | None]:
    """The live births among a file's rows, and all of the rows if they are a pregnancy history."""
    lost = rows.numbers("pregnancy_outcome") > LIVE
    return (rows.where(~lost), rows) if lost.any() else (rows, None)


def table(history: History, outcomes: Variables | None, women: Variables | None) -> pa.Table | None:
    """None for a survey that did not ask about stillbirths, or whose births stop short of five years."""
    survey, keep = history.survey, history.checks.kept()
    if history.reach < _MONTHS - 1:
        return None
    interview, born = (births.month_codes(survey, event)[keep] for event in ("interview", "birth"))
    rows, months_before = survey.table[ROW].to_numpy()[keep], interview - born
    if outcomes is not None and (outcomes.numbers("pregnancy_outcome") > LIVE).any():
        stillbirths, intervals = _from_history(outcomes, history)
        if outcomes.name("months_since_outcome") and survey.name("months_since_birth"):  # Both count the days too.
            months_before = survey.numbers("months_since_birth")[keep]
        asked, unshared = np.ones(len(rows), bool), []
    elif women is not None and women.name("pregnancy_calendar"):
        mothers = joins.womens_rows(survey, women)
        stillbirths, intervals, with_calendar = _from_calendar(women, mothers, history)
        rows, unshared = mothers[keep], _unshared(survey, women)
        asked = np.isin(rows, with_calendar)
        if not asked.any():
            return None
    else:
        return None

    recent = asked & (months_before < _MONTHS)
    live = history.tables["birth_histories"].filter(recent)
    keys = zip(rows[recent].tolist(), born[recent].tolist(), strict=True)
    columns = {name: live[name] for name in TABLES["pregnancies"] if name in live.column_names}
    columns |= _timing(months_before[recent], np.array([intervals.get(key, np.nan) for key in keys]), stillborn=False)
    both = pa.concat_tables([conform("pregnancies", pa.table(columns)), stillbirths])
    return conform("pregnancies", both.drop_columns(unshared))


def _unshared(survey: Variables, women: Variables) -> list[str]:
    """The columns that the births have and a separate file of women lacks, so that its stillbirths are in no group."""
    columns = [
        column
        for dimension, column in DIMENSIONS.items()
        if not set(survey.categories(dimension).labels) <= set(women.categories(dimension).labels)
    ]
    return columns + ([] if women.name("mother_birth_cmc") else ["mother_age_months"])


def _from_history(outcomes: Variables, history: History) -> tuple[pa.Table, Intervals]:
    ended = outcomes.numbers("outcome_cmc") if outcomes.name("outcome_cmc") else births.month_codes(outcomes, "birth")
    months_before = outcomes.numbers("months_since_outcome")
    months_before = np.where(np.isnan(months_before), births.month_codes(outcomes, "interview") - ended, months_before)
    interval = np.full(len(outcomes), np.nan)
    if outcomes.name("months_since_last_outcome") and outcomes.name("pregnancy_months"):
        since_last = outcomes.numbers("months_since_last_outcome")
        interval = np.where(np.isnan(since_last), _FIRST, (since_last - outcomes.numbers("pregnancy_months")).clip(0))
    at = np.flatnonzero(outcomes.numbers("pregnancy_outcome") == STILLBORN)
    if undated := int(np.isnan(months_before[at]).sum()):
        message = f"Stillbirths with no date: {undated:,} of {len(at):,}. They are left out of the perinatal rate."
        history.checks.add("stillbirths_left_out", "warning", message)
    keys = zip(outcomes.table[ROW].to_pylist(), ended.tolist(), strict=True)
    stillbirths = _stillbirths(outcomes, history, at, ended[at], months_before[at], interval[at])
    return stillbirths, dict(zip(keys, interval.tolist(), strict=True))


def _from_calendar(women: Variables, mothers: np.ndarray, history: History) -> tuple[pa.Table, Intervals, np.ndarray]:
    """Also the rows of the women who have a calendar, as some surveys keep it for half of them.

    `mothers` has the row of each birth's mother. A calendar has a letter for each month, the latest first.
    It is padded to one length, which not every file keeps.
    """
    texts = pc.utf8_trim_whitespace(women.table[women.used["pregnancy_calendar"]].cast(pa.string())).fill_null("")
    lengths, rows = pc.utf8_length(texts).to_numpy(), women.table[ROW].to_numpy()
    interview, start = births.month_codes(women, "interview"), women.numbers("calendar_start_cmc")
    start = np.where(np.isnan(start), interview - lengths + 1, start)
    earlier: dict[int, list[float]] = defaultdict(list)
    ends = [(mothers, births.month_codes(history.survey, "birth"))]
    for whose, months in (*ends, *((rows, women.numbers(role)) for role in ("last_loss_cmc", "earlier_loss_cmc"))):
        for row, month in zip(whose[months > 0].tolist(), months[months > 0].tolist(), strict=True):
            earlier[row].append(month)

    intervals: Intervals = {}
    lost = []
    for at in np.flatnonzero(pc.match_substring_regex(texts, "[BT]").to_numpy()).tolist():
        row, first, last = int(rows[at]), float(start[at]), None
        for found in _PREGNANCY.finditer(texts[at].as_py()[::-1]):
            ended = first + found.end() - 1
            if last is not None:
                intervals[row, ended] = first + found.start() - 1 - last
            else:  # From an end before the calendar, the Program counts to the end of this pregnancy.
                before = [month for month in earlier[row] if month < first]
                intervals[row, ended] = ended - max(before) if before else _FIRST
            if found[0].endswith(_STILLBIRTH):
                lost.append((at, ended, interview[at] - ended, intervals[row, ended]))
            last = ended
    whose, ended_in, months_before, interval = np.array(lost).reshape(-1, 4).T
    stillbirths = _stillbirths(women, history, whose.astype(int), ended_in, months_before, interval)
    # A calendar covers five years at least. Anything shorter is a mark for missing, or has lost its zeros.
    return stillbirths, intervals, rows[lengths >= _MONTHS / 2]


def _stillbirths(
    rows: Variables,
    history: History,
    at: np.ndarray,
    ended: np.ndarray,
    months_before: np.ndarray,
    interval: np.ndarray,
) -> pa.Table:
    """`at` is each one's place among `rows`, which give its mother's particulars."""
    weight = births.weights(rows)
    chosen = (weight[at] > 0) & (months_before >= 0) & (months_before < _MONTHS)
    at, cluster = at[chosen], births.clusters(rows, like=history.survey)
    numbers = {
        "cluster": np.zeros(len(at)) if cluster is None else cluster[at],
        "weight": weight[at],
        "interview_cmc": births.month_codes(rows, "interview")[at] + history.fieldwork.shift,
        "mother_age_months": ended[chosen] - rows.numbers("mother_birth_cmc")[at],
    }
    columns = (
        history.fieldwork.key_columns(len(at))
        | {name: pa.array(values, from_pandas=True) for name, values in numbers.items()}
        | {column: rows.categories(dimension).to_arrow().take(at) for dimension, column in DIMENSIONS.items()}
        | _timing(months_before[chosen], interval[chosen], stillborn=True)
    )
    return conform("pregnancies", pa.table(columns))


def _timing(months_before: np.ndarray, interval: np.ndarray, *, stillborn: bool) -> dict[str, pa.Array]:
    return {
        "months_before": pa.array(months_before),
        "stillborn": pa.repeat(stillborn, len(interval)),
        "is_first_pregnancy": pa.array(interval == _FIRST, mask=np.isnan(interval)),
        "pregnancy_interval_months": pa.array(interval, mask=~(interval >= 0)),
    }
