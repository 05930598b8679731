"""A data warehouse for infant mortality. `connect(folder)` is the way in."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from firstyear.warehouse.errors import FirstyearError, FirstyearWarning, InputError, QueryError, WarehouseError

if TYPE_CHECKING:
    from firstyear.api import Warehouse, connect

__all__ = ["FirstyearError", "FirstyearWarning", "InputError", "QueryError", "Warehouse", "WarehouseError", "connect"]


def __getattr__(name: str) -> Any:
    """DuckDB is imported on first use, by when the command line is ready for Ctrl-C."""
    if name not in ("api", "Warehouse", "connect"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    api = import_module("firstyear.api")
    return api if name == "api" else getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
