"""The lists in `mappings/`: what a publisher's codes and names stand for."""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path

from firstyear.loaders.labels.spelling import plain


@cache
def rows(name: str) -> list[dict[str, str]]:
    with (Path(__file__).with_name("mappings") / f"{name}.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@cache
def meanings(name: str) -> dict[str, str]:
    """By the `plain` form of each code or label."""
    return {plain(row["word"]): row["meaning"] for row in rows(name)}
