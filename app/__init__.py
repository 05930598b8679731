"""A data warehouse for infant mortality. `connect(folder)` is the way in."""

from firstyear.api import Warehouse, connect
from firstyear.warehouse.errors import FirstyearError, FirstyearWarning, InputError, QueryError, WarehouseError

__all__ = ["FirstyearError", "FirstyearWarning", "InputError", "QueryError", "Warehouse", "WarehouseError", "connect"]
