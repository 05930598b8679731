"""Numbers as a reader meets them in sentences and tables. Each is a Jinja filter."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby

MISSING = "–"
_WORDS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
_FRACTIONS = {0.1: "a tenth", 0.2: "a fifth", 0.25: "a quarter", 1 / 3: "a third", 0.5: "half", 0.75: "three quarters"}


def number(value: float | None, digits: int = 0, signed: bool = False) -> str:
    """Halves round up, as in statistical tables."""
    if value is None:
        return MISSING
    rounded = Decimal(repr(round(float(value), 9))).quantize(Decimal(10) ** -digits, ROUND_HALF_UP)
    return (f"{rounded:+,f}" if signed and rounded else f"{rounded or abs(rounded):,f}").replace("-", "−")


def about(value: float) -> str:
    """Three significant figures."""
    return number(float(f"{value:.3g}"))


def words(count: int) -> str:
    return _WORDS[count] if 0 <= count < len(_WORDS) else f"{count:,}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{words(count)} {noun if count == 1 else plural or noun + 's'}"


def fraction(share: float) -> str:
    """A share with the nearest plain fraction above it, as in: under a quarter (23%)."""
    name = next((name for limit, name in _FRACTIONS.items() if share < limit), None)
    return f"under {name} ({share:.0%})" if name else f"{share:.0%}"


def listed(items: Iterable[object], most: int = 8) -> str:
    texts = list(map(str, items))
    if len(texts) > most:
        texts = [*texts[: most - 1], f"{len(texts) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(texts[:-1]), *texts[-1:])))


def runs(periods: Iterable[str]) -> str:
    """Periods with consecutive years joined, as in: 1995–1999 and 2002."""
    distinct = sorted(set(periods))
    years = [int(period) for period in distinct if period.isdigit()]
    spans = [[year for _, year in run] for _, run in groupby(enumerate(years), lambda item: item[1] - item[0])]
    joined = [f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans]
    return listed([*joined, *(period for period in distinct if not period.isdigit())])


def dashed(text: str) -> str:
    """A range as it is printed: 1956–1959."""
    return re.sub(r"(?<=\d) ?- ?(?=\d)", "–", text)


def without_codes(name: str) -> str:
    """A place or a cause as a sentence names it: Patos for Patos (2510808), and Sepsis for #Sepsis (P36)."""
    codes = r"\s*\((\d{5,7}|\*?[A-Z]\d\d[-–\dA-Z.,* ]*)\)$"
    return re.sub(codes, "", name).lstrip("#") or name


def in_sentence(place: str) -> str:
    """The United States, but Brazil."""
    has_article = r"(United|Central African|Democratic) .*|(Netherlands|Philippines|Gambia|Bahamas|Maldives|World)$"
    is_plural = re.fullmatch(r"[A-Z][\w ]+ (Republic|Islands|Federation|Union)", place)
    return ("the " if re.match(has_article, place) or is_plural else "") + without_codes(place)


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return capital(text) + ("" if text.endswith(".") else ".")


def capital(text: str) -> str:
    """Only the first letter changes."""
    return text[:1].upper() + text[1:]


FILTERS = {
    function.__name__: function
    for function in (
        number,
        about,
        words,
        counted,
        fraction,
        listed,
        runs,
        dashed,
        without_codes,
        in_sentence,
        sentence,
        capital,
    )
}
