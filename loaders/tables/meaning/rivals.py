"""Series that say they hold the same thing, and the limits that belong to a rate."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from firstyear.loaders.labels.headings import Heading, span_of
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.tables.column import groups_of
from firstyear.loaders.tables.cube import Cube, Dimension
from firstyear.loaders.tables.meaning.series import Series, leaving_out
from firstyear.loaders.tables.table_reading import Job, listed
from firstyear.warehouse.errors import Choice

REPEATED = "the same as another series"
_COMPARED = 2000


def _what(heading: Heading) -> tuple[object, ...]:
    age = "infant" if heading.age in (None, "total") else heading.age or ""
    sex = {"m": "male", "f": "female", "t": "total"}.get(heading.sex or "t", heading.sex)
    keys = (heading.period, heading.month, heading.linked, heading.definition)
    return heading.event, heading.form, span_of(age) or age, sex, *keys


def settle(job: Job, cube: Cube, keys: list[Dimension], found: list[Series]) -> dict[str, np.ndarray]:
    """Leave out all but one of each set of rivals. By `low` and `high`, each cell's limit as a cell, or -1."""
    alike: dict[tuple[object, ...], list[Series]] = defaultdict(list)
    for series in found:
        if not series.gap:
            alike[_what(series.heading)].append(series)
    limits: dict[str, np.ndarray] = {}
    if all(len(group) == 1 and not group[0].heading.bound for group in alike.values()):
        return limits
    where = groups_of([each.labels for each in keys], len(cube))
    for group in alike.values():
        bounds = [series for series in group if series.heading.bound]
        kept = _one_of(
            job,
            cube,
            where,
            [series for series in group if not series.heading.bound],
            has_ages=any(each.role == "age" for each in keys),
        )
        for bound in bounds:
            bound.gap = "limits"
            side = [each for each in bounds if each.heading.bound == bound.heading.bound]
            is_alone = not any(len(_shared(where, bound, each)[0]) for each in side if each is not bound)
            if bound.heading.form == "rate" and is_alone:
                for series in kept:
                    own, theirs = _shared(where, series, bound)
                    limits.setdefault(bound.heading.bound or "", np.full(len(cube), -1, np.int32))[own] = theirs
    return limits


def _shared(where: np.ndarray, first: Series, second: Series) -> tuple[np.ndarray, np.ndarray]:
    """The cells of each that have the same keys."""
    _, own, theirs = np.intersect1d(where[first.cells], where[second.cells], return_indices=True)
    return first.cells[own], second.cells[theirs]


def _one_of(job: Job, cube: Cube, where: np.ndarray, rivals: list[Series], *, has_ages: bool) -> list[Series]:
    if len(rivals) < 2:
        return rivals
    best = [series for series in rivals if series.heading.settled] or rivals
    best = [series for series in best if series.sample] or best[:1]
    best = _most_specific(best, has_ages=has_ages)
    best.sort(
        key=lambda series: (
            min((series.rough(cell).step or np.inf) for cell in cube.values.take(series.cells[:200]).values)
            * _factor(series)
        )
    )
    kept: list[Series] = []
    for series in best:
        shared = [(other, *_shared(where, other, series)) for other in kept]
        if clash := next((other for other, own, theirs in shared if not _agree(other, own, series, theirs)), None):
            raise _which(job, best if len(best) > 2 else [clash, series])
        if not any(len(own) for _, own, _ in shared):
            kept.append(series)
    for series in rivals:
        if series not in kept:
            series.gap = REPEATED if series in best else "another series was taken instead"
    return kept


def _most_specific(alike: list[Series], *, has_ages: bool) -> list[Series]:
    """Beside `Infant deaths`, `Deaths` are everyone's. Beside `Live births`, `Total births` have the stillborn too."""
    if alike[0].heading.event != "births":
        aged = [series for series in alike if series.heading.age not in (None, "total")]
        return aged if aged and not has_ages else alike
    live = [series for series in alike if "live" in plain(series.name)]
    others = (series for series in alike if "live" not in plain(series.name))
    return live if live and all({"total", "all"} & set(plain(series.name).split()) for series in others) else alike


def _factor(series: Series) -> float:
    return (series.heading.scale or 1) * 1000 / (series.heading.per or 1000)


def _agree(first: Series, own: np.ndarray, second: Series, theirs: np.ndarray) -> bool:
    """Whether the second is the first, rounded."""
    values, every = first.cube.values, len(own) // _COMPARED + 1
    for one, other in values.take(own[::every]).pair(values.take(theirs[::every])).values:
        fine, coarse = first.rough(one), second.rough(other)
        if fine.value is not None and coarse.value is not None:
            gap = abs(fine.value * _factor(first) - coarse.value * _factor(second))
            if gap > 0.56 * (coarse.step or 0) * _factor(second):
                return False
    return True


def _which(job: Job, rivals: list[Series]) -> Exception:
    """Where two series hold the same thing, only the user can choose."""
    choices = [
        Choice(
            f"{listed([series.name])} is the one",
            leaving_out([other for other in rivals if other is not series], series),
        )
        for series in rivals[:6]
    ]
    heading = replace(rivals[0].heading, scale=None, per=None, density=None)
    problem = f"several columns could be the {heading}: {listed([series.name for series in rivals])}"
    return job.ask(problem, "Leave out all but one, with --column ignore=HEADER or --where COLUMN!=VALUE.", choices)
