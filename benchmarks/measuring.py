"""The time and memory of whole processes, of this checkout and of the first release."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

T = TypeVar("T")
CHECKOUT = Path(__file__).resolve().parents[1]
RELEASED = "5231ee1"
# Run by a small process, since a child starts with its parent's peak memory.
WATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_maxrss, used.ru_utime + used.ru_stime)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float | None
    cpu_seconds: float


class Result(NamedTuple):
    work: str
    ours: Cost
    against: Cost
    target: str


class Trial(NamedTuple):
    folder: Path  # An empty one.
    scale: float  # The share of the full size.
    released: Path | None  # Where the first release is installed.
    turns: int = 1  # How often the long works are run.

    def size(self, full: int) -> int:
        return max(1, round(full * self.scale))


def side_by_side(turns: int, *works: Callable[[], Cost]) -> list[Cost]:
    """The median cost of each. They take turns, so that a slow spell of the machine falls on all."""
    costs = [[work() for work in works] for _ in range(turns)]
    return [sorted(own)[turns // 2] for own in zip(*costs, strict=True)]


def install_released(folder: Path) -> None:
    """It shares this checkout's libraries, and adds the one that only it needs."""
    if (folder / "firstyear").is_dir():
        return
    with tempfile.TemporaryDirectory() as scratch:
        archive = Path(scratch) / "firstyear.tar.gz"
        subprocess.run(["git", "-C", CHECKOUT, "archive", "--prefix=firstyear/", "-o", archive, RELEASED], check=True)
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", str(folder)]
        subprocess.run([*install, archive, "country_converter>=1.3,<2"], check=True)


def python(*arguments: object, repeats: int = 1, release: Path | None = None) -> Cost:
    """The median cost of a process, from its start to its end."""
    costs, environment = [], os.environ | ({"PYTHONPATH": str(release)} if release else {})
    for _ in range(repeats):
        command = [sys.executable, "-c", WATCH, sys.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False, env=environment)
        if done.returncode:
            raise RuntimeError(done.stderr)
        seconds, peak, cpu_seconds = map(float, done.stdout.split())
        costs.append(Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), cpu_seconds))
    return sorted(costs)[repeats // 2]


def command(name: str, warehouse: Path, *arguments: object, repeats: int = 1, release: Path | None = None) -> Cost:
    return python("-m", "firstyear", name, "-w", warehouse, *arguments, repeats=repeats, release=release)


def load(warehouse: Path, *arguments: object, release: Path | None = None) -> Cost:
    return command("load", warehouse, *arguments, release=release)


def timed(work: Callable[[], T]) -> tuple[T, Cost]:
    start, cpu_start = time.perf_counter(), time.process_time()
    return work(), Cost(time.perf_counter() - start, None, time.process_time() - cpu_start)


def linear(work: str, full: Cost, tenth: Cost) -> Result:
    return Result(f"{work}: full size against a tenth", full, tenth, "10 or less")
