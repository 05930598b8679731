"""Going through the loads of one place's table in turn, so that the cells in use are of one version."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, KeysView, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from firstyear.warehouse.udfs.revisions import versions
from firstyear.warehouse.udfs.revisions.boxes import Axis, Box, Key, Space, space_of
from firstyear.warehouse.udfs.revisions.figures import Figure, differ, figures_of, splits, total

Row = dict[str, Any]
Load = tuple[int, bool]  # Its number, and whether it adds.
Loads = Mapping[Load, Mapping[Box, float | None]]

Stage = tuple[str, KeysView[Box], dict[Box, Figure]]  # A measure, a load's cells, and the figures once it is in.
_FAR_MORE = 1.25  # Subgroups that sum to this many times the births of all must overlap.
_FATE = pa.struct(
    dict.fromkeys(("measure", "sex", "subgroup", "period", "birth_period", "cause", "fate"), pa.string())
    | dict.fromkeys(("age_from_days", "age_to_days", "old_amount", "new_amount"), pa.float64())
    | dict.fromkeys(("load_id", "by_load"), pa.int32())
    | {"month_unknown": pa.bool_()}
)


def settle_loads(blocks: pa.Array) -> pa.Array:
    return pa.array([list(settle(cells)) for cells in blocks.to_pylist()], pa.list_(_FATE))


def settle(cells: Sequence[Row]) -> Iterator[Row]:
    """The fate of each cell that does not stand as it was loaded; see staging.cell_fates."""
    keys = [Key(*(cell[name] for name in Key._fields)) for cell in cells]
    space = space_of(frozenset(keys))
    measures: dict[str, dict[Load, dict[Box, float | None]]] = defaultdict(lambda: defaultdict(dict))
    key_of: dict[tuple[str, int | None, Box], Key] = {}
    for key, cell in zip(keys, cells, strict=True):
        measures[cell["measure"]][cell["load_id"], cell["adds"]][space.boxes[key]] = cell["amount"]
        key_of[cell["measure"], cell["load_id"], space.boxes[key]] = key
    stages = list(_stages(space, measures)) if any(axis.adds_up and not axis.is_closed for axis in space.axes) else []
    axes = [axis if axis.is_closed else _judged(axis, stages) for axis in space.axes]
    for measure, loads in measures.items():
        for fate, box, load_id, by_load, old, new in _fates(space, axes, loads):
            stated = key_of.get((measure, load_id, box))
            shown = stated or (space.key_of(box) if load_id else None)
            named = shown._asdict() if shown else {"period": space.period_of(box)}
            fate = "summed" if fate == "raised" and not stated else fate
            amounts = {"old_amount": old, "new_amount": new}
            yield named | amounts | {"measure": measure, "fate": fate, "load_id": load_id, "by_load": by_load}


def _stages(space: Space, measures: Mapping[str, Loads]) -> Iterator[Stage]:
    closed = [axis for axis in space.axes if axis.is_closed]
    for measure, loads in measures.items():
        seen: dict[Box, float | None] = {}
        for load in sorted(loads):
            yield measure, loads[load].keys(), figures_of(seen := seen | dict(loads[load]), closed)


def _judged(axis: Axis, stages: Sequence[Stage]) -> Axis:
    """Subgroups are taken for all that there are where they once added up to all, in births or in deaths."""
    for measure, loaded, figures in stages if axis.adds_up else ():
        for whole, parts, _, is_full in splits(axis, figures):
            if whole in figures and figures[whole].amount:
                summed = total(figures[part] for part in parts)
                if is_full and len(parts) > 1 and not differ(summed, figures[whole]):
                    return replace(axis, is_closed=True)
                far_more = measure == "births" and summed.amount > _FAR_MORE * figures[whole].amount
                in_one_load = (summed.cells | figures[whole].cells) <= loaded
                if far_more or (in_one_load and summed.amount > figures[whole].amount + len(parts) / 2):
                    return replace(axis, adds_up=False)
    return axis


def _fates(
    space: Space, axes: Sequence[Axis], loads: Loads
) -> Iterator[tuple[str, Box, int | None, int | None, float | None, float | None]]:
    """Each fate, box, the cell's load, the load that decided it, and the amounts before and after."""
    cells: dict[Box, float | None] = {}
    origin: dict[Box, int] = {}
    raised: dict[Box, int] = {}
    for (load_id, adds), new in sorted(loads.items()):
        old, earlier = cells, origin
        cells, origin = old | dict(new), earlier | dict.fromkeys(new, load_id)
        if adds and old:
            cells, lost = versions.add(space, axes, old, new)
            for box in origin:
                if box in old and box in new:
                    yield "added to", box, earlier[box], load_id, old[box], cells.get(box)
                if box not in cells:
                    fate = "lost" if box in lost else "absorbed" if box in new else "retired"
                    yield fate, box, origin[box], load_id, new[box] if box in new else old[box], None
                elif cells[box] != (new[box] if box in new else old[box]):
                    raised[box] = load_id
            totals = dict.fromkeys(cells.keys() - origin.keys(), load_id)
            origin, raised = origin | totals, raised | totals
        elif old:
            both = versions.compare(old, new, axes)
            gone = versions.contradicted(space, axes, old, new, both)
            fresh = {box for box, amount in new.items() if box not in old or old[box] != amount}
            gone |= versions.left_over(axes, {box: cells[box] for box in cells.keys() - gone}, origin, fresh)
            cells = {box: amount for box, amount in cells.items() if box not in gone}
            raised = {box: by for box, by in raised.items() if box not in new}
            yield from (("replaced", box, earlier[box], load_id, old[box], new[box]) for box in old.keys() & new.keys())
            yield from (("retired", box, earlier[box], load_id, old[box], None) for box in gone)
            for box, (before, after) in both.items():
                if space.period_of(box) and not (box in old and box in new) and after.amount >= 0:
                    yield "compared", box, None, load_id, before.amount, after.amount
        origin = {box: origin[box] for box in cells}
    yield from (("raised", box, origin[box], by, None, cells[box]) for box, by in raised.items() if box in cells)
