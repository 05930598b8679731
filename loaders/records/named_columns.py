"""The columns of a plain table of records, by their usual names or as the user names them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import islice
from operator import methodcaller
from statistics import median

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.categories import UNKNOWN
from firstyear.loaders.labels.dates import is_blank
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.spelling import fold, plain
from firstyear.loaders.options import Options
from firstyear.loaders.records import traits
from firstyear.loaders.records.layout import ALIVE, DEAD, INSTANT, JOIN, STILLBIRTH, Age, Layout, Place, is_named_deaths
from firstyear.loaders.records.record_table import RecordTable, find_table
from firstyear.warehouse.errors import InputError

# By role, the headers that have it, the likeliest first. Case, accents, spaces and underscores do not matter.
_HEADERS = dict(word_lists.written("record_headers"))
_COUNTS = tuple(_HEADERS.pop("count"))

_YES, _NO = (word_lists.by_meaning("answers")[answer] for answer in ("yes", "no"))
_FLAGS = {  # What yes means, and what no means.
    "stillbirth": (STILLBIRTH, None),
    "live_birth": (None, STILLBIRTH),
    "died": (DEAD, ALIVE),
    "alive": (ALIVE, DEAD),
}
# "Alive" may mean born alive, so like "live birth" it is no evidence of survival.
_OUTCOMES = {word: None if each == "live birth" else each for word, each in word_lists.by_word("outcomes").items()}
_AGE_TEXT = re.compile(r"(<|under |less than )? ?(\d+(?:[.,]\d+)?)(?: ?(?:-|to) ?(\d+))? ?([a-z]*)\.?")
# A bare `cause` or `icd10` may be that of a delivery.
_OF_DEATH = re.compile("death|underlying|ucod|basica|def|muerte|morte|deces|initiale|todes|grund|dood")
_UNIT_WORDS = {"minutes": "min", "hours": "h", "days": "[dj]|tag", "weeks": "w|sem", "months": "m", "years": "[ya]"}


def find(file: InputFile, options: Options) -> RecordTable | None:
    """The file's table of records, if it has one. Never raises."""

    def fits(table: RecordTable) -> bool:
        roles = _roles(table, options)
        used = {*roles.values(), *(at for _, header in _named(options) for at in table.find(header))}
        counted = any(set(table.find(name)) - used for name in _COUNTS)
        counted |= any(role in _COUNTS for role, _ in _named(options))
        dated = roles.keys() & {"birth_date", "death_date", "birth_day", "death_day"}
        return bool(dated) and (not counted or options.records is not None or options.format is not None)

    return find_table(file, options, fits, labelled=True)


def describe(file: InputFile, options: Options) -> Layout | None:
    if (table := find(file, options)) is None:
        return None
    _check_named(table, options)
    roles, named = _roles(table, options), {role for role, _ in _named(options)}
    notes = []
    if "weight" in roles and "weight" not in named:
        _check_not_birth_weight(table, roles["weight"])
    if "weight" in roles and options.decimal not in (",", "comma"):
        _check_commas(table, roles["weight"])
    age_role = _age_role(table, roles, named)
    statuses = [role for role in ("outcome", *_FLAGS) if role in roles]
    places = [role for role in ("place", "region") if role in roles and not options.place]
    if options.place:
        notes.append(f"The whole file is under {options.place}.")
    elif not places:
        notes.append("No column gives the place, so it is 'unspecified'. Name it with --place.")
    chosen: dict[str, Sequence[str]] = {
        "place": places,
        "sex": ["sex"],
        "subgroup": ["subgroup"],
        "born": _date_roles("birth", roles),
        "died": _date_roles("death", roles),
        "age": [age_role],
        "status": statuses,
        "weight": ["weight"],
    }
    columns = {name: found for name, each in chosen.items() if (found := tuple(roles[r] for r in each if r in roles))}
    has_deaths = "died" in columns or "age" in columns or bool({"died", "alive"} & roles.keys())
    kind = options.records or ("deaths" if "born" not in columns else None if has_deaths else "births")
    if kind == "births" and not options.records:
        _check_not_deaths(table, roles)
    if (kind in ("births", "linked") and "born" not in columns) or (
        kind in ("deaths", "linked", None) and not columns.keys() & {"died", "age"}
    ):
        what = "birth" if "born" not in columns else "death"
        remedy = f"Name it with --column {what}_date=HEADER, or say what the file holds with --records."
        raise InputError(file.name, f"it has no column for the date of {what}", remedy)
    if kind == "births":
        columns = {role: positions for role, positions in columns.items() if role not in ("died", "age")}
    kept = traits.with_kept(table, options, _usual_traits(table, options, roles, with_cause=kind != "births"))
    used = {at for positions in columns.values() for at in positions} | {trait.position for trait in kept}
    if ignored := [header for at, header in enumerate(table.headers) if header and at not in used]:
        notes.append(f"Ignored: {', '.join(ignored[:30])}{' and others' if len(ignored) > 30 else ''}.")
    return Layout(
        table,
        source=file.extract,
        columns=columns,
        kind=kind,
        place=lambda text: _place(text) if places else Place(options.place or "unspecified"),
        age=_age_reader(age_role.partition("_")[2]),
        status=lambda text: _status(dict(zip(statuses, text.split(JOIN), strict=False))),
        traits=kept,
        age_means_death="age" in columns and (age_role in named or "death" in table.keys[roles[age_role]]),
        notes=notes,
    )


def _named(options: Options) -> list[tuple[str, str]]:
    entries = (entry.partition("=") for entry in options.column)
    return [(plain(role).replace(" ", "_"), header.strip()) for role, _, header in entries]


def _roles(table: RecordTable, options: Options) -> dict[str, int]:
    """Each role's column."""
    named = [(role, at) for role, header in _named(options) for at in table.find(header)]
    roles = {role: at for role, at in named if role in _HEADERS}
    taken = {at for _, at in named}
    free = {key.replace(" ", ""): at for at, key in reversed(list(enumerate(table.keys))) if at not in taken}
    for key, at in list(free.items()):  # child_dob, or sex of baby
        free.setdefault(re.sub(r"^(child|infant|baby)s?(?=d|birth|sex|gender)|of(child|infant|baby)$", "", key), at)
    if {"birthyear", "birthmonth", "birthday"} <= free.keys():
        free["dayofbirth"] = free.pop("birthday")
    for role, headers in _HEADERS.items():
        found = [free[key] for header in headers if (key := plain(header).replace(" ", "")) in free]
        if role == "outcome":  # Such headers mean other things too.
            found = [at for at in found if any(plain(text) in _OUTCOMES for text in table.values(at))]
        if role == "died" and found and "death_date" not in roles and any(len(v) > 5 for v in table.values(found[0])):
            role = "death_date"  # As in born, died.
        if found and role not in roles:
            roles[role] = found[0]
    for event in ("birth", "death"):
        pieces = {f"{event}_{part}" for part in ("year", "month", "day")}
        if f"{event}_date" in roles or not pieces <= roles.keys():
            roles = {role: at for role, at in roles.items() if role not in pieces}
    return roles


def _usual_traits(
    table: RecordTable, options: Options, roles: Mapping[str, int], *, with_cause: bool
) -> Iterator[traits.Trait]:
    """For each, the column that has its role, or else the first free one whose header names it."""
    named = {role: table.find(header) for role, header in _named(options)}
    taken = {*roles.values(), *(at for _, header in _named(options) for at in table.find(header))}
    free = [(at, dimension_of(header)) for at, header in enumerate(table.headers) if at not in taken]
    for dimension in traits.USUAL[not with_cause :]:
        positions = [roles[dimension]] if dimension in roles else []
        positions += [at for at, each in free if each == dimension]
        found = (traits.of_plain_column(table, dimension, at, asked=bool(named.get(dimension))) for at in positions)
        yield from islice(filter(None, found), 1)


def _check_not_deaths(table: RecordTable, roles: Mapping[str, int]) -> None:
    """A file with no date or age of death may be of deaths all the same."""
    at = roles.get(traits.CAUSE)
    causes = table.values(at) if at is not None and _OF_DEATH.search(table.keys[at]) else []
    if sum(not is_blank(text) for text in causes) > len(causes) / 2:
        sign = "most of its records have a cause of death"
    elif is_named_deaths(table.file.stem):
        sign = "its name says that it holds deaths"
    else:
        return
    remedy = (
        "Name the column with --column death_date=HEADER or age_days=HEADER. If it lists births, add --records births."
    )
    raise InputError(table.file.name, f"{sign}, but no column gives the date of death or the age", remedy)


def _date_roles(event: str, roles: Mapping[str, int]) -> list[str]:
    """One column, or a year, a month and a day."""
    return [role for part in ("date", "year", "month", "day") if (role := f"{event}_{part}") in roles]


def _check_named(table: RecordTable, options: Options) -> None:
    """A column may be named for the sake of another file of the command, as death_date is beside a file of births."""
    file = table.file
    for role, header in _named(options):
        if role not in (*_HEADERS, "ignore") and table.find(header):
            raise InputError(file.name, f"records have no role {role!r}", f"The roles are: {', '.join(_HEADERS)}.")
        elsewhere = (find_table(other, options, methodcaller("find", header)) for other in file.siblings)
        if not table.find(header) and not any(elsewhere):
            raise InputError(file.name, f"it has no column {header!r}", f"Its columns are: {', '.join(table.headers)}.")
    for role, at in _roles(table, options).items():
        if role not in traits.USUAL and table.keys.count(table.keys[at]) > 1:
            raise InputError(file.name, f"two columns are headed {table.headers[at]!r}", "Rename or remove one.")


def _check_not_birth_weight(table: RecordTable, at: int) -> None:
    header = table.headers[at]
    texts = (text.replace(",", ".") for text in table.values(at))
    numbers = [float(text) for text in texts if re.fullmatch(r"\d+(\.\d+)?", text)]
    if table.keys[at] in ("weight", "wt", "wgt") and len(set(numbers)) > 1:
        middle, varied = median(numbers), len(set(numbers)) > min(5, len(numbers) - 1)
        if 400 <= middle <= 4500 or (varied and min(numbers) > 0.2 and (2.4 <= middle <= 3.8 or 6 <= middle <= 8.5)):
            remedy = (
                f"If it is, add --column birthweight={header!r}; if records count by it, --column weight={header!r}."
            )
            raise InputError(table.file.name, f"{header!r} looks like the weight at birth", remedy)


def _check_commas(table: RecordTable, at: int) -> None:
    texts = [text for text in table.values(at) if "," in text]
    if texts and all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) for text in texts):
        remedy = "If it is a decimal comma, add --decimal comma; otherwise save the weights without separators."
        raise InputError(table.file.name, f"the comma in the weight {texts[0]!r} is ambiguous", remedy)


def _age_role(table: RecordTable, roles: Mapping[str, int], named: set[str]) -> str:
    """The role of the column that gives the age at death, or an empty string."""
    ages = ("age_days", "age_weeks", "age_months", "age", "age_years", "age_hours")
    for role in sorted((role for role in ages if role in roles), key=lambda role: role not in named):
        of_death = role in named or "death" in table.keys[roles[role]]
        if not of_death and not roles.keys() & {"death_date", "death_day", "died", "alive", "outcome"}:
            continue  # In a file of births, it is the mother's.
        if role != "age" or any(re.search(r"\d ?[a-z]", text.lower()) for text in table.values(roles[role])):
            return role
        if not (_date_roles("birth", roles) and _date_roles("death", roles)):
            header = table.headers[roles[role]]
            remedy = f"Give --column age_days={header!r}, or age_months or age_years."
            raise InputError(table.file.name, f"the ages under {header!r} have no unit", remedy)
    return ""


def _age_reader(default_unit: str) -> Callable[[str], Age | None]:
    def read(text: str) -> Age | None:
        if (text != "0" and is_blank(text)) or plain(text) in UNKNOWN or re.fullmatch(r"(999+|-\d+)([.,]0+)?", text):
            return None
        match = _AGE_TEXT.fullmatch(fold(text))
        unit = default_unit
        if match and match[4]:
            unit = next((unit for unit, start in _UNIT_WORDS.items() if re.match(start, match[4])), "")
        if not match or not unit:
            raise ValueError("Write an age at death as in 5 hours, 3 days or 2 months.")
        number = float(match[2].replace(",", "."))
        age = Age.of(number, unit)
        if match[1]:
            return Age(0, max(0, age.least - INSTANT))
        return Age(age.least, Age.of(float(match[3]), unit).most) if match[3] else age

    return read


def _place(text: str) -> Place | None:
    name, _, region = text.partition(JOIN)
    name = " ".join(re.sub(r"^(\d+)\.0$|[\0\ufeff]", r"\1", unicodedata.normalize("NFC", name)).split())
    return Place(name, region=region or None) if name else None


def _status(texts: Mapping[str, str]) -> str | None:
    found = set()
    for role, text in texts.items():
        word = plain(text)
        if role in _FLAGS and word in _YES | _NO:
            found.add(_FLAGS[role][word in _NO])
        elif role in ("died", "alive") and word in ("alive", "living", "dead", "died"):  # As value labels have it.
            found.add(DEAD if word in ("dead", "died") else ALIVE)
        elif role == "outcome" and word in _OUTCOMES:
            found.add(_OUTCOMES[word])
        elif not is_blank(text) and word not in UNKNOWN:
            choices = "yes or no" if role in _FLAGS else "live birth, stillbirth, died or survived"
            raise ValueError(f"Write {choices}, or leave the column out with --column ignore=HEADER.")
    return next((status for status in (STILLBIRTH, DEAD, ALIVE) if status in found), None)
