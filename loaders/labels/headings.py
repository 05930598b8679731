"""What a header, or an indicator's label, says of its figures: event, age, sex and unit, and what is left over."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, fields, replace
from functools import cache, lru_cache
from typing import Any

from firstyear.loaders.labels import vocabulary, word_lists
from firstyear.loaders.labels.age_labels import NAMED, UNITS, parse_age
from firstyear.loaders.labels.ages import read_ages
from firstyear.loaders.labels.categories import SEXES, TOTAL, UNKNOWN, is_total
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.key_headers import key_role, roles_in
from firstyear.loaders.labels.periods import MONTHS, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import QUALIFIERS
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import FIRST_BIRTHDAY

LEVEL, WRAP = "\n", "\t"  # Between the cells of a stacked header: the first where they span different columns.
EVENTS = ("births", "deaths", "stillbirths", "perinatal", "population")
BY = re.compile(r"\b(?:by|segun|selon|nach|efter|etter|naar|menurut|segundo|wedlug|по)\b(?! age 1\b)")

_MEASURE_OF = {word: measure for measure, words in vocabulary.MEASURES.items() for word in words}
_MEASURES, _SHORT, _OTHER = map(frozenset, (_MEASURE_OF, vocabulary.SHORT_FOR, vocabulary.OTHER_SUBJECTS))
_SEX_WORDS, _NAMED_AGES = frozenset(SEXES) - TOTAL - UNKNOWN, frozenset(NAMED)
_GLUED = _MEASURES | _NAMED_AGES | QUALIFIERS["count"] | _SEX_WORDS | TOTAL
_OF_BASE = vocabulary.MEASURES["births"] | vocabulary.MEASURES["stillbirths"]
_IN_BASE = (
    _OF_BASE | QUALIFIERS["linking"] | {"total", "live", "related", "of", "de", "all", "registered", "vivos", "totales"}
)
_PEOPLE = vocabulary.MEASURES["population"] | {"people", "persons", "women", "residents", "mujeres", "mulheres", "hab"}
_FILLER = QUALIFIERS["filler"] | QUALIFIERS["value"]
_KEY_WORDS = frozenset({"year", "ano", "annee", "jahr"}).union(
    *(vocabulary.KEYS[role] for role in ("age", "sex", "indicator", "unit"))
)
_PER = re.compile(
    r"(?:\b(?:per|por|pour|je|pro|auf|pr|na|на|each|every) ?|/ ?(?=1[ ,.]?000)|(?P<bare>\bx ?|\b(?=1[ ,.]?000)))"
    r"(?:cada |every )?"
    r"(?P<base>10?0?(?:[ ,.']?000)*(?![\dk])|100k|1k|(?:one |a )?(?:thousand|mille|mil|tausend|hundred)\b)"
    r"|‰|%o\b|\bpromille\b|\bper(?= (?:live )?births?\b)"
)
_PER_WORDS = {"100k": 1e5, "1k": 1e3, "hundred": 100.0}
_NAMES_OF_AGES: dict[tuple[float, ...], str] = {
    NAMED[name]: name for name in ("infant", "neonatal", "postneonatal", "early neonatal", "late neonatal")
}
# Footnote marks, and a dimension that is not split, as in `- Wealth quintile: Total`.
_ASIDES = re.compile(r"\((t ?\+ ?1|[a-z]|\*+p?)\)|\d/(?= |$)| - [^:-]+: (Total|All)(?= -|$)")
_DENSITY = re.compile(r"\b(density )?per month( of age)?\b")
_PERIOD = re.compile(r"(?<![^\W_])(?:[xy]|yr)?\d{4}(?: ?(?:[-/m]|to) ?\d{1,4})?(?![^\W_])(?! ?(?:g|grams)\b)")
_CONFIDENCE = re.compile(
    r"\b(9[05]|80)([.,]0)?(?![\d.]) ?%?|\b(ci|cl|ui|ic|confidence|uncertainty|interval|limits?|bounds?)\b"
)
_THRESHOLD = re.compile(
    r"(?:>=?|≥)? ?\b(?:(2[0248]) ?\+? ?(?:or more )?(?:completed )?(?:weeks?|wks?|semanas)|(500|1,?000) ?(?:g|grams))\b"
)
_AFTER_THRESHOLD = re.compile(r"\+|\b(or|and) (more|over|above)\b|\b(gestation|y mas|after|least)\b")


@dataclass(frozen=True)
class Heading:
    """What is said of some figures. The keys are labels, to be read with those of the other dimensions."""

    event: str | None = None  # One of EVENTS.
    form: str | None = None  # count, rate, mortality (which may be either), or a rate's denominator.
    age: str | None = None
    sex: str | None = None
    period: str | None = None
    month: str | None = None
    rest: str | None = None  # total or unknown, of whatever the neighbouring labels divide the figures by.
    bound: str | None = None  # low, high or middle
    scale: float | None = None
    per: float | None = None
    per_births: bool | None = None  # Whether the base is said to be births.
    density: bool | None = None  # Per month of age.
    definition: str | None = None  # Of a stillbirth.
    linked: bool | None = None
    names: tuple[tuple[str, str], ...] = ()  # Text that is none of our words, each with the header above it, if any.
    other: str | None = None  # The word which shows that the figures are of something else.
    mentions: frozenset[str] = field(
        default=frozenset(), compare=False
    )  # The words for events that it has, by meaning.
    settled: bool | None = None  # Whether the user or the publisher has said it.

    @property
    def is_clear(self) -> bool:
        return not (self.names or self.other)

    @property
    def says_what(self) -> bool:
        return bool(self.event or self.form in ("rate", "mortality"))

    @property
    def measure(self) -> str:
        """The kind of figure, once the event and form are known."""
        return "rate" if self.form == "rate" else self.event or ""

    def over(self, wider: Heading) -> Heading:
        """This heading, with a wider one filling in what it leaves unsaid."""
        if self.event and wider.event and self.event != wider.event:
            wider = replace(wider, age=None)
        if self.event and wider.other == "several":
            wider = Heading(form=wider.form, scale=wider.scale, per=wider.per, per_births=wider.per_births)
        said: dict[str, Any] = {
            each.name: value for each in fields(self) if (value := getattr(self, each.name)) is not None
        }
        forms = {self.form, wider.form}
        said["form"] = next((form for form in ("denominator", "rate", "count", "mortality") if form in forms), None)
        said |= {"names": (*wider.names, *self.names), "mentions": self.mentions | wider.mentions}
        if self.age and wider.age and (is_infancy(self.age) and _lies_in(wider.age, self.age)):
            said["age"] = wider.age
        merged = replace(wider, **said)
        if "mortality" in forms and "count" in forms and "rate" not in forms:
            merged = replace(merged, event=merged.event or "deaths")
        return merged

    def __str__(self) -> str:
        what = (
            {"deaths": "rate", None: "rate"}.get(self.event, f"{str(self.event).removesuffix('s')} rate")
            if self.form == "rate"
            else self.event
        )
        keys = (self.age, self.sex, self.period, self.month, self.rest, self.bound and f"{self.bound} limit")
        units = (
            self.scale not in (None, 1) and f"in units of {self.scale:,.10g}",
            self.density and "per month of age",
            self.per and f"per {self.per:,.10g} births",
        )
        return ", ".join(part for part in (what or "figures", *keys, *units) if part)


@lru_cache(maxsize=4096)
def span_of(age: str) -> tuple[float, float] | None:
    """An age label's days, where it shows them by itself."""
    try:
        band = read_ages("", [age]).bands[age]
    except InputError:
        return None
    return None if band.start is None or band.end is None else (band.start, band.end)


def age_in_words(age: str) -> str:
    """`infant` for `infantil` or `under 1 year`. An age with no name of its own stays as it is."""
    return _NAMES_OF_AGES.get(span_of(age) or (0, 0), age)


def is_infancy(age: str | None) -> bool:
    return age is not None and span_of(age) == (0, FIRST_BIRTHDAY)


def _lies_in(age: str, wider: str) -> bool:
    """Within three days, since a month stands for four weeks."""
    inner, outer = span_of(age), span_of(wider)
    return bool(inner and outer and inner[0] >= outer[0] - 3 and inner[1] <= outer[1] + 3)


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


@lru_cache(maxsize=16384)
def parse_heading(label: str) -> Heading:
    """Of one cell, or of a stack of them from the top down."""
    merged, above, unit = Heading(), "", ""
    for level in _levels(label):
        cells = level.split(WRAP)
        whole = " ".join(cells)
        if len(cells) > 1 and not _parse(whole).is_clear and not _names_a_dimension(whole):
            apart = parse_heading(LEVEL.join(cells))
            if apart.is_clear or (apart.says_what and not apart.other and len(apart.names) == 1):
                merged = apart.over(merged)
                continue
        if above and (dimension_of(above) or {"place", "region", "cause", "subgroup"} & set(roles_in(above))):
            form = _parse(cells[-1]) if len(cells) > 1 else Heading()  # `Under 18`, and below it `Numbers`.
            name, form = (" ".join(cells[:-1]), form) if form.form else (whole, Heading())
            merged, above = Heading(names=((above, name),)).over(form).over(merged), ""
        elif plain(whole) in UNITS and len(plain(whole)) > 3:
            unit = whole
        elif _names_a_dimension(whole):
            above = whole
        else:
            said = _parse(whole)
            if unit and said.age and not re.search("[a-z]{3}$", said.age):
                said = replace(said, age=f"{said.age} {unit.lower()}")
            merged, above = said.over(merged), BY.split(vocabulary.words_of(whole), 1)[-1] if BY.search(whole) else ""
    if above and merged == Heading():
        return _parse(above)
    if merged.event == "births" and merged.form == "rate":
        return replace(merged, other=merged.other or "birth rate")
    return merged


def _levels(label: str) -> list[str]:
    """A fragment such as `Under` goes with the level below it, though it is written above two columns."""
    levels: list[str] = []
    for level in filter(None, label.split(LEVEL)):
        before = levels[-1].replace(WRAP, " ") if levels else ""
        is_fragment = before and _parse(before).names and not _names_a_dimension(before)
        if is_fragment and not _parse(f"{before} {level}".replace(WRAP, " ")).names:
            levels[-1] += WRAP + level
        else:
            levels.append(level)
    return levels


def _names_a_dimension(text: str) -> bool:
    if _parse(text).is_clear and _parse(text).says_what:
        return False
    if key_role(text):
        return True
    if key_role(text.partition(" ")[0]) in ("period", "month", "age", "sex") and not re.search(r"\d", text):
        return bool(_parse(text).names) and not _parse(text).other  # `Month of the birth's occurrence`
    return (
        bool(dimension_of(text))
        and not re.search(r"\d|(?i:births|deaths|rate|low|mean|average)", text)
        and len(text) < 50
    )


@lru_cache(maxsize=16384)
def _parse(cell: str) -> Heading:
    if not cell or len(cell) > 400:
        return Heading(names=(("", cell),)) if cell else Heading()
    if whole := parse_period(cell):
        return Heading(period=whole.label if whole.is_year else cell)
    if plain(cell) in QUALIFIERS["denominator"]:
        return Heading(form="denominator")
    if plain(cell) in ("m", "f", "t"):
        return Heading(sex=plain(cell))
    said = _parse_words(cell)
    if said.names and (shorter := _without_remarks(cell)) != cell and (short := _parse_words(shorter)).is_clear:
        return short if short.says_what else said
    if (
        said.names
        and (apart := _unglued(cell)) != cell
        and (spaced := _parse_words(apart)).is_clear
        and spaced.says_what
    ):
        return spaced
    if said.names and not said.says_what and not said.period:
        return Heading(names=(("", cell),), other=said.other, mentions=said.mentions)
    return said


def _unglued(cell: str) -> str:
    """`num deaths` for `numdeaths`."""

    def split(word: re.Match[str]) -> str:
        halves = ((word[0][:at], word[0][at:]) for at in range(3, len(word[0]) - 2))
        return next((" ".join(two) for two in halves if set(map(plain, two)) <= _GLUED), word[0])

    return re.sub(r"[^\W\d_]{7,30}", split, cell)


def known_parts(label: str) -> Heading:
    """What a label says even among words that are not ours, for when the user has said what it is."""
    said = parse_heading(label)
    if not said.names or said.names[0][0]:
        return said
    loose = _parse_words(" ".join(label.split()))
    return said.over(Heading(sex=loose.sex, scale=loose.scale, per=loose.per, density=loose.density, age=loose.age))


def _without_remarks(cell: str) -> str:
    """Without a bracket that only defines the term before it, and without `by sex and region`."""

    def unit_only(bracket: re.Match[str]) -> str:
        text, before = Text(bracket[0]), _parse_words(cell[: bracket.start()])
        units = text.cut_units()
        narrows = text.cut_sexes() or text.cut_other() or units.other or text.cut(group_words())
        defined = before.age or before.event in ("stillbirths", "perinatal")
        if defined and not narrows and (text.cut(QUALIFIERS["gloss"]) or before.event == "perinatal"):
            return f" per {units.per:.0f} births " if units.per else " "
        return bracket[0]

    shorter = re.sub(r"\([^()]*\)", unit_only, _ASIDES.sub("", cell))
    for tail in re.finditer(r"(?i),? (?:by|por|par|seg[uú]n|selon|nach|segundo) (?=([^()\d]+))", shorter):
        first_words = " ".join(tail[1].split()[:5])
        if roles_in(first_words) or dimension_of(first_words):
            return shorter[: tail.start()] + shorter[tail.end() + len(tail[1]) :]
    return shorter


@cache
def group_words() -> frozenset[str]:
    """The names of groups that can stand in a header: `rural`, `Hispanic`, `resident`."""
    usual = word_lists.by_meaning("group_labels")
    return usual["race"] | usual["residence"] | QUALIFIERS["kind"]


def _parse_words(cell: str) -> Heading:
    text = Text(cell)
    said = text.cut_units()
    bounds = [name for name in ("low", "high", "middle") if not _is_of_weight(text) and text.cut(QUALIFIERS[name])]
    if bounds:
        text.cut(_CONFIDENCE)
    all_ages = bool(text.cut(re.compile(r"\b(at )?all ages\b")))
    other = said.other or text.cut_other()
    is_joined = bool(vocabulary.find(QUALIFIERS["linking"], text.left))
    measures, named = text.cut_measures(), text.cut_named_ages()
    definition = _cut_threshold(text) if measures & {"stillbirths", "perinatal"} else None
    periods, sexes = text.cut(_PERIOD), text.cut_sexes()
    if measures and (letter := re.search(r"(?<!\d )(?<!\S)([mf])$", text.left)):
        sexes.add(letter[1])
        text.left = text.left[:-1]
    if sexes >= {"male", "female"} and is_joined:
        sexes = {"total"}
    sexes = sexes - {"total"} or sexes
    is_count, is_linked = bool(text.cut(QUALIFIERS["count"])), bool(text.cut(QUALIFIERS["linked"]))
    children = text.cut(QUALIFIERS["child"])
    if len(measures) > 1 or sexes == {"total"}:
        text.left = re.sub(r"^(\W*\b(and|plus)\b)+|\b(and|plus)\W*$", "", text.left)
    keys = _other_keys(text, cell)
    age = _one_age(named, keys.age)
    event, form = _event_and_form(measures, age, said.form or ("count" if is_count else None))
    if event in ("births", "perinatal") and (event == "perinatal" or is_infancy(age)):
        age = None
    if age == "several" or event == "several" or any(len(found) > 1 for found in (set(periods), sexes, bounds)):
        other, age, event = other or "several", None, None
    is_older = age and (span_of(age) or (0, 0))[0] >= FIRST_BIRTHDAY and not said.per_births
    if children and (not age or (is_older and form in ("rate", "mortality"))) and event in (None, "deaths"):
        other = other or children[0]
    if all_ages and (event == "deaths" or form in ("rate", "mortality")) and not age:
        other = other or "all ages"
    if not all(map(parse_period, periods)):
        keys, periods = replace(keys, names=(("", cell),)), []
    if other == "crude" and age:  # A crude infant mortality rate is the usual one.
        other = None
    period, sex, bound = (next(iter(found), None) for found in (periods, sorted(sexes), bounds))
    said = replace(said, event=event, form=form, age=age, sex=sex or keys.sex, period=period, month=keys.month)
    said = replace(said, bound=bound, rest="all ages" if all_ages and not age else keys.rest, names=keys.names)
    mentions = frozenset(measures - {"population"} - (set() if age else {"rate"}))
    return replace(said, other=other, definition=definition, linked=is_linked or None, mentions=mentions)


def _is_of_weight(text: Text) -> bool:
    return bool(re.search(r"(low|high)\w* (birth ?weight|income)|mid ?-?year", text.left))


def _cut_threshold(text: Text) -> str | None:
    found = [f"{weeks} weeks" if weeks else f"{grams} g" for weeks, grams in _THRESHOLD.findall(text.left)]
    if len(found) != 1 or re.search(r"under|less than|below|<|\d ?(-|to) ?\d", text.left):
        return None
    text.cut(_THRESHOLD)
    text.cut(_AFTER_THRESHOLD)
    return found[0]


def _event_and_form(measures: set[str], age: str | None, form: str | None) -> tuple[str | None, str | None]:
    form = "rate" if "rate" in measures else form
    events = measures - {"rate", "mortality"}
    if "perinatal" in events or ("stillbirths" in events and age and age != "several" and span_of(age) == (0, 7)):
        events = {"perinatal"}
    elif "stillbirths" in events and age:
        return "several", form
    elif "mortality" in measures and not events - {"births"}:
        events |= {"deaths"}
    if events == {"births", "deaths"} and form == "rate" and age:  # The ratio of infant deaths to births.
        events = {"deaths"}
    return "several" if len(events) > 1 else next(iter(events), None), form or (
        "mortality" if "mortality" in measures else None
    )


def _one_age(named: list[str], written: str | None) -> str | None:
    """The narrowest of ages that lie within one another, as in `Neonatal infant deaths, under 28 days`."""
    if not named:
        return written
    narrowest = min(named, key=lambda name: NAMED[name][1] - NAMED[name][0])
    if not all(_lies_in(narrowest, name) for name in named):
        return "several"
    if written is None or (is_infancy(written) and not is_infancy(narrowest)):
        return narrowest
    if span_of(written) is None or written == "unknown":
        return written if is_infancy(narrowest) or written == "unknown" else narrowest
    of_gestation = re.search(r"(?<!\d)[2-4]\d ?w", written)
    return written if _lies_in(written, narrowest) and not of_gestation else "several"


def _other_keys(text: Text, cell: str) -> Heading:
    """What is left of a header may be an age, a month, `total` or `unknown`, with or without filler."""
    edges = _FILLER | TOTAL
    for attempt in range(3):
        left = re.sub(r"\(\W*\)|\[\W*\]", "", text.left).strip(" ,:;-/|'")
        left = " ".join((left[1:-1] if re.fullmatch(r"[(\[][^()]*[)\]]", left) else left).replace(",", " ").split())
        name = plain(left)
        if not name:
            return (
                Heading()
                if plain(cell) or not cell.strip("-. ") or "‰" in cell or "%" in cell
                else Heading(names=(("", cell),))
            )
        if name in TOTAL or name in UNKNOWN:
            return Heading(rest="total" if name in TOTAL else "unknown")
        if name in MONTHS or re.fullmatch(r"m(0[1-9]|1[0-2])", name):
            return Heading(month=name)
        if (words := set(name.split())) & UNKNOWN and len(words) == 2:
            role = key_role(min(words - UNKNOWN, default=""))
            if role in ("age", "sex", "month"):
                return Heading(**{role: "unknown"})  # type: ignore[arg-type]
        left = re.sub(r"^(u|under|<)[ -]?(5|five)$", "under 5 years", left)
        if (age := parse_age(left)) and (age.upper.unit or re.search(r"\d|one", left)):
            return Heading(age=left)
        if attempt == 0:
            _trim(text, edges)
        else:
            text.cut(_FILLER | _KEY_WORDS)
    if is_total(name) and name.startswith("all "):
        return Heading(rest="total")
    kept = set(name.split()) - TOTAL
    written = [
        word for word in re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", cell)) if plain(word) in kept
    ]
    return Heading(names=(("", " ".join(written) or name),)) if kept else Heading(rest="total")


def _trim(text: Text, phrases: frozenset[str]) -> None:
    """Cut the phrases from both ends, and leave those that may be inside an age: `4 weeks to under 1 year`."""
    found, start, end = vocabulary.find(phrases, text.left), 0, len(text.left)
    for _, first, last in found:
        start = last if not plain(text.left[start:first]) else start
    for _, first, last in reversed(found):
        is_unit = plain(text.left[first:last]) in UNITS and re.search(r"\d ?$", text.left[:first])
        end = first if first >= start and not plain(text.left[last:end]) and not is_unit else end
    if plain(text.left[start:end]):
        text.left = text.left[start:end]
