"""Footnote numbers that were raised in print, and are stuck to their words and years in the cells."""

from __future__ import annotations

import re
from collections.abc import Iterable

from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.evidence import is_place

_NOTE = re.compile(r"\(?(\d\d?)[).]?\s+[^\W\d].*\s.*\s")
_AFTER_WORD = re.compile(r"(?<=[^\W\d]{4})(?<!under)(?<!month)(?<!week)([1-9](?:,[1-9])*)(?=[\s,:;)]|$)")
_ALONE = re.compile(r"(?i)(?:(?<=numbers)|(?<=rates)|(?<=linked)|(?<=births)) ([1-9])(?=[,:]|$| infant)")
_PAIR = re.compile(r"(\d) (?:and|&) (\d)(\d)")  # `7 and 8`, with its note.
_AFTER_YEAR = re.compile(r"(?<=^\d{4}) ?\d([.,]\d)*$")


class Footnotes:
    """The numbers of a table's notes. With `any_digit`, the user has said that such digits are footnotes."""

    def __init__(self, notes: Iterable[str], *, any_digit: bool) -> None:
        self._numbers = {found[1] for note in notes if (found := _NOTE.match(note))}
        self._numbers |= set("123456789") if any_digit else set()

    def off_text(self, text: str) -> str:
        if not self._numbers:
            return text
        text = re.sub(r"(?<=\b(?:19|20)\d\d)(\d)$", self._drop, text)
        return _ALONE.sub(self._drop, _AFTER_WORD.sub(self._drop, text))

    def off_labels(self, labels: Column[str]) -> Column[str]:
        if len(labels.values) > 20_000:
            return labels
        years = {label for label in labels.values if label.isdigit() and parse_period(label)}
        is_dated = bool(years) and (self._numbers or len(years) > len(labels.values) / 2)
        marked = sum(bool(_AFTER_WORD.search(label)) for label in labels.values)
        is_numbering = marked > max(2, len(labels.values) / 2)  # Ward1, Ward2, Ward3...

        def bare(label: str) -> str:
            if (is_dated or len(self._numbers) >= 9) and parse_period(year := _AFTER_YEAR.sub("", label)):
                return label if year in years else year
            if (pair := _PAIR.fullmatch(label)) and int(pair[2]) == int(pair[1]) + 1 and pair[3] in self._numbers:
                return label[:-1]
            shorter = _AFTER_WORD.sub("", label).rstrip("¹²³⁴⁵⁶⁷⁸⁹") if not is_numbering else label
            if shorter != label and is_place(shorter):
                return shorter.strip()
            return label if is_numbering else self.off_text(label)

        return labels.map(bare)

    def _drop(self, found: re.Match[str]) -> str:
        return "" if found[1][0] in self._numbers else found[0]
