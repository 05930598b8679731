"""What a subgroup is made of: its standard dimension, whatever the file's language, and its category or band."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.categories import UNKNOWN, is_total
from firstyear.loaders.labels.spelling import fold, plain

# The dimensions that have bands, each with the greatest value that a label can mean.
BANDED = {"mother_age": 100, "birthweight": 10_000, "gestation": 60}
_ROUND = {"mother_age": 5, "birthweight": 50, "gestation": 100}  # Bands usually start at a multiple of this.
_LETTER = "[a-zæøðþłıа-я]"  # Of the scripts that put spaces between words, once folded.
_NUMBER = r"[1-9][., ]\d{3}(?!\d)|\d+(?:[.,]\d+)?"


class Group(NamedTuple):
    """A row of `core.groups`. A band holds `from_value` and stops short of `to_value`."""

    dimension: str
    category: str
    from_value: float | None = None
    to_value: float | None = None


class _Limits(NamedTuple):
    """The edges that a label may mean, the likelier first."""

    starts: tuple[float, ...]
    ends: tuple[float, ...] = ()  # Empty for an open band.


def dimension_of(header: str) -> str | None:
    """The standard dimension that a header or title names. None where it names none, or several."""
    named = dimensions_in(header)
    return named[0] if len(named) == 1 else None


@lru_cache(maxsize=1024)
def dimensions_in(text: str) -> tuple[str, ...]:
    """Every standard dimension that the text names, in its order. A father's age or schooling is none."""
    words = _without_links(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    for dimension, headers in word_lists.by_meaning("dimension_headers").items():
        if words in headers:
            return (dimension,)
    spaced = " {} ".format(re.sub(r"\d+", " ", words))
    starts = {name: [spaced.find(each) for each in own if each in spaced] for name, own in _dimension_phrases().items()}
    found = {name: min(own) for name, own in starts.items() if own}
    if "none" in found:
        found = {name: at for name, at in found.items() if name not in ("none", "education", "race")}
    return tuple(sorted(found, key=found.__getitem__))


def dimension_from_labels(labels: Iterable[str]) -> str | None:
    """The dimension that the labels show with no header: grams, weeks of gestation, urban and rural...

    Bands of years show nothing, since they may be ages at death.
    """
    parts = [label for label in dict.fromkeys(labels) if label and not is_total(label) and not is_unknown(label)]
    for dimension, least in (("birthweight", 400), ("gestation", 20)):
        bands = [limits for label in parts if (limits := _limits(dimension, label))]
        edges = [edge for band in bands for edge in (*band.starts[:1], *band.ends[:1]) if edge]
        if edges and min(edges) >= least and len(bands) >= 0.75 * len(parts):
            has_unit = any(_phrases(dimension).search(fold(label)) for label in parts)
            if has_unit or (len(bands) > 1 and max(edges) >= 2500 and all(edge % 250 == 0 for edge in edges)):
                return dimension
    for dimension, usual in word_lists.by_meaning("group_labels").items():
        known = sum(plain(label) in usual for label in parts)
        if known >= 2 and known > len(parts) / 2:
            return dimension
    return None


def is_unknown(label: str) -> bool:
    """Whether it is a label like `Not stated` or `Idade ignorada`."""
    rest = whole = f" {plain(label)} "
    for phrase in _unknown_phrases():
        rest = rest.replace(phrase, " ")
    return rest != whole and (rest.isspace() or set(rest.split()) <= _words_about_dimensions())


def group_of(dimension: str, label: str, among: Iterable[str] = ()) -> Group:
    """The label as a category of the dimension, which need not be a standard one.

    `among` are the dimension's other labels. They show whether `20-25` takes in 25.
    """
    if is_unknown(label):
        return Group(dimension, "unknown")
    category = " ".join(label.split())
    if dimension not in BANDED or not (limits := _limits(dimension, label)):
        return Group(dimension, category)
    others = [found for other in among if other != label and (found := _limits(dimension, other))]
    starts, ends = {other.starts[0] for other in others}, {other.ends[0] for other in others if other.ends}
    start = next((edge for edge in limits.starts if edge in ends), limits.starts[0])
    end = next((edge for edge in limits.ends if edge in starts), limits.ends[0] if limits.ends else None)
    return Group(dimension, category, start, end)


@lru_cache(maxsize=4096)
def _limits(dimension: str, label: str) -> _Limits | None:
    for meaning, names in word_lists.by_meaning("named_bands").items():
        if plain(label) in names and meaning.startswith(dimension):
            label = meaning.partition(": ")[2]
    if len(listed := re.split(r"(?i)(?<=[a-z])(?:,| or) (?=\d|under|unk|not |ign)", label)) > 1:
        return _together([_limits(dimension, part) for part in listed])
    words = re.sub(r"\[(note )?\w{1,2}\]|\(\d\)|(?<=\d\d) ?\+ ?[06]\b", "", fold(label).replace("_", " "))
    numbers = list(re.finditer(_NUMBER, words))
    if not 1 <= len(numbers) <= 2 or _phrases("other unit").search(words):
        return None
    amounts = [_amount(dimension, number[0], in_kilograms=_is_in_kilograms(words)) for number in numbers]
    (low, _), (high, step) = amounts[0], amounts[-1]
    if not high or not low <= high <= BANDED[dimension] or (dimension != "birthweight" and step != 1):
        return None
    is_round = high % _ROUND[dimension] == 0
    before, after = words[: numbers[0].start()], words[numbers[0].end() :]
    if low < high:
        start = low + 1 if _phrases("above").search(before) else low
        if _phrases("below").search(after):
            return _Limits((start,), (high,))
        # `1000-1500` stops short of 1500, but `1001-1500` does not.
        short = dimension == "birthweight" and start % 50 == 0 and high % (50 if step == 1 else 500) == 0
        return _Limits((start,), (high, high + step) if short else (high + step, high))
    if _phrases("through").search(words):
        return _Limits((0.0,), (high + step, high))
    if _phrases("from").search(words) or re.fullmatch(r"\D*[-~]", after):
        return _Limits((low,))
    if _phrases("below").search(words):
        return _Limits((0.0,), (high,))
    if _phrases("above").search(words):
        return _Limits((low, low + step) if is_round else (low + step, low))
    if _phrases("to").fullmatch(before.strip()):  # `-19`, or `bis 19`
        return _Limits((0.0,), (high, high + step) if is_round else (high + step, high))
    return _Limits((low,), (high + step,)) if low >= 10 else None  # A smaller number is a category's code.


def _together(parts: list[_Limits | None]) -> _Limits | None:
    """The one band that a filter's list of bands makes, if they adjoin."""
    bands = sorted(filter(None, parts))
    if len(bands) < len(parts) or any(one.ends[:1] != other.starts[:1] for one, other in pairwise(bands)):
        return None
    return _Limits(bands[0].starts, bands[-1].ends)


def _is_in_kilograms(words: str) -> bool:
    return bool(re.search(r"(?<![a-z])(kg|kilo)|(?<!\d)\d[.,]\d\d?(?!\d)", words))


def _amount(dimension: str, number: str, *, in_kilograms: bool) -> tuple[float, float]:
    """The number in grams, weeks or years, and its last digit. `1.500` is 1,500 grams under either decimal mark."""
    whole, _, fraction = re.sub("[, ]", ".", number).partition(".")
    if dimension == "birthweight" and (fraction or (in_kilograms and int(whole) < 10)):
        return float(whole + fraction.ljust(3, "0")[:3]), 10.0 ** (3 - min(len(fraction), 3))
    return float(f"{whole}.{fraction}"), 10.0 ** -len(fraction)


def _any_of(phrases: Iterable[str]) -> re.Pattern[str]:
    """Finds the phrases as whole words. Signs, and the scripts that put no spaces between words, may be anywhere."""
    longest_first = sorted(set(phrases), key=len, reverse=True)
    spaced = [re.escape(phrase) for phrase in longest_first if re.match(_LETTER, phrase[-1])]
    others = [re.escape(phrase) for phrase in longest_first if not re.match(_LETTER, phrase[-1])]
    return re.compile("|".join([rf"(?<!{_LETTER})(?:{'|'.join(spaced)})(?!{_LETTER})", *others]))


@cache
def _phrases(meaning: str) -> re.Pattern[str]:
    return _any_of(map(fold, word_lists.written("group_words")[meaning]))


@cache
def _dimension_phrases() -> dict[str, list[str]]:
    return {name: _padded(map(_without_links, words)) for name, words in word_lists.written("dimensions").items()}


@cache
def _unknown_phrases() -> list[str]:
    return _padded(sorted(UNKNOWN | word_lists.by_meaning("group_words")["unknown"], key=len, reverse=True))


def _padded(phrases: Iterable[str]) -> list[str]:
    """With the spaces that whole words have around them, which is cheaper to look for than a pattern is to compile."""
    return [f" {phrase} " if re.match(_LETTER, phrase[-1]) else phrase for phrase in phrases]


@cache
def _words_about_dimensions() -> frozenset[str]:
    phrases = (phrase for words in word_lists.by_meaning("dimensions").values() for phrase in words)
    return frozenset(word for phrase in phrases for word in phrase.split())


def _without_links(text: str) -> str:
    """`Idade da mãe` as `idade mae`."""
    links = word_lists.by_meaning("group_words")["link"]
    return " ".join(word for word in plain(text).split() if word not in links)
