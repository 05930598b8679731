"""Which members of a dimension hold which: by their names, their spans, or the figures themselves."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import chain, pairwise

import numpy as np
import pandas as pd
from scipy.optimize import nnls

Sum = dict[str, int]  # Members and their signs: a total less its parts, which leaves a remainder.
Splits = dict[str, list[list[str]]]  # For each total, each way in which it is divided.

_EVERY_SUBSET = 24  # Up to this many possible parts, every subset is tried.
_FITTED = 300  # Up to this many, the parts are found by least squares, which takes several periods.
_FIGURES_OF_A_RUN = 40  # So many figures of each place are compared, where totals are sought beside their parts.


def sums_of_splits(splits: Splits, present: Collection[str]) -> list[Sum]:
    """Each total that is present, less its parts. A part that is absent gives way to its own parts."""

    def standing_for(member: str, above: frozenset[str]) -> list[str]:
        if member in above:
            return []
        if member in present:
            return [member]
        return [each for part in splits.get(member, [[]])[0] for each in standing_for(part, above | {member})]

    return [
        {total: 1} | dict.fromkeys(found, -1)
        for total, ways in splits.items()
        if total in present
        for parts in ways
        if (found := [each for part in parts for each in standing_for(part, frozenset([total]))])
    ]


def sums_of_spans(spans: Mapping[str, tuple[float, float]]) -> list[Sum]:
    """Each span of ages or years, less the longest spans inside it; and what spans that cross give by subtraction."""
    longest = sorted(spans, key=lambda name: (spans[name][0] - spans[name][1], spans[name]))
    sums: list[Sum] = []
    crossing = False
    for position, total in enumerate(longest):
        start, end = spans[total]
        touching = [name for name in longest[position + 1 :] if spans[name][0] < end and spans[name][1] > start]
        inside = [name for name in touching if start <= spans[name][0] and spans[name][1] <= end]
        crossing |= len(inside) < len(touching)
        reached: set[str] = set()
        for first in inside:
            if first not in reached:
                parts = [first]
                for name in inside:
                    if all(spans[name][1] <= spans[part][0] or spans[name][0] >= spans[part][1] for part in parts):
                        parts.append(name)
                sums.append({total: 1} | dict.fromkeys(parts, -1))
                reached |= {n for n in inside for p in parts if spans[p][0] <= spans[n][0] < spans[n][1] <= spans[p][1]}
    return [*sums, *_chains(spans, longest[::-1])] if crossing else sums


def _chains(spans: Mapping[str, tuple[float, float]], shortest: list[str]) -> Iterator[Sum]:
    """Walk along spans from edge to edge. Two ways to one edge agree, and two edges give what lies between them."""

    def combined(left: Sum, right: Sum, sign: int) -> Sum:
        return {name: n for name in left | right if (n := left.get(name, 0) + sign * right.get(name, 0))}

    waiting = list(shortest)
    while waiting:
        ways: dict[float, Sum] = {spans[waiting[0]][0]: {}}
        while name := next((name for name in waiting if spans[name][0] in ways or spans[name][1] in ways), None):
            waiting.remove(name)
            start, end = spans[name]
            if start in ways and end in ways:
                yield combined(combined(ways[start], {name: 1}, 1), ways[end], -1)
            elif start in ways:
                ways[end] = combined(ways[start], {name: 1}, 1)
            else:
                ways[start] = combined(ways[end], {name: 1}, -1)
        for start, end in pairwise(sorted(ways)):
            if len(between := combined(ways[end], ways[start], -1)) > 1:
                yield between


def place_splits(
    regions: Mapping[str, str], holders: Collection[str], figures: pd.DataFrame, as_listed: Sequence[str]
) -> Splits:
    """`figures` has a column for each place. `holders` are known to hold others, though perhaps not which."""
    places = set(figures.columns)
    within: dict[str, list[str]] = defaultdict(list)
    beside: dict[str | None, list[str]] = defaultdict(list)
    for place in figures.columns:
        line = [place]
        while (region := regions.get(line[-1])) and region not in line:
            line.append(region)
        for part, whole in pairwise(line):
            within[whole].append(part)
        beside[next((above for above in line[1:] if above in places), None)].append(place)
    splits: Splits = defaultdict(list, {whole: [list(dict.fromkeys(parts))] for whole, parts in within.items()})
    for above, members in beside.items():
        # Places that more than fill their region are of several levels, as states and census divisions are.
        filled = np.nansum(figures[members]) / max(figures[above].sum(), 1) if above else 0
        pool = [above, *members] if above and filled > 1 else members
        found = {} if abs(filled - 1) < 0.001 else _splits_among(figures[pool], as_listed)
        for place in members:
            named = [part for part in re.split(", | and ", place) if part != place and part in places]
            if named and " and " in place and place not in found:
                found[place] = [named]
        plain = [place for place in members if place not in holders or place in within]
        for place in members:
            if place in holders and place not in within and place not in found:
                found[place] = _readings(plain, found)
        if above and found:
            splits[above] += _readings(members, found)[1:]
        for whole, ways in found.items():
            splits[whole] += ways
    return dict(splits)


def _splits_among(figures: pd.DataFrame, as_listed: Sequence[str]) -> Splits:
    """A total stands before or after its parts: in the file, or in the order of names that start with codes."""
    found = evident_splits(figures)
    complete = figures.loc[:, figures.notna().any()].dropna().sample(frac=1, random_state=0).head(_FIGURES_OF_A_RUN)
    names = set(complete.columns)
    for order in ([name for name in as_listed if name in names], sorted(names)) if len(complete) > 1 else ():
        for whole, parts in chain(_runs(complete[order]), _runs(complete[order[::-1]])):
            if set(parts) not in map(set, found.get(whole, [])) and [whole] not in found.get(parts[0], []):
                found.setdefault(whole, []).append(parts)
    return found


def _runs(figures: pd.DataFrame) -> Iterator[tuple[str, list[str]]]:
    """Each member that is the sum of those just before it. It then stands for them."""
    names: list[str] = []
    running = np.zeros((len(figures.columns) + 1, len(figures)))  # The sums of the first so many of `names`.
    for name, own in zip(figures.columns, figures.to_numpy().T, strict=True):
        sums, wanted = running[: len(names)], running[len(names)] - own
        near = np.flatnonzero(abs(sums[:, (largest := own.argmax())] - wanted[largest]) < 0.5)
        if own.any() and len(starts := near[(abs(sums[near] - wanted) < 0.5).all(axis=1)]):
            yield name, names[starts[0] :]
            del names[starts[0] :]
        running[len(names) + 1] = running[len(names)] + own
        names.append(name)


def subgroup_splits(figures: pd.DataFrame, labels: pd.DataFrame) -> Splits:
    """`figures` has a column for each subgroup. A name such as "Race: White; Education: None" tells its kind."""
    traits = {name: frozenset(name.split("; ")) - {"all"} for name in figures.columns}
    by_traits = {of: name for name, of in traits.items()}
    kinds: dict[tuple[str, frozenset[str]], list[str]] = defaultdict(list)
    for name, own in traits.items():
        for whole in (whole for of, whole in by_traits.items() if of < own):
            added = frozenset(trait.partition(": ")[0] if ": " in trait else "" for trait in own - traits[whole])
            kinds[whole, added].append(name)
    splits: Splits = defaultdict(list)
    for (whole, _), members in kinds.items():
        found = evident_splits(figures[[whole, *members]])
        placed = {part for ways in found.values() for parts in ways for part in parts}
        rest = [name for name in members if name not in placed]
        if rest and (figures[rest].sum(axis=1) > 1.01 * figures[whole]).any():  # They overlap.
            splits[whole] += [[name] for name in rest]
            splits[whole] += _nearly_filling(figures[rest], figures[whole])
        elif rest:
            splits[whole].append(rest)
        if rest != members and not (figures[members].sum(axis=1) > 1.01 * figures[whole]).any():
            splits[whole].append(members)  # What seemed to be a sum among them may be chance.
        for total, ways in found.items():
            splits[total] += ways
    for _, kind in labels.groupby("dimension"):  # Such as urban and rural, or under 1,500 g inside under 2,500 g.
        bands = kind.dropna(subset=["band_low", "band_high"])
        spans = dict(zip(bands["subgroup"], zip(bands["band_low"], bands["band_high"], strict=True), strict=True))
        nested: Splits = defaultdict(list)
        for terms in sums_of_spans(spans) if bands["band_unit"].nunique() == 1 else []:
            if len(totals := [name for name, sign in terms.items() if sign > 0]) == 1:
                nested[totals[0]].append([name for name, sign in terms.items() if sign < 0])
        for total, ways in nested.items():
            splits[total] += ways
        outer = _outermost([name for name in kind["subgroup"] if name in traits], nested)
        if "all" in traits and outer and not (figures[outer].sum(axis=1) > 1.01 * figures["all"]).any():
            splits["all"].append(outer)
    return {
        total: [list(parts) for parts in dict.fromkeys(tuple(sorted(way)) for way in ways)]
        for total, ways in splits.items()
    }


def _outermost(members: Sequence[str], splits: Splits) -> list[str]:
    inner = {part for whole in members for parts in splits.get(whole, []) for part in parts}
    return [member for member in members if member not in inner]


def _readings(members: list[str], splits: Splits) -> list[list[str]]:
    """The members as the parts of a whole, both if the sums found among them are chance and if they are real."""
    outer = _outermost(members, splits)
    return [members] if outer == members else [members, outer]


def _nearly_filling(parts: pd.DataFrame, total: pd.Series) -> list[list[str]]:
    """The sets of parts, none sharing a member, that come closest to the total without passing it: the likely kinds."""
    parts, total = parts[total.notna()].fillna(0).head(40), total.dropna().head(40)
    found = []
    while 2 <= len(parts.columns) <= 14 and len(total):
        subsets = _subsets(len(parts.columns))
        left = (total.to_numpy() - subsets @ parts.to_numpy().T) / np.maximum(total.to_numpy(), 1)
        gap = np.where((left >= 0).all(axis=1) & (subsets.sum(axis=1) > 1), left.mean(axis=1), np.inf)
        if gap.min() > 0.2:
            break
        found.append(list(parts.columns[subsets[gap.argmin()] > 0]))
        parts = parts.drop(columns=found[-1])
    return found


def evident_splits(figures: pd.DataFrame) -> Splits:
    """The members that are always the sum of some others. Each row is a measure in one period, place or the like."""
    complete = figures.dropna()
    figures = (complete if len(complete) else figures.fillna(0)).loc[:, lambda kept: kept.sum() > 0]
    if len(figures.columns) < 3:
        return {}
    names, values = figures.columns.to_numpy(), figures.to_numpy()
    found: Splits = {}
    largest = int(values.sum(axis=0).argmax())
    for _, rows in figures.groupby(level="measure"):  # One measure is enough to show the sum of all the others.
        total = rows.to_numpy()[:, largest]
        if total.any() and (abs(rows.to_numpy().sum(axis=1) - 2 * total) <= 0.001 * total).all():
            found[names[largest]] = [list(np.delete(names, largest))]
    if len(values) < 2 or len(names) > _FITTED:
        return found
    values = values[np.argsort(-values.sum(axis=1), kind="stable")[:200]]
    for whole in np.argsort(values.sum(axis=0), kind="stable"):
        total = values[:, whole]
        fitting = np.flatnonzero((values <= total[:, None]).all(axis=0) & (values < total[:, None]).any(axis=0))
        known = [set(parts) for parts in found.get(names[whole], [])]
        # Prefer a part that is itself a sum to its own parts, which keeps the search small at any depth.
        outer = fitting[pd.Index(names[fitting]).isin(_outermost(list(names[fitting]), found))] if found else fitting
        for candidates in (outer, fitting) if len(outer) < len(fitting) else (fitting,):
            for chosen in _adding_up(values[:, candidates], total):
                if set(parts := list(names[candidates[chosen]])) not in known:
                    known.append(set(parts))
                    found.setdefault(names[whole], []).append(parts)
    return found


@cache
def _subsets(size: int) -> np.ndarray:
    return (np.arange(2**size)[:, None] >> np.arange(size)) & 1


def _adding_up(parts: np.ndarray, total: np.ndarray) -> list[np.ndarray]:
    """Masks of the columns that add up to the total in every row: at most twelve, those with fewest parts."""
    size = parts.shape[1]
    if size < 2 or (parts.sum(axis=1) < total - 0.5).any():
        return []
    if size > _EVERY_SUBSET:
        found, left = [], np.ones(size, bool)
        while len(total) >= 4 and left.any():
            scale = np.maximum(total, 1)
            chosen = left.copy()
            chosen[left] = nnls(parts[:, left] / scale[:, None], total / scale, maxiter=100 * size)[0] > 0.5
            if abs(parts @ chosen - total).max() > 0.5:
                break
            found.append(chosen)
            left &= ~chosen
        return found
    # Meet in the middle, on one weighted sum of the rows.
    weights = np.random.default_rng(0).integers(1, 1000, len(total))
    keys, left_half, right_half = weights @ parts, _subsets(size // 2), _subsets(size - size // 2)
    gaps = weights @ total - left_half @ keys[: size // 2]
    right = right_half @ keys[size // 2 :]
    order = np.argsort(right, kind="stable")
    starts, ends = np.searchsorted(right[order], gaps - 0.5), np.searchsorted(right[order], gaps + 0.5)
    matches = [
        np.r_[left_half[i], right_half[j]] > 0
        for i in np.flatnonzero(ends > starts)
        for j in order[starts[i] : ends[i]]
    ]
    exact = [chosen for chosen in matches[:2000] if abs(parts @ chosen - total).max() < 0.5]
    return sorted(exact, key=np.sum)[:12]
