"""What the codes in publishers' records stand for, in the words of their tables, so that the two meet."""

from __future__ import annotations

import csv
from functools import cache
from pathlib import Path


@cache
def codes(name: str) -> dict[int, str]:
    with Path(__file__).with_name("record_codes.csv").open(encoding="utf-8", newline="") as stream:
        return {int(row["code"]): row["label"] for row in csv.DictReader(stream) if row["list"] == name}
