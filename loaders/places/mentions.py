"""The one place that a title or a file's name is about."""

from __future__ import annotations

import csv
import re
from functools import cache
from pathlib import Path

from firstyear.loaders.labels.groups import dimension_of
from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.key_headers import key_role, roles_in
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import SUBNATIONAL
from firstyear.loaders.places import gazetteer

_LONGEST = 5  # Words in a name.


def place_in_title(lines: list[str]) -> str | None:
    """A line that is a place, or else the one place in the lines about births or deaths."""
    alone = {place for line in lines if (place := _known(line.strip(" .")))}
    if len(alone) == 1:
        return alone.pop()
    telling = [line for line in lines if parse_heading(line).says_what or parse_heading(line).other]
    found = {place for line in telling for place in _mentions(line, any_case=False)}
    return (found.pop() if len(found) == 1 else None) or next(filter(None, map(_first_of_list, telling)), None)


def place_in_name(name: str) -> str | None:
    found = set(_mentions(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=\D)(?=\d{4})", " ", name), any_case=True))
    return found.pop() if len(found) == 1 else None


def country_named(name: str) -> gazetteer.Place | None:
    """The country of this name, in English or its own language."""
    place = gazetteer.by_name(name)
    if place is None and (code := _native_names().get(gazetteer.fold(name))):
        place = gazetteer.by_code(code)
    return place if place and place.kind == "country" else None


def _first_of_list(line: str) -> str | None:
    """GENESIS writes `Deaths: Bavaria, years, sex`."""
    first, *others = (part.strip() for part in line.partition(":")[2].split(","))
    is_name = first[:1].isupper() and not roles_in(first) and not dimension_of(first) and parse_heading(first).names
    return (
        (_known(first) or first)
        if is_name and others and key_role(others[0]) in ("period", "month", "quarter")
        else None
    )


def _mentions(text: str, *, any_case: bool) -> list[str | None]:
    """None stands for a place beside another name, as in `Lund, Sweden` or `New York City`: only a part is meant."""
    words, found, at = re.findall(r"[^\W_]+", text), [], 0

    def is_name(word: str) -> bool:
        is_ours = parse_heading(word).is_clear or parse_heading(word).says_what or key_role(word) or plain(word) == "by"
        return plain(word) in SUBNATIONAL or (
            (any_case or word[0].isupper()) and not word.isdigit() and not is_ours and not dimension_of(word)
        )

    while at < len(words):
        for end in range(min(len(words), at + _LONGEST), at, -1):
            edges = {words[at].lower(), words[end - 1].lower()}
            if (
                (any_case or words[at][0].isupper())
                and "the" not in edges
                and (place := _known(" ".join(words[at:end])))
            ):
                beside = [*words[max(at - 1, 0) : at], *words[end : end + 1]]
                found.append(None if any(map(is_name, beside)) else place)
                at = end - 1
                break
        at += 1
    return found


def _known(name: str) -> str | None:
    folded = gazetteer.fold(name)
    if len(folded) < 3 or len(name) > 60:
        return None
    place = gazetteer.by_name(name) or gazetteer.by_code(_native_names().get(folded, ""))
    state = None if len(folded) < 5 else gazetteer.states("US").get(folded)
    if place and state:  # Georgia
        return name
    place = place or (state and gazetteer.Place(state.iso_code or state.name, state.kind))
    return place.name if place and place.kind != "aggregate" else None


@cache
def _native_names() -> dict[str, str]:
    with Path(__file__).with_name("native_names.csv").open(encoding="utf-8", newline="") as stream:
        return {gazetteer.fold(row["name"]): row["iso_code"] for row in csv.DictReader(stream)}
