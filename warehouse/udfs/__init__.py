"""The fits, as vectorised Arrow functions that SQL can call. Their code is imported only when one is registered."""

from __future__ import annotations

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import duckdb


@dataclass(frozen=True)
class Udf:
    module: str
    takes: str
    returns: str
    description: str

    def function(self, name: str) -> Callable[..., Any]:
        return getattr(importlib.import_module(f"{__name__}.{self.module}"), name)


def _struct(doubles: str, integers: str = "", texts: str = "") -> str:
    kinds = ((texts, "varchar"), (doubles, "double"), (integers, "integer"))
    return "struct(" + ", ".join(f'"{name}" {kind}' for names, kind in kinds for name in names.split()) + ")"


UDFS: dict[str, Udf] = {}


def register(connection: duckdb.DuckDBPyConnection, mentioned_in: str | None = None) -> None:
    for name, udf in UDFS.items():
        if mentioned_in is not None and name not in mentioned_in.lower():
            continue
        takes, returns = connection.sqltype(udf.takes), connection.sqltype(udf.returns)
        connection.create_function(name, udf.function(name), [takes], returns, type="arrow", null_handling="special")  # type: ignore[call-overload]
