"""The options that commands share, and the progress and errors that they all show."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from firstyear.api import Warehouse, connect
from firstyear.console import summaries, terminal
from firstyear.console.progress import progress_bar
from firstyear.console.terminal import say

Command = Callable[..., Any]


def on_warehouse(*, builds: bool = False) -> Callable[[Command], Command]:
    """The options that choose a warehouse and the means to work on it; the command gets the warehouse."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(
            folder: str | None, memory: str | None, threads: int | None, engine: str | None = None, **rest: Any
        ) -> Any:
            terminal.require_text(rest)
            return command(connect(folder, memory=memory, threads=threads, engine=engine), **rest)

        options = [
            click.option(
                "-w",
                "--warehouse",
                "folder",
                metavar="DIR",
                help="Default: $FIRSTYEAR_WAREHOUSE, then ./firstyear-data.",
            ),
            click.option("--memory", metavar="SIZE", help="Cap the engine's memory, as in 2GB. It spills to disk."),
            click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Cap the engine's threads."),
        ]
        if builds:
            options.append(
                click.option("--engine", metavar="NAME", help="duckdb (the default), spark, or spark:MASTER.")
            )
        return functools.reduce(lambda decorated, option: option(decorated), reversed(options), run)  # type: ignore[arg-type]

    return decorate


suppress_option = click.option(
    "--suppress",
    type=click.IntRange(min=2),
    metavar="N",
    help="Withhold counts from 1 to N-1, and what would reveal them.",
)


@contextmanager
def working(warehouse: Warehouse, title: str) -> Iterator[None]:
    with progress_bar(title) as warehouse.progress:
        yield


def say_model_errors(warehouse: Warehouse) -> None:
    if warehouse.store.models.is_dir():
        with warehouse.reading() as connection:
            say(summaries.of_model_errors(connection))
