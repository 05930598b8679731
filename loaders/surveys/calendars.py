"""Century month codes, and the calendars other than the Gregorian that surveys count them in."""

from __future__ import annotations

from datetime import date

from firstyear.warehouse.errors import InputError

# Months to add. Each calendar's months begin part-way through Gregorian ones, so a date is right to within a month.
OFFSETS = {"gregorian": 0, "ethiopian": 92, "nepali": -681, "afghan": 255}
_CENTURY = 1200


def cmc(year: int, month: int) -> int:
    return (year - 1900) * 12 + month


def year_of(code: int) -> int:
    return 1900 + (code - 1) // 12


def month_name(code: int) -> str:
    return f"{year_of(code)}-{(code - 1) % 12 + 1:02}"


def plausible_interviews() -> range:
    today = date.today()
    return range(cmc(1960, 1), cmc(today.year, today.month) + 2)


def calendar_of(file: str, country: str | None, interview: int, in_ethiopia: str | None) -> str:
    """The calendar of a survey in this country whose middle interview has this month code."""
    if country == "NPL" and not cmc(1975, 1) <= interview < plausible_interviews().stop:
        return "nepali"
    if country == "AFG" and interview < cmc(2010, 1):
        return "afghan"
    if country != "ETH":
        return "gregorian"
    if in_ethiopia is None:
        raise InputError(
            file,
            f"the interviews are dated {month_name(interview)}, which in Ethiopia could be in either calendar",
            "Say which with --calendar ethiopian or --calendar gregorian.",
        )
    return in_ethiopia


def offset(file: str, calendar: str, interview: int) -> int:
    """The months that make the survey's codes Gregorian."""
    if calendar not in OFFSETS:
        raise InputError(file, f"there is no calendar {calendar!r}", f"Use one of {', '.join(OFFSETS)}.")
    if calendar == "nepali" and interview < _CENTURY:  # The 1996 survey counted from the year 2000, not 1900.
        return OFFSETS[calendar] + _CENTURY
    if calendar == "afghan" and interview < 0:  # Years written in full; DHS counts from 1300.
        return OFFSETS[calendar] + 6 * _CENTURY
    return OFFSETS[calendar]
