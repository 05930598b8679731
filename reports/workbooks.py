"""A page's workbook. A large one takes as long as all the charts, so another process writes it meanwhile."""

from __future__ import annotations

import gc
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from firstyear.reports import sheets

Tables = Mapping[str, tuple[list[str], list[list[Any]]]]
MANY_CELLS = 50_000


def sheets_of(tables: Tables) -> Tables:
    """The tables under numbered titles. One that is too long for a sheet goes on in the next, and each says so."""
    titled, room = {}, sheets.SHEET_ROWS - 1
    for number, (caption, (columns, rows)) in enumerate(tables.items(), 1):
        starts = range(0, max(1, len(rows)), room)
        for part, start in enumerate(starts, 1):
            share = f" ({part} of {len(starts)})" if len(starts) > 1 else ""
            titled[f"{number}{share} {caption}"] = columns, rows[start : start + room]
    return titled


def begin(tables: Tables, stack: ExitStack, *, aside: bool) -> Callable[[], bytes]:
    """Returns what finishes it. If the other process fails, that does the work here, and so gives the reason."""
    if aside and sum(len(columns) * len(rows) for columns, rows in tables.values()) >= MANY_CELLS:
        with suppress(OSError):
            return _begin_aside(tables, stack)
    content = _written(tables)
    return lambda: content


def _written(tables: Tables) -> bytes:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        sheets.write_workbook(book := Path(folder) / "book.xlsx", tables)
        return book.read_bytes()


def _begin_aside(tables: Tables, stack: ExitStack) -> Callable[[], bytes]:
    book = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))) / "book.xlsx"
    book.with_suffix(".pickle").write_bytes(pickle.dumps(tables))
    command, silent = [sys.executable, "-P", "-m", __name__, str(book)], subprocess.DEVNULL
    helper = stack.enter_context(subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent))
    stack.callback(helper.kill)
    return lambda: _written(tables) if helper.wait() or not book.is_file() else book.read_bytes()


if __name__ == "__main__":
    gc.disable()  # It makes millions of cells, and no garbage.
    path = Path(sys.argv[1])
    tempfile.tempdir = str(path.parent)  # So that nothing stays behind if this is killed.
    sheets.write_workbook(path, pickle.loads(path.with_suffix(".pickle").read_bytes()))
