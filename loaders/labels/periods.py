"""Years, runs of years and months, as people write them."""

from __future__ import annotations

import calendar
import re
from datetime import date
from typing import Any, NamedTuple

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.spelling import fold, plain

FIRST_YEAR, LAST_YEAR = 1500, 2200
ANY_YEAR = "YYYY"  # In a command that is offered, where only the user knows the year.

MONTHS = {name: int(number) for name, number in word_lists.by_word("months").items()}
_FOOTNOTE = re.compile(
    r"(?<=\d) ?([*†‡]+|[pre]|\([a-z\d]\)|\[(note )?\w{1,2}\]|[a-z\d][)/]|\([*p]+\)"
    r"|\(?(provisional|preliminary|prov\.|est\.|final)\)?)$"
)
_YEAR_WORD = "year|ano|annee|jahr|anno|tahun|год|г\\.?|年|" + fold("년")
_YEAR = rf"(?:[xy]|yr|cy ?|(?:{_YEAR_WORD})[ _]?)?(\d{{4}})(?:[.,]0+|\.5|jj00| ?(?:{_YEAR_WORD}))?|(\d{{4}}) \[yr\2\]"
# Of Japan and Taiwan: the year before each one's first.
_ERAS = {"昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911}


class Period(NamedTuple):
    label: str  # 2015, 2015-03 or 1956-1959
    start: date
    end: date  # The last day.

    @classmethod
    def year(cls, year: int) -> Period:
        return cls.years(year, year)

    @classmethod
    def years(cls, first: int, last: int) -> Period:
        return cls(str(first) if first == last else f"{first}-{last}", date(first, 1, 1), date(last, 12, 31))

    @classmethod
    def month(cls, year: int, month: int) -> Period:
        return cls(f"{year}-{month:02}", date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1]))

    @property
    def is_month(self) -> bool:
        return (self.end - self.start).days < 31

    @property
    def is_year(self) -> bool:
        return not self.is_month and self.start.year == self.end.year

    def columns(self) -> dict[str, Any]:
        """The period as a core table's three columns."""
        return {"period": self.label, "period_start": self.start, "period_end": self.end}


def parse_month(label: str) -> int | None:
    """1 to 12 from `3`, `03`, `M03`, `March`, `mars` or `03 March`."""
    words = plain(label)
    if match := re.fullmatch(r"m?(\d\d?)(?: 0)?", words, re.ASCII):
        return int(match[1]) if 1 <= int(match[1]) <= 12 else None
    if (match := re.fullmatch(r"(\d\d?) (\D+)", words)) and MONTHS.get(match[2]) == int(match[1]):
        return int(match[1])
    return MONTHS.get(words)


def parse_period(label: str, *, short_runs: bool = False) -> Period | None:
    """`2015`, `1956-1959`, `1956-59`, `2015-03`, `2015M03`, `03/2015` or `March 2015`; None for anything else.

    `2001-03` is a month, or with `short_runs` the years 2001 to 2003.
    """
    words = _FOOTNOTE.sub("", fold(label))
    if match := re.fullmatch(_YEAR, words):
        return _run(int(match[1] or match[2]), int(match[1] or match[2]))
    if (match := re.fullmatch(r"(\w\w) ?(\d{1,3}|元) ?年", words)) and match[1] in _ERAS:
        return Period.year(_ERAS[match[1]] + int(match[2].replace("元", "1")))
    if match := re.fullmatch(r"(\d{4}) ?(?:-|_|/|~|to|a|bis) ?(\d{4})", words):
        return _run(int(match[1]), int(match[2]))
    if match := re.fullmatch(r"(\d{4}) ?[-/] ?(\d\d)", words):
        first, short = int(match[1]), int(match[2])
        if short_runs or not 1 <= short <= 12:
            last = first + (short - first) % 100
            return _run(first, last) if 0 < last - first <= 30 else None
    if match := re.fullmatch(r"(?P<year>\d{4})(?:[-/. ]+|(?=m))(?P<month>\w+)\.?", words) or re.fullmatch(
        r"(?P<month>\w+?)(?:[-/., ]+| de )(?P<year>\d{4})", words
    ):
        year, month = int(match["year"]), parse_month(match["month"])
        return Period.month(year, month) if month and FIRST_YEAR <= year <= LAST_YEAR else None
    return None


def _run(first: int, last: int) -> Period | None:
    return Period.years(first, last) if FIRST_YEAR <= first <= last <= LAST_YEAR else None
