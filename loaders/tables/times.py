"""The period of each figure, and the period of birth of the deaths."""

from __future__ import annotations

import calendar
import re
from datetime import date

from firstyear.loaders.labels.categories import UNKNOWN, is_total
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.numbers import missing_flag
from firstyear.loaders.labels.periods import ANY_YEAR, FIRST_YEAR, LAST_YEAR, Period, parse_month, parse_period
from firstyear.loaders.labels.spelling import fold, plain
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.facts import Facts
from firstyear.loaders.tables.meaning import gaps
from firstyear.loaders.tables.meaning.context import Context
from firstyear.loaders.tables.table_reading import Job
from firstyear.warehouse.errors import Choice

_DATE = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)(?:[ t]00:00(?::00(?:\.0+)?)?(?:z|\+00:00| utc)?)?")
_NAMED_MONTH = re.compile(r"([^\W\d]{3,})\.?[- ](\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})(?: (?:12:00:00 AM|0?0:00(?::00)?))?")
_SHORT = re.compile(r"(\d{4}) ?[-/] ?(\d\d)")
_QUARTER = re.compile(r"(\d{4} ?)?([qt][1-4]|(quarter|trimestre) [1-4]|[1-4]\w* (quarter|trimestre))( \d{4})?")


def read_periods(job: Job, facts: Facts, context: Context, *, header: str) -> None:
    """Leaves `period` as Periods, and adds `month_unknown`."""
    year = job.options.year
    undated = facts["period"].values == [None] and year is None
    if undated and facts["birth_year"].values == [None] and context.period:
        year, where = context.period
        job.assume(f"The period is {year}, from the {where}. If it is not, give --year.")
    elif undated:
        remedy = "Give --year, or name the column, as in --column year=A."
        if facts["birth_year"].values != [None]:
            remedy = "Deaths by year of birth need their year of death too: add that column, or give --year."
        choices = [Choice(f"the whole table is of one year, written in place of {ANY_YEAR}", {"year": ANY_YEAR})]
        raise job.ask("no column gives the year", remedy, choices)
    elif year and any(facts["period"].values):
        job.say("--year was used only where the table gives no period.")
    if year is None and None in facts["period"].values:
        has_none = facts["period"].where(lambda label: label is None)
        gaps.warn_of(job, [f"{heading}, of no year" for heading in facts["heading"].take(has_none).values])
        facts.drop(has_none, "figures of no year, beside columns of years")
    facts.columns["period"] = facts["period"].map(lambda label: year if label is None else label)
    for role in ("period", "month"):
        facts.drop(facts[role].where(lambda label: _QUARTER.fullmatch(plain(label or ""))), "quarters")
    facts.drop(facts["period"].where(lambda label: plain(label) in UNKNOWN), "unknown year")
    facts.drop(facts["period"].where(lambda label: not label or missing_flag(label)) & facts.blank, "no figures")
    if (
        context.part_of_year
        and facts["month"].values == [None]
        and not job.options.column
        and all((period := parse_period(label)) and not period.is_month for label in facts["period"].values)
    ):
        problem = f"its title says {context.part_of_year!r}, so the figures are not those of whole years"
        raise job.error(problem, "Download it by month or by year. If they are whole years', name them with --column.")
    periods = _periods(job, facts, _respelled(job, facts["period"]), of_months=key_role(header) == "month")
    both = facts.read(periods.pair(facts["month"]), lambda pair: _with_month(job, *pair), "month")
    facts.columns["period"] = both.map(lambda pair: pair[0])
    facts.columns["month_unknown"] = both.map(lambda pair: pair[1])
    unwanted = facts.blank | (facts.measure in ("rate", "population"))
    facts.drop(facts["month_unknown"].where(bool) & unwanted, "unknown month")


def read_births(job: Job, facts: Facts) -> None:
    """Adds `born`: a Period, `all` or `unknown`."""

    def born(labels: tuple[str | None, str | None]) -> Period | str:
        year, month = labels
        if whole := _month_of_date(month or "") or parse_period(month or ""):
            return whole
        if year is None and month and not is_total(month) and not _is_unknown(month):
            raise job.error(
                "the month of birth has no year", "Name the column that has it, with --column birth_year=HEADER."
            )
        if _is_unknown(year or month or ""):
            return "unknown"
        if not year or is_total(year):
            return "all"
        if (period := parse_period(year)) is None or not (period.is_year or period.is_month):
            raise job.error(
                f"{year!r} is not a year of birth", "Translate it under [values.birth_year] in a mapping file."
            )
        period, month_unknown = _with_month(job, period, month)
        return "unknown" if month_unknown else period

    facts.columns["born"] = facts.read(facts["birth_year"].pair(facts["birth_month"]), born)


def _is_unknown(label: str) -> bool:
    return plain(label) in UNKNOWN or label in ("99", "9999") or bool(label and missing_flag(label))


def _month_of_date(label: str) -> Period | None:
    """The month, for its first or last day."""
    if not (match := _DATE.fullmatch(fold(label))):
        return None
    year, month, day = map(int, match.groups())
    valid = FIRST_YEAR <= year <= LAST_YEAR and 1 <= month <= 12
    return Period.month(year, month) if valid and day in (1, calendar.monthrange(year, month)[1]) else None


def _respelled(job: Job, labels: Column[str]) -> Column[str]:
    """Months as spreadsheets and databases write them, where the column as a whole leaves no doubt."""
    named = {label: m for label in labels.values if (m := _NAMED_MONTH.fullmatch(label)) and parse_month(m[1])}
    new = {label: f"{m[1]} {_full_year(int(m[2]))}" for label, m in named.items()}
    joined = [label for label in labels.values if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", label)]
    if len({label[:4] for label in joined}) < len(joined):  # By itself, 201112 may be 2011-2012.
        new |= {label: f"{label[:4]}M{label[4:]}" for label in joined}
    dated = {label: m for label in labels.values if (m := _YEAR_LAST.fullmatch(label))}
    orders = (
        {label: f"{m[3]}-{m[month]:0>2}-{m[day]:0>2}" for label, m in dated.items()} for day, month in ((1, 2), (2, 1))
    )
    fitting = [dates for dates in orders if all(map(_month_of_date, dates.values()))]
    if fitting and fitting[0] == fitting[-1]:
        new |= fitting[0]
    if new:
        job.say("Periods such as {!r} were read as {}.".format(*next(iter(new.items()))))
    return labels.map(lambda label: new.get(label, label)) if new else labels


def _full_year(year: int) -> int:
    return year + (2000 if 2000 + year <= date.today().year else 1900)


def _periods(job: Job, facts: Facts, labels: Column[str], *, of_months: bool) -> Column[Period]:
    """Dates stand for their years if they all fall on the year's first, middle or last day."""
    dates = {label: month for label in labels.values if (month := _month_of_date(label))}
    months = {month.start.month for month in dates.values()}
    years = not of_months and (months in ({1}, {12}) or (months in ({6}, {7}) and len(dates) > 1))
    if dates:
        job.say(f"Dates such as {next(iter(dates))!r} were taken for their whole {'year' if years else 'month'}.")
    short_runs = _short_runs(job, labels.first(facts.rows))

    def period(label: str) -> Period:
        if label in dates:
            return Period.year(dates[label].start.year) if years else dates[label]
        if found := parse_period(label, short_runs=short_runs):
            return found
        remedy = "Translate it, as in 2015, 2015-03 or 1956-1959, under [values.year] in a mapping file."
        if re.fullmatch(r"\d{5}", label):
            remedy = "If its last digit is a footnote, set footnote_digits = true in a mapping file."
        raise job.error(f"{label[:60]!r} is not a year or period" if label else "the year is blank", remedy)

    return facts.read(labels, period, "period")


def _short_runs(job: Job, first_rows: dict[str, int]) -> bool:
    """Whether labels like 2001-03 are runs of years, which only the others can show."""
    short = {label: (int(m[1]), int(m[2])) for label in first_rows if (m := _SHORT.fullmatch(fold(label)))}
    if not short or not all(0 < (end - year) % 100 <= 30 for year, end in short.values()):
        return False
    example = next(iter(short))
    if any(not 1 <= end <= 12 for _, end in short.values()):
        job.say(f"Periods such as {example!r} were read as runs of whole calendar years.")
        return True
    if (
        len({year for year, _ in short.values()}) == len(short) > 2
        and len({(end - year) % 100 for year, end in short.values()}) == 1
    ):
        job.say(f"Periods such as {example!r} were read as runs of years, since they are all as long.")
        return True
    if len({year for year, _ in short.values()}) == len(short):
        remedy = "Under [values.year] in a mapping file, give a run of years as 2001-2003, and a month as 2001M03."
        raise job.error(f"{example!r} could be a month or a run of years", remedy, first_rows[example])
    return False


def _with_month(job: Job, period: Period, label: str | None) -> tuple[Period, bool]:
    """The period, and whether it is the part of a year whose month is not known."""
    if label == "":
        job.say("Rows with a blank month were taken for the whole year.")
    if not label or is_total(label) or plain(label) in ("year", "annual", "whole year"):
        return period, False
    named = _month_of_date(label) or parse_period(label)
    month = named.start.month if named and named.is_month else parse_month(label)
    if month is None and not _is_unknown(label):
        raise job.error(
            f"{label[:60]!r} is not a month",
            "Translate it, as in 3 or 'unknown', under [values.month] in a mapping file.",
        )
    found = Period.month(period.start.year, month) if month else period
    if not (period.is_year or (month and period == found)) or named not in (None, found):
        raise job.error(f"the month {label!r} does not fit the period {period.label}", "Months need a single year.")
    return found, month is None
