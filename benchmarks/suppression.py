"""How safe suppression is, how much it withholds, and how long it takes.

python -m benchmarks.suppression [audit | scale]
"""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import firstyear
from benchmarks.suppression_audit import AGES, DESIGNS, SEXES, Design, Table, tree
from firstyear.api import Warehouse

SMALLEST = 10


def _loaded(folder: Path, tables: list[Table]) -> Warehouse:
    """The tables in one source, each with places of its own."""
    warehouse = firstyear.connect(folder / "warehouse")
    for number, table in enumerate(tables):
        table.frame().to_csv(folder / f"{number}.csv", index=False)
        warehouse.load(folder / f"{number}.csv", source=f"table{number}")
    return warehouse


def _needless(table: Table, shown: np.ndarray) -> int:
    """How many large counts could be shown after all, one after another, with nothing worked out."""
    shown, released = shown.copy(), 0
    for cell in np.flatnonzero(~shown & (table.deaths >= SMALLEST)):
        shown[cell] = True
        shown[cell] = not table.worked_out(shown, SMALLEST)
        released += shown[cell]
    return released


def audit(seeds: int = 3) -> None:
    print("design, cells, small, large withheld, needless, worked out, worked out in whole numbers")
    for name, design in DESIGNS.items():
        counts = np.zeros(6, int)
        for seed in range(seeds):
            table = Table(design, 100 + seed)
            with tempfile.TemporaryDirectory() as folder, _loaded(Path(folder), [table]).reading(SMALLEST) as copy:
                shown = table.shown(copy, "table0")
            small = (table.deaths > 0) & (table.deaths < SMALLEST)
            found = [len(table.worked_out(shown, SMALLEST, whole_numbers=whole)) for whole in (False, True)]
            counts += [len(shown), small.sum(), (~shown & ~small).sum(), _needless(table, shown), *found]
        print(name, *counts, sep=", ", flush=True)


def scale() -> None:
    years = {str(2001 + year): [year] for year in range(20)}
    designs = {
        "5,562 places, 20 years, sex": Design(tree(27, 206), years, SEXES, deaths=2),
        "5,562 places, 1 year, sex, age": Design(tree(27, 206), None, SEXES, ages=AGES, deaths=0.7),
    }
    for name, design in designs.items():
        table, start = Table(design, 1), time.process_time()
        with tempfile.TemporaryDirectory() as folder:
            warehouse = _loaded(Path(folder), [table])
            loaded = time.process_time()
            with warehouse.reading(SMALLEST) as copy:
                taken, shown = time.process_time() - loaded, table.shown(copy, "table0")
        small = (table.deaths > 0) & (table.deaths < SMALLEST)
        print(
            f"{name}: {len(shown)} cells, {small.sum()} small, {(~shown & ~small).sum()} large withheld; "
            f"{taken:.0f} s of CPU, {taken / (loaded - start):.1f} times the load's",
            flush=True,
        )


if __name__ == "__main__":
    for part in sys.argv[1:] or ["audit", "scale"]:
        {"audit": audit, "scale": scale}[part]()
