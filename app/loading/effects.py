"""What new loads do to the counts that their sources held, worked out before anything is committed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from firstyear.warehouse.build.inputs import inputs_of
from firstyear.warehouse.build.scratch import scratch_model
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.store import Load, Manifest, Store
from firstyear.warehouse.store.stamp import Stamp

_MEASURES = {"births", "deaths", "population", "stillbirths"}


class Change(NamedTuple):
    measure: str
    place: str
    period: str
    before: float
    after: float | None


@dataclass
class Effect:
    replaced: int = 0  # Cells.
    far_fewer: list[Change] = field(default_factory=list)  # The largest losses first.
    not_addable: list[Change] = field(default_factory=list)


def effects_of(store: Store, manifest: Manifest, loads: Sequence[Load], resources: Resources) -> dict[int, Effect]:
    """By load."""
    effects = {load.load_id: Effect() for load in loads}
    sources = {
        new.source
        for new in loads
        for old in manifest.loads
        if old.source == new.source and old.load_id < new.load_id and _MEASURES & old.parts.keys() & new.parts.keys()
    }
    if not sources:
        return effects
    needed = [load for load in manifest.loads if load.source in sources]
    store.verify(needed)
    query = "from staging.load_effects order by old_amount - coalesce(new_amount, 0) desc, measure, place, period"
    with scratch_model("staging.load_effects", inputs_of(store, manifest, needed, Stamp("", "")), resources) as scratch:
        rows = scratch.sql(query).fetchall()
    for kind, load_id, *amounts in rows:
        effect, change = effects.get(load_id, Effect()), Change(*amounts)
        if kind == "replaced":
            effect.replaced = int(change.before)
        else:
            getattr(effect, kind).append(change)
    return effects
