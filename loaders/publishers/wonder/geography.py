"""CDC WONDER's geography: the place that a row stands for, given its columns and the footer's filter."""

from __future__ import annotations

import re
from typing import NamedTuple

from firstyear.loaders.places import gazetteer
from firstyear.loaders.publishers.wonder.footer import Kind
from firstyear.loaders.tables.cube import Area

NATION, REGION, DIVISION, STATE, COUNTY = range(5)
_LEVELS = {
    r"(census|hhs) regions?": REGION,
    r"(census )?divisions?": DIVISION,
    r"states?": STATE,
    r"count(y|ies)": COUNTY,
}
_COUNTRY = "United States"


class Territory(NamedTuple):
    level: int
    name: str
    code: str  # FIPS, for a state or county.


def level_of(variable: str) -> int | None:
    """None for a variable that is not the mother's place of residence."""
    name = re.sub(r"^((standard|expanded) )?residence | of residence$", "", variable.lower())
    return next((level for pattern, level in _LEVELS.items() if re.fullmatch(pattern, name)), None)


def territory(level: int, name: str, code: str) -> Territory:
    """A spreadsheet drops a code's leading zero."""
    digits = {STATE: 2, COUNTY: 5}.get(level, 0)
    return Territory(level, name, code.zfill(digits) if code else "")


def chosen_areas(variable: str, listing: str) -> list[Territory]:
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
        areas.append(territory(level, name, code))
    return sorted(areas, key=lambda chosen: (chosen.code, chosen.name))


def place(row: Territory | None, chosen: list[Territory], kind: Kind) -> Area:
    """The part of the row's area, or of the nation, that the filter lets through."""
    whole = row or Territory(NATION, _COUNTRY, "")
    parts = [part for part in chosen if part.level > whole.level]
    if whole.level == STATE:
        parts = [part for part in parts if part.code.startswith(whole.code) or not part.code]
    if not parts:
        return _single(whole, kind)
    if whole.level in (REGION, DIVISION):  # Which of the chosen areas lie in it, the export does not say.
        name = f"{whole.name}, only {' + '.join(_name(part, kind) for part in chosen)}"
    elif len(parts) == 1:
        return _single(parts[0], kind)
    else:
        name = " + ".join(_name(part, kind) for part in parts)
    return Area(name, name, region=_COUNTRY, kind="aggregate")


def _name(part: Territory, kind: Kind) -> str:
    if part.level != COUNTY or not part.code:
        return part.name
    # Small counties are pooled: under 250,000 people in the linked file, and under 100,000 in natality.
    pooled = f", {'linked file' if kind == 'linked' else kind}" if part.code.endswith("999") else ""
    return f"{part.name} ({part.code}{pooled})"


def _single(part: Territory, kind: Kind) -> Area:
    area = Area(_name(part, kind), part.name, region=_COUNTRY, kind="subnational")
    if part.level == NATION:
        return Area(area.place, part.name, "USA", kind="country")
    if part.level == STATE:
        state = gazetteer.states("US").get(gazetteer.fold(part.name))
        return area._replace(iso_code=state.iso_code if state else None)
    if part.level == COUNTY and (postal := re.search(r", ([A-Z]{2})$", part.name)):
        return area._replace(region=f"US-{postal[1]}")
    return area if part.level == COUNTY else area._replace(kind="aggregate")
