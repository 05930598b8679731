"""CDC WONDER's geography: the place that a row stands for, given its columns and the footer's filter."""

from __future__ import annotations

import re
from typing import NamedTuple

from firstyear.loaders.places import gazetteer

NATION, REGION, DIVISION, STATE, COUNTY = range(5)
_LEVELS = {
    r"(census|hhs) regions?": REGION,
    r"(census )?divisions?": DIVISION,
    r"states?": STATE,
    r"count(y|ies)": COUNTY,
}
_COUNTRY = "United States"


class Area(NamedTuple):
    level: int
    name: str
    code: str  # FIPS, for a state or county.


def level_of(variable: str) -> int | None:
    """None for a variable that is not the mother's place of residence."""
    name = variable.lower().removesuffix(" of residence")
    return next((level for pattern, level in _LEVELS.items() if re.fullmatch(pattern, name)), None)


def area(level: int, name: str, code: str) -> Area:
    """A spreadsheet drops a code's leading zero."""
    digits = {STATE: 2, COUNTY: 5}.get(level, 0)
    return Area(level, name, code.zfill(digits) if code else "")


def chosen_areas(variable: str, listing: str) -> list[Area]:
    """The areas in a filter such as `Georgia (13); Cook County, IL (17031)`."""
    items = re.findall(r"\s*(.+?) \((\d+|CENS-\w+|HHS\d+)\)[;,]?", listing)
    areas = []
    for name, code in items or [(name.strip(), "") for name in listing.split(";")]:
        level = level_of(variable) or STATE
        if code.isdecimal() and level >= STATE:
            level = COUNTY if len(code) > 2 else STATE
        elif level >= STATE and re.search(r", [A-Z]{2}$", name):
            level = COUNTY
        elif "Division" in name:
            level = DIVISION
        areas.append(area(level, name, code))
    return sorted(areas, key=lambda chosen: (chosen.code, chosen.name))


def place(row: Area | None, chosen: list[Area], *, linked: bool) -> dict[str, str | None]:
    """The `place_names` row for the part of the row's area, or of the nation, that the filter lets through."""
    whole = row or Area(NATION, _COUNTRY, "")
    parts = [part for part in chosen if part.level > whole.level]
    if whole.level == STATE:
        parts = [part for part in parts if part.code.startswith(whole.code) or not part.code]
    if not parts:
        return _single(whole, linked)
    if whole.level in (REGION, DIVISION):  # Which of the chosen areas lie in it, the export does not say.
        name = f"{whole.name}, only {' + '.join(_name(part, linked) for part in chosen)}"
    elif len(parts) == 1:
        return _single(parts[0], linked)
    else:
        name = " + ".join(_name(part, linked) for part in parts)
    return {"place": name, "name_in_file": name, "kind": "aggregate", "region": _COUNTRY}


def _name(part: Area, linked: bool) -> str:
    if part.level != COUNTY or not part.code:
        return part.name
    # Small counties are pooled: under 250,000 people in the linked file, and under 100,000 in natality.
    pooled = (", linked file" if linked else ", natality") if part.code.endswith("999") else ""
    return f"{part.name} ({part.code}{pooled})"


def _single(part: Area, linked: bool) -> dict[str, str | None]:
    names: dict[str, str | None] = {"place": _name(part, linked), "name_in_file": part.name}
    if part.level == NATION:
        return names | {"kind": "country", "iso_code": "USA"}
    if part.level == STATE:
        state = gazetteer.states("US").get(gazetteer.fold(part.name))
        return names | {"kind": "subnational", "iso_code": state.iso_code if state else None, "region": _COUNTRY}
    if part.level == COUNTY and (postal := re.search(r", ([A-Z]{2})$", part.name)):
        return names | {"kind": "subnational", "region": f"US-{postal[1]}"}
    return names | {"kind": "subnational" if part.level == COUNTY else "aggregate", "region": _COUNTRY}
