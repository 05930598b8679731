"""What new loads do to the counts that their sources held, worked out before anything is committed."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

from firstyear.warehouse import database, udfs
from firstyear.warehouse.inputs import inputs_of
from firstyear.warehouse.models import built_in
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.stamp import Stamp
from firstyear.warehouse.store import Load, Manifest, Store

_MEASURES = {"births", "deaths", "population"}
_MODELS = ("staging.far_fewer", "staging.not_addable")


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
    with closing(resources.connect(spill=store.scratch / "spill")) as connection:
        udfs.register(connection, mentioned_in="settle_loads")
        inputs_of(store, manifest, needed, Stamp("", "")).attach(connection)
        for model in built_in().lineage(*_MODELS):
            database.create(connection, model)
        counted = connection.sql("select by_load, count(*) from core.replaced_cells group by by_load").fetchall()
        for load_id, cells in counted:
            effects.get(load_id, Effect()).replaced = cells
        for name in _MODELS:
            query = f"""
                select by_load, measure, place, period, old_amount, new_amount from {name}
                order by old_amount - coalesce(new_amount, 0) desc, measure, place, period
            """
            for load_id, *change in connection.sql(query).fetchall():
                getattr(effects.get(load_id, Effect()), name.partition(".")[2]).append(Change(*change))
    return effects
