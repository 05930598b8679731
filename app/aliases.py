"""Aliases: the names that a user says are one place."""

from __future__ import annotations

from firstyear.loaders import places
from firstyear.lookup import described
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.store import Manifest, Store
from firstyear.warehouse.store.place_names import names_of
from firstyear.warehouse.store.spelling import key


def set_alias(store: Store, manifest: Manifest, name: str, place: str | None) -> None:
    known = names_of(store, manifest.loads, {}).known
    meant = {name, places.canonical(name), known.name_for(described(name))}
    keys = set(map(key, meant))
    kept = {alias: target for alias, target in manifest.aliases.items() if key(alias) not in keys}
    if place is None:
        if kept == manifest.aliases:
            raise FirstyearError(f"There is no alias {name!r}. `firstyear status` lists them.")
        manifest.aliases = kept
        return
    target = described(place)
    if key(target["place"]) not in keys:  # Otherwise the user is choosing how the place is spelt.
        target["place"] = known.name_for(target)
        for alias, entry in kept.items():
            if key(target["place"]) in (key(alias), key(entry["place"])):
                target = entry
    # An alias of the name follows it to its new place.
    manifest.aliases = {alias: target if key(entry["place"]) in keys else entry for alias, entry in kept.items()}
    manifest.aliases |= dict.fromkeys(sorted(map(str.lower, meant)), target)
