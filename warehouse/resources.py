"""The engine that does the work, and how much of the machine it may use."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from firstyear.warehouse.errors import FirstyearError


@dataclass(frozen=True)
class Resources:
    """`engine` is duckdb, spark, or spark:MASTER. Each default comes from the environment."""

    memory: str | None = field(default_factory=lambda: os.environ.get("FIRSTYEAR_MEMORY"))
    threads: int | str | None = field(default_factory=lambda: os.environ.get("FIRSTYEAR_THREADS"))
    engine: str = field(default_factory=lambda: os.environ.get("FIRSTYEAR_ENGINE", "duckdb"))

    def __post_init__(self) -> None:
        if self.engine != "duckdb" and self.engine.partition(":")[0] != "spark":
            raise FirstyearError(f"There is no engine {self.engine!r}. Use duckdb, spark or spark:MASTER.")

    @property
    def spark_master(self) -> str | None:
        """None where the engine is DuckDB."""
        if self.engine == "duckdb":
            return None
        return self.engine.partition(":")[2] or f"local[{self.threads or '*'}]"

    def connect(self, spill: Path | None = None) -> duckdb.DuckDBPyConnection:
        """A fresh in-memory DuckDB within the caps. It downloads nothing, and spills into `spill`."""
        config: dict[str, str | bool | int | float | list[str]] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
        }
        chosen = {"memory_limit": self.memory, "threads": self.threads, "temp_directory": spill}
        config |= {name: str(value) for name, value in chosen.items() if value is not None}
        try:
            connection = duckdb.connect(":memory:", config=config)
        except duckdb.Error as error:
            raise FirstyearError(f"Give memory as in 2GB, and threads as a number above 0. {error}") from None
        connection.execute("set enable_progress_bar = false")
        return connection
