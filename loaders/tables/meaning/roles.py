"""Each dimension's role: from its labels and its header, and from whether the cells can be told apart without it."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from firstyear.loaders.labels import vocabulary
from firstyear.loaders.labels.categories import NOT_APPLICABLE, is_total
from firstyear.loaders.labels.groups import BANDED, dimension_of
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import Heading
from firstyear.loaders.labels.key_headers import bare_name, hinted_role, key_role
from firstyear.loaders.labels.periods import parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables import evidence, told
from firstyear.loaders.tables.column import Column, count_of, groups_of
from firstyear.loaders.tables.cube import Cube, Dimension
from firstyear.loaders.tables.meaning.context import Context
from firstyear.loaders.tables.meaning.names import headings_of
from firstyear.loaders.tables.table_reading import Job, listed, naming

TOLD, HEADER, LABELS, HINT, ELIMINATION = (
    "as told",
    "by its header",
    "by its labels",
    "by a word of its header",
    "by elimination",
)
_SEVERAL = ("measure", "subgroup", "flag")
_OF_THE_FILE = re.compile(r"modif|updat|releas|extract|publi|load|creat|revis|version|actualiz")


@dataclass(eq=False)
class Found:
    dimension: Dimension
    role: str | None
    how: str

    @property
    def is_certain(self) -> bool:
        return self.how in (TOLD, HEADER)

    @property
    def size(self) -> int:
        return len(self.dimension.labels.values)


@dataclass
class Roles:
    found: list[Found] = field(default_factory=list)

    def all(self, role: str | None) -> list[Dimension]:
        return [each.dimension for each in self.found if each.role == role]

    def one(self, role: str) -> Dimension | None:
        return next(iter(self.all(role)), None)

    def move(self, old: str, new: str | None) -> None:
        for each in self.found:
            each.role = new if each.role == old else each.role

    @property
    def keys(self) -> list[Dimension]:
        """Those that tell apart the cells of one series."""
        return [each.dimension for each in self.found if each.role not in (None, "ignore", "flag", "measure")]

    @property
    def are_documented(self) -> bool:
        """Whether headers alone gave the roles, as in the plain table. A name for the place changes nothing."""
        return all(each.is_certain or each.role in (None, "place", "code", "period") for each in self.found)


def assign(job: Job, cube: Cube, context: Context) -> Roles:
    roles = Roles([evident(dimension) for dimension in cube.dimensions])
    _thin_measures(roles)
    _choose_places(job, cube, roles)
    ages = [each for each in roles.found if each.role == "age" and each.how != TOLD]
    of_mothers = [each for each in ages if not any(map(evidence.is_infant_age, each.dimension.labels.values[:1000]))]
    for each in of_mothers if 0 < len(of_mothers) < len(ages) else ():
        each.role = None if evidence.is_code(each.dimension.labels.values) else "subgroup"
    by_role = defaultdict(list)
    for each in roles.found:
        by_role[each.role].append(each)
    for role, rivals in by_role.items():
        if role not in (None, "ignore", *_SEVERAL) and len(rivals) > 1:
            _choose(job, cube, role or "", rivals)
    for each in by_role["subgroup"]:
        labels = each.dimension.labels.values
        if not each.is_certain and (len(labels) > 1 or not evidence.parts_of(labels)):
            each.role = (
                None if each.dimension.letter or len(labels) == 1 else each.role
            )  # Until it proves to be needed.
    _give_the_rest(job, cube, context, roles)
    return roles


def evident(dimension: Dimension) -> Found:
    if dimension.role:
        return Found(dimension, dimension.role, TOLD)
    name, labels = dimension.name, dimension.labels.values
    headed = told.role_named(name) if name else None
    if len(labels) == 1 and plain(labels[0]) in NOT_APPLICABLE and headed not in ("place", "period"):
        return Found(dimension, None, LABELS)
    if headed == "definition":  # Until the figures prove to be stillbirths.
        return Found(dimension, None, HEADER)
    if not any(labels):
        return Found(dimension, headed if headed in ("period", "subgroup") else None, HEADER)
    if headed in ("place", "region") and _is_residence(labels):
        return Found(dimension, "subgroup", HEADER)
    if headed in ("place", "region", "source", "flag", "cause", "sex", "ignore", "birth_year", "birth_month"):
        return Found(dimension, headed, HEADER)
    shown = evidence.role_from_labels(labels)
    if headed:
        overrules = {
            "period": shown == "month",
            "measure": shown in ("place", "period", "month", "cause", "subgroup")
            and not any(map(evidence.says_what, labels[:1000])),
            "subgroup": shown in ("measure", "age") and not dimension_of(name),
            "code": shown == "measure",
        }
        if headed == "age" and any(parse_heading(label).event for label in labels[:1000] if not evidence.is_age(label)):
            return Found(dimension, "measure", HEADER)  # `Live births` or `Stillbirths` among the ages.
        return Found(dimension, shown, LABELS) if overrules.get(headed) else Found(dimension, headed, HEADER)
    hint = hinted_role(name) if name else None
    if dimension_of(name) or hint in ("subgroup", "cause"):
        return Found(dimension, "cause" if hint == "cause" else "subgroup", HINT)
    if shown == "period" and _OF_THE_FILE.search(plain(name)):
        return Found(dimension, None, LABELS)
    if shown:
        return Found(dimension, hint if hint == f"birth_{'year' if shown == 'period' else shown}" else shown, LABELS)
    parts = evidence.parts_of(labels)
    are_levels = sum(bool(key_role(label)) for label in parts) > len(parts) / 4  # Country, Region, County...
    if (hint in ("place", "region", "code") and not are_levels) or (
        hint == "age" and parts and all(map(evidence.is_age, parts))
    ):
        return Found(dimension, "place" if hint == "region" else hint, HINT)
    return Found(dimension, None, LABELS)


def _is_residence(labels: list[str]) -> bool:
    """Whether a column headed like a place, such as `Area`, holds only urban and rural."""
    names = set(map(plain, evidence.parts_of(labels)))
    return bool(names) and names <= vocabulary.RESIDENCES


def _determines(first: Dimension, second: Dimension) -> bool:
    return count_of([first.labels, second.labels], len(first.labels)) == len(first.labels.values)


def _thin_measures(roles: Roles) -> None:
    """A topic or a code beside the indicator's name adds nothing to it, and a variant beside it is no indicator."""
    for each in [each for each in roles.found if each.role == "measure" and each.size == 1 and each.how != TOLD]:
        _widen_topic(each, roles)
    measures = [each for each in roles.found if each.role == "measure"]
    best = max(measures, key=lambda each: (_fullness(each), each.is_certain), default=None)
    if best is None or not _fullness(best):
        return
    for each in (each for each in measures if each is not best and each.how != TOLD):
        said, is_code = _said(each), evidence.is_code(each.dimension.labels.values)
        if not any(one.is_clear or one.other or one.says_what for one in said):
            is_unit = key_role(each.dimension.name) == "unit"
            has_unit = any(one.per for other in measures for one in _said(other))
            each.role = None if (has_unit and is_code if is_unit else _fullness(best) == 3 or is_code) else each.role
        elif (
            not each.is_certain
            and _fullness(each)
            and not any(one.per or one.scale or one.form == "count" for one in said)
        ):
            each.role = None if _determines(best.dimension, each.dimension) else each.role
        if each.role and is_code and not each.is_certain and _determines(best.dimension, each.dimension):
            known = headings_of(each.dimension)  # A code that we do not know takes nothing from its name.
            each.dimension.meanings = {label: Heading() if one.names else one for label, one in known.items()}


def _said(found: Found) -> list[Heading]:
    return [parse_heading(label) for label in found.dimension.labels.values[:2000] if label]


def _fullness(found: Found) -> int:
    """How much its best label says: 0 for no event, up to 3 for an event and an age in words that are all known."""
    telling = (one for one in _said(found) if one.event or (one.form and one.age))
    return max((1 + one.is_clear + bool(one.age) for one in telling), default=0)


def _widen_topic(topic: Found, roles: Roles) -> None:
    """`Infant and neonatal mortality`, or `Fetal mortality`, on every row is a topic where another column chooses."""
    (label,), choosers = (
        topic.dimension.labels.values,
        [each for each in roles.found if each.role in ("measure", "age") and each.size > 1],
    )
    said = parse_heading(label)
    kinds = [{one.event or one.age for one in _said(each) if one.is_clear} - {None} for each in choosers]
    if said.other == "several" and any(kinds) and not said.mentions & {"births", "stillbirths"}:
        topic.dimension.meanings = {
            label: Heading(event="deaths", form=said.form, per=said.per, per_births=said.per_births)
        }
    elif (said.other == "several" and any(kinds)) or (
        said.event != "deaths" and any({said.event} < each for each in kinds)
    ):
        topic.role = "ignore"


def _choose_places(job: Job, cube: Cube, roles: Roles) -> None:
    """Of several columns of places, the finest names are the place, and the next wider its region."""
    rivals = [each for each in roles.found if each.role == "place"]
    if len(rivals) < 2:
        return

    def level(each: Found) -> int:
        name = bare_name(each.dimension.name)
        return next((at for at, names in enumerate(vocabulary.LEVELS) if name in names), -1)

    are_levels = len({level(each) for each in rivals} - {-1}) == len(rivals)
    codes = [each for each in rivals if evidence.is_code(each.dimension.labels.values) and not are_levels]
    names = [each for each in rivals if each not in codes] or rivals
    rivals.sort(
        key=lambda each: (
            each.how == TOLD,
            each in names,
            level(each) * are_levels,
            each.size,
            plain(each.dimension.name) == "place",
            each.is_certain,
        ),
        reverse=True,
    )
    place, *others = rivals
    for each in others:
        is_alike = each.size == place.size and _determines(place.dimension, each.dimension)
        if each in codes and each.size >= place.size:
            each.role = "code"
        elif place.how == TOLD or (is_alike and not are_levels):
            if (
                each.how == place.how == HEADER
                and plain(place.dimension.name) != "place"
                and each.dimension.letter
                and _differ(place, each)
            ):
                raise _which(job, cube, "place", [place, each])
            each.role = None
        else:
            is_wider = are_levels or (
                each.size < place.size and (each.is_certain or _determines(place.dimension, each.dimension))
            )
            each.role = "region" if is_wider and not roles.one("region") else None


def _differ(first: Found, second: Found) -> bool:
    def read(label: str) -> object:
        return parse_period(label) or plain(label)

    return any(read(one) != read(other) for one, other in first.dimension.labels.pair(second.dimension.labels).values)


def _choose(job: Job, cube: Cube, role: str, rivals: list[Found]) -> None:
    def merit(each: Found) -> tuple[bool, ...]:
        labels = each.dimension.labels.values
        is_shown = role not in ("period", "month", "sex") or evidence.role_from_labels(labels) == role
        return each.how == TOLD, any(labels), bool(each.dimension.letter), is_shown, each.is_certain

    best = [each for each in rivals if merit(each) == max(map(merit, rivals))]
    if len(best) > 1 and best[0].how == TOLD:
        raise job.error(
            f"two columns were named as the {role}: {listed([each.dimension.name for each in best])}", "Name only one."
        )
    best.sort(
        key=lambda each: (
            plain(each.dimension.name) != role or role == "period",
            evidence.is_code(each.dimension.labels.values),
            -each.size,
        )
    )
    chosen = best[0]
    if role not in ("code", "date", "region", "cause") and (plain(chosen.dimension.name) != role or role == "period"):
        unlike = [
            each
            for each in best[1:]
            if _differ(chosen, each) and (role == "period" or not _determines(chosen.dimension, each.dimension))
        ]
        if unlike and (chosen.is_certain or role == "period"):
            raise _which(job, cube, role, [chosen, *unlike])
    for each in rivals:
        each.role = role if each is chosen else None


def _which(job: Job, cube: Cube, role: str, rivals: list[Found]) -> Exception:
    names, references = (
        [each.dimension.name for each in rivals],
        [told.reference(cube, each.dimension) for each in rivals],
    )
    choices = [
        naming(f"{name!r} is the {role}", f"{role}={reference}")
        for name, reference in zip(names, references, strict=True)
    ]
    return job.ask(
        f"several columns could be the {role}: {listed(names)}",
        f"Say which, as in --column {role}={rivals[-1].dimension.letter}.",
        choices,
    )


def _give_the_rest(job: Job, cube: Cube, context: Context, roles: Roles) -> None:
    """A dimension without which many cells would be one is a place or a subgroup. Any other only describes them."""
    known = [_meant(each) for each in roles.found if each.role not in (None, "ignore", "flag")]
    unknown = sorted(
        (each for each in roles.found if each.role in (None, "flag") and each.how != TOLD), key=_unlikeliness
    )
    needed: list[Found] = []
    for each in unknown:
        if each.size > 1 and _tells_apart(cube, [*known, *(one.dimension.labels for one in needed)], each):
            needed.append(each)
    for each in list(needed) if len(needed) > 1 else ():  # `Category type` adds nothing to `Category`.
        others = [*known, *(one.dimension.labels for one in needed if one is not each)]
        if each.how != HINT and count_of(others, len(cube)) == count_of([*others, each.dimension.labels], len(cube)):
            needed.remove(each)
    if not _has_place(roles) and not context.place and not needed:  # A lone name at the head of the rows.
        needed = [
            each
            for each in unknown
            if each.size == 1 and not each.dimension.name and each.dimension.labels.values[0][:1].isupper()
        ][:1]
    for each in needed:
        each.role = _role_by_elimination(job, cube, context, roles, each)
        each.how = HINT if each.how == HINT else ELIMINATION
    if place := roles.one("place"):
        for each in (each for each in needed if each.role == "subgroup" and _are_codes_of(each.dimension, place)):
            each.role = None if roles.one("code") else "code"


def _are_codes_of(dimension: Dimension, place: Dimension) -> bool:
    """A few places may share a name, and so have two codes."""
    labels, places = dimension.labels.values, len(place.labels.values)
    return 3 < places <= len(labels) <= 1.1 * places and evidence.is_code(labels) and _determines(dimension, place)


def _tells_apart(cube: Cube, known: list[Column[Any]], candidate: Found) -> bool:
    """A remark or a row's number also tells a few rows apart, but is not used again and again as a dimension is."""
    cells = groups_of(known, len(cube))
    sizes = np.bincount(cells)
    if len(sizes) in (len(cube), count_of([*known, candidate.dimension.labels], len(cube))):
        return False
    if candidate.how == HINT:
        return True
    is_rare = (sizes[cells] > 1).mean() < 0.3 and candidate.size > 6
    are_repeats = count_of([*known, cube.values], len(cube)) == len(sizes)
    return not (is_rare or are_repeats or candidate.size > max(20, 3 * sizes.max(), len(cube) / 4))


def _unlikeliness(each: Found) -> tuple[object, ...]:
    """Names come before the codes for them, and flags last."""
    labels = each.dimension.labels.values
    is_code = evidence.is_code(labels) and not dimension_of(each.dimension.name)
    return each.role == "flag", is_code, each.how != HINT, each.size, -len(max(labels[:50], key=len))


def _meant(found: Found) -> Column[Any]:
    """Two labels of a measure may mean the same, once the names have been taken out of them."""
    dimension = found.dimension
    if found.role != "measure":
        return dimension.labels
    return dimension.labels.map(lambda label: dimension.meanings.get(label) or label)


def _has_place(roles: Roles) -> bool:
    return any(roles.one(role) for role in ("place", "code", "region"))


def _role_by_elimination(job: Job, cube: Cube, context: Context, roles: Roles, each: Found) -> str:
    dimension = each.dimension
    labels, parts = dimension.labels.values, evidence.parts_of(dimension.labels.values)
    if key_role(dimension.name) == "definition":
        return "subgroup"
    if (each.how == HINT and hinted_role(dimension.name) not in ("place", "region")) or evidence.role_from_labels(
        labels
    ) == "subgroup":
        return "subgroup"
    if sum(map(evidence.says_what, parts)) > len(parts) / 2:
        return "measure"
    is_titled = {"place", "region"} & set(context.roles)
    if not dimension.name and "cause" in context.roles and not roles.one("cause"):
        return "cause"
    used = {dimension_of(one.name) for one in cube.dimensions}
    fitting = (name for name in context.dimensions if name not in BANDED or any(map(str.isdigit, "".join(parts))))
    if (
        not dimension.name
        and len(unused := [name for name in fitting if name not in used]) == 1
        and (_has_place(roles) or not is_titled)
    ):
        each.dimension = replace(dimension, name=unused[0])
        return "subgroup"
    if (
        not dimension.name
        and not is_titled
        and ("subgroup" in context.roles or (context.place and len(parts) < 4))
        and not any(map(evidence.is_place, parts))
    ):
        return "subgroup"
    place = roles.one("place")
    if (
        place
        and not roles.one("region")
        and 1 < len(place.labels.values) < each.size / 2
        and _determines(dimension, place)
    ):
        roles.move("place", "region")  # Each of them lies in one place.
        return "place"
    if place or roles.one("code") or job.options.place or ("" in labels and not dimension.letter):
        return "subgroup"
    are_names = all(
        not label[0].islower() and any(map(str.isalpha, label)) and not evidence.is_age(label) for label in parts
    )
    are_names |= any(map(evidence.is_place, parts))
    if are_names and (
        not dimension.name or len(parts) >= 8 or is_titled or plain(dimension.name) in ("name", "nombre", "nome", "nom")
    ):
        return "place"
    if roles.one("region") or any(map(is_total, labels)) or not (reference := told.reference(cube, dimension)):
        return "subgroup"
    what = repr(dimension.name) if dimension.name else f"column {dimension.letter}"
    remedy = f"Give it a role, as in --column subgroup={dimension.letter or reference}; or place."
    choices = [
        naming("they are places", f"place={reference}"),
        naming("they are groups within a place", f"subgroup={reference}"),
    ]
    raise job.ask(
        f"{what} tells the rows apart, but nothing says what its labels are: {listed(parts, 4)}", remedy, choices
    )
