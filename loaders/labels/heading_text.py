"""A header or a title, from which our words for events, ages, sexes and units are cut."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.age_labels import NAMED, UNITS
from firstyear.loaders.labels.categories import SEXES, TOTAL, UNKNOWN
from firstyear.loaders.labels.headings import Heading
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import QUALIFIERS

_MEASURE_OF = {word: measure for measure, words in vocabulary.MEASURES.items() for word in words}
_MEASURES, _SHORT, _OTHER = map(frozenset, (_MEASURE_OF, vocabulary.SHORT_FOR, vocabulary.OTHER_SUBJECTS))
_SEX_WORDS, _NAMED_AGES = frozenset(SEXES) - TOTAL - UNKNOWN, frozenset(NAMED)
GLUED = _MEASURES | _NAMED_AGES | QUALIFIERS["count"] | _SEX_WORDS | TOTAL
_OF_BASE = vocabulary.MEASURES["births"] | vocabulary.MEASURES["stillbirths"]
_IN_BASE = (
    _OF_BASE | QUALIFIERS["linking"] | {"total", "live", "related", "of", "de", "all", "registered", "vivos", "totales"}
)
_PEOPLE = vocabulary.MEASURES["population"] | {"people", "persons", "women", "residents", "mujeres", "mulheres", "hab"}
_PER = re.compile(
    r"(?:\b(?:per|por|pour|je|pro|auf|pr|na|на|each|every) ?|/ ?(?=1[ ,.]?000)|(?P<bare>\bx ?|\b(?=1[ ,.]?000)))"
    r"(?:cada |every )?"
    r"(?P<base>10?0?(?:[ ,.']?000)*(?![\dk])|100k|1k|(?:one |a )?(?:thousand|mille|mil|tausend|hundred)\b)"
    r"|‰|%o\b|\bpromille\b|\bper(?= (?:live )?births?\b)"
)
_PER_WORDS = {"100k": 1e5, "1k": 1e3, "hundred": 100.0}
_DENSITY = re.compile(r"\b(density )?per month( of age)?\b")


class Text:
    """A header or title from which the known parts are cut, one kind at a time."""

    def __init__(self, text: str) -> None:
        self.left = re.sub(r"(?<=[^\W\d])- (?=[^\W\d])", "-", vocabulary.words_of(text))
        self.left = re.sub(r"\bneo-natal", "neonatal", self.left)
        for pattern, meaning in _codes():
            self.left = pattern.sub(meaning, self.left)
        for word, start, end in reversed(vocabulary.find(_SHORT, self.left)):
            if not (
                word.startswith("under") and UNITS.get(plain(self.left[end:]).partition(" ")[0], "years") != "years"
            ):
                self.left = f"{self.left[:start]} {vocabulary.SHORT_FOR[word]} {self.left[end:]}"

    def cut(self, wanted: re.Pattern[str] | frozenset[str]) -> list[str]:
        if isinstance(wanted, re.Pattern):
            found = [(match[0], match.start(), match.end()) for match in wanted.finditer(self.left)]
        else:
            found = vocabulary.find(wanted, self.left)
        for _, start, end in reversed(found):
            self.left = f"{self.left[:start]} {self.left[end:]}"
        self.left = " ".join(self.left.split())
        return [word for word, _, _ in found]

    def cut_units(self) -> Heading:
        units = Heading(density=bool(self.cut(_DENSITY)) or None)
        for match in reversed(list(_PER.finditer(self.left))):
            base, end = self._base_after(match.end())
            if match["bare"] is not None and base != "births":
                continue
            number = (match["base"] or ("1" if match[0] == "per" else "mil")).split()[-1]
            digits = re.sub(r"\D", "", match["base"] or number)
            per = _PER_WORDS.get(number) or float(digits or 1000)
            units = replace(units, form="rate", per=None if match[0] == "per" else per)
            units = replace(
                units, per_births=base == "births" or None, other="population" if base == "people" else None
            )
            self.left = f"{self.left[: match.start()]} {self.left[end:]}"
        self.left = re.sub(r"\b(in|x) ?1[ ,.]?000s?\b|\(1[ ,.]?000s?\)", " thousands ", self.left)
        scales = [scale for scale, words in vocabulary.SCALES.items() if self.cut(words)]
        return replace(units, scale=scales[0] if scales else None)

    def _base_after(self, at: int) -> tuple[str | None, int]:
        """What a rate is per, and where the words for it end."""
        base, end = None, at
        words = vocabulary.find(_IN_BASE | _PEOPLE | _SEX_WORDS, self.left[at:])
        reached = 0
        for word, start, stop in words:
            if self.left[at + reached : at + start].strip(" -"):
                break
            reached = stop
            if word in _PEOPLE or word in _OF_BASE:
                base, end = base or ("people" if word in _PEOPLE else "births"), at + stop
        return base, end

    def cut_measures(self) -> set[str]:
        self.cut(re.compile(r"\b(of|at) (death|birth)\b(?! rate)"))
        return {_MEASURE_OF[word] for word in self.cut(_MEASURES)}

    def cut_other(self) -> str | None:
        found = self.cut(_OTHER)
        return found[0] if found else "%" if self.cut(re.compile("%")) else None

    def cut_named_ages(self) -> list[str]:
        return self.cut(_NAMED_AGES)

    def cut_sexes(self) -> set[str]:
        return {SEXES[word] for word in self.cut(_SEX_WORDS)}


@cache
def _codes() -> list[tuple[re.Pattern[str], str]]:
    """A code may be written with any separators, and go on with a sex or a country: SP.DYN.IMRT.FE.IN."""
    by_meaning: dict[str, list[str]] = {}
    for code, meaning in vocabulary.CODES.items():
        by_meaning.setdefault(meaning, []).append(code.replace(" ", r"[ .-]?"))
    sexes = [(re.compile(rf"(?<=dyn imrt) {code} in\b"), f" {sex}") for code, sex in (("fe", "female"), ("ma", "male"))]
    return sexes + [
        (re.compile(rf"\b(?:{'|'.join(codes)})(?: in|(?<=imrtin)[a-z]{{3}})?\b"), f" {meaning} ")
        for meaning, codes in by_meaning.items()
    ]
