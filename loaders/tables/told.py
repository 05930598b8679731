"""What the user has told us of a table: the roles of --column, the rows of --where, the unit, and translations."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import LEVEL, Heading, is_infancy, span_of
from firstyear.loaders.labels.key_headers import key_role
from firstyear.loaders.labels.spelling import fold, plain
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.cube import Cube, Dimension, Role
from firstyear.loaders.tables.table_reading import Job, listed

_ROLES = "place, region, source, year, month, sex, subgroup, age, birth_year, birth_month, cause, indicator, ignore"


def entries(job: Job) -> list[tuple[str, str]]:
    """Each --column as its role and its header."""
    found = []
    for entry in job.options.column:
        role, equals, name = (part.strip() for part in entry.partition("="))
        if not (role and equals and name):
            raise job.error(f"{entry!r} does not name a column", "Give --column ROLE=HEADER, as in births='Live born'.")
        found.append((role, name))
    return found


def role_named(word: str) -> Role | None:
    """The role that a header, or a user's word for it, names."""
    role = "ignore" if plain(word) == "ignore" else key_role(word)
    return {"indicator": "measure", "unit": "measure", "row number": "ignore"}.get(role or "", role)  # type: ignore[return-value]


def heading(job: Job, role: str) -> Heading:
    if not (said := parse_heading(role)).is_clear:
        remedy = f"Use one of {_ROLES}; or say what the figures are, as in births, imr or 'male deaths 1-6 days'."
        raise job.error(f"{role!r} is not a role that a column can have", remedy)
    return replace(said, settled=True)


def of_unexplained(job: Job) -> Heading | None:
    """What `ROLE=*` says."""
    return next((heading(job, role) for role, name in reversed(entries(job)) if name == "*"), None)


def added_to(own: Heading, said: Heading) -> Heading:
    """The user's word settles what the figures are. The header keeps its sex, year and unit, and its age."""
    if own.other and not said.says_what:
        own = Heading(sex=own.sex, period=own.period)
    own = replace(own, names=tuple(name for name in own.names if name[0]), other=None)
    if said.says_what:
        is_rate = said.form in ("rate", "mortality")
        own = replace(own, event=own.event if is_rate and not said.age and own.event != "births" else None, form=None)
        said = replace(said, form="rate" if is_rate else "count")
        if not is_rate:
            own = replace(own, per=None, density=None)
        if said.event in ("births", "stillbirths", "perinatal") and own.age and span_of(own.age) and not own.names:
            own = replace(own, age=None if is_infancy(own.age) else own.age)
    if said.age and own.rest == "all ages":
        own = replace(own, rest=None)
    return said.over(own)


def unit(job: Job) -> float | None:
    if job.options.unit is None:
        return None
    for scale, words in vocabulary.SCALES.items():
        if plain(job.options.unit) in words:
            return scale
    try:
        stated = float(job.options.unit.replace(",000", "000"))
    except ValueError:
        stated = math.nan
    if not 0 < stated < 1e10:
        raise job.error(f"{job.options.unit!r} is not a unit", "Give --unit thousands, millions or a number.")
    return stated


def find_dimension(job: Job, cube: Cube, name: str) -> Dimension:
    named = [each for each in cube.dimensions if not each.columns]
    for found in (
        [each for each in named if each.name == name],
        [each for each in named if each.letter == name],
        [each for each in named if plain(each.name) == plain(name) != ""],
    ):
        if found:
            return found[0]
    names = [reference(cube, each) for each in named if each.name or each.letter]
    raise job.error(f"there is no column of labels {name!r}", f"Give one of: {listed(names, 30)}.")


def reference(cube: Cube, dimension: Dimension) -> str:
    """What an option would call it."""
    is_plain = (
        dimension.name
        and "=" not in dimension.name
        and sum(each.name == dimension.name for each in cube.dimensions) == 1
    )
    return dimension.name if is_plain else dimension.letter


def wanted_cells(job: Job, cube: Cube, tidied: Cube) -> np.ndarray:
    """Several values for one column are alternatives, and several columns must all match, as written or tidied."""
    values: dict[tuple[str, bool], list[str]] = defaultdict(list)
    for entry in job.options.where:
        name, equals, value = entry.partition("=")
        if not (equals and name.strip("! ")):
            raise job.error(f"{entry!r} chooses no rows", "Give --where COLUMN=VALUE, as in --where Sex=Total.")
        values[name.removesuffix("!").strip(), name.endswith("!")].append(value.strip())
    wanted = np.ones(len(cube), bool)
    for (name, is_left_out), chosen in values.items():
        labels, short = (find_dimension(job, each, name).labels for each in (cube, tidied))
        folded = labels.pair(short).map(lambda pair: frozenset(map(fold, (*pair, *pair[0].split(LEVEL)))))
        for value in () if is_left_out else chosen:
            if not any(fold(value) in spellings for spellings in folded.values):
                raise job.error(f"no row has {value!r} under {name!r}", f"It has: {listed(labels.values, 20)}.")
        wanted &= folded.where(set(map(fold, chosen)).intersection) != is_left_out
    if not wanted.any():
        raise job.error("no row matches every --where", "Give fewer conditions.")
    return wanted


def translated(column: Column[str], meanings: dict[str, str]) -> Column[str]:
    folded = {fold(label): meaning for label, meaning in meanings.items()}
    return column.map(lambda label: meanings.get(label, folded.get(fold(label), label))) if meanings else column
