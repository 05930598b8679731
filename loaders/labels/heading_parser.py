"""From a header, or a stack of them, to its `Heading`."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache, lru_cache

from firstyear.loaders.labels import vocabulary, word_lists
from firstyear.loaders.labels.age_labels import NAMED, UNITS, parse_age
from firstyear.loaders.labels.categories import TOTAL, UNKNOWN, is_total
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.heading_text import GLUED, Text
from firstyear.loaders.labels.headings import BY, LEVEL, WRAP, Heading, is_infancy, lies_in, span_of
from firstyear.loaders.labels.key_headers import key_role, roles_in
from firstyear.loaders.labels.periods import MONTHS, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import QUALIFIERS
from firstyear.warehouse.schema import FIRST_BIRTHDAY

_FILLER = QUALIFIERS["filler"] | QUALIFIERS["value"]
_KEY_WORDS = frozenset({"year", "ano", "annee", "jahr"}).union(
    *(vocabulary.KEYS[role] for role in ("age", "sex", "indicator", "unit"))
)
# Footnote marks, and a dimension that is not split, as in `- Wealth quintile: Total`.
_ASIDES = re.compile(r"\((t ?\+ ?1|[a-z]|\*+p?)\)|\d/(?= |$)| - [^:-]+: (Total|All)(?= -|$)")
_PERIOD = re.compile(r"(?<![^\W_])(?:[xy]|yr)?\d{4}(?: ?(?:[-/m]|to) ?\d{1,4})?(?![^\W_])(?! ?(?:g|grams)\b)")
_CONFIDENCE = re.compile(
    r"\b(9[05]|80)([.,]0)?(?![\d.]) ?%?|\b(ci|cl|ui|ic|confidence|uncertainty|interval|limits?|bounds?)\b"
)
_THRESHOLD = re.compile(
    r"(?:>=?|≥)? ?\b(?:(2[0248]) ?\+? ?(?:or more )?(?:completed )?(?:weeks?|wks?|semanas)|(500|1,?000) ?(?:g|grams))\b"
)
_AFTER_THRESHOLD = re.compile(r"\+|\b(or|and) (more|over|above)\b|\b(gestation|y mas|after|least)\b")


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
        return next((" ".join(two) for two in halves if set(map(plain, two)) <= GLUED), word[0])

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
    if not all(lies_in(narrowest, name) for name in named):
        return "several"
    if written is None or (is_infancy(written) and not is_infancy(narrowest)):
        return narrowest
    if span_of(written) is None or written == "unknown":
        return written if is_infancy(narrowest) or written == "unknown" else narrowest
    of_gestation = re.search(r"(?<!\d)[2-4]\d ?w", written)
    return written if lies_in(written, narrowest) and not of_gestation else "several"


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
