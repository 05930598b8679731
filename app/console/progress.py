"""A progress bar for a terminal. It appears once the work has taken two seconds, and never in a log."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

DELAY_SECONDS = 2.0


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[str, int, int], None]]:
    state: dict[str, Any] = {"description": title, "completed": 0, "total": None}
    finished = threading.Event()

    def update(step: str, done: int, total: int) -> None:
        state.update(description=f"{title}: {step}", completed=done, total=total or None)

    def show() -> None:
        if finished.wait(DELAY_SECONDS):
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

        columns = SpinnerColumn(), BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(**state)
            while not finished.wait(0.1):
                bar.update(task, **state)

    watcher = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        watcher.start()
    try:
        yield update
    finally:
        finished.set()
        if watcher.is_alive():
            watcher.join()
