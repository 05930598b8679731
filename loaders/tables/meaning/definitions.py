"""From what gestation or weight a table counts stillbirths, as its title or notes say."""

from __future__ import annotations

import re
from typing import NamedTuple

from firstyear.loaders.labels.heading_text import Text
from firstyear.loaders.labels.numbers import missing_flag
from firstyear.loaders.labels.periods import Period
from firstyear.loaders.labels.spelling import fold

_THRESHOLD = re.compile(
    r"(?<![\d-])(?<!under )(?<!than )(?:(2[0248]) ?\+? ?(?:or more )?(?:completed )?(?:weeks?|semanas|semaines|wochen)"
    r"|(500|1,?000) ?(?:g|grams|gramm|gramos|grammes))\b"
)
_BARE = re.compile(
    r"(?:>=|≥)? ?(?:(2\d) ?\+? ?(?:w|wks?|weeks?|semanas|semaines|wochen)?|(500|1000) ?\+? ?(?:g|grams)?)"
    r"(?: ?\+| (?:or|and) (?:more|over))?"
)


class Definitions(NamedTuple):
    before: str | None = None
    changed: int | None = None  # The year in which the threshold was lowered.
    after: str | None = None

    def of(self, period: Period) -> str | None:
        if self.changed is None or period.end.year < self.changed:
            return self.before
        return self.after if period.start.year > self.changed else f"{self.before}, then {self.after}"


def definition_of(label: str) -> str | None:
    """A column's label, as written unless it is only a threshold: `28 weeks` for `28`, `28+ wks` or `>=28 weeks`."""
    if not label or missing_flag(label):
        return None
    bare = _BARE.fullmatch(fold(label))
    return f"{bare[1]} weeks" if bare and bare[1] else f"{bare[2]} g" if bare else " ".join(label.split())


def definitions_in(lines: list[str]) -> Definitions:
    """One threshold, or two with the year of the change. Anything less plain is left unstated."""
    found = set()
    for sentence in re.split(r"(?<=[a-z]{3})\. | - see |\n", _paragraphs(lines)):
        thresholds = {
            (int(weeks or grams.replace(",", "")), "weeks" if weeks else "g")
            for weeks, grams in _THRESHOLD.findall(sentence)
        }
        if not thresholds or "stillbirths" not in Text(sentence).cut_measures():
            continue
        names = [f"{amount} {unit}" for amount, unit in sorted(thresholds, reverse=True)]
        years = re.findall(r"\b(?:19|20)\d\d\b", sentence)
        if len(names) == 2 and len({unit for _, unit in thresholds}) == 1 and years:
            return Definitions(names[0], int(max(years)), names[1])
        is_either = len({unit for _, unit in thresholds}) == len(names) and not years
        found.add(" or ".join(reversed(names)) if is_either else None)
    return Definitions(found.pop()) if len(found) == 1 else Definitions()


def _paragraphs(lines: list[str]) -> str:
    """A line that starts in lower case goes on from the one before."""
    return "".join((" " if line[:1].islower() else "\n") + fold(line) for line in lines)
