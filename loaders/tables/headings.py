"""What one header says: that its column is a key, or what its figures are."""

from __future__ import annotations

import re
from dataclasses import dataclass, fields, replace
from functools import cache, lru_cache

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.age_labels import UNITS, parse_age
from firstyear.loaders.labels.categories import SEXES, TOTAL, UNKNOWN
from firstyear.loaders.labels.periods import MONTHS, parse_period
from firstyear.loaders.labels.spelling import fold, plain

_KEYS = {word: role for role, words in vocabulary.KEYS.items() for word in words}
_SEX_WORDS = frozenset(SEXES) - TOTAL - UNKNOWN
_PER = re.compile(
    r"(?:\b(?:per|por|pour|je|pro|на) ?|/ ?(?=1[ ,.]?000))(?:cada )?"
    r"(10?0?(?:[ ,.']?000)*(?![\dk])|100k|(?:thousand|mille|mil|tausend|hundred)\b)"
    r"(?: ?(?:live ?)?births?| na[sc]+idos(?: vivos)?| naissances(?: vivantes)?| lebendgeborenen?| nati(?: vivi)?| lb)?"
    r"|‰"
)
_PER_WORDS = {"100k": 1e5, "hundred": 100.0}
_AGE_EDGE = re.compile(r"(age ?)?((?P<start>from|start|begin|lower|low|lo|min)|to|end|upper|high|hi|max)( ?age)?")
_DENSITY = re.compile(r"\b(density )?per month( of age)?\b")
_PERIOD = re.compile(r"(?<![^\W_])(?:[xy]|yr)?\d{4}(?: ?[-/m] ?\d{1,4})?(?![^\W_])")


@dataclass(frozen=True)
class Heading:
    """What is said of some figures. The keys are labels, to be read with those of the key columns."""

    measure: str | None = None  # births, deaths, population or rate
    age: str | None = None
    sex: str | None = None
    period: str | None = None
    month: str | None = None
    rest: str | None = None  # total or unknown, of whatever the neighbouring columns divide the figures by.
    bound: str | None = None  # low or high
    scale: float | None = None
    per: float | None = None
    density: bool | None = None  # Per month of age.

    def over(self, other: Heading) -> Heading:
        """This heading, with `other` filling in what it leaves unsaid."""
        said = {field.name: getattr(self, field.name) for field in fields(self)}
        merged = replace(other, **{name: value for name, value in said.items() if value is not None})
        return replace(merged, measure="rate") if merged.measure == "deaths" and merged.per else merged

    def __str__(self) -> str:
        keys = (self.age, self.sex, self.period, self.month, self.rest, self.bound and f"{self.bound} limit")
        units = (
            self.scale not in (None, 1) and f"in units of {self.scale:,.10g}",
            self.density and "per month of age",
            self.per and f"per {self.per:,.10g} births",
        )
        return ", ".join(part for part in (self.measure or "figures", *keys, *units) if part)


def _words(header: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", header).replace("_", " ")
    unmarked = re.sub(r"[*†‡]|\[(note )?\w{1,2}\]|(?<=.)\([1-9a-c]\)", " ", fold(spaced))
    return " ".join(re.sub(r"(?<!\d)\.|\.(?!\d)", " ", unmarked).split())


@lru_cache(maxsize=4096)
def key_role(header: str) -> str | None:
    name = plain(_words(header))
    if name in _KEYS:
        return _KEYS[name]
    if (stem := re.sub(r" (name|label)$|^(name of|nombre de|nome do) ", "", name)) in _KEYS:
        return _KEYS[stem]
    if _KEYS.get(re.sub(r" (code|id)$|^(cod|codigo)( d[eo]l?)? ", "", name)) == "place":
        return "code"
    if edge := _AGE_EDGE.fullmatch(" ".join(word for word in name.split() if word not in (*UNITS, "in", "completed"))):
        is_age = "age" in name or age_edge_unit(header) in ("days", "weeks")
        return None if not is_age else "age_from" if edge["start"] else "age_to"
    return "age" if age_unit(header) else None


def age_edge_unit(header: str) -> str | None:
    """The unit in a header like `age_from_days`."""
    return next((UNITS[word] for word in plain(_words(header)).split() if word in UNITS), None)


def age_unit(header: str) -> str | None:
    """The unit in a header like `age_days` or `Age at death (completed months)`."""
    stem, _, last = re.sub(r" (in|en|em|completed)\b", "", plain(_words(header))).rpartition(" ")
    return UNITS.get(last) if _KEYS.get(stem) == "age" else None


@cache
def _pattern(phrases: frozenset[str]) -> re.Pattern[str]:
    longest_first = sorted(phrases, key=lambda phrase: (-len(phrase), phrase))
    return re.compile(rf"(?<!\w)({'|'.join(phrase.replace(' ', '[ -]') for phrase in longest_first)})(?!\w)")


class _Text:
    """A header from which the known parts are cut, one kind at a time."""

    def __init__(self, header: str) -> None:
        short_for = vocabulary.SHORT_FOR
        self.left = re.sub(r"\w+", lambda word: short_for.get(word[0], word[0]), _words(header))

    def cut(self, wanted: re.Pattern[str] | frozenset[str]) -> list[re.Match[str]]:
        pattern = wanted if isinstance(wanted, re.Pattern) else _pattern(wanted)
        found = list(pattern.finditer(self.left))
        self.left = " ".join(pattern.sub(" ", self.left).split())
        return found

    def cut_units(self) -> Heading:
        per = None
        for match in self.cut(_PER):
            base = match[1] or "mil"
            per = _PER_WORDS.get(base) or float(re.sub(r"\D", "", base) or 1000)
        density = bool(self.cut(_DENSITY)) or None
        self.left = re.sub(r"\b(in|x) ?1[ ,.]?000s?\b|\(1[ ,.]?000s?\)", " thousands ", self.left)
        scales = [scale for scale, words in vocabulary.SCALES.items() if self.cut(words)]
        return Heading(scale=scales[0] if scales else None, per=per, density=density)

    def cut_measures(self) -> set[str]:
        return {measure for measure, words in vocabulary.MEASURES.items() if self.cut(words)}


def units_in(text: str) -> Heading:
    """The units that any text mentions."""
    return _Text(text).cut_units()


def measures_in(text: str) -> set[str]:
    """The measures that any text, such as a title, mentions."""
    words = _Text(re.sub(r"(?i)\b(of|at) (death|birth)\b|\bdeath(?= rates?\b)", "", text))
    per = words.cut_units().per
    found = words.cut_measures()
    return found - {"deaths"} | {"rate"} if per else found


@lru_cache(maxsize=4096)
def parse_heading(header: str) -> Heading | None:
    """None unless every word is accounted for: `crude birth rate` and `maternal deaths` are not ours."""
    if not header or len(header) > 200:
        return None
    if whole := parse_period(header):
        return Heading(period=whole.label if whole.is_year else header)
    if plain(header) in ("m", "f", "t"):
        return Heading(sex=plain(header))
    text = _Text(header)
    units = text.cut_units()
    measures = text.cut_measures()
    if units.per or "rate" in measures:
        measures = measures - {"deaths"} | {"rate"}
    periods = [match[0] for match in text.cut(_PERIOD)]
    sexes = {SEXES[plain(match[0])] for match in text.cut(_SEX_WORDS)}
    if measures and (letter := re.search(r"(?<!\d )(?<!\S)([mf])$", text.left)):
        sexes.add(letter[1])
        text.left = text.left[:-1]
    bounds = [name for name, words in (("low", vocabulary.LOW), ("high", vocabulary.HIGH)) if text.cut(words)]
    if bounds:
        text.cut(re.compile(r"\b95 ?%?|\bci\b"))
    if "%" in text.left:
        return None
    if any(len(found) > 1 for found in (measures, periods, sexes, bounds)) or not all(map(parse_period, periods)):
        return None
    if (keys := _other_keys(text)) is None or (keys.age and measures == {"births"}):
        return None
    measure, period, sex, bound = (next(iter(found), None) for found in (measures, periods, sexes, bounds))
    if bound and measure not in (None, "rate"):
        return None
    return replace(keys, measure=measure, period=period, sex=sex, bound=bound).over(units)


def _other_keys(text: _Text) -> Heading | None:
    """What is left of a header may be an age, a month, `total` or `unknown`, with or without filler."""
    had_words = bool(plain(text.left))
    for _ in range(2):
        left = re.sub(r"\(\W*\)|\[\W*\]", "", text.left).strip(" ,:;-/|'")
        left = " ".join((left[1:-1] if re.fullmatch(r"\([^()]*\)", left) else left).replace(",", " ").split())
        name = plain(left)
        if not name:
            return None if left and not had_words else Heading()
        if name in TOTAL | UNKNOWN:
            return Heading(rest="total" if name in TOTAL else "unknown")
        if name in MONTHS or re.fullmatch(r"m(0[1-9]|1[0-2])", name):
            return Heading(month=name)
        if (words := set(name.split())) & UNKNOWN and len(words) == 2:
            role = key_role(min(words - UNKNOWN, default=""))
            if role in ("age", "sex", "month"):
                return Heading(**{role: "unknown"})  # type: ignore[arg-type]
        left = re.sub(r"^(u|under|<)[ -]?(5|five)$", "under 5 years", left)
        left = re.sub(r"^(neonatal|infant) \1$|^(?:u1|infants?) (?=.*(?:natal|\d))", r"\1", left)
        if (age := parse_age(left)) and (age.upper.unit or re.search(r"\d|one", left)):
            return Heading(age=left)
        text.cut(vocabulary.FILLER)
    return None


def parse_stack(cells: list[str]) -> Heading | None:
    """The heading of a column with several header cells, from the top down. They may be one phrase, wrapped."""
    merged = Heading()
    for cell in cells:
        if (heading := Heading() if key_role(cell) else parse_heading(cell)) is None:
            return parse_heading(" ".join(cells))
        measures = {heading.measure, merged.measure} - {None}
        if len(measures) > 1 and measures != {"deaths", "rate"}:
            return None
        merged = heading.over(merged)
    return merged if cells and not (merged.age and merged.measure == "births") else None
