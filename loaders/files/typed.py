"""A value that a file stored with its type, as the text of a cell."""

from __future__ import annotations

import datetime
import math
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pyarrow as pa


class Typed(str):
    """A cell that the file stored as a number. Its point is a decimal point, whatever the text around it uses."""

    __slots__ = ()


def as_text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):  # A spreadsheet keeps 15 digits; the rest is binary noise.
        return Typed(int(value) if value.is_integer() else f"{value:.15g}")
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        return Typed(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return value.decode("utf-8", "replace").strip() if isinstance(value, bytes) else str(value)


def as_texts(column: pa.Array) -> list[str]:
    import pyarrow as pa

    if pa.types.is_float32(column.type):  # Through text, or 5.8 becomes 5.800000190734863.
        column = column.cast(pa.string()).cast(pa.float64())
    if getattr(column.type, "unit", None) == "ns":  # Python's own times stop at microseconds.
        column = column.cast(_in_microseconds(column.type), safe=False)
    return list(map(as_text, column.to_pylist()))


def _in_microseconds(kind: pa.DataType) -> pa.DataType:
    import pyarrow as pa

    if pa.types.is_timestamp(kind):
        return pa.timestamp("us", kind.tz)
    return pa.duration("us") if pa.types.is_duration(kind) else pa.time64("us")
