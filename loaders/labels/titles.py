"""What a title, a sheet's name or a file's name says of figures whose headers do not say it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.heading_parser import group_words, parse_heading
from firstyear.loaders.labels.heading_text import Text
from firstyear.loaders.labels.headings import BY, EVENTS, Heading, is_infancy, span_of
from firstyear.loaders.labels.key_headers import roles_in
from firstyear.loaders.labels.periods import MONTHS, parse_period
from firstyear.loaders.labels.spelling import fold, plain

NUMBERED = re.compile(r"(?i)(table|tabela|tabla|cuadro|quadro|tableau|tabelle|tabel|tavola|таблица)\W*\w?\d")
_WRITTEN_AGE = re.compile(
    r"(?:\b(?:under|less than|below|unter|menor(?:es)? de|moins d[e']) ?|< ?)(?:\d+|one|un|um|einem) "
    r"(?:hours?|days?|weeks?|months?|years?|anos?|dias|ans?|jours|jahr|tagen|ar)\b|\b0 ?- ?(?:6|27|28|364) days\b"
)
_PART_OF_YEAR = re.compile(
    r"\b(q[1-4]|quarter|half|semest\w+|trimest\w+|week \d+|end(ing|ed)|fiscal|financial|since|born|cohort|base)\b"
)
_NO_GROUPS = {"resident", "residents", "land", "stadt", "marital"}  # In a title they do not narrow it.
_EVENT_WORDS = frozenset().union(
    *(vocabulary.MEASURES[name] for name in (*EVENTS, "mortality") if name != "population")
)
_OLDER = re.compile(
    r"\bage[ds]? (?:[1-9]\d* ?(?:-|to|and|or|\+)|0 ?(?:-|to) ?(?:[2-9]|1\d)\b(?! ?[dwm]))"
    r"(?!\W*\d+ ?(?:day|week|month))"
)
_SOME_CAUSES = re.compile(r"\b(?!a00)[a-z]\d\d ?- ?[a-z]\d\d\b")
_ASIDE = re.compile(r"\b(?:exclud\w+|includ\w+|notes?|sources?|fuente|fonte|quelle)\b")


@dataclass(frozen=True)
class Subject:
    """A title is prose, so its unknown words do no harm. Those that turn it to another subject do."""

    events: frozenset[str]
    forms: frozenset[str]
    ages: tuple[str, ...]  # One label for each span.
    sex: str | None
    units: Heading
    other: str | None
    linked: bool
    group: str | None  # The one group that it names, such as `rural`.

    @property
    def age(self) -> str | None:
        return self.ages[0] if len(self.ages) == 1 else None

    @property
    def speaks_of_infants(self) -> bool:
        return any(map(is_infancy, self.ages))


@lru_cache(maxsize=256)
def subject_of(*lines: str) -> Subject:
    text = Text(" ; ".join(_ASIDE.split(vocabulary.words_of(line))[0] for line in lines))
    units = text.cut_units()
    whole = text.left
    text.left = " ; ".join(map(_before_breakdown, whole.split(" ; ")))
    narrowing = next(filter(None, map(_narrowing, text.left.split(" ; "))), None)
    other = units.other or text.cut_other() or narrowing
    groups = {word for word, _, _ in vocabulary.find(group_words() - _NO_GROUPS, whole)}
    sexes, measures = text.cut_sexes(), text.cut_measures()
    is_count = bool(text.cut(vocabulary.QUALIFIERS["count"] - {"no", "n", "nr"}))
    is_count |= "deaths" in measures and "rate" not in measures and not units.form
    children = text.cut(vocabulary.QUALIFIERS["child"])
    text.left = whole
    ages = {span_of(age): age for age in (*text.cut(_WRITTEN_AGE), *text.cut_named_ages()) if span_of(age)}
    events = measures & set(EVENTS) | ({"deaths"} if "mortality" in measures else set())
    if len(events) == 2 and "deaths" in events and events & {"stillbirths", "perinatal"} and not ages:
        events -= {"deaths"}
    if children and "deaths" in events and not ages:
        other = other or children[0]
    forms = measures & {"rate", "mortality"} | ({"count"} if is_count else set()) | ({units.form} - {None})
    return Subject(
        frozenset(events),
        frozenset(forms),  # type: ignore[arg-type]
        tuple(ages.values()),
        sexes.pop() if sexes in ({"male"}, {"female"}) and "sex" not in roles_in(whole) else None,
        units,
        other,
        bool(text.cut(vocabulary.QUALIFIERS["linked"])),
        min(groups) if len(groups) == 1 else None,
    )


def _narrowing(line: str) -> str | None:
    """A clause after the event that takes only some of it: `births to mothers who smoked`, `deaths aged 1-14`."""
    events = vocabulary.find(_EVENT_WORDS, line)
    after = line[events[0][2] :] if events else ""
    if older := _OLDER.search(after):
        return older[0]
    if causes := _SOME_CAUSES.search(after):
        return causes[0]
    for word, _, end in vocabulary.find(vocabulary.QUALIFIERS["narrowing"], after):
        following = after[end:].removeprefix(" the").removeprefix(" a ").split()[:1]
        said = parse_heading(following[0]) if following else Heading()
        if (said.names and plain(following[0]) not in _NO_GROUPS and not following[0][0].isdigit()) or said.other:
            return f"{word} {following[0]}"
    return None


def _before_breakdown(line: str) -> str:
    """`Births` of `Births by maternal age`. A sex after the breakdown still narrows it."""
    subject, *rest = BY.split(line, 1)
    sexes = Text(rest[0]).cut_sexes() if rest else set()
    return " ".join([subject, *sexes])


def period_in(lines: list[str]) -> str | None:
    """The one year, or run of years, that a title names."""
    aside = (
        r"\b(?:notes?|sources?|publi\w+|released?|updated|extracted|edition|yearbook|stand|copyright|downloaded)\b|©"
    )
    subject = " ".join(re.split(aside, fold(line))[0] for line in lines)
    found = re.findall(r"(?<![\w/.-])\d{4}(?: ?(?:-|to) ?\d{4})?(?![\w/-]|\.\d)", re.sub(r"per \d+", "", subject))
    found = [label for label in found if parse_period(label)]
    in_part = {word for word in MONTHS.keys() & plain(subject).split() if len(word) > 3 or word == "may"}
    return found[0] if len(set(found)) == 1 and not in_part and not _PART_OF_YEAR.search(subject) else None


def part_of_year(line: str) -> str | None:
    """Words such as `first half` or `January to June`, which make each year's figures less than a year's."""
    words = vocabulary.words_of(line)
    for word, _, _ in vocabulary.find(vocabulary.QUALIFIERS["part of a year"], words):
        return word
    for run in re.finditer(r"\b([^\W\d]{3,}) ?(?:-|to|a|bis) ?([^\W\d]{3,})\b(?! \d{4} ?(?:-|to))", words):
        if MONTHS.get(run[1]) == 1 and MONTHS.get(run[2], 12) < 12:
            return run[0]
    return None


def year_in_name(name: str) -> str | None:
    """The one year in a file's or sheet's name, unless it is part of a date or a run."""
    numbers = re.findall(r"\d+", name)
    years = [number for number in numbers if re.fullmatch(r"(18|19|20)\d\d", number)]
    dated = (
        re.search(r"\d{4}[-_. ]\d\d|\d\d[-_. ]\d{4}", name)
        or period_in([f"{re.sub(r'[^A-Za-z]+', ' ', name)} 2000"]) is None
    )
    return years[0] if len(years) == 1 and not dated else None
