"""The one name that a warehouse shows for a place, however each load stored it.

A place is known by its ISO code, or else by its spelling, and keeps the name that its first load gave. The Parquet
files are never rewritten: the `raw` views rename as they read.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from firstyear.warehouse.store import Load, Manifest, Store, spelling

Row = dict[str, Any]  # place, iso_code, region and kind

# Countries that stored warehouses may hold under another name, also as a region or in brackets, where no code helps.
_FORMER = {
    "aland islands": "åland islands",
    "cote d'ivoire": "côte d'ivoire",
    "curacao": "curaçao",
    "kyrgyz republic": "kyrgyzstan",
    "reunion": "réunion",
}
_FORMER_NAME = re.compile(rf"(?:^|(?<=\())({'|'.join(_FORMER)})(?=\)?$)")
_CODES = {"country": re.compile("[A-Z]{3}"), "subnational": re.compile("[A-Z]{2}-[A-Z0-9]{1,3}|FXX")}


def _key(name: str) -> str:
    return _FORMER_NAME.sub(lambda former: _FORMER[former[1]], spelling.key(name))


def _code(row: Row) -> str | None:
    pattern = _CODES.get(row.get("kind") or "")
    return row["iso_code"] if pattern and pattern.fullmatch(row.get("iso_code") or "") else None


def _may_be_one(one: Row, other: Row) -> bool:
    """For two names that are spelt alike: not if they have different codes or, lacking codes, different regions."""
    if _code(one) and _code(other):
        return _code(one) == _code(other)
    return not (one.get("region") and other.get("region")) or _key(one["region"]) == _key(other["region"])


class _Known:
    """The places met so far."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self.names: set[str] = set()
        self._by_code: dict[str, str] = {}
        self._by_key: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            self.add(row)

    def add(self, row: Row) -> None:
        if row["place"] not in self.names:
            self.names.add(row["place"])
            self._by_key[_key(row["place"])].append(row)
        if code := _code(row):
            self._by_code.setdefault(code, row["place"])

    def name_for(self, row: Row) -> str:
        name: str = row["place"]
        if name in self.names:
            return name
        if (code := _code(row)) in self._by_code:
            return self._by_code[code]
        return next((other["place"] for other in self._by_key.get(_key(name), ()) if _may_be_one(row, other)), name)


@dataclass
class Names:
    """By load, the stored names that are shown as others."""

    respelt: dict[int, dict[str, str]] = field(default_factory=dict)  # Before the user's aliases.
    shown: dict[int, dict[str, str]] = field(default_factory=dict)
    regions: dict[int, dict[str, str]] = field(default_factory=dict)
    known: _Known = field(default_factory=_Known)

    def shown_for(self, name: str) -> str:
        """The name now shown for one that was stored, such as a panel's member."""
        return next((renamed[name] for renamed in self.shown.values() if name in renamed), name)


def names_of(store: Store, loads: Iterable[Load], aliases: dict[str, Row]) -> Names:
    """Earlier `loads` name the places of later ones."""
    names, regions = Names(), dict[str, str]()
    targets, by_key = _Known(aliases.values()), {_key(alias): target for alias, target in aliases.items()}
    stored = {load.load_id: (load, _stored(store, load)) for load in loads}
    for load_id, (load, rows) in stored.items():
        kept = load.parts.get("place_names", {}).get("shown_as", {})
        respelt = _distinct({name: kept.get(name) or names.known.name_for(row) for name, row in rows.items()})
        met = _distinct({respelt[name]: targets.name_for(row | {"place": respelt[name]}) for name, row in rows.items()})
        aliased = {name: new if met[new] in names.known.names else met[new] for name, new in respelt.items()}
        for name, row in rows.items():
            names.known.add(row | {"place": respelt[name]})
            if target := aliases.get(name.lower()) or by_key.get(_key(name)) or by_key.get(_key(respelt[name])):
                aliased[name] = target["place"]
        names.respelt[load_id], names.shown[load_id] = _changes(respelt), _changes(aliased)
        for name in respelt.values():
            regions.setdefault(_key(name), name)
        own = dict.fromkeys(row["region"] for row in rows.values() if row["region"])
        names.regions[load_id] = _changes(
            {region: respelt.get(region) or regions.setdefault(_key(region), region) for region in own}
        )
    return names


def settle(store: Store, before: Manifest, after: Manifest) -> None:
    """Record each load's respelt names in `after`, so that they outlast the load that first gave them."""
    old = {load.load_id for load in before.loads}
    remaining = {load.load_id for load in after.loads}
    for loads in [after.loads] if old <= remaining else [before.loads, after.loads]:
        respelt = names_of(store, sorted(loads, key=lambda load: load.load_id not in old), {}).respelt
        for load in after.loads:
            if (changes := respelt.get(load.load_id)) and changes != load.parts["place_names"].get("shown_as"):
                load.parts["place_names"]["shown_as"] = changes
                if load.load_id not in old:
                    listed = "; ".join(f"{name} is {shown}" for name, shown in list(changes.items())[:4])
                    more = f"; and {len(changes) - 4:,} more" if len(changes) > 4 else ""
                    load.understood.append(f"Places keep the names that the warehouse has for them: {listed}{more}.")


def _stored(store: Store, load: Load) -> dict[str, Row]:
    try:
        with (store.folder / load.parts["place_names"]["path"]).open("rb") as stream:
            table = pq.ParquetFile(stream).read(["place", "iso_code", "region", "kind"], use_threads=False)
    except (KeyError, OSError, pa.ArrowException):
        return {}  # Store.verify names a damaged file, when its source is built.
    return {row["place"]: row for row in table.to_pylist() if row["place"] is not None}


def _distinct(names: dict[str, str]) -> dict[str, str]:
    """Names that one load kept apart stay apart."""
    taken, result = set(names), {}
    for name, new in names.items():
        result[name] = name if new in taken else new
        taken.add(new)
    return result


def _changes(names: dict[str, str]) -> dict[str, str]:
    return {name: new for name, new in names.items() if name != new}
