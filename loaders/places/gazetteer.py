"""The places that are known by name or code.

Countries take their names from countries.csv, so that no upgrade of another package changes them. pycountry adds
ISO's spellings and the subdivisions; its data files are read directly, which is quicker than importing it.
"""

from __future__ import annotations

import csv
import json
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from firstyear.warehouse.store.spelling import tidy

# The countries whose states are recognised by their bare names and postal codes. Other parts need an ISO 3166-2 code.
FEDERATIONS = ("US", "BR")


@dataclass(frozen=True)
class Place:
    name: str
    kind: str
    iso_code: str | None = None
    region: str | None = None


@lru_cache(maxsize=1 << 15)
def fold(name: str) -> str:
    """A name without its case, accents, punctuation, spaces and `the`."""
    if not name.isascii():
        name = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    words = re.findall(r"[^\W_]+", name.casefold().replace("&", " and ").replace("ı", "i"))
    return "".join("st" if word == "saint" else word for word in words if word != "the")


def by_name(name: str) -> Place | None:
    """The country, aggregate or part of a country that this name can only mean."""
    return _index()[0].get(fold(name))


def by_code(code: str) -> Place | None:
    """The place with this ISO 3166 code: alpha-2, alpha-3 or 3166-2."""
    code = tidy(code).upper()
    if re.fullmatch(r"[A-Z]{2}-[A-Z0-9]{1,3}", code):
        return _index()[1].get(code) or _subdivisions(code[:2]).get(code)
    return _index()[1].get(code)


@cache
def states(federation: str) -> dict[str, Place]:
    """A federation's states by their folded names and postal codes."""
    found = {}
    for entry in _iso("3166-2"):
        if entry["code"].startswith(f"{federation}-") and (place := by_code(entry["code"])):
            found[fold(entry["name"])] = found[fold(entry["code"][3:])] = place
    return found


def part_names(country: Place) -> set[str]:
    """The folded names of a country's parts in ISO 3166-2."""
    codes = {f"{entry['alpha_2']}-" for entry in _iso("3166-1") if entry["alpha_3"] == country.iso_code}
    return {fold(entry["name"].partition(" [")[0]) for entry in _iso("3166-2") if entry["code"][:3] in codes}


def municipality(code: str) -> Place | None:
    """A municipality of Brazil by its IBGE code, with or without the seventh, check digit.

    The name depends on the code alone, so that files with names and files without them meet.
    """
    state = brazilian_state(code[:2])
    if state is None:
        return None
    if row := _municipalities().get(code[:6]):
        name = f"{row['name']} ({row['ibge_code']})"
    elif code[2:6] == "0000":
        name = f"Unknown municipality ({state.name})"
    else:
        name = f"Municipality {code[:6]} ({state.name})"
    return Place(name, "subnational", None, state.name)


@cache
def brazilian_state(code: str) -> Place | None:
    """A state of Brazil by its two-digit IBGE code."""
    return next((by_code(f"BR-{row['state']}") for town, row in _municipalities().items() if town[:2] == code), None)


def municipality_codes(state: str = "") -> list[str]:
    """The six-digit codes of a state's municipalities, by its ISO 3166-2 code, or of all Brazil's."""
    return [code for code, row in _municipalities().items() if state in ("", f"BR-{row['state']}")]


@cache
def _municipalities() -> dict[str, dict[str, str]]:
    return {row["ibge_code"][:6]: row for row in _rows("brazil_municipalities.csv")}


def _package_file(package: str, name: str) -> Path:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {package!r}")
    return Path(spec.origin).parent / name


@cache
def _iso(standard: str) -> list[dict[str, str]]:
    return json.loads(_package_file("pycountry", f"databases/iso{standard}.json").read_bytes())[standard]


def _rows(name: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@cache
def _index() -> tuple[dict[str, Place], dict[str, Place]]:
    """Places by folded name, and by code."""
    names: dict[str, Place] = {}
    codes: dict[str, Place] = {}
    for row in _rows("countries.csv"):
        place = Place(row["name"], "country", row["iso_code"], row["region"] or None)
        names.setdefault(fold(row["region"]), Place(row["region"], "aggregate"))
        names.update(dict.fromkeys(map(fold, (row["name"], *row["aliases"].split("|"))), place))
        codes.update(dict.fromkeys((row["iso_code"], *row["alpha_2"].split("|")), place))
    for entry in _iso("3166-1"):
        place = codes.setdefault(entry["alpha_3"], Place(entry["name"], "country", entry["alpha_3"]))
        codes[entry["alpha_2"]] = place
        names.update({fold(entry[key]): place for key in ("name", "official_name", "common_name") if key in entry})
    for row in _rows("aliases.csv"):
        code = row["iso_code"]
        if row["kind"] == "subnational":
            place = codes[code] = Place(row["place"], "subnational", code, codes[code[:2].replace("FX", "FR")].name)
        else:
            place = Place(row["place"], row["kind"])
        names.update(dict.fromkeys(map(fold, (row["place"], *row["aliases"].split("|"))), place))
    names.pop("", None)
    return names, codes


@cache
def _subdivisions(alpha_2: str) -> dict[str, Place]:
    """A country's parts in ISO 3166-2, each under a name that no other place has."""
    names, codes = _index()
    everywhere = [
        (entry, re.sub(r"\s*\[.*\]", "", entry["name"]) if "[" in entry["name"] else entry["name"])
        for entry in _iso("3166-2")
    ]
    entries = [(entry, name) for entry, name in everywhere if entry["code"][:2] == alpha_2]
    anywhere = Counter(name for _, name in everywhere)
    at_home = Counter(name for _, name in entries)
    found = {}
    for entry, name in entries:
        code, country, namesake = entry["code"], codes[entry["code"][:2]], names.get(fold(name))
        if namesake and codes.get(code[3:]) == namesake and entry["type"] == "Outlying area":
            found[code] = namesake  # Puerto Rico is both US-PR and PRI.
            continue
        if at_home[name] > 1:
            name = f"{name} ({code})"
        elif namesake or (anywhere[name] > 1 and code[:2] not in FEDERATIONS):
            name = f"{name} ({country.name})"
        found[code] = Place(name, "subnational", code, country.name)
    return found
