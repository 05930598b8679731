"""The words that headers and titles use, in the languages of `words/`, and the finding of them in a text."""

from __future__ import annotations

import re
from functools import cache
from itertools import pairwise

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.spelling import fold, plain

# The columns that say what a row is about.
KEYS = dict(word_lists.by_meaning("key_headers"))
SUBNATIONAL = KEYS.pop("subnational")
KEYS["place"] |= SUBNATIONAL
# Where a table has several columns of places: from the widest to the finest.
LEVELS = tuple(word_lists.by_meaning("place_levels").values())

# What a column of figures holds. `mortality` may be a rate or a count.
MEASURES = word_lists.by_meaning("measures")
# Words and codes that stand for other words.
SHORT_FOR = word_lists.by_word("abbreviations")
CODES = word_lists.by_word("indicator_codes")
# Words which show that figures are not all of the births or infant deaths, by what they are instead.
OTHER_SUBJECTS = {word: kind for word, kind in word_lists.by_word("other_subjects").items() if word}
CAUSE_WORDS, ADULT_CAUSES = (word_lists.by_meaning("cause_words")[kind] for kind in ("cause", "of adults"))

QUALIFIERS = word_lists.by_meaning("qualifiers")
SCALES = {
    1e2: QUALIFIERS["hundreds"],
    1e3: QUALIFIERS["thousands"],
    1e5: QUALIFIERS["lakhs"],
    1e6: QUALIFIERS["millions"],
}
NOTE_WORDS, RESIDENCES = QUALIFIERS["note"], QUALIFIERS["residence"]

_UNSPACED = re.compile("[\u1100-\u11ff\u3040-\u9fff]")  # Chinese, Japanese, and Korean once it is folded.
_TOKEN = re.compile(rf"{_UNSPACED.pattern}|(?:(?!{_UNSPACED.pattern})[^\W_])+")
_GAP = re.compile(r"[ '/-]{0,3}")


def words_of(text: str) -> str:
    """Folded, without footnote marks, and with `liveBirths` and `live_births` taken apart."""
    spaced = re.sub(
        r"(?<=[a-z]{2})(?=[A-Z][a-z]|[A-Z]{3})|(?<=[A-Za-z]{3})(?=\d{4}\b)|(?<=[A-Z]{3})(?=[a-z]{2})", " ", text
    )
    unmarked = re.sub(
        r"[*†‡]|\[(note )?\w{1,2}\]|(?<=.)\([1-9a-c]\)|\((?<=\w\()s\)", " ", fold(spaced.replace("_", " "))
    )
    return " ".join(re.sub(r"(?<!\d)\.|\.(?!\d)", " ", unmarked.replace("‚", ",")).split())


def starts_note(text: str) -> bool:
    return ":" in text and plain(text.partition(":")[0][:40]) in NOTE_WORDS


@cache
def _index(phrases: frozenset[str]) -> dict[str, list[tuple[list[str], str]]]:
    """By its first token, each phrase with its tokens, the longest first."""
    index: dict[str, list[tuple[list[str], str]]] = {}
    for phrase in sorted(phrases, key=lambda phrase: (-len(phrase), phrase)):
        if tokens := _TOKEN.findall(phrase):
            index.setdefault(tokens[0], []).append((tokens, phrase))
    return index


def find(phrases: frozenset[str], words: str) -> list[tuple[str, int, int]]:
    """Each of the phrases that stands in the folded text, with its start and end. The longest wins."""
    index, tokens, found, at = _index(phrases), list(_TOKEN.finditer(words)), [], 0
    while at < len(tokens):
        for wanted, phrase in index.get(tokens[at][0], ()):
            run = tokens[at : at + len(wanted)]
            gaps = (words[first.end() : second.start()] for first, second in pairwise(run))
            if [token[0] for token in run] == wanted and all(map(_GAP.fullmatch, gaps)):
                found.append((phrase, run[0].start(), run[-1].end()))
                at += len(wanted) - 1
                break
        at += 1
    return found
