"""Dates in any common spelling. A file's dates are read together, since one may settle the order of the rest."""

from __future__ import annotations

import calendar
import re
import unicodedata
from collections.abc import Collection
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from firstyear.loaders.labels import word_lists
from firstyear.warehouse.errors import InputError

ORDERS = ("dmy", "mdy", "ymd")
TIME_OF_DAY = r"[ T,:]+\d{1,2}:\d\d.*$"

# What exports write where there is no date.
NO_DATE = frozenset(word_lists.written("marks")["no date"])

# The first letters of each month in English, Spanish, Portuguese, French, German, Italian and Dutch.
_MONTHS = {stem: int(number) for stem, number in word_lists.by_word("month_stems").items()}
_FILLER = re.compile(r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?|de|del|of)\b")
_SPREADSHEET_DAYS = range(25569, 60000)  # From 1970. Smaller numbers could be Stata's or SAS's days since 1960.
_TYPING_ERRORS = 0.02  # The share of dates that may suit another order before the file counts as mixed.


class Day(NamedTuple):
    """A date, as far as it is known."""

    year: int
    month: int | None = None
    day: int | None = None
    damaged: bool = False  # A day or month was given, and there is none such.

    @property
    def first(self) -> date:
        return date(self.year, self.month or 1, self.day or 1)

    @property
    def last(self) -> date:
        month = self.month or 12
        return date(self.year, month, self.day or calendar.monthrange(self.year, month)[1])


def is_blank(text: str | None) -> bool:
    return all(part.lower() in NO_DATE for part in (text or "").split())


def is_spreadsheet_day(text: str) -> bool:
    return bool(re.fullmatch(r"\d{5}(\.\d+)?", text.strip())) and int(float(text)) in _SPREADSHEET_DAYS


def read_dates(texts: Collection[str], order: str | None, file: str) -> tuple[dict[str, Day], str | None]:
    """The dates that can be read, and the order of day and month where any date depended on one."""
    readings = {text: _readings(text) for text in texts if not is_blank(text)}
    open_ = {text: found for text, found in readings.items() if "any" not in found}
    if order is None:
        order = _only_order(open_, file)
    days = {text: day for text, found in readings.items() if (day := found.get("any") or found.get(order or ""))}
    return days, order if any(open_.values()) else None


def orders_that_fit(texts: Collection[str]) -> list[str]:
    """The orders under which every one of the texts is a whole date."""
    readings = [_readings(text) for text in texts]
    return [order for order in ORDERS if all((found.get("any") or found.get(order, Day(1))).day for found in readings)]


def _only_order(readings: dict[str, dict[str, Day]], file: str) -> str | None:
    fits = {
        order: {text for text, found in readings.items() if order in found and not found[order].damaged}
        for order in ORDERS
    }
    best, *others = sorted(ORDERS, key=lambda order: -len(fits[order]))
    for other in others:
        for_best, for_other = fits[best] - fits[other], fits[other] - fits[best]
        if len(for_other) > _TYPING_ERRORS * len(for_best):
            problem = f"the dates are in two orders: {min(for_best)!r} is {best}, and {min(for_other)!r} is {other}"
            raise InputError(file, problem, "Write them all one way, or say which is right with --date-order.")
        unclear = [text for text in fits[best] & fits[other] if readings[text][best] != readings[text][other]]
        if unclear and not for_best:
            text = min(unclear)
            one, two = (f"{readings[text][order].first:%d %B %Y}".lstrip("0") for order in (best, other))
            problem = f"the date {text!r} is ambiguous: it could be {one} or {two}, and no other date settles it"
            raise InputError(file, problem, f"Add --date-order {best} or --date-order {other}.")
    return best if fits[best] else None


@lru_cache(maxsize=1 << 16)
def _readings(text: str) -> dict[str, Day]:
    """The date under each order that suits it, or under `any` where the spelling leaves no doubt."""
    text = re.sub(TIME_OF_DAY, "", unicodedata.normalize("NFKD", text).strip())
    text = re.sub(r"\.0(?=\x1f)|(?<=\x1f\d)\.0$|(?<=\x1f\d\d)\.0$", "", text)  # Columns of years and months as floats.
    text = re.sub(r"[\u0300-\u036f]", "", text.lower())
    if number := re.fullmatch(r"(\d{4,8})(?:\.0+)?|(\d{5})\.\d{2,}", text):
        found = _unbroken(number[1] or number[2])
    else:
        found = _in_parts(re.findall(r"\d+|[a-z]+", _FILLER.sub(" ", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", text))))
    return {order: day for order, day in found.items() if day}


def _unbroken(digits: str) -> dict[str, Day | None]:
    if len(digits) == 4:
        return {"any": _day(digits)}
    if is_spreadsheet_day(digits):
        day = date(1899, 12, 30) + timedelta(int(digits))
        return {"any": Day(day.year, day.month, day.day)}
    if len(digits) == 6:
        if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])", digits):  # 201103 is a month, or the 20th of November 2003.
            return {**_in_parts([digits[:2], digits[2:4], digits[4:]]), "ymd": _day(digits[:4], digits[4:])}
        return _in_parts([digits[:2], digits[2:4], digits[4:]])
    if len(digits) == 5:
        return {}
    digits = digits.zfill(8)  # A spreadsheet drops the zero of 01032015.
    return {**_in_parts([digits[:2], digits[2:4], digits[4:]]), "ymd": _day(digits[:4], digits[4:6], digits[6:])}


def _in_parts(parts: list[str]) -> dict[str, Day | None]:
    words = [part for part in parts if part.isalpha()]
    numbers = [part for part in parts if part.isdigit()]
    if words:
        month = _MONTHS.get(words[0][:4]) or _MONTHS.get(words[0][:3])
        if month is None or len(words) > 1 or len(numbers) not in (1, 2):
            return {}
        if len(numbers) == 1:
            return {"any": _day(numbers[0], str(month))} if len(numbers[0]) == 4 else {}
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return {"any": _day(year, str(month), day)}
    if len(parts) == 2 and 4 in map(len, parts):
        return {"any": _day(*sorted(parts, key=len, reverse=True))}
    if len(parts) != 3:
        return {}
    a, b, c = parts
    if len(a) == 4:
        return {"any": _day(a, b, c)}
    return {"dmy": _day(c, b, a), "mdy": _day(c, a, b), "ymd": _day(a, b, c) if len(a) == 2 else None}


def _day(year: str, month: str | None = None, day: str | None = None) -> Day | None:
    if len(year) not in (2, 4) or len(month or "") > 2 or len(day or "") > 2:
        return None
    number = int(year)
    if len(year) == 2:
        number += 2000 if 2000 + number <= date.today().year else 1900
    if not 1500 <= number < 2200:
        return None
    if month is None or int(month) in (0, 99):
        return Day(number, damaged=month is not None)
    if int(month) > 12:
        return None
    if day is None or not 1 <= int(day) <= calendar.monthrange(number, int(month))[1]:
        return Day(number, int(month), damaged=day is not None)
    return Day(number, int(month), int(day))
