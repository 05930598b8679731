"""Where and when the records are complete. Those outside are set aside, and the table `covers` says what is inside."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import duckdb

from firstyear.loaders.labels import dates
from firstyear.loaders.labels.spelling import first_few
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding
from firstyear.loaders.records import areas, follow_up, spans
from firstyear.loaders.records.decode import create_table
from firstyear.loaders.records.eligibility import DOUBTFUL, OLDER
from firstyear.loaders.records.layout import Layout
from firstyear.loaders.records.spans import Span
from firstyear.warehouse.errors import FirstyearError, InputError
from firstyear.warehouse.schema import FIRST_BIRTHDAY

OUTSIDE = "outside the months that the file covers"
_ENOUGH_DEATHS = 40  # Even where 85% of infant deaths are neonatal, so many in a row have a chance of 0.2%.
_EVIDENCE = f"coalesce(fate, '{OLDER}') in ('{OLDER}', '{DOUBTFUL}') and month is not null"  # Deaths of any age.

# Places whose own months may differ from their area's: some month, or some year, is far below their best year.
_UNEVEN_PLACES = """
with monthly as (
    select place, {month} as month, sum(records) as records from {table} where area = $area and {usable} group by all
),
years as (select month // 12 as year, count(*) as months from (select unnest($months) as month) group by year),
yearly as (
    select place, month // 12 as year, sum(records) as records, min(records) as fewest, count(*) as filled
    from monthly where month in (select unnest($months)) group by all
),
levels as (
    select place, max(records / greatest(months, 6)) as level from yearly join years using (year) group by place
),
uneven as (
    select place
    from levels cross join years left join yearly using (place, year)
    where level * (months - coalesce(filled, 0)) >= 14
        or (level >= 14 and fewest < level / 10)
        or (level * months >= 10 and coalesce(records, 0) < level * months / 10)
)
select place, list(month), list(records) from monthly where place in (select place from uneven) group by place
"""


class Cover(NamedTuple):
    """Months of birth and of death. For deaths, a null limit on the births means any."""

    born_from: int | None
    born_to: int | None
    deaths_from: int | None = None
    deaths_to: int | None = None


@dataclass
class Series:
    counts: dict[int, int] = field(default_factory=dict)
    days: dict[int, tuple[int, int]] = field(default_factory=dict)  # Each month's first and last day with a record.


@dataclass
class Coverage:
    kind: str
    group: Sequence[Layout]
    options: Options
    connection: duckdb.DuckDBPyConnection
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def settle(self) -> None:
        """Create `covers`, with rows for each place, and set aside the records that lie outside it."""
        for table in ("births", "deaths"):  # A stray would count, were its place and month covered.
            self.connection.execute(f"alter table {table} add column is_stray boolean default false")
        self.findings += areas.assign(self.kind, self.group, self.options, self.connection)
        table = "deaths" if self.kind == "deaths" else "births"
        usable = _EVIDENCE if self.kind == "deaths" else "fate is null"
        rows, said = [], defaultdict(list)
        query = f"select area, list(distinct place) from {table} where {usable} or fate is null group by 1 order by 1"
        for area, places in self.connection.sql(query).fetchall():
            covers = self._of_deaths(area) if self.kind == "deaths" else self._of_births(area)
            own = self._of_places(area, covers)
            rows += [(area, place, *cover) for place in places for cover in own.get(place, covers)]
            said[_in_words(covers)].append(area)
        columns = ", ".join(f"{name} integer" for name in Cover._fields)
        create_table(self.connection, "covers", f"area varchar, place varchar, {columns}", rows)
        for words, names in said.items():
            self.notes.append(f"Covers {words}{f', in {first_few(names)}' if self.group[0].whole_areas else ''}.")
        self._set_aside()

    def age_limit(self) -> float:
        """The age that the deaths are complete up to: a register of newborn deaths is not one of infant deaths."""
        query = f"""
            select coalesce(sum(records), 0), count(distinct youngest), max(if(fate is null, oldest, {FIRST_BIRTHDAY}))
            from deaths where fate = '{OLDER}' or (fate is null and oldest - youngest < 31)
        """
        deaths, ages, oldest = self.connection.sql(query).fetchall()[0]
        if self.options.covers or deaths < _ENOUGH_DEATHS or ages < 5 or not (5 <= oldest <= 7 or 21 <= oldest < 31):
            return FIRST_BIRTHDAY
        limit = 7.0 if oldest <= 7 else 28.0
        message = (
            f"None of the {deaths:,} deaths is at over {int(oldest)} days, so the file is taken to hold only deaths "
            f"under {limit:.0f} days, and gives no infant rate. If it holds them all, load it again with --covers."
        )
        self.findings.append(Finding("newborn_deaths_only", "warning", message))
        return limit

    def _of_births(self, area: str) -> list[Cover]:
        births = self._series("births", area, "fate is null")
        runs = self._runs(births, "births", area)
        if self.kind == "births" or not runs:
            return [Cover(*run) for run in runs]
        sizes = {month: births.counts.get(month, 0) for month in spans.months_of(runs)}
        return self._followed(area, runs, sizes, self._stated_end())

    def _of_deaths(self, area: str) -> list[Cover]:
        runs = self._runs(self._series("deaths", area, _EVIDENCE), "deaths", area, quiet=True)
        lexis, end = self._lexis(area), self._stated_end()
        by_birth = self._series("deaths", area, "fate is null", "birth_month", "birth_day", "birth_day")
        born = spans.covered(by_birth.counts)
        published = self._are_published_cohorts()
        opens = bool(runs and born) and (published or follow_up.lacks_earlier_births(lexis, runs[0][0]))
        if runs and born and (published or follow_up.lacks_later_births(lexis, born[-1][1])):
            born = spans.whole_months(born, by_birth.counts, by_birth.days)
            if end is None and (published or self.options.covers):
                end = born[-1][1] + 12 if published else runs[-1][1]
            covers = self._followed(area, born, dict.fromkeys(spans.months_of(born), 1), end)
            return covers if opens else [covers[0]._replace(born_from=None, deaths_from=runs[0][0]), *covers[1:]]
        runs = self._runs(self._series("deaths", area, _EVIDENCE), "deaths", area)
        runs = runs if end is None else spans.overlap(runs, [(0, end)])
        return [Cover(runs[0][0] if opens else None, None, *run) for run in runs]

    def _followed(self, area: str, born: list[Span], sizes: dict[int, int], end: int | None) -> list[Cover]:
        last = born[-1][1]
        if end is None:
            lexis = {months: count for months, count in self._lexis(area).items() if months[0] in sizes}
            end = follow_up.followed_to(lexis, sizes)
            deaths = self._series("deaths", area, _EVIDENCE)
            if sum(count for month, count in deaths.counts.items() if last + 12 < month <= last + 36) >= 3:
                end = last + 12  # The deaths of older children show that the register was still being read.
            elif end < last + 12 and spans.is_cut(end, deaths.counts, deaths.days, 1):
                end -= 1
            if end < last + 12:
                message = (
                    f"The file does not say how long its births were followed, and its deaths suggest the end of "
                    f"{spans.in_words([(end, end)])}. Births after {spans.in_words([(end - 12, end - 12)])} get no "
                    "infant cohort rate. If deaths are complete to a later date, load it again with --followed-to DATE."
                )
                self.findings.append(Finding("follow_up_inferred", "warning", message))
            else:
                self.notes.append("Deaths run through the year after the last births, so every cohort is complete.")
        return [Cover(first, last, first, min(last + 12, end)) for first, last in born]

    def _runs(self, series: Series, what: str, area: str, *, quiet: bool = False) -> list[Span]:
        if self.options.covers:
            return [_stated_span(self.options.covers)]
        runs = spans.whole_months(spans.covered(series.counts), series.counts, series.days)
        if not series.counts:  # Dates that give only the year.
            query = f"select distinct year * 12, year * 12 + 11 from {what} where area = ? and fate is null order by 1"
            return self.connection.execute(query, [area]).fetchall()
        for first, last in runs if not quiet else ():
            filled = [month for month in series.counts if first <= month <= last] or [first]
            if empty := spans.overlap([(first, min(filled) - 1), (max(filled) + 1, last)], runs):
                self.notes.append(
                    f"No {what} in {spans.in_words(empty)}: chance explains that, so they count as zero. "
                    "If the file does not reach so far, give --covers."
                )
        return runs

    def _of_places(self, area: str, covers: list[Cover]) -> dict[str, list[Cover]]:
        """The places that joined the register late, left it early, or have a hole in it."""
        if self.options.covers or self.group[0].whole_areas or not covers:
            return {}
        by_birth = all(cover.born_from is not None and cover.born_to is not None for cover in covers)
        if not by_birth and covers[-1].born_to is not None:  # Every place's deaths fade out.
            return {}
        runs = [(c.born_from, c.born_to) if by_birth else (c.deaths_from, c.deaths_to) for c in covers]
        whole = [(first, last) for first, last in runs if first is not None and last is not None and first <= last]
        month = "birth_month" if by_birth and self.kind == "deaths" else "month"
        usable = f"{month} is not null and {_EVIDENCE if self.kind == 'deaths' else 'fate is null'}"
        query = _UNEVEN_PLACES.format(table="deaths" if self.kind == "deaths" else "births", month=month, usable=usable)
        own = {}
        found = self.connection.execute(query, {"area": area, "months": spans.months_of(whole)}).fetchall()
        for place, months, counts in found if whole else ():
            series = dict(zip(months, counts, strict=True))
            kept = spans.overlap(spans.covered(series, spans.HOLE_CHANCE, (whole[0][0], whole[-1][1])), whole)
            if kept != whole:
                own[place] = [
                    _narrowed(cover, run, by_birth)
                    for cover, outer in zip(covers, whole, strict=False)
                    for run in spans.overlap(kept, [outer])
                ]
        if own:
            listing = first_few([f"{place} ({_in_words(covers)})" for place, covers in sorted(own.items())])
            message = (
                f"Places with long runs of no records, which were taken as missing and not as zero: {listing}. "
                "If they are true zeros, load the file again with --covers."
            )
            self.findings.append(Finding("partial_coverage", "warning", message))
        return own

    def _set_aside(self) -> None:
        def inside(first: str, last: str) -> str:
            return f"coalesce(month, year * 12) >= {first} and coalesce(month, year * 12 + 11) <= {last}"

        born = "coalesce(birth_month >= born_from, true) and coalesce(birth_month <= born_to, true)"
        tests = {"births": inside("born_from", "born_to"), "deaths": f"{inside('deaths_from', 'deaths_to')} and {born}"}
        for table, test in tests.items():
            self.connection.execute(f"""
                update {table} set fate = '{OUTSIDE}', is_stray = true
                where fate is null and not exists (from covers where covers.place = {table}.place and {test})
            """)
            query = f"select sum(records), list(distinct year::varchar) from {table} where fate = '{OUTSIDE}'"
            count, years = self.connection.sql(query).fetchall()[0]
            if count:
                message = (
                    f"{table.capitalize()} outside the months that the file covers in full: {count:,}, in "
                    f"{first_few(sorted(years))}. They were set aside, and count only where --add joins this file to "
                    "one that covers their months. If this file is complete for them, state the period with --covers"
                    f"{' or --followed-to' if table == 'deaths' else ''}."
                )
                self.findings.append(Finding("outside_coverage", "warning", message))

    def _series(
        self, table: str, area: str, usable: str, month: str = "month", first: str = "first_day", last: str = "last_day"
    ) -> Series:
        query = f"""
            select {month}, sum(records), min({first}), max({last}) from {table}
            where area = ? and {usable} and {month} is not null group by 1
        """
        rows = self.connection.execute(query, [area]).fetchall()
        return Series({row[0]: row[1] for row in rows}, {row[0]: row[2:] for row in rows if row[2] is not None})

    def _lexis(self, area: str) -> follow_up.Lexis:
        query = """
            select birth_month, month, sum(records) from deaths
            where area = ? and fate is null and birth_month is not null and month is not null group by all
        """
        return {(born, died): count for born, died, count in self.connection.execute(query, [area]).fetchall()}

    def _are_published_cohorts(self) -> bool:
        """Whether each file is of one year's births, with deaths in that year and the next."""
        if not self.group[0].published_cohorts:
            return False
        query = "select count(distinct birth_month // 12), count(distinct year) from deaths where fate is null"
        shapes = set(self.connection.sql(f"{query} group by part").fetchall())
        if {(1, 2), (2, 1)} <= shapes:
            problem = "cohort files and period files hold some of the same deaths, and cannot be added up"
            raise InputError(self.group[0].table.file.name, problem, "Load each kind under its own --source.")
        return shapes == {(1, 2)}

    def _stated_end(self) -> int | None:
        if self.options.followed_to is None:
            return None
        last = _stated_day(self.options.followed_to, "--followed-to takes a date such as 2016-12-31").last
        month = last.year * 12 + last.month - 1
        return month if last == spans.last_day(month) else month - 1


def _narrowed(cover: Cover, run: Span, by_birth: bool) -> Cover:
    if not by_birth:
        return cover._replace(deaths_from=run[0], deaths_to=run[1])
    if cover.deaths_to is None:
        return Cover(*run)
    # A place whose births stop early may have left the register, and its deaths with it.
    return Cover(*run, run[0], cover.deaths_to if run[1] == cover.born_to else min(cover.deaths_to, run[1]))


def _in_words(covers: list[Cover]) -> str:
    def words(cover: Cover) -> str:
        def month(number: int | None) -> str:
            return "any time" if number is None else spans.in_words([(number, number)])

        born = f"births from {month(cover.born_from)}" + (f" to {month(cover.born_to)}" if cover.born_to else " on")
        if cover.deaths_from is None:
            return born
        died = f"deaths from {month(cover.deaths_from)} to {month(cover.deaths_to)}"
        return died if cover.born_from is None and cover.born_to is None else f"{died} among the {born}"

    return ", and ".join(map(words, covers)) or "no whole month"


def _stated_day(text: str, usage: str) -> dates.Day:
    day = dates.read_dates([text], "ymd", usage)[0].get(text)
    if day is None or day.damaged or not text.strip()[:4].isdigit():
        raise FirstyearError(f"{usage}, not {text!r}.")
    return day


def _stated_span(text: str) -> Span:
    usage = "--covers takes a period such as 2015, 2010-2019 or 2015-03:2016-08"
    ends = text.split("-") if len(text) == 9 and text[4] == "-" and text[5:].isdigit() else text.split(":")
    first, last = _stated_day(ends[0], usage).first, _stated_day(ends[-1], usage).last
    start, end = first.year * 12 + first.month - 1, last.year * 12 + last.month - 1
    start, end = start + (first.day > 1), end - (last < spans.last_day(end))
    if len(ends) > 2 or start > end:
        raise FirstyearError(f"{usage}, not {text!r}.")
    return start, end
