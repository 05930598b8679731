"""The engine that does the work, and how much of the machine it may use."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from threading import Thread

import duckdb

from firstyear.warehouse import interrupts
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.sqltext import literal

_ahead: list[tuple[Thread, list[duckdb.DuckDBPyConnection]]] = []


def _started() -> duckdb.DuckDBPyConnection:
    """With one thread, since the cap on them may not be known yet."""
    unwanted = "autoinstall_known_extensions", "autoload_known_extensions", "python_enable_replacements"
    return duckdb.connect(":memory:", config={**dict.fromkeys(unwanted, False), "threads": 1})


def start_ahead() -> None:
    """Start the engine for the next `connect`, which takes about as long as importing the command line."""
    engines: list[duckdb.DuckDBPyConnection] = []
    (starting := Thread(target=lambda: engines.append(_started()))).start()
    _ahead.append((starting, engines))


def _started_ahead() -> duckdb.DuckDBPyConnection:
    try:
        starting, engines = _ahead.pop()
        starting.join()
        return engines.pop()
    except IndexError:
        return _started()


@dataclass(frozen=True)
class Resources:
    """`engine` is duckdb, spark, or spark:MASTER. Each default comes from the environment."""

    memory: str | None = field(default_factory=lambda: os.environ.get("FIRSTYEAR_MEMORY") or None)
    threads: int | str | None = field(default_factory=lambda: os.environ.get("FIRSTYEAR_THREADS") or None)
    engine: str = field(default_factory=lambda: os.environ.get("FIRSTYEAR_ENGINE") or "duckdb")

    def __post_init__(self) -> None:
        if self.engine != "duckdb" and self.engine.partition(":")[0] != "spark":
            raise FirstyearError(
                f"There is no engine {self.engine!r}. Give --engine or FIRSTYEAR_ENGINE as duckdb, spark or "
                "spark:MASTER."
            )
        if self.threads is not None and not re.fullmatch(r"\s*0*[1-9][0-9]{0,3}(\.0)?\s*", str(self.threads)):
            raise FirstyearError(
                f"Give --threads or FIRSTYEAR_THREADS as a whole number from 1 to 9999, not {self.threads!r}."
            )

    @property
    def spark_master(self) -> str | None:
        """None where the engine is DuckDB."""
        if self.engine == "duckdb":
            return None
        return self.engine.partition(":")[2] or f"local[{self.threads or '*'}]"

    def connect(self, spill: Path | None = None) -> duckdb.DuckDBPyConnection:
        """A fresh in-memory DuckDB within the caps. It downloads nothing, and spills into `spill`."""
        chosen = {"memory_limit": self.memory, "threads": self.threads, "temp_directory": spill}
        settings = [f"set {name} = {literal(str(value))}" for name, value in chosen.items() if value is not None]
        settings += ["reset threads"] * (self.threads is None)
        connection = _started_ahead()
        try:
            connection.execute(";".join(["set enable_progress_bar = false", *settings]))
        except (duckdb.Error, UnicodeError, RuntimeError, TypeError) as error:
            connection.close()
            interrupts.check()
            said = str(error).partition("\n")[0]
            raise FirstyearError(f"Give memory (--memory or FIRSTYEAR_MEMORY) as in 2GB. {said}") from None
        interrupts.watch(connection)
        return connection
