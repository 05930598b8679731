"""What a table's title, or its file's name, says of figures whose headers do not say it."""

from __future__ import annotations

import re

from firstyear.loaders.labels.age_labels import NAMED
from firstyear.loaders.labels.categories import SEXES
from firstyear.loaders.labels.periods import MONTHS, parse_period
from firstyear.loaders.labels.spelling import fold, plain

_CHILDREN = r"(?:under|u) ?(?:5|five)(?: years)?"
_AGES = re.compile(
    rf"\b({'|'.join(sorted(NAMED, key=lambda name: (-len(name), name)))}|{_CHILDREN}"
    r"|under \d+ (?:hours?|days?|weeks?|months?|years?))\b"
)
_SEXES = re.compile(r"\b(males?|females?|boys|girls|both sexes|sex)\b")
_PART_OF_YEAR = re.compile(
    r"\b(q[1-4]|quarter|half|semest\w+|trimest\w+|week \d+|end(ing|ed)|fiscal|financial|since|born|cohort)\b"
)
_OTHER_EVENTS = re.compile(
    r"\b(maternal (?:deaths?|mortality)|materna[sl]?|f(?:o?e)tal(?:es)?|fetais|perinatal\w*|still ?births?|stillborn"
    r"|all ages|adult|crude|child(?:hood)? (?:deaths|mortality)"
    r"|(?:preterm|premature|multiple) births|low birth ?weight)\b"
)


def age_in(text: str) -> str | None:
    """The one age that the text names."""
    found = {re.sub(_CHILDREN, "under 5 years", name) for name in _AGES.findall(_subject(text))}
    meanings = {NAMED.get(name, (0, 365) if name.startswith("under 1 year") else name) for name in found}
    return min(found) if len(meanings) == 1 else None


def sex_in(text: str) -> str | None:
    """The one sex that the text names."""
    found = {SEXES.get(word) for word in _SEXES.findall(_subject(text))}
    return found.pop() if found in ({"male"}, {"female"}) else None


def period_in(title: str) -> str | None:
    """The one year, or run of years, that a title names."""
    subject = re.split(
        r"(?i)\b(?:notes?|sources?|publi\w+|released?|updated|extracted|edition|yearbook)\b", fold(title)
    )[0]
    found = re.findall(r"(?<![\w/.-])\d{4}(?: ?- ?\d{4})?(?![\w/-]|\.\d)", re.sub(r"per \d+", "", subject))
    in_part = MONTHS.keys() & plain(subject).split() or _PART_OF_YEAR.search(subject)
    return found[0] if len(set(found)) == 1 and parse_period(found[0]) and not in_part else None


def other_event_in(text: str) -> str | None:
    """A word, such as `fetal`, which shows that the figures are not all live births or infant deaths."""
    found = _OTHER_EVENTS.search(_subject(text))
    return found[0] if found else None


def _subject(text: str) -> str:
    """Without what it leaves out, and without its notes."""
    return re.split(r"\b(?:exclud\w+|includ\w+|notes?|sources?)\b", plain(text))[0]
