"""The engine that does the work, and how much of the machine it may use."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from firstyear.warehouse import interrupts
from firstyear.warehouse.errors import FirstyearError

_UNITS = ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB")
BESIDE_THE_ENGINE = 250 * 10**6  # Python, its libraries, and what the engine takes without counting it.
OF_THE_REST, LEAST_SHARE = 0.8, 0.4  # Our own arrays grow with the rows, and the engine counts none of them.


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
        config: dict[str, str | bool | int | float | list[str]] = {
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
        }
        chosen = {"memory_limit": self.memory, "threads": self.threads, "temp_directory": spill}
        config |= {name: str(value) for name, value in chosen.items() if value is not None}
        try:
            connection = duckdb.connect(":memory:", config=config)
            connection.execute("set enable_progress_bar = false")
        except (duckdb.Error, UnicodeError, RuntimeError) as error:
            interrupts.check()
            said = str(error).partition("\n")[0]
            raise FirstyearError(f"Give memory (--memory or FIRSTYEAR_MEMORY) as in 2GB. {said}") from None
        interrupts.watch(connection)
        return connection


def allowed_to(connection: duckdb.DuckDBPyConnection) -> float | None:
    """The engine's memory in bytes, a little rounded down."""
    [(setting,)] = connection.execute("select current_setting('memory_limit')").fetchall()
    size = re.fullmatch(rf"([\d.]+) ({'|'.join(_UNITS)})", setting)
    return float(size[1]) * 1024 ** _UNITS.index(size[2]) if size else None


def allow(connection: duckdb.DuckDBPyConnection, size: float) -> None:
    connection.execute(f"set memory_limit = '{size:.0f} bytes'")


def share_of(cap: float) -> float:
    """What the engine may have, for the whole process to keep near the cap."""
    return max(OF_THE_REST * (cap - BESIDE_THE_ENGINE), LEAST_SHARE * cap)
