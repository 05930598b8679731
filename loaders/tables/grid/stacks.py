"""Several rows of headers, with their merged cells, as one label for each column."""

from __future__ import annotations

from itertools import pairwise

from firstyear.loaders.labels.heading_parser import parse_heading
from firstyear.loaders.labels.headings import LEVEL, WRAP


def stacked_labels(lines: list[list[str]], first_figure: int) -> list[str]:
    """A blank cell takes the text to its left, as under a merged cell, until a cell above starts something new."""
    width = len(lines[0])
    lines = [_centred(line, below, first_figure) for line, below in pairwise(lines)] + [
        _spread_units(lines, first_figure)
    ]
    stacks: list[list[tuple[str, int]]] = [[] for _ in range(width)]  # Each cell with the column where it starts.
    starts_above = [False] * width
    for depth, line in enumerate(lines):
        has_below = [any(below[column] for below in lines[depth + 1 :]) for column in range(width)]
        spanning, start, starts = "", 0, list(starts_above)
        for column, cell in enumerate(line):
            if (cell and cell != spanning) or starts_above[column] or column == first_figure:
                spanning, start = cell, column
                starts[column] = starts[column] or bool(cell)
            if (cell or (spanning and has_below[column])) and not (
                stacks[column] and stacks[column][-1][0] == spanning
            ):
                stacks[column].append((spanning, start))
            if cell and not has_below[column]:
                spanning = ""
        starts_above = starts
    spans: dict[tuple[str, int], set[int]] = {}
    for column, stack in enumerate(stacks):
        for entry in stack:
            spans.setdefault(entry, set()).add(column)
    labels = []
    for stack in stacks:
        joints = ["", *(WRAP if spans[upper] == spans[lower] else LEVEL for upper, lower in pairwise(stack))]
        labels.append("".join(joint + text for joint, (text, _) in zip(joints, stack, strict=False)))
    return labels


def _spread_units(lines: list[list[str]], first_figure: int) -> list[str]:
    """A last line with only `Numbers` and, further on, `Rates` speaks for the columns after each."""
    last = list(lines[-1])
    cells = [cell for cell in last[first_figure:] if cell]
    said = map(parse_heading, cells if len(lines) > 1 and len(cells) == 2 and last[first_figure] else ())
    if {each.form for each in said if not each.event} == {"count", "rate"}:
        for column in range(first_figure + 1, len(last)):
            last[column] = last[column] or (last[column - 1] or cells[-1]) * any(line[column] for line in lines[:-1])
    return last


def _centred(line: list[str], below: list[str], first_figure: int) -> list[str]:
    """Where the line below repeats a pattern, a header in the middle of each repeat is moved to its start."""
    cells, pattern = [at for at in range(first_figure, len(line)) if line[at]], below[first_figure:]
    while pattern and not pattern[-1]:
        pattern = pattern[:-1]
    size = len(pattern) // max(len(cells), 1)
    if len(cells) < 2 or size < 2 or pattern != pattern[:size] * len(cells):
        return line
    if [(at - first_figure) // size for at in cells] != list(range(len(cells))):
        return line
    moved = line[:first_figure] + [""] * (len(line) - first_figure)
    for n, at in enumerate(cells):
        moved[first_figure + n * size] = line[at]
    return moved
