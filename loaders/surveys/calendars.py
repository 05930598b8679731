"""Century month codes, and the calendars other than the Gregorian that surveys count them in."""

from __future__ import annotations

from datetime import date

from firstyear.warehouse.errors import InputError

# Months to add, for years written in full. Each calendar's months begin part-way through Gregorian ones, so a date
# is right to within a month.
OFFSETS = {"gregorian": 0, "ethiopian": 92, "nepali": -681, "afghan": 7455}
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
    if country == "AFG" and not cmc(2010, 1) <= interview < plausible_interviews().stop:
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
    if calendar in ("nepali", "afghan"):  # Their surveys count the months from the start of one century or another.
        return OFFSETS[calendar] - (interview + OFFSETS[calendar] - plausible_interviews().start) // _CENTURY * _CENTURY
    return OFFSETS[calendar]
