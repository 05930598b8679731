"""One place, one name: every name or code in a reading becomes the one name that all sources share."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from firstyear.loaders.labels.spelling import first_few
from firstyear.loaders.places import gazetteer, merging
from firstyear.loaders.places.gazetteer import FEDERATIONS, Place, by_code, by_name, fold
from firstyear.loaders.reading import Reading
from firstyear.warehouse.schema import from_rows
from firstyear.warehouse.store.spelling import key, tidy

if TYPE_CHECKING:
    import pyarrow as pa

_TOTALS = ("Total", "All", "All regions", "Grand total")


@dataclass(frozen=True)
class _Company:
    """What a file's names, taken together, say about the ones that could mean several places."""

    federation: str | None = None  # The file lists this country's states.
    code_lengths: tuple[int, ...] = ()  # Codes of these lengths are countries'.


def canonical(name: str) -> str:
    """The one name for a user's spelling of a place. A name that is not known comes back as it was."""
    place = by_name(name) or by_code(name) or _municipality(name)
    for federation in FEDERATIONS:
        if place is None and not _is_code(name):
            place = gazetteer.states(federation).get(fold(name))
    return place.name if place else name


def resolve(reading: Reading) -> None:
    """Rename the places of every table and finding, and fill `place_names`."""
    hints = reading.tables["place_names"].to_pylist() if "place_names" in reading.tables else []
    tables = {
        name: table for name, table in reading.tables.items() if name != "place_names" and "place" in table.column_names
    }
    given: dict[str, dict[str, str]] = {
        name: {} for table in tables.values() for name in table["place"].unique().to_pylist() if name is not None
    }
    for hint in hints:
        given.setdefault(hint["place"], {}).update({key: value for key, value in hint.items() if value})

    company = _company({name: hint.get("kind") for name, hint in given.items() if "iso_code" not in hint})
    places = {name: _identify(name, hint, company) for name, hint in given.items()}
    if reading.parent:
        parent = places[reading.parent].name if reading.parent in places else canonical(reading.parent)
        orphans = {name: place for name, place in places.items() if not place.region and place.kind != "aggregate"}
        places |= {name: replace(place, region=parent) for name, place in orphans.items() if place.name != parent}
    merging.join_spellings(places)
    if reading.format not in merging.OF_EVENTS:
        merging.keep_apart(places, tables, reading)

    names = {name: place.name for name, place in places.items()}
    for name, table in tables.items():
        reading.tables[name] = renamed(table, "place", names)
    if "coverage" in tables:
        coverage = reading.tables["coverage"]
        spelt = {key(place.region): place.region for place in places.values() if place.region}
        regions = {region: _region(region) for region in coverage["region"].unique().to_pylist() if region}
        regions = {region: spelt.get(key(name), name) for region, name in regions.items()}
        reading.tables["coverage"] = renamed(coverage, "region", regions)
    if reading.format in merging.OF_EVENTS and len(set(names.values())) < len(names):
        reading.tables |= {name: merging.added_up(name, reading.tables[name]) for name in tables}
    reading.findings = [
        replace(finding, place=names.get(finding.place, finding.place)) if finding.place else finding
        for finding in reading.findings
    ]
    spellings = dict.fromkeys((hint["place"], hint["name_in_file"] or hint["place"]) for hint in hints)
    spellings.update(dict.fromkeys((name, name) for name, hint in given.items() if not hint))
    reading.tables["place_names"] = from_rows(
        "place_names",
        (
            {"place": p.name, "name_in_file": written, "iso_code": p.iso_code, "region": p.region, "kind": p.kind}
            for name, written in spellings
            for p in [places[name]]
        ),
    )
    _explain(places, given, company, reading)


def _is_code(name: str) -> bool:
    return re.fullmatch(r"[A-Z]{2,3}|[a-z]{2,3}", tidy(name)) is not None


def _is_state(name: str) -> bool:
    return not _is_code(name) and any(fold(name) in gazetteer.states(federation) for federation in FEDERATIONS)


def _municipality(name: str) -> Place | None:
    code = re.fullmatch(r"(\d{6,7})(?:\s.*)?", tidy(name))
    return gazetteer.municipality(code[1]) if code else None


def _company(kinds: dict[str, str | None]) -> _Company:
    names = [name for name, kind in kinds.items() if "aggregate" not in (kind, getattr(by_name(name), "kind", None))]
    known = {name: by_name(name) or (by_code(name) if _is_code(name) else None) for name in names}
    countries = {
        name
        for name, place in known.items()
        if place and kinds[name] != "subnational" and not (place.iso_code or "").startswith("US-")
    }
    pairs = {name for name in names if _is_code(name) and len(tidy(name)) == 2}
    if not pairs and len(countries) == len(names):
        return _Company(code_lengths=(3,))
    could_be_states = False
    for federation in FEDERATIONS:
        states, whole = gazetteer.states(federation), by_code(federation)
        parts = {name for name in names if whole not in (by_name(name), by_code(name))}
        listed = {name for name in parts if fold(name) in states}
        # Beside states, a name such as Georgia is a state, unless other countries outnumber them.
        only_states = listed - countries
        if only_states and len(only_states) >= len((parts & countries) - listed) and 2 * len(listed) >= len(parts):
            fits = [other for other in FEDERATIONS if all(fold(name) in gazetteer.states(other) for name in listed)]
            if fits == [federation] and pairs & parts <= listed:
                return _Company(federation)
        could_be_states |= bool(listed & pairs) and parts == listed and (len(parts) > 1 or len(names) == 1)
    if 2 * len(countries) < len(names):
        return _Company()
    trust_pairs = not could_be_states and len(pairs & countries) >= 0.9 * len(pairs)
    if {tidy(name).upper() for name in pairs} == {"NA"}:
        trust_pairs = False  # Far more often a missing name than Namibia.
    return _Company(code_lengths=(2, 3) if trust_pairs else (3,))


def _identify(name: str, hint: dict[str, str], company: _Company) -> Place:
    kind, code = hint.get("kind"), hint.get("iso_code")
    region = _region(hint["region"]) if "region" in hint else None
    if hint.get("region", "").startswith("BR-") and (town := _municipality(name)):
        return town

    place = by_code(code) if code else None
    if place and place.kind == "country" and kind in ("subnational", "aggregate") and "-" not in (code or ""):
        place, code = None, None  # A part of a country, or a group, under the country's code.
    place = place or _match(name, kind, region, company)
    bare = name.removesuffix(f" ({region})")
    if place is None and region and bare != name and by_name(region) and _is_state(bare):
        place = _match(bare, kind, region, _Company())  # A table has both Georgias, and its loader told them apart.
    if place is None:
        namesake = by_name(name)
        in_another_state = region and _is_state(region) and _is_state(name) and fold(region) != fold(name)
        if in_another_state or (namesake and namesake.kind == "country"):
            kind = kind or "subnational"
            name = f"{name} ({region or kind})"
        return Place(name, kind or "unmatched", code, region)
    if region is None or canonical(region) == place.region:
        return place
    return replace(place, region=region)


def _match(name: str, kind: str | None, region: str | None, company: _Company) -> Place | None:
    """The known place that a name stands for, given what its file says about it."""
    place = by_name(name)
    if kind == "aggregate":
        return place if place and place.kind != "country" else None
    if kind == "country":
        return place or by_code(name)
    federation = company.federation
    if region and not (place and fold(region) == fold(name)):
        for candidate in FEDERATIONS:
            if (whole := by_code(candidate)) and by_name(region) == whole:
                federation = candidate
            elif not _is_code(region) and fold(region) in gazetteer.states(candidate):
                return None  # A town or county: Lebanon in Ohio, Washington in Utah.
    if federation and (state := gazetteer.states(federation).get(fold(name))):
        return state
    if kind == "subnational" and not (federation and place == by_code(federation)):  # States, and their total row.
        return place if place and (place.kind == "subnational" or place.name in _TOTALS) else None
    if place is None and ("-" in name or (_is_code(name) and len(tidy(name)) in company.code_lengths)):
        return by_code(name)
    return place


def _region(region: str) -> str:
    place = by_code(region) if "-" in region and region.isupper() else None
    return place.name if place else region


def renamed(table: pa.Table, column: str, names: dict[str, str]) -> pa.Table:
    if all(old == new for old, new in names.items()):
        return table
    import pyarrow as pa
    import pyarrow.compute as pc

    positions = pc.index_in(table[column], pa.array(list(names), pa.string()))
    new = pc.take(pa.array(list(names.values()), pa.string()), positions)
    return table.set_column(table.column_names.index(column), column, new)


def _explain(places: dict[str, Place], given: dict[str, dict[str, str]], company: _Company, reading: Reading) -> None:
    """Say what was decided from the names alone."""
    bare = {name: place for name, place in places.items() if "iso_code" not in given[name]}
    if company.federation and (whole := by_code(company.federation)):
        reading.understood.append(f"Places: names of states ({whole.name}) were read as those states.")
    changed = (name for name, place in bare.items() if name != place.name and not _municipality(name))
    if moved := [f"{name} is {places[name].name}" for name in changed]:
        reading.understood.append(f"Places: {first_few(moved, 4)}.")
    if doubtful := [name for name, place in bare.items() if place.kind == "unmatched" and by_code(name)]:
        reading.understood.append(
            f"Places: {first_few(doubtful, 4)} kept as written, "
            "as the file's names do not show that countries are meant."
        )
