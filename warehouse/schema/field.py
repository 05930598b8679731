"""A column of the core schema."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Field:
    type: str
    comment: str
    default: Any = None
