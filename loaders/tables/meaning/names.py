"""Places, causes and groups that stand in the labels of the figures, taken out as dimensions of their own."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace

from firstyear.loaders.labels import word_lists
from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.heading_parser import group_words, parse_heading
from firstyear.loaders.labels.headings import LEVEL, WRAP, Heading
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables import evidence
from firstyear.loaders.tables.cube import Dimension


def headings_of(dimension: Dimension) -> dict[str, Heading]:
    """What each label of a measure says. A meaning that is given as text is settled."""
    meanings = dimension.meanings
    return {
        label: replace(parse_heading(said), settled=True) if isinstance(said, str) else said or parse_heading(label)
        for label in dimension.labels.values
        for said in [meanings.get(label)]
    }


def split_names(dimension: Dimension) -> list[Dimension]:
    """The measure, with the meaning of every label, and then the dimensions that were taken out of it."""
    headings = headings_of(dimension)
    taken: dict[tuple[str, str | None], dict[str, str]] = defaultdict(dict)  # By name and role: each label's part.
    kinds = Counter((said.event, said.age) for said in headings.values() if not said.other)
    for label, said in headings.items():
        left = []
        for above, text in said.names:
            if above:
                taken[above, "subgroup" if dimension_of(above) else None][label] = text
            elif (
                plain(text) in group_words()
                and not said.other
                and (kinds[said.event, said.age] > 1 or _standard(text) == "race")
            ):
                taken[_standard(text), "subgroup"][label] = text
            else:
                left.append((above, text))
        headings[label] = replace(said, names=tuple(left))
    if dimension.columns:
        headings |= _lookalikes(headings)
    if dimension.columns and (family := _family(headings)):
        for label in family:
            for depth, (_, text) in enumerate(headings[label].names):
                taken[" " * depth, None][label] = text
            headings[label] = replace(headings[label], names=(), other=None)
    others = [
        Dimension(name.strip(), dimension.labels.map(lambda label, parts=parts: parts.get(label, "Total")), role)  # type: ignore[arg-type,misc]
        for (name, role), parts in taken.items()
    ]
    return [replace(dimension, meanings=headings), *others]


def _lookalikes(headings: dict[str, Heading]) -> dict[str, Heading]:
    """Among many names, one that is also a word of ours, such as `Van` or `Mar`, is a name too."""
    odd = [label for label, said in headings.items() if not said.names and not said.rest and not said.says_what]
    odd = [label for label in odd if label and LEVEL not in label and not headings[label].period]
    names = sum(bool(said.names) and LEVEL not in label for label, said in headings.items())
    return {label: Heading(names=(("", label),)) for label in odd} if names > 4 * len(odd) else {}


def _standard(label: str) -> str:
    return word_lists.by_word("group_labels").get(plain(label), "group")


def _family(headings: dict[str, Heading]) -> list[str]:
    """The labels, if they differ by nothing but names: `Northia`, `Southia` and `Total`, or `Births Peru`."""
    named = {label: said for label, said in headings.items() if said.names}
    texts = list(dict.fromkeys(said.names[0][1] for said in named.values()))
    role = evidence.role_from_labels(texts)
    if role != "cause" and sum(bool(said.other) for said in named.values()) > len(named) / 10:
        named = {label: said for label, said in named.items() if not said.other}
    are_cells = all(
        said.names[0][1] in label.replace(WRAP, " ").split(LEVEL) + label.replace(WRAP, LEVEL).split(LEVEL)
        for label, said in named.items()
    )
    rest = [said for label, said in headings.items() if label not in named and not said.other]
    is_all = all(said.rest for said in rest)
    if role == "place" or (role == "cause" and len(texts) > 1 and (is_all or not are_cells)):
        return list(named)
    are_alike = len({replace(said, names=()) for said in named.values()}) == 1
    if is_all and len(texts) > 1 and (are_cells or (are_alike and any(map(evidence.is_place, texts)))):
        return list(named)
    return []
