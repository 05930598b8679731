"""The lists in `words/`. Each line is a meaning and one word or phrase for it, so a new word is a new line."""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path

from firstyear.loaders.labels.spelling import plain


@cache
def written(name: str) -> dict[str, list[str]]:
    """By meaning, the words as the list has them, in its order."""
    words: dict[str, list[str]] = {}
    with (Path(__file__).with_name("words") / f"{name}.csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            words.setdefault(row["meaning"], []).append(row["word"])
    return words


@cache
def by_meaning(name: str) -> dict[str, frozenset[str]]:
    """The same in their `plain` form, in which case, accents and punctuation do not matter."""
    return {meaning: frozenset(map(plain, words)) for meaning, words in written(name).items()}


def by_word(name: str) -> dict[str, str]:
    """The meaning of each word's `plain` form."""
    return {word: meaning for meaning, words in by_meaning(name).items() for word in words}
