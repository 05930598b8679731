"""Which code page a text is in, by how well each reading of its words fits some language.

A reading costs about minus its log probability. The evidence is the language's letters, commonest first, in
`alphabets.csv`; the shape of the words; and the names of the world's regions in ISO 3166-2.
"""

from __future__ import annotations

import codecs
import csv
import json
import math
import re
import unicodedata
from collections import Counter
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from firstyear.loaders.files.inputs import InputFile
from firstyear.warehouse.errors import InputError

NAME_IT = "Name the right one with --encoding, as in --encoding cp1252, or save the file as UTF-8."

_MOST_WORDS = 400
_PIECES, _PIECE_BYTES = 16, 1 << 17
_BREAKS = bytes(32 if byte < 64 and not chr(byte).isdigit() else byte for byte in range(256))
_SIGNS = frozenset("\xa0–—‘’“”„…°ºª©®§±×·•†‡‰€£«»´²³¹½№،")
_JOINERS = frozenset("\xa0–—’´·")
_VOWELS = frozenset("aeiouyıøæœ")
# Where a sign takes two bytes, the first shows whether it is a common one: its least and greatest value, and the cost.
_EAST_ASIAN = {
    "gb18030": [(0xB0, 0xD7, 7.0), (0xA1, 0xA1, 8.4), (0xA3, 0xA3, 8.4)],
    "big5": [(0xA4, 0xC6, 7.4), (0xA1, 0xA1, 8.4)],
    "cp932": [(0x81, 0x83, 5.4), (0x88, 0x98, 7.2)],
    "euc_jp": [(0xA4, 0xA5, 5.4), (0xB0, 0xCF, 7.4), (0xA1, 0xA1, 6.4)],
    "cp949": [(0xB0, 0xC8, 6.2), (0xA1, 0xA1, 8.4)],
}

_LESS_USED_PAGE = 2.0  # For any but a language's first.
_FOREIGN_LETTER, _NO_LETTER, _MISSHAPEN, _AWKWARD = 7.0, 12.0, 7.0, 2.0
_KNOWN_NAME, _DECLARED, _RARE_SIGN, _EAST_ASIAN_RARITY = -7.0, -10.0, 13.0, 3.0
_CLEAR = 3.0  # A rival that costs less than this more is worth a warning.
_POOR = 3.0  # So is a best reading that costs more than this for each byte, beyond what its letters explain.


class Verdict(NamedTuple):
    name: str
    doubt: str | None = None  # Why it may be wrong, as the end of a sentence.


def named(file: InputFile, given: str) -> str:
    """Python's name for the encoding that the user gave."""
    try:
        "a".encode(given)
    except LookupError:
        raise InputError(file.name, f"there is no encoding {given!r}", NAME_IT) from None
    return codecs.lookup(given).name


def decode(file: InputFile, raw: bytes, name: str) -> str:
    try:
        # A field of fixed width may end inside a letter.
        return codecs.getincrementaldecoder(name)().decode(raw)
    except UnicodeError:
        raise InputError(file.name, f"its text is not all {name}", NAME_IT) from None


def choose(file: InputFile, sample: bytes, declared: str | None = None) -> str:
    """The user's encoding, else the likeliest. The load says which, and warns where the evidence leaves it open."""
    if file.encoding:
        return named(file, file.encoding)
    name, doubt = weigh(sample, declared)
    if name != "utf-8":
        file.note(f"The text is not UTF-8, and was read as {name}. If names look wrong, give --encoding.")
    if doubt:
        file.doubts["unclear_encoding"] = f"{file.name} does not show its encoding. It was read as {name}, {doubt}."
    return name


def sample_of(path: Path, start: int = 0) -> bytes:
    """Whole words from all through a file."""
    pieces, size = [], path.stat().st_size
    with path.open("rb") as stream:
        for at in range(start, size, max(_PIECE_BYTES, size // _PIECES)):
            stream.seek(at)
            pieces.append(stream.read(_PIECE_BYTES).translate(_BREAKS).partition(b" ")[2].rpartition(b" ")[0])
    return b" ".join(pieces)


def weigh(sample: bytes, declared: str | None = None) -> Verdict:
    words = [word for word in dict.fromkeys(sample.translate(_BREAKS).split()) if not word.isascii()]
    return _weigh(tuple(words), declared)


@lru_cache(maxsize=16)
def _weigh(every: tuple[bytes, ...], declared: str | None) -> Verdict:
    whole = b" ".join(every)
    as_utf8 = whole.decode("utf-8", "replace")
    if len(re.findall("[^\0-\x7f\ufffd]", as_utf8)) >= 10 * as_utf8.count("\ufffd"):
        return Verdict("utf-8")
    words = [word[:60] for word in every[:: len(every) // _MOST_WORDS + 1]]
    readings, costs, oddness = {}, {}, {}
    for page, languages in _pages().items():
        if _fits(whole, page):
            read = readings[page] = [word.decode(page) for word in words]
            letters = Counter(sign.lower()[0] for word in read for sign in word if _is_letter(sign))
            cost, foreign = min(_cost_in(language, letters) for language in languages)
            shape = sum(map(_shape, read)) + _AWKWARD * len(_SIGNS.intersection("".join(read)) - {"\xa0"})
            oddness[page] = shape + foreign
            costs[page] = cost + shape + _KNOWN_NAME * sum(_key(word) in _known_names() for word in read)
    for page in _EAST_ASIAN:
        if whole.decode(page, "replace").count("\ufffd") <= len(whole) // 1000:  # A sample may cut a sign in two.
            read = readings[page] = [word.decode(page, "ignore") for word in words]
            oddness[page] = _MISSHAPEN * len(re.findall("[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", " ".join(read)))
            signs = Counter(sign for word in read for sign in word if not sign.isascii())
            cost = sum(_cost_of_sign(sign, page) * count for sign, count in signs.items())
            costs[page] = _EAST_ASIAN_RARITY + oddness[page] + cost
    if declared in costs:
        costs[declared] += _DECLARED
    best, *others = sorted(costs, key=costs.__getitem__)
    for other in others:
        pairs = [pair for pair in zip(readings[best], readings[other], strict=True) if pair[0] != pair[1]]
        if pairs and costs[other] < costs[best] + _CLEAR:
            ours, theirs = pairs[0]
            return Verdict(best, f"which gives {ours!r}. If that should be {theirs!r}, give --encoding {other}")
    if oddness[best] > _POOR * sum(byte > 127 for word in words for byte in word):
        return Verdict(best, f"which gives {max(readings[best], key=_shape)!r}. If that is wrong, give --encoding")
    return Verdict(best)


def _fits(sample: bytes, page: str) -> bool:
    try:
        sample.decode(page)
    except UnicodeError:
        return False
    return True


def _is_letter(sign: str) -> bool:
    return not sign.isascii() and sign not in _SIGNS and unicodedata.category(sign)[0] in "LM"


def _cost_in(language: tuple[float, dict[str, float]], letters: Counter[str]) -> tuple[float, float]:
    """The cost of these letters in a language, and the part of it that is for letters that the language lacks."""
    rarity, costs = language
    # One table may name places in many languages, so a foreign letter is a surprise mostly the first time.
    foreign = [count for letter, count in letters.items() if letter not in costs]
    own = sum(costs[letter] * count for letter, count in letters.items() if letter in costs)
    return rarity + own + sum(_FOREIGN_LETTER + 4.5 * (count - 1) for count in foreign), _AWKWARD * len(foreign)


@lru_cache(maxsize=4096)
def _shape(word: str) -> float:
    """The cost of whatever no spelling would have: signs inside words, capitals after small letters, mixed scripts."""
    cost, padded = 0.0, f"  {word} "
    for earlier, before, sign, after in zip(padded, padded[1:], padded[2:], padded[3:], strict=False):
        if sign.isascii():
            continue
        beside = [other for other in (before, after) if other.isalpha()]
        if sign in _SIGNS:
            if sign not in _JOINERS and sign not in "ºª°":
                cost += _MISSHAPEN * (len(beside) == 2) + _AWKWARD * bool(beside)
            elif len(beside) == 2 and after.islower() and sign != "\xa0":
                cost += _AWKWARD
        elif not _is_letter(sign):
            cost += _NO_LETTER
        else:
            if sign.isupper() and (before.islower() or (before.isalpha() and after.islower())):
                cost += _MISSHAPEN
            if sign.islower() and sign != "ß" and (after.isupper() or (earlier + before).strip()[1:].isupper()):
                cost += _MISSHAPEN if after.isupper() or earlier.isupper() else 0
            if sign.islower() and not before.isalpha():  # Most words in a table are names.
                cost += _AWKWARD / 2
            cost += _AWKWARD * (not beside) + _AWKWARD * (before.isdigit() + after.isdigit())
            if sign >= "\u0370":
                cost += _MISSHAPEN * sum(other.isascii() for other in beside)
            else:
                cost += _AWKWARD * 2 * (_is_letter(earlier) and _is_letter(before))
                cost += _AWKWARD * all(_is_vowel(other) == _is_vowel(sign) for other in beside)
    return cost


def _is_vowel(letter: str) -> bool:
    return unicodedata.normalize("NFD", letter.lower())[0] in _VOWELS


def _cost_of_sign(sign: str, page: str) -> float:
    raw = sign.encode(page, "replace")
    if len(raw) != 2 or (raw[1] < 0xA1 and page in ("gb18030", "cp949")):  # Later additions to these two.
        return _RARE_SIGN
    return next((cost for least, greatest, cost in _EAST_ASIAN[page] if least <= raw[0] <= greatest), _RARE_SIGN)


@cache
def _pages() -> dict[str, list[tuple[float, dict[str, float]]]]:
    """By code page, each language's rarity and the cost of each of its letters."""
    pages: dict[str, list[tuple[float, dict[str, float]]]] = {}
    with Path(__file__).with_name("alphabets.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            weights = {letter: 1 / (rank + 3) for rank, letter in enumerate(row["letters"])}
            costs = {letter: math.log(sum(weights.values()) / weight) for letter, weight in weights.items()}
            for at, page in enumerate(row["code_pages"].split()):
                pages.setdefault(page, []).append((float(row["rarity"]) + _LESS_USED_PAGE * bool(at), costs))
    return pages


def _key(word: str) -> str:
    return word.replace("İ", "i").upper().replace("Ș", "Ş").replace("Ț", "Ţ")


@cache
def _known_names() -> frozenset[str]:
    """The words with accents in the names of regions. Read as a file, which is quicker than through the library."""
    spec = find_spec("pycountry")
    assert spec and spec.origin
    regions = json.loads((Path(spec.origin).parent / "databases" / "iso3166-2.json").read_bytes())["3166-2"]
    words = re.findall(r"\w{3,}", " ".join(region["name"] for region in regions))
    return frozenset(_key(word) for word in words if not word.isascii())
