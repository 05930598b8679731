"""Choose a file's variables: the dialect's, and those that the user named."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.surveys.dialect import COMPOUND_ROLES, OUTCOME_ROLES, ROLES, WOMAN_ROLES, Dialect
from firstyear.loaders.surveys.survey_file import DataFile, plain
from firstyear.warehouse.errors import InputError

BIRTH_ROLES = ("birth_cmc", "birth_date", "birth_year")
# The dimensions that every survey's rates already have.
_STANDARD_DIMENSIONS = ("total", "sex", "residence", "region", "education", "wealth")

Slots = dict[int, str]


@dataclass
class Selection:
    roles: dict[str, tuple[str, ...]]  # The variables that the file has for each role.
    kept: dict[str, str]  # Variables, by the dimension that each becomes.
    repeated: dict[str, Slots]  # For histories in one row a woman: b3 is {1: b3_01, 2: b3_02, ...}. Otherwise empty.

    def variables(self, roles: Iterable[str] = ROLES) -> list[str]:
        return list(dict.fromkeys(name for role in roles for name in self.roles.get(role, ())))

    @property
    def birth(self) -> str | None:
        """The variable that dates a birth. None in a file of women that has no histories."""
        return next(iter(self.variables(BIRTH_ROLES)), None)

    @property
    def has_women(self) -> bool:
        """Whether a row of the file is a woman."""
        return bool(self.repeated) or self.birth is None

    @property
    def has_outcomes_apart(self) -> bool:
        """Whether a woman's pregnancies are numbered apart from her births."""
        dates = self.roles.get("outcome_cmc", (self.birth,))
        return bool(self.repeated) and "pregnancy_outcome" in self.roles and dates[0] != self.birth


def named_columns(options: Options) -> dict[str, list[str]]:
    """The headers that the user named, by their roles."""
    named = defaultdict(list)
    for role, _, header in (entry.partition("=") for entry in options.column):
        named[role.strip().lower()].append(header.strip())
    return named


def present(dialect: Dialect, role: str, names: Collection[str]) -> tuple[str, ...]:
    """The dialect's variables for a role that are among `names`. For a compound role, the first whole set."""
    entries = (entry.split("+") for entry in dialect.variables.get(role, ()))
    whole = [parts for parts in entries if all(name in names for name in parts)]
    if role in COMPOUND_ROLES:
        return tuple(whole[0]) if whole else ()
    return tuple(name for (name,) in whole)


def counts_children(roles: Collection[str]) -> bool:
    return len({"children_born", "children_dead", "children_living"}.intersection(roles)) >= 2


def has_parities(dialect: Dialect, names: Collection[str]) -> bool:
    """Whether the variables give a woman's children ever born and dead."""
    return counts_children([role for role in COMPOUND_ROLES if present(dialect, role, names)])


def select(file: InputFile, data: DataFile, dialect: Dialect, options: Options) -> Selection:
    single = set(data.names)
    repeated: dict[str, Slots] = defaultdict(dict)
    for name in data.names:
        if (match := re.fullmatch(r"(.+)_(\d{1,2})", name)) and match[1] not in single:
            repeated[match[1]][int(match[2])] = name

    def find(header: str, flag: str, known: set[str]) -> str:
        if plain(header) not in known:
            close = get_close_matches(plain(header), known)
            hint = f" The nearest are {', '.join(close)}." if close else ""
            raise InputError(file.name, f"there is no variable {header!r}", f"Check {flag}.{hint}")
        return plain(header)

    named, known = named_columns(options), single | repeated.keys()
    usable = known - set(map(plain, named.pop("ignore", ())))
    wanted = {role: present(dialect, role, usable) for role in dialect.variables}
    for role, headers in named.items():
        if role not in ROLES:
            raise InputError(file.name, f"a birth history has no role {role!r}", f"Use one of {', '.join(ROLES)}.")
        headers = headers if role in COMPOUND_ROLES else headers[-1:]  # A flag comes after the mapping file, and wins.
        wanted[role] = tuple(find(header, f"--column {role}", known) for header in headers)

    births = [name for role in BIRTH_ROLES for name in wanted.get(role, ())]
    if single.intersection(births) or not births:
        repeated, known = {}, single
    roles = {role: found for role, names in wanted.items() if (found := tuple(n for n in names if n in known))}
    if not births and not counts_children(roles) and "pregnancy_calendar" not in roles:
        raise InputError(
            file.name, "no variable gives the child's date of birth", "Name it with --column birth_cmc=NAME."
        )
    unneeded = OUTCOME_ROLES if not births else () if repeated else WOMAN_ROLES
    roles = {role: names for role, names in roles.items() if role not in unneeded}

    kept = {name.strip().lower(): find(name, "--keep", known) for name in options.keep if births}
    for dimension, name in list(kept.items()):
        if dimension in _STANDARD_DIMENSIONS:
            if roles.get(dimension) != (name,):
                raise InputError(
                    file.name,
                    f"{dimension} is the name of a standard breakdown, so it cannot be kept as another",
                    f"Rename the variable, or use it for that breakdown with --column {dimension}={name}.",
                )
            del kept[dimension]
    return Selection(roles, kept, dict(repeated))
