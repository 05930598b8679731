"""Row labels as print lays them out: wrapped over lines, written once for a block, or set under one another."""

from __future__ import annotations

import numpy as np

from firstyear.loaders.labels.categories import SEXES, is_total
from firstyear.loaders.labels.heading_parser import group_words, parse_heading
from firstyear.loaders.labels.headings import LEVEL
from firstyear.loaders.labels.periods import MONTHS, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.labels.vocabulary import QUALIFIERS
from firstyear.loaders.tables import evidence
from firstyear.loaders.tables.column import Column, count_of
from firstyear.loaders.tables.grid.body import Rows

Stubs = dict[int, Column[str]]  # By column, with a label for every row of the sheet.
PRINTED_ROWS = 20_000  # A longer table was not laid out by hand.


def is_name(text: str) -> bool:
    said = parse_heading(text)
    return bool(said.names) and not said.says_what


def _told_apart(columns: list[Column[str]], rows: np.ndarray) -> int:
    return count_of([column.take(rows) for column in columns], int(rows.sum()))


def keys_repeat(columns: list[Column[str]], rows: np.ndarray) -> bool:
    return _told_apart(columns, rows) < rows.sum()


def join_staggered(stubs: Stubs, unheaded: set[int], rows: Rows) -> None:
    """Names that show their level by the column that they stand in are one column."""
    for column in sorted(unheaded & stubs.keys(), reverse=True):
        left, own = stubs.get(column - 1), stubs[column]
        if left is None or not all(map(is_name, evidence.parts_of(own.values)[:20])):
            continue
        here, there = own.where(bool) & rows.figured, left.where(bool) & rows.figured
        if here.any() and there.any() and not (here & there).any():
            stubs[column - 1] = left.pair(stubs.pop(column)).map(lambda pair: pair[0] or pair[1])


def unwrap(labels: Column[str], rows: Rows) -> Column[str]:
    """A label that runs over several lines goes whole to the line that has the figures, or else to its first."""
    stated = labels.where(bool) & (rows.figured | rows.between)
    is_sparse = stated[rows.figured].mean() < 0.4 if rows.figured.any() else False
    if len(labels) > PRINTED_ROWS or not (is_sparse or (stated & rows.between).any()):
        return labels
    texts, used = [labels.values[code] for code in labels.codes], rows.figured | rows.between
    head = -1
    for at in np.flatnonzero(stated).tolist():
        text = texts[at]
        if not (at and stated[at - 1]):
            head = at
            continue
        before, has_figures = texts[head], rows.figured[head] and rows.figured[at]
        is_open = before.endswith(",") or plain(before).rpartition(" ")[2] in QUALIFIERS["dangling"]
        is_linked = plain(text).partition(" ")[0] in QUALIFIERS["linking"]
        goes_on = (
            (is_name(text) or is_sparse or is_linked)
            and (text[0].islower() or text[0] == "(")
            and not before[0].islower()
        )
        is_pair = not used[max(head - 1, 0)] and not used[at + 1 : at + 2].any() and is_name(before) and is_name(text)
        if has_figures:
            joins = is_sparse and goes_on
        elif rows.figured[at]:
            joins = is_open or is_pair or is_linked
        else:
            joins = is_open or goes_on
        if joins:
            target = at if rows.figured[at] and not rows.figured[head] else head
            texts[head] = texts[at] = ""
            texts[target], head = f"{before} {text}", target
        else:
            head = at
    return Column.of(texts)


def fill_blocks(stubs: Stubs, merged: set[int], rows: Rows, others: list[Column[str]]) -> list[int]:
    """Fill a label that is written once at the top of each block of rows, with a finer one to its right.

    A blank may also mean `all`, so filling must tell more rows apart, or in the `merged` columns no fewer.
    """
    among = np.flatnonzero(rows.data | rows.between)
    outer, filled = np.zeros(len(among), bool), []
    for column in sorted(stubs)[:-1]:
        labels = stubs[column].take(among)
        stated = labels.where(bool)
        in_data = stated[rows.data[among]]
        repeats = stated[1:] & stated[:-1] & (labels.codes[1:] == labels.codes[:-1]) & ~outer[1:]
        starts = stated[: int(rows.data[among].argmax()) + 1].any()
        if not starts or in_data.mean() > 2 / 3 or repeats.any():
            continue
        marked = np.zeros(len(rows.data), bool)
        marked[among[stated | outer]] = True
        whole = stubs[column].filled_down(marked)
        rest = [*(each for at, each in stubs.items() if at != column), *others]
        gain = _told_apart([whole, *rest], rows.figured) - _told_apart([stubs[column], *rest], rows.figured)
        if gain > 0 or (gain == 0 and column in merged):
            stubs[column], outer = whole, outer | stated
            filled.append(column)
    return filled


def under_indicators(labels: Column[str], rows: Rows) -> Column[str]:
    """`Male` or `Neonatal` in a column of indicators belongs to the indicator above it."""
    said = {label: parse_heading(label) for label in labels.values[:2000] if label}
    narrowing = {label for label, each in said.items() if evidence.is_qualifier(each) or plain(label) in group_words()}
    if not narrowing or len(labels) > PRINTED_ROWS:
        return labels
    is_parent = labels.where(lambda label: label and label not in narrowing) & (rows.data | rows.between)
    is_parent[0] = True

    def joined(pair: tuple[str, str]) -> str:
        parent, label = pair
        if label not in narrowing or parent in narrowing or parent not in said:
            return label
        own = said[label]
        is_of_deaths = own.rest or (own.age and evidence.is_infant_age(own.age))
        has_infant_ages = any(
            each.age and evidence.is_infant_age(each.age) for name, each in said.items() if name in narrowing
        )
        if said[parent].event == "births" and is_of_deaths and has_infant_ages:
            return label
        return f"{parent}{LEVEL}{label}" if said[parent].says_what or said[parent].other else label

    return labels.filled_down(is_parent).pair(labels).map(joined)


def split_outline(labels: Column[str], rows: Rows) -> tuple[Column[str], Column[str]] | None:
    """A column in which sexes or months stand under places or years, or above them, as those two dimensions."""
    if len(labels) > PRINTED_ROWS:
        return None
    used = rows.data | rows.between
    for words in (SEXES, MONTHS):
        inner = {label for label in labels.values if plain(label) in words and not is_total(label)}
        is_inner = labels.where(inner.__contains__) & used
        if len(inner) < 2 or not (is_inner & rows.figured).any():
            continue
        is_other = labels.where(lambda label: label and (is_name(label) or parse_period(label))) & used & ~is_inner
        if not is_other.any():
            continue
        others = labels.take(is_other)
        if len(others.values) == len(others):
            return labels.filled_down(is_other), _or_else(labels, is_inner, "total")
        if words is SEXES:
            return _or_else(labels, ~is_inner, "Total"), _or_else(labels, is_inner, "total").filled_down(is_inner)
    return None


def _or_else(labels: Column[str], kept: np.ndarray, other: str) -> Column[str]:
    return Column.coded([*labels.values, other], np.where(kept, labels.codes, len(labels.values)))
